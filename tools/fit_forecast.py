"""Chooses the forecaster's field constants on real cooks, and checks how far to trust them.

    python tools/fit_forecast.py COOKS.csv

COOKS.csv lists `file,food,target_c,options`, with the logs beside it. For each family of food this
tries a grid of its constants and prints the best; then the error when each cook is forecast with
the constants chosen without it; then the shipped constants' errors on stretched and squeezed logs.
"""

import csv
import itertools
import shlex
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from forno import cook_log, prediction
from forno_board.food import kinds

CHECKPOINTS = (0.25, 0.5, 0.75, 0.9)
AIMS = (10, 5, 2.5, 1)
"""Errors at the checkpoints are weighed against these."""
GRIDS: dict[tuple[str, ...], dict[str, tuple[float, ...]]] = {
    ("bread",): {"loaf_heat": (1.0, 1.15, 1.4, 2.0), "loaf_escape": (0.3, 0.45, 0.7, 1.0)},
    ("poultry", "red-meat"): {"roast_heat": (0.8, 1.1, 1.5), "roast_wetness": (0.12, 0.18, 0.27)},
    ("slow-cut",): {
        "slow_wetness": (0.35, 0.5),
        "slow_heat": (0.9, 1.3),
        "slow_trend": (0.6, 1.2),
        "slow_impatience": (2.0, 3.0),
    },
}
UNLISTED = (
    ("pork-4-nooven.csv", "slow-cut", 85),
    ("slow-cook-3.csv", "slow-cut", 93),
    ("turkey-5-nooven.csv", "poultry", 70),
)
"""Logs that help to choose, where they exist, and count in no figure. Their targets are ours."""


class Cook(NamedTuple):
    samples: list[cook_log.Sample]
    question: prediction.Question
    is_scored: bool


def load(listing: Path) -> list[Cook]:
    cooks = []
    for row in csv.DictReader(listing.read_text("utf-8").splitlines()):
        words = shlex.split(row["options"])
        options = dict(zip(words[::2], words[1::2], strict=True))
        mass_kg = float(options["--mass"]) if "--mass" in options else None
        food = {"kind": row["food"], "mass_kg": mass_kg}
        question = prediction.Question(food, float(row["target_c"]), options.get("--medium", "air"))
        cooks.append(Cook(cook_log.read(listing.parent / row["file"]), question, True))
    for name, kind, target_c in UNLISTED:
        if (path := listing.parent / name).exists():
            question = prediction.Question({"kind": kind}, target_c)
            cooks.append(Cook(cook_log.read(path), question, False))
    return cooks


def errors(cook: Cook, stretch: float = 1.0) -> NDArray[np.float64]:
    """At each checkpoint, in % of the time that the core took to reach its target."""
    samples = [s._replace(time_s=s.time_s * stretch) for s in cook.samples if s.core_c is not None]
    times_s, _, cores_c = np.array(samples, dtype=float).T
    target_c = cook.question.target_c or 0.0
    end = int(np.argmax(cores_c >= target_c))
    total_s = np.interp(target_c, cores_c[end - 1 : end + 1], times_s[end - 1 : end + 1])
    cuts = np.searchsorted(times_s, np.multiply(CHECKPOINTS, total_s), side="right")
    forecasts = list(prediction.replay(samples[: cuts[-1]], cook.question))
    finishes_s = [forecasts[cut - 1].time_s + (forecasts[cut - 1].eta_s or np.inf) for cut in cuts]
    return np.array([min(100.0, abs(finish_s / total_s - 1) * 100) for finish_s in finishes_s])


def show(rows: list[NDArray[np.float64]]) -> str:
    return "/".join(f"{value:.1f}" for value in np.mean(rows, axis=0))


def main(listing: Path) -> None:
    cooks, shipped = load(listing), dict(kinds.FIELD)
    left_out = []
    for family, grid in GRIDS.items():
        members = [cook for cook in cooks if cook.question.food["kind"] in family]
        choices = [dict(zip(grid, each, strict=True)) for each in itertools.product(*grid.values())]
        table = []
        for choice in choices:
            kinds.FIELD.update(choice)
            table.append([errors(cook) for cook in members])
        costs = (np.array(table) / AIMS).sum(axis=2)
        best = int(costs.sum(axis=1).argmin())
        print(f"{', '.join(family)}: {choices[best]} gives {show(table[best])}", flush=True)
        for index, cook in enumerate(members):
            if cook.is_scored:
                left_out.append(table[np.delete(costs, index, axis=1).sum(axis=1).argmin()][index])
    print(f"leave one out: {show(left_out)}")
    kinds.FIELD.update(shipped)
    for stretch in (1.0, 1.5, 1 / 1.5):
        scored = [errors(cook, stretch) for cook in cooks if cook.is_scored]
        print(f"shipped, time × {stretch:.2f}: {show(scored)}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
