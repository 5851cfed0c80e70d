"""Runs the helpers in the workbook's own VBA."""

from __future__ import annotations

import logging
from typing import Any

from ..book import quoted
from .refusals import is_busy

_log = logging.getLogger(__name__)


class Macros:
    """These are a workbook's VBA helpers.

    Older workbooks lack some of them, so every caller has a way round.
    """

    def __init__(self, app: Any, book_name: str) -> None:
        self._app = app
        self._book_name = book_name
        self._missing: set[str] = set()

    def run(self, name: str, *arguments: object) -> Any:
        """Return what a helper gives, or None if the workbook has no such helper."""
        if name in self._missing:
            return None
        try:
            # xlwings' `book.macro` doesn't escape an apostrophe in the workbook's name.
            helper = self._app.macro(f"{quoted(self._book_name)}!{name}")
            return helper(*arguments)
        except Exception as error:
            if is_busy(error):
                raise
            _log.info("The workbook can't run %s: %s", name, error)
            self._missing.add(name)
            return None
