"""Mean Nusselt numbers for buoyant flow, in any fluid, with Ra = g β |ΔT| L³/(ν α).

L is the height of an upright surface, the diameter of a rod or sphere, and the area over the
perimeter of a level plate. A level plate's plume `rises_freely` from a hot face that looks up or
a cold one that looks down. The `power_law` family is Tosi's table 9.8, Nu = a Ra^b. Its branches
jump by up to 38 % where they meet, so it does not suit time stepping.
"""

from math import inf

from ht.conv_free_immersed import (
    Nu_horizontal_cylinder_Churchill_Chu,
    Nu_horizontal_plate_McAdams,
    Nu_vertical_cylinder_McAdams_Weiss_Saunders,
    Nu_vertical_plate_Churchill,
)

from forno_sim.physics.ranges import Validity

VERTICAL_PLATE = Validity("Laminar vertical plate", rayleigh=(0, 1e9))
FREE_PLATE = Validity("Horizontal plate with a free plume", rayleigh=(1e4, 1e11))
BLOCKED_PLATE = Validity("Horizontal plate with a blocked plume", rayleigh=(1e5, 1e10))
ROD = Validity("Horizontal cylinder", rayleigh=(0, 1e12))
POWER_LAW_ROUND = Validity("Power law for a sphere or horizontal cylinder", rayleigh=(1e3, inf))
POWER_LAW_FREE_PLATE = Validity("Power law for a plate with a free plume", rayleigh=(1e5, 3e10))
POWER_LAW_BLOCKED_PLATE = Validity(
    "Power law for a plate with a blocked plume", rayleigh=(3e5, 3e10)
)


def vertical_plate_nusselt(rayleigh: float, prandtl: float) -> float:
    """Laminar natural convection on a vertical plate, for Ra ≤ 1e9.

    Nu = 0.68 + 0.670 Ra^¼ / [1 + (0.492/Pr)^(9/16)]^(4/9). Malheiros (2013), eq. 3.9. `ht` has
    only the all-range form, which is a different formula.
    """
    VERTICAL_PLATE.check(rayleigh)
    return float(0.68 + 0.670 * rayleigh**0.25 / (1 + (0.492 / prandtl) ** (9 / 16)) ** (4 / 9))


def tall_plate_nusselt(rayleigh: float, prandtl: float) -> float:
    """A vertical plate at any Ra. da Silva (2001), eq. 46.

    Nu = {0.825 + 0.387 Ra^(1/6) / [1 + (0.492/Pr)^(9/16)]^(8/27)}².
    """
    return float(Nu_vertical_plate_Churchill(prandtl, rayleigh / prandtl))


def horizontal_plate_nusselt(rayleigh: float, *, rises_freely: bool) -> float:
    """One face of a level plate. Malheiros (2013), eqs. 3.11 to 3.13.

    With a free plume, Nu = 0.54 Ra^¼ (1e4 to 1e7), then 0.15 Ra^⅓ (to 1e11). Otherwise
    Nu = 0.27 Ra^¼ (1e5 to 1e10), beyond which `ht` goes over to 0.15 Ra^⅓.
    """
    (FREE_PLATE if rises_freely else BLOCKED_PLATE).check(rayleigh)
    return float(Nu_horizontal_plate_McAdams(1.0, rayleigh, rises_freely))


def rod_nusselt(rayleigh: float, prandtl: float) -> float:
    """A horizontal cylinder, for Ra ≤ 1e12. Churchill and Chu (1975).

    Nu = {0.60 + 0.387 Ra^(1/6) / [1 + (0.559/Pr)^(9/16)]^(8/27)}².
    """
    ROD.check(rayleigh)
    return float(Nu_horizontal_cylinder_Churchill_Chu(prandtl, rayleigh / prandtl))


def power_law_vertical_nusselt(rayleigh: float) -> float:
    """An upright plate or cylinder: 1.36 Ra^(1/5) below 1e4, 0.59 Ra^¼ to 1e9, then 0.13 Ra^⅓.

    `ht` has the upper two branches.
    """
    if rayleigh < 1e4:
        return float(1.36 * rayleigh**0.2)
    return float(Nu_vertical_cylinder_McAdams_Weiss_Saunders(1.0, rayleigh))


def power_law_round_nusselt(rayleigh: float) -> float:
    """A sphere or level cylinder under 0.2 m across: 0.53 Ra^¼ (1e3 to 1e9), then 0.13 Ra^⅓."""
    POWER_LAW_ROUND.check(rayleigh)
    return float(0.53 * rayleigh**0.25 if rayleigh <= 1e9 else 0.13 * rayleigh ** (1 / 3))


def power_law_horizontal_nusselt(rayleigh: float, *, rises_freely: bool) -> float:
    """A level plate: 0.54 Ra^¼ (1e5 to 2e7), then 0.14 Ra^⅓ (to 3e10), with a free plume.

    Otherwise 0.27 Ra^¼ (3e5 to 3e10). `ht` changes branch at 1e7 and 1e10, and to 0.15 Ra^⅓.
    """
    (POWER_LAW_FREE_PLATE if rises_freely else POWER_LAW_BLOCKED_PLATE).check(rayleigh)
    if rises_freely and rayleigh > 2e7:
        return float(0.14 * rayleigh ** (1 / 3))
    return float((0.54 if rises_freely else 0.27) * rayleigh**0.25)
