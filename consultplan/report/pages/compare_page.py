"""The page that sets each scenario against its parent: what the firm could choose, and what could happen to it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from ...analysis.comparison import BOTH, CHOICE, EVENT, METHOD, against_base, compare, profit_bridge, reference_of
from ...analysis.named_figures import PARTNERS_FIGURES, RANGE
from ...analysis.result import SolvedScenario
from ...inputs.loading import Inputs
from ...money import in_words
from ...schema import BASE
from ..blocks import Block, Charts, Entry, Page, Table, Text
from ..charts.compare_charts import compare_charts
from ..formats import GAP, TENTHS, TEXT, WHOLE, Format, figure_format, in_currency, money_format
from ..style import LABELS
from ..wording import CORRECTED, LIKELY_RANGE, STATUS_LABELS, counted
from . import verdicts
from .headline import doubts
from .plan_tables import is_shown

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
_TITLES = {
    CHOICE: "What the firm could choose",
    EVENT: "What could happen to it",
    BOTH: "Scenarios that change both",
    METHOD: "The same firm, counted or searched another way",
}
_HIDDEN, _ON_AVERAGE = "Of which later", "Gain on average"
_MIXED = "To see what a choice itself costs, give it a scenario of its own that is Based on the one with the event."


def compare_page(inputs: Inputs, results: Sequence[SolvedScenario], byline: str) -> Page:
    currency, by_name = inputs.currency, {result.name: result for result in results}
    frame = compare(results, inputs.scenarios).sort_values("worth", ascending=False, kind="stable")
    blocks: list[Block] = [*(Text(one, "strong") for one in _verdicts(frame, by_name, currency)), *doubts(inputs)]
    if unsolved := [name for name in inputs.scenarios if name not in by_name]:
        names = ", ".join(unsolved[:5]) + (", …" if len(unsolved) > 5 else "")
        blocks.append(Text(f"{counted(len(unsolved), 'scenario')} not solved yet: {names}.", "quiet"))
    blocks += (rankings := list(_rankings(inputs, by_name, frame)))
    blocks += [Text(f"{one.name}: {' '.join(one.solution.messages)}", "alert") for one in results if not one.has_plan]
    if len(frame):
        blocks.append(Text(_notes(rankings), "quiet"))
        if len(frame) > 1:
            positions = {name: position for position, name in enumerate(inputs.scenarios)}
            blocks.append(Charts(compare_charts(results, frame, positions, currency)))
        planned = [by_name[name] for name in frame.index]
        blocks += [*_partners_figures(planned, currency), *_details(frame, by_name, currency)]
        blocks += _partners_figures_by_year(planned, currency)
    return Page("Compare", byline, blocks, _warning(results))


def _warning(results: Sequence[SolvedScenario]) -> str:
    if any(result.corrected for result in results):
        return CORRECTED
    stale = sum(result.stale for result in results)
    warning = f"Out of date: the inputs of {counted(stale, 'scenario')} changed after solving. Solve all scenarios."
    return warning if stale else ""


def _verdicts(frame: pd.DataFrame, by_name: dict[str, SolvedScenario], currency: str) -> list[str]:
    if BASE not in frame.index or by_name[BASE].stale:
        return ["Base has no current plan, so no scenario can be called better or worse than it."]
    found = [*verdicts.choices(frame, currency), *verdicts.events(frame, currency)]
    profit = in_words(by_name[BASE].totals["profit"], currency)
    return found or [f"Base earns {profit} if the forecast holds. No solved scenario clearly differs, like for like."]


def _notes(rankings: list[Table]) -> str:
    shown = {cell for table in rankings for row in table.rows for cell in row}
    notes = [LIKELY_RANGE]
    if any(_ON_AVERAGE in table.header for table in rankings):
        notes.append(f"“{_ON_AVERAGE}” counts those ups and downs, which is what staffing levels are for.")
    if any(_HIDDEN in table.header for table in rankings):
        notes.append(
            f"“{_HIDDEN}” is what the look-ahead year and the pyramid penalty add. It counts where it "
            "changes the order."
        )
    notes += [f"“{name}”: {meaning}." for name, meaning in verdicts.READINGS.items() if name in shown]
    return " ".join([*notes, *([_MIXED] if any(_TITLES[BOTH] in table.title for table in rankings) else [])])


def _rankings(inputs: Inputs, by_name: dict[str, SolvedScenario], frame: pd.DataFrame) -> Iterator[Table]:
    """Base heads each, and the others follow by what they are worth."""
    order = [*frame.index, *(name for name in by_name if name not in frame.index)]
    kinds = {name: reference_of(inputs.scenarios[name], inputs.scenarios)[1] for name in order if name != BASE}
    for kind in [one for one in _TITLES if one in kinds.values()] or [""]:
        names = [name for name in order if name == BASE] + [name for name in kinds if kinds[name] == kind]
        title = in_currency(_TITLES.get(kind, "Profit"), inputs.currency)
        yield _ranking(title, [by_name[name] for name in names], frame)


def _ranking(title: str, results: list[SolvedScenario], frame: pd.DataFrame) -> Table:
    rows = frame.assign(base=against_base(frame)).reindex([one.name for one in results])
    rows["hidden"] = (rows["d_worth"] - rows["d_profit"]).where(rows["reordered"].eq(True))
    money = money_format(frame["profit"].tolist())
    change = money_format([*rows["difference"], *rows["d_likely_mean"], *rows["base"]], signed=True)
    has_other_parents = (rows["reference"].dropna() != BASE).any()
    figures = rows.reindex(columns=[*RANGE, "profit", "d_likely_mean", "difference", "hidden", "base"])
    columns: dict[str, tuple[list[Any], Format]] = {
        "Scenario": ([one.name for one in results], TEXT),
        "Profit": (figures["profit"].tolist(), money),
        "Likely from": (figures["likely_low"].tolist(), money),
        "Likely up to": (figures["likely_high"].tolist(), money),
        "Set against": (rows["reference"].fillna("").tolist() if has_other_parents else [], TEXT),
        "Gain": (figures["difference"].tolist(), change),
        _ON_AVERAGE: (figures["d_likely_mean"].where(rows["restaffs"].eq(True)).tolist(), change),
        _HIDDEN: (figures["hidden"].tolist(), change),
        "Against Base": (figures["base"].tolist() if has_other_parents else [], change),
        "Main cause": ([_state(one) or verdicts.reading(frame, one.name) for one in results], TEXT),
        "What it changes": (["The input as typed" if one.name == BASE else one.changes for one in results], TEXT),
    }
    columns = {label: one for label, one in columns.items() if any(cell == cell and cell != "" for cell in one[0])}
    cells = [list(row) for row in zip(*(values for values, _ in columns.values()), strict=True)]
    totals = [row for row, one in enumerate(results) if one.name == BASE]
    return Table(title, list(columns), cells, [shown for _, shown in columns.values()], totals=totals)


def _state(result: SolvedScenario) -> str:
    """Where it has no current plan."""
    return "Out of date" if result.stale else "" if result.has_plan else STATUS_LABELS[result.solution.status]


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
        status=[STATUS_LABELS[one.status] for one in solutions],
        gap=[one.gap or 0.0 for one in solutions],
        seconds=[one.seconds for one in solutions],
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
            ["Scenario", *money.values(), "Status", "Gap", "Seconds"],
            rows(amounts),
            [TEXT, *[in_full] * len(money), TEXT, GAP, TENTHS],
            is_detail=True,
        ),
    ]
    if len(effects := profit_bridge(frame)):
        effects = effects[[name for name in effects if is_shown(effects[name])]]
        header = ["Scenario", *(LABELS[name] for name in effects.columns), "In all"]
        effects = effects.assign(net=effects.sum(axis=1))
        shown = money_format(effects.to_numpy().ravel().tolist(), signed=True)
        title = in_currency("Effect on profit, against each one's parent", currency)
        blocks.append(Table(title, header, rows(effects), [TEXT, *[shown] * len(effects.columns)], is_detail=True))
    return blocks
