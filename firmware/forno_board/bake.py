"""A recipe being carried out: its program, its controller and its forecast."""

from forno_board.control import Controller
from forno_board.food.model import FoodModel
from forno_board.program import Program
from forno_board.schedule import time_left_s

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from forno_board.oven.observer import Observer
    from forno_board.recipe import Recipe

_FORECAST_EVERY_MS = 15_000


class Bake:
    """Lives from `start` until the program ends, is stopped or meets a fault."""

    def __init__(self, recipe: "Recipe", observer: "Observer | None") -> None:
        if observer is None and any(step.kind != "drive" for step in recipe.steps):
            raise ValueError("the oven has no fitted model, so only drive steps can run")
        self.program = Program(recipe)
        self._observer = observer
        self._controller: Controller | None = None
        self._food = FoodModel(recipe.food) if recipe.food else None
        self._air_c = 0.0
        self._left_ms: int | None = None
        self._forecast_age_ms = _FORECAST_EVERY_MS

    def advance(self, elapsed_ms: int, air_c: float | None, core_c: float | None) -> bool:
        """Let time pass. True if that ended a step."""
        if air_c is not None:
            self._air_c = air_c
        step = self.program.step
        if self._food and step and step.kind == "bake":
            self._food.update(elapsed_ms / 1000, self._air_c, core_c)
        self._forecast_age_ms += elapsed_ms
        if not self.program.advance(elapsed_ms, self._air_c, core_c):
            return False
        self._controller = None
        return True

    def duties(self) -> list[float]:
        """What each output should do now."""
        step = self.program.step
        assert step is not None
        fan = 1.0 if step.fan else 0.0
        duty = 1.0
        if self._observer and step.kind != "drive":
            if self._controller is None:
                self._controller = Controller(self._observer.model, step.top, step.bottom, fan)
            duty = self._controller.duty(self._observer.state, step.oven_c)
            if self._observer.door_s:  # Chasing air that the walls will reheat ends in overshoot.
                duty = 0.0
        return [duty * step.top, duty * step.bottom, fan]

    def work(self) -> None:
        """Renew the forecast if it is due."""
        observer = self._observer
        if observer and self._forecast_age_ms >= _FORECAST_EVERY_MS:
            left_s = time_left_s(self.program, observer.model, observer.state, self._food)
            self._left_ms, self._forecast_age_ms = int(left_s * 1000), 0

    def describe(self, status: "dict[str, Any]") -> None:
        """Add this bake's keys to a status."""
        step = self.program.step
        assert step is not None
        status["state"] = "prompt" if step.kind == "load" else step.kind
        status["step"] = self.program.index + 1
        if step.kind != "drive":
            status["setpoint_c"] = step.oven_c
        if self._left_ms is not None:
            status["eta_s"] = max(0, self._left_ms - self._forecast_age_ms) // 1000
