"""Edits an input tab cell by cell, so that whatever else is on it stays."""

from __future__ import annotations

from collections.abc import Collection, Mapping

from .. import schema
from ..errors import InputError
from ..inputs.assumptions import ASSUMED, NOTE_KINDS, NOTES, assumed_in, note_for
from ..inputs.names import key
from ..inputs.tables import InputTable, Row
from ..report import style
from ..schema import KEYS, OVERHEADS, Column, Kind, Value
from .book import Book

_NOTES = Column(name=NOTES, kind=Kind.NAME, unit="text", help="")


class TabEditor:
    """A tab editor changes the rows of one input tab, which it finds by their keys.

    Call `finish` after the last change.
    """

    def __init__(self, book: Book, table: InputTable) -> None:
        """Take the workbook, and the table that was read from the tab."""
        grid = table.grid
        header = table.header
        if header is None or grid is None:
            raise InputError(
                f"The workbook has no readable {table.tab.name} tab. Mend it, or "
                "import into a new workbook."
            )
        self.book = book
        self.table = table
        self.name = grid.name
        # These are the header's row, and its first and last columns.
        self.top = header.row
        self.left = min(grid.rows[self.top])
        self.right = max(grid.rows[self.top])
        # A spread tab has a column for each grade, in place of the usual layout.
        self.spread = header.spread
        # This says where on the sheet each column is.
        self.columns = {column: position for position, column in header.columns.items()}
        if header.notes is not None:
            self.columns[_NOTES] = header.notes
        # This says which of the table's cells are filled in each row of the sheet.
        self.filled = {
            row: {position for position in cells if self.left <= position <= self.right}
            for row, cells in grid.rows.items()
            if row > self.top
        }
        # This says which rows of the sheet have each set of keys.
        self.rows: dict[tuple[str, ...], list[int]] = {}
        if not self.spread:
            for row in table.rows:
                self.rows.setdefault(self._keys(row.values), []).append(row.where.row)
        self._rows_as_read = {row.where.row: row for row in table.rows}
        self._first_free_row = self.top + 1

    def number(self, keys: Mapping[Column, Value | None], name: Column) -> float | None:
        """Return a column's sum as read, in the rows with these keys. None is blank."""
        numbers = [
            row.number(name) for row in self._read_with(keys) if name in row.values
        ]
        return sum(numbers) if numbers else None

    def set(self, values: Mapping[Column, Value | None]) -> None:
        """Write values in the rows that have the keys among them, or in a new row."""
        keys = self._keys(values)
        if keys not in self.rows:
            while self.filled.get(self._first_free_row):
                self._first_free_row += 1
            self.rows[keys] = [self._first_free_row]
        for row in self.rows[keys]:
            for column, value in values.items():
                if column not in self.columns:
                    if value is None:
                        continue
                    self._add_column(column)
                self._put(row, column, value)
                self.filled.setdefault(row, set()).add(self.columns[column])

    def note(
        self,
        keys: Mapping[Column, Value | None],
        values: Mapping[Column, Value],
        kind: str,
    ) -> None:
        """Set the values, and say in the row's note where they come from.

        `kind` is one of `NOTE_KINDS`. An assumed value is shaded too.
        """
        rows_as_read = self._read_with(keys)
        earlier = rows_as_read[0] if rows_as_read else None
        note = self._renewed_note(earlier, values, kind)
        cells = values
        if schema.SETTING in keys:
            setting = schema.SETTING_BY_NAME[str(keys[schema.SETTING])]
            cells = {schema.SETTING_VALUE: values[setting]}
        was_assumed = not values.keys().isdisjoint(self._noted_in(earlier, ASSUMED))
        self.set({**keys, **cells, _NOTES: note or None})

        if kind == ASSUMED or was_assumed:
            colour = style.ASSUMED if kind == ASSUMED else None
            for row in self.rows[self._keys(keys)]:
                for column in cells:
                    self.book.shade(self.name, {(row, self.columns[column]): colour})

    def _renewed_note(
        self, earlier: Row | None, values: Mapping[Column, Value], kind: str
    ) -> str:
        """Return the row's note, with `values` under `kind` and under no other.

        A value has one source, and none if it is the user's own.
        """
        note = earlier.note if earlier else ""
        for each_kind in NOTE_KINDS:
            noted = {
                parameter: value
                for parameter, value in self._noted_in(earlier, each_kind).items()
                if parameter not in values
            }
            if each_kind == kind:
                noted.update(values)
            note = note_for(noted, note, each_kind)
        return note

    def _noted_in(self, row: Row | None, kind: str) -> dict[Column, Value]:
        """Return the values that a row's note says are of this kind, by parameter."""
        if row is None:
            return {}
        return {
            noted.parameter: row.values[noted.column]
            for noted in assumed_in(self.table.tab, row, kind)
        }

    def forget(self, row: Row, columns: Collection[Column], kind: str) -> None:
        """Clear these values and their note, and the row if only its keys are left."""
        sheet_row = row.where.row
        note = note_for({}, row.note, kind)
        if kind == ASSUMED:
            places = [(sheet_row, self.columns[column]) for column in columns]
            self.book.shade(self.name, dict.fromkeys(places, None))
        other_columns = row.values.keys() - {*columns, schema.ITEM, *KEYS}
        if not note and not other_columns:
            self.remove(row)
            return
        for column in columns:
            self._put(sheet_row, column, value=None)
        self._put(sheet_row, _NOTES, note or None)

    def remove(self, row: Row) -> None:
        """Clear a row's cells, and leave the gap for a new row."""
        self._clear(row.where.row)
        self.rows.pop(self._keys(row.values), None)

    def remove_all(self) -> None:
        """Clear every row. A spread tab loses its header too, for the usual layout."""
        for row in list(self.filled):
            self._clear(row)
        self.rows.clear()
        if self.spread:
            for position in range(self.left, self.right + 1):
                self.book.put(self.name, self.top, position, content=None)
            self.columns = {}
            self.right = self.left - 1

    def finish(self) -> None:
        """Make the tab's Excel table cover its rows and columns."""
        filled_rows = [row for row, cells in self.filled.items() if cells]
        bottom = max(filled_rows, default=self.top)
        self.book.fit_table(self.name, (self.top, self.left, bottom, self.right))

    def _keys(self, values: Mapping[Column, Value | None]) -> tuple[str, ...]:
        """Return what tells a row with these values from the tab's other rows."""
        columns = list(self.table.tab.keys) or [schema.SETTING]
        if self.table.tab is OVERHEADS:
            columns.append(schema.ITEM)
        return tuple(key(str(values.get(column) or "")) for column in columns)

    def _read_with(self, keys: Mapping[Column, Value | None]) -> list[Row]:
        """Return what was read from the sheet's rows that have these keys."""
        rows = self.rows.get(self._keys(keys), [])
        return [self._rows_as_read[row] for row in rows if row in self._rows_as_read]

    def _put(self, row: int, column: Column, value: Value | None) -> None:
        self.book.put(self.name, row, self.columns[column], content=value)

    def _clear(self, row: int) -> None:
        for position in self.filled.pop(row, ()):
            self.book.put(self.name, row, position, content=None)

    def _add_column(self, column: Column) -> None:
        self.right += 1
        self.columns[column] = self.right
        self._put(self.top, column, column.name)
