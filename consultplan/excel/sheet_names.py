"""Which sheets are ours to rewrite, and what to call new ones."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from itertools import count

from ..inputs.files.sources import REWRITTEN, TOP_ROWS, Sheets, is_tab
from ..inputs.names import slip_for
from ..schema import TABS

_LONGEST = 31
_NOT_IN_A_NAME = re.compile(
    r"[\[\]:*?/\\\x00-\x1f]|_(?=x[0-9A-Fa-f]{4}_)"
)  # the last is how files spell a character


def mark(name: str) -> str:
    """Stands at the top of each of our sheets. It holds the name, so a copy or a renamed sheet is the user's."""
    return f"{REWRITTEN} “{name}” at each run"


def is_ours(book: Sheets, name: str) -> bool:
    if name not in book.names:
        return False
    cells = (
        cell
        for _, row in sorted(book.grid(name, TOP_ROWS).rows.items())[:2]
        for cell in row.values()
    )
    return any(isinstance(cell, str) and mark(name) in cell for cell in cells)


def free_name(book: Sheets, wanted: str, taken: Collection[str]) -> str:
    """The first valid name like `wanted` that isn't `taken` and isn't a sheet of the user's."""
    existing, unavailable = (
        {name.casefold(): name for name in book.names},
        {name.casefold() for name in taken},
    )
    for name in _candidates(wanted):
        there = existing.get(name.casefold())
        if name.casefold() not in unavailable and (
            there is None or is_ours(book, there)
        ):
            return there or name
    raise AssertionError("there is no end to the candidates")


def _candidates(wanted: str) -> Iterator[str]:
    plain = " ".join(_NOT_IN_A_NAME.sub(" ", wanted).split()).strip("' ") or "Scenario"
    # Excel keeps History for itself, and the reader would take a name like a tab's for that tab.
    if (
        plain.casefold() == "history"
        or is_tab(plain)
        or slip_for(plain, (tab.name for tab in TABS))
    ):
        plain += " results"
    for number in count(1):
        suffix = f" ({number})" if number > 1 else ""
        # Excel counts in UTF-16, where an emoji is two.
        fitting = plain.encode("utf-16-le")[: 2 * (_LONGEST - len(suffix))].decode(
            "utf-16-le", "ignore"
        )
        yield fitting.rstrip("' ") + suffix
