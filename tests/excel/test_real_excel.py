"""This test drives Microsoft Excel.

To run it, run `consultplan setup`, and then set CONSULTPLAN_REAL_EXCEL=1.
"""

import os
import time

import pytest
import xlwings

from consultplan.excel.connection import Connection

from ..support.sheets import FIRST_ROW, place_beside, place_under
from ..support.tabs import cells

pytestmark = pytest.mark.skipif(
    not os.environ.get("CONSULTPLAN_REAL_EXCEL"), reason="needs Microsoft Excel"
)


def wait_until_shown(book, sheet, seconds):
    """Wait for a solve to show its sheet, since on a Mac the macro returns at once."""
    deadline = time.monotonic() + seconds
    while book.sheets.active.name != sheet and time.monotonic() < deadline:
        time.sleep(1)


def test_the_solve_button(tabs, make_workbook):
    for rows in tabs.values():
        for row in rows:
            row[:] = ["=1+1" if cell == "Junior" else cell for cell in row]
    path = make_workbook(tabs)
    changed_since = place_beside("Inputs changed since", cells(path, "Start"))
    headcount = place_under("Headcount", FIRST_ROW, cells(path, "Staff"))
    addin = Connection.here().addin

    with xlwings.App(visible=True, add_book=False) as app:
        app.books.open(addin)  # An automated Excel doesn't load its start-up folder.
        book = app.books.open(path)

        book.macro("SolveBase")()
        wait_until_shown(book, "Base", seconds=180)

        header, first_row, *_ = book.sheets["Plan"].used_range.value
        assert len(book.sheets["Base"].pictures) == 4
        assert first_row[header.index("Grade")] == "=1+1"
        assert book.sheets["Start"].range(changed_since).value == "No"

        book.sheets["Staff"].range(headcount).value = 21

        assert book.sheets["Start"].range(changed_since).value.startswith("Yes")
