"""The series for a slab, a long cylinder and a sphere in a medium, without dimensions.

L is the half-thickness or the radius, Bi = h L / k, Fo = α t / L², and a position runs from 0 at
the centre to 1 at the surface. One set of formulas serves all three shapes, through the number m
of curved directions, the mode X and its slope Y = −X':

    slab      m = 0    X = cos    Y = sin    Moura (2007), eqs. 5.6 to 5.8
    cylinder  m = 1    X = J0     Y = J1     Reis (2012), eqs. 24 to 29
    sphere    m = 2    X = j0     Y = j1     Moura (2007), eqs. 5.18 to 5.26
"""

from functools import lru_cache
from math import ceil, inf, log2, pi, sqrt
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.special import j0, j1, spherical_jn

from forno_sim.physics.arguments import require_between, require_positive_or_infinite

Shape: TypeAlias = Literal["slab", "cylinder", "sphere"]
_Array: TypeAlias = NDArray[np.float64]

_CURVED_DIRECTIONS = {"slab": 0, "cylinder": 1, "sphere": 2}
_PROFILES = (np.cos, j0, lambda z: np.sinc(z / pi))
_SLOPES = (np.sin, j1, lambda z: spherical_jn(1, z))

DECAYED = 36.0
"""A mode is lost in rounding once its exponent passes this: exp(−36) = 2e-16."""

_FEWEST_TERMS = 128
_SKIN_FOURIER = 1e-6
_NEARLY_LUMPED_BIOT = 1e-4

# The midpoint rule on a parabola round the origin inverts a Laplace transform to about 1e-13.
_ANGLES = (np.arange(32) + 0.5) * pi / 16 - pi
_CONTOUR = 32 * (0.1309 - 0.1194 * _ANGLES**2 + 0.25j * _ANGLES)
_WEIGHTS = np.exp(_CONTOUR) * (0.25 + 0.2388j * _ANGLES) / _CONTOUR


class Modes(NamedTuple):
    """The roots μn, with the coefficients An of the local series and Bn of the mean."""

    roots: _Array
    local: _Array
    mean: _Array


class Response(NamedTuple):
    """T = Ta − (Ta − T1) remaining + (A0 L² / k) generated, for generation A0 in W/m³.

    Unlike the form with Po = A0 L² / (k (Ta − T1)), this holds when Ta = T1.
    """

    remaining: float
    generated: float


def curved_directions(shape: Shape) -> int:
    """m, with which area over volume is (m + 1) / L."""
    if shape not in _CURVED_DIRECTIONS:
        raise ValueError(f"shape must be slab, cylinder or sphere, not {shape!r}")
    return _CURVED_DIRECTIONS[shape]


def _resistance_shares(biot: float) -> tuple[float, float]:
    """Bi / (1 + Bi) and 1 / (1 + Bi), which stay finite where Bi does not."""
    require_positive_or_infinite(biot=biot)
    return (1.0, 0.0) if biot == inf else (biot / (1 + biot), 1 / (1 + biot))


@lru_cache(maxsize=128)
def modes(shape: Shape, biot: float, count: int) -> Modes:
    """The first roots of μ Y(μ) = Bi X(μ) and their coefficients, for 0 < Bi ≤ ∞.

    An = 2 Bi / (D X(μn)) and Bn = 2 (m + 1) Bi² / (μn² D), with D = μn² + Bi² + (1 − m) Bi.
    """
    m = curved_directions(shape)
    inner, outer = _resistance_shares(biot)
    require_between(1, inf, count=count)
    profile, slope = _PROFILES[m], _SLOPES[m]

    # Each bracket clears its root at both ends for every Bi. The first shrinks with
    # μ1² ≤ (m + 1) Bi, so that a tiny root keeps all its digits.
    low = (np.arange(count) + (m - 1) / 4) * pi
    high = low + pi
    low[0], high[0] = 0.0, min(high[0], 2 * sqrt((m + 1) * biot))
    sign = (-1.0) ** np.arange(count)
    for _ in range(55):
        mu = (low + high) / 2
        past = sign * (outer * mu * slope(mu) - inner * profile(mu)) > 0
        low, high = np.where(past, low, mu), np.where(past, mu, high)

    # X(μn) vanishes as Bi grows and Y(μn) as it shrinks, so their common scale is taken from both.
    norm = (outer * mu) ** 2 + inner**2
    scale = (outer * mu * profile(mu) + inner * slope(mu)) / norm
    weight = 2 * inner / (norm + (1 - m) * inner * outer)
    found = Modes(mu, weight / (scale * mu), (m + 1) * weight * (inner / mu**2))
    for cached in found:
        cached.flags.writeable = False
    return found


def biot_from_first_root(shape: Shape, root: float) -> float:
    """Bi = μ1 Y(μ1) / X(μ1), for μ1 below π/2, 2.4048 or π. Reis (2012), eq. 29."""
    m, limit = curved_directions(shape), modes(shape, inf, 1).roots[0]
    if not 0 < root < limit:
        raise ValueError(f"The first root of a {shape} is between 0 and {limit:.4f}, not {root}")
    return float(root * _SLOPES[m](root) / _PROFILES[m](root))


def response(shape: Shape, biot: float, fourier: float, position: float | None) -> Response:
    """The solution at a position, or its mean over the volume for None; 0 ≤ Fo ≤ ∞.

    remaining = Σ An X(μn r) exp(−μn² Fo)
    generated = (1 − r² + 2/Bi) / (2 (m + 1)) − Σ An X(μn r) exp(−μn² Fo) / μn²

    The mean has Bn for An X and (m + 1) / (m + 3) for r². Every term above rounding is summed.
    """
    m = curved_directions(shape)
    require_positive_or_infinite(biot=biot)
    require_between(0, inf, fourier=fourier)
    if position is not None:
        require_between(0, 1, position=position)
    if fourier == 0:
        return Response(1.0, 0.0)
    if fourier < _SKIN_FOURIER:
        return _skin_response(m, biot, fourier, position)

    # Counts are powers of two so that a whole heating curve shares a few sets of roots.
    needed = max(sqrt(DECAYED / fourier) / pi + 1, _FEWEST_TERMS)
    roots, local, mean = modes(shape, biot, 2 ** ceil(log2(needed)))
    amplitudes = mean if position is None else local * _PROFILES[m](roots * position)
    exponents = -(roots**2) * fourier
    terms = amplitudes * np.exp(exponents)
    if biot < _NEARLY_LUMPED_BIOT:
        # The steady part and the first term both grow as 1/Bi, and would cancel.
        generated = -np.sum(amplitudes * np.expm1(exponents) / roots**2)
    else:
        square = (m + 1) / (m + 3) if position is None else position**2
        generated = (1 - square + 2 / biot) / (2 * (m + 1)) - np.sum(terms / roots**2)
    return Response(min(max(float(terms.sum()), 0.0), 1.0), float(generated))


def _skin_response(m: int, biot: float, fourier: float, position: float | None) -> Response:
    """The first instants, when only a skin has warmed and the series needs thousands of terms.

    With q² the Laplace variable, q² times the transform of 1 − remaining is then
    Bi r^(−m/2) exp(−q (1 − r)) / (Bi + q − m/2). That is exact for the slab and the sphere, and
    within Fo for the cylinder.
    """
    inner, outer = _resistance_shares(biot)
    q = np.sqrt(_CONTOUR) / sqrt(fourier)
    surface = inner / (inner + outer * (q - m / 2))
    if position is None:
        transform = surface * (m + 1) * (1 - m / (2 * q)) / q
    elif position > 0.5:
        transform = surface * position ** (-m / 2) * np.exp(-q * (1 - position))
    else:
        return Response(1.0, fourier)
    risen = float((_WEIGHTS @ transform).real)
    mean_risen = float((_WEIGHTS @ (transform / _CONTOUR)).real)
    return Response(min(max(1 - risen, 0.0), 1.0), fourier * (1 - mean_risen))
