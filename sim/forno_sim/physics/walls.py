"""Steady heat flow through walls, as resistances in K/W: Q = ΔT/R. Tosi, table 9.9.

Conductivities are constant and no heat is generated in the wall.
"""

from collections.abc import Sequence
from math import expm1, pi
from typing import NamedTuple

from fluids.numerics import brenth
from ht.conduction import R_cylinder, k_to_R

from forno_sim.physics.arguments import require_positive, require_positive_or_infinite
from forno_sim.physics.radiation import radiative_w_m2k


class Layer(NamedTuple):
    """One material in a wall."""

    thickness_m: float
    conductivity_w_mk: float


def plane_k_w(layer: Layer, area_m2: float) -> float:
    """R = e/(k A)."""
    require_positive(**layer._asdict(), area_m2=area_m2)
    return float(k_to_R(layer.conductivity_w_mk, layer.thickness_m, area_m2))


def cylinder_k_w(layer: Layer, inner_radius_m: float, length_m: float) -> float:
    """R = ln(r₂/r₁)/(2π L k)."""
    require_positive(**layer._asdict(), inner_radius_m=inner_radius_m, length_m=length_m)
    outer_radius_m = inner_radius_m + layer.thickness_m
    return float(
        R_cylinder(2 * inner_radius_m, 2 * outer_radius_m, layer.conductivity_w_mk, length_m)
    )


def sphere_k_w(layer: Layer, inner_radius_m: float) -> float:
    """R = (1/r₁ − 1/r₂)/(4π k)."""
    require_positive(**layer._asdict(), inner_radius_m=inner_radius_m)
    outer_radius_m = inner_radius_m + layer.thickness_m
    return (1 / inner_radius_m - 1 / outer_radius_m) / (4 * pi * layer.conductivity_w_mk)


def film_k_w(h_w_m2k: float, area_m2: float) -> float:
    """R = 1/(h A). An infinite h leaves the film out."""
    require_positive_or_infinite(h_w_m2k=h_w_m2k)
    require_positive(area_m2=area_m2)
    return 1 / (h_w_m2k * area_m2)


def series_k_w(first_k_w: float, *others_k_w: float) -> float:
    """R = Σ Rᵢ."""
    return first_k_w + sum(others_k_w)


def parallel_k_w(first_k_w: float, *others_k_w: float) -> float:
    """R = 1/Σ (1/Rᵢ). The source forgets the outer reciprocal."""
    paths_k_w = first_k_w, *others_k_w
    return 0.0 if 0 in paths_k_w else 1 / sum(1 / path_k_w for path_k_w in paths_k_w)


def plane_u_w_m2k(layers: Sequence[Layer], inside_w_m2k: float, outside_w_m2k: float) -> float:
    """The overall coefficient of a flat wall: 1/U = 1/hᵢ + Σ e/k + 1/hₒ."""
    films = film_k_w(inside_w_m2k, 1), film_k_w(outside_w_m2k, 1)
    return 1 / series_k_w(*films, *(plane_k_w(layer, 1) for layer in layers))


def pipe_u_w_m2k(
    bore_radius_m: float, layers: Sequence[Layer], inside_w_m2k: float, outside_w_m2k: float
) -> float:
    """The overall coefficient on the bore's area, with `layers` listed from the inside out.

    1/U = 1/hᵢ + Σ r₁ ln(r_outer/r_inner)/k + (r₁/r_last)/hₒ.
    """
    require_positive(bore_radius_m=bore_radius_m)
    # The length of pipe whose bore has an area of 1 m².
    length_m, radius_m = 1 / (2 * pi * bore_radius_m), bore_radius_m
    resistance_k_w = film_k_w(inside_w_m2k, 1)
    for layer in layers:
        resistance_k_w += cylinder_k_w(layer, radius_m, length_m)
        radius_m += layer.thickness_m
    return 1 / (resistance_k_w + film_k_w(outside_w_m2k, radius_m / bore_radius_m))


def surface_loss_w_m2(surface_c: float, room_c: float, h_w_m2k: float, emissivity: float) -> float:
    """Convection and radiation to a large room: q = (h + h_r)(T − T_room)."""
    return (h_w_m2k + radiative_w_m2k(emissivity, surface_c, room_c)) * (surface_c - room_c)


def outer_surface_c(
    inside_c: float, room_c: float, wall_m2k_w: float, h_w_m2k: float, emissivity: float
) -> float:
    """Where conduction through the wall equals `surface_loss_w_m2`.

    `wall_m2k_w` is the resistance from the inside to the outer surface, times that surface's area.
    """
    require_positive(wall_m2k_w=wall_m2k_w)

    def surplus_w_m2(surface_c: float) -> float:
        lost_w_m2 = surface_loss_w_m2(surface_c, room_c, h_w_m2k, emissivity)
        return (inside_c - surface_c) / wall_m2k_w - lost_w_m2

    return room_c if inside_c == room_c else float(brenth(surplus_w_m2, room_c, inside_c))


def lagging_thickness_m(
    resistance_k_w: float, conductivity_w_mk: float, radius_m: float, length_m: float
) -> float:
    """The layer round a cylinder that has a given resistance: e = r (exp(2π L k R) − 1)."""
    require_positive(
        resistance_k_w=resistance_k_w,
        conductivity_w_mk=conductivity_w_mk,
        radius_m=radius_m,
        length_m=length_m,
    )
    return radius_m * expm1(2 * pi * length_m * conductivity_w_mk * resistance_k_w)
