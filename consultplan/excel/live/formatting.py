"""Formats a sheet in open Excel: in one call to the macro, or else block by block.

`target` is always the sheet as xlwings has it.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from ...inputs.files.grid import Area
from ...report import style
from ..book import Look, Sheet, reference
from ..safe_xlwings import mac_back_end
from .macros import Macros
from .reading import area_of
from .refusals import Patience, optional

_PLAIN = Look()
# These are Excel's own numbers.
_LANDSCAPE = 2
_ALIGNMENTS = {"left": -4131, "center": -4108, "right": -4152}


def orders_for(sheet: Sheet) -> list[str]:
    """Return the sheet's looks and widths as orders for the macro's FormatSheet."""
    looks = [_order(block, look) for block, look in sheet.looks]
    widths = [_order(block, _PLAIN, width) for block, width in _widths(sheet)]
    return looks + widths


def format_sheet(
    target: Any, sheet: Sheet, macros: Macros, patiently: Patience
) -> None:
    """Give `target` the sheet's looks and column widths."""
    orders = orders_for(sheet)
    if not orders:
        return
    # The macro answers how many orders it carried out, so a list that was cut short on
    # the way is noticed.
    carried_out = patiently(macros.run, "FormatSheet", sheet.name, "|".join(orders))
    if carried_out == len(orders):
        return

    def set_number_format(block: Area, code: str) -> None:
        # The macro is tried first: where the decimal mark is a comma, xlwings' own way
        # misreads the code.
        if not macros.run("SetNumberFormat", sheet.name, reference(block), code):
            with optional("a number format"):
                area_of(target, block).number_format = code

    for block, look in sheet.looks:
        if look.number_format != _PLAIN.number_format:
            patiently(set_number_format, block, look.number_format)
        patiently(_set_look, target, block, look)
    for block, width in _widths(sheet):
        patiently(_set_width, target, block, width)


def dress_sheet(target: Any, sheet: Sheet, macros: Macros, is_mac: bool) -> None:
    """Colour a new sheet's tab, hide its gridlines, and set up its page."""
    is_table = bool(sheet.table_columns)
    macros.run("DressSheet", sheet.name, _colour_number(style.RESULT_TAB), is_table)
    if not is_table:
        return
    # This is done here, as the macros of released workbooks don't set it.
    with optional("the page's orientation"):
        if is_mac:
            landscape = mac_back_end().kw.landscape
            target.api.page_setup_object.page_orientation.set(landscape)
        else:
            target.api.PageSetup.Orientation = _LANDSCAPE


def _widths(sheet: Sheet) -> Iterator[tuple[Area, float]]:
    """Yield each run of columns of one width, as its top cells and that width."""
    left = 0
    for width, run in groupby(sheet.widths):
        right = left + len(list(run)) - 1
        yield (0, left, 0, right), width
        left = right + 1


def _order(block: Area, look: Look, width: float | None = None) -> str:
    """Return an order for FormatSheet. What a cleared cell has anyway is left empty."""
    fields = (
        reference(block),
        "" if look.number_format == _PLAIN.number_format else look.number_format,
        "" if look.colour == _PLAIN.colour else _colour_number(look.colour),
        _colour_number(look.fill) if look.fill else "",
        "1" if look.bold else "",
        "" if look.size == _PLAIN.size else look.size,
        _ALIGNMENTS[look.align] if look.align else "",
        "",  # Released macros take this field for wrapping.
        width or "",
    )
    return "~".join(map(str, fields))


def _colour_number(colour: str) -> int:
    """Return "#RRGGBB" as Excel numbers it, with red in the lowest byte."""
    return int.from_bytes(bytes.fromhex(colour[1:]), "little")


def _set_width(target: Any, block: Area, width: float) -> None:
    area_of(target, block).column_width = width


def _set_look(target: Any, block: Area, look: Look) -> None:
    """Give a cleared block all of a look but its number format."""
    if look._replace(number_format=_PLAIN.number_format) == _PLAIN:
        return
    area = area_of(target, block)
    with optional("a cell format"):
        if look.fill:
            area.color = look.fill
        if look.colour != _PLAIN.colour:
            area.font.color = look.colour
        if look.bold:
            area.font.bold = True
        if look.size != _PLAIN.size:
            area.font.size = look.size
        if look.align:
            area.horizontal_alignment = look.align
