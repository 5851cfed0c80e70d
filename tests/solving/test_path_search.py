"""Inside one practice, the path search against the MILP, at any prices and within any caps."""

import math

import numpy as np
import pytest

from consultplan.model.accounts import profit
from consultplan.model.caps import proven_caps
from consultplan.model.flows import play
from consultplan.model.verifier import broken_rules
from consultplan.solving.backends.solvers import HIGHS
from consultplan.solving.clock import Clock
from consultplan.solving.practice.milp import MilpSearch
from consultplan.solving.practice.paths.search import PathSearch
from consultplan.solving.practice.relaxation import tightened_caps
from consultplan.solving.practice.seam import CHARGE_OFFSETS, Effort, HeadcountCharge, Terms

from ..support.random_firms import random_firm


def case(seed):
    random = np.random.default_rng(seed)
    firm = random_firm(seed, 1, 4, 3, size=12)
    prices = np.concatenate([random.normal(0, 40_000, (3, 4, 3)), np.zeros((1, 4, 3))])
    prices[1:] = np.abs(prices[1:]) / 4
    charge = (
        HeadcountCharge(random.uniform(0, 12, (4, 3)), np.tile(2000 * CHARGE_OFFSETS**2, (4, 3, 1)))
        if seed % 3 == 0
        else None
    )
    caps = np.stack([np.full((4, 3), 45.0), random.choice([3, 45, 45], (4, 3)), random.choice([0, 2, 45], (4, 3))])
    caps = np.concatenate([caps, caps[:1]])
    return firm, Terms(prices, charge=charge), caps


def best(search, terms, caps, depth):
    return search.best_plans(terms, caps, -math.inf, Effort(0.01, depth), Clock.lasting(60))


@pytest.mark.parametrize("seed", range(24))
def test_it_finds_the_milps_optimum_and_never_bounds_below_it(seed):
    firm, terms, caps = case(seed)
    exact = best(MilpSearch(firm, HIGHS), terms, caps, 3)
    quick, deep = (best(PathSearch(firm), terms, caps, depth) for depth in (0, 3))
    assert deep.values[:1] == pytest.approx(exact.values, abs=0.1)
    assert min(quick.bound, deep.bound) >= exact.values.max(initial=-math.inf) - 0.1
    for moves, value in zip(deep.moves[:, None], deep.values, strict=True):
        plan = play(firm, moves)
        assert broken_rules(firm, plan) == []
        assert (plan.moves == moves).all() and (moves[0] <= caps).all()
        assert value == pytest.approx(profit(firm, plan).sum() - terms.charges(moves)[0])


@pytest.mark.parametrize("seed", range(8))
def test_no_good_plan_lies_outside_the_proven_caps(seed):
    firm = random_firm(seed, 1, 4, 3, size=12)
    terms, wide = Terms(np.zeros((4, 4, 3))), np.full((4, 4, 3), 300.0)
    # Paying for heads yields plans that are larger than the best, and worth less.
    pushed = best(PathSearch(firm), Terms(np.stack([-0.9 * firm.labour_cost[0], *terms.prices[1:]])), wide, 1)
    plan = play(firm, pushed.moves[:1])
    worth = profit(firm, plan).sum()
    by_lp = tightened_caps(firm, terms, wide, worth, np.zeros((4, 3)), Clock.lasting(60))
    assert (plan.headcount <= proven_caps(firm, worth)).all()
    assert (plan.headcount[0] <= by_lp).all() and by_lp.max() < 300
