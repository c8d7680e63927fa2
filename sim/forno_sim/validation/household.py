"""The household oven, put through the procedure of the study that it describes."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from forno_sim.experiments.dry_block import DryBlock, concrete_tray
from forno_sim.load import Surroundings, Uptake
from forno_sim.ovens.household import HouseholdOven
from forno_sim.ovens.household_spec import HouseholdSpec
from forno_sim.physics.radiation import black_body_w_m2
from forno_sim.plant import Drive
from forno_sim.validation.case import Case

PREHEAT_S = 750
WALLS = HouseholdOven.NODES[:6]
_RUN_S = 4410
_EMPTY_RUN_S = 12_300
_BAND_K = 5


class _WatchedTray(DryBlock):
    """Keeps the heat that radiation and convection bring to top, bottom and sides."""

    def __init__(self) -> None:
        tray = concrete_tray(25.0)
        super().__init__(tray.outline, tray.capacity_j_k, tray.core_c())
        self.radiated_w: list[NDArray[np.float64]] = []
        self.convected_w: list[NDArray[np.float64]] = []

    def step(self, dt_s: float, surroundings: Surroundings) -> Uptake:
        area_m2, tray_c = np.array(self.outline.area_m2), self.core_c()
        net_w_m2 = np.subtract(surroundings.irradiation_w_m2, black_body_w_m2(tray_c))
        self.radiated_w.append(area_m2 * self.outline.emissivity * net_w_m2)
        self.convected_w.append(
            area_m2 * surroundings.convection_w_m2k * (surroundings.air_c - tray_c)
        )
        return super().step(dt_s, surroundings)


@cache
def trial(setting_c: float, preheat_s: int = PREHEAT_S) -> dict[str, NDArray[np.float64]]:
    """A cold tray, both elements, then a thermostat on the floor's. One value a second."""
    tray, rows = _WatchedTray(), []
    oven, is_on = HouseholdOven(HouseholdSpec(), tray), True
    oven.set_food(True)
    for second in range(_RUN_S):
        is_on = oven.junction_c("air") < setting_c + (_BAND_K if is_on else -_BAND_K)
        oven.step(1, Drive(top=1, bottom=1) if second < preheat_s else Drive(bottom=is_on))
        rows.append({**oven.nodes_c(), "tray": tray.core_c(), "is_on": is_on})
    log = {key: np.array([row[key] for row in rows]) for key in rows[0]}
    return log | {
        "radiated_w": np.array(tray.radiated_w),
        "convected_w": np.array(tray.convected_w),
    }


def settling_s(log: dict[str, NDArray[np.float64]], nodes: Sequence[str]) -> int:
    """The last time at which any of these nodes had moved by over 1 K in a minute."""
    moved_k = np.max([abs(log[node][60:] - log[node][:-60]) for node in nodes], axis=0)
    return int(np.flatnonzero(moved_k > 1)[-1] + 60)


def _cases() -> Iterator[Case]:
    empty = HouseholdOven(HouseholdSpec(), None)
    empty.step(_EMPTY_RUN_S, Drive(bottom=1))
    name = "Household oven, fitted"
    air_c = empty.truth().air_c
    # The source gives ranges and bounds. Each is written as its middle and half its width.
    yield Case(
        f"{name}, empty on its floor element: air, 218 to 223 °C", 220.5, air_c, 2.5, "measured"
    )
    log = trial(300)
    settled_s = settling_s(log, [*WALLS, "air"])
    yield Case(f"{name}: time to settle, 1200 to 1500 s", 1350, settled_s, 150, "measured")
    radiated_j, convected_j = log["radiated_w"].sum(axis=0), log["convected_w"].sum(axis=0)
    for face, share in zip(
        ("top", "bottom", "sides"), radiated_j / (radiated_j + convected_j), strict=True
    ):
        case = f"Household oven at 300 °C: radiation's share on the tray's {face}, over 50 %"
        yield Case(case, 75, float(100 * share), 25)


CASES: dict[str, Callable[[], Iterable[Case]]] = {"Malheiros 2013": _cases}
