"""Next year adopts a plan and moves a workbook on, and says what is left to update."""

import shutil

import numpy as np
import openpyxl
import pytest

import consultplan
from consultplan.excel.book import Formula
from consultplan.inputs.loading import load

from ..support.editing import set_setting
from ..support.sheets import edit_setting, type_in
from ..support.tabs import (
    RELEASED,
    as_a_real_firm,
    base_firm,
    errors,
    text_of,
    with_column,
)

pytestmark = pytest.mark.usefixtures("blank_charts")

STAFF_IS_OLD = "Staff is still last year's"
TAX_JUNIORS = {"Industry": "Retail", "Business line": "Tax", "Grade": "Junior"}


def type_staff_as_planned(path, plan):
    """Type the headcounts of a plan's first year on the Staff tab."""
    headings = {
        "industry": "Industry",
        "business_line": "Business line",
        "grade": "Grade",
        "headcount": "Headcount",
    }
    first_year = plan[plan["year"] == plan["year"].min()]
    staff = first_year[list(headings)].rename(columns=headings)
    type_in(path, "Staff", *staff.to_dict("records"))


def input_rows(path):
    """Return the rows of each input tab, by the tab's name."""
    return {tab.name: table.as_rows() for tab, table in load(path).tables.items()}


@pytest.mark.parametrize("rounding", ["Whole people", "FTE"])
def test_after_a_year_that_went_as_planned_the_new_plan_is_the_rest_of_the_old(
    growing, make_workbook, run, rounding
):
    as_a_real_firm(growing)
    del growing["Limits"]
    growing["Settings"].remove(["Remainders", "Carried"])
    set_setting(growing, "Rounding", rounding)
    set_setting(growing, "Target gap", 0)
    growth_of_tax = ["Retail", "Tax", 2027, None, None, None, 0.25]
    growing["Demand"].append(growth_of_tax)
    growing["Overheads"] = [["Amount", "Growth"], [100_000, 0.1]]
    path = make_workbook(growing)
    run("solve", path)
    old = consultplan.solve(path).plan

    moved = run("next-year", path)
    type_staff_as_planned(path, old)
    edit_setting(path, "Years", 2)
    new = consultplan.solve(path).plan

    assert moved.status == 0
    rest = old[old["year"] > 2027]
    for column in ("year", "headcount", "hired", "promoted_in", "dismissed"):
        assert new[column].tolist() == pytest.approx(rest[column].tolist(), abs=0.1)
    firm = load(path).scenarios["Base"].firm
    assert firm.overheads[0] == pytest.approx(121_000)


def test_it_needs_a_solved_plan(growing, make_workbook, run):
    path = make_workbook(growing)

    refused = run("next-year", path)

    assert "Solve it first" in refused.err


def test_it_changes_two_settings_and_marks_the_results(growing, make_workbook, run):
    path = make_workbook(growing)
    run("solve", path)
    before = input_rows(path)
    old_settings = before.pop("Settings")

    moved = run("next-year", path)

    after = input_rows(path)
    new_settings = after.pop("Settings")
    changed = [row for row in new_settings if row not in old_settings]
    assert "First year is now 2028" in moved.out
    assert changed == [["First year", 2028], ["Base year", 2026]]
    assert after == before
    assert "out of date" in text_of(path, "Base").lower()
    assert "To update" in text_of(path, "Next year")

    moved_again = run("next-year", path)

    assert moved_again.status == 2


def test_a_formula_for_the_first_year_is_left_alone(growing, make_workbook, run):
    path = make_workbook(growing)
    edit_setting(path, "First year", Formula("2000+27", 2027.0))
    run("solve", path)

    refused = run("next-year", path)

    assert "is a formula" in refused.err
    assert load(path).settings.years[0] == 2027


@pytest.mark.parametrize("renewed_by", ["typing", "an import of the same counts"])
def test_results_say_that_staff_is_last_years_until_it_is_renewed(
    rolled, growing, run, tmp_path, renewed_by
):
    checked = run("check", rolled)
    solved = run("solve", rolled)

    assert STAFF_IS_OLD in checked.out
    assert STAFF_IS_OLD in solved.err
    for sheet in ("Base", "Compare"):
        page = text_of(rolled, sheet)
        assert STAFF_IS_OLD in page
        assert "those of 2026" in page

    if renewed_by == "typing":
        type_in(rolled, "Staff", TAX_JUNIORS | {"Headcount": 13})
    else:
        export = tmp_path / "hr.csv"
        lines = [",".join(map(str, row)) for row in growing["Staff"]]
        export.write_text("\n".join(lines))
        imported = run("import", export, rolled)
        assert imported.status == 0
    run("solve", rolled)

    page = text_of(rolled, "Base")
    assert STAFF_IS_OLD not in page
    assert "those of 2026" in page


def test_moving_the_first_year_by_hand_is_warned_of_until_base_year_is_typed(
    growing, make_workbook, run
):
    path = make_workbook(growing)
    run("solve", path)

    edit_setting(path, "First year", 2028)
    first = run("solve", path)
    second = run("solve", path)

    assert "growth in between is lost" in first.err
    assert "growth in between is lost" in second.err

    edit_setting(path, "Base year", 2026)
    mended = run("solve", path)

    assert "is lost" not in mended.err


@pytest.mark.parametrize(
    ("base_year", "growth"), [(2024, 1.331), (2026, 1.1), (2027, 1)]
)
def test_income_grows_from_base_year(growing, base_year, growth):
    set_setting(growing, "Base year", base_year)

    firm = base_firm(growing)

    assert firm.max_income[0, 0] == pytest.approx(4_500_000 * growth)


def test_a_base_year_after_the_first_year_is_refused(growing):
    set_setting(growing, "Base year", 2028)

    refusals = errors(growing)

    assert "Settings!B6" in refusals[0]


def test_incomes_that_are_retyped_while_base_year_stays_are_named(rolled, run):
    audit = {"Industry": "Retail", "Business line": "Audit"}

    type_in(rolled, "Demand", audit | {"Max income": 4_950_000})
    retyped = run("check", rolled)
    edit_setting(rolled, "Base year", 2027)
    mended = run("check", rolled)

    assert "Max income has been retyped" in retyped.out
    assert "retyped" not in mended.out


def test_values_by_year_that_run_out_are_named(growing, make_workbook, run):
    with_column(growing, "Costs", "Cost growth", 0.04, 0.04)
    growing["Overheads"] = [
        ["Year", "Amount"],
        [2027, 500_000],
        [2028, 500_000],
        [2029, 500_000],
    ]
    with_column(growing, "Team mix", "Year")
    growing["Team mix"] += [
        ["Junior", 0.6, 2028],
        ["Junior", 0.6, 2029],
        ["Senior", 0.4, 2028],
        ["Senior", 0.4, 2029],
    ]
    path = make_workbook(growing)

    solved = run("solve", path)
    moved = run("next-year", path)
    checked = run("check", path)

    assert "stops at" not in solved.err
    for name in ("Amount", "Share"):
        warning = f"{name} is typed year by year, and stops at 2029"
        assert warning in moved.out
        assert warning in checked.out


@pytest.mark.parametrize("name", ["format-1", "format-2", "format-3", "format-4"])
def test_a_released_workbook_rolls_forward(run, tmp_path, name):
    path = shutil.copyfile(RELEASED / f"{name}.xlsm", tmp_path / "old.xlsm")
    before = load(path).scenarios["Base"].firm

    solved = run("solve", path, "--scenario", "Base")
    moved = run("next-year", path)

    after = load(path).scenarios["Base"].firm
    assert solved.status == 0
    assert moved.status == 0
    assert "Next year" in openpyxl.load_workbook(path).sheetnames
    assert np.allclose(after.max_income[:, 0], before.max_income[:, 1])


def test_the_button_asks_first(excel, growing, make_workbook):
    with_column(growing, "Costs", "Cost growth", 0.02, 0.02)
    book = excel.open(make_workbook(growing))
    excel.click(book, "Solve")

    excel.answer = "No"
    said = excel.click(book, "Next year")

    assert said[0].startswith("Adopt “Base”")
    assert "2028" not in book["Settings"].text

    excel.answer = "Yes"
    excel.click(book, "Next year")

    assert book.ActiveSheet.Name == "Next year"
    assert "First year 2028" in book["Settings"].text

    said = excel.click(book, "Solve")

    assert said == []
    assert STAFF_IS_OLD in book["Plan against actual"].text
