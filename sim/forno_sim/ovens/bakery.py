"""A bakery oven whose side walls are lined with the finned condensers of thermosyphons."""

from math import exp, pi

import numpy as np
from numpy.typing import NDArray

from forno_sim.load import Load
from forno_sim.ovens.bakery_spec import BakerySpec
from forno_sim.ovens.bakery_tubes import TubeLink
from forno_sim.ovens.cavity import AIR, CAVITY_NODES, Cavity, Supply
from forno_sim.ovens.dish import with_fan
from forno_sim.ovens.enclosure import (
    BACK,
    DOOR,
    FLOOR,
    GRILL,
    LEFT,
    RIGHT,
    ROOF,
    WALLS,
    Enclosure,
    Exchange,
)
from forno_sim.ovens.network import ROOM, Network
from forno_sim.physics import convection
from forno_sim.physics.thermosyphon import Tube
from forno_sim.plant import Drive

_EVAPORATORS, _CONDENSERS, _FLOOR_HEATER = range(AIR + 1, AIR + 4)

# da Silva (2001); the conductivity is inferred from its table 3.
_LINING_J_M3K = 7850 * 440.0
_ADIABATIC_M = 0.02
_STAINLESS_W_MK = 15.0
# Handbook values.
_STAINLESS_J_M3K = 7900 * 500.0
_WATER_J_M3K = 998 * 4400.0
# Assumed.
_FIN_THICKNESS_M = 0.001
_HEATER_J_KGK = 700.0
_FLOOR_HEATER_LAG_S = 30.0
_BURN_OUT_C = 800.0


class BakeryOven(Cavity):
    """`top` drives the evaporators' resistors and `bottom` the heater under the floor.

    The tubes are alike, so one node stands for all the evaporators and one for all the condensers.
    """

    NODES = (*CAVITY_NODES, "evaporator", "condenser", "floor_heater")

    def __init__(self, spec: BakerySpec, load: Load | None) -> None:
        self._spec = spec
        self._tube = Tube(
            outer_diameter_m=(spec.tube_bore_mm + 2 * spec.tube_wall_mm) / 1000,
            bore_m=spec.tube_bore_mm / 1000,
            evaporator_m=spec.evaporator_length_m,
            adiabatic_m=_ADIABATIC_M,
            condenser_m=spec.height_m,
            fill_fraction=spec.fill_fraction,
            wall_w_mk=_STAINLESS_W_MK,
        )
        self._link = TubeLink(self._tube)
        bare_m2 = pi * self._tube.outer_diameter_m * spec.height_m
        self._condensers_m2 = spec.tubes * (bare_m2 + spec.fin_area_m2)
        self._burnt_out: set[int] = set()
        super().__init__(spec, load)

    @property
    def is_dry(self) -> bool:
        """Whether the evaporators had dried out in the last step."""
        return self._link.is_dry

    def force_dry_out(self, is_forced: bool = True) -> None:
        """Hold the tubes dry, as if they had lost their water. Released, they may rewet."""
        self._link.is_held_dry = is_forced

    def _build_network(self) -> Network:
        spec, tube = self._spec, self._tube
        tube_j_mk = _STAINLESS_J_M3K * tube.wall_m2
        evaporator_j_k = tube_j_mk * (tube.evaporator_m + tube.adiabatic_m)
        evaporator_j_k += _WATER_J_M3K * tube.charge_m3 + _HEATER_J_KGK * spec.resistor_mass_kg
        condenser_j_k = tube_j_mk * tube.condenser_m
        condenser_j_k += _STAINLESS_J_M3K * _FIN_THICKNESS_M * spec.fin_area_m2 / 2
        floor_heater_j_k = _HEATER_J_KGK * spec.bottom_mass_kg
        wall_j_m2k = _LINING_J_M3K * spec.wall_thickness_mm / 1000
        capacity_j_k = [area_m2 * wall_j_m2k for area_m2 in self._wall_m2]
        # There is no grill: its node has a token capacity and follows the air.
        capacity_j_k += [1e-3, self._atmosphere.capacity_j_k()]
        capacity_j_k += [spec.tubes * evaporator_j_k, spec.tubes * condenser_j_k, floor_heater_j_k]
        network = Network(capacity_j_k, spec.room_c)

        network.link(GRILL, AIR, 1.0)
        for wall in (LEFT, RIGHT, ROOF):
            network.link(wall, ROOM, spec.wall_loss_w_m2k * self._wall_m2[wall])
        network.link(FLOOR, ROOM, spec.floor_loss_w_m2k * self._wall_m2[FLOOR])
        network.link(_EVAPORATORS, ROOM, spec.tubes / spec.evaporator_insulation_k_w)
        network.link(_FLOOR_HEATER, FLOOR, floor_heater_j_k / _FLOOR_HEATER_LAG_S)
        return network

    def _solve_radiation(self, geometry: Enclosure, is_open: bool) -> Exchange:
        """Solve the bare box, then give the condensers the part of each side that they cover."""
        grey, size = self._spec.wall_emissivity, len(self.NODES) + 1
        emissivity, nodes = [grey] * (GRILL + 1), [*WALLS, GRILL]
        if is_open:
            emissivity[DOOR], nodes[DOOR] = 1.0, ROOM
        box = geometry.exchange(emissivity, nodes, size)

        # Half of the condensers' surface faces the chamber. Crowded fins shade each other.
        side_m2 = self._wall_m2[LEFT]
        cover = 1 - exp(-self._condensers_m2 / (4 * side_m2))
        split, box_m2 = np.eye(size), box.between_m2.copy()
        for side in (LEFT, RIGHT):
            split[side, side], split[side, _CONDENSERS] = 1 - cover, cover
            # What a side reflects back to itself now passes between its two parts.
            box_m2[side, side] = max(grey * side_m2 - box_m2[side].sum(), 0.0)
        between_m2 = split.T @ box_m2 @ split
        np.fill_diagonal(between_m2, 0.0)
        # The other half faces the lining behind it, as one of two parallel plates.
        behind_m2 = cover * side_m2 / (2 / grey - 1)
        between_m2[[LEFT, RIGHT], _CONDENSERS] += behind_m2
        between_m2[_CONDENSERS, [LEFT, RIGHT]] += behind_m2
        return Exchange(between_m2, box.from_nodes @ split, box.from_load, box.shares @ split)

    def _probes(self) -> dict[str, tuple[int, float]]:
        return super()._probes() | {"evaporator": (_EVAPORATORS, self._spec.evaporator_probe_lag_s)}

    def _fan_speed_m_s(self) -> float:
        return self._spec.fan_air_speed_m_s

    def _connect(self, t_c: list[float], drive: Drive) -> None:
        spec, air_c, condenser_c = self._spec, t_c[AIR], t_c[_CONDENSERS]
        self._link_walls_to_air(t_c, drive.fan)
        h = convection.natural_vertical_w_m2k(condenser_c, air_c, spec.height_m)
        if drive.fan:
            forced = convection.forced_rod_w_m2k(
                condenser_c, air_c, self._tube.outer_diameter_m, spec.fan_air_speed_m_s
            )
            h = with_fan(h, forced, drive.fan)
        self._network.link(_CONDENSERS, AIR, h * self._condensers_m2)
        self._connect_ends(t_c)

    def _connect_ends(self, t_c: list[float]) -> None:
        """Door and back lose only what their guard heaters, outside the books, cannot make up."""
        spec = self._spec
        end_m2, rise_k = self._wall_m2[DOOR], t_c[DOOR] + t_c[BACK] - 2 * spec.room_c
        bare_w = spec.wall_loss_w_m2k * end_m2 * rise_k
        unguarded = max(1 - spec.guard_power_w / bare_w, 0.0) if bare_w > 0 else 1.0
        loss_w_m2k = unguarded * spec.wall_loss_w_m2k
        self._connect_door(t_c, spec.wall_emissivity, loss_w_m2k)
        self._network.link(BACK, ROOM, loss_w_m2k * end_m2)

    def _supply(self, dt_s: float, drive: Drive, heat_j: NDArray[np.float64]) -> Supply:
        spec, t_c = self._spec, self._network.t_c
        tube_w = self._heater_w(_EVAPORATORS, drive.top * spec.tube_power_w)
        bottom_w = self._heater_w(_FLOOR_HEATER, drive.bottom * spec.bottom_power_w)
        # An evaporator answers within seconds, so this link cannot wait for the next `_connect`.
        tube_w_k = self._link.update(dt_s, t_c.item(_EVAPORATORS), t_c.item(_CONDENSERS), tube_w)
        self._network.link(_EVAPORATORS, _CONDENSERS, spec.tubes * tube_w_k)

        heat_j[_EVAPORATORS] = top_j = spec.tubes * tube_w * dt_s
        heat_j[_FLOOR_HEATER] = bottom_j = bottom_w * dt_s
        heat_j[AIR] = fan_j = drive.fan * spec.fan_power_w * dt_s
        return Supply(top_j + bottom_j + fan_j)

    def _heater_w(self, node: int, driven_w: float) -> float:
        """A resistor that has once been too hot stays open circuit."""
        if self._network.t_c.item(node) > _BURN_OUT_C:
            self._burnt_out.add(node)
        return 0.0 if node in self._burnt_out else driven_w
