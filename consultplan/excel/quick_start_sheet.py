"""Draws the Quick start sheet: all that an owner needs to know of the firm."""

from __future__ import annotations

from typing import Any

from ..report import style

QUICK_START = "Quick start"
HEADINGS = ("Grade", "People", "Salary", "Rate", "Leavers")
INCOME, PROFIT, GROWTH, RATES_BY, CURRENCY = FIELDS = (
    *("Last year's income", "Last year's profit", "Growth a year"),
    *("Rates are by the", "Currency"),
)
_HELP = (
    "Most junior first",
    "Today",
    "A year, each",
    "What clients pay",
    "Last year, if known",
)
_FIELD_HELP = (
    "Fees billed, in full",
    "After everyone's salary, the partners' too",
    "Of income, such as 5%",
    "",
    "Such as EUR",
)
_FIRST_FIELD, _HEADER_ROW, _GRADES = 3, 10, 10


def draw_quick_start(book: Any, sheet: Any, with_button: bool) -> None:
    def look(colour: str, **more: Any) -> Any:
        return book.add_format({"font_color": colour, "valign": "vcenter", **more})

    def typed(code: str, side: str = "right") -> Any:
        return look(
            "#0B4FBF",
            num_format=code,
            align=side,
            bg_color="#FFF8E6",
            border=1,
            border_color=style.RULE,
        )

    sheet.hide_gridlines(2)
    sheet.set_tab_color(style.NAVY)
    sheet.fit_to_pages(1, 1)
    sheet.set_default_row(20)
    sheet.set_row(0, 30)
    sheet.set_column(0, 0, 24)
    sheet.set_column(1, 4, 17)
    sheet.write(0, 0, QUICK_START, look(style.NAVY, bold=True, font_size=18))
    how = "click the button" if with_button else "see Start for how to run it"
    sheet.write(
        1,
        0,
        f"Fill in the pale cells and {how}. That fills the other tabs, and solves.",
        look(style.GREY),
    )
    looks = typed("#,##0"), typed("#,##0"), typed("0.0%"), typed("@"), typed("@")
    for row, (name, text, own) in enumerate(
        zip(FIELDS, _FIELD_HELP, looks, strict=True), _FIRST_FIELD
    ):
        sheet.write(row, 0, name, look(style.NAVY, bold=True))
        sheet.write(row, 1, "day" if name == RATES_BY else None, own)
        sheet.write(row, 2, text, look(style.GREY, font_size=9, indent=1))
        if name == RATES_BY:
            sheet.data_validation(
                row, 1, row, 1, {"validate": "list", "source": ["day", "hour"]}
            )
    for column, (name, text) in enumerate(zip(HEADINGS, _HELP, strict=True)):
        side = "right" if column else "left"
        sheet.write(
            _HEADER_ROW - 1, column, text, look(style.GREY, font_size=9, align=side)
        )
        sheet.write(
            _HEADER_ROW,
            column,
            name,
            look(style.WHITE, bold=True, bg_color=style.NAVY, align=side),
        )
        code = {"Grade": "@", "Salary": "#,##0"}.get(name, "General")
        sheet.write_column(_HEADER_ROW + 1, column, [None] * _GRADES, typed(code, side))
    if with_button:
        button = {
            "macro": "QuickStart",
            "caption": "Make my plan",
            "description": "Make my plan",
            "width": 144,
            "height": 38,
        }
        sheet.insert_button(_HEADER_ROW + _GRADES + 2, 0, button)
