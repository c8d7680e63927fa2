"""Offline HTML pages. `write` reports one bake; `page`, `chart` and `series` serve any page."""

from forno.report.bake_page import write

__all__ = ["write"]
