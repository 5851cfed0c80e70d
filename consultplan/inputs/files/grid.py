"""A grid holds a sheet's cells as they were typed.

Every source becomes grids, so that one reader serves them all.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from numbers import Real
from typing import NamedTuple

from ... import schema
from ...errors import InputError

ERROR_VALUES = frozenset(
    [
        "#REF!",
        "#N/A",
        "#VALUE!",
        "#DIV/0!",
        "#NAME?",
        "#NUM!",
        "#NULL!",
        "#SPILL!",
        "#CALC!",
        "#GETTING_DATA",
        "#BUSY!",
        "#FIELD!",
        "#BLOCKED!",
        "#CONNECT!",
        "#UNKNOWN!",
        "#PYTHON!",
    ]
)
_ZERO_WIDTH_SPACE = "\u200b"
_BYTE_ORDER_MARK = "\ufeff"


@dataclass(frozen=True)
class Unreadable:
    """An unreadable cell holds something, but no value. `why` is for the user."""

    why: str


Cell = str | float | date | Unreadable
Area = tuple[int, int, int, int]  # first row, first column, last row, last column
# For the row and column of each hidden cell of a merge, those of the cell that shows.
Merges = dict[tuple[int, int], tuple[int, int]]


class Room(NamedTuple):
    """The room of a sheet is the most rows, filled cells and bytes that it may have."""

    rows: int
    cells: int
    csv_bytes: int


TAB_ROOM = Room(
    rows=schema.MOST_ROWS, cells=schema.MOST_CELLS, csv_bytes=schema.MOST_CSV_BYTES
)
ROSTER_ROOM = Room(rows=500_000, cells=10_000_000, csv_bytes=200 * 2**20)


@dataclass
class Grid:
    """A grid holds the filled cells of one sheet. Rows and columns count from zero.

    Attributes:
        name: The name of the sheet.
        file: The CSV file that it is from. Grids of one file share a decimal mark.
        point_is_decimal: Whether 1.234 is a decimal unless other numbers say otherwise,
            as it is in a comma-separated file.
        rows: The cells, by their row and then their column.
        merges: The areas that are merged.
        filled: How many cells have been put into it.
        padded: Each text that was trimmed, as it was before, by its row and column.
        room: How large it may become.
        glimpse: For a sheet that is no tab, the texts in each of its top rows.
        is_too_large: Whether the sheet was too large, and so wasn't read.
    """

    name: str
    file: str = ""
    point_is_decimal: bool = False
    rows: dict[int, dict[int, Cell]] = field(default_factory=dict)
    merges: list[Area] = field(default_factory=list)
    filled: int = 0
    padded: dict[tuple[int, int], str] = field(default_factory=dict)
    room: Room = TAB_ROOM
    glimpse: list[list[str]] = field(default_factory=list)
    is_too_large: bool = False

    @classmethod
    def of(
        cls, name: str, rows: Iterable[Sequence[object]], top: int = 0, left: int = 0
    ) -> Grid:
        """Return a grid of these rows of values, whose first is at `top` and `left`."""
        grid = cls(name)
        for row, values in enumerate(rows, start=top):
            for column, value in enumerate(values, start=left):
                grid.put(row, column, value)
        return grid

    def put(self, row: int, column: int, value: object) -> None:
        """Add a value unless it is blank, or raise InputError if there is no room."""
        cell = _as_cell(value)
        if isinstance(value, str) and cell != value:
            was_trimmed = value != "" and not isinstance(cell, Unreadable)
            if was_trimmed:
                self.padded[row, column] = value
        if cell is None:
            return
        cells = self.rows.setdefault(row, {})
        cells[column] = cell
        self.filled += 1
        check_size(
            self.name,
            rows=len(self.rows),
            columns=len(cells),
            cells=self.filled,
            room=self.room,
        )

    def merged_into(self, columns: Iterable[int]) -> Merges:
        """Return the hidden cells of merges, in these columns and the rows in use."""
        wanted = set(columns)
        merges = {}
        for top, left, bottom, right in self.merges:
            covered = [column for column in wanted if left <= column <= right]
            for row in self._rows_in_use(top, bottom):
                for column in covered:
                    merges[row, column] = (top, left)
            merges.pop((top, left), None)
        return merges

    def _rows_in_use(self, top: int, bottom: int) -> list[int]:
        """Return the rows from `top` to `bottom` that have a cell.

        It goes through the shorter of the two, as a merge may span a million rows.
        """
        if bottom - top < len(self.rows):
            return [row for row in range(top, bottom + 1) if row in self.rows]
        return [row for row in self.rows if top <= row <= bottom]


def check_size(
    name: str, rows: int, columns: int, cells: int, room: Room = TAB_ROOM
) -> None:
    """Raise InputError if a sheet has too many rows, columns or filled cells."""
    if rows > room.rows or columns > schema.MOST_COLUMNS or cells > room.cells:
        raise InputError(
            f"{name} is too large: the limit is {room.rows:,} rows, "
            f"{schema.MOST_COLUMNS} columns and {room.cells:,} filled cells. "
            "Move what the plan doesn't need to another sheet."
        )


def _as_cell(value: object) -> Cell | None:
    """Return a value of any type as a cell, or None if it is blank."""
    # Text is ruled out first, as it is by far the commonest and Real is slow to check.
    if not isinstance(value, str):
        if value is None or isinstance(value, date | Unreadable):
            return value
        if isinstance(value, bool):
            return "TRUE" if value else "FALSE"
        if isinstance(value, int | float | Decimal | Real):
            return float(value)

    text = str(value)
    if not text.isascii():
        text = text.replace(_ZERO_WIDTH_SPACE, "").replace(_BYTE_ORDER_MARK, "")
        # An emoji may come as its two halves, and a half can't be written anywhere.
        text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    text = text.strip()
    if text in ERROR_VALUES:
        return Unreadable(
            f"The cell shows {text}. Mend its formula, or type the value."
        )
    return text or None
