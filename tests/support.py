"""Helpers that tests in every folder share."""

import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"

needs_micropython = pytest.mark.skipif(
    importlib.util.find_spec("micropython_unix") is None,
    reason="MicroPython has no wheel for this platform",
)


def shared(relative):
    """A file of the real data kept beside the checkout; skips the test where it is absent."""
    path = SHARED / relative
    if not path.exists():
        pytest.skip(f"needs ../shared/{relative}, which is not ours to distribute")
    return path


def chromium():
    """The path of a Chromium to drive; skips the test where there is none."""
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        pytest.skip("needs Chromium on the PATH")
    return path


def run_micropython(script, *paths):
    """Run a script on real MicroPython, with the firmware importable, and return its output."""
    search = os.pathsep.join(map(str, [*paths, ROOT / "firmware"]))
    done = subprocess.run(
        [sys.executable, "-m", "micropython_unix", "-c", script],
        env={**os.environ, "MICROPYPATH": search},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout
