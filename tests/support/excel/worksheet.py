"""Models a worksheet in Excel, with its pictures and tables."""

import re
from pathlib import Path

from openpyxl.utils import range_boundaries

from .parts import (
    HIDDEN,
    LANDSCAPE,
    PORTRAIT,
    VISIBLE,
    Collection,
    Part,
    RefusedError,
    Settings,
)
from .ranges import CellError, Range, stored

_LAST_ROW = 1_048_576
_LAST_COLUMN = 16_384
_LONGEST_NAME = 31
_NOT_IN_A_NAME = re.compile(r"[\[\]:*?/\\]|^'|'$")


class Worksheet(Part):
    """A worksheet keeps what is on it where tests can read and change it.

    Attributes:
        cells: The value of each filled cell, by place.
        looks: What has been set of each cell's format, by place.
        widths: The widths that have been set, by column.
        merges: The corners of each merged block.
        lists: The source of each drop-down, by the corners of its range.
        filtered_out: The rows that a filter of the sheet's own hides.
        formatted_to: A place that the used range reaches, though it may be empty.
    """

    ProtectContents = False

    def __init__(self, book, name):
        self.Parent = book
        self.ListObjects = Tables(self)
        self.Tab = Settings()
        self.PageSetup = Settings(Orientation=PORTRAIT)
        self.window = Settings()
        self.pictures = Pictures(self)
        self.cells = {}
        self.looks = {}
        self.widths = {}
        self.merges = []
        self.lists = {}
        self.filtered_out = set()
        self.formatted_to = (1, 1)
        self._name = name
        self._visible = VISIBLE

    def load(self, saved, pictures):
        """Fill the sheet from one of openpyxl's, and the PNG files of its charts."""
        for row in saved.iter_rows():
            for cell in row:
                if cell.value is not None:
                    self.cells[cell.row, cell.column] = _value_of(cell)
        self.merges = [
            (merge.min_row, merge.min_col, merge.max_row, merge.max_col)
            for merge in saved.merged_cells.ranges
        ]
        if saved.sheet_state != "visible":
            self._visible = HIDDEN
        if saved.page_setup.orientation == "landscape":
            self.PageSetup.Orientation = LANDSCAPE
        for number, png in enumerate(pictures, 1):
            picture = Picture(self, f"consultplan chart {number}", png)
            self.pictures.items.append(picture)
        for name, address in saved.tables.items():
            self.ListObjects.items.append(Table(self, name, self.Range(address)))

    @property
    def text(self):
        """Return all that the cells hold as one text, row by row."""
        return " ".join(str(value) for _, value in sorted(self.cells.items()))

    @property
    def hidden_rows(self):
        """Return the rows that filters hide. A table's hides every second row."""
        hidden = set(self.filtered_out)
        for table in self.ListObjects:
            if table.is_filtered:
                hidden.update(table.Range.rows[2::2])
        return hidden

    def check_unprotected(self):
        """Refuse a change if the sheet is protected."""
        if self.ProtectContents:
            raise RefusedError(
                "The cell or chart you're trying to change is on a protected sheet"
            )

    @property
    def Name(self):
        return self._name

    @Name.setter
    def Name(self, name):
        self.Parent.check_unprotected()
        namesakes = self.Parent.Worksheets.named(name)
        is_taken = any(sheet is not self for sheet in namesakes)
        if is_taken or len(name) > _LONGEST_NAME or _NOT_IN_A_NAME.search(name):
            raise RefusedError(f"A sheet can't be called {name}")
        self._name = name

    @property
    def Visible(self):
        return self._visible

    @Visible.setter
    def Visible(self, is_visible):
        self.Parent.check_unprotected()
        self._visible = VISIBLE if is_visible else HIDDEN

    @property
    def Index(self):
        return self.Parent.Worksheets.items.index(self) + 1

    @property
    def Cells(self):
        return Range(self, (1, 1, _LAST_ROW, _LAST_COLUMN))

    @property
    def Rows(self):
        return self.Cells.Rows

    @property
    def Columns(self):
        return self.Cells.Columns

    @property
    def UsedRange(self):
        places = [*self.cells, *self.looks, self.formatted_to]
        rows, columns = zip(*places, strict=True)
        return Range(self, (min(rows), min(columns), max(rows), max(columns)))

    def Range(self, first, last=None):
        """Return the range at an address, or that from one range to another."""
        if last is None:
            left, top, right, bottom = range_boundaries(first)
        else:
            top, left, _, _ = first.corners
            _, _, bottom, right = last.corners
        return Range(self, (top, left, bottom, right))

    @property
    def FilterMode(self):
        return bool(self.filtered_out)

    def ShowAllData(self):
        if not self.filtered_out:
            raise RefusedError("ShowAllData method of Worksheet class failed")
        self.filtered_out = set()

    @property
    def Shapes(self):
        return self.pictures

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


def _value_of(cell):
    """Return what Excel holds for one of openpyxl's cells. Saved text stays text."""
    if cell.data_type == "e":
        return CellError(cell.value)
    return cell.value if isinstance(cell.value, str) else stored(cell.value)


class Picture(Part):
    """A picture on a sheet has a `place`, which is its left, top, width and height."""

    def __init__(self, sheet, name, png, place=(0, 0, 100, 100)):
        self.Parent = sheet
        self.Name = name
        self.Left, self.Top, self.Width, self.Height = place
        self.png = png

    @property
    def DrawingObject(self):
        return self

    def Delete(self):
        self.Parent.check_unprotected()
        self.Parent.pictures.items.remove(self)


class Pictures(Collection):
    """These are a sheet's pictures. `made` counts all that were ever added."""

    made = 0

    def AddPicture(
        self, Filename, LinkToFile, SaveWithDocument, Left, Top, Width, Height
    ):
        self.Parent.check_unprotected()
        assert SaveWithDocument
        assert not LinkToFile
        self.made += 1
        picture = Picture(
            self.Parent,
            name=f"Picture {self.made}",
            png=Path(Filename).read_bytes(),
            place=(Left, Top, Width, Height),
        )
        self.items.append(picture)
        return picture


class Table(Part):
    """A table on a sheet may be filtered, until its filter's buttons are hidden."""

    def __init__(self, sheet, name, area):
        self.Parent = sheet
        self.Name = name
        self.Range = area
        self.has_buttons = True
        self.is_filtered = False

    @property
    def ShowAutoFilter(self):
        return self.has_buttons

    @ShowAutoFilter.setter
    def ShowAutoFilter(self, is_shown):
        self.has_buttons = is_shown
        if not is_shown:
            self.is_filtered = False

    def Resize(self, area):
        self.Parent.check_unprotected()
        self.Range = area


class Tables(Collection):
    """These are a sheet's tables."""

    def Add(self, Source, **_):
        self.Parent.check_unprotected()
        table = Table(self.Parent, f"Table{id(Source)}", Source)
        self.items.append(table)
        return table
