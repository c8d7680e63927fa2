"""A household electric oven: exposed grill, hidden floor element, steel walls and a glass door."""

from math import exp

import numpy as np
from numpy.typing import NDArray

from forno_sim.load import Faces, Load, Surroundings, Uptake
from forno_sim.ovens import enclosure
from forno_sim.ovens.atmosphere import Atmosphere, Room
from forno_sim.ovens.dish import Dish, convection_w_m2k, with_fan
from forno_sim.ovens.enclosure import BACK, DOOR, FLOOR, GRILL, ROOF, WALLS, Enclosure, Exchange
from forno_sim.ovens.household_spec import HouseholdSpec
from forno_sim.ovens.ledger import Ledger
from forno_sim.ovens.network import ROOM, Network
from forno_sim.physics import convection
from forno_sim.physics.radiation import black_body_w_m2, radiative_w_m2k
from forno_sim.physics.view_factors import face_areas
from forno_sim.physics.water import saturation_pa
from forno_sim.plant import Drive, Truth

NODES = ("left", "right", "door", "back", "floor", "roof", "grill", "floor_element", "air")
_FLOOR_ELEMENT, _AIR = GRILL + 1, GRILL + 2

# Handbook values at baking heat.
_STEEL_J_M3K = 7832 * 490.0
_GLASS_J_M3K = 2500 * 850.0
_GLASS_FIBRE_J_M3K = 32 * 835.0
# Assumed: an oxidised steel sheath packed with magnesia, of 3700 kg/m³ overall.
_ROD_DIAMETER_M = 0.008
_ROD_M2_KG = 4 / (_ROD_DIAMETER_M * 3700)
_ROD_J_KGK = 700.0
_ROD_EMISSIVITY = 0.85
# Assumed: clips and trapped air between the floor element and its panel, per area of rod.
_ROD_CONTACT_W_M2K = 15.0
# Assumed: convection and radiation from a lukewarm casing.
_CASING_W_M2K = 10.0

_LONGEST_STEP_S = 1.0
# Convection goes as ΔT^¼, so it is recomputed only this often, or when the air has moved this far.
_REFRESH_S = 8.0
_REFRESH_K = 3.0


class HouseholdOven:
    """A `Plant` that starts at room temperature, shut and empty."""

    def __init__(self, spec: HouseholdSpec, load: Load | None) -> None:
        self._spec = spec
        room = Room(spec.room_c, saturation_pa(spec.room_c) * spec.room_humidity_percent / 100)
        cavity = ((0.0, spec.width_m), (0.0, spec.depth_m), (0.0, spec.height_m))
        self._wall_m2: list[float] = face_areas(cavity).tolist()
        self._wall_shares = np.array(self._wall_m2) / sum(self._wall_m2)
        self._atmosphere = Atmosphere(spec.width_m * spec.depth_m * spec.height_m, room)
        self._network = self._build_network()

        grill_m2 = spec.top_mass_kg * _ROD_M2_KG
        enclosures = {False: Enclosure(cavity, grill_m2)}
        if load is not None:
            body = enclosure.place(load.outline, cavity, spec.shelf_height_fraction)
            enclosures[True] = Enclosure(cavity, grill_m2, (load.outline, body))
        self._exchanges = {
            (is_loaded, is_open): self._solve_radiation(geometry, is_open)
            for is_loaded, geometry in enclosures.items()
            for is_open in (False, True)
        }

        self._dish = None if load is None else Dish(load, room)
        self._is_open = False
        self._air_probe_c = self._wall_probe_c = spec.room_c
        self._power_w = 0.0
        self._energy = Ledger(self._stored_j(), resolution=1.0)
        self._water = Ledger(self._stored_kg(), resolution=1e-6)
        self._rearrange()

    def step(self, dt_s: float, drive: Drive) -> None:
        if not 0 < dt_s < float("inf"):
            raise ValueError(f"A step must last a positive, finite time, not {dt_s} s.")
        if not (0 <= drive.top <= 1 and 0 <= drive.bottom <= 1 and 0 <= drive.fan <= 1):
            raise ValueError(f"Each output's share of a step must be from 0 to 1, not {drive}.")
        spec = self._spec
        top_w, bottom_w = drive.top * spec.top_power_w, drive.bottom * spec.bottom_power_w
        fan_w = drive.fan * spec.fan_power_w
        self._power_w = top_w + bottom_w + fan_w
        while dt_s > 0:
            air_c = self._network.t_c.item(_AIR)
            has_drifted = abs(air_c - self._refreshed_air_c) > _REFRESH_K
            if self._stale_s >= _REFRESH_S or has_drifted or drive.fan != self._refreshed_fan:
                self._refresh_convection(drive.fan)
            part_s = min(dt_s, self._longest_step_s)
            heat_j = np.zeros(len(NODES) + 1)
            heat_j[GRILL], heat_j[_FLOOR_ELEMENT] = top_w * part_s, bottom_w * part_s
            self._advance(part_s, air_c, heat_j, fan_w * part_s)
            dt_s -= part_s

    def junction_c(self, role: str) -> float:
        if role == "air":
            return self._air_probe_c
        if role == "wall":
            return self._wall_probe_c
        if role == "core":
            # With no food to go into, the probe lies on the worktop.
            return self._spec.room_c if self._dish is None else self._dish.load.probe_c()
        raise ValueError(
            f"A household oven has no {role} to put a probe on; use air, wall or core."
        )

    def set_door(self, is_open: bool) -> None:
        self._is_open = is_open
        self._rearrange()

    def set_food(self, is_inside: bool) -> None:
        """With no load there is nothing to move, and the oven stays empty."""
        if self._dish is not None:
            self._dish.move(is_inside)
            self._rearrange()

    def truth(self) -> Truth:
        t_c = self._network.t_c
        core_c = None if self._dish is None else self._dish.core_c()
        wall_c = float(self._wall_shares.dot(t_c[:GRILL]))
        return Truth(t_c.item(_AIR), wall_c, core_c, self._power_w)

    def nodes_c(self) -> dict[str, float]:
        """The temperature of each of `NODES`."""
        return dict(zip(NODES, self._network.t_c[:ROOM].tolist(), strict=True))

    def energy_residual(self) -> float:
        """Heat in oven and food that is unaccounted for, as a share of what came and went."""
        return self._energy.residual(self._stored_j())

    def water_residual(self) -> float:
        """Water in air and food that is unaccounted for, as a share of what came and went."""
        return self._water.residual(self._stored_kg())

    def _stored_j(self) -> float:
        t_c = self._network.t_c
        solids_j = float(self._network.capacity_j_k[:_AIR].dot(t_c[:_AIR]))
        food_j = 0.0 if self._dish is None else self._dish.load.enthalpy_j()
        return solids_j + self._atmosphere.enthalpy_j(t_c.item(_AIR)) + food_j

    def _stored_kg(self) -> float:
        food_kg = 0.0 if self._dish is None else self._dish.load.water_kg()
        return self._atmosphere.water_kg() + food_kg

    def _build_network(self) -> Network:
        spec = self._spec
        insulation_m = spec.insulation_thickness_mm / 1000
        # With a linear profile across it, the insulation warms half as much as the steel.
        wall_j_m2k = _STEEL_J_M3K * spec.wall_thickness_mm / 1000
        wall_j_m2k += _GLASS_FIBRE_J_M3K * insulation_m / 2
        capacity_j_k = [area_m2 * wall_j_m2k for area_m2 in self._wall_m2]
        capacity_j_k[DOOR] = self._wall_m2[DOOR] * _GLASS_J_M3K * spec.door_thickness_mm / 1000
        capacity_j_k += [spec.top_mass_kg * _ROD_J_KGK, spec.bottom_mass_kg * _ROD_J_KGK]
        network = Network([*capacity_j_k, self._atmosphere.capacity_j_k()], spec.room_c)

        loss_w_m2k = 1 / (insulation_m / spec.insulation_conductivity_w_mk + 1 / _CASING_W_M2K)
        for wall in WALLS:
            if wall != DOOR:
                network.link(wall, ROOM, loss_w_m2k * self._wall_m2[wall])
        network.link(_FLOOR_ELEMENT, FLOOR, _ROD_CONTACT_W_M2K * spec.bottom_mass_kg * _ROD_M2_KG)
        return network

    def _solve_radiation(self, geometry: Enclosure, is_open: bool) -> Exchange:
        spec = self._spec
        emissivity = [spec.wall_emissivity] * len(WALLS) + [_ROD_EMISSIVITY]
        nodes = [*WALLS, GRILL]
        emissivity[DOOR], nodes[DOOR] = (1.0, ROOM) if is_open else (spec.door_emissivity, DOOR)
        exchange = geometry.exchange(emissivity, nodes, len(NODES) + 1)
        # The insulated pan below the floor element sends its share back up to the panel.
        hidden_m2 = _ROD_EMISSIVITY * spec.bottom_mass_kg * _ROD_M2_KG
        exchange.between_m2[FLOOR, _FLOOR_ELEMENT] = hidden_m2
        exchange.between_m2[_FLOOR_ELEMENT, FLOOR] = hidden_m2
        return exchange

    def _rearrange(self) -> None:
        """Follow a move of the door or the food."""
        is_loaded = self._dish is not None and self._dish.is_inside
        self._exchange = self._exchanges[is_loaded, self._is_open]
        self._network.exchange_m2 = self._exchange.between_m2
        self._refresh_convection(fan=0.0)

    def _refresh_convection(self, fan: float) -> None:
        spec, network = self._spec, self._network
        t_c: list[float] = network.t_c.tolist()
        air_c, speed_m_s = t_c[_AIR], spec.fan_air_speed_m_s
        self._stale_s, self._refreshed_air_c, self._refreshed_fan = 0.0, air_c, fan

        plate_m = spec.width_m * spec.depth_m / (2 * (spec.width_m + spec.depth_m))
        for wall in WALLS:
            if wall in (FLOOR, ROOF):
                is_floor = wall == FLOOR
                h = convection.natural_horizontal_w_m2k(
                    t_c[wall], air_c, plate_m, faces_up=is_floor
                )
            else:
                h = convection.natural_vertical_w_m2k(t_c[wall], air_c, spec.height_m)
            if fan:
                forced = convection.forced_plate_w_m2k(t_c[wall], air_c, spec.depth_m, speed_m_s)
                h = with_fan(h, forced, fan)
            network.link(wall, _AIR, h * self._wall_m2[wall])

        h = convection.natural_rod_w_m2k(t_c[GRILL], air_c, _ROD_DIAMETER_M)
        if fan:
            forced = convection.forced_rod_w_m2k(t_c[GRILL], air_c, _ROD_DIAMETER_M, speed_m_s)
            h = with_fan(h, forced, fan)
        network.link(GRILL, _AIR, h * spec.top_mass_kg * _ROD_M2_KG)
        self._refresh_door(t_c[DOOR], air_c)

        self._longest_step_s = _LONGEST_STEP_S
        if self._dish is not None and self._dish.is_inside:
            load = self._dish.load
            outline = load.outline
            self._load_w_m2k = convection_w_m2k(outline, load.surface_c(), air_c, speed_m_s, fan)
            load_w_k = sum(h * a for h, a in zip(self._load_w_m2k, outline.area_m2, strict=True))
            # The load sees the air as it was, so it must not be able to drain it within a step.
            safe_j_k = self._atmosphere.capacity_j_k() / 4
            if load_w_k * _LONGEST_STEP_S > safe_j_k:
                self._longest_step_s = safe_j_k / load_w_k

    def _refresh_door(self, door_c: float, air_c: float) -> None:
        spec = self._spec
        bare_w_m2k = convection.natural_vertical_w_m2k(door_c, spec.room_c, spec.height_m)
        bare_w_m2k += radiative_w_m2k(spec.door_emissivity, door_c, spec.room_c)
        # Each further pane is taken to add the resistance of one bare face.
        loss_w_m2k = bare_w_m2k / spec.door_panes
        self._traded_kg_s = self._atmosphere.mass_kg * spec.air_changes_per_h / 3600
        if self._is_open:
            loss_w_m2k += bare_w_m2k
            self._network.link(DOOR, _AIR, 0.0)
            self._traded_kg_s += convection.doorway_flow_kg_s(
                air_c, spec.room_c, spec.width_m, spec.height_m
            )
        self._network.link(DOOR, ROOM, loss_w_m2k * self._wall_m2[DOOR])

    def _advance(
        self, dt_s: float, air_c: float, heat_j: NDArray[np.float64], air_heat_j: float
    ) -> None:
        network, dish = self._network, self._dish
        vapour_kg = vapour_j = lost_j = lost_kg = 0.0
        if dish is not None and dish.is_inside:
            uptake = self._bake(dt_s, dish.load, air_c)
            heat_j -= np.dot(uptake.radiated_j, self._exchange.shares)
            air_heat_j -= uptake.convected_j
            vapour_kg, vapour_j = uptake.vapour_kg, uptake.vapour_j
            lost_j, lost_kg = uptake.drip_j, uptake.drip_kg
        elif dish is not None and dish.is_resting:
            uptake = dish.rest(dt_s)
            lost_j = uptake.vapour_j + uptake.drip_j - uptake.convected_j - sum(uptake.radiated_j)
            lost_kg = uptake.vapour_kg + uptake.drip_kg

        renewal = self._atmosphere.renew(air_c, self._traded_kg_s * dt_s, vapour_kg, vapour_j)
        network.capacity_j_k[_AIR] = renewal.capacity_j_k
        heat_j[_AIR] = air_heat_j + renewal.heat_j
        lost_j += network.step(dt_s, heat_j)
        air_c, back_c = network.t_c.item(_AIR), network.t_c.item(BACK)
        vented_j, vented_kg = self._atmosphere.vented(renewal, air_c)
        self._energy.book(self._power_w * dt_s, lost_j + vented_j)
        self._water.book(0.0, lost_kg + vented_kg)

        spec = self._spec
        self._air_probe_c = air_c + (self._air_probe_c - air_c) * exp(-dt_s / spec.air_probe_lag_s)
        kept = exp(-dt_s / spec.wall_probe_lag_s)
        self._wall_probe_c = back_c + (self._wall_probe_c - back_c) * kept
        self._stale_s += dt_s

    def _bake(self, dt_s: float, load: Load, air_c: float) -> Uptake:
        exchange = self._exchange
        arriving_w_m2 = exchange.from_nodes.dot(self._network.emissive_w_m2())
        arriving_w_m2 += exchange.from_load.dot([black_body_w_m2(t) for t in load.surface_c()])
        irradiation_w_m2 = Faces(*arriving_w_m2.tolist())
        vapour_pa = self._atmosphere.vapour_pa()
        return load.step(dt_s, Surroundings(air_c, self._load_w_m2k, irradiation_w_m2, vapour_pa))
