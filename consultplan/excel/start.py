"""The fields of the Start sheet. They are found by their labels, so users may move them."""

from __future__ import annotations

from collections.abc import Mapping

from ..inputs.names import key
from .book import Book, Content

START = "Start"
LAST_RUN, MADE_BY, OUTCOME, CHANGED = FIELDS = (
    "Results made",
    "By",
    "Outcome",
    "Inputs changed since",
)
EXAMPLE_BANNER = "Example data: a synthetic firm, not a real one. Replace it with yours on the orange tabs."


def start_name(book: Book) -> str | None:
    return next((name for name in book.names if key(name) == key(START)), None)


def update_start(book: Book, fields: Mapping[str, Content], is_example: bool) -> None:
    name = start_name(book)
    if name is None:
        return
    places = {
        cell: (row, column)
        for row, cells in book.grid(name, 60).rows.items()
        for column, cell in cells.items()
    }
    if EXAMPLE_BANNER in places and not is_example:
        book.put(name, *places[EXAMPLE_BANNER], None)
    if all(
        label in places for label in FIELDS
    ):  # else it is a Start sheet of the user's own
        for label, content in fields.items():
            row, column = places[label]
            book.put(name, row, column + 1, content)
