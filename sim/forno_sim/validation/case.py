"""One reference value, beside what the library makes of it."""

from typing import Literal, NamedTuple, TypeAlias

Basis: TypeAlias = Literal["measured", "published", "corrected", "derived"]
"""Where an expected value comes from: a measurement in the source, a result printed there, a
printed result with its erratum put right, or a value worked out apart from this library from the
source's equations."""


class Case(NamedTuple):
    """`tolerance` is absolute, in the unit that `case` names."""

    case: str
    expected: float
    actual: float
    tolerance: float
    basis: Basis = "published"

    @property
    def ok(self) -> bool:
        return bool(abs(self.actual - self.expected) <= self.tolerance)


def within_percent(
    case: str, expected: float, actual: float, percent: float, basis: Basis = "published"
) -> Case:
    """A case whose tolerance is a share of the expected value."""
    return Case(case, expected, actual, abs(expected) * percent / 100, basis)
