"""Whatever the food and its surroundings, the books balance and the temperatures make sense."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from forno_sim.experiments.black_oven import black_oven
from forno_sim.food import FoodSpec, build_food
from forno_sim.food.kinds import FINISHES, KINDS, VESSELS
from forno_sim.load import Faces, Surroundings
from forno_sim.physics.constants import ATMOSPHERE_PA
from forno_sim.physics.water import saturation_pa

SIGMA = 5.670374419e-8


def faces(low, high):
    return st.builds(Faces, *[st.floats(low, high)] * 3)


@st.composite
def specs(draw):
    table = {
        "kind": draw(st.sampled_from(list(KINDS))),
        "mass_kg": min(0.01 * 2500 ** draw(st.floats(0, 1)), 25),
        "start_c": draw(st.floats(-40, 95)),
        "vessel": draw(st.sampled_from(list(VESSELS))),
        "finish": draw(st.sampled_from(list(FINISHES))),
        "pieces": draw(st.integers(1, 500)),
        "shape": draw(st.sampled_from([None, "slab", "cylinder", "sphere"])),
        "probe_offset": draw(st.floats(0, 0.6)),
    }
    usual_mm = 1000 * FoodSpec(**table).piece().thickness_m
    thinner_mm = min(max(3, usual_mm * draw(st.floats(0, 0.999))), 500)
    return FoodSpec(**table, thickness_mm=draw(st.sampled_from([None, thinner_mm])))


@st.composite
def surroundings(draw):
    air_c = draw(st.floats(-40, 500))
    return Surroundings(
        air_c,
        draw(faces(0, 200)),
        Faces(*(SIGMA * (t_c + 273.15) ** 4 for t_c in draw(faces(-40, 800)))),
        draw(st.floats(0, 1)) * min(saturation_pa(air_c), ATMOSPHERE_PA),
        draw(st.one_of(st.just(Faces(0, 0, 0)), faces(0, 3000))),
    )


spells = st.lists(
    st.tuples(surroundings(), st.floats(0.001, 10), st.integers(1, 40)), min_size=1, max_size=4
)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(specs(), spells)
def test_heat_and_water_change_by_just_what_crossed_the_surface(spec, spells):
    food = build_food(spec)
    heat_j, water_kg = food.enthalpy_j(), food.water_kg()
    mass_kg = spec.mass_kg * spec.pieces
    for around, dt_s, count in spells:
        for _ in range(count):
            took = food.step(dt_s, around)
            heat_j += took.convected_j + sum(took.radiated_j) + took.sunlight_j
            heat_j -= took.vapour_j + took.drip_j
            water_kg -= took.vapour_kg + took.drip_kg
            assert took.drip_kg >= 0
            for t_c in (food.core_c(), food.probe_c(), *food.surface_c()):
                assert -60 < t_c < 850
        # A hundred-thousandth of a kelvin, and a billionth of the mass.
        assert food.enthalpy_j() == pytest.approx(heat_j, rel=0, abs=0.03 * mass_kg)
        assert food.water_kg() == pytest.approx(water_kg, rel=0, abs=1e-9 * mass_kg)
        assert water_kg > 0
    assert all(0 <= share <= 1 for share in food.browning())
    assert all(0 <= mm <= 1000 * food.outline.height_m for mm in food.crust_mm())


@pytest.mark.parametrize("kind", ["bread", "fish"])
def test_a_forgotten_scrap_dries_out_and_reaches_the_oven_temperature(kind):
    food = build_food(FoodSpec(kind=kind, mass_kg=0.01, start_c=-40, vessel="tin", thickness_mm=3))
    for _ in range(300):
        food.step(10, black_oven(300, 30, 20))
    assert food.core_c() == pytest.approx(300, abs=0.1)
    assert 0.9 < food.weight_loss() / KINDS[kind].material.composition.water < 1


def test_food_at_the_temperature_of_saturated_air_stays_as_it_is():
    food = build_food(FoodSpec(kind="bread", mass_kg=0.5, start_c=30, vessel="tray"))
    for _ in range(100):
        food.step(10, black_oven(30, 10, 30))
    assert food.surface_c() == pytest.approx((30, 30, 30), abs=1e-6)
    assert math.isclose(food.weight_loss(), 0, abs_tol=1e-9)
