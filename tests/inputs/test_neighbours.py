"""Some slips show only against a value's neighbours, or in its having no effect."""

import csv

import pytest

from consultplan.answers.checks_page import todays_firm
from consultplan.answers.pages import Pages
from consultplan.inputs.files.sources import EXAMPLES
from consultplan.planning.run import Planning

from ..support.editing import set_setting
from ..support.pages import table, words
from ..support.tabs import grids, with_column, with_limits, with_scenarios
from .retyping import (
    AUDIT,
    IN_2028,
    JUNIOR,
    SENIOR,
    TAX,
    add_row,
    row_index,
    set_cell,
    warnings,
)


@pytest.fixture
def boutique():
    """Return the tabs of the example that has five grades, with each cell as text."""
    tabs = {}
    for file in (EXAMPLES / "boutique").glob("*.csv"):
        tabs[file.stem] = list(csv.reader(file.read_text().splitlines()))
    return tabs


def scale_cell(tabs, tab, keys, heading, factor):
    """Multiply the number in a cell, and return its address."""
    header = tabs[tab][0]
    row = tabs[tab][row_index(tabs, tab, keys)]
    number = float(row[header.index(heading)])
    return set_cell(tabs, tab, keys, heading, number * factor)


def warned(tabs, cell=None):
    """Return all the warnings of a firm as one text, or only those of one cell."""
    texts = warnings(tabs)
    if cell is not None:
        texts = [text for text in texts if text.startswith(f"Warning: {cell}:")]
    return "\n".join(texts)


@pytest.mark.parametrize("grade", ["Analyst", "Consultant", "Principal"])
@pytest.mark.parametrize(
    ("tab", "heading", "factor", "slip"),
    [
        ("Rates", "Bill rate", 8, "by the day"),
        ("Costs", "Labour cost", 1 / 12, "month"),
        ("Costs", "Labour cost", 1 / 1000, "in thousands"),
        ("Rates", "Project hours", 1 / 10, "off by a digit"),
        ("Costs", "Overtime cost", 1 / 50, "one hour"),
        ("Costs", "Hiring cost", 1 / 1000, "in thousands"),
    ],
)
def test_one_grades_value_on_another_scale_is_named(
    boutique, tab, heading, factor, slip, grade
):
    cell = scale_cell(boutique, tab, {"Grade": grade}, heading, factor)

    said = warned(boutique, cell)

    assert slip in said


def test_one_years_value_on_another_scale_is_named(tabs):
    set_setting(tabs, "Years", 4)
    add_row(tabs, "Costs", SENIOR | {"Year": 2029, "Labour cost": 9000})

    said = warned(tabs, "Costs!E4")

    assert "month" in said


def test_ten_times_the_growth_is_named(tabs):
    with_column(tabs, "Demand", "Price growth", 0.3, 0.3)

    said = warned(tabs)

    assert "Did you mean 3.0%" in said


@pytest.mark.parametrize(
    ("limit", "says"),
    [
        pytest.param({"Max labour cost": 3000}, "in thousands", id="a small budget"),
        pytest.param(
            {"Max dismissals": 0.1}, "less than a person", id="a share for a count"
        ),
        pytest.param(
            JUNIOR | {"Max promotions": 2}, "no effect", id="promotions out of a grade"
        ),
    ],
)
def test_a_slip_in_a_limit_is_named(tabs, limit, says):
    with_limits(tabs, limit)

    said = warned(tabs)

    assert says in said


def test_a_price_beside_a_full_rate_card_has_no_effect(tabs):
    with_column(tabs, "Rates", "Bill rate", 110)

    said = warned(tabs)

    assert "has a Bill rate" in said


def test_the_cost_of_overtime_that_is_not_allowed_has_no_effect(tabs):
    with_column(tabs, "Costs", "Overtime cost", 50)

    said = warned(tabs)

    assert "no Max overtime" in said


def test_a_row_that_others_hide_has_no_effect(tabs):
    add_row(tabs, "Costs", {"Labour cost": 60_000})

    said = warned(tabs)

    assert "more keys" in said


def test_growth_on_top_of_an_income_that_has_grown_is_named(tabs):
    keys = {"Industry": "Retail"} | TAX | IN_2028
    add_row(tabs, "Demand", keys | {"Max income": 3_300_000})

    said = warned(tabs)

    assert "counted twice" in said


def test_a_grade_that_the_team_mix_leaves_out_is_named(tabs):
    tabs["Team mix"] = [["Grade", "Share"], ["Junior", 1]]

    said = warned(tabs)

    assert "no row for Senior" in said


def test_a_value_that_only_a_scenario_uses_is_no_slip(tabs):
    with_column(tabs, "Costs", "Transfer cost", 1, 1)
    with_scenarios(tabs, ("A", "Transfers", "Set", "Anywhere"))

    said = warned(tabs)

    assert said == ""


def test_a_drastic_plan_names_its_limit(tabs):
    for practice in (AUDIT, TAX):
        set_cell(tabs, "Demand", practice, "Min income", 0)
    with_limits(tabs, {"Max labour cost": 1_500_000})
    planning = Planning(grids(tabs))

    planning.solve()

    said = words(Pages(planning).scenario("Base"))
    assert "The cause is Max labour cost = 1,500,000 for the whole firm (Limits" in said


@pytest.fixture
def with_rising_costs(tabs):
    """Return the planning of the small firm, with pay and overheads that grow."""
    with_column(tabs, "Costs", "Cost growth", 0.05, 0.05)
    tabs["Overheads"] = [["Item", "Amount", "Growth"], ["Rent", 210_000, 0.5]]
    return Planning(grids(tabs))


def test_todays_firm_is_in_last_years_money(with_rising_costs):
    summary, grades = todays_firm(with_rising_costs.inputs)

    # 7.05 juniors are hired: they cost 35,250 and lose a fifth of their hours.
    figures = "income of EUR 7.316 million and a profit of EUR 4.28 million"
    assert f"{figures}, a margin of 59%" in summary.text
    grade, people, *per_person = grades.rows[0]
    assert grade == "Junior"
    assert people == 32
    assert per_person == pytest.approx([1500, 45_000, 30, 107.5])


def test_todays_profit_stands_beside_the_plan(with_rising_costs):
    with_rising_costs.solve()

    page = Pages(with_rising_costs).scenario("Base")
    figures = table(page, "The partners' figures")
    (profit,) = [row for row in figures if "Profit" in row.values()]
    assert profit["Today"] == pytest.approx(7_315_553 - 3_035_250)
