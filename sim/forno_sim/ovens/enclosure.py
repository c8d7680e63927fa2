"""The radiation network of a box-shaped cavity, with its door, grill and load."""

from collections.abc import Sequence
from math import exp
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from forno_sim.load import Outline
from forno_sim.physics import view_factors
from forno_sim.physics.radiation import exchange_areas_m2, irradiation_map
from forno_sim.physics.view_factors import Box

LEFT, RIGHT, DOOR, BACK, FLOOR, ROOF, GRILL = range(7)
"""The surfaces. Their order is that of `view_factors.Box`, with y from the door and z upwards."""
WALLS = range(6)

_SURFACES = GRILL + 1
_CLEARANCE_M = 0.005
# Keeps the view factors of a face that has no area, or of a missing grill, well defined.
_LEAST_M2 = 1e-9
# Which faces of a box make up a load's top, bottom and side.
_PARTS = np.array([[0, 0, 0, 0, 0, 1], [0, 0, 0, 0, 1, 0], [1, 1, 1, 1, 0, 0]], dtype=float)


class Exchange(NamedTuple):
    """Radiation in one state of the cavity. Columns are the nodes of the oven's network."""

    between_m2: NDArray[np.float64]
    """Total exchange areas between nodes, as if the load gave back all that it absorbs."""
    from_nodes: NDArray[np.float64]
    """Irradiation of the load's top, bottom and side for a unit σ T⁴ of each node."""
    from_load: NDArray[np.float64]
    """The same for a unit σ T⁴ of the load's own faces, which reflection brings back."""
    shares: NDArray[np.float64]
    """How the net radiation that a face takes in is charged to the nodes. Rows sum to 1."""


def place(outline: Outline, cavity: Box, height_fraction: float) -> Box:
    """Centre a load on its shelf, lengthwise from the door unless it only fits across.

    `height_fraction` is the share of the spare height that lies below it.
    """
    width_m, depth_m, height_m = (high - low - 2 * _CLEARANCE_M for low, high in cavity)
    across_m, along_m = outline.width_m, outline.length_m
    if across_m > width_m or along_m > depth_m:
        across_m, along_m = along_m, across_m
    if across_m > width_m or along_m > depth_m or outline.height_m > height_m:
        raise ValueError(
            f"The food measures {outline.length_m:.3f} × {outline.width_m:.3f} × "
            f"{outline.height_m:.3f} m and does not fit this oven, which has room for "
            f"{depth_m:.3f} × {width_m:.3f} × {height_m:.3f} m; use less food or a larger oven."
        )
    x_m = cavity[0][0] + _CLEARANCE_M + (width_m - across_m) / 2
    y_m = cavity[1][0] + _CLEARANCE_M + (depth_m - along_m) / 2
    z_m = cavity[2][0] + _CLEARANCE_M + (height_m - outline.height_m) * height_fraction
    return (x_m, x_m + across_m), (y_m, y_m + along_m), (z_m, z_m + outline.height_m)


class Enclosure:
    """The geometry of six walls, a grill just under the roof (0 m² for none) and perhaps a load."""

    def __init__(
        self, cavity: Box, grill_m2: float, load: tuple[Outline, Box] | None = None
    ) -> None:
        direct_m2 = np.zeros((_SURFACES + 3, _SURFACES + 3))
        wall_m2 = view_factors.face_areas(cavity)
        if load is None:
            direct_m2 = direct_m2[:_SURFACES, :_SURFACES]
            direct_m2[:GRILL, :GRILL] = wall_m2[:, None] * view_factors.empty_box(cavity)
            self._load_emissivity: tuple[float, ...] = ()
        else:
            outline, body = load
            load_m2 = _load_to_walls_m2(outline, body, cavity)
            direct_m2[_SURFACES:, :GRILL] = load_m2
            direct_m2[:GRILL, _SURFACES:] = load_m2.T
            direct_m2[:GRILL, :GRILL] = view_factors.walls_around_body(
                body, cavity, load_m2.sum(axis=0)
            )
            self._load_emissivity = outline.emissivity
        direct_m2 = _hang_grill(direct_m2, max(grill_m2, _LEAST_M2))
        self._area_m2 = direct_m2.sum(axis=1)
        self._view_factors = direct_m2 / self._area_m2[:, None]

    def exchange(self, emissivity: Sequence[float], nodes: Sequence[int], size: int) -> Exchange:
        """Solve the radiosity network, given each surface's emissivity and its node among `size`.

        An open door is a surface of emissivity 1 that belongs to the room's node.
        """
        emissivities = np.array([*emissivity, *self._load_emissivity])
        irradiation = irradiation_map(self._view_factors, emissivities)
        total_m2 = exchange_areas_m2(self._area_m2, emissivities, irradiation)
        to_nodes = np.eye(size)[list(nodes)]
        oven, load = slice(_SURFACES), slice(_SURFACES, None)

        from_nodes = irradiation[load, oven] @ to_nodes
        shares = from_nodes / from_nodes.sum(axis=1, keepdims=True)
        # The load is stepped apart from the oven. Eliminating its faces by the star-mesh transform
        # leaves only its net uptake to be charged, so the two sets of books agree exactly.
        through_load_m2 = (total_m2[load, oven] @ to_nodes).T @ shares
        between_m2 = to_nodes.T @ total_m2[oven, oven] @ to_nodes + through_load_m2
        between_m2 = (between_m2 + between_m2.T) / 2
        np.fill_diagonal(between_m2, 0.0)
        return Exchange(between_m2, from_nodes, irradiation[load, load], shares)


def _load_to_walls_m2(outline: Outline, body: Box, cavity: Box) -> NDArray[np.float64]:
    """A F from top, bottom and side to each wall: the bounding box's view, the load's own area."""
    box_m2 = view_factors.face_areas(body)
    direct_m2 = _PARTS @ (box_m2[:, None] * view_factors.body_to_walls(body, cavity))
    parts_m2 = _PARTS @ box_m2
    # The walls cannot see more of a load than its bounding box, however folded its surface.
    seen_m2 = np.clip(outline.area_m2, _LEAST_M2, parts_m2)
    scaled_m2: NDArray[np.float64] = direct_m2 * (seen_m2 / parts_m2)[:, None]
    return scaled_m2


def _hang_grill(direct_m2: NDArray[np.float64], grill_m2: float) -> NDArray[np.float64]:
    """Spread a rod evenly under the roof: half of it faces the roof, and half takes its view."""
    roof_m2 = direct_m2[ROOF].sum()
    # The exponential lets the turns of a crowded rod shade each other.
    cover = 1 - exp(-grill_m2 / (2 * roof_m2))
    split = np.eye(len(direct_m2))
    split[ROOF, ROOF], split[GRILL, ROOF] = 1 - cover, cover
    hung_m2: NDArray[np.float64] = split @ direct_m2 @ split.T
    hung_m2[ROOF, GRILL] = hung_m2[GRILL, ROOF] = hung_m2[ROOF, GRILL] + cover * roof_m2
    return hung_m2
