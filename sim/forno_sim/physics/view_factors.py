"""View factors between rectangles with parallel edges, and within a box that holds a box."""

from collections.abc import Callable
from itertools import combinations, product
from math import atan2, hypot, log, pi

import numpy as np
from numpy.typing import NDArray

Span = tuple[float, float]
Box = tuple[Span, Span, Span]
"""Extent along x, y and z. Face 2a of a box is at the low end of axis a, and 2a + 1 at the high."""

_SIGHT_POINTS = 10
_CLOSURE_ROUNDS = 200


def _corner_sum(
    kernel: Callable[[float, float, float], float], x: Span, y: Span, xi: Span, eta: Span
) -> float:
    total = sum(
        (-1.0 if (i + j + k + m) % 2 else 1.0) * kernel(x[i], xi[m], y[j] - eta[k])
        for i, j, k, m in product((0, 1), repeat=4)
    )
    return total / (2 * pi * (x[1] - x[0]) * (y[1] - y[0]))


def parallel_rectangles(x: Span, y: Span, xi: Span, eta: Span, gap: float) -> float:
    """From the rectangle x × y to ξ × η in a parallel plane, gap > 0 away; ξ runs along x.

    F = Σ ±G / A over the 16 corner combinations, with u = x − ξ, v = y − η, a² = u² + z²,
    b² = v² + z² and 2π G = v a atan(v/a) + u b atan(u/b) − ½ z² ln(u² + v² + z²).
    Malheiros (2013), eq. 3.4, with its misplaced square root corrected.
    """

    def kernel(x: float, xi: float, v: float) -> float:
        u = x - xi
        a, b = hypot(u, gap), hypot(v, gap)
        return v * a * atan2(v, a) + u * b * atan2(u, b) - gap**2 / 2 * log(a * a + v * v)

    return _corner_sum(kernel, x, y, xi, eta)


def perpendicular_rectangles(x: Span, y: Span, xi: Span, eta: Span) -> float:
    """From the rectangle x × y to ξ × η in a perpendicular plane.

    y and η run along the line where the planes meet; x ≥ 0 and ξ ≥ 0 are distances from it.
    With v = y − η and c² = x² + ξ², 2π G = v c atan(v/c) − ¼ (c² − v²) ln(c² + v²).
    Malheiros (2013), eq. 3.5, rearranged so that the rectangles may share an edge.
    """

    def kernel(x: float, xi: float, v: float) -> float:
        c = hypot(x, xi)
        if c == 0 and v == 0:
            return 0.0
        return v * c * atan2(v, c) - (c * c - v * v) / 4 * log(c * c + v * v)

    return _corner_sum(kernel, x, y, xi, eta)


def face_areas(box: Box) -> NDArray[np.float64]:
    """The areas of a box's six faces."""
    x, y, z = (high - low for low, high in box)
    return np.repeat([y * z, x * z, x * y], 2)


def _distances(span: Span, plane: float) -> Span:
    near, far = sorted((abs(span[0] - plane), abs(span[1] - plane)))
    return near, far


def _to_wall(source: Box, face: int, cavity: Box, wall: int, looks_to: int) -> float:
    """From a face of `source`, which looks to the low (0) or high (1) end of its axis."""
    axis, wall_axis = face // 2, wall // 2
    plane, wall_plane = source[axis][face % 2], cavity[wall_axis][wall % 2]
    if axis == wall_axis:
        if wall % 2 != looks_to:
            return 0.0
        a, b = (axis + 1) % 3, (axis + 2) % 3
        gap = abs(wall_plane - plane)
        return parallel_rectangles(source[a], source[b], cavity[a], cavity[b], gap)
    along = 3 - axis - wall_axis
    in_front = (0.0, abs(cavity[axis][looks_to] - plane))
    from_wall = _distances(source[wall_axis], wall_plane)
    return perpendicular_rectangles(from_wall, source[along], in_front, cavity[along])


def empty_box(cavity: Box) -> NDArray[np.float64]:
    """F[i, j] from wall i to wall j of an empty box."""
    return np.array(
        [[_to_wall(cavity, i, cavity, j, 1 - i % 2) for j in range(6)] for i in range(6)]
    )


def body_to_walls(body: Box, cavity: Box) -> NDArray[np.float64]:
    """F[i, j] from face i of a box to wall j of a cavity that it does not touch."""
    return np.array([[_to_wall(body, i, cavity, j, i % 2) for j in range(6)] for i in range(6)])


def walls_around_body(
    body: Box, cavity: Box, intercepted_m2: NDArray[np.float64]
) -> NDArray[np.float64]:
    """A_i F_ij between the walls of a cavity, in m², with a body in the way.

    `intercepted_m2` is each wall's A F to the body. The empty cavity's values are cut by the share
    of sight lines that the body blocks, then scaled symmetrically until every row closes. What is
    still missing goes on the diagonal, so reciprocity and closure both hold exactly.
    """
    areas_m2 = face_areas(cavity)
    direct_m2 = areas_m2[:, None] * empty_box(cavity)
    for i, j in combinations(range(6), 2):
        # A coarse grid can miss a narrow gap altogether, and scaling cannot bring back a zero.
        clear = max(_clear_share(body, cavity, i, j), 1e-3)
        direct_m2[i, j] = direct_m2[j, i] = direct_m2[i, j] * clear
    open_m2 = areas_m2 - intercepted_m2
    for _ in range(_CLOSURE_ROUNDS):
        scale = np.sqrt(open_m2 / direct_m2.sum(axis=1))
        direct_m2 *= np.outer(scale, scale)
    closed_m2: NDArray[np.float64] = direct_m2 + np.diag(open_m2 - direct_m2.sum(axis=1))
    return closed_m2


def box_in_box(body: Box, cavity: Box) -> NDArray[np.float64]:
    """F[i, j] among twelve surfaces: the body's six faces, then the cavity's six walls."""
    for axis, (low, high), (near, far) in zip("xyz", body, cavity, strict=True):
        if not near < low < high < far:
            raise ValueError(
                f"The body spans {low} to {high} m along {axis}, which is not a range clear of "
                f"the walls at {near} and {far} m."
            )
    outward = body_to_walls(body, cavity)
    seen_m2 = face_areas(body)[:, None] * outward
    between_m2 = walls_around_body(body, cavity, seen_m2.sum(axis=0))
    walls_m2 = face_areas(cavity)[:, None]
    return np.block([[np.zeros((6, 6)), outward], [seen_m2.T / walls_m2, between_m2 / walls_m2]])


def _wall_points(cavity: Box, wall: int) -> NDArray[np.float64]:
    shares = (np.arange(_SIGHT_POINTS) + 0.5) / _SIGHT_POINTS
    ticks = [low + (high - low) * shares for low, high in cavity]
    ticks[wall // 2] = np.array([cavity[wall // 2][wall % 2]])
    return np.array(np.meshgrid(*ticks)).reshape(3, -1)


def _clear_share(body: Box, cavity: Box, wall: int, other: int) -> float:
    """The share of the view between two walls that passes the body, weighted by cos cos / r²."""
    start = _wall_points(cavity, wall)[:, :, None]
    ray = _wall_points(cavity, other)[:, None, :] - start
    weight = np.abs(ray[wall // 2] * ray[other // 2]) / (ray**2).sum(axis=0) ** 2
    ray[ray == 0] = 1e-12
    low, high = ((end[:, None, None] - start) / ray for end in np.array(body).T)
    misses = np.minimum(low, high).max(axis=0) >= np.maximum(low, high).min(axis=0)
    return float(weight[misses].sum() / weight.sum())
