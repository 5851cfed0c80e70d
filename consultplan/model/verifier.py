"""Rechecks a plan in plain arithmetic, place by place.

It reads only the typed fields of Firm and Plan. It shares no code with the formulation, the searches or
`plan.play`, on purpose: a mistake would have to be made twice to reach a user.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import product
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .firm import Firm
    from .plan import Plan

PEOPLE_TOLERANCE = 1e-5


def broken_rules(firm: Firm, plan: Plan, objective: float | None = None) -> list[str]:
    """Every rule the plan breaks. With `objective`, also whether the plan is worth what is claimed."""
    broken = [
        f"{firm.practices[p]}, {firm.grades[g]}, {firm.years[t]}: {rule}"
        for p, g, t in _places(firm)
        for rule, holds in _rules(firm, plan, p, g, t)
        if not holds
    ]
    broken.extend(_broken_limits(firm, plan))
    if objective is not None:
        worth = _profit(firm, plan) - _penalty(firm, plan)
        if not math.isclose(worth, objective, rel_tol=1e-8, abs_tol=1e-3):
            broken.append(f"the plan is worth {worth}, not {objective}")
    return broken


def _places(firm: Firm) -> Iterator[tuple[int, int, int]]:
    return product(range(len(firm.practices)), range(len(firm.grades)), range(len(firm.years)))


def _whole(firm: Firm, people: float) -> float:
    return math.floor(people + 0.00005) if firm.whole_people else people


def _same(one: float, other: float) -> bool:
    return abs(one - other) <= PEOPLE_TOLERANCE


def _last_year(firm: Firm, plan: Plan, p: int, g: int, t: int) -> float:
    return float(plan.headcount[p, g, t - 1] if t else firm.opening[p, g])


def _eligible(firm: Firm, plan: Plan, p: int, g: int, t: int) -> float:
    if not 0 <= g < len(firm.grades) - 1:
        return 0
    return _whole(firm, firm.promotion_eligibility[p, g, t] * _last_year(firm, plan, p, g, t))


def _rules(firm: Firm, plan: Plan, p: int, g: int, t: int) -> Iterator[tuple[str, bool]]:
    at = p, g, t
    hired, promoted_in, dismissed = plan.hired[at], plan.promoted_in[at], plan.dismissed[at]
    staff = _last_year(firm, plan, p, g, t)
    promoted_out = plan.promoted_in[p, g + 1, t] if g + 1 < len(firm.grades) else 0
    passed_over = _eligible(firm, plan, p, g, t) - promoted_out
    passed_over_below = _eligible(firm, plan, p, g - 1, t) - promoted_in
    leaving = firm.turnover[at] * (staff - passed_over) + firm.passed_over_turnover[at] * passed_over
    stayers = staff - promoted_out - plan.retired[at] - plan.turnover[at] - plan.poor_performance[at] - dismissed
    decisions = hired, promoted_in, dismissed

    yield "decisions are not negative", all(people >= 0 for people in decisions)
    yield "people are whole", not firm.whole_people or all(float(n).is_integer() for n in decisions)
    yield "retirements follow the rate", _same(plan.retired[at], _whole(firm, firm.retirement[at] * staff))
    yield (
        "poor performance follows the rate",
        _same(plan.poor_performance[at], _whole(firm, firm.poor_performance[at] * staff)),
    )
    yield "turnover follows the rates", _same(plan.turnover[at], _whole(firm, leaving))
    yield "only the eligible are promoted", passed_over_below >= -PEOPLE_TOLERANCE
    yield ("automatic promotion passes nobody over", not firm.automatic_promotion or _same(passed_over_below, 0))
    yield "no more leave than there are", stayers >= -PEOPLE_TOLERANCE
    yield "headcount balances", _same(plan.headcount[at], stayers + promoted_in + hired)
    yield ("a grade that takes people in dismisses nobody", _same(dismissed, 0) or _same(hired + promoted_in, 0))
    yield "nobody is hired over someone eligible", _same(hired, 0) or _same(passed_over_below, 0)

    productive = (
        stayers + promoted_in * (1 - firm.promotion_learning_loss[g]) + hired * (1 - firm.hiring_learning_loss[g])
    )
    hours_each = firm.project_hours[at] * (1 - firm.absence[at])
    slack = PEOPLE_TOLERANCE * max(hours_each, 1)
    price = firm.price_per_hour[p, t]
    hours_per_income = firm.team_share[p, g] / price if price else 0
    sold = plan.hours_sold[at]
    yield "capacity follows from the people", abs(plan.capacity_hours[at] - productive * hours_each) <= slack
    yield "hours sold fit the capacity", sold <= productive * hours_each + slack
    yield "the minimum income is met", sold >= firm.min_income[p, t] * hours_per_income - slack
    yield "the maximum income is kept", sold <= firm.max_income[p, t] * hours_per_income + slack


def _broken_limits(firm: Firm, plan: Plan) -> Iterator[str]:
    counted = {
        "Max hires": plan.hired,
        "Max dismissals": plan.dismissed,
        "Max headcount": plan.headcount,
        "Max labour cost": plan.headcount * firm.labour_cost,
    }
    for limit in firm.limits:
        used = math.fsum(counted[limit.kind][p, g, limit.year] for p in limit.practices for g in limit.grades)
        if used > limit.cap + PEOPLE_TOLERANCE + (0 if firm.whole_people else 1e-8 * limit.cap):
            yield f"{limit.kind} for {limit.scope}, {firm.years[limit.year]}: {used} is over {limit.cap}"


def _profit(firm: Firm, plan: Plan) -> float:
    return math.fsum(
        firm.price_per_hour[at[0], at[2]] * plan.hours_sold[at]
        - firm.labour_cost[at] * plan.headcount[at]
        - firm.promotion_cost[at] * plan.promoted_in[at]
        - firm.hiring_cost[at] * plan.hired[at]
        - firm.retirement_cost[at] * plan.retired[at]
        - firm.dismissal_cost[at] * (plan.dismissed[at] + plan.poor_performance[at])
        for at in _places(firm)
    )


def _penalty(firm: Firm, plan: Plan) -> float:
    total = 0.0
    for g, t in product(range(len(firm.grades)), range(len(firm.years))):
        people, everyone = plan.headcount[:, g, t].sum(), plan.headcount[:, :, t].sum()
        outside = max(people - firm.max_share[g, t] * everyone, firm.min_share[g, t] * everyone - people, 0)
        total += firm.pyramid_penalty[g] * outside**2
    return total
