"""The pages say what applies to the plan, agree with each other, and make a report."""

import pickle
import re
from unittest import mock

import pytest

from consultplan.answers.drawing import draw_charts
from consultplan.answers.pages import Pages, complete_for_the_report
from consultplan.answers.studies import PYRAMID_PRICE, RISK, SENSITIVITY
from consultplan.answers.studies import risk as risk_module
from consultplan.money import in_words
from consultplan.parallel import Crew, Seat
from consultplan.planning import run as planning_module
from consultplan.report.blocks import Text
from consultplan.report.pdf import pdf_of
from consultplan.solving import silently, solve_all

from ..support import tasks
from ..support.editing import scale_column, set_setting, set_values
from ..support.pages import table, table_row, words
from ..support.pdfs import page_texts
from ..support.solving import planning_of
from ..support.tabs import with_limits, with_scenarios
from .small_firms import base_page, drop_min_incomes, solved


def charts_of(pages):
    """Return all the charts of these pages."""
    return [chart for page in pages for chart in page.charts]


def printed_sentences(page):
    """Return the paragraphs and headings of a page that the PDF shows."""
    texts = [block for block in page.blocks if isinstance(block, Text)]
    return [block.text for block in texts if not block.sheet_only]


def test_the_rounding_note_points_to_carried_remainders(solved_office):
    page = Pages(solved_office).scenario("Base")

    assert "imply 1,129 exits and the plan counts 905" in words(page)
    assert "set Remainders to Carried" in words(page)


def test_there_is_no_rounding_note_where_the_teams_are_large(tabs):
    scale_column(tabs, "Staff", "Headcount", 10)
    scale_column(tabs, "Demand", "Min income", 10)
    scale_column(tabs, "Demand", "Max income", 10)

    page = base_page(tabs)

    assert "rounded down" not in words(page)


def test_binding_limits_show_with_an_estimate(solved_office):
    page = Pages(solved_office).scenario("Hiring cap")

    limits = table(page, "Limits")
    assert len(limits) == 3
    for limit in limits:
        assert limit["State"] == "Binds"
        assert limit["Easing by one ≈"] > 10_000
    assert "is an estimate" in words(page)


def test_a_fall_in_hiring_shows_the_fewest_hires_allowed(tabs):
    with_limits(tabs, {"Max hiring change": 0.25}, {"Year": 2027, "Min hires": 40})

    page = base_page(tabs)

    limit = table_row(page, "Limits", "Max hiring change")
    assert limit["Allowed"] == 29
    assert limit["Used"] == 29


@pytest.mark.parametrize(
    ("work_sold", "should_warn"),
    [("By grade", True), ("Whole teams", False)],
    ids=["by grade", "whole teams"],
)
def test_a_plan_that_sells_hours_which_no_team_could_deliver_says_so(
    tabs, work_sold, should_warn
):
    drop_min_incomes(tabs)
    set_values(tabs, "Costs", "Senior", {"Labour cost": 400_000})
    set_setting(tabs, "Work sold", work_sold)

    page = base_page(tabs)

    warns = "Set Work sold to Whole teams" in words(page)
    assert warns == should_warn


def test_a_firm_typed_in_millions_shows_decimals(tabs):
    money_columns = {
        "Demand": ["Min income", "Max income", "Price per hour"],
        "Costs": ["Labour cost", "Hiring cost", "Dismissal cost"],
        "Grades": ["Pyramid penalty"],
    }
    for tab, headings in money_columns.items():
        for heading in headings:
            scale_column(tabs, tab, heading, 1e-6)
    with_scenarios(tabs, ("Dear", "Labour cost", "Multiply", 1.05))

    pages = Pages(solved(tabs))

    assert re.search(r"earns EUR 9\.\d\d+ over", words(pages.scenario("Base")))
    assert re.search(r"EUR 0\.\d\d+ against Base", words(pages.compare))


def test_a_dismissal_budget_with_nobody_to_dismiss_is_explained(tabs):
    with_scenarios(tabs, ("Strict", "Poor performance", "Set", 0.2))

    pages = Pages(solved(tabs))

    assert pages.results["Strict"].totals.dismissed == 0
    said = words(pages.scenario("Strict"))
    assert re.search(r"Dismissal budget: [^:]+, poor performance included", said)


@pytest.mark.parametrize(
    ("scenarios", "should_hint"),
    [([], True), ([("Lean", "Staff for", "Set", "Chance")], False)],
    ids=["none does", "one does"],
)
def test_risk_hints_at_chance_unless_a_scenario_staffs_for_it(
    tabs, scenarios, should_hint
):
    planning = planning_of(with_scenarios(tabs, *scenarios))

    RISK.run(planning)

    hints = "Staffing for chance" in words(Pages(planning).study(RISK))
    assert hints == should_hint


def test_every_page_gives_the_same_profit_and_the_same_range_around_it(solved_example):
    RISK.run(solved_example)

    pages = Pages(solved_example)
    base = pages.scenario("Base")
    risk = pages.study(RISK)
    summary = pages.report(in_full=False)[0]

    # Each of these has the years, and then their sum.
    figures = pages.results["Base"].figures
    profit = figures["Profit"]
    low = figures["Likely profit, low"]
    high = figures["Likely profit, high"]
    for least, planned, most in zip(low, profit, high, strict=True):
        assert least < planned < most

    first_profit = in_words(profit[0], "EUR")
    first_range = f"likely {in_words(low[0])} to {in_words(high[0])}"
    assert f"The plan earns {first_profit} in 2027, {first_range}." in words(base)
    assert table_row(risk, "By year", "Likely from")["2027"] == low[0]

    whole_range = f"likely {in_words(low[-1])} to {in_words(high[-1])}"
    assert whole_range in words(base)
    assert whole_range in words(risk)
    assert whole_range in words(summary)
    compared = table(pages.compare, "All years (EUR)")[0]
    assert compared["Profit"] == profit[-1]
    assert compared["Likely from"] == low[-1]
    assert compared["Likely up to"] == high[-1]

    moved = solved_example.findings[RISK.title].outlook.moved
    assert words(risk).count("placed around the forecast") == 1
    assert f"ceiling, expect {in_words(moved, 'EUR')} less" in words(risk)


def test_a_firm_with_nobody_in_it_still_draws(tabs):
    tabs["Demand"] = [
        ["Industry", "Business line", "Max income", "Price per hour"],
        ["Retail", "Tax", 1000, 100],  # This is too little to hire for.
    ]
    tabs["Staff"] = [
        ["Industry", "Business line", "Grade", "Headcount"],
        ["Retail", "Tax", "Junior", 0],
    ]
    tabs["Team mix"] = [["Grade", "Share"], ["Junior", 1]]
    planning = planning_of(with_scenarios(tabs, ("Other", "Turnover", "Set", 0)))
    PYRAMID_PRICE.run(planning)
    SENSITIVITY.run(planning)
    complete_for_the_report(planning)
    pages = Pages(planning)
    report = pages.report(in_full=True)

    pages.draw(report)

    charts = charts_of(report)
    assert len(charts) == 2 * 5 + 4 + 2 + 2
    for chart in charts:
        assert chart.png.startswith(b"\x89PNG")
        assert pickle.dumps(chart)  # Otherwise it couldn't go to a side process.


@pytest.mark.slow
def test_a_side_process_draws_the_same_pictures(solved_example, two_cores, caplog):
    alone = Pages(solved_example)
    shared = Pages(solved_example)
    alone_pages = [alone.compare, alone.scenario("Base")]
    shared_pages = [shared.compare, shared.scenario("Base")]
    crew = Crew()
    (side,) = crew.for_tasks(2, "matplotlib.figure", worth_starting=True)
    # Once it has drawn a chart, the side process is quick enough to get some.
    side.run(tasks.draw, shared.compare.charts[0], Seat())

    with mock.patch.object(side, "run", wraps=side.run) as sent:
        draw_charts(shared_pages, crew, silently)

    assert sent.call_count > 1
    assert not caplog.messages
    # Asking a chart for its `png` would draw a picture that is missing.
    already_drawn = [vars(chart)["png"] for chart in charts_of(shared_pages)]
    assert already_drawn == [chart.png for chart in charts_of(alone_pages)]


@pytest.mark.slow
def test_the_report_solves_only_what_the_workbook_lacks(
    tabs, make_workbook, run, tmp_path, monkeypatch
):
    with_limits(tabs, {"Max hires": 30})
    with_scenarios(tabs, ("Other", "Growth", "Set", 0.05))
    workbook = make_workbook(tabs)
    run("solve", workbook, "--scenario", "Base")
    run("sensitivity", workbook)
    before = workbook.read_bytes()
    pdf = tmp_path / "report.pdf"
    asked_for = []

    def note_and_solve(jobs, *rest):
        asked_for.extend(job.name for job in jobs)
        return solve_all(jobs, *rest)

    for module in (planning_module, risk_module):
        monkeypatch.setattr(module, "solve_all", note_and_solve)

    reported = run("report", workbook, pdf, "--full")

    assert reported.status == 0
    assert asked_for == ["Other", "Base, staffed for chance"]
    assert workbook.read_bytes() == before
    assert any("What matters most" in text for text in page_texts(pdf.read_bytes()))


def test_the_short_report_leads_with_the_answer_and_has_no_solver_figures(
    solved_example,
):
    RISK.run(solved_example)

    pages = Pages(solved_example).report(in_full=False)
    printed = page_texts(pdf_of(pages, "Plan", in_full=False))

    titles = [page.title for page in pages]
    assert titles[:3] == ["The plan to adopt: Base", "Base", "Compare"]
    assert len(printed) <= 8
    assert not re.search(r"\b(Gap \d|[Ss]econds)\b", " ".join(printed))

    front_page = " ".join(printed[0].split())
    assert "Adopt Base" in front_page
    assert "The plan earns" in front_page
    assert "Next year's actions" in front_page
    assert "would cost most" in front_page
    front_charts = " ".join(chart.title for chart in pages[0].charts).lower()
    for subject in ("capacity against demand", "hires", "promotions", "turnover"):
        assert subject in front_charts

    sentences = [text for page in pages for text in printed_sentences(page)]
    assert len(sentences) == len(set(sentences))
