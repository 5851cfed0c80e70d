"""This module reads the cells of each row as values, and adds the row to its table."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

from .. import schema
from ..errors import Address, Problems
from ..schema import ONWARDS, YEAR, Column, Kind, Value
from .headers import WIDE_PARAMETER, Header
from .names import did_you_mean, key, label_key, label_slip_for
from .sheet_rows import SETTING_BY_LABEL, FilledCell, RowCells, SheetRow
from .tables import InputTable, Row
from .values import BadValueError, Reader, as_name

# The value of a row that multiplies is read as this, whatever its parameter.
_MULTIPLIER = Column(
    name="The factor",
    kind=Kind.PERCENT,
    unit="a factor",
    help="What Multiply multiplies by",
    low=-1e6,
    high=1e6,
)
_PARAMETER_BY_LABEL = {label_key(column.name): column for column in schema.PARAMETERS}
# A row that only resembles a later setting may be a user's own from before it. Only a
# slip for one of these is an error, rather than a warning.
_FIRST_SETTINGS = [column.name for column in schema.SETTING_ROWS if column.since == 1]
# In a key column, this word means the same as a blank.
_EACH = "all"


@dataclass(frozen=True, kw_only=True)
class TableFiller:
    """A filler adds rows to a table, and marks it as damaged if one can't be read.

    Attributes:
        table: The table that it fills.
        header: That table's header.
        reader: The reader of its file.
        problems: Where the problems go.
    """

    table: InputTable
    header: Header
    reader: Reader
    problems: Problems

    def add(self, sheet_row: SheetRow) -> None:
        """Add a row to the table, or one for each value if the tab is typed wide."""
        first_cell = self.table.where
        where = Address(first_cell.sheet, sheet_row.index, first_cell.column)
        for cells in self._long_rows(sheet_row):
            addresses = {column: cell.address for column, cell in cells.items()}
            row = Row(where, cells=addresses, note=sheet_row.note)
            self._read_values(row, cells)
            if self.table.tab is schema.SETTINGS:
                self._add_setting(row, cells)
            elif self.table.tab is schema.SCENARIOS:
                self._add_change(row, cells)
            elif _has_unreadable_key(row):
                self.table.damaged = True
            else:
                self.table.rows.append(row)

    def _long_rows(self, sheet_row: SheetRow) -> Iterator[RowCells]:
        """Yield a row's cells as they would be typed if the tab weren't wide."""
        if not self.header.spread:
            yield sheet_row.by_column
        elif self.table.tab is schema.STAFF:
            yield from self._spread_rows(sheet_row, schema.GRADE, schema.HEADCOUNT)
        else:
            yield from self._rows_by_year(sheet_row)

    def _rows_by_year(self, sheet_row: SheetRow) -> Iterator[RowCells]:
        """Yield a row for any values in the usual columns, then one for each year."""
        cells = dict(sheet_row.by_column)
        name = cells.pop(WIDE_PARAMETER, None)
        spread = self._spread_cells(sheet_row)
        has_usual_values = any(not column.is_key for column in cells)
        if has_usual_values or not spread:
            yield cells
        if not spread:
            return
        known = {label_key(column.name): column for column in self.table.tab.values}
        first_value = spread[min(spread)]
        parameter = self._column_named(
            name, label=WIDE_PARAMETER, known=known, if_blank=first_value.address
        )
        if parameter is not None:
            yield from self._spread_rows(sheet_row, YEAR, parameter)

    def _spread_rows(
        self, sheet_row: SheetRow, key_column: Column, value_column: Column
    ) -> Iterator[RowCells]:
        """Yield a row for each value under a grade or a year, with that as a key."""
        cells = sheet_row.by_column
        keys = {column: cell for column, cell in cells.items() if column.is_key}
        for position, value in self._spread_cells(sheet_row).items():
            address = self.table.where._replace(column=position)
            heading = FilledCell(self.header.spread[position], address)
            yield {**keys, key_column: heading, value_column: value}

    def _spread_cells(self, sheet_row: SheetRow) -> dict[int, FilledCell]:
        """Return a row's cells under grades or years, by their positions."""
        return {
            position: cell
            for position, cell in sheet_row.by_position.items()
            if position in self.header.spread
        }

    def _read_values(self, row: Row, cells: RowCells) -> None:
        """Fill in a row's values, except one whose kind depends on another cell."""
        for column, cell in cells.items():
            content = cell.content
            if column.is_key and isinstance(content, str) and key(content) == _EACH:
                continue
            if column.kind is not Kind.ANY and column is not WIDE_PARAMETER:
                row.values[column] = self._value(cell, column)

    def _add_setting(self, row: Row, cells: RowCells) -> None:
        name = row.text(schema.SETTING)
        if _is_like_no_setting(name):
            guess = did_you_mean(name, schema.SETTING_BY_NAME)
            self.problems.warn(
                row.cell(schema.SETTING),
                f"'{name}' isn't a setting, so it isn't used.{guess}",
            )
            return
        setting = self._column_named(
            cells.get(schema.SETTING),
            label=schema.SETTING,
            known=SETTING_BY_LABEL,
            if_blank=row.where,
        )
        if setting is None:
            return
        row.values[schema.SETTING] = setting.name
        if cell := cells.get(schema.SETTING_VALUE):
            row.values[schema.SETTING_VALUE] = self._value(cell, setting)
        self.table.rows.append(row)

    def _add_change(self, row: Row, cells: RowCells) -> None:
        """Add a row of Scenarios. A faulty one is kept, so as to stop its scenario."""
        self.table.rows.append(row)
        name = cells.get(schema.PARAMETER)
        value = cells.get(schema.SCENARIO_VALUE)
        if name is None and value is None:
            # This is a scenario, or an alternative, that changes nothing.
            return
        parameter = self._column_named(
            name, label=schema.PARAMETER, known=_PARAMETER_BY_LABEL, if_blank=row.where
        )
        if parameter is None:
            row.values[schema.SCENARIO_VALUE] = math.nan
            return
        row.values[schema.PARAMETER] = parameter.name
        if value is not None:
            multiplies = row.text(schema.CHANGE) == schema.ChangeKind.MULTIPLY
            read_as = _MULTIPLIER if multiplies else parameter
            row.values[schema.SCENARIO_VALUE] = self._value(value, read_as)

    def _column_named(
        self,
        cell: FilledCell | None,
        *,
        label: Column,
        known: dict[str, Column],
        if_blank: Address,
    ) -> Column | None:
        """Return the setting or parameter that a cell names, or report it and None.

        Args:
            cell: The cell, or None if it is blank.
            label: The column that the cell is in.
            known: What it may name, by the keys of their labels.
            if_blank: Where to report a blank cell.
        """
        name = ""
        if cell and isinstance(cell.content, str | float):
            name = as_name(cell.content)
        if label_key(name) in known:
            return known[label_key(name)]

        noun = label.name.lower()
        if name:
            guess = did_you_mean(name, [column.name for column in known.values()])
            text = f"There is no {noun} '{name}' here.{guess}"
        else:
            text = f"This row names no {noun}. Type one."
        self.problems.error(cell.address if cell else if_blank, text)
        self.table.damaged = True
        return None

    def _value(self, cell: FilledCell, column: Column) -> Value:
        """Return the value of a cell, or report why it has none and return NaN."""
        content = cell.content
        is_onwards = column is YEAR and str(content).endswith(ONWARDS)
        try:
            if is_onwards:
                return self._year_onwards(str(content))
            return self.reader.read(content, column)
        except BadValueError as error:
            self.problems.error(cell.address, str(error))
            return math.nan

    def _year_onwards(self, text: str) -> str:
        """Return a year such as `FY28 +` in its usual spelling, which is `2028+`."""
        if self.table.tab is not schema.SCENARIOS:
            raise BadValueError(
                f"Only a scenario takes a year such as '{text}'. "
                "Type a row for each year here."
            )
        year = self.reader.read(text.removesuffix(ONWARDS).strip(), YEAR)
        return f"{year:.0f}{ONWARDS}"


def _is_like_no_setting(name: str) -> bool:
    """Return whether a row of Settings is the user's own, such as `Prepared by`."""
    if not name or label_key(name) in SETTING_BY_LABEL:
        return False
    return label_slip_for(name, _FIRST_SETTINGS) is None


def _has_unreadable_key(row: Row) -> bool:
    for column, value in row.values.items():
        if column.is_key and isinstance(value, float) and math.isnan(value):
            return True
    return False
