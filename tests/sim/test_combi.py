import numpy as np
import pytest

from forno_sim.experiments.metal_probe import MetalProbe
from forno_sim.food import FoodSpec, build_food
from forno_sim.load import Faces, Surroundings
from forno_sim.ovens.combi import CombiOven
from forno_sim.ovens.combi_spec import CombiSpec
from forno_sim.ovens.steam_generator import SteamGenerator
from forno_sim.physics.radiation import black_body_w_m2
from forno_sim.physics.water import BOILING_C, latent_j_kg, saturation_pa
from forno_sim.plant import Drive

STEAM = Drive(fan=1, steam=1)
DRY = Drive(fan=1, top=1)
FAN = Drive(fan=1)
COLD_TRAY = FoodSpec(kind="fish", mass_kg=1.4, start_c=-18, vessel="rack", thickness_mm=15)
FILLET = FoodSpec(kind="fish", mass_kg=0.18, start_c=5, vessel="rack", thickness_mm=25)


def heated(drive, seconds, load=None, **keys):
    oven = CombiOven(CombiSpec(**keys), load)
    oven.step(seconds, drive)
    return oven


def trace(oven, drive, seconds, dt_s=1.0):
    """Air and dew point, once a second."""
    rows = []
    for _ in range(seconds):
        for _ in range(round(1 / dt_s)):
            oven.step(dt_s, drive)
        rows.append((oven.truth().air_c, oven.dew_point_c()))
    return np.array(rows).T


def test_steam_alone_saturates_the_cavity_and_levels_off_at_the_boil():
    oven = heated(STEAM, 45)
    assert oven.truth().air_c < 27, "the boiler has yet to boil"
    air_c, dew_c = trace(oven, STEAM, 855)
    assert air_c[255] > 98
    assert 99 < air_c[-1] <= air_c.max() < 100.5
    assert (dew_c < air_c + 0.1).all()
    assert oven.humidity_percent() > 97


def test_the_ring_heats_without_wetting_and_there_is_no_bottom_element():
    oven = heated(DRY, 360)
    assert oven.truth().air_c > 195
    assert oven.dew_point_c() == pytest.approx(heated(Drive(), 1).dew_point_c())
    assert heated(Drive(bottom=1), 60).truth().power_w == 0


def test_everything_on_draws_the_installed_power():
    assert heated(Drive(1, 1, 1, 1, 1), 10).truth().power_w == pytest.approx(8300)


def test_a_stalled_fan_leaves_the_heat_in_the_ring():
    blown, still = heated(DRY, 120).nodes_c(), heated(Drive(top=1), 120).nodes_c()
    assert still["ring_element"] > blown["ring_element"] + 150


def test_the_vent_dries_the_cavity():
    dew_c = {}
    for vent in (0, 1):
        oven = heated(Drive(top=1, fan=1, steam=1), 300)
        oven.step(60, Drive(fan=1, vent=vent))
        dew_c[vent] = oven.dew_point_c()
    assert dew_c[0] > 95
    assert dew_c[1] < 25


def test_wet_walls_give_back_steam_after_the_door_and_dry_walls_cannot():
    regained_k = []
    for drive in (STEAM, Drive(top=1, fan=1, steam=1)):
        oven = heated(drive, 300)
        oven.set_door(True)
        oven.step(8, Drive())
        oven.set_door(False)
        before_c = oven.dew_point_c()
        assert before_c < 80
        oven.step(30, FAN)
        regained_k.append(oven.dew_point_c() - before_c)
    assert regained_k[0] > 5
    assert regained_k[1] <= 0


def test_a_frozen_tray_in_steam_is_smooth_and_needs_no_finer_steps():
    traces = []
    for dt_s in (1.0, 0.1):
        oven = heated(STEAM, 400, build_food(COLD_TRAY))
        oven.set_food(True)
        traces.append(trace(oven, Drive(fan=1, steam=0.3), 120, dt_s))
    assert traces[0][1].min() < 95, "the load is heavy enough to matter"
    assert np.abs(traces[0] - traces[1]).max() < 1
    # The food settles its account every few seconds, which puts small kinks in the air.
    assert np.diff(traces[0]).max() < 0.1, "both fall, without ringing"
    assert np.abs(np.diff(traces[0][1, 10:], 2)).max() < 0.2


def test_steam_cooks_faster_than_hotter_dry_air():
    core_c = []
    for preheat, seconds, hold in ((STEAM, 300, STEAM), (DRY, 300, Drive(fan=1, top=0.25))):
        oven = heated(preheat, seconds, build_food(FILLET))
        oven.set_food(True)
        oven.step(420, hold)
        core_c.append(oven.truth().core_c)
    assert oven.truth().air_c > 150
    assert core_c[0] > core_c[1] + 10


def test_without_water_the_boiler_runs_dry_cuts_out_and_recovers():
    oven = heated(STEAM, 300)
    oven.set_water(False)
    oven.step(300, STEAM)
    assert oven.truth().air_c > 99, "it still has its own water"
    oven.step(900, STEAM)
    oven.step(1, STEAM)
    assert oven.boiler_c() == pytest.approx(140)
    assert oven.truth().power_w < 200
    assert oven.truth().air_c < 90
    oven.set_water(True)
    oven.step(300, STEAM)
    assert oven.truth().air_c > 99
    assert abs(oven.energy_residual()) < 1e-9
    assert abs(oven.water_residual()) < 1e-9


def test_a_tank_runs_out_and_the_mains_do_not():
    assert heated(STEAM, 700, mains_water=False, tank_kg=0.2).boiler_c() > 130
    assert heated(STEAM, 700, tank_kg=0.2).boiler_c() == pytest.approx(BOILING_C)


def test_the_boiler_turns_its_power_into_steam():
    boiler = SteamGenerator(5000, 0.8, 1.0, float("inf"), 25)
    steam_kg_s = [boiler.step(1, 1).steam_kg for _ in range(200)][-1]
    assert steam_kg_s == pytest.approx(5000 / (latent_j_kg(100) + 4190 * 85), rel=0.02)


def test_the_probe_wets_in_steam_then_dries_and_is_stable_at_long_steps():
    def around(air_c, dew_c):
        glow = Faces(*[black_body_w_m2(air_c)] * 3)
        return Surroundings(air_c, Faces(45, 45, 45), glow, saturation_pa(dew_c))

    probe = MetalProbe(25)
    drip_kg = sum(probe.step(10, around(90, 90)).drip_kg for _ in range(60))
    assert probe.core_c() == pytest.approx(90, abs=0.01)
    assert drip_kg > probe.water_kg() > 0
    for _ in range(60):
        probe.step(10, around(130, 90))
    assert probe.water_kg() == 0
    assert probe.core_c() > 100
