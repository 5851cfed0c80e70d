"""Transfers, known moves, a changing team and overheads reach plan and page."""

import re

import numpy as np
import pytest

from consultplan import schema
from consultplan.answers.pages import Pages
from consultplan.inputs.files.sources import EXAMPLE, read_grids
from consultplan.inputs.scenarios import Change
from consultplan.model.futures import people_in_futures
from consultplan.planning.run import Planning
from consultplan.solving import Job, routes, solve_all

from ..support.editing import set_setting, set_values
from ..support.pages import words
from ..support.solving import best_of, changed_firm, planning_of
from ..support.tabs import (
    base_firm,
    errors,
    read,
    with_column,
    with_limits,
    with_scenarios,
)

AUDIT, TAX = range(2)
JUNIOR, SENIOR = range(2)

MOVES = ["Industry", "Business line", "Grade", "Year", "Joining", "Leaving"]
THREE_JOINERS = ["Retail", "Tax", "Junior", 2027, 3, None]
OVERHEADS = [
    ["Item", "Year", "Amount", "Growth"],
    ["Rent", None, 100_000, 0.1],
    ["Systems", 2028, 50_000, None],
]


def solved_base(tabs):
    """Solve Base, and return its result."""
    (result,) = planning_of(tabs).solve(["Base"])
    return result


def solved_with_its_page(tabs, **options):
    """Solve Base, and return its result and the words on its page."""
    planning = planning_of(tabs, **options)
    (result,) = planning.solve(["Base"])
    return result, words(Pages(planning).scenario("Base"))


@pytest.fixture
def lopsided(tabs):
    """In this firm, Audit shrinks as Tax grows."""
    set_values(tabs, "Demand", "Audit", {"Min income": 0, "Max income": 2_400_000})
    set_values(tabs, "Demand", "Tax", {"Max income": 4_500_000})
    return with_column(tabs, "Costs", "Transfer cost", 1000, 2000)


@pytest.mark.parametrize("method", ["auto", "single"])
@pytest.mark.parametrize("rounding", ["Whole people", "FTE"])
@pytest.mark.parametrize("policy", ["Automatic", "Restricted", "Flexible"])
def test_transfers_replace_dismissals_and_the_page_says_who_moves(
    lopsided, policy, rounding, method
):
    set_setting(lopsided, "Promotion policy", policy)
    set_setting(lopsided, "Rounding", rounding)

    staying, staying_page = solved_with_its_page(lopsided, method=method)
    set_setting(lopsided, "Transfers", "Within an industry")
    moving, moving_page = solved_with_its_page(lopsided, method=method)

    assert moving.totals.dismissed < staying.totals.dismissed
    assert moving.totals.profit > staying.totals.profit
    assert "could be redeployed" in staying_page
    assert "redeployed" not in moving_page
    who_moves = r"Transfers: [\d.]+ from Retail / Audit to Retail / Tax"
    assert re.search(who_moves, moving_page)


def test_nobody_is_moved_where_that_costs_more_than_a_dismissal_and_a_hire(lopsided):
    set_setting(lopsided, "Transfers", "Anywhere")
    set_values(lopsided, "Costs", "Junior", {"Transfer cost": 13_001})
    draft_only = routes.TRANSFERS._replace(finish=())

    plan = best_of(base_firm(lopsided), route=draft_only).plan

    assert plan.dismissed[AUDIT, JUNIOR].any()
    assert plan.hired[TAX, JUNIOR].any()
    assert not plan.transferred_in[:, JUNIOR].any()


def test_known_leavers_of_earlier_years_are_no_longer_there(tabs):
    tabs["Known moves"] = [
        MOVES,
        ["Retail", "Tax", "Junior", 2027, None, 7],
        ["Retail", "Tax", "Junior", 2028, None, 7],
    ]

    (error,) = errors(tabs)

    assert "!F3" in error
    assert "could be there" in error


@pytest.mark.parametrize("top_up", [True, False], ids=["topped up", "kept fixed"])
def test_a_future_moves_only_those_who_have_a_place_to_go(lopsided, top_up):
    set_setting(lopsided, "Transfers", "Anywhere")
    lopsided["Known moves"] = [MOVES, ["Retail", "Tax", "Senior", 2027, 2, 1]]
    with_limits(lopsided, {"Max dismissals": 0})
    firm = base_firm(lopsided)
    plan = solved_base(lopsided).solution.plan

    people = people_in_futures(firm, plan, 200, top_up, np.random.default_rng(0))

    assert people["transferred_in"].any()
    assert not people["dismissed"].any()
    arrivals = people["transferred_in"].sum(axis=1)
    departures = people["transferred_out"].sum(axis=1)
    assert np.array_equal(arrivals, departures)
    assert (people["known_joiners"][:, TAX, SENIOR, 0] == 2).all()
    assert (people["known_leavers"][:, TAX, SENIOR, 0] == 1).all()


def test_transfers_that_nobody_can_make_get_a_warning(lopsided):
    set_setting(lopsided, "Transfers", "Within a business line")

    problems = read(lopsided).problems

    assert any("no practice another" in problem.message for problem in problems)


def test_a_signed_offer_forces_no_promotion_and_is_not_repeated(tabs):
    set_setting(tabs, "Look ahead", 1)
    set_values(tabs, "Demand", "Audit", {"Min income": 0, "Max income": 3_000_000})
    offer = ["Retail", "Audit", "Senior", 2028, 1, None]
    tabs["Known moves"] = [MOVES, offer, offer]

    plan = solved_base(tabs).solution.plan

    assert plan.known_joiners[AUDIT, SENIOR].tolist() == [0, 2, 0]
    assert plan.promoted_in[AUDIT, SENIOR, 1] < plan.eligible[AUDIT, JUNIOR, 1]


def test_advice_counts_the_signed_among_the_hires(tabs):
    for business_line in ("Audit", "Tax"):
        set_values(tabs, "Demand", business_line, {"Min income": 0})
    tabs["Known moves"] = [MOVES, THREE_JOINERS]
    with_limits(tabs, {"Max hires": 1})

    solution = solved_base(tabs).solution

    assert solution.status == "infeasible"
    assert "Allow 3 hires in 2027" in solution.texts[-1]


@pytest.mark.parametrize(
    ("row", "cell", "says"),
    [
        (["Retail", "Tax", "Senior", 2027, None, 6], "F2", "only 5 people"),
        (["Retail", "Tax", "Senior", 2028, None, 9], "F2", "could be there"),
        (["Retail", None, "Senior", 2027, 1, None], "B2", "Type its Business line"),
        (["Retail", "Tax", "Senior", 2027, 0.5, None], "E2", "whole number"),
        (["Retail", "Law", "Senior", 2027, 1, None], "B2", "no business line 'Law'"),
    ],
    ids=["too many", "too many later", "no practice", "half a person", "unknown line"],
)
def test_a_bad_known_move_is_named(tabs, row, cell, says):
    tabs["Known moves"] = [MOVES, row]

    (error,) = errors(tabs)

    assert "Known moves" in error
    assert f"!{cell}" in error
    assert says in error


def test_a_totals_row_is_no_known_move(tabs):
    tabs["Known moves"] = [MOVES, THREE_JOINERS, ["Total", None, None, None, 3, None]]

    firm = base_firm(tabs)

    assert firm.joining.sum() == 3


@pytest.fixture
def changing_team(tabs):
    """In this firm, the team has more seniors in its second year."""
    tabs["Team mix"] = [
        ["Grade", "Share", "Year"],
        ["Junior", 0.8, None],
        ["Senior", 0.2, None],
        ["Junior", 0.5, 2028],
        ["Senior", 0.5, 2028],
    ]
    return with_column(tabs, "Rates", "Bill rate", 200, 100)


def test_the_team_mix_of_a_year_sets_its_hours_and_its_price(changing_team):
    firm = base_firm(changing_team)

    assert firm.blended_price[AUDIT, JUNIOR].tolist() == pytest.approx([120, 150])


def test_the_team_mix_of_each_year_must_add_up(changing_team):
    changing_team["Team mix"].remove(["Senior", 0.5, 2028])

    first_error, *_ = errors(changing_team)

    assert "70.0% in 2028" in first_error
    assert "!B4" in first_error


def test_overheads_come_off_every_profit_and_change_no_decision(tabs):
    set_setting(tabs, "Look ahead", 1)
    overheads = 110_000 + 121_000 + 50_000

    plain = solved_base(tabs)
    tabs["Overheads"] = [*OVERHEADS, ["Total", None, 150_000, None]]
    loaded = solved_base(tabs)

    assert np.array_equal(plain.solution.plan.moves, loaded.solution.plan.moves)
    before = plain.summary()
    after = loaded.summary()
    for name in ("profit", "objective", "bound", "likely_mean"):
        assert before[name] - after[name] == pytest.approx(overheads)
    assert before["gap"] == after["gap"]


def test_a_scenario_changes_overheads_and_known_moves(tabs):
    tabs["Overheads"] = OVERHEADS
    tabs["Known moves"] = [MOVES, THREE_JOINERS]
    with_scenarios(
        tabs, ("A", "Amount", "Multiply", 2), ("A", "Joining", "Multiply", 0)
    )

    firm = read(tabs).scenarios["A"].firm

    assert firm.overheads.tolist() == pytest.approx([220_000, 342_000])
    assert not firm.joining.any()


@pytest.mark.parametrize("name", ["Overheads", "Known moves", "Actuals"])
def test_an_older_files_own_sheet_of_a_later_tabs_name_stays_its_own(tabs, name):
    set_setting(tabs, "Format version", 2)
    fingerprint_without = read(tabs).scenarios["Base"].fingerprint
    tabs[name] = [["Item", "Amount", "Owner"], ["Rent", "lots", "Finance"]]

    inputs = read(tabs)

    assert inputs.scenarios["Base"].fingerprint == fingerprint_without
    assert any("sheet of your own" in problem.message for problem in inputs.problems)


def test_the_partners_figures(tabs):
    set_setting(tabs, "Partners share the profit", "Yes")
    with_column(tabs, "Rates", "Working hours", 2000)

    result = solved_base(tabs)

    plan = result.solution.plan
    figures = result.figures
    partners = plan.headcount[:, SENIOR, 0].sum()
    per_partner = figures["Profit"][0] / partners + 90_000
    assert figures["Profit per partner"][0] == pytest.approx(per_partner)
    utilisation = plan.hours_sold[..., 0].sum() / plan.headcount[..., 0].sum() / 2000
    assert figures["Billable utilisation"][0] == pytest.approx(utilisation)
    assert utilisation < 0.75


def test_the_page_speaks_up_about_fast_growth(tabs):
    set_values(tabs, "Demand", "Tax", {"Max income": 9_000_000})

    _, page = solved_with_its_page(tabs)

    assert "Junior grows from 32 to" in page


def test_the_page_speaks_up_about_work_turned_away(tabs):
    set_values(tabs, "Demand", "Tax", {"Max income": 9_000_000})
    with_limits(tabs, {"Max hires": 12})

    _, page = solved_with_its_page(tabs)

    assert "Retail / Tax can't serve" in page


@pytest.mark.parametrize(
    ("changes", "best_known"),
    [
        ([], 224_061_237),
        ([Change(schema.TRANSFERS, "None")], 219_355_443),
        ([Change(schema.MAX_TRANSFERS, 10.0)], 222_903_358),
        ([Change(schema.MAX_DISMISSALS, 0.0)], 207_767_688),
    ],
    ids=["as it is", "no transfers", "few transfers", "no dismissals"],
)
def test_the_example_in_fte_reaches_the_whole_models_answer(changes, best_known):
    firm = changed_firm(
        EXAMPLE,
        Change(schema.ROUNDING, "FTE"),
        Change(schema.LOOK_AHEAD, 0.0),
        Change(schema.MAX_SHORT, 0.0),
        *changes,
    )

    (solution,) = solve_all([Job("", firm)])

    overheads = firm.overheads.sum()
    assert solution.objective - overheads == pytest.approx(best_known, rel=2e-4)
    assert solution.bound - overheads >= best_known - 1


def test_the_example_raises_no_warning():
    planning = Planning(read_grids(EXAMPLE))

    assert planning.inputs.problems == ()
