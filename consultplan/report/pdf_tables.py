"""Lays out the PDF's tables and key figures.

Lengths are in points, and `room` is the width to fill. ReportLab's commands for a
table's style give a cell as its column and then its row, with -1 for the last.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any

from reportlab import platypus
from reportlab.lib.enums import TA_LEFT, TA_RIGHT
from reportlab.pdfbase import pdfmetrics

from . import style
from .blocks import KeyFigures, Table
from .charts import fonts
from .pdf_text import BOLD, LINE_SPACING, REGULAR, heading, paragraph

EVERY_CELL = ((0, 0), (-1, -1))
_CELL_SIZE = 6.6
_CELL_PADDING = 7
# A letter from another font is taken to be so much wider.
_WIDE_LETTER = 3
# A table of up to so many rows moves to the next page whole. A longer one starts on
# this page if so much height is left.
_SHORT_TABLE_ROWS = 15
_HEIGHT_TO_START = 90
_TITLE_HEIGHT = 25
# Text that is wider than this wraps, however much room there is.
_WIDEST_CELL = 170
# Where room is short, a column of words that is wider than this wraps too. It keeps a
# share of its width, and room for a long word.
_WRAPS_BEYOND = 60
_SMALLEST_SHARE = 0.3
_NARROWEST_WORDS = 58


def key_figures(block: KeyFigures, room: float) -> Any:
    """Return a row of tiles, each with its label above its value."""
    labels = []
    values = []
    needs = []
    for label, value, number_format in block.figures:
        text = number_format.text(value)
        labels.append(paragraph(label, 7, style.GREY))
        values.append(paragraph(text, 10, style.NAVY, bold=True))
        # The value is larger than a cell's text, and the label may take two lines.
        words = [_width(word) for word in label.split()]
        needs.append(max(1.4 * _width(text), _width(label) / 1.6, *words) + 12)
    look = [
        ("BACKGROUND", *EVERY_CELL, style.TINT),
        ("BOTTOMPADDING", *_whole_row(0), 0),
    ]
    widths = _filling(room, needs)
    return platypus.Table(
        [labels, values], widths, style=look, spaceBefore=4, hAlign="LEFT"
    )


def table_parts(table: Table, room: float, page_height: float) -> Iterator[Any]:
    """Yield a table under its title, cut into several if it has many years across."""
    for number, columns in enumerate(_column_groups(table, room)):
        body = _table_of(table, columns, room)
        if len(table.rows) <= _SHORT_TABLE_ROWS:
            _, height = body.wrap(room, page_height)
            yield platypus.CondPageBreak(height + _TITLE_HEIGHT)
        else:
            yield platypus.CondPageBreak(_HEIGHT_TO_START)
        if number == 0:
            yield heading(table.title)
        yield body


def _column_groups(table: Table, room: float) -> Iterator[list[int]]:
    """Yield the columns of each part of a table. Every part has the first column."""
    others = list(range(1, len(table.header) - table.unprinted))
    parts = 1
    if table.by_row:
        label_width, *year_widths = _needs(table.header, table.texts)
        years_that_fit = max((room - label_width) // max(year_widths), 1)
        parts = math.ceil(len(year_widths) / years_that_fit)
    across = math.ceil(len(others) / parts)
    for start in range(0, len(others), across):
        yield [0, *others[start : start + across]]


def _table_of(table: Table, columns: list[int], room: float) -> Any:
    """Return ReportLab's table for some of the columns."""
    header = [table.header[column] for column in columns]
    rows = [[row[column] for column in columns] for row in table.texts]
    is_text = [table.is_text(column) for column in columns]
    measured = [row for index, row in enumerate(rows) if index not in table.headings]
    widths = _widths(_needs(header, measured), is_text, room)

    cells = [list(map(_header_cell, header, is_text))]
    for index, row in enumerate(rows):
        bold = index in table.totals or index in table.headings
        row_cells: list[Any] = list(row)
        for column, text in enumerate(row):
            if is_text[column] and _needs_a_paragraph(text, widths[column]):
                row_cells[column] = paragraph(text, _CELL_SIZE, bold=bold)
        cells.append(row_cells)
    look = _look(table, is_text)
    return platypus.Table(
        cells, widths, style=look, repeatRows=1, spaceAfter=4, hAlign="LEFT"
    )


def _header_cell(label: str, is_text: bool) -> Any:
    side = TA_LEFT if is_text else TA_RIGHT
    return paragraph(label, _CELL_SIZE, style.WHITE, bold=True, alignment=side)


def _needs_a_paragraph(text: str, width: float) -> bool:
    """Return whether text must wrap or change its font, which a bare string can't."""
    return _width(text) > width or bool(fonts.lacking(text))


def _look(table: Table, is_text: list[bool]) -> list[Any]:
    """Return the commands for a table's style. Its header is row 0."""
    look: list[Any] = [
        ("FONT", *EVERY_CELL, REGULAR, _CELL_SIZE, LINE_SPACING * _CELL_SIZE),
        ("TEXTCOLOR", *EVERY_CELL, style.INK),
        ("ALIGN", *EVERY_CELL, "RIGHT"),
        ("VALIGN", *EVERY_CELL, "TOP"),
        ("TOPPADDING", *EVERY_CELL, 1.5),
        ("BOTTOMPADDING", *EVERY_CELL, 1.5),
        ("LEFTPADDING", *EVERY_CELL, 3),
        ("RIGHTPADDING", *EVERY_CELL, 3),
        ("BACKGROUND", *_whole_row(0), style.NAVY),
        ("LINEBELOW", (0, 1), (-1, -1), 0.3, style.RULE),
    ]
    for column, has_words in enumerate(is_text):
        if has_words:
            look.append(("ALIGN", (column, 0), (column, -1), "LEFT"))
    for row in table.headings:
        look.append(("SPAN", *_whole_row(row + 1)))
        look.append(("FONTNAME", *_whole_row(row + 1), BOLD))
    for row in table.totals:
        look.append(("BACKGROUND", *_whole_row(row + 1), style.TINT))
        look.append(("FONTNAME", *_whole_row(row + 1), BOLD))
    return look


def _whole_row(row: int) -> tuple[tuple[int, int], tuple[int, int]]:
    return (0, row), (-1, row)


def _width(text: str) -> float:
    """Return the width of a cell that holds this text in bold, on one line."""
    lacking = fonts.lacking(text)
    wide_letters = sum(letter in lacking for letter in text)
    width = float(pdfmetrics.stringWidth(text, BOLD, _CELL_SIZE))
    return width + _CELL_PADDING + _WIDE_LETTER * wide_letters


def _needs(header: Sequence[str], rows: list[list[str]]) -> list[float]:
    """Return each column's width if only its heading and any long sentence may wrap."""
    needs = []
    for column, label in enumerate(header):
        texts = label.split() + [row[column] for row in rows]
        needs.append(min(max(map(_width, texts)), _WIDEST_CELL))
    return needs


def _widths(needs: list[float], is_text: list[bool], room: float) -> list[float]:
    """Share out the room. Numbers get what they need, and words wrap in the rest."""
    widths = list(needs)
    if sum(needs) > room:
        wrapping = [
            column
            for column, need in enumerate(needs)
            if is_text[column] and need > _WRAPS_BEYOND
        ]
        needed_for_words = sum(needs[column] for column in wrapping)
        left_for_words = room - sum(needs) + needed_for_words
        share = max(left_for_words / max(needed_for_words, 1), _SMALLEST_SHARE)
        for column in wrapping:
            widths[column] = max(needs[column] * share, _NARROWEST_WORDS)
    return _filling(room, widths)


def _filling(room: float, widths: list[float]) -> list[float]:
    """Scale widths so that they add up to `room`."""
    total = sum(widths)
    return [width * room / total for width in widths]
