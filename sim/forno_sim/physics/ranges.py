"""The ranges over which correlations were fitted, and a way to be told on leaving them.

Correlations extrapolate silently, because an oven that starts cold passes through Ra = 0 on every
run. Inside `with report_ranges():` they warn instead.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

LOWEST_GAS_PRANDTL = 0.68
"""Stands for a published lower limit of 0.7, which tables of hot air just miss (0.68 to 0.70)."""

_REPORTING = ContextVar("reporting_ranges", default=False)


class OutOfRangeWarning(UserWarning):
    """A correlation was used outside its published range."""


@contextmanager
def report_ranges() -> Iterator[None]:
    """Within this block, a correlation used outside its range issues an `OutOfRangeWarning`."""
    token = _REPORTING.set(True)
    try:
        yield
    finally:
        _REPORTING.reset(token)


class Validity:
    """`limits` holds the lowest and highest value of each quantity, both included."""

    def __init__(self, correlation: str, **limits: tuple[float, float]) -> None:
        self.correlation = correlation
        self.limits = limits

    def covers(self, **values: float) -> bool:
        """Whether the quantities given, by their names in `limits`, are all within range."""
        return all(self.limits[name][0] <= x <= self.limits[name][1] for name, x in values.items())

    def check(self, *values: float) -> None:
        """Warn of each value, in the order of `limits`, that is outside its range, if asked to."""
        if not _REPORTING.get():
            return
        for (name, (low, high)), value in zip(self.limits.items(), values, strict=True):
            if not low <= value <= high:
                # Without the value in it, Python shows the message once and not at every step.
                side = f"below {low:g}" if value < low else f"above {high:g}"
                message = f"{self.correlation}: {name} is {side}, so the result is extrapolated."
                warnings.warn(message, OutOfRangeWarning, stacklevel=3)
