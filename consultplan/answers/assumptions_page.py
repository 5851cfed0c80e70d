"""The report's Assumptions page shows what the plans rest on."""

from __future__ import annotations

from .. import schema
from ..inputs.loading import Inputs
from ..inputs.values import shown
from ..model.arrays import Floats
from ..model.firm import Firm
from ..report.blocks import Block, Entry, Page, Table, Text
from ..report.formats import PERCENT, PERCENT_CHANGE, TEXT, in_currency, money_format
from .table_columns import TableColumn, table_of
from .today import mean_by_grade, todays_grades

_SETTINGS = (
    schema.PROMOTION_POLICY,
    schema.TRANSFERS,
    schema.WORK_SOLD,
    schema.ROUNDING,
    schema.LOOK_AHEAD,
    schema.STAFF_FOR,
    schema.FIRM_INCOME_SPREAD,
    schema.PRACTICE_INCOME_SPREAD,
)
_MOST_ROWS = 12


def assumptions_page(inputs: Inputs, byline: str) -> Page:
    """Return the page of Base's main inputs, and of what each scenario changes."""
    firm = inputs.scenarios[schema.BASE].firm.shown
    blocks: list[Block] = [
        _settings(inputs),
        todays_grades(inputs.today, inputs.currency),
        _moves_table(firm, inputs.currency),
        _demand_table(firm, inputs.currency),
    ]
    if firm.limits:
        blocks.append(_limits(firm))
    if any(scenario.parent for scenario in inputs.scenarios.values()):
        blocks.append(_scenarios_table(inputs))
    fits_one_page = len(inputs.scenarios) <= _MOST_ROWS
    return Page("Assumptions", byline, blocks, fits_one_page=fits_one_page)


def _settings(inputs: Inputs) -> Text:
    values = inputs.settings.values
    phrases = [f"{setting}: {shown(values[setting], setting)}" for setting in _SETTINGS]
    return Text(f"{'; '.join(phrases)}.")


def _moves_table(firm: Firm, currency: str) -> Table:
    """Return what moving people costs and how often they move, by grade."""
    hiring_cost = mean_by_grade(firm, firm.hiring_cost)
    dismissal_cost = mean_by_grade(firm, firm.dismissal_cost)
    exit_rate = firm.turnover + firm.retirement + firm.poor_performance
    eligibility = mean_by_grade(firm, firm.promotion_eligibility)
    money = money_format([*dismissal_cost, *hiring_cost], in_full=True)
    columns = [
        TableColumn("Grade", firm.grades, TEXT),
        TableColumn(in_currency("Hiring cost", currency), hiring_cost, money),
        TableColumn("Dismissal cost", dismissal_cost, money),
        TableColumn("Leave a year", mean_by_grade(firm, exit_rate), PERCENT),
        TableColumn("Eligible a year", eligibility, PERCENT),
    ]
    return table_of(f"People's moves in {firm.years[0]}", columns)


def _demand_table(firm: Firm, currency: str) -> Table:
    """Return the Max income of the largest practices, of the rest, and of the firm."""
    largest_first = (-firm.max_income.sum(axis=1)).argsort(kind="stable")
    largest = largest_first[:_MOST_ROWS]
    others = largest_first[_MOST_ROWS:]
    whole_firm = firm.max_income.sum(axis=0)

    incomes = {str(firm.practices[p]): firm.max_income[p] for p in largest}
    if others.size:
        incomes[f"The other {others.size}"] = firm.max_income[others].sum(axis=0)
    incomes["The whole firm"] = whole_firm

    rows: list[list[Entry]] = []
    for name, by_year in incomes.items():
        rows.append([name, float(by_year[0]), float(by_year[-1]), _growth(by_year)])
    money = money_format(whole_firm.tolist())
    return Table(
        title=in_currency("The most income that can be won", currency),
        header=["Practice", str(firm.years[0]), str(firm.years[-1]), "Growth a year"],
        rows=rows,
        formats=[TEXT, money, money, PERCENT_CHANGE],
        totals=[len(rows) - 1],
    )


def _growth(by_year: Floats) -> float | None:
    """Return the mean yearly growth, or None if the first year has nothing."""
    if not by_year[0]:
        return None
    steps = max(len(by_year) - 1, 1)
    return float((by_year[-1] / by_year[0]) ** (1 / steps) - 1)


def _limits(firm: Firm) -> Text:
    """List the limits. One that is the same in several years is named once."""
    phrases = []
    for limit in firm.limits:
        amount = shown(limit.amount, schema.LIMITS.column_named(limit.kind))
        phrases.append(f"{limit.kind} of {amount} for {limit.scope}")
    distinct = list(dict.fromkeys(phrases))

    listed = "; ".join(distinct[:_MOST_ROWS])
    if len(distinct) > _MOST_ROWS:
        listed += f", and {len(distinct) - _MOST_ROWS} more"
    return Text(f"Limits: {listed}.")


def _scenarios_table(inputs: Inputs) -> Table:
    rows: list[list[Entry]] = [
        [scenario.name, scenario.in_words]
        for scenario in inputs.scenarios.values()
        if scenario.parent
    ]
    return Table(
        title="The scenarios",
        header=["Scenario", "What it changes"],
        rows=rows,
        formats=[TEXT, TEXT],
    )
