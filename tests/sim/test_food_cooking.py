"""The simulated foods behave as real ones do."""

from itertools import pairwise

import numpy as np
import pytest

from forno_sim.experiments.black_oven import black_oven
from forno_sim.experiments.logged_cooks import FITTED_COOKS, replay
from forno_sim.food import Food, FoodSpec, build_food
from forno_sim.food.kinds import KINDS
from forno_sim.load import Faces
from forno_sim.physics.food_properties import enthalpy_j_kg
from support import shared

LOAF = {"kind": "bread", "mass_kg": 0.8, "start_c": 25, "vessel": "tin"}
CAKE = {"kind": "cake", "mass_kg": 0.7, "start_c": 20, "vessel": "tin"}
PIZZA = {"kind": "pizza", "mass_kg": 0.45, "start_c": 20, "vessel": "tray"}
CHICKEN = {"kind": "poultry", "mass_kg": 1.6, "start_c": 6, "vessel": "tray"}
BEEF = {"kind": "red-meat", "mass_kg": 1.5, "start_c": 8, "vessel": "rack"}
FILLET = {"kind": "fish", "mass_kg": 0.18, "start_c": 5, "vessel": "rack", "thickness_mm": 25}
SHOULDER = {"kind": "slow-cut", "mass_kg": 2.5, "start_c": 5, "vessel": "rack"}
STEAM = black_oven(100, 40, 100)
KITCHEN = black_oven(22, 6, 10)


def oven(air_c):
    return black_oven(air_c, 7, 35)


def make(table, **changes):
    return build_food(FoodSpec(**table | changes))


def trace(food, around, seconds, dt_s=10):
    """The probe's reading after each step."""
    readings = []
    for _ in range(round(seconds / dt_s)):
        food.step(dt_s, around)
        readings.append(food.probe_c())
    return np.array(readings)


def minutes_to(food, around, target_c, dt_s=10):
    for step in range(round(86400 / dt_s)):
        if food.probe_c() >= target_c:
            return step * dt_s / 60
        food.step(dt_s, around)
    pytest.fail(f"the probe never reached {target_c} °C")


@pytest.mark.parametrize("name", FITTED_COOKS)
def test_stock_constants_follow_the_real_cooks(name):
    assert replay(shared(f"data/cooks/{name}.csv"), FITTED_COOKS[name]).rms_k() < 2.0


@pytest.mark.parametrize(
    ("table", "around", "target_c", "minutes", "weight_loss"),
    [
        (LOAF, oven(200), 94, (30, 40), (0.06, 0.13)),
        (LOAF, oven(220), 94, (30, 40), (0.06, 0.13)),
        (CAKE, oven(175), 95, (35, 50), (0.04, 0.12)),
        (PIZZA, oven(240), 95, (8, 12), (0.03, 0.12)),
        (CHICKEN, oven(190), 74, (70, 90), (0.15, 0.3)),
        (FILLET, STEAM, 60, (5, 10), (0.03, 0.15)),
        (SHOULDER, oven(120), 92, (480, 720), (0.3, 0.45)),
    ],
)
def test_cooking_takes_the_usual_time_and_water(table, around, target_c, minutes, weight_loss):
    food = make(table)
    assert minutes[0] < minutes_to(food, around, target_c) < minutes[1]
    assert weight_loss[0] < food.weight_loss() < weight_loss[1]


def test_bread_starts_flat_then_climbs_an_s_to_a_plateau_under_100():
    by_minute = trace(make(LOAF), oven(210), 3600)[5::6]
    rises_k = np.diff(by_minute)
    assert by_minute[9] - by_minute[0] < 3
    assert rises_k.max() > 4
    assert 55 < by_minute[rises_k.argmax()] < 85
    assert all(97 < t_c < 100 for t_c in by_minute[45:])


def test_a_slow_cut_stalls_until_its_surface_dries():
    food, rises_k, crusts_mm, readings_c = make(SHOULDER), [], [], []
    for _ in range(9):
        before_c = food.probe_c()
        readings_c.append(trace(food, oven(120), 3600)[-1])
        rises_k.append(readings_c[-1] - before_c)
        crusts_mm.append(food.crust_mm().top)
    stall = int(np.argmin(rises_k))
    assert rises_k[stall] < 2
    assert 62 < readings_c[stall] < 76
    assert rises_k[-1] > 6
    assert crusts_mm[-1] > 5 * crusts_mm[stall]


def test_a_joint_carries_over_after_it_leaves_the_oven():
    food = make(BEEF)
    minutes_to(food, oven(180), 55)
    resting_c = trace(food, KITCHEN, 3600)
    assert 58 < resting_c.max() < 66
    assert resting_c[-1] < resting_c.max() - 3


def test_the_core_stays_inside_when_the_surface_cools_below_it():
    food = make(BEEF)
    minutes_to(food, oven(180), 55)
    trace(food, KITCHEN, 1200)
    assert food.surface_c().top < 55 < food.core_c()
    assert food.core_c() == pytest.approx(food.probe_c(), abs=0.5)


def test_heat_spreads_round_a_loaf_that_is_grilled_from_above():
    food, even = make(LOAF), oven(200)
    minutes_to(food, even._replace(irradiation_w_m2=even.irradiation_w_m2._replace(top=6000)), 94)
    assert 0 < food.probe_c() - food.core_c() < 4


def test_thawing_lingers_just_under_the_freezing_point():
    readings_c = trace(make(CHICKEN, start_c=-18), oven(190), 7200)
    melting = np.count_nonzero((readings_c > -7) & (readings_c < -1))
    thawed = np.count_nonzero((readings_c > 4) & (readings_c < 10))
    assert melting > 10 * thawed > 0


def test_freezing_gives_up_the_latent_heat():
    food, material = make(FILLET), KINDS["fish"].material
    before_j, freezer = food.enthalpy_j(), black_oven(-20, 40, -20)
    trace(food, freezer, 4 * 3600)
    warm, cold = (enthalpy_j_kg(material.composition, t, material.freezing_c) for t in (5, -20))
    assert food.core_c() == pytest.approx(-20, abs=0.1)
    assert before_j - food.enthalpy_j() == pytest.approx(0.18 * (warm - cold), rel=0.02)


def test_steam_condenses_at_the_measured_coefficient():
    food, steam = make(BEEF), black_oven(90, 40, 90)._replace(irradiation_w_m2=Faces(0, 0, 0))
    took = food.step(5, steam)
    latent_j = -took.vapour_j + took.vapour_kg * 4190 * food.surface_c().top
    exposure = 5 * sum(food.outline.area_m2) * (90 - food.surface_c().top)
    assert (took.convected_j + latent_j) / exposure == pytest.approx(576, rel=0.1)


def test_condensate_wets_dough_and_the_excess_drips():
    food = make(LOAF, mass_kg=0.06, vessel="rack")
    drips_kg = [food.step(1, STEAM).drip_kg for _ in range(120)]
    assert drips_kg[0] == 0
    assert sum(drips_kg) > 0
    film_kg, gained_kg = 0.1 * sum(food.outline.area_m2), -0.06 * food.weight_loss()
    assert gained_kg > film_kg


def test_a_bright_tin_bakes_slower_and_paler_underneath():
    dark, bright = make(LOAF), make(LOAF, finish="bright")
    assert trace(bright, oven(210), 1800)[-1] < trace(dark, oven(210), 1800)[-1] - 5
    assert bright.browning().bottom < 0.6 * dark.browning().bottom
    assert bright.browning().top == pytest.approx(dark.browning().top, rel=0.25)


def test_heat_from_below_browns_the_base_most():
    food, mild = make(PIZZA), oven(150)
    trace(food, mild._replace(irradiation_w_m2=mild.irradiation_w_m2._replace(bottom=9000)), 720)
    assert food.browning().bottom > 5 * food.browning().top
    assert food.crust_mm().bottom > food.crust_mm().top + 1


def test_sunlight_is_absorbed_and_warms_the_food():
    sunny, shaded = make(CAKE), make(CAKE)
    sun = KITCHEN._replace(sunlight_w_m2=Faces(900, 0, 100))
    area_m2, absorptivity = sunny.outline.area_m2, sunny.outline.solar_absorptivity
    absorbed_w = 900 * area_m2.top * absorptivity.top + 100 * area_m2.side * absorptivity.side
    assert sunny.step(1, sun).sunlight_j == pytest.approx(absorbed_w)
    assert trace(sunny, sun, 3600)[-1] > trace(shaded, KITCHEN, 3600)[-1] + 5


def test_the_probe_is_warmed_by_its_stem_and_leads_when_off_centre():
    food = make(LOAF)
    early_c = trace(food, oven(210), 60, dt_s=1) - food.core_c()
    assert early_c[0] < 0.3 * early_c[-1]
    assert 1 < early_c[-1] < 3
    off_centre = trace(make(BEEF, probe_offset=0.5), oven(180), 1800)
    assert off_centre[-1] > trace(make(BEEF), oven(180), 1800)[-1] + 5


def test_the_probe_and_the_uptake_are_smooth_between_solves():
    food, around = make(LOAF), oven(210)
    trace(food, around, 600)
    readings_c, powers_w = [], []
    for _ in range(1500):
        took = food.step(1, around)
        readings_c.append(food.probe_c())
        powers_w.append(took.convected_j + sum(took.radiated_j))
    assert np.abs(np.diff(readings_c, 2)).max() < 0.005
    assert all(after == pytest.approx(before, rel=0.1) for before, after in pairwise(powers_w))


def test_opening_the_door_tells_at_once():
    food = make(LOAF)
    trace(food, oven(210), 601, dt_s=1)
    assert food.step(1, KITCHEN).convected_j < 0


@pytest.mark.parametrize(("table", "air_c", "seconds"), [(LOAF, 210, 2400), (CHICKEN, 190, 4800)])
def test_neither_step_nor_grid_matters_much(table, air_c, seconds):
    spec = FoodSpec(**table)
    fine = Food(spec, KINDS[spec.kind].material, cells=96)
    fine_c = trace(fine, oven(air_c), seconds, dt_s=1)[9::10]
    for dt_s in (1, 10):
        food = build_food(spec)
        stock_c = trace(food, oven(air_c), seconds, dt_s)[10 // dt_s - 1 :: 10 // dt_s]
        assert np.abs(stock_c - fine_c).max() < 1.5
        assert food.weight_loss() == pytest.approx(fine.weight_loss(), rel=0.05)
