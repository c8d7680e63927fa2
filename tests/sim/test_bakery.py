"""Run with -s to print the figures in docs/oven-bakery.md."""

from functools import cache

import numpy as np
import pytest

from forno_sim.food import FoodSpec, build_food
from forno_sim.ovens.bakery import BakeryOven
from forno_sim.ovens.bakery_spec import BakerySpec
from forno_sim.ovens.bakery_tubes import TubeLink
from forno_sim.physics.thermosyphon import operating_point
from forno_sim.plant import Drive
from forno_sim.validation.bakery import staircase
from forno_sim.validation.thermosyphon import TUBE
from oven_balance import check_balance

FULL = Drive(top=1, fan=1)
ROLLS = FoodSpec(kind="bread", mass_kg=0.06, start_c=25, vessel="tray", pieces=6)


@cache
def until_the_stop_rule(fan, bottom_w=0.0):
    minutes = []
    for nodes in staircase(BakerySpec(bottom_power_w=bottom_w), fan=fan, bottom=True):
        minutes.append(nodes)
        if round(nodes["evaporator"]) >= 260:
            break
    print(f"\nfan {fan}, floor {bottom_w} W: {len(minutes)} min,", rounded(nodes))
    return minutes


def rounded(nodes):
    return {name: round(t_c) for name, t_c in nodes.items()}


def regulate(oven, air_c, bottom=1.0):
    """One second of a thermostat that eases off as the evaporators near 290 °C."""
    wanted = oven.junction_c("air") < air_c
    allowed = min(max((290 - oven.junction_c("evaporator")) / 10, 0), 1)
    oven.step(1, Drive(top=wanted * allowed, bottom=wanted * bottom, fan=1))


def test_energy_and_water_balance():
    check_balance(BakerySpec, BakeryOven)


def test_the_stop_rule_ends_the_fitted_tests_on_time():
    assert len(until_the_stop_rule(True)) == pytest.approx(110, abs=1)
    assert len(until_the_stop_rule(False)) == pytest.approx(80, abs=1)


def test_the_floor_heater_shortens_both_tests():
    assert len(until_the_stop_rule(True, 120.0)) == pytest.approx(100, abs=1)
    assert len(until_the_stop_rule(False, 120.0)) < len(until_the_stop_rule(False))


def test_the_air_rises_almost_linearly_and_ends_hotter_with_fans():
    air_c = [nodes["air"] for nodes in until_the_stop_rule(True)]
    minutes = np.arange(len(air_c))
    off_k = air_c - np.polyval(np.polyfit(minutes, air_c, 1), minutes)
    r_squared = 1 - off_k.var() / np.var(air_c)
    print(f"R² {r_squared:.3f}, at most {abs(off_k).max():.0f} K from a line")
    assert r_squared > 0.95
    assert air_c[-1] > until_the_stop_rule(False)[-1]["air"] + 30


def test_guard_heaters_save_heat_and_never_add_any():
    back_c = []
    for guard_w in (0, 20, 1000, 5000):
        oven = BakeryOven(BakerySpec(guard_power_w=guard_w), None)
        oven.step(500, FULL)
        back_c.append(oven.nodes_c()["back"])
    assert back_c[0] < back_c[1] < back_c[2] == back_c[3]


@pytest.mark.parametrize("bottom, within_min", [(1.0, 40), (0.0, 70)])
def test_it_bakes_rolls_with_safe_evaporators(bottom, within_min):
    oven = BakeryOven(BakerySpec(), build_food(ROLLS))
    preheat_s = bake_s = peak_c = 0
    while oven.truth().air_c < 199.5:
        regulate(oven, 200, bottom)
        preheat_s, peak_c = preheat_s + 1, max(peak_c, oven.nodes_c()["evaporator"])
        assert preheat_s < 60 * within_min
    oven.set_door(True)
    oven.set_food(True)
    oven.step(15, Drive())
    oven.set_door(False)
    while oven.truth().core_c < 94:
        regulate(oven, 200, bottom)
        bake_s, peak_c = bake_s + 1, max(peak_c, oven.nodes_c()["evaporator"])
        assert bake_s < 1800
    print(f"\n{preheat_s / 60:.0f} + {bake_s / 60:.0f} min,", rounded(oven.nodes_c()), peak_c)
    assert peak_c < 300
    assert abs(oven.energy_residual()) < 1e-3
    assert abs(oven.water_residual()) < 1e-3


def test_an_open_door_empties_the_air_but_not_the_steel():
    oven = BakeryOven(BakerySpec(), None)
    oven.step(500, FULL)
    before = oven.truth()
    oven.set_door(True)
    oven.step(30, Drive(fan=1))
    assert oven.truth().air_c < before.air_c - 50
    assert oven.truth().wall_c == pytest.approx(before.wall_c, abs=2)


@pytest.mark.parametrize("condenser_c", [30, 121, 255])
@pytest.mark.parametrize("drop_k", [0.5, 3, 9])
def test_the_table_follows_the_library(condenser_c, drop_k):
    exact_w = operating_point(TUBE, condenser_c + drop_k, condenser_c).heat_w
    tabled_w = TubeLink(TUBE).update(1, condenser_c + drop_k, condenser_c, 0) * drop_k
    assert tabled_w == pytest.approx(exact_w, rel=0.02)


def test_a_tube_carries_no_heat_downwards():
    assert TubeLink(TUBE).update(1, 100, 200, 0) < TubeLink(TUBE).update(1, 105, 100, 0) / 1e4


def run_until_dry(spec):
    oven, seconds = BakeryOven(spec, None), 0
    while not oven.is_dry:
        oven.step(1, FULL)
        seconds += 1
        assert seconds < 3000
    print(f"\ndry after {seconds} s:", rounded(oven.nodes_c()))
    return oven


@pytest.mark.parametrize(
    "keys, low_c, high_c",
    [
        pytest.param({}, 330, 345, id="the charge turns to vapour"),
        pytest.param({"fill_fraction": 0.05}, 20, 100, id="too small a charge"),
        pytest.param({"tube_bore_mm": 8, "fill_fraction": 1}, 20, 100, id="flooding"),
        pytest.param({"evaporator_length_m": 0.5, "fill_fraction": 1}, 355, 371, id="critical"),
    ],
)
def test_dry_out_overheats_the_evaporators_alone(keys, low_c, high_c):
    oven = run_until_dry(BakerySpec(**keys))
    before = oven.nodes_c()
    assert low_c < before["condenser"] < high_c
    oven.step(20, FULL)
    assert oven.nodes_c()["evaporator"] > before["evaporator"] + 10
    assert oven.nodes_c()["condenser"] < before["condenser"] + 0.1


def test_a_forced_dry_out_rewets_once_released_and_cool():
    oven = BakeryOven(BakerySpec(), None)
    oven.step(120, FULL)
    oven.force_dry_out()
    oven.step(90, FULL)
    assert oven.junction_c("evaporator") > oven.nodes_c()["condenser"] + 150
    oven.force_dry_out(False)
    oven.step(300, Drive())
    assert oven.is_dry
    oven.step(5400, Drive())
    oven.step(60, FULL)
    assert not oven.is_dry
    assert oven.nodes_c()["evaporator"] < oven.nodes_c()["condenser"] + 10


def test_resistors_left_on_a_dry_tube_burn_out_for_good():
    oven = BakeryOven(BakerySpec(), None)
    oven.force_dry_out()
    oven.step(900, Drive(top=1))
    oven.step(1, Drive(top=1, bottom=1))
    assert 600 < oven.nodes_c()["evaporator"] < 800
    assert oven.truth().power_w == BakerySpec().bottom_power_w
