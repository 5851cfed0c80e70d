"""The firm as it was read: what its staff earn and cost before any plan."""

from __future__ import annotations

import numpy as np

from ..model.arrays import Floats, divide
from ..model.firm import Firm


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
