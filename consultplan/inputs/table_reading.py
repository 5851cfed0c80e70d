"""This module reads each tab's grid of cells as a table of values."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from .. import schema
from ..errors import Address, Problems, Severity
from ..schema import Column, Tab, Value
from .converting import in_own_units
from .files.grid import Cell, Grid
from .files.sources import find_tabs
from .header_finding import find_header
from .headers import NOTES_KEY
from .names import key, label_key
from .row_reading import TableFiller
from .sheet_rows import RowFinder
from .tables import InputTable, InputTables
from .values import Reader

_COLUMNS_OF_NAMES = (schema.GRADE, schema.INDUSTRY, schema.LINE, schema.SCENARIO)
_HEADINGS_OF_WORDS = {
    NOTES_KEY,
    *(label_key(column.name) for column in _COLUMNS_OF_NAMES),
}
# Those headings are looked for in this many rows, before the header is known.
_ROWS_SEARCHED = 20


def read_tables(grids: Sequence[Grid], problems: Problems) -> InputTables:
    """Return a table for every tab of the schema, even if it has no grid."""
    grid_of_tab = find_tabs(grids, problems)
    readers = _readers_by_file(grid_of_tab)
    # Settings and Grades come first, as the reading of other tabs depends on them.
    tables: InputTables = {}
    for tab in schema.TABS:
        grid = grid_of_tab.get(tab)
        if grid is None or _is_set_aside(grid, tab, tables=tables, problems=problems):
            tables[tab] = InputTable(tab, Address(tab.name), damaged=not tab.optional)
            continue
        of_tab = Problems()
        tables[tab] = _read_table(
            grid, tab, reader=readers[grid.file], tables=tables, problems=of_tab
        )
        for problem in of_tab:
            # No plan rests on Actuals, so nothing there stops a run.
            if tab is schema.ACTUALS and problem.severity == Severity.ERROR:
                problems.add(replace(problem, severity=Severity.WARNING))
            else:
                problems.add(problem)
    return tables


def _read_table(
    grid: Grid, tab: Tab, *, reader: Reader, tables: InputTables, problems: Problems
) -> InputTable:
    """Return the table of one tab. `tables` has those that were read before it."""
    grades = _grades(tables)
    version = max(_format_version(tables), tab.since)
    header = find_header(grid, tab, grades=grades, version=version, problems=problems)
    if header is None:
        damaged = bool(grid.rows) or not tab.optional
        return InputTable(tab, Address(grid.name), damaged=damaged)

    table = InputTable(
        tab=tab,
        where=Address(grid.name, header.row, min(header.columns)),
        header=header,
        grid=grid,
        damaged=bool(header.misspelt),
    )
    currency = str(_setting(tables, schema.CURRENCY))
    converted = in_own_units(
        grid, header, reader=reader, currency=currency, problems=problems
    )
    finder = RowFinder(
        table=table,
        grid=converted,
        header=header,
        reader=reader,
        grade_keys={key(grade) for grade in grades},
        problems=problems,
    )
    filler = TableFiller(table=table, header=header, reader=reader, problems=problems)
    for sheet_row in finder.rows_of_input():
        filler.add(sheet_row)
    return table


def _is_set_aside(
    grid: Grid, tab: Tab, *, tables: InputTables, problems: Problems
) -> bool:
    """Return whether a sheet with a tab's name is the user's own, and if so say so.

    A file may have had such a sheet before its format had the tab.
    """
    if grid.is_too_large:
        problems.warn(
            Address(grid.name),
            f"This sheet can't be read as the {tab.name} tab, so it isn't used.",
        )
        return True
    if tab.since == 1 or _format_version(tables) >= tab.since or not grid.rows:
        return False
    states_its_format = _setting(tables, schema.FORMAT) != ""
    if _has_our_headings(grid, tab, states_its_format=states_its_format):
        return False
    names = ", ".join(column.name for column in tab.columns)
    problems.note(
        Address(grid.name),
        "This is taken for a sheet of your own. "
        f"To plan with it, head its columns {names}.",
    )
    return True


def _has_our_headings(grid: Grid, tab: Tab, *, states_its_format: bool) -> bool:
    """Return whether the headings leave no doubt that a sheet is this later tab.

    More is asked of a file that says that it is older than of one that doesn't say.
    """
    doubts = Problems()
    header = find_header(grid, tab, grades=[], version=tab.since, problems=doubts)
    columns: set[Column] = set()
    if header is not None:
        columns.update(header.columns.values())
    has_values = bool(columns - set(tab.keys))
    if tab is schema.KNOWN_MOVES:
        if states_its_format:
            return has_values
        return bool(columns or doubts.errors)
    if not states_its_format:
        return has_values
    if tab in (schema.OVERHEADS, schema.OWN_PLAN) and not columns >= set(tab.columns):
        return False
    return has_values and not list(doubts)


def _grades(tables: InputTables) -> list[str]:
    """Return the names on the Grades tab, or none if it hasn't been read yet."""
    if schema.GRADES not in tables:
        return []
    return [row.text(schema.GRADE) for row in tables[schema.GRADES].rows]


def _format_version(tables: InputTables) -> float:
    version = _setting(tables, schema.FORMAT)
    return version if isinstance(version, float) else 1.0


def _setting(tables: InputTables, setting: Column) -> Value:
    """Return a setting as it is typed, or "" if it isn't or hasn't been read yet."""
    if schema.SETTINGS not in tables:
        return ""
    for row in tables[schema.SETTINGS].rows:
        is_typed = schema.SETTING_VALUE in row.values
        if is_typed and row.text(schema.SETTING) == setting.name:
            return row.values[schema.SETTING_VALUE]
    return ""


def _readers_by_file(grid_of_tab: dict[Tab, Grid]) -> dict[str, Reader]:
    """Return a reader for each file, which knows how that file writes its numbers."""
    tabs_by_file: dict[str, list[Tab]] = {}
    for tab, grid in grid_of_tab.items():
        tabs_by_file.setdefault(grid.file, []).append(tab)

    readers = {}
    for file, tabs in tabs_by_file.items():
        # A later tab may turn out to be the user's own sheet, so it has no say in how
        # the others write their numbers.
        first_tabs = [tab for tab in tabs if tab.since == 1]
        grids = [grid_of_tab[tab] for tab in first_tabs or tabs]
        readers[file] = Reader.settled_by(
            _cells_of_numbers(grids), point_is_decimal=grids[0].point_is_decimal
        )
    return readers


def _cells_of_numbers(grids: Iterable[Grid]) -> Iterator[Cell]:
    """Yield all cells but those in columns of names or notes.

    A grade named 1.1, or a note, says nothing about how numbers are written.
    """
    for grid in grids:
        of_words = _positions_of_words(grid)
        for cells in grid.rows.values():
            for position, cell in cells.items():
                if position not in of_words:
                    yield cell


def _positions_of_words(grid: Grid) -> set[int]:
    positions = set()
    for row in sorted(grid.rows)[:_ROWS_SEARCHED]:
        for position, cell in grid.rows[row].items():
            if isinstance(cell, str) and label_key(cell) in _HEADINGS_OF_WORDS:
                positions.add(position)
    return positions
