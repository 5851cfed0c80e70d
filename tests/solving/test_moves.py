"""Transfers, known moves, a changing team and overheads, from the typed tabs to the page."""

import re

import numpy as np
import pytest

from consultplan import schema
from consultplan.answers.pages import Pages
from consultplan.inputs.files.sources import EXAMPLE, read_grids
from consultplan.inputs.loading import load
from consultplan.inputs.scenarios import Change
from consultplan.model.futures import people_in_futures
from consultplan.planning.jobs import Options
from consultplan.planning.run import Planning
from consultplan.solving import Job, routes, solve_all

from ..report.test_pages import words
from ..support.solving import best_of
from ..support.tabs import errors, grids, read, with_column, with_limits, with_scenarios

MOVES = ["Industry", "Business line", "Grade", "Year", "Joining", "Leaving"]
OVERHEADS = [
    ["Item", "Year", "Amount", "Growth"],
    ["Rent", None, 100_000, 0.1],
    ["Systems", 2028, 50_000, None],
]


def base_of(tabs, **options):
    planning = Planning(grids(tabs), options=Options(**options))
    return planning, planning.solve(["Base"])[0]


def page_of(planning):
    return Pages(planning).scenario("Base")


@pytest.fixture
def lopsided(tabs):
    """Audit shrinks as Tax grows."""
    tabs["Demand"][1][3:5], tabs["Demand"][2][4] = [0, 2_400_000], 4_500_000
    return with_column(tabs, "Costs", "Transfer cost", 1000, 2000)


@pytest.mark.parametrize("method", ["auto", "single"])
@pytest.mark.parametrize("rounding", ["Whole people", "FTE"])
@pytest.mark.parametrize("policy", ["Automatic", "Restricted", "Flexible"])
def test_transfers_replace_dismissals_and_the_page_says_who_moves(
    lopsided, policy, rounding, method
):
    lopsided["Settings"][3][1] = policy
    lopsided["Settings"].append(["Rounding", rounding])
    planning, staying = base_of(lopsided, method=method)
    assert "could be redeployed" in words(page_of(planning))
    lopsided["Settings"].append(["Transfers", "Within an industry"])
    planning, moving = base_of(lopsided, method=method)
    assert (
        moving.totals.dismissed < staying.totals.dismissed
        and moving.totals.profit > staying.totals.profit
    )
    said = words(page_of(planning))
    assert (
        re.search(r"Transfers: [\d.]+ from Retail / Audit to Retail / Tax", said)
        and "redeployed" not in said
    )


def test_nobody_is_moved_where_that_costs_more_than_a_dismissal_and_a_hire(lopsided):
    lopsided["Settings"].append(["Transfers", "Anywhere"])
    lopsided["Costs"][1][-1] = 13_001
    firm = read(lopsided).scenarios["Base"].firm
    plan = best_of(firm, route=routes.TRANSFERS._replace(finish=())).plan
    assert (
        plan.dismissed[0, 0].any()
        and plan.hired[1, 0].any()
        and not plan.transferred_in[:, 0].any()
    )


def test_known_leavers_of_earlier_years_are_no_longer_there(tabs):
    rows = [["Retail", "Tax", "Junior", year, None, 7] for year in (2027, 2028)]
    (error,) = errors(tabs | {"Known moves": [MOVES, *rows]})
    assert "!F3" in error and "could be there" in error


def test_a_future_moves_only_those_who_have_a_place_to_go(lopsided):
    lopsided["Settings"].append(["Transfers", "Anywhere"])
    lopsided["Known moves"] = [MOVES, ["Retail", "Tax", "Senior", 2027, 2, 1]]
    planning, result = base_of(with_limits(lopsided, {"Max dismissals": 0}))
    for top_up in (True, False):
        firm, random = planning.inputs.scenarios["Base"].firm, np.random.default_rng(0)
        people = people_in_futures(firm, result.solution.plan, 200, top_up, random)
        assert people["transferred_in"].any() and not people["dismissed"].any()
        assert np.array_equal(
            people["transferred_in"].sum(axis=1), people["transferred_out"].sum(axis=1)
        )
        assert (people["known_joiners"][:, 1, 1, 0] == 2).all() and (
            people["known_leavers"][:, 1, 1, 0] == 1
        ).all()


def test_transfers_that_nobody_can_make_get_a_warning(lopsided):
    lopsided["Settings"].append(["Transfers", "Within a business line"])
    assert "no practice another" in " ".join(
        one.message for one in read(lopsided).problems
    )


def test_a_signed_offer_forces_no_promotion_and_is_not_repeated(tabs):
    tabs["Settings"].append(["Look ahead", 1])
    tabs["Demand"][1][3:5] = 0, 3_000_000
    tabs["Known moves"] = [MOVES, *[["Retail", "Audit", "Senior", 2028, 1, None]] * 2]
    plan = base_of(tabs)[1].solution.plan
    assert (
        plan.known_joiners[0, 1].tolist() == [0, 2, 0]
        and plan.promoted_in[0, 1, 1] < plan.eligible[0, 0, 1]
    )


def test_advice_counts_the_signed_among_the_hires(tabs):
    tabs["Demand"][1][3] = tabs["Demand"][2][3] = 0
    tabs["Known moves"] = [MOVES, ["Retail", "Tax", "Junior", 2027, 3, None]]
    solution = base_of(with_limits(tabs, {"Max hires": 1}))[1].solution
    assert (
        solution.status == "infeasible"
        and "Allow 3 hires in 2027" in solution.texts[-1]
    )


@pytest.mark.parametrize(
    ("row", "cell", "says"),
    [
        (["Retail", "Tax", "Senior", 2027, None, 6], "F2", "only 5 people"),
        (["Retail", "Tax", "Senior", 2028, None, 9], "F2", "could be there"),
        (["Retail", None, "Senior", 2027, 1, None], "B2", "Type its Business line"),
        (["Retail", "Tax", "Senior", 2027, 0.5, None], "E2", "whole number"),
        (["Retail", "Law", "Senior", 2027, 1, None], "B2", "no business line 'Law'"),
    ],
)
def test_a_bad_known_move_is_named(tabs, row, cell, says):
    (error,) = errors(tabs | {"Known moves": [MOVES, row]})
    assert "Known moves" in error and f"!{cell}" in error and says in error


def test_a_totals_row_is_no_known_move(tabs):
    rows = [
        MOVES,
        ["Retail", "Tax", "Junior", 2027, 3, None],
        ["Total", None, None, None, 3, None],
    ]
    assert read(tabs | {"Known moves": rows}).scenarios["Base"].firm.joining.sum() == 3


def test_the_team_mix_of_a_year_sets_its_hours_and_its_price(tabs):
    with_column(tabs, "Rates", "Bill rate", 200, 100)
    rows = (
        ("Junior", 0.8, None),
        ("Senior", 0.2, None),
        ("Junior", 0.5, 2028),
        ("Senior", 0.5, 2028),
    )
    tabs["Team mix"] = [["Grade", "Share", "Year"], *map(list, rows)]
    assert read(tabs).scenarios["Base"].firm.blended_price[
        0, 0
    ].tolist() == pytest.approx([120, 150])
    tabs["Team mix"].pop()
    assert "70.0% in 2028" in errors(tabs)[0] and "!B4" in errors(tabs)[0]


def test_overheads_come_off_every_profit_and_change_no_decision(tabs):
    tabs["Settings"].append(["Look ahead", 1])
    _, plain = base_of(tabs)
    _, loaded = base_of(
        tabs | {"Overheads": [*OVERHEADS, ["Total", None, 150_000, None]]}
    )
    assert np.array_equal(plain.solution.plan.moves, loaded.solution.plan.moves)
    for name in ("profit", "objective", "bound", "likely_mean"):
        assert plain.summary()[name] - loaded.summary()[name] == pytest.approx(
            110_000 + 121_000 + 50_000
        )
    assert plain.summary()["gap"] == loaded.summary()["gap"]


def test_a_scenario_changes_overheads_and_known_moves(tabs):
    tabs |= {
        "Overheads": OVERHEADS,
        "Known moves": [MOVES, ["Retail", "Tax", "Junior", 2027, 3, None]],
    }
    firm = (
        read(
            with_scenarios(
                tabs, ("A", "Amount", "Multiply", 2), ("A", "Joining", "Multiply", 0)
            )
        )
        .scenarios["A"]
        .firm
    )
    assert (
        firm.overheads.tolist() == pytest.approx([220_000, 342_000])
        and not firm.joining.any()
    )


@pytest.mark.parametrize("name", ["Overheads", "Known moves", "Actuals"])
def test_an_older_files_own_sheet_of_a_later_tabs_name_stays_its_own(tabs, name):
    tabs["Settings"].append(["Format version", 2])
    inputs = read(tabs | {name: [["Item", "Amount", "Owner"], ["Rent", "lots", "Kim"]]})
    assert (
        inputs.scenarios["Base"].fingerprint == read(tabs).scenarios["Base"].fingerprint
    )
    assert any("sheet of your own" in one.message for one in inputs.problems)


def test_the_partners_figures(tabs):
    tabs["Settings"].append(["Partners share the profit", "Yes"])
    result = base_of(with_column(tabs, "Rates", "Working hours", 2000))[1]
    plan, profit = result.solution.plan, result.figures["Profit"][0]
    assert result.figures["Profit per partner"][0] == pytest.approx(
        profit / plan.headcount[:, 1, 0].sum() + 90_000
    )
    share = plan.hours_sold[..., 0].sum() / plan.headcount[..., 0].sum() / 2000
    assert (
        result.figures["Billable utilisation"][0] == pytest.approx(share)
        and share < 0.75
    )


def test_the_page_speaks_up_about_fast_growth_and_work_turned_away(tabs):
    tabs["Demand"][2][4] = 9_000_000
    assert "Junior grows from 32 to" in words(page_of(base_of(tabs)[0]))
    assert "Retail / Tax can't serve" in words(
        page_of(base_of(with_limits(tabs, {"Max hires": 12}))[0])
    )


@pytest.mark.parametrize(
    ("rows", "best_known"),
    [
        ([], 224_061_237),
        ([(schema.TRANSFERS, "None")], 219_355_443),
        ([(schema.MAX_TRANSFERS, 10.0)], 222_903_358),
        ([(schema.MAX_DISMISSALS, 0.0)], 207_767_688),
    ],
)
def test_the_example_in_fte_reaches_the_whole_models_answer(rows, best_known):

    inputs = load(EXAMPLE)
    changes = [
        Change(*row)
        for row in (
            (schema.ROUNDING, "FTE"),
            (schema.LOOK_AHEAD, 0.0),
            (schema.MAX_SHORT, 0.0),
            *rows,
        )
    ]
    firm = inputs.variant(inputs.scenarios["Base"], "", changes).firm
    (found,) = solve_all([Job("", firm)])
    assert found.objective - firm.overheads.sum() == pytest.approx(best_known, rel=2e-4)
    assert found.bound - firm.overheads.sum() >= best_known - 1


def test_the_example_raises_no_warning():
    assert Planning(read_grids(EXAMPLE)).inputs.problems == ()
