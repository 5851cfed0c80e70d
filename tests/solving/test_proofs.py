"""Each argument that narrows the caps keeps the best plan inside them, on firms that need that argument."""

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
from consultplan.solving import HIGHS
from consultplan.solving.clock import Clock
from consultplan.solving.decomposition.column_generation import ColumnGeneration
from consultplan.solving.decomposition.proof import Proof
from consultplan.solving.decomposition.subproblem import Subproblem
from consultplan.solving.practice.seam import Effort

from ..support.exhaustive import exhaustive_optimum
from ..support.random_firms import random_firm
from ..support.solving import best_of
from ..support.tabs import base_firm


def hiring_for_the_pyramid(seed):
    """The seniors must stay and should be a fifth of the staff, so the best plan hires juniors who have no work."""
    firm = random_firm(
        seed,
        2,
        2,
        1,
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
def optimum_of(seed):
    firm = hiring_for_the_pyramid(seed)
    best = best_of(firm, "single")
    assert best.objective == pytest.approx(
        exhaustive_optimum(firm, int(best.plan.headcount.max()) + 1), abs=0.1
    )
    assert best.plan.headcount[:, 0].max() > firm.max_heads[:, 0].max() + 3
    return firm, best


@pytest.fixture(
    params=[0, 1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (2, 3))]
)
def case(request):
    firm, best = optimum_of(request.param)
    with ThreadPoolExecutor(1) as workers:
        generation = ColumnGeneration(firm, HIGHS, workers)
        generation.move_multipliers(Effort(0.01), lambda _: 1, 40, Clock.lasting(60))
        for subproblem in generation.subproblems:
            subproblem.window = (
                0 * subproblem.window
            )  # no cap is proved below it, which would hide a wrong one
        yield generation, best


@pytest.mark.parametrize("by_lp", [False, True], ids=["arithmetic", "LP"])
@pytest.mark.parametrize("share", [0, 0.5, 1, 1.2])
def test_any_multipliers_bound_the_optimum(case, by_lp, share, monkeypatch):
    generation, best = case
    monkeypatch.setattr(Subproblem, "is_too_wide", lambda *_: by_lp)
    assert (
        Proof(generation, share * generation.centre, Clock.lasting(60)).bound(
            Effort(0.01, 2)
        )
        >= best.objective - 0.1
    )


def test_caps_from_lower_multipliers_keep_the_optimum(case, monkeypatch):
    generation, best = case
    monkeypatch.setattr(Subproblem, "is_too_wide", lambda *_: True)
    proof = Proof(generation, generation.centre, Clock.lasting(60))
    assert proof.make_affordable(best.objective - 1, 0.01) >= best.objective - 0.1
    proven = np.array([subproblem.proven for subproblem in generation.subproblems])
    assert (best.plan.headcount <= proven).all() and proven.max() < 1000


def test_caps_proved_under_one_set_of_offsets_are_not_kept_for_the_next(case):
    earlier, _ = case
    earlier.subproblems[0].proven = 0 * earlier.subproblems[0].proven
    offsets = earlier.firm.offsets.copy()
    offsets[:, 1] = 0.5
    later = ColumnGeneration(
        replace(earlier.firm, offsets=offsets), HIGHS, earlier.workers
    )
    later.carry_on_from(earlier)
    assert (
        later.subproblems[0] is earlier.subproblems[0]
        and later.subproblems[0].proven.min() > 1000
    )


def test_caps_leave_room_for_idle_people_whose_departure_earns_money(tabs):
    firm = base_firm(tabs).with_practices([0])
    moves = first_guess(firm).moves.copy()
    moves[0, HIRED, 0] += [200, 0]
    moves[0, HIRED, 0, 1], moves[0, DISMISSED, 0, 1] = 0, 150
    plan, prices = play(firm, moves), np.zeros(moves.shape[1:])
    prices[DISMISSED, 0, 1] = -50_000
    worth = profit(firm, plan).sum() - (prices * plan.moves[0]).sum()
    assert (plan.headcount <= proven_caps(firm, worth, prices)).all()
