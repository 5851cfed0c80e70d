"""A sheet's cells as XML. Written here because a library that models every cell takes seconds for a plan."""

from __future__ import annotations

import re
from collections.abc import Callable
from xml.sax.saxutils import escape

from ..errors import column_letters
from .book import LONGEST_TEXT, Content, Formula, Look, Sheet, reference

_OPENING = re.compile(rb"<((?:\w+:)?sheetData)\b[^>]*?(/?)>")
_DIMENSION = re.compile(rb'(<(?:\w+:)?dimension ref=")[^"]*')
_LISTS = re.compile(
    rb"<dataValidations\b[^>]*/>|<dataValidations\b.*?</dataValidations>", re.DOTALL
)
_AFTER_LISTS = re.compile(rb"<(?:hyperlinks|printOptions|pageMargins|pageSetup)\b")
_UNWRITABLE = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def split_cells(xml: bytes) -> tuple[bytes, bytes, bytes]:
    """A worksheet as what comes before its sheetData element, that element, and what comes after."""
    opening = _OPENING.search(xml)
    if opening is None:
        return xml, b"", b""
    end = (
        opening.end()
        if opening[2]
        else xml.index(b">", xml.rindex(b"</" + opening[1])) + 1
    )
    return xml[: opening.start()], xml[opening.start() : end], xml[end:]


def without_cells(xml: bytes) -> bytes:
    before, cells, after = split_cells(xml)
    opening = _OPENING.match(cells)
    return before + b"<" + opening[1] + b"/>" + after if opening else xml


def with_dimension(before: bytes, sheet: Sheet) -> bytes:
    """Some readers trust it, and the editor has seen only a table's header."""
    filled = reference((0, 0, len(sheet.rows) - 1, max(*map(len, sheet.rows), 1) - 1))
    return _DIMENSION.sub(rb"\g<1>" + filled.encode(), before, count=1)


def with_lists(after: bytes, sheet: Sheet) -> bytes:
    """Drop-downs that offer choices but let anything be typed."""
    if not sheet.lists:
        return after
    formulas = [
        (block, source[1:] if source[0] == "=" else f'"{source}"')
        for block, source in sheet.lists
    ]
    rules = "".join(
        f'<dataValidation type="list" allowBlank="1" sqref="{reference(block)}"><formula1>{escape(formula)}</formula1>'
        "</dataValidation>"
        for block, formula in formulas
    )
    element = (
        f'<dataValidations count="{len(formulas)}">{rules}</dataValidations>'.encode()
    )
    return _AFTER_LISTS.sub(
        lambda found: element + found[0], _LISTS.sub(b"", after), count=1
    )


def cells_xml(sheet: Sheet, style_of: Callable[[Look], int]) -> bytes:
    styles: list[dict[int, str]] = [{} for _ in sheet.rows]
    for (top, left, bottom, right), look in sheet.looks:
        styled = dict.fromkeys(range(left, right + 1), f' s="{style_of(look)}"')
        for row in range(top, bottom + 1):
            styles[row].update(styled)
    letters = [column_letters(column) for column in range(max(map(len, sheet.rows)))]
    rows = []
    for number, (contents, styled) in enumerate(
        zip(sheet.rows, styles, strict=True), 1
    ):
        cells = (
            cell_xml(f'r="{letters[column]}{number}"{styled.get(column, "")}', content)
            for column, content in enumerate(contents)
            if content is not None or column in styled
        )
        height = (
            f' ht="{sheet.heights[number - 1]}" customHeight="1"'
            if number - 1 in sheet.heights
            else ""
        )
        rows.append(f'<row r="{number}"{height}>{"".join(cells)}</row>')
    return f"<sheetData>{''.join(rows)}</sheetData>".encode()


def cell_xml(attributes: str, content: Content) -> str:
    if content is None:
        return f"<c {attributes}/>"
    if isinstance(content, Formula):
        kind = ' t="str"' if isinstance(content.result, str) else ""
        return f"<c {attributes}{kind}><f>{_text(content.text)}</f><v>{_text(str(content.result))}</v></c>"
    if isinstance(content, str):
        return f'<c {attributes} t="inlineStr"><is><t xml:space="preserve">{_text(content[:LONGEST_TEXT])}</t></is></c>'
    return f"<c {attributes}><v>{content}</v></c>"


def _text(text: str) -> str:
    return escape(_UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text))
