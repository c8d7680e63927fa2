"""What the evaporator's probe shows of a thermosyphon. Loaded only for an oven that has one."""

from forno_board.supervision.causes import DISPLACED, DRY, FROZEN, OPEN, WELDED, fault

TYPE_CHECKING = False
if TYPE_CHECKING:
    from forno_board.safety import Fault

_COAST_S = 8
_DRIFT_K_S = 0.15
"""More than the oven around it can warm an unheated evaporator."""
_LEAST_LEAD_K = 12
"""At full power, an evaporator is far more than this above the air."""
_LEAK_DUTY = 0.05
_LEAK_DUTY_PER_K = 0.0002
"""Dry tubes take less than these to stay at their limit, and wet ones several times more."""


class TubeWatch:
    """Uses no model."""

    def __init__(self, max_c: float) -> None:
        self._max_c = max_c
        self._last_c = self._slow_c = self._low_c = 0.0
        self._off_s = self._dry_s = self._cold_s = self._still_s = self._high_s = self._dead_s = 0.0

    def check(
        self,
        dt_s: float,
        celsius: float,
        air_c: float,
        heat: tuple[float, float] | None,
        found: "Fault | None",
    ) -> "Fault | None":
        """The fault, given what the air probe has `found`.

        `heat` is the evaporator's duty and its recent mean, or None while nothing runs.
        """
        duty, mean = heat or (1, 0)
        gap_k, is_heated = celsius - air_c, mean > 0.15
        self._slow_c += (celsius - self._slow_c) * 0.05
        is_level = celsius < self._slow_c + 1
        is_hot = bool(heat) and gap_k > 40 and celsius > self._slow_c - 1
        is_dry = is_hot and mean < _LEAK_DUTY + _LEAK_DUTY_PER_K * gap_k
        self._dry_s = (self._dry_s + dt_s) * (is_dry and celsius > self._max_c - 25)
        self._cold_s = (self._cold_s + dt_s) * (is_heated and gap_k < -10 and is_level)
        is_still = celsius == self._last_c and bool(heat)
        self._still_s = (self._still_s + dt_s * is_heated) * is_still
        self._off_s, self._last_c = (self._off_s + dt_s) * (not duty), celsius
        is_coasting = self._off_s < _COAST_S
        drift_k = _DRIFT_K_S * dt_s * (gap_k < 30 or celsius < self._max_c - 25)
        self._low_c = (
            celsius if is_coasting else max(min(celsius, self._low_c + drift_k), self._low_c - 1)
        )
        self._high_s = (self._high_s + dt_s) * (celsius > self._low_c + 5)
        is_cooling = is_heated and gap_k < _LEAST_LEAD_K * mean and celsius < self._slow_c
        self._dead_s = (self._dead_s + dt_s) * is_cooling
        if self._dead_s > 40 and gap_k > -10:
            return fault(OPEN, "top element")
        if self._high_s > 6:
            return fault(WELDED, "top element")
        if self._cold_s > 30 or self._still_s > 120:
            return fault(DISPLACED if self._cold_s > 30 else FROZEN, "evaporator")
        if self._dry_s > 60 or (self._dry_s and found and found.cause == OPEN):
            return fault(DRY, "evaporator")
        is_working = is_hot or (is_heated and not is_level)
        if found and found.cause == OPEN and is_working and "bottom" not in found.symptom:
            # The heater plainly works, so its heat is stuck in the tubes or not being read.
            if gap_k > 0.7 * (self._max_c - air_c):
                return fault(DRY, "evaporator")
            return fault(DISPLACED) if air_c < 30 else None
        return found
