"""Reads and writes the open workbook, a block of cells at a time."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from ...errors import Address
from ...inputs.files.grid import Area, Cell, Grid, check_size
from ...inputs.files.sources import is_tab
from ..book import (
    TABLE_STYLE,
    Cells,
    Content,
    Fills,
    Formula,
    Sheet,
    block_from_a1,
    free_table_name,
    is_chart_name,
    reference,
    single_cell,
)
from .cell_writing import (
    batches,
    clear,
    enter_formulas,
    fill,
    first_table,
    formula_runs,
    rectangles,
    show_all_rows,
    stretch_table,
)
from .formatting import dress_sheet, format_sheet
from .macros import Macros
from .message_box import ask
from .pictures import add_charts, remove_charts
from .protection import check_protection
from .reading import area_of, block_of, merges_in, read_cells
from .refusals import GONE, ExcelError, Patience, optional

# A used range of more cells than this is probably formatting.
_MANY_CELLS = 200_000
# So many columns are read with the top rows of a sheet.
_TOP_COLUMNS = 30
_QUIET_SETTINGS = {"screen_updating": False, "calculation": "manual"}


class LiveBook:
    """The workbook that is open in Excel, as a `Workbook`.

    Every call to Excel goes through `patiently`, so each step must be safe to repeat.
    """

    is_open_in_excel = True

    def __init__(self, book: Any, patiently: Patience) -> None:
        """Take the workbook as xlwings has it."""
        self._book = book
        self._patiently = patiently
        self._app = patiently(lambda: book.app)
        self._identity = patiently(self._where_saved)
        self._macros = Macros(self._app, patiently(lambda: book.name))
        self._list_sheets()

    def _list_sheets(self) -> None:
        """Ask Excel for the sheets' names, and forget all else that it has told us."""
        self._names = self._patiently(self._names_now)
        self._sheets: dict[str, Any] = {}
        # The top rows of sheets, by the sheet's name and the number of rows.
        self._tops: dict[tuple[str, int], Grid] = {}
        self._table_names: list[str] | None = None
        self._is_in_front = False

    def _names_now(self) -> list[str]:
        return [sheet.name for sheet in self._book.sheets]

    def _sheet(self, name: str) -> Any:
        """Return a sheet by name. On a Mac, one from the list is only a position."""
        if name not in self._sheets:
            self._sheets[name] = self._patiently(lambda: self._book.sheets[name])
        return self._sheets[name]

    @property
    def names(self) -> list[str]:
        """Return the names of the sheets, in order."""
        return self._names

    def look_again(self) -> bool:
        """Look at the workbook afresh, and return whether it can have changed.

        Windows blocks Excel during a solve, but a Mac doesn't.
        """
        if not self._patiently.is_mac:
            return False
        if self._patiently(self._where_saved) != self._identity:
            # It was closed, perhaps for another of the same name.
            raise ExcelError(GONE)
        self._list_sheets()
        return True

    def _where_saved(self) -> object:
        """Return the workbook's place on a Mac, and None on Windows."""
        if self._patiently.is_mac:
            with optional("the workbook's place"):
                # xlwings' `fullname` fails on OneDrive.
                return self._book.api.full_name.get()
        return None

    def check_protection(
        self, only_checks: bool = False, tabs: Collection[str] = ()
    ) -> None:
        """Refuse a workbook that can't be written, before any time is spent on it."""
        check_protection(self, only_checks, tabs)

    def has_protected_structure(self) -> bool:
        """Return whether adding a sheet is forbidden."""
        return self._is_set(self._book, "ProtectStructure", "protect_structure")

    def protected_sheets(self, tabs: Collection[str] = ()) -> list[str]:
        """Return the protected sheets, but for input tabs that will only be read."""
        asked = [name for name in self._names if name in tabs or not is_tab(name)]
        return [
            name
            for name in asked
            if self._is_set(self._sheet(name), "ProtectContents", "protect_contents")
        ]

    def _is_set(self, owner: Any, on_windows: str, on_mac: str) -> bool:
        """Return a flag of a workbook or a sheet, given its name on each system."""

        def read() -> bool:
            with optional(on_windows):
                if self._patiently.is_mac:
                    return getattr(owner.api, on_mac).get() is True
                return getattr(owner.api, on_windows) is True
            return False

        return self._patiently(read)

    def calculate_if_manual(self) -> None:
        """Bring formulas up to date, if Excel is set not to do so by itself."""
        if self._patiently(lambda: self._app.calculation) == "manual":
            self._patiently(self._app.calculate)

    @contextmanager
    def quietly(self) -> Iterator[None]:
        """Keep Excel from drawing and calculating until the context ends."""
        with ExitStack() as restore:
            for setting, value in _QUIET_SETTINGS.items():
                before = self._patiently(getattr, self._app, setting)
                restore.callback(self._set, self._app, setting, before)
                self._set(self._app, setting, value)
            yield

    def _set(self, owner: Any, attribute: str, value: object) -> None:
        self._patiently(setattr, owner, attribute, value)

    def grid(self, name: str, most_rows: int | None = None) -> Grid:
        """Return a sheet's cells, or with `most_rows` only its top left corner."""
        target = self._sheet(name)
        if most_rows is None:
            return self._patiently(self._whole_grid, target, name)
        if (name, most_rows) not in self._tops:
            rows = self._patiently(
                read_cells, target, name, rows=most_rows, columns=_TOP_COLUMNS
            )
            self._tops[name, most_rows] = Grid.of(name, rows)
        return self._tops[name, most_rows]

    def _whole_grid(self, target: Any, name: str) -> Grid:
        _, _, bottom, right = block_of(target.used_range)
        rows = bottom + 1
        columns = right + 1
        if rows * columns > _MANY_CELLS:
            rows = int(self._macros.run("LastRow", name) or rows)
            columns = int(self._macros.run("LastColumn", name) or columns)
        # Before it is read, take a fifth of the block to be filled.
        check_size(name, rows=0, columns=0, cells=rows * columns // 5)
        grid = Grid.of(name, read_cells(target, name, rows=rows, columns=columns))
        if grid.rows:
            merges = merges_in(target, block_from_a1(rows, columns))
            grid.merges.extend(dict.fromkeys(merges))
        return grid

    def write(self, sheet: Sheet) -> None:
        """Add the sheet, or clear and refill it."""
        patiently = self._patiently
        self._tops = {
            (name, rows): grid
            for (name, rows), grid in self._tops.items()
            if name != sheet.name
        }
        is_new = sheet.name not in self._names
        if is_new:
            self._add_sheet(sheet.name)
        target = self._sheet(sheet.name)
        users_pictures = []
        if not is_new:
            users_pictures = patiently(remove_charts, target)
            patiently(show_all_rows, target, patiently.is_mac)
            patiently(clear, target, keeps_table=bool(sheet.table_columns))

        for block, rows in batches(sheet.rows):
            patiently(fill, target, block, rows)
        for block, formulas in formula_runs(sheet.rows):
            patiently(enter_formulas, target, block, formulas)
        format_sheet(target, sheet, self._macros, patiently)
        if sheet.table_columns:
            patiently(self._make_table, target, sheet)
        add_charts(target, sheet.pictures, users_pictures, patiently)
        for block, source in sheet.lists:
            self.run_helper("OfferList", sheet.name, reference(block), source)

        if sheet.hidden:
            self._set(target, "visible", value=False)
        elif is_new:
            self._bring_to_front()  # The helper dresses the active window.
            patiently(dress_sheet, target, sheet, self._macros, is_mac=patiently.is_mac)

    def _add_sheet(self, name: str) -> None:
        """Add a sheet after the last visible one.

        Given the very last sheet, xlwings moves it, even if it is hidden.
        """
        last_visible = next(
            other
            for other in reversed(self._names)
            if self._patiently(_is_visible, self._sheet(other))
        )
        has_tried = False

        def add() -> None:
            nonlocal has_tried
            half_made = self._half_made_sheet(name) if has_tried else None
            has_tried = True
            if half_made is None:
                sheet = self._book.sheets.add(after=self._sheet(last_visible))
            else:
                sheet = self._book.sheets[half_made]
            sheet.name = name
            self._sheets[name] = sheet

        self._patiently(add)
        self._names.insert(self._names.index(last_visible) + 1, name)

    def _half_made_sheet(self, wanted: str) -> str | None:
        """Return the name of the sheet that an earlier try added, if there is one.

        If Excel turned busy halfway, it is empty and has the name that Excel gave it.
        """
        for name in self._names_now():
            if name in self._names:
                continue
            if name == wanted or _is_empty(self._book.sheets[name]):
                return name
        return None

    def _make_table(self, target: Any, sheet: Sheet) -> None:
        """Make the sheet's table cover its rows, and add the table if it has none."""
        table = first_table(target)
        if table is None:
            name = free_table_name(sheet.table_name, self._taken_table_names())
            area = area_of(target, sheet.table_block)
            target.tables.add(area, name, table_style_name=TABLE_STYLE)
        else:
            table.resize(area_of(target, sheet.table_block))
            table.show_autofilter = True

    def _taken_table_names(self) -> list[str]:
        """Return the names of the tables outside the input tabs, asking only once."""
        if self._table_names is None:
            sheets = [self._sheet(name) for name in self._names if not is_tab(name)]
            self._table_names = [
                table.name for sheet in sheets for table in sheet.tables
            ]
        return self._table_names

    def _bring_to_front(self) -> None:
        def activate() -> None:
            # This fails while a second Excel is running.
            with optional("bringing the workbook to the front"):
                self._book.activate()

        if not self._is_in_front:
            self._patiently(activate)
        self._is_in_front = True

    def put(self, name: str, row: int, column: int, content: Content) -> None:
        """Change one cell and keep its format."""
        target = self._sheet(name)
        cell = single_cell(row, column)
        if isinstance(content, Formula):
            self._patiently(enter_formulas, target, cell, [content])
        else:
            self._patiently(fill, target, cell, [[content]])

    def put_all(self, name: str, cells: Cells) -> None:
        """Change many cells. They are the user's inputs, so they are read back."""
        target = self._sheet(name)
        self._patiently(show_all_rows, target, self._patiently.is_mac)
        for block in rectangles(cells):
            self._patiently(fill, target, block, _rows_in(block, cells))
        astray = self._differing(name, cells)
        if not astray:
            return
        # Where a block went astray, each cell goes on its own.
        for row, column in astray:
            self.put(name, row, column, content=cells[row, column])
        astray = self._differing(name, cells)
        if astray:
            raise ExcelError(
                f"Excel didn't take what was written to {Address(name, *astray[0])}, "
                "so that tab is only partly imported. Clear any filter there and "
                "import again. To go back instead, close without saving or, under "
                "AutoSave, restore the earlier version from File, Info, Version "
                "History."
            )

    def _differing(self, name: str, cells: Cells) -> list[tuple[int, int]]:
        """Return the row and column of each cell that doesn't hold what it should."""
        actual = self.grid(name)
        wanted = Grid(name)
        for (row, column), content in cells.items():
            wanted.put(row, column, content)
        return [
            place
            for place in sorted(cells)
            if not _is_same(_cell_at(actual, *place), _cell_at(wanted, *place))
        ]

    def has_formula(self, name: str, row: int, column: int) -> bool:
        """Return whether the cell holds a formula."""
        cell = area_of(self._sheet(name), single_cell(row, column))
        return str(self._patiently(lambda: cell.formula)).startswith("=")

    def shade(self, name: str, fills: Fills) -> None:
        """Change the background colours of cells."""
        for colour in set(fills.values()):
            places = [place for place in fills if fills[place] == colour]
            for block in rectangles(places):
                with optional("a cell's colour"):
                    self._set(area_of(self._sheet(name), block), "color", colour)

    def fit_table(self, name: str, block: Area) -> None:
        """Make the table whose header is in the block's top row, if any, cover it."""
        self._patiently(stretch_table, self._sheet(name), block)

    def chart_count(self, name: str) -> int:
        """Return how many of the sheet's pictures are charts of ours."""
        return self._patiently(_chart_count, self._sheet(name))

    def take_in_changes(self) -> None:
        """Forget the top rows that were read, as they may have been written since."""
        self._tops = {}

    def run_helper(self, name: str, *arguments: object) -> Any:
        """Return what one of the macro's helpers gives, or None if there is none."""
        return self._patiently(self._macros.run, name, *arguments)

    def keep_changes(self, insists: bool) -> None:
        """Do nothing, as the changes are made, and it is for the user to save them."""

    def ask(self, question: str) -> bool:
        """Ask a question in Excel's own box, and return whether the answer is yes."""
        return ask(self._app, question, self._patiently)

    def show(self, name: str) -> None:
        """Make the sheet visible, and the active one."""

        def activate() -> None:
            with optional("showing the results"):
                self._sheet(name).visible = True
                self._sheet(name).activate()

        self._patiently(activate)


def _is_visible(target: Any) -> bool:
    with optional("whether a sheet is visible"):
        # Windows says 2 for very hidden.
        return target.visible in (True, -1)
    return True


def _is_empty(target: Any) -> bool:
    return target.used_range.raw_value in (None, "")


def _chart_count(target: Any) -> int:
    return sum(is_chart_name(picture.name) for picture in target.pictures)


def _rows_in(block: Area, cells: Cells) -> list[list[Content]]:
    top, left, bottom, right = block
    return [
        [cells[row, column] for column in range(left, right + 1)]
        for row in range(top, bottom + 1)
    ]


def _cell_at(grid: Grid, row: int, column: int) -> Cell | None:
    return grid.rows.get(row, {}).get(column)


def _is_same(actual: Cell | None, wanted: Cell | None) -> bool:
    if isinstance(actual, float) and isinstance(wanted, float):
        return math.isclose(actual, wanted, rel_tol=1e-12)
    return actual == wanted
