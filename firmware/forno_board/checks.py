"""Checks on JSON from the host, which the board trusts no further than it has to.

Each returns the value, or raises ValueError naming the key and what is allowed.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, TypeAlias

    Table: TypeAlias = dict[str, Any]

MAX_TEXT = 80


def version(table: "Table", newest: int) -> None:
    """The `format` key must be one that this firmware can read."""
    if table.get("format") not in list(range(1, newest + 1)):
        raise ValueError(f"format must be {newest} or older; this firmware may need an update")


def number(table: "Table", key: str, low: float, high: float) -> float:
    """A number within bounds. NaN and booleans are not numbers."""
    value = table.get(key)
    if isinstance(value, bool) or not isinstance(value, (int, float)) or not low <= value <= high:
        raise ValueError(f"{key} must be a number from {low} to {high}")
    return float(value)


def optional_number(table: "Table", key: str, low: float, high: float) -> float | None:
    """A number within bounds, or None if it is absent or null."""
    return None if table.get(key) is None else number(table, key, low, high)


def flag(table: "Table", key: str) -> bool:
    """True or false; false if absent."""
    value = table.get(key, False)
    if not isinstance(value, bool):
        raise ValueError(f"{key} must be true or false")
    return value


def choice(table: "Table", key: str, allowed: tuple[str, ...]) -> str:
    """One of the allowed words."""
    value = table.get(key)
    if not isinstance(value, str) or value not in allowed:
        raise ValueError(key + " must be one of " + ", ".join(allowed))
    return value


def text(table: "Table", key: str) -> str:
    """Short text; empty if absent."""
    value = table.get(key, "")
    if not isinstance(value, str) or len(value) > MAX_TEXT:
        raise ValueError(f"{key} must be text of at most {MAX_TEXT} characters")
    return value


def optional_table(table: "Table", key: str) -> "Table | None":
    """A nested object, or None if it is absent or null."""
    value = table.get(key)
    if value is not None and not isinstance(value, dict):
        raise ValueError(f"{key} must be an object")
    return value


def tables(table: "Table", key: str, most: int) -> "list[Table]":
    """A list of one or more objects."""
    value = table.get(key)
    if not (
        isinstance(value, list)
        and 1 <= len(value) <= most
        and all(isinstance(item, dict) for item in value)
    ):
        raise ValueError(f"{key} must be a list of 1 to {most} objects")
    return value


def numbers(table: "Table", key: str, count: int, low: float, high: float) -> list[float]:
    """A list of exactly this many numbers within bounds."""
    values = table.get(key)
    if not isinstance(values, list) or len(values) != count:
        raise ValueError(f"{key} must be a list of {count} numbers")
    return [number({key: value}, key, low, high) for value in values]
