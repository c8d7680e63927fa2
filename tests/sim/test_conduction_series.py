from math import exp, inf, nan

import numpy as np
import pytest
from scipy.integrate import quad

from forno_sim.physics.conduction_series import curved_directions, modes, response
from forno_sim.physics.conduction_solid import Solid
from forno_sim.physics.semi_infinite import convection_c

every_shape = pytest.mark.parametrize("shape", ["slab", "cylinder", "sphere"])


@every_shape
@pytest.mark.parametrize("biot", [1e-200, 1e-9, 0.3, 1, 40, 1e200, inf])
def test_no_mode_is_missed_or_found_twice(shape, biot):
    roots, _, mean = modes(shape, biot, 2000)
    assert np.all(np.diff(roots) > 2)
    assert mean.sum() == pytest.approx(1, abs=4e-4)
    assert response(shape, biot, 2e-6, 0.4) == pytest.approx((1, 2e-6), abs=1e-10)


@every_shape
@pytest.mark.parametrize("biot", [1e-200, 1e-14, 1e-8])
def test_a_small_biot_number_is_a_lumped_body(shape, biot):
    rate = (curved_directions(shape) + 1) * biot
    assert response(shape, biot, 1 / rate, 0) == pytest.approx((exp(-1), (1 - exp(-1)) / rate))
    assert response(shape, biot, 0.5, 1) == pytest.approx((1, 0.5))


@pytest.mark.parametrize("biot", [0.2, 300, 1e6, inf])
@pytest.mark.parametrize("fourier", [1e-18, 1e-9, 2e-6, 1e-3])
def test_a_slab_starts_as_a_semi_infinite_solid(biot, fourier):
    for position in 1, 1 - fourier**0.5, 0:
        expected = convection_c(Solid(1, 1), 1, 0, biot, 1 - position, fourier)
        found = response("slab", biot, fourier, position).remaining
        assert found == pytest.approx(expected, abs=1e-10)


@every_shape
@pytest.mark.parametrize("biot", [0.5, 1, 1000, inf])
@pytest.mark.parametrize("position", [None, 0, 0.999, 1])
def test_the_skin_solution_meets_the_series(shape, biot, position):
    skin, series = (response(shape, biot, fo, position) for fo in (1e-6 * (1 - 1e-12), 1e-6))
    assert skin.remaining == pytest.approx(series.remaining, abs=1e-7)
    assert skin.generated == pytest.approx(series.generated, abs=1e-12)


@every_shape
@pytest.mark.parametrize("biot", [9e-5, 2e-4, 3])
def test_the_mean_and_the_energy_balance_follow_from_the_profile(shape, biot):
    m = curved_directions(shape)
    mean = response(shape, biot, 0.07, None)

    def check(part, supplied):
        profile = quad(lambda r: (m + 1) * r**m * response(shape, biot, 0.07, r)[part], 0, 1)[0]
        assert mean[part] == pytest.approx(profile)
        lost = (m + 1) * biot * quad(lambda fo: response(shape, biot, fo, 1)[part], 0, 0.07)[0]
        assert supplied - mean[part] == pytest.approx(lost, rel=1e-4)

    check(0, supplied=1)
    check(1, supplied=0.07)


@pytest.mark.parametrize(
    ("cause", "arguments"),
    [
        ("shape", ("cube", 1, 1, 0)),
        ("biot", ("slab", 0, 1, 0)),
        ("biot", ("slab", nan, 0, 0)),
        ("fourier", ("slab", 1, -1, 0)),
        ("position", ("slab", 1, 1, 1.1)),
    ],
)
def test_bad_arguments_are_named(cause, arguments):
    with pytest.raises(ValueError, match=cause):
        response(*arguments)
