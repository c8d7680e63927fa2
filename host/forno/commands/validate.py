"""`forno validate`."""

import json
from itertools import groupby
from typing import Annotated

import typer

from forno.errors import FornoError


def validate(
    as_json: Annotated[bool, typer.Option("--json", help="Print the cases as JSON.")] = False,
) -> None:
    """Recompute the reference values of the five sources from the physics library."""
    from forno_sim.validation import all_cases

    cases = all_cases()
    failed = sum(not case.ok for _, case in cases)
    if as_json:
        rows = [{"source": source, **case._asdict(), "ok": case.ok} for source, case in cases]
        print(json.dumps(rows, default=float))
    else:
        for source, group in groupby(cases, key=lambda pair: pair[0]):
            print(f"{source}\n{'expected':>11} {'actual':>11} {'tolerance':>10}")
            for _, case in group:
                numbers = f"{case.expected:11.6g} {case.actual:11.6g} {case.tolerance:10.2g}"
                print(f"{numbers}  {'ok  ' if case.ok else 'FAIL'}  {case.basis:9}  {case.case}")
            print()
        print(f"{len(cases) - failed} of {len(cases)} cases are within tolerance.")
    if failed:
        raise FornoError(f"{failed} of {len(cases)} cases are out of tolerance; please report it.")
