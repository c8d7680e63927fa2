"""The gain that a pulse test finds, on an oven that is the model itself plus a drift."""

import random

import pytest

from forno.oven_file import load_oven
from forno_board.settings import Settings
from forno_board.supervision.response import Response
from forno_board.supervision.rival import BOTTOM, seen_k
from forno_board.supervision.screen import Screen
from forno_board.supervision.twin import Twin


def gain_found(true_gain, swing):
    twin = Twin(Settings(load_oven("household").for_board()).model, 150, [])
    response, noise = Response(twin, BOTTOM, [0.4, 0.4, 0], 130), random.Random(1)
    oven = twin.copy_state()
    for time_s in range(0, 160, 4):
        pulse, top = swing if time_s % 130 < 65 else -swing, noise.uniform(0.3, 0.5)
        twin.step(oven, 4, [top, 0.4 + true_gain * pulse, 0, 0, 0])
        drift_k = 3 - 0.05 * time_s + 2e-4 * time_s**2
        reading = (seen_k(oven) + drift_k + noise.gauss(0, 0.07), 0, 0.005)
        response.take(4, [top, 0.4 + pulse, 0, 0, 0], reading)
    return response.gain()


@pytest.mark.parametrize("true_gain", [0, 0.6, 1])
def test_the_gain_is_found_through_a_drift(true_gain):
    gain, error = gain_found(true_gain, 0.4)
    assert error < 0.1 and gain == pytest.approx(true_gain, abs=2.5 * error)


def test_with_no_pulses_nothing_is_known():
    assert gain_found(0, 0)[1] > 10


def test_the_screen_withholds_wild_readings_but_not_for_ever():
    screen = Screen()
    assert [screen.take(1, 100) for _ in range(3)] == [100] * 3
    assert [screen.take(1, each) for each in (None, 60, 131, 101)] == [None, None, None, 101]
    taken = [screen.take(1, None if t % 3 == 0 else 95 - 4 * t) for t in range(30)]
    assert 2 <= sum(each is not None for each in taken) < 10
