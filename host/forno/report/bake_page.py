"""The report of one bake: how it ended, its temperatures, its power and its forecast."""

from itertools import pairwise
from pathlib import Path

import numpy as np

from forno.bake_log import BakeLog
from forno.report import page
from forno.report.chart import (
    BLUE,
    GREEN,
    INK,
    ORANGE,
    PINK,
    RED,
    SKY,
    Chart,
    Stroke,
    TimeAxis,
    band,
    line,
)
from forno.report.series import Values, smoothed

_TEMPERATURES: tuple[tuple[str, str, str, Stroke], ...] = (
    ("setpoint_c", "Set point", INK, "dashed"),
    ("true_air_c", "Air, true", RED, "broad"),
    ("oven_c", "Air, probe", RED, "solid"),
    ("true_wall_c", "Walls, true", BLUE, "broad"),
    ("wall_c", "Walls, probe", BLUE, "solid"),
    ("model_wall_c", "Walls, board’s estimate", BLUE, "dashed"),
    ("evaporator_c", "Evaporator, probe", ORANGE, "solid"),
    ("true_core_c", "Core, true", GREEN, "broad"),
    ("core_c", "Core, probe", GREEN, "solid"),
)
_DUTIES: tuple[tuple[str, str, str, Stroke], ...] = (
    ("top_duty", "Top heater", ORANGE, "solid"),
    ("bottom_duty", "Bottom heater", PINK, "solid"),
    ("steam_duty", "Steam", BLUE, "solid"),
    ("fan_duty", "Fan", SKY, "dashed"),
    ("vent_duty", "Vent", GREEN, "dashed"),
)
# Whole numbers of the heaters' 2 s switching windows.
_SMOOTHING_S = {"min": 30, "h": 180}


def write(
    log: BakeLog,
    path: Path,
    *,
    title: str,
    subtitle: str,
    outcome: str,
    figures: list[tuple[str, str]],
    notes: list[str],
) -> None:
    """Write one offline HTML file. `outcome` is `done`, `fault` or `timeout`."""
    times_s = [row.time_s for row in log.rows] + [event.time_s for event in log.events]
    start_s = min(times_s, default=0)
    axis = TimeAxis(start_s, max([*times_s, start_s + 60]))
    panels = [temperature_chart(log, axis), *power_charts(log, axis), forecast_chart(log, axis)]
    parts = [
        *_banners(log, outcome),
        page.tiles(figures),
        page.charts(axis, panels, log.events),
        page.event_table(log.events),
    ]
    page.write(path, title=title, subtitle=subtitle, parts=parts, notes=notes)


def temperature_chart(log: BakeLog, axis: TimeAxis) -> Chart:
    """Set point, air, walls and core."""
    times_s = _column(log, "time_s")
    traces = [
        line(name, axis, times_s, _column(log, field), colour, stroke)
        for field, name, colour, stroke in _TEMPERATURES
    ]
    return Chart("Temperatures", "°C", traces, height_px=380, least_span=10)


def power_charts(log: BakeLog, axis: TimeAxis) -> list[Chart]:
    """Power, and the duty of each output, where the log has them."""
    times_s = _column(log, "time_s")
    window_s = _SMOOTHING_S[axis.unit]
    breaks_s = [now.time_s for before, now in pairwise(log.rows) if now.state != before.state]

    def mean(field: str) -> Values:
        return smoothed(times_s, _column(log, field), window_s, breaks_s)

    power = line("Power", axis, times_s, mean("power_w") / 1000, INK, "solid")
    if power:
        power |= {"fill": "tozeroy", "fillcolor": INK + "14"}
    top, bottom, *others = (
        line(name, axis, times_s, mean(field) * 100, colour, stroke)
        for field, name, colour, stroke in _DUTIES
    )
    heaters = [top, bottom]
    if not any(heaters):
        heaters = [line("Heaters", axis, times_s, mean("duty") * 100, ORANGE, "solid")]
    caption = f"Averaged over {window_s} s."
    charts = [
        Chart("Power", "kW", [power], caption, height_px=170, from_zero=True),
        Chart("Duty", "%", [*heaters, *others], caption, height_px=170, from_zero=True),
    ]
    return [chart for chart in charts if any(chart.traces)]


def forecast_chart(log: BakeLog, axis: TimeAxis) -> Chart:
    """The finish that the board predicted at each moment, against the time of the `done` event."""
    title = "Predicted finish"
    times_s = _column(log, "time_s")
    done_s = _done_s(log)
    running = times_s <= (np.inf if done_s is None else done_s)
    finish, low, high = (
        np.where(running, times_s + _column(log, field), np.nan) / axis.unit_s
        for field in ("eta_s", "eta_low_s", "eta_high_s")
    )
    predicted = line("Predicted finish", axis, times_s, finish, BLUE, "solid")
    if predicted is None:
        return Chart(title, axis.unit, [], "This log has no forecast.")
    traces = [band("Forecast range", axis, times_s, low, high, BLUE), predicted]
    caption = "When the board expected the bake to end, as the bake went on. "
    if done_s is None:
        caption += "It never finished, so there is no true finish to compare with."
    else:
        truth = np.full(len(times_s), done_s / axis.unit_s)
        traces.append(line("True finish", axis, times_s, truth, INK, "dashed"))
        caption += f"It ended at {done_s / axis.unit_s:.1f} {axis.unit}."
    least_span = (axis.end_s - axis.start_s) / axis.unit_s / 10
    return Chart(title, axis.unit, traces, caption, height_px=260, least_span=least_span)


def _banners(log: BakeLog, outcome: str) -> list[page.Html]:
    faults = [
        page.banner("fault", f"Fault at {page.clock(event.time_s)}", event.text)
        for event in log.events
        if event.kind == "fault"
    ]
    if outcome == "fault":
        return faults or [page.banner(outcome, "Fault", "The log does not give the cause.")]
    if outcome == "timeout":
        return [*faults, page.banner(outcome, "Timed out", "The program did not finish.")]
    done_s = _done_s(log)
    when = "" if done_s is None else f" at {page.clock(done_s)}"
    return [*faults, page.banner(outcome, f"Done{when}", "")]


def _done_s(log: BakeLog) -> float | None:
    return next((event.time_s for event in log.events if event.kind == "done"), None)


def _column(log: BakeLog, field: str) -> Values:
    values = np.array([getattr(row, field) for row in log.rows], dtype=float)
    return np.where(np.isfinite(values), values, np.nan)
