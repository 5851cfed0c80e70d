"""Reads a block of cells from open Excel, as the saved file would give them.

`target` is always a sheet as xlwings has it.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from openpyxl.utils.cell import range_boundaries

from ...inputs.files.grid import Area, Unreadable
from ..book import block_from_a1, reference
from .refusals import ExcelError

_ERROR = Unreadable(
    "The cell shows an error, such as #REF! or #N/A. Mend its formula, or type the "
    "value."
)
# Windows gives a cell that shows an error as one of these numbers.
_WINDOWS_ERRORS = range(-2146826300, -2146826200)
_LAST_ROW = 1_048_576
_LAST_COLUMN = 16_384
# These are read beyond the last column that is wanted, to keep each row a list.
_SPARE_COLUMNS = 2

_Values = list[list[object]]


def area_of(target: Any, block: Area) -> Any:
    """Return xlwings' range for a block. Asking by address takes the fewest calls."""
    return target.range(reference(block))


def block_of(area: Any) -> Area:
    """Return the block that one of xlwings' ranges covers."""
    left, top, right, bottom = range_boundaries(area.address)
    # The address of whole columns names no rows, and the reverse.
    return (
        (top or 1) - 1,
        (left or 1) - 1,
        (bottom or _LAST_ROW) - 1,
        (right or _LAST_COLUMN) - 1,
    )


def read_cells(target: Any, name: str, rows: int, columns: int) -> list[list[object]]:
    """Return the values in so many rows and columns from A1 of the sheet `name`.

    They are read raw, because xlwings reads an error as an empty cell, and its option
    against that fails on a Mac.
    """
    reader = _Reader(
        target=target,
        name=name,
        rows=max(rows, 2),  # Two rows keep the answer a list of rows.
        columns=min(columns + _SPARE_COLUMNS, _LAST_COLUMN),
    )
    values = reader.from_column(0)
    if any(len(row) < reader.columns for row in values):
        values = reader.with_errors_put_back(values)
    if any(isinstance(value, Decimal) for row in values for value in row):
        values = reader.with_all_decimals(values)
    return [[_as_saved(value) for value in row[:columns]] for row in values]


class _Shortfall(NamedTuple):
    """This is how many cells each row lacks when it is read from a column onwards."""

    column: int
    by_row: list[int]


@dataclass
class _Reader:
    """This reads so many rows and columns from A1, and mends what Excel hands over."""

    target: Any
    name: str
    rows: int
    columns: int

    def from_column(self, left: int) -> _Values:
        """Return every row from this column onwards."""
        block = (0, left, self.rows - 1, self.columns - 1)
        values = area_of(self.target, block).raw_value
        if not _is_list_of_rows(values) or len(values) != self.rows:
            raise self._wrong_shape()
        if max(map(len, values)) > self.columns - left:
            raise self._wrong_shape()
        return [list(row) for row in values]

    def with_errors_put_back(self, values: _Values) -> _Values:
        """Insert the error cells. A Mac leaves them out, and shifts the rest left."""
        wanted_columns = self.columns - _SPARE_COLUMNS
        at_start = _Shortfall(0, [self.columns - len(row) for row in values])
        at_end = self._shortfall_from(wanted_columns)
        for row, column in sorted(self._errors_between(at_start, at_end)):
            values[row].insert(column, _ERROR)
        if any(len(row) < wanted_columns for row in values):
            raise self._wrong_shape()
        return values

    def _shortfall_from(self, left: int) -> _Shortfall:
        width = self.columns - left
        return _Shortfall(left, [width - len(row) for row in self.from_column(left)])

    def _errors_between(
        self, left: _Shortfall, right: _Shortfall
    ) -> list[tuple[int, int]]:
        """Return the row and column of each error, by halving the columns.

        A row that lacks more from one column than from the next has an error there.
        """
        width = right.column - left.column
        errors_by_row = [
            more - fewer for more, fewer in zip(left.by_row, right.by_row, strict=True)
        ]
        if min(errors_by_row) < 0 or max(errors_by_row) > width:
            raise self._wrong_shape()
        if not any(errors_by_row) or width == 1:
            rows = [row for row, errors in enumerate(errors_by_row) if errors]
            return [(row, left.column) for row in rows]
        middle = self._shortfall_from((left.column + right.column) // 2)
        return self._errors_between(left, middle) + self._errors_between(middle, right)

    def with_all_decimals(self, values: _Values) -> _Values:
        """Put the exact number in each cell that is formatted as currency.

        Windows rounds those to four decimals. Value2 doesn't, but it has no dates.
        """
        exact = area_of(self.target, block_from_a1(self.rows, self.columns)).api.Value2
        for row, exact_row in zip(values, exact, strict=True):
            for column, (value, number) in enumerate(zip(row, exact_row, strict=True)):
                if isinstance(value, Decimal):
                    row[column] = number
        return values

    def _wrong_shape(self) -> ExcelError:
        return ExcelError(
            f"Excel handed over only part of the sheet {self.name}, so nothing was "
            "solved. Mend any cell there that shows an error, such as #N/A, and click "
            "the button again."
        )


def _is_list_of_rows(values: object) -> bool:
    if not isinstance(values, list | tuple):
        return False
    return all(isinstance(row, list | tuple) for row in values)


def _as_saved(value: object) -> object:
    """Return a raw value as the saved file would give it."""
    if isinstance(value, datetime):
        # Windows adds a time zone that the cell hasn't.
        return datetime.combine(value.date(), value.time())
    if isinstance(value, int):
        # Numbers come as floats, so this is a truth value or Windows' code of an error.
        return _ERROR if value in _WINDOWS_ERRORS else value
    if value is None or isinstance(value, str | float | date):
        return value
    # A Mac may give an error as a keyword.
    return _ERROR


def merges_in(target: Any, block: Area) -> Iterator[Area]:
    """Yield the merged block of each cell in `block` that is part of one.

    Excel says only whether an area has no merges, so each that may have is halved.
    """
    area = area_of(target, block)
    if area.merge_cells is False:
        return
    top, left, bottom, right = block
    if left < right:
        middle = (left + right) // 2
        yield from merges_in(target, (top, left, bottom, middle))
        yield from merges_in(target, (top, middle + 1, bottom, right))
    elif top < bottom:
        middle = (top + bottom) // 2
        yield from merges_in(target, (top, left, middle, right))
        yield from merges_in(target, (middle + 1, left, bottom, right))
    else:
        yield block_of(area.merge_area)
