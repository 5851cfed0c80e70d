import pytest

from consultplan.answers.pages import Pages
from consultplan.answers.studies import SENSITIVITY
from consultplan.answers.studies.profit_target import STEP, WITHIN_REASON, LeverSearch
from consultplan.planning.run import Planning
from consultplan.report.blocks import Table, Text
from tests.support.tabs import grids, small_firm, with_scenarios


def firm(target=None):
    tabs = small_firm()
    tabs["Settings"] += [["Rounding", "FTE"], ["Profit target", target]]
    return tabs


def profit_of(tabs, name="Base"):
    return Planning(grids(tabs)).solve([name])[0].totals.profit


def studied(target):
    planning = Planning(grids(firm(target)))
    SENSITIVITY.run(planning)
    return planning, Pages(planning).study(SENSITIVITY).blocks


@pytest.mark.parametrize(
    ("profit", "least"),
    [
        (lambda at: 100 + at, 50),
        (lambda at: 100 + 5 * at**0.5, 100),
        (lambda at: min(100 + at, 149), None),
        (lambda at: 100 + at if at < 80 else None, 50),
    ],
    ids=["straight", "flattening", "never", "no plan far out"],
)
def test_the_search_finds_the_least_move(profit, least):
    search = LeverSearch("Fees", 150, {0: profit(0)})
    while steps := search.next_move():
        search.profits[steps] = profit(steps)
    assert search.enough == least
    assert len(search.profits) <= 9


def test_each_way_to_the_target_is_what_a_scenario_of_that_move_earns():
    target = 1.25 * profit_of(firm())
    _, (verdict, table, *_) = studied(target)
    assert "short of the Profit target" in verdict.text
    ways = {row[0]: row for row in table.rows}
    assert list(ways) == ["Fees", "Work", "Project hours", "Labour cost"]
    assert (
        ways["Labour cost"][1] < 0 < ways["Fees"][1]
        and ways["Labour cost"][4] == ways["Fees"][4] == "Yes"
    )
    for lever, move, profit, _, reaches in ways.values():
        rows = [
            (name, lever, "Multiply", 1 + by)
            for name, by in (("At", move), ("Less", move * (1 - STEP / abs(move))))
        ]
        tabs = with_scenarios(firm(), *rows)
        assert profit_of(tabs, "At") == pytest.approx(profit, rel=1e-3)
        if reaches == "Yes":
            assert profit_of(tabs, "Less") < target <= profit


def test_a_target_out_of_reach_says_so():
    _, (_, table, *_) = studied(1e9)
    assert {(abs(row[1]), row[4]) for row in table.rows} == {
        (WITHIN_REASON * STEP, "No, not within reason")
    }


def test_a_target_that_is_met_needs_no_search_and_another_outdates_the_study():
    planning, blocks = studied(-5e5)
    assert "already reaches" in blocks[0].text
    assert [one.title for one in blocks if isinstance(one, Table)] == ["Each case"]
    assert planning.freshness.current_study(SENSITIVITY)
    assert not Planning(grids(firm(1e9)), planning.memory).freshness.current_study(
        SENSITIVITY
    )


def test_without_a_target_nothing_is_said_of_one():
    assert not any(
        "target" in one.text for one in studied(None)[1] if isinstance(one, Text)
    )
