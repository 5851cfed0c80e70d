"""Today is a steady year, so that a plan can be held against it like for like."""

import subprocess
import sys

import pytest

import consultplan
from consultplan.answers.pages import Pages
from consultplan.answers.today import bridge_from
from consultplan.inputs.loading import load
from consultplan.model.steady_year import steady_year, todays_profit

from ..support.pages import table
from ..support.tabs import ROOT, as_a_real_firm, read, with_column, with_scenarios
from .small_firms import solved

AUDIT = 0
JUNIOR = 0


def test_leavers_are_replaced_first_from_the_eligible(tabs):
    """Audit loses 15% of its 10 seniors, and 4 of its 20 juniors are eligible."""
    today = read(with_column(tabs, "Rates", "Passed-over turnover", None, 1)).today

    plan = steady_year(today)

    promoted = 1.5
    passed_over = 2.5  # They all leave.
    juniors_hired = promoted + passed_over + 0.15 * (20 - passed_over)
    assert plan.promoted_in[AUDIT, :, 0] == pytest.approx([0, promoted])
    assert plan.hired[AUDIT, :, 0] == pytest.approx([juniors_hired, 0])
    hours = 1500 * (20 - 0.2 * juniors_hired)
    assert plan.capacity_hours[AUDIT, JUNIOR, 0] == pytest.approx(hours)
    costs = 2_790_000 + 5000 * plan.hired.sum()
    assert todays_profit(today) == pytest.approx(plan.income.sum() - costs)


def test_a_firm_in_which_nothing_changes_earns_next_year_what_it_does_today():
    folder = ROOT / "benchmarks/firms/advisory"
    today = todays_profit(load(folder).today)
    tabs = consultplan.load(folder)
    tabs["Demand"][["Growth", "Price growth"]] = 0
    tabs["Costs"]["Cost growth"] = 0
    tabs["Settings"].loc[len(tabs["Settings"])] = ["Rounding", "FTE"]

    results = consultplan.solve(tabs, gap=1e-3)

    assert results.by_year["profit"][0] == pytest.approx(today, rel=0.02)


def test_the_bridge_adds_up_and_each_change_shows_under_its_own_name(tabs):
    tabs["Overheads"] = [["Amount", "Growth"], [500_000, 0.04]]
    with_scenarios(
        as_a_real_firm(tabs),
        ("Fees", "Fees", "Multiply", 1.1),
        ("Pay", "Labour cost", "Multiply", 1.1),
        ("Work", "Work", "Multiply", 0.9),
    )
    planning = solved(tabs)
    today = planning.inputs.today

    bridges = {}
    for result in planning.results():
        firm = planning.inputs.scenarios[result.name].firm
        bridges[result.name] = bridge_from(today, firm, result.solution.plan)
    page = Pages(planning).scenario("Pay")

    for result in planning.results():
        steps = bridges[result.name]
        next_year = todays_profit(today) + sum(steps.values())
        assert next_year == pytest.approx(result.figures["Profit"][0], abs=1e-6)
        assert steps["Overheads"] == pytest.approx(-20_000)
    base = bridges["Base"]
    for name in ("Fees", "Pay", "Work"):
        changes = {step: abs(bridges[name][step] - base[step]) for step in base}
        assert max(changes, key=changes.get) == name
    (row,) = table(page, "From today's profit to that of 2027")
    assert row["Today"] == todays_profit(today)
    assert row["Pay"] == bridges["Pay"]["Pay"]


def test_todays_sentence_needs_none_of_the_slow_libraries():
    script = "import sys, consultplan.answers.today; print(*sys.modules)"

    printed = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT)

    loaded = printed.decode().split()
    assert "pandas" not in loaded
    assert "matplotlib" not in loaded
