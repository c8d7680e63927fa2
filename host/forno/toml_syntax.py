"""From a TOML file, however an editor saved it, to its tables."""

import codecs
import re
import tomllib
from pathlib import Path
from typing import Any

from forno.errors import FornoError

MAX_BYTES = 1_000_000

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
# Western text has its accents one or two at a time. Another script read in its code page gives long
# runs of them, and damaged UTF-8 gives pairs such as "Ã©".
_NOT_WESTERN = re.compile(rb"[\x80-\x9f\xa1-\xff]{3}|[\xc2\xc3][\x80-\xbf]")
_STRING_OR_COMMENT = r'''"""[\s\S]*?"""|'{3}[\s\S]*?'{3}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|#.*'''
_LOOKALIKES = {
    **dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " "),
    **dict.fromkeys("\u200b\u2060\ufeff", ""),
    "\u2212": "-",
}
_LOOKALIKE = re.compile(f"{_STRING_OR_COMMENT}|[{''.join(_LOOKALIKES)}]")


def load(path: Path) -> dict[str, Any]:
    """The file's keys and tables, unchecked."""
    text = _decode(_read(path), path)
    text = re.sub(r"\r*\n|\r", "\n", text)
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


def _read(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise FornoError(f"{path} is a folder; name a .toml file inside it.")
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise FornoError(f"{path} does not exist; check its name and folder.") from None
    except OSError as error:
        raise FornoError(f"{path} cannot be read: {error.strerror}.") from None
    if len(data) > MAX_BYTES:
        raise FornoError(
            f"{path} is over the limit of {MAX_BYTES / 1e6:g} MB for an oven or recipe;"
            " check that it is the right file."
        )
    return data


def _decode(data: bytes, path: Path) -> str:
    """Unicode where the bytes say so, otherwise the Western European code page of Windows."""
    encodings = [name for mark, name in _MARKS if data.startswith(mark)][:1]
    if not encodings and data.count(0) > len(data) // 4:
        encodings = ["utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"]
    for encoding in encodings or ["utf-8-sig", "cp1252"]:
        try:
            text = data.decode(encoding).rstrip("\x1a")
        except UnicodeDecodeError:
            continue
        if not _CONTROL.search(text) and not text.startswith("{\\rtf"):
            if encoding == "cp1252":
                _check_western(data, path)
            return text
    raise FornoError(
        f"{path} is not plain text in a known encoding; save it from a text editor as UTF-8."
    )


def _check_western(data: bytes, path: Path) -> None:
    for number, line in enumerate(data.splitlines(), 1):
        if _NOT_WESTERN.search(line.partition(b"#")[0]):
            raise FornoError(
                f"{path}, line {number}: the letters are in an unknown encoding;"
                " save the file as UTF-8."
            )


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
