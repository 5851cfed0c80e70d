"""Finds the input tabs in a workbook or a folder."""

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
REWRITTEN = "consultplan rewrites the sheet"
MEMORY_SHEET, ADOPTED_SHEET = "consultplan data", "Adopted plans"
TOP_ROWS = 10  # enough to tell what a sheet is
_LARGEST_GLIMPSED = 2**21  # bytes
_TAB_BY_KEY = {label_key(tab.name): tab for tab in TABS}


class Sheets(Protocol):
    """A workbook to read, saved or open."""

    @property
    def names(self) -> list[str]: ...

    def grid(self, name: str, most_rows: int | None = None) -> Grid: ...


def tab_named(sheet_name: str) -> Tab | None:
    return _TAB_BY_KEY.get(label_key(sheet_name))


def is_tab(sheet_name: str) -> bool:
    return tab_named(sheet_name) is not None


def is_workbook(path: Path) -> bool:
    return path.is_file() and path.suffix.lower() != ".csv"


def read_grids(path: Path) -> list[Grid]:
    """A grid for every sheet or CSV file. Only the input tabs have their cells."""
    if path.is_dir():
        files = sorted(
            file
            for file in path.iterdir()
            if file.suffix.lower() == ".csv" and file.is_file()
        )
        return [
            read_csv(file) if is_tab(file.stem) else _other_file(file) for file in files
        ]
    if not path.exists():
        raise InputError(f"There is no file or folder {path}.")
    if path.suffix.lower() == ".csv":
        raise InputError(
            f"{path.name} is one CSV file: give the folder that holds one for each tab."
        )
    return grids_of(SavedSheets(path))


def grids_of(sheets: Sheets) -> list[Grid]:
    return [
        _tab_grid(sheets, name)
        if is_tab(name)
        else _glimpsed(sheets.grid(name, TOP_ROWS))
        for name in sheets.names
    ]


def _tab_grid(sheets: Sheets, name: str) -> Grid:
    """A user's own sheet may have had the name before a tab did, and may be too large to read."""
    try:
        grid = sheets.grid(name)
        return (
            Grid(name, grid.file) if _is_a_result(grid) else grid
        )  # of a scenario that had the name first
    except InputError:
        if _TAB_BY_KEY[label_key(name)].since == 1:
            raise
        return Grid(name, sheets.grid(name, 1).file, is_too_large=True)


def _other_file(file: Path) -> Grid:
    with suppress(InputError, OSError):
        if file.stat().st_size < _LARGEST_GLIMPSED:
            return _glimpsed(read_csv(file))
    return Grid(file.stem, file.name)


def _glimpsed(grid: Grid) -> Grid:
    rows = [
        [cell for cell in grid.rows[row].values() if isinstance(cell, str)]
        for row in sorted(grid.rows)[:TOP_ROWS]
    ]
    return Grid(
        grid.name,
        grid.file,
        glimpse=[]
        if _is_a_result(grid) or grid.name.startswith(ADOPTED_SHEET)
        else rows,
    )


def _is_a_result(grid: Grid) -> bool:
    return any(
        REWRITTEN in str(cell)
        for row in sorted(grid.rows)[:2]
        for cell in grid.rows[row].values()
    )


def find_tabs(grids: Iterable[Grid], problems: Problems) -> dict[Tab, Grid]:
    found: dict[Tab, Grid] = {}
    others = []
    for grid in grids:
        tab = tab_named(grid.name)
        if tab is None:
            others.append(grid.name)
        elif tab in found:
            problems.error(
                Address(grid.name),
                f"'{found[tab].name}' is the {tab.name} tab too. Rename one.",
            )
        else:
            found[tab] = grid
    for tab in (tab for tab in TABS if tab not in found):
        if tab.since == 1 and (slip := slip_for(tab.name, others)):
            problems.error(
                Address(slip),
                f"There is no {tab.name} tab. Rename '{slip}' to '{tab.name}' if it is that.",
            )
        elif not tab.optional:
            problems.error(
                Address(tab.name),
                f"There is no {tab.name} tab. Add it: a new workbook shows its columns.",
            )
    return found
