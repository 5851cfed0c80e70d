"""These checks set today's firm against last year's accounts.

That catches a slip by its effect, whichever cell it is in.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ... import schema
from ...errors import Address, Problems, Severity
from ...model.arrays import Floats
from ...model.firm import Firm
from ...model.steady_year import steady_year, todays_profit
from ...money import in_words
from ...schema import ACTUAL_INCOME, ACTUAL_PROFIT, Column
from ..files.sources import tab_named
from ..firms import Draft, FirmBuilder
from ..structure import Slice
from ..tables import Row
from .case import Mask

# A steady year is never exactly a real one. It may miss by these shares of the income.
_INCOME_MISS = 0.1
_PROFIT_MISS = 0.06
# If the staff could bill this many times the income, they have time to spare.
_SOME_IDLE = 1.01
_TOO_IDLE = 1.3

_OR_FIT = "or fit the firm to last year with Quick start or Import staff"


class _SteadyYear(NamedTuple):
    """This is what today's firm earns in a steady year.

    Attributes:
        income_of_places: Its income, by [practice, grade].
        income: The sum of that.
        billable: What its staff could bill if there were work for all of them.
    """

    income_of_places: Floats
    income: float
    billable: float

    def income_in(self, places: Mask) -> float:
        return float(self.income_of_places[places].sum())


class _Earned(NamedTuple):
    """This is last year's income, of the places that Actuals has it for.

    Attributes:
        income: The sum of the incomes.
        places: Which places those are, by [practice, grade].
        cell: The cell of the widest row.
    """

    income: float
    places: Mask
    cell: Address


def check_against_the_accounts(
    today: Firm, base: Draft, builder: FirmBuilder, problems: Problems
) -> None:
    """Warn if a steady year of today's firm is far from last year's on Actuals.

    Unless its income is, also warn of staff who could bill far more than that.
    """
    year = today.years[0] - 1
    actuals = builder.tables[schema.ACTUALS].rows
    rows = [row for row in actuals if row.values.get(schema.YEAR) == year]
    plan = steady_year(today)
    steady = _SteadyYear(
        income_of_places=plan.income[..., 0],
        income=float(plan.income.sum()),
        billable=float((plan.capacity_hours * today.price).sum()),
    )

    earned = _earned_in(rows, builder)
    if earned and _misses(steady, earned):
        problems.warn(earned.cell, _income_warning(steady, earned, year))
    elif _is_too_idle(today, steady) and not _has_a_likelier_cause(problems):
        largest_practice = int(today.opening.sum(axis=1).argmax())
        problems.warn(
            base.parameters[schema.PROJECT_HOURS].cell((largest_practice, 0, 0)),
            f"Today's staff could bill {in_words(steady.billable)}, and the firm's "
            f"income is {in_words(steady.income)}, so the plan will cut jobs. "
            f"If they are busy, lower Project hours or Bill rate, {_OR_FIT}.",
        )
    for row in rows:
        if _has_number(row, ACTUAL_PROFIT):
            _check_profit(row, today, income=steady.income, problems=problems)


def _misses(steady: _SteadyYear, earned: _Earned) -> bool:
    miss = abs(steady.income_in(earned.places) - earned.income)
    return miss > _INCOME_MISS * earned.income


def _income_warning(steady: _SteadyYear, earned: _Earned, year: int) -> str:
    as_typed = steady.income_in(earned.places)
    has_time_to_spare = steady.billable > _SOME_IDLE * steady.income
    if as_typed > earned.income or has_time_to_spare:
        suspects = schema.DEMAND.name
    else:
        suspects = "Project hours and Bill rate"
    return (
        f"The income of {year} was {in_words(earned.income)}. As typed, that is "
        f"{in_words(as_typed)} in a steady year. Check {suspects}, {_OR_FIT}."
    )


def _is_too_idle(today: Firm, steady: _SteadyYear) -> bool:
    work = max(steady.income, today.max_income.sum())
    return bool(work > 0 and steady.billable > _TOO_IDLE * work)


def _has_a_likelier_cause(problems: Problems) -> bool:
    """Return whether there is a warning on Staff or on Demand already."""
    warnings = [problem for problem in problems if problem.severity == Severity.WARNING]
    tabs = {tab_named(warning.where.sheet) for warning in warnings}
    return schema.STAFF in tabs or schema.DEMAND in tabs


def _check_profit(row: Row, today: Firm, *, income: float, problems: Problems) -> None:
    cell = row.cell(ACTUAL_PROFIT)
    if row.text(schema.GRADE) or row.text(schema.INDUSTRY) or row.text(schema.LINE):
        problems.warn(
            cell, "Profit is for the whole firm. Type it in a row that has only a year."
        )
        return
    actual = row.number(ACTUAL_PROFIT)
    as_typed = todays_profit(today)
    if abs(as_typed - actual) > _PROFIT_MISS * income:
        problems.warn(
            cell,
            f"The profit of {today.years[0] - 1} was {in_words(actual)}. As typed, the "
            f"firm makes {in_words(as_typed)} in a steady year. "
            f"Check Costs and Overheads, {_OR_FIT}.",
        )


def _earned_in(rows: Sequence[Row], builder: FirmBuilder) -> _Earned | None:
    """Return the income in these rows of Actuals, or None if they have none.

    The widest rows are taken first, and any that overlaps one of those is left out.
    """
    structure = builder.structure
    incomes: list[tuple[Slice, Row]] = []
    for row in rows:
        if _has_number(row, ACTUAL_INCOME):
            part = structure.slice_of(row, Problems())
            if part is not None:
                incomes.append((part._replace(year=None), row))
    if not incomes:
        return None
    incomes.sort(key=lambda pair: pair[0].specificity)

    one_year = builder.settings.years[:1]
    total = 0.0
    covered = np.zeros(builder.opening.shape, bool)
    for part, row in incomes:
        places = structure.mask(part, one_year, (*covered.shape, 1))[..., 0]
        if not (places & covered).any():
            total += row.number(ACTUAL_INCOME)
            covered |= places
    _, widest_row = incomes[0]
    return _Earned(total, covered, widest_row.cell(ACTUAL_INCOME))


def _has_number(row: Row, column: Column) -> bool:
    return column in row.values and not math.isnan(row.number(column))
