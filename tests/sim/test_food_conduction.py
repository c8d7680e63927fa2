"""With constant properties and a sealed surface, the finite volumes tend to the exact series."""

import dataclasses
import math

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import j0, j1, jn_zeros

from forno_sim.food.body import CELLS, Body
from forno_sim.food.kinds import KINDS, VESSELS, Finish
from forno_sim.food.material import tabulate
from forno_sim.food.shape import measure, thickness_m
from forno_sim.load import Faces, Surroundings
from forno_sim.physics.constants import WATER_J_KGK

K_W_MK = 0.5
FOURIER = 0.2
SEALED = dataclasses.replace(KINDS["red-meat"].material, skin_mm=math.inf, juice=None)
THERMAL = tabulate(SEALED)._replace(table_c=np.zeros(1), moist_w_mk=np.full(1, K_W_MK))
WATER = SEALED.composition.water
CAPACITY_J_M3K = SEALED.density_kg_m3 * (WATER * WATER_J_KGK + (1 - WATER) * THERMAL.solids_j_kgk)


def series(shape, biot, r):
    """The share of the temperature step still to come, at relative radii `r`."""
    total = 0
    for n in range(8):
        if shape == "slab":
            z = brentq(lambda z: z * np.sin(z) - biot * np.cos(z), n * np.pi, (n + 0.5) * np.pi)
            term = 4 * np.sin(z) / (2 * z + np.sin(2 * z)) * np.cos(z * r)
        elif shape == "cylinder":
            z = brentq(lambda z: z * j1(z) - biot * j0(z), *[0, *jn_zeros(0, 8)][n : n + 2])
            term = 2 * j1(z) / (z * (j0(z) ** 2 + j1(z) ** 2)) * j0(z * r)
        else:
            ends = n * np.pi + 1e-3, (n + 1) * np.pi
            z = brentq(lambda z: (1 - biot) * np.sin(z) - z * np.cos(z), *ends)
            term = (
                4 * (np.sin(z) - z * np.cos(z)) / (2 * z - np.sin(2 * z)) * np.sinc(z * r / np.pi)
            )
        total += term * np.exp(-z * z * FOURIER)
    return total


def worst_error(shape, biot, cells, steps):
    piece = measure(shape, 1e-3, thickness_m(shape, 1e-3, aspect=1 if shape == "sphere" else 5))
    radius_m = piece.thickness_m / 2
    # The series is for an endless slab or cylinder, so the rim or the ends must add no heat.
    endless_m2 = {"slab": 1, "cylinder": 2, "sphere": 3}[shape] * piece.volume_m3 / radius_m
    h = biot * K_W_MK / radius_m * endless_m2 / sum(piece.area_m2)
    mirror = Finish(0.0, 0.0)
    body = Body(piece, SEALED, THERMAL, VESSELS["rack"], (mirror, mirror), 10.0, cells)
    around = Surroundings(90.0, Faces(h, h, h), Faces(0, 0, 0), 0.0)
    for _ in range(steps):
        body.advance(FOURIER * radius_m**2 * CAPACITY_J_M3K / K_W_MK / steps, around)
    exact = series(shape, biot, body.grid.node_m / radius_m)
    return np.abs((90 - body.cells.t_c) / 80 - exact).max()


@pytest.mark.parametrize("biot", [0.5, 10])
@pytest.mark.parametrize("shape", ["slab", "cylinder", "sphere"])
def test_halving_the_cells_and_quartering_the_step_quarters_the_error(shape, biot):
    coarse, medium, stock = (
        worst_error(shape, biot, cells, steps)
        for cells, steps in [(CELLS // 4, 100), (CELLS // 2, 400), (CELLS, 1600)]
    )
    assert stock < 0.001
    assert coarse / medium > 3.5
    assert medium / stock > 3.5
