"""This module finds a tab's header row, and what each of its columns holds."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from .. import schema
from ..errors import Address, Problems
from ..schema import Column, Tab
from .files.grid import Cell, Grid
from .header_checks import HeaderCheck
from .headers import (
    NOTES_KEY,
    WIDE_PARAMETER,
    Header,
    as_heading,
    possible_columns,
    takes_a_unit,
)
from .names import key, label_key
from .units import NO_UNIT, Unit, split_heading, unit_of
from .values import as_name, year_in

_ROWS_SEARCHED = 60
# A row of units may have these under a key. Anything else there names a place.
_UNITS_OF_KEYS = (NO_UNIT, "name", "text", "year", "unit", "units")
_BRACKETS = "()[]"


def find_header(
    grid: Grid, tab: Tab, *, grades: Sequence[str], version: float, problems: Problems
) -> Header | None:
    """Return the header of a tab, or None if the tab can't be read.

    `problems` then says why, unless the tab is empty and optional. A heading that only
    resembles a column newer than the file's format `version` is the user's own.
    """
    row = _likeliest_row(grid, tab, grades)
    if row is None:
        if grid.rows or not tab.optional:
            names = ", ".join(column.name for column in tab.columns)
            problems.error(
                Address(grid.name, row=0),
                f"No header row was found. It should name: {names}.",
            )
        return None

    header = Header(row)
    columns = possible_columns(tab)
    of_its_time = [column for column in columns if column.since <= version]
    unknown = _read_plain_headings(grid, header, columns=columns, problems=problems)
    unknown = _read_headings_with_units(
        grid, header, positions=unknown, columns=of_its_time
    )
    _read_units_row(grid, header, problems)
    headings = {position: grid.rows[row][position] for position in unknown}
    if tab is schema.STAFF and header.position(schema.GRADE) is None:
        header.spread = _grades_in(headings, grades)
    elif header.position(WIDE_PARAMETER) is not None:
        header.spread = _years_in(headings)

    check = HeaderCheck(
        grid=grid,
        tab=tab,
        header=header,
        grades=grades,
        version=version,
        problems=problems,
    )
    for position in unknown:
        if position not in header.spread:
            check.explain_heading(position)
    check.report_number_without_heading()
    return header if check.require_columns() else None


def _likeliest_row(grid: Grid, tab: Tab, grades: Sequence[str]) -> int | None:
    """Return the row that names most of the tab's columns, or None if none names any.

    On Staff, the names of grades break a tie. After that, the upper row wins.
    """
    columns = set(_by_label(possible_columns(tab)))
    columns_and_grades = set(columns)
    if tab is schema.STAFF:
        columns_and_grades.update(label_key(grade) for grade in grades)

    best_row = None
    best_score = (0, 0)
    for row in sorted(grid.rows)[:_ROWS_SEARCHED]:
        labels = _labels_in(grid.rows[row].values())
        score = (len(labels & columns), len(labels & columns_and_grades))
        if labels & columns and score > best_score:
            best_row = row
            best_score = score
    return best_row


def _labels_in(cells: Iterable[Cell]) -> set[str]:
    """Return the keys of these cells as labels, both with and without any unit."""
    labels = set()
    for cell in cells:
        if isinstance(cell, str | float):
            text = as_name(cell)
            name, _ = split_heading(text)
            labels |= {label_key(text), label_key(name)}
    return labels


def _by_label(columns: Iterable[Column]) -> dict[str, Column]:
    return {label_key(column.name): column for column in columns}


def _read_plain_headings(
    grid: Grid, header: Header, *, columns: Iterable[Column], problems: Problems
) -> list[int]:
    """Add the columns that are simply named, and return the other positions."""
    known = _by_label(columns)
    unknown = []
    for position, cell in sorted(grid.rows[header.row].items()):
        column = known.get(label_key(cell)) if isinstance(cell, str) else None
        if column is None:
            unknown.append(position)
            if key(str(cell)) == NOTES_KEY:
                header.notes = position
        elif header.position(column) is None:
            header.columns[position] = column
        else:
            problems.error(
                Address(grid.name, header.row, position),
                f"There are two {column.name} columns. Keep one.",
            )
    return unknown


def _read_headings_with_units(
    grid: Grid, header: Header, *, positions: list[int], columns: Iterable[Column]
) -> list[int]:
    """Add the columns that are named with a unit, and return the other positions."""
    known = _by_label(columns)
    unknown = []
    for position in positions:
        name, text = split_heading(as_heading(grid.rows[header.row][position]))
        column = known.get(label_key(name))
        unit = unit_of(text, column) if column else None
        if column and unit and header.position(column) is None:
            header.columns[position] = column
            header.units[position] = unit
        else:
            unknown.append(position)
    return unknown


def _read_units_row(grid: Grid, header: Header, problems: Problems) -> None:
    """Add the units in the row under the headings, if that is a row of units."""
    row = header.row + 1
    texts = {}
    for position, cell in grid.rows.get(row, {}).items():
        column = header.columns.get(position)
        if column is None:
            continue
        if takes_a_unit(column):
            texts[position] = as_heading(cell).strip(_BRACKETS)
        elif key(as_heading(cell)).strip(_BRACKETS) not in _UNITS_OF_KEYS:
            return

    units = {
        position: unit_of(text, header.columns[position])
        for position, text in texts.items()
        if text != NO_UNIT
    }
    if not _are_units(texts, units):
        return
    header.units_row = row
    for position, unit in units.items():
        column = header.columns[position]
        if unit is None:
            problems.error(
                Address(grid.name, row, position),
                f"The unit '{texts[position]}' isn't understood. "
                f"Give {column.name} in {column.unit}.",
            )
        elif position not in header.units or header.units[position].factor == 1:
            header.units[position] = unit


def _are_units(texts: dict[int, str], units: dict[int, Unit | None]) -> bool:
    """Return whether the texts of a row are units rather than values.

    `units` has what each text but a dash is understood as.
    """
    figures = [position for position, text in texts.items() if re.search("[1-9]", text)]
    # Beside other units 1000 is a scale, but alone it is a value.
    if len(figures) == len(texts):
        return False
    if any(units[position] is None for position in figures):
        return False
    has_only_dashes = not units
    return has_only_dashes or any(units.values())


def _grades_in(
    headings: dict[int, Cell], grades: Sequence[str]
) -> dict[int, str | float]:
    """Return the grade at each position whose heading names one."""
    grade_by_key = {key(grade): grade for grade in grades}
    spread: dict[int, str | float] = {}
    for position, cell in headings.items():
        heading = key(as_heading(cell))
        if heading in grade_by_key:
            spread[position] = grade_by_key[heading]
    return spread


def _years_in(headings: dict[int, Cell]) -> dict[int, str | float]:
    """Return the year at each position whose heading names one."""
    spread: dict[int, str | float] = {}
    for position, cell in headings.items():
        if year := year_in(cell):
            spread[position] = float(year)
    return spread
