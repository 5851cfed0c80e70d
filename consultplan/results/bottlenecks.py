"""What keeps a whole team from serving all of its work."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..model.accounts import binds
from ..model.arrays import Floats, divide
from ..model.firm import Firm
from ..model.limits import Limit
from ..model.moves import HEADCOUNT, HIRED, PROMOTED_IN
from ..model.plan import Plan, from_below

_WORTH_NAMING = 1e-3  # of a practice's work
_SLIVER = 1e-6  # of a person


class Bottleneck(NamedTuple):
    """This grade holds a practice back. Both fields are empty where none does."""

    grade: str = ""
    limit: str = ""  # the kind of limit that closes the grade, if any does


def bottlenecks(firm: Firm, plan: Plan) -> list[Bottleneck]:
    """Return each practice's bottleneck, in the year in which it loses most work.

    A plan trims the other grades to match the one that it can't have, so the scarcest
    may only be a symptom. The grade named is one that a limit closes, or else the one
    whose lacking people would cost most.
    """
    lost_income = (firm.max_hours * firm.price - plan.income).sum(axis=1)
    # Unpaid people count for a little, so that their grade can be named too.
    cost_of_a_person = firm.labour_cost + firm.money_unit * 1e-6
    lacking_cost = _people_lacking(firm, plan) * cost_of_a_person
    closing_limit = closed_by(firm, plan)

    by_practice = []
    for p, t in enumerate(lost_income.argmax(axis=1)):
        costs = lacking_cost[p, :, t]
        loses_work = lost_income[p, t] > _WORTH_NAMING * firm.max_income[p, t]
        if firm.whole_teams and loses_work and costs.any():
            g = _grade_to_name(costs, closing_limit[p, :, t])
            by_practice.append(Bottleneck(firm.grades[g], str(closing_limit[p, g, t])))
        else:
            by_practice.append(Bottleneck())
    return by_practice


def _people_lacking(firm: Firm, plan: Plan) -> Floats:
    """Return how many more people each place would need to serve all of its work."""
    without_cover = firm.max_hours - plan.capacity_hours
    after_cover = firm.max_hours * firm.cover.need_at_second - plan.capacity_hours
    # If cover could do all of a team's work and doesn't, then it doesn't pay.
    cover_is_too_dear = (after_cover < 1e-3).all(axis=1, keepdims=True)
    hours = np.where(cover_is_too_dear, without_cover, after_cover)
    people = divide(hours, firm.hours_per_head)
    people = np.ceil(people - _SLIVER) if firm.whole_people else people.round(6)
    return np.maximum(people, 0)


def _grade_to_name(costs: Floats, closing_limits: NDArray[np.object_]) -> int:
    lacking = np.flatnonzero(costs).tolist()
    closed = [g for g in lacking if closing_limits[g]]
    return int(max(closed or lacking, key=lambda g: costs[g]))


def closed_by(firm: Firm, plan: Plan) -> NDArray[np.object_]:
    """Return the kind of limit that lets nobody more into each place, or no text.

    The array is [practice, grade, year]. A way in is a hire or a promotion.
    """
    binding = np.full((PROMOTED_IN + 1, *firm.shape), "", object)
    # The narrowest comes last, so that it is the one named.
    for limit in sorted(firm.limits, key=_places_under, reverse=True):
        if _keeps_people_out(limit) and binds(firm, plan, limit):
            is_under_it = firm.limit_weights(limit) > 0
            binding[limit.move, :, :, limit.year][is_under_it] = limit.kind.value

    has_more_eligible = from_below(plan.eligible) > plan.promoted_in + _SLIVER
    may_promote = has_more_eligible & (binding[PROMOTED_IN] == "")
    # If the same cap closes the grade below, a promotion only moves the gap down.
    may_promote &= from_below(binding[HIRED]) != binding[HIRED]
    on_intake = np.where(may_promote, "", binding[HIRED])
    return np.where(binding[HEADCOUNT] != "", binding[HEADCOUNT], on_intake)


def _places_under(limit: Limit) -> int:
    return len(limit.grades) * len(limit.practices)


def _keeps_people_out(limit: Limit) -> bool:
    _, factor = limit.terms[0]
    return limit.move in (HEADCOUNT, HIRED, PROMOTED_IN) and factor > 0
