"""A thermosyphon as a link between two nodes, which dries out and rewets."""

from bisect import bisect_right
from functools import lru_cache
from typing import NamedTuple

from forno_sim.physics.saturated_water import HIGHEST_C, LOWEST_C, saturated_water
from forno_sim.physics.thermosyphon import Tube, axial_wall_k_w, resistances
from forno_sim.physics.thermosyphon_limits import limits

_ROW_K = 2
_HEATS_W = [0.25 * 1.5**i for i in range(26)]
# Assumed: liquid cannot wet a wall that is more than this above saturation (Leidenfrost).
_REWETTING_K = 100.0
# Assumed: the time that condensate takes to gather into a pool again.
_REWETTING_S = 30.0


class _Row(NamedTuple):
    """A tube at one vapour temperature."""

    limit_w: float
    drops_k: list[float]
    """From wall to wall, at each of `_HEATS_W`."""

    def heat_w(self, drop_k: float) -> float:
        i = min(max(bisect_right(self.drops_k, drop_k), 1), len(_HEATS_W) - 1)
        share = (drop_k - self.drops_k[i - 1]) / (self.drops_k[i] - self.drops_k[i - 1])
        return max(_HEATS_W[i - 1] + share * (_HEATS_W[i] - _HEATS_W[i - 1]), 0.0)


@lru_cache(maxsize=1024)
def _tabulate(tube: Tube, vapour_c: int) -> _Row:
    water = saturated_water(min(max(vapour_c, LOWEST_C), HIGHEST_C))
    limit_w = min(limits(tube, water)) if vapour_c < HIGHEST_C else 0.0
    return _Row(limit_w, [heat_w * sum(resistances(tube, water, heat_w)) for heat_w in _HEATS_W])


class TubeLink:
    """From the evaporator's outer wall to the condenser's, in one tube.

    The vapour is taken to be at the condenser's temperature, which it is within 2 K of at the
    stock rating. Ice is not modelled: a tube below freezing works as at the triple point.
    """

    def __init__(self, tube: Tube) -> None:
        self._tube = tube
        self._metal_w_k = 1 / axial_wall_k_w(tube)
        self._recovering_s = 0.0
        self.is_dry = False
        self.is_held_dry = False

    def update(
        self, dt_s: float, evaporator_c: float, condenser_c: float, supplied_w: float
    ) -> float:
        """Dry out or rewet as need be, and return the conductance in W/K.

        A wet tube carries no more than its lowest limit. It dries out if it is at that limit while
        its resistor supplies more, or if it has no liquid left at all.
        """
        row = _tabulate(self._tube, _ROW_K * round(min(condenser_c, HIGHEST_C) / _ROW_K))
        drop_k = evaporator_c - condenser_c
        heat_w = row.heat_w(drop_k)
        if self.is_held_dry or min(heat_w, supplied_w) >= row.limit_w:
            self.is_dry, self._recovering_s = True, 0.0
        elif self.is_dry and supplied_w < row.limit_w and drop_k < _REWETTING_K:
            self._recovering_s += dt_s
            self.is_dry = self._recovering_s < _REWETTING_S
        if self.is_dry or drop_k <= 0:
            return self._metal_w_k
        return self._metal_w_k + min(heat_w, row.limit_w) / drop_k
