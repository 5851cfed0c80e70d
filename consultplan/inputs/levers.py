"""Fees, Work and Effort. They change hours and prices, which the firm holds as incomes, a team mix and prices."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..model.arrays import Floats, divide
from ..model.firm import Firm


def with_levers(firm: Firm, fees: Floats, work: Floats, effort: Floats) -> Firm:
    """The firm whose least and most hours are × work × effort, and whose prices are × fees ÷ effort."""
    if (np.array([fees, work, effort]) == 1).all():
        return firm
    shares = firm.team_share * work * effort
    more_hours = divide(
        shares.sum(axis=1, keepdims=True), firm.team_share.sum(axis=1, keepdims=True), 1
    )
    shares = np.where(more_hours > 0, divide(shares, more_hours), firm.team_share)
    priced = replace(firm, team_share=shares, price=divide(firm.price * fees, effort))
    more_income = (more_hours * divide(priced.blended_price, firm.blended_price, 1))[
        :, 0
    ]
    return replace(
        priced,
        min_income=firm.min_income * more_income,
        max_income=firm.max_income * more_income,
    )
