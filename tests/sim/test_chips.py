"""The emulated converters, judged on their bytes alone."""

import random
import statistics

import pytest

from forno_sim.chips import CHIPS, make_chip
from forno_sim.chips.thermocouple import emf_mv


def quiet(name, probe):
    return make_chip(name, lambda: probe[0], random.Random(1), noise_k=0)


def hot_31855(chip, now_ms):
    return (int.from_bytes(chip.transfer(now_ms, 0, bytes(4)), signed=True) >> 18) / 4


def hot_31856(chip, now_ms):
    return chip.transfer(now_ms, 1, b"\x0c\0\0\0")[1:].hex()


def status_31856(chip, now_ms):
    return chip.transfer(now_ms, 1, b"\x0f\0")[1]


@pytest.mark.parametrize(
    ("celsius", "table_mv"),
    [(-200, -5.891), (-20, -0.778), (0, 0), (100, 4.096), (250, 10.153), (1200, 48.838)],
)
def test_thermocouple_matches_the_nist_table(celsius, table_mv):
    assert emf_mv(celsius) == pytest.approx(table_mv, abs=0.0005)


@pytest.mark.parametrize(("true_c", "chip_c"), [(-20, -18.0), (100, 100.0), (250, 246.75)])
def test_max31855_takes_type_k_for_a_straight_line(true_c, chip_c):
    # 27 + (E(t) − 1.081 mV) / 41.276 µV/K from the table, to the nearest quarter.
    chip = quiet("max31855", [true_c])
    assert hot_31855(chip, 200) == chip_c
    assert chip.transfer(200, 0, bytes(4))[2:].hex() == "1b00"


def test_max31855_is_stale_between_conversions_and_blank_after_a_dip():
    probe = [100]
    chip = quiet("max31855", probe)
    assert chip.transfer(199, 0, bytes(4)) == bytes(4)
    assert hot_31855(chip, 200) == 100
    probe[0] = 27
    assert [hot_31855(chip, ms) for ms in (250, 299, 300)] == [100, 100, 27]
    chip.supply_dip(1000)
    assert chip.transfer(1199, 0, bytes(4)) == bytes(4)


def test_max6675_never_updates_when_polled_too_fast():
    probe = [27]
    chip = quiet("max6675", probe)
    first = chip.transfer(220, 0, bytes(2))
    assert first.hex() == "0360"
    probe[0] = -18
    assert {chip.transfer(ms, 0, bytes(2)) for ms in range(400, 5001, 200)} == {first}
    assert chip.transfer(5220, 0, bytes(2)) == bytes(2)


@pytest.mark.parametrize(
    ("celsius", "code"), [(25, "019000"), (23.0078125, "017020"), (-1, "fff000")]
)
def test_max31856_converts_only_once_started(celsius, code):
    chip = quiet("max31856", [celsius])
    assert chip.transfer(500, 1, bytes(17)).hex() == "000003ff7fc07fff8000" + "00" * 7
    chip.transfer(1000, 1, b"\x80\x81")
    assert hot_31856(chip, 1184) == "000000"
    assert hot_31856(chip, 1185) == code
    chip.supply_dip(2000)
    assert hot_31856(chip, 3000) == "000000"


def test_max31856_one_shot_converts_once():
    probe = [25]
    chip = quiet("max31856", probe)
    chip.transfer(0, 1, b"\x80\x40")
    assert hot_31856(chip, 155) == "019000"
    probe[0] = 99
    assert hot_31856(chip, 1000) == "019000"


@pytest.mark.parametrize(("cr0", "status"), [(0x80, 0), (0x90, 1)])
def test_max31856_finds_an_open_probe_every_16_conversions_if_asked(cr0, status):
    chip = quiet("max31856", [25])
    chip.transfer(0, 1, bytes([0x80, cr0]))
    assert status_31856(chip, 155) == 0
    chip.fault = "open"
    assert status_31856(chip, 1754) == 0
    assert status_31856(chip, 1755) == status


def test_the_wrong_spi_mode_gives_garbage():
    chip = quiet("max31856", [25])
    chip.transfer(0, 0, b"\x80\x90")
    assert chip.transfer(500, 1, bytes(3)).hex() == "000003"
    assert chip.transfer(500, 0, bytes(3)).hex() != "000003"
    chip = quiet("max31855", [100])
    assert chip.transfer(200, 1, bytes(4)) != chip.transfer(200, 0, bytes(4))


def test_noise_has_the_size_asked_for_and_stops_when_frozen():
    chip = make_chip("max31855", lambda: 100, random.Random(1), noise_k=1)
    readings = [hot_31855(chip, 1000 * second) for second in range(1, 2000)]
    assert statistics.stdev(readings) == pytest.approx(1, rel=0.05)
    chip.fault = "frozen"
    assert {hot_31855(chip, 1000 * second) for second in range(2000, 2020)} == {readings[-1]}


@pytest.mark.parametrize("name", CHIPS)
@pytest.mark.parametrize(("fault", "level"), [("dead-low", b"\0"), ("dead-high", b"\xff")])
def test_a_dead_bus_is_one_level(name, fault, level):
    chip = quiet(name, [25])
    chip.fault = fault
    assert chip.transfer(500, 0, bytes(4)) == level * 4


def test_unknown_names_are_refused():
    with pytest.raises(ValueError, match="max31855"):
        quiet("max9999", [25])
    with pytest.raises(ValueError, match="dead-low"):
        quiet("max6675", [25]).fault = "melted"
