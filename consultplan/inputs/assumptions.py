"""Values that an import wrote: assumed, or measured. A row's note names each, so changing one makes it the user's."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from .. import schema
from ..schema import Column, Value
from .tables import InputTable, InputTables, Row
from .values import shown

NOTES = "Notes"
IMPORTED, FITTED, ASSUMED = NOTE_KINDS = ("Imported", "Fitted to last year", "Assumed")
_ENDINGS = {
    ASSUMED: "Change it, or clear this note to confirm it.",
    IMPORTED: "The next import renews it.",
    FITTED: "The next fit renews it.",
}
_NOTES = {
    kind: re.compile(rf"{kind}: ((?:(?!: ).)*?)\. {re.escape(ending)} ?")
    for kind, ending in _ENDINGS.items()
}
_COLUMNS = {
    one.name: one
    for one in (
        *schema.ACTUALS.values,
        *schema.PARAMETERS,
    )
}


class Assumption(NamedTuple):
    tab: schema.Tab
    row: Row
    parameter: Column  # on Settings, the setting
    column: Column


def note_for(
    values: Mapping[Column, Value], earlier: str = "", kind: str = ASSUMED
) -> str:
    """Whatever else the `earlier` note says stays."""
    terms = "; ".join(_term(column, value) for column, value in values.items())
    own = f"{kind}: {terms}. {_ENDINGS[kind]} " if terms else ""
    return (own + _NOTES[kind].sub("", earlier)).strip()


def assumptions_in(tables: InputTables, kind: str = ASSUMED) -> list[Assumption]:
    return [
        one
        for table in tables.values()
        for row in table.rows
        for one in assumed_in(table.tab, row, kind)
    ]


def rows_to_copy(table: InputTable) -> list[list[Value | None]]:
    """As `Table.as_rows`, with a last cell for the note if any row has assumptions, so that a copy confirms none."""
    rows = [
        row
        for row in table.rows
        if table.tab is not schema.SETTINGS or schema.SETTING_VALUE in row.values
    ]
    notes = [
        note_for(
            {
                one.parameter: row.values[one.column]
                for one in assumed_in(table.tab, row)
            }
        )
        for row in rows
    ]
    if not any(notes):
        return table.as_rows()
    return [
        [*cells, note or None]
        for cells, note in zip(table.as_rows(), notes, strict=True)
    ]


def assumed_in(tab: schema.Tab, row: Row, kind: str = ASSUMED) -> Iterator[Assumption]:
    found = _NOTES[kind].search(row.note)
    for column, value in row.values.items() if found else ():
        name = (
            row.text(schema.SETTING) if column is schema.SETTING_VALUE else column.name
        )
        if (
            found
            and name in _COLUMNS
            and _term(_COLUMNS[name], value) in found[1].split("; ")
        ):
            yield Assumption(tab, row, _COLUMNS[name], column)


def _term(column: Column, value: Value) -> str:
    return f"{column.name} = {shown(value, column)}"
