"""The sky over a cooker, minute by minute, and a cook who turns the cooker to follow the sun."""

from datetime import timedelta
from math import exp
from random import Random
from typing import NamedTuple

from forno_sim.ovens.solar_spec import SolarSpec
from forno_sim.physics import mirror, sun
from forno_sim.physics.water import dew_point_c, saturation_pa

_MINUTE_S = 60.0


class Weather(NamedTuple):
    sun: sun.Position
    light: sun.Irradiance
    sky_c: float
    beams: mirror.Beams
    """What a mirror, as last aimed, makes of the beam."""


class Sky:
    """Holds each minute's weather at its mid-point value. Time only goes forwards.

    Clouds are drawn once a minute however often they are looked at, so a seed fixes them.
    """

    def __init__(self, spec: SolarSpec) -> None:
        self._spec, self._start = spec, spec.start()
        self._dew_c = dew_point_c(saturation_pa(spec.room_c) * spec.room_humidity_percent / 100)
        self._random = Random(spec.cloud_seed)
        self._cover = self._draw_cover() if spec.cloud_spell_s else spec.cloud_cover_fraction
        self._minute = 0
        self._aimed_at_s, self._aim = 0.0, self._position(0.0)
        self._weather = self._observe()

    def at(self, elapsed_s: float) -> Weather:
        minute, spell_s = int(elapsed_s / _MINUTE_S), self._spec.cloud_spell_s
        if minute > self._minute:
            for _ in range(minute - self._minute):
                if spell_s and self._random.random() >= exp(-_MINUTE_S / spell_s):
                    self._cover = self._draw_cover()
            self._minute = minute
            self._weather = self._observe()
        return self._weather

    def _draw_cover(self) -> float:
        return float(self._random.random() < self._spec.cloud_cover_fraction)

    def _position(self, elapsed_s: float) -> sun.Position:
        moment = self._start + timedelta(seconds=elapsed_s)
        return sun.position(moment, self._spec.latitude_deg, self._spec.longitude_deg)

    def _observe(self) -> Weather:
        spec, elapsed_s = self._spec, (self._minute + 0.5) * _MINUTE_S
        aimed_at_s = elapsed_s // spec.aim_every_s * spec.aim_every_s
        if aimed_at_s > self._aimed_at_s:
            self._aimed_at_s, self._aim = aimed_at_s, self._position(aimed_at_s)
        now = self._position(elapsed_s)
        beams = mirror.beams(
            now.elevation_deg,
            mirror.best_tilt_deg(self._aim.elevation_deg),
            now.azimuth_deg - self._aim.azimuth_deg,
            spec.width_m / spec.depth_m,
        )
        if spec.shaded:
            return Weather(now, sun.DARK, spec.room_c, beams)
        above_w_m2 = sun.above_atmosphere_w_m2(self._start + timedelta(seconds=elapsed_s))
        light = sun.irradiance(now.elevation_deg, above_w_m2, self._cover)
        return Weather(now, light, sun.sky_c(spec.room_c, self._dew_c, self._cover), beams)
