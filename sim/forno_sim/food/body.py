"""One piece of food in finite volumes, stepped by the backward Euler method."""

import numpy as np

from forno_sim.food.cells import Cells
from forno_sim.food.front import Front
from forno_sim.food.kinds import Finish, Vessel
from forno_sim.food.material import Array, Material, Thermal
from forno_sim.food.shape import Piece, divide, round_conductance_m
from forno_sim.food.surface import Surface
from forno_sim.load import Faces, Surroundings, Uptake
from forno_sim.physics.constants import WATER_J_KGK

CELLS = 24
"""From the centre to the surface."""

_ITERATIONS = 12
_SHORTEST_S = 0.01
_NEAREST_M = 1e-8


def combine(first: Uptake, second: Uptake, weight: float = 1.0) -> Uptake:
    """first + weight × second."""
    a, b = first.radiated_j, second.radiated_j
    return Uptake(
        first[0] + weight * second[0],
        Faces(a[0] + weight * b[0], a[1] + weight * b[1], a[2] + weight * b[2]),
        first[2] + weight * second[2],
        first[3] + weight * second[3],
        first[4] + weight * second[4],
        first[5] + weight * second[5],
        first[6] + weight * second[6],
    )


def _solve_chain(link: list[float], own: list[float], source: list[float]) -> list[float]:
    """Solve own[i] T[i] + Σ link (T[i] − T[neighbour]) = source[i], by Thomas's algorithm."""
    held, fed = own[0], source[0]
    sweep = []
    for conductance, next_own, next_source in zip(link, own[1:], source[1:], strict=True):
        total = held + conductance
        passed = conductance / total
        sweep.append((fed / total, passed))
        held, fed = next_own + passed * held, next_source + passed * fed
    t = fed / held
    solved = [t]
    for base, passed in reversed(sweep):
        t = base + passed * t
        solved.append(t)
    solved.reverse()
    return solved


class Body:
    """From below: a surface, crust, a drying front, moist food, a front, crust and a surface."""

    def __init__(
        self,
        piece: Piece,
        material: Material,
        thermal: Thermal,
        vessel: Vessel,
        finishes: tuple[Finish, Finish],
        start_c: float,
        cells: int = CELLS,
    ) -> None:
        """`finishes` are those of the lower and the upper surface."""
        lower_m2 = Faces(*(a * s for a, s in zip(piece.area_m2, vessel.underside, strict=True)))
        upper_m2 = Faces(*(a - b for a, b in zip(piece.area_m2, lower_m2, strict=True)))
        self.grid = grid = divide(piece, sum(lower_m2) / sum(piece.area_m2), cells)
        self.thermal, self._juice, self._vessel = thermal, material.juice, vessel
        self._porous = material.pore_transport > 0
        mass_kg = grid.volume_m3 * material.density_kg_m3
        self.cells = Cells(mass_kg, start_c, material, thermal.solids_j_kgk)
        self.lower = Surface(lower_m2, finishes[0], vessel.metal_j_m2k, start_c)
        self.upper = Surface(upper_m2, finishes[1], 0.0, start_c)
        self.lower_front = Front(
            self.cells, grid, material, upper=False, area_m2=sum(lower_m2), gap_mm=vessel.gap_mm
        )
        self.upper_front = Front(
            self.cells, grid, material, upper=True, area_m2=sum(upper_m2), gap_mm=0.0
        )
        self._round_m = round_conductance_m(grid, piece.exponent) if piece.exponent else None
        self._sides = ((self.lower, self.lower_front), (self.upper, self.upper_front))

    def enthalpy_j(self) -> float:
        return float(self.cells.heat_j.sum()) + self.lower.metal_j_k * self.lower.t_c

    def water_kg(self) -> float:
        return float(self.cells.water_kg.sum())

    def advance(self, dt_s: float, around: Surroundings) -> Uptake:
        """Take one step, or two of half the length if it will not converge."""
        cells = self.cells
        link_w_k, vapour_kg_sk = self._links()
        span = self.upper_front.cell - self.lower_front.cell
        for surface, front in self._sides:
            surface.expose(dt_s, around, self._inward_w_k(surface, front))
            front.expose(dt_s, surface.convection_w_m2k, around.vapour_pa, span)
        heat_j, solved_c, converged = self._solve(dt_s, link_w_k.tolist())
        if not converged and dt_s > _SHORTEST_S:
            return combine(self.advance(dt_s / 2, around), self.advance(dt_s / 2, around))
        cells.heat_j, cells.t_c = heat_j, solved_c
        uptake = self._move_water(dt_s, vapour_kg_sk)
        cells.t_c = cells.temperature_at(cells.heat_j)
        if self._round_m is not None:
            self._conduct_round(dt_s, self._round_m)
        self._recede()
        return uptake

    def _conduct_round(self, dt_s: float, conductance_m: Array) -> None:
        """Pass heat between the moist cells of the two sectors that lie at the same radius."""
        cells, centre = self.cells, len(conductance_m)
        first = 1 + max(self.lower_front.cell, 2 * centre - self.upper_front.cell)
        if first >= centre:
            return
        lower, upper = slice(first, centre), slice(2 * centre - first, centre, -1)
        lower_c, upper_c, capacity_j_k = cells.t_c[lower], cells.t_c[upper], cells.thawed_j_k()
        conductivity = np.interp(
            0.5 * (lower_c + upper_c), self.thermal.table_c, self.thermal.moist_w_mk
        )
        # Backward Euler for each pair on its own.
        resistance_k_j = 1 / (dt_s * conductivity * conductance_m[first:])
        downward_j = (upper_c - lower_c) / (
            resistance_k_j + 1 / capacity_j_k[lower] + 1 / capacity_j_k[upper]
        )
        cells.heat_j[lower] += downward_j
        cells.heat_j[upper] -= downward_j
        cells.t_c = cells.temperature_at(cells.heat_j)

    def _recede(self) -> None:
        self.lower_front.recede(self.upper_front)
        self.upper_front.recede(self.lower_front)

    def _links(self) -> tuple[Array, Array | None]:
        """Conductances between neighbouring cells, for heat and for vapour.

        The node of a cell that holds a front is taken to lie on that front.
        """
        grid, thermal = self.grid, self.thermal
        low, high = self.lower_front.cell, self.upper_front.cell
        node_m = grid.node_m.copy()
        node_m[low], node_m[high] = self.lower_front.height_m, self.upper_front.height_m
        reach_m = grid.edge_m2[1:-1] / np.maximum(node_m[1:] - node_m[:-1], _NEAREST_M)
        between_c = 0.5 * (self.cells.t_c[1:] + self.cells.t_c[:-1])
        conductivity = np.interp(between_c, thermal.table_c, thermal.moist_w_mk)
        conductivity[:low] = conductivity[high:] = thermal.crust_w_mk
        if not self._porous:
            return reach_m * conductivity, None
        vapour = np.interp(between_c, thermal.table_c, thermal.vapour_kg_msk)
        vapour[:low] = vapour[high:] = 0.0
        return reach_m * conductivity, reach_m * vapour

    def _inward_w_k(self, surface: Surface, front: Front) -> float:
        """From a surface to its first cell: through the contact, and any crust within that cell."""
        crust_m = front.crust_m() if front.cell == front.outermost else 0.0
        area_m2 = self.grid.edge_m2.item(0 if surface is self.lower else -1)
        resistance_k_w = max(crust_m, _NEAREST_M) / (self.thermal.crust_w_mk * area_m2)
        if surface.metal_j_k:
            resistance_k_w += self._vessel.contact_m2k_w / surface.area_m2
        return 1 / resistance_k_w

    def _solve(self, dt_s: float, link_w_k: list[float]) -> tuple[Array, Array, bool]:
        """Newton's method on the cells' heat: new heat, temperatures, and whether they agree."""
        cells = self.cells
        trial_j, trial_c = cells.heat_j, cells.t_c
        icy = min(trial_c.tolist()) < cells.freezing_c
        for _ in range(_ITERATIONS):
            capacity_j_k = cells.capacity_at(trial_c) if icy else cells.thawed_j_k()
            own = (capacity_j_k / dt_s).tolist()
            offset_j = trial_j - capacity_j_k * trial_c if icy else 0.0
            source = ((cells.heat_j - offset_j) / dt_s).tolist()
            for surface, front in self._sides:
                for cell, (gain_w, loss_w_k) in (
                    (front.outermost, surface.linearise()),
                    (front.cell, front.linearise()),
                ):
                    source[cell] += gain_w
                    own[cell] += loss_w_k
            solved = _solve_chain(link_w_k, own, source)
            solved_c = np.array(solved)
            trial_j = offset_j + capacity_j_k * solved_c
            converged = True
            for surface, front in self._sides:
                converged &= surface.follow(solved[front.outermost])
                converged &= front.follow(solved[front.cell])
            icy = icy or min(solved) < cells.freezing_c
            if icy:
                trial_c = cells.temperature_at(trial_j)
                converged &= bool(np.abs(trial_c - solved_c).max() < 0.05)
            if converged:
                break
        return trial_j, solved_c, converged

    def _move_water(self, dt_s: float, vapour_kg_sk: Array | None) -> Uptake:
        """Evaporate, distil, squeeze and condense at the solved temperatures."""
        cells = self.cells
        below, above = self.lower.settle(), self.upper.settle()
        (lower_kg, lower_j), (upper_kg, upper_j) = (front.settle() for _, front in self._sides)
        if vapour_kg_sk is not None:
            cells.distil(vapour_kg_sk * dt_s * (cells.t_c[:-1] - cells.t_c[1:]))
        # Before any water soaks in, or a trickle would hold a front in a cell that has dried.
        self._recede()
        arriving = [(self.upper_front, above.condensed_kg, self.upper.t_c)]
        drip_kg = drip_j = 0.0
        if self.lower.metal_j_k:
            drip_kg, drip_j = below.condensed_kg, below.condensed_kg * WATER_J_KGK * self.lower.t_c
        else:
            arriving.append((self.lower_front, below.condensed_kg, self.lower.t_c))
        if self._juice:
            juice_kg, juice_j = (each.tolist() for each in cells.squeeze(dt_s, self._juice))
            centre = len(juice_kg) // 2
            for front, part in (
                (self.lower_front, slice(centre)),
                (self.upper_front, slice(centre, None)),
            ):
                if water_kg := sum(juice_kg[part]):
                    arriving.append((front, water_kg, sum(juice_j[part]) / water_kg / WATER_J_KGK))
        for front, water_kg, t_c in arriving:
            if water_kg:
                spilt_kg = front.soak(water_kg, t_c)
                drip_kg += spilt_kg
                drip_j += spilt_kg * WATER_J_KGK * t_c
        a, b = below.radiated_j, above.radiated_j
        return Uptake(
            convected_j=below.convected_j + above.convected_j,
            radiated_j=Faces(a[0] + b[0], a[1] + b[1], a[2] + b[2]),
            sunlight_j=below.sunlight_j + above.sunlight_j,
            vapour_kg=lower_kg + upper_kg - below.condensed_kg - above.condensed_kg,
            vapour_j=lower_j + upper_j - below.condensed_j - above.condensed_j,
            drip_kg=drip_kg,
            drip_j=drip_j,
        )
