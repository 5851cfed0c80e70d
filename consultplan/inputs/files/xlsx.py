"""This module reads the values on a saved workbook's sheets, and not the rest of it."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import fromstring, iterparse
from xml.sax import saxutils
from zipfile import ZipFile

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.utils.cell import column_index_from_string, range_boundaries
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser
from openpyxl.xml.constants import ARC_STYLE, SHARED_STRINGS, SHEET_MAIN_NS

from ... import schema
from ...errors import InputError
from ...system.files import read_bytes
from .grid import TAB_ROOM, Grid, Room, Unreadable, check_size

# An .xls file starts with these bytes, and so does any workbook that is encrypted.
_OLD_OR_ENCRYPTED = b"\xd0\xcf\x11\xe0"
# This is in the names of the parts of a file that a sensitivity label has encrypted.
_RIGHTS_MANAGED = "DRMEncrypted".encode("utf-16-le")

# Strict Open XML differs from an ordinary workbook in little but these namespaces.
_STRICT_ROOT = b"http://purl.oclc.org/ooxml/"
_ORDINARY_ROOT = b"http://schemas.openxmlformats.org/"
_NAMESPACES = (b"spreadsheetml/", b"officeDocument/", b"drawingml/")

# These built-in number formats are dates, though openpyxl doesn't know them.
_ASIAN_DATES = {*range(27, 32), *range(34, 37), *range(50, 59)}

# Formatting alone can fill a million rows. Dropping it before parsing turns a minute
# into a second.
_EMPTY_CELLS = re.compile(rb'<c r="[^<>/]*+(?:/>|></c>)')
_EMPTY_ROWS = re.compile(rb'<row r="[^<>/]*+(?:/>|></row>)')
# If any cell or row has no number, the empty ones are needed to count positions.
_UNNUMBERED = re.compile(rb"<c(?! r=)[ >/]|<row(?! r=)[ >/]")
# These hold no value, and take longer to parse than a tab's cells do.
_VALIDATIONS = re.compile(
    rb"<(dataValidations|conditionalFormatting)\b[^>]*(?<!/)>.*?</\1>", re.DOTALL
)
# A plain cell is a number or a text, as our own sheets hold them.
_PLAIN_CELL = re.compile(
    rb'<c r="([A-Z]{1,3})(\d+)"'  # its column and its row
    rb'(?: s="(\d+)")?'  # its style
    rb"(?:><v>(-?\d[\d.e+-]*)</v>"  # its number
    rb'| t="inlineStr"><is><t xml:space="preserve">'
    rb"((?:[^<&\r]++|&(?:amp|lt|gt);)*+)"  # or else its text
    rb"</t></is>)</c>"
)
_IN_UTF8 = re.compile(rb'<\?xml [^>]*encoding="utf-8"', re.IGNORECASE)

_NO_VALUE = Unreadable(
    "This formula has no saved value. "
    "Open the workbook in Excel, let it calculate, and save."
)


class SavedSheets:
    """These are the sheets of a workbook file, as it was when this object was made.

    Attributes:
        path: The file.
        data: Its bytes, which are read from `path` unless they are given.
        is_strict: Whether it is in Strict Open XML, which can be read but not edited.
        hidden: The names of its hidden sheets.
    """

    def __init__(self, path: Path, data: bytes | None = None) -> None:
        self.path = path
        if data is None:
            self._check_size(path.stat().st_size)
            data = read_bytes(path)
        self.data = data
        self._refuse_old_or_encrypted()
        with self._reading():
            reader = _reader_of(data)
            self._check_size(sum(part.file_size for part in reader.archive.infolist()))
            self.is_strict = _is_strict(reader.archive)
            if self.is_strict:
                reader = _reader_of(_as_ordinary(reader.archive))
            _read_all_but_the_sheets(reader)
            self._reader = reader
            self._relations = {
                sheet.name: relation for sheet, relation in reader.parser.find_sheets()
            }
            self.hidden = {
                sheet.name for sheet in reader.parser.sheets if sheet.state != "visible"
            }

    @property
    def names(self) -> list[str]:
        """Return the names of all the sheets, in order."""
        return list(self._relations)

    @property
    def parts(self) -> dict[str, str]:
        """Return where in the file each sheet of cells is, by the sheet's name."""
        return {
            name: relation.target
            for name, relation in self._relations.items()
            if relation.Type.endswith("/worksheet")
        }

    def grid(
        self, name: str, most_rows: int | None = None, room: Room = TAB_ROOM
    ) -> Grid:
        """Return the cells of a sheet, or only those of its top rows.

        The grid is empty if no sheet of cells has this name.
        """
        grid = Grid(name, room=room)
        if name in self.parts:
            with self._reading():
                xml = self._reader.archive.read(self.parts[name])
                _fill(grid, xml, reader=self._reader, most_rows=most_rows)
        return grid

    def _check_size(self, size: int) -> None:
        if size > schema.MOST_UNPACKED_BYTES:
            raise InputError(
                f"{self.path.name} is too large: "
                f"the limit is {schema.MOST_UNPACKED_BYTES // 2**20} MB unpacked."
            )

    def _refuse_old_or_encrypted(self) -> None:
        if not self.data.startswith(_OLD_OR_ENCRYPTED):
            return
        if _RIGHTS_MANAGED in self.data:
            raise InputError(
                f"{self.path.name} is encrypted by its sensitivity label, so only "
                "Office can read it. Use the buttons in Excel, or save a copy under a "
                "label that doesn't encrypt, if your firm allows that."
            )
        raise InputError(
            f"{self.path.name} is encrypted with a password or is an old .xls file: "
            "save it as .xlsm or .xlsx with no password."
        )

    @contextmanager
    def _reading(self) -> Iterator[None]:
        """Turn any failure to read the file into an InputError."""
        try:
            with warnings.catch_warnings():
                # openpyxl warns of features that it would lose on saving.
                warnings.simplefilter("ignore")
                yield
        except (InputError, MemoryError):
            raise
        except Exception as error:
            # A damaged file can fail anywhere in the zip, the XML or openpyxl.
            raise InputError(
                f"{self.path.name} is damaged or isn't an Excel workbook "
                "(.xlsm or .xlsx)."
            ) from error


def _reader_of(data: bytes) -> Any:
    return ExcelReader(io.BytesIO(data), read_only=True, keep_links=False)


def _is_strict(archive: ZipFile) -> bool:
    workbooks = [name for name in archive.namelist() if name.endswith("workbook.xml")]
    return any(_STRICT_ROOT in archive.read(name) for name in workbooks)


def _as_ordinary(strict: ZipFile) -> bytes:
    """Return a copy of a strict workbook that is fit to read, though not to save."""
    file = io.BytesIO()
    with ZipFile(file, "w") as ordinary:
        for name in strict.namelist():
            data = strict.read(name).replace(b' conformance="strict"', b"")
            for namespace in _NAMESPACES:
                usual = _ORDINARY_ROOT + namespace + b"2006/"
                data = data.replace(_STRICT_ROOT + namespace, usual)
            ordinary.writestr(name, data)
    return file.getvalue()


def _read_all_but_the_sheets(reader: Any) -> None:
    """Read the list of sheets, and the strings and styles that their cells need."""
    reader.read_manifest()
    reader.shared_strings = _shared_strings(reader)
    reader.read_workbook()
    apply_stylesheet(reader.archive, reader.wb)
    date_styles = set(reader.wb._date_formats)
    reader.wb._date_formats = date_styles | _asian_date_styles(reader.archive)


def _asian_date_styles(archive: ZipFile) -> set[int]:
    if ARC_STYLE not in archive.namelist():
        return set()
    styles = fromstring(archive.read(ARC_STYLE))

    def format_ids(path: str) -> list[int]:
        return [int(node.get("numFmtId", 0)) for node in styles.iterfind(path)]

    redefined = set(format_ids("{*}numFmts/{*}numFmt"))
    dates = _ASIAN_DATES - redefined
    of_styles = format_ids("{*}cellXfs/{*}xf")
    return {style for style, format_id in enumerate(of_styles) if format_id in dates}


def _shared_strings(reader: Any) -> list[str]:
    """Return the workbook's shared strings, still escaped.

    openpyxl's own reader undoes half of the escaping, and the other half can't be
    undone after that.
    """
    part = reader.package.find(SHARED_STRINGS)
    if part is None:
        return []
    strings = []
    for _, node in iterparse(reader.archive.open(part.PartName[1:])):
        if node.tag == f"{{{SHEET_MAIN_NS}}}si":
            runs = (*node.iterfind("{*}t"), *node.iterfind("{*}r/{*}t"))
            strings.append("".join(run.text or "" for run in runs))
            node.clear()
    return strings


def _fill(grid: Grid, xml: bytes, *, reader: Any, most_rows: int | None) -> None:
    """Put the cells and the merges of a sheet's XML into a grid."""
    date_styles = reader.wb._date_formats
    if most_rows is None:
        xml = _without_empty_cells(xml)
        check_size(
            grid.name,
            rows=xml.count(b"</row>"),
            columns=0,
            cells=xml.count(b"</c>"),
            room=grid.room,
        )
        xml = _after_plain_cells(grid, xml, date_styles)

    parser = _ValueParser(
        io.BytesIO(_VALIDATIONS.sub(b"", xml)),
        reader.shared_strings,
        data_only=True,
        epoch=reader.wb.epoch,
        date_formats=date_styles,
    )
    # openpyxl counts rows and columns from one.
    for _, cells in islice(parser.parse(), most_rows):
        for cell in cells:
            grid.put(cell["row"] - 1, cell["column"] - 1, _unescaped(cell["value"]))
    if parser.merged_cells:
        for merge in parser.merged_cells.mergeCell:
            edges = [edge - 1 for edge in range_boundaries(merge.ref) if edge]
            left, top, right, bottom = edges
            grid.merges.append((top, left, bottom, right))


def _without_empty_cells(xml: bytes) -> bytes:
    if _UNNUMBERED.search(xml):
        return xml
    return _EMPTY_ROWS.sub(b"", _EMPTY_CELLS.sub(b"", xml))


def _after_plain_cells(grid: Grid, xml: bytes, date_styles: set[int]) -> bytes:
    """Read the cells if all are plain, and return the XML that is left for openpyxl.

    This is far faster than openpyxl is.
    """
    first_cell = xml.find(b"<c ")
    if not _PLAIN_CELL.match(xml, first_cell) or not _IN_UTF8.match(xml):
        return xml
    cells = _PLAIN_CELL.findall(xml)
    styles = {style for _, _, style, _, _ in cells}
    has_dates = any(int(style or 0) in date_styles for style in styles)
    if has_dates or len(cells) != xml.count(b"</c>"):
        return xml

    value: object
    for letters, row, _, number, text in cells:
        if number:
            value = float(number)
        else:
            value = _unescaped(saxutils.unescape(text.decode()))
        column = column_index_from_string(letters.decode())
        grid.put(int(row) - 1, column - 1, value)
    start_of_rows = xml.rindex(b"<row", 0, first_cell)
    end_of_rows = xml.rindex(b"</sheetData>")
    return xml[:start_of_rows] + xml[end_of_rows:]


def _unescaped(value: object) -> object:
    """Return a value in whose text any escape such as _x000D_ is undone."""
    if isinstance(value, str) and "_x" in value:
        return unescape(value)
    return value


class _ValueParser(WorkSheetParser):
    """This parser tells a formula that was never calculated from an empty cell.

    openpyxl's own gives None for both.
    """

    def parse_cell(self, element: Any) -> Any:
        cell: Any = super().parse_cell(element)
        if cell["value"] is None:
            is_formula = element.find(FORMULA_TAG) is not None
            gave_empty_text = element.get("t") == "str"
            if is_formula and not gave_empty_text:
                cell["value"] = _NO_VALUE
        return cell
