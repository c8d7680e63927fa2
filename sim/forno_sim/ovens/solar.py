"""A solar box cooker: a black plate in an insulated box, under a glass lid and a mirror."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from forno_sim.load import Faces, Load
from forno_sim.ovens.cavity import AIR, CAVITY_NODES, Cavity, Supply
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
from forno_sim.ovens.solar_light import Lighting
from forno_sim.ovens.solar_mist import Mist
from forno_sim.ovens.solar_sky import Sky, Weather
from forno_sim.ovens.solar_spec import SolarSpec
from forno_sim.physics import convection
from forno_sim.physics.glazing import GLASS_EMISSIVITY, gap_w_m2k
from forno_sim.physics.radiation import black_body_w_m2, radiative_w_m2k
from forno_sim.plant import Drive

_OWN_NODES = (
    *("wall_face", "wall_inner", "wall_outer", "casing"),
    *("base_face", "base_inner", "base_outer", "underside"),
    *("outer_glass", "heater"),
)
_WALL_LAYERS = range(AIR + 1, AIR + 5)
_BASE_LAYERS = range(AIR + 5, AIR + 9)
_OUTER_GLASS, _HEATER = AIR + 9, AIR + 10
_CASING, _UNDERSIDE = _WALL_LAYERS[-1], _BASE_LAYERS[-1]
_SIDES = (LEFT, RIGHT, DOOR, BACK)
_SLICES = 3

# Handbook values.
_ALUMINIUM_J_M3K = 2700 * 900.0
_GLASS_J_M3K = 2500 * 800.0
_GLASS_W_MK = 1.0
_INSULATION_J_KGK = 1000.0
# Assumed.
_LINING_M = 0.0003
_CASING_EMISSIVITY = 0.9
_BEHIND_TRAY_W_M2K = 5.0
"""Plate and lining are a tray that stands clear of the box, by about 10 mm of still air."""
_HEATER_RISE_K = 100.0
_HEATER_LAG_S = 30.0
# Contact is worked out from the last step's temperatures, and this lag keeps it from ringing.
_CONTACT_LAG_S = 20.0
_LEAST_EMISSIVITY = 0.05


class SolarOven(Cavity):
    """`floor` is the plate, `roof` the inner pane and `door` the front wall. The lid is the door.

    `bottom` drives the backup heater, and the `wall` probe is on the plate.
    """

    NODES = (*CAVITY_NODES, *_OWN_NODES)

    def __init__(self, spec: SolarSpec, load: Load | None) -> None:
        self._spec, self._sky, self._lighting = spec, Sky(spec), Lighting(spec)
        self._elapsed_s = self._contact_w_m2 = 0.0
        super().__init__(spec, load)

    def weather(self) -> Weather:
        """The sun and the sky now."""
        return self._sky.at(self._elapsed_s)

    def mist(self) -> float:
        """From 0 for clear glass to 1 for dripping."""
        return self._mist.share()

    def _probes(self) -> dict[str, tuple[int, float]]:
        return super()._probes() | {"wall": (FLOOR, self._spec.wall_probe_lag_s)}

    def _build_network(self) -> Network:
        spec, wall_m2 = self._spec, self._wall_m2
        self._mist = Mist(self._atmosphere, wall_m2)
        plan_m2, sides_m2 = wall_m2[FLOOR], sum(wall_m2[side] for side in _SIDES)
        # Corners and edges widen the path, by the usual shape factor of 0.54 per length of edge.
        thick_m = spec.insulation_thickness_mm / 1000
        rim_m2 = 0.54 * thick_m * 2 * (spec.width_m + spec.depth_m)
        self._casing_m2 = sides_m2 + 0.54 * thick_m * 4 * spec.height_m + rim_m2 / 2
        self._base_m2 = plan_m2 + rim_m2 / 2
        slice_j_m2k = spec.insulation_density_kg_m3 * _INSULATION_J_KGK * thick_m / _SLICES
        slice_w_m2k = spec.insulation_conductivity_w_mk * _SLICES / thick_m
        pane_j_k = plan_m2 * _GLASS_J_M3K * spec.pane_thickness_mm / 1000
        heater_w_k = max(spec.backup_power_w / _HEATER_RISE_K, 0.1)

        capacity_j_k = np.zeros(len(self.NODES))
        capacity_j_k[list(_SIDES)] = [_ALUMINIUM_J_M3K * _LINING_M * wall_m2[s] for s in _SIDES]
        capacity_j_k[FLOOR] = plan_m2 * _ALUMINIUM_J_M3K * spec.plate_thickness_mm / 1000
        # A single pane is split between the two nodes. A middle one counts with the outer.
        capacity_j_k[ROOF] = pane_j_k * min(spec.panes / 2, 1.0)
        capacity_j_k[_OUTER_GLASS] = pane_j_k * spec.panes - capacity_j_k[ROOF]
        capacity_j_k[GRILL], capacity_j_k[AIR] = 1e-3, self._atmosphere.capacity_j_k()
        capacity_j_k[_HEATER] = heater_w_k * _HEATER_LAG_S
        slices = [(*pair, self._casing_m2) for pair in pairwise(_WALL_LAYERS)]
        slices += [(*pair, self._base_m2) for pair in pairwise(_BASE_LAYERS)]
        for inner, outer, area_m2 in slices:
            capacity_j_k[[inner, outer]] += slice_j_m2k * area_m2 / 2

        network = Network(capacity_j_k.tolist(), spec.room_c)
        for inner, outer, area_m2 in slices:
            network.link(inner, outer, slice_w_m2k * area_m2)
        for side in _SIDES:
            network.link(side, _WALL_LAYERS[0], _BEHIND_TRAY_W_M2K * wall_m2[side])
        network.link(FLOOR, _BASE_LAYERS[0], _BEHIND_TRAY_W_M2K * plan_m2)
        network.link(_HEATER, FLOOR, heater_w_k)
        network.link(GRILL, AIR, 1.0)
        return network

    def _solve_radiation(self, geometry: Enclosure, is_open: bool) -> Exchange:
        spec = self._spec
        emissivity, nodes = [spec.lining_emissivity] * (GRILL + 1), [*WALLS, GRILL]
        emissivity[FLOOR] = spec.plate_emissivity
        emissivity[ROOF], nodes[ROOF] = (1.0, ROOM) if is_open else (GLASS_EMISSIVITY, ROOF)
        exchange = geometry.exchange(emissivity, nodes, len(self.NODES) + 1)
        if not spec.shelf_height_fraction:
            # All that the load's bottom takes in, by contact too, comes out of the plate.
            exchange.shares[1:2] = np.eye(len(self.NODES) + 1)[FLOOR]
        return exchange

    def _connect(self, t_c: list[float], drive: Drive) -> None:
        self._connect_air(t_c)
        self._connect_outside(t_c)
        self._connect_sun()

    def _connect_air(self, t_c: list[float]) -> None:
        spec, air_c = self._spec, t_c[AIR]
        plate_m = spec.width_m * spec.depth_m / (2 * (spec.width_m + spec.depth_m))
        # The four sides are all but alike.
        h = [convection.natural_vertical_w_m2k(t_c[BACK], air_c, spec.height_m)] * len(WALLS)
        h[FLOOR] = convection.natural_horizontal_w_m2k(t_c[FLOOR], air_c, plate_m, faces_up=True)
        h[ROOF] = convection.natural_horizontal_w_m2k(t_c[ROOF], air_c, plate_m, faces_up=False)
        if self._is_open:
            h[ROOF] = 0.0
            # Warm air leaves by half of the opening, driven by the height of the box.
            self._traded_kg_s += convection.doorway_flow_kg_s(
                air_c, spec.room_c, self._wall_m2[ROOF] / spec.height_m, spec.height_m
            )
        for wall in WALLS:
            self._network.link(wall, AIR, h[wall] * self._wall_m2[wall])
        self._mist.convection_w_m2k = h

    def _connect_outside(self, t_c: list[float]) -> None:
        spec, lid_m2 = self._spec, self._wall_m2[ROOF]
        wind_w_m2k = max(2.8 + 3.0 * spec.wind_m_s, 5.0)
        for node, area_m2, emissivity in (
            (_CASING, self._casing_m2, _CASING_EMISSIVITY),
            (_UNDERSIDE, self._base_m2, _CASING_EMISSIVITY),
            (_OUTER_GLASS, lid_m2, GLASS_EMISSIVITY),
            (ROOF, lid_m2 if self._is_open else 0.0, GLASS_EMISSIVITY),
        ):
            h = wind_w_m2k + radiative_w_m2k(emissivity, t_c[node], spec.room_c)
            self._network.link(node, ROOM, h * area_m2)

        lid_m2k_w = spec.panes * spec.pane_thickness_mm / 1000 / _GLASS_W_MK
        if gaps := spec.panes - 1:
            middle_c = (t_c[ROOF] + t_c[_OUTER_GLASS]) / 2
            half_k = (t_c[ROOF] - middle_c) / gaps
            gap_m = spec.pane_gap_mm / 1000
            lid_m2k_w += gaps / gap_w_m2k(middle_c + half_k, middle_c - half_k, gap_m)
        self._network.link(ROOF, _OUTER_GLASS, lid_m2 / lid_m2k_w)

    def _connect_sun(self) -> None:
        spec, weather, dish = self._spec, self.weather(), self._dish
        outline = dish.load.outline if dish is not None and dish.is_inside else None
        light = self._lighting.share(weather, outline, self._mist.share(), self._is_open)
        self._sunlight_w_m2 = light.load_w_m2
        if outline is None:
            self._contact_w_m2 = 0.0

        gain_w = [0.0] * (len(self.NODES) + 1)
        gain_w[FLOOR], gain_w[_CASING] = light.plate_w, light.casing_w
        sides_m2 = sum(self._wall_m2[side] for side in _SIDES)
        for side in _SIDES:
            gain_w[side] = light.lining_w * self._wall_m2[side] / sides_m2
        gain_w[ROOF] = light.glass_w / max(spec.panes, 2)
        # The glass is linked to the open air, and the sky is colder than that.
        chill_w_m2 = black_body_w_m2(spec.room_c) - black_body_w_m2(weather.sky_c)
        chill_w = GLASS_EMISSIVITY * self._wall_m2[ROOF] * chill_w_m2
        gain_w[_OUTER_GLASS] = light.glass_w - gain_w[ROOF] - chill_w
        self._gain_w, self._total_gain_w = np.array(gain_w), sum(gain_w)

    def _supply(self, dt_s: float, drive: Drive, heat_j: NDArray[np.float64]) -> Supply:
        self._elapsed_s += dt_s
        heat_j += self._gain_w * dt_s
        heat_j[_HEATER] = heater_j = drive.bottom * self._spec.backup_power_w * dt_s
        _, liquid_j, *water = self._mist.step(dt_s, self._network.t_c.tolist(), heat_j)
        return Supply(heater_j, self._total_gain_w * dt_s + liquid_j, *water)

    def _stored_kg(self) -> float:
        return super()._stored_kg() + self._mist.film_kg

    def _irradiation_w_m2(self, dt_s: float, load: Load) -> Faces:
        """A load knows nothing of contact, so the plate's heat reaches it as extra irradiation."""
        top, bottom, side = super()._irradiation_w_m2(dt_s, load)
        if not self._spec.shelf_height_fraction:
            gap_k = self._network.t_c.item(FLOOR) - load.surface_c().bottom
            due_w_m2 = self._spec.contact_w_m2k * gap_k
            self._contact_w_m2 += (due_w_m2 - self._contact_w_m2) * dt_s / _CONTACT_LAG_S
            bottom += self._contact_w_m2 / max(load.outline.emissivity.bottom, _LEAST_EMISSIVITY)
        return Faces(top, bottom, side)
