"""Heating and cooling of a slab, a cylinder or a sphere in a medium, in °C and seconds.

The body starts at one temperature. The medium, h and the generation do not change.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import copysign, exp, inf, log, prod, sqrt

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq, minimize_scalar

from forno_sim.physics.arguments import (
    require_between,
    require_finite,
    require_positive,
    require_positive_or_infinite,
)
from forno_sim.physics.conduction_series import (
    DECAYED,
    Shape,
    biot_from_first_root,
    curved_directions,
    modes,
    response,
)
from forno_sim.physics.conduction_solid import OutOfReachError, Solid


@dataclass(frozen=True)
class Body:
    """`radius_m` is half the thickness of a slab. A cylinder with a `length_m` has two ends."""

    shape: Shape
    radius_m: float
    solid: Solid
    length_m: float = inf

    def __post_init__(self) -> None:
        curved_directions(self.shape)
        require_positive(radius_m=self.radius_m)
        require_positive_or_infinite(length_m=self.length_m)
        if self.length_m < inf and self.shape != "cylinder":
            raise ValueError(f"Only a cylinder has a length_m, not a {self.shape}")

    def biot(self, h_w_m2k: float) -> float:
        """Bi = h L / k, on the radius."""
        require_positive_or_infinite(h_w_m2k=h_w_m2k)
        return h_w_m2k * self.radius_m / self.solid.conductivity_w_mk

    def fourier(self, time_s: float) -> float:
        """Fo = α t / L², on the radius."""
        require_between(0, inf, time_s=time_s)
        return self.solid.diffusivity_m2_s * time_s / self.radius_m**2


@dataclass(frozen=True)
class Heating:
    """An infinite h holds the surface at the temperature of the medium."""

    start_c: float
    medium_c: float
    h_w_m2k: float
    generation_w_m3: float = 0.0

    def __post_init__(self) -> None:
        require_finite(
            start_c=self.start_c, medium_c=self.medium_c, generation_w_m3=self.generation_w_m3
        )
        require_positive_or_infinite(h_w_m2k=self.h_w_m2k)


def _factors(body: Body) -> list[Body]:
    """The endless bodies that overlap to make this one; its solution is the product of theirs."""
    if body.length_m == inf:
        return [body]
    return [
        Body("cylinder", body.radius_m, body.solid),
        Body("slab", body.length_m / 2, body.solid),
    ]


def sunlit_generation_w_m3(body: Body, absorbed_w_m2: float) -> float:
    """A flux absorbed over half the surface, spread through the volume: A0 = q A / (2 V).

    That is q / (2L) for a slab and 3q / (2R) for a sphere, as in Moura (2007). A parallel beam of
    strength q gives a sphere half as much.
    """
    require_finite(absorbed_w_m2=absorbed_w_m2)
    area_m2_m3 = sum((curved_directions(f.shape) + 1) / f.radius_m for f in _factors(body))
    return absorbed_w_m2 * area_m2_m3 / 2


def pomerantsev(body: Body, heating: Heating) -> float:
    """Po = A0 L² / (k (Ta − T1)). Moura (2007), eq. 5.26. No solution here depends on it."""
    step_k = heating.medium_c - heating.start_c
    if step_k == 0:
        raise ValueError("The Pomerantsev number needs a medium_c that differs from start_c")
    return heating.generation_w_m3 * body.radius_m**2 / (body.solid.conductivity_w_mk * step_k)


def decay_rate_per_s(body: Body, h_w_m2k: float) -> float:
    """The late slope of −ln |Ta − T| against time: b = Σ μ1² α / L². Reis (2012), eq. 27."""
    return sum(
        float(modes(f.shape, f.biot(h_w_m2k), 1).roots[0]) ** 2 * f.fourier(1.0)
        for f in _factors(body)
    )


def lag_factor(body: Body, h_w_m2k: float) -> float:
    """C0 = Π A1 in the late curve of the centre, (T − Ta) / (T1 − Ta) = C0 exp(−b t)."""
    return prod(float(modes(f.shape, f.biot(h_w_m2k), 1).local[0]) for f in _factors(body))


def h_from_decay_w_m2k(body: Body, rate_per_s: float) -> float:
    """The h that explains a measured late slope b. Reis (2012), eqs. 28 and 29.

    μ1 = √(b L² / α) and h = k Bi(μ1) / L. A finite cylinder shares b between its side and ends.
    """
    require_positive(rate_per_s=rate_per_s)
    fastest_per_s = decay_rate_per_s(body, inf)
    if rate_per_s >= fastest_per_s * (1 - 1e-9):
        raise ValueError(
            f"No h gives a slope of {rate_per_s:g} 1/s: conduction limits this body to "
            f"{fastest_per_s:g} 1/s. Check its size and diffusivity"
        )
    if body.length_m == inf:
        root = sqrt(rate_per_s / body.fourier(1.0))
        return biot_from_first_root(body.shape, root) / body.biot(1.0)
    return exp(brentq(lambda log_h: decay_rate_per_s(body, exp(log_h)) - rate_per_s, -200, 200))


def _solution_c(
    body: Body, heating: Heating, time_s: float, positions: tuple[float | None, float | None]
) -> float:
    h_w_m2k, factors = heating.h_w_m2k, _factors(body)

    def remaining(t: float) -> float:
        return prod(
            response(f.shape, f.biot(h_w_m2k), f.fourier(t), position).remaining
            for f, position in zip(factors, positions, strict=False)
        )

    unheated_c = heating.medium_c - (heating.medium_c - heating.start_c) * remaining(time_s)
    if heating.generation_w_m3 == 0 or time_s == 0:
        return unheated_c
    if body.length_m == inf:
        found = response(body.shape, body.biot(h_w_m2k), body.fourier(time_s), positions[0])
        stored_s = found.generated / body.fourier(1.0)
    else:
        # Generation has no product solution. But the heat of each instant fades as a uniform
        # start does, so the rise is the integral of `remaining` over time (Duhamel).
        end = log(min(time_s, DECAYED / decay_rate_per_s(body, h_w_m2k)))
        stored_s = quad(lambda x: exp(x) * remaining(exp(x)), end - 30, end, epsrel=1e-7)[0]
    return unheated_c + heating.generation_w_m3 * stored_s / body.solid.capacity_j_m3k


def temperature_c(
    body: Body, heating: Heating, time_s: float, position: float = 0.0, axial: float = 0.0
) -> float:
    """Temperature at a point, the centre unless told; an infinite time gives the steady state.

    `position` runs from 0 at the centre to 1 at the surface, and `axial` likewise towards an end
    of a finite cylinder.
    """
    require_between(0, 1, axial=axial)
    if axial and body.length_m == inf:
        raise ValueError("axial needs a cylinder with a length_m; use position for this body")
    return _solution_c(body, heating, time_s, (position, axial))


def mean_temperature_c(body: Body, heating: Heating, time_s: float) -> float:
    """The mean over the volume, which the body evens out to if it is then insulated."""
    return _solution_c(body, heating, time_s, (None, None))


def _peak_s(value: Callable[[float], float], earliest_s: float, latest_s: float) -> float:
    """When a curve with one hump is highest. Its flat ends would mislead a search with no grid."""
    times_s = np.geomspace(earliest_s, latest_s, 40)
    best = int(np.argmax([value(float(t)) for t in times_s[1:-1]]))
    bounds = times_s[best], times_s[best + 2]
    return float(minimize_scalar(lambda t: -value(t), bounds=bounds, method="bounded").x)


def time_to_centre_s(body: Body, heating: Heating, target_c: float) -> float:
    """When the centre first reaches a target. Raises `OutOfReachError` if it never does.

    Generation that works against the medium carries the centre one way and then back, so a target
    beyond the steady temperature may still be met on the way.
    """
    require_finite(target_c=target_c)
    if target_c == heating.start_c:
        return 0.0
    direction = copysign(1.0, target_c - heating.start_c)

    def beyond_k(time_s: float) -> float:
        return direction * (temperature_c(body, heating, time_s) - target_c)

    latest_s = DECAYED / decay_rate_per_s(body, heating.h_w_m2k)
    opposed = heating.generation_w_m3 * (heating.medium_c - heating.start_c) < 0
    if opposed and beyond_k(latest_s) <= 0:
        untouched_s = min(1e-3 / f.fourier(1.0) for f in _factors(body))
        latest_s = _peak_s(beyond_k, untouched_s, latest_s)
    if beyond_k(latest_s) <= 0:
        raise OutOfReachError(
            f"The centre starts at {heating.start_c:g} °C and settles at "
            f"{temperature_c(body, heating, inf):.2f} °C without reaching {target_c:g} °C"
        )
    return float(brentq(beyond_k, 0.0, latest_s, maxiter=500))
