"""Simulated ovens, each built from the `[plant]` table of an oven file."""

from typing import TypeAlias

from forno_sim.load import Load
from forno_sim.ovens.household import HouseholdOven
from forno_sim.ovens.household_spec import HouseholdSpec
from forno_sim.plant import Plant

__all__ = ["HouseholdOven", "HouseholdSpec", "PlantSpec", "build_plant"]

PlantSpec: TypeAlias = HouseholdSpec


def build_plant(spec: PlantSpec, load: Load | None) -> Plant:
    """A cold oven with `load` waiting beside it. Raises ValueError if the load would not fit."""
    return HouseholdOven(spec, load)
