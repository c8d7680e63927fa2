"""A story of what is broken, and how much better than health it explains the readings."""

from array import array

TOP = 0
BOTTOM = 1
FAN = 2
"""The outputs that stories are about, as in `pins.OUTPUTS`."""

# A state of the twin is a vector: each element's power and stored heat, and then these.
AIR = 4
WALL = 5
PROBE = 7
BOILER = 8
BIAS = 10
LOAD = 11
FACTORS = 12
PACE = 14
SIZE = 18

_MEMORY_S = 290


def zeros(count: int) -> "array[float]":
    """Four bytes each, where a list would take a float apiece."""
    return array("f", [0] * count)


def seen_k(gap: "array[float]") -> float:
    """How much of a state, or of a gap between two, shows in the reading."""
    return gap[PROBE] + gap[BIAS]


class Rival:
    """The story that `output` has been stuck at `duty` since the last `restart`.

    `gap` is what the twin's state would then have wrong. `score` is the log-likelihood ratio of
    this story against health, and `ahead_s` is for whoever judges it.
    """

    def __init__(self, output: int, duty: float) -> None:
        self.output, self.duty = output, duty
        self.restart()

    def restart(self) -> None:
        """Let the story begin now."""
        self.gap = zeros(SIZE)
        self.forget()

    def forget(self) -> None:
        """Keep the story, and drop its evidence."""
        self.score = self.ahead_s = self._gained = self._left = self._count = 0.0

    def weigh(self, dt_s: float, error_k: float, variance: float, roughness: float) -> None:
        """Add a reading's evidence.

        It counts for less if the story itself fits badly, or if the oven was rough before it began.
        """
        if not self._count:
            self._roughness = roughness
        kept, left = 1 - dt_s / _MEMORY_S, (error_k - seen_k(self.gap)) ** 2 / variance
        self._gained = kept * self._gained + error_k * error_k / variance - left
        self._left = kept * self._left + left
        self._count = kept * self._count + 1
        self.score = self._gained / 2 / max(self._roughness, self._left / self._count)

    def unexplained(self) -> float:
        """The share of the squared errors that this story leaves."""
        return self._left / (self._left + self._gained + 1e-6)
