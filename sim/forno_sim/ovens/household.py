"""A household electric oven: exposed grill, hidden floor element, steel walls and a glass door."""

import numpy as np
from numpy.typing import NDArray

from forno_sim.load import Load
from forno_sim.ovens.cavity import AIR, CAVITY_NODES, Cavity, Supply
from forno_sim.ovens.enclosure import DOOR, FLOOR, GRILL, WALLS, Enclosure, Exchange
from forno_sim.ovens.household_spec import HouseholdSpec
from forno_sim.ovens.network import ROOM, Network
from forno_sim.ovens.rods import ROD_DIAMETER_M, ROD_EMISSIVITY, ROD_J_KGK, ROD_M2_KG, rod_w_m2k
from forno_sim.plant import Drive

_FLOOR_ELEMENT = AIR + 1

# Handbook values at baking heat.
_STEEL_J_M3K = 7832 * 490.0
_GLASS_J_M3K = 2500 * 850.0
_GLASS_FIBRE_J_M3K = 32 * 835.0
# Assumed: clips and trapped air between the floor element and its panel, per area of rod.
_ROD_CONTACT_W_M2K = 15.0
# Assumed: convection and radiation from a lukewarm casing.
_CASING_W_M2K = 10.0


class HouseholdOven(Cavity):
    """`top` is the grill and `bottom` the element under the floor."""

    NODES = (*CAVITY_NODES, "floor_element")

    def __init__(self, spec: HouseholdSpec, load: Load | None) -> None:
        self._spec = spec
        super().__init__(spec, load, grill_m2=spec.top_mass_kg * ROD_M2_KG)

    def _build_network(self) -> Network:
        spec = self._spec
        insulation_m = spec.insulation_thickness_mm / 1000
        # With a linear profile across it, the insulation warms half as much as the steel.
        wall_j_m2k = _STEEL_J_M3K * spec.wall_thickness_mm / 1000
        wall_j_m2k += _GLASS_FIBRE_J_M3K * insulation_m / 2
        capacity_j_k = [area_m2 * wall_j_m2k for area_m2 in self._wall_m2]
        capacity_j_k[DOOR] = self._wall_m2[DOOR] * _GLASS_J_M3K * spec.door_thickness_mm / 1000
        capacity_j_k += [spec.top_mass_kg * ROD_J_KGK, self._atmosphere.capacity_j_k()]
        network = Network([*capacity_j_k, spec.bottom_mass_kg * ROD_J_KGK], spec.room_c)

        loss_w_m2k = 1 / (insulation_m / spec.insulation_conductivity_w_mk + 1 / _CASING_W_M2K)
        for wall in WALLS:
            if wall != DOOR:
                network.link(wall, ROOM, loss_w_m2k * self._wall_m2[wall])
        network.link(_FLOOR_ELEMENT, FLOOR, _ROD_CONTACT_W_M2K * spec.bottom_mass_kg * ROD_M2_KG)
        return network

    def _solve_radiation(self, geometry: Enclosure, is_open: bool) -> Exchange:
        spec = self._spec
        emissivity = [spec.wall_emissivity] * len(WALLS) + [ROD_EMISSIVITY]
        nodes = [*WALLS, GRILL]
        emissivity[DOOR], nodes[DOOR] = (1.0, ROOM) if is_open else (spec.door_emissivity, DOOR)
        exchange = geometry.exchange(emissivity, nodes, len(self.NODES) + 1)
        # The insulated pan below the floor element sends its share back up to the panel.
        hidden_m2 = ROD_EMISSIVITY * spec.bottom_mass_kg * ROD_M2_KG
        exchange.between_m2[FLOOR, _FLOOR_ELEMENT] = hidden_m2
        exchange.between_m2[_FLOOR_ELEMENT, FLOOR] = hidden_m2
        return exchange

    def _fan_speed_m_s(self) -> float:
        return self._spec.fan_air_speed_m_s

    def _connect(self, t_c: list[float], drive: Drive) -> None:
        spec, air_c = self._spec, t_c[AIR]
        self._link_walls_to_air(t_c, drive.fan)
        h = rod_w_m2k(t_c[GRILL], air_c, ROD_DIAMETER_M, spec.fan_air_speed_m_s, drive.fan)
        self._network.link(GRILL, AIR, h * spec.top_mass_kg * ROD_M2_KG)
        self._connect_glass_door(t_c, spec.door_emissivity, spec.door_panes)

    def _supply(self, dt_s: float, drive: Drive, heat_j: NDArray[np.float64]) -> Supply:
        spec = self._spec
        heat_j[GRILL] = top_j = drive.top * spec.top_power_w * dt_s
        heat_j[_FLOOR_ELEMENT] = bottom_j = drive.bottom * spec.bottom_power_w * dt_s
        heat_j[AIR] = fan_j = drive.fan * spec.fan_power_w * dt_s
        return Supply(top_j + bottom_j + fan_j)
