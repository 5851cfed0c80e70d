"""Writes into a saved workbook, and leaves the rest of it as it was."""

from __future__ import annotations

import io
import re
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import Any
from xml.parsers import expat

from openpyxl.packaging.relationship import get_dependents, get_rels_path

from ..answers.next_year_page import NEXT_YEAR
from ..errors import Address, InputError
from ..inputs.files.grid import Area
from ..inputs.files.sources import ADOPTED_SHEET
from ..inputs.files.xlsx import SavedSheets
from ..report.charts.chart import SIGNED_WITHIN, is_signed
from ..system.files import backup_of, contents_of, set_aside, write_workbook
from .book import Cells, Content, Fills, Sheet
from .memory_sheet import read_memory
from .package_editor import BookChanges, edited_package
from .sheet_xml import split_cells


class SavedBook(SavedSheets):
    """A workbook file as a `Book`. It gathers changes, and `save` makes them all."""

    def __init__(self, path: Path, data: bytes | None = None) -> None:
        """Read the workbook at `path`, or take `data` for what it holds."""
        super().__init__(path, data)
        # What was on disk, to tell later whether someone has saved the file since.
        self._as_read = self.data if data is None else contents_of(path)
        self._changes = BookChanges()

    def start_afresh(self, data: bytes) -> None:
        """Forget the gathered changes, and take `data` for what the workbook holds.

        The file, and the record of what it held when it was read, stay as they are.
        """
        super().__init__(self.path, data)
        self._changes = BookChanges()

    def write(self, sheet: Sheet) -> None:
        """Add the sheet, or clear and refill it."""
        self._changes.sheets[sheet.name] = sheet

    def put(self, name: str, row: int, column: int, content: Content) -> None:
        """Change one cell and keep its format."""
        self._changes.cells[Address(name, row, column)] = content

    def put_all(self, name: str, cells: Cells) -> None:
        """Change many cells and keep their formats."""
        for (row, column), content in cells.items():
            self._changes.cells[Address(name, row, column)] = content

    def has_formula(self, name: str, row: int, column: int) -> bool:
        """Return whether the cell holds a formula."""
        cell = Address(name, row, column).cell
        opening_tag = rf'<(\w+:)?c [^>]*\br="{cell}"[^>]*(?<!/)>'
        with_formula = opening_tag + r"\s*<(\w+:)?f\b"
        with self._archive() as archive:
            xml = archive.read(self.parts[name])
        return bool(re.search(with_formula.encode(), xml))

    def shade(self, name: str, fills: Fills) -> None:
        """Change the background colours of cells."""
        for (row, column), colour in fills.items():
            self._changes.fills[Address(name, row, column)] = colour

    def fit_table(self, name: str, block: Area) -> None:
        """Make the table whose header is in the block's top row, if any, cover it."""
        self._changes.tables[name] = block

    def show(self, name: str) -> None:
        """Make the workbook open at this sheet."""
        self._changes.shown = name

    def chart_count(self, name: str) -> int:
        """Return how many of the sheet's pictures are charts of ours."""
        with self._archive() as archive:
            pictures = []
            for relation in _relations(archive, self.parts[name]):
                if relation.Type.endswith("/drawing"):
                    pictures += _used_pictures(archive, relation.target)
            starts = [archive.open(part).read(SIGNED_WITHIN) for part in pictures]
        return sum(is_signed(start) for start in starts)

    def check_kind(self) -> None:
        """Refuse a kind of workbook that can be read but not written."""
        if self.is_strict:
            raise InputError(
                f"{self.path.name} is a Strict Open XML workbook, which can be read "
                "but not written. In Excel, choose Save As, then Excel Workbook "
                "(.xlsx), and use that file."
            )

    def take_in_changes(self) -> None:
        """Make the changes in memory, to be read back. The file stays as it is."""
        if self._changes.sheets or self._changes.cells:
            self.start_afresh(self.edited(self.path.suffix))

    def save(self, path: Path, insists: bool = True) -> Path:
        """Save the workbook with its changes, and return where it went.

        If someone has saved the file since it was read, the workbook goes beside it
        when the caller `insists`. Otherwise that is a `FileChangedError`.
        """
        self.check_kind()
        is_same_file = path.resolve() == self.path.resolve()
        was = self._as_read if is_same_file else contents_of(path)
        data = self.edited(path.suffix)
        backup = backup_of(path)
        if self._lacks_plans_in(backup):
            # That is the better copy, so no later backup may replace it.
            set_aside(backup, "with adopted plans")
        return write_workbook(path, data, check=self._check, was=was, insists=insists)

    def edited(self, suffix: str) -> bytes:
        """Return the workbook with its changes made, for a file with this suffix."""
        return edited_package(self, self._changes, suffix)

    def _archive(self) -> zipfile.ZipFile:
        return zipfile.ZipFile(io.BytesIO(self.data))

    def _lacks_plans_in(self, backup: Path) -> bool:
        """Return whether the backup has an adopted plan that this workbook hasn't."""
        with suppress(InputError, OSError):
            old = SavedSheets(backup)
            if any(name.startswith((ADOPTED_SHEET, NEXT_YEAR)) for name in old.names):
                return bool(_adopted_years(old) - _adopted_years(self))
        return False

    def _check(self, path: Path) -> None:
        """Raise unless the draft at `path` is sound. The editor is too young to trust.

        No part may be malformed, no sheet lost, and no other sheet's cells changed.
        """
        touched = {*self._changes.sheets, *self._changes.partly_changed}
        damaged = []
        with zipfile.ZipFile(path) as new, self._archive() as old:
            _check_well_formed(new)
            for name, part in self.parts.items():
                if name not in touched and _cells_in(new, part) != _cells_in(old, part):
                    damaged.append(name)
        expected = {*self.names, *self._changes.sheets}
        damaged += expected - set(SavedSheets(path).names)
        if damaged:
            raise RuntimeError(
                f"Writing would have damaged {damaged}, so the workbook was left as "
                "it was."
            )


def _adopted_years(book: SavedSheets) -> set[int]:
    return {plan.year for plan in read_memory(book).adopted}


def _check_well_formed(archive: zipfile.ZipFile) -> None:
    for part in archive.namelist():
        if part.endswith((".xml", ".rels")):
            parser = expat.ParserCreate(namespace_separator=" ")
            is_final = True  # Parse takes no keywords
            parser.Parse(archive.read(part), is_final)


def _cells_in(archive: zipfile.ZipFile, part: str) -> bytes:
    return split_cells(archive.read(part)).cells


def _relations(archive: zipfile.ZipFile, part: str) -> list[Any]:
    """Return the links from a part of the file to the other parts that it uses."""
    listing = get_rels_path(part)
    if listing not in archive.namelist():
        return []
    return list(get_dependents(archive, listing))


def _used_pictures(archive: zipfile.ZipFile, drawing: str) -> list[str]:
    """Return the part for each picture in a drawing. Charts that match share one."""
    part_by_id = {
        relation.Id.encode(): relation.target
        for relation in _relations(archive, drawing)
        if relation.TargetMode != "External"
    }
    used_ids = re.findall(rb':embed="([^"]*)"', archive.read(drawing))
    return [part_by_id[used] for used in used_ids if used in part_by_id]
