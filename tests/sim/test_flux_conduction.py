import numpy as np
import pytest

from forno_sim.physics.conduction_solid import Solid
from forno_sim.physics.flux_conduction import (
    box_mean_rise_k,
    box_rise_k,
    fit_fluxes_w_m2,
    slab_rise_k,
)
from forno_sim.physics.semi_infinite import fixed_flux_c

STONE = Solid.from_capacity(2.0, 2600, 800)
DEPTHS_M = [0, 0.0005, 0.011, 0.03]
FLUXES = np.random.default_rng(1).uniform(-2000, 5000, (30, 2))


def rise_k(fluxes, step_s=20, depths_m=DEPTHS_M):
    return slab_rise_k(STONE, 0.03, step_s, fluxes, depths_m)


@pytest.mark.parametrize("step_s", [1e-4, 0.1, 5])
def test_each_face_starts_as_a_semi_infinite_solid(step_s):
    expected = [
        fixed_flux_c(STONE, 0, 3000, x, 2 * step_s)
        + fixed_flux_c(STONE, 0, -700, 0.03 - x, 2 * step_s)
        for x in DEPTHS_M
    ]
    assert rise_k([[3000, -700]] * 2, step_s)[-1] == pytest.approx(expected, abs=1e-9)


def test_splitting_the_steps_changes_nothing():
    assert rise_k(np.repeat(FLUXES, 50, axis=0), 0.4)[49::50] == pytest.approx(rise_k(FLUXES))


def test_rises_add_up_and_shift_in_time():
    other = FLUXES[::-1] ** 2 / 1000
    assert rise_k(FLUXES - 3 * other) == pytest.approx(rise_k(FLUXES) - 3 * rise_k(other))
    assert rise_k(np.vstack([np.zeros((4, 2)), FLUXES]))[4:] == pytest.approx(rise_k(FLUXES))


def test_a_box_evens_out_to_the_heat_it_was_given():
    sizes_m, fluxes = (0.05, 0.04, 0.03), np.zeros((40, 6))
    fluxes[0] = 100, 200, 300, 400, 500, 600
    heat_j = 200 * (300 * 0.04 * 0.03 + 700 * 0.05 * 0.03 + 1100 * 0.05 * 0.04)
    even_k = heat_j / (2600 * 800 * 0.05 * 0.04 * 0.03)
    assert box_mean_rise_k(STONE, sizes_m, 200, fluxes) == pytest.approx(even_k)
    assert box_rise_k(STONE, sizes_m, 200, fluxes, (0.05, 0, 0.01))[-1] == pytest.approx(even_k)


@pytest.mark.parametrize("spacing_s", [20, 1])
def test_clean_rises_give_back_any_fluxes(spacing_s):
    faces_k = rise_k(FLUXES, depths_m=[0, 0.03])
    assert fit_fluxes_w_m2(STONE, 0.03, 20, faces_k, spacing_s) == pytest.approx(FLUXES)


@pytest.mark.parametrize(
    ("cause", "call"),
    [
        ("one row of 2", lambda: rise_k([1, 2, 3])),
        ("finite", lambda: rise_k([[1, np.nan]])),
        ("step_s", lambda: rise_k(FLUXES, 0)),
        ("step_s", lambda: rise_k(FLUXES, 1e-12)),
        ("depths_m", lambda: rise_k(FLUXES, depths_m=[0.04])),
        ("one row of 6", lambda: box_mean_rise_k(STONE, (1, 1, 1), 1, FLUXES)),
        ("sizes_m", lambda: box_mean_rise_k(STONE, (1, 1), 1, np.ones((1, 6)))),
        ("point_m", lambda: box_rise_k(STONE, (1, 1, 1), 1, np.ones((1, 6)), (0, 0))),
        ("knot_spacing_s", lambda: fit_fluxes_w_m2(STONE, 0.03, 20, FLUXES, 0)),
    ],
)
def test_bad_arguments_are_named(cause, call):
    with pytest.raises(ValueError, match=cause):
        call()
