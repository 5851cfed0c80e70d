"""Writes a sheet's cells as XML. A library that models every cell takes seconds."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple
from xml.sax.saxutils import escape

from ..errors import column_letters
from ..inputs.files.grid import Area
from .book import LONGEST_TEXT, Content, Formula, Look, Sheet, block_from_a1, reference

_CELLS_TAG = re.compile(rb"<(?P<name>(?:\w+:)?sheetData)\b[^>]*?(?P<slash>/?)>")
_DIMENSION = re.compile(rb'(<(?:\w+:)?dimension ref=")[^"]*')
_LISTS = re.compile(
    rb"<dataValidations\b[^>]*/>|<dataValidations\b.*?</dataValidations>", re.DOTALL
)
_AFTER_LISTS = re.compile(rb"<(?:hyperlinks|printOptions|pageMargins|pageSetup)\b")
# A file spells what XML can't hold as _x0001_, and so must spell the _ of text like it.
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


class SheetXml(NamedTuple):
    """A worksheet's XML, cut around the sheetData element that holds its cells."""

    before: bytes
    cells: bytes
    after: bytes


def split_cells(xml: bytes) -> SheetXml:
    """Cut a worksheet around its cells. If it has none, all of it comes `before`."""
    opening = _CELLS_TAG.search(xml)
    if opening is None:
        return SheetXml(xml, b"", b"")
    start = opening.start()
    if opening["slash"]:
        end = opening.end()
    else:
        closing = xml.rindex(b"</" + opening["name"])
        end = xml.index(b">", closing) + 1
    return SheetXml(xml[:start], xml[start:end], xml[end:])


def without_cells(xml: bytes) -> bytes:
    """Return a worksheet with an empty element in place of its cells."""
    before, cells, after = split_cells(xml)
    opening = _CELLS_TAG.match(cells)
    if opening is None:
        return xml
    return before + b"<" + opening["name"] + b"/>" + after


def with_dimension(before: bytes, sheet: Sheet) -> bytes:
    """Return the XML before the cells, stating the block that they really fill.

    Some readers trust that, and the editor has seen only a table's header.
    """
    columns = max(*map(len, sheet.rows), 1)
    filled = reference(block_from_a1(len(sheet.rows), columns))
    return _DIMENSION.sub(rb"\g<1>" + filled.encode(), before, count=1)


def with_lists(after: bytes, sheet: Sheet) -> bytes:
    """Return the XML after the cells, with the sheet's drop-downs if it has any."""
    if not sheet.lists:
        return after
    rules = "".join(_list_xml(block, source) for block, source in sheet.lists)
    element = f'<dataValidations count="{len(sheet.lists)}">{rules}</dataValidations>'
    without_old = _LISTS.sub(b"", after)
    return _AFTER_LISTS.sub(lambda tag: element.encode() + tag[0], without_old, count=1)


def _list_xml(block: Area, source: str) -> str:
    """Return a drop-down that offers choices but lets anything be typed."""
    formula = source[1:] if source[0] == "=" else f'"{source}"'
    return (
        f'<dataValidation type="list" allowBlank="1" sqref="{reference(block)}">'
        f"<formula1>{escape(formula)}</formula1></dataValidation>"
    )


def cells_xml(sheet: Sheet, style_of: Callable[[Look], int]) -> bytes:
    """Return a sheet's sheetData element. `style_of` gives a look's number."""
    styles_by_row = _style_attributes(sheet, style_of)
    columns = max(map(len, sheet.rows))
    letters = [column_letters(column) for column in range(columns)]
    rows = []
    for row, contents in enumerate(sheet.rows):
        number = row + 1
        styles = styles_by_row[row]
        cells = [
            cell_xml(f'r="{letters[column]}{number}"{styles.get(column, "")}', content)
            for column, content in enumerate(contents)
            if content is not None or column in styles
        ]
        height = ""
        if row in sheet.heights:
            height = f' ht="{sheet.heights[row]}" customHeight="1"'
        rows.append(f'<row r="{number}"{height}>{"".join(cells)}</row>')
    return f"<sheetData>{''.join(rows)}</sheetData>".encode()


def _style_attributes(
    sheet: Sheet, style_of: Callable[[Look], int]
) -> list[dict[int, str]]:
    """Return the style attribute of each cell that has a look, by row and column."""
    styles_by_row: list[dict[int, str]] = [{} for _ in sheet.rows]
    for (top, left, bottom, right), look in sheet.looks:
        styles = dict.fromkeys(range(left, right + 1), f' s="{style_of(look)}"')
        for row in range(top, bottom + 1):
            styles_by_row[row].update(styles)
    return styles_by_row


def cell_xml(attributes: str, content: Content) -> str:
    """Return the element for one cell. `attributes` give its address and its style."""
    if content is None:
        return f"<c {attributes}/>"
    if isinstance(content, Formula):
        kind = ' t="str"' if isinstance(content.result, str) else ""
        formula = _escaped(content.text)
        result = _escaped(str(content.result))
        return f"<c {attributes}{kind}><f>{formula}</f><v>{result}</v></c>"
    if isinstance(content, str):
        text = _escaped(content[:LONGEST_TEXT])
        return (
            f'<c {attributes} t="inlineStr">'
            f'<is><t xml:space="preserve">{text}</t></is></c>'
        )
    return f"<c {attributes}><v>{content}</v></c>"


def _escaped(text: str) -> str:
    return escape(_UNWRITABLE.sub(lambda match: f"_x{ord(match[0]):04X}_", text))
