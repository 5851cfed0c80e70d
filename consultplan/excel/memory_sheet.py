"""The hidden sheet on which a workbook keeps its memory, and a copy of its inputs."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from datetime import date

from openpyxl.utils.datetime import to_excel

from ..answers.next_year_page import NEXT_YEAR
from ..errors import column_letters
from ..inputs.files.grid import Cell, Grid, Unreadable
from ..inputs.files.sources import MEMORY_SHEET, Sheets
from ..results.adopted import Adopted
from ..results.memory import Memory
from .adopted_sheet import add_plans, kept_in
from .book import Book, Content, Formula, Sheet, quoted
from .packing import DAMAGE, packed, unpacked
from .sheet_names import free_name, is_ours, mark

# So many rows and columns are watched beyond those that are filled.
_SPARE_ROWS = 200
_SPARE_COLUMNS = 2
_MOST_WATCHED = 150_000  # cells
_CHANGED = "Yes: solve again"
_UNCHANGED = "No"


def memory_sheet_name(book: Sheets) -> str:
    """Return the name that the hidden sheet has in this workbook, or would get."""
    return free_name(book, MEMORY_SHEET, ())


def read_memory(book: Sheets) -> Memory:
    """Read the hidden sheet, and the sheet of adopted plans.

    Both hold the adopted plans, so either makes up for damage to the other.
    """
    memory = _hidden_memory(book)
    kept = kept_in(book)
    hidden_copies = {plan.identity: plan for plan in memory.adopted}
    for plan in kept.plans:
        memory.adopt(hidden_copies.get(plan.identity, plan))
    listed = {plan.identity for plan in kept.plans}
    for identity, plan in hidden_copies.items():
        if identity not in listed:
            memory.adopt(plan)

    readable = {str(plan.year) for plan in memory.adopted}
    memory.lost = sorted(kept.damaged - readable)
    if not memory.adopted and not memory.lost and is_ours(book, NEXT_YEAR):
        memory.lost = ["the years before"]
    return memory


def _hidden_memory(book: Sheets) -> Memory:
    name = memory_sheet_name(book)
    if name not in book.names:
        return Memory()
    rows = book.grid(name).rows
    chunks = [str(rows[row].get(0, "")) for row in sorted(rows) if row > 0]
    try:
        return Memory.from_json(unpacked("".join(chunks)))
    except DAMAGE:
        log = logging.getLogger(__name__)
        log.warning("The sheet '%s' is damaged and will be rewritten.", name)
        return Memory()


def keep_adopted(book: Book, plans: Sequence[Adopted]) -> None:
    """Add to the sheet of adopted plans any of these that it lacks."""
    if not plans:
        return
    listed = {plan.identity for plan in kept_in(book).plans}
    if unlisted := [plan for plan in plans if plan.identity not in listed]:
        add_plans(book, unlisted)


def write_memory(
    book: Book, memory: Memory, grids: Sequence[Grid] = (), was_edited: bool = False
) -> Content:
    """Write the hidden sheet, with a copy of these inputs.

    Return a formula for Start, which says whether the tabs still equal that copy. A
    reader that doesn't calculate sees the answer that `was_edited` gives.
    """
    # This comes first, as in format 3 the hidden sheet was their only place.
    keep_adopted(book, memory.adopted)
    name = memory_sheet_name(book)
    rows: list[list[Content]] = [[mark(name)]]
    rows += [[chunk] for chunk in packed(memory.to_json())]
    sheet = Sheet(name, rows, hidden=True)
    inputs_changed = _watch(sheet, [grid for grid in grids if grid.rows], was_edited)
    book.write(sheet)
    return inputs_changed


def _watch(sheet: Sheet, tabs: Sequence[Grid], was_edited: bool) -> Content:
    """Copy the tabs to the sheet, and return a formula that says if they differ."""
    sizes = [_watched_size(tab) for tab in tabs]
    if sum(height * width for height, width in sizes) > _MOST_WATCHED:
        return _CHANGED if was_edited else "Not watched: the tabs are too large"

    # Each tab has its own formula, as a Mac may drop one of over 255 characters.
    counts: list[list[Content]] = [[Formula(_copy(tab, sheet), 0.0)] for tab in tabs]
    column = _width_of(sheet)
    _append_columns(sheet, counts)
    area = _fixed_area(sheet.name, column, height=max(len(counts), 1), width=1)
    answer = f'IF(SUM({area})=0,"{_UNCHANGED}","{_CHANGED}")'
    as_of_now = _CHANGED if was_edited else _UNCHANGED
    return Formula(f'IFERROR({answer},"{_CHANGED}")', as_of_now)


def _watched_size(tab: Grid) -> tuple[int, int]:
    last_column = max(max(cells) for cells in tab.rows.values())
    return max(tab.rows) + 1 + _SPARE_ROWS, last_column + 1 + _SPARE_COLUMNS


def _copy(tab: Grid, sheet: Sheet) -> str:
    """Copy a tab to the sheet, and return a formula that counts differing cells."""
    height, width = _watched_size(tab)
    copied: list[list[Content]] = []
    for row in range(max(tab.rows) + 1):
        cells = tab.rows.get(row, {})
        # A padded cell is copied with its spaces, as that is what Excel will compare.
        as_typed = [
            tab.padded.get((row, column), cells.get(column)) for column in range(width)
        ]
        copied.append([_as_content(cell) for cell in as_typed])

    left = _width_of(sheet)
    _append_columns(sheet, copied)
    typed_area = _fixed_area(tab.name, 0, height, width)
    copied_area = _fixed_area(sheet.name, left, height, width)
    return f'SUMPRODUCT(--({typed_area}&""<>{copied_area}&""))'


def _as_content(cell: Cell | None) -> Content:
    if isinstance(cell, Unreadable):
        return None
    if isinstance(cell, date):
        return float(to_excel(cell))
    return cell


def _width_of(sheet: Sheet) -> int:
    return len(sheet.rows[0])


def _append_columns(sheet: Sheet, block: list[list[Content]]) -> None:
    """Put a block of cells at the top of the sheet, to the right of all it holds."""
    left = _width_of(sheet)
    while len(sheet.rows) < len(block):
        sheet.rows.append([])
    for row, cells in zip(sheet.rows, block, strict=False):
        row += [None] * (left - len(row))
        row += cells


def _fixed_area(sheet_name: str, left: int, height: int, width: int) -> str:
    """Return a reference such as 'Staff'!$A$1:$F$210, which starts in the top row."""
    first = column_letters(left)
    last = column_letters(left + width - 1)
    return f"{quoted(sheet_name)}!${first}$1:${last}${height}"
