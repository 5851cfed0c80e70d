"""Finds the workbook whose button was clicked. `xlwings.Book.caller()` misreads some names, and loses its place."""

from __future__ import annotations

import re
import sys
import unicodedata
from contextlib import suppress
from typing import Any

from ..safe_xlwings import windows_back_end, xlwings
from .refusals import ExcelError, Patience

_SHELL_WORD = re.compile(r"\$\w+")  # a Mac's shell drops it from the name


def argument(name: str) -> str | None:
    """What the xlwings add-in passed to this process."""
    return next(
        (word.partition("=")[2] for word in sys.argv if word.startswith(f"--{name}=")),
        None,
    )


def called_from_mac() -> bool:
    return argument("hwnd") is None and windows_back_end() is None


def clicked_book(patiently: Patience) -> Any:
    if back_end := windows_back_end():
        back_end.N_COM_ATTEMPTS = (
            1  # or it tries again for ever, in silence and at full speed
        )
    passed, window = argument("wb"), argument("hwnd")
    if passed is None:
        return patiently(xlwings.Book.caller)
    apps = (
        [xlwings.App(impl=windows_back_end().App(xl=int(window)))]
        if window
        else list(xlwings.apps)
    )
    open_books = patiently(
        lambda: [(app, book.name) for app in apps for book in app.books]
    )
    found = [one for one in open_books if _may_be(passed, one[1])]
    found = found or [
        one for one in open_books if _plain_letters(passed) == _plain_letters(one[1])
    ]
    if len(found) != 1:
        raise ExcelError(
            "consultplan can't tell which workbook was clicked. Close any other with a name like it, or save this one "
            "under a name of plain letters, digits and spaces. Then click the button again."
        )
    ((app, name),) = found
    # By name: on a Mac a book taken from the list is whichever one has that position later.
    return patiently(lambda: app.books[name])


def _may_be(passed: str, name: str) -> bool:
    readings = [passed]
    with suppress(UnicodeError):  # a Mac reads the name's UTF-8 as Mac Roman
        readings.append(
            unicodedata.normalize("NFC", passed).encode("mac_roman").decode()
        )
    return not {_folded(name), _folded(_SHELL_WORD.sub("", name))}.isdisjoint(
        map(_folded, readings)
    )


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def _plain_letters(name: str) -> str:
    """What is left of a name however its accents were garbled."""
    return re.sub(r"[^ -~]+", "?", re.sub(r"[a-z]?[^ -~]", "é", _folded(name)))
