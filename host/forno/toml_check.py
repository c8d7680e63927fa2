"""Check what a person wrote against a model's JSON schema, in that person's own terms.

Pydantic reports the one bound that was crossed, takes `true` for 1 and knows nothing of `_f` keys.
Walking the schema first gives whole ranges and choices, and converts Fahrenheit on the way.
"""

import difflib
import json
import operator
import re
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

Schema = dict[str, Any]

_BOUNDS = {
    "minimum": (operator.ge, "at least"),
    "exclusiveMinimum": (operator.gt, "above"),
    "maximum": (operator.le, "at most"),
    "exclusiveMaximum": (operator.lt, "below"),
}


class Mistake(Exception):
    """What is wrong, as a sentence that lacks only the file's name and a full stop."""


@dataclass(frozen=True)
class Place:
    """Where a value stands: keys as written, and positions counted from 0."""

    parts: tuple[str | int, ...] = ()

    def key(self, name: str) -> "Place":
        return Place((*self.parts, name))

    def item(self, index: int) -> "Place":
        return Place((*self.parts, index))

    @property
    def name(self) -> str:
        """The innermost key."""
        return next((part for part in reversed(self.parts) if isinstance(part, str)), "")

    def table(self) -> str:
        """This place as a table: `[food.tin]` or `step 2`."""
        if all(isinstance(part, str) for part in self.parts):
            return f"[{'.'.join(map(str, self.parts))}]"
        return str(self)

    def __str__(self) -> str:
        *outer, last = self.parts
        parent = Place(tuple(outer))
        if isinstance(last, int):
            return f"{parent} {last + 1}" if len(outer) == 1 else f"item {last + 1} of {parent}"
        name = last if re.fullmatch(r"[\w-]{1,60}", last) else shown(last)
        return f"{name} in {parent.table()}" if outer else name


class Checker:
    """Walks values and their schema together."""

    def __init__(self, definitions: dict[str, Schema]) -> None:
        self._definitions = definitions

    def check(self, value: Any, schema: Schema, place: Place) -> Any:
        """The value with every temperature in °C under its `_c` key. Raises Mistake."""
        options = self._options(schema)
        option = next((each for each in options if _fits(value, each, place)), None)
        if option is None:
            hint = _hint(value, options, place)
            raise Mistake(
                f"{place} is {shown(value)} but must be {self._allowed(schema, place)}{hint}"
            )
        if "discriminator" in option:
            return self.check(value, self._variant(value, option, place), place)
        if isinstance(value, dict):
            return self._table(value, option, place)
        if isinstance(value, list):
            items = option.get("prefixItems") or [option.get("items", {})] * len(value)
            return [self.check(v, items[i], place.item(i)) for i, v in enumerate(value)]
        return _in_model_units(value, place) if _is_number(value) else value

    def _options(self, schema: Schema) -> list[Schema]:
        """The alternatives of a schema, references followed. TOML cannot write None."""
        if "$ref" in schema:
            return self._options(self._definitions[schema["$ref"].rpartition("/")[2]])
        if "anyOf" in schema:
            return [option for each in schema["anyOf"] for option in self._options(each)]
        return [] if schema.get("type") == "null" else [schema]

    def _variant(self, table: dict[str, Any], union: Schema, place: Place) -> Schema:
        tag, variants = union["discriminator"]["propertyName"], union["discriminator"]["mapping"]
        choices = {"enum": list(variants)}
        if tag not in table:
            raise self._missing(choices, place.key(tag))
        variant = variants[self.check(table[tag], choices, place.key(tag))]
        return {"$ref": variant} if isinstance(variant, str) else dict(variant)

    def _table(self, table: dict[str, Any], schema: Schema, place: Place) -> dict[str, Any]:
        fields = schema.get("properties", {})
        others = schema.get("additionalProperties", True)
        checked = {}
        for written, value in table.items():
            key = re.sub(r"_f$", "_c", written)
            if key not in fields or written in fields:
                key = written
            if key != written and key in table:
                raise Mistake(f"{place.key(written)} repeats {key}; keep only one of the two")
            if key not in fields and not others:
                raise _unknown(list(fields), place.key(written))
            field = fields.get(key, others if isinstance(others, dict) else {})
            checked[key] = self.check(value, field, place.key(written))
        for key in schema.get("required", ()):
            if key not in checked:
                raise self._missing(fields[key], place.key(key))
        return checked

    def _missing(self, schema: Schema, place: Place) -> Mistake:
        about = f" ({schema['description'].rstrip('.')})" if "description" in schema else ""
        other = f", or {place.name[:-2]}_f in °F" if place.name.endswith("_c") else ""
        return Mistake(f"{place}{about} is missing; give {self._allowed(schema, place)}{other}")

    def _allowed(self, schema: Schema, place: Place) -> str:
        return " or ".join(self._describe(option, place) for option in self._options(schema))

    def _describe(self, schema: Schema, place: Place) -> str:
        if choices := _choices(schema):
            return _listed(map(shown, choices), "or")
        heading = ".".join(part for part in place.parts if isinstance(part, str))
        match _kind(schema):
            case "number":
                return "a number" + _range(schema, place)
            case "integer":
                return "a whole number" + _range(schema, place)
            case "boolean":
                return "true or false"
            case "string":
                count = _count(schema.get("minLength"), schema.get("maxLength"))
                pattern = f" matching {schema['pattern']}" if "pattern" in schema else ""
                return "text in quotes" + (f" of {count} characters" if count else "") + pattern
            case "array":
                count = _count(schema.get("minItems"), schema.get("maxItems")) or "any number of"
                items = schema.get("items", {})
                if _kind(self._options(items)[0]) == "object":
                    return f"{count} tables headed [[{heading}]]"
                each = f", each {self._allowed(items, place)}" if items else ""
                return f"a list in square brackets of {count} values{each}"
        if isinstance(place.parts[-1], int):
            return f"a table headed [[{heading}]]"
        needs = schema.get("required")
        return f"a table headed [{heading}]" + (f" with {_listed(needs, 'and')}" if needs else "")


def shown(value: object) -> str:
    """A value as TOML would have it, cut short where it is long."""
    if isinstance(value, dict):
        return "a single table"
    if isinstance(value, list):
        return f"a list of {len(value)}"
    if isinstance(value, int) and abs(value) > 10**60:
        return "a huge number"
    text = json.dumps(value, ensure_ascii=False) if isinstance(value, str | bool) else str(value)
    return text if len(text) <= 60 else text[:59] + "…"


def _kind(schema: Schema) -> str | None:
    return "object" if "discriminator" in schema else schema.get("type")


def _choices(schema: Schema) -> list[Any]:
    return [schema["const"]] if "const" in schema else list(schema.get("enum", ()))


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) <= sys.float_info.max


def _in_model_units(number: float, place: Place) -> float:
    # Rounding lets a bound typed in °F land on the bound in °C.
    return round((number - 32) / 1.8, 9) if place.name.endswith("_f") else number


def _fits(value: Any, schema: Schema, place: Place) -> bool:
    if choices := _choices(schema):
        return any(value == c and isinstance(value, bool) == isinstance(c, bool) for c in choices)
    match _kind(schema):
        case "number" | "integer" as kind:
            if not _is_number(value):
                return False
            number = _in_model_units(value, place)
            return (kind == "number" or number == int(number)) and all(
                holds(number, schema[key]) for key, (holds, _) in _BOUNDS.items() if key in schema
            )
        case "boolean":
            return isinstance(value, bool)
        case "string":
            return isinstance(value, str) and bool(
                schema.get("minLength", 0) <= len(value) <= schema.get("maxLength", len(value))
            )
        case "array":
            return isinstance(value, list) and bool(
                schema.get("minItems", 0) <= len(value) <= schema.get("maxItems", len(value))
            )
        case "object":
            return isinstance(value, dict)
    return True


def _range(schema: Schema, place: Place) -> str:
    unit = {"_c": " °C", "_f": " °F"}.get(place.name[-2:], "")
    ends = {
        key: f"{schema[key] * 1.8 + 32 if unit == ' °F' else schema[key]:.10g}"
        for key in _BOUNDS
        if key in schema
    }
    if list(ends) == ["minimum", "maximum"]:
        return f" from {ends['minimum']} to {ends['maximum']}{unit}"
    words = " and ".join(f"{_BOUNDS[key][1]} {end}" for key, end in ends.items())
    return f" {words}{unit}" if words else ""


def _count(least: int | None, most: int | None) -> str:
    if most is None:
        return f"{least} or more" if least else ""
    if least == most:
        return str(most)
    return f"{least} to {most}" if least else f"at most {most}"


def _hint(value: Any, options: list[Schema], place: Place) -> str:
    """The likely intent behind a refused value."""
    name = place.name
    fahrenheit = name[:-2] + "_f"
    if name.endswith("_c") and _is_number(value) and value > 0:
        if any(_fits(value, option, Place((fahrenheit,))) for option in options):
            return f"; if that is Fahrenheit, write {fahrenheit} = {value}"
    elif isinstance(value, str):
        typed = re.fullmatch(r"(-?\d+(?:\.\d+)?)\s*[°º]?\s*([CF]?)", value[:60].strip().upper())
        if typed and any(_kind(option) in ("number", "integer") for option in options):
            if not typed[2]:
                return f"; write {name} = {typed[1]}, without quotes"
            if name.endswith(("_c", "_f")):
                return f"; write {name[:-1]}{typed[2].lower()} = {typed[1]}"
        words = [c for option in options for c in _choices(option) if isinstance(c, str)]
        if close := difflib.get_close_matches(value[:60].lower(), words, n=1):
            return f"; you may mean {shown(close[0])}"
    return ""


def _unknown(keys: list[str], place: Place) -> Mistake:
    typed = place.name[:60].lower()
    spellings = [re.sub(r"_c$", "_f", key) for key in keys] if typed.endswith("_f") else keys
    close = difflib.get_close_matches(typed, spellings, n=1)
    guess = f" (did you mean {close[0]}?)" if close else ""
    return Mistake(f"{place} is not a known key{guess}; the keys here are {_listed(keys, 'and')}")


def _listed(words: Iterable[str], conjunction: str) -> str:
    *most, last = words
    return f"{', '.join(most)} {conjunction} {last}" if most else last
