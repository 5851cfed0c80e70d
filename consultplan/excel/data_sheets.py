"""The sheets that are one table each, for filters, pivots and formulas."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

import pandas as pd

from ..model.plan import PEOPLE_COLUMNS, PLAN_COLUMNS
from ..report import style
from ..report.formats import WHOLE, YEAR, figure_format, money_format, people_format
from ..results.named_figures import name_of
from ..results.solved_scenario import PLAN_KEYS, SolvedScenario
from .book import Content, Look, Sheet
from .page_layout import HEADER, content_of
from .sheet_names import mark

_BEFORE_INPUTS = 9  # of a plan's columns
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
_MOST_ROWS = 1_048_575


def plan_sheet(results: Sequence[SolvedScenario], name: str) -> Sheet:
    """Every row of every plan."""
    # Inputs stays in the column where format 1 had it, as users' formulas may point there.
    columns = [
        *PLAN_KEYS,
        *PLAN_COLUMNS[:_BEFORE_INPUTS],
        "inputs",
        *PLAN_COLUMNS[_BEFORE_INPUTS:],
    ]
    frames = {
        one.name: one.plan_rows().assign(
            inputs="Changed since" if one.stale else "Current"
        )[columns]
        for one in results
        if one.has_plan
    }
    parts = [
        [[scenario, *map(content_of, row)] for row in frame.to_numpy().tolist()]
        for scenario, frame in frames.items()
    ]
    people = people_format(all(result.whole_people for result in results))
    income = money_format(
        (float(frame["income"].max()) for frame in frames.values()), in_full=True
    )
    looks = dict.fromkeys(PLAN_COLUMNS, Look(WHOLE.code)) | dict.fromkeys(
        PEOPLE_COLUMNS, Look(people.code)
    )
    looks |= {
        "year": Look(YEAR.code),
        "inputs": Look(align="center"),
        "income": Look(income.code),
    }
    header = [
        "Scenario",
        *(column.replace("_", " ").capitalize() for column in columns),
    ]
    widths = [
        24,
        20,
        20,
        22,
        *(
            15 if label in ("Inputs", "Income") else max(len(label) + 4, 9)
            for label in header[4:]
        ),
    ]
    return _table_sheet(
        name, header, parts, [None, *map(looks.get, columns)], widths, "PlanRows"
    )


def bridge_sheet(results: Sequence[SolvedScenario], name: str) -> Sheet:
    """From each year's opening headcount to its closing one, by grade."""

    def by_grade(rows: pd.DataFrame) -> pd.DataFrame:
        return rows.groupby(["year", "grade"], sort=False, as_index=False).sum(
            numeric_only=True
        )

    return _moves_sheet(results, name, "BridgeRows", ["year", "grade"], by_grade)


def actions_sheet(results: Sequence[SolvedScenario], name: str) -> Sheet:
    """The same for next year alone, by practice."""

    def first_year(rows: pd.DataFrame) -> pd.DataFrame:
        return rows.query("year == year.min() and opening + headcount > 0")

    return _moves_sheet(
        results, name, "ActionRows", ["industry", "business_line", "grade"], first_year
    )


def _moves_sheet(
    results: Sequence[SolvedScenario],
    name: str,
    table_name: str,
    keys: list[str],
    chosen: Callable[[pd.DataFrame], pd.DataFrame],
) -> Sheet:
    """Only current plans are here: Plan has the others."""
    frames = {
        one.name: chosen(one.moves())
        for one in results
        if one.has_plan and not one.stale
    }
    labels = {
        key: label
        for key, label in _MOVES.items()
        if any(one[key].any() for one in frames.values())
    }
    parts = [
        [[scenario, *row] for row in frame[[*keys, *labels]].to_numpy().tolist()]
        for scenario, frame in frames.items()
    ]
    header = [
        "Scenario",
        *(key.replace("_", " ").capitalize() for key in keys),
        *labels.values(),
    ]
    people = Look(people_format(all(result.whole_people for result in results)).code)
    looks = [
        None,
        *(Look(YEAR.code, align="left") if key == "year" else None for key in keys),
        *[people] * len(labels),
    ]
    widths = [
        28,
        *(9 if key == "year" else 20 for key in keys),
        *(len(label) + 4 for label in labels.values()),
    ]
    return _table_sheet(name, header, parts, looks, widths, table_name)


def figures_sheet(results: Sequence[SolvedScenario], name: str) -> Sheet:
    """Figures by name, so that a formula finds them wherever their rows are."""
    parts: list[list[list[Content]]] = [
        list(map(list, one.figure_rows())) for one in results
    ]
    stale = ", ".join(one.name for one in results if one.stale)
    header, note = (
        ["Scenario", "Figure", "Year", "Value"],
        f" · Out of date: {stale}" if stale else "",
    )
    sheet = _table_sheet(
        name,
        header,
        parts,
        [None, None, Look(align="center")],
        [24, 56, 12, 18],
        "FigureRows",
        note,
    )
    sheet.looks += [
        ((0, 2, 0, 2), HEADER._replace(align="center")),
        ((0, 3, 0, 3), HEADER._replace(align="right")),
    ]
    codes = [code for result in results for code in _value_formats(result)]
    for code, run in groupby(
        enumerate(codes[: len(sheet.rows) - 1], 1), lambda row: row[1]
    ):
        rows = [row for row, _ in run]
        sheet.looks.append(((rows[0], 3, rows[-1], 3), Look(code)))
    return sheet


def _value_formats(result: SolvedScenario) -> Iterator[str]:
    """For each of its rows. Shares, people and money on any scale stand in one column."""
    for name, rows in groupby(result.figure_rows(), lambda row: name_of(row[1])):
        values = [row[-1] for row in rows]
        yield from [
            figure_format(name, values, result.whole_people, in_full=True).code
        ] * len(values)


def _table_sheet(
    name: str,
    header: list[str],
    parts: list[list[list[Content]]],
    looks: list[Look | None],
    widths: Sequence[float],
    table_name: str,
    note: str = "",
) -> Sheet:
    """`parts` are the rows of each scenario."""
    rows: list[list[Content]] = []
    left_out = 0
    for part in parts:
        fits = len(rows) + len(part) <= _MOST_ROWS
        rows += part if fits else []
        left_out += not fits
    note += (
        f" · {left_out} scenarios don't fit on a sheet and are left out"
        if left_out
        else ""
    )
    last, right = max(len(rows), 1), len(header) - 1
    return Sheet(
        name,
        [[*header, None, mark(name) + note], *(rows or [[]])],
        [
            ((0, 0, 0, right), HEADER),
            ((0, right + 2, 0, right + 2), Look(colour=style.GREY, size=9)),
            *(((1, at, last, at), look) for at, look in enumerate(looks) if look),
        ],
        list(widths),
        table_columns=len(header),
        table_name=table_name,
    )
