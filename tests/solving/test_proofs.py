"""Each argument that narrows the caps keeps the best plan inside them.

The firms here are ones that need that argument.
"""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from consultplan.model.accounts import profit
from consultplan.model.caps import proven_caps
from consultplan.model.flows import play
from consultplan.model.guesses import first_guess
from consultplan.model.moves import DISMISSED, HIRED
from consultplan.solving import HIGHS, Method
from consultplan.solving.clock import Clock
from consultplan.solving.decomposition.column_generation import ColumnGeneration
from consultplan.solving.decomposition.proof import Proof
from consultplan.solving.decomposition.subproblem import Subproblem
from consultplan.solving.practice.seam import Effort

from ..support.exhaustive import exhaustive_optimum
from ..support.random_firms import random_firm
from ..support.solving import best_of
from ..support.tabs import base_firm

JUNIOR = 0
SEEDS = [
    0,
    1,
    pytest.param(2, marks=pytest.mark.slow),
    pytest.param(3, marks=pytest.mark.slow),
]


def hiring_for_the_pyramid(seed):
    """Return a firm whose best plan hires juniors who have no work.

    Its seniors must stay, and should be only a fifth of the staff.
    """
    firm = random_firm(
        seed,
        practices=2,
        grades=2,
        years=1,
        size=2,
        team_share=np.tile([[0.1], [0.9]], (2, 1, 1)),
        pyramid_penalty=np.full(2, 1e5),
    )
    return replace(
        firm,
        min_income=0.9 * firm.max_income,
        labour_cost=firm.labour_cost * [[0.1], [1]],
        min_share=np.zeros((2, 1)),
        max_share=np.array([[1], [0.2]]),
    )


@cache
def checked_optimum(seed):
    """Return the whole model's best for such a firm, checked by exhaustive search."""
    firm = hiring_for_the_pyramid(seed)
    best = best_of(firm, Method.SINGLE)
    exhaustive = exhaustive_optimum(firm, most=int(best.plan.headcount.max()) + 1)
    assert best.objective == pytest.approx(exhaustive, abs=0.1)
    assert best.plan.headcount[:, JUNIOR].max() > firm.max_heads[:, JUNIOR].max() + 3
    return best


@pytest.fixture(params=SEEDS)
def best(request):
    """Return the optimum of a firm that hires for the pyramid."""
    return checked_optimum(request.param)


@pytest.fixture
def generation(best):
    """Yield that firm's column generation, once its multipliers have settled."""
    with ThreadPoolExecutor(1) as workers:
        generation = ColumnGeneration(best.firm, HIGHS, workers)
        generation.move_multipliers(
            Effort(0.01), close_enough=lambda _: 1, rounds=40, clock=Clock.lasting(60)
        )
        # No cap is proved below the window, which would hide a wrong one.
        for subproblem in generation.subproblems:
            subproblem.window = np.zeros_like(subproblem.window)
        yield generation


@pytest.mark.parametrize("by_lp", [False, True], ids=["arithmetic", "LP"])
@pytest.mark.parametrize("share", [0, 0.5, 1, 1.2])
def test_any_multipliers_bound_the_optimum(generation, best, by_lp, share, monkeypatch):
    monkeypatch.setattr(Subproblem, "is_too_wide", lambda *_: by_lp)
    proof = Proof(generation, share * generation.centre, Clock.lasting(60))

    bound = proof.bound(Effort(0.01, depth=2))

    assert bound >= best.objective - 0.1


def test_caps_from_lower_multipliers_keep_the_optimum(generation, best, monkeypatch):
    monkeypatch.setattr(Subproblem, "is_too_wide", lambda *_: True)
    proof = Proof(generation, generation.centre, Clock.lasting(60))

    bound = proof.make_affordable(best.objective - 1, tolerance=0.01)

    proven = np.array([subproblem.proven for subproblem in generation.subproblems])
    assert bound >= best.objective - 0.1
    assert (best.plan.headcount <= proven).all()
    assert proven.max() < 1000


def test_caps_proved_under_one_set_of_offsets_are_not_kept_for_the_next(generation):
    unchanged = generation.subproblems[0]
    unchanged.proven = np.zeros_like(unchanged.proven)
    offsets = generation.firm.offsets.copy()
    offsets[:, 1] = 0.5  # those of the other practice
    firm = replace(generation.firm, offsets=offsets)
    later = ColumnGeneration(firm, HIGHS, generation.workers)

    later.carry_on_from(generation)

    assert later.subproblems[0] is unchanged
    assert unchanged.proven.min() > 1000


def test_caps_leave_room_for_idle_people_whose_departure_earns_money(tabs):
    firm = base_firm(tabs).with_practices([0])
    moves = first_guess(firm).moves.copy()
    # It hires 200 more in the first year, and dismisses 150 in the second.
    moves[0, HIRED, JUNIOR, 0] += 200
    moves[0, HIRED, JUNIOR, 1] = 0
    moves[0, DISMISSED, JUNIOR, 1] = 150
    plan = play(firm, moves)
    prices = np.zeros(moves.shape[1:])
    prices[DISMISSED, JUNIOR, 1] = -50_000
    worth = profit(firm, plan).sum() - (prices * plan.moves[0]).sum()

    caps = proven_caps(firm, worth, prices)

    assert (plan.headcount <= caps).all()
