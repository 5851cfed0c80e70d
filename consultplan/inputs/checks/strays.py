"""Input that would vanish or double without a word."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ... import schema
from ...errors import Address, Problems
from ...schema import TABS, Tab
from ..files.grid import Grid
from ..files.sources import is_tab
from ..names import key, label_key
from ..tables import InputTable, InputTables, Row
from ..units import split_heading

_LIKE_A_KEY = re.compile(
    r"office|region|country|location|site|city|entity|company|team|department|unit|segment"
)
_REMARK = re.compile(r"note|comment|source|remark|^id$")


def check_strays(
    grids: Iterable[Grid], tables: InputTables, problems: Problems
) -> None:
    for grid in grids:
        if tab := _tab_like(grid):
            _name_sheet(grid, tab, tables[tab], problems)
    for table in tables.values():
        if (
            table.grid
            and table.tab.keys
            and table.tab not in (schema.SCENARIOS, schema.OVERHEADS, schema.ACTUALS)
        ):
            _check_repeats(table.grid, table, problems)


def _tab_like(grid: Grid) -> Tab | None:
    """The tab whose headings a sheet of another name has."""
    for row in grid.glimpse:
        labels = {label_key(split_heading(cell)[0]) for cell in row}
        for tab in sorted(
            (
                one
                for one in TABS
                if one is not schema.ACTUALS and not is_tab(grid.name)
            ),
            key=lambda one: one is not schema.SCENARIOS,
        ):
            known = {
                column for column in tab.columns if label_key(column.name) in labels
            }
            is_telling = bool(known - set(tab.keys)) and (
                tab is not schema.SCENARIOS or len(known - set(tab.keys)) > 2
            )
            if is_telling and len(known) > 1 and 2 * len(known) > len(labels):
                return tab
    return None


def _name_sheet(grid: Grid, tab: Tab, table: InputTable, problems: Problems) -> None:
    text = f"'{grid.name}' has the {tab.name} tab's headings, but only a tab named {tab.name} is read."
    if table.rows:
        problems.note(Address(grid.name), text)
    else:
        problems.warn(Address(grid.name), f"{text} Rename it if it is that tab.")


def _check_repeats(grid: Grid, table: InputTable, problems: Problems) -> None:
    first: dict[tuple[str, ...], Row] = {}
    repeats = [
        (row, earlier)
        for row in table.rows
        if (
            earlier := first.setdefault(
                tuple(key(row.text(one)) for one in table.tab.keys), row
            )
        )
        is not row
    ]
    is_staff = table.tab is schema.STAFF
    if is_staff and all(
        float(row.values.get(schema.HEADCOUNT, 0)) <= 1 for row in table.rows
    ):
        return  # a row for each person
    if not _has_merged_keys(grid, table, repeats, problems) and is_staff and repeats:
        (row, earlier), more = (
            repeats[0],
            f", as do {len(repeats) - 1:,} more rows" if len(repeats) > 1 else "",
        )
        text = f"This row repeats the place of row {earlier.where.row + 1}{more}. Their headcounts are added up."
        problems.warn(row.where, f"{text} Remove any that was pasted twice.")


def _has_merged_keys(
    grid: Grid, table: InputTable, repeats: list[tuple[Row, Row]], problems: Problems
) -> bool:
    """A column such as Office tells rows apart for the user, but not for the plan."""
    assert table.header is not None
    header, found = table.header, False
    for at, heading in grid.rows[header.row].items():
        if at in {*header.columns, *header.spread} or _REMARK.search(key(str(heading))):
            continue
        cell = {row.where.row: grid.rows[row.where.row].get(at) for row in table.rows}
        names = {
            one
            for one in cell.values()
            if isinstance(one, str) and re.search(r"[^\d\W]", one)
        }
        tells_apart = any(
            cell[row.where.row] != cell[earlier.where.row] for row, earlier in repeats
        )
        is_key = _LIKE_A_KEY.search(key(str(heading))) and table.tab is not schema.STAFF
        if names and (tells_apart or is_key):
            result = "added up" if table.tab.adds_up else "taken as one, not added up"
            problems.warn(
                Address(grid.name, header.row, at),
                f"The plan has no '{heading}', so rows that differ only in it are {result}. To keep them apart, "
                "make it part of the industry's or the business line's name.",
            )
            found = True
    return found
