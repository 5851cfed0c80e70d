"""These checks find input that would vanish, or count twice, without a word."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from ... import schema
from ...errors import Address, Problems
from ...schema import TABS, Tab
from ..files.grid import Grid
from ..files.sources import is_tab
from ..headers import Header
from ..names import key, label_key
from ..tables import InputTable, InputTables, Row
from ..units import split_heading

# A sheet of another name is compared with these tabs, in this order.
_TABS_LOOKED_FOR = (
    schema.SCENARIOS,
    *(tab for tab in TABS if tab not in (schema.SCENARIOS, schema.ACTUALS)),
)
# A sheet is taken for Scenarios only with this many of its headings beside the keys.
_FEWEST_OF_SCENARIOS = 3
# On these tabs it is usual for rows to have the same keys.
_TABS_WITH_REPEATS = (schema.SCENARIOS, schema.OVERHEADS, schema.ACTUALS)

# These patterns are for the headings of the user's own columns.
_LIKE_A_KEY = re.compile(
    "office|region|country|location|site|city|entity|company|team|department|unit"
    "|segment"
)
_LIKE_A_REMARK = re.compile("note|comment|source|remark|^id$")
_LETTER = re.compile(r"[^\d\W]")


class _Repeat(NamedTuple):
    """A repeat is a row, with the first row that has the same keys."""

    row: Row
    first: Row


def check_strays(
    grids: Iterable[Grid], tables: InputTables, problems: Problems
) -> None:
    """Report sheets that look like a tab but aren't read, and rows that are merged."""
    for grid in grids:
        if tab := _tab_with_its_headings(grid):
            _report_stray_sheet(grid, tables[tab], problems)
    for table in tables.values():
        if table.tab.keys and table.tab not in _TABS_WITH_REPEATS:
            _check_repeats(table, problems)


def _tab_with_its_headings(grid: Grid) -> Tab | None:
    """Return the tab whose headings a sheet of another name has, or None."""
    if is_tab(grid.name):
        return None
    for texts in grid.glimpse:
        names = [name for name, _ in map(split_heading, texts)]
        labels = {label_key(name) for name in names}
        for tab in _TABS_LOOKED_FOR:
            if _are_headings_of(tab, labels):
                return tab
    return None


def _are_headings_of(tab: Tab, labels: set[str]) -> bool:
    """Return whether several of these labels are a tab's, and most of them."""
    named = [column for column in tab.columns if label_key(column.name) in labels]
    values = [column for column in named if not column.is_key]
    fewest_values = _FEWEST_OF_SCENARIOS if tab is schema.SCENARIOS else 1
    if len(values) < fewest_values:
        return False
    return len(named) > 1 and len(named) > len(labels) / 2


def _report_stray_sheet(grid: Grid, table: InputTable, problems: Problems) -> None:
    """Report a sheet with a tab's headings: with a warning if the tab has no rows."""
    tab = table.tab
    text = (
        f"'{grid.name}' has the {tab.name} tab's headings, "
        f"but only a tab named {tab.name} is read."
    )
    if table.rows:
        problems.note(Address(grid.name), text)
    else:
        problems.warn(Address(grid.name), f"{text} Rename it if it is that tab.")


def _check_repeats(table: InputTable, problems: Problems) -> None:
    """Warn of a column that the plan merges away, or else of repeated rows of Staff."""
    if table.grid is None or table.header is None:
        return
    is_staff = table.tab is schema.STAFF
    if is_staff and _has_a_row_for_each_person(table):
        return
    repeats = _repeats_in(table)
    lost_keys = _lost_keys(table, repeats, grid=table.grid, header=table.header)
    result = "added up" if table.tab.adds_up else "taken as one, not added up"
    for position in lost_keys:
        heading = table.grid.rows[table.header.row][position]
        problems.warn(
            table.where._replace(column=position),
            f"The plan has no '{heading}', so rows that differ only in it are "
            f"{result}. To keep them apart, make it part of the industry's or the "
            "business line's name.",
        )
    if is_staff and repeats and not lost_keys:
        _warn_of_repeated_staff(repeats, problems)


def _has_a_row_for_each_person(staff: InputTable) -> bool:
    return all(float(row.values.get(schema.HEADCOUNT, 0)) <= 1 for row in staff.rows)


def _repeats_in(table: InputTable) -> list[_Repeat]:
    first_rows: dict[tuple[str, ...], Row] = {}
    repeats = []
    for row in table.rows:
        keys = tuple(key(row.text(column)) for column in table.tab.keys)
        if keys in first_rows:
            repeats.append(_Repeat(row, first_rows[keys]))
        else:
            first_rows[keys] = row
    return repeats


def _lost_keys(
    table: InputTable, repeats: list[_Repeat], *, grid: Grid, header: Header
) -> list[int]:
    """Return the positions of columns such as Office.

    Such a column tells rows apart for the user, but not for the plan.
    """
    indices = [row.where.row for row in table.rows]
    positions = []
    for position, cell in grid.rows[header.row].items():
        heading = key(str(cell))
        is_read = position in header.columns or position in header.spread
        if is_read or _LIKE_A_REMARK.search(heading):
            continue
        cells = {index: grid.rows[index].get(position) for index in indices}
        texts = [cell for cell in cells.values() if isinstance(cell, str)]
        if not any(_LETTER.search(text) for text in texts):
            continue
        tells_rows_apart = any(
            cells[row.where.row] != cells[first.where.row] for row, first in repeats
        )
        is_named_like_a_key = _LIKE_A_KEY.search(heading) is not None
        if tells_rows_apart or (is_named_like_a_key and table.tab is not schema.STAFF):
            positions.append(position)
    return positions


def _warn_of_repeated_staff(repeats: list[_Repeat], problems: Problems) -> None:
    repeat, *others = repeats
    more = f", as do {len(others):,} more rows" if others else ""
    problems.warn(
        repeat.row.where,
        f"This row repeats the place of row {repeat.first.where.row + 1}{more}. "
        "Their headcounts are added up. Remove any that was pasted twice.",
    )
