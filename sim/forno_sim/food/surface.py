"""The outermost layer of the upper or lower part of a piece: bare food, or the metal round it."""

from math import exp
from typing import NamedTuple

from forno_sim.food.kinds import Finish
from forno_sim.load import Faces, Surroundings
from forno_sim.physics.condensation import condensing_w_m2k
from forno_sim.physics.constants import WATER_J_KGK, ZERO_C_K
from forno_sim.physics.radiation import STEFAN_BOLTZMANN_W_M2K4
from forno_sim.physics.water import dew_point_c, vapour_enthalpy_j_kg

_BROWNING_PER_S = 42000.0
_BROWNING_K = 64151.0 / 8.314


class Intake(NamedTuple):
    """What a surface took in during a step."""

    convected_j: float
    radiated_j: Faces
    sunlight_j: float
    condensed_kg: float
    condensed_j: float
    """Enthalpy of that water as the vapour it was."""


class Surface:
    """One node outside the cells. It has a heat capacity only if it is metal.

    A step is `expose`, then `linearise` and `follow` until the temperatures agree, then `settle`.
    """

    def __init__(self, area_m2: Faces, finish: Finish, metal_j_m2k: float, start_c: float) -> None:
        self.faces_m2 = area_m2
        self.area_m2 = sum(area_m2)
        self.finish = finish
        self.metal_j_k = metal_j_m2k * self.area_m2
        self.t_c = self.trial_c = start_c
        self.convection_w_m2k = 0.0
        self._scorch = 0.0

    def expose(self, dt_s: float, around: Surroundings, inward_w_k: float) -> None:
        self._dt_s, self._around, self._inward_w_k = dt_s, around, inward_w_k
        self.convection_w_m2k = self._total(around.convection_w_m2k) / self.area_m2
        self._arriving_w = self.finish.emissivity * self._total(around.irradiation_w_m2)
        self._sunlight_w = self.finish.solar_absorptivity * self._total(around.sunlight_w_m2)
        self._dew_c = dew_point_c(around.vapour_pa)
        self.trial_c = self.t_c

    def linearise(self) -> tuple[float, float]:
        """(a, b) such that the first cell, at T, receives a − b T watts."""
        t_c, around = self.trial_c, self._around
        t_k = t_c + ZERO_C_K
        self._glow_w_m2k = 4 * STEFAN_BOLTZMANN_W_M2K4 * t_k**3
        self._glow_w_m2 = self._glow_w_m2k * (t_k / 4 - t_c)
        self._steam_w_k = self.area_m2 * condensing_w_m2k(
            self.convection_w_m2k, t_c, around.vapour_pa
        )
        air_w_k = self.area_m2 * self.convection_w_m2k
        black_m2 = self.area_m2 * self.finish.emissivity
        metal_w_k = self.metal_j_k / self._dt_s
        outward_w_k = air_w_k + black_m2 * self._glow_w_m2k + self._steam_w_k + metal_w_k
        self._source_w = (
            air_w_k * around.air_c
            + (self._arriving_w - black_m2 * self._glow_w_m2)
            + self._sunlight_w
            + self._steam_w_k * self._dew_c
            + metal_w_k * self.t_c
        )
        self._all_w_k = outward_w_k + self._inward_w_k
        passed = self._inward_w_k / self._all_w_k
        return passed * self._source_w, passed * outward_w_k

    def follow(self, cell_c: float) -> bool:
        """Take the temperature that goes with the first cell's; is it near enough the last one?"""
        before_c = self.trial_c
        self.trial_c = (self._source_w + self._inward_w_k * cell_c) / self._all_w_k
        crossed_dew = (before_c < self._dew_c) != (self.trial_c < self._dew_c)
        return abs(self.trial_c - before_c) < (0.05 if crossed_dew else 3.0)

    def settle(self) -> Intake:
        """Accept the trial, and account for it with the very terms that were solved."""
        t_c = self.t_c = self.trial_c
        dt_s, around = self._dt_s, self._around
        self._scorch += dt_s * _BROWNING_PER_S * exp(-_BROWNING_K / (t_c + ZERO_C_K))
        glow_w_m2 = self._glow_w_m2 + self._glow_w_m2k * t_c
        absorbing_s = self.finish.emissivity * dt_s
        (top_m2, bottom_m2, side_m2), (top, bottom, side) = self.faces_m2, around.irradiation_w_m2
        radiated_j = Faces(
            absorbing_s * top_m2 * (top - glow_w_m2),
            absorbing_s * bottom_m2 * (bottom - glow_w_m2),
            absorbing_s * side_m2 * (side - glow_w_m2),
        )
        convected_j = self.area_m2 * self.convection_w_m2k * (around.air_c - t_c) * dt_s
        steam_j = self._steam_w_k * (self._dew_c - t_c) * dt_s
        if steam_j <= 0:
            # A step that ends just past the dew point has a sliver of heat with no water to it.
            return Intake(convected_j + steam_j, radiated_j, self._sunlight_w * dt_s, 0.0, 0.0)
        vapour_j_kg = vapour_enthalpy_j_kg(self._dew_c)
        steam_kg = steam_j / (vapour_j_kg - WATER_J_KGK * t_c)
        return Intake(
            convected_j, radiated_j, self._sunlight_w * dt_s, steam_kg, steam_kg * vapour_j_kg
        )

    def browning(self) -> float:
        """From 0 (raw) to 1 (burnt): 1 − exp(−∫ k0 exp(−Ea / R T) dt).

        Zanoni, Peri and Bruno (1995), measured on dried crumb from 140 to 250 °C.
        """
        return 1 - exp(-self._scorch)

    def _total(self, per_m2: Faces) -> float:
        area_m2 = self.faces_m2
        return area_m2[0] * per_m2[0] + area_m2[1] * per_m2[1] + area_m2[2] * per_m2[2]
