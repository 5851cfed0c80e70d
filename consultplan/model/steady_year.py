"""A steady year of today's staff."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from . import accounts
from .firm import Firm
from .flows import implied, with_work
from .plan import OPTIONAL_COLUMNS, Plan, from_above


def steady_year(today: Firm) -> Plan:
    """Leavers are replaced, first from the eligible. So it has the hiring and the learning that every plan has."""
    staff, nobody = today.opening[:, :, None], np.zeros(today.shape)
    promoted_in, eligible = (
        nobody.copy(),
        implied(today, slice(None), staff, 0).eligible,
    )
    for grade in range(len(today.grades) - 1, -1, -1):
        promoted_out = from_above(promoted_in)
        counts = implied(today, slice(None), staff, eligible - promoted_out)
        vacancies = counts.exits + promoted_out
        promoted_in[:, grade] = (
            np.minimum(vacancies[:, grade], eligible[:, grade - 1]) if grade else 0
        )
    moves = {
        "headcount": staff,
        "promoted_in": promoted_in,
        "hired": vacancies - promoted_in,
        "dismissed": nobody,
    }
    unused = {name: nobody for name in OPTIONAL_COLUMNS if name != "short_hours"}
    return with_work(
        replace(today, whole_people=False), moves | counts._asdict() | unused
    )


def todays_profit(today: Firm) -> float:
    return float(
        accounts.profit(today, steady_year(today)).sum() - today.overheads.sum()
    )
