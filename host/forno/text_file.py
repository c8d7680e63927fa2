"""The text of a file, however an editor or a spreadsheet saved it."""

import codecs
import re
from pathlib import Path

from forno.errors import FornoError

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


def read(path: Path, max_bytes: int, what: str) -> str:
    """With LF line ends. `what` the file should be goes into the error for one that is too big."""
    return re.sub(r"\r*\n|\r", "\n", _decode(_read(path, max_bytes, what), path))


def _read(path: Path, max_bytes: int, what: str) -> bytes:
    try:
        if path.is_dir():
            raise FornoError(f"{path} is a folder; name a file inside it.")
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)
    except FileNotFoundError:
        raise FornoError(f"{path} does not exist; check its name and folder.") from None
    except OSError as error:
        raise FornoError(f"{path} cannot be read: {error.strerror}.") from None
    if len(data) > max_bytes:
        raise FornoError(
            f"{path} is over the limit of {max_bytes / 1e6:g} MB for {what};"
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
