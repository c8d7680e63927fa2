"""Water from the food condensing on a cooker's glass and walls."""

from math import log

import numpy as np
from numpy.typing import NDArray

from forno_sim.ovens.atmosphere import Atmosphere
from forno_sim.ovens.cavity import AIR, Supply
from forno_sim.ovens.enclosure import ROOF, WALLS
from forno_sim.physics.air import vapour_mass_fraction
from forno_sim.physics.condensation import condensing_w_m2k, mass_transfer_kg_m2s
from forno_sim.physics.constants import ATMOSPHERE_PA, WATER_J_KGK
from forno_sim.physics.water import dew_point_c, latent_j_kg, saturation_pa, vapour_enthalpy_j_kg

# Assumed: what clings under a level pane before it drips.
_FULL_KG_M2 = 0.1
# Keeps Stefan's law finite on a pane at boiling point.
_NEARLY_BOILING_PA = 0.98 * ATMOSPHERE_PA


class Mist:
    """The glass holds a film, which can dry again. All other condensate drains away."""

    def __init__(self, atmosphere: Atmosphere, wall_m2: list[float]) -> None:
        self._atmosphere, self._wall_m2 = atmosphere, wall_m2
        self._full_kg = _FULL_KG_M2 * wall_m2[ROOF]
        self.film_kg = 0.0
        self.convection_w_m2k = [0.0] * len(WALLS)
        """Between each wall and the air."""

    def share(self) -> float:
        """From 0 for clear glass to 1 for all the water that it can hold."""
        return self.film_kg / self._full_kg

    def step(self, dt_s: float, t_c: list[float], heat_j: NDArray[np.float64]) -> Supply:
        """Add the latent heat to each wall. The liquid's own heat leaves the books."""
        vapour_pa = self._atmosphere.vapour_pa()
        dew_c = dew_point_c(vapour_pa)
        vapour_kg = vapour_j = liquid_j = drained_kg = 0.0
        for wall in WALLS:
            wall_c = t_c[wall]
            if wall_c >= dew_c and not (wall == ROOF and self.film_kg):
                continue
            settled_kg = self._settling_kg(dt_s, wall, wall_c, vapour_pa, dew_c)
            held_kg = 0.0
            if wall == ROOF:
                settled_kg = max(settled_kg, -self.film_kg)
                held_kg = min(settled_kg, self._full_kg - self.film_kg)
                self.film_kg += held_kg
            drained_kg += settled_kg - held_kg
            gas_j = settled_kg * vapour_enthalpy_j_kg(t_c[AIR] if settled_kg > 0 else wall_c)
            water_j = settled_kg * WATER_J_KGK * wall_c
            heat_j[wall] += gas_j - water_j
            vapour_kg -= settled_kg
            vapour_j -= gas_j
            liquid_j += water_j
        return Supply(0.0, -liquid_j, -drained_kg, vapour_kg, vapour_j)

    def _settling_kg(
        self, dt_s: float, wall: int, wall_c: float, vapour_pa: float, dew_c: float
    ) -> float:
        """Negative for a wet wall that is drying."""
        h, wall_pa = self.convection_w_m2k[wall], min(saturation_pa(wall_c), ATMOSPHERE_PA)
        if wall_c < dew_c:
            flux_w_m2 = condensing_w_m2k(h, wall_c, vapour_pa) * (dew_c - wall_c)
            kg_m2s = flux_w_m2 / latent_j_kg(wall_c)
        else:
            air_pa, wet_pa = (min(p, _NEARLY_BOILING_PA) for p in (vapour_pa, wall_pa))
            drive = log((ATMOSPHERE_PA - wet_pa) / (ATMOSPHERE_PA - air_pa))
            kg_m2s = mass_transfer_kg_m2s(h) * drive
        # The walls see the air as it was, so together they must not carry it past saturation.
        gap = abs(vapour_mass_fraction(vapour_pa) - vapour_mass_fraction(wall_pa))
        most_kg = self._atmosphere.mass_kg * gap / len(WALLS)
        return min(max(kg_m2s * self._wall_m2[wall] * dt_s, -most_kg), most_kg)
