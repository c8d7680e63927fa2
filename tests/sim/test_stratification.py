import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

from forno_sim.physics.air import dry_air
from forno_sim.physics.stratification import (
    FixedFluxCavity,
    FixedTemperatureCavity,
    between_hot_walls_c,
    gill_core,
    gill_layer,
)

AIR = dry_air(30)
GILL, KIMURA = FixedTemperatureCavity(40, 20, 1, 0.75), FixedFluxCavity(10, 30, 1, 0.75)


def wall_flux_w_m2(cavity, y_m):
    return AIR.conductivity_w_mk * (cavity.at(0, y_m)[0] - cavity.at(1e-8, y_m)[0]) / 1e-8


@pytest.mark.parametrize("y_m", [-0.5, -0.3, 0, 0.45, 0.5])
def test_the_walls_hold_their_conditions(y_m):
    assert GILL.at(0, y_m) == pytest.approx((40, 0), abs=1e-6)
    assert GILL.at(0.75, y_m) == pytest.approx((20, 0), abs=1e-6)
    assert wall_flux_w_m2(KIMURA, y_m) == pytest.approx(10, rel=1e-4)


def test_the_mean_coefficient_is_what_the_field_conducts():
    flux_w_m2, _ = quad(lambda y_m: wall_flux_w_m2(GILL, y_m), -0.5, 0.5, epsrel=1e-3)
    assert flux_w_m2 == pytest.approx(20 * GILL.wall_to_wall_w_m2k, rel=0.005)


@pytest.mark.parametrize("cavity", [GILL, KIMURA])
def test_buoyancy_balances_friction_in_the_layer(cavity):
    step_m = cavity.layer_m / 100
    near, here, far = (cavity.at(cavity.layer_m + i * step_m, 0.2) for i in (-1, 0, 1))
    friction = AIR.kinematic_viscosity_m2_s * (near[1] - 2 * here[1] + far[1]) / step_m**2
    lift = 9.81 / 303.15 * (here[0] - cavity.at(0.375, 0.2)[0])
    assert friction == pytest.approx(-lift, rel=1e-3)


@pytest.mark.parametrize("cavity", [GILL, KIMURA])
def test_as_much_air_falls_as_rises(cavity):
    x_m = np.linspace(0, 0.75, 1501)
    speed = np.array([cavity.at(x, 0.25)[1] for x in x_m])
    assert speed[5] > 0
    assert abs(speed.sum()) < 0.005 * np.abs(speed).sum()


def test_the_double_root_is_smooth():
    y = brentq(lambda y: gill_core(y) + 0.4, -0.5, 0, xtol=1e-15)
    for beside in (y - 1e-7, y + 1e-7):
        assert gill_layer(1, beside) == pytest.approx(gill_layer(1, y), rel=1e-3)


def test_an_oven_heated_on_both_sides_is_symmetric_and_hotter_above():
    assert between_hot_walls_c(GILL, 0.01, 0) == pytest.approx(between_hot_walls_c(GILL, 1.49, 0))
    assert between_hot_walls_c(GILL, 0.4, 0.3) == between_hot_walls_c(GILL, 0.75, 0.3) > 30


def test_impossible_cavities_and_places_are_refused():
    with pytest.raises(ValueError, match="hot wall above"):
        FixedTemperatureCavity(20, 20, 1, 1)
    with pytest.raises(ValueError, match="outside the cavity"):
        KIMURA.at(0.1, 0.6)
