"""How good the board's forecast is over random simulated bakes, and what it costs."""

import math
import time
from collections import defaultdict
from collections.abc import Iterator
from statistics import mean

from joblib import Parallel, delayed

from forno import prediction
from forno.bench import Result, at_least, at_most, pico_budget
from forno.bench.forecast_trials import CHECKPOINTS, Score, with_door, with_probe, without_probe
from forno.cook_log import Sample
from forno.oven_file import load_oven
from forno.recipe_file import load_recipe

BAKES = 200
_REPEATED = 40
_UNPROBED = 100
_HALF = CHECKPOINTS.index(0.5)
_BUDGET_BAKES = (
    ("household", "tin-loaf"),
    ("combi", "steamed-fish"),
    ("household", "roast-chicken"),
)


def run() -> Iterator[Result]:
    """It takes about a quarter of an hour on two cores."""
    yield from _cost()
    with Parallel(n_jobs=-1) as parallel:
        days = parallel(
            delayed(with_probe)(seed, 3 if seed < _REPEATED else 1) for seed in range(BAKES)
        )
        unprobed = parallel(delayed(without_probe)(seed) for seed in range(_UNPROBED))
        opened = parallel(delayed(with_door)(seed) for seed in range(_REPEATED))
    yield from accuracy(days, unprobed)
    door, shut = _errors(opened), _errors([each[0] for each in days[:_REPEATED]])
    yield at_most(
        "with the door opened once: mean error at half time over that without",
        door[_HALF] / shut[_HALF],
        2,
        bakes=len(opened),
        at_25_50_75_90_percent=[round(error, 2) for error in door],
    )


def accuracy(days: list[list[Score]], unprobed: list[Score]) -> Iterator[Result]:
    """`days` holds, for each recipe, the scores of its first bake and of any repeats."""
    first, third = [each[0] for each in days], [each[2] for each in days if len(each) > 2]
    groups = (("with a probe", first, 4), ("with no probe", unprobed, 12), ("third bake", third, 2))
    for name, scores, bar in groups:
        by_dish = defaultdict(list)
        for score in scores:
            by_dish[score.dish].append(score.errors[_HALF])
        errors = _errors(scores)
        yield at_most(
            f"{name}: mean error at half time, %",
            errors[_HALF],
            bar,
            bakes=len(scores),
            at_25_50_75_90_percent=[round(error, 2) for error in errors],
            worst=round(max(score.errors[_HALF] for score in scores), 1),
            by_dish={dish: round(mean(each), 1) for dish, each in sorted(by_dish.items())},
        )
        held = 100 * mean(hit for score in scores for hit in score.held)
        yield Result(
            f"{name}: intervals that hold, %", round(held, 1), "70 to 90", 70 <= held <= 90, {}
        )
    misses_k = [score.peak_miss_k for score in first if score.peak_miss_k is not None]
    within = 100 * mean(abs(miss_k) <= 1.5 for miss_k in misses_k)
    yield at_least(
        "carry-over: peaks within 1.5 K of the target, %",
        within,
        90,
        bakes=len(misses_k),
        mean_miss_k=round(mean(misses_k), 2),
    )


def _errors(scores: list[Score]) -> list[float]:
    return [mean(at) for at in zip(*(score.errors for score in scores), strict=True)]


def _cost() -> Iterator[Result]:
    yield at_most("replay of a 12 h log at 1 Hz, s", _replay_s(), 10)
    budgets = [pico_budget.measure(load_oven(o), load_recipe(r)) for o, r in _BUDGET_BAKES]
    worst = pico_budget.Budget(*map(max, zip(*budgets, strict=True)))
    yield at_most("float operations in a slice, at most", worst.most_in_a_slice, 2000)
    yield at_most(
        "float operations in a second, at most",
        worst.most_in_a_second,
        10_000,
        mean=round(worst.mean_in_a_second),
    )
    yield at_most(
        "longest gap between forecasts, share of that allowed", worst.longest_gap_share, 1
    )
    yield at_most("single against double precision, %", 100 * worst.single_precision_share, 1)


def _replay_s() -> float:
    """A made-up slow cut that is not done by the end, so that it is forecast all the way."""
    log = [
        Sample(
            t, 115 + 5 * math.sin(t / 300), round(5 + 62 * (1 - math.exp(-t / 7000)) + t / 1900, 1)
        )
        for t in range(12 * 3600)
    ]
    started = time.perf_counter()
    for _ in prediction.replay(log, prediction.Question({"kind": "slow-cut"}, 93)):
        pass
    return time.perf_counter() - started
