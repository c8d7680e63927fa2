"""A slow cut in a pit that the board does not control, where the cook matters as much as physics.

The longer a stall has lasted, the likelier the cook is to wrap the meat or raise the heat, and then
the core climbs in nearly a straight line. So the forecast is bounded, and drawn to the trend.
"""

import math

TYPE_CHECKING = False
if TYPE_CHECKING:
    from forno_board.food.history import History

_STALL_C = (60.0, 78.0)
_STALL_BAND_K = 8.0
_USUAL_SHARE = 0.25
"""Any core spends about this share of its time so far within the band."""
_SLOWEST = 0.13
"""The rest of the climb is at least this share of the mean rate so far, stall or no stall."""
_PULL = (0.4, 1.3)
"""In a stall a straight line never ends, so its pull on the forecast is bounded."""


class Pit:
    """`trend` is the line's weight late in the cook; `impatience` is how a long stall adds pace."""

    def __init__(self, trend: float, impatience: float) -> None:
        self._trend = trend
        self._impatience = impatience

    def left_s(
        self, model_s: float | None, history: "History", start_c: float, core_c: float, way_k: float
    ) -> float | None:
        """The time left, given the model's. The core has `way_k` to go."""
        now_s = history.bins[-1].end_s
        if core_c < start_c + 20.0 or way_k <= 0.0:
            return model_s
        stalled = max(0.0, 1.0 - history.passed_s(core_c - _STALL_BAND_K) / now_s - _USUAL_SHARE)
        pace = _SLOWEST + self._impatience * stalled * _ramp((_STALL_C[1] - core_c) / 5.0)
        longest_s = way_k * now_s / ((core_c - start_c) * pace)
        left_s = max(1.0, longest_s if model_s is None else min(model_s, longest_s))
        # Before the stall the line is far too hopeful.
        line_s = way_k / max(history.trend_k_s(), 1e-6)
        weight = _ramp(self._trend * now_s / (now_s + min(left_s, line_s)))
        weight *= _ramp((core_c - _STALL_C[0]) / 12.0)
        pull = max(_PULL[0], min(_PULL[1], line_s / left_s))
        return min(longest_s, left_s * math.pow(pull, weight))


def _ramp(value: float) -> float:
    return max(0.0, min(1.0, value))
