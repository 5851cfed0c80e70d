"""The hidden sheet on which a workbook keeps its memory, and a copy of its inputs."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from datetime import date

from openpyxl.utils.datetime import to_excel

from ..answers.next_year_page import NEXT_YEAR
from ..errors import column_letters
from ..inputs.files.grid import Grid, Unreadable
from ..inputs.files.sources import MEMORY_SHEET, Sheets
from ..planning import Memory
from ..results.adopted import Adopted
from .adopted_sheet import add_plans, kept_in
from .book import Book, Content, Formula, Sheet, quoted, reference
from .packing import DAMAGE, packed, unpacked
from .sheet_names import free_name, is_ours, mark

_SPARE_ROWS, _SPARE_COLUMNS = 200, 2  # watched beyond what is filled
_MOST_WATCHED = 150_000
_CHANGED, _UNCHANGED = "Yes: solve again", "No"


def read_memory(book: Sheets) -> Memory:
    """The hidden sheet has a copy of the adopted plans, so either sheet makes up for damage to the other."""
    memory, kept = _hidden_memory(book), kept_in(book)
    copies, on_the_sheet = (
        {one.identity: one for one in memory.adopted},
        {one.identity for one in kept.plans},
    )
    unlisted = [one for one in memory.adopted if one.identity not in on_the_sheet]
    for plan in (*kept.plans, *unlisted):
        memory.adopt(copies.get(plan.identity, plan))
    memory.lost = sorted(kept.damaged - {str(one.year) for one in memory.adopted})
    if not (memory.adopted or memory.lost) and is_ours(book, NEXT_YEAR):
        memory.lost = ["the years before"]
    return memory


def _hidden_memory(book: Sheets) -> Memory:
    name = sheet_name(book)
    if name not in book.names:
        return Memory()
    text = "".join(
        str(cells.get(0, ""))
        for row, cells in sorted(book.grid(name).rows.items())
        if row
    )
    try:
        return Memory.from_json(unpacked(text))
    except DAMAGE:
        logging.getLogger(__name__).warning(
            "The sheet '%s' is damaged and will be rewritten.", name
        )
        return Memory()


def keep_adopted(book: Book, plans: Sequence[Adopted]) -> None:
    """Before the hidden sheet is cleared, which in format 3 was their only place."""
    listed = {one.identity for one in kept_in(book).plans} if plans else set()
    if unlisted := [one for one in plans if one.identity not in listed]:
        add_plans(book, unlisted)


def write_memory(book: Book, memory: Memory, grids: Sequence[Grid] = ()) -> Content:
    """Returns a formula that says whether the inputs still equal their copy."""
    keep_adopted(book, memory.adopted)
    sheet, changed = memory_sheet(memory, sheet_name(book), grids)
    book.write(sheet)
    return changed


def memory_sheet(
    memory: Memory, name: str, grids: Sequence[Grid]
) -> tuple[Sheet, Content]:
    chunks = packed(memory.to_json())
    sheet = Sheet(name, [[one] for one in (mark(name), *chunks)], hidden=True)
    filled = [grid for grid in grids if grid.rows]
    if sum(rows * columns for rows, columns in map(_watched, filled)) > _MOST_WATCHED:
        return sheet, "Not watched: the tabs are too large"
    # A formula for each tab, as a Mac may drop one of over 255 characters without a word.
    counts = [Formula(_copy(grid, sheet), 0.0) for grid in filled]
    column = len(sheet.rows[0])
    sheet.rows.extend([] for _ in range(len(counts) - len(sheet.rows)))
    for line, count in zip(sheet.rows, counts, strict=False):
        line += [*[None] * (column - len(line)), count]
    differences = f"SUM({quoted(name)}!{reference((0, column, max(len(counts) - 1, 0), column), is_fixed=True)})"
    return sheet, Formula(
        f'IFERROR(IF({differences}=0,"{_UNCHANGED}","{_CHANGED}"),"{_CHANGED}")',
        _UNCHANGED,
    )


def sheet_name(book: Sheets) -> str:
    return free_name(book, MEMORY_SHEET, ())


def _watched(grid: Grid) -> tuple[int, int]:
    return max(grid.rows) + 1 + _SPARE_ROWS, max(
        map(max, grid.rows.values())
    ) + 1 + _SPARE_COLUMNS


def _copy(grid: Grid, sheet: Sheet) -> str:
    """Copy the tab beside what is on the sheet, and return a formula that counts the cells that differ."""
    rows, columns = _watched(grid)
    left = len(sheet.rows[0])
    sheet.rows.extend([] for _ in range(max(grid.rows) + 1 - len(sheet.rows)))
    cells = {
        (row, column): cell
        for row, filled in grid.rows.items()
        for column, cell in filled.items()
    } | grid.padded
    for row, line in enumerate(sheet.rows):
        line.extend([None] * (left - len(line)))
        for cell in (cells.get((row, column)) for column in range(columns)):
            line.append(
                to_excel(cell)
                if isinstance(cell, date)
                else None
                if isinstance(cell, Unreadable)
                else cell
            )
    typed = f"{quoted(grid.name)}!$A$1:${column_letters(columns - 1)}${rows}"
    copy = f"{quoted(sheet.name)}!${column_letters(left)}$1:${column_letters(left + columns - 1)}${rows}"
    return f'SUMPRODUCT(--({typed}&""<>{copy}&""))'
