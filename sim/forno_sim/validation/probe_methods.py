"""The metal-probe methods of Reis (2012), on the source's numbers and on synthetic curves."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from forno_sim.experiments.metal_probe import AREA_M2, DIAMETER_M, MASS_KG
from forno_sim.physics import lumped_probe
from forno_sim.validation.case import Case, within_percent

# The synthetic curves hold cp at 900 J/(kg K).
_CAPACITY_J_M2K = MASS_KG * 900 / AREA_M2
_START_C = 25.0


def _kelvin(name: str, expected_c: float, actual_c: float) -> Case:
    return Case(f"Lumped probe, {name}, °C", expected_c, float(actual_c), 0.05, "derived")


def _share(name: str, expected: float, actual: float) -> Case:
    return within_percent(f"Lumped probe, {name}", expected, float(actual), 0.2, "derived")


def _properties() -> Iterator[Case]:
    for t_c, expected in ((25, 893.2), (100, 930.7), (225, 993.1)):
        actual = lumped_probe.aluminium_j_kgk(t_c)
        yield _share(f"aluminium's cp at {t_c} °C, J/(kg K)", expected, actual)
    # The source prints a tenth of each.
    for h, expected in ((40, 4.30e-3), (576, 6.13e-2)):
        actual = lumped_probe.biot(h, DIAMETER_M / 2, lumped_probe.ALUMINIUM_W_MK)
        name = f"Lumped probe, Biot number at {h} W/(m² K)"
        yield within_percent(name, expected, actual, 2, "corrected")


def _steady_air() -> Iterator[Case]:
    time_s = np.arange(1500.0)
    curves_c = {}
    for h, air_c, tau_s, at_s, expected_c in (
        (46, 200, 600.3, 600, 135.59),
        (576, 90, 47.94, 60, 71.41),
    ):
        actual_s = lumped_probe.time_constant_s(h, _CAPACITY_J_M2K)
        yield _share(f"time constant at {h} W/(m² K), s", tau_s, actual_s)
        air = np.full_like(time_s, air_c)
        curves_c[h] = lumped_probe.response_c(time_s, air, _START_C, h, _CAPACITY_J_M2K)
        yield _kelvin(f"after {at_s} s at {h} W/(m² K)", expected_c, curves_c[h][at_s])
    yield _share("time to 180 °C at 46 W/(m² K), s", 1302, np.interp(180, curves_c[46], time_s))


def _door_dip() -> Iterator[Case]:
    for h, (dip_c, set_c), back_s, end_s, (end_c, integral, ball, ignoring) in (
        (46, (160, 200), 120, 600, (134.02, 46.00, 45.95, 44.89)),
        (576, (70, 90), 60, 150, (86.29, 576.7, 568.3, 526.9)),
    ):
        time_s = np.arange(0.0, end_s + 1, 5.0)
        air_c = np.interp(time_s, (0, back_s), (dip_c, set_c))
        probe_c = lumped_probe.response_c(time_s, air_c, _START_C, h, _CAPACITY_J_M2K)
        name = f"door dip at {h} W/(m² K)"
        yield _kelvin(f"{name}, after {end_s} s", end_c, probe_c[-1])
        actual = lumped_probe.integral_w_m2k(time_s, probe_c, air_c, _CAPACITY_J_M2K)
        yield _share(f"{name}, h by the integral method", integral, actual)
        come_up_s = lumped_probe.come_up_s(time_s, air_c, set_c)
        actual = lumped_probe.log_slope_w_m2k(time_s, probe_c, set_c, _CAPACITY_J_M2K, come_up_s)
        yield _share(f"{name}, h with Ball's correction", ball, actual)
        ends = [0, -1]
        actual = lumped_probe.log_slope_w_m2k(time_s[ends], probe_c[ends], set_c, _CAPACITY_J_M2K)
        yield _share(f"{name}, h from the end points alone", ignoring, actual)


def _two_stages() -> Iterator[Case]:
    time_s, last = np.arange(0.0, 1001, 5.0), 32
    for set_c, h, break_c, end_c, whole in (
        (105, 400, 97.12, 102.67, 97.6),
        (130, 200, 97.05, 120.24, 65.6),
    ):
        air_c = np.full_like(time_s, set_c)
        probe_c = lumped_probe.response_c(time_s, air_c, _START_C, h, _CAPACITY_J_M2K)
        probe_c[last:] = lumped_probe.response_c(
            time_s[last:], air_c[last:], probe_c[last], 40, _CAPACITY_J_M2K
        )
        name = f"two stages at {set_c} °C"
        yield _kelvin(f"{name}, after 160 s", break_c, probe_c[last])
        yield _kelvin(f"{name}, after 1000 s", end_c, probe_c[-1])
        stages = lumped_probe.two_stages(time_s, probe_c, air_c, _CAPACITY_J_M2K)
        yield _share(f"{name}, h over the whole run, W/(m² K)", whole, stages.whole_w_m2k)


def _cases() -> Iterator[Case]:
    for group in (_properties, _steady_air, _door_dip, _two_stages):
        yield from group()


CASES: dict[str, Callable[[], Iterable[Case]]] = {"Reis 2012": _cases}
