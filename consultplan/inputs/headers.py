"""A header says what each column of a sheet holds.

A position is the place of a column on the sheet, counted from zero. A `Column` is what
the schema knows it as.
"""

from __future__ import annotations

from dataclasses import dataclass, field

from .. import schema
from ..schema import Column, Kind, Tab
from .files.grid import Cell
from .units import Unit
from .values import as_name, year_in

# Most tabs may be typed wide, with a column for each year. They then need this one.
WIDE_PARAMETER = Column(
    name=schema.PARAMETER.name,
    kind=Kind.NAME,
    unit="name",
    help="In a tab with a column for each year: what the row holds",
)

# These are keys, as `names.key` gives them.
NOTES_KEY = "notes"
TOTAL_WORDS = frozenset(
    ["total", "totals", "subtotal", "sum", "totaal", "totale", "gesamt", "summe"]
)


@dataclass
class Header:
    """A header is the row of headings on a tab, as it was understood.

    Attributes:
        row: Its row on the sheet, counted from zero.
        columns: The schema's column at each position.
        spread: The grade or the year at each position, if the tab is typed wide.
        units: The unit at each position that names one.
        units_row: The row of units under the headings, if there is one.
        notes: The position of the Notes column, if there is one.
        misspelt: The columns that a heading was meant to name, but doesn't.
    """

    row: int
    columns: dict[int, Column] = field(default_factory=dict)
    spread: dict[int, str | float] = field(default_factory=dict)
    units: dict[int, Unit] = field(default_factory=dict)
    units_row: int | None = None
    notes: int | None = None
    misspelt: list[Column] = field(default_factory=list)

    def position(self, column: Column) -> int | None:
        """Return where a column is on the sheet, or None if it isn't there."""
        for position, headed in self.columns.items():
            if headed is column:
                return position
        return None


def possible_columns(tab: Tab) -> tuple[Column, ...]:
    """Return the columns that a tab's header may name."""
    if schema.YEAR in tab.keys and tab is not schema.SCENARIOS:
        return (*tab.columns, WIDE_PARAMETER)
    return tab.columns


def takes_a_unit(column: Column) -> bool:
    """Return whether a column holds amounts, rather than names or years."""
    return column.kind in (Kind.WHOLE, Kind.NUMBER, Kind.MONEY, Kind.PERCENT)


def as_heading(cell: Cell) -> str:
    """Return a heading as text: a date as its year, and an unreadable cell as ""."""
    if isinstance(cell, str | float):
        return as_name(cell)
    year = year_in(cell)
    return str(year) if year else ""
