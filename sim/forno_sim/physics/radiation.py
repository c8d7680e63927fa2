"""Radiation between opaque, diffuse, grey surfaces through transparent air."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from forno_sim.physics.constants import ZERO_C_K

STEFAN_BOLTZMANN_W_M2K4 = 5.670374419e-8


def black_body_w_m2(t_c: float) -> float:
    """Emissive power, E = σ T⁴."""
    return STEFAN_BOLTZMANN_W_M2K4 * (t_c + ZERO_C_K) ** 4


def radiative_w_m2k(emissivity: float, surface_c: float, surroundings_c: float) -> float:
    """Linearised radiation of a small grey body in a large enclosure.

    h = ε σ (T₁² + T₂²)(T₁ + T₂), so that h (T₁ − T₂) = ε σ (T₁⁴ − T₂⁴) exactly.
    """
    a_k, b_k = surface_c + ZERO_C_K, surroundings_c + ZERO_C_K
    return emissivity * STEFAN_BOLTZMANN_W_M2K4 * (a_k * a_k + b_k * b_k) * (a_k + b_k)


def irradiation_map(
    view_factors: NDArray[np.float64], emissivity: NDArray[np.float64]
) -> NDArray[np.float64]:
    """The matrix M that turns emissive powers into irradiations in a closed enclosure: G = M E.

    The radiosity network has J = ε E + (1 − ε) G and G = F J, so M = [I − F diag(1 − ε)]⁻¹ F
    diag(ε). Each row sums to 1. At least one surface must have ε > 0.
    """
    reflected = view_factors * (1 - emissivity)
    network = np.eye(len(emissivity)) - reflected
    return np.asarray(np.linalg.solve(network, view_factors * emissivity), dtype=np.float64)


def exchange_areas_m2(
    area_m2: NDArray[np.float64], emissivity: NDArray[np.float64], irradiation: NDArray[np.float64]
) -> NDArray[np.float64]:
    """Total exchange areas S, reflections included: surface i gains Σ_j S_ij (E_j − E_i) watts.

    S_ij = ε_i A_i M_ij, with M from `irradiation_map`. Reciprocity makes S symmetric.
    """
    return (emissivity * area_m2)[:, None] * irradiation


def gebhart_factors(view_factors: ArrayLike, emissivities: ArrayLike) -> NDArray[np.float64]:
    """G[j, k], the share of what surface j emits that k absorbs in the end. Rows sum to 1.

    G = [I − F diag(1 − ε)]⁻¹ F diag(ε). da Silva (2001), eqs. 55 to 57, with the minus signs that
    eq. 55 drops. By reciprocity this is the same matrix as `irradiation_map`.
    """
    factors, emissivity = np.asarray(view_factors, float), np.asarray(emissivities, float)
    if factors.shape != (emissivity.size, emissivity.size):
        raise ValueError(
            f"{emissivity.size} emissivities need a square table of view factors of that size, "
            f"not one of shape {factors.shape}."
        )
    if not (emissivity.min() >= 0 and 0 < emissivity.max() <= 1):
        raise ValueError(f"Emissivities must lie from 0 to 1 and not all be 0: {emissivity}.")
    return irradiation_map(factors, emissivity)


def net_gains_w(
    area_m2: ArrayLike, view_factors: ArrayLike, emissivities: ArrayLike, t_c: ArrayLike
) -> NDArray[np.float64]:
    """The heat that each surface of a closed enclosure gains: Q = ε A (M E − E).

    This is the radiosity network, and equally da Silva (2001), eq. 51, with the sign reversed. With
    lengths for areas it gives watts per metre of depth.
    """
    emitted_w_m2 = STEFAN_BOLTZMANN_W_M2K4 * (np.asarray(t_c, float) + ZERO_C_K) ** 4
    arriving_w_m2 = gebhart_factors(view_factors, emissivities) @ emitted_w_m2
    return np.asarray(np.multiply(area_m2, emissivities) * (arriving_w_m2 - emitted_w_m2))


class Surface(NamedTuple):
    """One of a pair of grey surfaces."""

    area_m2: float
    emissivity: float
    t_c: float


def pair_exchange_w(source: Surface, target: Surface, view_factor: float) -> float:
    """Heat from one surface to another, F being the source's view of the target.

    Q = σ (T₁⁴ − T₂⁴) / [(1 − ε₁)/(ε₁ A₁) + 1/(A₁ F₁₂) + (1 − ε₂)/(ε₂ A₂)]. Malheiros (2013),
    eq. 3.2. Exact only where the two make up the whole enclosure.
    """
    if not all(s.area_m2 > 0 and 0 <= s.emissivity <= 1 for s in (source, target)):
        raise ValueError(f"Areas must be positive and emissivities 0 to 1: {source}, {target}.")
    if 0 in (view_factor, source.emissivity, target.emissivity):
        return 0.0
    surfaces = sum((1 - s.emissivity) / (s.emissivity * s.area_m2) for s in (source, target))
    space = 1 / (source.area_m2 * view_factor)
    return (black_body_w_m2(source.t_c) - black_body_w_m2(target.t_c)) / (surfaces + space)
