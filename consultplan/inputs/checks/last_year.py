"""Today's firm against last year's accounts. This catches a slip by its effect, whichever cell it is in."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ... import schema
from ...errors import Address, Problems, Severity
from ...model.firm import Firm
from ...model.steady_year import steady_year, todays_profit
from ...money import in_words
from ...schema import Column
from ..files.sources import tab_named
from ..firms import Draft, FirmBuilder
from ..tables import Row

# As shares of the income. A steady year is never exactly a real one.
_INCOME_MISS, _PROFIT_MISS = 0.1, 0.06
_TOO_IDLE = 1.3  # times the income
_FIT = "or fit the firm to last year with Quick start or Import staff"


def check_against_the_accounts(
    today: Firm, base: Draft, builder: FirmBuilder, problems: Problems
) -> None:
    year, plan = today.years[0] - 1, steady_year(today)
    rows = [
        row
        for row in builder.tables[schema.ACTUALS].rows
        if row.values.get(schema.YEAR) == year
    ]
    income, billable = (
        float(plan.income.sum()),
        float((plan.capacity_hours * today.price).sum()),
    )
    earned, places, cell = _income_in(rows, builder)
    if (
        cell
        and abs((own := plan.income[..., 0][places].sum()) - earned)
        > _INCOME_MISS * earned
    ):
        cause = (
            "Demand"
            if own > earned or billable > 1.01 * income
            else "Project hours and Bill rate"
        )
        text = f"As typed, that is {in_words(own)} in a steady year. Check {cause}, {_FIT}."
        problems.warn(cell, f"The income of {year} was {in_words(earned)}. {text}")
    elif billable > _TOO_IDLE * max(
        income, today.max_income.sum()
    ) > 0 and not _has_a_likelier_cause(problems):
        problems.warn(
            base.parameters[schema.PROJECT_HOURS].cell(
                (int(today.opening.sum(axis=1).argmax()), 0, 0)
            ),
            f"Today's staff could bill {in_words(billable)}, and the firm's income is {in_words(income)}, so the plan "
            f"will cut jobs. If they are busy, lower Project hours or Bill rate, {_FIT}.",
        )
    for row in (row for row in rows if _has(row, schema.ACTUAL_PROFIT)):
        if any(row.text(one) for one in (schema.GRADE, schema.INDUSTRY, schema.LINE)):
            problems.warn(
                row.cell(schema.ACTUAL_PROFIT),
                "Profit is for the whole firm. Type it in a row that has only a year.",
            )
        elif (
            abs((own := todays_profit(today)) - row.number(schema.ACTUAL_PROFIT))
            > _PROFIT_MISS * income
        ):
            text = f"As typed, the firm makes {in_words(own)} in a steady year. Check Costs and Overheads, {_FIT}."
            problems.warn(
                row.cell(schema.ACTUAL_PROFIT),
                f"The profit of {year} was {in_words(row.number(schema.ACTUAL_PROFIT))}. {text}",
            )


def _has_a_likelier_cause(problems: Problems) -> bool:
    return any(
        one.severity == Severity.WARNING
        and tab_named(one.where.sheet) in (schema.STAFF, schema.DEMAND)
        for one in problems
    )


def _has(row: Row, name: Column) -> bool:
    return name in row.values and not math.isnan(row.number(name))


def _income_in(
    rows: Sequence[Row], builder: FirmBuilder
) -> tuple[float, np.ndarray, Address | None]:
    """Of the places that the rows cover, the widest row first."""
    structure, years = builder.structure, builder.settings.years[:1]
    parts = [
        (part, row)
        for row in rows
        if _has(row, schema.ACTUAL_INCOME)
        and (part := structure.slice_of(row, Problems()))
    ]
    earned, covered, cell = 0.0, np.zeros(builder.opening.shape, bool), None
    for part, row in sorted(parts, key=lambda pair: pair[0].specificity):
        places = structure.mask(part._replace(year=None), years, (*covered.shape, 1))[
            ..., 0
        ]
        if not (places & covered).any():
            earned, covered, cell = (
                earned + row.number(schema.ACTUAL_INCOME),
                covered | places,
                cell or row.cell(schema.ACTUAL_INCOME),
            )
    return earned, covered, cell
