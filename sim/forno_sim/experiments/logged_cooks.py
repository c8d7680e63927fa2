"""Cook a simulated food by the log of a real oven, to compare it with the real core probe."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from forno_sim.experiments.black_oven import black_oven
from forno_sim.food.batch import Food, build_food
from forno_sim.food.kinds import KindName, VesselName
from forno_sim.food.material import Array
from forno_sim.food.spec import FoodSpec

_STEP_S = 5.0
_SLOPE_SPAN_S = 120.0


class Cook(NamedTuple):
    """What a log does not say about a cook."""

    kind: KindName
    vessel: VesselName
    mass_kg: float
    thickness_mm: float
    convection_w_m2k: float
    dew_point_c: float
    probe_offset: float = 0.0
    sensor_low_k: float = 0.0
    sensor_lag_s: float = 0.0
    """The true oven temperature is T + sensor_low_k + sensor_lag_s dT/dt, for a logged T."""


class Replay(NamedTuple):
    """Temperatures at the log's own times, and the food as it came out."""

    time_s: Array
    oven_c: Array
    measured_c: Array
    simulated_c: Array
    food: Food

    def rms_k(self) -> float:
        return float(np.sqrt(np.mean((self.simulated_c - self.measured_c) ** 2)))


FITTED_COOKS = {
    "bread-1": Cook("bread", "tin", 0.7, 86.5, 5.0, 32.0, sensor_low_k=67.0, sensor_lag_s=475.0),
    "bread-5": Cook("bread", "tin", 0.8, 110.5, 5.6, 34.0, sensor_low_k=6.0, sensor_lag_s=255.0),
    "chicken-2": Cook("poultry", "tray", 1.5, 91.0, 19.0, 43.0, probe_offset=0.52),
    "slow-cook-2": Cook("slow-cut", "rack", 1.5, 95.0, 27.0, 64.0, probe_offset=0.53),
    "pork-2": Cook("slow-cut", "rack", 3.0, 162.0, 6.0, 55.0, probe_offset=0.48),
}
"""Least-squares values for published logs, which docs/food.md credits."""


def replay(log: Path, cook: Cook) -> Replay:
    """`log` holds `time_s,oven_c,core_c` from time 0. Only its first core reading is an input."""
    time_s, logged_c, measured_c = np.loadtxt(log, delimiter=",", skiprows=1, unpack=True)
    steps_s = np.arange(0.0, time_s[-1] + _STEP_S, _STEP_S)
    before_c, now_c, after_c = (
        np.interp(steps_s + share * _SLOPE_SPAN_S, time_s, logged_c) for share in (-0.5, 0.0, 0.5)
    )
    oven_c = now_c + cook.sensor_low_k + cook.sensor_lag_s * (after_c - before_c) / _SLOPE_SPAN_S
    spec = FoodSpec(
        kind=cook.kind,
        vessel=cook.vessel,
        mass_kg=cook.mass_kg,
        thickness_mm=cook.thickness_mm,
        start_c=measured_c[0],
        probe_offset=cook.probe_offset,
    )
    food = build_food(spec)
    probe_c = [food.probe_c()]
    for air_c in oven_c[1:].tolist():
        food.step(_STEP_S, black_oven(air_c, cook.convection_w_m2k, cook.dew_point_c))
        probe_c.append(food.probe_c())
    return Replay(
        time_s,
        np.interp(time_s, steps_s, oven_c),
        measured_c,
        np.interp(time_s, steps_s, probe_c),
        food,
    )
