"""Staffing levels, typed or chosen, scale the demand that a plan is made for."""

import numpy as np
import pytest

from consultplan import schema
from consultplan.answers.pages import Pages
from consultplan.inputs.files.sources import EXAMPLES, read_grids
from consultplan.inputs.scenarios import Change
from consultplan.model.futures import likely_profits
from consultplan.model.moves import HEADCOUNT
from consultplan.model.staffing_levels import levels_for_chance
from consultplan.planning.jobs import Options
from consultplan.planning.run import Planning
from consultplan.solving.decomposition.proof import Proof

from ..support.editing import set_setting
from ..support.pages import table, words
from ..support.solving import planning_of
from ..support.tabs import ROOT, as_a_real_firm, base_firm, with_column, with_scenarios

FIRMS = ROOT / "benchmarks/firms"
AUDIT = 0
JUNIOR = 0


def solved_for_chance(planning):
    """Solve a variant of Base that staffs for chance, and return its result."""
    base = planning.inputs.scenarios["Base"]
    change = Change(schema.STAFF_FOR, "Chance")
    (result,) = planning.search([planning.inputs.variant(base, "Chance", [change])])
    return result


def mean_profit(firm, result):
    """Return the mean profit of a result, in futures with a seed of their own."""
    profits = likely_profits(
        firm.shown, result.shown_plan, futures=1500, spreads=(0.05, 0.1), seed=99
    )
    return profits.mean()


@pytest.mark.parametrize("method", ["auto", "single"])
@pytest.mark.parametrize("rounding", ["Whole people", "FTE"])
def test_a_level_plans_for_less_demand_and_then_meets_all_of_it(tabs, method, rounding):
    as_a_real_firm(tabs)
    set_setting(tabs, "Rounding", rounding)
    with_scenarios(
        tabs,
        ("Level", "Staffing level", "Set", 0.9),
        ("Less", "Max income", "Multiply", 0.9),
    )
    planning = planning_of(tabs, method=method, gap=1e-6)

    level, less = planning.solve(["Level", "Less"])

    worth_with_less_demand = pytest.approx(less.solution.objective, rel=2e-6)
    assert level.solution.objective == worth_with_less_demand
    assert level.solution.bound == worth_with_less_demand
    assert level.totals.income > less.totals.income
    assert level.totals.profit > less.totals.profit
    assert planning.freshness.current(planning.inputs.scenarios["Level"])


def test_a_level_never_goes_below_the_least_hours(tabs):
    firm = base_firm(tabs)

    staffed = firm.staffed_to(np.full(firm.shape, 0.6))

    assert staffed.max_hours[AUDIT] == pytest.approx(firm.min_hours[AUDIT])


def test_a_typed_level_is_not_chosen(tabs):
    as_a_real_firm(tabs)
    set_setting(tabs, "Staff for", "Chance")
    with_column(tabs, "Rates", "Staffing level", None, 1.0)  # for juniors

    proposals = levels_for_chance(base_firm(tabs))

    assert len(proposals) > 0
    for levels in proposals:
        assert (levels[:, JUNIOR] == 1).all()


@pytest.mark.parametrize(
    ("folder", "gain"),
    [
        (EXAMPLES / "boutique", 0.005),
        (FIRMS / "accountants", 0),
        (FIRMS / "advisory", 0.05),
    ],
    ids=["boutique", "accountants", "advisory"],
)
def test_staffing_for_chance_gains_on_futures_that_it_never_saw(folder, gain):
    planning = Planning(read_grids(folder), options=Options(gap=1e-3))
    firm = planning.inputs.scenarios["Base"].firm

    (base,) = planning.solve(["Base"])
    chance = solved_for_chance(planning)
    base_profit = mean_profit(firm, base)
    chance_profit = mean_profit(firm, chance)

    assert chance_profit >= (1 + gain) * base_profit


def test_the_sheet_says_what_was_chosen_and_what_it_rests_on(tabs):
    with_scenarios(
        as_a_real_firm(tabs),
        ("Wild", "Staff for", "Set", "Chance"),
        ("Calm", "Staff for", "Set", "Chance"),
        ("Wild", "Firm income spread", "Set", 0.3),
        ("Calm", "Staffing level", "Set", 1),
    )
    planning = planning_of(tabs)

    base, wild, _ = planning.solve()
    wild_page = Pages(planning).scenario("Wild")
    calm_page = Pages(planning).scenario("Calm")

    assert "more on average" in words(wild_page)
    assert "two income spreads on Settings" in words(wild_page)
    cost = wild.totals.staffing_gain.cost_if_the_forecast_holds
    assert cost == pytest.approx(base.totals.profit - wild.totals.profit, rel=0.02)
    rows = table(wild_page, "Staffing levels, as shares of demand")
    assert max(row["Level"] for row in rows) < 1
    assert "finds nothing better" in words(calm_page)


def test_levels_that_bring_nothing_cost_no_proof_and_leave_the_parents_plan(
    monkeypatch,
):
    planning = Planning(read_grids(FIRMS / "up-or-out"), options=Options(gap=1e-3))
    (base,) = planning.solve(["Base"])
    monkeypatch.setattr(Proof, "bound", None)

    chance = solved_for_chance(planning)

    assert chance.solution.status == "optimal"
    assert chance.solution.objective == base.solution.objective


def test_a_parent_that_differs_in_more_than_chance_is_not_the_plain_plan(tabs):
    with_scenarios(
        as_a_real_firm(tabs),
        ("Both", "Staff for", "Set", "Chance"),
        ("Both", "Max income", "Multiply", 1.3),
    )

    base, both = planning_of(tabs).solve()

    people_for_the_forecast = both.solution.forecast_moves[:, HEADCOUNT].sum()
    assert people_for_the_forecast > base.solution.plan.headcount.sum()
