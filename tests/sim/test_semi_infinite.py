from math import erfc, exp, inf, nan, sqrt

import pytest
from scipy.integrate import quad

from forno_sim.physics import semi_infinite as deep
from forno_sim.physics.conduction_solid import OutOfReachError, Solid

MEAT = Solid.from_capacity(0.5, 1050, 3500)
IRON = Solid.from_capacity(52, 7200, 460)


def test_convection_equals_the_textbook_form_where_that_does_not_overflow():
    reach = sqrt(MEAT.diffusivity_m2_s * 300)
    w, b = 0.004 / (2 * reach), 60 * reach / 0.5
    rise = erfc(w) - exp(60 * 0.004 / 0.5 + b * b) * erfc(w + b)
    assert deep.convection_c(MEAT, 0, 1, 60, 0.004, 300) == pytest.approx(rise)


def test_a_huge_h_holds_the_surface():
    held_c = deep.fixed_surface_c(MEAT, 5, 100, 0.01, 900)
    assert deep.convection_c(MEAT, 5, 100, 1e12, 0.01, 900) == pytest.approx(held_c)


def test_nothing_has_changed_at_the_start_or_far_down():
    for depth_m, time_s in (0, 0), (0.01, 0), (10, 1e-300):
        assert deep.convection_c(MEAT, 5, 100, 20, depth_m, time_s) == 5
        assert deep.fixed_flux_c(MEAT, 5, 1e4, depth_m, time_s) == 5


def test_heat_stored_is_heat_let_in():
    def stored_j_m2(rise_k):
        return MEAT.capacity_j_m3k * quad(rise_k, 0, 0.2)[0]

    assert stored_j_m2(lambda x: deep.fixed_flux_c(MEAT, 0, 800, x, 500)) == pytest.approx(4e5)
    let_in = quad(lambda t: deep.surface_flux_w_m2(MEAT, 0, 90, t), 0, 500)[0]
    assert stored_j_m2(lambda x: deep.fixed_surface_c(MEAT, 0, 90, x, 500)) == pytest.approx(let_in)


def test_what_one_body_loses_at_a_contact_the_other_gains():
    contact_c = deep.contact_c(MEAT, 5, IRON, 220)
    gained = deep.surface_flux_w_m2(MEAT, 5, contact_c, 3)
    assert gained == pytest.approx(-deep.surface_flux_w_m2(IRON, 220, contact_c, 3))


@pytest.mark.parametrize("h", [0.01, 25, 1e7, inf])
@pytest.mark.parametrize(("start", "medium"), [(5, 150), (90, -20)])
@pytest.mark.parametrize("time_s", [40, 1e7])
def test_time_to_a_temperature_inverts_the_solution(h, start, medium, time_s):
    target = deep.convection_c(MEAT, start, medium, h, 0.005, time_s)
    assert deep.time_to_depth_s(MEAT, start, medium, 0.005, target, h) == pytest.approx(time_s)


@pytest.mark.parametrize("target", [4, 100, 120])
def test_a_target_out_of_reach_says_so(target):
    with pytest.raises(OutOfReachError, match=f"never reaches {target} °C"):
        deep.time_to_depth_s(MEAT, 5, 100, 0.01, target)


@pytest.mark.parametrize(
    ("cause", "call"),
    [
        ("diffusivity_m2_s", lambda: Solid(0.5, 0)),
        ("density_kg_m3", lambda: Solid.from_capacity(0.5, -1, 3500)),
        ("depth_m", lambda: deep.fixed_surface_c(MEAT, 5, 100, -0.01, 1)),
        ("time_s", lambda: deep.fixed_flux_c(MEAT, 5, 100, 0.01, -1)),
        ("time_s", lambda: deep.surface_flux_w_m2(MEAT, 5, 100, 0)),
        ("h_w_m2k", lambda: deep.time_to_depth_s(MEAT, 5, 100, 0.01, 50, -3)),
        ("second_c", lambda: deep.contact_c(MEAT, 5, IRON, nan)),
    ],
)
def test_bad_arguments_are_named(cause, call):
    with pytest.raises(ValueError, match=cause):
        call()
