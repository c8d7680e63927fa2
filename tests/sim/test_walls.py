from math import inf, pi

import pytest

from forno_sim.physics import walls
from forno_sim.physics.panel_temperature import mean_and_margin
from forno_sim.physics.walls import Layer

WOOL, STEEL = Layer(0.025, 0.04), Layer(0.002, 60)


def test_large_shells_are_plane_walls():
    flat = walls.plane_k_w(WOOL, 1)
    assert walls.cylinder_k_w(WOOL, 100, 1) * 2 * pi * 100 == pytest.approx(flat, rel=1e-3)
    assert walls.sphere_k_w(WOOL, 100) * 4 * pi * 100**2 == pytest.approx(flat, rel=1e-3)
    panel = walls.plane_u_w_m2k([STEEL, WOOL], 20, 10)
    assert walls.pipe_u_w_m2k(100, [STEEL, WOOL], 20, 10) == pytest.approx(panel, rel=1e-3)


def test_halves_side_by_side_make_the_whole_wall():
    half = walls.plane_k_w(WOOL, 1)
    assert walls.parallel_k_w(half, half) == pytest.approx(walls.plane_k_w(WOOL, 2))
    assert walls.parallel_k_w(half, walls.film_k_w(inf, 1)) == 0


def test_lagging_has_the_resistance_asked_for():
    thickness_m = walls.lagging_thickness_m(3, 0.04, 0.05, 2)
    assert walls.cylinder_k_w(Layer(thickness_m, 0.04), 0.05, 2) == pytest.approx(3)


@pytest.mark.parametrize("inside_c", [-40, 20, 250])
def test_the_outer_surface_loses_what_reaches_it(inside_c):
    surface_c = walls.outer_surface_c(inside_c, 20, 0.6, 5, 0.9)
    lost_w_m2 = walls.surface_loss_w_m2(surface_c, 20, 5, 0.9)
    assert lost_w_m2 == pytest.approx((inside_c - surface_c) / 0.6)


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="conductivity_w_mk"):
        walls.plane_u_w_m2k([Layer(0.01, 0)], 10, 10)
    with pytest.raises(ValueError, match="two readings"):
        mean_and_margin([150])
