"""What the air shows of a steam generator, below the boil. Loaded only for an oven that has one."""

from forno_board.supervision.causes import WATER, WELDED, fault

TYPE_CHECKING = False
if TYPE_CHECKING:
    from forno_board.safety import Fault

_BOILING_C = 101.5
_ELEMENTS_COAST_S = 120
_DRY_HEAT_C = 107
_REBOUND_K = 12
"""With the elements long off, only a weld takes the air beyond steam and this far over its peak."""
_OVER_K = 1.5
_NEAR_K = 7
_WALLS_COOL_K_S = 0.03
_SATURATED_C = 97.5
_REST_S = 60
_EVERY_S = 600
"""Tests are this far apart: on a rise past the set point, and in an oven that stays hot."""
_SETTLED_S = 25
_LONGEST_S = 105
"""Into a test: when steam and rebounds have died away, and when a hot oven must have cooled."""
_RISE_K = 3
_HOT_C = 90
_STEAMING_C = 96
_SINKING_K_S = 0.006
_DOOR_K = 0.8
_SUSPECT_S = 45
_WASTED_K = 66
"""More than it takes to bring a cold boiler to the boil. One that is hot is allowed half."""
_BOILER_COOLS_S = 1000


class BoilerWatch:
    """Uses no model but `rise_k_s`: how fast full power would warm the oven and the boiler."""

    def __init__(self, rise_k_s: float, peak_c: float) -> None:
        self._rise_k_s, self._peak_c = rise_k_s, peak_c
        self._aim_c = self._mean_c = self._mark_c = self._ceiling_c = 0.0
        self._unheated_s = self._since_s = self._withheld_s = self._starved_s = self._wasted_k = 0.0
        self._top_c, self._is_forced = float(_DRY_HEAT_C), False
        self._given_k = self._hot_k = 0.0
        """The heat that the boiler has lately had; and that, as of the air's last answer."""

    def check(
        self, dt_s: float, celsius: float, duties: list[float], aim_c: float | None
    ) -> "Fault | None":
        """Take a smoothed reading, the duties of the last second and the set point."""
        self._mean_c += (celsius - self._mean_c) * 0.12
        self._peak_c = max(celsius, self._peak_c - _WALLS_COOL_K_S * dt_s)
        given_k = duties[3] * self._rise_k_s - self._given_k / _BOILER_COOLS_S
        self._given_k = min(_WASTED_K, self._given_k + given_k * dt_s)
        self._unheated_s = 0 if duties[0] or duties[1] else self._unheated_s + dt_s
        if self._unheated_s < _ELEMENTS_COAST_S:
            self._top_c = max(_DRY_HEAT_C, self._peak_c + _REBOUND_K)
        elif celsius > self._top_c:
            return fault(WELDED, "element")
        if aim_c is None or celsius > _BOILING_C or not self._unheated_s:
            self._withheld_s = self._starved_s = self._wasted_k = 0
            self._since_s, self._is_forced = _REST_S, False
        elif self._steams_unasked(dt_s, celsius, aim_c, duties[4] > 0):
            return fault(WELDED, "boiler")
        elif self._starves(dt_s, celsius, duties, aim_c):
            return fault(WATER, "boiler")
        return None

    def permit(self, duties: list[float]) -> list[float]:
        """In a test the boiler is off and the vent shut, or the steam asked for comes in full."""
        if self._withheld_s:
            return duties[:3] + [0.0, 0.0]
        return duties[:3] + [1.0, duties[4]] if self._is_forced and duties[3] else duties

    def _steams_unasked(self, dt_s: float, celsius: float, aim_c: float, is_vented: bool) -> bool:
        """The vent can hide a weld, and a saturated oven gets no hotter. So withhold both."""
        mean_c = self._mean_c
        is_hot = mean_c > _HOT_C
        if aim_c < self._aim_c:  # The air needs time to follow it down.
            self._since_s = min(self._since_s, _REST_S) - dt_s
        self._aim_c, self._since_s = aim_c, self._since_s + dt_s
        if not self._withheld_s:
            over_c = aim_c + (0 if is_vented else 0.4 if is_hot else _OVER_K)
            # In an oven that has lately been hotter, the walls may be warming the air.
            is_near = self._peak_c < min(aim_c + _NEAR_K, _BOILING_C)
            is_over = is_near and celsius > max(over_c, mean_c + 0.1) and self._since_s > _REST_S
            is_due = mean_c > min(_SATURATED_C, aim_c + _RISE_K) and self._since_s > _EVERY_S
            if (is_over or is_due) and self._unheated_s > _ELEMENTS_COAST_S:
                self._withheld_s = dt_s
            return False
        self._withheld_s += dt_s
        if self._withheld_s < _SETTLED_S:
            self._mark_c = max(mean_c, celsius - 0.3)
            return False
        rise_k, is_last = mean_c - self._mark_c, self._withheld_s > _LONGEST_S
        if is_last or celsius < self._mark_c - 0.6:
            self._withheld_s = self._since_s = 0
        if mean_c > _STEAMING_C:  # It cannot rise much further, and has no need to.
            return rise_k > (-0.1 if is_last else 1)
        return rise_k > _RISE_K

    def _starves(self, dt_s: float, celsius: float, duties: list[float], aim_c: float) -> bool:
        """Steam is given, and the air sinks: steadily, as it does not when the door opens.

        Cold food or a boiler off the boil can do that too, but not for long at full power.
        """
        mean_c = self._mean_c
        self._starved_s += dt_s
        self._wasted_k += duties[3] * self._rise_k_s * dt_s
        # Near the set point a level reading is no fault, since the oven may be saturated.
        drift_k_s = _SINKING_K_S if mean_c > min(aim_c - 3, _HOT_C) else -2 * _SINKING_K_S
        self._ceiling_c = min(self._ceiling_c - drift_k_s * dt_s, mean_c + 0.4)
        if mean_c > self._ceiling_c or celsius < mean_c - _DOOR_K or duties[4] or self._withheld_s:
            self._ceiling_c, self._starved_s, self._wasted_k = mean_c + 0.4, 0, 0
        if not self._wasted_k:
            self._hot_k = self._given_k
        is_short = celsius < min(aim_c - 0.7, mean_c + 0.3)
        self._is_forced = is_short and self._starved_s > _SUSPECT_S and self._wasted_k > 1.5
        return self._is_forced and self._wasted_k > min(_WASTED_K, 1.5 * _WASTED_K - self._hot_k)
