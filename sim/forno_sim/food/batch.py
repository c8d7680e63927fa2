"""A batch of identical pieces as the oven's load, with a probe in one of them."""

from math import exp

import numpy as np

from forno_sim.food.body import CELLS, Body, combine
from forno_sim.food.kinds import FINISHES, KINDS, VESSELS
from forno_sim.food.material import Material, tabulate
from forno_sim.food.shape import footprint_m
from forno_sim.food.spec import FoodSpec
from forno_sim.load import Faces, Outline, Surroundings, Uptake

_NOTHING = Uptake(0.0, Faces(0.0, 0.0, 0.0), 0.0, 0.0, 0.0)
_LONGEST_WAIT_S = 4.0
_DRIFT_K = 1.0
_TIE_BREAK = 1e-6
_PROBE_LAG_S = 5.0
_STEM_LAG_S = 60.0
_STEM_W_MK = 0.002
"""Conductance along the probe's stem, over the shape factor between its tip and the food."""


def _alike(a: Surroundings, b: Surroundings) -> bool:
    """Whether food would take up much the same from both."""
    if abs(a.air_c - b.air_c) > 2.0 or abs(a.vapour_pa - b.vapour_pa) > 1000.0:
        return False
    for face in range(3):
        if (
            abs(a.convection_w_m2k[face] - b.convection_w_m2k[face]) > 0.5
            or abs(a.irradiation_w_m2[face] - b.irradiation_w_m2[face]) > 60.0
            or abs(a.sunlight_w_m2[face] - b.sunlight_w_m2[face]) > 20.0
        ):
            return False
    return True


class Food:
    """Implements `Load`.

    While little changes, the finite volumes wait for up to 4 s. The food meanwhile takes heat and
    water at its last rates, on account, and the next solve pays or refunds the difference.
    """

    def __init__(self, spec: FoodSpec, material: Material, cells: int = CELLS) -> None:
        piece, vessel, bare = spec.piece(), VESSELS[spec.vessel], KINDS[spec.kind].finish
        under = FINISHES[spec.finish] if vessel.metal_j_m2k else bare
        self._body = Body(
            piece, material, tabulate(material), vessel, (under, bare), spec.start_c, cells
        )
        self._spec, self._underside = spec, vessel.underside
        self._raw_water_kg = spec.pieces * self._body.water_kg()
        self._probe_m = spec.probe_offset * piece.thickness_m / 2
        self.outline = Outline(
            *footprint_m(piece, spec.pieces),
            piece.thickness_m,
            area_m2=Faces(*(spec.pieces * area for area in piece.area_m2)),
            emissivity=self._by_face(under.emissivity, bare.emissivity),
            solar_absorptivity=self._by_face(under.solar_absorptivity, bare.solar_absorptivity),
        )
        self._surface_c = Faces(spec.start_c, spec.start_c, spec.start_c)
        self._core_c = self._tip_c = self._stem_c = self._probe_c = spec.start_c
        self._peak_c = self._body.cells.t_c.copy()
        self._core_k_s = self._tip_k_s = self._stem_share = 0.0
        self._per_second = _NOTHING
        self._waited_s = self._patience_s = 0.0
        self._solved_in: Surroundings | None = None

    def step(self, dt_s: float, surroundings: Surroundings) -> Uptake:
        if dt_s <= 0:
            return _NOTHING
        last = self._solved_in
        steady = last is not None and _alike(last, surroundings)
        if steady and self._waited_s + dt_s < self._patience_s:
            self._waited_s += dt_s
            uptake = self._per_second if dt_s == 1 else combine(_NOTHING, self._per_second, dt_s)
        else:
            uptake = combine(_NOTHING, self._per_second, -self._waited_s)
            due_s = self._waited_s + dt_s
            if last is not None and self._waited_s and not steady:
                # The change must not reach back to the time before it.
                uptake, due_s = combine(uptake, self._solve(self._waited_s, last)), dt_s
            uptake = combine(uptake, self._solve(due_s, surroundings))
            self._waited_s = 0.0
        tip_c = self._tip_c + self._tip_k_s * self._waited_s
        air_c = surroundings.air_c
        self._stem_c = air_c + (self._stem_c - air_c) * exp(-dt_s / _STEM_LAG_S)
        tip_c += self._stem_share * (self._stem_c - tip_c)
        self._probe_c = tip_c + (self._probe_c - tip_c) * exp(-dt_s / _PROBE_LAG_S)
        return uptake

    def _solve(self, dt_s: float, around: Surroundings) -> Uptake:
        body, thermal = self._body, self._body.thermal
        before_c = body.cells.t_c
        uptake = combine(_NOTHING, body.advance(dt_s, around), self._spec.pieces)
        self._per_second = combine(_NOTHING, uptake._replace(drip_kg=0.0, drip_j=0.0), 1 / dt_s)
        self._solved_in = around

        was, self._surface_c = self._surface_c, self._by_face(body.lower.t_c, body.upper.t_c)
        t_c = body.cells.t_c
        self._peak_c = np.maximum(self._peak_c, t_c)
        core = (self._peak_c + _TIE_BREAK * t_c).argmin()
        tip_c = float(np.interp(self._probe_m, body.grid.node_m, t_c))
        core_k, tip_k = t_c.item(core) - before_c.item(core), tip_c - self._tip_c
        self._core_c, self._core_k_s = t_c.item(core), core_k / dt_s
        self._tip_c, self._tip_k_s = tip_c, tip_k / dt_s
        changes_k = (body.upper.t_c - was.top, body.lower.t_c - was.bottom, core_k, tip_k)
        drift_k = max(map(abs, changes_k))
        self._patience_s = min(_LONGEST_WAIT_S, dt_s * _DRIFT_K / (drift_k + 1e-9))

        around_tip_w_mk = float(np.interp(tip_c, thermal.table_c, thermal.moist_w_mk))
        self._stem_share = _STEM_W_MK / (_STEM_W_MK + around_tip_w_mk)
        return uptake

    def _by_face(self, lower: float, upper: float) -> Faces:
        return Faces(upper, lower, upper + self._underside.side * (lower - upper))

    def surface_c(self) -> Faces:
        return self._surface_c

    def core_c(self) -> float:
        """At the least cooked point: the coldest while heating, and still inside while resting."""
        return self._core_c + self._core_k_s * self._waited_s

    def probe_c(self) -> float:
        return self._probe_c

    def enthalpy_j(self) -> float:
        rate = self._per_second
        gain_w = rate.convected_j + sum(rate.radiated_j) + rate.sunlight_j - rate.vapour_j
        return self._spec.pieces * self._body.enthalpy_j() + gain_w * self._waited_s

    def water_kg(self) -> float:
        on_account_kg = self._per_second.vapour_kg * self._waited_s
        return self._spec.pieces * self._body.water_kg() - on_account_kg

    def weight_loss(self) -> float:
        """Vapour and drip, as a share of the raw mass."""
        return (self._raw_water_kg - self.water_kg()) / (self._spec.pieces * self._spec.mass_kg)

    def crust_mm(self) -> Faces:
        """Depth of the dried layer."""
        body = self._body
        return self._by_face(1000 * body.lower_front.crust_m(), 1000 * body.upper_front.crust_m())

    def browning(self) -> Faces:
        """From 0 (raw) to 1 (burnt)."""
        return self._by_face(self._body.lower.browning(), self._body.upper.browning())


def build_food(spec: FoodSpec) -> Food:
    """The food of a recipe, at its starting temperature."""
    return Food(spec, KINDS[spec.kind].material)
