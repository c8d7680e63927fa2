import pytest

from forno_board import pins
from forno_sim.rig.relays import Relays

TOP, _, FAN = pins.RELAYS[:3]


def pump(from_ms, to_ms):
    return [(t, pins.CONTACTOR, t // 100 % 2 == 0) for t in range(from_ms, to_ms, 100)]


def second(relays, end_ms, edges):
    relays.apply([number for edge in sorted(edges) for number in edge])
    return relays.drive(end_ms)


@pytest.mark.parametrize("mains_hz", [50, 60])
def test_a_pulse_passes_whole_half_cycles(mains_hz):
    relays = Relays(mains_hz)
    second(relays, 1000, pump(0, 1000))
    assert second(relays, 2000, [*pump(1000, 2000), (1200, TOP, 1), (1500, TOP, 0)]).top == 0.3
    assert second(relays, 3000, [*pump(2000, 3000), (2004, TOP, 1), (2008, TOP, 0)]).top == 0


@pytest.mark.parametrize("level", [0, 1])
def test_a_stuck_pump_pin_drops_the_contactor_even_behind_a_welded_relay(level):
    relays = Relays(50)
    relays.welded.add("top")
    assert second(relays, 1000, [(0, FAN, 1), *pump(0, 1000)]).top == 0.8
    assert relays.contactor_closed
    assert 0 < second(relays, 2000, [(1000, pins.CONTACTOR, level)]).top <= 0.5
    assert not relays.contactor_closed
    drive = second(relays, 3000, [])
    assert (drive.top, drive.fan) == (0, 1)


def test_one_edge_does_not_pull_the_contactor_in():
    assert second(Relays(50), 1000, [(0, TOP, 1), (0, pins.CONTACTOR, 1)]).top == 0
