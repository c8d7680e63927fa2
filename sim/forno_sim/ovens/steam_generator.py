"""A small boiler at atmospheric pressure, topped up by a level switch."""

from typing import NamedTuple

from forno_sim.physics.constants import WATER_J_KGK
from forno_sim.physics.water import BOILING_C, vapour_enthalpy_j_kg

STEEL_J_KGK = 490.0
STEAM_J_KG = vapour_enthalpy_j_kg(BOILING_C)

# All assumed.
_FEED_C = 15.0
_FEED_KG_S = 0.02
_LOSS_W_K = 0.5
_CUT_OUT_C = 140.0


class Boil(NamedTuple):
    """What crossed the boiler's boundary in a step."""

    electric_j: float
    feed_kg: float
    feed_j: float
    lost_j: float
    steam_kg: float
    """Each kilogram carries `STEAM_J_KG`."""


class SteamGenerator:
    """Heater, shell and water at one temperature. It starts full, and steams only at the boil.

    Once it has boiled dry, its own thermal cut-out holds it at 140 °C.
    """

    def __init__(
        self, power_w: float, water_kg: float, steel_kg: float, supply_kg: float, room_c: float
    ) -> None:
        """`supply_kg` is the water in the tank, and infinite for a mains feed."""
        self.t_c = self._room_c = room_c
        self.water_kg = self._full_kg = water_kg
        self.is_fed = True
        self._supply_kg = supply_kg
        self._power_w = power_w
        self._steel_j_k = steel_kg * STEEL_J_KGK

    def enthalpy_j(self) -> float:
        return self._capacity_j_k() * self.t_c

    def step(self, dt_s: float, duty: float) -> Boil:
        lost_j = _LOSS_W_K * (self.t_c - self._room_c) * dt_s
        wanted_kg = min(self._full_kg - self.water_kg, _FEED_KG_S * dt_s) if self.is_fed else 0.0
        feed_kg = min(wanted_kg, self._supply_kg)
        feed_j = feed_kg * WATER_J_KGK * _FEED_C
        held_j = self.enthalpy_j() + feed_j - lost_j
        self._supply_kg -= feed_kg
        self.water_kg += feed_kg

        to_cut_out_j = self.water_kg * STEAM_J_KG + self._steel_j_k * _CUT_OUT_C - held_j
        electric_j = min(duty * self._power_w * dt_s, max(to_cut_out_j, 0.0))
        held_j += electric_j
        excess_j = max(held_j - self._capacity_j_k() * BOILING_C, 0.0)
        steam_kg = min(excess_j / (STEAM_J_KG - WATER_J_KGK * BOILING_C), self.water_kg)
        self.water_kg -= steam_kg
        self.t_c = (held_j - steam_kg * STEAM_J_KG) / self._capacity_j_k()
        return Boil(electric_j, feed_kg, feed_j, lost_j, steam_kg)

    def _capacity_j_k(self) -> float:
        return self._steel_j_k + self.water_kg * WATER_J_KGK
