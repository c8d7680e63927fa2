"""The heat and water that each cell holds. Temperature follows from the two."""

import numpy as np

from forno_sim.food.material import Array, Juice, Material
from forno_sim.physics.constants import WATER_J_KGK
from forno_sim.physics.water import FUSION_J_KG

_ICE_DEFICIT_J_KGK = WATER_J_KGK - 2000.0
_BOUND_SHARE = 0.08
"""The share of the water that stays even in a crust."""


class Cells:
    """H = (C_solids + w c_water) T − w (1 − Tf / T) (L + (c_water − c_ice) T).

    The second term is the ice, and applies below the initial freezing point Tf.
    """

    def __init__(
        self, mass_kg: Array, start_c: float, material: Material, solids_j_kgk: float
    ) -> None:
        self.freezing_c = material.freezing_c
        self.water_kg = mass_kg * material.composition.water
        self.bound_kg = _BOUND_SHARE * self.water_kg
        self.full_kg = self.water_kg.copy()
        """What each cell holds when it is moist throughout."""
        self._raw_kg = self.water_kg.copy()
        self._solids_j_k = (mass_kg - self.water_kg) * solids_j_kgk
        self.t_c: Array = np.full(len(mass_kg), float(start_c))
        self.heat_j = self.heat_at(self.t_c)

    def thawed_j_k(self) -> Array:
        return self._solids_j_k + WATER_J_KGK * self.water_kg

    def heat_at(self, t_c: Array) -> Array:
        ice_kg = self.water_kg * (1 - self.freezing_c / np.minimum(t_c, self.freezing_c))
        return self.thawed_j_k() * t_c - ice_kg * (FUSION_J_KG + _ICE_DEFICIT_J_KGK * t_c)

    def capacity_at(self, t_c: Array) -> Array:
        """dH/dT, latent heat included, J/K."""
        melting = -FUSION_J_KG * self.freezing_c / np.minimum(t_c, self.freezing_c) ** 2
        ice_j_k = (t_c < self.freezing_c) * self.water_kg * (melting - _ICE_DEFICIT_J_KGK)
        return np.asarray(self.thawed_j_k() + ice_j_k)

    def temperature_at(self, heat_j: Array) -> Array:
        """The inverse of `heat_at`, which is a quadratic in T where there is ice."""
        thawed_j_k = self.thawed_j_k()
        t_c = heat_j / thawed_j_k
        if min(t_c.tolist()) >= self.freezing_c:
            return t_c
        a = thawed_j_k - self.water_kg * _ICE_DEFICIT_J_KGK
        b = heat_j + self.water_kg * (FUSION_J_KG - _ICE_DEFICIT_J_KGK * self.freezing_c)
        c = self.water_kg * FUSION_J_KG * self.freezing_c
        return np.where(t_c < self.freezing_c, (b - np.sqrt(b * b - 4 * a * c)) / (2 * a), t_c)

    def free_kg(self, cell: int) -> float:
        return max(self.water_kg.item(cell) - self.bound_kg.item(cell), 0.0)

    def dryness(self, cell: int) -> float:
        """The share of a cell that has become crust."""
        room_kg = self.full_kg.item(cell) - self.bound_kg.item(cell)
        return max(1 - self.free_kg(cell) / room_kg, 0.0)

    def add_water(self, cell: int, water_kg: float, t_c: float) -> None:
        self.water_kg[cell] += water_kg
        self.heat_j[cell] += water_kg * WATER_J_KGK * t_c

    def take_water(self, cell: int, water_kg: float) -> float:
        """Remove liquid at the cell's own temperature, and return the heat that goes with it."""
        t_c: float = self.t_c.item(cell)
        self.add_water(cell, -water_kg, t_c)
        return water_kg * WATER_J_KGK * t_c

    def distil(self, upward_kg: Array) -> None:
        """Move water to cooler neighbours. Its latent heat has already gone as conduction."""
        spare_kg = 0.5 * (self.water_kg - self.bound_kg)
        upward_kg = np.maximum(np.minimum(upward_kg, spare_kg[:-1]), -spare_kg[1:])
        upward_j = upward_kg * np.maximum(self.t_c[:-1], self.t_c[1:]) * WATER_J_KGK
        self.water_kg[:-1] -= upward_kg
        self.water_kg[1:] += upward_kg
        self.heat_j[:-1] -= upward_j
        self.heat_j[1:] += upward_j

    def squeeze(self, dt_s: float, juice: Juice) -> tuple[Array, Array]:
        """Shrink for good what hot cells can hold; return the water and heat each gives up."""
        cooked = 1 + np.tanh((self.t_c - juice.midpoint_c) * (0.5 / juice.width_k))
        held_kg = self._raw_kg * (1 - 0.5 * juice.share * cooked)
        self.full_kg -= np.maximum(self.full_kg - held_kg, 0.0) * (dt_s / (juice.lag_s + dt_s))
        released_kg = np.maximum(self.water_kg - self.full_kg, 0.0)
        released_j = released_kg * self.t_c * WATER_J_KGK
        self.water_kg -= released_kg
        self.heat_j -= released_j
        return released_kg, released_j
