"""Any valid food in any valid oven stays finite, and the two keep their books together."""

import random
from math import exp, log

import pytest

from forno_sim.food import FoodSpec, build_food
from forno_sim.food.kinds import FINISHES, KINDS, VESSELS
from forno_sim.ovens import BakerySpec, CombiSpec, HouseholdSpec, SolarSpec, build_plant
from forno_sim.plant import Drive


def draw_keys(rng, model):
    """Every bounded number and switch of a table. Half the numbers are at an end of their range."""
    keys = {}
    for name, field in model.model_fields.items():
        if field.annotation is bool:
            keys[name] = rng.random() < 0.5
        elif len(field.metadata) == 2:
            low, high = field.metadata[0].ge, field.metadata[1].le
            inside = exp(rng.uniform(log(low), log(high))) if low > 0 else rng.uniform(low, high)
            keys[name] = rng.choice([low, high, type(low)(inside), type(low)(inside)])
    return keys


def draw_food(rng):
    keys = draw_keys(rng, FoodSpec) | {
        "kind": rng.choice(list(KINDS)),
        "vessel": rng.choice(list(VESSELS)),
        "finish": rng.choice(list(FINISHES)),
        "shape": rng.choice([None, "slab", "cylinder", "sphere"]),
    }
    return FoodSpec(**keys | rng.choice([{}, {"thickness_mm": None}]))


def draw_bake(rng, model):
    for _ in range(1000):
        try:
            spec, food = model(**draw_keys(rng, model)), build_food(draw_food(rng))
            return build_plant(spec, food), food
        except ValueError:  # No such date, too thick for its mass, or too large for the oven.
            continue
    pytest.fail("No food fitted any oven.")


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("model", [HouseholdSpec, BakerySpec, CombiSpec, SolarSpec])
def test_energy_and_water_balance(model, seed):
    rng = random.Random(f"{model.__name__} {seed}")
    oven, food = draw_bake(rng, model)
    full = Drive(top=1, bottom=1, fan=1, steam=rng.choice([0, 1]))
    anyhow = Drive(*(rng.random() for _ in Drive._fields))
    for seconds, drive, is_open, is_inside in (
        (120, full, False, False),
        (5, full, True, True),
        (120, full, False, True),
        (30, anyhow, rng.random() < 0.5, True),
        (20, anyhow, False, False),
    ):
        oven.set_door(is_open)
        oven.set_food(is_inside)
        oven.step(seconds, drive)
        everything_c = [*oven.nodes_c().values(), *food.surface_c(), food.core_c(), food.probe_c()]
        assert all(-60 < t_c < 2500 for t_c in everything_c)
        assert food.water_kg() > 0
        assert abs(oven.energy_residual()) < 1e-3
        assert abs(oven.water_residual()) < 1e-3
