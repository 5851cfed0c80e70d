"""Describes what is written to a workbook, whether it is saved or open in Excel.

Rows and columns count from zero. A block of cells is an `Area`: its top row, left
column, bottom row and right column. Colours are written as "#RRGGBB".
"""

from __future__ import annotations

from collections.abc import Collection, Iterable
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, NamedTuple, Protocol

from ..errors import column_letters
from ..inputs.files.grid import Area
from ..inputs.files.sources import Sheets
from ..report import style

PICTURE_PREFIX = "consultplan chart "
TABLE_STYLE = "TableStyleLight1"
# This is Excel's number for that size of paper.
A4_PAPER = 9
# Excel refuses a block of cells that holds a longer string.
LONGEST_TEXT = 8000


class Formula(NamedTuple):
    """A formula, without its "=", and its result for readers that don't calculate."""

    text: str
    result: str | float


# What a cell holds. A str is always text, whatever it looks like.
Content = str | float | Formula | None
# The contents of cells, by row and column.
Cells = dict[tuple[int, int], Content]
# The colours of cells, by row and column. None takes a colour off.
Fills = dict[tuple[int, int], str | None]
Alignment = Literal["left", "center", "right"]


class Look(NamedTuple):
    """A look is the format of a cell. The defaults are those of a plain one."""

    number_format: str = "General"
    colour: str = style.INK
    fill: str | None = None
    bold: bool = False
    size: float = 11
    align: Alignment | None = None


class Picture(NamedTuple):
    """A chart as a sheet holds it, with its top at that of `row`.

    `left`, `width` and `height` are in points.
    """

    description: str
    png: bytes
    row: int
    left: float
    width: float
    height: float


@dataclass
class Sheet:
    """A sheet of ours, with all that is to be written on it.

    Attributes:
        looks: The format of each block of cells. Where blocks overlap, the later wins.
        widths: The width of each column, in characters.
        heights: The height of each taller row, in points. Open Excel fits them itself.
        table_columns: How wide the table at A1 is, or 0 if the sheet isn't one table.
        lists: The drop-down of each block of cells: either "a,b,c", or "=" and a range.
    """

    name: str
    rows: list[list[Content]] = field(default_factory=list)
    looks: list[tuple[Area, Look]] = field(default_factory=list)
    widths: list[float] = field(default_factory=list)
    heights: dict[int, float] = field(default_factory=dict)
    pictures: list[Picture] = field(default_factory=list)
    table_columns: int = 0
    table_name: str = ""
    lists: list[tuple[Area, str]] = field(default_factory=list)
    hidden: bool = False

    @property
    def table_block(self) -> Area:
        """Return the block that the sheet's table covers, with its header."""
        return block_from_a1(rows=len(self.rows), columns=self.table_columns)


class Book(Sheets, Protocol):
    """A workbook that can be read and written. `name` is always a sheet's name."""

    def write(self, sheet: Sheet) -> None:
        """Add the sheet, or clear and refill it.

        It is never deleted, as that would break the formulas that point there.
        """

    def put(self, name: str, row: int, column: int, content: Content) -> None:
        """Change one cell and keep its format."""

    def put_all(self, name: str, cells: Cells) -> None:
        """Change many cells and keep their formats."""

    def has_formula(self, name: str, row: int, column: int) -> bool:
        """Return whether the cell holds a formula."""

    def shade(self, name: str, fills: Fills) -> None:
        """Change the background colours of cells."""

    def fit_table(self, name: str, block: Area) -> None:
        """Make the table whose header is in the block's top row, if any, cover it."""

    def chart_count(self, name: str) -> int:
        """Return how many of the sheet's pictures are charts of ours."""

    def show(self, name: str) -> None:
        """Make the sheet visible, and the one that the user sees."""

    def take_in_changes(self) -> None:
        """Make sure that what was written can be read back."""


class Workbook(Book, Protocol):
    """An action works on one of these, which is open in Excel or is a file."""

    is_open_in_excel: bool

    def check_protection(
        self, only_checks: bool = False, tabs: Collection[str] = ()
    ) -> None:
        """Refuse a workbook that can't be written, before any time is spent on it.

        With `only_checks`, Checks is the only sheet that will be written. `tabs` are
        the input tabs that will be written too.
        """

    def calculate_if_manual(self) -> None:
        """Bring formulas up to date, if Excel is set not to do so by itself."""

    def look_again(self) -> bool:
        """Look at the workbook afresh, and return whether it can have changed."""

    def quietly(self) -> AbstractContextManager[None]:
        """Return a context for a batch of writes."""

    def keep_changes(self, insists: bool) -> Path | None:
        """Save a file, and return where it went. An open workbook needs no saving.

        If someone has saved the file since it was read, the workbook goes beside it
        when the caller `insists`. Otherwise that is a `FileChangedError`.
        """

    def run_helper(self, name: str, *arguments: object) -> Any:
        """Return what one of the macro's helpers gives, or None if there is none."""

    def ask(self, question: str) -> bool:
        """Ask the user a question, and return whether the answer is yes."""


def single_cell(row: int, column: int) -> Area:
    """Return the block that holds just one cell."""
    return (row, column, row, column)


def block_from_a1(rows: int, columns: int) -> Area:
    """Return the block of this size that starts in the sheet's first cell."""
    return (0, 0, rows - 1, columns - 1)


def reference(block: Area, is_fixed: bool = False) -> str:
    """Return a block as Excel spells it: A1:C4, or $A$1:$C$4 if it `is_fixed`."""
    top, left, bottom, right = block
    dollar = "$" if is_fixed else ""
    first = f"{dollar}{column_letters(left)}{dollar}{top + 1}"
    last = f"{dollar}{column_letters(right)}{dollar}{bottom + 1}"
    return f"{first}:{last}"


def free_table_name(wanted: str, taken: Iterable[str]) -> str:
    """Return the `wanted` name for a table, with a number after it if it is taken.

    A copy of a sheet keeps its table, so the usual name may be in use.
    """
    in_use = {name.casefold() for name in taken}
    name = wanted
    number = 0
    while name.casefold() in in_use:
        number += 1
        name = f"{wanted}{number}"
    return name


def is_chart_name(name: str) -> bool:
    """Return whether a picture is named as our charts are."""
    number = name.removeprefix(PICTURE_PREFIX)
    return name.startswith(PICTURE_PREFIX) and number.isdecimal()


def quoted(sheet_name: str) -> str:
    """Return the name of a sheet or a workbook as a formula spells it."""
    return "'" + sheet_name.replace("'", "''") + "'"
