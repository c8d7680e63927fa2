import numpy as np
import pytest

from forno_sim.physics import view_factors

CUBE = ((0, 0.5), (0, 0.5), (0, 0.5))
TRAY = ((0.15, 0.35), (0.075, 0.425), (0.23, 0.27))
ODD_CAVITY = ((0, 0.6), (0, 0.4), (0, 0.3))
ODD_BODY = ((0.05, 0.3), (0.1, 0.35), (0.02, 0.15))


def around(body, cavity):
    seen = view_factors.face_areas(body)[:, None] * view_factors.body_to_walls(body, cavity)
    return view_factors.walls_around_body(body, cavity, seen.sum(axis=0)), seen.sum(axis=0)


def test_closure_and_reciprocity_with_no_symmetry_to_help():
    areas = view_factors.face_areas(ODD_CAVITY)
    empty = areas[:, None] * view_factors.empty_box(ODD_CAVITY)
    assert empty.sum(axis=1) == pytest.approx(areas)
    assert empty == pytest.approx(empty.T)
    assert view_factors.body_to_walls(ODD_BODY, ODD_CAVITY).sum(axis=1) == pytest.approx(1)
    shaded, intercepted = around(ODD_BODY, ODD_CAVITY)
    assert shaded == pytest.approx(shaded.T)
    assert shaded.sum(axis=1) + intercepted == pytest.approx(areas)


@pytest.mark.parametrize(("body", "cavity"), [(TRAY, CUBE), (ODD_BODY, ODD_CAVITY)])
def test_shading_of_the_floor_matches_ray_tracing(body, cavity):
    rng, rays = np.random.default_rng(1), 200_000
    size = np.array(cavity)[:, 1]
    start = rng.random((rays, 3)) * size * [1, 1, 0]
    sine, turn = np.sqrt(rng.random(rays)), 2 * np.pi * rng.random(rays)
    ray = np.column_stack([sine * np.cos(turn), sine * np.sin(turn), np.sqrt(1 - sine**2)])
    ends = np.array([(corner - start) / ray for corner in np.array(body).T])
    clear = ends.min(axis=0).max(axis=1) > ends.max(axis=0).min(axis=1)
    axis = ((size * (ray > 0) - start) / ray).argmin(axis=1)
    wall = 2 * axis + (ray[np.arange(rays), axis] > 0)
    traced = np.bincount(wall[clear], minlength=6) / rays
    assert around(body, cavity)[0][4] / (size[0] * size[1]) == pytest.approx(traced, abs=0.01)


def test_a_box_in_a_box_is_closed_and_reciprocal():
    factors = view_factors.box_in_box(ODD_BODY, ODD_CAVITY)
    areas = np.concatenate([view_factors.face_areas(box) for box in (ODD_BODY, ODD_CAVITY)])
    assert factors.sum(axis=1) == pytest.approx(1)
    assert areas[:, None] * factors == pytest.approx(areas * factors.T)


def test_a_body_through_a_wall_is_refused():
    with pytest.raises(ValueError, match="along y"):
        view_factors.box_in_box(TRAY, ODD_CAVITY)
