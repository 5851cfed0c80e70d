"""A firm may follow its parent's plan until it finds out what has changed.

Those years are held. What is left to plan after them is a firm of its own.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .accounts import limit_use
from .fingerprint import fingerprint
from .firm import Firm
from .flows import implied_by
from .limits import Limit, LimitKind
from .plan import Plan
from .remainders import counts_of


def years_after(firm: Firm, held: Plan) -> Firm:
    """Return the firm from the year in which it finds out.

    It starts with the staff that the `held` years leave. Limits keep their order.
    """
    first = firm.held_years
    limits = [
        replace(_with_held_hires_settled(firm, held, limit), year=limit.year - first)
        for limit in firm.limits
    ]
    held_rates = np.array(implied_by(firm.during(slice(first)), held))
    return replace(
        firm.during(slice(first, None)),
        look_ahead=firm.look_ahead,
        held_years=0,
        opening=held.headcount[:, :, -1],
        limits=tuple(limits),
        earlier_rates=held_rates.sum(axis=-1),
        earlier_counts=counts_of(held).sum(axis=-1),
    )


def _with_held_hires_settled(firm: Firm, held: Plan, limit: Limit) -> Limit:
    """Turn a hiring change from a held year into a plain cap or minimum.

    That year's hires are settled. Any other limit is returned as it is.
    """
    if limit.kind != LimitKind.MAX_HIRING_CHANGE or limit.year > firm.held_years:
        return limit
    before = float(limit_use(firm, held, limit, year=firm.held_years - 1).sum())
    change = limit.amount * before + 1
    plain = replace(limit, on_falls=False, stands_for=(limit, before))
    if limit.on_falls:
        return replace(plain, kind=LimitKind.MIN_HIRES, amount=max(before - change, 0))
    return replace(plain, kind=LimitKind.MAX_HIRES, amount=before + change)


def first_year_that_differs(firm: Firm, other: Firm) -> int:
    """Return the earliest year in which anything tells two firms apart.

    The first year is 0. If nothing does, the number of years is returned.
    """
    for year in range(len(firm.years)):
        if _fingerprint_through(firm, year) != _fingerprint_through(other, year):
            return year
    return len(firm.years)


def _fingerprint_through(firm: Firm, last_year: int) -> str:
    limits = tuple(limit for limit in firm.limits if limit.year <= last_year)
    so_far = firm.during(slice(last_year + 1))
    return fingerprint(replace(so_far, held_years=0, limits=limits))
