"""A flat layer whose two faces differ: on a hot plate, or steady between two temperatures.

Heights are measured from the bottom face.
"""

from math import inf

from scipy.optimize import brentq

from forno_sim.physics.arguments import require_between, require_finite, require_positive
from forno_sim.physics.conduction_body import Body, Heating, decay_rate_per_s, temperature_c
from forno_sim.physics.conduction_series import DECAYED
from forno_sim.physics.conduction_solid import OutOfReachError, Solid


def _mirrored(solid: Solid, thickness_m: float, height_m: float) -> tuple[Body, float]:
    """The slab, twice as thick, whose mid-plane is the insulated top, and the position in it."""
    require_positive(thickness_m=thickness_m)
    require_between(0, thickness_m, height_m=height_m)
    return Body("slab", thickness_m, solid), 1 - height_m / thickness_m


def hot_plate_c(
    solid: Solid, thickness_m: float, start_c: float, plate_c: float, height_m: float, time_s: float
) -> float:
    """A layer in perfect contact with a plate at Ts, its top insulated.

    (T − Ts) / (T1 − Ts) = Σ An cos(μn x / L) exp(−μn² Fo), with μn = (n − ½) π, L the whole
    thickness and x measured from the top. Moura (2007), eqs. 5.9 to 5.14.
    """
    require_finite(plate_c=plate_c)
    slab, position = _mirrored(solid, thickness_m, height_m)
    return temperature_c(slab, Heating(start_c, plate_c, inf), time_s, position)


def hot_plate_time_s(
    solid: Solid,
    thickness_m: float,
    start_c: float,
    plate_c: float,
    height_m: float,
    target_c: float,
) -> float:
    """When a height in that layer reaches a target.

    Raises `OutOfReachError` unless the target lies between the start and the plate.
    """
    require_finite(start_c=start_c, plate_c=plate_c, target_c=target_c)
    slab, _ = _mirrored(solid, thickness_m, height_m)
    if target_c == start_c:
        return 0.0
    if not min(start_c, plate_c) < target_c < max(start_c, plate_c):
        raise OutOfReachError(
            f"The layer starts at {start_c:g} °C and only tends to {plate_c:g} °C, "
            f"so it never reaches {target_c:g} °C"
        )

    def beyond_k(time_s: float) -> float:
        return hot_plate_c(solid, thickness_m, start_c, plate_c, height_m, time_s) - target_c

    return float(brentq(beyond_k, 0.0, 2 * DECAYED / decay_rate_per_s(slab, inf), maxiter=500))


def steady_layer_c(
    solid: Solid,
    thickness_m: float,
    bottom_c: float,
    top_c: float,
    generation_w_m3: float,
    height_m: float,
) -> float:
    """Steady profile between two face temperatures. Moura (2007), appendix I.

    T = TA + (TB − TA) z / H + A0 z (H − z) / (2k), at height z in a thickness H.
    """
    require_positive(thickness_m=thickness_m)
    require_between(0, thickness_m, height_m=height_m)
    require_finite(bottom_c=bottom_c, top_c=top_c, generation_w_m3=generation_w_m3)
    bulge_k = generation_w_m3 * height_m * (thickness_m - height_m) / (2 * solid.conductivity_w_mk)
    return bottom_c + (top_c - bottom_c) * height_m / thickness_m + bulge_k


def steady_layer_mean_c(
    solid: Solid, thickness_m: float, bottom_c: float, top_c: float, generation_w_m3: float
) -> float:
    """The mean of that profile: Tm = (TA + TB) / 2 + A0 H² / (12 k)."""
    require_positive(thickness_m=thickness_m)
    require_finite(bottom_c=bottom_c, top_c=top_c, generation_w_m3=generation_w_m3)
    bulge_k = generation_w_m3 * thickness_m**2 / (12 * solid.conductivity_w_mk)
    return (bottom_c + top_c) / 2 + bulge_k
