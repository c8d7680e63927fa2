from forno_sim.ovens import HouseholdOven, HouseholdSpec
from forno_sim.plant import Drive
from oven_balance import DampBlock, check_balance


def test_energy_and_water_balance():
    check_balance(HouseholdSpec, HouseholdOven)


def test_the_ledgers_notice_a_load_that_cheats():
    oven = HouseholdOven(HouseholdSpec(), DampBlock((0.3, 0.2, 0.1), 0.9, 80, leak=0.02))
    oven.set_food(True)
    oven.step(300, Drive(bottom=1))
    assert oven.energy_residual() < -1e-3
    assert oven.water_residual() < -1e-3
