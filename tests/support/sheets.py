"""These helpers find, read and type in a workbook's cells by their labels.

A `workbook` is the path of a saved file, or a workbook that is open in a mock of Excel.
A place is a row and a column, both counted from 1. A row is named by its `labels`: one
value, or a tuple of values that the row holds. If several rows fit, the first counts.
"""

import zipfile
from contextlib import closing, contextmanager
from pathlib import Path

import openpyxl

from consultplan.excel.saved import SavedBook
from consultplan.excel.tab_editor import TabEditor
from consultplan.inputs.files.sources import tab_named
from consultplan.inputs.loading import load

from .tabs import cells

# Every row fits no labels at all, so this names the row just under the heading.
FIRST_ROW = ()
# This is the first row of the small firm's Staff tab, which has 20 people.
AUDIT_JUNIORS = ("Audit", "Junior")


def filled_cells(workbook, sheet):
    """Return the value of each filled cell of a sheet, by its place."""
    if isinstance(workbook, Path):
        return cells(workbook, sheet)
    return workbook[sheet].cells


def place_of(label, filled):
    """Return the place of the first of these filled cells that holds the label."""
    places = [place for place, value in filled.items() if value == label]
    if not places:
        raise LookupError(f"No cell holds {label!r}")
    return min(places)


def place_beside(label, filled):
    """Return the place to the right of a label."""
    row, column = place_of(label, filled)
    return row, column + 1


def place_under(heading, labels, filled):
    """Return the place under a heading, in the row that has these labels."""
    top, column = place_of(heading, filled)
    if labels == FIRST_ROW:
        return top + 1, column
    wanted = set(labels) if isinstance(labels, tuple) else {labels}
    rows = {}
    for (row, _), value in filled.items():
        rows.setdefault(row, set()).add(value)
    for row in sorted(rows):
        if row > top and wanted <= rows[row]:
            return row, column
    raise LookupError(f"No row under {heading!r} holds {labels!r}")


def row_under(heading, labels, filled):
    """Return the row with these labels, by heading, in the table with this heading."""
    top, _ = place_of(heading, filled)
    labelled, _ = place_under(heading, labels, filled)
    return {
        name: filled.get((labelled, column))
        for (row, column), name in filled.items()
        if row == top
    }


def column_under(heading, filled):
    """Return the values under a heading, from the top down, without the blanks."""
    top, wanted = place_of(heading, filled)
    return [
        filled[row, column]
        for row, column in sorted(filled)
        if column == wanted and row > top
    ]


def value_beside(label, filled):
    """Return the value to the right of a label, or None if that cell is blank."""
    return filled.get(place_beside(label, filled))


def put(workbook, sheet, values):
    """Type each value in at its place. None clears a cell."""
    if isinstance(workbook, Path):
        book = SavedBook(workbook)
        for (row, column), value in values.items():
            book.put(sheet, row - 1, column - 1, value)
        book.save(workbook)
        return
    filled = workbook[sheet].cells
    for place, value in values.items():
        if value is None:
            filled.pop(place, None)
        elif type(value) is int:
            filled[place] = float(value)  # Excel holds every number as a float.
        else:
            filled[place] = value


def edit(workbook, sheet, labels, values):
    """Type values, by heading, in the row of a sheet that has these labels."""
    filled = filled_cells(workbook, sheet)
    by_place = {
        place_under(heading, labels, filled): value for heading, value in values.items()
    }
    put(workbook, sheet, by_place)


def edit_setting(workbook, name, value):
    """Type a value for a setting that the Settings tab lists."""
    edit(workbook, "Settings", name, {"Value": value})


def type_in(path, tab, *rows):
    """Set rows of a saved input tab, each given by heading, and add the new ones."""
    book = SavedBook(path)
    table = load(path).tables[tab_named(tab)]
    editor = TabEditor(book, table)
    for row in rows:
        editor.set({table.tab.column_named(name): value for name, value in row.items()})
    editor.finish()
    book.save(path)


def fill_in_quick_start(workbook, fields, grades):
    """Type each field beside its label, and each list of `grades` under its heading."""
    filled = filled_cells(workbook, "Quick start")
    typed = {place_beside(label, filled): value for label, value in fields.items()}
    for heading, values in grades.items():
        top, column = place_of(heading, filled)
        for row, value in enumerate(values, top + 1):
            typed[row, column] = value
    put(workbook, "Quick start", typed)


@contextmanager
def edited_by_openpyxl(path):
    """Open a workbook in openpyxl, with its macro, and save it when the block ends."""
    book = openpyxl.load_workbook(path, keep_vba=True)
    # openpyxl never closes its copy of the macro's archive, which then complains if
    # the garbage collector reaches the archive's buffer first.
    with closing(book.vba_archive):
        yield book
        book.save(path)


def parts_of(path):
    """Return the bytes of each part of a saved workbook, by the part's name."""
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}
