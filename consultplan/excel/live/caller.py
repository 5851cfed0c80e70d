"""Finds the workbook whose button was clicked.

`xlwings.Book.caller()` misreads some names, and loses its place.
"""

from __future__ import annotations

import re
import sys
import unicodedata
from contextlib import suppress
from typing import Any, NamedTuple

from ..safe_xlwings import windows_back_end, xlwings
from .refusals import ExcelError, Patience

# A Mac's shell takes this for a variable, and drops it from the workbook's name.
_SHELL_VARIABLE = re.compile(r"\$\w+")


class _OpenBook(NamedTuple):
    app: Any
    name: str


def called_from_mac() -> bool:
    """Return whether the click came from Excel on a Mac."""
    return _argument("hwnd") is None and windows_back_end() is None


def clicked_book(patiently: Patience) -> Any:
    """Return the workbook whose button was clicked, as xlwings has it."""
    if back_end := windows_back_end():
        # Otherwise xlwings tries again for ever, in silence and at full speed.
        back_end.N_COM_ATTEMPTS = 1
    passed_name = _argument("wb")
    if passed_name is None:
        return patiently(xlwings.Book.caller)

    open_books = patiently(_books_open_in, _calling_apps())
    matches = [book for book in open_books if _may_be(passed_name, book.name)]
    if not matches:
        letters = _plain_letters(passed_name)
        matches = [book for book in open_books if _plain_letters(book.name) == letters]
    if len(matches) != 1:
        raise ExcelError(
            "consultplan can't tell which workbook was clicked. Close any other with a "
            "name like it, or save this one under a name of plain letters, digits and "
            "spaces. Then click the button again."
        )
    clicked = matches[0]
    # On a Mac, a book taken from the list is whichever one has that position later.
    return patiently(lambda: clicked.app.books[clicked.name])


def _argument(name: str) -> str | None:
    """Return what the xlwings add-in passed to this process under a name, if any."""
    prefix = f"--{name}="
    for word in sys.argv:
        if word.startswith(prefix):
            return word.removeprefix(prefix)
    return None


def _calling_apps() -> list[Any]:
    """Return the Excels that may have called. Only Windows says which one did."""
    if window := _argument("hwnd"):
        return [xlwings.App(impl=windows_back_end().App(xl=int(window)))]
    return list(xlwings.apps)


def _books_open_in(apps: list[Any]) -> list[_OpenBook]:
    return [_OpenBook(app, book.name) for app in apps for book in app.books]


def _may_be(passed_name: str, name: str) -> bool:
    """Return whether a workbook's name may have reached us as `passed_name`."""
    readings = {_folded(passed_name)}
    # A Mac reads the name's UTF-8 as Mac Roman, and this undoes that.
    with suppress(UnicodeError):
        composed = unicodedata.normalize("NFC", passed_name)
        readings.add(_folded(composed.encode("mac_roman").decode()))
    after_shell = _SHELL_VARIABLE.sub("", name)
    return _folded(name) in readings or _folded(after_shell) in readings


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def _plain_letters(name: str) -> str:
    """Return what is left of a name however its accents were garbled.

    Each run of characters beyond ASCII, with the letter before each, becomes a "?".
    """
    return re.sub(r"(?:[a-z]?[^ -~])+", "?", _folded(name))
