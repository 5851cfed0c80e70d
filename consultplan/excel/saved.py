"""Writes into a saved workbook and leaves the rest of it as it was. Only this module knows pyOfficeEditor."""

from __future__ import annotations

import io
import re
import zipfile
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any
from xml.parsers import expat

from openpyxl.packaging.relationship import get_dependents, get_rels_path
from pyofficeeditor import excel as editor
from pyofficeeditor._xml import XmlDocument
from pyofficeeditor.opc import OpcPackage

from ..answers.next_year_page import NEXT_YEAR
from ..errors import Address, InputError
from ..inputs.files.grid import Area
from ..inputs.files.sources import ADOPTED_SHEET
from ..inputs.files.xlsx import SavedSheets
from ..report import style
from ..report.charts.chart import SIGNATURE
from ..system.files import backup_of, contents_of, set_aside, write_workbook
from .book import (
    PICTURE_PREFIX,
    TABLE_STYLE,
    Cells,
    Content,
    Fills,
    Look,
    Sheet,
    free_table_name,
    is_chart_name,
    reference,
)
from .memory_sheet import read_memory
from .sheet_xml import (
    cell_xml,
    cells_xml,
    split_cells,
    with_dimension,
    with_lists,
    without_cells,
)

_SIGNED_WITHIN = 200  # bytes of a picture
_NAMESPACES = {
    "r": "officeDocument/2006/relationships",
    "xdr": "drawingml/2006/spreadsheetDrawing",
    "a": "drawingml/2006/main",
}
_CONTENT_TYPES = {
    ".xlsm": "application/vnd.ms-excel.sheet.macroEnabled.main+xml",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml",
}


class SavedBook(SavedSheets):
    """Changes are gathered, and made all at once by `save`."""

    def __init__(self, path: Path, data: bytes | None = None) -> None:
        super().__init__(path, data)
        self._as_read = self.data if data is None else contents_of(path)
        self._sheets: dict[str, Sheet] = {}
        self._cells: dict[Address, Content] = {}
        self._fills: dict[Address, str | None] = {}
        self._tables: dict[str, Area] = {}
        self._shown: str | None = None

    def write(self, sheet: Sheet) -> None:
        self._sheets[sheet.name] = sheet

    def put(self, name: str, row: int, column: int, content: Content) -> None:
        self._cells[Address(name, row, column)] = content

    def put_all(self, name: str, cells: Cells) -> None:
        self._cells |= {
            Address(name, *place): content for place, content in cells.items()
        }

    def has_formula(self, name: str, row: int, column: int) -> bool:
        with zipfile.ZipFile(io.BytesIO(self.data)) as archive:
            cell = rf'<(\w+:)?c [^>]*\br="{Address(name, row, column).cell}"[^>]*(?<!/)>\s*<(\w+:)?f\b'
            return bool(re.search(cell.encode(), archive.read(self.parts[name])))

    def shade(self, name: str, fills: Fills) -> None:
        self._fills |= {
            Address(name, *place): colour for place, colour in fills.items()
        }

    def fit_table(self, name: str, block: Area) -> None:
        self._tables[name] = block

    def show(self, name: str) -> None:
        self._shown = name

    def chart_count(self, name: str) -> int:
        with zipfile.ZipFile(io.BytesIO(self.data)) as archive:
            drawings = [
                one.target
                for one in _relations(archive, self.parts[name])
                if one.Type.endswith("/drawing")
            ]
            pictures = [
                part
                for drawing in drawings
                for part in _used_pictures(archive, drawing)
            ]
            return sum(
                _is_signed(archive.open(part).read(_SIGNED_WITHIN)) for part in pictures
            )

    def check_kind(self) -> None:
        if self.is_strict:
            raise InputError(
                f"{self.path.name} is a Strict Open XML workbook, which can be read but not written. In Excel, choose "
                "Save As, then Excel Workbook (.xlsx), and use that file."
            )

    def take_in_changes(self) -> None:
        """So that they can be read back. The file stays as it is."""
        if not (self._sheets or self._cells):
            return
        as_read = self._as_read
        SavedBook.__init__(self, self.path, self.edited(self.path.suffix))
        self._as_read = as_read

    def save(self, path: Path, insists: bool = True) -> Path:
        """Returns where it went. If someone has saved the file since it was read, that is beside it, or an error."""
        self.check_kind()
        was = (
            self._as_read
            if path.resolve() == self.path.resolve()
            else contents_of(path)
        )
        data = self.edited(path.suffix)
        if self._lacks_plans_in(backup_of(path)):
            set_aside(backup_of(path), "with adopted plans")
        return write_workbook(path, data, self._check, was, insists)

    def _lacks_plans_in(self, backup: Path) -> bool:
        """Then that is the better copy, and no later backup may replace it."""
        with suppress(InputError, OSError):
            old = SavedSheets(backup)
            if any(name.startswith((ADOPTED_SHEET, NEXT_YEAR)) for name in old.names):
                then, now = (
                    {one.year for one in read_memory(book).adopted}
                    for book in (old, self)
                )
                return bool(then - now)
        return False

    def edited(self, suffix: str) -> bytes:
        package = OpcPackage.from_bytes(self.data)
        # The editor parses every cell it is shown, so it is shown only the sheets where single cells change.
        opened = {where.sheet for where in (*self._cells, *self._fills)} | set(
            self._tables
        )
        cells = {
            name: _set_cells_aside(package, part)
            for name, part in self.parts.items()
            if name not in opened
        }
        book = editor.Workbook(package)
        _declare_prefixes(package.xml(book.workbook_part), "r")
        book.mark_changed()  # so that Excel recalculates whatever points at the results
        # The editor reads every format again for each one it adds, and old workbooks have thousands.
        styles: Any = book.styles
        for lookup in ("cell_format", "ensure_font", "ensure_fill", "ensure_border"):
            setattr(styles, lookup, cache(getattr(styles, lookup)))
        style_of = cache(partial(_style_of, book))
        for name, sheet in self._sheets.items():
            _refill(
                book,
                book.sheet(name) if name in self.names else book.add_sheet(name),
                sheet,
            )
            cells[name] = cells_xml(sheet, style_of)
        for where, content in self._cells.items():
            _put(book.sheet(where.sheet), where, content)
        for where, colour in self._fills.items():
            book.sheet(where.sheet)[where.cell].fill = (
                editor.Fill.solid(colour[1:]) if colour else editor.Fill.none()
            )
        for name, block in self._tables.items():
            _fit_table(book.sheet(name), block)
        if self._shown:
            _show(book, self._shown)
        _set_kind(book, suffix.lower())
        book.to_bytes()  # hands what it holds over to the package
        self._restore_shared_strings(package)
        whole = {}
        for name, xml in cells.items():
            part = book.sheet(name).part_name
            before, _, after = split_cells(package.read(part))
            if sheet_here := self._sheets.get(name):
                before, after = (
                    with_dimension(before, sheet_here),
                    with_lists(after, sheet_here),
                )
            whole[part.lstrip("/")] = before + xml + after
        return _zipped(package.to_bytes(), whole)

    def _restore_shared_strings(self, package: OpcPackage) -> None:
        """The editor recounts their uses, and gets that wrong for the cells that it wasn't shown."""
        with zipfile.ZipFile(io.BytesIO(self.data)) as old:
            for part in (
                part for part in old.namelist() if part.endswith("sharedStrings.xml")
            ):
                if package.read(part).count(b"si>") == old.read(part).count(b"si>"):
                    package.write(part, old.read(part))

    def _check(self, path: Path) -> None:
        """The editor is young, so distrust it: nothing malformed, no sheet lost, no other sheet's cells changed."""
        touched = {
            *self._sheets,
            *self._tables,
            *(where.sheet for where in (*self._cells, *self._fills)),
        }
        with (
            zipfile.ZipFile(path) as new,
            zipfile.ZipFile(io.BytesIO(self.data)) as old,
        ):
            for part in (
                part for part in new.namelist() if part.endswith((".xml", ".rels"))
            ):
                expat.ParserCreate(namespace_separator=" ").Parse(new.read(part), True)
            names = [name for name in self.parts if name not in touched]
            lost = [
                n
                for n in names
                if split_cells(new.read(self.parts[n]))[1]
                != split_cells(old.read(self.parts[n]))[1]
            ]
        lost += {*self.names, *self._sheets} - set(SavedSheets(path).names)
        if lost:
            raise RuntimeError(
                f"Writing would have damaged {lost}, so the workbook was left as it was."
            )


def _relations(archive: zipfile.ZipFile, part: str) -> list[Any]:
    listing = get_rels_path(part)
    return (
        list(get_dependents(archive, listing)) if listing in archive.namelist() else []
    )


def _used_pictures(archive: zipfile.ZipFile, drawing: str) -> list[str]:
    """Once for each use: two charts that look alike share one file."""
    files = {
        one.Id.encode(): one.target
        for one in _relations(archive, drawing)
        if one.TargetMode != "External"
    }
    return [
        files[used]
        for used in re.findall(rb':embed="([^"]*)"', archive.read(drawing))
        if used in files
    ]


def _is_signed(png: bytes) -> bool:
    return SIGNATURE.encode() in png[:_SIGNED_WITHIN]


def _zipped(package: bytes, replaced: dict[str, bytes]) -> bytes:
    """Here and not by the editor, whose harder compression takes longer than all the rest."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(package)) as old, zipfile.ZipFile(file, "w") as new:
        for part in old.infolist():
            how = (
                zipfile.ZIP_STORED
                if part.filename.endswith(".png")
                else zipfile.ZIP_DEFLATED
            )
            new.writestr(
                part,
                replaced.get(part.filename) or old.read(part),
                how,
                compresslevel=2,
            )
    return file.getvalue()


def _set_cells_aside(package: OpcPackage, part: str) -> bytes:
    xml = package.read(part)
    package.write(part, without_cells(xml))
    return split_cells(xml)[1]


def _declare_prefixes(document: Any, *prefixes: str) -> None:
    """The editor writes the prefixes that Excel uses, but files from other programs may not declare them."""
    for prefix in prefixes:
        if not document.root.has(f"xmlns:{prefix}"):
            document.root.set(
                f"xmlns:{prefix}",
                f"http://schemas.openxmlformats.org/{_NAMESPACES[prefix]}",
            )


def _style_of(book: Any, look: Look) -> int:
    align: Any = look.align
    wanted = editor.CellFormat(
        look.number_format,
        editor.Font(
            style.FONT,
            look.size,
            look.bold,
            color=editor.Color.from_rgb(look.colour[1:]),
        ),
        editor.Fill.solid(look.fill[1:]) if look.fill else editor.Fill.none(),
        alignment=editor.Alignment(align, "center"),
    )
    return int(book.styles.ensure_cell_format(wanted))


def _refill(book: Any, target: Any, sheet: Sheet) -> None:
    _declare_prefixes(target.document, "r")
    _remove_charts(book, target)
    for leftover in ("cols", "mergeCells", "dimension", "autoFilter"):
        for element in list(target.document.root.children_named(leftover)):
            target.document.root.remove(element)
    for column, width in enumerate(sheet.widths, 1):
        target.set_column_width(
            column, width + 0.71
        )  # the file counts the padding; Excel's own figure doesn't
    for number, picture in enumerate(sheet.pictures, 1):
        place = {
            "left": picture.left,
            "top": target.cell_origin(f"A{picture.row + 1}")[1],
        }
        size = {"width": picture.width, "height": picture.height}
        target.add_picture(
            f"{PICTURE_PREFIX}{number}",
            picture.png,
            description=picture.description,
            **place,
            **size,
        )
    tables = [table.name for table in target.tables]
    for name in tables:
        target.remove_table(name)
    if sheet.table_columns:
        _make_table(book, target, sheet, tables)
    if sheet.hidden:
        target.visible = "hidden"
        return
    target.tab_color, target.show_gridlines, target.fit_to_page = (
        style.RESULT_TAB[1:],
        False,
        True,
    )
    target.page_setup = editor.PageSetup(
        "landscape" if sheet.table_columns else "portrait",
        9,
        fit_to_width=1,
        fit_to_height=0,
    )


def _remove_charts(book: Any, target: Any) -> None:
    """Known by name or, as some programs rename pictures, by the signature inside."""
    for shape in target.shapes:
        is_signed = shape.kind == "picture" and _is_signed(
            target.picture_data(shape.name)
        )
        if is_signed or (shape.kind == "picture" and is_chart_name(shape.name)):
            target.remove_shape(shape.name)
    for relation in book.package.relationships(target.part_name):
        if relation.type.endswith("/drawing"):
            _declare_prefixes(book.package.xml(relation.target_part), "xdr", "a")


def _make_table(book: Any, target: Any, sheet: Sheet, names: list[str]) -> None:
    """It keeps the name that it had, which pivots and formulas refer to."""
    name = names[0] if names else free_table_name(sheet.table_name, book.table_names)
    for column in range(sheet.table_columns):
        _put(target, Address(sheet.name, 0, column), sheet.rows[0][column])
    block = reference((0, 0, len(sheet.rows) - 1, sheet.table_columns - 1))
    target.add_table(name, block, style=editor.TableStyle(TABLE_STYLE))
    target.freeze_panes("A2")


def _fit_table(target: Any, block: Area) -> None:
    top, left, bottom, right = block
    _declare_prefixes(target.document, "r")
    if (
        target.auto_filter and target.auto_filter.filtering
    ):  # or it would hide rows that it was never applied to
        target.clear_auto_filter()
    for table in target.tables:
        if (
            table.ref.top == top + 1
            and table.ref.left <= right + 1
            and table.ref.right > left
        ):
            name, look, left = table.name, table.style, min(left, table.ref.left - 1)
            target.clear_table_filter(name)
            target.remove_table(name)
            target.add_table(
                name, reference((top, left, max(bottom, top + 1), right)), style=look
            )


def _put(target: Any, where: Address, content: Content) -> None:
    at = editor.CellRef(where.row + 1, where.column + 1)
    look = (
        target.style_index(at)
        if target.has_cell(at)
        else target.column_style_index(at.column)
    )
    target.clear_cell(at)
    xml = cell_xml(f'r="{where.cell}" s="{look or 0}"', content)
    target.place_cells(at.row, [XmlDocument.parse(xml.encode()).root])


def _show(book: Any, name: str) -> None:
    # Two selected tabs would make a group, and what a user then types goes to both.
    for sheet in book.sheets:
        for view in sheet.document.root.descendants("sheetView"):
            if view.has("tabSelected") and sheet.name != name:
                view.unset("tabSelected")
            elif sheet.name == name:
                view.set("tabSelected", "1")
    book.sheet(name).visible = "visible"
    book.active = name


def _set_kind(book: Any, suffix: str) -> None:
    """Excel refuses a file whose contents don't match its extension."""
    package, part = book.package, book.workbook_part
    if (
        suffix in _CONTENT_TYPES
        and package.content_types.of(part) != _CONTENT_TYPES[suffix]
    ):
        package.content_types.set_override(part, _CONTENT_TYPES[suffix])
        for relation in package.relationships(part):
            if suffix == ".xlsx" and relation.type.endswith("/vbaProject"):
                package.remove_part(relation.target_part)
                package.relationships(part).remove(relation.id)
                break
