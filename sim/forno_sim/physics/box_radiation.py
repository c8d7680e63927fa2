"""Radiation to a box inside a box: by the full network, and pair by pair as published."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from forno_sim.physics.radiation import Surface, net_gains_w, pair_exchange_w
from forno_sim.physics.view_factors import Box, box_in_box, face_areas

_UPRIGHT_FACES = 4


class GreyBox(NamedTuple):
    """A box with z upward. Faces run left, right, front, back, bottom, top."""

    extent_m: Box
    emissivities: Sequence[float]
    faces_c: Sequence[float]

    def surfaces(self) -> list[Surface]:
        if not len(self.emissivities) == len(self.faces_c) == 6:
            raise ValueError("A box needs six emissivities and six temperatures, one a face.")
        return list(map(Surface, face_areas(self.extent_m), self.emissivities, self.faces_c))


def network_gains_w(body: GreyBox, cavity: GreyBox) -> NDArray[np.float64]:
    """Heat into the body's six faces, then the six walls, by the radiosity network."""
    area_m2, emissivities, t_c = zip(*body.surfaces(), *cavity.surfaces(), strict=True)
    return net_gains_w(area_m2, box_in_box(body.extent_m, cavity.extent_m), emissivities, t_c)


def pairwise_gains_w(body: GreyBox, cavity: GreyBox) -> NDArray[np.float64]:
    """Heat into the body's six faces as Malheiros (2013) finds it, with eq. 3.2 for each pair.

    The top and bottom exchange with all five walls in sight, which counts their own surface
    resistance five times in parallel and overstates the heat. Each upright face exchanges only with
    the wall that it faces, which understates it. Use `network_gains_w` for anything but comparison.
    """
    factors = box_in_box(body.extent_m, cavity.extent_m)[:6, 6:]
    factors[:_UPRIGHT_FACES] *= np.eye(6)[:_UPRIGHT_FACES]
    walls = cavity.surfaces()
    return np.array(
        [
            -sum(pair_exchange_w(face, wall, factors[i, j]) for j, wall in enumerate(walls))
            for i, face in enumerate(body.surfaces())
        ]
    )
