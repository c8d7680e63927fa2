from dataclasses import replace

import pytest

from forno_sim.physics import thermosyphon_limits as limits
from forno_sim.physics.saturated_water import HIGHEST_C, LOWEST_C, saturated_water
from forno_sim.physics.thermosyphon import (
    axial_wall_k_w,
    bare_condenser_w_m2k,
    falling_film_k_w,
    operating_point,
    pool_boiling_k_w,
    resistances,
)
from forno_sim.validation.thermosyphon import TUBE


@pytest.mark.parametrize(
    "t_c, steam_table",
    [
        (20, (2339, 998.2, 0.01731, 2.454e6, 0.598, 1.002e-3, 9.54e-6, 4184, 0.0728)),
        (150, (4.762e5, 917.0, 2.548, 2.114e6, 0.681, 1.826e-4, 1.396e-5, 4307, 0.0487)),
        (300, (8.588e6, 712.1, 46.17, 1.405e6, 0.553, 8.586e-5, 1.958e-5, 5750, 0.0142)),
    ],
)
def test_saturated_water_matches_the_steam_tables(t_c, steam_table):
    assert saturated_water(t_c) == pytest.approx(steam_table, rel=0.015)


def test_saturated_water_is_liquid_to_both_ends_of_its_range():
    for t_c in (LOWEST_C, *range(2, 370, 2), HIGHEST_C):
        water = saturated_water(t_c)
        assert min(water) > 0
        assert water.liquid_j_kgk > 4150
    with pytest.raises(ValueError, match="not at 374"):
        saturated_water(374)


def test_the_operating_point_meets_both_its_equations():
    heat_w, vapour_c, network = operating_point(TUBE, 400, 20, 300, 100)
    assert network == pytest.approx(resistances(TUBE, saturated_water(vapour_c), heat_w, 300, 100))
    assert heat_w * sum(network[:3]) == pytest.approx(400 - vapour_c)
    assert heat_w * sum(network[3:]) == pytest.approx(vapour_c - 20)


def test_boiling_is_the_pool_alone_or_a_blend_with_the_film():
    cold, hot = saturated_water(55), saturated_water(250)
    blend = resistances(TUBE, cold, 100).boiling_k_w
    assert falling_film_k_w(TUBE, cold, 100, 0.2) < blend < pool_boiling_k_w(TUBE, cold, 100)
    assert resistances(TUBE, hot, 900).boiling_k_w == pool_boiling_k_w(TUBE, hot, 900)


@pytest.mark.parametrize("air_c, recomputed_w_m2k", [(20, 6.0), (120, 5.3)])
def test_a_bare_condenser_in_still_air(air_c, recomputed_w_m2k):
    assert bare_condenser_w_m2k(TUBE, 260, air_c) == pytest.approx(recomputed_w_m2k, rel=0.02)


def test_the_metal_carries_next_to_nothing():
    assert axial_wall_k_w(TUBE) == pytest.approx(500, rel=0.1)


@pytest.mark.parametrize("vapour_c, wide_w_m2", [(55, 1.06e7), (252, 3.91e7)])
def test_flooding_of_a_wide_tube_and_a_narrow_one(vapour_c, wide_w_m2):
    wide, water = replace(TUBE, outer_diameter_m=0.05, bore_m=0.04), saturated_water(vapour_c)
    assert limits.flooding_limit_w_m2(wide, water) == pytest.approx(wide_w_m2, rel=0.02)
    assert limits.flooding_limit_w_m2(TUBE, water) < 0.6 * wide_w_m2


def test_the_tube_carries_its_proven_600_w_over_its_working_range():
    for vapour_c in (200, 250, 300):
        assert min(limits.limits(TUBE, saturated_water(vapour_c))) > 600


def test_the_charge_limit_ends_when_the_vapour_holds_all_the_water():
    # 24.2 g in 247 ml is saturated vapour at 342.5 °C.
    assert limits.charge_limit_w(TUBE, saturated_water(342)) > 0
    assert limits.charge_limit_w(TUBE, saturated_water(343)) == 0


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda: replace(TUBE, bore_m=0.02), "no wall"),
        (lambda: replace(TUBE, condenser_m=0), "condenser_m"),
        (lambda: replace(TUBE, fill_fraction=60), "at most 1"),
        (lambda: resistances(TUBE, saturated_water(50), 0), "positive"),
        (lambda: operating_point(TUBE, 20, 100), "upwards"),
        (lambda: operating_point(TUBE, 400, 20, condenser_w_m2k=7), "critical"),
        (lambda: operating_point(TUBE, -5, -20), "freeze"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
