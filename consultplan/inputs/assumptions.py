"""An import says in a row's note which of the row's values it wrote, and how.

The note names each such value in full, as in "Assumed: Turnover = 15%". A value that
is changed no longer matches its note, and so becomes the user's own.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from .. import schema
from ..schema import Column, Tab, Value
from .tables import InputTable, InputTables, Row
from .values import shown

# The heading of the column that holds the notes.
NOTES = "Notes"

# A note starts with one of these words, which says where its values come from.
IMPORTED = "Imported"
FITTED = "Fitted to last year"
ASSUMED = "Assumed"
NOTE_KINDS = (IMPORTED, FITTED, ASSUMED)

_ENDINGS = {
    ASSUMED: "Change it, or clear this note to confirm it.",
    IMPORTED: "The next import renews it.",
    FITTED: "The next fit renews it.",
}
# The group is the list of values. It has no colon, so it can't run into another note.
_PATTERNS = {
    kind: re.compile(rf"{kind}: ((?:(?!: ).)*?)\. {re.escape(ending)} ?")
    for kind, ending in _ENDINGS.items()
}
_NAMED_IN_NOTES = {
    column.name: column for column in (*schema.ACTUALS.values, *schema.PARAMETERS)
}


class Assumption(NamedTuple):
    """An assumption is a value that an import wrote and that nobody has changed.

    Attributes:
        tab: The tab that it is on.
        row: The row that it is in.
        parameter: What it is a value of. On Settings, that is the row's setting.
        column: The column that holds it.
    """

    tab: Tab
    row: Row
    parameter: Column
    column: Column


def note_for(
    values: Mapping[Column, Value], earlier: str = "", kind: str = ASSUMED
) -> str:
    """Return a note that names these values as being of this kind.

    They take the place of any of that kind in the `earlier` note. Whatever else that
    note says stays.
    """
    rest = _PATTERNS[kind].sub("", earlier)
    if not values:
        return rest.strip()
    terms = "; ".join(_term(column, value) for column, value in values.items())
    return f"{kind}: {terms}. {_ENDINGS[kind]} {rest}".strip()


def assumptions_in(tables: InputTables, kind: str = ASSUMED) -> list[Assumption]:
    """Return the values on all tabs that a note of this kind still names."""
    assumptions: list[Assumption] = []
    for table in tables.values():
        for row in table.rows:
            assumptions.extend(assumed_in(table.tab, row, kind))
    return assumptions


def assumed_in(tab: Tab, row: Row, kind: str = ASSUMED) -> Iterator[Assumption]:
    """Yield the values of one row that a note of this kind still names."""
    match = _PATTERNS[kind].search(row.note)
    if match is None:
        return
    terms = match[1].split("; ")
    for column, value in row.values.items():
        is_a_setting = column is schema.SETTING_VALUE
        name = row.text(schema.SETTING) if is_a_setting else column.name
        parameter = _NAMED_IN_NOTES.get(name)
        if parameter and _term(parameter, value) in terms:
            yield Assumption(tab=tab, row=row, parameter=parameter, column=column)


def rows_to_copy(table: InputTable) -> list[list[Value | None]]:
    """Return the table's rows in the schema's order of columns, for writing a copy.

    If any row has assumed values, every row gets a last cell for its note. Making a
    copy then confirms none of them.
    """
    rows = table.rows
    if table.tab is schema.SETTINGS:
        # `as_rows` leaves out the blank settings too.
        rows = [row for row in rows if schema.SETTING_VALUE in row.values]
    notes = [_note_on_assumed_values(table.tab, row) for row in rows]
    if not any(notes):
        return table.as_rows()
    return [
        [*cells, note or None]
        for cells, note in zip(table.as_rows(), notes, strict=True)
    ]


def _note_on_assumed_values(tab: Tab, row: Row) -> str:
    values = {
        assumption.parameter: row.values[assumption.column]
        for assumption in assumed_in(tab, row)
    }
    return note_for(values)


def _term(column: Column, value: Value) -> str:
    return f"{column.name} = {shown(value, column)}"
