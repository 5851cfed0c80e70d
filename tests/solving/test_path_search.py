"""Inside one practice, the path search against the MILP, at any prices and within any caps."""

import math
from dataclasses import replace

import numpy as np
import pytest

from consultplan.model.accounts import profit
from consultplan.model.caps import proven_caps
from consultplan.model.flows import play
from consultplan.model.guesses import first_guess
from consultplan.model.moves import DISMISSED, HIRED, MOVE_COUNT, PROMOTED_IN
from consultplan.model.verifier import broken_rules
from consultplan.solving import tuning
from consultplan.solving.backends.solvers import HIGHS
from consultplan.solving.clock import Clock
from consultplan.solving.practice.milp import MilpSearch
from consultplan.solving.practice.paths.layout import lay_out
from consultplan.solving.practice.paths.path_search import PathSearch
from consultplan.solving.practice.paths.places import weighted_places
from consultplan.solving.practice.paths.teams import Teams
from consultplan.solving.practice.practice_lp import tightened_caps
from consultplan.solving.practice.seam import (
    CHARGE_OFFSETS,
    Effort,
    HeadcountCharge,
    Subsidy,
    Terms,
)

from ..support.random_firms import random_firm, with_limit, with_rules

RULES = ([], ["cover"], ["teams"], ["rate card", "cover", "teams", "offsets"])


def case(seed):
    random, flexible = np.random.default_rng(seed), ["flexible"] if seed >= 32 else []
    firm = with_rules(
        random_firm(seed, 1, 4, 3, size=12), seed, RULES[seed // 2 % 4] + flexible
    )
    prices = random.normal(0, 40_000, (MOVE_COUNT, 4, 3))
    prices[1:] /= 4
    prices[PROMOTED_IN] -= 60_000 * len(
        flexible
    )  # so that it pays to promote and dismiss at once
    prices[DISMISSED] = np.abs(prices[DISMISSED])
    squares = np.tile(2000 * CHARGE_OFFSETS**2, (4, 3, 1))
    charge = (
        HeadcountCharge(random.uniform(0, 12, (4, 3)), squares)
        if seed % 3 == 0
        else None
    )
    caps = np.stack(
        [
            random.choice(options, (4, 3))
            for options in ([45.0], [3, 45, 45], [0, 2, 45], [45] * 9 + [1])
        ]
    )
    floors = 1.0 * (random.random(caps.shape) < 0.06) * [[[3]], [[1]], [[0]], [[0]]]
    subsidy = Subsidy(
        random.choice([0, 150_000.0], (4, 3)), random.integers(1, 9, (4, 3)) * 1.0
    )
    return (
        firm,
        Terms(
            prices,
            charge=charge,
            floors=floors,
            subsidy=subsidy if seed % 5 < 2 else None,
        ),
        caps,
    )


def best(how, terms, caps, depth):
    return how.best_plans(
        terms, caps, -math.inf, Effort(0.01, depth), Clock.lasting(60)
    )


@pytest.mark.parametrize("seed", range(48))
def test_it_finds_the_milps_optimum_and_never_bounds_below_it(seed):
    firm, terms, caps = case(seed)
    exact = best(MilpSearch(firm, HIGHS), terms, caps, 3)
    quick, deep = (best(PathSearch(firm), terms, caps, depth) for depth in (0, 3))
    assert deep.values[:1] == pytest.approx(exact.values, abs=0.1)
    assert min(quick.bound, deep.bound) >= exact.values.max(initial=-math.inf) - 0.1
    for moves, value in zip(deep.moves[:, None], deep.values, strict=True):
        plan = play(firm, moves)
        assert broken_rules(firm, plan) == []
        assert (
            (plan.moves == moves).all()
            and (terms.floors <= moves[0]).all()
            and (moves[0] <= caps).all()
        )
        assert value == pytest.approx(
            profit(firm, plan).sum() - terms.charges(moves)[0]
        )


@pytest.mark.parametrize("seed", range(8))
def test_no_good_plan_lies_outside_the_proven_caps(seed):
    firm = with_rules(random_firm(seed, 1, 4, 3, size=12), seed, RULES[seed % 4][:3])
    terms, wide = Terms(np.zeros((4, 4, 3))), np.full((4, 4, 3), 300.0)
    # Paying for heads yields plans that are larger than the best, and worth less.
    pushed = best(
        PathSearch(firm),
        Terms(np.stack([-0.9 * firm.labour_cost[0], *terms.prices[1:]])),
        wide,
        1,
    )
    plan = play(firm, pushed.moves[:1])
    worth = profit(firm, plan).sum()
    by_lp = tightened_caps(
        firm, terms, wide, floor=worth, enough=np.zeros((4, 3)), clock=Clock.lasting(60)
    )
    assert (plan.headcount <= proven_caps(firm, worth)).all()
    assert (plan.headcount[0] <= by_lp).all() and by_lp.max() < 300


@pytest.mark.parametrize(
    "rules", [[], ["cover", "teams"]], ids=["on promotions", "on fractions too"]
)
def test_branching_alone_finds_the_optimum_and_its_bound_holds(rules, monkeypatch):
    """With no beam at the root and a narrow one in each branch, the bound rests on branching."""
    for name in ("PATH_ROUNDS", "TEAM_ROUNDS"):
        monkeypatch.setattr(tuning, name, ((),) * 3)
    for name in ("IN_A_BRANCH", "IN_A_TEAM_BRANCH", "IN_A_WIDE_BRANCH"):
        monkeypatch.setattr(tuning, name, ((1, 2, len(rules)),))
    improved = 0
    for seed in range(0, 28, 2):
        firm, terms = (
            with_rules(random_firm(seed, 1, 4, 3, size=14), seed, rules),
            Terms(np.zeros((MOVE_COUNT, 4, 3))),
        )
        caps = np.full((MOVE_COUNT, 4, 3), 45.0)
        (optimum,) = best(MilpSearch(firm, HIGHS), terms, caps, 3).values
        root, some, many = (
            best(PathSearch(firm), terms, caps, depth) for depth in (0, 2, 3)
        )
        assert min(root.bound, some.bound, many.bound) >= optimum - 0.1
        improved += root.values.max(initial=-math.inf) < optimum - 1 < many.values[0]
    assert improved >= 12


@pytest.mark.parametrize("seed", range(6))
def test_proven_caps_allow_for_arrivals_that_are_paid_for(seed):
    firm, random = random_firm(seed, 1, 4, 3, size=12), np.random.default_rng(seed)
    prices = np.zeros((MOVE_COUNT, 4, 3))
    prices[[1, 3]] = -(
        firm.hiring_cost + firm.labour_cost * random.uniform(0.5, 0.99, (2, 4, 3))
    ) * [[[1]], [[0.5]]]
    wide = np.full((MOVE_COUNT, 4, 3), 300.0)
    pushed = best(PathSearch(firm), Terms(prices * 1.3), wide, 1).moves[:1]
    worth = profit(firm, play(firm, pushed)).sum() - Terms(prices).charges(pushed)[0]
    assert (pushed[:, 0] <= proven_caps(firm, worth, prices)).all()


def test_the_kernel_stops_in_the_middle_of_a_sweep():
    """This sweep would take many minutes."""
    firm = random_firm(
        0, 1, 2, 8, promotion_eligibility=np.array([[[1.0] * 8, [0] * 8]])
    )
    caps, clock = np.full((MOVE_COUNT, 2, 8), 1e5), Clock.lasting(0.2)
    caps[0, 1] = 3
    found = PathSearch(firm).best_plans(
        Terms(0 * caps), caps, -math.inf, Effort(0), clock
    )
    assert (found.bound, len(found.values)) == (math.inf, 0)


@pytest.mark.parametrize(
    ("edge", "fraction"), [("most_fraction", 0.3), ("least_fraction", 0.99)]
)
def test_a_plan_from_a_branch_on_the_fraction_is_valued_at_its_own_best_fraction(
    edge, fraction
):
    firm = with_rules(
        random_firm(2, 1, 3, 2, min_income=np.zeros((1, 2))), 2, ["teams"]
    )
    if (
        edge == "least_fraction"
    ):  # subcontractors who lose money, and could deliver it all
        firm = replace(
            firm,
            max_subcontracted=np.ones(firm.shape),
            subcontractor_cost=np.full(firm.shape, 1000.0),
        )
    moves, terms = first_guess(firm).moves, Terms(np.zeros((MOVE_COUNT, 3, 2)))
    paths = lay_out(
        firm,
        weighted_places(firm, 1),
        terms,
        caps=np.full((MOVE_COUNT, 3, 2), 45.0),
        stop=np.zeros(1, bool),
    )
    assert Teams(firm, 1).left_out(paths, moves) == [0]
    paths.places[edge] = fraction
    assert Teams(firm, 1).left_out(paths, moves)[0] > 1000


@pytest.mark.parametrize("seed", range(0, 16, 2))
def test_it_keeps_the_room_left_in_a_cap_on_several_grades(seed):
    firm = with_rules(
        random_firm(seed, 1, 4, 3, size=12, min_income=np.zeros((1, 3))),
        seed,
        RULES[seed // 2 % 4],
    )
    terms = Terms(
        np.zeros((MOVE_COUNT, 4, 3)), room=with_limit(firm, "Max hires", 2).limits
    )
    caps = np.stack([np.full((4, 3), most) for most in (45.0, 2, 45, 45)])
    found, exact = (
        best(how, terms, caps, 2) for how in (PathSearch(firm), MilpSearch(firm, HIGHS))
    )
    assert found.moves[:, HIRED].sum(axis=1).max() <= 2
    assert found.values[0] == pytest.approx(exact.values[0], rel=0.01)
