from datetime import UTC, datetime, timedelta, timezone
from math import radians, sin

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from forno_sim.physics import cooker_rating, glazing, mirror, sun

JUNE = datetime(2024, 6, 21, tzinfo=UTC)


def test_the_midsummer_sun_stands_over_the_tropic_and_rises_in_the_east():
    assert sun.position(JUNE + timedelta(hours=12), 23.44, 0).elevation_deg > 89
    six_in_tokyo = datetime(2024, 3, 20, 6, 30, tzinfo=timezone(timedelta(hours=9)))
    elevation_deg, azimuth_deg = sun.position(six_in_tokyo, 35.7, 139.7)
    assert 5 < elevation_deg < 12
    assert 90 < azimuth_deg < 100


@given(st.floats(-90, 90), st.floats(0, 1))
def test_the_ground_never_gets_more_than_space(elevation_deg, cover):
    light = sun.irradiance(elevation_deg, 1361, cover)
    assert min(light) >= 0
    assert light.global_w_m2 <= 1361 * max(sin(radians(elevation_deg)), 0) + 1e-9


def test_cloud_dims_the_light_and_makes_it_diffuse():
    clear, overcast = sun.irradiance(70, 1361), sun.irradiance(70, 1361, 1)
    assert 0.05 < clear.diffuse_w_m2 / clear.global_w_m2 < 0.15
    assert overcast.diffuse_w_m2 == overcast.global_w_m2 < clear.global_w_m2 / 4


@pytest.mark.parametrize("cover", [0.05, 0.5, 0.95])
def test_a_day_s_irradiation_gives_back_its_cloud(cover):
    day_wh_m2 = sun.daily_wh_m2(JUNE, -5.8, cover)
    assert sun.effective_cover(JUNE, -5.8, day_wh_m2) == pytest.approx(cover)


def test_the_sky_spans_the_range_that_moura_gives():
    assert sun.sky_c(-20, -30) + 273.15 == pytest.approx(230, abs=3)
    assert sun.sky_c(15, 12, 1) + 273.15 == pytest.approx(285, abs=3)


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="time zone"):
        sun.position(JUNE.replace(tzinfo=None), 0, 0)
    with pytest.raises(ValueError, match="Cloud cover"):
        sun.irradiance(45, 1361, 30)
    with pytest.raises(ValueError, match="hardly rises"):
        sun.effective_cover(JUNE, -85, 100)
    with pytest.raises(ValueError, match="panes"):
        glazing.optics(1, -1, 0.003)
    with pytest.raises(ValueError, match="sunlight"):
        cooker_rating.efficiency(40, 0, 0.25)


def test_a_clear_pane_passes_what_fresnel_says():
    assert glazing.optics(1, 1, 0).transmitted == pytest.approx(2 * 1.526 / (1.526**2 + 1))


@given(st.floats(0, 0.99), st.integers(1, 3))
def test_glass_passes_less_at_a_slant_and_with_more_panes(cosine, panes):
    optics = glazing.optics(cosine, panes, 0.003)
    assert 0 <= sum(optics) <= 1
    assert optics.transmitted <= glazing.optics(cosine + 0.01, panes, 0.003).transmitted
    assert optics.transmitted >= glazing.optics(cosine, panes + 1, 0.003).transmitted


def test_a_gap_convects_only_when_heated_from_below():
    assert glazing.gap_w_m2k(90, 50, 0.03) > glazing.gap_w_m2k(50, 90, 0.03) + 1


@pytest.mark.parametrize("elevation_deg", [10, 45, 90])
def test_no_tilt_beats_the_best(elevation_deg):
    best = mirror.beams(elevation_deg, mirror.best_tilt_deg(elevation_deg)).reflected
    assert best >= max(mirror.beams(elevation_deg, t).reflected for t in range(30, 180)) - 1e-12


@pytest.mark.parametrize(
    "angles_deg", [(60, 100, 0), (40, 80, 35), (70, 115, 60), (20, 75, 80), (30, 90, 140)]
)
def test_the_mirror_agrees_with_traced_rays(angles_deg):
    elevation, tilt, off_aim = np.radians(angles_deg)
    flat = np.cos(elevation)
    ray = -np.array([flat * np.cos(off_aim), flat * np.sin(off_aim), np.sin(elevation)])
    facing = np.array([np.sin(tilt), 0, -np.cos(tilt)])
    lit = -ray @ facing
    onward = ray + 2 * lit * facing if lit > 0 else ray
    up, along = np.meshgrid(*[(np.arange(300) + 0.5) / 300] * 2)
    run = -up * np.sin(tilt) / onward[2]
    x, y = up * np.cos(tilt) + run * onward[0], 1.5 * along + run * onward[1]
    landed = lit * np.mean((run > 0) & (x > 0) & (x < 1) & (y > 0) & (y < 1.5))
    beams = mirror.beams(*angles_deg, width_ratio=1.5)
    assert beams.direct + beams.reflected == pytest.approx(-ray[2] + landed, abs=0.005)


def test_cooking_power_is_scaled_to_700_w_m2():
    assert cooker_rating.standard_power_w(2, 3 / 600, 1000) == pytest.approx(29.3, abs=0.05)
    assert cooker_rating.first_figure_of_merit_m2k_w(138, 30, 900) == pytest.approx(0.12)
