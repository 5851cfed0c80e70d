"""The partners' own numbers are played as typed, and later years are planned."""

import numpy as np
import pytest

from consultplan.answers.studies import RISK
from consultplan.inputs.loading import load
from consultplan.model.remainders import off_the_rates
from consultplan.model.verifier import broken_rules
from consultplan.results.likely_range import Hiring

from ..support.editing import EACH_COUNTING, set_setting, set_values
from ..support.solving import planning_of
from ..support.tabs import (
    as_a_real_firm,
    as_openpyxl,
    read,
    text_of,
    with_column,
    with_limits,
    with_scenarios,
)

AUDIT, TAX = range(2)
JUNIOR, SENIOR = range(2)

HEADER = [
    "Industry",
    "Business line",
    "Grade",
    "Year",
    "Hires",
    "Promotions",
    "Dismissals",
]


def with_own(tabs, *rows):
    """Fill the Own plan tab with rows that give their values by heading."""
    tabs["Own plan"] = [HEADER]
    for row in rows:
        tabs["Own plan"].append([row.get(name) for name in HEADER])
    return tabs


def plan_of_base(tabs):
    """Solve Base, and return its plan."""
    (base,) = planning_of(tabs).solve(["Base"])
    return base.solution.plan


def solved(tabs):
    """Return the solutions of Base and of the own plan, which must be up to date."""
    planning = planning_of(tabs)
    base, own, *_ = planning.solve()
    is_current = planning.freshness.current(planning.inputs.scenarios["Own plan"])
    assert is_current, own.solution.messages
    return base.solution, own.solution


@EACH_COUNTING
def test_bases_own_numbers_give_exactly_base(tabs, counting):
    set_setting(tabs, *counting)
    set_setting(tabs, "Look ahead", 1)
    plan = plan_of_base(tabs)
    rows = []
    for g, grade in enumerate(["Junior", "Senior"]):
        hires = plan.hired[:, g, 0].sum()
        promoted = plan.promoted_in[:, g, 0].sum()
        rows.append(
            {"Grade": grade, "Year": 2027, "Hires": hires, "Promotions": promoted}
        )

    base, own = solved(with_own(tabs, *rows))

    assert np.array_equal(own.plan.decisions, base.plan.decisions)
    assert own.objective == base.objective


@EACH_COUNTING
@pytest.mark.parametrize("ahead", [0, 1])
def test_a_blank_year_is_each_year_and_needs_no_search(tabs, counting, ahead):
    set_setting(tabs, *counting)
    set_setting(tabs, "Look ahead", ahead)
    with_own(tabs, {"Grade": "Junior", "Hires": 30})

    base, own = solved(tabs)

    hired = own.plan.hired[..., :2]
    assert hired[:, JUNIOR].sum(axis=0) == pytest.approx([30, 30])
    assert hired[:, SENIOR] == pytest.approx(base.plan.hired[:, SENIOR, :2])
    assert bool(own.stages) == bool(ahead)  # Only a look-ahead year is searched.
    assert own.objective < base.objective
    firm = own.as_planned(read(tabs).scenarios["Own plan"].firm)
    assert "the own plan has 30" in " ".join(broken_rules(firm, base.plan))
    if firm.carries_remainders:
        assert not off_the_rates(firm, own.plan)


def test_a_cut_falls_where_it_costs_least_and_a_practices_own_row_holds(tabs):
    """Tax bills 120 an hour, and Audit 100."""
    set_values(tabs, "Demand", "Audit", {"Max income": 6_000_000})
    set_values(tabs, "Demand", "Tax", {"Max income": 4_500_000})
    base_hires = plan_of_base(tabs).hired[:, JUNIOR, 0]
    juniors = {"Grade": "Junior", "Year": 2027}
    three_fewer = {**juniors, "Hires": base_hires.sum() - 3}
    audit_as_in_base = {**juniors, "Business line": "Audit", "Hires": base_hires[AUDIT]}

    _, cut_anywhere = solved(with_own(tabs, three_fewer))
    _, audit_spared = solved(with_own(tabs, three_fewer, audit_as_in_base))

    hires = cut_anywhere.plan.hired[:, JUNIOR, 0]
    assert hires[AUDIT] < base_hires[AUDIT] - 1
    assert hires.sum() == three_fewer["Hires"]
    hires = audit_spared.plan.hired[:, JUNIOR, 0]
    assert hires[AUDIT] == base_hires[AUDIT]
    assert hires[TAX] == base_hires[TAX] - 3


def test_each_cut_and_each_breach_is_named(tabs):
    with_limits(tabs, {"Year": 2027, "Max hires": 20})
    with_own(
        tabs,
        {"Grade": "Senior", "Year": 2027, "Promotions": 9},
        {"Grade": "Junior", "Year": 2027, "Hires": 25, "Dismissals": 40},
    )

    _, own = solved(tabs)

    said = " ".join(own.texts)
    assert (
        "Only 6 of the 9 are promoted to Senior in 2027 (Own plan, row 2, cell F2), "
        "as no more are eligible"
    ) in said
    assert "Only 22 of the 40 are dismissed as Junior" in said
    assert "breaks Max hires = 20" in said
    assert (
        "takes people in and dismisses in one grade of one practice: Junior in 2027"
    ) in said
    assert "misses its Min income" in said


def test_the_policy_does_not_bind_the_typed_years_and_does_the_later_ones(tabs):
    set_setting(tabs, "Promotion policy", "Automatic")
    with_own(tabs, {"Grade": "Senior", "Year": 2027, "Promotions": 1})

    _, own = solved(tabs)

    in_2027, in_2028 = own.plan.promoted_in[:, SENIOR].sum(axis=0)
    assert in_2027 == 1
    assert in_2028 == own.plan.eligible[:, JUNIOR, 1].sum()
    breach = "against the Promotion policy: Senior in 2027"
    assert any(breach in text for text in own.texts)


def test_bases_transfers_happen_as_far_as_there_are_people(tabs):
    set_setting(tabs, "Promotion policy", "Flexible")
    set_setting(tabs, "Transfers", "Anywhere")
    set_values(tabs, "Demand", "Audit", {"Min income": 0, "Max income": 2_000_000})
    set_values(tabs, "Demand", "Tax", {"Min income": 0, "Max income": 6_000_000})
    with_column(tabs, "Costs", "Transfer cost", 100, 100)
    row = {"Business line": "Audit", "Grade": "Junior", "Year": 2027, "Dismissals": 14}

    base, own = solved(with_own(tabs, row))

    moved_in_base = base.plan.transferred_in[TAX, JUNIOR, 0]
    assert 0 < own.plan.transferred_in[TAX, JUNIOR, 0] < moved_in_base
    assert own.plan.dismissed[AUDIT, JUNIOR, 0] == 14


@pytest.mark.parametrize(
    "surprise",
    [[], [("Slump", "Known from", "Set", 2028)]],
    ids=["foreseen", "a surprise"],
)
def test_it_can_be_tried_in_a_recession_and_played_through_risk(tabs, surprise):
    as_a_real_firm(tabs)
    set_setting(tabs, "Years", 3)
    with_scenarios(
        tabs,
        ("Slump", "Based on", "Set", "Own plan"),
        ("Slump", "Work", "Multiply", 0.7, {"Year": "2028+"}),
        *surprise,
    )
    with_own(tabs, {"Grade": "Junior", "Year": 2028, "Hires": 12})
    planning = planning_of(tabs)

    _, own, slump = planning.solve()
    RISK.run(planning, "Own plan")

    typed_decisions = own.solution.plan.first(2).decisions
    assert np.array_equal(slump.solution.plan.first(2).decisions, typed_decisions)
    assert slump.totals.profit < own.totals.profit
    kept_fixed = planning.findings[RISK.title].cases[Hiring.KEPT_FIXED]
    assert kept_fixed["hired"][2028] == own.figures["Hires"][1]


@pytest.mark.usefixtures("blank_charts")
def test_it_can_be_adopted(tabs, make_workbook, run):
    with_own(tabs, {"Grade": "Junior", "Year": 2027, "Hires": 20})
    workbook = make_workbook(tabs)

    first_solve = run("solve", workbook)
    results = text_of(workbook, "Own plan results")
    adoption = run("next-year", workbook, "--scenario", "Own plan")
    next_solve = run("solve", workbook)

    assert first_solve.status == 0
    assert "The plan earns" in results
    assert "“Own plan” is the adopted plan for 2027" in adoption.out
    assert next_solve.status == 0


BAD_ROWS = {
    "no grade": (
        [{"Year": 2027, "Hires": 3}],
        "Own plan!C2: In scenario 'Own plan': An own plan's numbers are for one grade",
    ),
    "unknown grade": ([{"Grade": "Junor", "Hires": 3}], "Own plan!C2"),
    "negative": ([{"Grade": "Junior", "Hires": -3}], "Own plan!E2"),
    "half a person": ([{"Grade": "Junior", "Hires": 2.5}], "Own plan!E2"),
    "into the lowest grade": ([{"Grade": "Junior", "Promotions": 2}], "Own plan!F2"),
    "typed twice": (
        [{"Grade": "Junior", "Hires": 2}, {"Grade": "Junior", "Hires": 3}],
        "Own plan!E3",
    ),
    "a part above the whole": (
        [
            {"Grade": "Junior", "Hires": 2},
            {"Grade": "Junior", "Business line": "Tax", "Hires": 3},
        ],
        "Own plan!E2",
    ),
}


@pytest.mark.parametrize(("rows", "says"), BAD_ROWS.values(), ids=BAD_ROWS)
def test_a_bad_row_is_named_and_stops_no_other_scenario(tabs, rows, says):
    inputs = read(with_own(tabs, *rows))

    assert says in str(inputs.errors[0])
    assert inputs.scenarios["Own plan"].errors


@pytest.mark.parametrize(
    "rows",
    [
        [["Grade", "Hires"], ["Junior", 3]],
        [
            ["Own plan"],
            ["consultplan rewrites the sheet"],
            HEADER,
            [None, None, "Junior", None, 3],
        ],
    ],
    ids=["the user's sheet", "a result"],
)
def test_an_older_workbooks_own_sheet_or_result_of_that_name_is_no_own_plan(
    tabs, tmp_path, rows
):
    set_setting(tabs, "Format version", 3)
    tabs["Own plan"] = rows
    as_openpyxl(tabs).save(tmp_path / "old.xlsx")

    inputs = load(tmp_path / "old.xlsx")

    assert list(inputs.scenarios) == ["Base"]
