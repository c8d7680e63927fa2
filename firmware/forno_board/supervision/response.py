"""How much of its expected effect an output has on the air: 1 if it works, and 0 if it is stuck.

Least squares explains the readings by a parabola in time, the effect of the other heater's changes
and the effect of this output's. The parabola takes up whatever is slow: food, draughts, and what
the twin has learnt wrongly from a fault.
"""

from array import array
from math import sqrt

from forno_board.supervision.rival import FAN, seen_k, zeros

TYPE_CHECKING = False
if TYPE_CHECKING:
    from forno_board.supervision.screen import Reading
    from forno_board.supervision.twin import Twin

_OTHER = 3
_TESTED = 4
_READING = 5
"""Columns of the fit, after the parabola's three."""
_OTHER_KNOWN = 0.4
"""The other heater's effect is known to a quarter, in the weight of one reading."""
_OTHER_MISSHAPEN = 0.02
"""This share of it may have the shape of the tested output's effect."""
_FAN_K = 1.1
"""The model knows too little of a fan. Stopping it should move a steady reading this much."""
_LEAST_NOISE = 0.004
_LEAST_SPARE = 6


class Response:
    """From the twin's present state, and against these `usual` duties."""

    def __init__(self, twin: "Twin", output: int, usual: list[float], cycle_s: float) -> None:
        self.output, self.cycles = output, 0.0
        self._twin, self._usual, self._cycle_s = twin, usual, cycle_s
        self._states = [array("f", twin.copy_state()) for _ in range(3)]
        """Had both kept to their usual duties; had only this output; and as it was."""
        self._fit = [zeros(_READING + 1) for _ in range(_READING + 1)]
        """The triangle of a QR factorisation, which single precision can bear."""
        self._fit[_OTHER][_OTHER] = _OTHER_KNOWN
        self._spare, self._still_k = -_TESTED, 0.0

    def take(self, dt_s: float, duties: list[float], reading: "Reading | None") -> None:
        """One period, as the twin takes it."""
        other, seen, was_k = int(not self.output), [], self._still_k
        if self.output == FAN:
            pace = dt_s / (dt_s + self._twin.model.probe_lag_s)
            self._still_k += (-_FAN_K * self.is_in_pause() - was_k) * pace
        self.cycles += dt_s / self._cycle_s
        for n, state in enumerate(self._states):
            held, before_c = duties[:], seen_k(state)
            for output in (other, self.output)[n:]:
                held[output] = self._usual[output]
            self._states[n] = array("f", self._twin.step(list(state), dt_s, held))
            after_c = seen_k(self._states[n])
            seen.append(after_c + (before_c - after_c) * (reading[1] / dt_s if reading else 0))
        if reading:
            seen[2] += (was_k + self._still_k) / 2
            t = self.cycles - 0.5
            self._add([1, t, t * t, seen[1] - seen[0], seen[2] - seen[1], reading[0] - seen[2]])

    def is_in_pause(self) -> bool:
        """The part of a cycle in which the top element or the fan is withheld."""
        return 0.2 < self.cycles % 1 < 0.5

    def gain(self) -> tuple[float, float]:
        """The estimate and its standard error."""
        tested, left = self._fit[_TESTED], self._fit[_READING][_READING]
        if self._spare < _LEAST_SPARE or not tested[_TESTED]:
            return 1, 100
        noise_k = sqrt(max(_LEAST_NOISE, left * left / self._spare))
        noise_k += _OTHER_MISSHAPEN * (self._fit[_OTHER][_OTHER] - _OTHER_KNOWN)
        return 1 + tested[_READING] / tested[_TESTED], noise_k / tested[_TESTED]

    def _add(self, row: list[float]) -> None:
        """By Givens rotations."""
        self._spare += 1
        for n, kept in enumerate(self._fit):
            size = sqrt(kept[n] * kept[n] + row[n] * row[n])
            if size > 1e-6:
                cos, sin = kept[n] / size, row[n] / size
                for i in range(n, len(row)):
                    kept[i], row[i] = cos * kept[i] + sin * row[i], cos * row[i] - sin * kept[i]
