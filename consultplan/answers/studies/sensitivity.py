"""What matters most: the same scenario, solved with each main driver moved."""

from __future__ import annotations

import math
from functools import partial
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ... import schema
from ...inputs.loading import Inputs, Scenario
from ...inputs.scenarios import Change
from ...money import in_words
from ...planning.run import Planning
from ...report import style
from ...report.blocks import Block, Charts, Entry, Page, Table, Text, Tone
from ...report.charts.chart import (
    WIDTH,
    Chart,
    labelled,
    legend,
    name_axis,
    scaled,
    value_axis,
)
from ...report.formats import PERCENT_CHANGE, TEXT, WHOLE, in_currency, money_format
from ...results.freshness import scenario_stamp
from ...results.memory import StudyRows
from .profit_target import search_levers
from .study import Subject, case_row, cases_table, finished_cases, prepare_for_variants

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SWING = 0.1
# Each driver, and the parameters that move with it.
DRIVERS = {
    schema.TURNOVER.name: (schema.TURNOVER,),
    schema.FEES.name: (schema.FEES,),
    schema.LABOUR_COST.name: (schema.LABOUR_COST,),
    schema.PROJECT_HOURS.name: (schema.PROJECT_HOURS,),
    schema.PROMOTION_ELIGIBILITY.name: (schema.PROMOTION_ELIGIBILITY,),
    schema.DEMAND.name: (schema.MIN_INCOME, schema.MAX_INCOME),
}
# Change this when the method is corrected, so that stored findings go out of date.
_REVISION = "fees"
_AS_LARGE = 0.999  # a driver with this share of the largest effect is named with it


def find(planning: Planning, scenario: Scenario) -> StudyRows:
    """Solve the scenario as it is, and with each driver down and up.

    With a Profit target, more rows say what each lever takes to reach it.
    """
    prepare_for_variants(planning, scenario)
    moves = list(product(DRIVERS, (-SWING, SWING)))
    variants = [_variant(planning.inputs, scenario, *move) for move in moves]
    as_it_is, *moved = planning.search([scenario, *variants])

    rows = [case_row(as_it_is) | {"driver": "", "swing": 0.0}]
    for (driver, swing), result in zip(moves, moved, strict=True):
        rows.append(case_row(result) | {"driver": driver, "swing": swing})

    target = scenario.settings.number(schema.PROFIT_TARGET)
    if as_it_is.has_plan and not math.isnan(target):
        rows = [row | {"target": target, "reaches": None} for row in rows]
        if as_it_is.totals.profit < target:
            rows += _ways_to(target, planning, scenario, as_it_is.totals.profit)
    return finished_cases(scenario, rows)


def stamp(inputs: Inputs, scenario: Scenario) -> str:
    """Return the stamp of the input that the study rests on."""
    target = scenario.settings.number(schema.PROFIT_TARGET)
    if math.isnan(target):
        return f"{scenario_stamp(scenario)} {_REVISION}"
    return f"{scenario_stamp(scenario)} {target!r} {_REVISION}"


def _variant(inputs: Inputs, scenario: Scenario, driver: str, swing: float) -> Scenario:
    changes = [
        Change(parameter, 1 + swing, multiplies=True) for parameter in DRIVERS[driver]
    ]
    return inputs.variant(scenario, f"{driver} {swing:+.0%}", changes)


def _ways_to(
    target: float, planning: Planning, scenario: Scenario, profit: float
) -> StudyRows:
    rows = []
    for search in search_levers(planning, scenario, profit, target):
        move = search.move_to_show
        way = {
            "driver": search.lever.name,
            "swing": search.swing(move),
            "target": target,
            "reaches": search.enough is not None,
        }
        rows.append(case_row(search.results[move]) | way)
    return rows


def page(rows: StudyRows, subject: Subject) -> Page:
    """Show the ways to any Profit target, and what each driver does to profit."""
    currency = subject.currency
    cases = pd.DataFrame(rows)
    profits = cases["profit"].astype(float)
    cases["change"] = profits - profits.iloc[0]

    blocks: list[Block] = []
    if "target" in cases.columns:
        is_a_way = cases["reaches"].notna()
        blocks += _to_the_target(cases.iloc[0], cases[is_a_way], currency)
        cases = cases[~is_a_way]
    blocks += _what_matters_most(cases.iloc[1:], currency)

    profit_heading = in_currency("Profit", currency)
    columns = {
        "profit": (profit_heading, money_format(cases["profit"].tolist())),
        "change": ("Change", money_format(cases["change"].tolist(), signed=True)),
        "headcount": ("Final headcount", WHOLE),
        "hired": ("Hires", WHOLE),
    }
    blocks += cases_table("Each case", cases, columns)
    note = (
        "Each case is solved afresh. Fees is the same work at other rates. "
        "Demand is more or less work."
    )
    blocks.append(Text(note, Tone.QUIET))
    return Page(f"What matters most: {subject.scenario}", subject.byline, blocks)


def _to_the_target(
    as_it_is: pd.Series[Any], ways: pd.DataFrame, currency: str
) -> list[Block]:
    apart = in_words(abs(as_it_is["target"] - as_it_is["profit"]), currency)
    target = f"the Profit target of {in_words(as_it_is['target'], currency)}"
    if ways.empty:
        verdict = f"The plan already reaches {target}, with {apart} to spare."
        return [Text(verdict, Tone.STRONG)]

    rows: list[list[Entry]] = []
    for way in ways.to_dict("records"):
        answer = "Yes" if way["reaches"] else "No, not within reason"
        figures = [way["swing"], way["profit"], way["headcount"]]
        rows.append([way["driver"], *figures, answer])
    header = [
        "Alone",
        "Moved by",
        in_currency("Profit when solved", currency),
        "Final headcount",
        "Reaches the target",
    ]
    formats = [TEXT, PERCENT_CHANGE, money_format(ways["profit"].tolist()), WHOLE, TEXT]
    return [
        Text(f"The plan is {apart} short of {target}.", Tone.STRONG),
        Table("What it would take", header, rows, formats),
    ]


def _what_matters_most(moved: pd.DataFrame, currency: str) -> list[Block]:
    changes = moved.pivot_table(
        values="change", index="driver", columns="swing", dropna=False
    ).astype(float)
    if not changes.notna().any(axis=None):
        return []
    effects = changes.abs().max(axis=1).sort_values(ascending=False, kind="stable")
    leaders = effects.index[effects >= _AS_LARGE * effects.max()]
    verdict = (
        f"What matters most: {' and '.join(leaders).lower()}. "
        f"{SWING:.0%} moves profit by up to {in_words(effects.max(), currency)}."
    )
    chart = Chart(
        f"Change in profit when one driver moves by {SWING:.0%}",
        partial(_draw_tornado, changes.loc[effects.index], currency),
        height=300,
        width=3 * WIDTH // 2,
    )
    return [Text(verdict, Tone.STRONG), Charts([chart])]


def _draw_tornado(changes: pd.DataFrame, currency: str, axes: Axes) -> None:
    """Draw a pair of bars for each driver. `changes` has a column for each swing."""
    size, unit = scaled(changes, currency or "Money")
    by_swing = dict(changes.items())
    sides = ((-SWING, -0.17, style.ORANGE), (SWING, 0.17, style.BLUE))
    for swing, offset, colour in sides:
        values = by_swing[swing] / size
        bars = axes.barh(
            np.arange(len(values)) + offset,
            values.fillna(0),
            height=0.33,
            color=colour,
            label=f"{swing:+.0%}",
        )
        labels = np.where(values.isna(), "no plan", labelled(values, signed=True))
        axes.bar_label(bars, labels, padding=3)
    axes.axvline(0, color=style.GREY, linewidth=0.8)
    axes.use_sticky_edges = False
    axes.margins(x=0.12)
    name_axis(axes, changes.index)
    value_axis(axes, "x", unit)
    legend(axes)
