"""What CPython lacks of MicroPython."""

import gc
import sys


def const(value: int) -> int:
    """Mark an integer constant.

    MicroPython's compiler folds `NAME = const(...)` by the name alone, wherever `const` came
    from, so only CPython ever calls this.
    """
    return value


def collect_early() -> None:
    """Have MicroPython collect garbage whenever a third of what is free now has been allocated.

    Floats live on the heap. If it fills before each collection, those that survive end up all over
    it, and there is soon no gap for a line of text although a quarter of it is free.
    """
    if sys.implementation.name == "micropython":
        gc.collect()
        gc.threshold(gc.mem_free() // 3)  # type: ignore[attr-defined, unused-ignore]
