"""Inside one practice, the path search agrees with the MILP at any prices and caps."""

import math
from dataclasses import replace

import numpy as np
import pytest

from consultplan.model.accounts import profit
from consultplan.model.caps import proven_caps
from consultplan.model.flows import play
from consultplan.model.guesses import first_guess
from consultplan.model.moves import DISMISSED, HEADCOUNT, HIRED, MOVE_COUNT, PROMOTED_IN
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
GRADES = 4
YEARS = 3
PLACES = (GRADES, YEARS)
MOVES = (MOVE_COUNT, GRADES, YEARS)


def practice(seed, rules=(), size=12, **fixed):
    """Return a random firm of one practice, with these rules on."""
    firm = random_firm(
        seed, practices=1, grades=GRADES, years=YEARS, size=size, **fixed
    )
    return with_rules(firm, seed, rules)


def random_case(seed):
    """Return a practice with random terms and caps. From seed 32 it is flexible."""
    random = np.random.default_rng(seed)
    rules = RULES[seed // 2 % 4]
    prices = random.normal(0, 40_000, MOVES)
    prices[[HIRED, DISMISSED, PROMOTED_IN]] /= 4
    prices[DISMISSED] = np.abs(prices[DISMISSED])
    if seed >= 32:
        rules = [*rules, "flexible"]
        prices[PROMOTED_IN] -= 60_000  # so that it pays to promote and dismiss at once

    charge = None
    if seed % 3 == 0:
        squares = np.tile(2000 * CHARGE_OFFSETS**2, (*PLACES, 1))
        charge = HeadcountCharge(random.uniform(0, 12, PLACES), squares)

    caps = np.empty(MOVES)
    caps[HEADCOUNT] = random.choice([45], PLACES)
    caps[HIRED] = random.choice([3, 45, 45], PLACES)
    caps[DISMISSED] = random.choice([0, 2, 45], PLACES)
    caps[PROMOTED_IN] = random.choice([45] * 9 + [1], PLACES)

    has_floor = random.random(MOVES) < 0.06
    floors = np.zeros(MOVES)
    floors[HEADCOUNT, has_floor[HEADCOUNT]] = 3
    floors[HIRED, has_floor[HIRED]] = 1

    subsidy = None
    if seed % 5 < 2:
        subsidy = Subsidy(
            rate=random.choice([0, 150_000.0], PLACES),
            ceiling=random.integers(1, 9, PLACES).astype(float),
        )
    terms = Terms(prices, charge=charge, floors=floors, subsidy=subsidy)
    return practice(seed, rules), terms, caps


def best_plans(search, terms, caps, depth):
    """Return a search's best plans, to within a cent and with no floor."""
    effort = Effort(tolerance=0.01, depth=depth)
    clock = Clock.lasting(60)
    return search.best_plans(terms, caps, floor=-math.inf, effort=effort, clock=clock)


@pytest.mark.parametrize("seed", range(48))
def test_it_finds_the_milps_optimum_and_never_bounds_below_it(seed):
    firm, terms, caps = random_case(seed)

    exact = best_plans(MilpSearch(firm, HIGHS), terms, caps, depth=3)
    quick = best_plans(PathSearch(firm), terms, caps, depth=0)
    deep = best_plans(PathSearch(firm), terms, caps, depth=3)

    optimum = exact.values.max(initial=-math.inf)
    assert deep.values[:1] == pytest.approx(exact.values, abs=0.1)
    assert quick.bound >= optimum - 0.1
    assert deep.bound >= optimum - 0.1
    for moves, value in zip(deep.moves, deep.values, strict=True):
        plan = play(firm, moves[None])
        worth = profit(firm, plan).sum() - terms.charges(moves[None])[0]
        assert broken_rules(firm, plan) == []
        assert (plan.moves == moves).all()
        assert (moves >= terms.floors).all()
        assert (moves <= caps).all()
        assert value == pytest.approx(worth)


@pytest.mark.parametrize("seed", range(8))
def test_no_good_plan_lies_outside_the_proven_caps(seed):
    firm = practice(seed, RULES[seed % 4][:3])
    wide = np.full(MOVES, 300.0)
    # Paying for heads yields plans that are larger than the best, and worth less.
    paid_for_heads = np.zeros(MOVES)
    paid_for_heads[HEADCOUNT] = -0.9 * firm.labour_cost[0]
    pushed = best_plans(PathSearch(firm), Terms(paid_for_heads), wide, depth=1)
    plan = play(firm, pushed.moves[:1])
    worth = profit(firm, plan).sum()

    by_arithmetic = proven_caps(firm, worth)
    by_lp = tightened_caps(
        firm,
        Terms(np.zeros(MOVES)),
        wide,
        floor=worth,
        enough=np.zeros(PLACES),
        clock=Clock.lasting(60),
    )

    assert (plan.headcount <= by_arithmetic).all()
    assert (plan.headcount[0] <= by_lp).all()
    assert by_lp.max() < 300


@pytest.mark.parametrize(
    ("rules", "splits"),
    [([], 0), (["cover", "teams"], 2)],
    ids=["on promotions", "on fractions too"],
)
def test_branching_alone_finds_the_optimum_and_its_bound_holds(
    rules, splits, monkeypatch
):
    """With no beam at the root and narrow ones below, the bound rests on branching."""
    for name in ("PATH_ROUNDS", "TEAM_ROUNDS"):
        monkeypatch.setattr(tuning, name, ((), (), ()))
    sweeps = 1
    width = 2
    for name in ("IN_A_BRANCH", "IN_A_TEAM_BRANCH", "IN_A_WIDE_BRANCH"):
        monkeypatch.setattr(tuning, name, ((sweeps, width, splits),))
    terms = Terms(np.zeros(MOVES))
    caps = np.full(MOVES, 45.0)

    found_by_branching = 0
    for seed in range(0, 28, 2):
        firm = practice(seed, rules, size=14)
        (optimum,) = best_plans(MilpSearch(firm, HIGHS), terms, caps, depth=3).values
        root = best_plans(PathSearch(firm), terms, caps, depth=0)
        some = best_plans(PathSearch(firm), terms, caps, depth=2)
        many = best_plans(PathSearch(firm), terms, caps, depth=3)

        assert root.bound >= optimum - 0.1
        assert some.bound >= optimum - 0.1
        assert many.bound >= optimum - 0.1
        if root.values.max(initial=-math.inf) < optimum - 1 < many.values[0]:
            found_by_branching += 1

    assert found_by_branching >= 12


@pytest.mark.parametrize("seed", range(6))
def test_proven_caps_allow_for_arrivals_that_are_paid_for(seed):
    firm = practice(seed)
    shares = np.random.default_rng(seed).uniform(0.5, 0.99, (2, *PLACES))
    for_a_hire, for_a_promotion = firm.hiring_cost + firm.labour_cost * shares
    prices = np.zeros(MOVES)
    prices[HIRED] = -for_a_hire
    prices[PROMOTED_IN] = -0.5 * for_a_promotion
    wide = np.full(MOVES, 300.0)
    pushed = best_plans(PathSearch(firm), Terms(prices * 1.3), wide, depth=1).moves[:1]
    worth = profit(firm, play(firm, pushed)).sum() - Terms(prices).charges(pushed)[0]

    caps = proven_caps(firm, worth, prices)

    assert (pushed[:, HEADCOUNT] <= caps).all()


def test_the_kernel_stops_in_the_middle_of_a_sweep():
    """This sweep would take many minutes."""
    eligibility = np.array([[[1.0] * 8, [0] * 8]])
    firm = random_firm(
        0, practices=1, grades=2, years=8, promotion_eligibility=eligibility
    )
    caps = np.full((MOVE_COUNT, 2, 8), 1e5)
    caps[HEADCOUNT, 1] = 3
    terms = Terms(np.zeros(caps.shape))

    plans = PathSearch(firm).best_plans(
        terms, caps, floor=-math.inf, effort=Effort(0), clock=Clock.lasting(0.2)
    )

    assert plans.bound == math.inf
    assert len(plans.values) == 0


@pytest.mark.parametrize(
    ("edge", "fraction"), [("most_fraction", 0.3), ("least_fraction", 0.99)]
)
def test_a_plan_from_a_branch_on_the_fraction_is_valued_at_its_own_best_fraction(
    edge, fraction
):
    firm = random_firm(2, practices=1, grades=3, years=2, min_income=np.zeros((1, 2)))
    firm = with_rules(firm, 2, ["teams"])
    if edge == "least_fraction":
        # These subcontractors lose money, and could deliver it all.
        firm = replace(
            firm,
            max_subcontracted=np.ones(firm.shape),
            subcontractor_cost=np.full(firm.shape, 1000.0),
        )
    moves = first_guess(firm).moves
    caps = np.full((MOVE_COUNT, 3, 2), 45.0)
    terms = Terms(np.zeros(caps.shape))
    places = weighted_places(firm, profit_weight=1)
    paths = lay_out(firm, places, terms, caps=caps, stop=np.zeros(1, bool))
    teams = Teams(firm, profit_weight=1)

    (gain_at_the_root,) = teams.left_out(paths, moves)
    paths.places[edge] = fraction
    (gain_in_the_branch,) = teams.left_out(paths, moves)

    assert gain_at_the_root == 0
    assert gain_in_the_branch > 1000


@pytest.mark.parametrize("seed", range(0, 16, 2))
def test_it_keeps_the_room_left_in_a_cap_on_several_grades(seed):
    firm = practice(seed, RULES[seed // 2 % 4], min_income=np.zeros((1, YEARS)))
    terms = Terms(np.zeros(MOVES), room=with_limit(firm, "Max hires", 2).limits)
    caps = np.full(MOVES, 45.0)
    caps[HIRED] = 2

    plans = best_plans(PathSearch(firm), terms, caps, depth=2)
    exact = best_plans(MilpSearch(firm, HIGHS), terms, caps, depth=2)

    hires_in_a_year = plans.moves[:, HIRED].sum(axis=1)
    assert hires_in_a_year.max() <= 2
    assert plans.values[0] == pytest.approx(exact.values[0], rel=0.01)
