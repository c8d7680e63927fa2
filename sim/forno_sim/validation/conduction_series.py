"""Tabulated roots and coefficients of the slab, the cylinder and the sphere."""

from collections.abc import Callable, Iterable, Iterator
from math import inf

from forno_sim.physics.conduction_series import Shape, modes
from forno_sim.validation.case import Case, within_percent

_LABELS = "root μ1", "root μ2", "coefficient A1", "coefficient A2", "coefficient B1"
_MOURA: dict[tuple[Shape, float], tuple[float, ...]] = {
    ("slab", 0.1): (0.3111, 3.1731, 1.0159, -0.0197, 1.0000),
    ("slab", 1): (0.8603, 3.4256, 1.1192, -0.1517, 0.9862),
    ("slab", inf): (1.5708, 4.7124, 1.2732, -0.4244, 0.8106),
    ("sphere", 0.9): (1.5044, 4.6911, 1.2488, -0.3854, 0.9881),
    ("sphere", 1): (1.5708, 4.7124, 1.2732, -0.4244, 0.9855),
}
_REIS: dict[tuple[Shape, float], tuple[float, float]] = {
    ("slab", 0.1): (0.3111, 1.0161),
    ("slab", 1): (0.8603, 1.1191),
    ("slab", 10): (1.4289, 1.2620),
    ("cylinder", 0.1): (0.4417, 1.0246),
    ("cylinder", 1): (1.2558, 1.2071),
    ("cylinder", 10): (2.1795, 1.5677),
}


def _name(shape: Shape, biot: float, label: str) -> str:
    return f"{shape.capitalize()} at Bi = {'∞' if biot == inf else biot}: {label}, dimensionless"


def _moura() -> Iterator[Case]:
    for (shape, biot), printed in _MOURA.items():
        roots, local, mean = modes(shape, biot, 2)
        for label, expected, actual in zip(
            _LABELS, printed, (*roots, *local, mean[0]), strict=True
        ):
            yield Case(_name(shape, biot, label), expected, float(actual), 0.0003)


def _reis() -> Iterator[Case]:
    for (shape, biot), (root, coefficient) in _REIS.items():
        roots, local, _ = modes(shape, biot, 1)
        for label, expected, actual in (
            ("root μ1", root, roots[0]),
            ("coefficient A1", coefficient, local[0]),
        ):
            yield within_percent(_name(shape, biot, label), expected, float(actual), 0.2, "derived")


CASES: dict[str, Callable[[], Iterable[Case]]] = {"Moura 2007": _moura, "Reis 2012": _reis}
