"""How many times faster than real time each stock oven runs, with the firmware in the loop."""

from collections.abc import Iterator

from forno.bench import Result, at_least, at_most
from forno.oven_file import OvenFile, load_oven
from forno.recipe_file import Bake, RecipeFile, load_recipe
from forno.simulation import simulate
from forno_sim import rig

BAKES = {
    "household": "tin-loaf",
    "bakery": "bread-rolls",
    "combi": "steamed-fish",
    "solar": "solar-chicken",
}
_BARS = {"cpython": 500, "micropython": 100}
_RUNS = 3
_LENGTHS_H = (1, 8)
_LINEAR_WITHIN = 1.25


def run() -> Iterator[Result]:
    """The best of three runs each. It counts start-up and the log, and not the oven's heat-up."""
    runtimes = dict.fromkeys(["cpython", rig.default_runtime()])
    for name, recipe in BAKES.items():
        for runtime in runtimes:
            pace = _pace(load_oven(name), load_recipe(recipe), runtime, _RUNS)
            case = f"{name} on {runtime}, times real time"
            yield at_least(case, pace, _BARS[runtime], recipe=recipe)

    oven, pork = load_oven("household"), load_recipe("pork-shoulder")
    for runtime in runtimes:
        short, long = (_pace(oven, _timed(pork, hours), runtime, 2) for hours in _LENGTHS_H)
        case = "cost of a second in an {1} h bake over that in a {0} h bake".format(*_LENGTHS_H)
        yield at_most(f"{case}, on {runtime}", short / long, _LINEAR_WITHIN)


def _timed(recipe: RecipeFile, hours: int) -> RecipeFile:
    return recipe.model_copy(update={"step": (Bake(do="bake", oven_c=120, time_min=60 * hours),)})


def _pace(oven: OvenFile, recipe: RecipeFile, runtime: str, runs: int) -> float:
    # The oven is learned once and remembered, so the best run is one without the heat-up.
    summaries = [simulate(oven, recipe, runtime=runtime).summary for _ in range(runs)]
    return float(max(summary["simulated_s"] / summary["wall_s"] for summary in summaries))
