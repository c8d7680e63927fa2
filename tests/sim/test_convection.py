from math import sqrt

import pytest
from scipy.integrate import quad

from forno_sim.physics import convection

TRAY_M = 0.07 / 1.1


def test_vertical_plate_nusselt():
    assert convection.vertical_plate_nusselt(1e6, 0.7) == pytest.approx(16.916, rel=1e-3)


def test_a_cold_tray_in_hot_air():
    """Worked from Malheiros (2013), eqs. 3.6 to 3.13, with tabulated air at 150 °C."""
    bottom = convection.natural_horizontal_w_m2k(100, 200, TRAY_M, faces_up=False)
    top = convection.natural_horizontal_w_m2k(100, 200, TRAY_M, faces_up=True)
    side = convection.natural_vertical_w_m2k(100, 200, 0.04)
    assert (bottom, top, side) == pytest.approx((7.94, 3.97, 9.06), rel=0.02)


def test_top_and_bottom_swap_when_the_tray_is_the_hotter():
    hot_up = convection.natural_horizontal_w_m2k(200, 100, TRAY_M, faces_up=True)
    assert hot_up == convection.natural_horizontal_w_m2k(100, 200, TRAY_M, faces_up=False)


def test_no_temperature_difference_leaves_only_conduction():
    assert convection.natural_horizontal_w_m2k(25, 25, 0.1, faces_up=True) == 0
    assert convection.natural_vertical_w_m2k(27, 27, 0.1) == pytest.approx(6.8 * 0.0263, rel=0.01)


def test_rods_agree_with_independent_correlations():
    # Air at 300 K: k = 0.0263, ν = 15.7e-6, Pr = 0.707. Morgan's and Hilpert's power laws.
    rayleigh = 9.81 * 40 / 300 * 0.008**3 / 15.7e-6**2 * 0.707
    morgan = 0.85 * rayleigh**0.188 * 0.0263 / 0.008
    assert convection.natural_rod_w_m2k(47, 7, 0.008) == pytest.approx(morgan, rel=0.2)
    hilpert = 0.683 * (2 * 0.008 / 15.7e-6) ** 0.466 * 0.707 ** (1 / 3) * 0.0263 / 0.008
    assert convection.forced_rod_w_m2k(47, 7, 0.008, 2) == pytest.approx(hilpert, rel=0.1)


def test_forced_plate_is_laminar_then_mixed_without_a_jump():
    assert convection.forced_plate_nusselt(1e4, 0.7) == pytest.approx(58.96, rel=1e-3)
    assert convection.forced_plate_nusselt(1e6, 0.7) == pytest.approx(1299.5, rel=1e-3)
    before, after = (convection.forced_plate_nusselt(re, 0.7) for re in (5e5, 5.0001e5))
    assert after == pytest.approx(before, rel=2e-3)


def test_forced_plate_in_room_air_matches_the_rule_of_thumb():
    assert convection.forced_plate_w_m2k(27, 27, 0.5, 2) == pytest.approx(3.9 * sqrt(4), rel=0.02)


def test_mixed_convection_tends_to_the_stronger_part():
    assert convection.mixed_w_m2k(5, 0) == pytest.approx(5)
    assert convection.mixed_w_m2k(5, 50) == pytest.approx(50, rel=1e-3)


def test_doorway_flow_is_the_integral_of_bernoulli():
    volume_m3_s, _ = quad(lambda z: 0.6 * 0.5 * sqrt(2 * 9.81 * z * 100 / 423.15), 0, 0.2)
    flow = convection.doorway_flow_kg_s(200, 100, width_m=0.5, height_m=0.4)
    assert flow == pytest.approx(0.8342 * volume_m3_s, rel=1e-3)
