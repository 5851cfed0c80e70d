"""Reads and writes the open workbook, a block of cells at a time."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from itertools import groupby
from typing import Any

from ...errors import Address
from ...inputs.files.grid import Area, Cell, Grid, check_size
from ...inputs.files.sources import is_tab
from ..book import (
    LONGEST_TEXT,
    TABLE_STYLE,
    Cells,
    Content,
    Fills,
    Formula,
    Sheet,
    free_table_name,
    is_chart_name,
    reference,
)
from .filters import show_all_rows
from .formatting import dress_sheet, format_sheet
from .macros import Macros
from .message_box import ask
from .pictures import add_charts, remove_charts
from .protection import check_protection
from .reading import area_of, block_of, merges_in, read_cells
from .refusals import GONE, ExcelError, Patience, optional

_LARGE = 200_000  # cells; beyond this a used range is probably formatting
_CELLS_AT_ONCE = 100_000  # in one write: more can time out on a Mac
_TOP_COLUMNS = 30  # read with the top rows of a sheet


class LiveBook:
    def __init__(self, book: Any, patiently: Patience) -> None:
        self._book, self._patiently = book, patiently
        self._app, self._identity = patiently(lambda: (book.app, self._where_saved()))
        self._macros = Macros(self._app, patiently(lambda: book.name))
        self._names: list[str] = []
        self._sheets: dict[str, Any] = {}
        self._tops: dict[tuple[str, int], Grid] = {}
        self._list_sheets()

    @property
    def names(self) -> list[str]:
        return self._names

    def look_again(self) -> bool:
        """Returns whether anything can have changed. Windows blocks Excel during a solve, but a Mac doesn't."""
        if self._patiently.is_mac:
            if (
                self._patiently(self._where_saved) != self._identity
            ):  # closed, perhaps for another of its name
                raise ExcelError(GONE)
            self._list_sheets()
        return self._patiently.is_mac

    def _where_saved(self) -> object:
        if self._patiently.is_mac:
            with optional("the workbook's place"):
                return (
                    self._book.api.full_name.get()
                )  # xlwings' `fullname` fails on OneDrive
        return None

    def _list_sheets(self) -> None:
        self._names = self._patiently(self._names_now)
        self._sheets, self._tops = {}, {}
        self._table_names: list[str] | None = None
        self._is_in_front = False

    def _names_now(self) -> list[str]:
        return [sheet.name for sheet in self._book.sheets]

    def _sheet(self, name: str) -> Any:
        """By name: on a Mac a sheet from the list is only a position."""
        if name not in self._sheets:
            self._sheets[name] = self._patiently(lambda: self._book.sheets[name])
        return self._sheets[name]

    def check_protection(
        self, only_checks: bool = False, tabs: Collection[str] = ()
    ) -> None:
        check_protection(self, only_checks, tabs)

    def has_protected_structure(self) -> bool:
        return self._patiently(
            partial(self._flag, self._book, "ProtectStructure", "protect_structure")
        )

    def protected_sheets(self, tabs: Collection[str] = ()) -> list[str]:
        """Of the input tabs, only `tabs` are asked: the others are only read."""
        asked = [name for name in self._names if name in tabs or not is_tab(name)]
        flags = ("ProtectContents", "protect_contents")
        return [
            name
            for name in asked
            if self._patiently(partial(self._flag, self._sheet(name), *flags))
        ]

    def _flag(self, owner: Any, on_windows: str, on_mac: str) -> bool:
        with optional(on_windows):
            flag = (
                getattr(owner.api, on_mac).get()
                if self._patiently.is_mac
                else getattr(owner.api, on_windows)
            )
            return flag is True
        return False

    def calculate_if_manual(self) -> None:
        if self._patiently(lambda: self._app.calculation) == "manual":
            self._patiently(self._app.calculate)

    @contextmanager
    def quietly(self) -> Iterator[None]:
        """Without drawing or calculating, until the end."""
        with ExitStack() as restore:
            for setting, value in (
                ("screen_updating", False),
                ("calculation", "manual"),
            ):
                before = self._patiently(partial(getattr, self._app, setting))
                restore.callback(
                    self._patiently, partial(setattr, self._app, setting, before)
                )
                self._patiently(partial(setattr, self._app, setting, value))
            yield

    def grid(self, name: str, most_rows: int | None = None) -> Grid:
        sheet = self._sheet(name)
        if most_rows is None:
            return self._patiently(partial(self._whole_grid, sheet, name))
        if (name, most_rows) not in self._tops:
            rows = self._patiently(
                partial(read_cells, sheet, name, most_rows, _TOP_COLUMNS)
            )
            self._tops[name, most_rows] = Grid.of(name, rows)
        return self._tops[name, most_rows]

    def _whole_grid(self, sheet: Any, name: str) -> Grid:
        rows, columns = (last + 1 for last in block_of(sheet.used_range)[2:])
        if rows * columns > _LARGE:
            rows = int(self._macros.run("LastRow", name) or rows)
            columns = int(self._macros.run("LastColumn", name) or columns)
        check_size(name, 0, 0, rows * columns // 5)
        grid = Grid.of(name, read_cells(sheet, name, rows, columns))
        if grid.rows:
            grid.merges.extend(
                dict.fromkeys(merges_in(sheet, (0, 0, rows - 1, columns - 1)))
            )
        return grid

    def write(self, sheet: Sheet) -> None:
        patiently, is_new = self._patiently, sheet.name not in self._names
        self._tops = {
            key: grid for key, grid in self._tops.items() if key[0] != sheet.name
        }
        if is_new:
            self._add_sheet(sheet.name)
        target = self._sheet(sheet.name)
        others = [] if is_new else patiently(partial(remove_charts, target))
        if not is_new:
            patiently(partial(show_all_rows, target, patiently.is_mac))
            patiently(partial(_clear, target, bool(sheet.table_columns)))
        for block, cells in _blocks(sheet.rows):
            patiently(partial(_fill, target, block, cells))
        for block, formulas in _formula_runs(sheet.rows):
            patiently(partial(_enter, target, block, formulas))
        format_sheet(target, sheet, self._macros, patiently)
        if sheet.table_columns:
            patiently(
                partial(
                    self._fit_table,
                    target,
                    sheet.table_name,
                    (0, 0, len(sheet.rows) - 1, sheet.table_columns - 1),
                )
            )
        add_charts(target, sheet.pictures, others, patiently)
        for block, source in sheet.lists:
            self.run_helper("OfferList", sheet.name, reference(block), source)
        if sheet.hidden:
            patiently(partial(setattr, target, "visible", False))
        elif is_new:
            self._bring_to_front()  # the helper dresses the active window
            patiently(
                partial(dress_sheet, target, sheet, self._macros, patiently.is_mac)
            )

    def _bring_to_front(self) -> None:
        def activate() -> None:
            with optional(
                "bringing the workbook to the front"
            ):  # it fails while a second Excel is there
                self._book.activate()

        if not self._is_in_front:
            self._patiently(activate)
        self._is_in_front = True

    def _add_sheet(self, name: str) -> None:
        """After the last visible sheet: given the very last one, xlwings moves it, even if it is hidden."""
        last = next(
            one
            for one in reversed(self._names)
            if self._patiently(partial(_is_visible, self._sheet(one)))
        )
        tried = False

        def add() -> None:
            nonlocal tried
            # If Excel turned busy halfway, the sheet may be there already, under the name that Excel gave it.
            made = (
                [one for one in self._names_now() if one not in self._names]
                if tried
                else []
            )
            made = [
                one
                for one in made
                if one == name
                or self._book.sheets[one].used_range.raw_value in (None, "")
            ]
            tried = True
            sheet = (
                self._book.sheets[made[0]]
                if made
                else self._book.sheets.add(after=self._sheet(last))
            )
            sheet.name = name
            self._sheets[name] = sheet

        self._patiently(add)
        self._names.insert(self._names.index(last) + 1, name)

    def _fit_table(self, target: Any, wanted: str, block: Area) -> None:
        table = next(iter(target.tables), None)
        if table is None:
            if self._table_names is None:
                others = [self._sheet(name) for name in self._names if not is_tab(name)]
                self._table_names = [
                    one.name for sheet in others for one in sheet.tables
                ]
            name = free_table_name(wanted, self._table_names)
            target.tables.add(
                area_of(target, block), name, table_style_name=TABLE_STYLE
            )
        else:
            table.resize(area_of(target, block))
            table.show_autofilter = True

    def put(self, name: str, row: int, column: int, content: Content) -> None:
        target, cell = self._sheet(name), (row, column, row, column)
        if isinstance(content, Formula):
            self._patiently(partial(_enter, target, cell, [content]))
        else:
            self._patiently(partial(_fill, target, cell, [[content]]))

    def put_all(self, name: str, cells: Cells) -> None:
        """These are the user's inputs, so they are read back. Where a block went astray, each cell goes on its own."""
        self._patiently(
            partial(show_all_rows, self._sheet(name), self._patiently.is_mac)
        )
        self._fill_blocks(name, cells)
        if astray := self._differing(name, cells):
            for place in astray:
                self.put(name, *place, cells[place])
            astray = self._differing(name, cells)
        if astray:
            raise ExcelError(
                f"Excel didn't take what was written to {Address(name, *astray[0])}, so that tab is only partly "
                "imported. Clear any filter there and import again. To go back instead, close without saving or, "
                "under AutoSave, restore the earlier version from File, Info, Version History."
            )

    def has_formula(self, name: str, row: int, column: int) -> bool:
        cell = area_of(self._sheet(name), (row, column, row, column))
        return str(self._patiently(lambda: cell.formula)).startswith("=")

    def shade(self, name: str, fills: Fills) -> None:
        for colour in set(fills.values()):
            for block in _rectangles(
                {place: None for place, one in fills.items() if one == colour}
            ):
                with optional("a cell's colour"):
                    self._patiently(
                        partial(
                            setattr, area_of(self._sheet(name), block), "color", colour
                        )
                    )

    def _differing(self, name: str, cells: Cells) -> list[tuple[int, int]]:
        found, wanted = self.grid(name), Grid(name)
        for place, content in cells.items():
            wanted.put(*place, content)
        return [
            (r, c)
            for r, c in sorted(cells)
            if not _same(*(one.rows.get(r, {}).get(c) for one in (found, wanted)))
        ]

    def _fill_blocks(self, name: str, cells: Cells) -> None:
        for block in _rectangles(cells):
            top, left, bottom, right = block
            rows = [
                [cells[row, column] for column in range(left, right + 1)]
                for row in range(top, bottom + 1)
            ]
            self._patiently(partial(_fill, self._sheet(name), block, rows))

    def fit_table(self, name: str, block: Area) -> None:
        self._patiently(partial(_stretch_table, self._sheet(name), block))

    def chart_count(self, name: str) -> int:
        return self._patiently(
            lambda: sum(is_chart_name(one.name) for one in self._sheet(name).pictures)
        )

    def take_in_changes(self) -> None:
        self._tops = {}

    def run_helper(self, name: str, *arguments: object) -> Any:
        return self._patiently(partial(self._macros.run, name, *arguments))

    def ask(self, question: str) -> bool:
        return ask(self._app, question, self._patiently)

    def show(self, name: str) -> None:
        def activate() -> None:
            with optional("showing the results"):
                self._sheet(name).visible = True
                self._sheet(name).activate()

        self._patiently(activate)


def _same(found: Cell | None, wanted: Cell | None) -> bool:
    if isinstance(found, float) and isinstance(wanted, float):
        return math.isclose(found, wanted, rel_tol=1e-12)
    return found == wanted


def _is_visible(sheet: Any) -> bool:
    with optional("whether a sheet is visible"):
        return sheet.visible in (True, -1)  # Windows says 2 for very hidden
    return True


def _clear(target: Any, keeps_table: bool) -> None:
    table = next(iter(target.tables), None) if keeps_table else None
    if table is None:
        target.clear()
        return
    # Clearing its header would delete the table, and with it every pivot's source.
    _, _, bottom, right = block_of(target.used_range)
    area_of(target, (1, 0, max(bottom, 1), right)).clear()


def _stretch_table(target: Any, block: Area) -> None:
    top, left, bottom, right = block
    with optional("fitting a table"):
        for table in target.tables:
            first, edge, _, _ = block_of(table.range)
            if first == top and edge <= right:
                table.resize(
                    area_of(target, (top, min(left, edge), max(bottom, top + 1), right))
                )


def _rectangles(cells: Cells) -> list[Area]:
    """Few blocks that hold just these cells."""
    blocks: dict[
        tuple[int, int, int], int
    ] = {}  # last row, left and right -> first row
    for _, run in groupby(
        enumerate(sorted(cells)), lambda item: (item[1][0], item[1][1] - item[0])
    ):
        places = [place for _, place in run]
        (row, left), right = places[0], places[-1][1]
        blocks[row, left, right] = blocks.pop((row - 1, left, right), row)
    return [(top, left, bottom, right) for (bottom, left, right), top in blocks.items()]


def _blocks(rows: list[list[Content]]) -> Iterator[tuple[Area, list[list[Content]]]]:
    width = max(map(len, rows))
    step = max(_CELLS_AT_ONCE // width, 1)
    for top in range(0, len(rows), step):
        cells = [[*row, *[None] * (width - len(row))] for row in rows[top : top + step]]
        yield (top, 0, top + len(cells) - 1, width - 1), cells


def _formula_runs(rows: list[list[Content]]) -> Iterator[tuple[Area, list[Formula]]]:
    """Formulas that stand one below the other."""
    found = sorted(
        (c, r, one)
        for r, row in enumerate(rows)
        for c, one in enumerate(row)
        if isinstance(one, Formula)
    )
    for _, run in groupby(
        enumerate(found), lambda item: (item[1][0], item[1][1] - item[0])
    ):
        cells = [cell for _, cell in run]
        (column, top, _), bottom = cells[0], cells[-1][1]
        yield (top, column, bottom, column), [one for *_, one in cells]


def _fill(target: Any, block: Area, cells: list[list[Content]]) -> None:
    area_of(target, block).raw_value = [list(map(_typed, row)) for row in cells]


def _enter(target: Any, block: Area, formulas: list[Formula]) -> None:
    # Past xlwings' converters, which take fifty calls to Excel for it.
    area_of(target, block).impl.formula = [[f"={one.text}"] for one in formulas]


def _typed(content: Content) -> object:
    """The apostrophe stops Excel from reading text as a formula, a date or a number."""
    if isinstance(content, str):
        return f"'{content[:LONGEST_TEXT]}"
    return "" if content is None or isinstance(content, Formula) else float(content)
