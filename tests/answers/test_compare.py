"""Each scenario is set against its parent, and no restriction appears to win."""

import math
from dataclasses import replace
from itertools import takewhile

import pytest

from consultplan.answers.compare.compare_page import compare_page
from consultplan.answers.compare.comparison import compare
from consultplan.answers.pages import Pages
from consultplan.money import in_words

from ..support.editing import scale_column, set_setting, set_values
from ..support.pages import table, words
from ..support.tabs import as_a_real_firm, with_limits, with_scenarios, write_folder
from .small_firms import drop_min_incomes, solved

CHOICES = "What the firm could choose"
EVENTS = "What could happen to it"
METHODS = "The same firm, counted or searched another way"
SLUMP = ("Growth", "Set", -0.2)


def section(page, heading):
    """Return Base's row, and the rows under a heading, by their scenario's name."""
    rows = table(page, "All years (EUR)")
    names = [row["Scenario"] for row in rows]
    below = rows[names.index(heading) + 1 :]
    under_heading = takewhile(lambda row: row["Profit"] is not None, below)
    return {row["Scenario"]: row for row in (rows[0], *under_heading)}


def page_of(planning, results):
    """Return the Compare page of these results, in place of the planning's own."""
    return compare_page(planning.inputs, results, byline="")


def with_totals(result, **figures):
    """Return a result with some of its totals replaced."""
    return replace(result, totals=replace(result.totals, **figures))


def with_a_wide_gap(result):
    """Return a result whose search can't rule out a far better plan."""
    solution = replace(result.solution, bound=result.solution.bound + 1e7)
    return replace(result, solution=solution)


def with_other_leavers(result):
    """Return a result with other leavers, who could move its profit a long way."""
    solution = replace(result.solution, offsets=0 * result.solution.offsets)
    return with_totals(replace(result, solution=solution), chance=1e7)


@pytest.mark.parametrize(
    "event", [("Based on", "Set", "Slump"), SLUMP], ids=["based on", "the same rows"]
)
def test_a_promise_is_set_against_the_event_that_tests_it(tabs, event):
    with_scenarios(
        tabs,
        ("Slump", *SLUMP),
        ("Boom", "Growth", "Set", 0.2),
        ("Kind", *event),
        ("Kind", "Max dismissals", "Set", 0),
    )
    planning = solved(tabs)

    page = Pages(planning).compare

    profit = {result.name: result.totals.profit for result in planning.results()}
    choices = section(page, CHOICES)
    assert list(choices) == ["Base", "Kind"]
    assert choices["Kind"]["Over"] == "Slump"
    assert choices["Kind"]["Profit"] == profit["Kind"]
    assert choices["Kind"]["Gain"] == pytest.approx(profit["Kind"] - profit["Slump"])
    assert choices["Kind"]["Gain"] < 0
    assert list(section(page, EVENTS)) == ["Base", "Boom", "Slump"]
    assert "In Slump, Kind costs" in words(page)
    assert "Slump would cost most" in words(page)
    assert "Boom" not in words(page)


def test_a_restriction_whose_loss_falls_in_the_hidden_year_does_not_win(
    tabs, run, tmp_path
):
    set_setting(tabs, "Look ahead", 1)
    # Juniors learn for most of a year, so they are hired for the year after.
    set_values(tabs, "Grades", "Junior", {"Hiring learning loss": 0.9})
    scale_column(tabs, "Grades", "Pyramid penalty", 0)
    drop_min_incomes(tabs)
    with_scenarios(tabs, ("Cap", "Max hires", "Set", 2, {"Year": 2028}))

    page = Pages(solved(tabs)).compare
    printed = run("solve", write_folder(tabs, tmp_path / "firm")).out

    base, cap = section(page, CHOICES).values()
    assert cap["Profit"] > base["Profit"]
    assert cap["Of which later"] < cap["Gain"] < 0
    assert cap["Main cause"] == "Loses after the years shown"
    assert "Cap costs" in words(page)
    assert f"{cap['Gain']:,.0f}" in printed
    assert "+" not in printed
    assert "look-ahead year" in printed


def test_a_restriction_that_is_lucky_in_its_leavers_is_a_tie(tabs):
    with_scenarios(as_a_real_firm(tabs), ("Cap", "Max dismissals", "Set", 50))
    planning = solved(tabs)
    base, cap = planning.results()
    unlucky_base = with_totals(
        base, profit=base.totals.profit - 5e5, worth=base.totals.worth - 5e5
    )

    page = page_of(planning, [unlucky_base, cap])

    row = section(page, CHOICES)["Cap"]
    assert row["Gain"] == 0
    assert row["Main cause"] == "A tie: chance exits"


@pytest.mark.parametrize("rounding", ["Whole people", "FTE"])
def test_only_staffing_levels_get_a_second_gain_and_it_is_the_one_on_their_own_sheet(
    tabs, rounding
):
    as_a_real_firm(tabs)
    set_setting(tabs, "Firm income spread", 0.3)
    set_setting(tabs, "Rounding", rounding)
    with_scenarios(
        tabs, ("Lean", "Staffing level", "Set", 0.85), ("Cap", "Max hires", "Set", 9)
    )
    planning = solved(tabs)

    page = Pages(planning).compare

    base, lean, cap = planning.results()
    choices = section(page, CHOICES)
    gain = choices["Lean"]["Gain on average"]
    assert gain == pytest.approx(lean.totals.staffing_gain.on_average)
    assert lean.totals.likely_mean == pytest.approx(base.totals.profit + gain)
    assert math.isnan(choices["Cap"]["Gain on average"])
    assert cap.totals.likely_mean == pytest.approx(cap.totals.profit)
    is_named = "With the yearly ups and downs, Lean earns" in words(page)
    assert is_named == (gain > 0)


def test_the_papers_scenarios_get_their_causes(solved_office):
    page = Pages(solved_office).compare

    assert section(page, EVENTS)["Boom"]["Main cause"] == "Higher income"
    automatic = section(page, CHOICES)["Automatic promotion"]
    assert automatic["Main cause"] == "Higher labour cost"
    _, other_method, *_ = section(page, METHODS).values()
    assert other_method["Main cause"] == "Not like for like"


def test_the_effects_on_profit_add_up_to_the_difference(solved_office):
    comparison = compare(solved_office.results(), solved_office.inputs.scenarios)

    _, *others = comparison.planned
    assert others
    for standing in others:
        effects = standing.difference.effects
        assert sum(effects.values()) == pytest.approx(standing.difference.profit)


def test_the_notes_explain_only_the_caveats_that_apply(tabs):
    with_scenarios(tabs, ("Within the gap", *SLUMP), ("FTE", "Rounding", "Set", "FTE"))

    said = words(Pages(solved(tabs)).compare)

    assert "“Not like for like”:" in said
    assert "“Within the gap”:" not in said


@pytest.mark.parametrize(
    ("blurred", "caveat"),
    [(with_a_wide_gap, "Within the gap"), (with_other_leavers, "A tie: chance exits")],
    ids=["the search", "chance"],
)
def test_a_difference_that_the_search_or_chance_could_explain_wins_nothing(
    tabs, blurred, caveat
):
    with_limits(as_a_real_firm(tabs), {"Grade": "Junior", "Min hires": 25})
    with_scenarios(tabs, ("No intake", "Min hires", "Set", 0, {"Grade": "Junior"}))
    planning = solved(tabs)
    base, no_intake = planning.results()

    clear_page = page_of(planning, [base, no_intake])
    blurred_page = page_of(planning, [blurred(base), no_intake])

    assert "Adopt No intake" in words(clear_page)
    assert "no choice clearly earns more" in words(blurred_page)
    assert section(blurred_page, CHOICES)["No intake"]["Main cause"] == caveat


def test_a_scenarios_own_gap_can_explain_its_loss(tabs):
    with_scenarios(as_a_real_firm(tabs), ("Cap", "Max hires", "Set", 9))
    planning = solved(tabs)
    base, cap = planning.results()

    clear_page = page_of(planning, [base, cap])
    blurred_page = page_of(planning, [base, with_a_wide_gap(cap)])

    assert section(clear_page, CHOICES)["Cap"]["Main cause"] != "Within the gap"
    assert section(blurred_page, CHOICES)["Cap"]["Main cause"] == "Within the gap"


def test_the_worst_event_is_named_though_it_comes_with_a_choice(tabs):
    with_scenarios(
        tabs,
        ("Boom", "Growth", "Set", 0.2),
        ("Both", *SLUMP),
        ("Both", "Max dismissals", "Set", 0),
    )
    planning = solved(tabs)
    base, boom, both = planning.results()

    page = Pages(planning).compare
    page_without_it = page_of(planning, [base, boom])

    cost = in_words(base.totals.profit - both.totals.profit, "EUR")
    assert f"Both would cost most: {cost}" in words(page)
    assert list(section(page, "Scenarios that change both")) == ["Base", "Both"]
    assert "leaves the firm worse off" in words(page_without_it)


def test_a_time_limit_of_its_own_does_not_make_a_choice_an_event(tabs):
    with_scenarios(
        tabs, ("Cap", "Max hires", "Set", 9), ("Cap", "Time limit", "Set", 5)
    )

    page = Pages(solved(tabs)).compare

    assert list(section(page, CHOICES)) == ["Base", "Cap"]
    assert "Cap costs" in words(page)


def test_a_restriction_gains_nothing_from_hidden_years_that_escape_the_limits(tabs):
    set_setting(tabs, "Look ahead", 3)
    drop_min_incomes(tabs)
    scale_column(tabs, "Demand", "Max income", 1 / 4)
    with_limits(tabs, {"Year": 2028, "Min headcount": 34})
    with_scenarios(tabs, ("Freeze", "Max hires", "Set", 0))
    planning = solved(tabs)

    page = Pages(planning).compare

    base, freeze = planning.results()
    assert freeze.solution.free_ahead
    assert freeze.totals.worth > base.totals.worth
    assert section(page, CHOICES)["Freeze"]["Gain"] <= 0
    assert "Adopt Base" in words(page)
