"""Models a range of cells in Excel, and the values that cells hold."""

import re
from dataclasses import dataclass
from datetime import datetime
from itertools import product

from openpyxl.utils import get_column_letter

from .parts import Part, RefusedError, Settings

_LONGEST_TEXT = 8192
_VALIDATE_LIST = 3


@dataclass(frozen=True)
class CellError:
    """A cell with this shows an error, such as #N/A."""

    text: str


class Formula(str):
    """A cell with this holds a formula, which the model doesn't calculate."""


class Currency(float):
    """A cell with this holds a number, and is formatted as currency."""


def stored(value):
    """Return what Excel makes of a value that is put into a cell. None is blank."""
    if type(value) is int:
        return float(value)
    if not isinstance(value, str):
        return value
    if value.startswith("'"):
        return value[1:] or None
    if re.fullmatch(r"[-+]?\d+(\.\d+)?", value):
        return float(value)
    if match := re.fullmatch(r"(\d\d?)[-/](\d\d?)", value):
        return datetime(2026, month=int(match[1]), day=int(match[2]))
    if value.startswith(("=", "+", "-")):
        return Formula(value)
    return value or None


class Validation(Part):
    """This is a range's rule for what may be typed. Only drop-downs are modelled."""

    def __init__(self, area):
        self.area = area

    def Delete(self):
        self.area.Worksheet.lists.pop(self.area.corners, None)

    def Add(self, Type, Formula1):
        assert Type == _VALIDATE_LIST
        assert len(Formula1) <= 255
        self.area.Worksheet.lists[self.area.corners] = Formula1


class Looks(Part):
    """This is a range's font or fill. Whatever is set on it is noted for each cell."""

    def __init__(self, area, kind):
        vars(self).update(area=area, kind=kind)

    def __setattr__(self, name, value):
        self.area.set_look(f"{self.kind} {name}", value)


def _look(name):
    """Return a property of a range that can only be set, and is noted for each cell."""

    def set_look(area, value):
        area.set_look(name, value)

    return property(fset=set_look)


class Range(Part):
    """A range is a block of cells. Its `corners` are top, left, bottom and right."""

    def __init__(self, sheet, corners):
        top, left, bottom, right = corners
        self.Worksheet = sheet
        self.Row = top
        self.Column = left
        self.corners = corners
        self.rows = range(top, bottom + 1)
        self.columns = range(left, right + 1)

    def __call__(self, row, column):
        """Return one cell, counted from the range's own first."""
        top = self.Row + row - 1
        left = self.Column + column - 1
        return Range(self.Worksheet, (top, left, top, left))

    def holds(self, row, column):
        """Return whether a cell of the sheet is in the range."""
        return row in self.rows and column in self.columns

    @property
    def Rows(self):
        return Settings(Count=len(self.rows))

    @property
    def Columns(self):
        return Settings(Count=len(self.columns))

    @property
    def Count(self):
        return len(self.rows) * len(self.columns)

    @property
    def Top(self):
        return 15.0 * (self.Row - 1)

    @property
    def Address(self):
        top, left, bottom, right = self.corners
        first = f"${get_column_letter(left)}${top}"
        last = f"${get_column_letter(right)}${bottom}"
        return first if first == last else f"{first}:{last}"

    def read(self):
        """Return the values, as a list of rows."""
        assert self.Count < 2_000_000, "Excel would take minutes to hand this over"
        cells = self.Worksheet.cells
        return [
            [cells.get((row, column)) for column in self.columns] for row in self.rows
        ]

    def fill(self, values):
        """Write a list of rows, or the one value of a single cell."""
        sheet = self.Worksheet
        sheet.check_unprotected()
        if not isinstance(values, list | tuple):
            values = [[values]]
        lines = dict(zip(self.rows, values, strict=True))
        hidden = sheet.hidden_rows
        if self.Count > 1 and hidden.intersection(self.rows):
            # Excel really does repeat the first row in those that a filter shows.
            lines = {row: lines[self.Row] for row in self.rows if row not in hidden}
        for row, line in lines.items():
            for column, value in zip(self.columns, line, strict=True):
                if isinstance(value, str) and len(value) > _LONGEST_TEXT:
                    raise RefusedError("The text is too long")
                sheet.cells.pop((row, column), None)
                kept = stored(value)
                if kept is not None:
                    sheet.cells[row, column] = kept

    Value = property(read, fill)
    Formula = property(read, fill)

    @property
    def Value2(self):
        return [
            [float(value) if isinstance(value, Currency) else value for value in row]
            for row in self.read()
        ]

    def Clear(self):
        """Clear the cells that no filter hides, and any table that starts in them."""
        sheet = self.Worksheet
        sheet.check_unprotected()
        hidden = sheet.hidden_rows
        for by_place in (sheet.cells, sheet.looks):
            for row, column in list(by_place):
                if self.holds(row, column) and row not in hidden:
                    del by_place[row, column]
        for table in sheet.ListObjects:
            if self.holds(table.Range.Row, table.Range.Column):
                sheet.ListObjects.items.remove(table)

    @property
    def Validation(self):
        return Validation(self)

    @property
    def Font(self):
        return Looks(self, "Font")

    @property
    def Interior(self):
        return Looks(self, "Interior")

    NumberFormat = _look("NumberFormat")
    HorizontalAlignment = _look("HorizontalAlignment")

    def set_look(self, name, value):
        """Note a part of the format for every cell."""
        self.Worksheet.check_unprotected()
        for place in product(self.rows, self.columns):
            self.Worksheet.looks.setdefault(place, {})[name] = value

    def _set_width(self, width):
        for column in self.columns:
            self.Worksheet.widths[column] = width

    ColumnWidth = property(fset=_set_width)

    @property
    def MergeCells(self):
        """Return True for one merged cell, and None for a larger range with any."""
        if not self._merges():
            return False
        return True if self.Count == 1 else None

    @property
    def MergeArea(self):
        return Range(self.Worksheet, self._merges()[0])

    def _merges(self):
        return [merge for merge in self.Worksheet.merges if self._overlaps(merge)]

    def _overlaps(self, corners):
        top, left, bottom, right = corners
        shares_a_row = top <= self.rows[-1] and bottom >= self.Row
        shares_a_column = left <= self.columns[-1] and right >= self.Column
        return shares_a_row and shares_a_column
