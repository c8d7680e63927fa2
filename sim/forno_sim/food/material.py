"""What a food is made of, and how it holds and passes heat and water."""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from forno_sim.physics import food_properties as properties
from forno_sim.physics import water
from forno_sim.physics.constants import ATMOSPHERE_PA
from forno_sim.physics.food_properties import Composition

Array = NDArray[np.float64]

WATER_ACTIVITY = 0.98
"""Of moist food. It also keeps Stefan's law finite up to the boiling point."""

AIR_PERMEABILITY_KG_MS = 2.2e-5
"""P M D / (R T) for vapour in still air near 80 °C: Stefan's conductance times the path length."""

_DISTILLATE_KEPT = 0.3
"""The share of the water that distils inwards and stays; the rest wicks back as liquid."""
_MID_BAKE_C = 60.0
_CRUST_C = 120.0
_TABLE_C = np.concatenate([-np.geomspace(40.0, 0.5, 30), np.linspace(0.0, 100.0, 101)])


class Juice(NamedTuple):
    """Water that muscle squeezes out as its proteins shrink."""

    share: float
    """Of the water, once the meat is cooked through."""
    midpoint_c: float
    width_k: float
    """The share released at T is a logistic step, 1 / (1 + exp((midpoint − T) / width))."""
    lag_s: float


@dataclass(frozen=True)
class Material:
    """The constants of one kind of food. docs/food.md says which are fitted and which assumed."""

    composition: Composition
    porosity: float
    """Share of the baked volume that is gas."""
    freezing_c: float
    skin_mm: float
    """Resistance of the raw surface to vapour, as a depth of still air."""
    crust_resistance: float
    """Resistance of the dried layer to vapour, as a multiple of the same depth of still air."""
    pore_transport: float = 0.0
    """Vapour diffusing through the crumb, as a multiple of what the same volume of air passes."""
    juice: Juice | None = None

    @property
    def density_kg_m3(self) -> float:
        return properties.density_kg_m3(self.composition, _MID_BAKE_C, self.porosity)


class Thermal(NamedTuple):
    """A material's properties in the form that the finite volumes use."""

    solids_j_kgk: float
    crust_w_mk: float
    table_c: Array
    moist_w_mk: Array
    """Conduction and vapour together, at each temperature of `table_c`."""
    vapour_kg_msk: Array
    """Net flux of water for a unit temperature gradient, likewise."""


def pore_vapour_kg_msk(t_c: float) -> float:
    """Vapour that crosses a pore with wet walls for a unit temperature gradient, kg/(m s K).

    Water evaporates from the warm wall and condenses on the cool one. By Stefan's law the flux is
    (P M D / R T) (dp/dT) / (P − p), with p the vapour pressure at the walls. Up to 100 °C.
    """
    slope_pa_k = WATER_ACTIVITY * (water.saturation_pa(t_c + 0.5) - water.saturation_pa(t_c - 0.5))
    air_pa = ATMOSPHERE_PA - WATER_ACTIVITY * water.saturation_pa(t_c)
    return AIR_PERMEABILITY_KG_MS * slope_pa_k / air_pa


@cache
def _conduction_w_mk(food: Composition, porosity: float, freezing_c: float) -> Array:
    return np.array(
        [properties.conductivity_w_mk(food.at(t, freezing_c), t, porosity) for t in _TABLE_C]
    )


def tabulate(material: Material) -> Thermal:
    """Choi-Okos properties of the moist food, and of its solids alone for the crust."""
    food, solids = material.composition, material.composition.solids()
    vapour = material.pore_transport * np.array([pore_vapour_kg_msk(t) for t in _TABLE_C])
    latent_w_mk = vapour * np.array([water.latent_j_kg(t) for t in _TABLE_C])
    return Thermal(
        solids_j_kgk=properties.specific_heat_j_kgk(solids, _MID_BAKE_C),
        crust_w_mk=properties.conductivity_w_mk(solids, _CRUST_C, material.porosity),
        table_c=_TABLE_C,
        moist_w_mk=_conduction_w_mk(food, material.porosity, material.freezing_c) + latent_w_mk,
        vapour_kg_msk=_DISTILLATE_KEPT * vapour,
    )
