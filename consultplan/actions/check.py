"""The action that reads the inputs, and solves nothing."""

from __future__ import annotations

from ..answers.next_year_page import NEXT_YEAR
from ..inputs.files.sources import ADOPTED_SHEET, MEMORY_SHEET, Sheets, grids_of
from ..inputs.loading import Inputs, read_inputs

_SHEETS_WITH_A_MEMORY = (MEMORY_SHEET, ADOPTED_SHEET, NEXT_YEAR)


def check_workbook(book: Sheets) -> Inputs:
    """Return a workbook's inputs, with the problems that its memory shows too.

    Raises:
        InputError: Base can't be solved as typed.
    """
    inputs = read_inputs(grids_of(book))
    if not _may_remember(book):
        return inputs
    # These take a while to load, so a workbook that was never solved does without.
    from ..excel.memory_sheet import read_memory
    from ..planning.year_checks import with_doubts

    return with_doubts(inputs, read_memory(book))


def _may_remember(book: Sheets) -> bool:
    openings = tuple(name.casefold() for name in _SHEETS_WITH_A_MEMORY)
    return any(name.casefold().startswith(openings) for name in book.names)
