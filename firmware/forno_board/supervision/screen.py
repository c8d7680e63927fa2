"""A stricter look at a probe's readings than control can afford, since it costs seconds."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    Reading = tuple[float, float, float]
    """The mean of some readings, its age and its variance."""

_DOUBTED = 4
_MOST_WITHHELD = 6
"""However often gaps come, no more readings running than this are withheld."""
_NEAR_K = 3
_LEAP_K = 10
_BURST_S = 24
"""Gaps that go on for longer than this are how the probe is, and no burst."""
_MOST = 100


class Screen:
    """In a burst of noise, a few wild readings get past the channel. They leap, or follow a gap."""

    def __init__(self) -> None:
        self.last_c = self._move_k = self._mean_c = self._age_s = self._spoilt_s = 0.0
        self.gap_s = self._unread_s = 0.0
        """Between the last two readings that were let through."""
        self._noise = 0.1
        self._doubts = self._withheld = self._count = 0
        self._is_spoilt = self._has_run = False

    def take(self, dt_s: float, celsius: float | None) -> float | None:
        """The reading, or None if it is missing or in doubt."""
        self._age_s += dt_s
        self._spoilt_s = min(self._spoilt_s + dt_s, 2 * _BURST_S)
        self._unread_s = min(self._unread_s + dt_s, _BURST_S)
        is_leap = celsius is not None and self._has_run and celsius > self.last_c + _LEAP_K
        self._has_run = False
        if celsius is None or is_leap:
            self._doubts, self._is_spoilt = _DOUBTED, True
            return None
        move_k = celsius - self.last_c
        if self._doubts:
            self._doubts, self._is_spoilt = self._doubts - 1, True
            if abs(move_k) > _NEAR_K and self._withheld < _MOST_WITHHELD:
                self._withheld += 1
                return None
        self.gap_s, self._unread_s, self._withheld = self._unread_s, 0, 0
        move_k /= max(1, self.gap_s)
        bend = (move_k - self._move_k) ** 2 / 6
        self._noise += (min(bend, 6 * self._noise + 0.02) - self._noise) / 60
        self.last_c, self._move_k, self._has_run = celsius, move_k, True
        self._count = min(self._count + 1, _MOST)
        self._mean_c += (celsius - self._mean_c) / self._count
        self._age_s -= self._age_s / self._count
        return celsius

    def take_mean(self) -> "Reading | None":
        """Of the readings since the last call; None after a gap, unless gaps are the rule."""
        count, is_spoilt = self._count, self._is_spoilt
        self._count, self._is_spoilt = 0, False
        self._spoilt_s *= is_spoilt
        if not count or (is_spoilt and self._spoilt_s < _BURST_S):
            return None
        return self._mean_c, self._age_s, self._noise / count
