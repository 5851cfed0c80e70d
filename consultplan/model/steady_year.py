"""Plans are compared with today, which is taken as a steady year of today's staff."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from . import accounts
from .firm import Firm
from .flows import ALL_YEARS, implied, with_work
from .plan import OPTIONAL_COLUMNS, PEOPLE_COLUMNS, Plan, from_above


def steady_year(today: Firm) -> Plan:
    """Return a year in which leavers are replaced, first from the eligible.

    So it has the hiring and the learning that every plan has. `today` is a firm of one
    year.
    """
    staff = today.opening[:, :, None]
    nobody = np.zeros(today.shape)
    eligible = implied(today, ALL_YEARS, staff=staff, passed_over=0).eligible
    promoted_in = nobody.copy()
    # Promotions leave vacancies in the grade below, so the top grade goes first.
    for grade in reversed(range(len(today.grades))):
        promoted_out = from_above(promoted_in)
        passed_over = eligible - promoted_out
        counts = implied(today, ALL_YEARS, staff=staff, passed_over=passed_over)
        vacancies = counts.exits + promoted_out
        if grade > 0:
            candidates = eligible[:, grade - 1]
            promoted_in[:, grade] = np.minimum(vacancies[:, grade], candidates)

    unused = {name: nobody for name in OPTIONAL_COLUMNS if name in PEOPLE_COLUMNS}
    people = {
        "headcount": staff,
        "promoted_in": promoted_in,
        "hired": vacancies - promoted_in,
        "dismissed": nobody,
        **counts._asdict(),
        **unused,
    }
    return with_work(replace(today, whole_people=False), people)


def todays_profit(today: Firm) -> float:
    """Return the profit of the steady year, after overheads."""
    before_overheads = accounts.profit(today, steady_year(today)).sum()
    return float(before_overheads - today.overheads.sum())
