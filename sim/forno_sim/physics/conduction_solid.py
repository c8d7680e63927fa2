"""A solid of constant properties, as all the conduction solutions take it."""

from dataclasses import dataclass
from math import sqrt

from forno_sim.physics.arguments import require_positive


class OutOfReachError(ValueError):
    """The target temperature is never reached, however long one waits."""


@dataclass(frozen=True)
class Solid:
    """Conductivity k and diffusivity α, the same everywhere and at every temperature."""

    conductivity_w_mk: float
    diffusivity_m2_s: float

    def __post_init__(self) -> None:
        require_positive(**vars(self))

    @classmethod
    def from_capacity(
        cls, conductivity_w_mk: float, density_kg_m3: float, specific_heat_j_kgk: float
    ) -> "Solid":
        """α = k / (ρ cp)."""
        require_positive(density_kg_m3=density_kg_m3, specific_heat_j_kgk=specific_heat_j_kgk)
        return cls(conductivity_w_mk, conductivity_w_mk / (density_kg_m3 * specific_heat_j_kgk))

    @property
    def capacity_j_m3k(self) -> float:
        """ρ cp = k / α."""
        return self.conductivity_w_mk / self.diffusivity_m2_s

    @property
    def effusivity(self) -> float:
        """√(k ρ cp), in W √s / (m² K)."""
        return self.conductivity_w_mk / sqrt(self.diffusivity_m2_s)
