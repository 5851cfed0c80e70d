"""The page that says which scenario wins, by how much and why."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import pandas as pd

from ..analysis.comparison import compare, profit_bridge
from ..analysis.result import SolvedScenario
from ..inputs.loading import Inputs
from ..schema import BASE
from .blocks import (
    CHANGE,
    GAP,
    PERCENT,
    PERCENT_CHANGE,
    TENTHS,
    TEXT,
    WHOLE,
    Block,
    Charts,
    Entry,
    Page,
    Table,
    Text,
    amount,
    in_currency,
)
from .compare_charts import compare_charts
from .style import LABELS
from .wording import STATUS_LABELS, counted

_MONEY = {"profit": "Profit", "income": "Income", "cost": "Cost", "penalty": "Penalty"}
_PEOPLE = {
    "headcount": "Final headcount",
    "hired": "Hires",
    "promoted_in": "Promotions",
    "dismissed": "Dismissals",
    "poor_performance": "Poor performance",
    "retired": "Retirements",
    "turnover": "Turnover",
    "utilisation": "Utilisation",
}


def compare_page(inputs: Inputs, results: Sequence[SolvedScenario], byline: str) -> Page:
    currency, frame = inputs.settings.text("Currency"), compare(results)
    by_name = {result.name: result for result in results}
    if len(frame):
        frame = frame.sort_values("profit", ascending=False, kind="stable")
    rivals = _rivals(frame, by_name)
    blocks: list[Block] = [Text(_verdict(frame, rivals, by_name, currency), "strong")]
    if unsolved := [name for name in inputs.scenarios if name not in by_name]:
        names = ", ".join(unsolved[:5]) + (", …" if len(unsolved) > 5 else "")
        blocks.append(Text(f"{counted(len(unsolved), 'scenario')} not solved yet: {names}.", "quiet"))
    ranked = [by_name[name] for name in frame.index] + [result for result in results if not result.has_plan]
    blocks.append(_ranking(ranked, frame, currency))
    blocks += [Text(f"{one.name}: {' '.join(one.solution.messages)}", "alert") for one in ranked if not one.has_plan]
    if len(frame):
        positions = {name: position for position, name in enumerate(inputs.scenarios)}
        featured = next((name for name in (*rivals, *frame.index) if name != BASE and BASE in frame.index), None)
        blocks.append(Charts(compare_charts(results, frame, positions, featured, currency)))
        blocks += _details(frame, by_name, currency)
    stale = sum(result.stale for result in results)
    warning = f"Out of date: the inputs of {counted(stale, 'scenario')} changed after solving. Solve all scenarios."
    return Page("Compare", byline, blocks, warning if stale else "")


def _rivals(frame: pd.DataFrame, by_name: dict[str, SolvedScenario]) -> list[str]:
    """The scenarios that can fairly be set against Base, most profitable first."""
    if BASE not in frame.index or by_name[BASE].stale:
        return []
    return [name for name in frame.index[frame["like_for_like"]] if name != BASE and not by_name[name].stale]


def _verdict(frame: pd.DataFrame, rivals: list[str], by_name: dict[str, SolvedScenario], currency: str) -> str:
    if BASE not in frame.index or by_name[BASE].stale:
        return "Base has no current plan, so no scenario can be called better or worse than it."
    if not rivals:
        return f"Base earns {amount(by_name[BASE].totals['profit'], currency)}. No like-for-like scenario is solved."
    best: Any = frame.loc[rivals[0]]
    if best["is_tie"]:
        cause = "the solver's gap" if best["within_gap"] else "who happens to leave could explain"
        return f"No scenario clearly beats Base: {rivals[0]} differs from it by less than {cause}."
    lead, why = amount(abs(best["d_profit"]), currency), _main_cause(frame, rivals[0]).lower()
    if best["d_profit"] > 0:
        return f"{rivals[0]} earns the most, like for like: {lead} more than Base, mainly from {why}."
    return f"Base earns the most, like for like: {lead} more than {rivals[0]}, which has {why}."


def _main_cause(frame: pd.DataFrame, name: str) -> str:
    effects: Any = profit_bridge(frame).loc[name]
    part = effects.idxmax() if effects.sum() > 0 else effects.idxmin()
    rises = (effects[part] > 0) == (part == "income")
    return f"{'Higher' if rises else 'Lower'} {LABELS[part].lower()}"


def _ranking(ranked: list[SolvedScenario], frame: pd.DataFrame, currency: str) -> Table:
    rows: list[list[Entry]] = []
    for result in ranked:
        difference = share = None
        if result.has_plan and BASE in frame.index:
            base = frame["profit"].to_dict()[BASE]
            difference = result.totals["profit"] - base
            share = difference / abs(base) if base else None
        status = "Out of date" if result.stale else STATUS_LABELS[result.solution.status]
        changes = "Nothing: the input as typed" if result.name == BASE else result.changes
        rows.append(
            [result.name, result.totals.get("profit"), difference, share, status, _reading(result, frame), changes]
        )
    header = [
        "Scenario",
        in_currency("Profit", currency),
        "Against Base",
        "In %",
        "Status",
        "Main cause",
        "What it changes",
    ]
    totals = [row for row, result in enumerate(ranked) if result.name == BASE]
    return Table(
        "Scenarios by profit", header, rows, [TEXT, WHOLE, CHANGE, PERCENT_CHANGE, TEXT, TEXT, TEXT], totals=totals
    )


def _reading(result: SolvedScenario, frame: pd.DataFrame) -> str:
    if not result.has_plan or result.name == BASE or BASE not in frame.index:
        return ""
    if not frame.loc[result.name, "like_for_like"]:
        return "Not like for like"
    if frame.loc[result.name, "is_tie"]:
        return "Within the gap" if frame.loc[result.name, "within_gap"] else "A tie: chance exits"
    return _main_cause(frame, result.name)


def _details(frame: pd.DataFrame, by_name: dict[str, SolvedScenario], currency: str) -> list[Block]:
    def rows(table: pd.DataFrame) -> list[list[Entry]]:
        return [[str(name), *values] for name, values in zip(table.index, table.to_numpy().tolist(), strict=True)]

    money = frame[list(_MONEY)].assign(
        gap=[by_name[name].solution.gap or 0.0 for name in frame.index],
        seconds=[by_name[name].solution.seconds for name in frame.index],
    )
    header = ["Scenario", *_MONEY.values(), "Gap", "Seconds"]
    people = ["Scenario", *_PEOPLE.values()]
    blocks: list[Block] = [
        Table(in_currency("Money, all years", currency), header, rows(money), [TEXT, *[WHOLE] * 4, GAP, TENTHS]),
        Table("People, all years", people, rows(frame[list(_PEOPLE)]), [TEXT, *[WHOLE] * 7, PERCENT]),
    ]
    if BASE in frame.index and len(frame) > 1:
        others = frame.drop(index=BASE)
        changes = others[[f"d_{name}" for name in _MONEY]].join(-profit_bridge(frame).drop(columns="income") + 0.0)
        header = ["Scenario", *_MONEY.values(), *(LABELS[name] for name in changes.columns[len(_MONEY) :])]
        blocks += [
            Table(
                in_currency("Money, difference from Base", currency),
                header,
                rows(changes),
                [TEXT, *[CHANGE] * (len(header) - 1)],
            ),
            Table(
                "People, difference from Base",
                people,
                rows(others[[f"d_{name}" for name in _PEOPLE]]),
                [TEXT, *[CHANGE] * 7, PERCENT_CHANGE],
            ),
            Text(
                "“Within the gap”: the difference in profit is smaller than the solver's gap, so it means nothing. "
                "“Not like for like”: the scenario has other years than Base, or counts people another way.",
                "quiet",
            ),
        ]
    return blocks
