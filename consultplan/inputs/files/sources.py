"""This module finds the input tabs in a workbook, or in a folder of CSV files."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Protocol

from ...errors import Address, InputError, Problems
from ...schema import TABS, Tab
from ..names import label_key, slip_for
from .csv_files import read_csv
from .grid import Grid
from .xlsx import SavedSheets

EXAMPLES = Path(__file__).parents[2] / "examples"
EXAMPLE = EXAMPLES / "advisory-moves"
WORKBOOK_SUFFIXES = (".xlsm", ".xlsx")

MEMORY_SHEET = "consultplan data"
ADOPTED_SHEET = "Adopted plans"
# Every sheet of results has these words in one of its first two rows.
REWRITTEN = "consultplan rewrites the sheet"
_MARKED_ROWS = 2

# This many rows are enough to tell what a sheet is.
TOP_ROWS = 10
_LARGEST_GLIMPSED = 2**21  # bytes
_TAB_BY_KEY = {label_key(tab.name): tab for tab in TABS}


class Sheets(Protocol):
    """These are the sheets of a workbook to read, which may be saved or open."""

    @property
    def names(self) -> list[str]:
        """Return the names of all the sheets, in order."""

    def grid(self, name: str, most_rows: int | None = None) -> Grid:
        """Return the cells of a sheet, or only those of its top rows."""


def tab_named(sheet_name: str) -> Tab | None:
    """Return the input tab that a sheet of this name is, or None."""
    return _TAB_BY_KEY.get(label_key(sheet_name))


def is_tab(sheet_name: str) -> bool:
    """Return whether a sheet of this name is an input tab."""
    return tab_named(sheet_name) is not None


def is_workbook(path: Path) -> bool:
    """Return whether a path is taken for a workbook, as any file but a CSV is."""
    return path.is_file() and not _is_csv(path)


def read_grids(path: Path) -> list[Grid]:
    """Return a grid for each sheet of a workbook, or for each CSV file in a folder.

    Only the input tabs have their cells. The others have a glimpse.
    """
    if path.is_dir():
        files = [file for file in path.iterdir() if _is_csv(file) and file.is_file()]
        return [_grid_of_file(file) for file in sorted(files)]
    if not path.exists():
        raise InputError(f"There is no file or folder {path}.")
    if _is_csv(path):
        raise InputError(
            f"{path.name} is one CSV file: give the folder that holds one for each tab."
        )
    return grids_of(SavedSheets(path))


def grids_of(sheets: Sheets) -> list[Grid]:
    """Return a grid for each sheet. Only the input tabs have their cells."""
    grids = []
    for name in sheets.names:
        if tab := tab_named(name):
            grids.append(_grid_of_tab(sheets, name, tab))
        else:
            grids.append(_glimpse_of(sheets.grid(name, TOP_ROWS)))
    return grids


def find_tabs(grids: Iterable[Grid], problems: Problems) -> dict[Tab, Grid]:
    """Return the grid of each tab that is there, and report any lacking or doubled."""
    grid_of_tab: dict[Tab, Grid] = {}
    other_names = []
    for grid in grids:
        tab = tab_named(grid.name)
        if tab is None:
            other_names.append(grid.name)
        elif tab in grid_of_tab:
            problems.error(
                Address(grid.name),
                f"'{grid_of_tab[tab].name}' is the {tab.name} tab too. Rename one.",
            )
        else:
            grid_of_tab[tab] = grid
    for tab in TABS:
        if tab not in grid_of_tab:
            _report_absent_tab(tab, other_names, problems)
    return grid_of_tab


def _report_absent_tab(tab: Tab, other_names: list[str], problems: Problems) -> None:
    # A name that is like a later tab's may be the user's own, from before that tab.
    slip = slip_for(tab.name, other_names) if tab.since == 1 else None
    absent = f"There is no {tab.name} tab."
    if slip:
        problems.error(
            Address(slip), f"{absent} Rename '{slip}' to '{tab.name}' if it is that."
        )
    elif not tab.optional:
        problems.error(
            Address(tab.name), f"{absent} Add it: a new workbook shows its columns."
        )


def _is_csv(path: Path) -> bool:
    return path.suffix.lower() == ".csv"


def _grid_of_file(file: Path) -> Grid:
    """Return the cells of a tab's file. Any other is glimpsed, if that is easy."""
    if is_tab(file.stem):
        return read_csv(file)
    with suppress(InputError, OSError):
        if file.stat().st_size < _LARGEST_GLIMPSED:
            return _glimpse_of(read_csv(file))
    return Grid(file.stem, file.name)


def _grid_of_tab(sheets: Sheets, name: str, tab: Tab) -> Grid:
    """Return the cells of a sheet that has a tab's name.

    A sheet of the user's own may have had that name before the tab did, and may be too
    large to read. So may the results of a scenario, which count as an empty tab.
    """
    try:
        grid = sheets.grid(name)
    except InputError:
        if tab.since == 1:
            raise
        top_row = sheets.grid(name, 1)
        return Grid(name, top_row.file, is_too_large=True)
    if _holds_results(grid):
        return Grid(name, grid.file)
    return grid


def _glimpse_of(grid: Grid) -> Grid:
    """Return a grid with no cells, and with a glimpse unless the sheet is ours."""
    glimpsed = Grid(grid.name, grid.file)
    if _holds_results(grid) or grid.name.startswith(ADOPTED_SHEET):
        return glimpsed
    for row in sorted(grid.rows)[:TOP_ROWS]:
        texts = [cell for cell in grid.rows[row].values() if isinstance(cell, str)]
        glimpsed.glimpse.append(texts)
    return glimpsed


def _holds_results(grid: Grid) -> bool:
    for row in sorted(grid.rows)[:_MARKED_ROWS]:
        if any(REWRITTEN in str(cell) for cell in grid.rows[row].values()):
            return True
    return False
