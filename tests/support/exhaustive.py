"""A tiny firm's optimum is found here by trying everything.

This works straight from the rules, with none of the product's arithmetic. A `place` is
the index (practice, grade, year).
"""

import math
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from consultplan.model.limits import LimitKind

# These number the counts along the first axis of a firm's offsets.
_POOR_PERFORMANCE = 0
_RETIRED = 1
_TURNOVER = 2
_ELIGIBLE = 3

# Each kind of limit sums this field of `_Moves`.
_COUNTED = {
    LimitKind.MAX_HEADCOUNT: "headcount",
    LimitKind.MIN_HEADCOUNT: "headcount",
    LimitKind.MAX_LABOUR_COST: "headcount",
    LimitKind.MAX_HIRES: "hired",
    LimitKind.MIN_HIRES: "hired",
    LimitKind.MAX_HIRING_CHANGE: "hired",
    LimitKind.MAX_DISMISSALS: "dismissed",
    LimitKind.MAX_PROMOTIONS: "promoted_in",
    LimitKind.MIN_PROMOTIONS: "promoted_in",
    LimitKind.MAX_TRANSFERS: "transferred_in",
}
_MINIMUMS = (LimitKind.MIN_HEADCOUNT, LimitKind.MIN_HIRES, LimitKind.MIN_PROMOTIONS)


class _Moves(NamedTuple):
    """This is what one grade of one practice does in a year."""

    headcount: int
    hired: int  # These include the known joiners.
    dismissed: int
    promoted_in: int
    transferred_in: int = 0


class _Option(NamedTuple):
    """A grade can make these moves, and then has so many hours at this cost."""

    moves: _Moves
    hours: float
    cost: float


class _Route(NamedTuple):
    """Up to `most` people of a grade could move from one practice to another."""

    source: int
    target: int
    grade: int
    most: int


def exhaustive_optimum(firm, most):
    """Return the best objective with at most `most` people in a place.

    It is minus infinity if there is no plan.
    """

    @cache
    def options_of(p, t, staff):
        return list(_options_of_a_practice(firm, p, t, staff, most))

    # A state is all that later years depend on: the staff by practice and grade, and
    # the hires that each of next year's hiring changes compares with.
    opening = tuple(tuple(grades) for grades in firm.opening.astype(int).tolist())
    best = {(opening, ()): 0.0}
    for t in range(len(firm.years)):
        best = _after_one_year(firm, t, best, options_of)
    return max(best.values(), default=-math.inf)


def _after_one_year(firm, t, best, options_of):
    """Return the best worth of each state that year `t` can lead to from `best`."""
    changes = _hiring_changes(firm, t)
    next_changes = _hiring_changes(firm, t + 1)
    limits = [
        limit for limit in firm.limits if limit.year == t and limit not in changes
    ]
    reached = {}
    for (staff, last_hires), so_far in best.items():
        options = [options_of(p, t, grades) for p, grades in enumerate(staff)]
        for choice in product(*options):
            own_moves, profits = zip(*choice, strict=True)
            for moves, saving in _with_transfers(firm, t, own_moves):
                if not _keeps_hiring_changes(firm, changes, moves, last_hires):
                    continue
                if not all(_keeps(firm, limit, moves) for limit in limits):
                    continue
                hires = tuple(_sum(firm, limit, moves) for limit in next_changes)
                state = _staff_after(moves), hires
                worth = so_far + saving + sum(profits)
                reached[state] = max(reached.get(state, -math.inf), worth)
    return {
        (staff, hires): worth - _penalty(firm, t, staff)
        for (staff, hires), worth in reached.items()
    }


def _staff_after(moves):
    return tuple(tuple(grade.headcount for grade in practice) for practice in moves)


def _penalty(firm, t, staff):
    by_grade = np.sum(staff, axis=0)
    everyone = by_grade.sum()
    above = by_grade - firm.max_share[:, t] * everyone
    below = firm.min_share[:, t] * everyone - by_grade
    return firm.pyramid_penalty @ np.maximum(np.maximum(above, below), 0) ** 2


# ---- Transfers ----


def _with_transfers(firm, t, moves):
    """Yield each way to turn dismissals and hires into transfers, with its saving."""
    if not firm.pool.any():
        yield moves, 0
        return
    routes = list(_routes(firm, t, moves))
    if routes:
        assert len(moves) <= 2, "with more practices, two routes could share a place"
    for counts in product(*(range(route.most + 1) for route in routes)):
        changed = [list(practice) for practice in moves]
        saving = 0
        for (source, target, g, _), people in zip(routes, counts, strict=True):
            if not people:
                continue
            giver = changed[source][g]
            changed[source][g] = giver._replace(dismissed=giver.dismissed - people)
            taker = changed[target][g]
            changed[target][g] = taker._replace(
                hired=taker.hired - people, transferred_in=taker.transferred_in + people
            )
            saving += people * (
                firm.dismissal_cost[source, g, t]
                + firm.hiring_cost[target, g, t]
                - firm.transfer_cost[target, g, t]
            )
        yield changed, saving


def _routes(firm, t, moves):
    practices = range(len(moves))
    for source, target, g in product(practices, practices, range(len(firm.grades))):
        dismissed = moves[source][g].dismissed
        if not dismissed or not firm.takes_transfers[target, g, t]:
            continue
        if firm.pool[source] == firm.pool[target] > 0:
            hired = moves[target][g].hired - int(firm.joining[target, g, t])
            yield _Route(source, target, grade=g, most=min(dismissed, hired))


# ---- Limits ----


def _hiring_changes(firm, t):
    return [
        limit
        for limit in firm.limits
        if limit.year == t and limit.kind == LimitKind.MAX_HIRING_CHANGE
    ]


def _sum(firm, limit, moves):
    """Return the sum that a limit holds, for moves by [practice][grade]."""
    counted = _COUNTED[limit.kind]
    is_money = limit.kind == LimitKind.MAX_LABOUR_COST
    total = 0
    for p, g in product(limit.practices, limit.grades):
        weight = firm.labour_cost[p, g, limit.year] if is_money else 1
        total += getattr(moves[p][g], counted) * weight
    return total


def _keeps_hiring_changes(firm, changes, moves, last_hires):
    for limit, before in zip(changes, last_hires, strict=True):
        if abs(_sum(firm, limit, moves) - before) > limit.amount * before + 1 + 1e-9:
            return False
    return True


def _keeps(firm, limit, moves):
    """Return whether the moves keep a plain cap or minimum."""
    above = _sum(firm, limit, moves) - limit.amount
    return above >= -1e-9 if limit.kind in _MINIMUMS else above <= 1e-9


# ---- People ----


def _options_of_a_practice(firm, p, t, last_year, most):
    """Yield each set of moves that a practice can make in a year, with its profit."""
    grades = range(len(firm.grades))
    staff = [int(last_year[g] - firm.leaving[p, g, t]) for g in grades]
    if min(staff) < 0:
        return
    eligible = []
    for g in grades:
        implied = firm.promotion_eligibility[p, g, t] * staff[g]
        eligible.append(_floor(firm, _ELIGIBLE, (p, g, t), implied))
    if firm.automatic_promotion:
        promotions = [eligible]
    else:
        promotions = product(*(range(people + 1) for people in eligible))

    for promoted in promotions:
        options = [
            _options_of_a_grade(firm, (p, g, t), staff[g], eligible, promoted, most)
            for g in grades
        ]
        for choice in product(*options):
            moves, capacity, costs = zip(*choice, strict=True)
            earned = _earnings(firm, p, t, capacity)
            if earned > -math.inf:
                yield moves, earned - sum(costs)


def _options_of_a_grade(firm, place, staff, eligible, promoted, most):
    """Yield what a grade can do, given the eligible and the promoted out of each."""
    _, g, _ = place
    promoted_in = promoted[g - 1] if g > 0 else 0
    passed_over = eligible[g] - promoted[g]
    poor = _floor(firm, _POOR_PERFORMANCE, place, firm.poor_performance[place] * staff)
    retired = _floor(firm, _RETIRED, place, firm.retirement[place] * staff)
    usual_leavers = firm.turnover[place] * (staff - passed_over)
    passed_over_leavers = firm.passed_over_turnover[place] * passed_over
    turnover = _floor(firm, _TURNOVER, place, usual_leavers + passed_over_leavers)
    remaining = staff - promoted[g] - retired - poor - turnover

    may_hire = g == 0 or firm.flexible_promotion or promoted_in == eligible[g - 1]
    most_hired = most if may_hire else 0
    for hired, dismissed in product(range(most_hired + 1), range(remaining + 1)):
        new = hired + int(firm.joining[place])
        headcount = remaining - dismissed + promoted_in + new
        taken_in = hired if firm.flexible_promotion else hired + promoted_in
        if headcount > most or (dismissed and taken_in):
            continue
        productive = (
            headcount
            - firm.promotion_learning_loss[g] * promoted_in
            - firm.hiring_learning_loss[g] * new
        )
        hours = productive * firm.project_hours[place] * (1 - firm.absence[place])
        cost = (
            firm.labour_cost[place] * headcount
            + firm.hiring_cost[place] * new
            + firm.promotion_cost[place] * promoted_in
            + firm.retirement_cost[place] * retired
            + firm.dismissal_cost[place] * (dismissed + poor)
        )
        moves = _Moves(
            headcount, hired=new, dismissed=dismissed, promoted_in=promoted_in
        )
        yield _Option(moves, float(hours), float(cost))


def _floor(firm, count, place, people):
    return math.floor(people + firm.offsets[count][place])


# ---- Work ----


def _earnings(firm, p, t, capacity):
    """Return the most that a practice earns, less cover, with each grade's hours."""
    grades = range(len(capacity))
    if firm.whole_teams:
        return _team_earnings(firm, p, t, tuple(grades), capacity)
    return sum(_team_earnings(firm, p, t, (g,), (capacity[g],)) for g in grades)


@cache
def _team_earnings(firm, p, t, team, capacity):
    """Return the most that these grades earn if they sell together.

    Earnings are straight between the incomes at which some kind of cover starts or
    ends, so all of those are tried.
    """
    shares = firm.team_share[p, :, t]
    hours_per_income = shares * shares.sum() / (shares @ firm.price[p, :, t])
    least = firm.min_income[p, t]
    most = firm.max_income[p, t]
    members = list(zip(team, capacity, strict=True))

    corners = {least, most}
    for g, hours in members:
        unused_or_in_full = product(
            (0, firm.max_overtime[p, g, t]),
            (0, firm.max_subcontracted[p, g, t]),
            (0, firm.max_short[p, g, t]),
        )
        for overtime, bought, short in unused_or_in_full:
            by_the_staff = hours * (1 + overtime) / hours_per_income[g]
            corners.add(by_the_staff / max(1 - bought - short, 1e-12))
            # At this income, subcontractors just complete the minimum.
            corners.add((least - by_the_staff) / max(bought, 1e-12))

    def earned_at(income):
        earned = 0
        for g, hours in members:
            sold = income * hours_per_income[g]
            to_deliver = least * hours_per_income[g]
            earned += _sale(firm, (p, g, t), sold, hours, to_deliver)
        return earned

    return max(earned_at(income) for income in corners if least <= income <= most)


def _sale(firm, place, sold, capacity, to_deliver):
    """Return what a grade earns by selling these hours; minus infinity if it can't."""
    offers = (
        (firm.overtime_cost[place], firm.max_overtime[place] * capacity),
        (firm.subcontractor_cost[place], firm.max_subcontracted[place] * sold),
    )
    short = max(sold - capacity, 0)
    cost = 0
    for rate, hours in sorted(offers):
        used = min(short, hours)
        short -= used
        cost += rate * used
    if short >= min(firm.max_short[place] * sold, sold - to_deliver) + 1e-6:
        return -math.inf
    return firm.price[place] * sold - cost - _short_loss(firm, place) * short


def _short_loss(firm, place):
    """Return what an hour loses by going undone."""
    hours_each = firm.project_hours[place] * (1 - firm.absence[place])
    pay = firm.labour_cost[place] / hours_each
    loss = max(firm.price[place], 1.5 * pay)
    if firm.max_overtime[place] > 0:
        loss = max(loss, firm.overtime_cost[place])
    if firm.max_subcontracted[place] > 0:
        loss = max(loss, firm.subcontractor_cost[place])
    return loss
