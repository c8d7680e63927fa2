"""The gypsum cooker that Moura (2007) ran at Natal, set up to repeat its runs."""

from collections.abc import Iterable
from datetime import UTC, datetime
from typing import NamedTuple

from forno_sim.food import FoodSpec, build_food
from forno_sim.ovens.solar import SolarOven
from forno_sim.ovens.solar_spec import SolarSpec
from forno_sim.physics import sun
from forno_sim.plant import Drive

MONTHLY_WH_M2 = (5945, 5806, 5723, 4945, 5111, 4528, 5000, 5611, 5611, 6612, 6667, 6389)
"""Mean daily irradiation of level ground, measured. Moura (2007), table 2.1."""

COOKER = SolarSpec(cloud_spell_s=0.0, wind_m_s=3.1, lining_emissivity=0.12, contact_w_m2k=5.0)
"""The stock cooker under even cloud. The other three values are fitted."""

_PREHEAT_S = 3600.0
"""Assumed: the time in the sun before a run's first reading."""
_LID_OPEN_S = 20.0


class Run(NamedTuple):
    month: int
    day: int
    first_h: float
    """The clock at the first reading, when any food goes in."""
    food: FoodSpec | None = None


class Reading(NamedTuple):
    """°C."""

    core: float
    air: float
    plate: float
    inner_wall: float
    outer_wall: float


# Dates, times and starting temperatures are published, but for steak A's date. The pizza's mass
# and the thicknesses are the source's own estimates. The rest is assumed.
_STEAK = FoodSpec(
    kind="poultry", mass_kg=0.2, start_c=30.1, vessel="tray", shape="slab", thickness_mm=20
)
_CAKE = FoodSpec(kind="cake", mass_kg=0.7, start_c=47.7, vessel="tin")
_PIZZA = FoodSpec(kind="pizza", mass_kg=0.46, start_c=36, vessel="tray", thickness_mm=20)
_CHEESE_BREAD = FoodSpec(kind="bread", mass_kg=0.025, start_c=20, vessel="tray", pieces=16)
RUNS = {
    "walls-2006-12-05": Run(12, 5, 12 + 50 / 60),
    "walls-2006-12-12": Run(12, 12, 10 + 55 / 60),
    "steak-A-undated": Run(3, 15, 13 + 25 / 60, _STEAK),
    "steak-B-2007-05-09": Run(5, 9, 10 + 35 / 60, _STEAK.model_copy(update={"start_c": 29.0})),
    "cake-2007-05-28": Run(5, 28, 10 + 22 / 60, _CAKE),
    "pizza-2007-04-17": Run(4, 17, 11 + 16 / 60, _PIZZA),
    "cheesebread-2007-04-17": Run(4, 17, 11 + 35 / 60, _CHEESE_BREAD),
}


def mid_month(month: int) -> datetime:
    return datetime(2007, month, 15, tzinfo=UTC)


def monthly_cover(month: int) -> float:
    """No run has its sunshine logged, so each gets the mean cloud of its month."""
    return sun.effective_cover(mid_month(month), COOKER.latitude_deg, MONTHLY_WH_M2[month - 1])


def replay(run: Run, minutes: Iterable[float], cooker: SolarSpec = COOKER) -> list[Reading]:
    """Readings at rising times from the first. Those before it see the empty cooker warming."""
    day = {
        "month": run.month,
        "day": run.day,
        "start_h": run.first_h - _PREHEAT_S / 3600,
        "cloud_cover_fraction": monthly_cover(run.month),
    }
    load = None if run.food is None else build_food(run.food)
    oven = SolarOven(cooker.model_copy(update=day), load)
    now_s, readings = -_PREHEAT_S, []

    def wait_until(time_s: float) -> None:
        nonlocal now_s
        if time_s > now_s:
            oven.step(time_s - now_s, Drive())
            now_s = time_s

    for minute in minutes:
        if run.food and now_s <= 0 < minute:
            wait_until(0.0)
            oven.set_door(True)
            oven.set_food(True)
            wait_until(_LID_OPEN_S)
            oven.set_door(False)
        wait_until(60 * minute)
        nodes_c = oven.nodes_c()
        core_c, air_c, plate_c = map(oven.junction_c, ("core", "air", "wall"))
        readings.append(Reading(core_c, air_c, plate_c, nodes_c["wall_face"], nodes_c["casing"]))
    return readings
