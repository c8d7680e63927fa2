"""The reference values of the five sources, recomputed from the library.

Every module here but `case` has `CASES`: for each source, a function that yields its cases.
"""

import importlib
import pkgutil

from forno_sim.validation.case import Case

SOURCES = ("da Silva 2001", "Malheiros 2013", "Reis 2012", "Moura 2007", "Tosi")


def all_cases() -> list[tuple[str, Case]]:
    """Every case with its source, in the order of `SOURCES`."""
    found: dict[str, list[Case]] = {source: [] for source in SOURCES}
    for module in pkgutil.iter_modules(__path__):
        if module.name != "case":
            for source, cases in importlib.import_module(f"{__name__}.{module.name}").CASES.items():
                found[source] += cases()
    return [(source, case) for source, cases in found.items() for case in cases]
