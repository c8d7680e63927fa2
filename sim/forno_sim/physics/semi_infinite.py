"""A solid too deep for its far side to matter, at one temperature until its surface is heated.

With w = x / (2 √(α t)) at depth x. The solutions hold for a real piece while α t / thickness² is
below about 0.1. Equation numbers are those of Moura (2007).
"""

from math import erfc, exp, inf, pi, sqrt

from scipy.optimize import brentq
from scipy.special import erfcinv, erfcx

from forno_sim.physics.arguments import (
    require_between,
    require_finite,
    require_positive,
    require_positive_or_infinite,
)
from forno_sim.physics.conduction_solid import OutOfReachError, Solid


def _reach_m(solid: Solid, depth_m: float, time_s: float) -> float:
    """√(α t), once the place and the time are known to make sense."""
    require_finite(depth_m=depth_m, time_s=time_s)
    require_between(0, inf, depth_m=depth_m, time_s=time_s)
    return sqrt(solid.diffusivity_m2_s * time_s)


def fixed_surface_c(
    solid: Solid, start_c: float, surface_c: float, depth_m: float, time_s: float
) -> float:
    """Temperature under a surface held at Ts: (T − Ts) / (T1 − Ts) = erf w. Eq. 2.11."""
    require_finite(surface_c=surface_c)
    return convection_c(solid, start_c, surface_c, inf, depth_m, time_s)


def surface_flux_w_m2(solid: Solid, start_c: float, surface_c: float, time_s: float) -> float:
    """Flux into a surface held at Ts: q = k (Ts − T1) / √(π α t), for t > 0. Eq. 2.12."""
    require_finite(start_c=start_c, surface_c=surface_c)
    require_positive(time_s=time_s)
    return solid.effusivity * (surface_c - start_c) / sqrt(pi * time_s)


def fixed_flux_c(
    solid: Solid, start_c: float, flux_w_m2: float, depth_m: float, time_s: float
) -> float:
    """Temperature under a constant inward flux q. Eq. 2.13.

    T − T1 = (2 q √(α t) / k) (exp(−w²) / √π − w erfc w).
    """
    require_finite(start_c=start_c, flux_w_m2=flux_w_m2)
    reach_m = _reach_m(solid, depth_m, time_s)
    if reach_m == 0:
        return start_c
    w = depth_m / (2 * reach_m)
    length_m = 2 * reach_m * exp(-w * w) / sqrt(pi) - depth_m * erfc(w)
    return start_c + flux_w_m2 * length_m / solid.conductivity_w_mk


def convection_c(
    solid: Solid, start_c: float, medium_c: float, h_w_m2k: float, depth_m: float, time_s: float
) -> float:
    """Temperature under a surface that faces a medium at Ta; h may be infinite. Eq. 2.14.

    (T − T1) / (Ta − T1) = erfc w − exp(−w²) erfcx(w + b), with b = h √(α t) / k. The usual form
    of the last term, exp(h x / k + b²) erfc(w + b), overflows once b passes 26.
    """
    require_finite(start_c=start_c, medium_c=medium_c)
    require_positive_or_infinite(h_w_m2k=h_w_m2k)
    reach_m = _reach_m(solid, depth_m, time_s)
    if reach_m == 0:
        return start_c
    w, b = depth_m / (2 * reach_m), h_w_m2k * reach_m / solid.conductivity_w_mk
    return start_c + (medium_c - start_c) * exp(-w * w) * float(erfcx(w) - erfcx(w + b))


def contact_c(first: Solid, first_c: float, second: Solid, second_c: float) -> float:
    """Where two bodies touch perfectly: Ts = (mA TA + mB TB) / (mA + mB), m = √(k ρ cp). Eq. 2.17.

    Ts does not change with time, so `fixed_surface_c` gives the temperature inside either body.
    """
    require_finite(first_c=first_c, second_c=second_c)
    share = second.effusivity / (first.effusivity + second.effusivity)
    return first_c + share * (second_c - first_c)


def time_to_depth_s(
    solid: Solid,
    start_c: float,
    medium_c: float,
    depth_m: float,
    target_c: float,
    h_w_m2k: float = inf,
) -> float:
    """When a depth reaches a target; with h infinite the surface is held at `medium_c`.

    Then t = x² / (4 α erfinv²((T − Ts) / (T1 − Ts))), from eq. 5.5; otherwise eq. 2.14 is solved
    for t. Raises `OutOfReachError` unless the target lies between the start and the medium.
    """
    require_finite(target_c=target_c)

    def reached_c(time_s: float) -> float:
        return convection_c(solid, start_c, medium_c, h_w_m2k, depth_m, time_s)

    if target_c == reached_c(0.0):
        return 0.0
    if not min(start_c, medium_c) < target_c < max(start_c, medium_c):
        raise OutOfReachError(
            f"The solid starts at {start_c:g} °C and only tends to {medium_c:g} °C, "
            f"so it never reaches {target_c:g} °C"
        )
    rise = (target_c - start_c) / (medium_c - start_c)
    if h_w_m2k == inf:
        return (depth_m / (2 * float(erfcinv(rise)))) ** 2 / solid.diffusivity_m2_s
    # 1 − rise < (x + k/h) / √(π α t) at all times, which bounds the answer.
    reach_m = (depth_m + solid.conductivity_w_mk / h_w_m2k) / (1 - rise)
    latest_s = reach_m**2 / solid.diffusivity_m2_s
    return float(brentq(lambda t: reached_c(t) - target_c, 0.0, latest_s, maxiter=500))
