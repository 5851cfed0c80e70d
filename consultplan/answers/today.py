"""This is today's firm as it was read, for a partner to hold against the accounts.

Today is a steady year of today's staff, worked out from the inputs alone. The `check`
command imports this module, so importing it mustn't load pandas or matplotlib.
"""

from __future__ import annotations

import numpy as np

from ..model import accounts
from ..model.arrays import Floats, divide
from ..model.firm import Firm
from ..model.plan import Plan
from ..model.steady_year import steady_year, todays_profit
from ..money import in_words
from ..report.blocks import Table
from ..report.formats import TEXT, WHOLE, in_currency, money_format, people_format
from .table_columns import TableColumn, table_of

_MUCH_IDLE = 1.1  # The staff could bill this many times the income.

# Each kind of pay is a rate of the firm's, times an amount of the plan's.
_PAID_FOR = {
    "labour_cost": "headcount",
    "overtime_cost": "overtime_hours",
    "subcontractor_cost": "subcontracted_hours",
}


def in_a_sentence(today: Firm, currency: str) -> str:
    """Say what today's firm earns, and what it could bill if that is much more."""
    plan = steady_year(today)
    profit = todays_profit(today)
    income = float(plan.income.sum())
    billable = float((plan.capacity_hours * today.price).sum())

    text = (
        f"As it was read, the firm has an income of {in_words(income, currency)} "
        f"and a profit of {in_words(profit, currency)}"
    )
    if not today.overheads.any():
        text += " before overheads"
    if income:
        text += f", a margin of {profit / income:.0%}"
    text += "."
    if billable > _MUCH_IDLE * income:
        text += f" Its staff could bill {in_words(billable, currency)}."
    return f"{text} Hold that against the accounts of {today.years[0] - 1}."


def todays_grades(today: Firm, currency: str) -> Table:
    """Return the table of each grade's staff, hours, cost and price."""
    staff = today.opening.sum(axis=0).tolist()
    hours = mean_by_grade(today, today.hours_per_head)
    yearly_cost = mean_by_grade(today, today.labour_cost)
    hourly_cost = mean_by_grade(today, divide(today.labour_cost, today.hours_per_head))
    price = mean_by_grade(today, today.price)
    yearly = money_format(yearly_cost, in_full=True)
    hourly = money_format([*hourly_cost, *price], in_full=True)
    columns = [
        TableColumn("Grade", today.grades, TEXT),
        TableColumn("Staff", staff, people_format(today.whole_people)),
        TableColumn("Hours a year", hours, WHOLE),
        TableColumn("Cost a year", yearly_cost, yearly),
        TableColumn("Cost an hour", hourly_cost, hourly),
        TableColumn("Price an hour", price, hourly),
    ]
    return table_of(in_currency("Today's firm", currency), columns)


def mean_by_grade(firm: Firm, values: Floats) -> list[float]:
    """Return each grade's mean over today's staff, of the first year's values.

    `values` is by [practice, grade, year].
    """
    weights = firm.opening + 1e-9  # An empty grade gets the plain mean.
    means = divide((values[:, :, 0] * weights).sum(axis=0), weights.sum(axis=0))
    return list(means.tolist())


def bridge_from(today: Firm, firm: Firm, plan: Plan) -> dict[str, float]:
    """Return the steps from today's profit to that of the plan's first year.

    The keys are the steps' headings, and the steps add up exactly.
    """
    firm = firm.during(slice(1))
    plan = plan.first(1)
    steady = steady_year(today)
    todays_costs = accounts.costs(today, steady)
    saved = {
        name: todays_costs[name] - cost
        for name, cost in accounts.costs(firm, plan).items()
    }
    saved_on_pay = sum(saved[name] for name in _PAID_FOR)
    saved_on_moves = sum(saved[name] for name in saved if name not in _PAID_FOR)

    from_prices = (firm.price - today.price) * (plan.hours_sold - plan.short_hours)
    from_pay_rates = sum(
        (getattr(today, rate) - getattr(firm, rate)) * getattr(plan, amount)
        for rate, amount in _PAID_FOR.items()
    )
    steps = {
        "Work": plan.income - steady.income - from_prices,
        "Fees": from_prices,
        "Pay": from_pay_rates,
        "Staff": saved_on_pay - from_pay_rates,
        "Hiring and exits": saved_on_moves,
        "Overheads": today.overheads - firm.overheads,
    }
    # Adding zero turns -0.0 into 0.0.
    return {name: float(np.sum(step)) + 0.0 for name, step in steps.items()}
