"""A tiny firm's optimum by trying everything, straight from the rules and with none of the product's arithmetic."""

import math
from functools import cache
from itertools import product

import numpy as np

_COUNTED = {
    "headcount": 0,
    "labour cost": 0,
    "hires": 1,
    "hiring change": 1,
    "dismissals": 2,
    "promotions": 3,
}
_COUNTED["transfers"] = 4


def exhaustive_optimum(firm, most):
    """The best objective with at most `most` people in a place; minus infinity if there is no plan."""
    practices, _, years = firm.shape
    one_year = cache(lambda p, t, staff: list(_one_year(firm, p, t, staff, most)))
    best = {(tuple(map(tuple, firm.opening.astype(int).tolist())), ()): 0.0}
    for t in range(years):
        reached = {}
        for (staff, last_hires), value in best.items():
            for outcome in product(
                *(one_year(p, t, staff[p]) for p in range(practices))
            ):
                for moves, saving in _with_transfers(
                    firm, t, [moves for moves, _ in outcome]
                ):
                    if _keeps_limits(firm, t, moves, last_hires):
                        hires = tuple(
                            _sum(firm, one, moves) for one in _changes(firm, t + 1)
                        )
                        state = (
                            tuple(
                                tuple(grade[0] for grade in practice)
                                for practice in moves
                            ),
                            hires,
                        )
                        worth = value + saving + sum(gain for _, gain in outcome)
                        reached[state] = max(reached.get(state, -math.inf), worth)
        best = {
            state: value - _penalty(firm, t, np.sum(state[0], axis=0))
            for state, value in reached.items()
        }
    return max(best.values(), default=-math.inf)


def _with_transfers(firm, t, moves):
    """Each way to turn dismissals and hires into transfers, with what it saves."""
    if not firm.pool.any():
        yield [[(*grade, 0) for grade in practice] for practice in moves], 0
        return
    routes = [
        (a, b, g, min(moves[a][g][2], moves[b][g][1] - int(firm.joining[b, g, t])))
        for a, b, g in product(
            range(len(moves)), range(len(moves)), range(len(firm.grades))
        )
        if firm.pool[a] == firm.pool[b] > 0
        and moves[a][g][2]
        and firm.takes_transfers[b, g, t]
    ]
    assert len(moves) <= 2 or not routes  # so that no two routes share a place
    for people in product(*(range(most + 1) for *_, most in routes)):
        changed, saving = [[[*grade, 0] for grade in practice] for practice in moves], 0
        for (a, b, g, _), count in zip(routes, people, strict=True):
            changed[a][g][2] -= count
            changed[b][g][1] -= count
            changed[b][g][4] += count
            saving += count * (
                firm.dismissal_cost[a, g, t]
                + firm.hiring_cost[b, g, t]
                - firm.transfer_cost[b, g, t]
            )
        yield changed, saving


def _changes(firm, t):
    return [
        one for one in firm.limits if one.year == t and one.kind == "Max hiring change"
    ]


def _sum(firm, limit, moves):
    what = limit.kind[4:]
    return sum(
        moves[p][g][_COUNTED[what]]
        * (firm.labour_cost[p, g, limit.year] if what == "labour cost" else 1)
        for p, g in product(limit.practices, limit.grades)
    )


def _keeps_limits(firm, t, moves, last_hires):
    for limit, before in zip(_changes(firm, t), last_hires, strict=True):
        if abs(_sum(firm, limit, moves) - before) > limit.amount * before + 1 + 1e-9:
            return False
    plain = (
        one for one in firm.limits if one.year == t and one.kind != "Max hiring change"
    )
    return all(
        (_sum(firm, one, moves) - one.amount) * (1 if "Max" in one.kind else -1) <= 1e-9
        for one in plain
    )


def _penalty(firm, t, by_grade):
    everyone = by_grade.sum()
    above, below = (
        by_grade - firm.max_share[:, t] * everyone,
        firm.min_share[:, t] * everyone - by_grade,
    )
    return firm.pyramid_penalty @ np.maximum(np.maximum(above, below), 0) ** 2


def _one_year(firm, p, t, staff, most):
    """Each set of moves that a practice can make, with its profit."""
    staff = [int(n - firm.leaving[p, g, t]) for g, n in enumerate(staff)]
    if min(staff) < 0:
        return
    eligible = [
        _floor(firm, 3, (p, g, t), firm.promotion_eligibility[p, g, t] * n)
        for g, n in enumerate(staff)
    ]
    for promoted in product(
        *([n] if firm.automatic_promotion else range(n + 1) for n in eligible)
    ):
        options = [
            _one_grade(firm, (p, g, t), staff[g], eligible, promoted, most)
            for g in range(len(staff))
        ]
        for choice in product(*options):
            moves, capacity, costs = zip(*choice, strict=True)
            if (earned := _earnings(firm, p, t, capacity)) > -math.inf:
                yield moves, earned - sum(costs)


def _one_grade(firm, at, staff, eligible, promoted, most):
    g = at[1]
    arriving, passed_over = promoted[g - 1] if g else 0, eligible[g] - promoted[g]
    poor = _floor(firm, 0, at, firm.poor_performance[at] * staff)
    retired = _floor(firm, 1, at, firm.retirement[at] * staff)
    left = _floor(
        firm,
        2,
        at,
        firm.turnover[at] * (staff - passed_over)
        + firm.passed_over_turnover[at] * passed_over,
    )
    remaining = staff - promoted[g] - retired - poor - left
    may_hire = g == 0 or firm.flexible_promotion or arriving == eligible[g - 1]
    for hired, dismissed in product(
        range(most + 1 if may_hire else 1), range(remaining + 1)
    ):
        new = hired + int(firm.joining[at])
        headcount = remaining - dismissed + arriving + new
        if headcount <= most and not (
            dismissed and (hired if firm.flexible_promotion else hired + arriving)
        ):
            productive = (
                headcount
                - firm.promotion_learning_loss[g] * arriving
                - firm.hiring_learning_loss[g] * new
            )
            cost = (
                firm.labour_cost[at] * headcount
                + firm.hiring_cost[at] * new
                + firm.promotion_cost[at] * arriving
            )
            cost += firm.retirement_cost[at] * retired + firm.dismissal_cost[at] * (
                dismissed + poor
            )
            hours = productive * firm.project_hours[at] * (1 - firm.absence[at])
            yield (headcount, new, dismissed, arriving), float(hours), float(cost)


def _earnings(firm, p, t, capacity):
    shares, grades = firm.team_share[p, :, t], range(len(capacity))
    teams = [tuple(grades)] if firm.whole_teams else [(g,) for g in grades]
    return sum(
        _team_earnings(firm, p, t, team, tuple(capacity[g] for g in team), shares.sum())
        for team in teams
    )


@cache
def _team_earnings(firm, p, t, team, capacity, all_shares):
    """Earnings are straight between the incomes at which some kind of cover starts or ends, so try them all."""
    shares = firm.team_share[p, :, t]
    hours = (
        shares * all_shares / (shares @ firm.price[p, :, t])
    )  # for each unit of income
    least, most = firm.min_income[p, t], firm.max_income[p, t]
    corners = {least, most}
    for g, own in zip(team, capacity, strict=True):
        shares_of = (firm.max_overtime, firm.max_subcontracted, firm.max_short)
        for overtime, bought, short in product(
            *((0, one[p, g, t]) for one in shares_of)
        ):
            corners.add(
                own * (1 + overtime) / max(1 - bought - short, 1e-12) / hours[g]
            )
            corners.add((least - own * (1 + overtime) / hours[g]) / max(bought, 1e-12))
    return max(
        sum(
            _sale(firm, (p, g, t), income * hours[g], own, least * hours[g])
            for g, own in zip(team, capacity, strict=True)
        )
        for income in corners
        if least <= income <= most
    )


def _sale(firm, at, sold, own, least):
    short, cost = max(sold - own, 0), 0
    offers = (
        (firm.overtime_cost[at], firm.max_overtime[at] * own),
        (firm.subcontractor_cost[at], firm.max_subcontracted[at] * sold),
    )
    for rate, hours in sorted(offers):
        short, cost = short - min(short, hours), cost + rate * min(short, hours)
    pay = firm.labour_cost[at] / (firm.project_hours[at] * (1 - firm.absence[at]))
    usable = (firm.max_overtime[at] > 0, firm.max_subcontracted[at] > 0)
    loss = max(
        firm.price[at],
        1.5 * pay,
        *(rate * can for (rate, _), can in zip(offers, usable, strict=True)),
    )
    is_allowed = short < min(firm.max_short[at] * sold, sold - least) + 1e-6
    return firm.price[at] * sold - cost - loss * short if is_allowed else -math.inf


def _floor(firm, count, at, people):
    return math.floor(people + firm.offsets[count][at])
