"""The page that says which scenario wins, by how much and why."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import pandas as pd

from ..analysis.comparison import compare, profit_bridge
from ..analysis.named_figures import PARTNERS_FIGURES, RANGE
from ..analysis.result import SolvedScenario
from ..inputs.loading import Inputs
from ..money import in_words
from ..schema import BASE
from .blocks import Block, Charts, Entry, Page, Table, Text
from .compare_charts import compare_charts
from .formats import GAP, TENTHS, TEXT, WHOLE, figure_format, in_currency, money_format
from .headline import doubts
from .plan_tables import is_shown
from .style import LABELS
from .wording import CORRECTED, STATUS_LABELS, counted, why_lower

_MONEY = {"profit": "Profit", "income": "Income", "cost": "Cost", "penalty": "Penalty"}
_PEOPLE = {
    "headcount": "Final headcount",
    "hired": "Hires",
    "promoted_in": "Promotions",
    "dismissed": "Dismissals",
    "poor_performance": "Poor performance",
    "retired": "Retirements",
    "turnover": "Turnover",
}
_READINGS = {
    "Within the gap": "the difference in profit is smaller than the solver's gap, so it means nothing",
    "A tie: chance exits": "who happens to leave, and when, could explain the difference",
    "Not like for like": "the scenario has other years than Base, or counts people or work another way",
}


def compare_page(inputs: Inputs, results: Sequence[SolvedScenario], byline: str) -> Page:
    currency, frame = inputs.settings.text("Currency"), compare(results)
    by_name = {result.name: result for result in results}
    if len(frame):
        frame = frame.sort_values("profit", ascending=False, kind="stable")
    rivals = _rivals(frame, by_name)
    blocks: list[Block] = [Text(_verdict(frame, rivals, by_name, currency), "strong"), *doubts(inputs)]
    if unsolved := [name for name in inputs.scenarios if name not in by_name]:
        names = ", ".join(unsolved[:5]) + (", …" if len(unsolved) > 5 else "")
        blocks.append(Text(f"{counted(len(unsolved), 'scenario')} not solved yet: {names}.", "quiet"))
    ranked = [by_name[name] for name in frame.index] + [result for result in results if not result.has_plan]
    blocks.append(ranking := _ranking(ranked, frame, currency))
    blocks += [Text(f"{one.name}: {' '.join(one.solution.messages)}", "alert") for one in ranked if not one.has_plan]
    if len(frame):
        notes = [
            f"“{name}”: {meaning}." for name, meaning in _READINGS.items() if any(name in row for row in ranking.rows)
        ]
        blocks.append(Text(" ".join([_range_note(frame), *notes]), "quiet"))
        blocks += _partners_figures([by_name[name] for name in frame.index], currency)
    if len(frame) > 1:
        positions = {name: position for position, name in enumerate(inputs.scenarios)}
        blocks.append(Charts(compare_charts(results, frame, positions, currency)))
    if len(frame):
        blocks += _details(frame, by_name, currency)
        blocks += _partners_figures_by_year([by_name[name] for name in frame.index], currency)
    return Page("Compare", byline, blocks, _warning(results))


def _warning(results: Sequence[SolvedScenario]) -> str:
    if any(result.corrected for result in results):
        return CORRECTED
    stale = sum(result.stale for result in results)
    warning = f"Out of date: the inputs of {counted(stale, 'scenario')} changed after solving. Solve all scenarios."
    return warning if stale else ""


def _rivals(frame: pd.DataFrame, by_name: dict[str, SolvedScenario]) -> list[str]:
    """The scenarios that can fairly be set against Base, most profitable first."""
    if BASE not in frame.index or by_name[BASE].stale:
        return []
    return [name for name in frame.index[frame["like_for_like"]] if name != BASE and not by_name[name].stale]


def _verdict(frame: pd.DataFrame, rivals: list[str], by_name: dict[str, SolvedScenario], currency: str) -> str:
    if BASE not in frame.index or by_name[BASE].stale:
        return "Base has no current plan, so no scenario can be called better or worse than it."
    if not rivals:
        profit = in_words(by_name[BASE].totals["profit"], currency)
        return f"Base earns {profit} if the forecast holds. No like-for-like scenario is solved."
    best: Any = frame.loc[rivals[0]]
    if best["is_tie"]:
        cause = "the solver's gap" if best["within_gap"] else "who happens to leave could explain"
        return f"No scenario clearly beats Base: {rivals[0]} differs from it by less than {cause}."
    lead, why = in_words(abs(best["d_profit"]), currency), _main_cause(frame, rivals[0]).lower()
    if best["d_profit"] > 0:
        return f"{rivals[0]} earns the most, like for like: {lead} more than Base, mainly from {why}."
    return f"Base earns the most, like for like: {lead} more than {rivals[0]}, which has {why}."


def _main_cause(frame: pd.DataFrame, name: str) -> str:
    effects: Any = profit_bridge(frame).loc[name]
    part = effects.idxmax() if effects.sum() > 0 else effects.idxmin()
    rises = (effects[part] > 0) == (part == "income")
    return f"{'Higher' if rises else 'Lower'} {LABELS[part].lower()}"


def _range_note(frame: pd.DataFrame) -> str:
    profit, low, high = frame.reindex(columns=["profit", *RANGE]).mean()
    text = "The likely range holds eight in ten simulated futures, the same ones for each scenario."
    return f"{text} {why_lower(profit, low, high)}".rstrip()


def _ranking(ranked: list[SolvedScenario], frame: pd.DataFrame, currency: str) -> Table:
    base = frame["profit"].to_dict().get(BASE) if len(frame) else None
    rows: list[list[Entry]] = []
    for result in ranked:
        profit, low, high = map(result.totals.get, ("profit", *RANGE))
        difference = None if profit is None or base is None else profit - base
        status = "Out of date" if result.stale else STATUS_LABELS[result.solution.status]
        changes = "Nothing: the input as typed" if result.name == BASE else result.changes
        rows.append([result.name, profit, low, high, difference, status, _reading(result, frame), changes])
    header = [
        "Scenario",
        "Profit",
        "Likely from",
        "Likely up to",
        "Against Base",
        "Status",
        "Main cause",
        "What it changes",
    ]
    money, change = money_format(row[1] for row in rows), money_format((row[4] for row in rows), signed=True)
    totals = [row for row, result in enumerate(ranked) if result.name == BASE]
    title = in_currency("Scenarios by profit, if the forecast holds", currency)
    return Table(title, header, rows, [TEXT, money, money, money, change, TEXT, TEXT, TEXT], totals=totals)


def _reading(result: SolvedScenario, frame: pd.DataFrame) -> str:
    if not result.has_plan or result.name == BASE or BASE not in frame.index:
        return ""
    if not frame.loc[result.name, "like_for_like"]:
        return "Not like for like"
    if frame.loc[result.name, "is_tie"]:
        return "Within the gap" if frame.loc[result.name, "within_gap"] else "A tie: chance exits"
    return _main_cause(frame, result.name)


def _known_figures(results: list[SolvedScenario]) -> dict[str, str]:
    return {
        name: label
        for name, label in PARTNERS_FIGURES.items()
        if is_shown(value for one in results for value in one.figures.get(label, ()))
    }


def _partners_figures(results: list[SolvedScenario], currency: str) -> list[Block]:
    labels = _known_figures(results)
    columns = {name: [one.totals.get(name) for one in results] for name in labels}
    rows: list[list[Entry]] = [[one.name, *map(one.totals.get, labels)] for one in results]
    header = ["Scenario", *("Subcontracted" if "hours" in label else label for label in labels.values())]
    formats = [TEXT, *(figure_format(*column) for column in columns.items())]
    return [Table(in_currency("The partners' figures, all years", currency), header, rows, formats)] if labels else []


def _partners_figures_by_year(results: list[SolvedScenario], currency: str) -> list[Block]:
    years, tables = sorted({year for one in results for year in one.years}), list[Block]()
    for name, label in _known_figures(results).items():
        by_year = [dict(zip(one.years, one.figures.get(label, ()), strict=False)) for one in results]
        rows: list[list[Entry]] = [[one.name, *map(own.get, years)] for one, own in zip(results, by_year, strict=True)]
        shown = figure_format(name, [value for own in by_year for value in own.values()])
        title = in_currency(f"{label} by year", currency if "_per_" in name else "")
        tables.append(
            Table(title, ["Scenario", *map(str, years)], rows, [shown] * len(rows), by_row=True, is_detail=True)
        )
    return tables


def _details(frame: pd.DataFrame, by_name: dict[str, SolvedScenario], currency: str) -> list[Block]:
    def rows(table: pd.DataFrame) -> list[list[Entry]]:
        return [[str(name), *values] for name, values in zip(table.index, table.to_numpy().tolist(), strict=True)]

    people = {name: label for name, label in _PEOPLE.items() if is_shown(frame[name]) or name == "headcount"}
    money = {name: label for name, label in _MONEY.items() if is_shown(frame[name]) or name == "profit"}
    solutions = [by_name[name].solution for name in frame.index]
    amounts = frame[list(money)].assign(
        gap=[one.gap or 0.0 for one in solutions], seconds=[one.seconds for one in solutions]
    )
    in_full = money_format(frame["income"].tolist(), in_full=True)
    blocks: list[Block] = [
        Table(
            "People, all years",
            ["Scenario", *people.values()],
            rows(frame[list(people)]),
            [TEXT, *[WHOLE] * len(people)],
        ),
        Table(
            in_currency("Money, all years", currency),
            ["Scenario", *money.values(), "Gap", "Seconds"],
            rows(amounts),
            [TEXT, *[in_full] * len(money), GAP, TENTHS],
        ),
    ]
    if BASE in frame.index and len(frame) > 1:
        effects = profit_bridge(frame)
        effects = effects[[name for name in effects if is_shown(effects[name])]]
        header = ["Scenario", *(LABELS[name] for name in effects.columns), "In all"]
        effects = effects.assign(net=effects.sum(axis=1))
        shown = money_format(effects.to_numpy().ravel().tolist(), signed=True)
        title = in_currency("Effect on profit, against Base", currency)
        blocks.append(Table(title, header, rows(effects), [TEXT, *[shown] * len(effects.columns)]))
    return blocks
