import math

import pytest
from pydantic import ValidationError

from forno_sim.experiments.black_oven import black_oven
from forno_sim.food import FoodSpec, build_food
from forno_sim.food.shape import divide, measure

LOAF = {"kind": "bread", "mass_kg": 0.8, "start_c": 25, "vessel": "tin"}
ROLL = {"kind": "bread", "mass_kg": 0.06, "start_c": 25, "vessel": "tray"}


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("kind", "soup"),
        ("mass_kg", 0),
        ("mass_kg", math.nan),
        ("start_c", 150),
        ("vessel", "pot"),
        ("pieces", 0),
        ("probe_offset", 0.9),
        ("thickness_mm", 1),
        ("colour", "brown"),
    ],
)
def test_a_bad_value_is_refused_by_name(key, value):
    with pytest.raises(ValidationError, match=key):
        FoodSpec(**LOAF | {key: value})


def test_too_great_a_thickness_is_told_the_limit():
    with pytest.raises(ValidationError, match=r"thickness_mm .* at most 149\b"):
        FoodSpec(**LOAF, thickness_mm=150)
    assert FoodSpec(**LOAF, thickness_mm=149).piece().length_m == pytest.approx(0.15, abs=0.002)


def test_a_tin_loaf_is_the_size_of_one():
    outline = build_food(FoodSpec(**LOAF)).outline
    assert outline[:3] == pytest.approx((0.25, 0.115, 0.115), abs=0.005)
    assert outline.emissivity == pytest.approx((0.9, 0.85, 0.85))


def test_a_dozen_rolls_fit_a_tray_and_take_twelve_times_the_heat():
    one, dozen = build_food(FoodSpec(**ROLL)), build_food(FoodSpec(**ROLL, pieces=12))
    assert dozen.outline.length_m < 0.4
    assert dozen.outline.width_m < 0.3
    assert dozen.outline.area_m2.top == pytest.approx(12 * one.outline.area_m2.top)
    oven = black_oven(220, 7, 10)
    for _ in range(100):
        single, batch = one.step(1, oven), dozen.step(1, oven)
        assert batch.convected_j == pytest.approx(12 * single.convected_j)
        assert batch.vapour_kg == pytest.approx(12 * single.vapour_kg)
    assert dozen.probe_c() == one.probe_c()
    assert dozen.weight_loss() == pytest.approx(one.weight_loss())


@pytest.mark.parametrize(
    ("shape", "volume_m3", "area_m2"),
    [
        ("slab", math.pi * 2**2 * 2, 2 * math.pi * 2**2 + 4 * math.pi * 2),
        ("cylinder", math.pi * 5, 2 * math.pi * 5 + 2 * math.pi),
        ("sphere", 4 / 3 * math.pi, 4 * math.pi),
        ("sphere", 4 / 3 * math.pi * 2**2, 34.6875),  # A spheroid with semi-axes of 2, 2 and 1.
    ],
)
def test_areas_and_volumes_are_those_of_the_solid(shape, volume_m3, area_m2):
    piece = measure(shape, volume_m3, 2.0)
    assert sum(piece.area_m2) == pytest.approx(area_m2, rel=1e-5)
    assert divide(piece, 0.75, 12).volume_m3.sum() == pytest.approx(volume_m3)
