"""What the button tests share."""

import openpyxl
import pytest

from . import Mac, Windows
from .model import AUTOMATIC

on_mac = pytest.mark.parametrize("excel", [Mac], indirect=True)
on_windows = pytest.mark.parametrize("excel", [Windows], indirect=True)
_ALIGNMENTS = {"left": -4131, "center": -4108, "right": -4152}


def assert_restored(app):
    assert (app.ScreenUpdating, app.Calculation, app.StatusBar) == (
        True,
        AUTOMATIC,
        False,
    )


def cell_of(sheet, header, row=1):
    """The place so many rows under a header."""
    top, column = sheet.find(header)
    return top + row, column


def setting(book, name):
    return book["Settings"].find(name)[0], 2


def snapshot(book):
    return {
        sheet.Name: (dict(sheet.cells), [one.png for one in sheet.pictures])
        for sheet in book.Worksheets
    }


def assert_same_as_saved(book, path):
    """Every sheet's cells and pictures, and the result sheets' formats."""
    saved = openpyxl.load_workbook(path)
    assert {sheet.Name for sheet in book.Worksheets} == set(saved.sheetnames)
    shown = [sheet.title for sheet in saved if sheet.sheet_state == "visible"]
    assert [sheet.Name for sheet in book.Worksheets if sheet.Visible] == shown
    assert book.ActiveSheet.Name == saved.active.title
    for sheet in book.Worksheets:
        other = saved[sheet.Name]
        filled = {
            (one.row, one.column): one
            for row in other.iter_rows()
            for one in row
            if one.value is not None
        }
        assert sheet.cells == {place: cell.value for place, cell in filled.items()}, (
            sheet.Name
        )
        assert [one.png for one in sheet.pictures] == [
            one._data() for one in other._images
        ], sheet.Name
        assert (sheet.PageSetup.Orientation == 2) == (
            other.page_setup.orientation == "landscape"
        ), sheet.Name
        if sheet.looks:
            looks = {place: _shown(sheet.looks.get(place, {})) for place in filled}
            assert looks == {
                place: _saved_look(cell) for place, cell in filled.items()
            }, sheet.Name


def _shown(look):
    names = (
        "Font Bold",
        "Font Size",
        "Interior Color",
        "HorizontalAlignment",
        "NumberFormat",
    )
    return tuple(map(look.get, names, (False, 11, None, None, "General")))


def _saved_look(cell):
    fill = (
        int.from_bytes(bytes.fromhex(cell.fill.fgColor.rgb[2:]), "little")
        if cell.fill.fill_type
        else None
    )
    return (
        bool(cell.font.b),
        cell.font.sz,
        fill,
        _ALIGNMENTS.get(cell.alignment.horizontal),
        cell.number_format,
    )
