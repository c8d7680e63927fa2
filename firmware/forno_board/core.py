"""One tick: estimate, supervise, follow the program, decide power. No I/O, and no clock."""

from forno_board import heap, pins, safety
from forno_board.bake import Bake
from forno_board.compat import seldom
from forno_board.oven.observer import Observer
from forno_board.status import status_of
from forno_board.supervision.causes import DOOR
from forno_board.supervision.supervisor import Supervisor

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from forno_board.calibration.procedure import Calibration
    from forno_board.checkup import OutputTest
    from forno_board.recipe import Recipe
    from forno_board.sensing.channel import Channel
    from forno_board.settings import Settings

_OFF = [0.0] * len(pins.OUTPUTS)
_MOST_EVENTS = 16
_DOOR_MS = 240_000


class Core:
    """The board's state. A command that cannot be obeyed raises ValueError and changes nothing."""

    def __init__(self) -> None:
        self.channels: "list[Channel]" = []
        self.may_heat = False
        """True only while a program, a calibration or a test runs and there is no fault."""
        self.lesson: "tuple[str, dict[str, Any]] | None" = None
        """A recipe's key and what its bake has just taught, for the loop to store."""
        self.calibrated: "dict[str, Any] | None" = None
        """What a calibration has just found, for the loop to store."""
        self.calibration: "Calibration | None" = None
        self.test: "OutputTest | None" = None
        self.is_door_open = False
        """By the door switch, if there is one. The loop sets it before each tick."""
        self._open_ms = 0
        self.settings: "Settings | None" = None
        self.observer: Observer | None = None
        self.bake: Bake | None = None
        self.fault: safety.Fault | None = None
        self.is_done = False
        self.is_halted = False
        """The firmware has failed even at rest, so only the clock runs until `clear`."""
        self._supervisor: Supervisor | None = None
        self._timer = safety.HeatTimer()
        self.readings: dict[str, float | None] = {}
        self.delivered = _OFF
        self._events: "list[dict[str, Any]]" = []
        # Seconds and a remainder: milliseconds alone would outgrow a small integer in 12 days.
        self.uptime_s = 0
        self._spare_ms = 0

    @seldom
    def configure(self, settings: "Settings", channels: "list[Channel]") -> None:
        """Take on an oven. A fault stays until it is cleared."""
        self.require_idle()
        self.settings, self.channels = settings, channels
        self.observer, self._supervisor, self.readings = None, None, {}

    @seldom
    def start(
        self,
        recipe: "Recipe",
        learned: "dict[str, Any] | None",
        resumed: "tuple[dict[str, Any], int] | None" = None,
    ) -> None:
        """Begin a program. `learned` is what earlier bakes of it left in the board's memory.

        `resumed` is its progress before a power cut, and the seconds that the cut lasted.
        """
        settings = self._ready_settings()
        recipe.check_suits(settings)
        self._require_probes(recipe.needs_core and not resumed)
        bake = Bake(recipe, settings, self.observer, learned)
        if resumed:
            bake.resume(*resumed)
        self.bake, self.is_done = bake, False
        if not bake.waiting:
            self._announce(bake)

    @seldom
    def calibrate(self) -> None:
        """Begin to learn the oven, which must be cold and empty."""
        settings = self._ready_settings()
        self._require_probes(needs_core=False)
        if self.is_door_open:
            raise ValueError("the door is open; shut it")
        from forno_board.calibration.procedure import Calibration

        try:
            self.calibration = Calibration(settings, self.readings)
        except ValueError:
            heap.unload()
            raise
        self.may_heat, self.is_done = True, False
        self.tell("step", "Calibrating. Keep the oven empty and its door shut.")

    @seldom
    def begin_test(self, body: "dict[str, Any]") -> None:
        """Switch one output for a few seconds."""
        settings = self._ready_settings()
        self._require_probes(needs_core=False)
        from forno_board.checkup import OutputTest

        self.test = OutputTest(body, settings, self.readings, self.is_door_open)
        self.may_heat, self.is_done = True, False

    @seldom
    def confirm(self, number: int) -> None:
        """Answer the prompt of step `number`."""
        if self.bake is None:
            raise ValueError("no program is running")
        self.bake.program.confirm(number)

    def stop(self) -> None:
        """End whatever runs."""
        if self.is_running():
            self.tell("note", "Stopped")
        self._end_run()

    @seldom
    def clear(self) -> None:
        """Forget the fault, if its cause has gone."""
        if self.fault and self.settings and not self.is_halted:
            lasting = self._check(self.settings, needs_probes=True)
            if lasting:
                raise ValueError(lasting.message)
            self._require_reading()
        self.fault, self.is_halted = None, False

    def trip(self, fault: safety.Fault | None) -> None:
        """End whatever runs. The first fault stands, since it is the likeliest cause of others."""
        if fault and self.fault is None:
            self.fault = fault
            self._end_run()
            self.tell("fault", fault.message)

    def abandon(self, is_halted: bool) -> None:
        """Drop all that an exception may have left half changed."""
        self.is_halted = is_halted
        self.observer = self._supervisor = self.lesson = self.calibrated = None
        self._end_run()
        self.readings.clear()

    def is_running(self) -> bool:
        """True from the command to the end, the wait for a late start included."""
        return bool(self.bake or self.calibration or self.test)

    def tick(self, elapsed_ms: int, delivered: list[float]) -> list[float]:
        """The duties for the coming second, given those of the last and fresh channel readings."""
        seconds, self._spare_ms = divmod(self._spare_ms + elapsed_ms, 1000)
        self.uptime_s += seconds
        self.delivered = delivered
        settings = self.settings
        if settings is None or self.is_halted:
            return _OFF
        for channel in self.channels:
            self.readings[channel.role] = channel.celsius
            if channel.news and self.is_running():
                self.tell("note", channel.news)
        self.trip(self._check(settings, self.is_running()))
        is_heating = self.may_heat and settings.has_heater
        self.trip(self._timer.check(elapsed_ms, is_heating, self.readings["air"]))
        self._estimate_oven(settings, elapsed_ms)

        supervisor = self._supervisor = self._supervisor or Supervisor(settings)
        setpoint_c = self.bake.program.set_point.celsius if self.bake and self.may_heat else None
        supervisor.is_calibrating = bool(self.calibration)
        supervisor.is_door_open = self.is_door_open
        self.trip(supervisor.check(elapsed_ms, self.readings, delivered, setpoint_c, self.may_heat))

        bake, duties = self.bake, _OFF
        if self.calibration:
            duties = self.calibration.tick(elapsed_ms, delivered, self.readings)
            self._follow_calibration(settings)
        elif bake:
            if bake.advance(elapsed_ms, self.readings, self.tell):
                self._announce(bake)
            self.trip(bake.program.fault)
            if self.may_heat:
                duties = bake.duties()
        elif self.test:
            duties = self.test.tick(elapsed_ms) or _OFF
            if duties is _OFF:
                self._end_run()
        self._mind_door(elapsed_ms)
        return supervisor.permit(duties) if self.may_heat and not self.is_door_open else _OFF

    def work(self) -> None:
        """One slice of whatever slow work is waiting."""
        if self._supervisor:
            self._supervisor.work()
        if self.calibration:
            self.calibration.work()
        elif self.observer:
            self.observer.work()
        if self.bake:
            self.bake.work()

    def tell(self, kind: str, text: str) -> None:
        """Record an event. If nobody takes them, the oldest are dropped."""
        if len(self._events) == _MOST_EVENTS:
            self._events.pop(0)
        self._events.append({"time_s": self.uptime_s, "kind": kind, "text": text})

    def take_events(self) -> "list[dict[str, Any]]":
        """What has happened since the last call."""
        events, self._events = self._events, []
        return events

    def status(self) -> "dict[str, Any]":
        """Plain values. A key is left out while it has no value."""
        return status_of(self)

    def require_idle(self) -> None:
        """Raises ValueError if anything is running."""
        if self.bake:
            raise ValueError("a program is running; stop it first")
        if self.calibration:
            raise ValueError("a calibration is running; stop it first")
        if self.test:
            raise ValueError("an output test is running; stop it first")

    def _ready_settings(self) -> "Settings":
        if self.settings is None:
            raise ValueError("the board has no oven settings yet")
        self.require_idle()
        if self.fault:
            raise ValueError(self.fault.message)
        return self.settings

    def _require_probes(self, needs_core: bool) -> None:
        broken = safety.broken_probe(self.channels, needs_core)
        if broken:
            raise ValueError(broken.symptom + " " + broken.advice + ".")
        self._require_reading()

    def _require_reading(self) -> None:
        if self.readings.get("air") is None:
            raise ValueError("the oven probe has no reading yet; try again in a moment")

    def _estimate_oven(self, settings: "Settings", elapsed_ms: int) -> None:
        air_c = self.readings["air"]
        if self.observer:
            supervisor = self._supervisor
            delivered = supervisor.for_models(self.delivered) if supervisor else self.delivered
            self.observer.update(max(elapsed_ms, 1) / 1000, delivered, air_c)
        elif settings.model and air_c is not None:
            self.observer = Observer(settings.model, air_c)

    def _check(self, settings: "Settings", needs_probes: bool) -> safety.Fault | None:
        """A lost core probe is no fault: the bake goes on by the model."""
        fault = safety.overheating(self.channels, settings)
        if fault is None and needs_probes:
            return safety.broken_probe(self.channels, False)
        return fault

    def _mind_door(self, elapsed_ms: int) -> None:
        """A step that wants no heat, such as cooling, may have the door open throughout."""
        step = self.bake.program.step if self.bake else None
        is_held_up = self.is_door_open and self.may_heat
        if step and not (self.settings and self.settings.has_heater and step.regulated):
            is_held_up = is_held_up and step.kind == "drive"
        self._open_ms = self._open_ms + elapsed_ms if is_held_up else 0
        if is_held_up and self.calibration:
            self.trip(
                safety.Fault(
                    "calibration", "Calibration failed. The door opened.", "Let the oven cool"
                )
            )
        elif self._open_ms >= _DOOR_MS:
            symptom = "The door has been open for 4 min."
            self.trip(safety.Fault(DOOR, symptom, "Shut it, or check its switch"))

    def _end_run(self) -> None:
        self.bake, self.may_heat, self.is_done = None, False, False
        if self.calibration or self.test:
            self.calibration = self.test = None
            heap.unload()

    def _follow_calibration(self, settings: "Settings") -> None:
        assert self.calibration is not None
        self.may_heat, result = self.calibration.heating, self.calibration.result
        self.trip(self.calibration.fault)
        if result:
            self._end_run()
            settings.take_model(result["model"])
            self.calibrated, self.observer, self.is_done = result, None, True
            self._estimate_oven(settings, 0)
            self.tell("done", "Calibrated")

    def _announce(self, bake: Bake) -> None:
        step = bake.program.step
        if step:
            self.may_heat = True
            self.tell("prompt" if step.asks else "step", bake.program.describe(step))
        else:
            self.bake, self.may_heat, self.is_done = None, False, True
            self.tell("done", "Done")
            if lesson := bake.lesson():
                self.lesson = (bake.program.recipe.key(), lesson)
