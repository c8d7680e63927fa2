"""Tests an element or the fan, whose failure the twin may have taken for a load."""

from forno_board.supervision.doubts import Doubts
from forno_board.supervision.response import Response
from forno_board.supervision.rival import BOTTOM, FAN, TOP

TYPE_CHECKING = False
if TYPE_CHECKING:
    from forno_board.supervision.screen import Reading
    from forno_board.supervision.twin import Twin

_BETWEEN = 0.3
_SPREADS = 2
"""A gain is below or above `_BETWEEN` once it is this many standard errors from it."""
_FAILS_S = 14
"""It must stay low, since an answer that is only later than the model's passes through zero."""
_CYCLES = (0.85, 1.6)
"""The shortest test, and the longest. A parabola cannot follow an oven for longer."""
_LATE_CYCLES = 1.2
_LATE_BELOW = 0.2
"""Late in a test the standard error flatters the fit, so less is allowed."""
_SWING_K = 21
_CYCLE_S = (84, 260)
"""A cycle lasts as long as the bottom element takes to give the oven `_SWING_K`, within these."""
_QUICK_CYCLE_S = 36
"""For the top element and the fan, with three of the probe's lags besides."""
_ROUTINE_K = 9
"""What a routine test gives in place of `_SWING_K`. If that is gentle, it can only pass."""
_WANTED_S = 15


class PulseTest:
    """Changes an output sharply, and sees whether the air follows. No food keeps time with that."""

    def __init__(self, twin: "Twin", outputs: list[int]) -> None:
        self._twin, self._outputs, model = twin, outputs, twin.model
        s_k = model.wall_j_k / (model.bottom_w or model.top_w)
        self._cycle_s = max(_CYCLE_S[0], min(_CYCLE_S[1], _SWING_K * s_k))
        self._quick_s = _QUICK_CYCLE_S + 3 * model.probe_lag_s
        self._gentle = _ROUTINE_K * s_k / self._cycle_s
        self._doubts = Doubts()
        self._response: Response | None = None
        self._calm_s = self._failing_s = self._unwanted_s = 0.0
        self._swings = [0.0, 0.0]
        """What each half of a cycle adds to the bottom's duty."""
        self._is_gentle = False

    def check(
        self, dt_s: float, duties: list[float], reading: "Reading | None", slope_k_s: float | None
    ) -> int | None:
        """The output that has failed its test, if any. Call it after each period of the twin.

        With no trend of the air, nothing is tested.
        """
        twin, doubts = self._twin, self._doubts
        doubts.heed(twin, dt_s, duties, slope_k_s or 0, self.is_pulsing())
        if self.is_testing(FAN) and twin.door.open_s:  # The twin took its answer for a door.
            doubts.settle(FAN, True)
        self._calm_s += dt_s
        if slope_k_s is None or twin.door.open_s or twin.leeway.is_wet():
            self._response, self._calm_s = None, 0
        elif self._response:
            self._response.take(dt_s, duties, reading)
            return self._judge(self._response, dt_s)
        elif self._calm_s > self._cycle_s / 2:  # The air rebounds for a while.
            self._begin(duties, slope_k_s)
        return None

    def is_testing(self, output: int) -> bool:
        return self._response is not None and self._response.output == output

    def is_pulsing(self) -> bool:
        """The bottom element is being tested, and not gently."""
        return self.is_testing(BOTTOM) and not self._is_gentle

    def answers_for_fan(self) -> bool:
        """Once the fan has passed, its story is only a hint: the twin learnt from those stops."""
        return self._doubts.has_fan_passed

    def stuck_at(self, output: int, duty: float) -> float:
        """Pulses show only that the bottom is stuck. With no hint which way, say the graver."""
        is_told = output == BOTTOM and self.is_pulsing()
        return float(self._doubts.leaning() >= 0) if is_told else duty

    def permit(self, duties: list[float]) -> list[float]:
        """Top heat and fan are only withheld. The bottom's comes in pulses, while it is wanted."""
        self._unwanted_s = 0 if duties[BOTTOM] else self._unwanted_s + 1
        if self.is_testing(FAN) and not duties[FAN]:
            self._response = None
        if response := self._response:
            duties = duties[:]
            if response.output != BOTTOM:
                duties[response.output] *= not response.is_in_pause()
            elif self._unwanted_s < _WANTED_S:
                swing = self._swings[response.cycles % 1 >= 0.5]
                duties[BOTTOM] = max(0.0, min(1.0, duties[BOTTOM] + swing))
        return duties

    def _begin(self, duties: list[float], slope_k_s: float) -> None:
        doubts, usual = self._doubts, self._doubts.usual
        # While an oven heats up, a fan that stops can leave the air just as it was.
        is_steady = abs(slope_k_s) < 0.02 and 0.03 < usual[TOP] < 0.7 and not duties[3] + duties[4]
        is_blown = min(duties[FAN], usual[FAN]) > 0.7
        can_show = (usual[TOP] > 0.5, usual[BOTTOM] > 0.02, is_steady and is_blown)
        for n in self._outputs:
            if can_show[n] and doubts.is_due(n):
                cycle_s = self._cycle_s if n == BOTTOM else self._quick_s
                self._response = Response(self._twin, n, usual[:], cycle_s)
                self._is_gentle, self._failing_s = not doubts.tries[n] and self._gentle < 1, 0
                self._swings = self._choose_swings()
                return

    def _choose_swings(self) -> list[float]:
        """First away from where it may be stuck, and no higher than control can make room for."""
        model, usual = self._twin.model, self._doubts.usual
        room = usual[BOTTOM] + usual[TOP] * model.top_w / (model.bottom_w or 1)
        if self._is_gentle:
            return [min(0.7 * room, self._gentle) if usual[BOTTOM] < 0.5 else -self._gentle, 0]
        return [-1, 3 * room] if self._doubts.leaning() > 0 else [3 * room, -1]

    def _judge(self, response: Response, dt_s: float) -> int | None:
        if response.cycles < _CYCLES[0]:
            return None
        output, (gain, error) = response.output, response.gain()
        below = _BETWEEN if response.cycles < _LATE_CYCLES else _LATE_BELOW
        is_failing = not self._is_gentle and abs(gain) + _SPREADS * error < below
        self._failing_s = (self._failing_s + dt_s) * is_failing
        is_over = response.cycles > _CYCLES[1] and not is_failing
        margin = _BETWEEN / 2 if is_over and self._is_gentle else _SPREADS * error
        has_passed = (abs(gain) if output == FAN else gain) - margin > _BETWEEN
        if has_passed or is_over:
            self._doubts.settle(output, has_passed, self._is_gentle)
            self._response = None
        return output if self._failing_s > _FAILS_S else None
