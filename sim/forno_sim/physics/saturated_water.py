"""Liquid water and steam in equilibrium, for boiling and condensing in a sealed vessel."""

from typing import NamedTuple

from chemicals import iapws
from chemicals.interface import sigma_IAPWS
from chemicals.thermal_conductivity import k_IAPWS
from chemicals.viscosity import mu_IAPWS

from forno_sim.physics.constants import ZERO_C_K
from forno_sim.physics.water import latent_j_kg

LOWEST_C = 0.01
"""The triple point."""
HIGHEST_C = 370.0
"""Four kelvin short of the critical point, where the liquid's heat capacity diverges."""


class Saturated(NamedTuple):
    """Both phases at one temperature."""

    pressure_pa: float
    liquid_kg_m3: float
    vapour_kg_m3: float
    latent_j_kg: float
    liquid_w_mk: float
    liquid_pa_s: float
    vapour_pa_s: float
    liquid_j_kgk: float
    surface_tension_n_m: float


def saturated_water(t_c: float) -> Saturated:
    """The IAPWS formulations in `chemicals`, from `LOWEST_C` to `HIGHEST_C`.

    Transport properties leave out the critical enhancement, which matters above about 300 °C.
    """
    if not LOWEST_C <= t_c <= HIGHEST_C:
        raise ValueError(
            f"Saturated water is covered from {LOWEST_C} to {HIGHEST_C:g} °C, not at {t_c:g} °C."
        )
    t_k = t_c + ZERO_C_K
    pressure_pa = iapws.iapws95_Psat(t_k)
    liquid_kg_m3, vapour_kg_m3 = iapws.iapws95_rhol_sat(t_k), iapws.iapws95_rhog_sat(t_k)
    # On the saturation line itself the solver could pick either phase.
    _, _, _, _, _, liquid_j_kgk, *_ = iapws.iapws95_properties(t_k, pressure_pa * 1.0001)
    return Saturated(
        pressure_pa,
        liquid_kg_m3,
        vapour_kg_m3,
        latent_j_kg(t_c),
        k_IAPWS(t_k, liquid_kg_m3),
        mu_IAPWS(t_k, liquid_kg_m3),
        mu_IAPWS(t_k, vapour_kg_m3),
        liquid_j_kgk,
        sigma_IAPWS(t_k),
    )
