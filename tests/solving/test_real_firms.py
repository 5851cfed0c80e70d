"""Plans under whole teams, carried remainders and a look ahead."""

import csv
from dataclasses import replace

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
from consultplan.solving import CBC, HIGHS, Job, incumbent, leavers, solve_all

from ..support.random_firms import random_firm, with_rules
from ..support.tabs import ROOT, as_a_real_firm, base_firm, write_folder

FIRMS = {
    "boutique": EXAMPLES / "boutique",
    "office-teams": EXAMPLES / "office-teams",
    "up-or-out": ROOT / "benchmarks/firms/up-or-out",
}
with (ROOT / "benchmarks" / "firms" / "best-known.csv").open() as file:
    BEST_KNOWN = {
        (row["Firm"], row["Scenario"]): float(row["Objective"])
        for row in csv.DictReader(file)
    }


def solved(firm, **options):
    (solution,) = solve_all([Job("test", firm, **options)])
    assert (
        broken_rules(solution.as_planned(firm), solution.plan, solution.objective) == []
    )
    return solution


def assert_exits_follow_the_rates(firm, plan):
    firm, plan = firm.shown, plan.shown(firm)
    staff, passed_over = (
        np.dstack([firm.opening, plan.headcount[:, :, :-1]]),
        plan.eligible - plan.promoted_out,
    )
    rates = (
        np.array(
            [
                firm.poor_performance,
                firm.retirement,
                firm.turnover,
                firm.promotion_eligibility,
            ]
        )
        * staff
    )
    rates[2] += (firm.passed_over_turnover - firm.turnover) * passed_over
    counts = np.array(
        [plan.poor_performance, plan.retired, plan.turnover, plan.eligible]
    )
    assert np.abs(counts - rates).max() < 1 and not counts[rates == 0].any()
    assert counts[:3].sum() == pytest.approx(rates[:3].sum(), rel=0.01, abs=2)
    assert counts[3].sum() == pytest.approx(rates[3].sum(), rel=0.01, abs=2)
    assert counts[:3].sum(axis=(0, 1, 3)) == pytest.approx(
        rates[:3].sum(axis=(0, 1, 3)), rel=0.02, abs=2
    )
    assert counts[:3].sum(axis=(0, 3)) == pytest.approx(
        rates[:3].sum(axis=(0, 3)), abs=2.5
    )


@pytest.mark.parametrize("name", ["boutique", "office-teams"])
@pytest.mark.parametrize(
    ("check", "setting"),
    [("whole", (schema.REMAINDERS, "Dropped")), ("FTE", (schema.ROUNDING, "FTE"))],
)
def test_the_best_known_answers(name, check, setting):
    inputs = load(FIRMS[name])
    solution = solved(
        inputs.variant(
            inputs.scenarios["Base"],
            "",
            [Change(*setting), Change(schema.LOOK_AHEAD, 0.0)],
        ).firm
    )
    known = BEST_KNOWN[name, f"Check {check}"]
    assert solution.objective >= known * (1 - 2e-4) and solution.bound >= known


@pytest.mark.parametrize("name", FIRMS)
def test_a_plan_that_a_partner_would_sign(name):
    firm = load(FIRMS[name]).scenarios["Base"].firm
    plan = solved(firm, target_gap=1e-3).plan
    assert_exits_follow_the_rates(firm, plan)
    plan = plan.shown(firm)
    hires = plan.hired.sum(axis=(0, 1))
    assert plan.headcount[:, -1].sum(axis=0).min() >= 0.8 * firm.opening[:, -1].sum()
    assert (
        plan.promoted_in.any(axis=(0, 1)).all() and hires[-1] >= 0.7 * hires[:-1].mean()
    )


def test_each_of_the_examples_scenarios_follows_the_rates_and_shows_something(
    solved_example,
):
    assert solved_example.inputs.problems == ()
    for result in solved_example.solved:
        assert_exits_follow_the_rates(
            solved_example.inputs.scenarios[result.name].firm, result.solution.plan
        )
    profits = sorted(result.totals.profit for result in solved_example.solved)
    assert np.diff(profits).min() > 1e6


def test_risk_hires_what_the_plan_hires(solved_example):
    firm, base = (
        solved_example.inputs.scenarios["Base"].firm,
        solved_example.memory.results["Base"],
    )
    risk = assess(
        firm.shown, base.shown_plan, Chances(500, firm_spread=0, practice_spread=0)
    )
    assert risk.cases[Hiring.TOPPED_UP]["hired"].sum() == pytest.approx(
        base.totals.hired, rel=0.05
    )


@pytest.mark.parametrize("seed", range(700, 712))
def test_random_firms_follow_their_rates(seed):
    firm = with_rules(
        random_firm(seed, 6, 4, 5, size=9, carries_remainders=True),
        seed,
        ["cover", "teams"][: seed % 3],
    )
    firm = replace(firm, pyramid_penalty=firm.pyramid_penalty * (seed % 4 == 0) / 100)
    assert_exits_follow_the_rates(firm, solved(firm, target_gap=0.01).plan)


@pytest.mark.slow
def test_both_methods_and_solvers_agree_with_every_rule_on(tabs):
    firm = base_firm(as_a_real_firm(tabs))
    found = [
        solved(firm, method=how, solver=solver, target_gap=1e-6)
        for how in ("auto", "single")
        for solver in (CBC, HIGHS)
    ]
    assert [one.status for one in found] == ["optimal"] * 4
    assert [one.objective for one in found] == pytest.approx(
        [found[0].objective] * 4, rel=2e-6
    )


def test_the_order_of_rows_changes_nothing_and_the_look_ahead_is_not_shown(
    tabs, tmp_path
):
    as_a_real_firm(tabs)
    turned = {name: [rows[0], *rows[:0:-1]] for name, rows in tabs.items()}
    first, second = (
        consultplan.solve(write_folder(one, tmp_path / name))
        for name, one in (("a", tabs), ("b", turned))
    )
    assert first.plan.equals(second.plan) and set(first.plan["year"]) == set(
        first.by_year["year"]
    ) == {2027, 2028}
    base = first.summary.loc["Base"]
    assert base["beyond"] > 0 and base["objective"] == pytest.approx(
        base["profit"] - base["penalty"] + base["beyond"]
    )
    assert first.plan["income"].sum() == pytest.approx(first.by_year["income"].sum())


def test_optimal_means_the_target_gap_and_not_a_drafts(solved_example):
    assert all(
        one.solution.status == "optimal" and one.solution.gap <= 1e-4
        for one in solved_example.results()
    )


def test_exits_that_stray_from_their_rates_are_admitted(tabs, monkeypatch):
    firm = base_firm(as_a_real_firm(tabs))
    assert leavers.OFF_THE_RATES not in solved(firm).messages
    monkeypatch.setattr(incumbent, "off_the_rates", lambda *_: 1.0)
    monkeypatch.setattr(leavers.tuning, "LEAVER_ROUNDS", 2)
    solution = solved(firm)
    assert leavers.OFF_THE_RATES in solution.messages and solution.status == "feasible"
