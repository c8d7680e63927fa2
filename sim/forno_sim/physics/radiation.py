"""Radiation between opaque, diffuse, grey surfaces through transparent air."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from forno_sim.physics.air import ZERO_C_K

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
