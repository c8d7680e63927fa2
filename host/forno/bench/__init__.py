"""Benchmarks. Each module's `run` yields results as it measures them."""

from typing import Any, NamedTuple


class Result(NamedTuple):
    """A measured value against its bar. `extra` holds whatever else helps to judge it."""

    case: str
    value: float
    bar: float | str
    ok: bool
    extra: dict[str, Any]


def at_least(case: str, value: float, bar: float, **extra: Any) -> Result:
    return Result(case, round(value, 2), bar, value >= bar, extra)


def at_most(case: str, value: float, bar: float, **extra: Any) -> Result:
    return Result(case, round(value, 2), bar, value <= bar, extra)
