from dataclasses import replace

import numpy as np
import pytest

from forno_sim.physics.lumped_loaf import Chamber, convected_w_m, radiated_w_m, warm_up
from forno_sim.validation.lumped_loaf import BARE

OVEN = Chamber(1.0, 0.75, 0.22, 200, 200, 200, 200)


def test_a_loaf_at_the_ovens_temperature_gains_nothing():
    assert convected_w_m(BARE, 200, 200) == 0
    assert radiated_w_m(BARE, 200, OVEN) == pytest.approx(0, abs=1e-9)


def test_the_heat_taken_in_is_the_heat_stored():
    way = warm_up(BARE, OVEN, 20)
    taken_j_m = np.trapezoid(way.convected_w_m + way.radiated_w_m, way.time_s)
    assert taken_j_m == pytest.approx(280 * 2800 * 0.08 * 0.12 * 80)


def test_a_shiny_tin_slows_the_loaf():
    tinned = replace(BARE, under_emissivity=0.2)
    assert warm_up(tinned, OVEN, 20).time_s[-1] > 1.3 * warm_up(BARE, OVEN, 20).time_s[-1]


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda: warm_up(BARE, OVEN, 100), "start under"),
        (lambda: warm_up(BARE, Chamber(1, 1, 0.2, 90, 90, 90, 90), 20), "too cool"),
        (lambda: warm_up(replace(BARE, width_m=2), OVEN, 20), "does not fit"),
        (lambda: replace(BARE, density_kg_m3=0), "density"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
