"""A firm that follows its parent's plan until it finds out. What is left to plan is a firm of its own."""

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
    """From the year in which it finds out, with the staff that the `held` years leave. Limits keep their order."""
    first = firm.held_years
    return replace(
        firm.during(slice(first, None)),
        look_ahead=firm.look_ahead,
        held_years=0,
        opening=held.headcount[:, :, -1],
        limits=tuple(
            replace(_from(first, firm, held, one), year=one.year - first)
            for one in firm.limits
        ),
        earlier_rates=np.array(implied_by(firm.during(slice(first)), held)).sum(
            axis=-1
        ),
        earlier_counts=counts_of(held).sum(axis=-1),
    )


def _from(first: int, firm: Firm, held: Plan, limit: Limit) -> Limit:
    """A hiring change from a held year is a plain cap or minimum, as that year's hires are settled."""
    if limit.kind != LimitKind.MAX_HIRING_CHANGE or limit.year > first:
        return limit
    before = float(limit_use(firm, held, limit, first - 1).sum())
    change, plain = (
        limit.amount * before + 1,
        replace(limit, on_falls=False, stands_for=(limit, before)),
    )
    if limit.on_falls:
        return replace(plain, kind=LimitKind.MIN_HIRES, amount=max(before - change, 0))
    return replace(plain, kind=LimitKind.MAX_HIRES, amount=before + change)


def first_year_that_differs(firm: Firm, other: Firm) -> int:
    """The earliest that anything can tell the two apart, or the number of years if nothing can."""

    def until(one: Firm, end: int) -> Firm:
        return replace(
            one.during(slice(end)),
            held_years=0,
            limits=tuple(k for k in one.limits if k.year < end),
        )

    years = range(len(firm.years))
    return next(
        (
            t
            for t in years
            if fingerprint(until(firm, t + 1)) != fingerprint(until(other, t + 1))
        ),
        len(years),
    )
