"""Runs the boiler and the vent: for a temperature, a humidity or a burst. See docs/steam.md."""

from forno_board.humidity import LATENT_J_KG, Humidity, by_mass, saturation
from forno_board.oven.model import BOILING_C, OvenState

TYPE_CHECKING = False
if TYPE_CHECKING:
    from forno_board.oven.observer import Observer
    from forno_board.recipe import Step
    from forno_board.settings import Settings

_READY_C = 99.0
"""Where the boiler waits for a burst."""
_SURELY_QUIET_C = 82.0
"""The real boiler is not yet steaming while the model's is below this. The rest of the way is
taken gently, since a few seconds of full steam put 10 K on a cool oven."""
_BOILER_CLOSING_S = 3.0
_SETTLING_S = 25
_WARMING_SHARE = 0.45
"""Of its power, with which the boiler is warmed just in time. A budget always leaves it this."""
_OVEN_CLOSING_S = 46.0
_PURGE_SHARE = 0.25
"""Of the boiler's power: the most that may go to keeping air out of a saturated oven."""
_SATURATED_C = 90.0
"""Water boils here at 3,000 m."""
_LOAD_MEMORY_S = 20.0
_TOO_WARM_K = 0.6
_TOO_WARM_SHARE = 0.04
"""Of the oven's rise over the room: the hotter it is, the harder the vent chills it."""
_VAPOUR_CLOSING_S = 10.0
_MOST_VAPOUR = 0.95
_DRY_WALL_SHARE = 0.98
_TOO_DAMP_PERCENT = 5
_OPEN_VENT_SHARE = 0.15
"""The vent stays open if this share of the boiler's power makes up for it."""
_FIRST_FLUSH_S = 20
_FLUSH_S = 10
_FLUSH_EVERY_S = 90
_LEAST_VENT_S = 6


class Steam:
    """For a whole bake. Call `duties` once a second."""

    def __init__(self, oven: "Settings", observer: "Observer") -> None:
        model = observer.model
        self.humidity = Humidity(observer)
        self._observer = observer
        self._has_vent = oven.vent
        self._window_s = oven.window_s
        self._full_w = model.steam_w * model.steam_share
        self._oven_j_k = model.wall_j_k * (1.0 + model.deep_share)
        self._fan = self._vent = 0.0
        self._air_c, self._load_w = observer.state.air_c, 0.0
        self._boiled_s = 0
        self._vent_s = _LEAST_VENT_S
        """Since the vent last moved."""
        idle = OvenState(BOILING_C)
        model.step(idle, 10.0, [0.0] * 5)
        self._standing_w = (BOILING_C - idle.boiler_c) * model.boiler_j_k / 10.0

    def duties(
        self, step: "Step", aim_c: float | None, steam_in_s: float | None
    ) -> tuple[float, float]:
        """For the boiler and the vent. `steam_in_s` is the soonest that a step may want steam."""
        state = self._observer.state
        self.humidity.update(self._fan, self._vent)
        self._follow_load()
        self._boiled_s += state.steam_w > 0
        self._fan, vent = float(step.fan), float(step.vent)
        power_w, state.condensing = 0.0, 1.0
        if step.steam_only:
            if aim_c is not None:
                vent = float(step.vent or (self._has_vent and self._is_too_warm(aim_c)))
                power_w = self._to_give(self._heating_w(aim_c), _SURELY_QUIET_C)
        elif step.humidity is not None:
            power_w, vent = self._humidify(step.humidity, step.vent)
            condensed_w = self.humidity.condensed_kg_s * LATENT_J_KG
            state.condensing = max(0.0, min(1.0, condensed_w / max(1.0, state.steam_w)))
        elif step.steam:
            power_w = self._to_give(step.steam * self._full_w - self._standing_w, BOILING_C)
            if aim_c is not None and aim_c < BOILING_C:  # Steam would carry the air on to boiling.
                power_w = min(power_w, self._to_give(self._heating_w(aim_c), _SURELY_QUIET_C))
        elif steam_in_s is not None:
            ready_c = _READY_C if state.air_c > BOILING_C else _SURELY_QUIET_C
            spare_s = max(0, steam_in_s - _SETTLING_S)
            rise_k = spare_s * _WARMING_SHARE * self._full_w / self._observer.model.boiler_j_k
            power_w = self._warming_w(ready_c - rise_k)
        self._vent_s = self._vent_s + 1 if vent == self._vent else 0
        self._vent = vent
        return max(0.0, min(1.0, power_w / self._full_w)), vent

    def _warming_w(self, boiler_c: float) -> float:
        short_k = max(0.0, boiler_c - self._observer.state.boiler_c)
        return short_k * self._observer.model.boiler_j_k / (_BOILER_CLOSING_S * self._window_s)

    def _to_give(self, steam_w: float, quickly_to_c: float) -> float:
        """The boiler's power for this flow of steam, with more while it is below `quickly_to_c`."""
        return max(0.0, steam_w + self._standing_w) + self._warming_w(quickly_to_c)

    def _heating_w(self, aim_c: float) -> float:
        """Steam that makes up the oven's losses and closes the gap to the set point."""
        state = self._observer.state
        aim_c = min(aim_c, BOILING_C)
        closing_w_k = self._oven_j_k / (_OVEN_CLOSING_S + 2 * self._window_s)
        return self._loss_w(aim_c) + self._load_w + closing_w_k * (aim_c - state.air_c)

    def _loss_w(self, air_c: float) -> float:
        model = self._observer.model
        loss_w_k = model.conductance_w_k(air_c, self._fan) + model.vented_w_k(self._fan, self._vent)
        return loss_w_k * (air_c - model.room_c)

    def _follow_load(self) -> None:
        """Steam ties air and walls into one mass. The load is the steam that it does not explain.

        The observer's load will not do: near boiling its model condenses no more, and so hides it.
        """
        state, loss_w = self._observer.state, self._loss_w(self._air_c)
        kept_w = self._oven_j_k * (state.air_c - self._air_c)
        self._air_c = state.air_c
        load_w = self._load_w + (state.steam_w - loss_w - kept_w - self._load_w) / _LOAD_MEMORY_S
        # In a saturated oven, more steam would only blow through.
        most_w = self._full_w * (_PURGE_SHARE if state.air_c > _SATURATED_C else 1.0)
        self._load_w = max(-abs(loss_w), min(most_w, load_w))

    def _is_too_warm(self, aim_c: float) -> bool:
        """As after a step down, or when the fan alone overheats a lukewarm oven."""
        over_k = self._observer.state.air_c - aim_c
        if self._vent:
            return over_k > 0 or self._vent_s < _LEAST_VENT_S
        above_k = aim_c - self._observer.model.room_c
        return over_k > _TOO_WARM_K + _TOO_WARM_SHARE * above_k and self._heating_w(aim_c) < 0

    def _humidify(self, percent: float, is_vented: bool) -> tuple[float, float]:
        """The boiler's power and the vent's duty."""
        humidity, state = self.humidity, self._observer.state
        # Water on the walls would come back later, beyond the reach of the estimate.
        most = min(_MOST_VAPOUR, _DRY_WALL_SHARE * saturation(state.wall_c))
        aim = by_mass(min(percent / 100 * saturation(state.air_c), most))
        vent = float(is_vented or (self._has_vent and self._wants_vent(percent, aim)))
        if aim <= humidity.room_share or state.draught_w_k:
            return 0.0, vent
        short_kg_s = humidity.gas_kg * (aim - humidity.share) / (_VAPOUR_CLOSING_S + self._window_s)
        steam_w = self._holding_w(aim, vent) + short_kg_s * LATENT_J_KG / (1.0 - humidity.share)
        return self._to_give(steam_w, _SURELY_QUIET_C), vent

    def _holding_w(self, share: float, vent: float) -> float:
        humidity = self.humidity
        lost_kg_s = humidity.traded_kg_s(self._fan, vent) * (share - humidity.room_share)
        return (lost_kg_s / (1.0 - share) - humidity.food_kg_s) * LATENT_J_KG

    def _wants_vent(self, percent: float, aim: float) -> bool:
        """To dry the air, or to steady the estimate.

        A shut, cool oven needs less steam than the doubt in the boiler's standing loss. The vent's
        flow is known, and washes that error out.
        """
        if self._vent_s < _LEAST_VENT_S:
            return self._vent > 0
        vented_w = self._holding_w(aim, 1.0)
        if self.humidity.percent() > percent + _TOO_DAMP_PERCENT:
            return True
        if self._observer.state.air_c > BOILING_C:  # Here the vent would cost too much heat.
            return aim <= self.humidity.room_share
        if self._boiled_s < _FIRST_FLUSH_S and self._observer.state.boiler_c > _SURELY_QUIET_C:
            return True  # The real boiler may have begun to steam well before the model's.
        if vented_w < _OPEN_VENT_SHARE * self._full_w * (1.0 + 0.2 * self._vent):
            return True
        if vented_w > 1.5 * self._full_w:
            return False
        return self._vent_s < _FLUSH_S if self._vent else self._vent_s >= _FLUSH_EVERY_S
