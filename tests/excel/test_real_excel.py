"""Drives Microsoft Excel. Run `consultplan setup`, then set CONSULTPLAN_REAL_EXCEL=1."""

import os
import time

import pytest
import xlwings

from consultplan.excel.connection import Connection

pytestmark = pytest.mark.skipif(
    not os.environ.get("CONSULTPLAN_REAL_EXCEL"), reason="needs Microsoft Excel"
)


def test_the_solve_button(tabs, make_workbook):
    tabs = {
        name: [["=1+1" if cell == "Junior" else cell for cell in row] for row in rows]
        for name, rows in tabs.items()
    }
    addin = Connection.here().addin
    with xlwings.App(visible=True, add_book=False) as app:
        app.books.open(addin)  # an automated Excel doesn't load its start-up folder
        book = app.books.open(make_workbook(tabs))
        book.macro("SolveBase")()
        deadline = time.monotonic() + 180  # on a Mac the macro returns at once
        while book.sheets.active.name != "Base" and time.monotonic() < deadline:
            time.sleep(1)
        assert len(book.sheets["Base"].pictures) == 4
        assert book.sheets["Plan"]["B2"].value == "=1+1"
        assert book.sheets["Start"]["C18"].value == "No"
        book.sheets["Staff"]["D5"].value = 21
        assert book.sheets["Start"]["C18"].value.startswith("Yes")
