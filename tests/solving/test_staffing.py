"""Staffing levels, typed and chosen."""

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

from ..report.test_pages import table, words
from ..support.tabs import (
    ROOT,
    as_a_real_firm,
    base_firm,
    grids,
    with_column,
    with_scenarios,
)


@pytest.mark.parametrize("method", ["auto", "single"])
@pytest.mark.parametrize("rounding", ["Whole people", "FTE"])
def test_a_level_plans_for_less_demand_and_then_meets_all_of_it(tabs, method, rounding):
    as_a_real_firm(tabs)["Settings"].append(["Rounding", rounding])
    with_scenarios(
        tabs,
        ("Level", "Staffing level", "Set", 0.9),
        ("Less", "Max income", "Multiply", 0.9),
    )
    planning = Planning(grids(tabs), options=Options(method=method, gap=1e-6))
    level, less = planning.solve(["Level", "Less"])
    assert (level.solution.objective, level.solution.bound) == pytest.approx(
        (less.solution.objective,) * 2, rel=2e-6
    )
    assert (
        level.totals.income > less.totals.income
        and level.totals.profit > less.totals.profit
    )
    assert planning.freshness.current(planning.inputs.scenarios["Level"])


def test_a_level_never_goes_below_the_least_hours(tabs):
    firm = base_firm(tabs)
    assert firm.staffed_to(np.full(firm.shape, 0.6)).max_hours[0] == pytest.approx(
        firm.min_hours[0]
    )


def test_a_typed_level_is_not_chosen(tabs):
    as_a_real_firm(tabs)["Settings"].append(["Staff for", "Chance"])
    for levels in levels_for_chance(
        base_firm(with_column(tabs, "Rates", "Staffing level", None, 1.0))
    ):
        assert (levels[:, 0] == 1).all()


@pytest.mark.parametrize(
    ("folder", "gain"),
    [
        (EXAMPLES / "boutique", 0.005),
        (ROOT / "benchmarks/firms/accountants", 0),
        (ROOT / "benchmarks/firms/advisory", 0.05),
    ],
    ids=lambda one: getattr(one, "name", ""),
)
def test_staffing_for_chance_gains_on_futures_that_it_never_saw(folder, gain):
    planning = Planning(read_grids(folder), options=Options(gap=1e-3))
    (base,), scenario = planning.solve(["Base"]), planning.inputs.scenarios["Base"]
    (chance,) = planning._solve(
        [
            planning.inputs.variant(
                scenario, "Chance", [Change(schema.STAFF_FOR, "Chance")]
            )
        ]
    )
    means = [
        likely_profits(
            scenario.firm.shown, one.shown_plan, 1500, (0.05, 0.1), 99
        ).mean()
        for one in (base, chance)
    ]
    assert means[1] >= (1 + gain) * means[0]


def test_the_sheet_says_what_was_chosen_and_what_it_rests_on(tabs):
    rows = [(name, "Staff for", "Set", "Chance") for name in ("Wild", "Calm")]
    rows += [
        ("Wild", "Firm income spread", "Set", 0.3),
        ("Calm", "Staffing level", "Set", 1),
    ]
    planning = Planning(grids(with_scenarios(as_a_real_firm(tabs), *rows)))
    base, wild, _ = planning.solve()
    page = Pages(planning).scenario("Wild")
    assert "more on average" in words(
        page
    ) and "two income spreads on Settings" in words(page)
    assert wild.totals.staffing_gain.cost_if_the_forecast_holds == pytest.approx(
        base.totals.profit - wild.totals.profit, rel=0.02
    )
    assert (
        max(row["Level"] for row in table(page, "Staffing levels, as shares of demand"))
        < 1
    )
    assert "finds nothing better" in words(Pages(planning).scenario("Calm"))


def test_levels_that_bring_nothing_cost_no_proof_and_leave_the_parents_plan(
    monkeypatch,
):
    planning = Planning(
        read_grids(ROOT / "benchmarks/firms/up-or-out"), options=Options(gap=1e-3)
    )
    (base,), scenario = planning.solve(["Base"]), planning.inputs.scenarios["Base"]
    monkeypatch.setattr(Proof, "bound", None)
    (chance,) = planning._solve(
        [
            planning.inputs.variant(
                scenario, "Chance", [Change(schema.STAFF_FOR, "Chance")]
            )
        ]
    )
    assert (chance.solution.status, chance.solution.objective) == (
        "optimal",
        base.solution.objective,
    )


def test_a_parent_that_differs_in_more_than_chance_is_not_the_plain_plan(tabs):
    rows = [
        ("Both", "Staff for", "Set", "Chance"),
        ("Both", "Max income", "Multiply", 1.3),
    ]
    planning = Planning(grids(with_scenarios(as_a_real_firm(tabs), *rows)))
    base, both = planning.solve()
    assert (
        both.solution.forecast_moves[:, HEADCOUNT].sum()
        > base.solution.plan.headcount.sum()
    )
