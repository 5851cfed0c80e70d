"""The partners' own numbers are played as typed, and the years after them are planned."""

import numpy as np
import pytest

from consultplan.answers.studies import RISK
from consultplan.inputs.loading import load
from consultplan.model.remainders import off_the_rates
from consultplan.model.verifier import broken_rules
from consultplan.planning.run import Planning
from consultplan.results.likely_range import Hiring

from ..support.tabs import (
    as_a_real_firm,
    as_openpyxl,
    grids,
    read,
    text_of,
    with_column,
    with_limits,
    with_scenarios,
)

HEADER = [
    "Industry",
    "Business line",
    "Grade",
    "Year",
    "Hires",
    "Promotions",
    "Dismissals",
]
COUNTINGS = pytest.mark.parametrize(
    "counting",
    [["Rounding", "FTE"], ["Remainders", "Dropped"], ["Remainders", "Carried"]],
    ids=str,
)


def with_own(tabs, *rows):
    tabs["Own plan"] = [HEADER, *([row.get(name) for name in HEADER] for row in rows)]
    return tabs


def solved(tabs):
    planning = Planning(grids(tabs))
    base, own, *_ = planning.solve()
    assert planning.freshness.current(planning.inputs.scenarios["Own plan"]), (
        own.solution.messages
    )
    return base.solution, own.solution


@COUNTINGS
def test_bases_own_numbers_give_exactly_base(tabs, counting):
    tabs["Settings"] += [counting, ["Look ahead", 1]]
    plan = Planning(grids(tabs)).solve()[0].solution.plan
    rows = [
        {
            "Grade": grade,
            "Year": 2027,
            "Hires": plan.hired[:, g, 0].sum(),
            "Promotions": plan.promoted_in[:, g, 0].sum(),
        }
        for g, grade in enumerate(["Junior", "Senior"])
    ]
    base, own = solved(with_own(tabs, *rows))
    assert (
        np.array_equal(own.plan.decisions, base.plan.decisions)
        and own.objective == base.objective
    )


@COUNTINGS
@pytest.mark.parametrize("ahead", [0, 1])
def test_a_blank_year_is_each_year_and_needs_no_search(tabs, counting, ahead):
    tabs["Settings"] += [counting, ["Look ahead", ahead]]
    base, own = solved(with_own(tabs, {"Grade": "Junior", "Hires": 30}))
    assert own.plan.hired[:, 0, :2].sum(axis=0) == pytest.approx([30, 30]) and bool(
        own.stages
    ) == bool(ahead)
    assert own.plan.hired[:, 1, :2] == pytest.approx(base.plan.hired[:, 1, :2])
    assert own.objective < base.objective
    firm = own.as_planned(read(tabs).scenarios["Own plan"].firm)
    assert not firm.carries_remainders or not off_the_rates(firm, own.plan)
    assert "the own plan has 30" in " ".join(broken_rules(firm, base.plan))


def test_a_cut_falls_where_it_costs_least_and_a_practices_own_row_holds(tabs):
    """Tax bills 120 an hour, and Audit 100."""
    tabs["Demand"][1][4], tabs["Demand"][2][4] = 6_000_000, 4_500_000
    base = Planning(grids(tabs)).solve()[0].solution.plan.hired[:, 0, 0]
    fewer = {"Grade": "Junior", "Year": 2027, "Hires": base.sum() - 3}
    own = solved(with_own(tabs, fewer))[1].plan.hired[:, 0, 0]
    assert own[0] < base[0] - 1 and own.sum() == fewer["Hires"]
    audit = {
        "Business line": "Audit",
        "Grade": "Junior",
        "Year": 2027,
        "Hires": base[0],
    }
    assert solved(with_own(tabs, fewer, audit))[1].plan.hired[:, 0, 0].tolist() == [
        base[0],
        base[1] - 3,
    ]


def test_each_cut_and_each_breach_is_named(tabs):
    rows = (
        {"Grade": "Senior", "Year": 2027, "Promotions": 9},
        {"Grade": "Junior", "Year": 2027, "Hires": 25, "Dismissals": 40},
    )
    _, own = solved(with_own(with_limits(tabs, {"Year": 2027, "Max hires": 20}), *rows))
    said = " ".join(own.texts)
    assert (
        "Only 6 of the 9 are promoted to Senior in 2027 (Own plan, row 2, cell F2), as no more are eligible"
        in said
    )
    assert (
        "Only 22 of the 40 are dismissed as Junior" in said
        and "breaks Max hires = 20" in said
    )
    assert (
        "takes people in and dismisses in one grade of one practice: Junior in 2027"
        in said
    )
    assert "misses its Min income" in said


def test_the_policy_does_not_bind_the_typed_years_and_does_the_later_ones(tabs):
    tabs["Settings"][3][1] = "Automatic"
    _, own = solved(with_own(tabs, {"Grade": "Senior", "Year": 2027, "Promotions": 1}))
    assert own.plan.promoted_in[:, 1].sum(axis=0).tolist() == [
        1,
        own.plan.eligible[:, 0, 1].sum(),
    ]
    assert any(
        "against the Promotion policy: Senior in 2027" in one for one in own.texts
    )


def test_bases_transfers_happen_as_far_as_there_are_people(tabs):
    tabs["Settings"][3][1] = "Flexible"
    tabs["Settings"].append(["Transfers", "Anywhere"])
    tabs["Demand"][1][3:5], tabs["Demand"][2][3:5] = (0, 2_000_000), (0, 6_000_000)
    with_column(tabs, "Costs", "Transfer cost", 100, 100)
    base, own = solved(
        with_own(
            tabs,
            {
                "Business line": "Audit",
                "Grade": "Junior",
                "Year": 2027,
                "Dismissals": 14,
            },
        )
    )
    moved = [one.plan.transferred_in[1, 0, 0] for one in (base, own)]
    assert 0 < moved[1] < moved[0] and own.plan.dismissed[0, 0, 0] == 14


@pytest.mark.parametrize(
    "surprise",
    [[], [("Slump", "Known from", "Set", 2028)]],
    ids=["foreseen", "a surprise"],
)
def test_it_can_be_tried_in_a_recession_and_played_through_risk(tabs, surprise):
    as_a_real_firm(tabs)["Settings"][2][1] = 3
    rows = (
        ("Slump", "Based on", "Set", "Own plan"),
        ("Slump", "Work", "Multiply", 0.7, {"Year": "2028+"}),
        *surprise,
    )
    planning = Planning(
        grids(
            with_own(
                with_scenarios(tabs, *rows),
                {"Grade": "Junior", "Year": 2028, "Hires": 12},
            )
        )
    )
    _, own, slump = planning.solve()
    assert np.array_equal(
        own.solution.plan.first(2).decisions, slump.solution.plan.first(2).decisions
    )
    assert slump.totals.profit < own.totals.profit
    RISK.run(planning, "Own plan")
    assert (
        planning.findings[RISK.title].cases[Hiring.KEPT_FIXED]["hired"][2028]
        == own.figures["Hires"][1]
    )


@pytest.mark.usefixtures("blank_charts")
def test_it_can_be_adopted(tabs, make_workbook, run):
    workbook = make_workbook(
        with_own(tabs, {"Grade": "Junior", "Year": 2027, "Hires": 20})
    )
    assert run("solve", workbook).status == 0 and "The plan earns" in text_of(
        workbook, "Own plan results"
    )
    assert (
        "“Own plan” is the adopted plan for 2027"
        in run("next-year", workbook, "--scenario", "Own plan").out
    )
    assert run("solve", workbook).status == 0


@pytest.mark.parametrize(
    ("rows", "says"),
    [
        (
            [{"Year": 2027, "Hires": 3}],
            "Own plan!C2: In scenario 'Own plan': An own plan's numbers are for one grade",
        ),
        ([{"Grade": "Junor", "Hires": 3}], "Own plan!C2"),
        ([{"Grade": "Junior", "Hires": -3}], "Own plan!E2"),
        ([{"Grade": "Junior", "Hires": 2.5}], "Own plan!E2"),
        ([{"Grade": "Junior", "Promotions": 2}], "Own plan!F2"),
        (
            [{"Grade": "Junior", "Hires": 2}, {"Grade": "Junior", "Hires": 3}],
            "Own plan!E3",
        ),
        (
            [
                {"Grade": "Junior", "Hires": 2},
                {"Grade": "Junior", "Business line": "Tax", "Hires": 3},
            ],
            "Own plan!E2",
        ),
    ],
)
def test_a_bad_row_is_named_and_stops_no_other_scenario(tabs, rows, says):
    inputs = read(with_own(tabs, *rows))
    assert says in str(inputs.errors[0]) and inputs.scenarios["Own plan"].errors


def test_an_older_workbooks_own_sheet_or_result_of_that_name_is_no_own_plan(
    tabs, tmp_path
):
    tabs["Settings"].append(["Format version", 3])
    for rows in (
        [["Grade", "Hires"], ["Junior", 3]],
        [
            ["Own plan"],
            ["consultplan rewrites the sheet"],
            HEADER,
            [None, None, "Junior", None, 3],
        ],
    ):
        as_openpyxl({**tabs, "Own plan": rows}).save(tmp_path / "old.xlsx")
        assert list(load(tmp_path / "old.xlsx").scenarios) == ["Base"]
