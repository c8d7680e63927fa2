import math

from forno_board.food.body import Body, Size

_DOUGH_J_KGK = 2700.0
_VAPOUR_SPREAD = 0.13
_ESCAPE_SPREAD = 0.1
_SKIN_M2K_W = 0.44
"""The raw surface's resistance to vapour, as the convective resistance that would match it."""
_CRUST_M2K_W = 0.147
_CRUST_SEAL_M2K_W = 55.5
"""What a kilogram of water lost from a square metre adds to the resistances to heat and vapour."""


class Loaf(Body):
    """Its own unknowns are the vapour in the crumb, and the ease with which it escapes."""

    RADIUS = (0.2, 0.2)
    TRANSFER_SPREAD = (0.25, 0.285)
    STEM = (0.02, 0.011)
    IMPLICIT = 0.58
    SHARED = 0.06
    """More makes the core dip ahead of a steep front, and that sends the fit the wrong way."""
    MELTING_K = 25.0

    def __init__(self, size: Size, conduction_w_mk: float, vapour: float, escape: float) -> None:
        super().__init__(size, conduction_w_mk, size.density_kg_m3 * _DOUGH_J_KGK)
        self.lag_s /= 1.0 + 0.05 * vapour
        self._usual_vapour = vapour
        self._usual_escape = self._escape = escape

    def reset(self, unknowns: list[float], start_c: float, probed: bool) -> None:
        super().reset(unknowns, start_c, probed)
        self.vapour = self._usual_vapour * math.exp(_VAPOUR_SPREAD * unknowns[2])
        self._escape = self._usual_escape * math.exp(_ESCAPE_SPREAD * unknowns[3])

    def resistance_m2k_w(self) -> float:
        return _CRUST_M2K_W * self.lost_kg_m2

    def openness(self, convection_w_m2k: float) -> float:
        crust_m2k_w = _SKIN_M2K_W + _CRUST_SEAL_M2K_W * self.lost_kg_m2
        return self._escape / (1.0 / convection_w_m2k + crust_m2k_w)
