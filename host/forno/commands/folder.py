"""Where a command's files go."""

from pathlib import Path

from forno.errors import FornoError


def make_folder(folder: Path, flag: str) -> None:
    """Make it if need be. `flag` is the option that chose it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FornoError(
            f"Cannot make the folder {folder} ({error.strerror}); give another with {flag}."
        ) from None
