"""The page of one scenario."""

from __future__ import annotations

import pandas as pd

from ..analysis import figures
from ..analysis.result import SolvedScenario
from ..inputs.loading import Scenario
from ..model.accounts import binds, limit_use
from ..model.firm import Firm
from ..model.plan import Plan
from .blocks import (
    PERCENT,
    TENTHS,
    TEXT,
    WHOLE,
    YEAR,
    Block,
    Charts,
    Entry,
    Format,
    KeyFigures,
    Page,
    Table,
    Text,
    in_currency,
    people_format,
)
from .plan_charts import plan_charts
from .style import LABELS
from .wording import status_sentence

_BRIDGE = {
    "opening": "Opening",
    "hired": "+ Hired",
    "promoted_in": "+ Promoted in",
    "promoted_out": "− Promoted out",
    "turnover": "− Turnover",
    "retired": "− Retired",
    "poor_performance": "− Poor performance",
    "dismissed": "− Dismissed",
    "headcount": "Closing",
}
_LISTED = 10


def scenario_page(scenario: Scenario, result: SolvedScenario, byline: str) -> Page:
    plan, currency = result.shown_plan, scenario.settings.text("Currency")
    blocks: list[Block] = [Text(status_sentence(result.solution), "strong" if plan else "alert")]
    blocks += [Text(message) for message in result.solution.messages]
    blocks += [] if scenario.errors else [Text(_assumptions(scenario, result), "quiet")]
    if plan:
        firm = scenario.firm.shown
        yearly = figures.by_year(firm, plan)
        exits = figures.exits_by_year(firm, plan)
        blocks += [
            *_rounding_note(firm, exits),
            _key_figures(result, currency),
            _money(yearly, result, currency),
            Charts(plan_charts(firm, plan, yearly, currency)),
            _work(firm, yearly, result, exits, currency),
            *_limits(firm, plan, result, currency),
            _bridge(firm, plan, yearly),
            *_practices(firm, plan, currency),
        ]
    return Page(scenario.name, f"{byline} · solved {result.solved_at}", blocks, fits_one_page=True)


def _assumptions(scenario: Scenario, result: SolvedScenario) -> str:
    settings = scenario.settings
    years = "–".join(dict.fromkeys([str(settings.years[0]), str(settings.years[-1])]))
    counting = "whole people" if settings.text("Rounding") == "Whole people" else "FTE"
    changes = f"Base with {result.changes}" if result.changes else "The input as typed"
    policy = settings.text("Promotion policy").lower()
    return f"Assumptions: {changes}. {years}, {policy} promotion, counted in {counting}."


def _rounding_note(firm: Firm, exits: pd.DataFrame) -> list[Block]:
    if not firm.whole_people:
        return []
    implied, counted = exits["implied"].sum(), exits["counted"].sum()
    text = f"The rates imply {implied:,.0f} exits and the plan counts {counted:,.0f}: whole people are rounded down."
    if implied - counted > 0.1 * implied:
        return [Text(f"{text} Expect to hire more than this plan says: set Rounding to FTE to see how many.", "alert")]
    return [Text(text, "quiet")]


def _key_figures(result: SolvedScenario, currency: str) -> KeyFigures:
    totals = result.totals
    return KeyFigures(
        [
            (in_currency("Profit", currency), totals["profit"], WHOLE),
            (f"Staff in {result.years[-1]}", totals["headcount"], WHOLE),
            ("Hires", totals["hired"], WHOLE),
            ("Promotions", totals["promoted_in"], WHOLE),
            ("Dismissals", totals["dismissed"], WHOLE),
            ("Utilisation", totals["utilisation"], PERCENT),
        ]
    )


def _by_year_rows(yearly: pd.DataFrame, result: SolvedScenario, labels: dict[str, str]) -> list[list[Entry]]:
    return [[label, *yearly[name].tolist(), result.totals[name]] for name, label in labels.items()]


def _money(yearly: pd.DataFrame, result: SolvedScenario, currency: str) -> Table:
    labels = {name: LABELS[name] for name in ("income", *figures.COSTS)}
    labels |= {"profit": "Profit", "penalty": "Pyramid penalty", "objective": "Profit less penalty"}
    header = [currency or "Money", *map(str, yearly.index), "All years"]
    rows = _by_year_rows(yearly, result, labels)
    return Table("Profit by year", header, rows, [WHOLE] * len(rows), by_row=True, totals=[len(rows) - 3])


def _work(firm: Firm, yearly: pd.DataFrame, result: SolvedScenario, exits: pd.DataFrame, currency: str) -> Table:
    labels = {
        "capacity_hours": "Capacity (hours)",
        "hours_sold": "Hours sold",
        "utilisation": "Utilisation",
        "unserved_income": in_currency("Income left unserved", currency),
    }
    rows = _by_year_rows(yearly, result, labels)
    if firm.whole_people:
        for name, label in (("implied", "Exits the rates imply"), ("counted", "Exits the plan counts")):
            rows.append([label, *exits[name].tolist(), float(exits[name].sum())])
    formats = [PERCENT if row[0] == "Utilisation" else WHOLE for row in rows]
    return Table(
        "Work and exits", ["Figure", *map(str, yearly.index), "All years"], rows, formats, by_row=True, sheet_only=True
    )


def _limits(firm: Firm, plan: Plan, result: SolvedScenario, currency: str) -> list[Block]:
    rows: list[list[Entry]] = []
    for index, limit in enumerate(firm.limits):
        binding, price = binds(firm, plan, limit), result.solution.limit_prices.get(index)
        worth: Entry = 0 if not binding else "not estimated" if price is None else price
        if limit.kind == "Max labour cost" and isinstance(worth, float):
            worth *= 1000
        used = float(limit_use(firm, plan, limit).sum())
        state = "Has room" if not binding else "Binds" if worth else "Just enough"
        where = f"For {limit.scope} ({limit.source})"
        rows.append([limit.kind, firm.years[limit.year], limit.amount, used, worth, state, where])
    if not rows:
        return []
    header = ["Limit", "Year", "Allowed", "Used", "One more ≈", "State", "Where"]
    note = f"“One more” is an estimate of the extra {in_currency('profit', currency)} from allowing one more person" + (
        ", or 1,000 more of labour cost." if any(one.kind == "Max labour cost" for one in firm.limits) else "."
    )
    long = len(rows) > 12
    formats = [TEXT, YEAR, WHOLE, people_format(firm.whole_people), WHOLE, TEXT, TEXT]
    return [Table("Limits", header, rows, formats, sheet_only=long), Text(note, "quiet", long)]


def _bridge(firm: Firm, plan: Plan, yearly: pd.DataFrame) -> Table:
    by_grade, columns = figures.by_year_and_grade(firm, plan), [*_BRIDGE, "utilisation"]
    values = by_grade[columns].to_numpy().reshape(len(firm.years), len(firm.grades), -1).tolist()
    rows: list[list[Entry]] = []
    for year, grades, everyone in zip(firm.years, values, yearly[columns].to_numpy().tolist(), strict=True):
        rows += [
            [grade, year, *row] for grade, row in zip((*firm.grades, "All grades"), (*grades, everyone), strict=True)
        ]
    formats: list[Format] = [TEXT, YEAR, *[people_format(firm.whole_people)] * len(_BRIDGE), PERCENT]
    totals = range(len(firm.grades), len(rows), len(firm.grades) + 1)
    header = ["Grade", "Year", *_BRIDGE.values(), "Utilisation"]
    return Table("Headcount bridge", header, rows, formats, totals=totals, sheet_only=True)


def _practices(firm: Firm, plan: Plan, currency: str) -> list[Block]:
    frame, people = figures.by_practice(firm, plan), people_format(firm.whole_people)
    shared = {"opening": "Staff today", "headcount": f"Staff in {firm.years[-1]}", "utilisation": "Utilisation"}
    shared["profit"] = in_currency("Profit", currency)
    lists = (
        ("Oversized practices: most people without work, on average", "idle_people", "Idle people", TENTHS),
        ("Practices that hire most", "hired", "Hires", people),
    )
    blocks: list[Block] = []
    for title, name, label, shown in lists:
        top = frame[frame[name] >= 0.5].nlargest(_LISTED, name)[[name, *shared]]
        nobody: list[Entry] = ["None", None, None, None, None, None]
        rows: list[list[Entry]] = [[str(practice), *values] for practice, *values in top.itertuples()]
        formats = [TEXT, shown, people, people, PERCENT, WHOLE]
        blocks.append(Table(title, ["Practice", label, *shared.values()], rows or [nobody], formats, sheet_only=True))
    return blocks
