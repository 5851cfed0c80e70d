"""The default method, the whole model and exhaustive search agree on small random firms."""

from dataclasses import replace

import numpy as np
import pytest

from consultplan.model.accounts import objective
from consultplan.model.flows import play
from consultplan.model.verifier import broken_rules
from consultplan.solving import tuning
from consultplan.solving.backends.solvers import CBC, HIGHS
from consultplan.solving.clock import Clock
from consultplan.solving.decomposition import subproblem as planner
from consultplan.solving.job import Job
from consultplan.solving.practice import paths
from consultplan.solving.relaxation import Relaxation
from consultplan.solving.runner import solve_all

from ..support.exhaustive import exhaustive_optimum
from ..support.random_firms import random_firm, with_limit


def solved(firm, **options):
    (solution,) = solve_all([Job("test", firm, target_gap=1e-7, **options)])
    assert (
        solution.plan is None
        or broken_rules(firm, solution.plan, solution.objective) == []
    )
    return solution


def assert_finds(firm, optimum, **options):
    solution = solved(firm, **options)
    assert (solution.status, solution.objective) == (
        "optimal",
        pytest.approx(optimum, rel=2e-7, abs=0.2),
    )
    assert solution.bound >= optimum - 0.2


@pytest.fixture
def prices_alone(monkeypatch):
    """Without the finish that small firms get from the whole model, which would hide a wrong bound."""
    monkeypatch.setattr(tuning, "SMALL_FIRM", 0)
    monkeypatch.setattr(tuning, "TINY_FIRM", 0)


@pytest.mark.parametrize("seed", range(18))
def test_both_methods_find_the_exhaustive_optimum(seed):
    firm = random_firm(seed, *[(1, 3, 2), (2, 2, 1), (1, 2, 3)][seed // 6], size=3)
    single = solved(firm, method="single")
    optimum = exhaustive_optimum(firm, most=int(single.plan.headcount.max()) + 2)
    assert single.objective == pytest.approx(optimum, abs=0.2)
    assert_finds(firm, optimum)


@pytest.mark.parametrize("seed", range(100, 118))
def test_the_default_matches_the_whole_model(seed):
    firm = random_firm(seed, whole_people=seed % 5 > 0)
    single = solved(firm, method="single", solver=HIGHS if seed % 4 < 2 else CBC)
    assert single.status == "optimal"
    assert_finds(firm, single.objective)


@pytest.mark.parametrize("seed", range(200, 224))
def test_prices_alone_never_bound_below_the_optimum(seed, prices_alone):
    firm = random_firm(seed, practices=3)
    optimum, solution = (
        solved(firm, method="single", solver=HIGHS).objective,
        solved(firm),
    )
    assert solution.objective - 0.2 <= optimum <= solution.bound + 0.2
    if not firm.pyramid_penalty.any():
        assert solution.objective == pytest.approx(optimum, abs=0.2)


@pytest.mark.parametrize("seed", range(300, 316))
def test_limits_hold_under_both_methods_and_roundings(seed):
    firm = random_firm(seed, whole_people=seed % 8 < 6)
    free = solved(firm).plan
    kind, used = [
        ("Max hires", free.hired),
        ("Max dismissals", free.dismissed),
        ("Max headcount", free.headcount),
        ("Max labour cost", free.headcount * firm.labour_cost),
    ][seed // 4 % 4]
    firm = with_limit(firm, kind, 0.85 * used.sum(axis=(0, 1)).max())
    single = solved(firm, method="single", solver=HIGHS)
    if single.plan:
        assert_finds(firm, single.objective)
    else:
        assert single.status == solved(firm).status == "infeasible"


@pytest.mark.parametrize("seed", range(400, 404))
def test_hiring_far_beyond_demand_to_mend_the_pyramid(seed, prices_alone):
    """The seniors must stay and should be 5% of the staff, so it pays to hire juniors by the hundred."""
    firm = random_firm(seed, grades=2, size=6)
    firm = replace(
        firm,
        team_share=np.tile([[0.1], [0.9]], (2, 1, 2)),
        min_income=0.9 * firm.max_income,
        labour_cost=firm.labour_cost * [[0.05], [1]],
        hiring_cost=firm.hiring_cost / 10,
        promotion_eligibility=firm.promotion_eligibility / 50,
        min_share=0 * firm.min_share,
        max_share=np.array([[1, 1], [0.05, 0.05]]),
        pyramid_penalty=np.full(2, 300_000.0),
    )
    single, solution = solved(firm, method="single", solver=HIGHS), solved(firm)
    assert single.status == "optimal"
    assert solution.plan.headcount[:, 0].max() > 10 * firm.max_heads[:, 0].max() + 50
    assert solution.objective - 0.2 <= single.objective <= solution.bound + 0.2
    assert solution.objective == pytest.approx(single.objective, rel=0.02)


@pytest.mark.parametrize("seed", [502, 505])
def test_bounds_hold_when_caps_are_narrowed_at_lower_prices(
    seed, prices_alone, monkeypatch
):
    monkeypatch.setattr(planner.Subproblem, "is_too_wide", lambda *_: True)
    firm = random_firm(seed, practices=3)
    assert (
        solved(firm).bound
        >= solved(firm, method="single", solver=HIGHS).objective - 0.2
    )


@pytest.mark.parametrize("seed", [500, 503])
def test_without_numba_each_practice_is_a_milp(seed, monkeypatch):
    firm = random_firm(seed)
    optimum = solved(firm).objective
    monkeypatch.setattr(paths, "_search_module", lambda: None)
    assert_finds(firm, optimum)
    assert paths.WITHOUT_NUMBA in solved(firm).texts


def test_people_who_cost_nothing_and_hires_who_bill_nothing():
    firm = random_firm(1, min_income=np.zeros((2, 2)), hiring_learning_loss=np.ones(3))
    firm = replace(
        firm,
        labour_cost=firm.labour_cost * [[0], [1], [1]],
        hiring_cost=0 * firm.hiring_cost,
    )
    assert_finds(firm, solved(firm, method="single", solver=HIGHS).objective)


@pytest.mark.parametrize("seed", [604, 605, 610])
def test_rounding_an_fte_plan_gives_a_valid_one_nearly_as_good(seed):
    firm = random_firm(
        seed, 1, 4, 3, size=3000, opening=np.array([[3000.0, 2000, 900, 400]])
    )
    guide = solved(replace(firm, whole_people=False))
    plan = play(
        firm, Relaxation(firm, Clock.lasting(60)).moves_for(firm, Clock.lasting(60))
    )
    assert broken_rules(firm, plan) == []
    assert objective(firm, plan) == pytest.approx(guide.objective, rel=0.01)


@pytest.mark.slow
def test_one_very_large_practice_under_a_strong_pyramid():
    firm = random_firm(
        604, 1, 4, 3, size=3000, opening=np.array([[3000.0, 2000, 900, 400]])
    )
    (solution,) = solve_all([Job("large", firm, target_gap=0.01)])
    assert (
        solution.status == "optimal"
        and broken_rules(firm, solution.plan, solution.objective) == []
    )
