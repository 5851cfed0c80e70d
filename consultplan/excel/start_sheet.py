"""Draws the Start sheet of a new workbook.

`book` and `sheet` are XlsxWriter's.
"""

from __future__ import annotations

from typing import Any

from ..report import style
from .book import A4_PAPER
from .start import CHANGED, EXAMPLE_BANNER, FIELDS, OUTCOME

_TAGLINE = "Whom to hire, promote and dismiss, for the most profit near your pyramid"
# Each row of buttons has a label, and the macro for each caption.
_BUTTONS = {
    "Plan": {
        "Solve": "SolveBase",
        "Solve all scenarios": "SolveAllScenarios",
        "Check inputs": "CheckInputs",
        "Report": "WriteReport",
    },
    "Explore": {
        "Price the pyramid": "PriceThePyramid",
        "What matters most": "WhatMattersMost",
        "Risk": "AssessRisk",
        "If we're wrong": "IfWeAreWrong",
    },
    "Your own firm": {
        "Quick start": "QuickStart",
        "Import staff": "ImportStaff",
        "Next year": "NextYear",
        "Undo next year": "UndoNextYear",
    },
}
_STEPS = {
    "1  Describe the firm": (
        "Quick start needs only a row for each grade. Import staff reads an export "
        "from your HR system."
    ),
    "2  Solve": (
        "Click a button. The status bar shows progress. Any problem is listed with a "
        "link to its cell."
    ),
    "3  Read the plan": (
        "The green tabs hold the results: one for each scenario, Compare, and tables "
        "with the detail."
    ),
}
_BUTTON_HINTS = (
    "Solve plans Base, the input as typed. Next year and the first three Explore "
    "buttons work on the Study scenario named in Settings.",
    "If the buttons do nothing, macros are blocked. Close the file and unblock it in "
    "its Properties, or do without:",
)
_WITHOUT_MACROS = (
    "Without macros: save and close this file, and open consultplan from the Start "
    "menu (on a Mac, from Applications)."
)

_COLUMN_WIDTHS = (3, 24, 88)
_LABEL_COLUMN = 1
_TEXT_COLUMN = 2
_TITLE_ROW = 1
_TAGLINE_ROW = 2
_EXAMPLE_ROW = 3
_BUTTONS_ROW = 4
_STEPS_ROW = 8
_LAST_RUN_ROW = 13
_HINTS_ROW = _LAST_RUN_ROW + len(FIELDS) + 2
# These are in pixels.
_BUTTON_WIDTH = 144
_BUTTON_HEIGHT = 38
_BUTTON_GAP = 8


def draw_start(book: Any, sheet: Any, is_example: bool, with_buttons: bool) -> None:
    """Draw Start on an empty sheet. It warns of made-up data if it `is_example`."""
    sheet.hide_gridlines(option=2)  # on screen and in print
    sheet.hide_row_col_headers()
    sheet.set_tab_color(style.NAVY)
    sheet.set_landscape()
    sheet.set_paper(A4_PAPER)
    sheet.fit_to_pages(width=1, height=1)
    for column, width in enumerate(_COLUMN_WIDTHS):
        sheet.set_column(column, column, width)
    sheet.set_default_row(height=21)

    _draw_banner(book, sheet, is_example)
    if with_buttons:
        _draw_buttons(book, sheet)
    _draw_steps(book, sheet)
    _draw_last_run(book, sheet)
    hints = [*_BUTTON_HINTS, _WITHOUT_MACROS] if with_buttons else [_WITHOUT_MACROS]
    hint_look = _look(book, style.GREY, font_size=10)
    sheet.write_column(_HINTS_ROW, _LABEL_COLUMN, hints, hint_look)


def _draw_banner(book: Any, sheet: Any, is_example: bool) -> None:
    title = _look(book, style.WHITE, bg_color=style.NAVY, font_size=26, bold=True)
    sheet.set_row(_TITLE_ROW, height=44)
    sheet.write_row(_TITLE_ROW, _LABEL_COLUMN, ["consultplan", None], title)

    tagline = _look(book, style.WHITE, bg_color=style.NAVY, font_size=12, valign="top")
    sheet.set_row(_TAGLINE_ROW, height=26)
    sheet.write_row(_TAGLINE_ROW, _LABEL_COLUMN, [_TAGLINE, None], tagline)

    warning = EXAMPLE_BANNER if is_example else None
    warning_look = _look(book, style.VERMILION, bold=True)
    sheet.write(_EXAMPLE_ROW, _LABEL_COLUMN, warning, warning_look)


def _draw_buttons(book: Any, sheet: Any) -> None:
    label_look = _look(book, style.NAVY, bold=True, font_size=13)
    for row, (label, macros) in enumerate(_BUTTONS.items(), _BUTTONS_ROW):
        sheet.set_row(row, height=38)
        sheet.write(row, _LABEL_COLUMN, label, label_look)
        for position, (caption, macro) in enumerate(macros.items()):
            button = {
                "macro": macro,
                "caption": caption,
                "description": caption,
                "width": _BUTTON_WIDTH,
                "height": _BUTTON_HEIGHT,
                "x_offset": _BUTTON_GAP + (_BUTTON_WIDTH + _BUTTON_GAP) * position,
                "y_offset": 6,
            }
            sheet.insert_button(row, _TEXT_COLUMN, button)


def _draw_steps(book: Any, sheet: Any) -> None:
    _draw_heading(book, sheet, row=_STEPS_ROW, text="Three steps")
    step_look = _look(book, style.NAVY, bold=True)
    text_look = _look(book, style.INK)
    for row, (step, text) in enumerate(_STEPS.items(), _STEPS_ROW + 1):
        sheet.write(row, _LABEL_COLUMN, step, step_look)
        sheet.write(row, _TEXT_COLUMN, text, text_look)


def _draw_last_run(book: Any, sheet: Any) -> None:
    _draw_heading(book, sheet, row=_LAST_RUN_ROW, text="Last run")
    label_look = _look(book, style.NAVY, bold=True, bg_color=style.TINT)
    value_look = _look(book, style.INK, bg_color=style.TINT)
    alert_if_yes = {
        "type": "text",
        "criteria": "begins with",
        "value": "Yes",
        "format": book.add_format({"font_color": style.ALERT, "bold": True}),
    }
    for row, label in enumerate(FIELDS, _LAST_RUN_ROW + 1):
        value = "Not solved yet" if label == OUTCOME else None
        sheet.write(row, _LABEL_COLUMN, label, label_look)
        sheet.write(row, _TEXT_COLUMN, value, value_look)
        if label == CHANGED:
            sheet.conditional_format(row, _TEXT_COLUMN, row, _TEXT_COLUMN, alert_if_yes)


def _draw_heading(book: Any, sheet: Any, row: int, text: str) -> None:
    look = _look(
        book, style.NAVY, bold=True, font_size=13, bottom=1, bottom_color=style.RULE
    )
    sheet.write_row(row, _LABEL_COLUMN, [text, None], look)


def _look(book: Any, colour: str, **more: Any) -> Any:
    usual = {"font_color": colour, "align": "left", "valign": "vcenter", "indent": 1}
    return book.add_format(usual | more)
