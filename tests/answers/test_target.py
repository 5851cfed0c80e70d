"""The sensitivity study says what it would take to reach the Profit target."""

import math

import pytest

from consultplan.answers.pages import Pages
from consultplan.answers.studies import SENSITIVITY
from consultplan.answers.studies.profit_target import STEP, WITHIN_REASON, LeverSearch
from consultplan.planning.run import Planning

from ..support.editing import set_setting
from ..support.pages import table, tables_of, words
from ..support.solving import planning_of
from ..support.tabs import grids, small_firm, with_scenarios


def firm_in_fte(target=None):
    """Return the tabs of the small firm, counted in FTE, with this Profit target."""
    tabs = small_firm()
    set_setting(tabs, "Rounding", "FTE")
    set_setting(tabs, "Profit target", target)
    return tabs


def profit_of(tabs, name="Base"):
    """Solve one scenario, and return its profit."""
    return planning_of(tabs).solve([name])[0].totals.profit


def profit_after(lever, move):
    """Return the profit of a typed scenario that moves a lever by this share."""
    tabs = with_scenarios(firm_in_fte(), ("Moved", lever, "Multiply", 1 + move))
    return profit_of(tabs, "Moved")


def studied(target):
    """Return a planning that has run the study with this target."""
    planning = planning_of(firm_in_fte(target))
    SENSITIVITY.run(planning)
    return planning


def page_of(planning):
    """Return the study's page."""
    return Pages(planning).study(SENSITIVITY)


def verdict_of(page):
    """Return the sentence that the page opens with."""
    return page.blocks[0].text


@pytest.mark.parametrize(
    ("profit", "least"),
    [
        pytest.param(lambda move: 100 + move, 50, id="straight"),
        pytest.param(lambda move: 100 + 5 * move**0.5, 100, id="flattening"),
        pytest.param(lambda move: min(100 + move, 149), None, id="never"),
        pytest.param(
            lambda move: 100 + move if move < 80 else None, 50, id="no plan far out"
        ),
    ],
)
def test_the_search_finds_the_least_move(profit, least):
    search = LeverSearch("Fees", target=150, profits={0: profit(0)})

    while move := search.next_move():
        search.profits[move] = profit(move)

    assert search.enough == least
    assert len(search.profits) <= 9


def test_each_way_to_the_target_is_what_a_scenario_of_that_move_earns():
    target = 1.25 * profit_of(firm_in_fte())

    page = page_of(studied(target))

    assert "short of the Profit target" in verdict_of(page)
    ways = {row["Alone"]: row for row in table(page, "What it would take")}
    assert list(ways) == ["Fees", "Work", "Project hours", "Labour cost"]
    assert ways["Fees"]["Moved by"] > 0
    assert ways["Fees"]["Reaches the target"] == "Yes"
    assert ways["Labour cost"]["Moved by"] < 0
    assert ways["Labour cost"]["Reaches the target"] == "Yes"
    for lever, way in ways.items():
        move = way["Moved by"]
        shown = way["Profit when solved (EUR)"]
        typed = profit_after(lever, move)
        assert typed == pytest.approx(shown, rel=1e-3)
        if way["Reaches the target"] == "Yes":
            a_step_short = profit_after(lever, move - math.copysign(STEP, move))
            assert a_step_short < target <= shown


def test_a_target_out_of_reach_says_so():
    page = page_of(studied(target=1e9))

    ways = table(page, "What it would take")
    assert {abs(way["Moved by"]) for way in ways} == {WITHIN_REASON * STEP}
    assert {way["Reaches the target"] for way in ways} == {"No, not within reason"}


def test_a_target_that_is_met_needs_no_search_and_another_outdates_the_study():
    planning = studied(target=-5e5)

    page = page_of(planning)
    with_another_target = Planning(grids(firm_in_fte(target=1e9)), planning.memory)

    assert "already reaches" in verdict_of(page)
    assert [block.title for block in tables_of(page)] == ["Each case"]
    assert planning.freshness.current_study(SENSITIVITY)
    assert not with_another_target.freshness.current_study(SENSITIVITY)


def test_without_a_target_nothing_is_said_of_one():
    page = page_of(studied(target=None))

    assert "target" not in words(page)
