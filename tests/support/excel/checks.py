"""Gives the tests of the buttons their marks, and ways to check an open workbook."""

import openpyxl
import pytest

from . import Mac, Windows
from .parts import ALIGNMENTS, AUTOMATIC, LANDSCAPE

on_mac = pytest.mark.parametrize("excel", [Mac], indirect=True)
on_windows = pytest.mark.parametrize("excel", [Windows], indirect=True)

# These are the parts of a cell's format that are compared, as a cleared cell has them.
_PLAIN_LOOK = {
    "Font Bold": False,
    "Font Size": 11,
    "Interior Color": None,
    "HorizontalAlignment": None,
    "NumberFormat": "General",
}


def assert_restored(app):
    """Assert that Excel draws and calculates again, and has its status bar back."""
    assert app.ScreenUpdating is True
    assert app.Calculation == AUTOMATIC
    assert app.StatusBar is False


def snapshot(book):
    """Return the cells and pictures of every sheet, to compare with a later state."""
    return {sheet.Name: (dict(sheet.cells), _pngs(sheet)) for sheet in book.Worksheets}


def assert_same_as_saved(book, path):
    """Assert that an open workbook has the same sheets as the file at `path`.

    That is every sheet's cells and pictures, and the formats of the result sheets.
    """
    saved = openpyxl.load_workbook(path)
    shown = [sheet.Name for sheet in book.Worksheets if sheet.Visible]
    shown_in_file = [sheet.title for sheet in saved if sheet.sheet_state == "visible"]

    assert {sheet.Name for sheet in book.Worksheets} == set(saved.sheetnames)
    assert shown == shown_in_file
    assert book.ActiveSheet.Name == saved.active.title
    for sheet in book.Worksheets:
        _assert_same_sheet(sheet, saved[sheet.Name])


def _assert_same_sheet(sheet, saved):
    saved_cells = _filled_cells(saved)
    saved_values = {place: cell.value for place, cell in saved_cells.items()}
    saved_pngs = [image._data() for image in saved._images]
    is_landscape = sheet.PageSetup.Orientation == LANDSCAPE

    assert sheet.cells == saved_values, sheet.Name
    assert _pngs(sheet) == saved_pngs, sheet.Name
    assert is_landscape == (saved.page_setup.orientation == "landscape"), sheet.Name
    if sheet.looks:
        looks = {place: _open_look(sheet, place) for place in saved_cells}
        saved_looks = {place: _saved_look(cell) for place, cell in saved_cells.items()}
        assert looks == saved_looks, sheet.Name


def _pngs(sheet):
    return [picture.png for picture in sheet.pictures]


def _filled_cells(saved):
    cells = {}
    for row in saved.iter_rows():
        for cell in row:
            if cell.value is not None:
                cells[cell.row, cell.column] = cell
    return cells


def _open_look(sheet, place):
    look = sheet.looks.get(place, {})
    return {name: look.get(name, plain) for name, plain in _PLAIN_LOOK.items()}


def _saved_look(cell):
    """Return the format of one of openpyxl's cells, as open Excel would have it."""
    fill = None
    if cell.fill.fill_type:
        red_green_blue = bytes.fromhex(cell.fill.fgColor.rgb[2:])
        fill = int.from_bytes(red_green_blue, "little")
    return {
        "Font Bold": bool(cell.font.b),
        "Font Size": cell.font.sz,
        "Interior Color": fill,
        "HorizontalAlignment": ALIGNMENTS.get(cell.alignment.horizontal),
        "NumberFormat": cell.number_format,
    }
