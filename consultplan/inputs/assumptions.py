"""Starting values that nobody has confirmed. A row's note names each with its value, so changing it confirms it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from .. import schema
from ..schema import Column, Value
from .tables import Row, Table, Tables
from .values import shown

NOTES = "Notes"
_NOTE = re.compile(r"Assumed: (.*?)\. Change it, or clear this note to confirm it\. ?")
_COLUMNS = {name: column for name, (_, column) in schema.PARAMETERS.items()}


class Assumption(NamedTuple):
    tab: schema.Tab
    row: Row
    name: str  # of the parameter or setting
    column: str


def note_for(values: Mapping[str, Value], earlier: str = "") -> str:
    """Whatever else the `earlier` note says stays."""
    terms = "; ".join(_term(_COLUMNS[name], value) for name, value in values.items())
    assumed = f"Assumed: {terms}. Change it, or clear this note to confirm it. " if terms else ""
    return (assumed + _NOTE.sub("", earlier)).strip()


def assumptions_in(tables: Tables) -> list[Assumption]:
    return [one for table in tables.values() for row in table.rows for one in assumed_in(table.tab, row)]


def rows_to_copy(table: Table) -> list[list[Value | None]]:
    """As `Table.as_rows`, with a last cell for the note if any row has assumptions, so that a copy confirms none."""
    rows = [row for row in table.rows if table.tab is not schema.SETTINGS or "Value" in row.values]
    notes = [note_for({one.name: row.values[one.column] for one in assumed_in(table.tab, row)}) for row in rows]
    if not any(notes):
        return table.as_rows()
    return [[*cells, note or None] for cells, note in zip(table.as_rows(), notes, strict=True)]


def assumed_in(tab: schema.Tab, row: Row) -> Iterator[Assumption]:
    found = _NOTE.search(row.note)
    for column, value in row.values.items() if found else ():
        name = row.text("Setting") if (tab, column) == (schema.SETTINGS, "Value") else column
        if found and name in _COLUMNS and _term(_COLUMNS[name], value) in found[1].split("; "):
            yield Assumption(tab, row, name, column)


def _term(column: Column, value: Value) -> str:
    return f"{column.name} = {shown(value, column)}"
