from math import exp, inf, nan

import numpy as np
import pytest
from scipy.integrate import quad

from forno_sim.physics.conduction_body import (
    Body,
    Heating,
    decay_rate_per_s,
    h_from_decay_w_m2k,
    lag_factor,
    mean_temperature_c,
    pomerantsev,
    temperature_c,
    time_to_centre_s,
)
from forno_sim.physics.conduction_layer import (
    hot_plate_c,
    hot_plate_time_s,
    steady_layer_c,
    steady_layer_mean_c,
)
from forno_sim.physics.conduction_solid import OutOfReachError, Solid
from forno_sim.physics.semi_infinite import fixed_surface_c

MEAT = Solid(0.5, 1.4e-7)
SLAB, ROD, BALL = (Body(shape, 0.02, MEAT) for shape in ("slab", "cylinder", "sphere"))
CAN = Body("cylinder", 0.02, MEAT, length_m=0.05)
every_body = pytest.mark.parametrize("body", [SLAB, ROD, BALL, CAN])


@pytest.mark.parametrize("time_s", [0, 5, 900, inf])
@pytest.mark.parametrize("h", [15, inf])
def test_a_long_cylinder_is_a_rod_and_a_wide_one_a_slab(time_s, h):
    heating = Heating(5, 120, h, 3e4)
    long, wide = Body("cylinder", 0.02, MEAT, 1e6), Body("cylinder", 1e6, MEAT, 0.04)
    for body, twin, place in (long, ROD, {"position": 0.9}), (wide, SLAB, {"axial": 0.9}):
        local_c = temperature_c(twin, heating, time_s, 0.9)
        assert temperature_c(body, heating, time_s, **place) == pytest.approx(local_c)
        mean_c = mean_temperature_c(twin, heating, time_s)
        assert mean_temperature_c(body, heating, time_s) == pytest.approx(mean_c)


@every_body
def test_generation_works_with_the_medium_at_the_start_temperature(body):
    adiabatic_k = 5e4 * 20 / MEAT.capacity_j_m3k
    assert temperature_c(body, Heating(20, 20, 30, 5e4), 20) - 20 == pytest.approx(adiabatic_k)


@every_body
@pytest.mark.parametrize("h", [0.01, 30, 5000])
def test_the_late_curve_is_the_first_mode_and_gives_back_h(body, h):
    rate = decay_rate_per_s(body, h)
    late = temperature_c(body, Heating(1, 0, h), 15 / rate)
    assert late == pytest.approx(lag_factor(body, h) * exp(-15), rel=1e-6, abs=0)
    assert h_from_decay_w_m2k(body, rate) == pytest.approx(h)


@every_body
@pytest.mark.parametrize(
    "heating", [Heating(5, 180, 25), Heating(90, 2, inf), Heating(20, 20, 9, 1e4)]
)
def test_time_to_a_target_inverts_the_solution(body, heating):
    for time_s in 200, 4000:
        target_c = temperature_c(body, heating, time_s)
        assert time_to_centre_s(body, heating, target_c) == pytest.approx(time_s)
    assert time_to_centre_s(body, heating, heating.start_c) == 0


@pytest.mark.parametrize("body", [BALL, CAN])
def test_a_target_met_only_on_the_way_is_found(body):
    heating = Heating(40, 0, 50, 5e4)
    times_s = np.linspace(50, 600, 23)
    curve_c = [temperature_c(body, heating, t) for t in times_s]
    assert temperature_c(body, heating, inf) < 40 < max(curve_c)
    time_s = time_to_centre_s(body, heating, max(curve_c) - 0.01)
    assert time_s < times_s[np.argmax(curve_c)]
    assert temperature_c(body, heating, time_s) == pytest.approx(max(curve_c) - 0.01)
    with pytest.raises(OutOfReachError):
        time_to_centre_s(body, heating, max(curve_c) + 0.1)


@every_body
@pytest.mark.parametrize("target_c", [4, 70, 75])
def test_a_target_out_of_reach_says_where_the_centre_settles(body, target_c):
    with pytest.raises(OutOfReachError, match=r"settles at 70\.00 °C"):
        time_to_centre_s(body, Heating(5, 70, 20), target_c)


def test_a_hot_plate_is_a_deep_solid_with_its_image_in_the_top():
    rises_k = [fixed_surface_c(MEAT, 0, 150, depth_m, 200) for depth_m in (0.015, 0.025)]
    found_c = hot_plate_c(MEAT, 0.02, 0, 150, 0.015, 200)
    assert found_c == pytest.approx(sum(rises_k), abs=1e-6)
    assert hot_plate_time_s(MEAT, 0.02, 0, 150, 0.015, found_c) == pytest.approx(200)
    assert hot_plate_time_s(MEAT, 0.02, 0, 150, 0, 100) == pytest.approx(0, abs=1e-9)


def test_the_steady_layer_has_its_faces_its_mean_and_the_end_of_the_series():
    def layer_c(height_m, top_c=80):
        return steady_layer_c(MEAT, 0.04, 150, top_c, 2e4, height_m)

    assert (layer_c(0), layer_c(0.04)) == pytest.approx((150, 80))
    mean_c = quad(layer_c, 0, 0.04)[0] / 0.04
    assert steady_layer_mean_c(MEAT, 0.04, 150, 80, 2e4) == pytest.approx(mean_c)
    settled_c = temperature_c(SLAB, Heating(5, 150, inf, 2e4), 1e6, 0.5)
    assert layer_c(0.01, top_c=150) == pytest.approx(settled_c)


@pytest.mark.parametrize(
    ("cause", "call"),
    [
        ("radius_m", lambda: Body("slab", 0, MEAT)),
        ("Only a cylinder", lambda: Body("sphere", 0.02, MEAT, 0.1)),
        ("h_w_m2k", lambda: Heating(5, 100, 0)),
        ("medium_c", lambda: Heating(5, nan, 10)),
        ("time_s", lambda: temperature_c(CAN, Heating(5, 100, 10), -1)),
        ("axial", lambda: temperature_c(CAN, Heating(5, 100, 10), 1, axial=2)),
        ("axial", lambda: temperature_c(SLAB, Heating(5, 100, 10), 1, axial=0.5)),
        ("differs from start_c", lambda: pomerantsev(SLAB, Heating(5, 5, 10, 1e3))),
        ("conduction limits", lambda: h_from_decay_w_m2k(ROD, 1.0)),
        ("height_m", lambda: hot_plate_c(MEAT, 0.02, 5, 150, 0.03, 1)),
        ("never reaches 150", lambda: hot_plate_time_s(MEAT, 0.02, 5, 150, 0.01, 150)),
    ],
)
def test_bad_arguments_are_named(cause, call):
    with pytest.raises(ValueError, match=cause):
        call()
