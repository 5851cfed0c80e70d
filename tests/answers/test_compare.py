"""Each scenario is set against its parent, choices apart from events, and no restriction appears to win."""

import math
from dataclasses import replace
from itertools import takewhile

import pytest

from consultplan.answers.compare.compare_page import compare_page
from consultplan.answers.compare.comparison import compare
from consultplan.answers.pages import Pages
from consultplan.money import in_words
from consultplan.planning.run import Planning

from ..support.tabs import (
    as_a_real_firm,
    grids,
    with_limits,
    with_scenarios,
    write_folder,
)
from ..report import test_pages
from ..report.test_pages import words

CHOICES, EVENTS = "What the firm could choose", "What could happen to it"
SLUMP = ("Growth", "Set", -0.2)


def table(page, heading):
    """Base, and the rows under a heading."""
    rows = test_pages.table(page, "All years (EUR)")
    below = rows[[row["Scenario"] for row in rows].index(heading) + 1 :]
    return [rows[0], *takewhile(lambda row: row["Profit"] is not None, below)]


def solved(tabs):
    planning = Planning(grids(tabs))
    planning.solve()
    return planning


def page_of(planning, results):
    return compare_page(planning.inputs, results, "")


@pytest.mark.parametrize(
    "how", [("Based on", "Set", "Slump"), SLUMP], ids=["based on", "the same rows"]
)
def test_a_promise_is_set_against_the_event_that_tests_it(tabs, how):
    rows = (
        ("Slump", *SLUMP),
        ("Boom", "Growth", "Set", 0.2),
        ("Kind", *how),
        ("Kind", "Max dismissals", "Set", 0),
    )
    planning = solved(with_scenarios(tabs, *rows))
    page, profit = (
        Pages(planning).compare,
        {one.name: one.totals.profit for one in planning.solved},
    )
    (_, kind), events = table(page, CHOICES), table(page, EVENTS)
    assert (kind["Over"], kind["Gain"]) == (
        "Slump",
        pytest.approx(profit["Kind"] - profit["Slump"]),
    )
    assert kind["Profit"] == profit["Kind"] and kind["Gain"] < 0
    assert [row["Scenario"] for row in events] == ["Base", "Boom", "Slump"]
    assert (
        "In Slump, Kind costs" in words(page)
        and "Slump would cost most" in words(page)
        and "Boom" not in words(page)
    )


def test_a_restriction_whose_loss_falls_in_the_hidden_year_does_not_win(
    tabs, run, tmp_path
):
    tabs["Settings"].append(["Look ahead", 1])
    tabs["Grades"][1][2:], tabs["Grades"][2][3] = (
        [0.9, 0],
        0,
    )  # hires are for the year after
    for row in tabs["Demand"][1:3]:
        row[3] = None
    planning = solved(
        with_scenarios(tabs, ("Cap", "Max hires", "Set", 2, {"Year": 2028}))
    )
    (base, cap), page = table(Pages(planning).compare, CHOICES), Pages(planning).compare
    assert cap["Profit"] > base["Profit"] and cap["Of which later"] < cap["Gain"] < 0
    assert cap["Main cause"] == "Loses after the years shown" and "Cap costs" in words(
        page
    )
    printed = run("solve", write_folder(tabs, tmp_path / "firm")).out
    assert (
        f"{cap['Gain']:,.0f}" in printed
        and "+" not in printed
        and "look-ahead year" in printed
    )


def test_a_restriction_that_is_lucky_in_its_leavers_is_a_tie(tabs):
    planning = solved(
        with_scenarios(as_a_real_firm(tabs), ("Cap", "Max dismissals", "Set", 50))
    )
    base, cap = planning.results()
    unlucky = replace(
        base,
        totals=replace(
            base.totals, profit=base.totals.profit - 5e5, worth=base.totals.worth - 5e5
        ),
    )
    row = table(page_of(planning, [unlucky, cap]), CHOICES)[1]
    assert (row["Gain"], row["Main cause"]) == (0, "A tie: chance exits")


@pytest.mark.parametrize("rounding", ["Whole people", "FTE"])
def test_only_staffing_levels_get_a_second_gain_and_it_is_the_one_on_their_own_sheet(
    tabs, rounding
):
    as_a_real_firm(tabs)["Settings"] += [
        ["Firm income spread", 0.3],
        ["Rounding", rounding],
    ]
    planning = solved(
        with_scenarios(
            tabs,
            ("Lean", "Staffing level", "Set", 0.85),
            ("Cap", "Max hires", "Set", 9),
        )
    )
    (base, lean, cap), page = planning.results(), Pages(planning).compare
    gains = {row["Scenario"]: row["Gain on average"] for row in table(page, CHOICES)}
    assert gains["Lean"] == pytest.approx(
        lean.totals.staffing_gain.on_average
    ) and math.isnan(gains["Cap"])
    assert lean.totals.likely_mean == pytest.approx(base.totals.profit + gains["Lean"])
    assert cap.totals.likely_mean == pytest.approx(cap.totals.profit)
    assert ("With the yearly ups and downs, Lean earns" in words(page)) == (
        gains["Lean"] > 0
    )


def test_the_papers_scenarios_and_their_causes(solved_office):
    page = Pages(solved_office).compare
    causes = {
        row["Scenario"]: row["Main cause"]
        for title in (CHOICES, EVENTS)
        for row in table(page, title)
    }
    assert (
        causes["Boom"] == "Higher income"
        and causes["Automatic promotion"] == "Higher labour cost"
    )
    assert (
        table(page, "The same firm, counted or searched another way")[1]["Main cause"]
        == "Not like for like"
    )
    comparison = compare(solved_office.results(), solved_office.inputs.scenarios)
    for standing in comparison.standings[1:]:
        difference = standing.difference
        assert sum(difference.effects.values()) == pytest.approx(difference.profit)


@pytest.mark.parametrize(
    ("blur", "reading"),
    [("bound", "Within the gap"), ("chance", "A tie: chance exits")],
)
def test_a_difference_that_the_search_or_chance_could_explain_wins_nothing(
    tabs, blur, reading
):
    with_limits(as_a_real_firm(tabs), {"Grade": "Junior", "Min hires": 25})
    planning = solved(
        with_scenarios(tabs, ("No intake", "Min hires", "Set", 0, {"Grade": "Junior"}))
    )
    base, more = planning.results()
    assert "Adopt No intake" in words(page_of(planning, [base, more]))
    solution = replace(base.solution, bound=base.solution.bound + 1e7)
    if blur == "chance":
        solution = replace(base.solution, offsets=0 * base.solution.offsets)
    page = page_of(
        planning,
        [
            replace(base, solution=solution, totals=replace(base.totals, chance=1e7)),
            more,
        ],
    )
    assert (
        "no choice clearly earns more" in words(page)
        and table(page, CHOICES)[1]["Main cause"] == reading
    )


def test_a_scenarios_own_gap_can_explain_its_loss(tabs):
    planning = solved(
        with_scenarios(as_a_real_firm(tabs), ("Cap", "Max hires", "Set", 9))
    )
    base, cap = planning.results()
    loose = replace(cap, solution=replace(cap.solution, bound=cap.solution.bound + 1e7))
    readings = [
        table(page_of(planning, [base, one]), CHOICES)[1]["Main cause"]
        for one in (cap, loose)
    ]
    assert readings[0] != readings[1] == "Within the gap"


def test_the_worst_is_named_though_it_comes_with_a_choice_and_a_time_limit_makes_no_choice_an_event(
    tabs,
):
    rows = [
        ("Boom", "Growth", "Set", 0.2),
        ("Both", *SLUMP),
        ("Both", "Max dismissals", "Set", 0),
    ]
    rows += [("Cap", "Max hires", "Set", 9), ("Cap", "Time limit", "Set", 5)]
    planning = solved(with_scenarios(tabs, *rows))
    page, (base, _, both, _) = Pages(planning).compare, planning.results()
    assert (
        f"Both would cost most: {in_words(base.totals.profit - both.totals.profit, 'EUR')}"
        in words(page)
    )
    assert "Cap costs" in words(page) and [
        row["Scenario"] for row in table(page, CHOICES)
    ] == ["Base", "Cap"]
    assert "leaves the firm worse off" in words(
        page_of(planning, planning.results()[:2])
    )


def test_a_restriction_gains_nothing_from_hidden_years_that_escape_the_limits(tabs):
    tabs["Settings"].append(["Look ahead", 3])
    for row in tabs["Demand"][1:3]:
        row[3:5] = None, row[4] / 4
    with_limits(tabs, {"Year": 2028, "Min headcount": 34})
    planning = solved(with_scenarios(tabs, ("Freeze", "Max hires", "Set", 0)))
    base, freeze = planning.results()
    assert freeze.solution.free_ahead and freeze.totals.worth > base.totals.worth
    assert table(Pages(planning).compare, CHOICES)[1]["Gain"] <= 0
    assert "Adopt Base" in words(Pages(planning).compare)
