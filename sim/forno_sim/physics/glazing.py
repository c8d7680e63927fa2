"""Sunlight and heat passing through level panes of window glass."""

from math import exp, sqrt
from typing import NamedTuple

from ht.conv_free_enclosed import Nu_Nusselt_Rayleigh_Hollands

from forno_sim.physics.convection import film
from forno_sim.physics.radiation import radiative_w_m2k

GLASS_EMISSIVITY = 0.88
DIFFUSE_COSINE = 0.5
"""Light from the whole sky passes glass as a beam 60° from the normal would."""

_REFRACTIVE_INDEX = 1.526
# Assumed: between water-white glass, 4, and glass with a green edge, 32.
_EXTINCTION_PER_M = 20.0


class Optics(NamedTuple):
    """Shares of the light that arrives. The rest is reflected."""

    transmitted: float
    absorbed: float


def optics(cos_incidence: float, panes: int, thickness_m: float) -> Optics:
    """Unpolarised light on N like panes, by the laws of Snell, Fresnel and Bouguer.

    τ = τ_a · mean of (1 − r)/(1 + (2N − 1) r) over both polarisations, where r is the reflectance
    of one face and τ_a = exp(−K N e/cos θ_glass). The panes absorb (1 − τ_a) of what gets past the
    first face. With no panes everything passes.
    """
    if panes < 0 or thickness_m < 0:
        raise ValueError(f"There cannot be {panes} panes of {thickness_m} m.")
    if panes == 0:
        return Optics(1.0, 0.0)
    if cos_incidence <= 0:
        return Optics(0.0, 0.0)
    n, outer = _REFRACTIVE_INDEX, cos_incidence
    inner = sqrt(1 - (1 - outer**2) / n**2)
    across = ((outer - n * inner) / (outer + n * inner)) ** 2
    along = ((inner - n * outer) / (inner + n * outer)) ** 2
    unreflected = sum((1 - r) / (1 + (2 * panes - 1) * r) for r in (across, along)) / 2
    unabsorbed = exp(-_EXTINCTION_PER_M * panes * thickness_m / inner)
    return Optics(unreflected * unabsorbed, (1 - (across + along) / 2) * (1 - unabsorbed))


def gap_w_m2k(lower_c: float, upper_c: float, gap_m: float) -> float:
    """Heat across the air between two level panes: h = Nu k/e + h_r, with ε = 1/(2/ε_glass − 1).

    Nu is that of Hollands (1984), from `ht`. It is 1 up to Ra = 1708, and when heated from above.
    """
    air, rayleigh = film(lower_c, upper_c, gap_m)
    nusselt = 1.0
    if lower_c > upper_c and rayleigh > 1708:
        nusselt = float(Nu_Nusselt_Rayleigh_Hollands(air.prandtl, rayleigh / air.prandtl))
    radiation_w_m2k = radiative_w_m2k(1 / (2 / GLASS_EMISSIVITY - 1), lower_c, upper_c)
    return nusselt * air.conductivity_w_mk / gap_m + radiation_w_m2k
