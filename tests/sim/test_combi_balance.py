import pytest
from hypothesis import Phase, given, reject, settings
from hypothesis import strategies as st

from forno_sim.experiments.metal_probe import MetalProbe
from forno_sim.food import FoodSpec, build_food
from forno_sim.ovens.combi import CombiOven
from forno_sim.ovens.combi_spec import CombiSpec
from forno_sim.plant import Drive
from oven_balance import SPELLS, DampBlock, check_balance, specs

FOODS = [
    FoodSpec(kind="fish", mass_kg=0.18, start_c=5, vessel="rack", thickness_mm=25),
    FoodSpec(kind="poultry", mass_kg=1.6, start_c=-40, vessel="tray"),
    FoodSpec(kind="bread", mass_kg=0.06, start_c=25, vessel="tray", pieces=12),
    FoodSpec(kind="pizza", mass_kg=0.3, start_c=90, vessel="rack"),
]


def test_energy_and_water_balance():
    check_balance(CombiSpec, CombiOven)


# Shrinking a failure would take minutes.
@settings(max_examples=20, phases=[Phase.generate])
@given(specs(CombiSpec), st.sampled_from([None, *FOODS]), st.lists(SPELLS, min_size=2, max_size=4))
def test_balance_with_food_or_the_probe_put_into_steam(spec, food, spells):
    try:
        oven = CombiOven(spec, build_food(food) if food else MetalProbe(-18))
    except ValueError:
        reject()
    oven.step(200, Drive(steam=1, fan=1))
    oven.set_food(True)
    for drive, is_shut, _, seconds in spells:
        oven.set_door(not is_shut)
        oven.step(seconds, drive)
        assert all(-41 < t_c < 2500 for t_c in oven.nodes_c().values())
        assert oven.dew_point_c() < oven.truth().air_c + 0.5
        assert abs(oven.energy_residual()) < 1e-3
        assert abs(oven.water_residual()) < 1e-3


@pytest.mark.parametrize("residual", ["energy_residual", "water_residual"])
def test_the_ledgers_notice_a_load_that_cheats(residual):
    oven = CombiOven(CombiSpec(), DampBlock((0.3, 0.2, 0.1), 0.9, 80, leak=0.02))
    oven.set_food(True)
    oven.step(60, Drive(top=1, fan=1))
    assert getattr(oven, residual)() < -1e-3
