"""Where the vapour in a cavity goes: onto cold surfaces, off wet ones, into fog, down the drain."""

from collections.abc import Callable

from forno_sim.ovens.atmosphere import AIR_J_KGK, VAPOUR_J_KGK, Atmosphere, Room, as_vapour_j_kg
from forno_sim.ovens.network import Network
from forno_sim.physics.air import vapour_mass_fraction, vapour_pressure_pa
from forno_sim.physics.condensation import condensing_w_m2k
from forno_sim.physics.constants import WATER_J_KGK
from forno_sim.physics.water import BOILING_C, dew_point_c, saturation_pa

# Assumed: drops 0.05 mm deep on average cling to a surface, and any more run off.
FILM_KG_M2 = 0.05
_DRIEST_C = dew_point_c(0.0)
_TOLERANCE_K = 1e-3
_ITERATIONS = 40
# The coefficient is a slope, which takes two temperatures that differ.
_LEAST_GAP_K = 0.5
# The condensing coefficients are recomputed when the dew point has moved this far.
_REFRESH_K = 2.0


def wetting_w_m2k(convection_w_m2k: float, surface_c: float, dew_c: float) -> float:
    """h_c in q = h_c (T_dew − T_surface), on either side of the dew point, W/(m² K).

    A wet surface dries by the law by which a cold one wets, with the two ends swapped.
    """
    colder_c = min(surface_c, dew_c)
    warmer_pa = saturation_pa(max(surface_c, dew_c, colder_c + _LEAST_GAP_K))
    return condensing_w_m2k(convection_w_m2k, colder_c, warmer_pa)


class WetWalls:
    """The films on some nodes of a network, whose water counts in those nodes' heat capacity.

    Near saturation the walls could take all the vapour there is within a second. So the dew point
    at the end of each step is solved for, together with the warming of every surface.
    """

    def __init__(
        self,
        network: Network,
        air_node: int,
        atmosphere: Atmosphere,
        room: Room,
        area_m2: dict[int, float],
    ) -> None:
        self._network, self._air, self._atmosphere = network, air_node, atmosphere
        self._room_c, self._room_fraction = room.air_c, vapour_mass_fraction(room.vapour_pa)
        self._area_m2 = area_m2
        self._film_kg = dict.fromkeys(area_m2, 0.0)
        self._dew_c = dew_point_c(room.vapour_pa)
        self.expose({})

    def water_kg(self) -> float:
        return sum(self._film_kg.values())

    def expose(self, convection_w_m2k: dict[int, float]) -> None:
        """Set the dry coefficient of each surface that the cavity's air now reaches."""
        self._convection_w_m2k = convection_w_m2k
        self._wet_w_k: dict[int, float] = {}
        self._refreshed_dew_c = float("inf")

    def settle(self, dt_s: float, fed_kg: float, fed_j: float) -> tuple[float, float]:
        """Share out the vapour that boiler and load gave in a step, and what the air held.

        Returns the joules and kilograms of water that left by drain and vent. The same transfers
        are given to one side and taken from the other, so the books do not rest on convergence.
        """
        atmosphere, t_c = self._atmosphere, self._network.t_c.tolist()
        air_c, gas_j_k = t_c[self._air], atmosphere.capacity_j_k()
        surplus_j = fed_j - fed_kg * as_vapour_j_kg(air_c)
        mixed_c = air_c + surplus_j / (gas_j_k + max(fed_kg, 0.0) * VAPOUR_J_KGK)
        vapour_j_kg = as_vapour_j_kg(mixed_c)

        dew_c = dew_point_c(vapour_pressure_pa(max(self._fraction_after(fed_kg), 0.0)))
        is_dry = dew_c < mixed_c and all(dew_c < t_c[node] for node in self._area_m2)
        lost_j = lost_kg = 0.0
        if is_dry and not self.water_kg():
            self._dew_c = dew_c
            if not fed_kg:
                return 0.0, 0.0
        else:
            condensed_kg, lost_kg = self._solve(dt_s, t_c, mixed_c, vapour_j_kg, fed_kg)
            # Fog leaves its latent heat in the air, and the fan throws the drops to the drain.
            lost_j = lost_kg * WATER_J_KGK * self._dew_c
            fed_kg -= sum(condensed_kg) + lost_kg
            fed_j -= sum(condensed_kg) * vapour_j_kg + lost_j
            run_off_j, run_off_kg = self._wet(condensed_kg, t_c, vapour_j_kg)
            lost_j, lost_kg = lost_j + run_off_j, lost_kg + run_off_kg

        renewal = atmosphere.renew(air_c, 0.0, fed_kg, fed_j)
        self._network.t_c[self._air] = air_c = air_c + renewal.heat_j / renewal.capacity_j_k
        vented_j, vented_kg = atmosphere.vented(renewal, air_c)
        return lost_j + vented_j, lost_kg + vented_kg

    def _fraction_after(self, gained_kg: float) -> float:
        """The vapour's share of the gas that `Atmosphere.renew` would arrive at."""
        water_kg, mass_kg = self._atmosphere.water_kg() + gained_kg, self._atmosphere.mass_kg
        if gained_kg > 0:
            return water_kg / (mass_kg + gained_kg)
        return (water_kg - gained_kg * self._room_fraction) / mass_kg

    def _solve(
        self, dt_s: float, t_c: list[float], air_c: float, vapour_j_kg: float, fed_kg: float
    ) -> tuple[list[float], float]:
        """Find the dew point. Returns the water that condenses on each surface, and as fog."""
        if abs(self._dew_c - self._refreshed_dew_c) > _REFRESH_K:
            self._refresh(t_c)
        capacity_j_k, gas_j_k = self._network.capacity_j_k.tolist(), self._atmosphere.capacity_j_k()
        latent_j_kg = vapour_j_kg - WATER_J_KGK * self._dew_c
        # Backward Euler on a surface puts its heat capacity in series with its conductance.
        surfaces = [
            (
                1 / (latent_j_kg * (1 / (w_k * dt_s) + 1 / capacity_j_k[n])),
                t_c[n],
                -self._film_kg[n],
            )
            for n, w_k in self._wet_w_k.items()
        ]
        condensed_kg: list[float] = []
        fog_kg = 0.0

        def excess(dew_c: float) -> float:
            nonlocal condensed_kg, fog_kg
            condensed_kg = [
                kg if (kg := kg_k * (dew_c - surface_c)) > least_kg else least_kg
                for kg_k, surface_c, least_kg in surfaces
            ]
            gained_kg = fed_kg - sum(condensed_kg)
            # Room air takes the place of whatever is lost on balance, and chills the rest.
            chill_j_kg = AIR_J_KGK * (dew_c - self._room_c)
            short_j = (gas_j_k + gained_kg * VAPOUR_J_KGK) * (dew_c - air_c)
            fog_j_kg = as_vapour_j_kg(dew_c) - WATER_J_KGK * dew_c
            fog_kg = short_j / fog_j_kg
            if fog_kg > gained_kg:
                fog_kg = (short_j - gained_kg * chill_j_kg) / (fog_j_kg - chill_j_kg)
            fog_kg = max(fog_kg, 0.0)
            left = self._fraction_after(gained_kg - fog_kg)
            return vapour_mass_fraction(saturation_pa(dew_c)) - left

        self._dew_c = _rising_root(excess, min(self._dew_c, BOILING_C))
        return condensed_kg, fog_kg

    def _refresh(self, t_c: list[float]) -> None:
        self._refreshed_dew_c = self._dew_c
        for node, h in self._convection_w_m2k.items():
            if wet_w_m2k := wetting_w_m2k(h, t_c[node], self._dew_c):
                self._wet_w_k[node] = wet_w_m2k * self._area_m2[node]

    def _wet(
        self, condensed_kg: list[float], t_c: list[float], vapour_j_kg: float
    ) -> tuple[float, float]:
        """Condense on each node, or evaporate from it. Returns the joules and kilograms run off."""
        network, film_kg = self._network, self._film_kg
        capacity_j_k = network.capacity_j_k.tolist()
        lost_j = lost_kg = 0.0
        for node, water_kg in zip(self._wet_w_k, condensed_kg, strict=True):
            if not water_kg:
                continue
            held_j = capacity_j_k[node] * t_c[node] + water_kg * vapour_j_kg
            network.t_c[node] = wet_c = held_j / (capacity_j_k[node] + water_kg * WATER_J_KGK)
            run_off_kg = film_kg[node] + water_kg - FILM_KG_M2 * self._area_m2[node]
            kept_kg = water_kg
            if run_off_kg > 0:
                kept_kg -= run_off_kg
                lost_kg += run_off_kg
                lost_j += run_off_kg * WATER_J_KGK * wet_c
            film_kg[node] += kept_kg
            network.capacity_j_k[node] = capacity_j_k[node] + kept_kg * WATER_J_KGK
        return lost_j, lost_kg


def _rising_root(excess: Callable[[float], float], guess_c: float) -> float:
    """The secant method from a close guess, bisecting where it would leave its bracket.

    `excess` was last called with the dew point that is returned.
    """
    low_c, high_c = _DRIEST_C, BOILING_C
    last_c, last = guess_c, excess(guess_c)
    t_c = max(guess_c - 0.05, low_c) if last > 0 else min(guess_c + 0.05, high_c)
    for _ in range(_ITERATIONS):
        value = excess(t_c)
        low_c, high_c = (low_c, t_c) if value > 0 else (t_c, high_c)
        change_k = value * (last_c - t_c) / (value - last) if value != last else float("inf")
        last_c, last = t_c, value
        if min(abs(change_k), high_c - low_c) < _TOLERANCE_K:
            break
        t_c = t_c + change_k if low_c < t_c + change_k < high_c else (low_c + high_c) / 2
    return last_c
