import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from forno_sim.experiments.solar_runs import MONTHLY_WH_M2
from forno_sim.food import FoodSpec, build_food
from forno_sim.load import Faces, Outline
from forno_sim.ovens.solar import SolarOven
from forno_sim.ovens.solar_light import Lighting
from forno_sim.ovens.solar_sky import Sky
from forno_sim.ovens.solar_spec import SolarSpec
from forno_sim.plant import Drive
from oven_balance import check_balance, specs
from support import shared

STEAK = FoodSpec(kind="poultry", mass_kg=0.3, start_c=6, vessel="tray", shape="slab")


def after(seconds, food=None, bottom=0.0, **keys):
    oven = SolarOven(SolarSpec(**{"cloud_cover_fraction": 0, **keys}), food and build_food(food))
    oven.set_food(True)
    oven.step(seconds, Drive(bottom=bottom))
    return oven


def test_energy_and_water_balance():
    check_balance(SolarSpec, SolarOven)


@given(specs(SolarSpec), st.floats(0.05, 1))
def test_load_and_plate_share_the_same_light(spec, fill):
    spec, black = spec.model_copy(update={"plate_absorptivity": 1.0}), Faces(1, 1, 1)
    top_m2 = fill * spec.width_m * spec.depth_m
    load = Outline(0.1, 0.1, 0.1, Faces(top_m2, top_m2, top_m2 / 2), black, black)
    weather, lighting = Sky(spec).at(0), Lighting(spec)
    empty, loaded = (lighting.share(weather, each, 0, False) for each in (None, load))
    caught_w = np.dot(loaded.load_w_m2, load.area_m2)
    assert loaded.plate_w + caught_w == pytest.approx(empty.plate_w)


def test_clouds_follow_the_seed_and_average_to_the_cover():
    def sunny(seed, every_min):
        # The midnight sun, so that any minute can be sunny.
        spec = SolarSpec(latitude_deg=89, month=6, cloud_cover_fraction=0.3, cloud_seed=seed)
        sky = Sky(spec)
        return [sky.at(60 * m).light.beam_w_m2 > 0 for m in range(0, 6000, every_min)]

    assert sunny(1, 5)[::4] == sunny(1, 20) != sunny(2, 20)
    assert np.mean(sunny(1, 5)) == pytest.approx(0.7, abs=0.05)


def test_the_sun_comes_back_day_after_day():
    sky = Sky(SolarSpec(month=12, day=30, start_h=0, cloud_cover_fraction=0))
    for day in range(4):
        assert sky.at(86400 * day).light.global_w_m2 == 0
        assert sky.at(86400 * day + 43200).light.global_w_m2 > 900


@pytest.mark.parametrize(
    "keys", [{"start_h": 22}, {"latitude_deg": 80, "month": 12, "room_c": -20, "start_h": 11}]
)
def test_in_the_dark_the_sky_chills_the_cooker(keys):
    oven = after(3600, **keys)
    assert 0.5 < SolarSpec(**keys).room_c - oven.truth().air_c < 8


def test_in_the_shade_only_the_heater_warms_it():
    assert after(600, bottom=1, shaded=True).truth().air_c == pytest.approx(30)
    oven = after(600, bottom=0.5, shaded=True, backup_power_w=400)
    assert oven.truth().power_w == pytest.approx(200)
    assert oven.junction_c("wall") > oven.junction_c("air") > 45


@pytest.mark.parametrize(
    "worse", [{"mirror": False}, {"panes": 1}, {"cloud_cover_fraction": 1}, {"wind_m_s": 10}]
)
def test_what_should_cool_the_cooker_does(worse):
    assert after(2400, **worse).truth().air_c < after(2400).truth().air_c - 2


def test_a_mirror_left_alone_loses_the_sun():
    tended, left = (Sky(SolarSpec(aim_every_s=s)).at(5 * 3600).beams for s in (600, 86400))
    assert left.reflected < tended.reflected / 10


def test_the_lid_lets_the_heat_out():
    oven = after(1800)
    before_c = oven.truth().air_c
    oven.set_door(True)
    oven.step(30, Drive())
    assert oven.truth().air_c < before_c - 20


def test_food_warms_faster_on_the_plate_than_on_a_trivet():
    on_plate, raised = (after(1200, STEAK, shelf_height_fraction=f) for f in (0, 0.1))
    assert on_plate.truth().core_c > raised.truth().core_c + 3
    assert on_plate.junction_c("wall") < raised.junction_c("wall")


def test_hot_food_mists_the_glass_and_the_sun_clears_it():
    oven = after(240, STEAK.model_copy(update={"start_c": 90.0}))
    assert oven.mist() > 0.01
    assert abs(oven.water_residual()) < 1e-6
    oven.set_food(False)
    oven.step(2400, Drive())
    assert oven.mist() == 0


def test_a_date_that_does_not_exist_is_refused():
    assert SolarSpec(month=2, day=29, start_h=24).start().month == 3
    with pytest.raises(ValidationError, match="month 4 has only 30 days"):
        SolarSpec(month=4, day=31)


def test_natal_s_irradiation_is_typed_as_published():
    table = np.loadtxt(shared("reference/data/solar-natal-monthly.csv"), delimiter=",", skiprows=1)
    assert tuple(table[:, 1]) == MONTHLY_WH_M2
