"""What CPython lacks of MicroPython."""


def const(value: int) -> int:
    """Mark an integer constant.

    MicroPython's compiler folds `NAME = const(...)` by the name alone, wherever `const` came
    from, so only CPython ever calls this.
    """
    return value
