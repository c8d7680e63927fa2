"""Convection between a surface and air, h = Nu k/L, with properties at the film temperature.

The correlations and their ranges are in `natural_convection` and `forced_convection`.
"""

from math import sqrt

from forno_sim.physics.air import Air, dry_air
from forno_sim.physics.constants import GRAVITY_M_S2, ZERO_C_K
from forno_sim.physics.forced_convection import (
    cylinder_nusselt,
    forced_plate_nusselt,
    sphere_nusselt,
)
from forno_sim.physics.natural_convection import (
    horizontal_plate_nusselt,
    rod_nusselt,
    vertical_plate_nusselt,
)


def film(surface_c: float, air_c: float, length_m: float) -> tuple[Air, float]:
    """The air at the film temperature, and Ra = g β |ΔT| L³ Pr/ν² with β = 1/T."""
    film_c = 0.5 * (surface_c + air_c)
    air = dry_air(film_c)
    buoyancy_m_s2 = GRAVITY_M_S2 * abs(surface_c - air_c) / (film_c + ZERO_C_K)
    return air, buoyancy_m_s2 * length_m**3 / air.kinematic_viscosity_m2_s**2 * air.prandtl


def natural_vertical_w_m2k(surface_c: float, air_c: float, height_m: float) -> float:
    """A vertical plate, with `vertical_plate_nusselt`."""
    air, rayleigh = film(surface_c, air_c, height_m)
    return vertical_plate_nusselt(rayleigh, air.prandtl) * air.conductivity_w_mk / height_m


def natural_horizontal_w_m2k(
    surface_c: float, air_c: float, length_m: float, *, faces_up: bool
) -> float:
    """One face of a level plate, with `horizontal_plate_nusselt`; L is area over perimeter.

    The laminar forms are extrapolated down to Ra = 0.
    """
    air, rayleigh = film(surface_c, air_c, length_m)
    nusselt = horizontal_plate_nusselt(rayleigh, rises_freely=(surface_c > air_c) == faces_up)
    return nusselt * air.conductivity_w_mk / length_m


def natural_rod_w_m2k(surface_c: float, air_c: float, diameter_m: float) -> float:
    """A horizontal cylinder, with `rod_nusselt`."""
    air, rayleigh = film(surface_c, air_c, diameter_m)
    return rod_nusselt(rayleigh, air.prandtl) * air.conductivity_w_mk / diameter_m


def forced_plate_w_m2k(surface_c: float, air_c: float, length_m: float, speed_m_s: float) -> float:
    """A plate of length L along the flow, with `forced_plate_nusselt`."""
    air = dry_air(0.5 * (surface_c + air_c))
    reynolds = speed_m_s * length_m / air.kinematic_viscosity_m2_s
    return forced_plate_nusselt(reynolds, air.prandtl) * air.conductivity_w_mk / length_m


def forced_rod_w_m2k(surface_c: float, air_c: float, diameter_m: float, speed_m_s: float) -> float:
    """A cylinder in cross flow, with `cylinder_nusselt`."""
    air = dry_air(0.5 * (surface_c + air_c))
    reynolds = speed_m_s * diameter_m / air.kinematic_viscosity_m2_s
    return cylinder_nusselt(reynolds, air.prandtl) * air.conductivity_w_mk / diameter_m


def forced_sphere_w_m2k(
    surface_c: float, air_c: float, diameter_m: float, speed_m_s: float
) -> float:
    """A sphere, with `sphere_nusselt`, which takes the stream's properties and not the film's."""
    air = dry_air(air_c)
    reynolds = speed_m_s * diameter_m / air.kinematic_viscosity_m2_s
    viscosity_ratio = air.viscosity_pa_s / dry_air(surface_c).viscosity_pa_s
    nusselt = sphere_nusselt(reynolds, air.prandtl, viscosity_ratio)
    return nusselt * air.conductivity_w_mk / diameter_m


def mixed_w_m2k(natural_w_m2k: float, forced_w_m2k: float) -> float:
    """Natural and forced convection together: h³ = h_natural³ + h_forced³, the usual blend."""
    return float((natural_w_m2k**3 + forced_w_m2k**3) ** (1 / 3))


def doorway_flow_kg_s(inside_c: float, outside_c: float, width_m: float, height_m: float) -> float:
    """Air that buoyancy drives each way through a vertical opening between two mixed spaces.

    ṁ = ρ (C/3) W H √(g H |ΔT|/T), with ρ and T at the mean temperature: Bernoulli's equation
    integrated from the neutral plane at mid-height. C = 0.6, as for a sharp-edged orifice.
    """
    mean_c = 0.5 * (inside_c + outside_c)
    speed_m_s = sqrt(GRAVITY_M_S2 * height_m * abs(inside_c - outside_c) / (mean_c + ZERO_C_K))
    return dry_air(mean_c).density_kg_m3 * 0.6 / 3 * width_m * height_m * speed_m_s
