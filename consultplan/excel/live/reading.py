"""A block of cells from open Excel, as the saved file would give them."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from openpyxl.utils.cell import range_boundaries

from ...inputs.files.grid import Area, Unreadable
from ..book import reference
from .refusals import ExcelError

_ERROR = Unreadable(
    "The cell shows an error, such as #REF! or #N/A. Mend its formula, or type the value."
)
_WINDOWS_ERRORS = range(-2146826300, -2146826200)
_LAST_ROW, _LAST_COLUMN = 1_048_576, 16_384

Rows = list[list[object]]


def area_of(sheet: Any, block: Area) -> Any:
    """By its address, which takes the fewest calls."""
    return sheet.range(reference(block))


def block_of(area: Any) -> Area:
    left, top, right, bottom = range_boundaries(
        area.address
    )  # whole columns have no rows, and the reverse
    return (
        (top or 1) - 1,
        (left or 1) - 1,
        (bottom or _LAST_ROW) - 1,
        (right or _LAST_COLUMN) - 1,
    )


def read_cells(sheet: Any, name: str, rows: int, columns: int) -> Rows:
    """Raw, because xlwings reads an error as an empty cell, and its option against that fails on a Mac."""
    # Two rows keep the answer a list of rows, and two spare columns keep each row a list.
    reader = _Reader(sheet, name, max(rows, 2), min(columns + 2, _LAST_COLUMN))
    values = reader.from_column(0)
    if any(len(row) < reader.columns for row in values):
        values = reader.with_errors_put_back(values)
    if any(isinstance(value, Decimal) for row in values for value in row):
        values = reader.with_all_decimals(values)
    return [[_cell(value) for value in row[:columns]] for row in values]


class _Reader:
    def __init__(self, sheet: Any, name: str, rows: int, columns: int) -> None:
        self.sheet, self.name, self.rows, self.columns = sheet, name, rows, columns

    def from_column(self, left: int) -> Rows:
        values = area_of(
            self.sheet, (0, left, self.rows - 1, self.columns - 1)
        ).raw_value
        is_table = isinstance(values, list | tuple) and all(
            isinstance(row, list | tuple) for row in values
        )
        if (
            not is_table
            or len(values) != self.rows
            or max(map(len, values)) > self.columns - left
        ):
            raise self._wrong_shape()
        return list(map(list, values))

    def with_errors_put_back(self, values: Rows) -> Rows:
        """A Mac leaves error cells out, so that the rest of the row shifts left."""
        last = self.columns - 2
        missing = [self.columns - len(row) for row in values]
        for row, column in sorted(
            self._errors_between(0, missing, last, self._missing_from(last))
        ):
            values[row].insert(column, _ERROR)
        if any(len(row) < last for row in values):
            raise self._wrong_shape()
        return values

    def _missing_from(self, left: int) -> list[int]:
        return [self.columns - left - len(row) for row in self.from_column(left)]

    def _errors_between(
        self, left: int, at_left: list[int], right: int, at_right: list[int]
    ) -> list[tuple[int, int]]:
        """By halving the columns: a row that is shorter from one column than from the next has an error there."""
        counts = [more - fewer for more, fewer in zip(at_left, at_right, strict=True)]
        if min(counts) < 0 or max(counts) > right - left:
            raise self._wrong_shape()
        if not any(counts) or right - left == 1:
            return [(row, left) for row, count in enumerate(counts) if count]
        middle = (left + right) // 2
        at_middle = self._missing_from(middle)
        return self._errors_between(
            left, at_left, middle, at_middle
        ) + self._errors_between(middle, at_middle, right, at_right)

    def with_all_decimals(self, values: Rows) -> Rows:
        """Windows rounds a cell that is formatted as currency to four decimals. Value2 doesn't, but has no dates."""
        exact = area_of(self.sheet, (0, 0, self.rows - 1, self.columns - 1)).api.Value2
        return [
            [
                number if isinstance(value, Decimal) else value
                for value, number in zip(row, numbers, strict=True)
            ]
            for row, numbers in zip(values, exact, strict=True)
        ]

    def _wrong_shape(self) -> ExcelError:
        return ExcelError(
            f"Excel handed over only part of the sheet {self.name}, so nothing was solved. Mend any cell there that "
            "shows an error, such as #N/A, and click the button again."
        )


def _cell(value: object) -> object:
    """Numbers come as floats. An error is a large negative integer on Windows, and may be a keyword on a Mac."""
    if isinstance(value, datetime):
        return datetime.combine(
            value.date(), value.time()
        )  # Windows adds a time zone that the cell hasn't
    if isinstance(value, int):
        return _ERROR if value in _WINDOWS_ERRORS else value
    return value if value is None or isinstance(value, str | float | date) else _ERROR


def merges_in(sheet: Any, block: Area) -> Iterator[Area]:
    """Excel says only whether an area has no merges, so halve each one that may have."""
    area, (top, left, bottom, right) = area_of(sheet, block), block
    if area.merge_cells is False:
        return
    if (top, left) == (bottom, right):
        yield block_of(area.merge_area)
    elif left < right:
        yield from merges_in(sheet, (top, left, bottom, (left + right) // 2))
        yield from merges_in(sheet, (top, (left + right) // 2 + 1, bottom, right))
    else:
        yield from merges_in(sheet, (top, left, (top + bottom) // 2, right))
        yield from merges_in(sheet, ((top + bottom) // 2 + 1, left, bottom, right))
