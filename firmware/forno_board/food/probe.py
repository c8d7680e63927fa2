"""Decides whether the core probe's readings are of the food."""

_SETTLING_S = 15.0
_JUMP_K = 2.5
_EARLY_K = 40.0
"""A core may bend this sharply in a stretch as long as the cook so far."""
_LONE_K = 6.0
_LONE_S = 600.0
"""A reading long after the last may well be further off the track."""
_OUT_K = 15.0
"""A jump beyond this cannot be to another place in the same food."""
_WET_LIMIT_C = 106.0
"""Moist food stays under boiling; the margin is for heat along the probe."""


class Probe:
    """Tracks the reading's level and slope, and holds back any reading that leaves that track."""

    def __init__(self) -> None:
        self.is_out = False
        self.has_moved = False
        """True for the one reading that is the first from a new place."""
        self._level_c: float | None = None
        self._slope_k_s = 0.0
        self._time_s = 0.0
        self._stray_c: float | None = None
        """A reading off the track, kept to see whether those after it settle."""
        self._stray_s = 0.0

    def accepts(self, time_s: float, reading_c: float, modelled_c: float | None) -> bool:
        """`modelled_c` is where the food should be by now; it matters while the probe is out."""
        self.has_moved = False
        if self._level_c is None:
            self.is_out = reading_c > _WET_LIMIT_C
            if not self.is_out:
                self._level_c, self._time_s = reading_c, time_s
            return not self.is_out

        gap_s = time_s - self._time_s
        trend_k = self._slope_k_s * gap_s
        window_s = max(gap_s, _SETTLING_S)
        allowed_k = (
            _JUMP_K
            + abs(trend_k)
            + _LONE_K * gap_s / (gap_s + _LONE_S)
            + _EARLY_K * window_s / (time_s + window_s)
        )
        error_k = reading_c - self._level_c - trend_k
        if self._stray_c is None and abs(error_k) <= allowed_k and reading_c <= _WET_LIMIT_C:
            share = gap_s / (gap_s + _SETTLING_S)
            self._level_c += trend_k + error_k * share * (2.0 - share)
            self._slope_k_s += error_k * share / (gap_s + _SETTLING_S)
            self._time_s = time_s
            return True

        if self._stray_c is not None and time_s - self._stray_s < _SETTLING_S:
            return False
        settled = self._has_settled(time_s, reading_c)
        self._stray_c, self._stray_s = reading_c, time_s
        if self.is_out and modelled_c is not None:
            error_k, allowed_k = reading_c - modelled_c, _JUMP_K
        if reading_c > _WET_LIMIT_C or (settled and abs(error_k) > _OUT_K + allowed_k):
            self.is_out = True
            return False
        if settled:
            self.has_moved = self.is_out or abs(error_k) > _JUMP_K
            self.is_out, self._stray_c = False, None
            self._level_c, self._time_s = reading_c, time_s
        return settled

    def _has_settled(self, time_s: float, reading_c: float) -> bool:
        if self._stray_c is None:
            return False
        gap_s = time_s - self._stray_s
        trend_k = self._slope_k_s * gap_s
        allowed_k = 0.5 * _JUMP_K + 0.5 * abs(trend_k) + _EARLY_K * gap_s / (time_s + gap_s)
        return abs(reading_c - self._stray_c - trend_k) <= allowed_k
