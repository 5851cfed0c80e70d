"""What keeps a whole team from serving all of its work."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..model.accounts import binds
from ..model.arrays import divide
from ..model.firm import Firm
from ..model.moves import HEADCOUNT, HIRED, PROMOTED_IN
from ..model.plan import Plan, from_below

_WORTH_NAMING = 1e-3  # of a practice's work


def bottlenecks(firm: Firm, plan: Plan) -> list[tuple[str, str]]:
    """By practice, in the year that it loses most: a grade, and the limit on it if there is one. Empty for none.

    A plan trims the other grades to match the one that it can't have, so the scarcest may only be a symptom. The grade
    named is one that a limit closes, or else the one whose lacking people would cost most.
    """
    lost = (firm.max_hours * firm.price - plan.income).sum(axis=1)
    uncovered = firm.max_hours * firm.cover.need_at_second - plan.capacity_hours
    is_too_dear = (uncovered < 1e-3).all(
        axis=1, keepdims=True
    )  # cover could do all the work, but doesn't pay
    lacking = divide(
        np.where(is_too_dear, firm.max_hours - plan.capacity_hours, uncovered),
        firm.hours_per_head,
    )
    lacking = np.maximum(
        np.ceil(lacking - 1e-6) if firm.whole_people else lacking.round(6), 0
    )
    costs, found = lacking * (firm.labour_cost + firm.money_unit * 1e-6), []
    closed = closed_by(firm, plan)
    for p, t in enumerate(lost.argmax(axis=1)):
        grades = sorted(
            np.flatnonzero(costs[p, :, t]),
            key=lambda g: (not closed[p, g, t], -costs[p, g, t]),
        )
        is_held_back = (
            firm.whole_teams
            and grades
            and lost[p, t] > _WORTH_NAMING * firm.max_income[p, t]
        )
        found.append(
            (firm.grades[grades[0]], str(closed[p, grades[0], t]))
            if is_held_back
            else ("", "")
        )
    return found


def closed_by(firm: Firm, plan: Plan) -> NDArray[np.object_]:
    """[practice, grade, year]: the kind of limit that lets nobody more in, by hire or by promotion."""
    binding = np.full((PROMOTED_IN + 1, *firm.shape), "", object)
    # The narrowest last, so that it is the one named.
    for limit in sorted(
        firm.limits, key=lambda one: -len(one.grades) * len(one.practices)
    ):
        if (
            limit.move in (HEADCOUNT, HIRED, PROMOTED_IN)
            and limit.terms[0][1] > 0
            and binds(firm, plan, limit)
        ):
            binding[limit.move, :, :, limit.year][firm.limit_weights(limit) > 0] = (
                limit.kind.value
            )
    may_promote = (from_below(plan.eligible) > plan.promoted_in + 1e-6) & (
        binding[PROMOTED_IN] == ""
    )
    may_promote &= (
        from_below(binding[HIRED]) != binding[HIRED]
    )  # or that only moves the gap down a grade
    return np.where(
        binding[HEADCOUNT] != "",
        binding[HEADCOUNT],
        np.where(may_promote, "", binding[HIRED]),
    )
