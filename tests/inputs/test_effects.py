"""Some slips show by their effect, and some honest inputs look like them."""

import pytest

from consultplan.answers.pages import Pages
from consultplan.model.steady_year import steady_year, todays_profit
from consultplan.planning.run import Planning
from consultplan.results.memory import Memory

from ..support.pages import words
from ..support.tabs import (
    as_a_real_firm,
    base_firm,
    grids,
    read,
    with_column,
    with_scenarios,
)
from .retyping import EACH_GRADE, IN_2028, JUNIOR, SENIOR, add_row, set_cell

ACTUALS = ["Industry", "Business line", "Grade", "Year", "Income", "Profit"]
OVERHEADS = ["Item", "Year", "Amount"]
IN_2027 = {"Year": 2027}


def complaints(tabs):
    """Return the warnings of a firm, and the errors of its scenarios, as printed."""
    problems = read(tabs).problems
    return [str(problem) for problem in problems if problem.severity != "Note"]


def add_accounts(tabs, income_factor=1, profit_factor=1):
    """Add last year's accounts, as these multiples of the firm's steady year."""
    today = read(tabs).today
    income = income_factor * steady_year(today).income.sum()
    profit = profit_factor * todays_profit(today)
    tabs["Actuals"] = [ACTUALS]
    add_row(tabs, "Actuals", {"Year": 2026, "Income": income, "Profit": profit})


def test_accounts_within_a_twentieth_of_today_get_no_warning(tabs):
    add_accounts(tabs, income_factor=1.05, profit_factor=1.05)

    said = complaints(tabs)

    assert said == []


@pytest.mark.parametrize(
    ("income_factor", "profit_factor", "cell"),
    [
        pytest.param(0.8, 1, "Actuals!E2", id="less income"),
        pytest.param(1.3, 1, "Actuals!E2", id="more income"),
        pytest.param(1, 0.5, "Actuals!F2", id="less profit"),
        pytest.param(1, -1, "Actuals!F2", id="a loss"),
    ],
)
def test_today_is_held_against_last_years_accounts(
    tabs, income_factor, profit_factor, cell
):
    add_accounts(tabs, income_factor, profit_factor)

    (warning,) = complaints(tabs)

    assert cell in warning
    assert "in a steady year" in warning


@pytest.mark.parametrize(("factor", "warning_count"), [(1, 0), (2, 1)])
def test_one_practices_income_is_held_against_its_own(tabs, factor, warning_count):
    _, of_tax = steady_year(read(tabs).today).income
    tabs["Actuals"] = [ACTUALS, ["Retail", "Tax", None, 2026, factor * of_tax.sum()]]

    said = complaints(tabs)

    assert len(said) == warning_count


def test_a_practices_income_is_not_added_to_the_firms_that_holds_it(tabs):
    add_accounts(tabs)
    header, of_the_firm = tabs["Actuals"]
    tabs["Actuals"] = [header, ["Retail", "Tax", None, 2026, 2.5e6], of_the_firm]

    said = complaints(tabs)

    assert said == []


def test_staff_who_could_bill_far_more_than_the_income_are_a_warning(tabs):
    cell = set_cell(tabs, "Rates", EACH_GRADE, "Project hours", 2300)

    (warning,) = complaints(tabs)

    assert cell in warning
    assert "could bill" in warning


@pytest.mark.parametrize(
    ("rows", "says"),
    [
        pytest.param([["Rent", None, 900]], "Is it in thousands", id="in thousands"),
        pytest.param(
            [["Rent", None, 9e5], ["Rent", 2028, 1e6]],
            "doesn't replace it",
            id="one year's whole amount",
        ),
    ],
)
def test_a_slip_in_the_overheads_gets_its_warning(tabs, rows, says):
    tabs["Overheads"] = [OVERHEADS, *rows]

    said = complaints(tabs)

    assert says in "\n".join(said)


def test_an_extra_overhead_in_one_year_gets_no_warning(tabs):
    tabs["Overheads"] = [OVERHEADS, ["Rent", None, 9e5], ["Rent", 2028, 1e5]]

    said = complaints(tabs)

    assert said == []


def test_other_income_comes_off_the_overheads_without_a_warning(tabs):
    tabs["Overheads"] = [OVERHEADS, ["Rent", None, 9e5], ["Sublet", None, -1e5]]

    said = complaints(tabs)
    firm = base_firm(tabs)

    assert said == []
    assert firm.overheads.tolist() == [8e5, 8e5]


@pytest.mark.parametrize(
    ("rows", "says"),
    [
        pytest.param(
            [("A", "Max hires", "Set", 0.2)],
            "less than a person",
            id="a share for a count",
        ),
        pytest.param(
            [
                ("Slump", "Max income", "Multiply", 0.9, IN_2027),
                ("Slump", "Max income", "Multiply", 0.9, IN_2028),
                ("Kind", "Based on", "Set", "Slump"),
                ("Kind", "Max income", "Multiply", 0.9, IN_2027),
                ("Kind", "Max income", "Multiply", 0.9, IN_2028),
                ("Kind", "Max dismissals", "Set", 0),
            ],
            "applies twice",
            id="the parent's rows again",
        ),
        pytest.param(
            [
                ("Slump", "Max income", "Multiply", 0.9, IN_2027),
                ("Slumpp", "Max income", "Multiply", 0.9, IN_2028),
            ],
            "are two scenarios",
            id="a misspelt name",
        ),
    ],
)
def test_a_slip_in_a_scenario_gets_its_warning(tabs, rows, says):
    with_scenarios(tabs, *rows)

    said = complaints(tabs)

    assert says in "\n".join(said)


@pytest.mark.parametrize(
    "rows",
    [
        pytest.param(
            [
                ("Shut", "Max income", "Multiply", 0.2, IN_2028),
                ("Shut", "Min income", "Multiply", 0.2, IN_2028),
            ],
            id="a pandemic",
        ),
        pytest.param(
            [("Slow", "Growth", "Set", 0.01), ("Slower", "Growth", "Set", 0)],
            id="alternatives with like names",
        ),
    ],
)
def test_an_honest_scenario_gets_no_warning(tabs, rows):
    with_scenarios(tabs, *rows)

    said = complaints(tabs)

    assert said == []


def test_a_cost_typed_as_a_share_gets_its_warning(tabs):
    with_column(tabs, "Costs", "Promotion cost")
    set_cell(tabs, "Costs", SENIOR, "Promotion cost", 0.1)

    said = complaints(tabs)

    assert "Is it a share" in "\n".join(said)


def test_a_discount_typed_as_the_realisation_gets_its_warning(tabs):
    with_column(tabs, "Rates", "Realisation", 0.1)

    said = complaints(tabs)

    assert "For a discount of 10%" in "\n".join(said)


def test_a_rate_that_one_of_three_grades_has_gets_its_warning(tabs):
    add_row(tabs, "Grades", {"Level": 3, "Grade": "Partner"})
    add_row(tabs, "Costs", {"Grade": "Partner", "Labour cost": 140_000})
    with_column(tabs, "Costs", "Cost growth")
    set_cell(tabs, "Costs", JUNIOR, "Cost growth", 0.03)

    said = complaints(tabs)

    assert "Only Junior has a Cost growth" in "\n".join(said)


def test_the_total_of_a_team_mix_gets_no_warning(tabs):
    tabs["Team mix"] = [
        ["Industry", "Grade", "Share"],
        [None, "Junior", 0.7],
        [None, "Senior", 0.3],
        ["Total", None, 1.003],
    ]

    said = complaints(tabs)

    assert said == []


@pytest.mark.parametrize(
    "staff",
    [
        pytest.param(
            [["Grade", "Headcount"], ["Junior", 20], ["Senior", 10]],
            id="no practice",
        ),
        pytest.param(
            [
                ["Grade", "Headcount", "Business line"],
                ["Junior", 20, "Audit"],
                ["Senior", 10, "Audit"],
            ],
            id="no industry",
        ),
    ],
)
def test_a_firm_need_not_name_what_it_has_one_of(tabs, staff):
    tabs["Staff"] = staff
    tabs["Demand"] = [["Max income", "Price per hour"], [4.5e6, 100]]

    inputs = read(tabs)

    assert inputs.problems == ()
    assert inputs.today.opening.tolist() == [[20, 10]]


class SolvedBase:
    """Base is solved with a stored copy of the memory that an earlier run left."""

    def __init__(self, tabs, memory):
        planning = Planning(grids(tabs), Memory.from_json(memory.to_json()))
        (base,) = planning.solve(["Base"])
        self.hired = base.totals.hired
        self.words = words(Pages(planning).scenario("Base"))
        self.memory = planning.memory


def test_the_sheet_says_what_was_changed_since_the_last_solve_and_what_that_did(tabs):
    with_scenarios(as_a_real_firm(tabs), ("Other", "Turnover", "Set", 0.1))
    before = SolvedBase(tabs, Memory())
    set_cell(tabs, "Rates", EACH_GRADE, "Turnover", 0.3)
    # Neither the order of the rows nor the own plan changes Base.
    header, *rows = tabs["Costs"]
    tabs["Costs"] = [header, *reversed(rows)]
    tabs["Own plan"] = [["Grade", "Hires"], ["Junior", 3]]

    after = SolvedBase(tabs, before.memory)
    again = SolvedBase(tabs, after.memory)

    change = "Turnover (Rates!G2) from 15% to 30%"
    assert "Changed since" not in before.words
    assert f"Changed since the last solve: {change}. Profit went from" in after.words
    assert after.hired > before.hired
    assert f"hires from {before.hired:.0f} to {after.hired:.0f}." in after.words
    assert "from 15% to 30%" in again.words
