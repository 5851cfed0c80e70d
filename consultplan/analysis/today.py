"""The firm as it was read: what its staff earn and cost before any plan."""

from __future__ import annotations

import numpy as np

from ..model.arrays import Floats, divide
from ..model.firm import Firm
from ..money import in_words

_IDLE = 1.1  # times the income


def todays_figures(today: Firm) -> dict[str, float]:
    """Each practice earns what its staff can bill, or all that can be won if that is less."""
    staff = today.opening[:, :, None]
    billable, pay = (staff * today.income_per_head).sum(axis=1), staff * today.labour_cost
    income, cost = float(np.minimum(billable, today.max_income).sum()), float(pay.sum() + today.overheads.sum())
    partners, everyone = staff[:, -1].sum(), staff.sum()
    ratios = {
        "margin": (income - cost, income),
        "income_per_head": (income, everyone),
        "leverage": (everyone - partners, partners),
        "profit_per_partner": (income - cost + today.partners_share_profit * pay[:, -1].sum(), partners),
    }
    figures = {"income": income, "cost": cost, "profit": income - cost, "billable": float(billable.sum())}
    return figures | {name: float(top / bottom) for name, (top, bottom) in ratios.items() if bottom}


def by_grade(firm: Firm, values: Floats) -> list[float]:
    """The first year's, as a mean over today's staff."""
    weights = firm.opening + 1e-9
    return list(divide((values[:, :, 0] * weights).sum(axis=0), weights.sum(axis=0)).tolist())


def in_a_sentence(today: Firm, currency: str) -> str:
    figures = todays_figures(today)
    income, cost, billable = (in_words(figures[name], currency) for name in ("income", "cost", "billable"))
    margin = f", a margin of {figures['margin']:.0%}" if "margin" in figures else ""
    idle = f" Its staff could bill {billable}." if figures["billable"] > _IDLE * figures["income"] else ""
    overheads = "" if today.overheads.any() else " before overheads"
    return (
        f"As it was read, the firm has an income of {income} and costs of {cost}{overheads}{margin}.{idle} "
        f"Hold that against the accounts of {today.years[0] - 1}."
    )
