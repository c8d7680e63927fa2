"""Which of the elements and the fan need a test. A doubt stays until a test has settled it."""

from forno_board.supervision.rival import BOTTOM, FAN, TOP

TYPE_CHECKING = False
if TYPE_CHECKING:
    from forno_board.supervision.twin import Twin

_HINT = 1.4
_HINTED = 20
"""A story's score above `_HINT` is summed over the seconds, and this much raises a doubt."""
_ROUGH = 2.5
"""The story of the fan is poor under full heat, so errors this rough are a hint too."""
_REST_S = (900, 200, 200)
"""After a doubt has been tested, hints about that output count for nothing this long."""
_ROUTINE_S = 600
_BUSY = 0.8
_LANDS_S = 120
"""There is no routine test above this duty, nor for this long after it."""
_FAINT = 0.05
_TRIES = 4
_USUAL_S = 40


class Doubts:
    """For one run."""

    def __init__(self) -> None:
        self.tries = [0] * 3
        """The tests that are left to settle each output's doubt; 0 for no doubt."""
        self.usual = [0.0] * 3
        """Recent mean duties."""
        self._surplus = 0.0
        self.has_fan_passed = False
        self._hinted, self._rest_s, self._untested_s = [0.0] * 3, [0.0] * 3, 0.0

    def heed(
        self, twin: "Twin", dt_s: float, duties: list[float], slope_k_s: float, is_pulsing: bool
    ) -> None:
        """Take a period of the twin, and the air's trend."""
        scores = [0.0] * 6
        for rival in () if twin.door.open_s else twin.rivals:
            n = 2 * rival.output + int(rival.duty)
            scores[n] = max(scores[n], rival.score)
        dead, welded, stalled = scores[2:5]
        is_rough = duties[FAN] and twin.leeway.roughness() > _ROUGH
        gains_nothing = self.usual[TOP] > 0.9 and slope_k_s < 0.03
        hints = (1.75 * gains_nothing, max(dead, welded), max(stalled, 3 * is_rough))
        for n, hint in enumerate(hints):
            self.usual[n] += (duties[n] - self.usual[n]) * dt_s / _USUAL_S
            self._rest_s[n] = max(0, self._rest_s[n] - dt_s)
            self._hinted[n] = max(0, self._hinted[n] + dt_s * (min(hint, 4) - _HINT))
            if self._hinted[n] > _HINTED:
                self._hinted[n] = 0
                self.tries[n] = self.tries[n] or _TRIES * (not self._rest_s[n])
        self._untested_s += dt_s
        if self.usual[BOTTOM] > _BUSY:
            self._untested_s = min(self._untested_s, _ROUTINE_S - _LANDS_S)
        if not is_pulsing:  # In pulses, either story is only that it is stuck.
            self._surplus += (welded - dead - self._surplus) * dt_s / 200

    def is_due(self, output: int) -> bool:
        """The bottom element is also tested now and then."""
        return self.tries[output] > 0 or (output == BOTTOM and self._untested_s > _ROUTINE_S)

    def leaning(self) -> int:
        """1 if the hints were of a welded bottom relay, -1 if of a dead element, and else 0."""
        return (self._surplus > _FAINT) - (self._surplus < -_FAINT)

    def settle(self, output: int, has_passed: bool, was_gentle: bool = False) -> None:
        """A routine test with no clear answer leaves a doubt."""
        self._rest_s[output] = _REST_S[output] * bool(self.tries[output] and not was_gentle)
        self._hinted[output] = 0
        self.tries[output] = 0 if has_passed else (self.tries[output] or _TRIES) - 1
        self._untested_s *= output != BOTTOM
        self.has_fan_passed |= has_passed and output == FAN
