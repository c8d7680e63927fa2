"""The bakery oven, put through the tests of the rig that it describes."""

from collections.abc import Callable, Iterable, Iterator

from forno_sim.ovens.bakery import BakeryOven
from forno_sim.ovens.bakery_spec import BakerySpec
from forno_sim.plant import Drive
from forno_sim.validation.case import Case

_STAIR_W = 50.0
_STAIR_MIN = 30


def staircase(spec: BakerySpec, *, fan: bool, bottom: bool = False) -> Iterator[dict[str, float]]:
    """The source's procedure: 50 W a tube, and 50 W more each half hour, up to the tubes' rating.

    Yields the temperature of every node at the end of each minute.
    """
    oven = BakeryOven(spec, None)
    for stair in range(1, int(spec.tube_power_w / _STAIR_W) + 1):
        drive = Drive(stair * _STAIR_W / spec.tube_power_w, float(bottom), float(fan))
        for _ in range(_STAIR_MIN):
            oven.step(60.0, drive)
            yield oven.nodes_c()


def _cases() -> Iterator[Case]:
    for minute, nodes_c in enumerate(staircase(BakerySpec(), fan=True), start=1):
        if minute == 110:
            name = "Bakery oven, fitted, after test 1"
            # The source's own model of its air was 9.25 K RMS from the measurement.
            yield Case(f"{name}: air, °C", 165, nodes_c["air"], 9.25, "measured")
            # The stop rule, within the thermocouples' error.
            yield Case(f"{name}: evaporators, °C", 260, nodes_c["evaporator"], 2.2, "measured")
            return


CASES: dict[str, Callable[[], Iterable[Case]]] = {"da Silva 2001": _cases}
