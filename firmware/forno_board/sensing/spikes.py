"""Tells a wild reading from a real step, without smoothing or delaying the ordinary ones."""

# More than noise and any oven's ramp put between two readings a second apart.
_JUMP_K = 8.0
# A probe that settles in a second, moved from a 300 °C oven into cold food, stays below this
# from its second reading on.
_SLEW_K = 100.0


class SpikeGate:
    """Passes a reading that is near the last one passed, or that bears out the one before it."""

    def __init__(self) -> None:
        self._passed_c: float | None = None
        self._previous_c: float | None = None
        self._move_k = 0.0

    def passes(self, celsius: float) -> bool:
        """Judge the next reading. The very first has nothing to bear it out, and is held back."""
        passed_c, previous_c = self._passed_c, self._previous_c
        self._previous_c = celsius
        if previous_c is None:
            return False
        if passed_c is not None and abs(celsius - passed_c) <= _JUMP_K:
            # Measured from the last good reading: the way back from a spike is not a trend.
            self._move_k = celsius - passed_c
        else:
            trend_k = self._move_k
            self._move_k = move_k = celsius - previous_c
            # A probe that is still settling moves on the same way, by a like amount or less.
            onward_k = min(2 * abs(trend_k), _SLEW_K) if move_k * trend_k > 0 else 0
            if abs(move_k) > _JUMP_K + onward_k:
                return False
        self._passed_c = celsius
        return True
