"""Decides what each output does in a step: elements by the model, and the rest by simple rules."""

from forno_board.control import Controller

TYPE_CHECKING = False
if TYPE_CHECKING:
    from forno_board.oven.observer import Observer
    from forno_board.recipe import Step
    from forno_board.settings import Settings

_BOILING_C = 100.0
_STEAM_BAND_K = 8.0
_EVAPORATOR_BAND_K = 20.0


class Power:
    """For one step. With no observer, only a `drive` step runs the elements."""

    def __init__(self, step: "Step", oven: "Settings", observer: "Observer | None") -> None:
        self._step = step
        self._oven = oven
        self._observer = observer
        self._fan = 1.0 if step.fan else 0.0
        self.top_most = 1.0
        """The duty that the evaporator's limit leaves the top heater just now."""
        self._controller = None
        steam_alone = step.steam == 1.0 and step.oven_c <= _BOILING_C
        if observer and step.kind != "drive" and oven.heated and not steam_alone:
            self._controller = Controller(observer.model, step.top, step.bottom, self._fan)

    def duties(self, readings: dict[str, float]) -> list[float]:
        """One duty for each of `pins.OUTPUTS`, given each probe's last good reading."""
        step, oven, observer = self._step, self._oven, self._observer
        duty = 1.0 if step.kind == "drive" else 0.0
        # While the door seems open, chasing air that the walls will reheat would end in overshoot.
        if observer and self._controller and not observer.door_s:
            duty = self._controller.duty(observer.state, step.oven_c)
        top = duty * step.top if oven.top_w else 0.0
        bottom = duty * step.bottom if oven.bottom_w else 0.0
        if oven.max_evaporator_c:
            headroom_k = oven.max_evaporator_c - readings.get("evaporator", oven.max_evaporator_c)
            self.top_most = max(0.0, headroom_k / _EVAPORATOR_BAND_K)
            top = min(top, self.top_most)
        steam = step.steam
        if steam and step.oven_c < _BOILING_C:  # Steam would carry the air on up to boiling.
            steam = min(steam, max(0.0, (step.oven_c - readings["air"]) / _STEAM_BAND_K))
        return [top, bottom, self._fan, steam, 1.0 if step.vent else 0.0]
