from math import sqrt

import pytest
from scipy.integrate import quad

from forno_sim.physics import convection
from forno_sim.physics import forced_convection as forced
from forno_sim.physics import natural_convection as natural
from forno_sim.physics.air import dry_air

TRAY_M = 0.07 / 1.1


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


def test_forced_plate_in_room_air_matches_the_rule_of_thumb():
    assert convection.forced_plate_w_m2k(27, 27, 0.5, 2) == pytest.approx(3.9 * sqrt(4), rel=0.02)


def test_mixed_convection_tends_to_the_stronger_part():
    assert convection.mixed_w_m2k(5, 0) == pytest.approx(5)
    assert convection.mixed_w_m2k(5, 50) == pytest.approx(50, rel=1e-3)


def test_doorway_flow_is_the_integral_of_bernoulli():
    volume_m3_s, _ = quad(lambda z: 0.6 * 0.5 * sqrt(2 * 9.81 * z * 100 / 423.15), 0, 0.2)
    flow = convection.doorway_flow_kg_s(200, 100, width_m=0.5, height_m=0.4)
    assert flow == pytest.approx(0.8342 * volume_m3_s, rel=1e-3)


def test_a_sphere_in_still_air_only_conducts():
    expected = 2 * dry_air(20).conductivity_w_mk / 0.1
    assert convection.forced_sphere_w_m2k(80, 20, 0.1, 0) == pytest.approx(expected)


@pytest.mark.parametrize("reynolds", [100, 5000, 1e5])
def test_the_two_cylinder_correlations_agree(reynolds):
    banded = forced.banded_cylinder_nusselt(reynolds, 0.7)
    assert banded == pytest.approx(forced.cylinder_nusselt(reynolds, 0.7), rel=0.15)


def test_a_tripped_plate_gains_on_a_smooth_one_by_its_laminar_start():
    gain = forced.turbulent_plate_nusselt(1e7, 1) - forced.forced_plate_nusselt(1e7, 1)
    assert gain == pytest.approx(0.037 * 5e5**0.8 - 0.664 * 5e5**0.5, rel=1e-3)


def test_the_three_vertical_correlations_agree_in_laminar_flow():
    laminar = natural.vertical_plate_nusselt(1e5, 0.7)
    assert natural.tall_plate_nusselt(1e5, 0.7) == pytest.approx(laminar, rel=0.1)
    assert natural.power_law_vertical_nusselt(1e5) == pytest.approx(laminar, rel=0.1)


def test_cross_flow_refuses_a_rod_with_no_width():
    with pytest.raises(ValueError, match="positive diameter"):
        forced.cross_flow(dry_air(20), 0, 1)
