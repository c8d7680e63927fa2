"""The thermosyphon's network and limits, and the losses and power of its rig."""

from collections.abc import Callable, Iterable, Iterator

from forno_sim.physics import energy_use
from forno_sim.physics import thermosyphon_limits as limits
from forno_sim.physics.saturated_water import saturated_water
from forno_sim.physics.thermosyphon import Tube, operating_point, resistances
from forno_sim.physics.walls import Layer
from forno_sim.validation.case import Case, within_percent

TUBE = Tube(0.01905, 0.01605, 0.2, 0.02, 1.0, fill_fraction=0.6, wall_w_mk=15.0)
"""The source's tube. Its conductivity is inferred from R2."""


def _network() -> Iterator[Case]:
    # The heat rates and vapour temperatures are those that tables 3 and 4 imply.
    cold = resistances(TUBE, saturated_water(55), 172, condenser_w_m2k=7.2)
    hot = resistances(TUBE, saturated_water(252), 68, condenser_w_m2k=6)
    for name, expected, actual, percent in (
        ("evaporator wall R2, conductivity fitted", 9.1e-3, cold.evaporator_wall_k_w, 2),
        ("condenser wall R8, conductivity fitted to R2", 1.8e-3, cold.condenser_wall_k_w, 2),
        ("boiling R3 at 172 W and 55 °C", 6.9e-3, cold.boiling_k_w, 5),
        ("condensing R7 at 172 W and 55 °C", 1.4e-3, cold.condensing_k_w, 5),
        ("boiling R3 at 68 W and 252 °C", 7.4e-3, hot.boiling_k_w, 15),
        ("condensing R7 at 68 W and 252 °C", 9.0e-4, hot.condensing_k_w, 15),
    ):
        yield within_percent(f"Thermosyphon {name}, K/W", expected, actual, percent)
    for h, expected, network in ((7.2, 2.32, cold), (6, 2.78, hot)):
        name = f"Thermosyphon outside R9 at {h} W/(m² K), K/W"
        yield within_percent(name, expected, network.condenser_outside_k_w, 1, "corrected")
    yield within_percent("Thermosyphon charge, ml", 24.3, TUBE.charge_m3 * 1e6, 1, "corrected")


def _operating_points() -> Iterator[Case]:
    for sink_c, h, heat_w, vapour_c, total_k_w in (
        (20, 7.2, 102.6, 258.4, 2.339),
        (120, 6, 49.9, 259.2, 2.804),
    ):
        point = operating_point(TUBE, 260, sink_c, condenser_w_m2k=h)
        name = f"Thermosyphon from 260 to {sink_c} °C"
        yield within_percent(f"{name}: heat, W", heat_w, point.heat_w, 2, "derived")
        # 2 % of the temperature itself would pass any answer, so the printed digit is held to.
        yield Case(f"{name}: vapour, °C", vapour_c, point.vapour_c, 0.1, "derived")
        total = sum(point.resistances)
        yield within_percent(f"{name}: resistance, K/W", total_k_w, total, 2, "derived")
    # Table 3 prints R9 = 2.1 K/W, so the coefficient is scaled to give that on this tube.
    unit_k_w = resistances(TUBE, saturated_water(252), 68, condenser_w_m2k=1).condenser_outside_k_w
    printed = operating_point(TUBE, 260, 120, condenser_w_m2k=unit_k_w / 2.1)
    yield within_percent("Thermosyphon final heat with the printed R9, W", 68, printed.heat_w, 5)


def _limits() -> Iterator[Case]:
    for vapour_c, viscous, sonic, boiling, boiling_percent in (
        (55, 2.281e9, 4.811e7, 4.634e5, 5),
        (252, 5.558e13, 7.792e9, 3.845e6, 12),
    ):
        water = saturated_water(vapour_c)
        for kind, expected, actual, percent in (
            ("viscous", viscous, limits.viscous_limit_w_m2(TUBE, water), 5),
            ("sonic", sonic, limits.sonic_limit_w_m2(water), 5),
            ("boiling", boiling, limits.boiling_limit_w_m2(water), boiling_percent),
        ):
            name = f"Thermosyphon {kind} limit at a fitted {vapour_c} °C, W/m²"
            yield within_percent(name, expected, actual, percent)
    axial, radial = limits.axial_flux_w_m2(TUBE, 150), limits.radial_flux_w_m2(TUBE, 150)
    yield within_percent("Thermosyphon axial flux at 150 W, W/m²", 741.41e3, axial, 1)
    yield within_percent("Thermosyphon radial flux at 150 W, W/m²", 14.78e3, radial, 1)
    used = 100 * 172 / limits.limits(TUBE, saturated_water(55)).boiling_w
    yield Case("Thermosyphon initial share of the boiling limit, from 0 to 4 %", 2, used, 2)


def _energy() -> Iterator[Case]:
    commercial = energy_use.power_density_w_m3(18000, 0.61)
    rig = energy_use.power_density_w_m3(1400, 0.15)
    yield within_percent("Commercial oven's power density, W/m³", 29500, commercial, 0.5)
    yield within_percent("Thermosyphon rig's power density, W/m³", 9333, rig, 0.5, "corrected")
    saving = 100 * energy_use.saving_fraction(rig, commercial)
    yield Case("Thermosyphon rig's nominal saving, %", 68, saving, 1)
    error_w = energy_use.power_uncertainty_w(100, 0.1, 10, 0.01)
    yield Case("Uncertainty of the rig's power, W", 1.41, error_w, 0.01)
    loss_w = energy_use.insulation_loss_w(260, 20, Layer(0.05, 0.04), 0.070)
    yield Case("Loss from one evaporator at 260 °C, W", 15, loss_w, 2)


def _cases() -> list[Case]:
    return [*_network(), *_operating_points(), *_limits(), *_energy()]


CASES: dict[str, Callable[[], Iterable[Case]]] = {"da Silva 2001": _cases}
