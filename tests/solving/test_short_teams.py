"""A whole team that lacks some of a grade's hours still works.

It loses income for each hour that goes undone.
"""

from dataclasses import replace

import highspy
import numpy as np
import pytest

from consultplan.answers.pages import Pages
from consultplan.inputs.files.sources import read_grids
from consultplan.model.flows import play
from consultplan.model.moves import no_moves
from consultplan.model.verifier import broken_rules
from consultplan.planning.run import Planning
from consultplan.results import figures
from consultplan.results.likely_range import Chances, Hiring, simulate
from consultplan.solving import HIGHS, Status

from ..support.agreement import MOST, assert_all_find, tiny_firm
from ..support.exhaustive import exhaustive_optimum
from ..support.pages import words
from ..support.solving import BEST_KNOWN
from ..support.tabs import (
    ROOT,
    base_firm,
    grids,
    read,
    with_column,
    with_limits,
    write_folder,
)

NO_HIRES = {"Max hires": 0}


def team_tabs(junior_cost=50_000):
    """Return a firm with work for ten juniors and a partner, which lacks one junior."""
    practice = ["General", "Advice"]
    return {
        "Settings": [
            ["Setting", "Value"],
            ["First year", 2027],
            ["Years", 1],
            ["Work sold", "Whole teams"],
        ],
        "Grades": [["Level", "Grade"], [1, "Junior"], [2, "Partner"]],
        "Staff": [
            ["Industry", "Business line", "Grade", "Headcount"],
            [*practice, "Junior", 9],
            [*practice, "Partner", 1],
        ],
        "Demand": [["Max income", "Price per hour"], [1_100_000, 100]],
        "Team mix": [["Grade", "Share"], ["Junior", 10 / 11], ["Partner", 1 / 11]],
        "Rates": [["Project hours", "Max short"], [1000, 0.25]],
        "Costs": [
            ["Grade", "Labour cost"],
            ["Junior", junior_cost],
            ["Partner", 200_000],
        ],
    }


def without_moves(firm):
    """Return the plan in which nobody is hired, promoted or dismissed."""
    return play(firm, no_moves(*firm.shape))


@pytest.mark.parametrize(
    ("junior_cost", "subcontracted", "undone", "loss"),
    [
        pytest.param(50_000, None, 1000, 100, id="its price"),
        pytest.param(70_000, None, 1000, 105, id="half as much again as its cost"),
        pytest.param(50_000, 0, 1000, 100, id="not a cover that can't be used"),
        pytest.param(50_000, 0.02, 800, 108, id="the dearest cover"),
    ],
)
def test_an_hour_undone_loses(junior_cost, subcontracted, undone, loss):
    tabs = team_tabs(junior_cost)
    if subcontracted is not None:
        with_column(tabs, "Rates", "Max subcontracted", subcontracted)
        with_column(tabs, "Costs", "Subcontractor cost", 108, 108)
    firm = base_firm(tabs)

    plan = without_moves(firm)
    totals = figures.totals(figures.by_year(firm, plan))

    assert plan.short_hours.ravel() == pytest.approx([undone, 0])
    assert broken_rules(firm, plan) == []
    assert plan.income.sum() == pytest.approx(1_100_000 - undone * loss)
    assert totals.utilisation == pytest.approx(1)
    assert totals.unserved_income == pytest.approx(undone * loss)


@pytest.mark.parametrize(
    ("change", "rule"),
    [
        (
            lambda firm: replace(firm, max_short=firm.max_short / 5),
            "short hours are within their share",
        ),
        (
            lambda firm: replace(firm, min_income=0.95 * firm.max_income),
            "the minimum income is met",
        ),
        (
            lambda firm: replace(firm, whole_teams=False),
            "only a whole team runs short",
        ),
        (
            lambda firm: replace(firm, labour_cost=2 * firm.labour_cost),
            "income is the hours at their price",
        ),
    ],
    ids=["less may be short", "a minimum", "sold by grade", "dearer people"],
)
def test_the_verifier_rejects_what_short_hours_may_not_do(change, rule):
    firm = base_firm(team_tabs())
    plan = without_moves(firm)

    (broken,) = broken_rules(change(firm), plan)

    _, _, named_rule = broken.partition(": ")
    assert named_rule == rule


@pytest.mark.parametrize("seed", range(6))
def test_all_methods_agree_where_a_minimum_needs_subcontractors(seed):
    firm = tiny_firm(seed, (1, 2, 2), ["short teams", "cover", "flexible"])
    firm = replace(
        firm, min_income=1.5 * firm.max_income, max_income=3 * firm.max_income
    )

    optimum = exhaustive_optimum(firm, MOST)

    assert_all_find(firm, optimum, HIGHS)


def test_under_a_freeze_the_plan_runs_short_and_its_sheet_says_so():
    planning = Planning(grids(with_limits(team_tabs(), NO_HIRES)))

    (base,) = planning.solve()
    page = Pages(planning).scenario("Base")

    assert base.totals.profit == pytest.approx(350_000)
    assert base.plan_rows()["short_hours"].sum() > 0
    assert "Short teams leave 9.1% undone" in words(page)


def test_under_a_freeze_the_futures_run_short():
    tabs = with_limits(team_tabs(), NO_HIRES)
    (base,) = Planning(grids(tabs)).solve()
    calm = Chances(100, firm_spread=0, practice_spread=0)

    futures = simulate(base_firm(tabs), base.shown_plan, calm)

    assert futures[Hiring.KEPT_FIXED].income == pytest.approx(np.full((100, 1), 1e6))


def test_under_a_freeze_the_exported_model_runs_short(run, tmp_path):
    folder = write_folder(with_limits(team_tabs(), NO_HIRES), tmp_path / "firm")
    solver = highspy.Highs()
    solver.silent()

    run("export", folder, tmp_path / "model.lp")
    solver.readModel(str(tmp_path / "model.lp"))
    solver.run()

    assert solver.getObjectiveValue() == pytest.approx(350_000)


def test_the_advice_says_that_short_hours_meet_no_minimum():
    tabs = with_limits(team_tabs(), NO_HIRES)
    with_column(tabs, "Demand", "Min income", 1_100_000)

    (base,) = Planning(grids(tabs)).solve()

    advice = "by 10% in each year. Short hours don't count towards a Min income."
    assert base.solution.status == Status.INFEASIBLE
    assert advice in base.solution.texts[-1]


def test_work_that_is_sold_by_grade_has_no_use_for_it():
    tabs = team_tabs()
    tabs["Settings"].remove(["Work sold", "Whole teams"])

    firm = base_firm(tabs)
    problems = read(tabs).problems

    assert not firm.max_short.any()
    assert any("This Max short has no effect" in problem.text for problem in problems)


def in_millions(amount):
    """Write an amount as docs/example.md does."""
    return f"{amount / 1e6:.0f}"


def row_in_the_docs(result):
    """Return a scenario's row of the listed firm's table in docs/example.md."""
    amounts = [*result.figures["Income"][:2], *result.figures["Profit"]]
    low = in_millions(result.totals.likely_low)
    high = in_millions(result.totals.likely_high)
    return " | ".join([result.name, *map(in_millions, amounts), f"{low} to {high}"])


def test_a_listed_firm_earns_about_what_it_did_with_the_people_that_it_had():
    planning = Planning(read_grids(ROOT / "benchmarks/firms/listed-firm"))
    docs = (ROOT / "docs/example.md").read_text(encoding="utf-8")

    base, real = planning.solve()

    second_year_income = real.figures["Income"][1]
    assert second_year_income == pytest.approx(687.4e6, rel=0.06)
    assert base.totals.likely_low < 128e6 < base.totals.likely_high
    assert row_in_the_docs(base) in docs
    assert row_in_the_docs(real) in docs


def test_the_best_known_answers_with_short_teams_and_levers():
    planning = Planning(read_grids(ROOT / "benchmarks/firms/boutique-short"))
    names = [name for firm, name in BEST_KNOWN if firm == "boutique-short"]

    results = planning.solve(names)

    for result in results:
        best_known = BEST_KNOWN["boutique-short", result.name]
        assert result.solution.objective == pytest.approx(best_known, rel=2e-4)
        assert result.solution.bound >= best_known
