"""The ovens and recipes that come with Forno."""

from pathlib import Path
from typing import Literal, TypeAlias

from forno.errors import FornoError

Kind: TypeAlias = Literal["oven", "recipe"]


def files(kind: Kind) -> dict[str, Path]:
    """Each stock file by its name."""
    return {path.stem: path for path in sorted((Path(__file__).parent / f"{kind}s").glob("*.toml"))}


def locate(kind: Kind, name_or_path: str) -> Path:
    """The stock file of this name; failing that, the text taken as a path."""
    known = files(kind)
    if name_or_path in known:
        return known[name_or_path]
    path = Path(name_or_path)
    if not (path.suffix or len(path.parts) > 1 or path.is_file()):
        raise FornoError(
            f'There is no stock {kind} called "{name_or_path}"; '
            f"choose one of {', '.join(known)}, or give the path of a file."
        )
    return path
