"""A table holds the values of one tab, and remembers where each was typed."""

from __future__ import annotations

from dataclasses import dataclass, field

from .. import schema
from ..errors import Address
from ..schema import Column, Tab, Value
from .files.grid import Grid
from .headers import Header


@dataclass
class Row:
    """A row holds the values of one row of a tab, by their columns.

    Attributes:
        where: Its cell in the first of the tab's columns.
        values: Its values, without the blank ones. One that couldn't be read is NaN, so
            that it causes no further errors.
        cells: The address of each of its filled cells.
        note: What its Notes column says.
    """

    where: Address
    values: dict[Column, Value] = field(default_factory=dict)
    cells: dict[Column, Address] = field(default_factory=dict)
    note: str = ""

    def text(self, column: Column) -> str:
        """Return a value as text, or "" if it is blank."""
        return str(self.values.get(column, ""))

    def number(self, column: Column) -> float:
        """Return a value as a number, or raise KeyError if it is blank."""
        return float(self.values[column])

    def cell(self, column: Column) -> Address:
        """Return the address of a value, or that of the row if it is blank."""
        return self.cells.get(column, self.where)


@dataclass
class InputTable:
    """An input table is a tab as it was read. One that is absent has no rows.

    Attributes:
        tab: The tab that it is.
        where: The first cell of its header, or else the sheet.
        rows: Its rows, without remarks and totals.
        header: Its header, or None if the tab is absent or couldn't be read.
        grid: Its cells as they were typed, or None if it has no header.
        damaged: Whether something couldn't be read, so that what seems to be missing
            may not be.
    """

    tab: Tab
    where: Address
    rows: list[Row] = field(default_factory=list)
    header: Header | None = None
    grid: Grid | None = None
    damaged: bool = False

    def heading(self, column: Column) -> Address:
        """Return the address of a column's heading, or the table's if it has none."""
        position = self.header.position(column) if self.header else None
        if position is None:
            return self.where
        return self.where._replace(column=position)

    def as_rows(self) -> list[list[Value | None]]:
        """Return the values in the schema's order of columns, with None for a blank.

        A setting that is blank is left out.
        """
        rows = self.rows
        if self.tab is schema.SETTINGS:
            rows = [row for row in rows if schema.SETTING_VALUE in row.values]
        return [[row.values.get(column) for column in self.tab.columns] for row in rows]


InputTables = dict[Tab, InputTable]
