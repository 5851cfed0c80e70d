import io
import pickle
import re
from unittest import mock

import pypdf
import pytest

from consultplan.answers.drawing import draw_charts
from consultplan.answers.pages import Pages, complete_for_the_report
from consultplan.answers.studies import PYRAMID_PRICE, RISK, SENSITIVITY
from consultplan.money import in_words
from consultplan.parallel import Crew, Seat
from consultplan.planning import run as planning_module
from consultplan.planning.run import Planning
from consultplan.report.blocks import Table, Text
from consultplan.report.pdf import pdf_of
from consultplan.solving import silently

from ..support import tasks
from ..support.pages import table, words
from ..support.tabs import grids, with_limits, with_scenarios


def test_the_rounding_note_points_to_carried_remainders_only_when_it_matters(
    solved_office, tabs
):
    assert "imply 1,129 exits and the plan counts 905" in words(
        Pages(solved_office).scenario("Base")
    )
    assert "set Remainders to Carried" in words(Pages(solved_office).scenario("Base"))
    for row in tabs["Staff"][1:] + tabs["Demand"][1:3]:
        row[3:5] = (10 * value for value in row[3:5])
    large = Planning(grids(tabs))
    large.solve()
    assert "rounded down" not in words(Pages(large).scenario("Base"))


def test_binding_limits_show_with_an_estimate(solved_office):
    page = Pages(solved_office).scenario("Hiring cap")
    assert [
        (row["State"], row["Easing by one ≈"] > 10_000) for row in table(page, "Limits")
    ] == [("Binds", True)] * 3
    assert "is an estimate" in words(page)


def test_a_firm_with_nobody_in_it_still_draws(tabs):
    tabs["Demand"][1:] = [
        ["Retail", "Tax", None, None, 1000, 100, None]
    ]  # too little to hire for
    tabs["Staff"][1:], tabs["Team mix"] = (
        [["Retail", "Tax", "Junior", 0]],
        [["Grade", "Share"], ["Junior", 1]],
    )
    planning = Planning(grids(with_scenarios(tabs, ("Other", "Turnover", "Set", 0))))
    for study in (PYRAMID_PRICE, SENSITIVITY):
        study.run(planning)
    complete_for_the_report(planning)
    pages = Pages(planning)
    pages.draw(report := pages.report(in_full=True))
    charts = [chart for page in report for chart in page.charts]
    assert len(charts) == 2 * 5 + 4 + 2 + 2 and all(
        chart.png.startswith(b"\x89PNG") for chart in charts
    )
    assert all(
        pickle.dumps(chart) for chart in charts
    )  # or it couldn't go to a side process


@pytest.mark.slow
def test_a_side_process_draws_the_same_pictures(solved_example, two_cores, caplog):
    alone, shared = (Pages(solved_example) for _ in range(2))
    crew = Crew()
    (side,) = crew.for_tasks(2, "matplotlib.figure", worth_starting=True)
    side.run(
        tasks.draw, shared.compare.charts[0], Seat()
    )  # so that it is quick enough to get some
    with mock.patch.object(side, "run", wraps=side.run) as sent:
        draw_charts([shared.compare, shared.scenario("Base")], crew, silently)
    assert sent.call_count > 1 and not caplog.messages
    for page, other in (
        (shared.compare, alone.compare),
        (shared.scenario("Base"), alone.scenario("Base")),
    ):
        assert [vars(one)["png"] for one in page.charts] == [
            one.png for one in other.charts
        ]


@pytest.mark.slow
def test_the_report_solves_only_what_the_workbook_lacks(
    tabs, make_workbook, run, tmp_path, monkeypatch
):
    workbook = make_workbook(
        with_scenarios(
            with_limits(tabs, {"Max hires": 30}), ("Other", "Growth", "Set", 0.05)
        )
    )
    run("solve", workbook, "--scenario", "Base")
    run("sensitivity", workbook)
    solve, asked, before = planning_module.solve_all, [], workbook.read_bytes()
    monkeypatch.setattr(
        planning_module,
        "solve_all",
        lambda jobs, *rest: asked.extend(jobs) or solve(jobs, *rest),
    )
    assert run("report", workbook, tmp_path / "report.pdf", "--full").status == 0
    assert [job.name for job in asked] == ["Other", "Base, staffed for chance"]
    assert workbook.read_bytes() == before
    assert any(
        "What matters most" in page.extract_text()
        for page in pypdf.PdfReader(tmp_path / "report.pdf").pages
    )


def test_a_plan_that_sells_hours_which_no_team_could_deliver_says_so(tabs):
    for row in tabs["Demand"][1:3]:
        row[3] = None
    tabs["Costs"][2][4] = 400_000
    for work_sold, is_warned in (("By grade", True), ("Whole teams", False)):
        planning = Planning(
            grids({**tabs, "Settings": [*tabs["Settings"], ["Work sold", work_sold]]})
        )
        planning.solve()
        assert (
            "Set Work sold to Whole teams" in words(Pages(planning).scenario("Base"))
        ) == is_warned


def test_every_page_gives_the_same_profit_and_the_same_range_around_it(solved_example):
    RISK.run(solved_example)
    base, pages = solved_example.results()[0], Pages(solved_example)
    profit, low, high = (
        base.figures[name]
        for name in ("Profit", "Likely profit, low", "Likely profit, high")
    )
    assert all(
        one < two < three for one, two, three in zip(low, profit, high, strict=True)
    )
    first, in_all = (
        f"likely {in_words(low[at])} to {in_words(high[at])}" for at in (0, -1)
    )
    assert f"The plan earns {in_words(profit[0], 'EUR')} in 2027, {first}." in words(
        pages.scenario("Base")
    )
    assert all(
        in_all in words(page)
        for page in (
            pages.scenario("Base"),
            pages.study(RISK),
            pages.report(False)[0],
        )
    )
    assert table(pages.study(RISK), "By year")[1]["2027"] == low[0]
    row = next(
        block for block in pages.compare.blocks if isinstance(block, Table)
    ).rows[0]
    assert {profit[-1], low[-1], high[-1]} <= set(row)
    assert words(pages.study(RISK)).count("placed around the forecast") == 1
    assert (
        f"ceiling, expect {in_words(solved_example.findings[RISK.title].outlook.moved, 'EUR')} less"
        in words(pages.study(RISK))
    )


def test_a_firm_typed_in_millions_shows_decimals(tabs):
    for tab, columns in (
        ("Demand", slice(3, 6)),
        ("Costs", slice(4, 7)),
        ("Grades", slice(3, 4)),
    ):
        for row in tabs[tab][1:]:
            row[columns] = [one and one / 1e6 for one in row[columns]]
    planning = Planning(
        grids(with_scenarios(tabs, ("Dear", "Labour cost", "Multiply", 1.05)))
    )
    planning.solve()
    assert re.search(
        r"earns EUR 9\.\d\d+ over", words(Pages(planning).scenario("Base"))
    )
    assert re.search(r"EUR 0\.\d\d+ against Base", words(Pages(planning).compare))


def test_a_dismissal_budget_with_nobody_to_dismiss_is_explained(tabs):
    planning = Planning(
        grids(with_scenarios(tabs, ("Strict", "Poor performance", "Set", 0.2)))
    )
    assert planning.solve()[1].totals.dismissed == 0
    assert re.search(
        r"Dismissal budget: [^:]+, poor performance included",
        words(Pages(planning).scenario("Strict")),
    )


def test_a_fall_in_hiring_shows_the_fewest_hires_allowed(tabs):
    limits = {"Max hiring change": 0.25}, {"Year": 2027, "Min hires": 40}
    planning = Planning(grids(with_limits(tabs, *limits)))
    planning.solve()
    (row,) = (
        one
        for one in table(Pages(planning).scenario("Base"), "Limits")
        if one["Limit"] == "Max hiring change"
    )
    assert (row["Allowed"], row["Used"]) == (29, 29)


def test_the_short_report_leads_with_the_answer_and_has_no_solver_figures(
    solved_example,
):
    RISK.run(solved_example)
    pages = Pages(solved_example).report(in_full=False)
    texts = [
        page.extract_text()
        for page in pypdf.PdfReader(
            io.BytesIO(pdf_of(pages, "Plan", in_full=False))
        ).pages
    ]
    assert [page.title for page in pages[:3]] == [
        "The plan to adopt: Base",
        "Base",
        "Compare",
    ]
    assert len(texts) <= 8 and not re.search(
        r"\b(Gap \d|[Ss]econds)\b", " ".join(texts)
    )
    for said in (
        "Adopt Base",
        "The plan earns",
        "Next year's actions",
        "would cost most",
    ):
        assert said in " ".join(texts[0].split())
    sentences = [
        one.text
        for page in pages
        for one in page.blocks
        if isinstance(one, Text) and not one.sheet_only
    ]
    assert len(sentences) == len(set(sentences))
    titles = " ".join(chart.title for chart in pages[0].charts).lower()
    assert all(
        chart in titles
        for chart in ("capacity against demand", "hires", "promotions", "turnover")
    )


def test_risk_has_no_hint_of_chance_where_a_scenario_staffs_for_it(tabs):
    hints = []
    for rows in ([], [("Lean", "Staff for", "Set", "Chance")]):
        planning = Planning(grids(with_scenarios(tabs, *rows)))
        RISK.run(planning)
        hints.append("Staffing for chance" in words(Pages(planning).study(RISK)))
    assert hints == [True, False]
