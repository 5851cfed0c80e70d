"""Where two plans for one firm differ in profit."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...model import accounts
from ...model.firm import Firm
from ...model.flows import with_work
from ...model.plan import PEOPLE_COLUMNS, Plan


class Effect(NamedTuple):
    """Of one grade's people over all years."""

    grade: str
    year: int  # in which the two headcounts differ most
    people: float  # more than in the other plan, in that year
    profit: float


def effects_by_grade(firm: Firm, plan: Plan, other: Plan) -> list[Effect]:
    """What each grade would do to the other plan's profit if it alone had this plan's people. The largest first.

    Whole teams join the grades, so these needn't add up to the whole difference.
    """
    before, found = accounts.profit(firm, other).sum(), []
    for g, grade in enumerate(firm.grades):
        is_here = (np.arange(len(firm.grades)) == g)[:, None]
        people = {
            name: np.where(is_here, getattr(plan, name), getattr(other, name))
            for name in PEOPLE_COLUMNS
        }
        gain = float(accounts.profit(firm, with_work(firm, people)).sum() - before)
        more = (plan.headcount - other.headcount)[:, g].sum(axis=0)
        found.append(
            Effect(
                grade,
                firm.years[year := int(np.abs(more).argmax())],
                float(more[year]),
                gain,
            )
        )
    return sorted(found, key=lambda one: -abs(one.profit))
