"""Arithmetic on millisecond ticks, which wrap at 2^30 (12.4 days) on a Pico."""

MASK = (1 << 30) - 1
_HALF = 1 << 29


def between(earlier_ms: int, later_ms: int) -> int:
    """Signed milliseconds from one tick count to another; right for gaps under six days."""
    gap = (later_ms - earlier_ms) & MASK
    return gap if gap < _HALF else gap - MASK - 1
