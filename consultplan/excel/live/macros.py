"""The workbook's own VBA helpers. Older workbooks lack some, so every caller has a way round."""

from __future__ import annotations

import logging
from typing import Any

from ..book import quoted
from .refusals import is_busy


class Macros:
    def __init__(self, app: Any, book_name: str) -> None:
        self._app, self._book_name = app, book_name
        self._missing: set[str] = set()

    def run(self, name: str, *arguments: object) -> Any:
        """None if the workbook has no such helper."""
        if name in self._missing:
            return None
        try:
            # xlwings' `book.macro` doesn't escape an apostrophe in the workbook's name.
            return self._app.macro(f"{quoted(self._book_name)}!{name}")(*arguments)
        except Exception as error:
            if is_busy(error):
                raise
            logging.getLogger(__name__).info(
                "The workbook can't run %s: %s", name, error
            )
            self._missing.add(name)
            return None
