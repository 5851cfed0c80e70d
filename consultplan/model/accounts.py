"""What a plan is worth, in plain arithmetic."""

from __future__ import annotations

import math

import numpy as np

from .arrays import Floats
from .firm import Firm
from .limits import Limit
from .plan import Plan


def costs(firm: Firm, plan: Plan) -> dict[str, Floats]:
    return {
        "labour_cost": firm.labour_cost * plan.headcount,
        "hiring_cost": firm.hiring_cost * (plan.hired + plan.known_joiners),
        "promotion_cost": firm.promotion_cost * plan.promoted_in,
        "dismissal_cost": firm.dismissal_cost
        * (plan.dismissed + plan.poor_performance),
        "retirement_cost": firm.retirement_cost * plan.retired,
        "overtime_cost": firm.overtime_cost * plan.overtime_hours,
        "subcontractor_cost": firm.subcontractor_cost * plan.subcontracted_hours,
        "transfer_cost": firm.transfer_cost * plan.transferred_in,
    }


def profit(firm: Firm, plan: Plan) -> Floats:
    """Before overheads, as is the objective: they belong to no place, and change no decision."""
    return plan.income - sum(costs(firm, plan).values())


def band_excess(firm: Firm, by_grade: Floats) -> tuple[Floats, Floats]:
    """People above and below the pyramid's band (negative inside it), for headcounts [..., grade, year]."""
    everyone = by_grade.sum(axis=-2, keepdims=True)
    return by_grade - firm.max_share * everyone, firm.min_share * everyone - by_grade


def outside_band(firm: Firm, by_grade: Floats) -> Floats:
    return np.maximum(np.maximum(*band_excess(firm, by_grade)), 0)


def penalty(firm: Firm, by_grade: Floats) -> Floats:
    return firm.pyramid_penalty[:, None] * outside_band(firm, by_grade) ** 2


def objective(firm: Firm, plan: Plan) -> float:
    return float(
        profit(firm, plan).sum() - penalty(firm, plan.headcount.sum(axis=0)).sum()
    )


def limit_use(firm: Firm, plan: Plan, limit: Limit, year: int | None = None) -> Floats:
    """Each practice's part of the limit's sum, in the limit's own year unless another is given."""
    by_move = (
        plan.headcount,
        plan.hired + plan.known_joiners,
        plan.dismissed,
        plan.promoted_in,
        plan.transferred_in,
    )
    counted = by_move[limit.move][:, :, limit.year if year is None else year]
    return np.asarray((firm.limit_weights(limit) * counted).sum(axis=1))


def limit_room(firm: Firm, plan: Plan, limit: Limit) -> float:
    """Negative where the limit is broken."""
    return float(
        limit.allowance
        - sum(
            factor * limit_use(firm, plan, limit, year).sum()
            for year, factor in limit.terms
        )
    )


def binds(firm: Firm, plan: Plan, limit: Limit) -> bool:
    """Whether there is no room for one more person, or under a minimum for one fewer."""
    weights = firm.limit_weights(limit)
    one_more = weights[weights > 0].min(initial=math.inf) * (
        1 - 1e-9 if firm.whole_people else 0.01
    )
    return bool(weights.any() and limit_room(firm, plan, limit) < one_more)
