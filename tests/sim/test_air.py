import pytest

from forno_sim.physics.air import dry_air, vapour_mass_fraction, vapour_pressure_pa


@pytest.mark.parametrize(
    ("t_k", "heat_capacity", "conductivity"), [(300, 1007, 0.0263), (550, 1040, 0.0439)]
)
def test_dry_air_matches_the_textbook_table(t_k, heat_capacity, conductivity):
    air = dry_air(t_k - 273.15)
    assert air.heat_capacity_j_kgk == pytest.approx(heat_capacity, rel=0.005)
    assert air.conductivity_w_mk == pytest.approx(conductivity, rel=0.025)


def test_dry_air_at_baking_heat_matches_the_gas_law_and_sutherland():
    air = dry_air(150)
    assert air.density_kg_m3 == pytest.approx(0.8342, rel=0.001)
    assert air.kinematic_viscosity_m2_s * air.density_kg_m3 == pytest.approx(2.3786e-5, rel=0.02)
    assert air.prandtl == pytest.approx(0.696, rel=0.01)


def test_properties_are_held_beyond_their_range():
    assert dry_air(5000) == dry_air(1700)
    assert dry_air(-273) == dry_air(-100)


def test_humidity_matches_the_psychrometric_chart():
    # Saturated air at 25 °C holds 20.1 g of water for each kilogram of dry air.
    fraction = vapour_mass_fraction(3169)
    assert fraction / (1 - fraction) == pytest.approx(0.0201, rel=0.005)


@pytest.mark.parametrize("vapour_pa", [0, 1500, 60_000, 101_325])
def test_vapour_pressure_inverts_mass_fraction(vapour_pa):
    assert vapour_pressure_pa(vapour_mass_fraction(vapour_pa)) == pytest.approx(vapour_pa)
