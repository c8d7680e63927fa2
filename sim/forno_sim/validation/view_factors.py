"""View factors and Gebhart factors. Surfaces are numbered from 1, as da Silva (2001) has them."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from forno_sim.physics import view_factors
from forno_sim.physics.radiation import gebhart_factors
from forno_sim.physics.view_factors_2d import body_in_chamber, empty_chamber
from forno_sim.validation.case import Case

CAVITY_M = ((0.0, 0.5), (0.0, 0.5), (0.0, 0.5))
TRAY_M = ((0.15, 0.35), (0.075, 0.425), (0.23, 0.27))
"""The sample of Malheiros (2013). The source gives no rack position; the centre is assumed."""

# The distinct entries of each printed matrix; 15 stands for row 1, column 5.
# fmt: off
_LOAF_F = {
    15: 0.8455, 16: 0.0772, 25: 0.1850, 26: 0.6299, 51: 0.0676, 52: 0.0222,
    56: 0.2458, 57: 0.3962, 61: 0.0082, 62: 0.1007, 65: 0.3278, 68: 0.2270,
}
_LOAF_G = {
    11: 0.076219, 12: 0.078645, 13: 0.043789, 15: 0.30299, 16: 0.12952, 17: 0.16065,
    21: 0.052433, 22: 0.10679, 24: 0.066743, 25: 0.18806, 26: 0.23172, 28: 0.11374,
    51: 0.10466, 52: 0.097444, 53: 0.055497, 55: 0.14130, 56: 0.14806, 57: 0.20752,
    61: 0.059665, 62: 0.16009, 64: 0.078590, 65: 0.19743, 66: 0.10259, 68: 0.14452,
}
_EMPTY_F = {12: 0.25, 13: 0.5, 21: 1 / 3, 24: 1 / 3}
_EMPTY_G = {
    (0.9, 0.9): {11: 0.03981, 12: 0.24590, 13: 0.46838, 21: 0.32783, 22: 0.02696, 24: 0.31726},
    (0.1, 0.1): {11: 0.26525, 12: 0.21730, 13: 0.29973, 21: 0.28971, 22: 0.19722, 24: 0.22286},
    (0.9, 0.1): {11: 0.24631, 12: 0.03936, 13: 0.67488, 21: 0.47237, 22: 0.01473, 24: 0.04037},
    (0.1, 0.9): {11: 0.03425, 12: 0.44850, 13: 0.06873, 21: 0.06643, 22: 0.28836, 24: 0.57865},
}
_TIN_G = {
    12: 0.28444, 15: 0.08412, 22: 0.37006, 26: 0.29592, 42: 0.22445, 48: 0.37362,
    52: 0.30071, 57: 0.03401, 62: 0.46758, 68: 0.22066, 82: 0.27994, 84: 0.12431,
}
# fmt: on
_TIN_F_AS_PRINTED = (
    (0, 0, 0, 0, 0.2487, 0.3756, 0, 0.3756),
    (0, 0, 0, 0, 0.015, 0.97, 0.015, 0),
    (0, 0, 0, 0, 0, 0.3756, 0.2487, 0.3756),
    (0, 0, 0, 0, 0.015, 0, 0.015, 0.97),
    (0.15, 0.023, 0, 0.023, 0, 0.4, 0.004, 0.4),
    (0.039, 0.3236, 0.039, 0, 0.0733, 0, 0.0733, 0.4507),
    (0, 0.023, 0.15, 0.023, 0.004, 0.4, 0, 0.4),
    (0.039, 0, 0.039, 0.3236, 0.0733, 0.4507, 0.0733, 0),
)

_FACES = ("left", "right", "front", "back", "bottom", "top")
_TRAY_F = {
    "top": {"top": 0.54338, "left": 0.10275, "front": 0.12556},
    "left": {"left": 0.72904, "front": 0.08246, "top": 0.05302},
    "front": {"front": 0.92522, "left": 0.02052, "top": 0.01687},
}


def _entries(
    name: str, printed: dict[int, float], matrix: NDArray[np.float64], tolerance: float
) -> Iterator[Case]:
    for index, expected in printed.items():
        actual = float(matrix[index // 10 - 1, index % 10 - 1])
        yield Case(f"{name}{index} (fraction)", expected, actual, tolerance)


def _two_dimensions() -> Iterator[Case]:
    loaf = body_in_chamber(1.0, 0.75, 0.08, 0.12)
    yield from _entries("Loaf in the chamber: view factor F", _LOAF_F, loaf, 2e-4)
    absorbed = gebhart_factors(loaf, [0.95] * 4 + [0.22] * 4)
    yield from _entries("Loaf in the chamber: Gebhart factor G", _LOAF_G, absorbed, 3e-4)

    empty = empty_chamber(1.0, 0.75)
    yield from _entries("Empty chamber: view factor F", _EMPTY_F, empty, 3e-4)
    for (sides, ends), printed in _EMPTY_G.items():
        name = f"Empty chamber, ε {sides} at the sides and {ends} above and below: Gebhart factor G"
        yield from _entries(name, printed, gebhart_factors(empty, [sides, ends] * 2), 3e-4)

    absorbed = gebhart_factors(_TIN_F_AS_PRINTED, [0.2, 0.95] + [0.2] * 6)
    yield from _entries("Tinned loaf, F as printed: Gebhart factor G", _TIN_G, absorbed, 1e-3)
    top = float(body_in_chamber(0.20, 1.14, 0.12, 0.37)[1, 5])
    yield Case("Tinned loaf: view factor F26 (fraction)", 0.9973, top, 1e-3, "corrected")


def _three_dimensions() -> Iterator[Case]:
    cube = view_factors.empty_box(CAVITY_M)[0]
    offset = view_factors.perpendicular_rectangles((0.1, 0.3), (0.1, 0.35), (0.05, 0.3), (0, 0.5))
    for name, expected, actual in (
        ("opposite faces of a cube", 0.199825, cube[1]),
        ("adjacent faces of a cube", 0.200044, cube[2]),
        ("one face of a cube to all the others", 1.0, cube.sum()),
        ("offset perpendicular rectangles", 0.164338, offset),
    ):
        yield Case(f"View factor, {name} (fraction)", expected, float(actual), 1e-6, "derived")

    tray = view_factors.body_to_walls(TRAY_M, CAVITY_M)
    for face, walls in _TRAY_F.items():
        row = tray[_FACES.index(face)]
        name = f"View factor, {face} of the tray to"
        for wall, expected in walls.items():
            factor = float(row[_FACES.index(wall)])
            yield Case(f"{name} the {wall} wall (fraction)", expected, factor, 1e-5, "derived")
        yield Case(f"{name} all walls (fraction)", 1.0, float(row.sum()), 1e-5, "derived")


CASES: dict[str, Callable[[], Iterable[Case]]] = {
    "da Silva 2001": _two_dimensions,
    "Malheiros 2013": _three_dimensions,
}
