"""Makes the sheets that are one table each, for filters, pivots and formulas."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import pandas as pd

from ..answers.figure_formats import figure_format
from ..model.plan import PEOPLE_COLUMNS, PLAN_COLUMNS
from ..report.formats import WHOLE, YEAR, money_format, people_format
from ..results.named_figures import name_of
from ..results.solved_scenario import PLAN_KEYS, SolvedScenario
from .book import Content, Look, Sheet, block_from_a1, single_cell
from .page_layout import HEADER, SMALL_PRINT, content_of
from .sheet_names import mark

# So many of a plan's columns come before Inputs. That keeps it where format 1 had it,
# as users' formulas may point there.
_BEFORE_INPUTS = 9
# The widths of Plan's first columns, which say whose row it is.
_PLAN_KEY_WIDTHS = (20, 20, 22)
# A heading needs so many more characters for its filter button.
_FILTER_BUTTON = 4
_MOVES = {
    "opening": "Opening",
    "hired": "Hired",
    "known_joiners": "Signed",
    "transferred_in": "Moved in",
    "promoted_in": "Promoted in",
    "promoted_out": "Promoted out",
    "transferred_out": "Moved out",
    "turnover": "Turnover",
    "known_leavers": "Known leavers",
    "retired": "Retired",
    "poor_performance": "Poor performance",
    "dismissed": "Dismissed",
    "headcount": "Closing",
}
# So many rows fit on a sheet below the header.
_MOST_ROWS = 1_048_575

_ScenarioRows = list[list[Content]]


class _SheetColumn(NamedTuple):
    heading: str
    width: float
    look: Look | None = None


def plan_sheet(results: Sequence[SolvedScenario], name: str) -> Sheet:
    """Return the sheet that has every row of every plan."""
    keys = [
        *PLAN_KEYS,
        *PLAN_COLUMNS[:_BEFORE_INPUTS],
        "inputs",
        *PLAN_COLUMNS[_BEFORE_INPUTS:],
    ]
    rows_by_scenario = []
    highest_incomes = []
    for result in results:
        if not result.has_plan:
            continue
        inputs = "Changed since" if result.stale else "Current"
        frame = result.plan_rows().assign(inputs=inputs)[keys]
        rows = frame.to_numpy().tolist()
        rows_by_scenario.append([[result.name, *map(content_of, row)] for row in rows])
        highest_incomes.append(float(frame["income"].max()))

    looks = dict.fromkeys(PLAN_COLUMNS, Look(WHOLE.code))
    looks |= dict.fromkeys(PEOPLE_COLUMNS, _people_look(results))
    looks["year"] = Look(YEAR.code)
    looks["inputs"] = Look(align="center")
    looks["income"] = Look(money_format(highest_incomes, in_full=True).code)
    columns = [_SheetColumn("Scenario", width=24)]
    for position, key in enumerate(keys):
        width = _plan_width(position, key)
        columns.append(_SheetColumn(_heading(key), width, looks.get(key)))
    return _table_sheet(name, columns, rows_by_scenario, table_name="PlanRows")


def _plan_width(position: int, key: str) -> int:
    if position < len(_PLAN_KEY_WIDTHS):
        return _PLAN_KEY_WIDTHS[position]
    if key in ("inputs", "income"):
        return 15
    return max(len(key) + _FILTER_BUTTON, 9)


def bridge_sheet(results: Sequence[SolvedScenario], name: str) -> Sheet:
    """Return the sheet that leads from opening to closing staff, by year and grade."""
    keys = ["year", "grade"]

    def by_grade(moves: pd.DataFrame) -> pd.DataFrame:
        return moves.groupby(keys, sort=False, as_index=False).sum(numeric_only=True)

    return _moves_sheet(
        results, name, table_name="BridgeRows", keys=keys, select=by_grade
    )


def actions_sheet(results: Sequence[SolvedScenario], name: str) -> Sheet:
    """Return the sheet that has next year's moves, by practice and grade."""
    keys = ["industry", "business_line", "grade"]

    def first_year(moves: pd.DataFrame) -> pd.DataFrame:
        return moves.query("year == year.min() and opening + headcount > 0")

    return _moves_sheet(
        results, name, table_name="ActionRows", keys=keys, select=first_year
    )


def _moves_sheet(
    results: Sequence[SolvedScenario],
    name: str,
    table_name: str,
    keys: list[str],
    select: Callable[[pd.DataFrame], pd.DataFrame],
) -> Sheet:
    """Return a sheet of the rows that `select` makes of each plan's moves.

    Only current plans are here, as Plan has the others. A kind of move that no plan
    makes gets no column.
    """
    frames = {
        result.name: select(result.moves())
        for result in results
        if result.has_plan and not result.stale
    }
    moves = [
        move for move in _MOVES if any(frame[move].any() for frame in frames.values())
    ]
    rows_by_scenario = []
    for scenario, frame in frames.items():
        rows = frame[keys + moves].to_numpy().tolist()
        rows_by_scenario.append([[scenario, *row] for row in rows])

    columns = [_SheetColumn("Scenario", width=28)]
    for key in keys:
        if key == "year":
            look = Look(YEAR.code, align="left")
            columns.append(_SheetColumn(_heading(key), width=9, look=look))
        else:
            columns.append(_SheetColumn(_heading(key), width=20))
    people = _people_look(results)
    for move in moves:
        heading = _MOVES[move]
        columns.append(_SheetColumn(heading, len(heading) + _FILTER_BUTTON, people))
    return _table_sheet(name, columns, rows_by_scenario, table_name=table_name)


def figures_sheet(results: Sequence[SolvedScenario], name: str) -> Sheet:
    """Return the sheet of figures by name, where a formula finds them in any row."""
    columns = [
        _SheetColumn("Scenario", width=24),
        _SheetColumn("Figure", width=56),
        _SheetColumn("Year", width=12, look=Look(align="center")),
        _SheetColumn("Value", width=18),
    ]
    year_column = 2
    value_column = 3
    rows_by_scenario: list[_ScenarioRows] = [
        [list(row) for row in result.figure_rows()] for result in results
    ]
    stale = ", ".join(result.name for result in results if result.stale)
    note = f" · Out of date: {stale}" if stale else ""
    sheet = _table_sheet(
        name, columns, rows_by_scenario, table_name="FigureRows", note=note
    )
    sheet.looks.append((single_cell(0, year_column), HEADER._replace(align="center")))
    sheet.looks.append((single_cell(0, value_column), HEADER._replace(align="right")))

    codes = [code for result in results for code in _value_formats(result)]
    top = 1
    for code, run in groupby(codes[: len(sheet.rows) - 1]):
        bottom = top + len(list(run)) - 1
        sheet.looks.append(((top, value_column, bottom, value_column), Look(code)))
        top = bottom + 1
    return sheet


def _value_formats(result: SolvedScenario) -> Iterator[str]:
    """Yield the number format for each of a result's figures.

    Shares, people and money on any scale all stand in one column.
    """
    for name, rows in groupby(result.figure_rows(), lambda row: name_of(row[1])):
        values = [row[-1] for row in rows]
        shown = figure_format(name, values, result.whole_people, in_full=True)
        for _ in values:
            yield shown.code


def _heading(key: str) -> str:
    return key.replace("_", " ").capitalize()


def _people_look(results: Sequence[SolvedScenario]) -> Look:
    whole_people = all(result.whole_people for result in results)
    return Look(people_format(whole_people).code)


def _table_sheet(
    name: str,
    columns: list[_SheetColumn],
    rows_by_scenario: list[_ScenarioRows],
    table_name: str,
    note: str = "",
) -> Sheet:
    """Return a sheet that is one table, with our mark and any note to its right."""
    rows: list[list[Content]] = []
    left_out = 0
    for scenario_rows in rows_by_scenario:
        if len(rows) + len(scenario_rows) <= _MOST_ROWS:
            rows += scenario_rows
        else:
            left_out += 1
    if left_out:
        note += f" · {left_out} scenarios don't fit on a sheet and are left out"
    if not rows:
        rows.append([])  # A table needs a row below its header.

    headings = [column.heading for column in columns]
    top_row: list[Content] = [*headings, None, mark(name) + note]
    looks = [
        (block_from_a1(rows=1, columns=len(columns)), HEADER),
        (single_cell(0, len(top_row) - 1), SMALL_PRINT),
    ]
    for position, column in enumerate(columns):
        if column.look is not None:
            looks.append(((1, position, len(rows), position), column.look))
    return Sheet(
        name,
        rows=[top_row, *rows],
        looks=looks,
        widths=[column.width for column in columns],
        table_columns=len(columns),
        table_name=table_name,
    )
