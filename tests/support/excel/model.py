"""Models Excel and its workbooks, as far as consultplan uses them.

The names that tests usually need of the model are gathered here.
"""

import io
import re
from functools import lru_cache
from pathlib import Path

import openpyxl

from .parts import AUTOMATIC, MANUAL, Collection, Part, RefusedError
from .ranges import CellError, Currency, Formula
from .vba import Macro
from .worksheet import Picture, Worksheet

__all__ = [
    "AUTOMATIC",
    "MANUAL",
    "Application",
    "CellError",
    "Currency",
    "Formula",
    "Picture",
    "RefusedError",
    "Workbook",
    "Worksheet",
]

_MACRO = re.compile(r"'(?P<book>(?:[^']|'')+)'!(?P<procedure>\w+)")


class Application(Part):
    """This is a running Excel.

    Attributes:
        run_python: Stands in for the xlwings add-in, given a workbook and Python code.
        statuses: All that the status bar has shown. False is Excel's own text.
        calculations: How often it has been told to calculate.
        chosen_file: The user's answer to a file dialog. False is Cancel.
    """

    Hwnd = 1
    Version = "16.90"
    StartupPath = "XLSTART"

    def __init__(self, system, run_python):
        self.OperatingSystem = system
        self.Workbooks = Collection(self)
        self.ActiveWorkbook = None
        self.ScreenUpdating = True
        self.Calculation = AUTOMATIC
        self.WorksheetFunction = Functions()
        self.run_python = run_python
        self.statuses = [False]
        self.calculations = 0
        self.chosen_file = False

    def open(self, path, name=None):
        """Open and return a workbook, under another name than its file's if given."""
        book = Workbook(self, Path(path), name)
        self.Workbooks.items.append(book)
        self.ActiveWorkbook = book
        return book

    @property
    def Application(self):
        return self

    @property
    def ActiveSheet(self):
        return self.ActiveWorkbook.ActiveSheet

    @property
    def ActiveWindow(self):
        return self.ActiveSheet.window

    @property
    def StatusBar(self):
        return self.statuses[-1]

    @StatusBar.setter
    def StatusBar(self, text):
        self.statuses.append(text)

    def GetOpenFilename(self):
        return self.chosen_file

    def Calculate(self):
        self.calculations += 1

    def Run(self, macro, *arguments):
        if macro == "xlwings.xlam!RunPython":
            return self.run_python(self.ActiveWorkbook, *arguments)
        match = _MACRO.fullmatch(macro)
        if not match:
            raise RefusedError(f"Cannot run the macro {macro}")
        book = self.Workbooks(match["book"].replace("''", "'"))
        return book.run(match["procedure"], *arguments)


class Functions(Part):
    """These are the worksheet functions that the macro calls."""

    def CountA(self, area):
        return sum(area.holds(row, column) for row, column in area.Worksheet.cells)


class Workbook(Part):
    """This is an open workbook. Its full name is a URL, as it is on OneDrive."""

    ProtectStructure = False

    def __init__(self, app, path, name):
        self.Application = app
        self.Name = name or path.name
        self.FullName = f"https://example.invalid/{id(self)}/{self.Name}"
        self.Worksheets = Worksheets(self)
        self.macro = Macro(self, path)
        for saved, pictures in _sheets_in(path.read_bytes()):
            sheet = Worksheet(self, saved.title)
            sheet.load(saved, pictures)
            self.Worksheets.items.append(sheet)
        self.ActiveSheet = self.Worksheets(1)

    def __getitem__(self, name):
        return self.Worksheets(name)

    def run(self, procedure, *arguments):
        """Run a procedure of the workbook's macro, and return its result."""
        if not self.macro.has(procedure):
            raise RefusedError(f"Cannot run the macro {procedure}")
        return self.macro.run(procedure, *arguments)

    def close(self):
        """Close the workbook without saving it."""
        self.Application.Workbooks.items.remove(self)

    def check_unprotected(self):
        """Refuse to add, rename or hide a sheet if the structure is protected."""
        if self.ProtectStructure:
            raise RefusedError("The workbook is protected")

    def Activate(self):
        self.Application.ActiveWorkbook = self


@lru_cache(8)
def _sheets_in(data):
    """Return each of a file's sheets as openpyxl reads it, with its pictures.

    Most tests open one of a few files, and parsing takes longer than many of the tests.
    """
    book = openpyxl.load_workbook(io.BytesIO(data), data_only=True)
    return [(sheet, [image._data() for image in sheet._images]) for sheet in book]


class Worksheets(Collection):
    """These are a workbook's sheets."""

    def Add(self, Before=None, After=None):
        book = self.Parent
        book.check_unprotected()
        number = 1
        while self.named(f"Sheet{number}"):
            number += 1
        sheet = Worksheet(book, f"Sheet{number}")
        if Before is None:
            self.items.insert(self.items.index(After) + 1, sheet)
        else:
            self.items.insert(self.items.index(Before), sheet)
        book.ActiveSheet = sheet
        return sheet
