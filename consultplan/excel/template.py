"""Builds a new workbook from the schema.

`book` and `sheet` are XlsxWriter's, and a look is one of its formats.
"""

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
from .book import A4_PAPER, TABLE_STYLE
from .quick_start_sheet import QUICK_START, draw_quick_start
from .start import START
from .start_sheet import draw_start
from .vba import vba_project

# Each row has its values in the schema's order of columns, and then any note.
_TabRows = Sequence[Sequence[Value | None]]
RowsByTab = Mapping[Tab, _TabRows]
# A rule for what may be typed in a cell, as XlsxWriter takes it.
_Rule = dict[str, Any]

# The header is under a title, a description and each column's help.
_HEADER_ROW = 3
_HELP_ROW = _HEADER_ROW - 1
_FIRST_ROW = _HEADER_ROW + 1
_LAST_ROW = 1_048_575
# This stands in for a number that has no upper limit.
_HIGHEST = 1e15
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


def build_workbook(rows: RowsByTab, with_macros: bool = True) -> bytes:
    """Return the file of a new workbook whose input tabs hold these rows.

    If Settings or Rates is left out, it gets the values that a new firm starts with.
    """
    file = io.BytesIO()
    book = xlsxwriter.Workbook(file, {"in_memory": True})
    book.set_properties(
        {"title": "consultplan workforce plan", "created": datetime(2026, 1, 1)}
    )
    book.set_size(width=2400, height=1400)
    book.set_tab_ratio(85)

    setting_rows = rows.get(schema.SETTINGS)
    settings = _settings_in(setting_rows)
    is_example = settings.get(schema.FIRM) in schema.EXAMPLE_FIRMS
    start = book.add_worksheet(START)
    draw_start(book, start, is_example=is_example, with_buttons=with_macros)
    draw_quick_start(book, book.add_worksheet(QUICK_START), with_button=with_macros)
    _draw_settings(book, settings, notes=_notes_in(setting_rows or ()))

    starting = [schema.STARTING_RATES.get(column) for column in schema.RATES.columns]
    rows = {schema.RATES: [starting], **rows}
    for tab in schema.TABS:
        if tab is not schema.SETTINGS:
            _draw_tab(book, tab, rows.get(tab, ()))
    _define_lists(book)
    _draw_xlwings_settings(book)
    if with_macros:
        _add_macros(book)
    book.close()
    return file.getvalue()


def _settings_in(rows: _TabRows | None) -> dict[Column, Value | None]:
    if rows is None:
        return dict(schema.STARTING_SETTINGS)
    return {schema.SETTING_BY_NAME[str(name)]: value for name, value, *_ in rows}


def _notes_in(setting_rows: _TabRows) -> dict[str, Value | None]:
    """Return the note of each setting that has one, by the setting's name."""
    return {str(name): notes[0] for name, _, *notes in setting_rows if any(notes)}


def _add_macros(book: Any) -> None:
    book.add_vba_project(vba_project(len(book.worksheets())), is_stream=True)
    book.set_vba_name()
    for sheet in book.worksheets():
        sheet.set_vba_name()


def _draw_tab(book: Any, tab: Tab, rows: _TabRows) -> None:
    has_notes = any(len(row) > len(tab.columns) for row in rows)
    columns = (*tab.columns, _ROW_NOTES) if has_notes else tab.columns
    looks = [
        _cell_look(book, column, values=[row[index] for row in rows])
        for index, column in enumerate(columns)
    ]
    sheet = _add_tab(book, tab, columns=columns, looks=looks, row_count=len(rows))
    for row, values in enumerate(rows, _FIRST_ROW):
        for index, value in enumerate(values):
            _write(sheet, row, index, value=value, look=looks[index])
    for index, column in enumerate(tab.columns):
        if rule := _rule_on_tab(tab, column):
            sheet.data_validation(_FIRST_ROW, index, _LAST_ROW, index, rule)


def _draw_settings(
    book: Any, values: Mapping[Column, Value | None], notes: Mapping[str, Value | None]
) -> None:
    """Draw Settings, with a row for each setting under the name of its group."""
    columns = (*schema.SETTINGS.columns, _NOTES)
    looks = [_cell_look(book, column) for column in columns]
    lines: list[str | Column] = []
    for group_name, group in schema.SETTING_GROUPS.items():
        lines += [group_name, *group]
    sheet = _add_tab(
        book, schema.SETTINGS, columns=columns, looks=looks, row_count=len(lines)
    )
    name_look = looks[0]
    help_look = book.add_format({"font_color": style.GREY, "indent": 1})
    group_look = book.add_format(
        {"bold": True, "font_color": style.NAVY, "bg_color": style.RULE}
    )
    for row, line in enumerate(lines, _FIRST_ROW):
        if isinstance(line, str):
            sheet.write_row(row, 0, [line, None, None], group_look)
            continue
        setting = line
        value = _setting_value(setting, typed=values.get(setting))
        value_look = _cell_look(book, setting)
        value_look.set_align("left")
        value_look.set_font_color(style.TYPED)
        help_text = setting.help if setting.is_text else _help_with_unit(setting)
        if setting.name in notes:
            help_text = f"{notes[setting.name]} {help_text}"

        sheet.write_string(row, 0, setting.name, name_look)
        _write(sheet, row, 1, value=value, look=value_look)
        sheet.write_string(row, 2, help_text, help_look)
        if rule := _rule_for(setting):
            sheet.data_validation(row, 1, row, 1, rule)


def _setting_value(setting: Column, typed: Value | None) -> Value | None:
    if setting is schema.FORMAT:
        return schema.FORMAT_VERSION
    return setting.default if typed is None else typed


def _add_tab(
    book: Any, tab: Tab, columns: Sequence[Column], looks: Sequence[Any], row_count: int
) -> Any:
    """Add and return a tab's sheet, with its title, its help and an empty table."""
    sheet = book.add_worksheet(tab.name)
    sheet.set_tab_color(style.OPTIONAL_TAB if tab.optional else style.INPUT_TAB)
    sheet.hide_gridlines(option=2)  # on screen and in print
    sheet.set_landscape()
    sheet.set_paper(A4_PAPER)
    sheet.fit_to_pages(width=1, height=0)
    sheet.freeze_panes(_FIRST_ROW, 0)
    sheet.set_row(0, height=28)
    sheet.set_row(_HELP_ROW, height=66 if len(columns) > 3 else 28)

    title = f"{tab.name} (optional)" if tab.optional else tab.name
    title_look = {"bold": True, "font_size": 18, "font_color": style.NAVY}
    sheet.write_string("A1", title, book.add_format(title_look))
    sheet.write_string("A2", tab.help, book.add_format({"font_color": style.GREY}))

    table_columns = []
    for index, (column, look) in enumerate(zip(columns, looks, strict=True)):
        sheet.set_column(index, index, width=_width(column), cell_format=look)
        help_look = _help_look(book, column)
        sheet.write_string(_HELP_ROW, index, _help_with_unit(column), help_look)
        heading_look = _heading_look(book, column)
        table_columns.append(
            {"header": column.name, "header_format": heading_look, "format": look}
        )
    name = tab.name.title().replace(" ", "") + "Table"
    table = {"name": name, "style": TABLE_STYLE, "columns": table_columns}
    bottom = _HEADER_ROW + max(row_count, 1)
    sheet.add_table(_HEADER_ROW, 0, bottom, len(columns) - 1, table)
    return sheet


def _width(column: Column) -> int:
    if column in _WIDTHS:
        return _WIDTHS[column]
    narrowest = 20 if column.is_text else 17
    return max(len(column.name) + 5, narrowest)


def _help_with_unit(column: Column) -> str:
    return f"{column.help} ({column.unit})"


def _side(column: Column) -> str:
    return "left" if column.is_text or column.kind is Kind.ANY else "right"


def _help_look(book: Any, column: Column) -> Any:
    return book.add_format(
        {
            "font_color": style.GREY,
            "font_size": 9,
            "bg_color": style.TINT,
            "text_wrap": True,
            "valign": "bottom",
            "align": _side(column),
            "indent": 1,
        }
    )


def _heading_look(book: Any, column: Column) -> Any:
    side = _side(column)
    return book.add_format(
        {
            "bold": True,
            "font_color": style.WHITE,
            "bg_color": style.NAVY,
            "align": side,
            # A heading on the right needs room for its filter button.
            "indent": 2 if side == "right" else 1,
        }
    )


def _cell_look(book: Any, column: Column, values: Sequence[Value | None] = ()) -> Any:
    """Return the look for a column's cells, which will hold these `values`."""
    code = _NUMBER_FORMATS.get(column.kind, "General")
    if column.kind is Kind.MONEY:
        is_hourly = column.period is schema.Period.HOUR
        has_cents = any(isinstance(value, float) and value % 1 for value in values)
        code = "#,##0.00" if is_hourly or has_cents else "#,##0"
    colour = style.INK if column.is_text or column in KEYS else style.TYPED
    return book.add_format(
        {"num_format": code, "font_color": colour, "align": _side(column), "indent": 1}
    )


def _write(sheet: Any, row: int, column: int, value: Value | None, look: Any) -> None:
    """Write a value. Text stays text, even if it looks like a formula or a link."""
    if isinstance(value, str) and value:
        sheet.write_string(row, column, value, look)
    elif isinstance(value, int | float):
        sheet.write_number(row, column, value, look)
    else:
        sheet.write_blank(row, column, None, look)


def _rule_on_tab(tab: Tab, column: Column) -> _Rule | None:
    """Return the rule for a column of a tab, which may offer names from another."""
    if column is schema.YEAR and tab is schema.SCENARIOS:
        hint = "A year, or 2028+ for that year and all later ones."
        return {"validate": "any", "input_message": hint}
    if column is GRADE and tab is not schema.GRADES:
        warning = "That isn't on the Grades tab. Leave the cell blank for each grade."
        return {
            "validate": "list",
            "source": "=GradeNames",
            "error_type": "warning",
            "error_message": warning,
        }
    # A new practice has names that Staff doesn't, so these are only suggestions.
    if column is schema.INDUSTRY and tab is not schema.STAFF:
        return _suggesting("=IndustryNames")
    if column is schema.LINE and tab is not schema.STAFF:
        return _suggesting("=LineNames")
    if column is schema.PARAMETER:
        return {"validate": "list", "source": "=ParameterNames"}
    return _rule_for(column)


def _rule_for(column: Column) -> _Rule | None:
    """Return the rule for a column or a setting, or None if anything may be typed."""
    if column is schema.SOLVER:
        return _suggesting(["CBC", "HiGHS"])
    if column.choices:
        return {"validate": "list", "source": list(column.choices)}
    if column.is_text or column.kind is Kind.ANY:
        return None
    return _number_rule(column)


def _suggesting(source: str | list[str]) -> _Rule:
    """Return a drop-down that offers choices but lets anything be typed."""
    return {"validate": "list", "source": source, "show_error": False}


def _number_rule(column: Column) -> _Rule:
    high = min(column.high, _HIGHEST)
    spec = ".0%" if column.kind is Kind.PERCENT else ".10g"
    if math.isclose(high, _HIGHEST):
        allowed = f"{column.low:{spec}} or more"
    else:
        allowed = f"from {column.low:{spec}} to {high:{spec}}"
    message = f"Type a number {allowed} ({column.unit}), or leave the cell blank."
    return {
        "validate": "integer" if column.kind in (Kind.WHOLE, Kind.YEAR) else "decimal",
        "criteria": "between",
        "minimum": column.low,
        "maximum": high,
        "error_title": column.name,
        "error_message": message,
    }


def _define_lists(book: Any) -> None:
    """Name the ranges that the drop-downs offer. Parameters get a hidden sheet."""
    sheet = book.add_worksheet(_LISTS)
    sheet.write_column("A1", [column.name for column in PARAMETERS])
    sheet.hide()
    book.define_name("ParameterNames", f"='{_LISTS}'!$A$1:$A${len(PARAMETERS)}")
    book.define_name("GradeNames", _filled_cells(schema.GRADES, "B"))
    book.define_name("IndustryNames", _filled_cells(schema.STAFF, "A"))
    book.define_name("LineNames", _filled_cells(schema.STAFF, "B"))


def _filled_cells(tab: Tab, letter: str) -> str:
    """Return a formula for as many cells as are filled below a column's heading."""
    # It starts from the heading, which is never deleted. The count leaves out the
    # heading and the help above it.
    heading = f"{tab.name}!${letter}${_HEADER_ROW + 1}"
    from_heading_down = f"{heading}:${letter}${_LAST_ROW + 1}"
    return f"=OFFSET({heading},1,0,MAX(COUNTA({from_heading_down})-1,1),1)"


def _draw_xlwings_settings(book: Any) -> None:
    sheet = book.add_worksheet("xlwings.conf")
    # On OneDrive a workbook's path is a URL, and xlwings fails on adding that to
    # Python's path.
    sheet.write_row("A1", ["ADD_WORKBOOK_TO_PYTHONPATH", "false"])
    sheet.hide()
