"""What went wrong for the users of other controllers, each tried on this one.

Reports that do not apply:

- https://github.com/KalicoCrew/kalico/pull/966 corrects indices in Kalico's own fitting code,
  which has no counterpart here. test_calibration.py judges our fit on a run that it has not seen.
"""

import json

import pytest

from bench import MODEL, SETTINGS, Bench, recipe, step
from forno.oven_file import load_oven
from forno_board import loop, pins, ticks
from forno_board.link import codec
from forno_board.oven.observer import Observer
from forno_board.store import records
from forno_sim import rig
from forno_sim.food import build_food
from forno_sim.ovens import build_plant
from forno_sim.rig import Injection

HEATING = {*pins.RELAYS[:2], pins.CONTACTOR}
DRIVE = recipe(step("drive"))


def driving(settings=SETTINGS, air_c=25):
    bench = Bench(settings)
    bench.celsius["air"] = air_c
    bench.run(5)
    assert bench.ask("start", DRIVE) == {}
    assert bench.run(3) == HEATING
    return bench


def simulated(oven, body, *faults, food=None, **changes):
    plant = build_plant(oven.plant, food and build_food(food))
    bench = rig.Rig(plant, oven.for_board() | changes, body, injections=faults)
    rig.run(bench, "cpython")
    return bench.record


def holding(oven_c, limit_s):
    return recipe(step("hold", oven_c=oven_c, limit_s=limit_s))


def peak_c(record):
    return max(sample.truth.air_c for sample in record.samples)


@pytest.fixture(scope="module")
def toaster():
    return load_oven("toaster")


@pytest.fixture(scope="module")
def calibration(toaster):
    return simulated(toaster, None, model=None)


def test_a_short_while_hot_does_not_leave_the_heat_on_at_a_frozen_reading():
    """https://github.com/jbruce12000/kiln-controller/issues/21"""
    bench = driving(air_c=150)
    bench.chips["air"].fault = "short"
    bench.run(5)
    assert not bench.run(5)
    status = bench.ask("status")
    assert status["fault"] == "sensor-short" and "air_c" not in status


@pytest.mark.parametrize("fault", ["open", "short", "dead-low", "dead-high"])
def test_one_bad_read_does_not_end_a_bake(fault):
    """https://github.com/jbruce12000/kiln-controller/issues/97"""
    bench = driving()
    bench.chips["air"].fault = fault
    bench.run(1)
    bench.chips["air"].fault = None
    bench.run(5)
    assert bench.run(2) == HEATING


def test_stray_short_flags_on_sound_wiring_need_no_check_turned_off():
    """https://github.com/jbruce12000/kiln-controller/issues/229"""
    bench = driving()
    for _ in range(10):
        for fault, seconds in (("short", 2), (None, 6)):
            bench.chips["air"].fault = fault
            assert pins.CONTACTOR in bench.run(seconds)
    assert bench.ask("status")["state"] == "drive"


def test_a_bad_wire_is_reported_in_words_and_not_by_number():
    """https://github.com/Saur0o0n/PIDKiln/issues/4"""
    bench = driving()
    bench.chips["air"].fault = "open"
    bench.run(5)
    message = bench.ask("status")["message"]
    assert message.startswith("Oven probe (channel 1) is open circuit. Heat is off. Check")


def test_a_max6675_still_updates_when_the_loop_spins():
    """https://github.com/adafruit/MAX6675-library/issues/17"""
    bench = Bench(SETTINGS | {"channels": [SETTINGS["channels"][0] | {"chip": "max6675"}]})
    bench.celsius["air"] = 30
    for _ in range(500):
        bench.board.slot(bench.ticks_ms())
        bench.time_ms += 10
    assert bench.ask("status")["air_c"] == pytest.approx(30, abs=1)


def test_a_probe_pulled_out_of_the_food_is_noticed(household, tin_loaf):
    """https://github.com/WEkigai/Precius/issues/8"""
    record = simulated(
        household, tin_loaf.for_board(), Injection("probe-out", 1800), food=tin_loaf.food
    )
    told_s = next(time_s for time_s, _, text in record.events if "goes on by the model" in text)
    assert 1800 < told_s < 1920
    assert record.outcome == "done" and record.samples[record.ended_s].truth.core_c > 85


def test_a_shorted_ssr_is_cut_by_the_contactor(household):
    """https://github.com/jbruce12000/kiln-controller/issues/17"""
    record = simulated(household, holding(120, 2400), Injection("ssr-welded", 900))
    assert record.fault == "ssr-welded" and peak_c(record) < 150
    assert not any(sample.truth.power_w for sample in record.samples[record.ended_s + 2 :])


def test_a_controller_that_dies_at_full_power_goes_off_and_leaves_a_record(monkeypatch):
    """https://github.com/jbruce12000/kiln-controller/issues/148"""
    bench = driving()
    bench.crashes = []
    with monkeypatch.context() as patch:
        patch.setattr(Observer, "update", lambda *_: 1 / 0)
        bench.run(1)
    assert not bench.run(3)
    bench.reboot()
    assert "ZeroDivisionError" in bench.ask("status")["message"]
    assert any(b"ZeroDivisionError" in bench.flash[n] for n in bench.flash if n.endswith(".log"))


def test_waiting_to_catch_up_has_a_time_limit():
    """https://github.com/jbruce12000/kiln-controller/issues/220"""
    bench = Bench()
    assert "limit_s" in bench.ask("start", recipe(step("preheat", limit_s=None)))["error"]
    bench.ask("start", recipe(step("preheat", limit_s=20)))
    bench.run(22)
    assert bench.ask("status")["fault"] == "time-limit" and not bench.run(3)


def test_no_relay_pulses_while_the_board_boots():
    """https://github.com/jbruce12000/kiln-controller/issues/194"""
    bench, writes = Bench(), []
    bench.set_pin = lambda gpio, high: writes.append((gpio, high))
    run_until_ctrl_c(bench, 10)
    assert set(writes) == {(gpio, False) for gpio in (*pins.RELAYS, pins.CONTACTOR)}


def test_a_step_changes_on_time():
    """https://github.com/Saur0o0n/PIDKiln/issues/34"""
    bench = Bench()
    bench.ask("start", recipe(step("drive", limit_s=20), step("drive", top=0, bottom=0)))
    bench.run(18)
    assert bench.run(1) == HEATING
    bench.run(1.2)
    assert bench.run(3) == {pins.CONTACTOR}


def test_opening_the_door_does_not_trip_it(household):
    """https://github.com/Klipper3d/klipper/pull/1718"""
    doors = [Injection("door-open", time_s) for time_s in (200, 900, 1000, 1100)]
    assert simulated(household, holding(180, 1500), *doors).outcome == "done"


def test_the_calibration_does_not_trip_the_supervision(calibration):
    """https://github.com/Klipper3d/klipper/issues/3413"""
    assert (calibration.outcome, calibration.fault) == ("done", None)


def test_a_model_with_a_negative_sensor_lag_is_never_used():
    """https://github.com/MarlinFirmware/Marlin/issues/27181"""
    wiring = {"top_w": 1000, "bottom_w": 1000, "steam_w": 0, "fan": True, "vent": False}
    found = {"format": 1, "wiring": wiring, "model": MODEL | {"probe_lag_s": -3}}
    bench = Bench(SETTINGS | {"model": None}, {"model.json": json.dumps(found).encode()})
    assert "no fitted model" in bench.ask("start", recipe(step("bake")))["error"]
    assert "probe_lag_s" in bench.ask("configure", SETTINGS | {"model": found["model"]})["error"]


def test_the_calibration_does_not_wait_for_hours_to_settle(calibration):
    """https://github.com/KalicoCrew/kalico/issues/541"""
    assert calibration.calibration and calibration.ended_s < 45 * 60


@pytest.mark.parametrize("off_s, resumes", [(20, True), (3600, False)])
def test_a_bake_resumes_after_an_outage_within_a_window(household, off_s, resumes):
    """https://github.com/jbruce12000/kiln-controller/issues/98"""
    record = simulated(household, holding(150, 900), Injection("power-cut", 700, duration_s=off_s))
    assert any(sample.truth.power_w for sample in record.samples[701 + off_s :]) == resumes
    assert (record.outcome == "done") == resumes


def test_an_over_temperature_stop_does_not_resume_after_a_reboot():
    """https://github.com/jbruce12000/kiln-controller/issues/185"""
    bench = driving(air_c=150)
    bench.celsius["air"] = 280
    bench.run(7)
    bench.celsius["air"] = 150
    bench.reboot()
    assert not bench.run(20)
    assert bench.ask("status")["fault"] == "over-temperature"


def test_a_brown_out_does_not_leave_the_cook_stopped():
    """https://github.com/nebhead/PiFire/issues/240"""
    bench = driving(air_c=150)
    bench.reboot()
    bench.run(10)
    assert bench.run(3) == HEATING


@pytest.mark.parametrize("left", [lambda _: None, lambda data: data[:40], lambda _: b""])
def test_files_lost_with_the_power_mean_outputs_off_and_a_message(left):
    """https://github.com/micropython/micropython/issues/5337"""
    bench = driving(air_c=150)
    bench.flash[records.SETTINGS] = left(bench.flash[records.SETTINGS])
    bench.flash = {name: data for name, data in bench.flash.items() if data is not None}
    bench.reboot()
    assert not bench.run(20)
    assert "settings" in bench.ask("status")["message"]
    assert "error" in bench.ask("start", DRIVE)


def test_a_host_that_stops_reading_freezes_nothing():
    """https://github.com/micropython/micropython/issues/9634"""
    bench = driving()
    bench.ask("watch", {"on": True})
    bench.host_reads = False
    assert all(bench.run(2) == HEATING for _ in range(30))
    bench.inbox = codec.encode(1, "stop", {})
    bench.run(0.1)
    assert not any(bench.levels.values())


def test_a_program_that_probes_serial_ports_starves_nothing():
    """https://github.com/MicroPythonOS/MicroPythonOS/issues/297"""
    bench = driving()
    bench.read = lambda: b"AT+GCAP\r~\x00x\xf0~\x03\x04 and no end of line"
    for _ in range(30):
        assert pins.CONTACTOR in bench.run(1)
        assert bench.time_ms - bench.fed_ms <= 1000


def run_until_ctrl_c(bench, seconds, **commands_at_ms):
    """Boots the whole loop. True if it ends at the REPL, and false if by a restart."""
    began_ms = bench.time_ms
    due = {at_ms: kind for kind, at_ms in commands_at_ms.items()}

    def idle(duration_ms):
        bench.time_ms += duration_ms
        if kind := due.get(bench.time_ms - began_ms):
            bench.inbox += codec.encode(1, kind, DRIVE)
        if bench.time_ms - began_ms >= 1000 * seconds and bench.is_interruptible:
            raise KeyboardInterrupt

    bench.idle = idle
    try:
        loop.run(bench)
    except KeyboardInterrupt:
        return True
    return not bench.restarts


@pytest.mark.parametrize("leave", [{}, {"maintenance": 9000}])
def test_a_watchdog_that_cannot_be_stopped_does_not_bar_the_repl(leave):
    """https://github.com/micropython/micropython/issues/8600"""
    bench = Bench()
    assert not run_until_ctrl_c(bench, 60 if leave else 10, start=5000, stop=8000, **leave)
    assert bench.time_ms < 15_000 and not any(bench.levels.values())


def test_main_starts_no_watchdog_that_would_cut_an_upload_short():
    """https://github.com/thonny/thonny/issues/2854"""
    bench = Bench()
    assert run_until_ctrl_c(bench, 30)
    assert bench.fed_ms is None


def test_the_tick_counter_wraps_in_mid_bake_unnoticed():
    """https://github.com/blynkkk/lib-python/pull/36"""
    bench = Bench()
    bench.ask("start", recipe(step("drive", limit_s=30)))
    assert bench.ticks_ms() > ticks.MASK - 20_000
    assert all(bench.run(2) == HEATING for _ in range(14))
    assert bench.ticks_ms() < 20_000
    bench.run(3)
    assert bench.ask("status")["state"] == "done"
