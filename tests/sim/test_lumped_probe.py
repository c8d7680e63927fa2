import numpy as np
import pytest

from forno_sim.physics import lumped_probe as lp

CAPACITY = 28000.0
TIME_S = np.arange(0.0, 1500, 5.0)
AIR_C = np.full_like(TIME_S, 200.0)
PROBE_C = lp.response_c(TIME_S, AIR_C, 25, 46, CAPACITY)


@pytest.mark.parametrize(("h", "start_c", "air_c"), [(46, 25, 200), (576, 25, 90), (12, 200, 20)])
def test_both_methods_recover_h_from_a_noisy_uneven_log(h, start_c, air_c):
    random = np.random.default_rng(1)
    time_s = 1.7e9 + random.uniform(1, 4, 1500).cumsum()
    air = np.full_like(time_s, air_c)
    probe = lp.response_c(time_s, air, start_c, h, CAPACITY)
    probe, air = ((t_c + random.normal(0, 0.1, len(t_c))).round(1) for t_c in (probe, air))
    assert lp.log_slope_w_m2k(time_s, probe, air_c, CAPACITY) == pytest.approx(h, rel=0.03)
    assert lp.integral_w_m2k(time_s, probe, air, CAPACITY) == pytest.approx(h, rel=0.03)


def test_the_integral_method_follows_air_that_swings():
    air_c = 200 + 15 * np.sin(TIME_S / 30)
    probe_c = lp.response_c(TIME_S, air_c, 25, 30, CAPACITY)
    assert lp.integral_w_m2k(TIME_S, probe_c, air_c, CAPACITY) == pytest.approx(30, rel=0.002)


def test_the_integral_method_stops_where_the_air_falls_through_the_probe():
    air_c = np.where(TIME_S < 600, 200.0, 30.0)
    probe_c = lp.response_c(TIME_S, air_c, 25, 46, CAPACITY)
    assert lp.integral_w_m2k(TIME_S, probe_c, air_c, CAPACITY) == pytest.approx(46, rel=0.002)


def test_come_up_time_is_counted_to_the_end_of_the_dip():
    assert lp.come_up_s([10, 15, 20, 25, 30], [200, 170, 190, 199.5, 200], 200) == 15
    assert lp.come_up_s([0, 5, 10], [200, 199.6, 201], 200) == 0


@pytest.mark.parametrize("last", [12, 32, 50])
def test_two_stages_finds_the_break_and_both_coefficients(last):
    probe_c = lp.response_c(TIME_S, AIR_C, 25, 150, CAPACITY)
    probe_c[last:] = lp.response_c(TIME_S[last:], AIR_C[last:], probe_c[last], 30, CAPACITY)
    probe_c += np.random.default_rng(2).normal(0, 0.1, len(probe_c))
    stages = lp.two_stages(TIME_S + 1000, probe_c, AIR_C, CAPACITY)
    assert stages.break_s == TIME_S[last]
    assert stages[1:3] == pytest.approx((150, 30), rel=0.01)
    assert stages.whole_w_m2k == pytest.approx(lp.integral_w_m2k(TIME_S, probe_c, AIR_C, CAPACITY))


def test_aluminium_passes_the_biot_check_and_food_does_not():
    lp.check_lumped(576, 0.0114, lp.ALUMINIUM_W_MK)
    with pytest.raises(ValueError, match=r"Biot number is 0\.92"):
        lp.check_lumped(46, 0.01, 0.5)


@pytest.mark.parametrize(
    ("method", "arguments", "cause"),
    [
        (lp.integral_w_m2k, (TIME_S, PROBE_C[1:], AIR_C, CAPACITY), "same length"),
        (lp.integral_w_m2k, ([], [], [], CAPACITY), "at least two"),
        (lp.integral_w_m2k, ([0, 5], [25, np.nan], [90, 90], CAPACITY), "missing"),
        (lp.integral_w_m2k, ([5, 5], [25, 26], [90, 90], CAPACITY), "must rise"),
        (lp.integral_w_m2k, (TIME_S, PROBE_C, AIR_C, 0), "capacity_j_m2k must be positive"),
        (lp.integral_w_m2k, (TIME_S, AIR_C, AIR_C, CAPACITY), "within one sample"),
        (lp.integral_w_m2k, (TIME_S, AIR_C, PROBE_C, CAPACITY), "which channel"),
        (lp.log_slope_w_m2k, (TIME_S, PROBE_C[::-1], 200, CAPACITY), "which channel"),
        (lp.log_slope_w_m2k, (TIME_S, AIR_C / 8, 200, CAPACITY), "which channel"),
        (lp.log_slope_w_m2k, (TIME_S, PROBE_C, 200, CAPACITY, 9000), "ends too soon"),
        (lp.come_up_s, (TIME_S, AIR_C, 220), "never comes back"),
        (lp.two_stages, (TIME_S, PROBE_C, AIR_C, CAPACITY, 2000), "outside the usable"),
        (lp.two_stages, (TIME_S[:5], PROBE_C[:5], AIR_C[:5], CAPACITY), "6 usable samples"),
    ],
)
def test_a_bad_log_is_refused_with_its_cause(method, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        method(*arguments)
