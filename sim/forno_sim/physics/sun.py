"""Where the sun is, what reaches the ground of its light, and how cold the sky looks."""

from datetime import datetime, timedelta
from math import cos, radians
from typing import NamedTuple

from fluids.atmosphere import earthsun_distance, solar_position
from fluids.optional.irradiance import get_relative_airmass, ineichen

from forno_sim.physics.constants import ZERO_C_K
from forno_sim.physics.radiation import STEFAN_BOLTZMANN_W_M2K4

SOLAR_CONSTANT_W_M2 = 1361.0
"""Today's value. Moura (2007) has the older 1353."""

_SUN_RADIUS_M = 6.9598e8
_MEAN_DISTANCE_M = 1.496e11
# Assumed: clean air at sea level, and thick overcast.
_LINKE_TURBIDITY = 3.0
_CLOUD_TRANSMITTANCE = 0.15
_CLOUD_EMISSIVITY = 0.8
_COLDEST_SKY_K = 230.0
_DAY_STEPS = 72


class Position(NamedTuple):
    elevation_deg: float
    """Above the horizon as seen, refraction included."""
    azimuth_deg: float
    """Clockwise from north."""


class Irradiance(NamedTuple):
    beam_w_m2: float
    """On a plane that faces the sun."""
    diffuse_w_m2: float
    """On level ground."""
    global_w_m2: float
    """Both, on level ground."""


DARK = Irradiance(0.0, 0.0, 0.0)


def position(moment: datetime, latitude_deg: float, longitude_deg: float) -> Position:
    """The algorithm of Reda and Andreas (2004), from `fluids`. North and east are positive."""
    _require_zone(moment)
    _, _, elevation_deg, _, azimuth_deg, _ = solar_position(moment, latitude_deg, longitude_deg)
    return Position(float(elevation_deg), float(azimuth_deg))


def above_atmosphere_w_m2(moment: datetime, constant_w_m2: float = SOLAR_CONSTANT_W_M2) -> float:
    """Irradiance facing the sun, G₀ = G_s (d_mean/d)², with the distance d from `fluids`."""
    _require_zone(moment)
    return constant_w_m2 * (_MEAN_DISTANCE_M / float(earthsun_distance(moment))) ** 2


def sun_temperature_k(constant_w_m2: float) -> float:
    """The black body that gives a solar constant: G_s = (r/d)² σ T⁴. Moura (2007), section 2.8."""
    surface_w_m2 = constant_w_m2 * (_MEAN_DISTANCE_M / _SUN_RADIUS_M) ** 2
    return float((surface_w_m2 / STEFAN_BOLTZMANN_W_M2K4) ** 0.25)


def irradiance(elevation_deg: float, above_w_m2: float, cloud_cover: float = 0.0) -> Irradiance:
    """Sunlight at sea level under an effective cloud cover n, from 0 to 1.

    G = (1 − n) G_clear + n τ_cloud G₀ cos z: the BRASIL-SR model in Moura (2007), section 2.9,
    which gives neither transmittance. The clear sky is that of Ineichen and Perez (2002), from
    `fluids`, and all the light that passes a cloud is diffuse.
    """
    if not 0 <= cloud_cover <= 1:
        raise ValueError(f"Cloud cover must be from 0 to 1, not {cloud_cover}.")
    if elevation_deg <= 0:
        return DARK
    zenith_deg = 90 - elevation_deg
    air_mass = get_relative_airmass(zenith_deg)
    clear = ineichen(zenith_deg, air_mass, _LINKE_TURBIDITY, dni_extra=above_w_m2)
    level = cos(radians(zenith_deg))
    beam_w_m2 = (1 - cloud_cover) * float(clear["dni"])
    diffuse_w_m2 = (1 - cloud_cover) * float(clear["dhi"])
    diffuse_w_m2 += cloud_cover * _CLOUD_TRANSMITTANCE * above_w_m2 * level
    return Irradiance(beam_w_m2, diffuse_w_m2, beam_w_m2 * level + diffuse_w_m2)


def daily_wh_m2(day: datetime, latitude_deg: float, cloud_cover: float = 0.0) -> float:
    """Global irradiation of level ground in the 24 hours from `day`, summed every 20 minutes."""
    above_w_m2, step = above_atmosphere_w_m2(day), timedelta(days=1) / _DAY_STEPS
    suns = (position(day + i * step, latitude_deg, 0.0) for i in range(_DAY_STEPS))
    light = (irradiance(sun.elevation_deg, above_w_m2, cloud_cover) for sun in suns)
    return sum(each.global_w_m2 for each in light) * 24 / _DAY_STEPS


def effective_cover(day: datetime, latitude_deg: float, measured_wh_m2: float) -> float:
    """The cloud cover at which `daily_wh_m2` gives a measured irradiation, kept from 0 to 1."""
    clear_wh_m2, overcast_wh_m2 = (daily_wh_m2(day, latitude_deg, n) for n in (0.0, 1.0))
    if clear_wh_m2 <= overcast_wh_m2:
        raise ValueError(f"The sun hardly rises at {latitude_deg}° on {day:%d %B}.")
    return min(max((clear_wh_m2 - measured_wh_m2) / (clear_wh_m2 - overcast_wh_m2), 0.0), 1.0)


def sky_c(air_c: float, dew_point_c: float, cloud_cover: float = 0.0) -> float:
    """The black body that radiates as the sky does: T_sky = ε^¼ T_air, and 230 K at least.

    A clear sky has ε = 0.711 + 0.56 x + 0.73 x², x being the dew point over 100 °C (Berdahl and
    Martin, 1984; held outside −20 to 30 °C). Cloud closes 0.8 of the gap to 1.
    """
    x = min(max(dew_point_c, -20.0), 30.0) / 100
    emissivity = 0.711 + 0.56 * x + 0.73 * x**2
    emissivity += (1 - emissivity) * _CLOUD_EMISSIVITY * cloud_cover
    return max(float(emissivity**0.25) * (air_c + ZERO_C_K), _COLDEST_SKY_K) - ZERO_C_K


def _require_zone(moment: datetime) -> None:
    if moment.utcoffset() is None:
        raise ValueError(f"The time {moment} needs a time zone to place the sun.")
