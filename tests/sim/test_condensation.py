import pytest

from forno_sim.physics.condensation import condensing_w_m2k, mass_transfer_kg_m2s
from forno_sim.physics.constants import ATMOSPHERE_PA
from forno_sim.physics.water import saturation_pa


@pytest.mark.parametrize("steam_c", [75, 90, 100])
@pytest.mark.parametrize("surface_c", [25, 50, 74.9])
def test_saturated_steam_gives_the_coefficient_that_reis_measured(steam_c, surface_c):
    assert 40 + condensing_w_m2k(40, surface_c, saturation_pa(steam_c)) == pytest.approx(576)


@pytest.mark.parametrize("surface_c", [90, 90.1, 250])
def test_nothing_condenses_at_or_above_the_dew_point(surface_c):
    assert condensing_w_m2k(40, surface_c, saturation_pa(90)) == 0


def test_kitchen_air_condenses_no_faster_than_the_lewis_relation_allows():
    # Humidity ratios at dew points of 15 and 5 °C, from the psychrometric tables.
    expected_w_m2 = 8 / 1010 / 0.85 ** (2 / 3) * (0.01065 - 0.00540) * 2.489e6
    assert condensing_w_m2k(8, 5, saturation_pa(15)) * 10 == pytest.approx(expected_w_m2, rel=0.02)


def test_pure_steam_needs_no_draught():
    assert mass_transfer_kg_m2s(0) == 0
    assert condensing_w_m2k(0, 20, ATMOSPHERE_PA) == 536
