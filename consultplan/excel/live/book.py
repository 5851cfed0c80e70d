"""Reads and writes the open workbook through xlwings, a block of cells at a time."""

from __future__ import annotations

import logging
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from itertools import groupby
from pathlib import Path
from typing import Any

from ...inputs.grid import Block, Grid, Unreadable, check_size
from ...report import style
from ..book import LONGEST_TEXT, PICTURE_PREFIX, TABLE_STYLE, Content, Formula, Look, Sheet, plan_table_name, reference

_LARGE = 200_000  # cells; beyond this a used range is probably formatting
_CELLS_AT_ONCE = 100_000  # in one write: more can time out on a Mac
_ERROR = Unreadable("The cell shows an error, such as #REF! or #N/A. Mend its formula, or type the value.")
_log = logging.getLogger(__name__)


class LiveBook:
    def __init__(self, book: Any) -> None:
        self._book = book
        self._names: list[str] = [sheet.name for sheet in book.sheets]

    @property
    def names(self) -> list[str]:
        return self._names

    def grid(self, name: str, most_rows: int | None = None) -> Grid:
        sheet = self._book.sheets[name]
        rows, columns = self._extent(sheet) if most_rows is None else (most_rows, 30)
        # Raw, because xlwings reads an error as an empty cell, and its option against that fails on a Mac.
        values = _area(sheet, (0, 0, max(rows, 2) - 1, max(columns, 2) - 1)).raw_value
        grid = Grid.of(name, ([_read(value) for value in row] for row in values))
        if most_rows is None and grid.rows:
            grid.merges.extend(dict.fromkeys(_merges(sheet, (0, 0, rows - 1, columns - 1))))
        return grid

    def _extent(self, sheet: Any) -> tuple[int, int]:
        used = sheet.used_range
        rows, columns = used.row + used.shape[0] - 1, used.column + used.shape[1] - 1
        if rows * columns > _LARGE:
            with _optional("finding the last filled cell"):
                rows, columns = (int(self._book.macro(name)(sheet.name)) for name in ("LastRow", "LastColumn"))
        check_size(sheet.name, 0, 0, rows * columns // 5)
        return rows, columns

    def write(self, sheet: Sheet) -> None:
        is_new = sheet.name not in self._names
        if is_new:
            self._book.sheets.add(sheet.name, after=self._book.sheets[self._names[-1]])
            self._names.append(sheet.name)
        target = self._book.sheets[sheet.name]
        table = next(iter(target.tables), None) if sheet.table_columns else None
        _clear(target, table)
        _write_cells(target, sheet.rows)
        for block, look in sheet.looks:
            if look.number_format != Look().number_format:
                self._set_number_format(target, block, look.number_format)
            _format(_area(target, block), look)
        for width, run in groupby(enumerate(sheet.widths), lambda column: column[1]):
            columns = [column for column, _ in run]
            _area(target, (0, columns[0], 0, columns[-1])).column_width = width
        if sheet.table_columns:
            self._fit_table(target, table, _area(target, (0, 0, len(sheet.rows) - 1, sheet.table_columns - 1)))
        _add_pictures(target, sheet)
        if sheet.hidden:
            target.visible = False
        elif is_new:
            with _optional("dressing the sheet"):
                red, green, blue = bytes.fromhex(style.RESULT_TAB[1:])
                self._book.macro("DressSheet")(sheet.name, red + 256 * green + 65536 * blue, bool(sheet.table_columns))

    def _set_number_format(self, target: Any, block: Block, code: str) -> None:
        """Through the macro if there is one: where the decimal mark is a comma, xlwings' own way misreads `code`."""
        with _optional("the macro's number format"):
            if self._book.macro("SetNumberFormat")(target.name, reference(block), code):
                return
        with _optional("a number format"):
            _area(target, block).number_format = code

    def _fit_table(self, target: Any, table: Any, area: Any) -> None:
        if table is not None:
            table.resize(area)
            table.show_autofilter = True
            return
        name = plan_table_name(one.name for sheet in self._book.sheets for one in sheet.tables)
        target.tables.add(area, name, table_style_name=TABLE_STYLE)

    def put(self, name: str, row: int, column: int, content: Content) -> None:
        cell = _area(self._book.sheets[name], (row, column, row, column))
        if isinstance(content, Formula):
            cell.formula = f"={content.text}"
        else:
            cell.value = _typed(content)

    def show(self, name: str) -> None:
        with _optional("showing the results"):
            self._book.sheets[name].visible = True
            self._book.sheets[name].activate()


@contextmanager
def _optional(what: str) -> Iterator[None]:
    """For what differs between versions of Excel and isn't worth losing a solve over."""
    try:
        yield
    except Exception:
        _log.exception("Skipped %s", what)


def _area(sheet: Any, block: Block) -> Any:
    top, left, bottom, right = block
    return sheet.range((top + 1, left + 1), (bottom + 1, right + 1))


def _read(value: object) -> object:
    """Numbers come as floats. An error is a large negative integer on Windows, and a keyword on a Mac."""
    if isinstance(value, int):
        return _ERROR if -2146826300 < value < -2146826200 else value
    return value if value is None or isinstance(value, str | float | date | Decimal) else _ERROR


def _typed(content: Content) -> object:
    """The apostrophe stops Excel from reading text as a formula, a date or a number."""
    if isinstance(content, str):
        return f"'{content[:LONGEST_TEXT]}"
    return None if isinstance(content, Formula) else content


def _merges(sheet: Any, block: Block) -> Iterator[Block]:
    """Excel says only whether an area has no merges, so halve each one that may have."""
    area, (top, left, bottom, right) = _area(sheet, block), block
    if area.merge_cells is False:
        return
    if (top, left) == (bottom, right):
        merged = area.merge_area
        yield (merged.row - 1, merged.column - 1, merged.row + merged.shape[0] - 2, merged.column + merged.shape[1] - 2)
    elif left < right:
        yield from _merges(sheet, (top, left, bottom, (left + right) // 2))
        yield from _merges(sheet, (top, (left + right) // 2 + 1, bottom, right))
    else:
        yield from _merges(sheet, (top, left, (top + bottom) // 2, right))
        yield from _merges(sheet, ((top + bottom) // 2 + 1, left, bottom, right))


def _clear(target: Any, table: Any) -> None:
    for picture in [one for one in target.pictures if one.name.startswith(PICTURE_PREFIX)]:
        picture.delete()
    if table is None:
        target.clear()
        return
    # Clearing its header would delete the table, and with it every pivot's source. A filter would hide rows.
    table.show_autofilter = False
    rows, columns = target.used_range.shape
    _area(target, (1, 0, max(rows, 2) - 1, columns - 1)).clear()


def _write_cells(target: Any, rows: list[list[Content]]) -> None:
    width = max(map(len, rows))
    step = max(_CELLS_AT_ONCE // width, 1)
    for top in range(0, len(rows), step):
        block = [[*map(_typed, row), *[None] * (width - len(row))] for row in rows[top : top + step]]
        _area(target, (top, 0, top + len(block) - 1, width - 1)).value = block
    formulas = sorted(
        (c, r, one) for r, row in enumerate(rows) for c, one in enumerate(row) if isinstance(one, Formula)
    )
    for _, run in groupby(enumerate(formulas), lambda item: (item[1][0], item[1][1] - item[0])):
        cells = [cell for _, cell in run]
        (column, top, _), bottom = cells[0], cells[-1][1]
        _area(target, (top, column, bottom, column)).formula = [[f"={one.text}"] for *_, one in cells]


def _format(area: Any, look: Look) -> None:
    """Each call is slow, so only what differs from a cleared cell is set."""
    plain = Look()
    with _optional("a cell format"):
        if look.fill:
            area.color = look.fill
        if look.colour != plain.colour:
            area.font.color = look.colour
        if look.bold:
            area.font.bold = True
        if look.size != plain.size:
            area.font.size = look.size
        if look.wraps:
            area.wrap_text = True
        if look.align:
            area.horizontal_alignment = look.align


def _add_pictures(target: Any, sheet: Sheet) -> None:
    with tempfile.TemporaryDirectory(prefix="consultplan-", ignore_cleanup_errors=True) as folder:
        for number, picture in enumerate(sheet.pictures, 1):
            file = Path(folder, f"{number}.png")
            file.write_bytes(picture.png)
            top = _area(target, (picture.row, 0, picture.row, 0)).top
            size = {"width": picture.width, "height": picture.height}
            # xlwings takes a left of 0 for none at all.
            target.pictures.add(str(file), name=f"{PICTURE_PREFIX}{number}", left=picture.left or 1, top=top, **size)
