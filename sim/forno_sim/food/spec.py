"""The `[food]` table of a recipe."""

from math import floor
from typing import Self

from pydantic import Field, model_validator

from forno_sim.food import shape as shapes
from forno_sim.food.kinds import ASPECTS, KINDS, FinishName, KindName, VesselName
from forno_sim.food.shape import Piece, Shape
from forno_sim.schema import Section


class FoodSpec(Section):
    kind: KindName
    mass_kg: float = Field(ge=0.01, le=25.0, description="Of one piece, raw.")
    start_c: float = Field(ge=-40.0, le=95.0, description="Throughout, as it goes in.")
    vessel: VesselName
    finish: FinishName = Field(default="dark", description="Of the tin or tray.")
    pieces: int = Field(default=1, ge=1, le=500, description="Identical pieces on one shelf.")
    shape: Shape | None = Field(default=None, description="By default, from kind and vessel.")
    thickness_mm: float | None = Field(
        default=None, ge=3.0, le=500.0, description="The smallest dimension, as baked."
    )
    probe_offset: float = Field(
        default=0.0, ge=0.0, le=0.6, description="From the centre (0) towards the top (1)."
    )

    @model_validator(mode="after")
    def _thickness_is_the_smallest_dimension(self) -> Self:
        most_mm = 1000 * shapes.thickness_m(self._shape(), self._volume_m3(), aspect=1.0)
        if self.thickness_mm is not None and self.thickness_mm > most_mm:
            raise ValueError(
                f"thickness_mm is the smallest dimension, so for a {self._shape()} of "
                f"{self.mass_kg:g} kg of {self.kind} it can be at most {floor(most_mm)}"
            )
        return self

    def piece(self) -> Piece:
        """The size of one piece, with the defaults filled in."""
        kind, shape, volume_m3 = KINDS[self.kind], self._shape(), self._volume_m3()
        if self.thickness_mm is not None:
            return shapes.measure(shape, volume_m3, self.thickness_mm / 1000)
        aspect = kind.aspect if shape == kind.shape else ASPECTS[shape]
        return shapes.measure(shape, volume_m3, shapes.thickness_m(shape, volume_m3, aspect))

    def _shape(self) -> Shape:
        tin_loaf = self.kind == "bread" and self.vessel == "tin"
        return self.shape or ("cylinder" if tin_loaf else KINDS[self.kind].shape)

    def _volume_m3(self) -> float:
        return self.mass_kg / KINDS[self.kind].material.density_kg_m3
