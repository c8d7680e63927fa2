import pytest

from forno_sim.physics import food_estimates as estimates
from forno_sim.physics.food_properties import Composition, conductivity_w_mk


def test_the_effective_specific_heat_carries_the_latent_heat():
    cp = estimates.effective_specific_heat_j_kgk(3000, 0.2, 2.3e6, 10, 95)
    extra_j = estimates.sensible_heat_j(2, cp, 10, 95) - estimates.sensible_heat_j(2, 3000, 10, 95)
    assert extra_j == pytest.approx(0.4 * 2.3e6)


def test_sweat_is_near_choi_and_okos_for_lean_meat():
    meat = Composition(water=0.74, protein=0.22, fat=0.03, ash=0.01)
    expected = conductivity_w_mk(meat, 20)
    assert estimates.sweat_conductivity_w_mk(meat) == pytest.approx(expected, rel=0.1)


@pytest.mark.parametrize(
    ("cause", "call"),
    [
        ("end_c", lambda: estimates.effective_specific_heat_j_kgk(3000, 0.1, 2.3e6, 70, 70)),
        ("water_lost", lambda: estimates.effective_specific_heat_j_kgk(3000, 10, 2.3e6, 20, 70)),
        ("water", lambda: estimates.bread_conductivity_w_mk(35, 250)),
        ("density_kg_m3", lambda: estimates.bread_conductivity_w_mk(0.35, 0.25)),
        ("ice", lambda: estimates.sweat_conductivity_w_mk(Composition(ice=1))),
        ("moisture_kg_kg", lambda: estimates.dough_conductivity_w_mk(-1)),
        ("t_c", lambda: estimates.dough_vapour_diffusivity_m2_s(-300)),
        ("area_m2", lambda: estimates.useful_flux_w_m2(1, 1, 0)),
    ],
)
def test_bad_arguments_are_named(cause, call):
    with pytest.raises(ValueError, match=cause):
        call()
