"""Changes to a workbook that can be read back before they are made, or never made."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..inputs.files.grid import Area, Grid
from .book import Book, Cells, Content, Fills, Sheet
from .page_layout import HEADER


class PendingBook:
    def __init__(self, book: Book) -> None:
        self.book = book
        self._grids: dict[str, Grid] = {}
        self._cells: dict[str, Cells] = defaultdict(dict)
        self._sheets: list[Sheet] = []
        self._fills: dict[str, Fills] = defaultdict(dict)
        self._tables: dict[str, Area] = {}
        self._added: dict[str, Grid] = {}

    @property
    def names(self) -> list[str]:
        return [
            *self.book.names,
            *(name for name in self._added if name not in self.book.names),
        ]

    def add_tab(self, name: str, header: Sequence[str]) -> None:
        self._added[name] = Grid.of(name, [header])

    def grid(self, name: str, most_rows: int | None = None) -> Grid:
        if most_rows is not None:
            return self.book.grid(name, most_rows)
        if name not in self._grids and name not in self._added:
            self._grids[name] = self.book.grid(name)
        before = self._added.get(name) or self._grids[name]
        grid = replace(
            before, rows={row: dict(cells) for row, cells in before.rows.items()}
        )
        for (row, column), content in self._cells[name].items():
            grid.rows.get(row, {}).pop(column, None)
            grid.put(row, column, content)
        grid.rows = {row: cells for row, cells in grid.rows.items() if cells}
        return grid

    def is_current(self) -> bool:
        """Whether the sheets that were read still hold what they did."""
        return all(
            name in self.names and self.book.grid(name).rows == one.rows
            for name, one in self._grids.items()
        )

    def write(self, sheet: Sheet) -> None:
        self._sheets.append(sheet)

    def put(self, name: str, row: int, column: int, content: Content) -> None:
        self._cells[name][row, column] = content

    def put_all(self, name: str, cells: Cells) -> None:
        self._cells[name].update(cells)

    def has_formula(self, name: str, row: int, column: int) -> bool:
        return self.book.has_formula(name, row, column)

    def shade(self, name: str, fills: Fills) -> None:
        self._fills[name].update(fills)

    def fit_table(self, name: str, block: Area) -> None:
        self._tables[name] = block

    def chart_count(self, name: str) -> int:
        return self.book.chart_count(name)

    def show(self, name: str) -> None:
        self.book.show(name)

    def take_in_changes(self) -> None:
        """Its cells can be read back anyway."""

    def apply(self) -> None:
        for sheet in self._sheets:
            self.book.write(sheet)
        for name in self._added:
            self.book.write(_as_sheet(self.grid(name)))
            self._cells.pop(name), self._tables.pop(name, None)
        for name, cells in (
            (name, cells) for name, cells in self._cells.items() if cells
        ):
            self.book.put_all(name, cells)
        for name, fills in self._fills.items():
            self.book.shade(name, fills)
        for name, block in self._tables.items():
            self.book.fit_table(name, block)


def _as_sheet(grid: Grid) -> Sheet:
    width = max(grid.rows[0]) + 1
    rows: list[list[Any]] = [
        [grid.rows.get(row, {}).get(at) for at in range(width)]
        for row in range(max(grid.rows) + 1)
    ]
    return Sheet(grid.name, rows, [((0, 0, 0, width - 1), HEADER)], [18] * width)
