"""A simulated board's memory of its bakes, kept in a file between runs."""

from pathlib import Path

from forno.errors import FornoError
from forno_board.food import memory

_MAX_BYTES = 20_000


def load(path: Path) -> dict[str, bytes]:
    """The board's flash, which is empty if the file does not exist yet."""
    try:
        stored = path.read_bytes()
        if len(stored) > _MAX_BYTES:
            raise ValueError("it is too long")
        memory.entries(stored)
    except FileNotFoundError:
        return {}
    except (OSError, ValueError) as error:
        raise FornoError(
            f"{path} is not a board's memory ({error}); give another file with --memory."
        ) from None
    return {memory.FILE: stored}


def save(path: Path, flash: dict[str, bytes]) -> None:
    """Replace the file whole, or leave it as it was."""
    partial = path.with_name(path.name + ".partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(flash[memory.FILE])
        partial.replace(path)
    except OSError as error:
        raise FornoError(
            f"Cannot write {path} ({error.strerror}); give another file with --memory."
        ) from None
