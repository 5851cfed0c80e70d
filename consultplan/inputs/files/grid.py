"""A sheet's cells as they were typed. Every source becomes one of these, so one reader serves them all."""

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
    f"#{name}"
    for name in (
        *(
            "REF!",
            "N/A",
            "VALUE!",
            "DIV/0!",
            "NAME?",
            "NUM!",
            "NULL!",
            "SPILL!",
            "CALC!",
        ),
        *(
            "GETTING_DATA",
            "BUSY!",
            "FIELD!",
            "BLOCKED!",
            "CONNECT!",
            "UNKNOWN!",
            "PYTHON!",
        ),
    )
)


@dataclass(frozen=True)
class Unreadable:
    """A cell that holds something, but no value."""

    why: str


Cell = str | float | date | Unreadable
Area = tuple[int, int, int, int]  # first row, first column, last row, last column


class Room(NamedTuple):
    """How large a sheet may be."""

    rows: int
    cells: int
    csv_bytes: int


TAB_ROOM = Room(schema.MOST_ROWS, schema.MOST_CELLS, schema.MOST_CSV_BYTES)
ROSTER_ROOM = Room(500_000, 10_000_000, 200 * 2**20)


@dataclass
class Grid:
    """Only the filled cells, by row and column from zero."""

    name: str
    file: str = ""  # grids of one file share a decimal mark
    point_is_decimal: bool = (
        False  # in a comma-separated file, unless its numbers say otherwise
    )
    rows: dict[int, dict[int, Cell]] = field(default_factory=dict)
    merges: list[Area] = field(default_factory=list)
    filled: int = 0
    padded: dict[tuple[int, int], str] = field(
        default_factory=dict
    )  # text as it was before trimming
    room: Room = TAB_ROOM
    glimpse: list[list[str]] = field(
        default_factory=list
    )  # of a sheet that isn't a tab: the words in its top rows
    is_too_large: bool = False  # and so wasn't read

    @classmethod
    def of(
        cls, name: str, rows: Iterable[Sequence[object]], top: int = 0, left: int = 0
    ) -> Grid:
        grid = cls(name)
        for row, values in enumerate(rows, top):
            for column, value in enumerate(values, left):
                grid.put(row, column, value)
        return grid

    def put(self, row: int, column: int, value: object) -> None:
        cell = _cell(value)
        if (
            isinstance(value, str)
            and value
            and not isinstance(cell, Unreadable)
            and cell != value
        ):
            self.padded[row, column] = value
        if cell is None:
            return
        self.rows.setdefault(row, {})[column] = cell
        self.filled += 1
        check_size(
            self.name, len(self.rows), len(self.rows[row]), self.filled, self.room
        )

    def merged_into(
        self, columns: Iterable[int]
    ) -> dict[tuple[int, int], tuple[int, int]]:
        """For each hidden cell of a merge, in these columns and a row in use: the cell that shows."""
        wanted, shown = set(columns), {}
        for top, left, bottom, right in self.merges:
            rows = (
                range(top, bottom + 1) if bottom - top < len(self.rows) else self.rows
            )
            for row in (
                row for row in rows if top <= row <= bottom and row in self.rows
            ):
                shown.update(
                    {
                        (row, column): (top, left)
                        for column in wanted
                        if left <= column <= right
                    }
                )
            shown.pop((top, left), None)
        return shown


def check_size(
    name: str, rows: int, columns: int, cells: int, room: Room = TAB_ROOM
) -> None:
    if rows > room.rows or columns > schema.MOST_COLUMNS or cells > room.cells:
        raise InputError(
            f"{name} is too large: the limit is {room.rows:,} rows, {schema.MOST_COLUMNS} columns "
            f"and {room.cells:,} filled cells. Move what the plan doesn't need to another sheet."
        )


def _cell(value: object) -> Cell | None:
    if not isinstance(
        value, str
    ):  # asked first, as it is by far the commonest and Real is slow to rule out
        if value is None or isinstance(value, date | Unreadable):
            return value
        if isinstance(value, int | float | Decimal | Real):
            return str(value).upper() if isinstance(value, bool) else float(value)
    text = str(value).replace("\u200b", "").replace("\ufeff", "").strip()
    if (
        not text.isascii()
    ):  # an emoji may come as its two halves, and half of one can't be written anywhere
        text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    if text in ERROR_VALUES:
        return Unreadable(
            f"The cell shows {text}. Mend its formula, or type the value."
        )
    return text or None
