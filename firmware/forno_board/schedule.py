"""What the rest of the program holds for the food, given what the oven can really do."""

from forno_board.food.medium import MEDIA
from forno_board.food.plan import Plan, Stage
from forno_board.oven.model import OvenState
from forno_board.program import READY_BAND_K, READY_FOR_MS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from forno_board.food.medium import Medium
    from forno_board.oven.model import OvenModel
    from forno_board.oven.observer import Observer
    from forno_board.recipe import Step

_PAUSE_S = 20
_DOUBT = 0.02
_PREHEAT_STEPS = 13
_FOR_EVER_S = 100_000.0


def media_of(steps: "list[Step]", model: "OvenModel | None") -> "list[Medium]":
    """What surrounds the food in each step. An oven with no model has no heater, only the sun."""
    if model is None:
        return [MEDIA["sun"]] * len(steps)
    # A fan that stirs the air well against the walls does so against the food.
    fan = (max(4.0, min(30.0, 3.0 * (1.0 + model.fan_coupling_gain))), 0.0, 0.0)
    return [MEDIA["steam"] if s.steam >= 0.5 else fan if s.fan else MEDIA["air"] for s in steps]


def length_s(step: "Step") -> int:
    """Of a step with no goal. A prompt, or a preheat in mid-bake, counts as a short pause."""
    return step.limit_s if step.timed else _PAUSE_S


def stage_of(step: "Step", oven_c: float, medium: "Medium", spent_s: float) -> Stage:
    """What is left of a step, as the food meets it."""
    return Stage(oven_c, medium, step.goal, max(0.0, length_s(step) - spent_s))


class Reach:
    """Looks ahead on the oven model at full power. `top_most` caps the top heater's duty."""

    def __init__(self, observer: "Observer", top_most: float) -> None:
        self._model = observer.model
        self._now = observer.state
        self._top_most = top_most
        self._future = OvenState(0.0)

    def oven_c(self, step: "Step") -> float:
        """The step's set point, or the most that its heaters can hold if that is less."""
        if step.steam and step.oven_c <= 100.0:
            return step.oven_c
        future = self._future
        future.copy_from(self._now)
        future.wall_c = step.oven_c
        self._run(step, _FOR_EVER_S, 1.0)
        if future.air_c >= step.oven_c:
            return step.oven_c
        # The loss was that at the set point. Taken half way to the answer, it is nearly right.
        future.wall_c += 0.4 * (step.oven_c - future.air_c)
        self._run(step, _FOR_EVER_S, 1.0)
        return min(step.oven_c, future.air_c)

    def preheat_s(self, step: "Step") -> float | None:
        """Until the oven is ready; None if it never will be."""
        future = self._future
        future.copy_from(self._now)
        ready_s = READY_FOR_MS / 1000
        rising = future.air_c < step.oven_c
        if abs(future.air_c - step.oven_c) <= READY_BAND_K:
            return ready_s / 2
        total_s, dt_s = 0.0, 40.0
        for _ in range(_PREHEAT_STEPS):
            before_c = future.air_c
            self._run(step, dt_s, 1.0 if rising else 0.0)
            if (future.air_c >= step.oven_c) == rising:
                share = (step.oven_c - before_c) / (future.air_c - before_c)
                return total_s + dt_s * share + ready_s
            total_s += dt_s
            dt_s *= 1.45
        return None

    def plan(self, now_s: float, stages: list[Stage], oven_c: float, step: "Step") -> Plan:
        """With the rates at which this oven warms and cools."""
        model, plan = self._model, Plan(now_s, stages, oven_c, _DOUBT)
        loss_w_k = model.conductance_w_k(step.oven_c)
        power_w = step.top * model.top_w + step.bottom * model.bottom_w
        plan.coldest_c, plan.hottest_c = model.room_c, model.room_c + power_w / loss_w_k
        plan.lag_s = (model.air_j_k + model.wall_j_k) / loss_w_k
        return plan

    def _run(self, step: "Step", dt_s: float, duty: float) -> None:
        top = min(self._top_most, duty * step.top)
        self._model.step(self._future, dt_s, top, duty * step.bottom, 1.0 if step.fan else 0.0)
