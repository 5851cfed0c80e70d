"""Sets the PDF's text, in fonts that have its letters. Sizes are in points."""

from __future__ import annotations

import re
from functools import cache
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from reportlab import platypus
from reportlab.lib.colors import HexColor
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFError, TTFont

from . import style
from .charts import fonts

REGULAR = "DejaVuSans"
BOLD = "DejaVuSans-Bold"
# A line is so many times as high as its text's size.
LINE_SPACING = 1.3


@cache
def register_fonts() -> None:
    """Give ReportLab the charts' font. The PDF standard's own lack most accents."""
    pdfmetrics.registerFont(TTFont(REGULAR, fonts.usual_font()))
    pdfmetrics.registerFont(TTFont(BOLD, fonts.usual_font(bold=True)))


@cache
def can_embed(file: str) -> bool:
    """Give ReportLab a font, and return whether it took it. It takes only TrueType."""
    try:
        pdfmetrics.registerFont(TTFont(_font_name(file), file))
    except TTFError:
        return False
    return True


def _font_name(file: str) -> str:
    return re.sub(r"\W", "", Path(file).stem)


def paragraph(
    text: str, size: float, colour: str = style.INK, bold: bool = False, **more: Any
) -> Any:
    """Return text that wraps. `more` are options of ReportLab's ParagraphStyle."""
    look = ParagraphStyle(
        name="",
        fontName=BOLD if bold else REGULAR,
        fontSize=size,
        leading=LINE_SPACING * size,
        textColor=HexColor(colour),
        **more,
    )
    return platypus.Paragraph(_marked_up(text), look)


def heading(text: str) -> Any:
    """Return the heading of a table, or of a part of a page."""
    return paragraph(text, 9.5, style.NAVY, bold=True, spaceBefore=8, spaceAfter=3)


def _marked_up(text: str) -> str:
    """Return ReportLab's markup, with another font for each letter that needs one."""
    markup = {}
    for letter in fonts.lacking(text):
        if font := fonts.font_with(letter, can_embed):
            name = _font_name(font.file)
            markup[ord(letter)] = f'<font name="{name}">{letter}</font>'
    return escape(text).translate(markup)
