import pickle
import re
from dataclasses import replace
from unittest import mock

import pypdf
import pytest

from consultplan.analysis.comparison import compare, profit_bridge
from consultplan.parallel import Crew, Seat
from consultplan.planning import Pages, Planning
from consultplan.planning import run as planning_module
from consultplan.report.blocks import Table, Text
from consultplan.report.compare_page import compare_page
from consultplan.report.drawing import draw_charts
from consultplan.solving import silently

from ..support import tasks
from ..support.tabs import grids, with_limits, with_scenarios, write_folder


def words(page):
    return " ".join(block.text for block in page.blocks if isinstance(block, Text))


def table(page, title):
    (found,) = (block for block in page.blocks if isinstance(block, Table) and block.title == title)
    return [dict(zip(found.header, row, strict=True)) for row in found.rows]


def test_compare_says_who_wins_by_how_much_and_why(solved_office):
    page = Pages(solved_office).compare
    assert words(page).startswith(
        "Boom earns the most, like for like: EUR 7.884 million more than Base, mainly from higher income."
    )
    rows = {row["Scenario"]: row for row in table(page, "Scenarios by profit, if the forecast holds (EUR)")}
    causes = [rows[name]["Main cause"] for name in ("No layoffs", "FTE", "Automatic promotion")]
    assert causes == ["Within the gap", "Not like for like", "Higher labour cost"]
    assert rows["Downturn"]["What it changes"] == "Growth = -5% in 2027"


def test_the_bridge_adds_up_to_the_difference(solved_office):
    frame = compare(solved_office.results())
    assert profit_bridge(frame).sum(axis=1).tolist() == pytest.approx(frame["d_profit"].drop("Base").tolist(), abs=0.01)


def test_a_difference_within_the_gaps_wins_nothing(solved_office):
    base, _, boom, *_ = solved_office.results()
    unsure = replace(base, solution=replace(base.solution, bound=base.solution.objective + 1e7))
    assert words(compare_page(solved_office.inputs, [unsure, boom], "")).startswith("No scenario clearly beats Base")
    assert words(compare_page(solved_office.inputs, [base, replace(boom, stale=True)], "")).startswith("Base earns")


def test_the_rounding_note_points_to_carried_remainders_only_when_it_matters(solved_office, tabs):
    assert "imply 1,129 exits and the plan counts 905" in words(Pages(solved_office).scenario("Base"))
    assert "set Remainders to Carried" in words(Pages(solved_office).scenario("Base"))
    for row in tabs["Staff"][1:] + tabs["Demand"][1:3]:
        row[3:5] = (10 * value for value in row[3:5])
    large = Planning(grids(tabs))
    large.solve()
    assert "rounded down" not in words(Pages(large).scenario("Base"))


def test_binding_limits_show_with_an_estimate(solved_office):
    page = Pages(solved_office).scenario("Hiring cap")
    assert [(row["State"], row["Easing by one ≈"] > 10_000) for row in table(page, "Limits")] == [("Binds", True)] * 3
    assert "is an estimate" in words(page)


def test_a_firm_with_nobody_in_it_still_draws(tabs):
    tabs["Demand"][1:] = [["Retail", "Tax", None, None, 1000, 100, None]]  # too little to hire for
    tabs["Staff"][1:], tabs["Team mix"] = [["Retail", "Tax", "Junior", 0]], [["Grade", "Share"], ["Junior", 1]]
    planning = Planning(grids(with_scenarios(tabs, ("Other", "Turnover", "Set", 0))))
    for title in ("Pyramid price", "Sensitivity"):
        planning.study(title)
    planning.complete()
    pages = Pages(planning)
    pages.draw(pages.report())
    charts = [chart for page in pages.report() for chart in page.charts]
    assert len(charts) == 4 + 2 * 7 + 2 + 4 and all(chart.png.startswith(b"\x89PNG") for chart in charts)
    assert all(pickle.dumps(chart) for chart in charts)  # or it couldn't go to a side process


def test_a_side_process_draws_the_same_pictures(solved_example, two_cores, caplog):
    alone, shared = (Pages(solved_example) for _ in range(2))
    crew = Crew()
    (side,) = crew.for_tasks(2, "matplotlib.figure", worth_starting=True)
    side.run(tasks.draw, shared.compare.charts[0], Seat())  # so that it is quick enough to get some
    with mock.patch.object(side, "run", wraps=side.run) as sent:
        draw_charts([shared.compare, shared.scenario("Base")], crew, silently)
    assert sent.call_count > 1 and not caplog.messages
    for page, other in ((shared.compare, alone.compare), (shared.scenario("Base"), alone.scenario("Base"))):
        assert [vars(one)["png"] for one in page.charts] == [one.png for one in other.charts]


def test_the_pdf_has_the_comparison_then_each_scenario_then_the_risk(tabs, run, tmp_path):
    awkward = r"Łódź <b>& $\frac$"
    tabs["Settings"][4][1] = "$"
    with_scenarios(tabs, (awkward, "Growth", "Set", 0.05), ("Freeze", "Max hires", "Set", 0))
    assert run("report", write_folder(tabs, tmp_path / "firm"), tmp_path / "report.pdf").status == 3
    pages = [page.extract_text() for page in pypdf.PdfReader(tmp_path / "report.pdf").pages]
    titles = [
        re.sub(r"^Workforce plan · consultplan \S+\s+\d+\s+", "", page).split("consultplan")[0].strip()
        for page in pages
    ]
    start = titles.index("Base")
    assert titles[0] == "Compare" and titles[start : start + 4] == [
        "Base",
        awkward,
        "Freeze",
        "How risky the plan is: Base",
    ]
    assert "Growth = 5%" in pages[start + 1] and "There is no plan" in pages[start + 2]


def test_the_report_solves_only_what_the_workbook_lacks(tabs, make_workbook, run, tmp_path, monkeypatch):
    workbook = make_workbook(with_scenarios(with_limits(tabs, {"Max hires": 30}), ("Other", "Growth", "Set", 0.05)))
    run("solve", workbook, "--scenario", "Base")
    run("sensitivity", workbook)
    solve, asked, before = planning_module.solve_all, [], workbook.read_bytes()
    monkeypatch.setattr(planning_module, "solve_all", lambda jobs, *rest: asked.extend(jobs) or solve(jobs, *rest))
    assert run("report", workbook, tmp_path / "report.pdf").status == 0
    assert [job.name for job in asked] == ["Other"] and workbook.read_bytes() == before
    assert any("What matters most" in page.extract_text() for page in pypdf.PdfReader(tmp_path / "report.pdf").pages)


def test_a_plan_that_sells_hours_which_no_team_could_deliver_says_so(tabs):
    for row in tabs["Demand"][1:3]:
        row[3] = None
    tabs["Costs"][2][4] = 400_000
    for work_sold, is_warned in (("By grade", True), ("Whole teams", False)):
        planning = Planning(grids({**tabs, "Settings": [*tabs["Settings"], ["Work sold", work_sold]]}))
        planning.solve()
        assert ("Set Work sold to Whole teams" in words(Pages(planning).scenario("Base"))) == is_warned


def test_the_headline_is_conditional_and_has_its_range_beside_it(solved_example):
    base = solved_example.results()[0]
    assert base.totals["likely_low"] < base.totals["likely_high"] < 1.05 * base.totals["profit"]
    assert re.search(
        r"If the forecast holds, the firm earns EUR [\d.]+ million over .* likely range is EUR [\d.]+ million to",
        words(Pages(solved_example).scenario("Base")),
    )


def test_a_firm_typed_in_millions_shows_decimals(tabs):
    for tab, columns in (("Demand", slice(3, 6)), ("Costs", slice(4, 7)), ("Grades", slice(3, 4))):
        for row in tabs[tab][1:]:
            row[columns] = [one and one / 1e6 for one in row[columns]]
    planning = Planning(grids(with_scenarios(tabs, ("Dear", "Labour cost", "Multiply", 0.95))))
    planning.solve()
    assert re.search(r"earns EUR 9\.\d\d+ over", words(Pages(planning).scenario("Base")))
    assert re.search(r"EUR 0\.\d\d+ more than Base", words(Pages(planning).compare))


def test_next_years_actions_lead_from_todays_staff_to_the_plans(solved_example):
    *grades, total = table(Pages(solved_example).scenario("Base"), "Next year's actions: 2027")
    for row in grades:
        gained = row["Hire"] + row["Promote in"]
        lost = row["Promote out"] + row.get("Dismiss", 0) + row["Exits expected"]
        assert row["Staff today"] + gained - lost == row["Staff after"]
    assert total["Staff after"] == solved_example.results()[0].solution.plan.headcount[:, :, 0].sum()


def test_a_difference_that_chance_exits_could_explain_is_a_tie(solved_example):
    base, *_ = solved_example.results()
    chance = base.totals["chance"]

    def verdict(lead):
        totals = base.totals | {name: base.totals[name] + lead for name in ("profit", "income")}
        return words(compare_page(solved_example.inputs, [base, replace(base, name="Boom", totals=totals)], ""))

    assert chance > 2 * base.uncertainty and "who happens to leave could explain" in verdict(chance)
    assert verdict(3 * chance).startswith("Boom earns the most")


def test_the_reason_given_for_a_low_range_holds_when_income_is_certain(tabs):
    for row in tabs["Demand"][1:3]:
        row[3] = None
    tabs["Settings"] += [["Firm income spread", 0], ["Practice income spread", 0], ["Remainders", "Carried"]]
    planning = Planning(grids(tabs))
    (base,) = planning.solve()
    assert base.totals["likely_low"] + base.totals["likely_high"] < 2 * base.totals["profit"]
    assert "below the plan because unplanned exits" in words(Pages(planning).scenario("Base"))


def test_a_dismissal_budget_with_nobody_to_dismiss_is_explained(tabs):
    planning = Planning(grids(with_scenarios(tabs, ("Strict", "Poor performance", "Set", 0.2))))
    assert planning.solve()[1].totals["dismissed"] == 0
    assert re.search(r"Dismissal budget: [^:]+, poor performance included", words(Pages(planning).scenario("Strict")))


def test_a_fall_in_hiring_shows_the_fewest_hires_allowed(tabs):
    limits = {"Max hiring change": 0.25}, {"Year": 2027, "Min hires": 40}
    planning = Planning(grids(with_limits(tabs, *limits)))
    planning.solve()
    (row,) = (one for one in table(Pages(planning).scenario("Base"), "Limits") if one["Limit"] == "Max hiring change")
    assert (row["Allowed"], row["Used"]) == (29, 29)
