"""The firm as it was read: a steady year of today's staff, and the bridge from its profit to next year's."""

from __future__ import annotations

import numpy as np

from ..model import accounts
from ..model.arrays import Floats, divide
from ..model.firm import Firm
from ..model.plan import Plan
from ..model.steady_year import steady_year, todays_profit
from ..money import in_words

_IDLE = 1.1  # times the income
_PAY = {
    "labour_cost": "headcount",
    "overtime_cost": "overtime_hours",
    "subcontractor_cost": "subcontracted_hours",
}


def bridge_from(today: Firm, firm: Firm, plan: Plan) -> dict[str, float]:
    """What lies between today's profit and that of the plan's first year. The parts add up exactly."""
    firm, plan, before = firm.during(slice(1)), plan.first(1), steady_year(today)
    saved = {
        name: accounts.costs(today, before)[name] - cost
        for name, cost in accounts.costs(firm, plan).items()
    }
    fees = (firm.price - today.price) * (plan.hours_sold - plan.short_hours)
    pay = sum(
        (getattr(today, rate) - getattr(firm, rate)) * getattr(plan, amount)
        for rate, amount in _PAY.items()
    )
    parts = {
        "Work": plan.income - before.income - fees,
        "Fees": fees,
        "Pay": pay,
        "Staff": sum(saved[name] for name in _PAY) - pay,
        "Hiring and exits": sum(one for name, one in saved.items() if name not in _PAY),
        "Overheads": today.overheads - firm.overheads,
    }
    return {name: float(np.sum(one)) + 0.0 for name, one in parts.items()}


def by_grade(firm: Firm, values: Floats) -> list[float]:
    """The first year's, as a mean over today's staff."""
    weights = firm.opening + 1e-9
    return list(
        divide((values[:, :, 0] * weights).sum(axis=0), weights.sum(axis=0)).tolist()
    )


def in_a_sentence(today: Firm, currency: str) -> str:
    plan, profit = steady_year(today), todays_profit(today)
    income, billable = (
        float(plan.income.sum()),
        float((plan.capacity_hours * today.price).sum()),
    )
    margin = f", a margin of {profit / income:.0%}" if income else ""
    idle = (
        f" Its staff could bill {in_words(billable, currency)}."
        if billable > _IDLE * income
        else ""
    )
    overheads = "" if today.overheads.any() else " before overheads"
    return (
        f"As it was read, the firm has an income of {in_words(income, currency)} and a profit of "
        f"{in_words(profit, currency)}{overheads}{margin}.{idle} "
        f"Hold that against the accounts of {today.years[0] - 1}."
    )
