"""A scenario may find out late (Known from), and a study prices being wrong."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from consultplan.answers.pages import Pages
from consultplan.answers.studies import IF_WRONG, RISK, if_wrong
from consultplan.model.remainders import off_the_rates
from consultplan.model.verifier import broken_rules
from consultplan.results.freshness import OutOfDate
from consultplan.results.likely_range import Hiring
from consultplan.results.totals import Totals

from ..support.editing import EACH_COUNTING, set_setting, set_values
from ..support.pages import table, words
from ..support.sheets import edit
from ..support.solving import optimum_of_file, planning_of
from ..support.tabs import (
    as_a_real_firm,
    read,
    text_of,
    with_limits,
    with_scenarios,
    write_folder,
)

CRASH = ("Growth", "Set", -0.3, {"Year": 2028})


def with_a_crash(tabs, *more_rows):
    """Add a crash in 2028 as two scenarios: Foreseen, and Surprise."""
    set_setting(tabs, "Years", 3)
    # Dismissals are so dear that it pays to hire fewer before a crash.
    for grade in ("Junior", "Senior"):
        set_values(tabs, "Costs", grade, {"Dismissal cost": 200_000})
    return with_scenarios(
        tabs,
        ("Foreseen", *CRASH),
        ("Surprise", *CRASH),
        ("Surprise", "Known from", "Set", 2028),
        *more_rows,
    )


@pytest.mark.parametrize("method", ["auto", "single"])
@EACH_COUNTING
def test_a_scenario_follows_its_parent_until_it_finds_out(tabs, counting, method):
    set_setting(tabs, *counting)
    set_setting(tabs, "Look ahead", 1)
    with_a_crash(tabs, ("Surprise", "Max hires", "Set", 0, {"Year": 2027}))
    planning = planning_of(tabs, method=method)

    (surprise,) = planning.solve(["Surprise"])
    base, foreseen = planning.solve(["Base", "Foreseen"])
    foreseen_page = words(Pages(planning).scenario("Foreseen"))
    surprise_page = words(Pages(planning).scenario("Surprise"))

    plan = surprise.solution.plan
    base_plan = base.solution.plan
    foreseen_plan = foreseen.solution.plan
    assert surprise.solution.status == "optimal"
    assert np.array_equal(plan.moves[..., 0], base_plan.moves[..., 0])
    assert plan.hired[..., 0].any()
    assert foreseen_plan.hired[..., 0].sum() < plan.hired[..., 0].sum()
    assert surprise.solution.objective < foreseen.solution.objective

    firm = surprise.solution.as_planned(planning.inputs.scenarios["Surprise"].firm)
    assert not broken_rules(firm, plan, surprise.solution.objective, parent=base_plan)
    assert broken_rules(firm, foreseen_plan, parent=base_plan)
    if firm.carries_remainders:
        assert not off_the_rates(firm, plan)

    assert "has foresight" in foreseen_page
    assert "Known from to 2028" in foreseen_page
    assert "foresight" not in surprise_page


def test_its_futures_keep_the_parents_limits_until_it_finds_out(tabs):
    with_limits(tabs, {"Year": 2027, "Max hires": 6})
    planning = planning_of(with_a_crash(tabs))

    RISK.run(planning, "Surprise")

    topped_up = planning.findings[RISK.title].cases[Hiring.TOPPED_UP]
    assert 4 < topped_up["hired"][2027] <= 6


def test_finding_out_nothing_changes_nothing(tabs):
    with_limits(tabs, {"Max hiring change": 0.2})
    with_scenarios(tabs, ("Same", "Known from", "Set", 2028))

    base, same = planning_of(tabs, gap=0).solve()

    assert same.solution.objective == pytest.approx(base.solution.objective)
    assert same.solution.bound == pytest.approx(base.solution.objective)


def test_a_held_year_sells_what_it_can_of_a_minimum_that_it_did_not_plan_for(tabs):
    with_scenarios(
        tabs,
        ("Rush", "Min income", "Multiply", 2),
        ("Rush", "Max income", "Multiply", 2),
        ("Rush", "Known from", "Set", 2028),
    )

    base, rush = planning_of(tabs).solve()

    capacity = base.solution.plan.capacity_hours[..., 0]
    assert rush.solution.plan.hours_sold[..., 0] == pytest.approx(capacity)
    miss = "Retail / Audit misses its Min income (Scenarios!D2) by 2.7 million in 2027"
    assert miss in rush.solution.texts[-1]


def test_advice_names_a_hiring_change_from_a_held_year_as_it_was_typed(tabs):
    for business_line in ("Audit", "Tax"):
        set_values(tabs, "Demand", business_line, {"Min income": None})
    with_limits(tabs, {"Max hiring change": 0.1})
    with_scenarios(
        tabs,
        ("Freeze", "Known from", "Set", 2028),
        ("Freeze", "Max hires", "Set", 0),
    )

    _, freeze = planning_of(tabs).solve()

    assert "Max hiring change = 10% (Limits, row 2" in freeze.solution.texts[-1]
    assert "Min hires" not in freeze.solution.texts[-1]


def with_solution(result, **changes):
    """Return a copy of a result, with these changes to its solution."""
    return replace(result, solution=replace(result.solution, **changes))


def test_other_leavers_are_no_loss_and_no_plan_is_an_endless_one(tabs):
    with_scenarios(as_a_real_firm(tabs), ("Other", "Max income", "Multiply", 1.2))
    planning = planning_of(tabs)
    base, other = planning.solve()
    base = with_solution(base, bound=base.solution.objective)
    totals = base.totals
    lower_totals = replace(
        totals, profit=totals.profit - 1000, worth=totals.worth - 1000
    )
    poorer = replace(base, totals=lower_totals)
    with_other_leavers = with_solution(poorer, offsets=0 * base.solution.offsets)
    without_a_plan = replace(with_solution(base, plan=None), totals=Totals())

    def loss_if_base_happens(outcome):
        """Return the loss of planning for Other, if each variant has this outcome."""
        planning.memory.results = {"Base": base, "Other": other}
        planning.solve = lambda names: None
        planning.search = lambda due: [outcome] * len(due)
        rows = if_wrong.find(planning, planning.inputs.scenarios["Base"])
        return if_wrong.losses(pd.DataFrame(rows)).loc["Other", "Base"]

    plain_loss = loss_if_base_happens(poorer)
    loss_with_other_leavers = loss_if_base_happens(with_other_leavers)
    loss_without_a_plan = loss_if_base_happens(without_a_plan)

    assert plain_loss == pytest.approx(1000)
    assert loss_with_other_leavers == 0
    assert loss_without_a_plan == math.inf


@pytest.mark.parametrize(
    ("row", "says"),
    [
        (
            ("Turnover", "Multiply", 2),
            "Scenarios!D3: In scenario 'A': This changes Turnover in 2027",
        ),
        (
            ("Promotion policy", "Set", "Flexible"),
            "Scenarios!D3: In scenario 'A': Promotion policy holds for all years",
        ),
        (
            ("Leaving", "Set", 1),
            "Scenarios!D3: In scenario 'A': This changes Leaving in 2027",
        ),
        (
            ("Years", "Set", 1),
            "Scenarios!D2: In scenario 'A': This leaves no year to plan",
        ),
    ],
    ids=["a rate", "the policy", "known leavers", "the years"],
)
def test_changing_who_is_there_before_it_is_known_is_an_error(tabs, row, says):
    with_scenarios(tabs, ("A", "Known from", "Set", 2028), ("A", *row))

    (error,) = read(tabs).errors

    assert says in str(error)


def test_the_exported_model_has_the_held_years_and_the_levels(tabs, run, tmp_path):
    for grade in ("Junior", "Senior"):
        set_values(tabs, "Grades", grade, {"Pyramid penalty": 0})
    with_a_crash(tabs, ("Surprise", "Staffing level", "Set", 0.9))
    folder = write_folder(tabs, tmp_path / "firm")
    (surprise,) = planning_of(tabs).solve(["Surprise"])

    run("export", folder, tmp_path / "model.lp", "--scenario", "Surprise")
    optimum = optimum_of_file(tmp_path / "model.lp")

    assert optimum == pytest.approx(surprise.solution.objective, rel=2e-4)


def test_if_we_are_wrong(tabs):
    as_a_real_firm(tabs)
    del tabs["Limits"]
    with_a_crash(
        tabs,
        ("Boom", "Max income", "Multiply", 1.3),
        ("Dear", "Labour cost", "Multiply", 1.1),
    )
    planning = planning_of(tabs)

    IF_WRONG.run(planning)
    page = Pages(planning).study(IF_WRONG)

    profits = table(page, "Profit, all years, by what happens (EUR)")
    rows = {row["First year planned for"]: row for row in profits}
    assert list(rows) == ["Base or Surprise", "Foreseen", "Boom"]
    assert "Dear" not in rows["Boom"]
    surprise = planning.memory.results["Surprise"].totals.profit
    assert rows["Base or Surprise"]["Foreseen"] == pytest.approx(surprise, rel=1e-3)

    outcomes = ("Base", "Foreseen", "Surprise", "Boom")
    best = {outcome: max(row[outcome] for row in profits) for outcome in outcomes}
    worst_losses = {}
    for name, row in rows.items():
        worst_losses[name] = max(best[outcome] - row[outcome] for outcome in outcomes)
        assert row["Worst loss"] == pytest.approx(worst_losses[name])
    safest = min(worst_losses, key=worst_losses.get)
    assert f"planned for {safest} has the smallest worst loss" in words(page)
    assert "If Base comes true, it costs" in words(page)


@pytest.mark.usefixtures("blank_charts")
def test_its_command_needs_scenarios_to_be_wrong_about(tabs, make_workbook, run):
    workbook = make_workbook(tabs, "alone.xlsm")

    refused = run("if-wrong", workbook)

    assert refused.status == 2
    assert "only in demand or prices" in refused.err


@pytest.mark.usefixtures("blank_charts")
def test_its_command_and_what_puts_it_out_of_date(tabs, make_workbook, run):
    workbook = make_workbook(with_a_crash(tabs))

    study = run("if-wrong", workbook)

    assert "smallest worst loss" in study.out
    assert OutOfDate.INPUTS_CHANGED not in text_of(workbook, IF_WRONG.title)

    edit(workbook, "Scenarios", "Foreseen", {"Value": -0.1})
    run("solve", workbook, "--scenario", "Base")

    assert OutOfDate.INPUTS_CHANGED in text_of(workbook, IF_WRONG.title)
