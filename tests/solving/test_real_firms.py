"""Plans hold up under whole teams, carried remainders and a look ahead."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import consultplan
from consultplan import schema
from consultplan.answers.studies.risk import assess
from consultplan.inputs.files.sources import EXAMPLES
from consultplan.inputs.loading import load
from consultplan.inputs.scenarios import Change
from consultplan.model.verifier import broken_rules
from consultplan.results.likely_range import Chances, Hiring
from consultplan.solving import (
    CBC,
    HIGHS,
    Job,
    Method,
    Status,
    incumbent,
    leavers,
    solve_all,
    tuning,
)

from ..support.random_firms import random_firm, with_rules
from ..support.solving import BEST_KNOWN
from ..support.tabs import ROOT, as_a_real_firm, base_firm, write_folder

FIRMS = {
    "boutique": EXAMPLES / "boutique",
    "office-teams": EXAMPLES / "office-teams",
    "up-or-out": ROOT / "benchmarks/firms/up-or-out",
}

TOP_GRADE = -1


def solved(firm, **options):
    """Solve a firm, and verify its plan under the offsets that were chosen."""
    (solution,) = solve_all([Job("test", firm, **options)])
    as_planned = solution.as_planned(firm)
    assert broken_rules(as_planned, solution.plan, solution.objective) == []
    return solution


def assert_exits_follow_the_rates(firm, plan):
    """Check the tolerances of carried remainders, over the years shown."""
    plan = plan.shown(firm)
    firm = firm.shown
    staff = np.dstack([firm.opening, plan.headcount[:, :, :-1]])
    passed_over = plan.eligible - plan.promoted_out
    extra_turnover = (firm.passed_over_turnover - firm.turnover) * passed_over
    # These two are [kind of exit, practice, grade, year].
    exits = np.array([plan.poor_performance, plan.retired, plan.turnover])
    implied_exits = np.array(
        [
            firm.poor_performance * staff,
            firm.retirement * staff,
            firm.turnover * staff + extra_turnover,
        ]
    )
    implied_eligible = firm.promotion_eligibility * staff

    for counts, implied in ((exits, implied_exits), (plan.eligible, implied_eligible)):
        assert np.abs(counts - implied).max() < 1
        assert not counts[implied == 0].any()
        assert counts.sum() == pytest.approx(implied.sum(), rel=0.01, abs=2)
    by_grade = exits.sum(axis=(0, 1, 3))
    implied_by_grade = implied_exits.sum(axis=(0, 1, 3))
    assert by_grade == pytest.approx(implied_by_grade, rel=0.02, abs=2)
    by_practice_and_grade = exits.sum(axis=(0, 3))
    implied_by_practice_and_grade = implied_exits.sum(axis=(0, 3))
    assert by_practice_and_grade == pytest.approx(
        implied_by_practice_and_grade, abs=2.5
    )


@pytest.mark.parametrize("name", ["boutique", "office-teams"])
@pytest.mark.parametrize(
    ("scenario", "change"),
    [
        ("Check whole", Change(schema.REMAINDERS, "Dropped")),
        ("Check FTE", Change(schema.ROUNDING, "FTE")),
    ],
    ids=["whole", "FTE"],
)
def test_the_best_known_answers(name, scenario, change):
    inputs = load(FIRMS[name])
    changes = [change, Change(schema.LOOK_AHEAD, 0.0)]
    firm = inputs.variant(inputs.scenarios["Base"], "", changes).firm

    solution = solved(firm)

    best_known = BEST_KNOWN[name, scenario]
    assert solution.objective >= best_known * (1 - 2e-4)
    assert solution.bound >= best_known


@pytest.mark.parametrize("name", FIRMS)
def test_a_plan_that_a_partner_would_sign(name):
    firm = load(FIRMS[name]).scenarios["Base"].firm

    plan = solved(firm, target_gap=1e-3).plan

    shown = plan.shown(firm)
    partners_by_year = shown.headcount[:, TOP_GRADE].sum(axis=0)
    promotions_by_year = shown.promoted_in.sum(axis=(0, 1))
    *earlier_hires, last_hires = shown.hired.sum(axis=(0, 1))
    assert_exits_follow_the_rates(firm, plan)
    assert partners_by_year.min() >= 0.8 * firm.opening[:, TOP_GRADE].sum()
    assert promotions_by_year.min() > 0
    assert last_hires >= 0.7 * np.mean(earlier_hires)


def test_each_of_the_examples_scenarios_follows_the_rates(solved_example):
    inputs = solved_example.inputs

    assert inputs.problems == ()
    for result in solved_example.solved:
        firm = inputs.scenarios[result.name].firm
        assert_exits_follow_the_rates(firm, result.solution.plan)


def test_each_of_the_examples_scenarios_shows_something(solved_example):
    profits = sorted(result.totals.profit for result in solved_example.solved)

    assert np.diff(profits).min() > 1e6


def test_risk_hires_what_the_plan_hires(solved_example):
    firm = solved_example.inputs.scenarios["Base"].firm
    base = solved_example.memory.results["Base"]
    steady_demand = Chances(500, firm_spread=0, practice_spread=0)

    risk = assess(firm.shown, base.shown_plan, steady_demand)

    hired = risk.cases[Hiring.TOPPED_UP]["hired"].sum()
    assert hired == pytest.approx(base.totals.hired, rel=0.05)


@pytest.mark.parametrize("seed", range(700, 712))
def test_random_firms_follow_their_rates(seed):
    firm = random_firm(
        seed, practices=6, grades=4, years=5, size=9, carries_remainders=True
    )
    firm = with_rules(firm, seed, ["cover", "teams"][: seed % 3])
    share_of_penalty = 1 if seed % 4 == 0 else 0
    firm = replace(firm, pyramid_penalty=firm.pyramid_penalty * share_of_penalty / 100)

    solution = solved(firm, target_gap=0.01)

    assert_exits_follow_the_rates(firm, solution.plan)


@pytest.mark.slow
def test_both_methods_and_solvers_agree_with_every_rule_on(tabs):
    firm = base_firm(as_a_real_firm(tabs))

    solutions = [
        solved(firm, method=method, solver=solver, target_gap=1e-6)
        for method, solver in product(Method, (CBC, HIGHS))
    ]

    for solution in solutions:
        assert solution.status == Status.OPTIMAL
        assert solution.objective == pytest.approx(solutions[0].objective, rel=2e-6)


def test_the_order_of_rows_changes_nothing_and_the_look_ahead_is_not_shown(
    tabs, tmp_path
):
    as_a_real_firm(tabs)
    turned = {name: [header, *reversed(rows)] for name, (header, *rows) in tabs.items()}

    first = consultplan.solve(write_folder(tabs, tmp_path / "a"))
    second = consultplan.solve(write_folder(turned, tmp_path / "b"))

    base = first.summary.loc["Base"]
    with_the_years_ahead = base["profit"] - base["penalty"] + base["beyond"]
    assert first.plan.equals(second.plan)
    assert set(first.plan["year"]) == {2027, 2028}
    assert set(first.by_year["year"]) == {2027, 2028}
    assert base["beyond"] > 0
    assert base["objective"] == pytest.approx(with_the_years_ahead)
    assert first.plan["income"].sum() == pytest.approx(first.by_year["income"].sum())


def test_optimal_means_the_target_gap_and_not_a_drafts(solved_example):
    for result in solved_example.results():
        assert result.solution.status == Status.OPTIMAL
        assert result.solution.gap <= 1e-4


def test_exits_that_follow_their_rates_need_no_remark(tabs):
    firm = base_firm(as_a_real_firm(tabs))

    solution = solved(firm)

    assert leavers.OFF_THE_RATES not in solution.messages


def test_exits_that_stray_from_their_rates_are_admitted(tabs, monkeypatch):
    firm = base_firm(as_a_real_firm(tabs))
    monkeypatch.setattr(incumbent, "off_the_rates", lambda *_: 1.0)
    monkeypatch.setattr(tuning, "LEAVER_ROUNDS", 2)

    solution = solved(firm)

    assert leavers.OFF_THE_RATES in solution.messages
    assert solution.status == Status.FEASIBLE
