"""Lays pages out as a PDF.

Lengths are in points, and `room` is the width to fill. ReportLab calls whatever it can
place on a page a flowable, and the list of them all the story.
"""

from __future__ import annotations

import io
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from reportlab import platypus
from reportlab.lib.pagesizes import A4

from . import style
from .blocks import Block, Charts, KeyFigures, Page, Text, Tone
from .charts.chart import Chart, shortened
from .pdf_tables import EVERY_CELL, key_figures, table_parts
from .pdf_text import REGULAR, can_embed, heading, paragraph, register_fonts

__all__ = ["can_embed", "pdf_of"]

_PAPER_WIDTH, _PAPER_HEIGHT = A4
_MARGIN = 36
# ReportLab pads each side of a page's frame by this much.
_PADDING = 6
_WIDTH = _PAPER_WIDTH - 2 * _MARGIN - 2 * _PADDING
_HEIGHT = _PAPER_HEIGHT - 2 * _MARGIN - 2 * _PADDING
_FOOTER_SIZE = 7
_PAGE_NUMBER_WIDTH = 40
_COLOURS = {Tone.PLAIN: style.INK, Tone.QUIET: style.GREY, Tone.ALERT: style.ALERT}


def pdf_of(pages: Sequence[Page], title: str, in_full: bool) -> bytes:
    """Return a PDF of the pages. `in_full`, their detail follows all the answers."""
    register_fonts()
    story: list[Any] = []
    for section in _sections(pages, in_full):
        if story:
            story.append(platypus.PageBreak())
        story += section
    file = io.BytesIO()
    document = platypus.SimpleDocTemplate(
        file,
        pagesize=A4,
        title=title,
        author="consultplan",
        leftMargin=_MARGIN,
        rightMargin=_MARGIN,
        topMargin=_MARGIN,
        bottomMargin=_MARGIN,
    )
    document.build(story, onFirstPage=_draw_footer, onLaterPages=_draw_footer)
    return file.getvalue()


def _sections(pages: Sequence[Page], in_full: bool) -> Iterator[list[Any]]:
    """Yield the flowables of each part of the PDF that starts a new side of paper."""
    for page in pages:
        answers = [block for block in page.blocks if not block.is_detail]
        if page.fits_one_page:
            yield [_on_one_side(replace(page, blocks=answers))]
        else:
            yield _flowables(replace(page, blocks=answers))
    if not in_full:
        return
    for page in pages:
        if detail := [block for block in page.blocks if block.is_detail]:
            title = f"{page.title}: in detail"
            yield _flowables(replace(page, title=title, blocks=detail))


def _draw_footer(canvas: Any, document: Any) -> None:
    """Draw the title, shortened until it fits on one line, and the page's number."""
    title = document.title[:200]
    while True:
        line = paragraph(title, _FOOTER_SIZE, style.GREY)
        _, height = line.wrap(_WIDTH - _PAGE_NUMBER_WIDTH, _HEIGHT)
        is_one_line = height <= 10
        if is_one_line:
            break
        title = shortened(title, len(title) - 3)
    line.drawOn(canvas, _MARGIN + _PADDING, 20)
    canvas.setFont(REGULAR, _FOOTER_SIZE)
    canvas.setFillColor(style.GREY)
    canvas.drawRightString(_PAPER_WIDTH - _MARGIN - _PADDING, 22, str(document.page))


def _on_one_side(page: Page) -> Any:
    """Return a page that shrinks to fit one side of paper.

    It is laid out wider by as much as it must shrink, so that it then fills the width.
    """
    height = sum(_height_of(flowable) for flowable in _flowables(page))
    room = _WIDTH * max(height / _HEIGHT, 1)
    return platypus.KeepInFrame(_WIDTH, _HEIGHT, _flowables(page, room), mode="shrink")


def _height_of(flowable: Any) -> float:
    _, height = flowable.wrap(_WIDTH, _HEIGHT)
    return float(height + flowable.getSpaceBefore() + flowable.getSpaceAfter())


def _flowables(page: Page, room: float = _WIDTH) -> list[Any]:
    flowables = [
        paragraph(page.title, 17, style.NAVY, bold=True),
        paragraph(page.subtitle, 7.5, style.GREY, spaceAfter=8),
    ]
    if page.warning:
        warning = paragraph(page.warning, 9, style.ALERT, bold=True, spaceAfter=4)
        flowables.append(warning)
    for block in page.blocks:
        if not block.sheet_only:
            flowables += _block(block, room)
    return flowables


def _block(block: Block, room: float) -> Iterator[Any]:
    if isinstance(block, Text):
        yield _text(block)
    elif isinstance(block, KeyFigures):
        yield key_figures(block, room)
    elif isinstance(block, Charts):
        yield from _charts(block, room)
    else:
        yield from table_parts(block, room, page_height=_HEIGHT)


def _text(block: Text) -> Any:
    if block.tone == Tone.HEADING:
        return heading(block.text)
    if block.tone == Tone.STRONG:
        return paragraph(block.text, 9, style.NAVY, bold=True, spaceAfter=4)
    return paragraph(block.text, 7.5, _COLOURS[block.tone], spaceAfter=4)


def _charts(block: Charts, room: float) -> Iterator[Any]:
    look: Any = [
        ("VALIGN", *EVERY_CELL, "TOP"),
        ("LEFTPADDING", *EVERY_CELL, 0),
        ("RIGHTPADDING", *EVERY_CELL, 0),
    ]
    yield platypus.Spacer(width=0, height=6)
    for row in block.in_rows():
        across = row[0].across
        # They don't grow with `room`, as larger ones would make the page shrink more.
        images = [_image(chart, _WIDTH / across) for chart in row]
        widths = [room / across] * len(row)
        yield platypus.Table([images], widths, style=look, hAlign="LEFT")


def _image(chart: Chart, width: float) -> Any:
    """Return a chart at this width, or narrower if it would be too tall for a page."""
    scale = min(width / chart.width, 0.9 * _HEIGHT / chart.height)
    file = io.BytesIO(chart.png)
    return platypus.Image(file, width=chart.width * scale, height=chart.height * scale)
