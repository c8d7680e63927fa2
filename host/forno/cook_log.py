"""Reads the oven and core temperatures of one cook from a CSV file."""

import csv
import math
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from forno import text_file
from forno.errors import FornoError
from forno.log_csv import LOG_FORMAT

MAX_BYTES = 100_000_000
_LONGEST_S = 14 * 86_400
_PLAUSIBLE_C = (-60, 1400)
_NO_READING = {"", "-", "--", "na", "n/a", "#n/a", "nan", "null", "none"}
_UNITS: dict[str, Callable[[float], float]] = {
    "_s": lambda s: s,
    "_min": lambda minutes: minutes * 60,
    "_c": lambda c: c,
    "_f": lambda f: (f - 32) / 1.8,
}
_COLUMNS = (("time_s", "time_min"), ("oven_c", "oven_f"), ("core_c", "core_f"))


class Sample(NamedTuple):
    time_s: float
    oven_c: float | None
    core_c: float | None


def read(path: Path) -> list[Sample]:
    """The samples in order of time. Of one of Forno's own logs, those with the food in the oven."""
    lines = text_file.read(path, MAX_BYTES, "a log").split("\n")
    first, delimiter, header = _find_header(lines, path)
    columns = [next((name for name in names if name in header), None) for names in _COLUMNS]
    if not any(columns[1:]):
        raise FornoError(f"{path} needs a column core_c or oven_c (or core_f, oven_f).")
    reader = csv.reader(lines[first + 1 :], delimiter=delimiter, skipinitialspace=True)
    samples: list[Sample] = []
    try:
        for cells in reader:
            row = dict(zip(header, cells, strict=False))
            if _names(cells) == header or not any(cell.strip() for cell in cells):
                continue
            if len(cells) > len(header) and any(cells[len(header) :]):
                raise ValueError("there are more cells than the header has names")
            if _is_cooking(row, has_begun=bool(samples)):
                samples.append(_sample(row, columns, samples[-1].time_s if samples else None))
    except (ValueError, csv.Error) as error:
        raise FornoError(f"{path}, line {first + 1 + reader.line_num}: {error}.") from None
    if not samples:
        raise FornoError(
            f"{path} has no samples of food in the oven; check that it is the right log."
        )
    if samples[-1].time_s - samples[0].time_s > _LONGEST_S:
        raise FornoError(f"{path} spans over 14 days; check that {columns[0]} is in that unit.")
    return samples


def _names(cells: list[str]) -> list[str]:
    return [cell.strip().strip("\"'").lower() for cell in cells]


def _find_header(lines: list[str], path: Path) -> tuple[int, str, list[str]]:
    for number, line in enumerate(lines[:100]):
        for delimiter in ",;\t|":
            names = _names(line.split(delimiter))
            if len(names) > 1 and set(names) & set(_COLUMNS[0]):
                if twice := next((n for n in names if n and names.count(n) > 1), None):
                    raise FornoError(f"{path} has two columns called {twice}; remove one.")
                return number, delimiter, names
    raise FornoError(f"{path} has no header; give it a line such as time_s,oven_c,core_c.")


def _is_cooking(row: dict[str, str], has_begun: bool) -> bool:
    version = row.get("log_format", "").strip()
    if not version:
        return True
    if float(version) > LOG_FORMAT:
        raise ValueError(f"log format {version} is newer than this Forno reads; update Forno")
    state = row.get("state", "bake")
    return state == "bake" or (has_begun and state in ("prompt", "preheat"))


def _sample(row: dict[str, str], columns: list[str | None], before_s: float | None) -> Sample:
    time_s, oven_c, core_c = (_value(row.get(name, ""), name) if name else None for name in columns)
    if time_s is None:
        raise ValueError(f"{columns[0]} is missing")
    if before_s is not None and time_s < before_s:
        raise ValueError(f"{columns[0]} goes backwards; a log holds one cook, in order")
    for name, celsius in zip(columns[1:], (oven_c, core_c), strict=True):
        if celsius is not None and not _PLAUSIBLE_C[0] <= celsius <= _PLAUSIBLE_C[1]:
            raise ValueError(f"{name} is no temperature; leave the cell empty for no reading")
    return Sample(time_s, oven_c, core_c)


def _value(cell: str, name: str) -> float | None:
    text = cell.strip().replace("\u2212", "-")
    if text.lower() in _NO_READING:
        return None
    whole, comma, fraction = text.partition(",")
    if comma and len(fraction) == 3 and name == "time_s" and whole != "0":
        raise ValueError(
            f'{name} is "{text}", which could be thousands or decimals; drop the comma'
        )
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise ValueError(f'{name} is "{text[:20]}", which is not a number')
    return _UNITS[name[name.rindex("_") :]](value)
