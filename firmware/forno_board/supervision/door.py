"""A sudden fall of the reading. A door's is soon followed by a rebound, and a fault's is not."""

from math import sqrt

_SPREADS = 3.4
_SUDDEN_SHARE = 0.0024
"""A sudden fall beats this many spreads, and this share of the oven's height over the room."""
_DEEP_SHARE = 0.032
_REBOUND_SHARE = 0.19
_SHOWS_S = 8
"""By now a door has made its fall deep."""
_MADE_GOOD_S = 40
_OWED_S = 900
LONGEST_S = 240
_LONGEST_WET_S = 80


class Door:
    """While `open_s` counts, the twin learns nothing, and so shows what the oven should read."""

    def __init__(self) -> None:
        self.open_s = self.low_k = self._error_k = 0.0
        """`low_k` is the depth of the fall, and is negative."""
        self.owed_k = self._ceiling_c = 0.0
        """Over the depth of the last fall, and fading. With no heat on, it may yet rebound."""
        self.is_deep = False
        self.is_made_good = False
        """Set this while no heat is lacking. Heat given for a door can hide its rebound."""

    def watch(self, dt_s: float, error_k: float, variance: float, above_k: float) -> None:
        """Take the reading's error, and see whether a fall begins."""
        step_k, self._error_k = error_k - min(0, self._error_k), error_k
        if not self.open_s and -step_k > _SPREADS * sqrt(variance) + _SUDDEN_SHARE * abs(above_k):
            self.open_s, self.low_k = dt_s, error_k

    def may_explain(self, dt_s: float, celsius: float) -> bool:
        """Shutting the door could have brought the reading up to here."""
        self.owed_k = max(0, self.owed_k - (self.owed_k + 1) * dt_s / _OWED_S)
        self._ceiling_c = min(self._ceiling_c, celsius + self.owed_k)
        return celsius < self._ceiling_c

    def stands_open(self) -> None:
        """A switch says so. The time for the rebound begins when it shuts."""
        self.open_s = min(self.open_s, _SHOWS_S)

    def shuts(self, dt_s: float, fall_k: float, noise: float, above_k: float, is_wet: bool) -> bool:
        """The reading has rebounded, or its fall was none to speak of, or it is time to go on."""
        self.low_k = low_k = min(self.low_k, fall_k)
        self.open_s += dt_s
        self.is_deep = low_k < -1 - _DEEP_SHARE * above_k
        self.owed_k, self._ceiling_c = 3 - 1.5 * low_k, 1000
        if (
            fall_k > (1 - _REBOUND_SHARE) * low_k + 3 * sqrt(noise)
            or self.open_s > (_LONGEST_WET_S if is_wet else LONGEST_S)
            or (self.open_s > _MADE_GOOD_S and self.is_made_good)
            or (self.open_s > _SHOWS_S and not self.is_deep)
        ):
            self.open_s = 0
        return not self.open_s
