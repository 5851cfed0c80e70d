"""Reads sheets of a saved workbook by their values, without loading the rest of it."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.utils.cell import range_boundaries
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from .. import schema
from ..errors import InputError
from .grid import Grid, Unreadable, check_size

_OLD_OR_ENCRYPTED = b"\xd0\xcf\x11\xe0"
# Formatting alone can fill a million rows. Dropping it before parsing turns a minute into a second.
_EMPTY_CELLS = re.compile(rb'<c r="[^<>/]*+(?:/>|></c>)')
_EMPTY_ROWS = re.compile(rb'<row r="[^<>/]*+(?:/>|></row>)')
_NO_VALUE = Unreadable("This formula has no saved value. Open the workbook in Excel, let it calculate, and save.")


def read_sheets(path: Path, wanted: Callable[[str], bool]) -> dict[str, Grid]:
    """Every sheet by name, with cells for those that are wanted."""
    with path.open("rb") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # openpyxl warns of features that it would lose on saving
        if file.read(4) == _OLD_OR_ENCRYPTED:
            raise InputError(
                f"{path.name} is encrypted with a password or is an old .xls file: "
                "save it as .xlsm or .xlsx with no password."
            )
        try:
            return _read(file, path.name, wanted)
        except (InputError, MemoryError):
            raise
        except Exception as error:  # a damaged file can fail anywhere in the zip, XML and openpyxl layers
            raise InputError(f"{path.name} is damaged or isn't an Excel workbook (.xlsm or .xlsx).") from error


def _read(file: Any, name: str, wanted: Callable[[str], bool]) -> dict[str, Grid]:
    if sum(part.file_size for part in zipfile.ZipFile(file).infolist()) > schema.MOST_UNPACKED_BYTES:
        raise InputError(f"{name} is too large: the limit is {schema.MOST_UNPACKED_BYTES // 2**20} MB unpacked.")
    reader: Any = ExcelReader(file, read_only=True, data_only=True, keep_links=False)
    reader.read_manifest()
    reader.read_strings()
    reader.read_workbook()
    apply_stylesheet(reader.archive, reader.wb)
    grids = {}
    for sheet, relation in reader.parser.find_sheets():
        grid = grids[sheet.name] = Grid(sheet.name)
        if wanted(sheet.name) and "chartsheet" not in relation.Type:
            _fill(grid, reader, reader.archive.read(relation.target))
    return grids


def _fill(grid: Grid, reader: Any, xml: bytes) -> None:
    if b"<c>" not in xml and not re.search(rb"<c (?!r=)|<row(?! r=)[ >]", xml):  # else position is by order
        xml = _EMPTY_ROWS.sub(b"", _EMPTY_CELLS.sub(b"", xml))
    check_size(grid.name, xml.count(b"</row>") // 2, 0, xml.count(b"</c>") // 2)
    book = reader.wb
    parser = _ValueParser(io.BytesIO(xml), reader.shared_strings, True, book.epoch, book._date_formats)
    for _, cells in parser.parse():
        for cell in cells:
            value = cell["value"]
            text = unescape(value) if isinstance(value, str) and "_x" in value else value
            grid.put(cell["row"] - 1, cell["column"] - 1, text)
    for merge in parser.merged_cells.mergeCell if parser.merged_cells else ():
        left, top, right, bottom = (edge - 1 for edge in range_boundaries(merge.ref) if edge)
        grid.merges.append((top, left, bottom, right))


class _ValueParser(WorkSheetParser):
    """openpyxl gives None both for an empty cell and for a formula that was never calculated."""

    def parse_cell(self, element: Any) -> Any:
        cell: Any = super().parse_cell(element)
        if cell["value"] is None and element.get("t") != "str" and element.find(FORMULA_TAG) is not None:
            cell["value"] = _NO_VALUE
        return cell
