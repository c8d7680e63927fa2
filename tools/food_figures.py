"""Draw the figures of docs/food.md and print the numbers in its tables.

    python tools/food_figures.py LOGS [--refit [COOK ...]]

LOGS is the folder of real cooks. --refit instead prints new least-squares values for each cook,
to go in forno_sim/experiments/logged_cooks.py after a change to the model.
"""

import argparse
import time
from pathlib import Path

import numpy as np
from figure import save_png
from plotly.graph_objects import Figure
from plotly.subplots import make_subplots
from scipy.optimize import least_squares

from forno_sim.experiments.black_oven import black_oven
from forno_sim.experiments.logged_cooks import FITTED_COOKS, Cook, replay
from forno_sim.food import FoodSpec, build_food

IMAGES = Path(__file__).parents[1] / "docs" / "images"
RED, BLUE, GREY = "#c0392b", "#2166ac", "#b5b5b5"
PULL_K = 2.0
"""The RMS error that weighs as much as moving one unknown across its whole range."""

LOAF = FoodSpec(kind="bread", mass_kg=0.8, start_c=25, vessel="tin")
ROLLS = FoodSpec(kind="bread", mass_kg=0.06, start_c=25, vessel="tray", pieces=12)
CAKE = FoodSpec(kind="cake", mass_kg=0.7, start_c=20, vessel="tin")
PIZZA = FoodSpec(kind="pizza", mass_kg=0.45, start_c=20, vessel="tray")
CHICKEN = FoodSpec(kind="poultry", mass_kg=1.6, start_c=6, vessel="tray")
FROZEN = FoodSpec(kind="poultry", mass_kg=1.6, start_c=-18, vessel="tray")
BEEF = FoodSpec(kind="red-meat", mass_kg=1.5, start_c=8, vessel="rack")
FILLET = FoodSpec(kind="fish", mass_kg=0.18, start_c=5, vessel="rack", thickness_mm=25)
SHOULDER = FoodSpec(kind="slow-cut", mass_kg=2.5, start_c=5, vessel="rack")

# Each food with its oven's temperature and its target at the probe.
BAKES = {
    "Tin loaf": (LOAF, 210, 94),
    "Rolls": (ROLLS, 220, 94),
    "Cake": (CAKE, 175, 95),
    "Pizza": (PIZZA, 240, 95),
    "Chicken": (CHICKEN, 190, 74),
    "Frozen chicken": (FROZEN, 190, 74),
    "Beef": (BEEF, 180, 55),
    "Fillet in steam": (FILLET, 100, 60),
    "Pork shoulder": (SHOULDER, 120, 92),
}
# The bakes to plot, and the minutes for which each then rests in the kitchen.
PLOTTED = {"Tin loaf": 20, "Pork shoulder": 0, "Beef": 45, "Frozen chicken": 0}


def refit(log: Path, cook: Cook) -> Cook:
    """Least squares, with a weak pull towards the stored values because the unknowns trade off.

    The mass is assumed, since a core curve cannot tell it from the thickness.
    """
    free = {
        "thickness_mm": (0.8 * cook.thickness_mm, 1.08 * cook.thickness_mm),
        "convection_w_m2k": (5.0, 30.0),
        "dew_point_c": (15.0, 65.0),
    }
    if cook.kind == "bread":
        free |= {"sensor_low_k": (0.0, 100.0), "sensor_lag_s": (0.0, 600.0)}
    else:
        free |= {"probe_offset": (0.0, 0.6)}
    low, high = np.array(list(free.values())).T
    # Scaled to run from 1 to 2, so that a relative step is the same share of every range.
    start = 1 + (np.array([getattr(cook, name) for name in free]) - low) / (high - low)

    def with_values(scaled: np.ndarray) -> Cook:
        values = low + (scaled - 1) * (high - low)
        return cook._replace(**dict(zip(free, values.tolist(), strict=True)))

    def errors_k(scaled: np.ndarray) -> np.ndarray:
        run = replay(log, with_values(scaled))
        misses_k = (run.simulated_c - run.measured_c) / np.sqrt(len(run.time_s))
        return np.concatenate([misses_k, PULL_K * (scaled - start)])

    return with_values(least_squares(errors_k, start, bounds=(1, 2), diff_step=3e-3, max_nfev=8).x)


def draw(figure: Figure, panel: int, name: str, x: np.ndarray, y: np.ndarray, **line: str) -> None:
    place = {"row": panel // 2 + 1, "col": panel % 2 + 1}
    figure.add_scatter(x=x, y=y, name=name, mode="lines", line=line, showlegend=panel == 0, **place)


def save(figure: Figure, name: str) -> None:
    figure.update_layout(
        template="simple_white",
        margin={"l": 50, "r": 15, "t": 30, "b": 40},
        legend={"orientation": "h", "y": -0.12},
    )
    figure.update_xaxes(title_text="Minutes", row=2)
    figure.update_yaxes(showgrid=True).update_yaxes(title_text="°C", col=1)
    figure.update_annotations(font_size=14)
    save_png(figure, IMAGES / name, 860, 600)


def compare(logs: Path) -> None:
    runs = {name: replay(logs / f"{name}.csv", cook) for name, cook in FITTED_COOKS.items()}
    for name, run in runs.items():
        worst_k = np.abs(run.simulated_c - run.measured_c).max()
        print(
            f"{name}: {run.rms_k():.2f} K RMS, {worst_k:.1f} K at worst, "
            f"oven {np.median(run.oven_c):.0f} °C, weight loss {run.food.weight_loss():.0%}"
        )
    names = ["bread-1", "chicken-2", "slow-cook-2", "pork-2"]
    figure = make_subplots(
        2, 2, subplot_titles=names, vertical_spacing=0.13, horizontal_spacing=0.06
    )
    for panel, name in enumerate(names):
        run = runs[name]
        minutes = run.time_s / 60
        draw(figure, panel, "Measured core", minutes, run.measured_c, color=BLUE)
        draw(figure, panel, "Simulated probe", minutes, run.simulated_c, color=RED, dash="dash")
    save(figure, "food-fits.png")


def bake_all() -> None:
    figure = make_subplots(
        2, 2, subplot_titles=list(PLOTTED), vertical_spacing=0.13, horizontal_spacing=0.06
    )
    kitchen = black_oven(22, 6, 10)
    for name, (spec, oven_c, target_c) in BAKES.items():
        oven = black_oven(100, 40, 100) if spec is FILLET else black_oven(oven_c, 7, 35)
        food, rows, started_s = build_food(spec), [], time.process_time()
        while food.probe_c() < target_c:
            food.step(1.0, oven)
            rows.append((food.probe_c(), food.surface_c().top))
        step_us = 1e6 * (time.process_time() - started_s) / len(rows)
        print(
            f"{name}: {len(rows) / 60:.0f} min, weight loss {food.weight_loss():.0%}, "
            f"crust {food.crust_mm().top:.1f} mm, browning {food.browning().top:.2f}, "
            f"{1000 * spec.piece().thickness_m:.0f} mm thick, {step_us:.0f} µs a step"
        )
        if name in PLOTTED:
            for _ in range(60 * PLOTTED[name]):
                food.step(1.0, kitchen)
                rows.append((food.probe_c(), food.surface_c().top))
            probe_c, top_c = np.array(rows[::10]).T
            minutes, panel = np.arange(len(probe_c)) / 6, list(PLOTTED).index(name)
            draw(figure, panel, "Top surface", minutes, top_c, color=GREY)
            draw(figure, panel, "Probe", minutes, probe_c, color=RED)
    save(figure, "food-bakes.png")


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("logs", type=Path)
    parser.add_argument("--refit", nargs="*", choices=list(FITTED_COOKS))
    arguments = parser.parse_args()
    if arguments.refit is not None:
        for name in arguments.refit or FITTED_COOKS:
            print(name, refit(arguments.logs / f"{name}.csv", FITTED_COOKS[name]))
    else:
        compare(arguments.logs)
        bake_all()


if __name__ == "__main__":
    main()
