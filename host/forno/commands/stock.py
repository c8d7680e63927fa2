"""`forno ovens` and `forno recipes`."""

import json
import sys
import tomllib
from typing import Annotated

import typer

from forno import stock
from forno.errors import FornoError

Name = Annotated[str | None, typer.Argument(help="Print this one's file, to copy and change.")]
AsJson = Annotated[bool, typer.Option("--json", help="List them as JSON.")]


def ovens(name: Name = None, as_json: AsJson = False) -> None:
    """List the stock ovens, or print one."""
    _show("oven", name, as_json)


def recipes(name: Name = None, as_json: AsJson = False) -> None:
    """List the stock recipes, or print one."""
    _show("recipe", name, as_json)


def _show(kind: stock.Kind, name: str | None, as_json: bool) -> None:
    files = stock.files(kind)
    if name is not None:
        if name not in files:
            raise FornoError(
                f'There is no stock {kind} called "{name}"; choose one of {", ".join(files)}.'
            )
        sys.stdout.buffer.write(files[name].read_bytes())
        return
    about = {key: tomllib.loads(path.read_text("utf-8"))["about"] for key, path in files.items()}
    if as_json:
        print(json.dumps([{"name": key, "about": text} for key, text in about.items()]))
        return
    width = max(map(len, about))
    for key, text in about.items():
        print(f"{key:{width}}  {text}")
    print(f"\nTo change one: forno {kind}s NAME > my-{kind}.toml")
