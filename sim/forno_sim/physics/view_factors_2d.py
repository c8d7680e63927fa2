"""View factors between surfaces that run on without end, so that areas are lengths."""

from math import dist, hypot

import numpy as np
from numpy.typing import NDArray

from forno_sim.physics.arguments import require_positive

Point = tuple[float, float]
Strip = tuple[Point, Point]
"""The two edges of a flat strip, in cross-section."""


def parallel_strips(width_m: float, other_width_m: float, gap_m: float) -> float:
    """From one strip to a parallel one that is centred opposite it.

    F = [√((W₁ + W₂)² + 4) − √((W₂ − W₁)² + 4)] / (2 W₁), with W = width/gap. da Silva (2001),
    eq. B-1, with its missing squares restored.
    """
    require_positive(width_m=width_m, other_width_m=other_width_m, gap_m=gap_m)
    own, other = width_m / gap_m, other_width_m / gap_m
    return (hypot(own + other, 2) - hypot(other - own, 2)) / (2 * own)


def crossed_strings(source: Strip, target: Strip) -> float:
    """From one strip to another by Hottel's rule: F = (Σ crossed − Σ uncrossed) / (2 L).

    The strings join the strips' edges. Nothing may stand between the strips, and each must lie
    wholly on one side of the other's plane.
    """
    (a, b), (c, d) = source, target
    require_positive(source_width_m=dist(a, b))
    return abs(dist(a, c) + dist(b, d) - dist(a, d) - dist(b, c)) / (2 * dist(a, b))


def empty_chamber(height_m: float, width_m: float) -> NDArray[np.float64]:
    """F[i, j] in a rectangle, in the order side, ceiling, side, floor. da Silva (2001), table 8."""
    require_positive(height_m=height_m, width_m=width_m)
    corners = [(0.0, 0.0), (0.0, height_m), (width_m, height_m), (width_m, 0.0)]
    walls = [(corners[i], corners[(i + 1) % 4]) for i in range(4)]
    return np.array([[0.0 if a == b else crossed_strings(a, b) for b in walls] for a in walls])


def body_in_chamber(
    height_m: float, width_m: float, body_height_m: float, body_width_m: float
) -> NDArray[np.float64]:
    """F[i, j] for a rectangle centred in a larger one. da Silva (2001), appendices B and C.

    Rows 0 to 3 are the body's side, top, other side and bottom, and rows 4 to 7 the walls that face
    them: the source's surfaces 1 to 8. Opposite walls see each other through the two gaps beside
    the body, by crossed strings drawn taut round it. The rest follows from reciprocity and closure.
    """
    require_positive(body_height_m=body_height_m, body_width_m=body_width_m)
    if not (body_height_m < height_m and body_width_m < width_m):
        raise ValueError(
            f"A body {body_height_m} m high and {body_width_m} m wide does not fit clear of the "
            f"walls of a chamber {height_m} m high and {width_m} m wide."
        )
    faces_m, walls_m = (body_height_m, body_width_m) * 2, (height_m, width_m) * 2
    factors = np.zeros((8, 8))
    for i in range(4):
        gap_m = (walls_m[i - 1] - faces_m[i - 1]) / 2
        facing = parallel_strips(faces_m[i], walls_m[i], gap_m)
        factors[i, 4 + i] = facing
        factors[i, 4 + (i + 1) % 4] = factors[i, 4 + (i - 1) % 4] = (1 - facing) / 2
    factors[4:, :4] = factors[:4, 4:].T * faces_m / np.array(walls_m)[:, None]
    for i in range(4):
        gap_m, beside_m = (walls_m[i - 1] - faces_m[i - 1]) / 2, (walls_m[i] - faces_m[i]) / 2
        string_m = hypot(gap_m + faces_m[i - 1], beside_m)
        wall = factors[4 + i]
        wall[4 + (i + 2) % 4] = (2 * string_m - walls_m[i - 1] - faces_m[i - 1]) / walls_m[i]
        wall[4 + (i + 1) % 4] = wall[4 + (i - 1) % 4] = (1 - wall.sum()) / 2
    return factors
