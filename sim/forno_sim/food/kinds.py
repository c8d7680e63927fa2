"""The stock foods and what they stand in."""

from typing import Literal, NamedTuple

from forno_sim.food.material import Juice, Material
from forno_sim.food.shape import Shape
from forno_sim.load import Faces
from forno_sim.physics.food_properties import Composition

KindName = Literal["bread", "cake", "pizza", "poultry", "red-meat", "fish", "slow-cut"]
VesselName = Literal["tin", "tray", "rack"]
FinishName = Literal["dark", "bright"]


class Finish(NamedTuple):
    emissivity: float
    solar_absorptivity: float


class Kind(NamedTuple):
    material: Material
    shape: Shape
    aspect: float
    """Length over thickness, in its usual shape."""
    finish: Finish


class Vessel(NamedTuple):
    underside: Faces
    """The share of each face that belongs to the lower part of the food."""
    metal_j_m2k: float = 0.0
    """Heat capacity of the metal that covers that part, if any does."""
    contact_m2k_w: float = 0.0
    gap_mm: float = 0.0
    """Resistance to vapour escaping between food and metal, as a depth of still air."""


_PALE = Finish(0.9, 0.45)
_RED = Finish(0.9, 0.7)

KINDS: dict[KindName, Kind] = {
    "bread": Kind(
        Material(
            Composition(0.42, protein=0.08, fat=0.02, carbohydrate=0.445, fibre=0.02, ash=0.015),
            porosity=0.75,
            freezing_c=-4.0,
            skin_mm=10.0,
            crust_resistance=13.0,
            pore_transport=0.25,
        ),
        "sphere",
        1.5,
        _PALE,
    ),
    "cake": Kind(
        Material(
            Composition(0.30, protein=0.06, fat=0.18, carbohydrate=0.44, fibre=0.01, ash=0.01),
            porosity=0.6,
            freezing_c=-9.0,
            skin_mm=10.0,
            crust_resistance=25.0,
            pore_transport=0.2,
        ),
        "slab",
        4.5,
        _PALE,
    ),
    "pizza": Kind(
        Material(
            Composition(0.52, protein=0.10, fat=0.08, carbohydrate=0.265, fibre=0.015, ash=0.02),
            porosity=0.45,
            freezing_c=-3.0,
            skin_mm=10.0,
            crust_resistance=13.0,
            pore_transport=0.14,
        ),
        "slab",
        14.0,
        _RED,
    ),
    "poultry": Kind(
        Material(
            Composition(0.68, protein=0.19, fat=0.12, ash=0.01),
            porosity=0.0,
            freezing_c=-2.0,
            skin_mm=37.0,
            crust_resistance=300.0,
            juice=Juice(0.3, 58.0, 6.0, 190.0),
        ),
        "sphere",
        2.0,
        _PALE,
    ),
    "red-meat": Kind(
        Material(
            Composition(0.72, protein=0.21, fat=0.06, ash=0.01),
            porosity=0.0,
            freezing_c=-1.7,
            skin_mm=20.0,
            crust_resistance=300.0,
            juice=Juice(0.35, 60.0, 6.0, 600.0),
        ),
        "cylinder",
        2.0,
        _RED,
    ),
    "fish": Kind(
        Material(
            Composition(0.78, protein=0.19, fat=0.02, ash=0.01),
            porosity=0.0,
            freezing_c=-2.0,
            skin_mm=5.0,
            crust_resistance=300.0,
            juice=Juice(0.22, 55.0, 8.0, 300.0),
        ),
        "slab",
        4.0,
        _PALE,
    ),
    "slow-cut": Kind(
        Material(
            Composition(0.65, protein=0.17, fat=0.17, ash=0.01),
            porosity=0.0,
            freezing_c=-1.7,
            skin_mm=6.0,
            crust_resistance=560.0,
            juice=Juice(0.57, 60.0, 2.0, 10000.0),
        ),
        "sphere",
        1.5,
        _RED,
    ),
}

ASPECTS: dict[Shape, float] = {"slab": 5.0, "cylinder": 2.2, "sphere": 1.0}
"""Length over thickness of a food in other than its usual shape."""

VESSELS: dict[VesselName, Vessel] = {
    # 0.6 mm and 0.8 mm of steel.
    "tin": Vessel(Faces(0.0, 1.0, 1.0), metal_j_m2k=2200.0, contact_m2k_w=1 / 150, gap_mm=100.0),
    "tray": Vessel(Faces(0.0, 1.0, 0.0), metal_j_m2k=2900.0, contact_m2k_w=1 / 150, gap_mm=100.0),
    "rack": Vessel(Faces(0.0, 1.0, 0.5)),
}

FINISHES: dict[FinishName, Finish] = {"dark": Finish(0.85, 0.9), "bright": Finish(0.2, 0.3)}
