"""Draws the Quick start sheet, which asks for the least that describes a firm.

`book` and `sheet` are XlsxWriter's.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from ..report import style

QUICK_START = "Quick start"
INCOME = "Last year's income"
PROFIT = "Last year's profit"
GROWTH = "Growth a year"
RATES_BY = "Rates are by the"
CURRENCY = "Currency"


class _Question(NamedTuple):
    label: str
    help: str
    number_format: str


# These are asked once, of the whole firm.
_FIELDS = (
    _Question(INCOME, "Fees billed, in full", "#,##0"),
    _Question(PROFIT, "After everyone's salary, the partners' too", "#,##0"),
    _Question(GROWTH, "Of income, such as 5%", "0.0%"),
    _Question(RATES_BY, "", "@"),
    _Question(CURRENCY, "Such as EUR", "@"),
)
# These are asked of each grade.
_COLUMNS = (
    _Question("Grade", "Most junior first", "@"),
    _Question("People", "Today", "General"),
    _Question("Salary", "A year, each", "#,##0"),
    _Question("Rate", "What clients pay", "General"),
    _Question("Leavers", "Last year, if known", "General"),
)
HEADINGS = tuple(column.label for column in _COLUMNS)

_FIRST_FIELD_ROW = 3
_HEADER_ROW = 10
_GRADE_ROWS = 10
_BUTTON_ROW = _HEADER_ROW + _GRADE_ROWS + 2
_BUTTON = {
    "macro": "QuickStart",
    "caption": "Make my plan",
    "description": "Make my plan",
    "width": 144,
    "height": 38,
}


def draw_quick_start(book: Any, sheet: Any, with_button: bool) -> None:
    """Draw Quick start on an empty sheet."""
    sheet.hide_gridlines(option=2)  # on screen and in print
    sheet.set_tab_color(style.NAVY)
    sheet.fit_to_pages(width=1, height=1)
    sheet.set_default_row(height=20)
    sheet.set_row(0, height=30)
    sheet.set_column("A:A", 24)
    sheet.set_column("B:E", 17)

    sheet.write("A1", QUICK_START, _look(book, style.NAVY, bold=True, font_size=18))
    how = "click the button" if with_button else "see Start for how to run it"
    advice = f"Fill in the pale cells and {how}. That fills the other tabs, and solves."
    sheet.write("A2", advice, _look(book, style.GREY))
    _draw_fields(book, sheet)
    _draw_grades(book, sheet)
    if with_button:
        sheet.insert_button(_BUTTON_ROW, 0, _BUTTON)


def _draw_fields(book: Any, sheet: Any) -> None:
    label_look = _look(book, style.NAVY, bold=True)
    help_look = _look(book, style.GREY, font_size=9, indent=1)
    for row, field in enumerate(_FIELDS, _FIRST_FIELD_ROW):
        value = "day" if field.label == RATES_BY else None
        sheet.write(row, 0, field.label, label_look)
        sheet.write(row, 1, value, _pale_look(book, field.number_format, "right"))
        sheet.write(row, 2, field.help, help_look)
        if field.label == RATES_BY:
            rule = {"validate": "list", "source": ["day", "hour"]}
            sheet.data_validation(row, 1, row, 1, rule)


def _draw_grades(book: Any, sheet: Any) -> None:
    for position, column in enumerate(_COLUMNS):
        side = "left" if position == 0 else "right"
        help_look = _look(book, style.GREY, font_size=9, align=side)
        sheet.write(_HEADER_ROW - 1, position, column.help, help_look)
        heading = _look(book, style.WHITE, bold=True, bg_color=style.NAVY, align=side)
        sheet.write(_HEADER_ROW, position, column.label, heading)
        pale = _pale_look(book, column.number_format, side)
        sheet.write_column(_HEADER_ROW + 1, position, [None] * _GRADE_ROWS, pale)


def _look(book: Any, colour: str, **more: Any) -> Any:
    return book.add_format({"font_color": colour, "valign": "vcenter", **more})


def _pale_look(book: Any, number_format: str, side: str) -> Any:
    """Return the format of a cell that is to be filled in."""
    return _look(
        book,
        style.TYPED,
        num_format=number_format,
        align=side,
        bg_color=style.TO_FILL_IN,
        border=1,
        border_color=style.RULE,
    )
