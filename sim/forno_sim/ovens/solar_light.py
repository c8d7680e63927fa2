"""Where the sunlight that falls on a box cooker ends up."""

from math import cos, pi, radians, sin, sqrt
from typing import NamedTuple

from forno_sim.load import Faces, Outline
from forno_sim.ovens.enclosure import FLOOR, ROOF
from forno_sim.ovens.solar_sky import Weather
from forno_sim.ovens.solar_spec import SolarSpec
from forno_sim.physics import glazing, view_factors

# Assumed: a pale casing on grass or concrete, and the light that a fully misted pane turns back.
_CASING_ABSORPTIVITY = 0.3
_GROUND_ALBEDO = 0.2
_MIST_LOSS = 0.15


class Light(NamedTuple):
    """What each part absorbs, and what arrives at the load."""

    plate_w: float
    lining_w: float
    glass_w: float
    casing_w: float
    load_w_m2: Faces


class Lighting:
    """Follows three streams through the lid: the beam, its image in the mirror, and the sky.

    The lining passes on downwards what it does not absorb. What plate and load reflect is lost.
    """

    def __init__(self, spec: SolarSpec) -> None:
        self._spec = spec
        box = ((0.0, spec.width_m), (0.0, spec.depth_m), (0.0, spec.height_m))
        self._sky_on_plate = float(view_factors.empty_box(box)[ROOF, FLOOR])

    def share(self, weather: Weather, load: Outline | None, mist: float, is_open: bool) -> Light:
        """`mist` runs from 0 to 1. An open lid takes glass and mirror out of the way."""
        spec, light = self._spec, weather.light
        if light.global_w_m2 <= 0:
            return Light(0.0, 0.0, 0.0, 0.0, Faces(0.0, 0.0, 0.0))
        elevation = radians(weather.sun.elevation_deg)
        direct, image, image_cosine = weather.beams
        if is_open or not spec.mirror:
            direct, image = sin(elevation), 0.0
        streams = [
            (light.diffuse_w_m2, glazing.DIFFUSE_COSINE, self._sky_on_plate, 0.5),
            self._beam(light.beam_w_m2 * direct, sin(elevation)),
        ]
        if image:
            image_w_m2 = light.beam_w_m2 * image * spec.mirror_reflectivity
            streams.append(self._beam(image_w_m2, image_cosine))

        panes, clarity = (0, 1.0) if is_open else (spec.panes, 1 - _MIST_LOSS * mist)
        glass_w_m2 = lining_w_m2 = level_w_m2 = upright_w_m2 = 0.0
        for flux_w_m2, cosine, on_plate, upright in streams:
            transmitted, absorbed = glazing.optics(cosine, panes, spec.pane_thickness_mm / 1000)
            inside_w_m2 = flux_w_m2 * transmitted * clarity
            stopped_w_m2 = inside_w_m2 * (1 - on_plate) * spec.lining_absorptivity
            glass_w_m2 += flux_w_m2 * absorbed
            lining_w_m2 += stopped_w_m2
            level_w_m2 += inside_w_m2 - stopped_w_m2
            upright_w_m2 += (inside_w_m2 - stopped_w_m2) * upright

        area_m2 = spec.width_m * spec.depth_m
        down_w, caught_w = level_w_m2 * area_m2, 0.0
        if load is not None:
            caught_w = level_w_m2 * load.area_m2.top + upright_w_m2 * load.area_m2.side
        # A large load under a low sun cannot catch more than there is.
        scale = down_w / caught_w if caught_w > down_w else 1.0
        return Light(
            plate_w=spec.plate_absorptivity * max(down_w - caught_w, 0.0),
            lining_w=lining_w_m2 * area_m2,
            glass_w=glass_w_m2 * area_m2,
            casing_w=self._casing_w(weather),
            load_w_m2=Faces(scale * level_w_m2, 0.0, scale * upright_w_m2),
        )

    def _beam(self, flux_w_m2: float, cosine: float) -> tuple[float, float, float, float]:
        """With the share that misses the walls, and its mean on a round side over that on top."""
        slant = sqrt(max(1 - cosine**2, 0.0)) / cosine
        on_plate = max(1 - slant * self._spec.height_m / self._spec.depth_m, 0.0)
        return flux_w_m2, cosine, on_plate, slant / pi

    def _casing_w(self, weather: Weather) -> float:
        spec, light = self._spec, weather.light
        front_w_m = light.beam_w_m2 * cos(radians(weather.sun.elevation_deg)) * spec.width_m
        around_w_m2 = (light.diffuse_w_m2 + _GROUND_ALBEDO * light.global_w_m2) / 2
        around_w_m = around_w_m2 * 2 * (spec.width_m + spec.depth_m)
        return _CASING_ABSORPTIVITY * (front_w_m + around_w_m) * spec.height_m
