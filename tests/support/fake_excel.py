"""A stand-in for Excel under the real xlwings, built on its base classes. It stores cells as Excel does."""

import re
import sys
from collections import Counter
from datetime import datetime
from pathlib import Path
from types import SimpleNamespace

import openpyxl
import xlwings
from xlwings import base_classes as base

ERRORS = {"#REF!": -2146826265, "#N/A": -2146826246, "#DIV/0!": -2146826281}  # as Windows hands them over


def stored(value):
    """What Excel makes of a value that is put into a cell."""
    if isinstance(value, str):
        if value.startswith("'"):
            return value[1:] or None
        if value in ERRORS:
            return ERRORS[value]
        if re.fullmatch(r"[-+]?\d+(\.\d+)?", value):
            return float(value)
        if found := re.fullmatch(r"(\d\d?)[-/](\d\d?)", value):
            return datetime(2026, int(found[1]), int(found[2]))
        return FormulaCell(value) if value[:1] in ("=", "+", "-") else value or None
    return float(value) if isinstance(value, int | float) and not isinstance(value, bool) else value


class FormulaCell(str):
    pass


class Engine:
    name, type = "excel", "desktop"

    @staticmethod
    def prepare_xl_data_element(value, date_format):
        return "" if value is None else value


class Items(list):
    """A collection as xlwings indexes it: by name, or from 1."""

    def __call__(self, wanted):
        if isinstance(wanted, int):
            return self[wanted - 1]
        return {item.name.lower(): item for item in self}[wanted.lower()]

    def __contains__(self, name):
        return any(item.name == name for item in self)


class Recorded:
    """Notes each member that xlwings reaches from outside, so that tests can look for it in the real back ends."""

    used = Counter()  # noqa: RUF012

    def __getattribute__(self, name):
        _note(self, name, "get")
        return object.__getattribute__(self, name)

    def __setattr__(self, name, value):
        _note(self, name, "set")
        object.__setattr__(self, name, value)


def _note(owner, name, how):
    if not name.startswith("_") and sys._getframe(2).f_globals["__name__"].startswith("xlwings."):
        Recorded.used[type(owner).__name__, name, how] += 1


class App(Recorded, base.App):
    screen_updating, calculation, status_bar, engine, pid = True, "automatic", False, Engine(), 1

    def __init__(self):
        self.alerts, self.statuses, self.macros, self.books_open = [], [], [], Items()

    def __setattr__(self, name, value):
        if name == "status_bar":
            self.statuses.append(value)
        _note(self, name, "set")
        object.__setattr__(self, name, value)

    def alert(self, prompt, title, buttons, mode, callback):
        self.alerts.append(prompt)

    def calculate(self):
        self.macros.append("calculate")

    def activate(self, steal_focus=False):
        pass

    def run(self, macro, args):
        name = macro.split("!")[1]
        self.macros.append(name)
        cells = self.books_open[0].sheets(args[0]).contents
        return {"LastRow": max(r for r, _ in cells), "LastColumn": max(c for _, c in cells)}.get(name)


class Sheets(Recorded, Items):
    def add(self, before=None, after=None, name=None):
        assert len(name) <= 31 and not re.search(r"[\[\]:*?/\\]|^'|'$", name), f"Excel refuses the name {name}"
        sheet = Sheet(self.book, name)
        self.insert(self.index(after) + 1, sheet)
        return sheet


class Book(Recorded, base.Book):
    name = app = sheets = None

    def __init__(self, path):
        self.name, self.app, self.sheets, self.active = Path(path).name, App(), Sheets(), None
        self.sheets.book = self
        self.app.books_open.append(self)
        for saved in openpyxl.load_workbook(path, data_only=True):
            sheet = Sheet(self, saved.title)
            for cell in (cell for row in saved.iter_rows() for cell in row if cell.value is not None):
                is_text = cell.data_type == "s"
                sheet.contents[cell.row, cell.column] = cell.value if is_text else stored(cell.value)
            sheet.merges = [(one.min_row, one.min_col, one.max_row, one.max_col) for one in saved.merged_cells.ranges]
            self.sheets.append(sheet)

    @property
    def fullname(self):
        raise AssertionError("on OneDrive this is a URL, and xlwings fails on it")

    def activate(self):
        pass

    def calls_python(self):
        xlwings.engines.active = xlwings.Engine(impl=SimpleNamespace(apps=[self.app], name="excel"))
        xlwings.Book(impl=self).set_mock_caller()
        return self


class Sheet(Recorded, base.Sheet):
    name = book = pictures = tables = None
    visible = True

    def __init__(self, book, name):
        self.book, self.name, self.contents, self.looks, self.merges = book, name, {}, {}, []
        self.pictures, self.tables = Pictures(), Tables()
        self.pictures.parent = self.tables.parent = self
        self.reads, self.writes, self.formatted_to = 0, 0, (1, 1)

    def range(self, arg1, arg2=None):
        first, last = (one.corners if isinstance(one, Range) else (*one, *one) for one in (arg1, arg2 or arg1))
        return Range(self, (*first[:2], *last[2:]))

    @property
    def used_range(self):
        rows, columns = zip(*self.contents, self.formatted_to, strict=True)
        return Range(self, (min(rows), min(columns), max(rows), max(columns)))

    def clear(self):
        self.contents.clear()
        self.looks.clear()
        self.tables.clear()

    def activate(self):
        assert self.visible, "Excel can't activate a hidden sheet"
        self.book.active = self.name

    def find(self, text):
        return next(place for place, value in self.contents.items() if value == text)


class Range(Recorded, base.Range):
    sheet, api = None, True

    def __init__(self, sheet, corners):
        vars(self).update(sheet=sheet, corners=corners, options={})

    row = property(lambda self: self.corners[0])
    column = property(lambda self: self.corners[1])
    shape = property(lambda self: (self.corners[2] - self.row + 1, self.corners[3] - self.column + 1))
    top = property(lambda self: 15.0 * (self.row - 1))
    font = property(lambda self: Font(self))

    def __call__(self, row, column):
        place = self.row + row - 1, self.column + column - 1
        return Range(self.sheet, (*place, *place))

    def __len__(self):
        return self.shape[0] * self.shape[1]

    def __setattr__(self, name, value):
        _note(self, name, "set")
        if name in ("raw_value", "formula"):
            self.fill(value)
        elif name != "options":
            assert hasattr(base.Range, name)
            self.sheet.looks.setdefault(self.corners, {})[name] = value

    def places(self):
        top, left, bottom, right = self.corners
        return [[(row, column) for column in range(left, right + 1)] for row in range(top, bottom + 1)]

    @property
    def raw_value(self):
        assert len(self) < 2_000_000, "Excel would take minutes to hand this over"
        self.sheet.reads += 1
        return tuple(tuple(self.sheet.contents.get(place) for place in row) for row in self.places())

    def fill(self, values):
        assert all(table.show_autofilter is False for table in self.sheet.tables), "a filter would hide rows"
        self.sheet.writes += 1
        for places, row in zip(self.places(), values if isinstance(values, list) else [[values]], strict=True):
            for place, value in zip(places, row, strict=True):
                self.sheet.contents.pop(place, None)
                if stored(value) is not None:
                    self.sheet.contents[place] = stored(value)

    def clear(self):
        for place in (place for row in self.places() for place in row):
            self.sheet.contents.pop(place, None)

    def overlapping_merges(self):
        top, left, bottom, right = self.corners
        return [m for m in self.sheet.merges if m[0] <= bottom and m[2] >= top and m[1] <= right and m[3] >= left]

    @property
    def merge_cells(self):
        return (len(self) == 1 or None) if self.overlapping_merges() else False

    @property
    def merge_area(self):
        return Range(self.sheet, self.overlapping_merges()[0])


class Font(Recorded):
    def __init__(self, area):
        vars(self)["area"] = area

    def __setattr__(self, name, value):
        _note(self, name, "set")
        self.area.sheet.looks.setdefault(self.area.corners, {})[f"font {name}"] = value


class Picture(Recorded, SimpleNamespace):
    def delete(self):
        self.parent.pictures.remove(self)


class Pictures(Recorded, Items):
    def add(self, filename, link_to_file, save_with_document, left, top, width=None, height=None, anchor=None):
        assert save_with_document and not link_to_file
        size = {"left": left, "top": top, "width": width, "height": height}
        self.append(Picture(name="Picture", parent=self.parent, png=Path(filename).read_bytes(), **size))
        return self[-1]


class Table(Recorded, SimpleNamespace):
    def resize(self, range):
        self.corners = range.impl.corners


class Tables(Recorded, Items):
    def add(self, source_type, source, link_source, has_headers, destination, table_style_name, name):
        self.append(Table(name=name, corners=source.impl.corners, show_autofilter=True))
        return self[-1]
