"""Known from, and the study of being wrong."""

import math
from dataclasses import replace

import highspy
import numpy as np
import pandas as pd
import pytest

from consultplan.answers.pages import Pages
from consultplan.answers.studies import (
    IF_WRONG,
    RISK,
    if_wrong,
)
from consultplan.model.remainders import off_the_rates
from consultplan.model.verifier import broken_rules
from consultplan.planning.jobs import Options
from consultplan.planning.run import Planning
from consultplan.results.freshness import OutOfDate
from consultplan.results.likely_range import Hiring
from consultplan.results.totals import Totals

from ..excel.test_saved import edit
from ..report.test_pages import table, words
from ..support.tabs import (
    as_a_real_firm,
    grids,
    read,
    text_of,
    with_limits,
    with_scenarios,
    write_folder,
)

CRASH = ("Growth", "Set", -0.3, {"Year": 2028})
COUNTINGS = [["Rounding", "FTE"], ["Remainders", "Dropped"], ["Remainders", "Carried"]]


def with_a_crash(tabs, *more):
    tabs["Settings"][2][1] = 3
    for row in tabs["Costs"][1:]:
        row[6] = 200_000  # so that it pays to hire fewer before a crash
    rows = (
        ("Foreseen", *CRASH),
        ("Surprise", *CRASH),
        ("Surprise", "Known from", "Set", 2028),
    )
    return with_scenarios(tabs, *rows, *more)


@pytest.mark.parametrize("method", ["auto", "single"])
@pytest.mark.parametrize("counting", COUNTINGS, ids=str)
def test_a_scenario_follows_its_parent_until_it_finds_out(tabs, counting, method):
    tabs["Settings"] += [counting, ["Look ahead", 1]]
    planning = Planning(
        grids(with_a_crash(tabs, ("Surprise", "Max hires", "Set", 0, {"Year": 2027}))),
        options=Options(method=method),
    )
    (surprise,), (base, foreseen) = (
        planning.solve(["Surprise"]),
        planning.solve(["Base", "Foreseen"]),
    )
    plan, firm = (
        surprise.solution.plan,
        surprise.solution.as_planned(planning.inputs.scenarios["Surprise"].firm),
    )
    assert (
        np.array_equal(plan.moves[..., 0], base.solution.plan.moves[..., 0])
        and plan.hired[..., 0].any()
    )
    assert (
        surprise.solution.status == "optimal"
        and surprise.solution.objective < foreseen.solution.objective
    )
    assert foreseen.solution.plan.hired[..., 0].sum() < plan.hired[..., 0].sum()
    assert not broken_rules(firm, plan, surprise.solution.objective, base.solution.plan)
    assert broken_rules(firm, foreseen.solution.plan, parent=base.solution.plan)
    assert not firm.carries_remainders or not off_the_rates(firm, plan)
    said = [words(Pages(planning).scenario(name)) for name in ("Foreseen", "Surprise")]
    assert (
        "has foresight" in said[0]
        and "Known from to 2028" in said[0]
        and "foresight" not in said[1]
    )


def test_its_futures_keep_the_parents_limits_until_it_finds_out(tabs):
    with_limits(tabs, {"Year": 2027, "Max hires": 6})
    planning = Planning(grids(with_a_crash(tabs)))
    RISK.run(planning, "Surprise")
    assert 4 < planning.findings[RISK.title].cases[Hiring.TOPPED_UP]["hired"][2027] <= 6


def test_finding_out_nothing_changes_nothing(tabs):
    with_limits(tabs, {"Max hiring change": 0.2})
    base, same = Planning(
        grids(with_scenarios(tabs, ("Same", "Known from", "Set", 2028))),
        options=Options(gap=0),
    ).solve()
    assert (same.solution.objective, same.solution.bound) == pytest.approx(
        (base.solution.objective,) * 2
    )


def test_a_held_year_sells_what_it_can_of_a_minimum_that_it_did_not_plan_for(tabs):
    rows = [("Rush", name, "Multiply", 2) for name in ("Min income", "Max income")]
    base, rush = Planning(
        grids(with_scenarios(tabs, *rows, ("Rush", "Known from", "Set", 2028)))
    ).solve()
    assert rush.solution.plan.hours_sold[..., 0] == pytest.approx(
        base.solution.plan.capacity_hours[..., 0]
    )
    assert (
        "Retail / Audit misses its Min income (Scenarios!D2) by 2.7 million in 2027"
        in rush.solution.texts[-1]
    )


def test_advice_names_a_hiring_change_from_a_held_year_as_it_was_typed(tabs):
    rows = ("Freeze", "Known from", "Set", 2028), ("Freeze", "Max hires", "Set", 0)
    for row in tabs["Demand"][1:3]:
        row[3] = None
    _, freeze = Planning(
        grids(with_scenarios(with_limits(tabs, {"Max hiring change": 0.1}), *rows))
    ).solve()
    assert "Max hiring change = 10% (Limits, row 2" in freeze.solution.texts[-1]
    assert "Min hires" not in freeze.solution.texts[-1]


def test_other_leavers_are_no_loss_and_no_plan_is_an_endless_one(tabs):
    planning = Planning(
        grids(
            with_scenarios(
                as_a_real_firm(tabs), ("Other", "Max income", "Multiply", 1.2)
            )
        )
    )
    base, other = planning.solve()

    def loss_if_base_happens(**changes):
        wrong = replace(
            base,
            totals=replace(
                base.totals,
                profit=base.totals.profit - 1000,
                worth=base.totals.worth - 1000,
            ),
        )
        wrong = replace(
            wrong,
            solution=replace(base.solution, bound=base.solution.objective, **changes),
        )
        solved = {
            "Base": replace(
                base, solution=replace(base.solution, bound=base.solution.objective)
            ),
            "Other": other,
        }
        found = wrong if wrong.has_plan else replace(wrong, totals=Totals())
        planning.memory.results = solved
        planning.solve = lambda names: None
        planning.search = lambda due: [found] * len(due)
        rows = if_wrong.find(planning, planning.inputs.scenarios["Base"])
        return if_wrong.losses(pd.DataFrame(rows)).loc["Other", "Base"]

    assert loss_if_base_happens() == pytest.approx(1000)
    assert loss_if_base_happens(offsets=0 * base.solution.offsets) == 0
    assert loss_if_base_happens(plan=None) == math.inf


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
)
def test_changing_who_is_there_before_it_is_known_is_an_error(tabs, row, says):
    (error,) = read(
        with_scenarios(tabs, ("A", "Known from", "Set", 2028), ("A", *row))
    ).errors
    assert says in str(error)


def test_the_exported_model_has_the_held_years_and_the_levels(tabs, run, tmp_path):
    tabs["Grades"][1][3] = tabs["Grades"][2][3] = 0
    with_a_crash(tabs, ("Surprise", "Staffing level", "Set", 0.9))
    run(
        "export",
        write_folder(tabs, tmp_path / "firm"),
        tmp_path / "model.lp",
        "--scenario",
        "Surprise",
    )
    (solver := highspy.Highs()).silent()
    solver.readModel(str(tmp_path / "model.lp"))
    solver.run()
    (surprise,) = Planning(grids(tabs)).solve(["Surprise"])
    assert solver.getObjectiveValue() == pytest.approx(
        surprise.solution.objective, rel=2e-4
    )


def test_if_we_are_wrong(tabs):
    more = (
        ("Boom", "Max income", "Multiply", 1.3),
        ("Dear", "Labour cost", "Multiply", 1.1),
    )
    as_a_real_firm(tabs).pop("Limits")
    planning = Planning(grids(with_a_crash(tabs, *more)))
    IF_WRONG.run(planning)
    page = Pages(planning).study(IF_WRONG)
    rows = {
        row.pop("First year planned for"): row
        for row in table(page, "Profit, all years, by what happens (EUR)")
    }
    assert (
        list(rows) == ["Base or Surprise", "Foreseen", "Boom"]
        and "Dear" not in rows["Boom"]
    )
    surprise = planning.memory.results["Surprise"].totals.profit
    assert rows["Base or Surprise"]["Foreseen"] == pytest.approx(surprise, rel=1e-3)
    best = {
        name: max(row[name] for row in rows.values())
        for name in ("Base", "Foreseen", "Surprise", "Boom")
    }
    worst = {
        first: max(best[name] - row[name] for name in best)
        for first, row in rows.items()
    }
    assert {first: row["Worst loss"] for first, row in rows.items()} == pytest.approx(
        worst
    )
    assert (
        f"planned for {min(worst, key=worst.get)} has the smallest worst loss"
        in words(page)
    )
    assert "If Base comes true, it costs" in words(page)


@pytest.mark.usefixtures("blank_charts")
def test_its_command_and_what_puts_it_out_of_date(tabs, make_workbook, run):
    refused = run("if-wrong", make_workbook(tabs, "alone.xlsm"))
    assert refused.status == 2 and "only in demand or prices" in refused.err
    workbook = make_workbook(with_a_crash(tabs))
    assert "smallest worst loss" in run(
        "if-wrong", workbook
    ).out and OutOfDate.INPUTS_CHANGED not in text_of(workbook, IF_WRONG.title)
    edit(workbook, "Scenarios", "H5", -0.1)
    run("solve", workbook, "--scenario", "Base")
    assert OutOfDate.INPUTS_CHANGED in text_of(workbook, IF_WRONG.title)
