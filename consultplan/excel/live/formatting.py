"""A sheet's formats and column widths: in one call to the macro, or else block by block."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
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
_LANDSCAPE = 2
_ALIGNMENTS = {
    None: "",
    "left": -4131,
    "center": -4108,
    "right": -4152,
}  # Excel's own numbers


def orders_for(sheet: Sheet) -> list[str]:
    return [
        *(_order(block, look) for block, look in sheet.looks),
        *(_order(b, _PLAIN, w) for b, w in _widths(sheet)),
    ]


def format_sheet(
    target: Any, sheet: Sheet, macros: Macros, patiently: Patience
) -> None:
    orders = orders_for(sheet)
    # The macro answers how many orders it carried out, so one that was cut short on the way is noticed.
    if not orders or patiently(
        lambda: macros.run("FormatSheet", sheet.name, "|".join(orders))
    ) == len(orders):
        return
    for block, look in sheet.looks:
        if look.number_format != _PLAIN.number_format:
            patiently(
                partial(
                    _set_number_format,
                    target,
                    sheet.name,
                    block,
                    look.number_format,
                    macros,
                )
            )
        patiently(partial(_set_look, target, block, look))
    for block, width in _widths(sheet):
        patiently(partial(_set_width, target, block, width))


def dress_sheet(target: Any, sheet: Sheet, macros: Macros, is_mac: bool) -> None:
    """The tab's colour, no gridlines, and the page set-up."""
    macros.run(
        "DressSheet",
        sheet.name,
        _colour_number(style.RESULT_TAB),
        bool(sheet.table_columns),
    )
    if not sheet.table_columns:
        return
    with optional(
        "the page's orientation"
    ):  # here, as the macros of released workbooks don't set it
        if is_mac:
            target.api.page_setup_object.page_orientation.set(
                mac_back_end().kw.landscape
            )
        else:
            target.api.PageSetup.Orientation = _LANDSCAPE


def _widths(sheet: Sheet) -> Iterator[tuple[Area, float]]:
    for width, run in groupby(enumerate(sheet.widths), lambda column: column[1]):
        columns = [column for column, _ in run]
        yield (0, columns[0], 0, columns[-1]), width


def _order(block: Area, look: Look, width: float | None = None) -> str:
    """In the order that FormatSheet expects. What a cleared cell has anyway is left empty."""
    fields = (
        reference(block),
        "" if look.number_format == _PLAIN.number_format else look.number_format,
        "" if look.colour == _PLAIN.colour else _colour_number(look.colour),
        _colour_number(look.fill) if look.fill else "",
        "1" if look.bold else "",
        "" if look.size == _PLAIN.size else look.size,
        _ALIGNMENTS[look.align],
        "",  # released macros take this for wrapping
        width or "",
    )
    return "~".join(map(str, fields))


def _colour_number(colour: str) -> int:
    return int.from_bytes(bytes.fromhex(colour[1:]), "little")


def _set_number_format(
    target: Any, name: str, block: Area, code: str, macros: Macros
) -> None:
    """Through the macro if there is one: where the decimal mark is a comma, xlwings' own way misreads `code`."""
    if not macros.run("SetNumberFormat", name, reference(block), code):
        with optional("a number format"):
            area_of(target, block).number_format = code


def _set_width(target: Any, block: Area, width: float) -> None:
    area_of(target, block).column_width = width


def _set_look(target: Any, block: Area, look: Look) -> None:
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
