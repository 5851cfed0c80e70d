"""The accounts say what a plan is worth, and how much of each limit it uses."""

from __future__ import annotations

import math

import numpy as np

from .arrays import Floats
from .firm import Firm
from .limits import Limit
from .moves import DISMISSED, HEADCOUNT, HIRED, MOVED_IN, PROMOTED_IN
from .plan import Plan


def costs(firm: Firm, plan: Plan) -> dict[str, Floats]:
    """Return each cost by [practice, grade, year], under the name of its rate."""
    hired = plan.hired + plan.known_joiners
    dismissed = plan.dismissed + plan.poor_performance
    return {
        "labour_cost": firm.labour_cost * plan.headcount,
        "hiring_cost": firm.hiring_cost * hired,
        "promotion_cost": firm.promotion_cost * plan.promoted_in,
        "dismissal_cost": firm.dismissal_cost * dismissed,
        "retirement_cost": firm.retirement_cost * plan.retired,
        "overtime_cost": firm.overtime_cost * plan.overtime_hours,
        "subcontractor_cost": firm.subcontractor_cost * plan.subcontracted_hours,
        "transfer_cost": firm.transfer_cost * plan.transferred_in,
    }


def profit(firm: Firm, plan: Plan) -> Floats:
    """Return the profit before overheads, by [practice, grade, year].

    The objective leaves overheads out too. They belong to no place, and change no
    decision.
    """
    return plan.income - sum(costs(firm, plan).values())


def band_excess(firm: Firm, by_grade: Floats) -> tuple[Floats, Floats]:
    """Return the people above the pyramid's band, and those below it.

    Both are negative inside the band. `by_grade` has headcounts by [..., grade, year].
    """
    everyone = by_grade.sum(axis=-2, keepdims=True)
    above = by_grade - firm.max_share * everyone
    below = firm.min_share * everyone - by_grade
    return above, below


def outside_band(firm: Firm, by_grade: Floats) -> Floats:
    """Return the people outside the pyramid's band, by [..., grade, year]."""
    above, below = band_excess(firm, by_grade)
    return np.maximum(np.maximum(above, below), 0)


def penalty(firm: Firm, by_grade: Floats) -> Floats:
    """Return the pyramid's penalty on these headcounts, by [..., grade, year]."""
    return firm.pyramid_penalty[:, None] * outside_band(firm, by_grade) ** 2


def objective(firm: Firm, plan: Plan) -> float:
    """Return what plans maximise: the profit before overheads, less the penalty."""
    by_grade = plan.headcount.sum(axis=0)
    return float(profit(firm, plan).sum() - penalty(firm, by_grade).sum())


def limit_use(firm: Firm, plan: Plan, limit: Limit, year: int | None = None) -> Floats:
    """Return each practice's part of the limit's sum.

    The sum is for the limit's own year, unless another is given.
    """
    if year is None:
        year = limit.year
    by_move = {
        HEADCOUNT: plan.headcount,
        HIRED: plan.hired + plan.known_joiners,
        DISMISSED: plan.dismissed,
        PROMOTED_IN: plan.promoted_in,
        MOVED_IN: plan.transferred_in,
    }
    counted = by_move[limit.move][:, :, year]
    return np.asarray((firm.limit_weights(limit) * counted).sum(axis=1))


def limit_room(firm: Firm, plan: Plan, limit: Limit) -> float:
    """Return what the plan leaves of a limit, which is negative if it is broken."""
    used = sum(
        factor * limit_use(firm, plan, limit, year=year).sum()
        for year, factor in limit.terms
    )
    return float(limit.allowance - used)


def binds(firm: Firm, plan: Plan, limit: Limit) -> bool:
    """Return whether there is no room for one more person, or under a minimum one less.

    In FTE, a hundredth of a person counts as room.
    """
    weights = firm.limit_weights(limit)
    smallest_step = 1 - 1e-9 if firm.whole_people else 0.01
    room_needed = weights[weights > 0].min(initial=math.inf) * smallest_step
    return bool(weights.any() and limit_room(firm, plan, limit) < room_needed)
