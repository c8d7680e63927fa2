"""The forecast for a whole program.

A program has up to three parts: the wait before the food goes in, the cook up to the last step that
has a goal, and whatever follows that by the clock.
"""

from forno_board import schedule
from forno_board.food.forecaster import EVERY_S, Forecaster
from forno_board.food.plan import watching

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from forno_board.checks import Table
    from forno_board.oven.observer import Observer
    from forno_board.program import Program

_LEAD_RANGE = (0.85, 1.35)
"""The ends of a preheat's interval. It is worked out at full power, so it tends to be short."""


class Outlook:
    """`observe` is called each tick, and `work` in the slots between."""

    def __init__(
        self, program: "Program", observer: "Observer | None", learned: "Table | None"
    ) -> None:
        recipe = program.recipe
        self.food = Forecaster(recipe.food, recipe.kill, learned) if recipe.food else None
        self.food_ms: int | None = None
        """Since the food went in."""
        self.lesson: "Table | None" = None
        """What to remember, once the last step with a goal has ended."""
        self._program = program
        self._observer = observer
        self._steps = steps = recipe.steps
        self._media = schedule.media_of(steps, observer.model if observer else None)
        self._cook_from = ([step.kind in ("bake", "drive") for step in steps] + [True]).index(True)
        goals = [index + 1 for index, step in enumerate(steps) if step.goal]
        self._clock_from = goals[-1] if goals else self._cook_from
        self._job: "Iterator[None] | None" = None
        self._age_ms = 0
        self._lead_s: float | None = None
        self._index = -1
        self._air_c = 0.0

    def observe(self, elapsed_ms: int, air_c: float, core_c: float | None) -> None:
        """Let time pass in the present step."""
        program = self._program
        self._age_ms += elapsed_ms
        self._air_c = air_c
        if self.food and program.index >= self._cook_from:
            self.food_ms = (self.food_ms or 0) + elapsed_ms
            core_c = core_c if program.recipe.probe else None
            self.food.observe(self.food_ms / 1000, air_c, core_c, self._media[program.index])

    def end_step(self) -> None:
        """Call when the program has moved on."""
        if self.food and self._program.index == self._clock_from:
            self.lesson = self.food.lesson()

    def work(self, top_most: float) -> None:
        """One slice of the forecast, if one is due. `top_most` caps the top heater's duty."""
        if self._job is None:
            if not self._is_due():
                return
            self._index = self._program.index
            self._job = self._forecast(self._index, top_most)
        for _ in self._job:
            return
        self._job = None

    def time_left_s(self) -> tuple[float, float, float] | None:
        """The best guess and the ends of its 80 % interval; None if there is no end in sight."""
        index = self._program.index
        clocked = self._steps[max(index, self._clock_from) :]
        sure_s: float = sum([schedule.length_s(step) for step in clocked])
        if index >= self._clock_from:
            sure_s -= min(self._program.step_ms // 1000, schedule.length_s(clocked[0]))
        left_s = low_s = high_s = sure_s
        if self.food and max(index, self._cook_from) < self._clock_from:
            cook = self.food.time_left_s()
            if cook is None:
                return None
            left_s, low_s, high_s = sure_s + cook[0], sure_s + cook[1], sure_s + cook[2]
        if index >= self._cook_from:
            return left_s, low_s, high_s
        if self._lead_s is None:
            return None
        lead_s = max(0.0, self._lead_s - self._age_ms / 1000)
        return left_s + lead_s, low_s + _LEAD_RANGE[0] * lead_s, high_s + _LEAD_RANGE[1] * lead_s

    def _is_due(self) -> bool:
        index = self._program.index
        if index >= self._clock_from:
            return False
        if index != self._index:
            return True
        if self.food and self.food_ms is not None:
            return self.food.is_due()
        return self._age_ms >= EVERY_S * 1000

    def _forecast(self, index: int, top_most: float) -> "Iterator[None]":
        observer, food = self._observer, self.food
        reach = schedule.Reach(observer, top_most) if observer else None
        spent_s = self._program.step_ms / 1000
        if index < self._cook_from:
            yield from self._lead(index, reach)
            index, spent_s = self._cook_from, 0.0
        if food is None or index >= self._clock_from:
            return
        now_s, stages = food.time_s, []
        for step, medium in zip(self._steps[index : self._clock_from], self._media[index:]):
            oven_c = reach.oven_c(step) if reach else step.oven_c
            stages.append(schedule.stage_of(step, oven_c, medium, spent_s))
            spent_s = 0.0
            yield
        if observer and reach:
            # The walls, which do most of the cooking, hardly notice an open door.
            oven_c = stages[0].oven_c if self.food_ms is None or observer.door_s else self._air_c
            yield from food.forecast(reach.plan(now_s, stages, oven_c, self._steps[index]))
        else:
            yield from food.forecast(watching(food, stages))

    def _lead(self, index: int, reach: "schedule.Reach | None") -> "Iterator[None]":
        total_s = 0.0
        for step in self._steps[index : self._cook_from]:
            if step.kind == "preheat":
                lead_s = reach.preheat_s(step) if reach else None
                if lead_s is None:
                    self._lead_s, self._age_ms = None, 0
                    return
                total_s = max(total_s, lead_s)  # Each is counted from now.
                yield
            else:
                total_s += schedule.length_s(step)
        self._lead_s, self._age_ms = total_s, 0
