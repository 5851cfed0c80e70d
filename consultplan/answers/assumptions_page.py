"""The report's page of what the plans rest on."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from .. import schema
from ..inputs.loading import Inputs
from ..inputs.values import shown
from ..model.firm import Firm
from ..report.blocks import Block, Entry, Page, Table, Text
from ..report.formats import PERCENT, PERCENT_CHANGE, TEXT, in_currency, money_format
from ..schema import BASE
from .today import by_grade
from .today_table import todays_grades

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
    firm, settings = inputs.scenarios[BASE].firm.shown, inputs.settings
    rules = "; ".join(
        f"{name}: {shown(settings.values[name], name)}" for name in _SETTINGS
    )
    blocks: list[Block] = [
        Text(f"{rules}."),
        todays_grades(inputs),
        _grades(firm, inputs.currency),
        _demand(firm, inputs.currency),
        *_limits(firm),
        *_scenarios(inputs),
    ]
    return Page(
        "Assumptions", byline, blocks, fits_one_page=len(inputs.scenarios) <= _MOST_ROWS
    )


def _grades(firm: Firm, currency: str) -> Table:
    mean = partial(by_grade, firm)
    money = money_format(
        mean(firm.dismissal_cost) + mean(firm.hiring_cost), in_full=True
    )
    columns = {
        in_currency("Hiring cost", currency): (mean(firm.hiring_cost), money),
        "Dismissal cost": (mean(firm.dismissal_cost), money),
        "Leave a year": (
            mean(firm.turnover + firm.retirement + firm.poor_performance),
            PERCENT,
        ),
        "Eligible a year": (mean(firm.promotion_eligibility), PERCENT),
    }
    rows: list[list[Entry]] = [
        list(row)
        for row in zip(firm.grades, *(one for one, _ in columns.values()), strict=True)
    ]
    return Table(
        f"People's moves in {firm.years[0]}",
        ["Grade", *columns],
        rows,
        [TEXT, *(one for _, one in columns.values())],
    )


def _demand(firm: Firm, currency: str) -> Table:
    order = (-firm.max_income.sum(axis=1)).argsort(kind="stable")
    incomes = {str(firm.practices[p]): firm.max_income[p] for p in order[:_MOST_ROWS]}
    if len(order) > _MOST_ROWS:
        incomes[f"The other {len(order) - _MOST_ROWS}"] = firm.max_income[
            order[_MOST_ROWS:]
        ].sum(axis=0)
    incomes["The whole firm"] = firm.max_income.sum(axis=0)
    steps = max(len(firm.years) - 1, 1)
    rows: list[list[Entry]] = [
        [
            name,
            float(one[0]),
            float(one[-1]),
            float((one[-1] / one[0]) ** (1 / steps) - 1) if one[0] else None,
        ]
        for name, one in incomes.items()
    ]
    money = money_format(incomes["The whole firm"].tolist())
    header = ["Practice", str(firm.years[0]), str(firm.years[-1]), "Growth a year"]
    title = in_currency("The most income that can be won", currency)
    return Table(
        title,
        header,
        rows,
        [TEXT, money, money, PERCENT_CHANGE],
        totals=[len(rows) - 1],
    )


def _limits(firm: Firm) -> Iterator[Text]:
    told = dict.fromkeys(
        f"{one.kind} of {shown(one.amount, schema.LIMITS.column_named(one.kind))} for {one.scope}"
        for one in firm.limits
    )
    if told:
        more = f", and {len(told) - _MOST_ROWS} more" if len(told) > _MOST_ROWS else ""
        yield Text(f"Limits: {'; '.join(list(told)[:_MOST_ROWS])}{more}.")


def _scenarios(inputs: Inputs) -> Iterator[Table]:
    rows: list[list[Entry]] = [
        [one.name, one.in_words] for one in inputs.scenarios.values() if one.parent
    ]
    if rows:
        yield Table(
            "The scenarios", ["Scenario", "What it changes"], rows, [TEXT, TEXT]
        )
