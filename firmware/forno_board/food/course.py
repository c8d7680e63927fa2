"""One run of the food model from the start of the cook to its end, kept step by step."""

from array import array

from forno_board.food.history import MAX_BINS
from forno_board.food.medium import MEDIA

TYPE_CHECKING = False
if TYPE_CHECKING:
    from forno_board.food.drift import Drift
    from forno_board.food.history import History

MAX_STEPS = MAX_BINS + 52


def _floats(count: int) -> "array[float]":
    return array("f", bytes(4 * count))


class Course:
    """The first `past` steps end at the history's readings. The rest, up to `count`, lie ahead."""

    def __init__(self) -> None:
        self.past = self.count = 0
        self.past_s = 0.0
        self.dt_s = _floats(MAX_STEPS)
        self.oven_c = _floats(MAX_STEPS)
        self.media = [MEDIA["air"]] * MAX_STEPS
        self.model_c = _floats(MAX_STEPS)
        self.core_c = _floats(MAX_BINS)
        self.readings = [0] * MAX_BINS
        self.moved = [False] * MAX_BINS
        self.surprise = _floats(MAX_BINS)
        self._lever_k = _floats(MAX_STEPS)
        self._level_kept = _floats(MAX_STEPS)
        self._share_kept = _floats(MAX_STEPS)
        self._level_gain = _floats(MAX_BINS)
        self._share_gain = _floats(MAX_BINS)
        self._weight = _floats(MAX_BINS)
        self._level_k = self._share = 0.0

    def take(self, history: "History") -> None:
        """Copy the past, which goes on growing while a forecast is worked out."""
        time_s = end_s = oven_c = 0.0
        for index, each in enumerate(history.bins):
            at_s = each.core_s if each.count else each.end_s
            dt_s = max(at_s - time_s, 0.01)
            earlier = max(0.0, end_s - time_s) / dt_s
            self.dt_s[index] = dt_s
            self.oven_c[index] = each.oven_c + (oven_c - each.oven_c) * earlier
            self.media[index] = each.medium
            self.core_c[index] = each.core_c
            self.readings[index] = each.count
            self.moved[index] = each.moved
            time_s, end_s, oven_c = at_s, each.end_s, each.oven_c
        self.past, self.past_s = len(history.bins), time_s

    def note(self, index: int, model_c: float, drift: "Drift") -> None:
        """Keep a step's result, and what the drift filter did in it."""
        self.model_c[index] = model_c
        self._lever_k[index] = drift.lever_k
        self._level_kept[index] = drift.level_kept
        self._share_kept[index] = drift.share_kept
        if index < self.past:
            self._level_gain[index] = drift.level_gain
            self._share_gain[index] = drift.share_gain
            self._weight[index] = drift.weight
        self.count = index + 1

    def filtered(self, index: int, change_k: float) -> float:
        """Pass a change in the model through the same filter, step by step from 0.

        In the past it returns the change as the readings would notice it, in standard deviations.
        Ahead, it returns what is left of the change once the filter has made up for what it saw.
        """
        level_k, share = (self._level_k, self._share) if index else (0.0, 0.0)
        self._level_k = self._level_kept[index] * level_k + self._lever_k[index] * share
        self._share = self._share_kept[index] * share
        change_k -= self._level_k
        if index >= self.past:
            return change_k
        self._level_k += self._level_gain[index] * change_k
        self._share += self._share_gain[index] * change_k
        return change_k * self._weight[index]
