"""Tests an element whose failure the twin may have taken for a load."""

from forno_board.supervision.causes import OPEN, PARTS, WELDED, fault
from forno_board.supervision.rival import Rival

TYPE_CHECKING = False
if TYPE_CHECKING:
    from forno_board.safety import Fault
    from forno_board.supervision.twin import Twin

_SUSPECT = 2.5
_SUSPECT_S = 12
"""A story about the bottom element that scores this much for this long is a hint."""
_REST_S = 200
_EVERY_S = 900
_STALLED_S = 60
_PASSES = -5
_FAILS = 16
"""Scores of the story that the element is stuck."""
_AGREES = 8
"""The twin's own stories begin afresh, so a slow drift does not mislead them as it can a test."""
_LEAST_DUTY = 0.08
"""Below this, full pulses would overheat the oven."""
_MEMORY_S = 3000
_USUAL_S = 60
_CYCLES = 4
_SWING_K = 8
_CYCLE_S = (84, 300)
"""A cycle lasts as long as the bottom element takes to give the oven `_SWING_K`, within these."""


class PulseTest:
    """Changes an element's heat sharply, and weighs the story that it is stuck where it was.

    No food or draught keeps time with the pulses. The test ends as soon as the answer is clear.
    """

    def __init__(self, twin: "Twin") -> None:
        self._twin, model = twin, twin.model
        cycle_s = _SWING_K * model.wall_j_k / (model.bottom_w or model.top_w)
        self._cycle_s = max(_CYCLE_S[0], min(_CYCLE_S[1], cycle_s))
        self._doubt_s = self._stalled_s = self._test_s = self._since_s = self._lead = 0.0
        self._usual = self._hint = 0.0
        """The bottom's usual duty; and above zero if a weld is likelier than a dead element."""

    def check(self, dt_s: float, means: list[float], slope_k_s: float | None) -> "Fault | None":
        """The fault if a test has failed, given the recent mean duties and the air's trend.

        Call it after each period of the twin. With no trend, nothing is tested.
        """
        twin, guest = self._twin, self._twin.guest
        self._test_s += dt_s
        self._since_s += dt_s
        self._usual += (means[1] - self._usual) * dt_s / _USUAL_S
        self._heed_hints(dt_s)
        if slope_k_s is None or twin.door.open_s or twin.leeway.is_wet():
            twin.guest, self._doubt_s, self._stalled_s = None, 0, 0
        elif not guest:
            twin.guest, self._test_s = self._suspect(dt_s, means, slope_k_s), 0
        else:
            cycles = self._test_s / self._cycle_s
            is_clear = guest.score < _PASSES and not (guest.output and self._doubt_s)
            is_ripe = cycles > 0.9 and self._lead > _AGREES if guest.output else cycles > 0.4
            if is_clear or cycles > (_CYCLES if guest.output else 0.6):
                twin.guest, self._since_s, self._hint = None, 0, 0
                self._stalled_s = -_EVERY_S * (not guest.output)
            elif guest.score > _FAILS and is_ripe:
                cause = WELDED if guest.output and self._hint > 0 else OPEN
                return fault(cause, PARTS[guest.output])
        return None

    def permit(self, duties: list[float]) -> list[float]:
        """The top's heat is withheld. The bottom's comes in full pulses, if asked for at all."""
        guest = self._twin.guest
        if not (guest and duties[guest.output]):
            return duties
        # It begins with the extreme that is further from where it may be stuck.
        is_low = self._hint < 0 or (guest.duty < 0.5 and not self._hint)
        is_on = (self._test_s % self._cycle_s < 0.45 * self._cycle_s) == is_low
        return [duties[0], float(is_on)] + duties[2:] if guest.output else [0.0] + duties[1:]

    def _heed_hints(self, dt_s: float) -> None:
        hints = [each for each in self._twin.rivals if each.output == 1 and each.score > _SUSPECT]
        self._doubt_s = (self._doubt_s + dt_s) * bool(hints)
        self._lead = max([0.0] + [rival.score for rival in hints])
        if not self._twin.guest:
            self._hint = sum(rival.score * (2 * rival.duty - 1) for rival in hints)

    def _suspect(self, dt_s: float, means: list[float], slope_k_s: float) -> Rival | None:
        """The top element if full power gains nothing; the bottom on a hint, and now and then."""
        is_stalled = means[0] > 0.9 and slope_k_s < 0.03
        self._stalled_s = self._stalled_s + dt_s if is_stalled or self._stalled_s < 0 else 0
        if self._stalled_s > _STALLED_S:
            return Rival(0, means[0], _MEMORY_S)
        is_suspect = self._doubt_s > _SUSPECT_S and self._since_s > _REST_S
        is_due = self._since_s > _EVERY_S and max(means[1], self._usual) < 0.8
        is_known = min(means[1], self._usual) > _LEAST_DUTY and self._twin.leeway.novelty < 0.4
        return Rival(1, self._usual, _MEMORY_S) if is_known and (is_suspect or is_due) else None
