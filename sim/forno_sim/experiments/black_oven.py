"""The simplest surroundings in which to cook a food without a plant."""

from forno_sim.load import Faces, Surroundings
from forno_sim.physics.radiation import black_body_w_m2
from forno_sim.physics.water import saturation_pa


def black_oven(air_c: float, convection_w_m2k: float, dew_point_c: float) -> Surroundings:
    """A cavity whose walls are black, and as hot as its air."""
    glow_w_m2 = black_body_w_m2(air_c)
    return Surroundings(
        air_c,
        Faces(convection_w_m2k, convection_w_m2k, convection_w_m2k),
        Faces(glow_w_m2, glow_w_m2, glow_w_m2),
        saturation_pa(min(dew_point_c, air_c)),
    )
