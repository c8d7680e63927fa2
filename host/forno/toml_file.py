"""Read an oven or recipe file into its model, or say in one sentence what is wrong with it."""

import re
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from forno import toml_syntax
from forno.errors import FornoError
from forno.toml_check import Checker, Mistake, Place, shown
from forno_sim.schema import Section

M = TypeVar("M", bound=Section)


def read(path: Path, model: type[M], version: int) -> M:
    """The file as a `model`. `version` is the newest `format` that the caller understands.

    A key ending in `_c` may be written ending in `_f`, in Fahrenheit. A field's `description` is
    quoted when its key is missing. Every mistake raises FornoError.
    """
    written = toml_syntax.load(path)
    try:
        _check_format(written.pop("format", None), version)
        schema = model.model_json_schema()
        values = Checker(schema.get("$defs", {})).check(written, schema, Place())
        return model.model_validate(values)
    except Mistake as mistake:
        raise FornoError(f"{path}: {mistake}.") from None
    except ValidationError as error:
        raise FornoError(f"{path}: {_broken_rule(error, written)}.") from None


def _check_format(found: object, version: int) -> None:
    if found is None:
        raise Mistake(f"format is missing; put format = {version} at the top, above any [table]")
    if type(found) is not int or found < 1:
        raise Mistake(
            f"format is {shown(found)} but must be a whole number from 1, as in format = {version}"
        )
    if found > version:
        raise Mistake(
            f"format {found} is newer than this Forno reads (up to {version}); update Forno"
        )


def _broken_rule(error: ValidationError, written: dict[str, Any]) -> str:
    """The sentence of a model's own validator, placed in the file and in the user's own keys."""
    first = error.errors()[0]
    place = Place()
    node: Any = written
    for part in first["loc"]:
        if isinstance(node, list) and isinstance(part, int) and part < len(node):
            place, node = place.item(part), node[part]
        elif isinstance(node, dict) and part not in node.values():  # else the tag of a union
            key = _as_written(str(part), node)
            if key in node:
                place, node = place.key(key), node[key]
    sentence = first["msg"].removeprefix("Value error, ").rstrip(".")
    keys = _keys(node) if isinstance(node, dict | list) else set(map(str, place.parts))
    sentence = re.sub(r"\w+_c\b", lambda match: _as_written(match[0], keys), sentence)
    if not place.parts:
        return sentence
    return f"in {place.table() if isinstance(node, dict) else place}, {sentence}"


def _as_written(key: str, keys: set[str] | dict[str, Any]) -> str:
    fahrenheit = re.sub(r"_c$", "_f", key)
    return fahrenheit if fahrenheit in keys and key not in keys else key


def _keys(node: object) -> set[str]:
    if isinstance(node, dict):
        return set(node).union(*map(_keys, node.values()))
    if isinstance(node, list):
        return set[str]().union(*map(_keys, node))
    return set()
