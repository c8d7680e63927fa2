"""The stock oven against what Malheiros (2013) observed. Run with -s to see the figures."""

from math import exp

import numpy as np
import pytest
from pydantic import ValidationError

from forno_sim.experiments.dry_block import concrete_tray
from forno_sim.ovens import HouseholdOven, HouseholdSpec, build_plant
from forno_sim.plant import Drive
from forno_sim.validation.household import PREHEAT_S, WALLS, settling_s, trial

BOTH, FLOOR_ONLY, OFF = Drive(top=1, bottom=1), Drive(bottom=1), Drive()
NODES = HouseholdOven.NODES


def run(oven, seconds, drive):
    for _ in range(seconds):
        oven.step(1, drive)
    return oven


def hot_oven(load=None, **changes):
    return run(HouseholdOven(HouseholdSpec(**changes), load), PREHEAT_S, BOTH)


def test_the_floor_element_alone_levels_off_just_under_223_c():
    nodes = run(HouseholdOven(HouseholdSpec(), None), 12_300, FLOOR_ONLY).nodes_c()
    print("empty, floor element alone:", {name: round(t, 1) for name, t in nodes.items()})
    assert 218 < nodes["air"] <= 223
    assert nodes["door"] < nodes["air"] < nodes["back"] < nodes["floor"] < 300


def test_a_setting_of_300_c_is_never_reached():
    log = trial(300)
    peaks = {name: round(log[name].max().item(), 1) for name in ("air", "floor", "roof", "tray")}
    print("peaks at 300 °C:", peaks)
    assert log["is_on"].all()
    assert peaks["air"] <= 223 and peaks["floor"] < 300 and peaks["roof"] <= 200


def test_air_and_walls_settle_in_1200_to_1500_s():
    for preheat_s in (600, PREHEAT_S, 900):
        log = trial(300, preheat_s)
        both, air = settling_s(log, [*WALLS, "air"]), settling_s(log, ["air"])
        print(f"preheat {preheat_s} s: air and walls settle at {both} s, the air alone at {air} s")
    assert 1200 <= settling_s(trial(300), [*WALLS, "air"]) <= 1500


def test_the_floor_is_hottest_and_the_door_coldest():
    walls = np.array([trial(300)[wall][1200:] for wall in WALLS])
    assert {WALLS[i] for i in walls.argmax(axis=0)} == {"floor"}
    assert {WALLS[i] for i in walls.argmin(axis=0)} == {"door"}


def test_radiation_brings_more_than_convection_to_every_face():
    log = trial(300)
    radiated_j, convected_j = log["radiated_w"].sum(axis=0), log["convected_w"].sum(axis=0)
    print("radiation over convection (top, bottom, side):", (radiated_j / convected_j).round(2))
    print("radiation in kJ:", (radiated_j / 1000).round())
    print("at 4410 s:", {name: round(log[name][-1].item()) for name in NODES})
    low = trial(120)
    ratio = low["radiated_w"].sum(axis=0) / low["convected_w"].sum(axis=0)
    print("the same ratio at 120 °C:", ratio.round(2))
    print("share of the time:", (log["radiated_w"] > log["convected_w"]).mean(axis=0).round(2))
    assert (radiated_j > convected_j).all()
    assert radiated_j[1] > radiated_j[0]


def test_a_low_setting_overshoots_and_then_cycles():
    log = trial(120)
    floor_c, tray_c = log["floor"][PREHEAT_S:].min(), log["tray"][1500:].mean()
    print(f"at 120 °C: the floor dips to {floor_c:.0f} °C and the tray averages {tray_c:.0f} °C")
    assert log["air"].max() > 160
    assert np.ptp(log["air"][3000:]) > 10
    assert log["tray"].max() < 120


def test_both_elements_reach_220_c_in_10_to_16_minutes():
    oven, seconds = build_plant(HouseholdSpec(), None), 0
    while oven.truth().air_c < 220 and seconds < 2000:
        oven.step(1, BOTH)
        seconds += 1
    print(f"220 °C after {seconds} s")
    assert 600 <= seconds <= 960
    assert oven.truth().power_w == 1885


def test_a_tenth_of_the_step_changes_little():
    coarse, fine = (HouseholdOven(HouseholdSpec(), concrete_tray(25)) for _ in range(2))
    coarse.set_food(True)
    fine.set_food(True)
    coarse.step(600, BOTH)
    for _ in range(6000):
        fine.step(0.1, BOTH)
    assert coarse.nodes_c() == pytest.approx(fine.nodes_c(), abs=0.3)


def test_an_open_door_dumps_the_air_but_the_walls_bring_it_back():
    oven = run(hot_oven(), 120, FLOOR_ONLY)
    before = oven.truth()
    oven.set_door(True)
    opened = run(oven, 30, FLOOR_ONLY).truth()
    probe_c = oven.junction_c("air")
    oven.set_door(False)
    after = run(oven, 60, FLOOR_ONLY).truth()
    print(f"door: {before}, {opened}, probe {probe_c:.0f} °C, {after}")
    assert opened.air_c < probe_c < before.air_c - 50
    assert 5 < before.wall_c - opened.wall_c < 30
    assert before.air_c - 25 < after.air_c < before.air_c


def test_the_probes_are_first_order_lags():
    oven = hot_oven(air_probe_lag_s=20)
    probe_c = oven.junction_c("air")
    oven.step(1, BOTH)
    air_c = oven.truth().air_c
    assert air_c - oven.junction_c("air") == pytest.approx((air_c - probe_c) * exp(-1 / 20))
    assert 0.5 < oven.nodes_c()["back"] - oven.junction_c("wall") < 2


def test_food_waits_then_bakes_then_rests():
    oven = hot_oven(concrete_tray(4))
    assert (oven.truth().core_c, oven.junction_c("core")) == (None, 4)
    oven.set_food(True)
    baked_c = run(oven, 600, BOTH).truth().core_c
    oven.set_food(False)
    assert baked_c > 60
    assert 25 < run(oven, 600, BOTH).truth().core_c < baked_c - 5


def test_a_fan_heats_food_faster_and_draws_power():
    ovens = [hot_oven(concrete_tray(25), fan_power_w=fan_w) for fan_w in (0, 0, 30)]
    for oven, fan in zip(ovens, (0, 1, 0.5), strict=True):
        oven.set_food(True)
        run(oven, 300, Drive(bottom=1, fan=fan))
    still, blown, powered = (oven.truth() for oven in ovens)
    assert blown.core_c > still.core_c + 2
    assert powered.power_w == 885 + 15


def test_more_panes_lose_less():
    single, double = (hot_oven(door_panes=panes).nodes_c()["door"] for panes in (1, 2))
    assert double > single + 5


def test_a_long_load_is_turned_to_fit_and_a_large_one_refused():
    oven = build_plant(HouseholdSpec(depth_m=0.25), concrete_tray(25))
    oven.set_food(True)
    assert run(oven, 60, BOTH).truth().core_c > 25
    with pytest.raises(ValueError, match=r"0\.350 × 0\.200 × 0\.040 m and does not fit"):
        build_plant(HouseholdSpec(width_m=0.3, depth_m=0.3), concrete_tray(25))


def test_mistakes_are_named():
    oven = build_plant(HouseholdSpec(), None)
    with pytest.raises(ValueError, match="no evaporator"):
        oven.junction_c("evaporator")
    with pytest.raises(ValueError, match="positive"):
        oven.step(0, OFF)
    with pytest.raises(ValueError, match="from 0 to 1"):
        oven.step(1, Drive(top=float("nan")))
    with pytest.raises(ValidationError, match="width_m"):
        HouseholdSpec(width_m=50)
