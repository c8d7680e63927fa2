"""MAX31855K: a read-only converter with 0.25 K steps that takes type K for a straight line."""

from forno_board.compat import const
from forno_board.sensing import type_k
from forno_board.sensing.converter import DEAD_BUS, OPEN, RANGE, SHORT, Converter, signed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from forno_board.hardware import Bus

_POWER_UP_MS = const(200)
_CONVERSION_MS = const(100)

# In the second byte.
_HOT_RESERVED = const(0x02)
_ANY_FAULT = const(0x01)
# In the fourth byte.
_COLD_RESERVED = const(0x08)
_SHORTED = const(0x06)
_OPEN = const(0x01)


def corrected_c(hot_c: float, cold_c: float) -> float:
    """The ITS-90 temperature behind the chip's two read-outs.

    The chip reports hot = cold + V / (41.276 µV/K), so t = E⁻¹(V + E(cold)).
    """
    return type_k.temperature_c((hot_c - cold_c) * 0.041276 + type_k.cold_junction_mv(cold_c))


class Max31855(Converter):
    """The frame is taken in halves, since 32 bits would not fit a Pico's small integers."""

    def __init__(self, bus: "Bus", mains_hz: int, now_ms: int) -> None:
        super().__init__(bus, now_ms, 4, _POWER_UP_MS)

    def _decode(self, frame: bytearray) -> float | str:
        self._wait_ms = _CONVERSION_MS
        if frame[1] & _HOT_RESERVED or frame[3] & _COLD_RESERVED or not any(frame):
            return DEAD_BUS
        if frame[3] & _OPEN:
            return OPEN
        if frame[3] & _SHORTED:
            return SHORT
        if frame[1] & _ANY_FAULT:  # the chip never sets this without a cause
            return DEAD_BUS
        cold = signed(frame[2], frame[3]) >> 4
        if cold < -55 * 16:
            return RANGE
        return corrected_c((signed(frame[0], frame[1]) >> 2) * 0.25, cold * 0.0625)
