"""Rules for a reading that does not answer the heat. They need only the oven's rough size."""

from forno_board.supervision.causes import (
    DISPLACED,
    DOOR,
    FROZEN,
    OPEN,
    REVERSED,
    WATER,
    WELDED,
    fault,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from forno_board.oven.model import OvenModel
    from forno_board.safety import Fault
    from forno_board.settings import Settings

_STRONG_K = 200
_STRONG_K_S = 0.02
_STILL_TEST_S = 90
_FROZEN_S = 165
_FROZEN_WEAK_S = 1800
_COOLS_ABOVE_C = 80
"""Any oven this hot shows within a minute that its heat has been withheld."""
_PULSE_K = 5
_UNSEEN_K = 30
_COAST_S = 120
_COAST_K = 25
_COOLS_AFTER_S = 450
_RUNAWAY_K = 22
_UNAIMED_K = 60
"""How far heat given before the run, or with no set point, may yet take the air."""
_AT_ROOM_K = 9
_OF_FALL = 0.1
_DOOR_WASTES_K = 38
"""The room may be warmer than at calibration. So the heat that has gone unanswered beyond this is
allowed besides, up to that share of the reading's fall."""
_SHOWN_K = 5
_PLUNGED_K = 120
"""The most heat that is given after a plunge, wherever the reading has come to rest."""
_RISE_K = 3
_AT_ROOM_S = 130
_NO_RISE_S = 150
_DOOR_S = 240
_STEAM_HEATS_BELOW_C = 97


def faded_peak_c(peak_c: float, celsius: float, dt_s: float) -> float:
    """The recent peak, to which the walls may yet bring the air back."""
    return max(celsius, peak_c - (peak_c - celsius) * dt_s / 900)


class Rules:
    """For one run. With no model, the size is that of a typical oven of this power.

    Heat is counted in kelvins: the rise that it would give the oven's mass.
    """

    def __init__(
        self, oven: "Settings", model: "OvenModel | None", celsius: float, peak_c: float
    ) -> None:
        self._oven, self._model = oven, model
        self._rated_w = rated_w = oven.top_w + oven.bottom_w or oven.steam_w
        self._j_k = model.bulk_j_k if model else 2 * rated_w
        self._loss_w_k = model.loss_w_k if model else 0.0015 * max(rated_w, 2000)
        self._room_c = model.room_c if model else 25
        self.is_strong = rated_w > max(_STRONG_K * self._loss_w_k, _STRONG_K_S * self._j_k)
        """False for a solar cooker, even with a backup: the sun can outdo its heater."""
        self.mean_c = self._slow_c = self._last_c = self._first_c = celsius
        self._low_c = self._cooled_c = celsius
        self.peak_c = self._coast_c = max(peak_c, celsius)
        self.slope_k_s = self.still_s = self._unseen_k = self._starved_s = self._wasted_k = 0.0
        self._off_s = self._uncooled_s = self._above_k = self._vent = self._cut_s = 0.0
        self._ceiling_c = max(peak_c, celsius + _UNAIMED_K)

    def check(
        self, dt_s: float, celsius: float, means: list[float], aim_c: float | None
    ) -> "Fault | None":
        """Take a reading, the recent mean of each duty, and the set point."""
        oven = self._oven
        self.mean_c = mean_c = self.mean_c + (celsius - self.mean_c) * dt_s / (dt_s + 4)
        self._slow_c += (mean_c - self._slow_c) * dt_s / (dt_s + 9)
        self.slope_k_s = (mean_c - self._slow_c) / 9
        self._above_k = above_k = mean_c - self._room_c
        self.peak_c = faded_peak_c(self.peak_c, mean_c, dt_s)
        steam_w = oven.steam_w * means[3] * (mean_c < _STEAM_HEATS_BELOW_C)
        heat_w = oven.top_w * means[0] + oven.bottom_w * means[1] + steam_w
        if celsius != self._last_c:
            self._last_c, self.still_s, self._unseen_k = celsius, 0, 0
        if not self.is_strong:
            self.still_s += dt_s * (above_k > 20 or heat_w > 1)
            return fault(FROZEN) if self.still_s > _FROZEN_WEAK_S else None

        share = heat_w / self._rated_w
        if share > 0.003 or mean_c > _COOLS_ABOVE_C or self.still_s > _STILL_TEST_S:
            self.still_s += dt_s
            self._unseen_k += max(0, heat_w - 2 * self._loss_w_k * above_k) * dt_s / self._j_k
        if self.still_s > _FROZEN_S:
            return fault(FROZEN)

        self._off_s = (self._off_s + dt_s) * (share + means[3] < 0.01)
        if self._off_s < _COAST_S:
            self._coast_c = self.peak_c
        if self._off_s < _COOLS_AFTER_S or mean_c < self._cooled_c - 1:
            self._cooled_c, self._uncooled_s = mean_c, 0
        self._cooled_c = max(self._cooled_c, mean_c)
        self._uncooled_s += dt_s * (mean_c > _COOLS_ABOVE_C)
        if mean_c > self._coast_c + _COAST_K or self._uncooled_s > _COOLS_AFTER_S:
            return fault(WELDED)

        self._low_c = min(self._low_c, mean_c)
        # It has lost two thirds of its recent height above the room.
        has_plunged = self.peak_c - mean_c > max(10, 2 * above_k)
        is_low = share > 0.7 and mean_c < 60
        if self._model and share > (0.1 if self._is_at_room() else 0.3):
            needed_w_k = max(0.0075 * self._rated_w, 5 * self._loss_w_k) * (1 + means[4])
            is_low = heat_w > needed_w_k * above_k and not (steam_w and mean_c > 75)
        is_short = aim_c is None or mean_c < aim_c - (1 if self._is_at_room() else 4)
        is_short = is_short and mean_c < self._low_c + _RISE_K
        if not (is_short and (is_low or (has_plunged and share > 0.05))):
            self._low_c = mean_c
            self._starved_s = self._wasted_k = 0
            return None
        # An element alone, or one at part power, is slower to show.
        has_shown = has_plunged or (self._wasted_k > _SHOWN_K and self._is_at_room())
        self._starved_s += dt_s * (1 if has_shown else min(1, 1.7 * share * share))
        self._wasted_k += heat_w * dt_s / self._j_k
        return self._explain(is_low, has_plunged, steam_w > heat_w / 2)

    def runs_away(self, dt_s: float, duties: list[float], aim_c: float | None) -> bool:
        """The air climbs far past the set point with no heater on. Nothing learnt has a say."""
        model, mean_c, slope_k_s = self._model, self.mean_c, self.slope_k_s
        self._cut_s += dt_s
        has_shut, self._vent = duties[4] < self._vent, duties[4]  # The air then rebounds.
        if duties[0] or duties[1] or has_shut or (duties[3] and mean_c < 110):
            self._cut_s = 0
        # A set point that is lowered counts only as the air follows it down.
        self._ceiling_c -= 0.2 * dt_s * (self._ceiling_c > mean_c)
        self._ceiling_c = max(self._ceiling_c, aim_c or mean_c + _UNAIMED_K)
        if not (model and self.is_strong) or self._oven.max_evaporator_c:
            return False  # Tubes coast for minutes, and have a rule of their own.
        full_k_s = (model.top_w or self._rated_w) / self._j_k
        lag_s = 1.5 * model.probe_lag_s + model.air_j_k / model.coupling_w_k
        # At first the climb may be an overshoot that is about to end.
        ahead_k = (4 + model.probe_lag_s * (self._cut_s > 1.7 * lag_s)) * min(slope_k_s, full_k_s)
        return (
            self._cut_s > lag_s
            and (mean_c >= self.peak_c or self._cut_s > _COAST_S / 2)
            and slope_k_s > 0.35 * full_k_s
            and mean_c + ahead_k > self._ceiling_c + _RUNAWAY_K
        )

    def blame_probe(self) -> "Fault | None":
        """Given that heat is missing: the probe's fault, if the readings look like one."""
        fall_k = self.peak_c - self.mean_c
        if self.still_s > 30 and fall_k < 10:
            return fault(FROZEN)
        if self._above_k < -5 and fall_k > 4:
            return fault(REVERSED)
        return fault(DISPLACED) if self._is_at_room() and fall_k > 8 else None

    def test(self) -> int | None:
        """The duty, for heaters in use, that will make a sound probe move; None for no need."""
        if self.still_s > 30 and self._unseen_k > _UNSEEN_K:
            return 0
        if self.is_strong and self.still_s > _STILL_TEST_S:
            return int(self.mean_c < _COOLS_ABOVE_C and self._unseen_k < _PULSE_K)
        return None

    def _is_at_room(self) -> bool:
        warmer_k = min(_OF_FALL * (self.peak_c - self.mean_c), self._wasted_k - _DOOR_WASTES_K)
        return self._above_k < _AT_ROOM_K + max(0, warmer_k)

    def _explain(self, is_low: bool, has_plunged: bool, is_steam: bool) -> "Fault | None":
        """Heat goes in and the reading does not rise. How it looks decides how long that may be."""
        cause, limit_s = OPEN, _NO_RISE_S
        if self._model and self._is_at_room():
            limit_s = 20 if has_plunged and self._wasted_k > 2 * _UNSEEN_K else _AT_ROOM_S
        elif is_low and self.peak_c < min(60, self._first_c + 8) and not has_plunged:
            limit_s = _DOOR_S if self._oven.max_evaporator_c else _NO_RISE_S
        else:
            is_dry = is_steam and self.peak_c < self.mean_c + 10
            cause, limit_s = OPEN if is_dry else DOOR, _DOOR_S
        if self._starved_s < limit_s and not (has_plunged and self._wasted_k > _PLUNGED_K):
            return None
        if is_steam and cause == OPEN:
            return self.blame_probe() or fault(WATER, "boiler")
        return self.blame_probe() or fault(cause)
