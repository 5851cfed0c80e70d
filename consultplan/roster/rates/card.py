"""A table by grade that gives each one's salary, rate and leavers, as an owner knows them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from ... import schema
from ..people import Person
from ..reading.vocabulary import period_of
from .estimates import Estimate

HOURS_A_DAY, WORKING_DAYS = 8, 220
_LEAST_DAY_RATE = 1.2 / WORKING_DAYS  # of a year's pay. An hour's rate is an eighth of a day's, so far below this


def from_the_card(groups: Sequence[Person], rate_heading: str, overhead: float) -> Iterator[Estimate]:
    """These are figures of a grade and of no person, so a small grade's pay isn't hidden."""
    rated = [one for one in groups if one.bill_rate and one.pay]
    looks_daily = sum((one.bill_rate or 0) - _LEAST_DAY_RATE * (one.pay or 0) for one in rated) >= 0
    hours = {"day": HOURS_A_DAY, "hour": 1}.get(period_of(rate_heading), HOURS_A_DAY if looks_daily else 1)
    rows = Counter(one.grade for one in groups)
    for one in groups:
        where = one.grade, None if rows[one.grade] == 1 else one.practice
        if one.pay:
            yield Estimate(schema.LABOUR_COST, *where, round(one.pay * overhead), "the table's salary")
        if one.bill_rate:
            basis = f"the table's rate by the {f'day, of {hours} hours' if hours > 1 else 'hour'}"
            yield Estimate(schema.BILL_RATE, *where, round(one.bill_rate / hours, 4), basis)
        if one.exits is not None and one.count:
            share = one.exits if 0 < one.exits < 1 else one.exits / one.count
            yield Estimate(schema.TURNOVER, *where, round(min(share, 1), 4), "the table's leavers")
