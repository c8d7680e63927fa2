"""Gathers the verdicts of rules, twin and tests, and has the last word on the outputs."""

from forno_board.supervision.causes import DOOR, OPEN, PARTS, STALLED, WELDED, fault
from forno_board.supervision.door import LONGEST_S, Door
from forno_board.supervision.proof import proven
from forno_board.supervision.pulses import PulseTest
from forno_board.supervision.rival import BOTTOM, FAN, TOP
from forno_board.supervision.rules import Rules, faded_peak_c
from forno_board.supervision.screen import Screen
from forno_board.supervision.twin import Twin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from forno_board.oven.model import OvenModel
    from forno_board.safety import Fault
    from forno_board.settings import Settings
    from forno_board.supervision.boiler import BoilerWatch
    from forno_board.supervision.screen import Reading

_DOOR_K = 30.0
_COOL_K = 10
"""A door left open keeps the air this far below the model, and this far below what it was."""
_STILL_S = 20
"""A probe that has not moved for this long is left to the rules."""


class Supervisor:
    """Call `check` once a second, running or not, and `work` in the slots between."""

    def __init__(self, settings: "Settings") -> None:
        self.is_calibrating = False
        """The model is then not to be trusted, and the outputs not to be meddled with."""
        self.is_door_open = False
        """By the door switch, if there is one."""
        self._oven = settings
        self._rules: Rules | None = None
        self._twin: Twin | None = None
        self._pulses: PulseTest | None = None
        self._boiler: "BoilerWatch | None" = None
        self._tubes = self._boiler_kind = None
        if settings.steam_w:
            from forno_board.supervision.boiler import BoilerWatch

            self._boiler_kind = BoilerWatch
        if settings.max_evaporator_c:
            from forno_board.supervision.tubes import TubeWatch

            self._tubes = TubeWatch(settings.max_evaporator_c)
        self._job: "Iterator[None] | None" = None
        self._verdict: "Fault | None" = None
        self._means, self._sums, self._period_s = [0.0] * 5, [0.0] * 5, 0.0
        self._air, self._tube = Screen(), Screen()
        self._unread = [0.0] * 5
        """The most that each output has had since the air was last read."""
        self._peak_c = 0.0

    def check(
        self,
        elapsed_ms: int,
        readings: dict[str, float | None],
        delivered: list[float],
        setpoint_c: float | None,
        is_running: bool,
    ) -> "Fault | None":
        """The fault, if the readings have shown one. A missing reading is no evidence."""
        dt_s, means = min(elapsed_ms / 1000, 3), self._means
        air_c = self._air.take(dt_s, readings.get("air"))
        model = None if self.is_calibrating else self._oven.model
        for n, duty in enumerate(self.for_models(delivered)):
            means[n] += (duty - means[n]) * dt_s / 15
            self._sums[n] += duty * dt_s
            self._unread[n] = max(self._unread[n], duty)
        if self._twin and self._twin.model is not model:
            self._twin = self._job = self._pulses = None
        found, self._verdict = self._verdict, None
        if not is_running:
            self._rules = self._boiler = self._pulses = found = None
        if air_c is not None:
            if is_running:
                found = self._apply_rules(model, air_c, setpoint_c) or found
            self._peak_c = faded_peak_c(self._peak_c, air_c, self._air.gap_s)
            self._unread = [0.0] * 5
        tube_c = self._tube.take(dt_s, readings.get("evaporator"))
        if self._tubes and tube_c is not None:
            heat = (delivered[0], means[0]) if is_running else None
            found = self._tubes.check(dt_s, tube_c, self._air.last_c, heat, found)
        self._feed_twin(dt_s, model, air_c, setpoint_c)
        return found

    def for_models(self, delivered: list[float]) -> list[float]:
        """Without a test's stops of the fan, which a model would make more of than the air does."""
        if self._pulses and self._pulses.is_testing(FAN):
            return delivered[:FAN] + [1.0] + delivered[FAN + 1 :]
        return delivered

    def work(self) -> None:
        """One slice of the twin's work."""
        for _ in self._job or ():
            return
        self._job = None

    def permit(self, duties: list[float]) -> list[float]:
        """The duties that may go to the relays."""
        duty = self._rules.test() if self._rules and not self.is_calibrating else None
        if duty is not None:
            return [duty * (each > 0) if n in (0, 1, 3) else each for n, each in enumerate(duties)]
        if self._boiler:
            duties = self._boiler.permit(duties)
        return self._pulses.permit(duties) if self._pulses else duties

    def _apply_rules(
        self, model: "OvenModel | None", air_c: float, aim_c: float | None
    ) -> "Fault | None":
        rules, dt_s = self._rules or self._begin(model, air_c), self._air.gap_s
        found = rules.check(dt_s, air_c, self._means, aim_c)
        if rules.runs_away(dt_s, self._unread, aim_c):
            found = found or fault(WELDED)
        if self._boiler and rules.still_s < _STILL_S:
            found = found or self._boiler.check(dt_s, rules.mean_c, self._unread, aim_c)
        return found

    def _begin(self, model: "OvenModel | None", air_c: float) -> Rules:
        """The rules for a new run."""
        oven = self._oven
        if model and self._boiler_kind:
            rise_k_s = oven.steam_w / (model.wall_j_k + model.boiler_j_k)
            self._boiler = self._boiler_kind(rise_k_s, self._peak_c)
        self._rules = Rules(oven, model, air_c, self._peak_c)
        return self._rules

    def _feed_twin(
        self, dt_s: float, model: "OvenModel | None", air_c: float | None, aim_c: float | None
    ) -> None:
        twin = self._twin
        self._period_s += dt_s
        if twin and self._period_s < twin.period_s - 0.5:
            return
        while self._job:
            self.work()
        reading = self._air.take_mean()
        if twin:
            duties = [each / self._period_s for each in self._sums]
            self._job = self._weigh(twin, self._period_s, duties, reading, aim_c)
        elif model and air_c is not None and model.bulk_j_k == model.wall_j_k:
            # Its unknowns are scaled to the walls, so it would go astray with the mass elsewhere.
            stories = [(element[0], duty) for element in model.elements for duty in (0, 1)]
            if self._tubes and (TOP, 1) in stories:  # The evaporator's probe shows it sooner.
                stories.remove((TOP, 1))
            self._twin = twin = Twin(model, air_c, stories + [(FAN, 0)] * self._oven.fan)
        self._sums, self._period_s = [0.0] * 5, 0.0

    def _weigh(
        self,
        twin: Twin,
        dt_s: float,
        duties: list[float],
        reading: "Reading | None",
        aim_c: float | None,
    ) -> "Iterator[None]":
        yield from twin.follow(dt_s, duties, reading, bool(self._rules))
        yield
        rules, door = self._rules, twin.door
        if self.is_door_open:
            door.stands_open()
        if rules and not (rules.is_strong and rules.still_s < _STILL_S):
            rules = None
        door.is_made_good = not rules or (
            rules.mean_c > aim_c - 1 if aim_c else max(duties[:2]) + duties[3] == 0
        )
        if not self._rules:
            return
        pulses = self._pulses = self._pulses or PulseTest(twin, self._tested())
        slope_k_s = rules.slope_k_s if rules and aim_c and not self.is_door_open else None
        failed = pulses.check(dt_s, duties, reading, slope_k_s)
        if rules:
            if aim_c is None:
                over_k = -_DOOR_K if door.may_explain(dt_s, rules.mean_c) else _DOOR_K
            else:
                over_k, door.owed_k = rules.mean_c - aim_c, 0
            rival = proven(twin, pulses, dt_s, self._means, over_k, rules.slope_k_s)
            output, duty = (rival.output, rival.duty) if rival else (failed, 0)
            if output is None:
                self._verdict = _left_open(door, rules, dt_s, aim_c)
            else:
                self._verdict = _stuck(output, pulses.stuck_at(output, duty), rules)

    def _tested(self) -> list[int]:
        """What pulses can test, the quickest first. Tubes are too slow, and have a probe."""
        oven = self._oven
        has = ((FAN, oven.fan), (TOP, oven.top_w and not self._tubes), (BOTTOM, oven.bottom_w))
        return [output for output, is_there in has if is_there]


def _stuck(output: int, duty: float, rules: Rules) -> "Fault":
    if duty:
        return fault(WELDED, PARTS[output])
    return rules.blame_probe() or fault(STALLED if output == FAN else OPEN, PARTS[output])


def _left_open(door: Door, rules: Rules, dt_s: float, aim_c: float | None) -> "Fault | None":
    has_lasted = door.open_s > LONGEST_S - dt_s and door.low_k < -_DOOR_K
    if has_lasted and aim_c and rules.mean_c < min(aim_c, rules.peak_c) - _COOL_K:
        return rules.blame_probe() or fault(DOOR)
    return None
