"""From a TOML file, however an editor saved it, to its tables."""

import re
import tomllib
from pathlib import Path
from typing import Any

from forno import text_file
from forno.errors import FornoError

MAX_BYTES = 1_000_000

_STRING_OR_COMMENT = r'''"""[\s\S]*?"""|'{3}[\s\S]*?'{3}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|#.*'''
_LOOKALIKES = {
    **dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " "),
    **dict.fromkeys("\u200b\u2060\ufeff", ""),
    "\u2212": "-",
}
_LOOKALIKE = re.compile(f"{_STRING_OR_COMMENT}|[{''.join(_LOOKALIKES)}]")


def load(path: Path) -> dict[str, Any]:
    """The file's keys and tables, unchecked."""
    text = text_file.read(path, MAX_BYTES, "an oven or recipe")
    text = _LOOKALIKE.sub(lambda match: _LOOKALIKES.get(match[0], match[0]), text)
    try:
        tables = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise FornoError(f"{path}, {_syntax_mistake(str(error), text)}.") from None
    except (RecursionError, ValueError):
        raise FornoError(f"{path} has a number too long or a list too deep to read.") from None
    if not tables:
        raise FornoError(f"{path} is empty; start from a copy of a stock oven or recipe.")
    return tables


def _syntax_mistake(message: str, text: str) -> str:
    lines = text.rstrip().split("\n")
    at = re.search(r"\(at line (\d+)", message)
    number = min(int(at[1]), len(lines)) if at else len(lines)
    line = lines[number - 1].strip()
    reason = message.rpartition(" (at ")[0]
    advice = _advice(line, reason) or reason[:1].lower() + reason[1:]
    excerpt = "".join(c if c.isprintable() else " " for c in line[:80]) + "…" * (len(line) > 80)
    return f"line {number}: cannot read `{excerpt}`; {advice}"


def _advice(line: str, reason: str) -> str | None:
    if "overwrite" in reason:
        return "this key is already set in the same table, so remove one of the two"
    if "twice" in reason:
        return "this table appears twice, and a table that repeats needs [[double brackets]]"
    key, equals, value = (part.strip() for part in line.partition("#")[0][:200].partition("="))
    if not equals:
        return None if line.startswith("[") else "write key = value, or start a comment with #"
    if re.search(r"^[“”„‘’«]|[“”‘’»]$", value):
        return 'use straight quotes ("), not curly ones'
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", value):
        whole, decimal = value.replace(",", ""), value.replace(",", ".")
        return f"a number takes no comma, so write {whole} or {decimal}, whichever you mean"
    if re.fullmatch(r"[-+]?\d+,\d+", value):
        return f"use a decimal point, as in {key} = {value.replace(',', '.')}"
    if re.fullmatch(r"\.\d+", value):
        return f"put a zero before the point, as in {key} = 0{value}"
    if key.endswith("_c") and (degrees := re.fullmatch(r"(-?[\d.]+)\s*[°º]?\s*[Ff]", value)):
        return f"for Fahrenheit write {key[:-2]}_f = {degrees[1]}"
    if re.fullmatch(r"-?[\d.]+\s*[^\d\s.,\"'][^\s\"']*", value) and "_" in key:
        return "write the number alone, in the unit that ends the key"
    if value.lower() in ("true", "false", "yes", "no") and reason == "Invalid value":
        return "write true or false in lower case, or put text in quotes"
    if value[:1].isalpha() and '"' not in value and " " not in key:
        return f'text needs quotes, as in {key} = "{value}"'
    if value.count('"') == 1:
        return "text needs a quote at each end"
    return None if value else "a value must follow the ="
