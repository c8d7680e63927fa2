"""The drying front: where moist food meets crust, and where water evaporates."""

from math import log

from forno_sim.food.cells import Cells
from forno_sim.food.material import AIR_PERMEABILITY_KG_MS, WATER_ACTIVITY, Material
from forno_sim.food.shape import Grid
from forno_sim.physics.condensation import mass_transfer_kg_m2s
from forno_sim.physics.constants import ATMOSPHERE_PA, WATER_J_KGK
from forno_sim.physics.water import BOILING_C, saturation_pa, vapour_enthalpy_j_kg

_VENTING_KG_M2SK = 0.02
"""Steam forces its way out above the boiling point: 0.1 K of superheat vents 4.5 kW/m²."""
_LEAST_AIR_PA = 1.0
_FILM_KG_M2 = 0.1
"""Water that clings to a surface before it drips."""


class Front:
    """It starts on the surface, recedes as water leaves, and returns as juice or steam soaks in.

    Its place within a cell follows from that cell's water, so the crust thickens smoothly.
    A step is `expose`, then `linearise` and `follow` until the temperatures agree, then `settle`.
    """

    def __init__(
        self,
        cells: Cells,
        grid: Grid,
        material: Material,
        *,
        upper: bool,
        area_m2: float,
        gap_mm: float,
    ) -> None:
        self._cells = cells
        self._edge_m: list[float] = grid.edge_m.tolist()
        self._area_m2 = area_m2
        self._skin_m = (material.skin_mm + gap_mm) / 1000
        self._crust_resistance = material.crust_resistance
        self.inward = -1 if upper else 1
        self.outermost = self.cell = len(grid.node_m) - 1 if upper else 0
        self._surface_m: float = self._edge_m[-1 if upper else 0]
        self.height_m: float = self._surface_m

    def crust_m(self) -> float:
        return abs(self.height_m - self._surface_m)

    def expose(self, dt_s: float, convection_w_m2k: float, vapour_pa: float, span: int) -> None:
        """`span` is the number of cells from this front to the other."""
        cells, beyond = self._cells, self.cell + self.inward
        film = mass_transfer_kg_m2s(convection_w_m2k)
        path_m = self._skin_m + self._crust_resistance * self.crust_m()
        self._open_kg_s = self._area_m2 * film / (1 + film * path_m / AIR_PERMEABILITY_KG_MS)
        self._air_pa = max(ATMOSPHERE_PA - vapour_pa, _LEAST_AIR_PA)
        within_reach_kg = cells.free_kg(self.cell) * (1.0 if span else 0.5)
        if span > 1 and cells.t_c.item(beyond) > cells.freezing_c:
            within_reach_kg += 0.5 * cells.free_kg(beyond)
        self._dt_s, self._most_kg_s = dt_s, within_reach_kg / dt_s
        self._starved = False
        self._trial_c = cells.t_c.item(self.cell)

    def linearise(self) -> tuple[float, float]:
        """(a, b) such that the front's cell, at T, receives a − b T watts."""
        t_c = min(self._trial_c, BOILING_C)
        self._latent_j_kg = vapour_enthalpy_j_kg(t_c) - WATER_J_KGK * t_c
        rate, slope = (self._most_kg_s, 0.0) if self._starved else self._evaporation(t_c)
        self._base_kg_s, self._slope_kg_sk = rate - slope * t_c, slope
        return -self._latent_j_kg * self._base_kg_s, self._latent_j_kg * slope

    def _evaporation(self, t_c: float) -> tuple[float, float]:
        """Stefan's law through crust, skin and air in series, kg/s, and its slope with T."""
        vapour_pa = WATER_ACTIVITY * saturation_pa(t_c)
        pore_air_pa = ATMOSPHERE_PA - vapour_pa
        rate = slope = 0.0
        if pore_air_pa < self._air_pa:
            rise_pa_k = 10 * (WATER_ACTIVITY * saturation_pa(t_c + 0.1) - vapour_pa)
            rate = self._open_kg_s * log(self._air_pa / pore_air_pa)
            slope = self._open_kg_s * rise_pa_k / pore_air_pa
        if t_c >= BOILING_C:
            slope += _VENTING_KG_M2SK * self._area_m2
        return rate, slope

    def follow(self, t_c: float) -> bool:
        """Take a new trial temperature; was the last linearisation good enough for it?"""
        before_c, self._trial_c = self._trial_c, t_c
        if self._starved:
            return True
        if (before_c < BOILING_C) != (t_c < BOILING_C):
            close = abs(t_c - before_c) < 0.01
        else:
            # Stefan's law bends ever more sharply towards the boiling point.
            close = t_c >= BOILING_C or abs(t_c - before_c) < 0.1 + 0.03 * (BOILING_C - t_c)
        self._starved = close and self._base_kg_s + self._slope_kg_sk * t_c > self._most_kg_s
        return close and not self._starved

    def settle(self) -> tuple[float, float]:
        """Remove the water whose latent heat the step took; return the vapour's mass and heat."""
        cells = self._cells
        solved_kg_s = self._base_kg_s + self._slope_kg_sk * self._trial_c
        vapour_kg = min(max(solved_kg_s, 0.0), self._most_kg_s) * self._dt_s
        # Where the tangent overshot either limit, the heat it took for no water goes back.
        cells.heat_j[self.cell] += (solved_kg_s * self._dt_s - vapour_kg) * self._latent_j_kg
        own_kg = min(vapour_kg, cells.free_kg(self.cell))
        vapour_j = vapour_kg * self._latent_j_kg + cells.take_water(self.cell, own_kg)
        if vapour_kg - own_kg > 1e-9 * vapour_kg:
            vapour_j += cells.take_water(self.cell + self.inward, vapour_kg - own_kg)
        return vapour_kg, vapour_j

    def soak(self, water_kg: float, t_c: float) -> float:
        """Moisten the crust from within, and return the water for which it has no room."""
        cells = self._cells
        while True:
            film_kg = _FILM_KG_M2 * self._area_m2 if self.cell == self.outermost else 0.0
            full_kg = cells.full_kg.item(self.cell) + film_kg
            room_kg = max(full_kg - cells.water_kg.item(self.cell), 0.0)
            cells.add_water(self.cell, min(water_kg, room_kg), t_c)
            if water_kg <= room_kg:
                return 0.0
            water_kg -= room_kg
            if self.cell == self.outermost:
                return water_kg
            self.cell -= self.inward

    def recede(self, other: "Front") -> None:
        """Move past any cell that has dried, as far as the other front."""
        dryness = self._cells.dryness(self.cell)
        while dryness > 0.999 and self.cell != other.cell:
            self.cell += self.inward
            dryness = self._cells.dryness(self.cell)
        if self.cell == other.cell:
            dryness /= 2
        low_m, high_m = self._edge_m[self.cell], self._edge_m[self.cell + 1]
        self.height_m = low_m + (high_m - low_m) * (dryness if self.inward > 0 else 1 - dryness)
