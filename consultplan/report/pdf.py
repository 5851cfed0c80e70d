"""Lays pages out as a PDF."""

from __future__ import annotations

import io
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from reportlab import platypus
from reportlab.lib.colors import HexColor
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFError, TTFont

from . import style
from .blocks import Block, Charts, KeyFigures, Page, Table, Text, Tone
from .charts import fonts
from .charts.chart import Chart, short

_MARGIN = 36
_ROOM = (
    A4[0] - 2 * _MARGIN - 12,
    A4[1] - 2 * _MARGIN - 12,
)  # the frame pads each side by 6
_SHORT_TABLE = 15  # rows. It moves to the next page whole
_REGULAR, _BOLD = "DejaVuSans", "DejaVuSans-Bold"
_TONES = {
    Tone.PLAIN: style.INK,
    Tone.STRONG: style.NAVY,
    Tone.QUIET: style.GREY,
    Tone.ALERT: style.ALERT,
}
_CELL_SIZE = 6.6
_NARROWEST_WORDS = 58  # points: a column that wraps still holds a long word


def pdf_of(pages: Sequence[Page], title: str, in_full: bool) -> bytes:
    _register_fonts()
    story: list[Any] = []
    for page in pages:
        answers = [block for block in page.blocks if not block.is_detail]
        story += (
            [_on_one_page(page, answers)]
            if page.fits_one_page
            else _page(page, answers)
        )
        story.append(platypus.PageBreak())
    for page in pages if in_full else ():  # the detail comes after all the answers
        if detail := [block for block in page.blocks if block.is_detail]:
            story += [
                *_page(replace(page, title=f"{page.title}: in detail"), detail),
                platypus.PageBreak(),
            ]
    file = io.BytesIO()
    margins: Any = dict.fromkeys(
        ("leftMargin", "rightMargin", "topMargin", "bottomMargin"), _MARGIN
    )
    document = platypus.SimpleDocTemplate(
        file, pagesize=A4, title=title, author="consultplan", **margins
    )
    document.build(story[:-1], onFirstPage=_footer, onLaterPages=_footer)
    return file.getvalue()


@cache
def _register_fonts() -> None:
    """The charts' font. The PDF standard's own fonts lack most accents."""
    for name in (_REGULAR, _BOLD):
        pdfmetrics.registerFont(TTFont(name, fonts.usual_font(bold=name == _BOLD)))


@cache
def can_embed(file: str) -> bool:
    """ReportLab takes only TrueType outlines."""
    try:
        pdfmetrics.registerFont(TTFont(_font_name(file), file))
    except TTFError:
        return False
    return True


def _font_name(file: str) -> str:
    return re.sub(r"\W", "", Path(file).stem)


def _marked_up(text: str) -> str:
    found = {
        letter: font
        for letter in fonts.lacking(text)
        if (font := fonts.font_with(letter, can_embed))
    }
    return escape(text).translate(
        {
            ord(k): f'<font name="{_font_name(file)}">{k}</font>'
            for k, (_, file) in found.items()
        }
    )


def _footer(canvas: Any, document: Any) -> None:
    room, title = _ROOM[0] - 40, document.title[:200]
    while (line := _paragraph(title, 7, style.GREY)).wrap(room, 100)[1] > 10:
        title = short(title, len(title) - 3)
    line.drawOn(canvas, _MARGIN + 6, 20)
    canvas.setFont(_REGULAR, 7)
    canvas.setFillColor(style.GREY)
    canvas.drawRightString(A4[0] - _MARGIN - 6, 22, str(document.page))


def _paragraph(
    text: str, size: float, colour: str = style.INK, bold: bool = False, **more: Any
) -> Any:
    look = ParagraphStyle(
        "",
        fontName=_BOLD if bold else _REGULAR,
        fontSize=size,
        leading=1.3 * size,
        textColor=HexColor(colour),
        **more,
    )
    return platypus.Paragraph(_marked_up(text), look)


def _heading(text: str) -> Any:
    return _paragraph(text, 9.5, style.NAVY, bold=True, spaceBefore=8, spaceAfter=3)


def _on_one_page(page: Page, blocks: Sequence[Block]) -> Any:
    """Laid out wider by as much as it must shrink, so that it then fills the width."""
    height = sum(
        one.wrap(*_ROOM)[1] + one.getSpaceBefore() + one.getSpaceAfter()
        for one in _page(page, blocks)
    )
    content = list(_page(page, blocks, _ROOM[0] * max(height / _ROOM[1], 1)))
    return platypus.KeepInFrame(*_ROOM, content, mode="shrink")


def _page(page: Page, blocks: Sequence[Block], room: float = _ROOM[0]) -> Iterator[Any]:
    yield _paragraph(page.title, 17, style.NAVY, bold=True)
    yield _paragraph(page.subtitle, 7.5, style.GREY, spaceAfter=8)
    if page.warning:
        yield _paragraph(page.warning, 9, style.ALERT, bold=True, spaceAfter=4)
    for block in blocks:
        if not block.sheet_only:
            yield from _block(block, room)


def _block(block: Block, room: float) -> Iterator[Any]:
    if isinstance(block, Text) and block.tone == Tone.HEADING:
        yield _heading(block.text)
    elif isinstance(block, Text):
        strong = block.tone == Tone.STRONG
        yield _paragraph(
            block.text, 9 if strong else 7.5, _TONES[block.tone], strong, spaceAfter=4
        )
    elif isinstance(block, KeyFigures):
        labels = [_paragraph(label, 7, style.GREY) for label, _, _ in block.figures]
        values = [
            _paragraph(shown.text(value), 10, style.NAVY, bold=True)
            for _, value, shown in block.figures
        ]
        widths = [
            max(
                1.4 * _width(shown.text(value)),
                _width(label) / 1.6,
                *map(_width, label.split()),
            )
            + 12
            for label, value, shown in block.figures
        ]
        look = [
            ("BACKGROUND", (0, 0), (-1, -1), style.TINT),
            ("BOTTOMPADDING", (0, 0), (-1, 0), 0),
        ]
        yield platypus.Table(
            [labels, values],
            [room * one / sum(widths) for one in widths],
            style=look,
            spaceBefore=4,
            hAlign="LEFT",
        )
    elif isinstance(block, Charts):
        yield from _charts(block, room)
    else:
        yield from _tables(block, room)


def _charts(block: Charts, room: float) -> Iterator[Any]:
    def image(chart: Chart, width: float) -> Any:
        scale = min(width / chart.width, 0.9 * _ROOM[1] / chart.height)
        return platypus.Image(
            io.BytesIO(chart.png), chart.width * scale, chart.height * scale
        )

    look: Any = [
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        *((f"{side}PADDING", (0, 0), (-1, -1), 0) for side in ("LEFT", "RIGHT")),
    ]
    yield platypus.Spacer(0, 6)
    for row in block.in_rows():
        across = row[0].across
        images = [
            image(chart, _ROOM[0] / across) for chart in row
        ]  # larger ones would make the page shrink more
        yield platypus.Table(
            [images], [room / across] * len(row), style=look, hAlign="LEFT"
        )


def _tables(table: Table, room: float) -> Iterator[Any]:
    """A table with a column for each of many years is cut into several."""
    others = list(range(1, len(table.header) - table.unprinted))
    parts = 1
    if table.by_row:
        label, *years = _needs(list(table.header), table.texts)
        parts = math.ceil(len(years) / max((room - label) // max(years), 1))
    across = math.ceil(len(others) / parts)
    title = _heading(table.title)
    for start in range(0, len(others), across):
        body = _table(table, [0, *others[start : start + across]], room)
        needs = (
            body.wrap(room, _ROOM[1])[1] + 25 if len(table.rows) <= _SHORT_TABLE else 90
        )
        yield platypus.CondPageBreak(needs)
        yield from (body,) if start else (title, body)


def _table(table: Table, columns: list[int], room: float) -> Any:
    texts = [[row[c] for c in columns] for row in table.texts]
    is_text = [table.is_text(c) for c in columns]
    fitted = [row for r, row in enumerate(texts) if r not in table.headings]
    widths = _widths([table.header[c] for c in columns], fitted, is_text, room)
    cells = [
        [
            _paragraph(
                table.header[c],
                _CELL_SIZE,
                style.WHITE,
                True,
                alignment=0 if left else 2,
            )
            for c, left in zip(columns, is_text, strict=True)
        ]
    ]
    for r, row in enumerate(texts):
        bold = r in (*table.totals, *table.headings)
        cells.append(
            [
                _paragraph(text, _CELL_SIZE, bold=bold)
                if left and (_width(text) > width or fonts.lacking(text))
                else text
                for text, left, width in zip(row, is_text, widths, strict=True)
            ]
        )
    everywhere = (0, 0), (-1, -1)
    look: list[Any] = [
        ("FONT", *everywhere, _REGULAR, _CELL_SIZE, 1.3 * _CELL_SIZE),
        ("ALIGN", *everywhere, "RIGHT"),
        *(("ALIGN", (c, 0), (c, -1), "LEFT") for c, left in enumerate(is_text) if left),
        ("TEXTCOLOR", *everywhere, style.INK),
        ("VALIGN", *everywhere, "TOP"),
        *(
            (f"{side}PADDING", *everywhere, size)
            for side, size in (("TOP", 1.5), ("BOTTOM", 1.5), ("LEFT", 3), ("RIGHT", 3))
        ),
        ("BACKGROUND", (0, 0), (-1, 0), style.NAVY),
        ("LINEBELOW", (0, 1), (-1, -1), 0.3, style.RULE),
    ]
    for r in table.headings:
        look += [
            ("SPAN", (0, r + 1), (-1, r + 1)),
            ("FONTNAME", (0, r + 1), (-1, r + 1), _BOLD),
        ]
    for r in table.totals:
        look += [
            ("BACKGROUND", (0, r + 1), (-1, r + 1), style.TINT),
            ("FONTNAME", (0, r + 1), (-1, r + 1), _BOLD),
        ]
    return platypus.Table(
        cells, widths, style=look, repeatRows=1, spaceAfter=4, hAlign="LEFT"
    )


def _width(text: str) -> float:
    wide = fonts.lacking(text)
    return (
        float(pdfmetrics.stringWidth(text, _BOLD, _CELL_SIZE))
        + 7
        + 3 * sum(letter in wide for letter in text)
    )


def _needs(header: list[str], texts: list[list[str]]) -> list[float]:
    """Each column's width if only its heading, and any long sentence, may wrap."""

    def width(text: str) -> float:
        return min(_width(text), 170)

    return [
        max(map(width, [*label.split(), *(row[c] for row in texts)]))
        for c, label in enumerate(header)
    ]


def _widths(
    header: list[str], texts: list[list[str]], is_text: list[bool], room: float
) -> list[float]:
    """Numbers get the room they need; words share the rest and wrap."""
    needs = _needs(header, texts)
    if sum(needs) > room:
        wordy = [left and need > 60 for need, left in zip(needs, is_text, strict=True)]
        words = sum(need for need, wraps in zip(needs, wordy, strict=True) if wraps)
        share = max((room - sum(needs) + words) / max(words, 1), 0.3)
        needs = [
            max(need * share, _NARROWEST_WORDS) if wraps else need
            for need, wraps in zip(needs, wordy, strict=True)
        ]
    return [need * room / sum(needs) for need in needs]
