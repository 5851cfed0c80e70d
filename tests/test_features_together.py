"""These tests try two features at a time, on a firm that can be worked by hand."""

from unittest import mock

import pytest

import consultplan
from consultplan.cli import without_macros

from .support.sheets import fill_in_quick_start, row_under
from .support.tabs import cells, text_of, with_limits, write_folder

pytestmark = pytest.mark.usefixtures("blank_charts")

KNOWN_MOVES = ["Industry", "Business line", "Grade", "Year", "Joining", "Leaving"]
OWN_PLAN = ["Grade", "Year", "Hires"]
RATE_CARD = """\
Grade,People,Salary,Day rate
Junior,10,40000,700
Senior,5,70000,1100
"""


@pytest.fixture
def plain_firm():
    """Return ten juniors and five seniors, with a year's work for twelve and six.

    Each bills 100,000 a year. Nobody leaves, is promoted or loses time to learning.
    """
    return {
        "Settings": [
            ["Setting", "Value"],
            ["First year", 2027],
            ["Years", 1],
        ],
        "Grades": [
            ["Level", "Grade"],
            [1, "Junior"],
            [2, "Senior"],
        ],
        "Staff": [
            ["Industry", "Business line", "Grade", "Headcount"],
            ["Retail", "Audit", "Junior", 10],
            ["Retail", "Audit", "Senior", 5],
        ],
        "Demand": [
            ["Industry", "Business line", "Max income", "Price per hour"],
            ["Retail", "Audit", 1_800_000, 100],
        ],
        "Rates": [
            ["Grade", "Project hours"],
            ["Junior", 1000],
            ["Senior", 1000],
        ],
        "Costs": [
            ["Grade", "Labour cost", "Hiring cost", "Dismissal cost"],
            ["Junior", 40_000, 5000, 8000],
            ["Senior", 70_000, 10_000, 20_000],
        ],
    }


@pytest.fixture
def rate_card(tmp_path):
    """Return a CSV file with a row for each grade of the plain firm."""
    path = tmp_path / "rate card.csv"
    path.write_text(RATE_CARD, encoding="utf-8")
    return path


def test_an_own_plan_that_earns_more_by_breaking_a_limit_is_not_the_one_to_adopt(
    plain_firm, make_workbook, run
):
    with_limits(plain_firm, {"Grade": "Junior", "Max hires": 0})
    plain_firm["Own plan"] = [OWN_PLAN, ["Junior", 2027, 2]]
    workbook = make_workbook(plain_firm)
    gain_from_a_junior = 100_000 - 40_000 - 5000

    run("solve", workbook)
    comparison = text_of(workbook, "Compare")
    profit = consultplan.solve(workbook).summary["profit"]
    gain = profit["Own plan"] - profit["Base"]

    assert gain == pytest.approx(2 * gain_from_a_junior)
    assert "Adopt Base: no other choice within the limits was tried." in comparison


def test_last_years_income_is_typed_in_the_money_of_an_earlier_base_year(
    plain_firm, make_workbook, rate_card, run
):
    plain_firm["Settings"].append(["Base year", 2024])
    workbook = make_workbook(plain_firm)
    income_in_2026 = 1_210_000
    income_in_2024 = income_in_2026 / 1.1**2

    run("import", rate_card, workbook, "--income", income_in_2026, "--growth", "10%")
    typed = consultplan.load(workbook)["Demand"]["Max income"].sum()

    assert typed == pytest.approx(income_in_2024, abs=2)


def test_the_overhead_factor_is_put_on_the_salaries_of_a_table_by_grade(
    rate_card, run, tmp_path
):
    workbook = tmp_path / "firm.xlsm"

    run("import", rate_card, workbook, "--overhead", 1.25)
    costs = consultplan.load(workbook)["Costs"].set_index("Grade")["Labour cost"]

    assert costs["Junior"] == 40_000 * 1.25
    assert costs["Senior"] == 70_000 * 1.25


def test_an_own_plans_hires_replace_known_leavers_where_that_pays_best(
    plain_firm, tmp_path
):
    """Tax has work for just its ten juniors, who bill 120,000 each, and three leave.

    Base hires three for Tax and two for Audit, so a cut to three falls on Audit.
    """
    plain_firm["Staff"].append(["Retail", "Tax", "Junior", 10])
    plain_firm["Demand"].append(["Retail", "Tax", 1_200_000, 120])
    plain_firm["Known moves"] = [KNOWN_MOVES, ["Retail", "Tax", "Junior", 2027, 0, 3]]
    plain_firm["Own plan"] = [OWN_PLAN, ["Junior", 2027, 3]]
    folder = write_folder(plain_firm, tmp_path / "firm")

    plan = consultplan.solve(folder).plan
    juniors = plan[plan["grade"] == "Junior"]
    hired = juniors.set_index(["scenario", "business_line"])["hired"]
    in_base = hired["Base"].to_dict()
    in_own_plan = hired["Own plan"].to_dict()

    assert in_base == {"Audit": 2, "Tax": 3}
    assert in_own_plan == {"Audit": 0, "Tax": 3}


def test_next_years_actions_do_not_count_known_leavers_among_those_who_stay(
    plain_firm, make_workbook, run
):
    plain_firm["Known moves"] = [KNOWN_MOVES, ["Retail", "Audit", "Junior", 2027, 0, 3]]
    workbook = make_workbook(plain_firm)

    run("solve", workbook)
    juniors = row_under("Stay", "Junior", cells(workbook, "Base"))

    assert juniors["Stay"] == 10 - 3
    assert juniors["Gap"] == 12 - (10 - 3)


def test_the_rule_of_thumb_hires_nobody_for_a_gap_that_known_joiners_fill(
    plain_firm, tmp_path
):
    """Two juniors have signed, so it hires only the sixth senior."""
    plain_firm["Known moves"] = [KNOWN_MOVES, ["Retail", "Audit", "Junior", 2027, 2, 0]]
    folder = write_folder(plain_firm, tmp_path / "firm")
    labour_cost = 12 * 40_000 + 6 * 70_000
    hiring_cost = 2 * 5000 + 10_000

    summary = consultplan.solve(folder).summary
    profit = summary.loc["Base", "rule_of_thumb_profit"]

    assert profit == pytest.approx(1_800_000 - labour_cost - hiring_cost)


@pytest.mark.parametrize(
    ("answer", "people"),
    [("Yes", 6 + 2), ("No", 10 + 5)],
)
def test_quick_start_replaces_a_firms_own_staff_only_after_a_yes(
    plain_firm, make_workbook, run, monkeypatch, answer, people
):
    workbook = make_workbook(plain_firm)
    grades = {
        "Grade": ["Junior", "Senior"],
        "People": [6, 2],
        "Salary": [40_000, 70_000],
        "Rate": [700, 1100],
    }
    fill_in_quick_start(workbook, {"Last year's income": 1_000_000}, grades)
    dialogs = mock.Mock()
    dialogs.choose.return_value = answer
    monkeypatch.setattr(without_macros, "dialogs_here", lambda: dialogs)

    run("buttons", workbook, "--click", "Quick start")
    staff = consultplan.load(workbook)["Staff"]["Headcount"].sum()
    asked = str(dialogs.choose.call_args_list)

    assert staff == people
    assert "Replace the 15 people on the Staff tab" in asked
