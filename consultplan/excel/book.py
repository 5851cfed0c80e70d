"""What is written to a workbook, in the terms that both the saved file and open Excel understand."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from itertools import count
from typing import Any, NamedTuple, Protocol

from ..errors import column_letters
from ..inputs.files.grid import Area
from ..inputs.files.sources import Sheets
from ..report import style

PICTURE_PREFIX = "consultplan chart "
TABLE_STYLE = "TableStyleLight1"
LONGEST_TEXT = 8000  # Excel refuses a block of cells that holds a longer string


class Formula(NamedTuple):
    text: str  # without the =
    result: str | float  # for readers that don't calculate


Content = str | float | Formula | None  # a str is always text, whatever it looks like
Cells = dict[tuple[int, int], Content]  # by row and column
Fills = dict[tuple[int, int], str | None]  # None takes a colour off


class Look(NamedTuple):
    number_format: str = "General"
    colour: str = style.INK
    fill: str | None = None
    bold: bool = False
    size: float = 11
    align: str | None = None


class Picture(NamedTuple):
    description: str
    png: bytes
    row: int
    left: float  # in points, as are the sizes
    width: float
    height: float


@dataclass
class Sheet:
    name: str
    rows: list[list[Content]] = field(default_factory=list)
    looks: list[tuple[Area, Look]] = field(default_factory=list)  # later ones win
    widths: list[float] = field(default_factory=list)
    heights: dict[int, float] = field(
        default_factory=dict
    )  # of the taller rows; open Excel fits them itself
    pictures: list[Picture] = field(default_factory=list)
    table_columns: int = 0  # if it is one table, from A1
    table_name: str = ""
    lists: list[tuple[Area, str]] = field(
        default_factory=list
    )  # drop-downs: a,b,c or =a range
    hidden: bool = False


class Book(Sheets, Protocol):
    def write(self, sheet: Sheet) -> None:
        """Add the sheet, or clear and refill it: deleting it would break formulas that point there."""

    def put(self, name: str, row: int, column: int, content: Content) -> None:
        """Change one cell and keep its format."""

    def put_all(self, name: str, cells: Cells) -> None: ...

    def has_formula(self, name: str, row: int, column: int) -> bool: ...

    def shade(self, name: str, fills: Fills) -> None: ...

    def fit_table(self, name: str, block: Area) -> None:
        """Make the table whose header is in the block's first row, if there is one, cover the block."""

    def chart_count(self, name: str) -> int:
        """Of the pictures that are ours."""

    def show(self, name: str) -> None: ...

    def take_in_changes(self) -> None:
        """So that what was written can be read back."""


class ClickedBook(Book, Protocol):
    """A book that someone is waiting for."""

    def check_protection(
        self, only_checks: bool = False, tabs: Collection[str] = ()
    ) -> None:
        """Refuse it, before any time is spent, if it can't be written. `tabs` are input tabs that will be."""

    def calculate_if_manual(self) -> None: ...

    def look_again(self) -> bool:
        """Returns whether anything can have changed since it was read."""

    def quietly(self) -> AbstractContextManager[None]:
        """For a batch of writes, which can be read back after it."""

    def run_helper(self, name: str, *arguments: object) -> Any:
        """One of the macro's. None if there is no such helper."""

    def ask(self, question: str) -> bool: ...


def reference(block: Area, is_fixed: bool = False) -> str:
    (top, left, bottom, right), fix = block, "$" if is_fixed else ""
    return f"{fix}{column_letters(left)}{fix}{top + 1}:{fix}{column_letters(right)}{fix}{bottom + 1}"


def free_table_name(wanted: str, taken: Iterable[str]) -> str:
    """A copy of a sheet keeps its table, so the usual name may be in use."""
    in_use = {name.casefold() for name in taken}
    return next(
        name
        for name in (f"{wanted}{number or ''}" for number in count())
        if name.casefold() not in in_use
    )


def is_chart_name(name: str) -> bool:
    return (
        name.startswith(PICTURE_PREFIX)
        and name.removeprefix(PICTURE_PREFIX).isdecimal()
    )


def quoted(sheet_name: str) -> str:
    return "'" + sheet_name.replace("'", "''") + "'"
