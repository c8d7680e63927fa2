"""The size of a piece of food, and the chain of cells that runs through it from bottom to top."""

from math import atanh, ceil, pi, sqrt
from typing import Literal, NamedTuple

import numpy as np

from forno_sim.food.material import Array
from forno_sim.load import Faces

Shape = Literal["slab", "cylinder", "sphere"]

_FULLNESS: dict[Shape, float] = {"slab": pi / 4, "cylinder": pi / 4, "sphere": pi / 6}
"""Volume over that of the bounding box."""
_SPACING = 0.3
"""The gap between neighbouring pieces, in thicknesses."""


class Piece(NamedTuple):
    length_m: float
    width_m: float
    thickness_m: float
    volume_m3: float
    area_m2: Faces
    exponent: float
    """Heat flows through an area that goes as rⁿ: 0 in a slab, 1 in a cylinder, 2 in a sphere."""


class Grid(NamedTuple):
    """Cells from the bottom surface, through one at the centre, to the top surface."""

    node_m: Array
    """Height of each node above the centre. The first and last lie on the surface."""
    edge_m: Array
    """The cells' boundaries, both surfaces included."""
    edge_m2: Array
    volume_m3: Array


def thickness_m(shape: Shape, volume_m3: float, aspect: float) -> float:
    """The thickness of a piece that is `aspect` times as long as it is thick."""
    stretch = aspect if shape == "cylinder" else aspect**2
    return float((volume_m3 / (_FULLNESS[shape] * stretch)) ** (1 / 3))


def measure(shape: Shape, volume_m3: float, thick_m: float) -> Piece:
    """A disc, a cylinder on its side, or a sphere that is flattened as far as need be."""
    plan_m2 = volume_m3 / (_FULLNESS[shape] * thick_m)
    width_m = thick_m if shape == "cylinder" else sqrt(plan_m2)
    length_m = plan_m2 / width_m
    top_m2 = pi / 4 * plan_m2
    if shape == "slab":
        exponent, side_m2 = 0.0, pi * width_m * thick_m
    elif shape == "cylinder":
        exponent, side_m2 = 1.0, 2 * top_m2 + pi / 2 * thick_m**2
    else:
        eccentricity = sqrt(max(1 - (thick_m / width_m) ** 2, 1e-12))
        side_m2 = pi / 2 * thick_m**2 * atanh(eccentricity) / eccentricity
        # The exponent that gives the spheroid's own ratio of area to volume.
        exponent = (2 * top_m2 + side_m2) * thick_m / (2 * volume_m3) - 1
    return Piece(length_m, width_m, thick_m, volume_m3, Faces(top_m2, top_m2, side_m2), exponent)


def footprint_m(piece: Piece, count: int) -> tuple[float, float]:
    """Length and width of `count` pieces in the rows that keep the longer of the two shortest."""
    gap_m = _SPACING * piece.thickness_m
    layouts = (
        (
            columns * (piece.length_m + gap_m) - gap_m,
            ceil(count / columns) * (piece.width_m + gap_m) - gap_m,
        )
        for columns in range(1, count + 1)
    )
    return min((max(layout), min(layout)) for layout in layouts)


def divide(piece: Piece, lower_share: float, cells: int) -> Grid:
    """Cut a piece into two parts of `cells` cells each, which meet in one more at the centre.

    A slab's parts are its halves. A round piece's are sectors, and `lower_share` of its volume
    lies in the lower one. Cells narrow towards the surface, where the crust forms.
    """
    if piece.exponent == 0:
        lower_share = 0.5
    radius_m, power = piece.thickness_m / 2, piece.exponent + 1
    node = np.sin(np.linspace(-pi / 2, pi / 2, 2 * cells + 1))
    edge = np.concatenate([[-1.0], (node[:-1] + node[1:]) / 2, [1.0]])
    part_m3 = piece.volume_m3 * np.where(edge < 0, lower_share, 1 - lower_share)
    return Grid(
        node_m=node * radius_m,
        edge_m=edge * radius_m,
        edge_m2=part_m3 * power / radius_m * np.abs(edge) ** piece.exponent,
        volume_m3=np.diff(part_m3 * np.sign(edge) * np.abs(edge) ** power),
    )


def round_conductance_m(grid: Grid, exponent: float) -> Array:
    """Conductance over conductivity between each cell of the lower sector and its upper twin.

    It makes their difference decay at α n / r², as does the first angular harmonic of temperature
    in a cylinder (n = 1) or a sphere (n = 2).
    """
    centre = len(grid.node_m) // 2
    lower_m3, upper_m3 = grid.volume_m3[:centre], grid.volume_m3[:centre:-1]
    return exponent * lower_m3 * upper_m3 / (lower_m3 + upper_m3) / grid.node_m[:centre] ** 2
