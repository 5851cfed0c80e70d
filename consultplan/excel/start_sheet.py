"""Draws the Start sheet of a new workbook."""

from __future__ import annotations

from typing import Any

from ..report import style
from .start import EXAMPLE_BANNER, FIELDS, OUTCOME

_STEPS = (
    (
        "1  Describe the firm",
        "Quick start needs only a row for each grade. Import staff reads an export from your HR system.",
    ),
    (
        "2  Solve",
        "Click a button. The status bar shows progress. Any problem is listed with a link to its cell.",
    ),
    (
        "3  Read the plan",
        "The green tabs hold the results: one for each scenario, Compare, and tables with the detail.",
    ),
)
_BUTTONS = (
    (
        "Plan",
        (
            ("Solve", "SolveBase"),
            ("Solve all scenarios", "SolveAllScenarios"),
            ("Check inputs", "CheckInputs"),
            ("Report", "WriteReport"),
        ),
    ),
    (
        "Explore",
        (
            ("Price the pyramid", "PriceThePyramid"),
            ("What matters most", "WhatMattersMost"),
            ("Risk", "AssessRisk"),
            ("If we're wrong", "IfWeAreWrong"),
        ),
    ),
    (
        "Your own firm",
        (
            ("Quick start", "QuickStart"),
            ("Import staff", "ImportStaff"),
            ("Next year", "NextYear"),
            ("Undo next year", "UndoNextYear"),
        ),
    ),
)
_HINTS = (
    "Solve plans Base, the input as typed. Next year and the first three Explore buttons work on the Study "
    "scenario named "
    "in Settings.",
    "If the buttons do nothing, macros are blocked. Close the file and unblock it in its Properties, or do without:",
    "Without macros: save and close this file, and open consultplan from the Start menu (on a Mac, from Applications).",
)


def draw_start(book: Any, sheet: Any, is_example: bool, with_buttons: bool) -> None:
    def look(colour: str = style.INK, **more: Any) -> Any:
        return book.add_format(
            {
                "font_color": colour,
                "align": "left",
                "valign": "vcenter",
                "indent": 1,
                **more,
            }
        )

    sheet.hide_gridlines(2)
    sheet.hide_row_col_headers()
    sheet.set_tab_color(style.NAVY)
    sheet.set_landscape()
    sheet.set_paper(9)
    sheet.fit_to_pages(1, 1)
    for column, width in enumerate((3, 24, 88)):
        sheet.set_column(column, column, width)
    sheet.set_default_row(21)
    sheet.set_row(1, 44)
    banner = (
        (1, "consultplan", 26, True),
        (
            2,
            "Whom to hire, promote and dismiss, for the most profit near your pyramid",
            12,
            False,
        ),
    )
    for row, text, size, bold in banner:
        sheet.write_row(
            row,
            1,
            [text, None],
            look(
                style.WHITE,
                bg_color=style.NAVY,
                font_size=size,
                bold=bold,
                valign="top" if row > 1 else "vcenter",
            ),
        )
    sheet.set_row(2, 26)
    sheet.write(
        3, 1, EXAMPLE_BANNER if is_example else None, look(style.VERMILION, bold=True)
    )

    label, heading = (
        look(style.NAVY, bold=True),
        look(style.NAVY, bold=True, font_size=13, bottom=1, bottom_color=style.RULE),
    )
    for row, (name, buttons) in enumerate(_BUTTONS if with_buttons else (), 4):
        sheet.set_row(row, 38)
        sheet.write(row, 1, name, look(style.NAVY, bold=True, font_size=13))
        for place, (caption, macro) in enumerate(buttons):
            box = {
                "width": 144,
                "height": 38,
                "x_offset": 8 + 152 * place,
                "y_offset": 6,
            }
            sheet.insert_button(
                row,
                2,
                {"macro": macro, "caption": caption, "description": caption, **box},
            )

    sheet.write_row(8, 1, ["Three steps", None], heading)
    for row, (step, text) in enumerate(_STEPS, 9):
        sheet.write(row, 1, step, label)
        sheet.write(row, 2, text, look())

    sheet.write_row(13, 1, ["Last run", None], heading)
    for row, name in enumerate(FIELDS, 14):
        sheet.write(row, 1, name, look(style.NAVY, bold=True, bg_color=style.TINT))
        sheet.write(
            row,
            2,
            "Not solved yet" if name == OUTCOME else None,
            look(bg_color=style.TINT),
        )
    changed = {
        "type": "text",
        "criteria": "begins with",
        "value": "Yes",
        "format": book.add_format({"font_color": style.ALERT, "bold": True}),
    }
    sheet.conditional_format(13 + len(FIELDS), 2, 13 + len(FIELDS), 2, changed)
    for row, hint in enumerate(
        _HINTS if with_buttons else _HINTS[2:], 15 + len(FIELDS)
    ):
        sheet.write(row, 1, hint, look(style.GREY, font_size=10))
