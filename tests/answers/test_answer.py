"""The top of a scenario's sheet: short, and with the reasons for what it advises."""

import re

import numpy as np
import pytest

from consultplan.answers.pages import Pages
from consultplan.excel.data_sheets import actions_sheet, bridge_sheet
from consultplan.excel.page_layout import page_sheet
from consultplan.money import in_words
from consultplan.planning.run import Planning
from consultplan.results.rule_of_thumb import rule_of_thumb

from ..solving.test_own_plan import with_own
from ..support.tabs import as_a_real_firm, base_firm, grids, with_limits
from ..report.test_pages import table, words


def page_of(tabs, name="Base"):
    planning = Planning(grids(tabs))
    planning.solve()
    return Pages(planning).scenario(name), planning


def counts_of(sheet):
    cells = [cell for row in sheet.rows for cell in row if cell is not None]
    texts = " ".join(cell for cell in cells if isinstance(cell, str))
    numbers = sum(not isinstance(cell, str) for cell in cells) + len(
        re.findall(r"\d[\d,.]*", texts)
    )
    return len(re.findall(r"[^\W\d]{2,}", texts)), numbers


def steady(tabs):
    tabs["Settings"] += [["Rounding", "FTE"]]
    del tabs["Pyramid"], tabs["Demand"][3]
    return tabs


def test_the_examples_sheets_are_short_and_start_with_the_actions(solved_example):
    base = page_sheet(Pages(solved_example).scenario("Base"), "Base")
    assert [row[0] for row in base.rows if row].count("All grades") == 1
    assert (
        next(at for at, row in enumerate(base.rows, 1) if row[:1] == ["All grades"])
        <= 25
    )
    said, numbers = counts_of(base)
    assert said < 500 and numbers < 450
    assert counts_of(page_sheet(Pages(solved_example).compare, "Compare"))[1] < 250


def test_next_years_actions_show_their_arithmetic(solved_example):
    *grades, total = table(
        Pages(solved_example).scenario("Base"), "Next year's actions: 2027"
    )
    for row in grades:
        closed = (
            row["Hire"]
            + row["Promote in"]
            + row.get("Signed", 0)
            - row.get("Dismiss", 0)
        )
        assert (
            row["Work needs"] - row["Stay"] == row["Gap"] == closed + row["Left open"]
        )
        assert row["Stay"] + closed == row["Staff after"]
    assert (
        total["Staff after"]
        == solved_example.results()[0].solution.plan.headcount[:, :, 0].sum()
    )


@pytest.mark.parametrize("sheet_of", [actions_sheet, bridge_sheet])
def test_the_tables_of_moves_lead_from_opening_to_closing(solved_example, sheet_of):
    sheet = sheet_of(solved_example.results(), "Moves")
    header = sheet.rows[0][: sheet.table_columns]
    signs = {"Opening": 1, "Hired": 1, "Signed": 1, "Moved in": 1, "Promoted in": 1}
    first = header.index("Opening")
    for row in sheet.rows[1:]:
        assert (
            sum(
                signs.get(name, -1) * people
                for name, people in zip(header[first:], row[first:], strict=True)
            )
            == 0
        )
    if "Year" in header:
        closing = {tuple(row[:3]): row[-1] for row in sheet.rows[1:]}
        assert all(
            closing.get((row[0], row[1] - 1, row[2]), row[first]) == row[first]
            for row in sheet.rows[1:]
        )
    assert {row[0] for row in sheet.rows[1:]} == {
        one.name for one in solved_example.results()
    }


def test_hiring_in_one_practice_while_another_dismisses_gets_its_reason(tabs):
    tabs["Demand"][1][3:5], tabs["Demand"][2][3:5] = (None, 2e6), (None, 5e6)
    said = "Retail / Audit dismisses while Retail / Tax takes people in, as Transfers on Settings is None."
    assert said in words(page_of(tabs)[0])


def test_a_gap_that_a_limit_leaves_open_names_it(tabs):
    tabs["Demand"][1][3], tabs["Demand"][2][3] = None, None
    page, _ = page_of(with_limits(tabs, {"Max hires": 0}))
    assert re.search(
        r"Junior: [\d.]+ are left open, as Max hires lets no more in", words(page)
    )


@pytest.mark.parametrize("policy", ["Automatic", "Restricted", "Flexible"])
def test_the_rule_of_thumb_fills_each_gap_exactly_and_dismisses_nobody(tabs, policy):
    steady(tabs)["Settings"][3][1] = policy
    for row in tabs["Demand"][1:3]:
        row[4] *= 2
    firm = base_firm(tabs)
    rule = rule_of_thumb(firm)
    assert (
        rule.capacity_hours[:, 0] == pytest.approx(firm.max_hours[:, 0])
        and not rule.dismissed.any()
    )
    assert np.all(rule.capacity_hours >= firm.max_hours - 1e-6)
    assert rule.promoted_in[:, 1, 0] == pytest.approx(0.2 * firm.opening[:, 0])


@pytest.mark.parametrize(("cost", "juniors"), [(1_000, 11), (140_000, 10)])
def test_the_rule_of_thumb_rounds_whichever_way_earns_more(cost, juniors):
    tabs = {
        "Settings": [["Setting", "Value"], ["First year", 2027], ["Years", 1]],
        "Grades": [["Level", "Grade"], [1, "Junior"]],
        "Staff": [["Grade", "Headcount"], ["Junior", 10]],
        "Demand": [["Max income", "Price per hour"], [10.3 * 150_000, 100]],
        "Rates": [["Project hours"], [1500]],
        "Costs": [["Labour cost"], [cost]],
    }
    assert rule_of_thumb(base_firm(tabs)).headcount.sum() == juniors


def test_on_a_steady_firm_the_plan_gains_next_to_nothing(tabs):
    as_a_real_firm(steady(tabs))
    del tabs["Limits"]
    for row in tabs["Rates"]:
        del row[-2:]
    for row in tabs["Costs"]:
        del row[-3:-1]
    tabs["Demand"][1][3:5], tabs["Demand"][2][3:5] = (None, 4.4e6), (None, 2.4e6)
    assert (
        "The plan gains next to nothing over simply filling each year's gaps"
        in words(page_of(tabs)[0])
    )


def test_a_shrinking_practice_is_where_the_plan_gains(tabs):
    steady(tabs)["Demand"][1][3:5] = None, 1e6
    page, planning = page_of(tabs)
    totals = planning.results()[0].totals
    gain = in_words(totals.profit - totals.rule_of_thumb_profit, "EUR")
    assert (
        f"gains {gain} over simply filling each year's gaps. The largest part is in Retail / Audit"
        in words(page)
    )


def test_a_rule_that_earns_more_by_breaking_a_limit_is_said_to(tabs):
    steady(tabs)["Demand"][1][3], tabs["Demand"][2][3] = None, None
    assert "more, but would break Max hires" in words(
        page_of(with_limits(tabs, {"Max hires": 1}))[0]
    )


def test_an_own_plan_says_what_it_loses_and_which_grade_is_short(tabs):
    page, planning = page_of(
        with_own(steady(tabs), {"Grade": "Junior", "Hires": 0}), "Own plan"
    )
    base, own = planning.results()
    loss = in_words(base.totals.profit - own.totals.profit, "EUR")
    short = (base.shown_plan.headcount - own.shown_plan.headcount)[:, 0, 1].sum()
    for said in (words(page), words(Pages(planning).compare)):
        assert f"Own plan earns {loss} less than Base" in said
        assert re.search(rf"Junior loses [^,]+, with {short:.0f} short in 2028", said)
