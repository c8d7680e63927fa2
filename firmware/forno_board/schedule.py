"""The time left in the whole program: preheat from the oven model, baking from the food model."""

import math

from forno_board.program import READY_BAND_K, READY_FOR_MS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from forno_board.food.model import FoodModel
    from forno_board.oven.model import OvenModel
    from forno_board.program import Program
    from forno_board.recipe import Step

_LOADING_S = 20


def time_left_s(
    program: "Program", model: "OvenModel | None", air_c: float, food: "FoodModel | None"
) -> float:
    """Seconds until the last step ends. A wait that cannot end counts as its limit."""
    lumps_c = list(food.lumps_c) if food else []
    total_s = 0.0
    spent_s = program.step_ms / 1000
    for step in program.recipe.steps[program.index :]:
        left_s = step.limit_s - spent_s
        if step.kind == "preheat":
            left_s = min(left_s, _preheat_s(model, step, air_c)) if model else left_s
        elif step.kind == "load":
            left_s = _LOADING_S - spent_s
        elif food:
            left_s = food.run(lumps_c, step.oven_c, step.core_c or 1000.0, left_s)
        total_s += max(0.0, left_s)
        spent_s, air_c = 0.0, step.oven_c
    return total_s


def _preheat_s(model: "OvenModel", step: "Step", air_c: float) -> float:
    """The oven as one mass, at full power on the way up and with none on the way down."""
    settling_s = READY_FOR_MS / 1000
    if abs(air_c - step.oven_c) <= READY_BAND_K:
        return settling_s / 2
    power_w = step.top * model.top_w + step.bottom * model.bottom_w if air_c < step.oven_c else 0.0
    loss_w_k = model.conductance_w_k(step.oven_c)
    limit_c = model.room_c + power_w / loss_w_k
    if (limit_c - air_c) * (limit_c - step.oven_c) <= 0:
        return step.limit_s
    lag_s = (model.air_j_k + model.wall_j_k) / loss_w_k
    return settling_s + lag_s * math.log((limit_c - air_c) / (limit_c - step.oven_c))
