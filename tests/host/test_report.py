import json
import math
import random
import re
from contextlib import contextmanager
from itertools import pairwise

import numpy as np
import pytest
from playwright.sync_api import sync_playwright

from forno import report
from forno.bake_log import BakeLog, Event, Row
from forno.errors import FornoError
from forno.report import chart, page, series
from support import chromium

HOSTILE = '</script><!--<img src=x onerror="window.ran=1"><a href="x">$title</a> &amp; %{y}'


def synthetic_bake(stretch=1):
    """15 min of preheat, the door, then 35 min of baking, all `stretch` times as slow."""
    noise = random.Random(1)
    air = wall = probe = 20.0
    rows = []
    for second in range(3030 * stretch + 1):
        t = second / stretch
        setpoint, door, baked = (220 if t < 1500 else 200), 900 <= t < 930, max(t - 930, 0)
        duty = 0 if door else min(max(0.35 + (setpoint - air) / 12, 0), 1)
        top, bottom = (min(max(2 * duty * k - second % 2, 0), 1) for k in (0.8, 1))
        air += (0.75 * duty + (wall - air) / 90 - (air - 20) / (90 if door else 900)) / stretch
        wall += ((air - wall) / 150 - (wall - 20) / 4000) / stretch
        probe += (air - probe) / 10
        core = 24 + 75 / (1 + math.exp((1250 - baked) / 260)) if baked else None
        left = 3030 * stretch - second
        eta = left * (1 + 0.12 * math.cos(t / 500))
        rows.append(
            Row(
                second,
                probe + noise.gauss(0, 0.2),
                core and core + 0.8,
                setpoint,
                "bake" if baked else "preheat",
                (top + bottom) / 2,
                top,
                bottom,
                float(t < 900),
                model_wall_c=wall * 1.02,
                eta_s=eta,
                eta_low_s=eta * 0.85 if t > 60 else None,
                eta_high_s=eta * 1.15 if t > 60 else None,
                power_w=1200 * (top + bottom),
                true_air_c=air,
                true_wall_c=wall,
                true_core_c=core,
            )
        )
    events = [
        (0, "step", "Preheat to 220 °C"),
        (890, "prompt", "Put the loaf in"),
        (900, "door", "Door opened"),
        (915, "food", "Loaf in"),
        (930, "door", "Door closed"),
        (1500, "step", "Bake at 200 °C to a core of 96 °C"),
        (3030, "done", "Take the loaf out"),
    ]
    return BakeLog(rows, [Event(t * stretch, kind, text) for t, kind, text in events])


BAKE = synthetic_bake()


def write(folder, log, **changes):
    details = {
        "title": "Tin loaf",
        "subtitle": "Household oven",
        "outcome": "done",
        "figures": [("Time", "50.5 min"), ("Peak core", "96.2 °C"), ("Energy", "0.98 kWh")],
        "notes": ["A synthetic bake."],
    }
    report.write(log, folder / "report.html", **(details | changes))
    return folder / "report.html"


def chart_data(path):
    return re.search(r'application/json">(.*?)</script>', path.read_text(encoding="utf-8"))[1]


def traces(path):
    return {t["label"]: t for c in json.loads(chart_data(path))["charts"] for t in c["traces"]}


@pytest.fixture(scope="module")
def browser():
    executable = chromium()
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable)


@contextmanager
def opened(browser, path, width=1200):
    """The drawn page, which must make no request and log no error."""
    tab = browser.new_page(viewport={"width": width, "height": 900}, offline=True)
    requests, errors = [], []
    tab.on("request", lambda request: requests.append(request.url))
    tab.on("pageerror", lambda error: errors.append(error))
    tab.on("console", lambda message: message.type == "error" and errors.append(message.text))
    tab.goto(path.as_uri())
    tab.wait_for_selector(".drawn")
    yield tab
    tab.close()
    assert (requests, errors) == ([path.as_uri()], [])


def test_the_same_log_gives_the_same_bytes(tmp_path):
    assert write(tmp_path, BAKE).read_bytes() == write(tmp_path, BAKE).read_bytes()


def test_the_forecast_is_drawn_as_a_finish_time_and_empty_columns_are_left_out(tmp_path):
    drawn = traces(write(tmp_path, BAKE))
    assert set(drawn["True finish"]["y"]) == {50.5}
    assert drawn["Predicted finish"]["y"][0] == pytest.approx(50.5 * 1.12)
    assert "Walls, true" in drawn and "Walls, probe" not in drawn


def test_a_long_log_is_small_and_keeps_its_peaks_and_gaps(tmp_path):
    log = synthetic_bake(stretch=15)
    for second, oven_c in ((20_001, 333.0), (30_001, 5.0), (36_000, None)):
        log.rows[second] = log.rows[second]._replace(oven_c=oven_c)
    path = write(tmp_path, log)
    air = traces(path)["Air, probe"]
    assert {333, 5} <= set(air["y"])
    assert air["x"][air["y"].index(None)] == 10
    assert len(chart_data(path)) < 400_000


def test_smoothing_removes_switching_but_not_a_cut_off():
    times_s = np.arange(200.0)
    mean = series.smoothed(times_s, (times_s % 2) * (times_s < 100), 30, [100])
    assert mean[:100] == pytest.approx(0.5, abs=0.04)
    assert not mean[100:].any()


def test_a_missing_folder_is_a_plain_error(tmp_path):
    with pytest.raises(FornoError, match="Cannot write"):
        write(tmp_path / "gone", BakeLog([], []))


@pytest.mark.parametrize("width", [1200, 390])
def test_the_page_fits_and_crowded_labels_do_not_collide(tmp_path, browser, width):
    crowd = [Event(t, "note", "Something happened") for t in range(2000, 3030, 40)]
    log = BakeLog(BAKE.rows, sorted(BAKE.events + crowd))
    with opened(browser, write(tmp_path, log), width) as tab:
        assert tab.locator(".plot").count() == 4
        assert tab.locator("tbody tr").count() == len(log.events)
        assert tab.evaluate("document.documentElement.scrollWidth") == width
        boxes = [mark.bounding_box() for mark in tab.locator(".marks").first.locator("a").all()]
        assert len(boxes) >= 4
        assert all(a["x"] + a["width"] <= b["x"] for a, b in pairwise(boxes))


def test_charts_zoom_together_and_come_back(tmp_path, browser):
    with opened(browser, write(tmp_path, BAKE)) as tab:
        starts = "plots => plots.map(plot => plot.layout.xaxis.range[0])"
        tab.mouse.move(400, 500)
        tab.mouse.down()
        tab.mouse.move(600, 500, steps=3)
        tab.mouse.up()
        tab.locator(".marks").last.locator("[href='#event-1']").wait_for(state="detached")
        (start,) = set(tab.locator(".plot").evaluate_all(starts))
        assert start > 10
        tab.mouse.dblclick(500, 500)
        tab.locator(".marks").last.locator("[href='#event-1']").wait_for()
        assert set(tab.locator(".plot").evaluate_all(starts)) == {0}


def test_a_fault_leads_the_page_and_hostile_text_stays_text(tmp_path, browser):
    log = BakeLog(BAKE.rows[:600], [Event(100, "fault", HOSTILE), Event(400, HOSTILE, "")])
    texts = {"title": HOSTILE, "subtitle": HOSTILE, "notes": [HOSTILE]}
    path = write(tmp_path, log, outcome="fault", figures=[(HOSTILE, HOSTILE)], **texts)
    with opened(browser, path) as tab:
        for place in ("h1", ".subtitle", ".banner", "dt", "dd", ".marks a", "tbody", "footer"):
            assert HOSTILE in tab.locator(place).first.text_content()
        assert "Fault at 0:01:40" in tab.locator("main > *").first.text_content()
        assert "no true finish" in tab.locator(".caption").last.text_content()
        assert tab.locator("img").count() == 0 and tab.evaluate("window.ran") is None


def test_another_page_can_use_the_parts_with_any_name(tmp_path, browser):
    axis, values = chart.TimeAxis(0, 600), np.arange(600.0)
    panel = chart.Chart(
        "Log", "°C", [chart.line(HOSTILE, axis, values, values, "red", "solid")] * 2
    )
    path = tmp_path / "other.html"
    page.write(path, title="Other", subtitle="", parts=[page.charts(axis, [panel], [])], notes=[])
    with opened(browser, path) as tab:
        tab.locator(".plot").hover()
        assert HOSTILE in tab.locator(".hoverlayer .legendtext").first.text_content()
        assert tab.locator(".legend button").first.text_content() == HOSTILE


@pytest.mark.parametrize("count", [0, 1, 2])
def test_a_very_short_log_is_drawn(tmp_path, browser, count):
    log = BakeLog([Row(second, 20.0, None) for second in range(count)], [])
    with opened(browser, write(tmp_path, log, outcome="timeout")) as tab:
        assert tab.locator(".plot").count() == min(count, 1)
        assert "Timed out" in tab.locator(".banner").text_content()
