import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bench import Pins
from forno_board import pins, ticks
from forno_board.outputs import EXPIRY_MS, SLOT_MS, WINDOW_SLOTS, Outputs

TOP, BOTTOM, FAN = pins.RELAYS[:3]


def duties(*first):
    return [*first, *[0.0] * (len(pins.RELAYS) - len(first))]


def trace(wanted, slots, renew=True, start_ms=0):
    hardware = Pins()
    outputs = Outputs(hardware)
    levels = []
    for slot in range(slots):
        now_ms = (start_ms + slot * SLOT_MS) & ticks.MASK
        if slot == 0 or (renew and slot % 10 == 0):
            outputs.renew(now_ms, wanted)
        outputs.slot(now_ms)
        levels.append({gpio for gpio, high in hardware.levels.items() if high})
    return levels, outputs


@given(st.floats(0, 1))
def test_the_mean_duty_is_right_however_small_with_one_pulse_a_window(duty):
    windows = 50
    levels, outputs = trace(duties(duty), windows * WINDOW_SLOTS)
    on = [TOP in high for high in levels]
    assert abs(sum(on) - duty * len(on)) <= 0.5 + 1e-6
    assert sum(b and not a for a, b in zip([False, *on], on, strict=False)) <= windows
    assert outputs.take_delivered()[0] == sum(on) / len(on)


def test_the_heaters_take_turns_when_they_can():
    levels, _ = trace(duties(0.5, 0.5, 1.0), 100)
    assert all((TOP in high) != (BOTTOM in high) and FAN in high for high in levels)


def test_the_contactor_pin_toggles_every_slot():
    levels, _ = trace(duties(), 10)
    assert [pins.CONTACTOR in high for high in levels] == [True, False] * 5


@pytest.mark.parametrize("start_ms", [0, ticks.MASK - 1000])
def test_outputs_expire_unless_renewed(start_ms):
    levels, _ = trace(duties(1.0, 1.0, 1.0), 60, renew=False, start_ms=start_ms)
    last = EXPIRY_MS // SLOT_MS
    assert levels[last] >= {TOP, BOTTOM, FAN}
    assert not any(levels[last + 1 :])


@pytest.mark.parametrize("duty", [0.0, -1.0, math.nan])
def test_no_duty_ends_a_pulse_in_mid_window(duty):
    hardware = Pins()
    outputs = Outputs(hardware)
    outputs.renew(0, duties(1.0))
    outputs.slot(0)
    assert hardware.levels[TOP]
    outputs.renew(100, duties(duty))
    outputs.slot(100)
    assert not hardware.levels[TOP]
