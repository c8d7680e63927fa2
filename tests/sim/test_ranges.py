import warnings

import pytest

from forno_sim.physics import convection, stratification
from forno_sim.physics import duct_convection as duct
from forno_sim.physics import forced_convection as forced
from forno_sim.physics import natural_convection as natural
from forno_sim.physics.air import dry_air
from forno_sim.physics.ranges import OutOfRangeWarning, report_ranges

pytestmark = pytest.mark.filterwarnings("error")


def level(correlation, rises_freely):
    return lambda rayleigh: correlation(rayleigh, rises_freely=rises_freely)


@pytest.mark.parametrize(
    ("correlation", "inside", "outside", "cause"),
    [
        (duct.tube_nusselt, (2000, 1, 500), (5000, 1, 500), "reynolds is below"),
        (duct.developing_nusselt, (1000, 3, 20), (1000, 3, 200), "inverse_graetz is above"),
        (duct.developing_nusselt, (1000, 3, 20, 9), (1000, 3, 20, 10), "viscosity_ratio"),
        (duct.turbulent_nusselt, (2e4, 3, 20), (2e4, 3, 5), "length_over_diameter is below"),
        (forced.forced_plate_nusselt, (1e6, 0.7), (1e6, 0.1), "prandtl is below"),
        (forced.turbulent_plate_nusselt, (1e6, 0.7), (1e4, 0.7), "reynolds is below"),
        (forced.cylinder_nusselt, (1, 0.7), (0.2, 0.7), "peclet is below"),
        (forced.banded_cylinder_nusselt, (2e3, 0.681), (2e6, 0.7), "reynolds is above"),
        (forced.sphere_nusselt, (1e4, 0.7), (1e5, 0.7), "reynolds is above"),
        (natural.vertical_plate_nusselt, (1e9, 0.7), (2e9, 0.7), "rayleigh is above"),
        (natural.rod_nusselt, (1e9, 0.7), (1e13, 0.7), "rayleigh is above"),
        (natural.power_law_round_nusselt, (1e3,), (999,), "rayleigh is below"),
        (level(natural.horizontal_plate_nusselt, True), (5e4,), (5e3,), "free plume"),
        (level(natural.horizontal_plate_nusselt, False), (5e5,), (5e4,), "blocked plume"),
        (level(natural.power_law_horizontal_nusselt, True), (2e5,), (5e4,), "free plume"),
        (level(natural.power_law_horizontal_nusselt, False), (5e5,), (2e5,), "blocked plume"),
        (convection.natural_vertical_w_m2k, (20, 200, 0.1), (20, 200, 2), "rayleigh is above"),
        (stratification.FixedTemperatureCavity, (40, 20, 1, 1), (240, 0, 1, 1), "Boussinesq"),
        (stratification.FixedFluxCavity, (5, 20, 1, 1), (0.1, 20, 1, 0.02), "width_over_layer"),
    ],
)
def test_leaving_a_range_is_reported_only_on_request(correlation, inside, outside, cause):
    with report_ranges():
        correlation(*inside)
        with pytest.warns(OutOfRangeWarning, match=cause):
            correlation(*outside)
    correlation(*outside)


def test_a_loop_is_told_once():
    with report_ranges(), warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("default")
        for step in range(100):
            convection.natural_horizontal_w_m2k(20, 20.1 + step / 1e3, 0.05, faces_up=True)
    assert len(told) == 1


def test_oven_air_is_within_the_limits_on_prandtl():
    assert all(forced.SPHERE.covers(prandtl=dry_air(t_c).prandtl) for t_c in range(0, 500, 10))
    assert not forced.SPHERE.covers(reynolds=1e4, prandtl=0.5)
