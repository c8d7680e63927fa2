"""Draw the figures of docs/oven-solar.md and print the numbers in its tables.

    python tools/solar_figures.py RUNS [--refit]

RUNS is the folder of Moura's measured runs. --refit instead prints new least-squares values, to go
in forno_sim/experiments/solar_runs.py after a change to the model.
"""

import argparse
import time
from pathlib import Path

import numpy as np
from figure import save_png
from plotly.graph_objects import Figure
from plotly.subplots import make_subplots
from scipy.optimize import least_squares

from forno_sim.experiments.dry_block import DryBlock
from forno_sim.experiments.solar_runs import COOKER, RUNS, replay
from forno_sim.food import FoodSpec, build_food
from forno_sim.load import Faces, Outline
from forno_sim.ovens.solar import SolarOven
from forno_sim.ovens.solar_spec import SolarSpec
from forno_sim.physics import cooker_rating
from forno_sim.plant import Drive

IMAGES = Path(__file__).parents[1] / "docs" / "images"
COLOURS = {
    "core": "#c0392b",
    "air": "#2166ac",
    "plate": "#333333",
    "inner_wall": "#e08214",
    "outer_wall": "#1b7837",
}
FITTED_RUNS = ("walls-2006-12-12", "steak-A-undated", "steak-B-2007-05-09")
FREE = {"wind_m_s": (0.5, 6.0), "lining_emissivity": (0.1, 0.9), "contact_w_m2k": (5.0, 150.0)}


def measured(folder: Path, run: str) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """Minutes, and °C with NaN for no reading. Odd wall probes are taken as the inner ones."""
    table = np.genfromtxt(folder / f"solar-{run}.csv", delimiter=",", names=True)
    if run.startswith("walls"):
        walls_c = np.array([table[f"T{probe}_degC"] for probe in range(1, 9)])
        series = {"inner_wall": walls_c[::2].mean(0), "outer_wall": walls_c[1::2].mean(0)}
    else:
        series = {"core": table["T_centre_degC"]}
        # The first reading is where the food is started, so it tests nothing.
        series["core"][table["elapsed_min"] == 0] = np.nan
        if "T_oven_air_degC" in (table.dtype.names or ()):
            series["air"] = table["T_oven_air_degC"]
    return table["elapsed_min"], series


def errors_k(folder: Path, run: str, cooker: SolarSpec) -> dict[str, np.ndarray]:
    minutes, series = measured(folder, run)
    readings = replay(RUNS[run], minutes, cooker)
    errors = {name: [getattr(r, name) for r in readings] - t_c for name, t_c in series.items()}
    return {name: error[~np.isnan(error)] for name, error in errors.items()}


def refit(folder: Path) -> dict[str, float]:
    low, high = np.array(list(FREE.values())).T

    def values(scaled: np.ndarray) -> dict[str, float]:
        return dict(zip(FREE, (low + (scaled - 1) * (high - low)).tolist(), strict=True))

    def residuals(scaled: np.ndarray) -> np.ndarray:
        cooker = COOKER.model_copy(update=values(scaled))
        runs = [errors_k(folder, run, cooker) for run in FITTED_RUNS]
        return np.concatenate([error for run in runs for error in run.values()])

    start = np.full(len(FREE), 1.3)
    return values(least_squares(residuals, start, bounds=(1, 2), diff_step=0.01, max_nfev=6).x)


def save(figure: Figure, name: str, height: int) -> None:
    figure.update_layout(
        template="simple_white",
        margin={"l": 50, "r": 15, "t": 30, "b": 40},
        legend={"orientation": "h", "y": -60 / height},
    )
    figure.update_yaxes(showgrid=True).update_annotations(font_size=13)
    save_png(figure, IMAGES / name, 900, height)


def compare(folder: Path) -> None:
    titles = [run + (" (fitted)" if run in FITTED_RUNS else "") for run in RUNS]
    figure = make_subplots(3, 3, subplot_titles=titles, vertical_spacing=0.11)
    for panel, run in enumerate(RUNS):
        for name, error in errors_k(folder, run, COOKER).items():
            print(
                f"{run} {name}: {len(error)} readings, mean {error.mean():+.1f} K, "
                f"RMS {np.sqrt(np.mean(error**2)):.1f} K, worst {max(error, key=abs):+.1f} K"
            )
        minutes, series = measured(folder, run)
        every = np.arange(minutes[0], minutes[-1] + 1)
        readings, place = replay(RUNS[run], every), {"row": panel // 3 + 1, "col": panel % 3 + 1}
        for name, t_c in series.items():
            label, colour = name.replace("_", " "), COLOURS[name]
            is_new = all(trace.name != f"{label}, measured" for trace in figure.data)
            style = {"marker_color": colour, "line_color": colour, "showlegend": is_new, **place}
            simulated_c = [getattr(reading, name) for reading in readings]
            if name == "core":
                simulated_c = np.where(every < 0, np.nan, simulated_c).tolist()
            figure.add_scatter(x=minutes, y=t_c, name=f"{label}, measured", mode="markers", **style)
            figure.add_scatter(x=every, y=simulated_c, name="simulated", mode="lines", **style)
    figure.update_yaxes(range=[15, 100]).update_yaxes(title_text="°C", col=1)
    figure.update_xaxes(title_text="Minutes", title_standoff=2)
    save(figure, "solar-natal.png", 780)


def roast() -> None:
    figure = make_subplots(2, 1, shared_xaxes=True, row_heights=[0.7, 0.3], vertical_spacing=0.04)
    spec = SolarSpec()
    for mass_kg, pieces in ((0.25, 4), (0.5, 1), (1.5, 1), (1.0, 1)):
        food = FoodSpec(kind="poultry", mass_kg=mass_kg, start_c=6, vessel="tin", pieces=pieces)
        oven, rows, started_s = SolarOven(spec, build_food(food)), [], time.process_time()
        oven.set_food(True)
        while oven.junction_c("core") < 74:
            for _ in range(60):
                oven.step(1.0, Drive())
            probes_c = map(oven.junction_c, ("core", "air", "wall"))
            rows.append((*probes_c, oven.weather().light.global_w_m2))
        step_us = 1e6 * (time.process_time() - started_s) / (60 * len(rows))
        print(f"{pieces} × {mass_kg} kg of chicken: {len(rows)} min, {step_us:.0f} µs a step")
    hours, (*probes, sun_w_m2) = spec.start_h + np.arange(1, len(rows) + 1) / 60, np.array(rows).T
    for name, t_c in zip(("core", "air", "plate"), probes, strict=True):
        figure.add_scatter(x=hours, y=t_c, name=name, line_color=COLOURS[name], row=1, col=1)
    figure.add_scatter(x=hours, y=sun_w_m2, name="sunlight", line_color="#e0a800", row=2, col=1)
    figure.update_yaxes(title_text="°C", row=1).update_yaxes(title_text="W/m²", row=2)
    figure.update_xaxes(title_text="Hour of the day", row=2)
    save(figure, "solar-chicken.png", 460)


def stagnate() -> None:
    oven = SolarOven(SolarSpec(cloud_cover_fraction=0.0, start_h=8.0), None)
    oven.step(4 * 3600, Drive())
    air_c, plate_c = map(oven.junction_c, ("air", "wall"))
    print(f"Empty at a clear noon: air {air_c:.0f} °C, plate {plate_c:.0f} °C")


def rate() -> None:
    """Without the mirror, so that the intercept is the aperture. The pot is sealed and black."""
    spec = SolarSpec(cloud_cover_fraction=0.0, mirror=False, start_h=9.0, wind_m_s=1.0)
    empty = SolarOven(spec, None)
    empty.step(3 * 3600, Drive())
    merit = cooker_rating.first_figure_of_merit_m2k_w(
        empty.junction_c("wall"), spec.room_c, empty.weather().light.global_w_m2
    )
    water_kg, black = 7 * spec.width_m * spec.depth_m, Faces(0.9, 0.9, 0.9)
    pot = Outline(0.2, 0.2, 0.07, Faces(0.0314, 0.0314, 0.044), black, black)
    oven = SolarOven(spec, DryBlock(pot, 4186.5 * water_kg + 300, spec.room_c))
    oven.set_food(True)
    while oven.junction_c("core") < spec.room_c + 49:
        oven.step(60, Drive())
    before_c = oven.junction_c("core")
    oven.step(600, Drive())
    rise_k_s = (oven.junction_c("core") - before_c) / 600
    power_w = cooker_rating.standard_power_w(water_kg, rise_k_s, oven.weather().light.global_w_m2)
    share = cooker_rating.efficiency(power_w, 700.0, spec.width_m * spec.depth_m)
    print(f"F1 {merit:.3f} K m²/W, standard power {power_w:.0f} W, efficiency {share:.0%}")


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("runs", type=Path)
    parser.add_argument("--refit", action="store_true")
    arguments = parser.parse_args()
    if arguments.refit:
        print(refit(arguments.runs))
    else:
        compare(arguments.runs)
        roast()
        stagnate()
        rate()


if __name__ == "__main__":
    main()
