"""A stricter look at a probe's readings than control can afford, since it costs seconds."""

_DOUBTED = 4
_NEAR_K = 3
_LEAP_K = 10
_MOST = 100


class Screen:
    """In a burst of noise, a few wild readings get past the channel. They leap, or follow a gap."""

    def __init__(self) -> None:
        self.last_c = self._move_k = self._mean_c = 0.0
        self.noise = 0.1
        """The variance of a reading."""
        self._doubts = self._count = 0
        self._is_spoilt = self._has_run = False

    def take(self, celsius: float | None) -> float | None:
        """The reading, or None if it is missing or in doubt."""
        is_leap = celsius is not None and self._has_run and celsius > self.last_c + _LEAP_K
        self._has_run = False
        if celsius is None or is_leap:
            self._doubts, self._is_spoilt = _DOUBTED, True
            return None
        move_k = celsius - self.last_c
        if self._doubts:
            self._doubts, self._is_spoilt = self._doubts - 1, True
            if abs(move_k) > _NEAR_K:
                return None
        bend = (move_k - self._move_k) ** 2 / 6
        self.noise += (min(bend, 6 * self.noise + 0.02) - self.noise) / 60
        self.last_c, self._move_k, self._has_run = celsius, move_k, True
        self._count = min(self._count + 1, _MOST)
        self._mean_c += (celsius - self._mean_c) / self._count
        return celsius

    def take_mean(self) -> float | None:
        """Of the readings since the last call; None if any was missing or in doubt."""
        mean_c = None if self._is_spoilt else self._mean_c
        self._count, self._is_spoilt = 0, False
        return mean_c
