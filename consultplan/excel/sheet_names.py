"""Decides which sheets are ours to rewrite, and what to call new ones."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from itertools import count

from ..inputs.files.sources import REWRITTEN, TOP_ROWS, Sheets, is_tab
from ..inputs.names import slip_for
from ..schema import TABS

_LONGEST_NAME = 31
# The mark stands in one of a sheet's first so many rows that hold anything.
_MARKED_ROWS = 2
# The underscore is that of _x0001_, which is how files spell a character.
_NOT_IN_A_NAME = re.compile(r"[\[\]:*?/\\\x00-\x1f]|_(?=x[0-9A-Fa-f]{4}_)")


def mark(name: str) -> str:
    """Return the words that stand at the top of our sheet of this name.

    They hold the name, so that a copy or a renamed sheet is the user's.
    """
    return f"{REWRITTEN} “{name}” at each run"


def is_ours(book: Sheets, name: str) -> bool:
    """Return whether the workbook has a sheet of this name that bears our mark."""
    if name not in book.names:
        return False
    rows = book.grid(name, TOP_ROWS).rows
    for row in sorted(rows)[:_MARKED_ROWS]:
        for cell in rows[row].values():
            if isinstance(cell, str) and mark(name) in cell:
                return True
    return False


def free_name(book: Sheets, wanted: str, taken: Collection[str]) -> str:
    """Return the first valid name like `wanted` that is not `taken` or the user's."""
    existing_names = {name.casefold(): name for name in book.names}
    taken_names = {name.casefold() for name in taken}
    for name in _candidates(wanted):
        if name.casefold() in taken_names:
            continue
        existing = existing_names.get(name.casefold())
        if existing is None:
            return name
        if is_ours(book, existing):
            return existing
    raise AssertionError("there is no end to the candidates")


def _candidates(wanted: str) -> Iterator[str]:
    """Yield `wanted` as a valid name, and then the same with (2), (3) and so on."""
    words = _NOT_IN_A_NAME.sub(" ", wanted).split()
    name = " ".join(words).strip("' ") or "Scenario"
    if _is_reserved(name):
        name += " results"
    for number in count(1):
        suffix = f" ({number})" if number > 1 else ""
        fitting = _cut(name, _LONGEST_NAME - len(suffix))
        yield fitting.rstrip("' ") + suffix


def _is_reserved(name: str) -> bool:
    """Return whether Excel keeps the name, or the reader would take it for a tab's."""
    if name.casefold() == "history" or is_tab(name):
        return True
    return bool(slip_for(name, (tab.name for tab in TABS)))


def _cut(text: str, length: int) -> str:
    """Cut text to a length as Excel counts it: in UTF-16, where an emoji is two."""
    return text.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore")
