"""Excel's object model, as far as consultplan uses it. Capitalised members are Excel's; the rest are for tests."""

import io
import re
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from itertools import count, product
from pathlib import Path
from types import SimpleNamespace

import openpyxl
from openpyxl.utils import get_column_letter, range_boundaries

from .vba import Macro

AUTOMATIC, MANUAL = -4105, -4135
ROWS, COLUMNS = 1_048_576, 16_384


class RefusedError(Exception):
    """Excel won't do that."""


class NotFoundError(RefusedError):
    pass


@dataclass(frozen=True)
class CellError:
    text: str


class Formula(str):
    pass


class Currency(float):
    """A number in a cell that is formatted as currency."""


def stored(value):
    """What Excel makes of a value that is put into a cell."""
    if not isinstance(value, str):
        return float(value) if type(value) is int else value
    if value.startswith("'"):
        return value[1:] or None
    if re.fullmatch(r"[-+]?\d+(\.\d+)?", value):
        return float(value)
    if found := re.fullmatch(r"(\d\d?)[-/](\d\d?)", value):
        return datetime(2026, int(found[1]), int(found[2]))
    return Formula(value) if value[:1] in ("=", "+", "-") else value or None


class Part:
    """Anything that a caller can hold a reference to."""


class Collection(Part):
    def __init__(self, parent):
        self.Parent, self.items = parent, []

    def Item(self, key):
        found = self.items[key - 1 : key] if isinstance(key, int) else self.named(key)
        if not found:
            raise NotFoundError(key)
        return found[0]

    def named(self, name):
        return [one for one in self.items if one.Name.lower() == name.lower()]

    __call__ = Item
    Count = property(lambda self: len(self.items))

    def __iter__(self):
        return iter(list(self.items))


class Application(Part):
    Hwnd, Version, StartupPath = 1, "16.90", "XLSTART"

    def __init__(self, system):
        self.OperatingSystem, self.Workbooks, self.ActiveWorkbook = (
            system,
            Collection(self),
            None,
        )
        self.ScreenUpdating, self.Calculation, self.statuses, self.calculations = (
            True,
            AUTOMATIC,
            [False],
            0,
        )
        self.WorksheetFunction, self.chosen_file = Functions(), False

    Application = property(lambda self: self)
    ActiveSheet = property(lambda self: self.ActiveWorkbook.ActiveSheet)
    ActiveWindow = property(lambda self: self.ActiveSheet.window)
    StatusBar = property(
        lambda self: self.statuses[-1], lambda self, text: self.statuses.append(text)
    )

    def GetOpenFilename(self):
        return self.chosen_file

    def Calculate(self):
        self.calculations += 1

    def Run(self, macro, *arguments):
        if macro == "xlwings.xlam!RunPython":
            return self.run_python(self.ActiveWorkbook, *arguments)
        found = re.fullmatch(r"'((?:[^']|'')+)'!(\w+)", macro)
        if not found:
            raise RefusedError(f"Cannot run the macro {macro}")
        return self.Workbooks(found[1].replace("''", "'")).run(found[2], *arguments)

    def open(self, path, name=None):
        self.ActiveWorkbook = Workbook(self, Path(path), name)
        self.Workbooks.items.append(self.ActiveWorkbook)
        return self.ActiveWorkbook


class Functions(Part):
    def CountA(self, area):
        return sum(area.holds(place) for place in area.Worksheet.cells)


@lru_cache(8)
def _sheets_in(data):
    """Each with its pictures. Most tests open one of a few files, and parsing takes longer than many of them."""
    book = openpyxl.load_workbook(io.BytesIO(data), data_only=True)
    return [(sheet, [image._data() for image in sheet._images]) for sheet in book]


class Workbook(Part):
    ProtectStructure = False

    def __init__(self, app, path, name):
        self.Application, self.Name, self.Worksheets = (
            app,
            name or path.name,
            Worksheets(self),
        )
        self.FullName, self.macro = (
            f"https://example.invalid/{id(self)}/{self.Name}",
            Macro(self, path),
        )
        for saved, pictures in _sheets_in(path.read_bytes()):
            self.Worksheets.items.append(
                Worksheet(self, saved.title).load(saved, pictures)
            )
        self.ActiveSheet = self.Worksheets(1)

    def __getitem__(self, name):
        return self.Worksheets(name)

    def Activate(self):
        self.Application.ActiveWorkbook = self

    def run(self, procedure, *arguments):
        if not self.macro.has(procedure):
            raise RefusedError(f"Cannot run the macro {procedure}")
        return self.macro.run(procedure, *arguments)

    def close(self):
        self.Application.Workbooks.items.remove(self)

    def restructure(self):
        if self.ProtectStructure:
            raise RefusedError("The workbook is protected")


class Worksheets(Collection):
    def Add(self, Before=None, After=None):
        self.Parent.restructure()
        name = next(name for n in count(1) if not self.named(name := f"Sheet{n}"))
        sheet = self.Parent.ActiveSheet = Worksheet(self.Parent, name)
        self.items.insert(self.items.index(Before or After) + (Before is None), sheet)
        return sheet


class Worksheet(Part):
    ProtectContents = False

    def __init__(self, book, name):
        self.Parent, self._name, self._visible, self.formatted_to = (
            book,
            name,
            -1,
            (1, 1),
        )
        self.cells, self.looks, self.widths, self.merges = {}, {}, {}, []
        self.lists, self.filtered_out = (
            {},
            set(),
        )  # the rows that a filter of the sheet's own hides
        self.pictures, self.ListObjects = Pictures(self), InputTables(self)
        self.Tab, self.PageSetup, self.window = (
            Settings(),
            Settings(Orientation=1),
            Settings(),
        )

    def load(self, saved, pictures):
        for cell in (
            cell for row in saved.iter_rows() for cell in row if cell.value is not None
        ):
            value = CellError(cell.value) if cell.data_type == "e" else cell.value
            self.cells[cell.row, cell.column] = (
                value if isinstance(value, str) else stored(value)
            )
        self.merges = [
            (one.min_row, one.min_col, one.max_row, one.max_col)
            for one in saved.merged_cells.ranges
        ]
        self._visible = -1 if saved.sheet_state == "visible" else 0
        for number, png in enumerate(pictures, 1):
            self.pictures.items.append(
                Picture(self, f"consultplan chart {number}", png)
            )
        self.PageSetup.Orientation = (
            2 if saved.page_setup.orientation == "landscape" else 1
        )
        for name, area in saved.tables.items():
            self.ListObjects.items.append(Table(self, name, self.Range(area)))
        return self

    def rename(self, name):
        self.Parent.restructure()
        taken = [one for one in self.Parent.Worksheets.named(name) if one is not self]
        if taken or len(name) > 31 or re.search(r"[\[\]:*?/\\]|^'|'$", name):
            raise RefusedError(f"A sheet can't be called {name}")
        self._name = name

    def show(self, visible):
        self.Parent.restructure()
        self._visible = -1 if visible else 0

    Name = property(lambda self: self._name, rename)
    Visible = property(lambda self: self._visible, show)
    Index = property(lambda self: self.Parent.Worksheets.items.index(self) + 1)
    Cells = property(lambda self: Range(self, (1, 1, ROWS, COLUMNS)))
    Rows = property(lambda self: self.Cells.Rows)
    Columns = property(lambda self: self.Cells.Columns)
    Shapes = property(lambda self: self.pictures)

    @property
    def UsedRange(self):
        rows, columns = zip(*self.cells, *self.looks, self.formatted_to, strict=True)
        return Range(self, (min(rows), min(columns), max(rows), max(columns)))

    def Range(self, first, last=None):
        if last is not None:
            return Range(self, (*first.corners[:2], *last.corners[2:]))
        left, top, right, bottom = range_boundaries(first)
        return Range(self, (top, left, bottom, right))

    @property
    def hidden_rows(self):
        return self.filtered_out.union(
            *(table.Range.rows[2::2] for table in self.ListObjects if table.is_filtered)
        )

    FilterMode = property(lambda self: bool(self.filtered_out))

    def ShowAllData(self):
        if not self.filtered_out:
            raise RefusedError("ShowAllData method of Worksheet class failed")
        self.filtered_out = set()

    def Pictures(self):
        return self.pictures

    def Activate(self):
        if not self.Visible:
            raise RefusedError("A hidden sheet can't be activated")
        self.Parent.ActiveSheet = self

    def Move(self, Before):
        assert self.Visible, "what Excel does when a hidden sheet is moved isn't known"
        sheets = self.Parent.Worksheets.items
        sheets.remove(self)
        sheets.insert(sheets.index(Before), self)

    def edit(self):
        if self.ProtectContents:
            raise RefusedError(
                "The cell or chart you're trying to change is on a protected sheet"
            )

    def find(self, text):
        return next(place for place, value in self.cells.items() if value == text)

    @property
    def text(self):
        return " ".join(str(value) for _, value in sorted(self.cells.items()))


class Settings(Part, SimpleNamespace):
    """Takes any setting."""


class Validation(Part):
    def __init__(self, area):
        self.area = area

    def Delete(self):
        self.area.Worksheet.lists.pop(self.area.corners, None)

    def Add(self, Type, Formula1):
        assert Type == 3 and len(Formula1) <= 255
        self.area.Worksheet.lists[self.area.corners] = Formula1


class Looks(Part):
    """A range's font or fill."""

    def __init__(self, area, kind):
        vars(self).update(area=area, kind=kind)

    def __setattr__(self, name, value):
        self.area.set_look(f"{self.kind} {name}", value)


def _look(name):
    return property(None, lambda self, value: self.set_look(name, value))


class Range(Part):
    def __init__(self, sheet, corners):
        self.Worksheet, self.corners = sheet, corners
        self.Row, self.Column, bottom, right = corners
        self.rows, self.columns = (
            range(self.Row, bottom + 1),
            range(self.Column, right + 1),
        )

    Rows = property(lambda self: Settings(Count=len(self.rows)))
    Columns = property(lambda self: Settings(Count=len(self.columns)))
    Count = property(lambda self: len(self.rows) * len(self.columns))
    Top = property(lambda self: 15.0 * (self.Row - 1))
    Validation = property(Validation)
    Font = property(lambda self: Looks(self, "Font"))
    Interior = property(lambda self: Looks(self, "Interior"))
    NumberFormat, HorizontalAlignment = map(
        _look, ("NumberFormat", "HorizontalAlignment")
    )
    ColumnWidth = property(
        None,
        lambda self, width: self.Worksheet.widths.update(
            dict.fromkeys(self.columns, width)
        ),
    )

    def __call__(self, row, column):
        return Range(self.Worksheet, (self.Row + row - 1, self.Column + column - 1) * 2)

    def holds(self, place):
        return place[0] in self.rows and place[1] in self.columns

    @property
    def Address(self):
        corners = (self.corners[:2], self.corners[2:])
        return ":".join(
            dict.fromkeys(
                f"${get_column_letter(column)}${row}" for row, column in corners
            )
        )

    def read(self):
        assert self.Count < 2_000_000, "Excel would take minutes to hand this over"
        return [
            [self.Worksheet.cells.get((row, column)) for column in self.columns]
            for row in self.rows
        ]

    def fill(self, values):
        sheet = self.Worksheet
        sheet.edit()
        lines = dict(
            zip(
                self.rows,
                values if isinstance(values, list | tuple) else [[values]],
                strict=True,
            )
        )
        if self.Count > 1 and (hidden := sheet.hidden_rows).intersection(self.rows):
            lines = {
                row: lines[self.Row] for row in self.rows if row not in hidden
            }  # as Excel really does
        for row, line in lines.items():
            for column, value in zip(self.columns, line, strict=True):
                if isinstance(value, str) and len(value) > 8192:
                    raise RefusedError("The text is too long")
                sheet.cells.pop((row, column), None)
                if (kept := stored(value)) is not None:
                    sheet.cells[row, column] = kept

    Value = Formula = property(read, fill)

    @property
    def Value2(self):
        return [
            [float(one) if isinstance(one, Currency) else one for one in row]
            for row in self.read()
        ]

    def set_look(self, name, value):
        self.Worksheet.edit()
        for place in product(self.rows, self.columns):
            self.Worksheet.looks.setdefault(place, {})[name] = value

    def Clear(self):
        sheet = self.Worksheet
        sheet.edit()
        hidden = sheet.hidden_rows
        for kept in (sheet.cells, sheet.looks):
            for place in [
                one for one in kept if self.holds(one) and one[0] not in hidden
            ]:
                del kept[place]
        sheet.ListObjects.items[:] = [
            one for one in sheet.ListObjects if not self.holds(one.Range.corners)
        ]

    def merges(self):
        top, left, bottom, right = self.corners
        return [
            m
            for m in self.Worksheet.merges
            if m[0] <= bottom and m[2] >= top and m[1] <= right and m[3] >= left
        ]

    MergeCells = property(
        lambda self: (self.Count == 1 or None) if self.merges() else False
    )
    MergeArea = property(lambda self: Range(self.Worksheet, self.merges()[0]))


class Picture(Part):
    def __init__(self, sheet, name, png, place=(0, 0, 100, 100)):
        self.Parent, self.Name, self.png = sheet, name, png
        self.Left, self.Top, self.Width, self.Height = place

    DrawingObject = property(lambda self: self)

    def Delete(self):
        self.Parent.edit()
        self.Parent.pictures.items.remove(self)


class Pictures(Collection):
    made = 0

    def AddPicture(
        self, Filename, LinkToFile, SaveWithDocument, Left, Top, Width, Height
    ):
        self.Parent.edit()
        assert SaveWithDocument and not LinkToFile
        self.made += 1
        png = Path(Filename).read_bytes()
        self.items.append(
            Picture(
                self.Parent, f"Picture {self.made}", png, (Left, Top, Width, Height)
            )
        )
        return self.items[-1]


class Table(Part):
    def __init__(self, sheet, name, area):
        self.Parent, self.Name, self.Range, self.has_buttons, self.is_filtered = (
            sheet,
            name,
            area,
            True,
            False,
        )

    def show_buttons(self, shown):
        self.has_buttons, self.is_filtered = shown, self.is_filtered and shown

    ShowAutoFilter = property(lambda self: self.has_buttons, show_buttons)

    def Resize(self, area):
        self.Parent.edit()
        self.Range = area


class InputTables(Collection):
    def Add(self, Source, **_):
        self.Parent.edit()
        self.items.append(Table(self.Parent, f"Table{id(Source)}", Source))
        return self.items[-1]
