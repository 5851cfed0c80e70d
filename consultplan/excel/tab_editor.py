"""Edits an input tab cell by cell, so that whatever else is on it stays."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from itertools import count, product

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
    def __init__(self, book: Book, table: InputTable) -> None:
        grid = table.grid
        if table.header is None or grid is None:
            raise InputError(
                f"The workbook has no readable {table.tab.name} tab. Mend it, or import into a new workbook."
            )
        self.book, self.table, self.name, self.top = (
            book,
            table,
            grid.name,
            table.header.row,
        )
        self.columns = {column: at for at, column in table.header.columns.items()}
        self.columns |= (
            {} if table.header.notes is None else {_NOTES: table.header.notes}
        )
        self.left, self.right = min(grid.rows[self.top]), max(grid.rows[self.top])
        self.spread = table.header.spread
        self.filled = {
            row: {at for at in cells if self.left <= at <= self.right}
            for row, cells in grid.rows.items()
            if row > self.top
        }
        self.rows: dict[tuple[str, ...], list[int]] = {}
        for row in table.rows if not self.spread else ():
            self.rows.setdefault(self._keys(row.values), []).append(row.where.row)
        self._search_from = self.top + 1
        self._typed = {row.where.row: row for row in table.rows}

    def _keys(self, values: Mapping[Column, Value | None]) -> tuple[str, ...]:
        names = list(self.table.tab.keys) or [schema.SETTING]
        names += [schema.ITEM] * (self.table.tab is OVERHEADS)
        return tuple(key(str(values.get(name) or "")) for name in names)

    def remove(self, row: Row) -> None:
        self._clear(row.where.row)
        self.rows.pop(self._keys(row.values), None)

    def remove_all(self) -> None:
        for row in list(self.filled):
            self._clear(row)
        self.rows.clear()
        if self.spread:  # a column for each grade makes way for the usual layout
            for at in range(self.left, self.right + 1):
                self.book.put(self.name, self.top, at, None)
            self.columns, self.right = {}, self.left - 1

    def _clear(self, row: int) -> None:
        for at in self.filled.pop(row, ()):
            self.book.put(self.name, row, at, None)

    def set(self, values: Mapping[Column, Value | None]) -> None:
        """In the rows that have these keys, or in a new one."""
        keys = self._keys(values)
        if keys not in self.rows:
            self._search_from = next(
                row for row in count(self._search_from) if not self.filled.get(row)
            )
            self.rows[keys] = [self._search_from]
        for row in self.rows[keys]:
            for name, value in values.items():
                if value is not None or name in self.columns:
                    self.book.put(self.name, row, self._column(name), value)
                    self.filled.setdefault(row, set()).add(self.columns[name])

    def number(self, keys: Mapping[Column, Value | None], name: Column) -> float | None:
        """What the rows with these keys add up to."""
        rows = (
            self._typed[row]
            for row in self.rows.get(self._keys(keys), ())
            if row in self._typed
        )
        numbers = [row.number(name) for row in rows if name in row.values]
        return sum(numbers) if numbers else None

    def note(
        self,
        keys: Mapping[Column, Value | None],
        values: Mapping[Column, Value],
        kind: str,
    ) -> None:
        """Set the values, and say in the row's note where they come from. An assumed one is shaded too."""
        earlier = next(
            (
                self._typed[row]
                for row in self.rows.get(self._keys(keys), ())
                if row in self._typed
            ),
            None,
        )
        note = earlier.note if earlier else ""
        for (
            one
        ) in NOTE_KINDS:  # a value has one source, and none if it is the user's own
            found = assumed_in(self.table.tab, earlier, one) if earlier else ()
            noted = {
                old.parameter: old.row.values[old.column]
                for old in found
                if old.parameter not in values
            }
            note = note_for({**noted, **(values if one == kind else {})}, note, one)
        cells = values
        if schema.SETTING in keys:
            setting = schema.SETTING_BY_NAME[str(keys[schema.SETTING])]
            cells = {schema.SETTING_VALUE: values[setting]}
        was_assumed = earlier and any(
            one.parameter in values for one in assumed_in(self.table.tab, earlier)
        )
        self.set({**keys, **cells, _NOTES: note or None})
        for row, name in product(
            self.rows[self._keys(keys)], cells if kind == ASSUMED or was_assumed else ()
        ):
            self.book.shade(
                self.name,
                {(row, self.columns[name]): style.ASSUMED if kind == ASSUMED else None},
            )

    def forget(self, row: Row, columns: Collection[Column], kind: str) -> None:
        """Clear these values and their note, and the row if that leaves only its keys."""
        note = note_for({}, row.note, kind)
        if kind == ASSUMED:
            self.book.shade(
                self.name,
                {(row.where.row, self.columns[name]): None for name in columns},
            )
        if not note and row.values.keys() <= {
            *columns,
            schema.ITEM,
            *KEYS,
        }:
            self.remove(row)
            return
        for name, content in {**dict.fromkeys(columns), _NOTES: note or None}.items():
            self.book.put(self.name, row.where.row, self.columns[name], content)

    def _column(self, name: Column) -> int:
        if name not in self.columns:
            self.right = self.columns[name] = self.right + 1
            self.book.put(self.name, self.top, self.right, name.name)
        return self.columns[name]

    def finish(self) -> None:
        bottom = max(
            (row for row, cells in self.filled.items() if cells), default=self.top
        )
        self.book.fit_table(self.name, (self.top, self.left, bottom, self.right))
