"""The verifier rechecks a plan in plain arithmetic.

It reads only the typed fields of Firm, Plan and Limit, and the names of the kinds of
limit. It shares no code with the formulation, the searches or the arithmetic, on
purpose: a mistake would have to be made twice to reach a user. So it has its own copy
of each constant, too.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from .limits import LimitKind

if TYPE_CHECKING:
    from .firm import Firm
    from .plan import Plan

# Each rule is its words, with whether it holds by [practice, grade, year].
Rules = Iterator[tuple[str, Any]]

PEOPLE_TOLERANCE = 1e-5
_ROUNDING_NUDGE = 0.00005
_SHORT_TIMES_COST = 1.5
_DECISIONS = ("hired", "promoted_in", "dismissed", "transferred_in", "transferred_out")
_MINIMUMS = (LimitKind.MIN_HIRES, LimitKind.MIN_HEADCOUNT, LimitKind.MIN_PROMOTIONS)
# These number the counts along the first axis of a firm's offsets.
_POOR_PERFORMANCE = 0
_RETIRED = 1
_TURNOVER = 2
_ELIGIBLE = 3


def broken_rules(
    firm: Firm, plan: Plan, objective: float | None = None, parent: Plan | None = None
) -> list[str]:
    """Return a line for every rule that the plan breaks.

    With `objective`, it also checks that the plan is worth what is claimed. With
    `parent`, it also checks that the held years have that plan's decisions.
    """
    broken = [
        *_broken_in_places(firm, plan),
        *_broken_limits(firm, plan),
        *_departures_from_the_own_plan(firm, plan),
    ]
    if parent is not None:
        broken.extend(_departures_from_the_parent(firm, plan, parent))
    if objective is not None:
        worth = _profit(firm, plan) - _penalty(firm, plan)
        if not math.isclose(worth, objective, rel_tol=1e-8, abs_tol=1e-3):
            broken.append(f"the plan is worth {worth}, not {objective}")
    return broken


def _broken_in_places(firm: Firm, plan: Plan) -> Iterator[str]:
    people = _People(firm, plan)
    rules = (
        *_rules_for_what_is_given(firm, plan, people),
        *_rules_for_flows(firm, plan, people),
        *_rules_of_the_promotion_policy(firm, plan, people),
        *_rules_for_transfers(firm, plan),
        *_rules_for_capacity(firm, plan),
        *_rules_for_sales(firm, plan),
    )
    for rule, holds in rules:
        if holds.all():
            continue
        for p, g, t in np.argwhere(~holds):
            yield f"{firm.practices[p]}, {firm.grades[g]}, {firm.years[t]}: {rule}"


def _same(first: Any, second: Any) -> Any:
    return np.abs(first - second) <= PEOPLE_TOLERANCE


def _typed_years(firm: Firm) -> int:
    return 1 + max((typed.year for typed in firm.own_plan), default=-1)


# ---- People ----


class _People:
    """The rules for people share these quantities, each [practice, grade, year]."""

    def __init__(self, firm: Firm, plan: Plan) -> None:
        # In all these rules an arrival counts as a hire, and a departure as a
        # dismissal.
        self.hired = plan.hired + plan.transferred_in
        self.dismissed = plan.dismissed + plan.transferred_out

        last_year = np.dstack([firm.opening, plan.headcount[:, :, :-1]])
        self.staff = last_year - firm.leaving
        self.eligible = _whole(firm, firm.promotion_eligibility * self.staff, _ELIGIBLE)
        self.eligible[:, -1] = 0

        self.promoted_out = np.zeros(self.staff.shape)
        self.promoted_out[:, :-1] = plan.promoted_in[:, 1:]
        eligible_below = np.zeros(self.staff.shape)
        eligible_below[:, 1:] = self.eligible[:, :-1]
        self.passed_over = self.eligible - self.promoted_out
        self.passed_over_below = eligible_below - plan.promoted_in


def _whole(firm: Firm, people: Any, count: int) -> Any:
    """Round what a rate gives for one of the counts, if people are whole."""
    if not firm.whole_people:
        return people
    offset = firm.offsets[count] if firm.carries_remainders else _ROUNDING_NUDGE
    return np.floor(people + offset)


def _rules_for_what_is_given(firm: Firm, plan: Plan, people: _People) -> Rules:
    """Yield the rules for the decisions, the offsets and the known moves."""
    decisions = np.array([getattr(plan, name) for name in _DECISIONS])
    yield "decisions are not negative", (decisions >= 0).all(axis=0)
    if firm.whole_people:
        yield "people are whole", (decisions % 1 == 0).all(axis=0)

    is_a_fraction = (firm.offsets >= 0) & (firm.offsets < 1)
    yield "an offset is less than a person", is_a_fraction.all(axis=0)

    have_joined = _same(plan.known_joiners, firm.joining)
    have_left = _same(plan.known_leavers, firm.leaving)
    yield "known moves happen", have_joined & have_left
    yield "known leavers are there to leave", people.staff >= -PEOPLE_TOLERANCE


def _rules_for_flows(firm: Firm, plan: Plan, people: _People) -> Rules:
    staff = people.staff
    poor = _whole(firm, firm.poor_performance * staff, _POOR_PERFORMANCE)
    yield "poor performance follows the rate", _same(plan.poor_performance, poor)

    retired = _whole(firm, firm.retirement * staff, _RETIRED)
    yield "retirements follow the rate", _same(plan.retired, retired)

    usual_leavers = firm.turnover * (staff - people.passed_over)
    passed_over_leavers = firm.passed_over_turnover * people.passed_over
    turnover = _whole(firm, usual_leavers + passed_over_leavers, _TURNOVER)
    yield "turnover follows the rates", _same(plan.turnover, turnover)

    yield "the eligible follow the rate", _same(plan.eligible, people.eligible)
    enough_are_eligible = people.passed_over_below >= -PEOPLE_TOLERANCE
    yield "only the eligible are promoted", enough_are_eligible

    stayers = (
        staff
        - people.promoted_out
        - plan.retired
        - plan.turnover
        - plan.poor_performance
        - people.dismissed
    )
    yield "no more leave than there are", stayers >= -PEOPLE_TOLERANCE
    headcount = stayers + plan.promoted_in + people.hired + firm.joining
    yield "headcount balances", _same(plan.headcount, headcount)


def _rules_of_the_promotion_policy(firm: Firm, plan: Plan, people: _People) -> Rules:
    """Yield the policy and its either-or rules, none of which binds a typed year."""
    is_typed = np.arange(len(firm.years)) < _typed_years(firm)
    passes_nobody = is_typed | _same(people.passed_over_below, 0)
    dismisses_nobody = is_typed | _same(people.dismissed, 0)
    hires_nobody = _same(people.hired, 0)

    if firm.automatic_promotion:
        yield "automatic promotion passes nobody over", passes_nobody
    if firm.flexible_promotion:
        yield "a grade that hires dismisses nobody", hires_nobody | dismisses_nobody
    else:
        takes_nobody = _same(people.hired + plan.promoted_in, 0)
        does_not_do_both = takes_nobody | dismisses_nobody
        yield "a grade that takes people in dismisses nobody", does_not_do_both
        yield "nobody is hired over someone eligible", hires_nobody | passes_nobody


def _rules_for_transfers(firm: Firm, plan: Plan) -> Rules:
    pools = firm.pool.astype(int)
    has_no_arrivals = plan.transferred_in == 0
    stays_put = has_no_arrivals & (plan.transferred_out == 0)
    is_in_a_pool = (pools > 0)[:, None, None]
    yield "only a practice in a pool has transfers", stays_put | is_in_a_pool

    surplus = plan.transferred_in - plan.transferred_out
    by_pool = np.zeros((pools.max() + 1, *surplus.shape[1:]))
    np.add.at(by_pool, pools, surplus)
    yield "as many arrive in a pool as depart", stays_put | _same(by_pool[pools], 0)

    has_a_cost = firm.takes_transfers > 0
    yield (
        "only a place with a transfer cost takes arrivals",
        has_no_arrivals | has_a_cost,
    )


# ---- Work ----


def _hours_each(firm: Firm) -> Any:
    return firm.project_hours * (1 - firm.absence)


def _slack(firm: Firm) -> Any:
    """Return the tolerance on hours, which matches that on people."""
    return PEOPLE_TOLERANCE * np.maximum(_hours_each(firm), 1)


def _rules_for_capacity(firm: Firm, plan: Plan) -> Rules:
    """Yield the rules for who does the hours: the staff, and each kind of cover."""
    slack = _slack(firm)
    sold = plan.hours_sold
    overtime = plan.overtime_hours
    bought = plan.subcontracted_hours
    short = plan.short_hours

    def is_within(hours: Any, most: Any) -> Any:
        return (hours >= 0) & (hours <= most + slack)

    new = plan.hired + plan.transferred_in + firm.joining
    lost_by_the_promoted = plan.promoted_in * firm.promotion_learning_loss[:, None]
    lost_by_the_new = new * firm.hiring_learning_loss[:, None]
    learning = lost_by_the_promoted + lost_by_the_new
    capacity = (plan.headcount - learning) * _hours_each(firm)
    is_as_stated = np.abs(plan.capacity_hours - capacity) <= slack
    yield "capacity follows from the people", is_as_stated

    with_cover = capacity + overtime + bought + short
    yield "hours sold fit the capacity", sold <= with_cover + slack

    most_overtime = firm.max_overtime * capacity
    most_bought = firm.max_subcontracted * sold
    most_short = firm.max_short * sold
    yield "overtime is within its share", is_within(overtime, most_overtime)
    yield "subcontracting is within its share", is_within(bought, most_bought)
    yield "short hours are within their share", is_within(short, most_short)
    if not firm.whole_teams:
        yield "only a whole team runs short", short == 0


def _rules_for_sales(firm: Firm, plan: Plan) -> Rules:
    slack = _slack(firm)
    sold = plan.hours_sold
    least, most = _least_and_most_hours(firm)

    # In a held year the people were chosen for another future. All that they can
    # deliver may be too little.
    is_held = np.arange(len(firm.years)) < firm.held_years
    delivered = sold - plan.short_hours
    yield "the minimum income is met", (delivered >= least - slack) | is_held
    yield "the maximum income is kept", sold <= most + slack

    error = np.abs(plan.income - _income(firm, plan))
    yield "income is the hours at their price", error <= 1e-9 * sold * firm.price

    if firm.whole_teams:
        team_most = most.sum(axis=1, keepdims=True)
        team_sold = sold.sum(axis=1, keepdims=True)
        fair_part = team_sold * most / np.where(team_most > 0, team_most, 1)
        yield "work is sold by whole teams", np.abs(sold - fair_part) <= slack


def _least_and_most_hours(firm: Firm) -> tuple[Any, Any]:
    share = firm.team_share
    all_shares = share.sum(axis=1, keepdims=True)
    weighted_price = (share * firm.price).sum(axis=1, keepdims=True)
    weighted_price = np.where(weighted_price > 0, weighted_price, np.inf)
    hours_per_income = share * all_shares / weighted_price

    least = firm.min_income[:, None] * hours_per_income
    most = firm.max_income[:, None] * hours_per_income
    scaled = np.maximum(firm.most_scaled_by * most, least)
    return least, np.where(firm.most_scaled_by > 0, scaled, most)


# ---- Limits, own plans and held years ----


def _broken_limits(firm: Firm, plan: Plan) -> Iterator[str]:
    hires = plan.hired + firm.joining
    counted = {
        LimitKind.MAX_HIRES: hires,
        LimitKind.MIN_HIRES: hires,
        LimitKind.MAX_HIRING_CHANGE: hires,
        LimitKind.MAX_TRANSFERS: plan.transferred_in,
        LimitKind.MAX_DISMISSALS: plan.dismissed,
        LimitKind.MAX_PROMOTIONS: plan.promoted_in,
        LimitKind.MIN_PROMOTIONS: plan.promoted_in,
        LimitKind.MAX_HEADCOUNT: plan.headcount,
        LimitKind.MIN_HEADCOUNT: plan.headcount,
        LimitKind.MAX_LABOUR_COST: plan.headcount * firm.labour_cost,
    }
    for limit in firm.limits:
        places = np.ix_(limit.practices, limit.grades)
        by_year = counted[limit.kind][places].sum(axis=(0, 1))
        used = by_year[limit.year]
        if limit.kind == LimitKind.MAX_HIRING_CHANGE:
            before = by_year[limit.year - 1]
            excess = abs(used - before) - limit.amount * before - 1
        elif limit.kind in _MINIMUMS:
            excess = limit.amount - used
        else:
            excess = used - limit.amount

        tolerance = PEOPLE_TOLERANCE
        if not firm.whole_people:
            tolerance += 1e-8 * limit.amount
        if not excess <= tolerance:  # This way round, NaN breaks the limit too.
            yield (
                f"{limit.kind} for {limit.scope}, {firm.years[limit.year]}: "
                f"{used} doesn't keep {limit.amount}"
            )


def _departures_from_the_own_plan(firm: Firm, plan: Plan) -> Iterator[str]:
    """Yield each typed number that is passed, or is missed though it could be met.

    It may be missed if some practice has nobody left for it.
    """
    stayers = (
        plan.headcount
        - plan.promoted_in
        - plan.hired
        - plan.transferred_in
        - firm.joining
    )
    still_eligible = np.zeros(stayers.shape)
    still_eligible[:, 1:] = plan.eligible[:, :-1] - plan.promoted_in[:, 1:]
    done_and_left = {
        LimitKind.OWN_HIRES: (plan.hired, np.full(stayers.shape, np.inf)),
        LimitKind.OWN_PROMOTIONS: (plan.promoted_in, still_eligible),
        LimitKind.OWN_DISMISSALS: (plan.dismissed, stayers + plan.transferred_out),
    }
    for typed in firm.own_plan:
        done, left = done_and_left[typed.kind]
        places = list(typed.practices), typed.grades[0], typed.year
        lacking = typed.amount - done[places].sum()
        is_passed = lacking < -PEOPLE_TOLERANCE
        is_missed = lacking > PEOPLE_TOLERANCE
        if is_passed or (is_missed and left[places].min() > PEOPLE_TOLERANCE):
            yield (
                f"{typed.kind} for {typed.scope}, {firm.years[typed.year]}: "
                f"the own plan has {typed.amount}"
            )


def _departures_from_the_parent(firm: Firm, plan: Plan, parent: Plan) -> Iterator[str]:
    """Yield each decision that isn't the parent's, in held years that aren't typed."""
    held = np.s_[:, :, _typed_years(firm) : firm.held_years]
    for name in _DECISIONS:
        if not _same(getattr(plan, name)[held], getattr(parent, name)[held]).all():
            yield f"before it knows, the firm follows its parent's plan: {name}"


# ---- Money ----


def _income(firm: Firm, plan: Plan) -> Any:
    """Return the hours sold at their price, less what the short hours lose."""
    hours_each = _hours_each(firm)
    hours_each = np.where(hours_each > 0, hours_each, np.inf)
    loss = np.maximum(firm.price, _SHORT_TIMES_COST * firm.labour_cost / hours_each)
    for most, cost in (
        (firm.max_overtime, firm.overtime_cost),
        (firm.max_subcontracted, firm.subcontractor_cost),
    ):
        loss = np.where(most > 0, np.maximum(loss, cost), loss)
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
    above = people - firm.max_share * everyone
    below = firm.min_share * everyone - people
    outside = np.maximum(above, below).clip(0)
    return float((firm.pyramid_penalty[:, None] * outside**2).sum())
