import math

from forno_board.food.body import Body, Size

_MEAT_W_MK = 0.5
_MEAT_J_M3K = 3.6e6
_WET_SPREAD = 0.2
_JUICE_SPREAD = 0.15
_SKIN_M2K_W = 0.28
"""The surface's resistance to vapour, as the convective resistance that would match it."""
_BARK = 0.03
"""The wetness that is left when the juice has run out."""
_SUDDENNESS = 12.0


class Joint(Body):
    """Its own unknowns are how wet the surface is, and how much juice there is to keep it so."""

    def __init__(self, size: Size, wetness: float, juice: float, bare: float) -> None:
        """`wetness` is against open water, `juice` and `bare` are shares of mass and surface."""
        super().__init__(size, _MEAT_W_MK, _MEAT_J_M3K)
        self._bare = bare
        self._usual_wetness = self._wetness = wetness
        self._juice_kg_m3 = self._juice_kg_m2 = juice * size.density_kg_m3

    def reset(self, unknowns: list[float], start_c: float, probed: bool) -> None:
        super().reset(unknowns, start_c, probed)
        self._wetness = self._usual_wetness * self.transfer * math.exp(_WET_SPREAD * unknowns[2])
        juice_kg_m2 = self._juice_kg_m3 * self.half_m / self.size.ways
        self._juice_kg_m2 = juice_kg_m2 * math.exp(_JUICE_SPREAD * unknowns[3])

    def openness(self, convection_w_m2k: float) -> float:
        dried = math.pow(min(3.0, self.lost_kg_m2 / self._juice_kg_m2) + 0.01, _SUDDENNESS)
        wetness = _BARK + self._wetness / (1.0 + dried)
        return self._bare * wetness / (1.0 / convection_w_m2k + _SKIN_M2K_W)
