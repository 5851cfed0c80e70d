"""Seeded small firms, and their optimum by trying everything."""

import math
from dataclasses import replace
from itertools import product

import numpy as np

from consultplan.model.firm import Firm, Limit, Practice


def random_firm(seed, practices=2, grades=3, years=2, size=8, **fixed):
    """Has empty grades, new practices, rates that differ by year, and penalties from none to crushing."""
    random = np.random.default_rng(seed)
    shape = practices, grades, years

    def rate(high):
        return random.uniform(0, high, shape).round(2) * (random.random(shape) < 0.8)

    opening = random.integers(0, size + 1, shape[:2]) * (random.random(shape[:2]) < 0.8)
    opening[0] *= random.random() < 0.85
    price = random.uniform(60, 140, (practices, years)).round()
    max_income = (random.uniform(0.2, 0.7, (practices, years)) * size * grades * 1000 * price).round()
    centre = random.dirichlet(np.full(grades, 3.0))[:, None].repeat(years, axis=1)
    eligibility = rate(0.5)
    eligibility[:, -1] = 0
    firm = Firm(
        grades=tuple(f"Grade {g + 1}" for g in range(grades)),
        practices=tuple(Practice("Industry", f"Line {p + 1}") for p in range(practices)),
        years=tuple(range(2027, 2027 + years)),
        automatic_promotion=bool(seed % 2),
        whole_people=True,
        limits=(),
        promotion_learning_loss=random.choice([0, 0.1, 0.25], grades),
        hiring_learning_loss=random.choice([0, 0.2, 0.5], grades),
        pyramid_penalty=np.full(grades, [0.0, 3_000.0, 80_000.0][seed // 2 % 3]),
        min_share=(0.85 * centre).round(3),
        max_share=np.minimum(1.15 * centre, 1).round(3),
        opening=opening.astype(float),
        team_share=random.dirichlet(np.full(grades, 2.0), practices),
        min_income=(max_income * random.choice([0, 0.4, 0.8], (practices, 1))).round(),
        max_income=max_income,
        price_per_hour=price,
        project_hours=np.full(shape, 1000.0),
        absence=rate(0.1),
        promotion_eligibility=eligibility,
        turnover=rate(0.25),
        passed_over_turnover=rate(0.6),
        retirement=rate(0.12),
        poor_performance=rate(0.12),
        labour_cost=random.uniform(30_000, 110_000, shape).round(-2),
        hiring_cost=random.uniform(0, 20_000, shape).round(-2),
        promotion_cost=random.uniform(0, 5_000, shape).round(-2),
        dismissal_cost=random.uniform(0, 60_000, shape).round(-2),
        retirement_cost=random.uniform(0, 10_000, shape).round(-2),
    )
    return replace(firm, **fixed)


def with_limit(firm, kind, cap, grades=None, practices=None, years=None):
    everyone = [tuple(range(size)) for size in firm.shape]
    added = (
        Limit(kind, practices or everyone[0], grades or everyone[1], year, cap, source="Limits, row 4")
        for year in years or everyone[2]
    )
    return replace(firm, limits=(*firm.limits, *added))


def exhaustive_optimum(firm, most):
    """The best objective with at most `most` people in a place, straight from the rules. No limits."""
    practices, _, years = firm.shape
    best = {tuple(map(tuple, firm.opening.astype(int))): 0.0}
    for t in range(years):
        reached = {}
        for state, value in best.items():
            for outcome in product(*(_one_year(firm, p, t, state[p], most).items() for p in range(practices))):
                staff = tuple(headcounts for headcounts, _ in outcome)
                total = value + sum(profit for _, profit in outcome)
                reached[staff] = max(reached.get(staff, -math.inf), total)
        best = {staff: value - _penalty(firm, t, np.sum(staff, axis=0)) for staff, value in reached.items()}
    return max(best.values(), default=-math.inf)


def _penalty(firm, t, by_grade):
    everyone = by_grade.sum()
    above, below = by_grade - firm.max_share[:, t] * everyone, firm.min_share[:, t] * everyone - by_grade
    return firm.pyramid_penalty @ np.maximum(np.maximum(above, below), 0) ** 2


def _one_year(firm, p, t, staff, most):
    """The best profit for each set of headcounts that one year's decisions can lead to."""
    eligible = [_floor(firm.promotion_eligibility[p, g, t] * people) for g, people in enumerate(staff)]
    outcomes = {}
    for promoted in product(*([n] if firm.automatic_promotion else range(n + 1) for n in eligible)):
        options = [_one_grade(firm, (p, g, t), staff[g], eligible, promoted, most) for g in range(len(staff))]
        for choice in product(*options):
            headcounts = tuple(n for n, _ in choice)
            outcomes[headcounts] = max(outcomes.get(headcounts, -math.inf), sum(profit for _, profit in choice))
    return outcomes


def _one_grade(firm, at, staff, eligible, promoted, most):
    p, g, t = at
    arriving, passed_over = promoted[g - 1] if g else 0, eligible[g] - promoted[g]
    retired, poor = _floor(firm.retirement[at] * staff), _floor(firm.poor_performance[at] * staff)
    left = _floor(firm.turnover[at] * (staff - passed_over) + firm.passed_over_turnover[at] * passed_over)
    remaining = staff - promoted[g] - retired - poor - left
    may_hire = g == 0 or arriving == eligible[g - 1]
    for hired, dismissed in product(range(most + 1 if may_hire else 1), range(remaining + 1)):
        headcount = remaining - dismissed + arriving + hired
        productive = headcount - firm.promotion_learning_loss[g] * arriving - firm.hiring_learning_loss[g] * hired
        billable = productive * firm.project_hours[at] * (1 - firm.absence[at]) * firm.price_per_hour[p, t]
        share = firm.team_share[p, g]
        if headcount > most or (dismissed and hired + arriving) or billable < firm.min_income[p, t] * share - 1e-6:
            continue
        cost = firm.labour_cost[at] * headcount + firm.hiring_cost[at] * hired + firm.promotion_cost[at] * arriving
        cost += firm.retirement_cost[at] * retired + firm.dismissal_cost[at] * (dismissed + poor)
        yield headcount, min(billable, firm.max_income[p, t] * share) - cost


def _floor(people):
    return math.floor(people + 0.00005)
