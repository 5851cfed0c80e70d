"""The fields of the Start sheet. They are found by their labels, so they may move."""

from __future__ import annotations

from collections.abc import Mapping

from ..inputs.names import key
from .book import Book, Content

START = "Start"
LAST_RUN = "Results made"
MADE_BY = "By"
OUTCOME = "Outcome"
CHANGED = "Inputs changed since"
FIELDS = (LAST_RUN, MADE_BY, OUTCOME, CHANGED)
EXAMPLE_BANNER = (
    "Example data: a synthetic firm, not a real one. "
    "Replace it with yours on the orange tabs."
)
_ROWS_SEARCHED = 60


def start_name(book: Book) -> str | None:
    """Return the name of the Start sheet as it is spelt there, if there is one."""
    for name in book.names:
        if key(name) == key(START):
            return name
    return None


def update_start(book: Book, fields: Mapping[str, Content], is_example: bool) -> None:
    """Fill in these fields, and take the example's banner off another firm's Start."""
    name = start_name(book)
    if name is None:
        return
    places = {}
    for row, cells in book.grid(name, _ROWS_SEARCHED).rows.items():
        for column, cell in cells.items():
            places[cell] = (row, column)

    if EXAMPLE_BANNER in places and not is_example:
        book.put(name, *places[EXAMPLE_BANNER], None)
    if not all(label in places for label in FIELDS):
        return  # it is a Start sheet of the user's own
    for label, content in fields.items():
        row, column = places[label]
        book.put(name, row, column + 1, content)
