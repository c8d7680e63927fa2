"""Seeded, quick property tests, and no skips when FORNO_NO_SKIPS is set, as it is in CI."""

import os

import pytest
from hypothesis import settings

from forno.oven_file import load_oven
from forno.recipe_file import load_recipe

settings.register_profile("forno", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("forno")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("FORNO_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"Skipped where nothing may be: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def household():
    return load_oven("household")


@pytest.fixture(scope="session")
def tin_loaf():
    return load_recipe("tin-loaf")
