"""Makes changes to a package, which is the zip of XML parts that a workbook file is.

Only this module knows pyOfficeEditor, "the editor". It parses every cell that it is
shown, which is slow. So it is shown only the sheets where single cells change. The
cells of the others are set aside, or written by `sheet_xml`, and put in afterwards.

The editor counts rows and columns from one, and takes colours without their "#".
"""

from __future__ import annotations

import io
import zipfile
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any

from pyofficeeditor import excel as editor
from pyofficeeditor._xml import XmlDocument
from pyofficeeditor.opc import OpcPackage

from ..errors import Address
from ..inputs.files.grid import Area
from ..inputs.files.xlsx import SavedSheets
from ..report import style
from ..report.charts.chart import is_signed
from .book import (
    A4_PAPER,
    PICTURE_PREFIX,
    TABLE_STYLE,
    Content,
    Look,
    Sheet,
    free_table_name,
    is_chart_name,
    reference,
)
from .sheet_xml import (
    cell_xml,
    cells_xml,
    split_cells,
    with_dimension,
    with_lists,
    without_cells,
)

_SCHEMAS = "http://schemas.openxmlformats.org"
_NAMESPACES = {
    "r": f"{_SCHEMAS}/officeDocument/2006/relationships",
    "xdr": f"{_SCHEMAS}/drawingml/2006/spreadsheetDrawing",
    "a": f"{_SCHEMAS}/drawingml/2006/main",
}
_CONTENT_TYPES = {
    ".xlsm": "application/vnd.ms-excel.sheet.macroEnabled.main+xml",
    ".xlsx": (
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
    ),
}
# A column's width in the file counts its padding, and Excel's own figure doesn't.
_COLUMN_PADDING = 0.71


@dataclass
class BookChanges:
    """The changes that are to be made to a saved workbook.

    Attributes:
        sheets: The sheets to add or refill, by name.
        cells: New contents for single cells.
        fills: New colours for single cells. None takes a colour off.
        tables: The block that the table on each of these sheets is to cover.
        shown: The sheet that the workbook is to open at, or None to leave that be.
    """

    sheets: dict[str, Sheet] = field(default_factory=dict)
    cells: dict[Address, Content] = field(default_factory=dict)
    fills: dict[Address, str | None] = field(default_factory=dict)
    tables: dict[str, Area] = field(default_factory=dict)
    shown: str | None = None

    @property
    def partly_changed(self) -> set[str]:
        """Return the names of the sheets where single cells or a table change."""
        addresses = (*self.cells, *self.fills)
        return {address.sheet for address in addresses} | set(self.tables)


def edited_package(original: SavedSheets, changes: BookChanges, suffix: str) -> bytes:
    """Return the workbook with the changes made, for a file with this suffix."""
    package = OpcPackage.from_bytes(original.data)
    partly_changed = changes.partly_changed
    cells_by_sheet = {}
    for name, part in original.parts.items():
        if name not in partly_changed:
            cells_by_sheet[name] = _set_cells_aside(package, part)

    book = _open_workbook(package)
    style_of = cache(partial(_style_of, book))
    for name, sheet in changes.sheets.items():
        target = book.sheet(name) if name in original.names else book.add_sheet(name)
        _refill(book, target, sheet)
        cells_by_sheet[name] = cells_xml(sheet, style_of)
    _make_small_changes(book, changes)
    _set_kind(book, suffix.lower())
    book.to_bytes()  # This hands what the editor holds over to the package.
    _restore_shared_strings(package, original.data)

    whole_parts = {}
    for name, cells in cells_by_sheet.items():
        part = book.sheet(name).part_name
        refilled = changes.sheets.get(name)
        whole_parts[part.lstrip("/")] = _with_cells(package.read(part), cells, refilled)
    return _zipped(package.to_bytes(), whole_parts)


def _set_cells_aside(package: OpcPackage, part: str) -> bytes:
    """Take the cells out of a sheet's part, and return them."""
    xml = package.read(part)
    package.write(part, without_cells(xml))
    return split_cells(xml).cells


def _with_cells(xml: bytes, cells: bytes, refilled: Sheet | None) -> bytes:
    """Return a sheet's part with its cells put in. `refilled` is None if unchanged."""
    before, _, after = split_cells(xml)
    if refilled:
        before = with_dimension(before, refilled)
        after = with_lists(after, refilled)
    return before + cells + after


def _open_workbook(package: OpcPackage) -> Any:
    book = editor.Workbook(package)
    _declare_prefixes(package.xml(book.workbook_part), "r")
    # This makes Excel recalculate whatever points at the results.
    book.mark_changed()
    # The editor reads every format again for each that it adds, and old workbooks have
    # thousands.
    styles = book.styles
    for lookup in ("cell_format", "ensure_font", "ensure_fill", "ensure_border"):
        setattr(styles, lookup, cache(getattr(styles, lookup)))
    return book


def _declare_prefixes(document: Any, *prefixes: str) -> None:
    """Declare the XML prefixes that the editor writes, as Excel does.

    Files from other programs may not declare them.
    """
    for prefix in prefixes:
        if not document.root.has(f"xmlns:{prefix}"):
            document.root.set(f"xmlns:{prefix}", _NAMESPACES[prefix])


def _style_of(book: Any, look: Look) -> int:
    """Return the number of the cell format for a look, adding it if it is new."""
    colour = editor.Color.from_rgb(look.colour[1:])
    cell_format = editor.CellFormat(
        number_format=look.number_format,
        font=editor.Font(style.FONT, look.size, look.bold, color=colour),
        fill=_fill_of(look.fill),
        alignment=editor.Alignment(horizontal=look.align, vertical="center"),
    )
    return int(book.styles.ensure_cell_format(cell_format))


def _fill_of(colour: str | None) -> editor.Fill:
    return editor.Fill.solid(colour[1:]) if colour else editor.Fill.none()


def _refill(book: Any, target: Any, sheet: Sheet) -> None:
    """Make the editor's sheet `target` like `sheet`, in all but its cells."""
    _declare_prefixes(target.document, "r")
    _remove_charts(book, target)
    root = target.document.root
    for leftover in ("cols", "mergeCells", "dimension", "autoFilter"):
        for element in list(root.children_named(leftover)):
            root.remove(element)
    for column, width in enumerate(sheet.widths, 1):
        target.set_column_width(column, width + _COLUMN_PADDING)
    _add_charts(target, sheet)
    _replace_tables(book, target, sheet)
    if sheet.hidden:
        target.visible = "hidden"
    else:
        _dress(target, sheet)


def _remove_charts(book: Any, target: Any) -> None:
    """Remove our charts. Some programs rename pictures, so a signature counts too."""
    for shape in target.shapes:
        if shape.kind != "picture":
            continue
        if is_signed(target.picture_data(shape.name)) or is_chart_name(shape.name):
            target.remove_shape(shape.name)
    for relation in book.package.relationships(target.part_name):
        if relation.type.endswith("/drawing"):
            _declare_prefixes(book.package.xml(relation.target_part), "xdr", "a")


def _add_charts(target: Any, sheet: Sheet) -> None:
    for number, picture in enumerate(sheet.pictures, 1):
        _, top = target.cell_origin(f"A{picture.row + 1}")
        target.add_picture(
            f"{PICTURE_PREFIX}{number}",
            picture.png,
            description=picture.description,
            left=picture.left,
            top=top,
            width=picture.width,
            height=picture.height,
        )


def _replace_tables(book: Any, target: Any, sheet: Sheet) -> None:
    """Remove the sheet's tables, and make one afresh if the sheet is a table."""
    old_names = [table.name for table in target.tables]
    for name in old_names:
        target.remove_table(name)
    if not sheet.table_columns:
        return
    if old_names:
        # It keeps the name that it had, which pivots and formulas refer to.
        name = old_names[0]
    else:
        name = free_table_name(sheet.table_name, book.table_names)
    for column in range(sheet.table_columns):
        _put(target, Address(sheet.name, 0, column), sheet.rows[0][column])
    block = reference(sheet.table_block)
    target.add_table(name, block, style=editor.TableStyle(TABLE_STYLE))
    target.freeze_panes("A2")


def _dress(target: Any, sheet: Sheet) -> None:
    """Colour the tab, hide the gridlines, and print the sheet one page wide."""
    target.tab_color = style.RESULT_TAB[1:]
    target.show_gridlines = False
    target.fit_to_page = True
    target.page_setup = editor.PageSetup(
        orientation="landscape" if sheet.table_columns else "portrait",
        paper_size=A4_PAPER,
        fit_to_width=1,
        fit_to_height=0,
    )


def _make_small_changes(book: Any, changes: BookChanges) -> None:
    """Make every change but those to whole sheets."""
    for address, content in changes.cells.items():
        _put(book.sheet(address.sheet), address, content)
    for address, colour in changes.fills.items():
        book.sheet(address.sheet)[address.cell].fill = _fill_of(colour)
    for name, block in changes.tables.items():
        _fit_table(book.sheet(name), block)
    if changes.shown:
        _show(book, changes.shown)


def _put(target: Any, address: Address, content: Content) -> None:
    """Change a cell. It keeps its format, and a new one takes its column's."""
    cell = editor.CellRef(address.row + 1, address.column + 1)
    if target.has_cell(cell):
        style_number = target.style_index(cell)
    else:
        style_number = target.column_style_index(cell.column)
    target.clear_cell(cell)
    xml = cell_xml(f'r="{address.cell}" s="{style_number or 0}"', content)
    target.place_cells(cell.row, [XmlDocument.parse(xml.encode()).root])


def _fit_table(target: Any, block: Area) -> None:
    """Make the table whose header is in the block's top row, if any, cover it."""
    top, left, bottom, right = block
    _declare_prefixes(target.document, "r")
    # A filter that stayed would hide rows that it was never applied to.
    if target.auto_filter and target.auto_filter.filtering:
        target.clear_auto_filter()
    for table in target.tables:
        overlaps = table.ref.left <= right + 1 and table.ref.right > left
        if table.ref.top != top + 1 or not overlaps:
            continue
        name = table.name
        table_style = table.style
        left = min(left, table.ref.left - 1)
        # A table needs a row below its header.
        covered = (top, left, max(bottom, top + 1), right)
        target.clear_table_filter(name)
        target.remove_table(name)
        target.add_table(name, reference(covered), style=table_style)


def _show(book: Any, name: str) -> None:
    # Two selected tabs would make a group, and what a user then types goes to both.
    for sheet in book.sheets:
        for view in sheet.document.root.descendants("sheetView"):
            if sheet.name == name:
                view.set("tabSelected", "1")
            elif view.has("tabSelected"):
                view.unset("tabSelected")
    book.sheet(name).visible = "visible"
    book.active = name


def _set_kind(book: Any, suffix: str) -> None:
    """Make the contents match the file's suffix, or Excel would refuse the file."""
    package = book.package
    part = book.workbook_part
    content_type = _CONTENT_TYPES.get(suffix)
    if content_type is None or package.content_types.of(part) == content_type:
        return
    package.content_types.set_override(part, content_type)
    if suffix == ".xlsx":
        _remove_macros(package, part)


def _remove_macros(package: Any, workbook_part: str) -> None:
    for relation in package.relationships(workbook_part):
        if relation.type.endswith("/vbaProject"):
            package.remove_part(relation.target_part)
            package.relationships(workbook_part).remove(relation.id)
            return


def _restore_shared_strings(package: OpcPackage, original: bytes) -> None:
    """Put the shared strings back as they were, unless some were added or removed.

    The editor recounts their uses, and gets that wrong for cells that it wasn't shown.
    """
    with zipfile.ZipFile(io.BytesIO(original)) as archive:
        for part in archive.namelist():
            if not part.endswith("sharedStrings.xml"):
                continue
            old_strings = archive.read(part)
            if package.read(part).count(b"si>") == old_strings.count(b"si>"):
                package.write(part, old_strings)


def _zipped(package: bytes, replaced: dict[str, bytes]) -> bytes:
    """Return the package with some parts replaced.

    The editor doesn't do this, as its harder compression takes longer than the rest.
    """
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(package)) as old, zipfile.ZipFile(file, "w") as new:
        for part in old.infolist():
            data = replaced.get(part.filename) or old.read(part)
            is_compressed = part.filename.endswith(".png")
            method = zipfile.ZIP_STORED if is_compressed else zipfile.ZIP_DEFLATED
            new.writestr(part, data, compress_type=method, compresslevel=2)
    return file.getvalue()
