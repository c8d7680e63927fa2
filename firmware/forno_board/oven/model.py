"""A lumped oven: elements, boiler, air, walls, a deep mass and a probe. See docs/oven-model.md.

    delay · dH/dt     = rated power · duty − H                       for each element
    dE/dt             = H − E / lag − ρ(T) · E / radiant lag
    C_air · dA/dt     = elements' share − G (A − W) − draught · (A − room) − air's load
    C_wall · dW/dt    = the rest + G (A − W) − U (W − room) − load − C_deep · dD/dt
    deep lag · dD/dt  = W − D
    probe lag · dS/dt = A − S

ρ grows as the cube of the element's temperature, and U with that of the walls.
"""

from math import sqrt

from forno_board import checks

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from forno_board.checks import Table

_ELEMENT = {
    "delay_s": (0.2, 600),
    "lag_s": (3, 50_000),
    "radiant_lag_s": (3, 50_000),
    "j_k": (3, 50_000),
    "air_share": (0.001, 1),
}
_CAVITY = {
    "convected_share": (0.01, 1),
    "air_j_k": (5, 100_000),
    "wall_j_k": (100, 1_000_000),
    "deep_share": (0.001, 20),
    "deep_lag_s": (10, 5000),
    "coupling_w_k": (0.5, 5000),
    "fan_coupling_gain": (0.01, 50),
    "fan_element_gain": (0.01, 50),
    "fan_loss_gain": (0.001, 5),
    "loss_w_k": (0.1, 200),
    "loss_growth_per_k": (0.00001, 0.05),
    "vent_w_k": (0.01, 500),
    "boiler_j_k": (100, 200_000),
    "steam_share": (0.2, 1.5),
    "probe_lag_s": (1, 120),
    "room_c": (-30, 60),
}
BOILING_C = 100.0
_VAPOUR_PER_K = 0.00084
"""Heat capacity of steam over its latent heat."""
_BOILER_COOLS_PER_S = 0.0002
_DRY_WITHIN_K = 3.0
_STILL_VENT_SHARE = 0.15
"""Assumed: how much of a vent's draught is left when the fan stops."""


def bounds() -> dict[str, tuple[float, float]]:
    """Every parameter, with its physical bounds."""
    both = {side + key: _ELEMENT[key] for side in ("top_", "bottom_") for key in _ELEMENT}
    every: dict[str, tuple[float, float]] = {}
    every.update(both)
    every.update(_CAVITY)
    return every


def lingering(z: float) -> float:
    """(1 − e^−z) / z by Padé: the mean over z time constants of something that decays from 1."""
    return (6.0 + z) / (6.0 + z * (4.0 + z))


class OvenState:
    """What changes from second to second, and what the observer finds that the model lacks."""

    def __init__(self, celsius: float) -> None:
        self.heating_w = [0.0, 0.0]
        self.stored_j = [0.0, 0.0]
        self.air_c = self.wall_c = self.deep_c = self.probe_c = self.boiler_c = celsius
        self.steam_w = 0.0
        """Latent heat leaving the boiler."""
        self.condensing = 1.0
        """The share of it that walls below the boil take up."""
        self.given_w = self.to_air_w = 0.0
        """What the elements gave off in the last step, and how much of it went to the air."""
        self.load_w = self.air_load_w = self.draught_w_k = 0.0
        self.strength = self.lightness = 1.0
        """Of the elements against their rating, and of the walls against their calibration."""
        self.air_pace = self.probe_pace = 1.0
        """How much more quickly than in calibration the air and the probe follow."""

    def copy(self) -> "OvenState":
        """A state that can be stepped without touching this one."""
        twin = OvenState(self.air_c)
        twin.heating_w, twin.stored_j = self.heating_w[:], self.stored_j[:]
        twin.wall_c, twin.probe_c, twin.boiler_c = self.wall_c, self.probe_c, self.boiler_c
        twin.steam_w, twin.given_w, twin.to_air_w = self.steam_w, self.given_w, self.to_air_w
        twin.load_w, twin.air_load_w = self.load_w, self.air_load_w
        twin.draught_w_k, twin.condensing = self.draught_w_k, self.condensing
        twin.deep_c = self.deep_c
        twin.strength, twin.lightness = self.strength, self.lightness
        twin.air_pace, twin.probe_pace = self.air_pace, self.probe_pace
        return twin


class OvenModel:
    """The parameters, and the step that they define. Duties are in the order of `pins.OUTPUTS`."""

    def __init__(
        self,
        top_w: float,
        bottom_w: float,
        fitted: "Table",
        steam_w: float = 0.0,
        has_fan: bool = False,
    ) -> None:
        self.top_w, self.bottom_w, self.steam_w = top_w, bottom_w, steam_w
        value = {key: checks.number(fitted, key, *_CAVITY[key]) for key in _CAVITY}
        self.convected_share = value["convected_share"]
        self.air_j_k = value["air_j_k"]
        self.wall_j_k = value["wall_j_k"]
        self.deep_share = value["deep_share"]
        self.deep_lag_s = value["deep_lag_s"]
        self.coupling_w_k = value["coupling_w_k"]
        self.fan_coupling_gain = value["fan_coupling_gain"]
        self.fan_element_gain = value["fan_element_gain"]
        self.fan_loss_gain = value["fan_loss_gain"]
        self.loss_w_k = value["loss_w_k"]
        self.loss_growth_per_k = value["loss_growth_per_k"]
        self.vent_w_k = value["vent_w_k"]
        self._still_vent = _STILL_VENT_SHARE if has_fan else 1.0
        self.boiler_j_k = value["boiler_j_k"]
        self.steam_share = value["steam_share"]
        self.probe_lag_s = value["probe_lag_s"]
        self.room_c = value["room_c"]
        self.elements: list[tuple[int, float, float, float, float, float, float]] = []
        """Those that are fitted: index, rating, delay, lag, radiant lag, capacity, air's share."""
        for index, side, rated_w in ((0, "top_", top_w), (1, "bottom_", bottom_w)):
            if rated_w:
                a, b, c, d, e = [
                    checks.number(fitted, side + key, *_ELEMENT[key])
                    for key in ("delay_s", "lag_s", "radiant_lag_s", "j_k", "air_share")
                ]
                self.elements.append((index, rated_w, a, b, c, d, e))
        self.bulk_j_k = max([self.wall_j_k] + [element[5] for element in self.elements])
        """The oven's main mass. A fit to an oven with no quick response can call it an element."""

    def conductance_w_k(self, wall_c: float, fan: float) -> float:
        """U: the loss to the room for each kelvin that the walls are above it."""
        growth = 1.0 + self.loss_growth_per_k * abs(wall_c - self.room_c)
        return self.loss_w_k * growth * (1.0 + self.fan_loss_gain * fan)

    def stirred_w_k(self, fan: float) -> float:
        """G: between the air and the walls."""
        return self.coupling_w_k * (1.0 + self.fan_coupling_gain * fan)

    def vented_w_k(self, fan: float, vent: float) -> float:
        """The draught through the vent. Calibration finds it with the fan on, if there is one."""
        return vent and self.vent_w_k * vent * max(fan, self._still_vent)

    def lead_k(self, state: OvenState, duties: "Sequence[float]") -> float:
        """How far these duties keep the air above the walls, once the elements have settled."""
        blown, to_air_w = 1.0 + self.fan_element_gain * duties[2], 0.0
        for index, rated_w, _, lag_s, radiant_lag_s, j_k, share in self.elements:
            given_w = rated_w * duties[index] * state.strength
            stored_j = 0.0
            for _ in range(3):
                rate = blown / lag_s + _glow(state.wall_c, stored_j / j_k) / radiant_lag_s
                stored_j = sqrt(stored_j * given_w / rate) if stored_j else given_w / rate
            to_air_w += share * given_w + (self.convected_share - share) * stored_j * blown / lag_s
        return (to_air_w - state.air_load_w) / self.stirred_w_k(duties[2])

    def steady_c(self, state: OvenState, duties: "Sequence[float]") -> float:
        """Where the air would come to rest under these duties, with the load as it is now."""
        power_w = (self.top_w * duties[0] + self.bottom_w * duties[1]) * state.strength
        power_w = max(0.0, power_w - state.load_w - state.air_load_w)
        loss_w_k = self.conductance_w_k(self.room_c, duties[2])
        linear = loss_w_k + self.vented_w_k(duties[2], duties[4])
        root = sqrt(linear * linear + 4.0 * loss_w_k * self.loss_growth_per_k * power_w)
        return self.room_c + 2.0 * power_w / (linear + root) + self.lead_k(state, duties)

    def holding_duty(self, state: OvenState, air_c: float, full: "Sequence[float]") -> float:
        """The share of the heaters' duties in `full` that holds the air here; it can pass 1."""
        power_w = (self.top_w * full[0] + self.bottom_w * full[1]) * state.strength
        wall_c = air_c - (state.to_air_w - state.air_load_w) / self.stirred_w_k(full[2])
        lost_w = self.conductance_w_k(wall_c, full[2]) * (wall_c - self.room_c)
        lost_w += self.vented_w_k(full[2], full[4]) * (air_c - self.room_c)
        return max(0.0, lost_w + state.load_w + state.air_load_w) / power_w

    def wall_shortfall_k(self, state: OvenState, air_c: float, full: "Sequence[float]") -> float:
        """How far walls and deep mass are below where they will settle with the air held here."""
        duty = min(1.0, self.holding_duty(state, air_c, full))
        mean_c = (state.wall_c + self.deep_share * state.deep_c) / (1.0 + self.deep_share)
        return air_c - self.lead_k(state, (duty * full[0], duty * full[1], full[2])) - mean_c

    def step(self, state: OvenState, dt_s: float, duties: "Sequence[float]") -> None:
        """Advance `state`. It is accurate for steps of 10 s, and good to a kelvin or so at 30 s."""
        fan, wall_c, air_c = duties[2], state.wall_c, state.air_c
        blown = 1.0 + self.fan_element_gain * fan
        given_w = to_air_w = 0.0
        for index, rated_w, delay_s, lag_s, radiant_lag_s, j_k, share in self.elements:
            z = dt_s / delay_s
            power_w, heating_w = rated_w * duties[index] * state.strength, state.heating_w[index]
            behind_w = (heating_w - power_w) * lingering(z)
            state.heating_w[index] = heating_w - z * behind_w
            stored_j, gained_j = state.stored_j[index], (power_w + behind_w) * dt_s
            convects, radiates = blown / lag_s, _glow(wall_c, stored_j / j_k) / radiant_lag_s
            z = (convects + radiates) * dt_s
            mean_j = ((6.0 + z) * stored_j + (3.0 + z) * gained_j) / (6.0 + z * (4.0 + z))
            state.stored_j[index] = stored_j + gained_j - z * mean_j
            given_w += mean_j * (convects + radiates)
            to_air_w += mean_j * (convects * self.convected_share + radiates * share)
        state.given_w, state.to_air_w = given_w, to_air_w

        above_k = wall_c - self.room_c
        draught_w_k = state.draught_w_k + self.vented_w_k(fan, duties[4])
        air_w = to_air_w - state.air_load_w - draught_w_k * above_k
        wall_w = given_w - to_air_w - state.load_w - self.conductance_w_k(wall_c, fan) * above_k
        if self.steam_w:
            steam_w = self._boil(state, dt_s, duties[3])
            draught_w_k += steam_w * _VAPOUR_PER_K
            air_w += steam_w * _VAPOUR_PER_K * (BOILING_C - wall_c)
            wetted = max(0.0, min(1.0, (BOILING_C - wall_c) / _DRY_WITHIN_K))
            wall_w += steam_w * state.condensing * wetted

        z = dt_s / self.deep_lag_s
        soaked_k = (wall_c - state.deep_c) * z * lingering(z * (1.0 + self.deep_share))
        state.deep_c += soaked_k
        wall_w -= soaked_k * self.deep_share * self.wall_j_k / (dt_s * state.lightness)

        # The air's lead over the walls relaxes quickly, and is integrated as an exponential.
        coupling_w_k = self.stirred_w_k(fan)
        per_air = dt_s * state.air_pace / self.air_j_k
        per_wall = dt_s * state.lightness / self.wall_j_k
        z = (coupling_w_k + draught_w_k) * per_air + coupling_w_k * per_wall
        settled_k = (air_w * per_air - wall_w * per_wall) / z
        astray_k = (air_c - wall_c - settled_k) * lingering(z)
        wall_rise_k = (wall_w + coupling_w_k * (settled_k + astray_k)) * per_wall
        rise_k = wall_rise_k - z * astray_k
        state.wall_c = wall_c + wall_rise_k
        state.air_c = air_c + rise_k
        z = dt_s * state.probe_pace / self.probe_lag_s
        left = lingering(z)
        state.probe_c += (air_c - state.probe_c) * z * left + rise_k * (1.0 - left)

    def _boil(self, state: OvenState, dt_s: float, duty: float) -> float:
        cooled_k = (state.boiler_c - self.room_c) * _BOILER_COOLS_PER_S * dt_s
        heated_k = self.steam_w * self.steam_share * duty * dt_s / self.boiler_j_k
        over_k = state.boiler_c - BOILING_C + heated_k - cooled_k
        state.boiler_c = BOILING_C + min(over_k, 0.0)
        state.steam_w = max(over_k, 0.0) * self.boiler_j_k / dt_s
        return state.steam_w


def _glow(wall_c: float, above_k: float) -> float:
    """ρ: the conductance of radiation from an element this far above the walls, 1 at 500 K."""
    wall_k = max(wall_c + 273.0, 100.0)
    element_k = wall_k + above_k
    return (element_k + wall_k) * (element_k * element_k + wall_k * wall_k) * 2e-9
