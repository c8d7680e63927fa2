"""Render plotly figures to PNG files for the docs."""

import shutil
from pathlib import Path

from playwright.sync_api import sync_playwright
from plotly.graph_objects import Figure


def save_png(figure: Figure, path: Path | str, width: int, height: int) -> None:
    """Draw `figure` at `width` by `height` pixels with the Chromium on the PATH."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        raise SystemExit("Figures are drawn by Chromium, and there is none on the PATH.")
    sized = Figure(figure).update_layout(width=width, height=height)
    html = sized.to_html(include_plotlyjs=True, config={"staticPlot": True})
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_page(viewport={"width": width + 50, "height": height + 50})
        page.set_content(html)
        page.wait_for_selector(".main-svg")
        page.locator(".plotly-graph-div").screenshot(path=path)
        browser.close()
