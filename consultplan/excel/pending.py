"""Holds changes to a workbook that can be read back, and then made or dropped."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..inputs.files.grid import Area, Grid
from .book import Book, Cells, Content, Fills, Sheet, block_from_a1
from .page_layout import HEADER

_COLUMN_WIDTH = 18


class PendingBook:
    """A `Book` that stands before another, and passes its changes on at `apply`."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self._grids_as_read: dict[str, Grid] = {}
        self._added_tabs: dict[str, Grid] = {}
        self._sheets: list[Sheet] = []
        self._cells: dict[str, Cells] = defaultdict(dict)
        self._fills: dict[str, Fills] = defaultdict(dict)
        self._tables: dict[str, Area] = {}

    @property
    def names(self) -> list[str]:
        """Return the names of the workbook's sheets, and then of the added tabs."""
        added = [name for name in self._added_tabs if name not in self.book.names]
        return self.book.names + added

    def add_tab(self, name: str, header: Sequence[str]) -> None:
        """Add an input tab that has only its header."""
        self._added_tabs[name] = Grid.of(name, [header])

    def grid(self, name: str, most_rows: int | None = None) -> Grid:
        """Return a sheet with its changed cells, or with `most_rows` its top as is."""
        if most_rows is not None:
            return self.book.grid(name, most_rows)
        before = self._unchanged_grid(name)
        copied_rows = {row: dict(cells) for row, cells in before.rows.items()}
        grid = replace(before, rows=copied_rows)
        for (row, column), content in self._cells[name].items():
            grid.rows.get(row, {}).pop(column, None)
            grid.put(row, column, content)
        grid.rows = {row: cells for row, cells in grid.rows.items() if cells}
        return grid

    def _unchanged_grid(self, name: str) -> Grid:
        if name in self._added_tabs:
            return self._added_tabs[name]
        if name not in self._grids_as_read:
            self._grids_as_read[name] = self.book.grid(name)
        return self._grids_as_read[name]

    def is_current(self) -> bool:
        """Return whether the sheets that were read still hold what they did."""
        return all(
            name in self.names and self.book.grid(name).rows == as_read.rows
            for name, as_read in self._grids_as_read.items()
        )

    def write(self, sheet: Sheet) -> None:
        """Note a sheet to add or refill."""
        self._sheets.append(sheet)

    def put(self, name: str, row: int, column: int, content: Content) -> None:
        """Note a change to one cell."""
        self._cells[name][row, column] = content

    def put_all(self, name: str, cells: Cells) -> None:
        """Note changes to many cells."""
        self._cells[name].update(cells)

    def has_formula(self, name: str, row: int, column: int) -> bool:
        """Return whether the cell holds a formula in the workbook itself."""
        return self.book.has_formula(name, row, column)

    def shade(self, name: str, fills: Fills) -> None:
        """Note changes to the colours of cells."""
        self._fills[name].update(fills)

    def fit_table(self, name: str, block: Area) -> None:
        """Note the block that the sheet's table is to cover."""
        self._tables[name] = block

    def chart_count(self, name: str) -> int:
        """Return how many charts of ours the sheet has in the workbook itself."""
        return self.book.chart_count(name)

    def show(self, name: str) -> None:
        """Show the sheet, without waiting for `apply`."""
        self.book.show(name)

    def take_in_changes(self) -> None:
        """Do nothing, as the changed cells can be read back anyway."""

    def apply(self) -> None:
        """Make all the changes in the workbook itself."""
        for sheet in self._sheets:
            self.book.write(sheet)
        for name in self._added_tabs:
            # An added tab is written whole, with its cells.
            self.book.write(_as_sheet(self.grid(name)))
            del self._cells[name]
            self._tables.pop(name, None)
        for name, cells in self._cells.items():
            if cells:
                self.book.put_all(name, cells)
        for name, fills in self._fills.items():
            self.book.shade(name, fills)
        for name, block in self._tables.items():
            self.book.fit_table(name, block)


def _as_sheet(grid: Grid) -> Sheet:
    """Return the sheet for a grid whose first row is its header."""
    width = max(grid.rows[0]) + 1
    rows: list[list[Any]] = []
    for row in range(max(grid.rows) + 1):
        cells = grid.rows.get(row, {})
        rows.append([cells.get(column) for column in range(width)])
    header = block_from_a1(rows=1, columns=width)
    return Sheet(
        grid.name, rows, looks=[(header, HEADER)], widths=[_COLUMN_WIDTH] * width
    )
