"""A recipe being carried out: its program, its controller and its forecast."""

from forno_board.food.model import FoodModel
from forno_board.power import Power
from forno_board.program import Program
from forno_board.schedule import time_left_s

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from forno_board.oven.observer import Observer
    from forno_board.recipe import Recipe
    from forno_board.settings import Settings

_FORECAST_EVERY_MS = 15_000


class Bake:
    """Lives from `start` until the program ends, is stopped or meets a fault."""

    def __init__(self, recipe: "Recipe", oven: "Settings", observer: "Observer | None") -> None:
        if oven.heated and observer is None and any(s.kind != "drive" for s in recipe.steps):
            raise ValueError("the oven has no fitted model, so only drive steps can run")
        self.program = Program(recipe, oven.heated)
        self._oven = oven
        self._observer = observer
        self._power = Power(recipe.steps[0], oven, observer)
        self._food = FoodModel(recipe.food) if recipe.food else None
        self._last_good = {"air": 0.0}
        self._left_ms: int | None = None
        self._forecast_age_ms = _FORECAST_EVERY_MS

    def advance(self, elapsed_ms: int, readings: dict[str, float | None]) -> bool:
        """Let time pass. True if that ended a step."""
        for role, celsius in readings.items():
            if celsius is not None:
                self._last_good[role] = celsius
        air_c, core_c = self._last_good["air"], readings.get("core")
        step = self.program.step
        if self._food and step and step.kind == "bake":
            self._food.update(elapsed_ms / 1000, air_c, core_c)
        self._forecast_age_ms += elapsed_ms
        if not self.program.advance(elapsed_ms, air_c, core_c):
            return False
        if self.program.step:
            self._power = Power(self.program.step, self._oven, self._observer)
        return True

    def duties(self) -> list[float]:
        """What each output should do now."""
        return self._power.duties(self._last_good)

    def work(self) -> None:
        """Renew the forecast if it is due."""
        if self._forecast_age_ms >= _FORECAST_EVERY_MS:
            left_s = time_left_s(self.program, self._oven.model, self._last_good["air"], self._food)
            self._left_ms, self._forecast_age_ms = int(left_s * 1000), 0

    def describe(self, status: "dict[str, Any]") -> None:
        """Add this bake's keys to a status."""
        step = self.program.step
        assert step is not None
        status["state"] = "prompt" if step.kind == "load" else step.kind
        status["step"] = self.program.index + 1
        if step.kind != "drive" and self._oven.heated:
            status["setpoint_c"] = step.oven_c
        if self._left_ms is not None:
            status["eta_s"] = max(0, self._left_ms - self._forecast_age_ms) // 1000
