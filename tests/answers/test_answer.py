"""The top of a scenario's sheet is short, and gives the reasons for what it advises."""

import re

import numpy as np
import pytest

from consultplan.answers.pages import Pages
from consultplan.excel.data_sheets import actions_sheet, bridge_sheet
from consultplan.excel.page_layout import page_sheet
from consultplan.money import in_words
from consultplan.results.rule_of_thumb import rule_of_thumb

from ..support.editing import scale_column, set_setting, set_values
from ..support.pages import table, words
from ..support.tabs import as_a_real_firm, base_firm, with_limits
from .small_firms import base_page, drop_min_incomes, set_max_incomes, solved

JUNIOR = 0
SENIOR = 1
WAYS_IN = ("Opening", "Hired", "Signed", "Moved in", "Promoted in")


@pytest.fixture
def steady(tabs):
    """Return the small firm in FTE, with no pyramid and no growth in 2028."""
    set_setting(tabs, "Rounding", "FTE")
    del tabs["Pyramid"]
    tabs["Demand"] = [row for row in tabs["Demand"] if 2028 not in row]
    return tabs


def remove_columns(tabs, tab, *headings):
    """Take the columns with these headings off a tab."""
    for heading in headings:
        column = tabs[tab][0].index(heading)
        for row in tabs[tab]:
            del row[column]


def filled_cells(sheet):
    """Return the contents of a sheet's cells, without the blank ones."""
    return [cell for row in sheet.rows for cell in row if cell is not None]


def text_on(sheet):
    """Return all the text on a sheet."""
    return " ".join(cell for cell in filled_cells(sheet) if isinstance(cell, str))


def count_words(sheet):
    """Count a sheet's words of two letters or more."""
    return len(re.findall(r"[^\W\d]{2,}", text_on(sheet)))


def count_numbers(sheet):
    """Count a sheet's numbers, in cells of their own and within text."""
    in_cells = sum(not isinstance(cell, str) for cell in filled_cells(sheet))
    in_text = len(re.findall(r"\d[\d,.]*", text_on(sheet)))
    return in_cells + in_text


def rows_by_heading(sheet):
    """Return the rows of a sheet that is one table, each as a dict by heading."""
    header, *rows = sheet.rows
    return [dict(zip(header[: sheet.table_columns], row, strict=True)) for row in rows]


def test_the_examples_base_sheet_is_short_and_starts_with_the_actions(solved_example):
    sheet = page_sheet(Pages(solved_example).scenario("Base"), "Base")

    labels = [row[0] if row else None for row in sheet.rows]
    assert labels.count("All grades") == 1
    assert "All grades" in labels[:25]
    assert count_words(sheet) < 500
    assert count_numbers(sheet) < 450


def test_the_examples_compare_sheet_is_short(solved_example):
    sheet = page_sheet(Pages(solved_example).compare, "Compare")

    assert count_numbers(sheet) < 250


def test_next_years_actions_show_their_arithmetic(solved_example):
    plan = solved_example.results()[0].solution.plan

    page = Pages(solved_example).scenario("Base")

    *grades, total = table(page, "Next year's actions: 2027")
    for row in grades:
        taken_in = row["Hire"] + row["Promote in"] + row.get("Signed", 0)
        closed = taken_in - row.get("Dismiss", 0)
        assert row["Gap"] == row["Work needs"] - row["Stay"]
        assert row["Gap"] == closed + row["Left open"]
        assert row["Staff after"] == row["Stay"] + closed
    assert total["Staff after"] == plan.headcount[:, :, 0].sum()


@pytest.mark.parametrize("sheet_of", [actions_sheet, bridge_sheet])
def test_the_tables_of_moves_lead_from_opening_to_closing(solved_example, sheet_of):
    results = solved_example.results()

    rows = rows_by_heading(sheet_of(results, "Moves"))

    headings = list(rows[0])
    moves = headings[headings.index("Opening") : headings.index("Closing")]
    for row in rows:
        came = sum(row[move] for move in moves if move in WAYS_IN)
        went = sum(row[move] for move in moves if move not in WAYS_IN)
        assert row["Closing"] == came - went
    assert {row["Scenario"] for row in rows} == {result.name for result in results}


def test_each_year_opens_as_the_year_before_it_closed(solved_example):
    rows = rows_by_heading(bridge_sheet(solved_example.results(), "Moves"))

    closing = {
        (row["Scenario"], row["Grade"], row["Year"]): row["Closing"] for row in rows
    }
    later_rows = [row for row in rows if row["Year"] > 2027]
    assert later_rows
    for row in later_rows:
        year_before = (row["Scenario"], row["Grade"], row["Year"] - 1)
        assert row["Opening"] == closing[year_before]


def test_hiring_in_one_practice_while_another_dismisses_gets_its_reason(tabs):
    set_max_incomes(tabs, audit=2e6, tax=5e6)

    said = words(base_page(tabs))

    assert (
        "Retail / Audit dismisses while Retail / Tax takes people in, "
        "as Transfers on Settings is None."
    ) in said


def test_a_gap_that_a_limit_leaves_open_names_it(tabs):
    drop_min_incomes(tabs)
    with_limits(tabs, {"Max hires": 0})

    said = words(base_page(tabs))

    reason = r"Junior: [\d.]+ are left open, as Max hires lets no more in"
    assert re.search(reason, said)


@pytest.mark.parametrize("policy", ["Automatic", "Restricted", "Flexible"])
def test_the_rule_of_thumb_fills_each_gap_exactly_and_dismisses_nobody(steady, policy):
    set_setting(steady, "Promotion policy", policy)
    scale_column(steady, "Demand", "Max income", 2)
    firm = base_firm(steady)

    rule = rule_of_thumb(firm)

    assert rule.capacity_hours[:, JUNIOR] == pytest.approx(firm.max_hours[:, JUNIOR])
    assert np.all(rule.capacity_hours >= firm.max_hours - 1e-6)
    assert not rule.dismissed.any()
    eligible = 0.2 * firm.opening[:, JUNIOR]
    assert rule.promoted_in[:, SENIOR, 0] == pytest.approx(eligible)


@pytest.mark.parametrize(
    ("cost", "juniors"),
    [(1_000, 11), (140_000, 10)],
    ids=["up for cheap people", "down for dear people"],
)
def test_the_rule_of_thumb_rounds_whichever_way_earns_more(cost, juniors):
    tabs = {
        "Settings": [["Setting", "Value"], ["First year", 2027], ["Years", 1]],
        "Grades": [["Level", "Grade"], [1, "Junior"]],
        "Staff": [["Grade", "Headcount"], ["Junior", 10]],
        "Demand": [["Max income", "Price per hour"], [10.3 * 150_000, 100]],
        "Rates": [["Project hours"], [1500]],
        "Costs": [["Labour cost"], [cost]],
    }

    rule = rule_of_thumb(base_firm(tabs))

    assert rule.headcount.sum() == juniors


def test_on_a_steady_firm_the_plan_gains_next_to_nothing(steady):
    as_a_real_firm(steady)
    del steady["Limits"]
    remove_columns(steady, "Rates", "Max overtime", "Max subcontracted")
    remove_columns(steady, "Costs", "Overtime cost", "Subcontractor cost")
    set_max_incomes(steady, audit=4.4e6, tax=2.4e6)

    said = words(base_page(steady))

    assert "The plan gains next to nothing over simply filling each year's gaps" in said


def test_a_shrinking_practice_is_where_the_plan_gains(steady):
    set_values(steady, "Demand", "Audit", {"Min income": None, "Max income": 1e6})
    planning = solved(steady)

    said = words(Pages(planning).scenario("Base"))

    (base,) = planning.results()
    gain = in_words(base.totals.profit - base.totals.rule_of_thumb_profit, "EUR")
    assert (
        f"gains {gain} over simply filling each year's gaps. "
        "The largest part is in Retail / Audit"
    ) in said


def test_a_rule_that_earns_more_by_breaking_a_limit_is_said_to(steady):
    drop_min_incomes(steady)
    with_limits(steady, {"Max hires": 1})

    said = words(base_page(steady))

    assert "more, but would break Max hires" in said


def test_an_own_plan_says_what_it_loses_and_which_grade_is_short(steady):
    steady["Own plan"] = [["Grade", "Hires"], ["Junior", 0]]
    planning = solved(steady)

    pages = Pages(planning)

    base, own = planning.results()
    loss = in_words(base.totals.profit - own.totals.profit, "EUR")
    lacking = base.shown_plan.headcount - own.shown_plan.headcount
    short = lacking[:, JUNIOR, own.years.index(2028)].sum()
    for page in (pages.scenario("Own plan"), pages.compare):
        said = words(page)
        assert f"Own plan earns {loss} less than Base" in said
        assert re.search(rf"Junior loses [^,]+, with {short:.0f} short in 2028", said)
