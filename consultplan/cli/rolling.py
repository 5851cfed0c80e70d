"""The next-year command."""

from __future__ import annotations

from argparse import Namespace

from ..actions.next_year import go_back, plan_to_adopt, roll_forward, year_to_go_back_to
from ..errors import InputError
from ..excel.memory_sheet import read_memory
from ..excel.saved import SavedBook
from ..inputs.files.sources import grids_of, is_workbook
from ..planning.run import Planning
from ..system.files import check_writable
from . import OK
from .console import print_page


def next_year(arguments: Namespace) -> int:
    path = arguments.workbook
    if not is_workbook(path):
        raise InputError(
            f"{path} isn't a workbook. An adopted plan is kept in one: make it with `new --from`."
        )
    check_writable(path)
    book = SavedBook(path)
    planning = Planning(grids_of(book), read_memory(book))
    if arguments.undo:
        page = go_back(book, planning, year_to_go_back_to(book, planning))
    else:
        page = roll_forward(
            book, planning, plan_to_adopt(book, planning, arguments.scenario)
        )
    written = book.save(path)
    print_page(page)
    print(
        f"Wrote {written}"
        + ("" if written == path else ", because the workbook is open or has changed")
    )
    return OK
