"""Reads sheets of a saved workbook by their values, without loading the rest of it."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any, cast
from xml.etree.ElementTree import fromstring, iterparse
from xml.sax import saxutils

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
from .strict import as_ordinary, is_strict

_OLD_OR_ENCRYPTED = b"\xd0\xcf\x11\xe0"
_RIGHTS_MANAGED = "DRMEncrypted".encode(
    "utf-16-le"
)  # in the names of such a file's parts
_ASIAN_DATES = {
    *range(27, 32),
    *range(34, 37),
    *range(50, 59),
}  # built-in formats that openpyxl doesn't know
# Formatting alone can fill a million rows. Dropping it before parsing turns a minute into a second.
_EMPTY_CELLS = re.compile(rb'<c r="[^<>/]*+(?:/>|></c>)')
_EMPTY_ROWS = re.compile(rb'<row r="[^<>/]*+(?:/>|></row>)')
# These hold no value, and take longer to parse than a tab's cells do.
_VALIDATIONS = re.compile(
    rb"<(dataValidations|conditionalFormatting)\b[^>]*(?<!/)>.*?</\1>", re.DOTALL
)
_UNNUMBERED = re.compile(
    rb"<c(?! r=)[ >/]|<row(?! r=)[ >/]"
)  # then empty ones are needed to count positions
# A number or a text, as our own sheets hold them: column, row, style, and one of the two.
_PLAIN_CELL = re.compile(
    rb'<c r="([A-Z]{1,3})(\d+)"(?: s="(\d+)")?(?:><v>(-?\d[\d.e+-]*)</v>'
    rb'| t="inlineStr"><is><t xml:space="preserve">((?:[^<&\r]++|&(?:amp|lt|gt);)*+)</t></is>)</c>'
)
_IN_UTF8 = re.compile(rb'<\?xml [^>]*encoding="utf-8"', re.IGNORECASE)
_NO_VALUE = Unreadable(
    "This formula has no saved value. Open the workbook in Excel, let it calculate, and save."
)


class SavedSheets:
    """The sheets of a workbook file as it was when this was made."""

    def __init__(self, path: Path, data: bytes | None = None) -> None:
        self.path = path
        if data is None and path.stat().st_size > schema.MOST_UNPACKED_BYTES:
            raise self._too_large()
        self.data = read_bytes(path) if data is None else data
        if self.data.startswith(_OLD_OR_ENCRYPTED) and _RIGHTS_MANAGED in self.data:
            raise InputError(
                f"{path.name} is encrypted by its sensitivity label, so only Office can read it. Use the buttons in "
                "Excel, or save a copy under a label that doesn't encrypt, if your firm allows that."
            )
        if self.data.startswith(_OLD_OR_ENCRYPTED):
            raise InputError(
                f"{path.name} is encrypted with a password or is an old .xls file: "
                "save it as .xlsm or .xlsx with no password."
            )
        with self._reading():
            reader = self._reader = cast(
                Any,
                ExcelReader(io.BytesIO(self.data), read_only=True, keep_links=False),
            )
            if (
                sum(part.file_size for part in reader.archive.infolist())
                > schema.MOST_UNPACKED_BYTES
            ):
                raise self._too_large()
            self.is_strict = is_strict(reader.archive)
            if self.is_strict:
                ordinary = io.BytesIO(as_ordinary(reader.archive))
                reader = self._reader = cast(
                    Any, ExcelReader(ordinary, read_only=True, keep_links=False)
                )
            reader.read_manifest()
            reader.shared_strings = _shared_strings(reader)
            reader.read_workbook()
            apply_stylesheet(reader.archive, reader.wb)
            reader.wb._date_formats = {
                *reader.wb._date_formats,
                *_asian_date_styles(reader.archive),
            }
            self._relations = {
                sheet.name: relation for sheet, relation in reader.parser.find_sheets()
            }
            self.hidden = {
                sheet.name for sheet in reader.parser.sheets if sheet.state != "visible"
            }

    @property
    def names(self) -> list[str]:
        return list(self._relations)

    @property
    def parts(self) -> dict[str, str]:
        """Where in the file each sheet that has cells is."""
        return {
            name: one.target
            for name, one in self._relations.items()
            if one.Type.endswith("/worksheet")
        }

    def grid(
        self, name: str, most_rows: int | None = None, room: Room = TAB_ROOM
    ) -> Grid:
        grid = Grid(name, room=room)
        if name in self.parts:
            with self._reading():
                _fill(
                    grid,
                    self._reader,
                    self._reader.archive.read(self.parts[name]),
                    most_rows,
                )
        return grid

    def _too_large(self) -> InputError:
        return InputError(
            f"{self.path.name} is too large: the limit is {schema.MOST_UNPACKED_BYTES // 2**20} MB unpacked."
        )

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter(
                    "ignore"
                )  # openpyxl warns of features that it would lose on saving
                yield
        except (InputError, MemoryError):
            raise
        except Exception as error:  # a damaged file can fail anywhere in the zip, XML and openpyxl layers
            raise InputError(
                f"{self.path.name} is damaged or isn't an Excel workbook (.xlsm or .xlsx)."
            ) from error


def _asian_date_styles(archive: Any) -> set[int]:
    if ARC_STYLE not in archive.namelist():
        return set()
    styles = fromstring(archive.read(ARC_STYLE))
    own = {
        int(one.get("numFmtId", 0)) for one in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    used = (int(one.get("numFmtId", 0)) for one in styles.iterfind("{*}cellXfs/{*}xf"))
    return {style for style, number in enumerate(used) if number in _ASIAN_DATES - own}


def _shared_strings(reader: Any) -> list[str]:
    """Still escaped. openpyxl's own reader undoes half of that, and the other half can't be done after it."""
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


def _fill(grid: Grid, reader: Any, xml: bytes, most_rows: int | None) -> None:
    if most_rows is None:
        if not _UNNUMBERED.search(xml):
            xml = _EMPTY_ROWS.sub(b"", _EMPTY_CELLS.sub(b"", xml))
        check_size(grid.name, xml.count(b"</row>"), 0, xml.count(b"</c>"), grid.room)
        xml = _after_plain_cells(grid, xml, reader.wb._date_formats)
    book, xml = reader.wb, _VALIDATIONS.sub(b"", xml)
    parser = _ValueParser(
        io.BytesIO(xml), reader.shared_strings, True, book.epoch, book._date_formats
    )
    for _, cells in islice(parser.parse(), most_rows):
        for cell in cells:
            grid.put(cell["row"] - 1, cell["column"] - 1, _unescaped(cell["value"]))
    for merge in parser.merged_cells.mergeCell if parser.merged_cells else ():
        left, top, right, bottom = (
            edge - 1 for edge in range_boundaries(merge.ref) if edge
        )
        grid.merges.append((top, left, bottom, right))


def _after_plain_cells(grid: Grid, xml: bytes, date_styles: set[int]) -> bytes:
    """Where all cells are plain, this reads them far faster than openpyxl would. Returns what is left for that."""
    first = xml.find(b"<c ")
    cells = (
        _PLAIN_CELL.findall(xml)
        if _PLAIN_CELL.match(xml, first) and _IN_UTF8.match(xml)
        else []
    )
    has_dates = any(
        int(style or 0) in date_styles for style in {cell[2] for cell in cells}
    )
    if not cells or has_dates or len(cells) != xml.count(b"</c>"):
        return xml
    for letters, row, _, number, text in cells:
        value = (
            float(number) if number else _unescaped(saxutils.unescape(text.decode()))
        )
        grid.put(int(row) - 1, column_index_from_string(letters.decode()) - 1, value)
    return xml[: xml.rindex(b"<row", 0, first)] + xml[xml.rindex(b"</sheetData>") :]


def _unescaped(value: object) -> object:
    return unescape(value) if isinstance(value, str) and "_x" in value else value


class _ValueParser(WorkSheetParser):
    """openpyxl gives None both for an empty cell and for a formula that was never calculated."""

    def parse_cell(self, element: Any) -> Any:
        cell: Any = super().parse_cell(element)
        if (
            cell["value"] is None
            and element.get("t") != "str"
            and element.find(FORMULA_TAG) is not None
        ):
            cell["value"] = _NO_VALUE
        return cell
