"""A slab or a box heated by known fluxes, from Green's functions. Malheiros (2013), ch. 3 and 6.

Each flux is uniform over its face, positive inwards, in W/m², and constant over each time step.
Results are rises above a uniform start, at the end of each step, and are linear in the fluxes.
"""

from collections.abc import Sequence
from math import ceil, pi, sqrt
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.linalg import toeplitz

from forno_sim.physics.arguments import require_between, require_positive
from forno_sim.physics.conduction_series import DECAYED
from forno_sim.physics.conduction_solid import Solid

_Array: TypeAlias = NDArray[np.float64]

_MOST_MODES = 100_000


def _history(name: str, values: ArrayLike, faces: int) -> _Array:
    history = np.asarray(values, dtype=np.float64)
    if history.ndim != 2 or history.shape[1] != faces or not len(history):
        raise ValueError(f"{name} needs one row of {faces} a step, not the shape {history.shape}")
    if not np.isfinite(history).all():
        raise ValueError(f"{name} must hold finite numbers only")
    return history


def slowest_mode_s(solid: Solid, thickness_m: float) -> float:
    """The time constant with which a slab evens out: τ = L² / (π² α), L the whole thickness."""
    require_positive(thickness_m=thickness_m)
    return thickness_m**2 / (pi**2 * solid.diffusivity_m2_s)


def mean_rise_k(solid: Solid, thickness_m: float, step_s: float, fluxes_w_m2: ArrayLike) -> _Array:
    """The slab's mean rise at each step: Σ (q0 + qL) Δt / (ρ cp L)."""
    require_positive(thickness_m=thickness_m, step_s=step_s)
    heat_j_m2 = np.cumsum(_history("fluxes_w_m2", fluxes_w_m2, 2).sum(axis=1)) * step_s
    return np.asarray(heat_j_m2 / (solid.capacity_j_m3k * thickness_m))


def slab_rise_k(
    solid: Solid,
    thickness_m: float,
    step_s: float,
    fluxes_w_m2: ArrayLike,
    depths_m: Sequence[float],
) -> _Array:
    """The rise at each step (rows) and depth (columns), from rows of flux at x = 0 and x = L.

    Eq. 3.29 as a recursion, so a step costs the same however long the history is:

        am ← em am + (1 − em) 2 L (q0 + (−1)^m qL) / (k m² π²),    em = exp(−m² Δt / τ)
        rise = mean + Σ am cos(m π x / L) + tail

    Only modes that outlast a step are kept. The rest follow the present flux, so their sum, the
    tail, is the known parabola of steady heating less the kept modes' share of it.
    """
    fluxes = _history("fluxes_w_m2", fluxes_w_m2, 2)
    mean_k = mean_rise_k(solid, thickness_m, step_s, fluxes)
    for depth_m in depths_m:
        require_between(0, thickness_m, depths_m=depth_m)
    tau_s = slowest_mode_s(solid, thickness_m)
    shortest_s = DECAYED * tau_s / _MOST_MODES**2
    if step_s < shortest_s:
        raise ValueError(f"step_s must be {shortest_s:.3g} or more for this slab, not {step_s}")

    m = np.arange(1, ceil(sqrt(DECAYED * tau_s / step_s)) + 1)
    place = np.asarray(depths_m, dtype=np.float64) / thickness_m
    resistance_m2k_w = thickness_m / solid.conductivity_w_mk
    settled = 2 * resistance_m2k_w / (m * pi) ** 2 * np.array([np.ones(len(m)), (-1.0) ** m])
    shapes = np.cos(pi * np.outer(m, place))
    parabolas = resistance_m2k_w * (np.array([1 - place, place]) ** 2 / 2 - 1 / 6)
    rise_k: _Array = mean_k[:, None] + fluxes @ (parabolas - settled @ shapes)

    growth = -np.expm1(-(m**2) * step_s / tau_s)
    amplitudes_k = np.zeros(len(m))
    for row, flux in zip(rise_k, fluxes, strict=True):
        amplitudes_k += growth * (flux @ settled - amplitudes_k)
        row += amplitudes_k @ shapes
    return rise_k


def _axes(sizes_m: Sequence[float], fluxes_w_m2: ArrayLike) -> list[tuple[float, _Array]]:
    if len(sizes_m) != 3:
        raise ValueError(f"sizes_m needs three lengths, not {len(sizes_m)}")
    return list(zip(sizes_m, np.hsplit(_history("fluxes_w_m2", fluxes_w_m2, 6), 3), strict=True))


def box_rise_k(
    solid: Solid,
    sizes_m: Sequence[float],
    step_s: float,
    fluxes_w_m2: ArrayLike,
    point_m: Sequence[float],
) -> _Array:
    """The rise at a point of a box at each step. Eq. 3.15.

    A row of flux is x = 0, x = L, y = 0, y = W, z = 0, z = R. With each uniform over its face the
    cross terms of the triple series vanish, which leaves the sum of three slabs.
    """
    if len(point_m) != 3:
        raise ValueError(f"point_m needs three coordinates, not {len(point_m)}")
    rises_k = [
        slab_rise_k(solid, size_m, step_s, pair, [depth_m])[:, 0]
        for (size_m, pair), depth_m in zip(_axes(sizes_m, fluxes_w_m2), point_m, strict=True)
    ]
    return np.asarray(np.sum(rises_k, axis=0))


def box_mean_rise_k(
    solid: Solid, sizes_m: Sequence[float], step_s: float, fluxes_w_m2: ArrayLike
) -> _Array:
    """The box's mean rise at each step, with the fluxes in the order of `box_rise_k`."""
    rises_k = [mean_rise_k(solid, size, step_s, pair) for size, pair in _axes(sizes_m, fluxes_w_m2)]
    return np.asarray(np.sum(rises_k, axis=0))


def fit_fluxes_w_m2(
    solid: Solid, thickness_m: float, step_s: float, face_rises_k: ArrayLike, knot_spacing_s: float
) -> _Array:
    """The fluxes that best explain the rises of a slab's two faces, one row of each a step.

    Each flux is linear between evenly spaced knots, at most `knot_spacing_s` apart unless that
    is under a step. Wider knots pass less noise. The rises are linear in the knots, so least
    squares gives the exact minimum of eq. 6.12, for which the source uses a genetic algorithm.
    """
    rises_k = _history("face_rises_k", face_rises_k, 2)
    require_positive(step_s=step_s, knot_spacing_s=knot_spacing_s)
    steps = len(rises_k)
    spans = ceil(steps * step_s / max(knot_spacing_s, step_s) - 1e-9)
    knots, ends = np.linspace(0, steps, spans + 1), np.arange(1, steps + 1)
    hats = np.column_stack([np.interp(ends, knots, unit) for unit in np.eye(len(knots))])

    pulse = np.zeros((steps, 2))
    pulse[0, 0] = 1.0
    echoes = slab_rise_k(solid, thickness_m, step_s, pulse, [0.0, thickness_m])
    near, far = (toeplitz(echo, np.zeros(steps)) @ hats for echo in echoes.T)
    values = np.linalg.lstsq(np.block([[near, far], [far, near]]), rises_k.T.ravel())[0]
    return np.asarray(hats @ values.reshape(2, -1).T)
