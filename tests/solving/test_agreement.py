"""The default method, the whole model and exhaustive search agree on random firms."""

from dataclasses import replace

import numpy as np
import pytest

from consultplan.model.accounts import objective
from consultplan.model.flows import play
from consultplan.model.verifier import broken_rules
from consultplan.solving import CBC, HIGHS, Job, Method, Status, solve_all, tuning
from consultplan.solving.clock import Clock
from consultplan.solving.decomposition.subproblem import Subproblem
from consultplan.solving.practice import paths
from consultplan.solving.relaxation import Relaxation

from ..support.exhaustive import exhaustive_optimum
from ..support.random_firms import random_firm, with_limit

JUNIOR = 0


def solved(firm, **options):
    """Solve a firm to the last digits, and verify its plan if it has one."""
    (solution,) = solve_all([Job("test", firm, target_gap=1e-7, **options)])
    if solution.plan is not None:
        assert broken_rules(firm, solution.plan, solution.objective) == []
    return solution


def solved_whole(firm, solver=HIGHS):
    """Solve a firm as one model."""
    return solved(firm, method=Method.SINGLE, solver=solver)


def assert_is_the_optimum(solution, optimum):
    """Check that a solution reaches this optimum, says so, and bounds it."""
    assert solution.status == Status.OPTIMAL
    assert solution.objective == pytest.approx(optimum, rel=2e-7, abs=0.2)
    assert solution.bound >= optimum - 0.2


def large_practice(seed):
    """Return a firm of one practice with over six thousand people."""
    opening = np.array([[3000.0, 2000, 900, 400]])
    return random_firm(seed, practices=1, grades=4, years=3, size=3000, opening=opening)


@pytest.fixture
def prices_alone(monkeypatch):
    """Deny small firms the whole model as a finish, which would hide a wrong bound."""
    monkeypatch.setattr(tuning, "SMALL_FIRM_PLACES", 0)
    monkeypatch.setattr(tuning, "TINY_FIRM_PLACES", 0)


@pytest.mark.parametrize("seed", range(18))
def test_both_methods_find_the_exhaustive_optimum(seed):
    practices, grades, years = [(1, 3, 2), (2, 2, 1), (1, 2, 3)][seed // 6]
    firm = random_firm(seed, practices=practices, grades=grades, years=years, size=3)

    single = solved(firm, method=Method.SINGLE)
    default = solved(firm)
    optimum = exhaustive_optimum(firm, most=int(single.plan.headcount.max()) + 2)

    assert single.objective == pytest.approx(optimum, abs=0.2)
    assert_is_the_optimum(default, optimum)


@pytest.mark.parametrize("seed", range(100, 118))
def test_the_default_matches_the_whole_model(seed):
    firm = random_firm(seed, whole_people=seed % 5 > 0)

    single = solved_whole(firm, solver=HIGHS if seed % 4 < 2 else CBC)
    default = solved(firm)

    assert single.status == Status.OPTIMAL
    assert_is_the_optimum(default, single.objective)


@pytest.mark.usefixtures("prices_alone")
@pytest.mark.parametrize("seed", range(200, 224))
def test_prices_alone_never_bound_below_the_optimum(seed):
    firm = random_firm(seed, practices=3)

    optimum = solved_whole(firm).objective
    solution = solved(firm)

    assert solution.objective <= optimum + 0.2
    assert solution.bound >= optimum - 0.2
    if not firm.pyramid_penalty.any():
        assert solution.objective == pytest.approx(optimum, abs=0.2)


@pytest.mark.parametrize("seed", range(300, 316))
def test_limits_hold_under_both_methods_and_roundings(seed):
    free = random_firm(seed, whole_people=seed % 8 < 6)
    plan = solved(free).plan
    kind, used = [
        ("Max hires", plan.hired),
        ("Max dismissals", plan.dismissed),
        ("Max headcount", plan.headcount),
        ("Max labour cost", plan.headcount * free.labour_cost),
    ][seed // 4 % 4]
    most_in_a_year = used.sum(axis=(0, 1)).max()
    firm = with_limit(free, kind, 0.85 * most_in_a_year)

    single = solved_whole(firm)
    default = solved(firm)

    if single.plan:
        assert_is_the_optimum(default, single.objective)
    else:
        assert single.status == Status.INFEASIBLE
        assert default.status == Status.INFEASIBLE


@pytest.mark.usefixtures("prices_alone")
@pytest.mark.parametrize("seed", range(400, 404))
def test_hiring_far_beyond_demand_to_mend_the_pyramid(seed):
    """Seniors must stay and should be 5% of the staff, so hundreds of juniors pay."""
    firm = random_firm(seed, grades=2, size=6)
    firm = replace(
        firm,
        team_share=np.tile([[0.1], [0.9]], (2, 1, 2)),
        min_income=0.9 * firm.max_income,
        labour_cost=firm.labour_cost * [[0.05], [1]],
        hiring_cost=firm.hiring_cost / 10,
        promotion_eligibility=firm.promotion_eligibility / 50,
        min_share=np.zeros_like(firm.min_share),
        max_share=np.array([[1, 1], [0.05, 0.05]]),
        pyramid_penalty=np.full(2, 300_000.0),
    )

    single = solved_whole(firm)
    solution = solved(firm)

    juniors_with_work = firm.max_heads[:, JUNIOR].max()
    assert single.status == Status.OPTIMAL
    assert solution.plan.headcount[:, JUNIOR].max() > 10 * juniors_with_work + 50
    assert solution.objective <= single.objective + 0.2
    assert solution.bound >= single.objective - 0.2
    assert solution.objective == pytest.approx(single.objective, rel=0.02)


@pytest.mark.usefixtures("prices_alone")
@pytest.mark.parametrize("seed", [502, 505])
def test_bounds_hold_when_caps_are_narrowed_at_lower_prices(seed, monkeypatch):
    monkeypatch.setattr(Subproblem, "is_too_wide", lambda *_: True)
    firm = random_firm(seed, practices=3)

    solution = solved(firm)
    optimum = solved_whole(firm).objective

    assert solution.bound >= optimum - 0.2


@pytest.mark.parametrize("seed", [500, 503])
def test_without_numba_each_practice_is_a_milp(seed, monkeypatch):
    firm = random_firm(seed)
    optimum = solved(firm).objective
    monkeypatch.setattr(paths, "_search_module", lambda: None)

    solution = solved(firm)

    assert_is_the_optimum(solution, optimum)
    assert paths.WITHOUT_NUMBA in solution.texts


def test_people_who_cost_nothing_and_hires_who_bill_nothing():
    firm = random_firm(1, min_income=np.zeros((2, 2)), hiring_learning_loss=np.ones(3))
    firm = replace(
        firm,
        labour_cost=firm.labour_cost * [[0], [1], [1]],
        hiring_cost=np.zeros_like(firm.hiring_cost),
    )

    optimum = solved_whole(firm).objective
    solution = solved(firm)

    assert_is_the_optimum(solution, optimum)


@pytest.mark.parametrize("seed", [604, 605, 610])
def test_rounding_an_fte_plan_gives_a_valid_one_nearly_as_good(seed):
    firm = large_practice(seed)
    in_fte = solved(replace(firm, whole_people=False))
    relaxation = Relaxation(firm, Clock.lasting(60))

    plan = play(firm, relaxation.moves_for(firm, Clock.lasting(60)))

    assert broken_rules(firm, plan) == []
    assert objective(firm, plan) == pytest.approx(in_fte.objective, rel=0.01)


@pytest.mark.slow
def test_one_very_large_practice_under_a_strong_pyramid():
    firm = large_practice(604)

    (solution,) = solve_all([Job("large", firm, target_gap=0.01)])

    assert solution.status == Status.OPTIMAL
    assert broken_rules(firm, solution.plan, solution.objective) == []
