"""Writes and clears cells in open Excel, in as few blocks as can be.

`target` is always a sheet as xlwings has it.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from ...inputs.files.grid import Area
from ..book import LONGEST_TEXT, Content, Formula
from .reading import area_of, block_of
from .refusals import optional

# More cells than this in one write can time out on a Mac.
_CELLS_AT_ONCE = 100_000


def fill(target: Any, block: Area, rows: list[list[Content]]) -> None:
    """Write values to a block, and leave blank the cells that are to hold formulas."""
    values = [list(map(_as_typed, row)) for row in rows]
    area_of(target, block).raw_value = values


def _as_typed(content: Content) -> object:
    if isinstance(content, str):
        # The apostrophe stops Excel from reading text as a formula, a date or a number.
        return f"'{content[:LONGEST_TEXT]}"
    if content is None or isinstance(content, Formula):
        return ""
    return float(content)


def enter_formulas(target: Any, block: Area, formulas: list[Formula]) -> None:
    """Write formulas to a block that is one column wide."""
    rows = [[f"={formula.text}"] for formula in formulas]
    # This goes past xlwings' converters, which take fifty calls to Excel for it.
    area_of(target, block).impl.formula = rows


def clear(target: Any, keeps_table: bool) -> None:
    """Clear a sheet, but for its table's header if it has a table and keeps it."""
    table = first_table(target) if keeps_table else None
    if table is None:
        target.clear()
        return
    # Clearing its header would delete the table, and with it every pivot's source.
    _, _, bottom, right = block_of(target.used_range)
    below_header = (1, 0, max(bottom, 1), right)
    area_of(target, below_header).clear()


def first_table(target: Any) -> Any:
    """Return the sheet's first table, or None if it has none."""
    return next(iter(target.tables), None)


def stretch_table(target: Any, block: Area) -> None:
    """Make the table whose header is in the block's top row, if any, cover it."""
    top, left, bottom, right = block
    with optional("fitting a table"):
        for table in target.tables:
            table_top, table_left, _, _ = block_of(table.range)
            if table_top == top and table_left <= right:
                # A table needs a row below its header.
                covered = (top, min(left, table_left), max(bottom, top + 1), right)
                table.resize(area_of(target, covered))


def show_all_rows(target: Any, is_mac: bool) -> None:
    """Clear every filter on a sheet.

    Excel writes and clears only the rows that a filter shows, and repeats a block's
    first row in them.
    """
    # The sheet's own command reaches a table's filter only while the selection is in
    # the table, so each table is asked too.
    with optional("clearing a table's filter"):
        for table in target.tables:
            if table.show_autofilter:
                table.show_autofilter = False
                table.show_autofilter = True
    with optional("clearing a sheet's filter"):
        if is_mac and target.api.filter_mode.get() is True:
            target.api.show_all_data()
        elif not is_mac and target.api.FilterMode:
            target.api.ShowAllData()


def batches(rows: list[list[Content]]) -> Iterator[tuple[Area, list[list[Content]]]]:
    """Yield a sheet's rows in full blocks that Excel can take in one write."""
    width = max(map(len, rows))
    rows_at_once = max(_CELLS_AT_ONCE // width, 1)
    for top in range(0, len(rows), rows_at_once):
        batch = rows[top : top + rows_at_once]
        padded = [row + [None] * (width - len(row)) for row in batch]
        yield (top, 0, top + len(padded) - 1, width - 1), padded


def formula_runs(rows: list[list[Content]]) -> Iterator[tuple[Area, list[Formula]]]:
    """Yield each run of formulas that stand one below the other, with its block."""
    formulas = {}
    for row, contents in enumerate(rows):
        for column, content in enumerate(contents):
            if isinstance(content, Formula):
                formulas[column, row] = content
    for column, top, bottom in _runs(formulas):
        run = [formulas[column, row] for row in range(top, bottom + 1)]
        yield (top, column, bottom, column), run


def rectangles(places: Iterable[tuple[int, int]]) -> list[Area]:
    """Return few blocks that hold just these cells, given by row and column."""
    # A block's top row, by its bottom row so far and its left and right columns.
    tops: dict[tuple[int, int, int], int] = {}
    for row, left, right in _runs(places):
        # A run extends the block that ends just above it, if that is as wide.
        tops[row, left, right] = tops.pop((row - 1, left, right), row)
    return [(top, left, bottom, right) for (bottom, left, right), top in tops.items()]


def _runs(places: Iterable[tuple[int, int]]) -> Iterator[tuple[int, int, int]]:
    """Yield the line, and the first and last position, of each run of neighbours.

    Each place is a line and a position along it: a row and a column, or the reverse.
    """
    filled = set(places)
    for line, first in sorted(filled):
        if (line, first - 1) in filled:
            continue
        last = first
        while (line, last + 1) in filled:
            last += 1
        yield line, first, last
