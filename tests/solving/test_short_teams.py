"""A whole team that lacks some of a grade's hours still works, and loses income for each hour undone."""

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

from ..report.test_pages import words
from ..support.exhaustive import exhaustive_optimum
from ..support.tabs import (
    ROOT,
    base_firm,
    grids,
    read,
    with_column,
    with_limits,
    write_folder,
)
from .test_properties import HIGHS, MOST, assert_all_find, tiny_firm
from .test_real_firms import BEST_KNOWN


@pytest.fixture
def team():
    """There is work for ten juniors and one partner, and one junior is lacking."""
    place = ["General", "Advice"]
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
            [*place, "Junior", 9],
            [*place, "Partner", 1],
        ],
        "Demand": [["Max income", "Price per hour"], [1_100_000, 100]],
        "Team mix": [["Grade", "Share"], ["Junior", 10 / 11], ["Partner", 1 / 11]],
        "Rates": [["Project hours", "Max short"], [1000, 0.25]],
        "Costs": [["Grade", "Labour cost"], ["Junior", 50_000], ["Partner", 200_000]],
    }


def as_it_is(tabs):
    firm = base_firm(tabs)
    return firm, play(firm, no_moves(*firm.shape))


@pytest.mark.parametrize(
    ("cost", "cover", "undone", "loss"),
    [
        (50_000, None, 1000, 100),
        (70_000, None, 1000, 105),
        (50_000, 0, 1000, 100),
        (50_000, 0.02, 800, 108),
    ],
    ids=[
        "its price",
        "half as much again as its cost",
        "not a cover that can't be used",
        "the dearest cover",
    ],
)
def test_an_hour_undone_loses(team, cost, cover, undone, loss):
    team["Costs"][1][1] = cost
    if cover is not None:
        with_column(
            with_column(team, "Rates", "Max subcontracted", cover),
            "Costs",
            "Subcontractor cost",
            108,
            108,
        )
    firm, plan = as_it_is(team)
    assert plan.short_hours.ravel() == pytest.approx([undone, 0]) and not broken_rules(
        firm, plan
    )
    assert plan.income.sum() == pytest.approx(1_100_000 - undone * loss)
    totals = figures.totals(figures.by_year(firm, plan))
    assert (totals.utilisation, totals.unserved_income) == pytest.approx(
        (1, undone * loss)
    )


def test_the_verifier_rejects_what_short_hours_may_not_do(team):
    firm, plan = as_it_is(team)
    for other, rule in (
        (
            replace(firm, max_short=firm.max_short / 5),
            "short hours are within their share",
        ),
        (replace(firm, min_income=0.95 * firm.max_income), "the minimum income is met"),
        (replace(firm, whole_teams=False), "only a whole team runs short"),
        (
            replace(firm, labour_cost=2 * firm.labour_cost),
            "income is the hours at their price",
        ),
    ):
        assert [one.partition(": ")[2] for one in broken_rules(other, plan)] == [rule]


@pytest.mark.parametrize("seed", range(6))
def test_all_methods_agree_where_a_minimum_needs_subcontractors(seed):
    firm = tiny_firm(seed, (1, 2, 2), ["short teams", "cover", "flexible"])
    firm = replace(
        firm, min_income=1.5 * firm.max_income, max_income=3 * firm.max_income
    )
    assert_all_find(firm, exhaustive_optimum(firm, MOST), HIGHS)


def test_under_a_freeze_the_sheet_the_futures_and_the_exported_model_run_short(
    team, run, tmp_path
):
    planning = Planning(grids(with_limits(team, {"Max hires": 0})))
    (base,) = planning.solve()
    assert (
        base.totals.profit == pytest.approx(350_000)
        and base.plan_rows()["short_hours"].sum() > 0
    )
    assert "Short teams leave 9.1% undone" in words(Pages(planning).scenario("Base"))
    calm = Chances(100, firm_spread=0, practice_spread=0)
    assert simulate(base_firm(team), base.shown_plan, calm)[
        Hiring.KEPT_FIXED
    ].income == pytest.approx(np.full((100, 1), 1e6))
    run("export", write_folder(team, tmp_path / "firm"), tmp_path / "model.lp")
    (solver := highspy.Highs()).silent()
    solver.readModel(str(tmp_path / "model.lp"))
    solver.run()
    assert solver.getObjectiveValue() == pytest.approx(350_000)


def test_the_advice_says_that_short_hours_meet_no_minimum(team):
    with_column(with_limits(team, {"Max hires": 0}), "Demand", "Min income", 1_100_000)
    (base,) = Planning(grids(team)).solve()
    assert base.solution.status == "infeasible"
    assert (
        "by 10% in each year. Short hours don't count towards a Min income."
        in base.solution.texts[-1]
    )


def test_work_that_is_sold_by_grade_has_no_use_for_it(team):
    team["Settings"].pop()
    assert not base_firm(team).max_short.any()
    assert any(
        "This Max short has no effect" in one.text for one in read(team).problems
    )


def test_a_listed_firm_earns_about_what_it_did_with_the_people_that_it_had():
    base, real = Planning(read_grids(ROOT / "benchmarks/firms/listed-firm")).solve()
    assert real.figures["Income"][1] == pytest.approx(687.4e6, rel=0.06)
    assert base.totals.likely_low < 128e6 < base.totals.likely_high
    for one in (base, real):
        shown = [
            f"{value / 1e6:.0f}"
            for value in (*one.figures["Income"][:2], *one.figures["Profit"])
        ]
        ends = " to ".join(
            f"{one.totals.named(name) / 1e6:.0f}"
            for name in ("likely_low", "likely_high")
        )
        assert " | ".join([one.name, *shown, ends]) in (
            ROOT / "docs/example.md"
        ).read_text(encoding="utf-8")


def test_the_best_known_answers_with_short_teams_and_levers():
    planning = Planning(read_grids(ROOT / "benchmarks/firms/boutique-short"))
    for result in planning.solve(
        [name for firm, name in BEST_KNOWN if firm == "boutique-short"]
    ):
        known = BEST_KNOWN["boutique-short", result.name]
        assert (
            result.solution.objective == pytest.approx(known, rel=2e-4)
            and result.solution.bound >= known
        )
