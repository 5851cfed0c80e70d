"""From what an owner knows to a plan that keeps that firm."""

import pytest

from consultplan.excel.memory_sheet import read_memory
from consultplan.excel.saved import SavedBook
from consultplan.inputs.loading import load
from consultplan.model.steady_year import steady_year, todays_profit

from ..support.tabs import text_of

CARD = [
    ["Junior", 14, 40_000, 700],
    ["Senior", 9, 70_000, 1100],
    ["Owner", 2, 140_000, 1900],
]
A_DAY = sum(people * rate for _, people, _, rate in CARD)
INCOME, PROFIT = 0.65 * 220 * A_DAY, 500_000
FIT = "--income", INCOME, "--profit", PROFIT
pytestmark = pytest.mark.usefixtures("blank_charts")


def today_of(path):
    inputs = load(path)
    assert [one for one in inputs.problems if one.severity != "Note"] == []
    return float(steady_year(inputs.today).income.sum()), todays_profit(inputs.today)


def form(rows=CARD, fields=(INCOME, PROFIT, 0, "day", "GBP")):
    cells = {(row, 1): value for row, value in enumerate(fields, 3)}
    return cells | {
        (row, at): value
        for row, values in enumerate(rows, 11)
        for at, value in enumerate(values)
    }


def filled_in(run, path, cells):
    if not path.exists():
        run("new", path)
    book = SavedBook(path)
    book.put_all("Quick start", cells)
    book.save(path)
    return run("buttons", path, "--click", "Quick start")


@pytest.mark.parametrize(
    ("heading", "hours"),
    [("Day rate", 1), ("Hourly rate", 8), ("Rate", 1), ("Rate", 8)],
)
def test_an_owners_table_is_fitted_to_last_year(bring, tmp_path, heading, hours):
    done = bring(
        [
            ["Grade", "People", "Salary", heading],
            *([*row[:3], row[3] / hours] for row in CARD),
        ],
        *FIT,
    )
    assert "Your rates and income imply 65% utilisation" in done.out
    assert today_of(tmp_path / "firm.xlsm") == pytest.approx((INCOME, PROFIT), rel=1e-4)
    assert load(tmp_path / "firm.xlsm").today.labour_cost[0, :, 0].tolist() == [
        40_000,
        70_000,
        140_000,
    ]


def test_a_roster_has_its_assumed_rates_fitted_and_can_be_fitted_again(bring, tmp_path):
    lines = "Audit", "Audit", "Tax"
    rows = [
        [f"{grade}{k}", grade, lines[k % 3], pay]
        for grade, _, pay, _ in CARD
        for k in range(6)
    ]
    for income in (3e6, 2.5e6):
        done = bring(
            [["ID", "Grade", "Practice", "Salary"], *rows],
            "--income",
            income,
            "--profit",
            3e5,
            "--growth",
            "4%",
        )
        assert f"staff bill {income / 1.5e6:.1f} times their cost" in done.out
        assert today_of(tmp_path / "firm.xlsm") == pytest.approx(
            (income, 3e5), rel=1e-4
        )
    firm = load(tmp_path / "firm.xlsm").scenarios["Base"].firm
    assert firm.max_income[:, 0] == pytest.approx(
        [1.04 * 2.5e6 * share for share in (2 / 3, 1 / 3)], rel=1e-4
    )
    assert (firm.project_hours == 1500).all() and "Bill rate" not in load(
        tmp_path / "firm.xlsm"
    ).assumed


@pytest.mark.parametrize(
    ("income", "profit", "cause"),
    [
        (INCOME / 1000, 0, "in thousands"),
        (8 * INCOME, 0, "hourly rates"),
        (INCOME, 0.6 * INCOME, "partners' pay"),
    ],
)
def test_a_fit_that_no_firm_could_have_is_refused_with_its_likely_cause(
    bring, tmp_path, income, profit, cause
):
    done = bring(
        [["Grade", "People", "Salary", "Day rate"], *CARD],
        "--income",
        income,
        "--profit",
        profit,
    )
    assert (
        done.status == 2
        and cause in done.err
        and "Junior" not in text_of(tmp_path / "firm.xlsm", "Staff")
    )


def test_support_departments_become_an_overhead(bring, tmp_path):
    rows = [[grade, "Advice", pay] for grade, _, pay, _ in CARD for _ in range(4)]
    rows += [
        [title, "Finance", 50_000] for title in ("Controller", "Clerk", "Treasurer")
    ]
    rows = [
        ["Job title", "Department", "Salary", "Status"],
        *rows,
        ["Clerk", "Finance", 50_000, "Terminated"],
    ]
    done = bring(rows, "--not-billing", "finance")
    today = load(tmp_path / "firm.xlsm").today
    assert (done.status, today.grades, today.overheads.sum()) == (
        0,
        ("Junior", "Senior", "Owner"),
        150_000,
    )
    assert "Did you mean 'Finance'" in bring(rows, "--not-billing", "Finanse").err


@pytest.mark.parametrize(
    "rows", [CARD, CARD[::-1]], ids=["junior first", "senior first"]
)
def test_with_no_growth_quick_start_keeps_todays_staff_and_profit(run, tmp_path, rows):
    done = filled_in(
        run, path := tmp_path / "plan.xlsm", form([[*row, 1] for row in rows])
    )
    base = read_memory(SavedBook(path)).results["Base"]
    assert (
        done.status == 0
        and base.grades == ("Junior", "Senior", "Owner")
        and load(path).currency == "GBP"
    )
    assert base.figures["Billable utilisation"][0] == pytest.approx(0.65, abs=0.02)
    assert base.headcount == pytest.approx([25] * 4, abs=1)
    assert base.figures["Profit"][:3] == pytest.approx([PROFIT] * 3, rel=0.15)
    assert (
        load(path).today.turnover[0, 0, 0] == pytest.approx(1 / 14, abs=1e-4)
        and "Hiring cost" in load(path).assumed
    )


@pytest.mark.parametrize(
    ("place", "value", "says"),
    [
        ((12, 2), "lots", "C13"),
        ((12, 3), None, "D13"),
        ((12, 0), "junior", "A13"),
        ((3, 1), None, "B4"),
        ((4, 1), 9e6, "B5"),
    ],
)
def test_a_bad_cell_is_named_and_nothing_changes(run, tmp_path, place, value, says):
    done = filled_in(run, path := tmp_path / "plan.xlsm", form() | {place: value})
    assert f"Quick start!{says}" in done.out and load(path).is_example
