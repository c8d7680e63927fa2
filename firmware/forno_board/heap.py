"""Keeps MicroPython's heap in one piece. Under CPython it does nothing.

The heap is never compacted. If it fills before each collection, what survives ends up all over it,
and there is soon no gap for a line of text although a third of it is free.
"""

import gc
import sys

_WHILE_LOADING = 2048


def collect_often() -> None:
    """Call before importing the rest, so that its code is packed at the bottom of the heap."""
    if sys.implementation.name == "micropython":
        gc.threshold(_WHILE_LOADING)  # type: ignore[attr-defined, unused-ignore]


def collect_early() -> None:
    """From now on, collect whenever a quarter of what is free now has been allocated."""
    if sys.implementation.name == "micropython":
        gc.collect()
        gc.threshold(gc.mem_free() // 4)  # type: ignore[attr-defined, unused-ignore]
