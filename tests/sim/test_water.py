import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from forno_sim.physics import water


@pytest.mark.parametrize(
    ("t_c", "saturation_pa", "latent_j_kg"),
    # Steam tables (IAPWS-95).
    [
        (0.01, 611.65, 2500.9e3),
        (50, 12352, 2381.9e3),
        (100, 101418, 2256.4e3),
        (200, 1554900, 1939.7e3),
    ],
)
def test_saturation_matches_the_steam_tables(t_c, saturation_pa, latent_j_kg):
    assert water.saturation_pa(t_c) == pytest.approx(saturation_pa, rel=3e-4)
    assert water.latent_j_kg(t_c) == pytest.approx(latent_j_kg, rel=3e-4)


def test_vapour_enthalpy_matches_low_pressure_steam():
    assert water.vapour_enthalpy_j_kg(0) == pytest.approx(2500.9e3, rel=1e-3)
    assert water.vapour_enthalpy_j_kg(200) == pytest.approx(2879.6e3, rel=1e-3)


def test_water_boils_just_under_100():
    assert pytest.approx(99.974, abs=0.002) == water.BOILING_C


@settings(derandomize=True, deadline=None)
@given(st.floats(-60, 370))
def test_dew_point_undoes_saturation(t_c):
    assert water.dew_point_c(water.saturation_pa(t_c)) == pytest.approx(t_c, abs=1e-9)


@pytest.mark.parametrize("t_c", [-273.0, -60.0, 373.9, 1000.0, 5000.0])
def test_any_temperature_is_safe(t_c):
    for function in (water.saturation_pa, water.latent_j_kg, water.vapour_enthalpy_j_kg):
        assert 0 < function(t_c) < math.inf


def test_dry_air_has_the_lowest_dew_point():
    assert water.dew_point_c(0.0) == -60.0
