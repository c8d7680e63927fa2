"""Convection between a surface and air. Properties are taken at the film temperature."""

from math import sqrt

from ht.conv_external import Nu_cylinder_Churchill_Bernstein, Nu_horizontal_plate_laminar_Baehr
from ht.conv_free_immersed import Nu_horizontal_cylinder_Churchill_Chu, Nu_horizontal_plate_McAdams

from forno_sim.physics.air import GRAVITY_M_S2, ZERO_C_K, Air, dry_air

_TRANSITION_REYNOLDS = 5e5


def _film(surface_c: float, air_c: float, length_m: float) -> tuple[Air, float]:
    """The air at the film temperature, and Gr = g β |ΔT| L³/ν² with β = 1/T."""
    film_c = 0.5 * (surface_c + air_c)
    air = dry_air(film_c)
    buoyancy_m_s2 = GRAVITY_M_S2 * abs(surface_c - air_c) / (film_c + ZERO_C_K)
    return air, buoyancy_m_s2 * length_m**3 / air.kinematic_viscosity_m2_s**2


def vertical_plate_nusselt(rayleigh: float, prandtl: float) -> float:
    """Laminar natural convection on a vertical plate, for Ra ≤ 1e9.

    Nu = 0.68 + 0.670 Ra^¼ / [1 + (0.492/Pr)^(9/16)]^(4/9). Malheiros (2013), eq. 3.9. `ht` has
    only the all-range form, which is a different formula.
    """
    return float(0.68 + 0.670 * rayleigh**0.25 / (1 + (0.492 / prandtl) ** (9 / 16)) ** (4 / 9))


def natural_vertical_w_m2k(surface_c: float, air_c: float, height_m: float) -> float:
    """h = Nu k/L on a vertical plate, with `vertical_plate_nusselt`."""
    air, grashof = _film(surface_c, air_c, height_m)
    nusselt = vertical_plate_nusselt(grashof * air.prandtl, air.prandtl)
    return nusselt * air.conductivity_w_mk / height_m


def natural_horizontal_w_m2k(
    surface_c: float, air_c: float, length_m: float, *, faces_up: bool
) -> float:
    """h = Nu k/L on one face of a horizontal plate, L being its area over its perimeter.

    Hot facing up or cold facing down: Nu = 0.54 Ra^¼ (1e4 to 1e7), then 0.15 Ra^⅓ (to 1e11).
    Otherwise Nu = 0.27 Ra^¼ (1e5 to 1e10). Malheiros (2013), eqs. 3.11 to 3.13. The laminar forms
    are extrapolated down to Ra = 0.
    """
    air, grashof = _film(surface_c, air_c, length_m)
    rises_freely = (surface_c > air_c) == faces_up
    nusselt: float = Nu_horizontal_plate_McAdams(air.prandtl, grashof, rises_freely)
    return nusselt * air.conductivity_w_mk / length_m


def natural_rod_w_m2k(surface_c: float, air_c: float, diameter_m: float) -> float:
    """h = Nu k/D on a horizontal cylinder, for Ra ≤ 1e12.

    Nu = {0.60 + 0.387 Ra^(1/6) / [1 + (0.559/Pr)^(9/16)]^(8/27)}². Churchill and Chu (1975).
    """
    air, grashof = _film(surface_c, air_c, diameter_m)
    nusselt: float = Nu_horizontal_cylinder_Churchill_Chu(air.prandtl, grashof)
    return nusselt * air.conductivity_w_mk / diameter_m


def forced_plate_nusselt(reynolds: float, prandtl: float) -> float:
    """Mean over a flat plate in parallel flow, for 0.6 < Pr < 10 and Re ≤ 1e8.

    Nu = 0.664 Re^½ Pr^⅓ up to Re = 5e5 (Pohlhausen's solution), and (0.037 Re^0.8 − 871) Pr^⅓
    beyond, where the layer starts laminar and turns turbulent.
    """
    if reynolds <= _TRANSITION_REYNOLDS:
        return float(Nu_horizontal_plate_laminar_Baehr(reynolds, prandtl))
    return float((0.037 * reynolds**0.8 - 871) * prandtl ** (1 / 3))


def forced_plate_w_m2k(surface_c: float, air_c: float, length_m: float, speed_m_s: float) -> float:
    """h = Nu k/L on a plate of length L along the flow, with `forced_plate_nusselt`."""
    air = dry_air(0.5 * (surface_c + air_c))
    reynolds = speed_m_s * length_m / air.kinematic_viscosity_m2_s
    return forced_plate_nusselt(reynolds, air.prandtl) * air.conductivity_w_mk / length_m


def forced_rod_w_m2k(surface_c: float, air_c: float, diameter_m: float, speed_m_s: float) -> float:
    """h = Nu k/D on a cylinder in cross flow, for Re Pr > 0.2. Churchill and Bernstein (1977).

    Nu = 0.3 + 0.62 Re^½ Pr^⅓ [1 + (Re/282000)^(5/8)]^(4/5) / [1 + (0.4/Pr)^⅔]^¼.
    """
    air = dry_air(0.5 * (surface_c + air_c))
    reynolds = speed_m_s * diameter_m / air.kinematic_viscosity_m2_s
    nusselt: float = Nu_cylinder_Churchill_Bernstein(reynolds, air.prandtl)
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
