"""A lumped food: four equal lags from a wet surface, which cannot pass boiling, to the core."""

import math

TYPE_CHECKING = False
if TYPE_CHECKING:
    from forno_board.food.description import Food

_LUMPS = 4
_BOILING_C = 100.0
_ONE_KG_LAG_S = {
    "bread": 330.0,
    "cake": 400.0,
    "pizza": 150.0,
    "poultry": 700.0,
    "red-meat": 800.0,
    "fish": 350.0,
    "slow-cut": 2200.0,
}
"""Assumed from cookbook times. Conduction makes a lag grow as mass to the power 2/3."""
_LEARNING_PER_K = 0.01
_STEPS_PER_LAG = 4
_HORIZON_LAGS = 15


class FoodModel:
    """Follows the food through a bake, and learns its lag from the core probe."""

    def __init__(self, food: "Food") -> None:
        self.lag_s = _ONE_KG_LAG_S[food.kind] * math.pow(food.mass_kg, 2 / 3)
        self.lumps_c = [food.start_c] * _LUMPS

    def update(self, dt_s: float, oven_c: float, core_c: float | None) -> None:
        """Advance by the time that has passed."""
        share = dt_s / (self.lag_s + dt_s)
        _warm(self.lumps_c, oven_c, share)
        if core_c is not None:
            correction_k = (core_c - self.lumps_c[-1]) * min(1.0, 4 * share)
            self.lag_s *= math.exp(-_LEARNING_PER_K * correction_k)
            for index in range(_LUMPS):
                self.lumps_c[index] += correction_k * (index + 1) / _LUMPS

    def run(self, lumps_c: list[float], oven_c: float, until_c: float, for_s: float) -> float:
        """Advance a copy of the lumps to a core temperature or for a time; returns the seconds."""
        dt_s = self.lag_s / _STEPS_PER_LAG
        for count in range(_STEPS_PER_LAG * _HORIZON_LAGS):
            before_c = lumps_c[-1]
            if before_c >= until_c or count * dt_s >= for_s:
                return min(count * dt_s, for_s)
            _warm(lumps_c, oven_c, 1 / _STEPS_PER_LAG)
            if lumps_c[-1] >= until_c:
                return dt_s * (count + (until_c - before_c) / (lumps_c[-1] - before_c))
        return for_s


def _warm(lumps_c: list[float], oven_c: float, share: float) -> None:
    outer_c = min(oven_c, _BOILING_C)
    for index, lump_c in enumerate(lumps_c):
        lumps_c[index] += (outer_c - lump_c) * share
        outer_c = (lump_c + lumps_c[index]) / 2
