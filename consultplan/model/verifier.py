"""Rechecks a plan in plain arithmetic.

It reads only the typed fields of Firm and Plan. It shares no code with the formulation, the searches or the
arithmetic, on purpose: a mistake would have to be made twice to reach a user.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from .firm import Firm
    from .plan import Plan

PEOPLE_TOLERANCE = 1e-5
_DECISIONS = ("hired", "promoted_in", "dismissed", "transferred_in", "transferred_out")
Rules = Iterator[
    tuple[str, Any]
]  # each with whether it holds, by [practice, grade, year]


def broken_rules(
    firm: Firm, plan: Plan, objective: float | None = None, parent: Plan | None = None
) -> list[str]:
    """Every rule the plan breaks. With `objective`, also whether the plan is worth what is claimed.

    With `parent`, also whether it makes that plan's decisions in the held years.
    """
    broken = [
        f"{firm.practices[p]}, {firm.grades[g]}, {firm.years[t]}: {rule}"
        for rule, holds in (
            *_rules_for_people(firm, plan),
            *_rules_for_transfers(firm, plan),
            *_rules_for_work(firm, plan),
        )
        if not holds.all()
        for p, g, t in np.argwhere(~holds)
    ]
    broken.extend(_broken_limits(firm, plan))
    broken.extend(_departures_from_the_own_plan(firm, plan))
    for name in _DECISIONS if parent else ():
        if not _same(
            *(
                getattr(one, name)[:, :, _typed_years(firm) : firm.held_years]
                for one in (plan, parent)
            )
        ).all():
            broken.append(
                f"before it knows, the firm follows its parent's plan: {name}"
            )
    if objective is not None:
        worth = _profit(firm, plan) - _penalty(firm, plan)
        if not math.isclose(worth, objective, rel_tol=1e-8, abs_tol=1e-3):
            broken.append(f"the plan is worth {worth}, not {objective}")
    return broken


def _typed_years(firm: Firm) -> int:
    return 1 + max((one.year for one in firm.own_plan), default=-1)


def _departures_from_the_own_plan(firm: Firm, plan: Plan) -> Iterator[str]:
    """A typed number is met, unless some practice has nobody left for it."""
    stayers = (
        plan.headcount
        - plan.promoted_in
        - plan.hired
        - plan.transferred_in
        - firm.joining
    )
    for typed in firm.own_plan:
        p, g, t = list(typed.practices), typed.grades[0], typed.year
        done, left = {
            "Hires": (plan.hired, np.ones(len(p))),
            "Promotions": (
                plan.promoted_in,
                (plan.eligible[p, g - 1, t] - plan.promoted_in[p, g, t]) * (g > 0),
            ),
            "Dismissals": (
                plan.dismissed,
                stayers[p, g, t] + plan.transferred_out[p, g, t],
            ),
        }[typed.kind]
        lacking = typed.amount - done[p, g, t].sum()
        if lacking < -PEOPLE_TOLERANCE or (
            lacking > PEOPLE_TOLERANCE and left.min() > PEOPLE_TOLERANCE
        ):
            yield f"{typed.kind} for {typed.scope}, {firm.years[t]}: the own plan has {typed.amount}"


def _same(one: Any, other: Any) -> Any:
    return np.abs(one - other) <= PEOPLE_TOLERANCE


def _rules_for_people(firm: Firm, plan: Plan) -> Rules:
    def whole(people: Any, count: int) -> Any:
        offset = firm.offsets[count] if firm.carries_remainders else 0.00005
        return np.floor(people + offset) if firm.whole_people else people

    decisions = np.array([getattr(plan, name) for name in _DECISIONS])
    # In all these rules an arrival counts as a hire, and a departure as a dismissal.
    hired, dismissed = (
        plan.hired + plan.transferred_in,
        plan.dismissed + plan.transferred_out,
    )
    promoted_in, staff = (
        plan.promoted_in,
        np.dstack([firm.opening, plan.headcount[:, :, :-1]]) - firm.leaving,
    )
    eligible = whole(firm.promotion_eligibility * staff, 3)
    promoted_out, eligible_below = np.zeros(staff.shape), np.zeros(staff.shape)
    eligible[:, -1], promoted_out[:, :-1], eligible_below[:, 1:] = (
        0,
        promoted_in[:, 1:],
        eligible[:, :-1],
    )
    passed_over, passed_over_below = (
        eligible - promoted_out,
        eligible_below - promoted_in,
    )
    leaving = (
        firm.turnover * (staff - passed_over) + firm.passed_over_turnover * passed_over
    )
    stayers = (
        staff
        - promoted_out
        - plan.retired
        - plan.turnover
        - plan.poor_performance
        - dismissed
    )

    yield "decisions are not negative", (decisions >= 0).all(axis=0)
    yield "people are whole", (decisions % 1 == 0).all(axis=0) | (not firm.whole_people)
    yield (
        "an offset is less than a person",
        ((firm.offsets >= 0) & (firm.offsets < 1)).all(axis=0),
    )
    yield (
        "known moves happen",
        _same(plan.known_joiners, firm.joining)
        & _same(plan.known_leavers, firm.leaving),
    )
    yield "known leavers are there to leave", staff >= -PEOPLE_TOLERANCE
    yield (
        "poor performance follows the rate",
        _same(plan.poor_performance, whole(firm.poor_performance * staff, 0)),
    )
    yield (
        "retirements follow the rate",
        _same(plan.retired, whole(firm.retirement * staff, 1)),
    )
    yield "turnover follows the rates", _same(plan.turnover, whole(leaving, 2))
    yield "the eligible follow the rate", _same(plan.eligible, eligible)
    yield "only the eligible are promoted", passed_over_below >= -PEOPLE_TOLERANCE
    yield "no more leave than there are", stayers >= -PEOPLE_TOLERANCE
    yield (
        "headcount balances",
        _same(plan.headcount, stayers + promoted_in + hired + firm.joining),
    )
    is_typed, passes_nobody = (
        np.arange(len(firm.years)) < _typed_years(firm),
        _same(passed_over_below, 0),
    )
    yield (
        "automatic promotion passes nobody over",
        is_typed | passes_nobody | (not firm.automatic_promotion),
    )
    if firm.flexible_promotion:
        yield (
            "a grade that hires dismisses nobody",
            is_typed | _same(dismissed, 0) | _same(hired, 0),
        )
    else:
        takes_nobody = _same(hired + promoted_in, 0)
        yield (
            "a grade that takes people in dismisses nobody",
            is_typed | _same(dismissed, 0) | takes_nobody,
        )
        yield (
            "nobody is hired over someone eligible",
            is_typed | _same(hired, 0) | passes_nobody,
        )


def _rules_for_transfers(firm: Firm, plan: Plan) -> Rules:
    pools, surplus = firm.pool.astype(int), plan.transferred_in - plan.transferred_out
    by_pool = np.zeros((pools.max() + 1, *surplus.shape[1:]))
    np.add.at(by_pool, pools, surplus)
    stays_put = (plan.transferred_in == 0) & (plan.transferred_out == 0)

    yield (
        "only a practice in a pool has transfers",
        stays_put | (pools > 0)[:, None, None],
    )
    yield "as many arrive in a pool as depart", stays_put | _same(by_pool[pools], 0)
    yield (
        "only a place with a transfer cost takes arrivals",
        (plan.transferred_in == 0) | (firm.takes_transfers > 0),
    )


def _rules_for_work(firm: Firm, plan: Plan) -> Rules:
    new = plan.hired + plan.transferred_in + firm.joining
    learning = (
        plan.promoted_in * firm.promotion_learning_loss[:, None]
        + new * firm.hiring_learning_loss[:, None]
    )
    hours_each = firm.project_hours * (1 - firm.absence)
    capacity, slack = (
        (plan.headcount - learning) * hours_each,
        PEOPLE_TOLERANCE * np.maximum(hours_each, 1),
    )
    sold, overtime, bought, short = (
        plan.hours_sold,
        plan.overtime_hours,
        plan.subcontracted_hours,
        plan.short_hours,
    )
    share = firm.team_share
    shares, weighted_price = (
        share.sum(axis=1, keepdims=True),
        (share * firm.price).sum(axis=1, keepdims=True),
    )
    hours_per_income = (
        share * shares / np.where(weighted_price > 0, weighted_price, np.inf)
    )
    least, most = (
        income[:, None] * hours_per_income
        for income in (firm.min_income, firm.max_income)
    )
    most = np.where(
        firm.most_scaled_by > 0, np.maximum(firm.most_scaled_by * most, least), most
    )
    all_most = most.sum(axis=1, keepdims=True)
    own_part = (
        sold.sum(axis=1, keepdims=True) * most / np.where(all_most > 0, all_most, 1)
    )
    # In a held year the people were chosen for another future. All that they can deliver may be too little.
    is_held = np.arange(len(firm.years)) < firm.held_years

    yield (
        "capacity follows from the people",
        np.abs(plan.capacity_hours - capacity) <= slack,
    )
    yield (
        "hours sold fit the capacity",
        sold <= capacity + overtime + bought + short + slack,
    )
    yield (
        "overtime is within its share",
        (overtime >= 0) & (overtime <= firm.max_overtime * capacity + slack),
    )
    yield (
        "subcontracting is within its share",
        (bought >= 0) & (bought <= firm.max_subcontracted * sold + slack),
    )
    yield (
        "short hours are within their share",
        (short >= 0) & (short <= firm.max_short * sold + slack),
    )
    yield "only a whole team runs short", (short == 0) | firm.whole_teams
    yield "the minimum income is met", (sold - short >= least - slack) | is_held
    yield "the maximum income is kept", sold <= most + slack
    yield (
        "income is the hours at their price",
        np.abs(plan.income - _income(firm, plan)) <= 1e-9 * sold * firm.price,
    )
    yield (
        "work is sold by whole teams",
        (np.abs(sold - own_part) <= slack) | (not firm.whole_teams),
    )


def _broken_limits(firm: Firm, plan: Plan) -> Iterator[str]:
    counted = {
        "hires": plan.hired + firm.joining,
        "hiring change": plan.hired + firm.joining,
        "transfers": plan.transferred_in,
        "dismissals": plan.dismissed,
        "promotions": plan.promoted_in,
        "headcount": plan.headcount,
        "labour cost": plan.headcount * firm.labour_cost,
    }
    for limit in firm.limits:
        side, _, what = limit.kind.partition(" ")
        by_year = counted[what][np.ix_(limit.practices, limit.grades)].sum(axis=(0, 1))
        used, before = by_year[limit.year], by_year[limit.year - 1]
        if what == "hiring change":
            excess = abs(used - before) - limit.amount * before - 1
        else:
            excess = used - limit.amount if side == "Max" else limit.amount - used
        if not excess <= PEOPLE_TOLERANCE + (
            0 if firm.whole_people else 1e-8 * limit.amount
        ):
            yield f"{limit.kind} for {limit.scope}, {firm.years[limit.year]}: {used} doesn't keep {limit.amount}"


def _income(firm: Firm, plan: Plan) -> Any:
    hours_each = firm.project_hours * (1 - firm.absence)
    loss = np.maximum(
        firm.price,
        1.5 * firm.labour_cost / np.where(hours_each > 0, hours_each, np.inf),
    )
    loss = np.where(firm.max_overtime > 0, np.maximum(loss, firm.overtime_cost), loss)
    loss = np.where(
        firm.max_subcontracted > 0, np.maximum(loss, firm.subcontractor_cost), loss
    )
    return firm.price * plan.hours_sold - loss * plan.short_hours


def _profit(firm: Firm, plan: Plan) -> float:
    by_place = (
        _income(firm, plan)
        - firm.labour_cost * plan.headcount
        - firm.promotion_cost * plan.promoted_in
        - firm.hiring_cost * (plan.hired + firm.joining)
        - firm.transfer_cost * plan.transferred_in
        - firm.retirement_cost * plan.retired
        - firm.dismissal_cost * (plan.dismissed + plan.poor_performance)
        - firm.overtime_cost * plan.overtime_hours
        - firm.subcontractor_cost * plan.subcontracted_hours
    )
    return math.fsum(by_place.ravel().tolist())


def _penalty(firm: Firm, plan: Plan) -> float:
    people = plan.headcount.sum(axis=0)
    everyone = people.sum(axis=0)
    outside = np.maximum(
        people - firm.max_share * everyone, firm.min_share * everyone - people
    ).clip(0)
    return float((firm.pyramid_penalty[:, None] * outside**2).sum())
