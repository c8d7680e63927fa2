"""A solid aluminium cylinder, with which an oven's heat-transfer coefficient is measured."""

from math import pi, sqrt

from forno_sim.load import Faces, Outline, Surroundings, Uptake
from forno_sim.ovens.wet_walls import FILM_KG_M2, wetting_w_m2k
from forno_sim.physics.constants import WATER_J_KGK
from forno_sim.physics.lumped_probe import ALUMINIUM_KG_M3, aluminium_j_kgk
from forno_sim.physics.radiation import black_body_w_m2, radiative_w_m2k
from forno_sim.physics.water import dew_point_c, vapour_enthalpy_j_kg

# Published: the probe of Reis (2012).
DIAMETER_M = 0.051
LENGTH_M = 0.209
# Chosen in the fit: bare metal. The source assumes 0.79, but so dark a probe would settle under the
# air, since it sees the door and walls, and the source's all but reached it.
EMISSIVITY = 0.1

_END_M2 = pi * DIAMETER_M**2 / 4
_FACES_M2 = Faces(_END_M2, _END_M2, pi * DIAMETER_M * LENGTH_M)
AREA_M2 = sum(_FACES_M2)
MASS_KG = ALUMINIUM_KG_M3 * _END_M2 * LENGTH_M

# cp is linear in temperature, so the heat held is a quadratic.
_AT_0_C_J_K = MASS_KG * aluminium_j_kgk(0.0)
_SLOPE_J_K2 = MASS_KG * aluminium_j_kgk(1.0) - _AT_0_C_J_K


class MetalProbe:
    """An upright `Load` at one temperature. Steam condenses on it as it does on food.

    It holds as much condensate as a wall, and above the dew point that evaporates again.
    """

    def __init__(self, start_c: float) -> None:
        grey = Faces(EMISSIVITY, EMISSIVITY, EMISSIVITY)
        self.outline = Outline(DIAMETER_M, DIAMETER_M, LENGTH_M, _FACES_M2, grey, grey)
        self._t_c = start_c
        self._film_kg = 0.0

    def step(self, dt_s: float, surroundings: Surroundings) -> Uptake:
        """The trapezoid rule: in steam, backward Euler would understate h by 1 % at 1 s steps."""
        t_c, (air_c, convection, irradiation, vapour_pa, sunlight) = self._t_c, surroundings
        dew_c, air_w_k = dew_point_c(vapour_pa), _total(convection)
        is_wet = t_c < dew_c or self._film_kg > 0
        wet_w_k = AREA_M2 * wetting_w_m2k(air_w_k / AREA_M2, t_c, dew_c) if is_wet else 0.0
        glow_w_m2, glow_w_m2k = black_body_w_m2(t_c), radiative_w_m2k(1.0, t_c, t_c)
        sunlight_w = EMISSIVITY * _total(sunlight)
        gain_w = air_w_k * (air_c - t_c) + wet_w_k * (dew_c - t_c) + sunlight_w
        gain_w += EMISSIVITY * (_total(irradiation) - AREA_M2 * glow_w_m2)
        stiffness_w_k = air_w_k + wet_w_k + EMISSIVITY * AREA_M2 * glow_w_m2k
        half_k = gain_w / (2 * (_AT_0_C_J_K + _SLOPE_J_K2 * t_c) / dt_s + stiffness_w_k)

        mean_c, glow_w_m2 = t_c + half_k, glow_w_m2 + glow_w_m2k * half_k
        faces = zip(_FACES_M2, irradiation, strict=True)
        radiated_j = Faces(*(EMISSIVITY * a * (g - glow_w_m2) * dt_s for a, g in faces))
        convected_j, sunlight_j = air_w_k * (air_c - mean_c) * dt_s, sunlight_w * dt_s
        steam_j_kg, water_j_kg = vapour_enthalpy_j_kg(dew_c), WATER_J_KGK * mean_c
        steam_kg = wet_w_k * (dew_c - mean_c) * dt_s / (steam_j_kg - water_j_kg)
        steam_kg = max(steam_kg, -self._film_kg)
        drip_kg = max(self._film_kg + steam_kg - FILM_KG_M2 * AREA_M2, 0.0)
        steam_j, drip_j = steam_kg * steam_j_kg, drip_kg * water_j_kg

        held_j = self.enthalpy_j() + convected_j + sum(radiated_j) + sunlight_j + steam_j - drip_j
        self._film_kg += steam_kg - drip_kg
        linear_j_k = _AT_0_C_J_K + self._film_kg * WATER_J_KGK
        self._t_c = 2 * held_j / (linear_j_k + sqrt(linear_j_k**2 + 2 * _SLOPE_J_K2 * held_j))
        return Uptake(convected_j, radiated_j, sunlight_j, -steam_kg, -steam_j, drip_kg, drip_j)

    def surface_c(self) -> Faces:
        return Faces(self._t_c, self._t_c, self._t_c)

    def core_c(self) -> float:
        return self._t_c

    def probe_c(self) -> float:
        return self._t_c

    def enthalpy_j(self) -> float:
        mean_j_k = _AT_0_C_J_K + _SLOPE_J_K2 * self._t_c / 2 + self._film_kg * WATER_J_KGK
        return mean_j_k * self._t_c

    def water_kg(self) -> float:
        return self._film_kg


def _total(per_m2: Faces) -> float:
    return _END_M2 * (per_m2.top + per_m2.bottom) + _FACES_M2.side * per_m2.side
