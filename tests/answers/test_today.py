"""Today is a steady year, so that a plan can be held against it like for like."""

import pytest

import consultplan
from consultplan.answers.pages import Pages
from consultplan.answers.today import bridge_from
from consultplan.inputs.loading import load
from consultplan.model.steady_year import steady_year, todays_profit
from consultplan.planning.run import Planning

from ..report.test_pages import table
from ..support.tabs import (
    ROOT,
    as_a_real_firm,
    grids,
    read,
    with_column,
    with_scenarios,
)


def test_leavers_are_replaced_first_from_the_eligible(tabs):
    """Audit loses 15% of its 10 seniors. Of its 20 juniors 4 are eligible, and the passed-over all leave."""
    today = read(with_column(tabs, "Rates", "Passed-over turnover", None, 1)).today
    plan = steady_year(today)
    assert plan.promoted_in[0, :, 0] == pytest.approx([0, 1.5])
    assert plan.hired[0, :, 0] == pytest.approx([1.5 + 2.5 + 0.15 * 17.5, 0])
    assert plan.capacity_hours[0, 0, 0] == pytest.approx(
        1500 * (20 - 0.2 * plan.hired[0, 0, 0])
    )
    assert todays_profit(today) == pytest.approx(
        plan.income.sum() - 2_790_000 - 5000 * plan.hired.sum()
    )


def test_a_firm_in_which_nothing_changes_earns_next_year_what_it_does_today():
    tabs = consultplan.load(ROOT / "benchmarks/firms/advisory")
    tabs["Demand"][["Growth", "Price growth"]], tabs["Costs"]["Cost growth"] = 0, 0
    tabs["Settings"].loc[len(tabs["Settings"])] = "Rounding", "FTE"
    today = todays_profit(load(ROOT / "benchmarks/firms/advisory").today)
    assert consultplan.solve(tabs, gap=1e-3).by_year["profit"][0] == pytest.approx(
        today, rel=0.02
    )


def test_the_bridge_adds_up_and_each_change_shows_under_its_own_name(tabs):
    tabs["Overheads"] = [["Amount", "Growth"], [500_000, 0.04]]
    rows = (
        ("Fees", "Fees", "Multiply", 1.1),
        ("Pay", "Labour cost", "Multiply", 1.1),
        ("Work", "Work", "Multiply", 0.9),
    )
    planning, bridges = Planning(grids(with_scenarios(as_a_real_firm(tabs), *rows))), {}
    today = planning.inputs.today
    for one in planning.solve():
        parts = bridges[one.name] = bridge_from(
            today, planning.inputs.scenarios[one.name].firm, one.solution.plan
        )
        assert todays_profit(today) + sum(parts.values()) == pytest.approx(
            one.figures["Profit"][0], abs=1e-6
        )
        assert parts["Overheads"] == pytest.approx(-20_000)
    for name in ("Fees", "Pay", "Work"):
        assert (
            max(
                bridges[name],
                key=lambda part: abs(bridges[name][part] - bridges["Base"][part]),
            )
            == name
        )
    (row,) = table(
        Pages(planning).scenario("Pay"), "From today's profit to that of 2027"
    )
    assert (row["Today"], row["Pay"]) == (todays_profit(today), bridges["Pay"]["Pay"])
