"""Builds a new workbook from the schema."""

from __future__ import annotations

import io
import math
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

import xlsxwriter

from .. import schema
from ..report import style
from ..schema import GRADE, KEYS, PARAMETERS, Column, Kind, Tab, Value
from .book import TABLE_STYLE
from .quick_start_sheet import QUICK_START, draw_quick_start
from .start import START
from .start_sheet import draw_start
from .vba import vba_project

Rows = Mapping[
    Tab, Sequence[Sequence[Value | None]]
]  # by tab, in the schema's order of columns, then any note

_HEADER_ROW = 3  # under a title, a description and each column's help
_LAST_ROW = 1_048_575
_LISTS = "consultplan lists"
_NUMBER_FORMATS = {
    Kind.NAME: "@",
    Kind.CHOICE: "@",
    Kind.YEAR: "0",
    Kind.WHOLE: "0",
    Kind.PERCENT: "0.0#%",
}
_NOTES = Column(name="Notes", kind=Kind.NAME, unit="text", help="What the setting does")
_ROW_NOTES = Column(
    name="Notes", kind=Kind.NAME, unit="text", help="Which values are only assumed"
)
_WIDTHS = {
    schema.SETTING: 28,
    _NOTES: 78,
    _ROW_NOTES: 78,
    schema.SETTING_VALUE: 24,
    schema.SCENARIO_VALUE: 24,
    schema.SCENARIO: 24,
    schema.PARAMETER: 24,
    schema.LEVEL: 13,
    schema.YEAR: 13,
}


def build_workbook(rows: Rows, with_macros: bool = True) -> bytes:
    file = io.BytesIO()
    book = xlsxwriter.Workbook(file, {"in_memory": True})
    book.set_properties(
        {"title": "consultplan workforce plan", "created": datetime(2026, 1, 1)}
    )
    book.set_size(2400, 1400)
    book.set_tab_ratio(85)
    typed = rows.get(schema.SETTINGS)
    settings = (
        {**schema.STARTING_SETTINGS}
        if typed is None
        else {schema.SETTING_BY_NAME[str(row[0])]: row[1] for row in typed}
    )
    draw_start(
        book,
        book.add_worksheet(START),
        settings.get(schema.FIRM) in schema.EXAMPLE_FIRMS,
        with_macros,
    )
    draw_quick_start(book, book.add_worksheet(QUICK_START), with_macros)
    _draw_settings(
        book,
        settings,
        {str(row[0]): f"{row[2]} " for row in typed or () if any(row[2:])},
    )
    starting = [schema.STARTING_RATES.get(column) for column in schema.RATES.columns]
    rows = {schema.RATES: [starting], **rows}
    for tab in schema.TABS[1:]:
        _draw_tab(book, tab, rows.get(tab, ()))
    _draw_hidden_sheets(book)
    if with_macros:
        book.add_vba_project(vba_project(len(book.worksheets())), is_stream=True)
        book.set_vba_name()
        for sheet in book.worksheets():
            sheet.set_vba_name()
    book.close()
    return file.getvalue()


def _cell_format(book: Any, column: Column, values: Sequence[Value | None] = ()) -> Any:
    code = _NUMBER_FORMATS.get(column.kind, "General")
    if column.kind is Kind.MONEY:
        has_cents = column.unit == "money an hour" or any(
            isinstance(one, float) and one % 1 for one in values
        )
        code = "#,##0.00" if has_cents else "#,##0"
    # Blue is the modeller's sign for a typed number.
    colour = style.INK if column.is_text or column in KEYS else "#0B4FBF"
    return book.add_format(
        {"num_format": code, "font_color": colour, "align": _side(column), "indent": 1}
    )


def _side(column: Column) -> str:
    return "left" if column.is_text or column.kind is Kind.ANY else "right"


def _write(sheet: Any, row: int, column: int, value: Value | None, look: Any) -> None:
    if isinstance(value, str) and value:
        sheet.write_string(row, column, value, look)
    elif isinstance(value, int | float):
        sheet.write_number(row, column, value, look)
    else:
        sheet.write_blank(row, column, None, look)


def _draw_frame(
    book: Any, tab: Tab, columns: Sequence[Column], looks: Sequence[Any], rows: int
) -> Any:
    sheet = book.add_worksheet(tab.name)
    sheet.set_tab_color(style.OPTIONAL_TAB if tab.optional else style.INPUT_TAB)
    sheet.hide_gridlines(2)
    sheet.set_landscape()
    sheet.set_paper(9)
    sheet.fit_to_pages(1, 0)
    sheet.freeze_panes(_HEADER_ROW + 1, 0)
    sheet.set_row(0, 28)
    sheet.set_row(_HEADER_ROW - 1, 66 if len(columns) > 3 else 28)
    title = book.add_format({"bold": True, "font_size": 18, "font_color": style.NAVY})
    sheet.write_string(0, 0, tab.name + (" (optional)" if tab.optional else ""), title)
    sheet.write_string(1, 0, tab.help, book.add_format({"font_color": style.GREY}))
    headers = []
    for index, (column, look) in enumerate(zip(columns, looks, strict=True)):
        sheet.set_column(
            index,
            index,
            _WIDTHS.get(
                column, max(len(column.name) + 5, 20 if column.is_text else 17)
            ),
            look,
        )
        side = {"align": _side(column), "indent": 1}
        helping = {
            "font_color": style.GREY,
            "font_size": 9,
            "text_wrap": True,
            "valign": "bottom",
            "bg_color": style.TINT,
        }
        sheet.write_string(
            _HEADER_ROW - 1, index, _help(column), book.add_format(helping | side)
        )
        # A right-aligned heading needs room for its filter button.
        heading = {
            "bold": True,
            "font_color": style.WHITE,
            "bg_color": style.NAVY,
            **side,
            "indent": 1 + (side["align"] == "right"),
        }
        headers.append(
            {
                "header": column.name,
                "header_format": book.add_format(heading),
                "format": look,
            }
        )
    table = {
        "name": f"{tab.name.title().replace(' ', '')}Table",
        "style": TABLE_STYLE,
        "columns": headers,
    }
    sheet.add_table(_HEADER_ROW, 0, _HEADER_ROW + max(rows, 1), len(columns) - 1, table)
    return sheet


def _help(column: Column) -> str:
    return f"{column.help} ({column.unit})"


def _draw_tab(book: Any, tab: Tab, rows: Sequence[Sequence[Value | None]]) -> None:
    has_notes = any(len(row) > len(tab.columns) for row in rows)
    columns = (*tab.columns, _ROW_NOTES) if has_notes else tab.columns
    looks = [
        _cell_format(book, column, [row[index] for row in rows])
        for index, column in enumerate(columns)
    ]
    sheet = _draw_frame(book, tab, columns, looks, len(rows))
    for row, values in enumerate(rows, _HEADER_ROW + 1):
        for index, value in enumerate(values):
            _write(sheet, row, index, value, looks[index])
    for index, column in enumerate(tab.columns):
        if rule := _list_rule(tab, column) or _rule(column):
            sheet.data_validation(_HEADER_ROW + 1, index, _LAST_ROW, index, rule)


def _draw_settings(
    book: Any, values: Mapping[Column, Value | None], notes: Mapping[str, str]
) -> None:
    columns = (*schema.SETTINGS.columns, _NOTES)
    looks = [_cell_format(book, column) for column in columns]
    lines: list[str | Column] = []
    for name, group in schema.SETTING_GROUPS.items():
        lines += [name, *group]
    sheet = _draw_frame(book, schema.SETTINGS, columns, looks, len(lines))
    quiet = book.add_format({"font_color": style.GREY, "indent": 1})
    heading = book.add_format(
        {"bold": True, "font_color": style.NAVY, "bg_color": style.RULE}
    )
    for row, setting in enumerate(lines, _HEADER_ROW + 1):
        if isinstance(setting, str):
            sheet.write_row(row, 0, [setting, None, None], heading)
            continue
        look, value = _cell_format(book, setting), values.get(setting)
        look.set_align("left")
        look.set_font_color("#0B4FBF")
        sheet.write_string(row, 0, setting.name, looks[0])
        _write(
            sheet,
            row,
            1,
            schema.FORMAT_VERSION
            if setting is schema.FORMAT
            else setting.default
            if value is None
            else value,
            look,
        )
        sheet.write_string(
            row,
            2,
            notes.get(setting.name, "")
            + (setting.help if setting.is_text else _help(setting)),
            quiet,
        )
        solvers = {"validate": "list", "source": ["CBC", "HiGHS"], "show_error": False}
        if rule := solvers if setting is schema.SOLVER else _rule(setting):
            sheet.data_validation(row, 1, row, 1, rule)


def _rule(column: Column) -> dict[str, Any] | None:
    if column.choices:
        return {"validate": "list", "source": list(column.choices)}
    if column.is_text or column.kind is Kind.ANY:
        return None
    high = min(column.high, 1e15)
    low, most = (
        f"{edge:.0%}" if column.kind is Kind.PERCENT else f"{edge:.10g}"
        for edge in (column.low, high)
    )
    allowed = f"{low} or more" if math.isclose(high, 1e15) else f"from {low} to {most}"
    return {
        "validate": "integer" if column.kind in (Kind.WHOLE, Kind.YEAR) else "decimal",
        "criteria": "between",
        "minimum": column.low,
        "maximum": high,
        "error_title": column.name,
        "error_message": f"Type a number {allowed} ({column.unit}), or leave the cell blank.",
    }


def _list_rule(tab: Tab, column: Column) -> dict[str, Any] | None:
    if column is schema.YEAR and tab is schema.SCENARIOS:
        return {
            "validate": "any",
            "input_message": "A year, or 2028+ for that year and all later ones.",
        }
    if column is GRADE and tab is not schema.GRADES:
        text = "That isn't on the Grades tab. Leave the cell blank for each grade."
        return {
            "validate": "list",
            "source": "=GradeNames",
            "error_type": "warning",
            "error_message": text,
        }
    if column in (schema.INDUSTRY, schema.LINE) and tab is not schema.STAFF:
        # A new practice has names that Staff doesn't, so anything may be typed.
        return {
            "validate": "list",
            "source": f"={column.name.split()[-1].title()}Names",
            "show_error": False,
        }
    return (
        {"validate": "list", "source": "=ParameterNames"}
        if column is schema.PARAMETER
        else None
    )


def _draw_hidden_sheets(book: Any) -> None:
    lists = book.add_worksheet(_LISTS)
    lists.write_column(0, 0, [column.name for column in PARAMETERS])
    lists.hide()
    book.define_name("ParameterNames", f"='{_LISTS}'!$A$1:$A${len(PARAMETERS)}")
    for name, tab, letter in (
        ("Grade", schema.GRADES.name, "B"),
        ("Industry", schema.STAFF.name, "A"),
        ("Line", schema.STAFF.name, "B"),
    ):
        # From the header, which is never deleted; the count leaves it and its help out.
        header, below = (
            f"{tab}!${letter}${_HEADER_ROW + 1}",
            f"{tab}!${letter}${_HEADER_ROW + 1}:${letter}${_LAST_ROW + 1}",
        )
        book.define_name(
            f"{name}Names", f"=OFFSET({header},1,0,MAX(COUNTA({below})-1,1),1)"
        )
    # On OneDrive a workbook's path is a URL, and xlwings fails on adding that to Python's path.
    settings = book.add_worksheet("xlwings.conf")
    settings.write_row(0, 0, ["ADD_WORKBOOK_TO_PYTHONPATH", "false"])
    settings.hide()
