"""Slips that only show against a value's neighbours, or in its having no effect."""

import csv

import pytest

from consultplan.answers.checks_page import todays_firm
from consultplan.answers.pages import Pages
from consultplan.inputs.files.sources import EXAMPLES
from consultplan.planning.run import Planning

from ..support.pages import table, words
from ..support.tabs import grids, read, with_column, with_limits, with_scenarios


@pytest.fixture
def boutique():
    return {
        file.stem: list(csv.reader(file.read_text().splitlines()))
        for file in (EXAMPLES / "boutique").glob("*.csv")
    }


def warnings(tabs):
    return [str(one) for one in read(tabs).problems if one.severity == "Warning"]


def scaled(tabs, tab, name, row, factor):
    column = tabs[tab][0].index(name)
    row = [number for number, cells in enumerate(tabs[tab]) if cells[column]][row]
    tabs[tab][row][column] = float(tabs[tab][row][column]) * factor
    return f"{tab}!{chr(ord('A') + column)}{row + 1}:"


@pytest.mark.parametrize("row", [1, 2, 4])
@pytest.mark.parametrize(
    ("tab", "name", "factor", "slip"),
    [
        ("Rates", "Bill rate", 8, "by the day"),
        ("Costs", "Labour cost", 1 / 12, "month"),
        ("Costs", "Labour cost", 1 / 1000, "in thousands"),
        ("Rates", "Project hours", 10, ""),
        ("Costs", "Overtime cost", 1 / 50, "one hour"),
        ("Costs", "Hiring cost", 1 / 1000, "in thousands"),
    ],
)
def test_one_grades_value_on_another_scale_is_named(
    boutique, tab, name, factor, slip, row
):
    cell = scaled(boutique, tab, name, row, factor if name != "Project hours" else 0.1)
    assert [one for one in warnings(boutique) if cell in one and slip in one]


def test_one_years_value_on_another_scale_is_named(tabs):
    tabs["Settings"][2][1] = 4
    tabs["Costs"].append(["Senior", None, None, 2029, 9000])
    assert any(
        ("Costs!E4" in one and "years beside" in one)
        or ("Costs!E4" in one and "month" in one)
        for one in warnings(tabs)
    )


SLIPS = {
    "ten times the growth": (
        lambda tabs: with_column(tabs, "Demand", "Price growth", 0.3, 0.3),
        "Did you mean 3.0%",
    ),
    "a budget in thousands": (
        lambda tabs: with_limits(tabs, {"Max labour cost": 3000}),
        "in thousands",
    ),
    "a share for a count": (
        lambda tabs: with_limits(tabs, {"Max dismissals": 0.1}),
        "less than a person",
    ),
    "promotions out of a grade": (
        lambda tabs: with_limits(tabs, {"Grade": "Junior", "Max promotions": 2}),
        "no effect",
    ),
    "a price beside a rate card": (
        lambda tabs: with_column(tabs, "Rates", "Bill rate", 110),
        "has a Bill rate",
    ),
    "a cost of nothing": (
        lambda tabs: with_column(tabs, "Costs", "Overtime cost", 50),
        "no Max overtime",
    ),
    "a row that others hide": (
        lambda tabs: tabs["Costs"].append([None] * 4 + [60_000]),
        "more keys",
    ),
    "growth twice": (
        lambda tabs: tabs["Demand"].append(["Retail", "Tax", 2028, None, 3_300_000]),
        "counted twice",
    ),
    "a grade left out": (
        lambda tabs: tabs.update({"Team mix": [["Grade", "Share"], ["Junior", 1]]}),
        "no row for Senior",
    ),
}


@pytest.mark.parametrize(("slip", "says"), SLIPS.values(), ids=SLIPS)
def test_a_slip_is_named(tabs, slip, says):
    assert not warnings(tabs)
    slip(tabs)
    assert any(says in one for one in warnings(tabs))


def test_a_value_that_only_a_scenario_uses_is_no_slip(tabs):
    assert not warnings(
        with_scenarios(
            with_column(tabs, "Costs", "Transfer cost", 1, 1),
            ("A", "Transfers", "Set", "Anywhere"),
        )
    )


def test_a_drastic_plan_names_its_limit(tabs):
    tabs["Demand"][1][3] = tabs["Demand"][2][3] = 0
    planning = Planning(grids(with_limits(tabs, {"Max labour cost": 1_500_000})))
    planning.solve()
    assert (
        "The cause is Max labour cost = 1,500,000 for the whole firm (Limits"
        in words(Pages(planning).scenario("Base"))
    )


def test_todays_firm_is_in_last_years_money_and_stands_beside_the_plan(tabs):
    with_column(tabs, "Costs", "Cost growth", 0.05, 0.05)
    tabs["Overheads"] = [["Item", "Amount", "Growth"], ["Rent", 210_000, 0.5]]
    planning = Planning(grids(tabs))
    text, grades = todays_firm(planning.inputs)
    # 7.05 juniors are hired: they cost 35,250 and lose a fifth of their hours.
    assert (
        "income of EUR 7.316 million and a profit of EUR 4.28 million, a margin of 59%"
        in text.text
    )
    assert grades.rows[0] == [
        "Junior",
        32,
        pytest.approx(1500),
        pytest.approx(45_000),
        pytest.approx(30),
        pytest.approx(107.5),
    ]
    planning.solve()
    assert table(Pages(planning).scenario("Base"), "The partners' figures")[1][
        "Today"
    ] == pytest.approx(7_315_553 - 3_035_250)
