"""What an owner knows leads to a plan that keeps that firm."""

import pytest

from consultplan.errors import Severity
from consultplan.excel.memory_sheet import read_memory
from consultplan.excel.saved import SavedBook
from consultplan.inputs.loading import load
from consultplan.model.steady_year import steady_year, todays_profit

from ..support.rosters import csv_of
from ..support.sheets import fill_in_quick_start
from ..support.tabs import text_of

pytestmark = pytest.mark.usefixtures("blank_charts")

GRADES = ["Junior", "Senior", "Owner"]
PEOPLE = [14, 9, 2]
SALARIES = [40_000, 70_000, 140_000]
DAY_RATES = [700, 1100, 1900]
# The firm bills 65% of 220 days.
FEES_A_DAY = sum(people * rate for people, rate in zip(PEOPLE, DAY_RATES, strict=True))
INCOME = 0.65 * 220 * FEES_A_DAY
PROFIT = 500_000

# This is the same firm, as it is typed on Quick start.
FIELDS = {
    "Last year's income": INCOME,
    "Last year's profit": PROFIT,
    "Growth a year": 0,
    "Rates are by the": "day",
    "Currency": "GBP",
}
COLUMNS = {"Grade": GRADES, "People": PEOPLE, "Salary": SALARIES, "Rate": DAY_RATES}


def owners_table(rate_heading="Day rate", rates=DAY_RATES):
    """Return a row for each grade, as an owner might keep them."""
    rows = zip(GRADES, PEOPLE, SALARIES, rates, strict=True)
    return [["Grade", "People", "Salary", rate_heading], *rows]


def assert_is_fitted(inputs, income, profit):
    """Assert that today's firm earns this much, and gets no error or warning."""
    assert {problem.severity for problem in inputs.problems} <= {Severity.NOTE}
    assert steady_year(inputs.today).income.sum() == pytest.approx(income, rel=1e-4)
    assert todays_profit(inputs.today) == pytest.approx(profit, rel=1e-4)


@pytest.fixture
def quick_start(run, workbook):
    """Return a function that fills in a new workbook's Quick start, and clicks it."""

    def quick_start(fields, columns):
        run("new", workbook)
        fill_in_quick_start(workbook, fields, columns)
        return run("buttons", workbook, "--click", "Quick start")

    return quick_start


@pytest.mark.parametrize(
    ("heading", "units_a_day"),
    [("Day rate", 1), ("Hourly rate", 8), ("Rate", 1), ("Rate", 8)],
    ids=["day rate", "hourly rate", "rate by the day", "rate by the hour"],
)
def test_an_owners_table_is_fitted_to_last_year(
    import_roster, workbook, heading, units_a_day
):
    table = owners_table(heading, [rate / units_a_day for rate in DAY_RATES])

    imported = import_roster(table, "--income", INCOME, "--profit", PROFIT)

    assert "Your rates and income imply 65% utilisation" in imported.out
    inputs = load(workbook)
    assert_is_fitted(inputs, INCOME, PROFIT)
    assert inputs.today.labour_cost[0, :, 0].tolist() == SALARIES


def test_a_roster_has_its_assumed_rates_fitted_and_can_be_fitted_again(
    import_roster, workbook
):
    roster = [["ID", "Grade", "Practice", "Salary"]]
    for grade, salary in zip(GRADES, SALARIES, strict=True):
        for number, practice in enumerate(["Audit", "Audit", "Tax"] * 2):
            roster.append([f"{grade}{number}", grade, practice, salary])
    payroll = 6 * sum(SALARIES)

    for income in (3e6, 2.5e6):
        options = ("--income", income, "--profit", 3e5, "--growth", "4%")
        imported = import_roster(roster, *options)
        assert f"staff bill {income / payroll:.1f} times their cost" in imported.out
        assert_is_fitted(load(workbook), income, profit=3e5)

    inputs = load(workbook)
    firm = inputs.scenarios["Base"].firm
    audit, tax = firm.max_income[:, 0]
    assert audit == pytest.approx(1.04 * 2.5e6 * 2 / 3, rel=1e-4)
    assert tax == pytest.approx(1.04 * 2.5e6 / 3, rel=1e-4)
    assert (firm.project_hours == 1500).all()
    assert "Bill rate" not in inputs.assumed


@pytest.mark.parametrize(
    ("income", "profit", "cause"),
    [
        (INCOME / 1000, 0, "in thousands"),
        (8 * INCOME, 0, "hourly rates"),
        (INCOME, 0.6 * INCOME, "partners' pay"),
    ],
    ids=["too little income", "too much income", "too much profit"],
)
def test_a_fit_that_no_firm_could_have_is_refused_with_its_likely_cause(
    import_roster, workbook, income, profit, cause
):
    refused = import_roster(owners_table(), "--income", income, "--profit", profit)

    assert refused.status == 2
    assert cause in refused.err
    assert "Junior" not in text_of(workbook, "Staff")


def test_support_departments_become_an_overhead(import_roster, workbook):
    roster = csv_of(
        "Job title,Department,Salary,Status",
        (4, "Junior,Advice,40000"),
        (4, "Senior,Advice,70000"),
        (4, "Owner,Advice,140000"),
        (1, "Controller,Finance,50000"),
        (1, "Clerk,Finance,50000"),
        (1, "Treasurer,Finance,50000"),
        (1, "Clerk,Finance,50000,Terminated"),
    )

    imported = import_roster(roster, "--not-billing", "finance")
    today = load(workbook).today
    misspelt = import_roster(roster, "--not-billing", "Finanse")

    assert imported.status == 0
    assert today.grades == ("Junior", "Senior", "Owner")
    assert today.overheads.sum() == 150_000
    assert "Did you mean 'Finance'" in misspelt.err


@pytest.mark.parametrize("step", [1, -1], ids=["junior first", "senior first"])
def test_with_no_growth_quick_start_keeps_todays_staff_and_profit(
    quick_start, workbook, step
):
    columns = {heading: values[::step] for heading, values in COLUMNS.items()}

    clicked = quick_start(FIELDS, columns | {"Leavers": [1, 1, 1]})

    assert clicked.status == 0
    base = read_memory(SavedBook(workbook)).results["Base"]
    assert base.grades == ("Junior", "Senior", "Owner")
    assert base.figures["Billable utilisation"][0] == pytest.approx(0.65, abs=0.02)
    assert base.headcount == pytest.approx([25] * 4, abs=1)
    assert base.figures["Profit"][:3] == pytest.approx([PROFIT] * 3, rel=0.15)
    inputs = load(workbook)
    assert inputs.currency == "GBP"
    assert inputs.today.turnover[0, 0, 0] == pytest.approx(1 / 14, abs=1e-4)
    assert "Hiring cost" in inputs.assumed


@pytest.mark.parametrize(
    ("fields", "columns", "cell"),
    [
        pytest.param({}, {"Salary": [40_000, "lots", 140_000]}, "C13", id="no number"),
        pytest.param({}, {"Rate": [700, None, 1900]}, "D13", id="no rate"),
        pytest.param({}, {"Grade": ["Junior", "junior", "Owner"]}, "A13", id="twice"),
        pytest.param({"Last year's income": None}, {}, "B4", id="no income"),
        pytest.param({"Last year's profit": 9e6}, {}, "B5", id="too much profit"),
    ],
)
def test_a_bad_cell_is_named_and_nothing_changes(
    quick_start, workbook, fields, columns, cell
):
    clicked = quick_start(FIELDS | fields, COLUMNS | columns)

    assert f"Quick start!{cell}" in clicked.out
    assert load(workbook).is_example
