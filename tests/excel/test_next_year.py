"""The yearly round: adopt a plan, move on a year, and set the plan against what happened."""

import numpy as np
import openpyxl
import pytest

import consultplan
from consultplan import schema
from consultplan.answers.actuals.review import WHOLE_FIRM, ExitCount, FirmPart, Review
from consultplan.excel.book import Formula
from consultplan.excel.memory_sheet import read_memory
from consultplan.excel.saved import SavedBook
from consultplan.excel.tab_editor import TabEditor
from consultplan.inputs.files.sources import tab_named
from consultplan.inputs.loading import load

from ..support.tabs import RELEASED, as_a_real_firm, errors, read, text_of, with_column

pytestmark = pytest.mark.usefixtures("blank_charts")
STILL = "Staff is still last year's"


def type_in(path, tab, *rows):
    book = SavedBook(path)
    table = load(path).tables[tab_named(tab)]
    editor = TabEditor(book, table)
    for row in rows:
        editor.set({table.tab.column_named(name): value for name, value in row.items()})
    editor.finish()
    book.save(path)


def setting(path, name, value):
    type_in(path, "Settings", {"Setting": name, "Value": value})


def staff_as_planned(path, plan):
    first = plan[plan["year"] == plan["year"].min()]
    keys = ("Industry", "Business line", "Grade", "Headcount")
    type_in(
        path,
        "Staff",
        *(
            dict(zip(keys, row, strict=True))
            for row in first[["industry", "business_line", "grade", "headcount"]]
            .to_numpy()
            .tolist()
        ),
    )


@pytest.mark.parametrize("rounding", ["Whole people", "FTE"])
def test_after_a_year_that_went_as_planned_the_new_plan_is_the_rest_of_the_old(
    growing, make_workbook, run, rounding
):
    as_a_real_firm(growing).pop("Limits")
    growing["Settings"] = [
        row for row in growing["Settings"] if row[0] != "Remainders"
    ] + [
        ["Rounding", rounding],
        ["Target gap", 0],
    ]
    growing["Demand"].append(["Retail", "Tax", 2027, None, None, None, 0.25])
    growing["Overheads"] = [["Amount", "Growth"], [100_000, 0.1]]
    run("solve", path := make_workbook(growing))
    old = consultplan.solve(path)
    assert run("next-year", path).status == 0
    staff_as_planned(path, old.plan)
    setting(path, "Years", 2)
    new, rest = consultplan.solve(path).plan, old.plan[old.plan["year"] > 2027]
    for column in ("year", "headcount", "hired", "promoted_in", "dismissed"):
        assert new[column].tolist() == pytest.approx(rest[column].tolist(), abs=0.1)
    assert load(path).scenarios["Base"].firm.overheads[0] == pytest.approx(121_000)


def test_it_changes_two_settings_and_marks_the_results(growing, make_workbook, run):
    assert "Solve it first" in run("next-year", path := make_workbook(growing)).err
    run("solve", path)
    before = {tab.name: table.as_rows() for tab, table in load(path).tables.items()}
    assert "First year is now 2028" in run("next-year", path).out
    after = {tab.name: table.as_rows() for tab, table in load(path).tables.items()}
    assert [row for row in after.pop("Settings") if row not in before["Settings"]] == [
        ["First year", 2028],
        ["Base year", 2026],
    ]
    assert after == {name: rows for name, rows in before.items() if name != "Settings"}
    assert "out of date" in text_of(path, "Base").lower() and "To update" in text_of(
        path, "Next year"
    )
    assert run("next-year", path).status == 2


def test_a_formula_for_the_first_year_is_left_alone(growing, make_workbook, run):
    book = SavedBook(path := make_workbook(growing))
    book.put(*load(path).settings.cells[schema.FIRST_YEAR], Formula("2000+27", 2027.0))
    book.save(path)
    run("solve", path)
    assert (
        "is a formula" in run("next-year", path).err
        and load(path).settings.years[0] == 2027
    )


@pytest.mark.parametrize("renewed_by", ["typing", "an import of the same counts"])
def test_results_say_that_staff_is_last_years_until_it_is_renewed(
    rolled, growing, run, tmp_path, renewed_by
):
    assert STILL in run("check", rolled).out and STILL in run("solve", rolled).err
    assert all(
        STILL in text_of(rolled, name) and "those of 2026" in text_of(rolled, name)
        for name in ("Base", "Compare")
    )
    if renewed_by == "typing":
        type_in(
            rolled,
            "Staff",
            {
                "Industry": "Retail",
                "Business line": "Tax",
                "Grade": "Junior",
                "Headcount": 13,
            },
        )
    else:
        (tmp_path / "hr.csv").write_text(
            "\n".join(",".join(map(str, row)) for row in growing["Staff"])
        )
        assert run("import", tmp_path / "hr.csv", rolled).status == 0
    run("solve", rolled)
    assert STILL not in text_of(rolled, "Base") and "those of 2026" in text_of(
        rolled, "Base"
    )


def test_moving_the_first_year_by_hand_is_warned_of_until_base_year_is_typed(
    growing, make_workbook, run
):
    run("solve", path := make_workbook(growing))
    setting(path, "First year", 2028)
    assert all("growth in between is lost" in run("solve", path).err for _ in range(2))
    setting(path, "Base year", 2026)
    assert "is lost" not in run("solve", path).err


def test_base_year(growing):
    def income(*rows):
        return (
            read(growing | {"Settings": [*growing["Settings"], *rows]})
            .scenarios["Base"]
            .firm.max_income[0, 0]
        )

    assert [
        income(["Base year", year]) / 4_500_000 for year in (2024, 2026, 2027)
    ] == pytest.approx([1.331, 1.1, 1])
    assert (
        "Settings!B6"
        in errors(growing | {"Settings": [*growing["Settings"], ["Base year", 2028]]})[
            0
        ]
    )


def test_plan_against_actual_tells_chance_from_a_wrong_rate_and_changes_nothing(
    rolled, run
):
    plan = read_memory(SavedBook(rolled)).adopted[0].plan
    rows = [
        {"Grade": "Junior", "Exits": 12},
        {"Grade": "Senior", "Exits": 3},
        {"Income": 0.5 * plan.income[..., 0].sum()},
    ]
    type_in(rolled, "Actuals", *(row | {"Year": 2027} for row in rows))
    type_in(
        rolled,
        "Staff",
        {
            "Industry": "Retail",
            "Business line": "Tax",
            "Grade": "Junior",
            "Headcount": 9,
        },
    )
    before = load(rolled).scenarios["Base"].fingerprint
    run("solve", rolled)
    page = text_of(rolled, "Plan against actual")
    assert (
        "In Junior, 12 left where 15% implies 5, which is more than chance explains; 38% would fit"
        in page
    )
    assert (
        "as chance allows in Senior" in page
        and "50.0% below the plan, beyond" in page
        and "Hires, adopted" in page
    )
    assert f"Junior {plan.headcount[:, 0, 0].sum():.0f} 29 " in page.replace(".0 ", " ")
    assert load(rolled).scenarios["Base"].fingerprint == before


def test_one_practices_actuals_are_not_taken_for_the_whole_firms(rolled):
    type_in(
        rolled,
        "Actuals",
        {"Industry": "Retail", "Business line": "Tax", "Year": 2027, "Hires": 4},
    )
    review = Review(
        read_memory(SavedBook(rolled)).adopted[0],
        2027,
        load(rolled).tables[schema.ACTUALS].rows,
    )
    assert (
        review.actual(schema.ACTUAL_HIRES, FirmPart("Retail", "Tax")) == 4
        and review.actual(schema.ACTUAL_HIRES, WHOLE_FIRM) is None
    )


@pytest.mark.parametrize(
    ("left", "expected", "staff", "is_beyond"),
    [(31, 22, 122, True), (28, 22, 122, False), (1, 0.15, 3, False)],
)
def test_what_chance_explains(left, expected, staff, is_beyond):
    assert ExitCount("", left, expected, staff, 0).is_beyond_chance == is_beyond


@pytest.mark.parametrize(("column", "cell"), [("Exits", "many"), ("Grade", "Junoir")])
def test_a_slip_on_actuals_stops_no_plan(tabs, column, cell):
    (problem,) = read(
        tabs | {"Actuals": [["Year", column, "Hires"], [2026, cell, 3]]}
    ).problems
    assert (problem.severity, problem.where.cell) == ("Warning", "B2")


def test_earlier_years_plans_are_kept_even_in_a_new_workbook(rolled, run, tmp_path):
    assert run("solve", rolled).status == run("next-year", rolled).status == 0
    run("new", copy := tmp_path / "copy.xlsm", "--from", rolled)
    run("solve", copy)
    assert [one.year for one in read_memory(SavedBook(copy)).adopted] == [2027, 2028]
    assert (
        "Earlier years" in text_of(copy, "Plan against actual")
        and load(copy).settings.base_year == 2026
    )


@pytest.mark.parametrize("name", ["format-1", "format-2", "format-3", "format-4"])
def test_a_released_workbook_rolls_forward(run, tmp_path, name):
    (path := tmp_path / "old.xlsm").write_bytes(
        (RELEASED / f"{name}.xlsm").read_bytes()
    )
    before = load(path).scenarios["Base"].firm
    assert (
        run("solve", path, "--scenario", "Base").status
        == run("next-year", path).status
        == 0
    )
    assert openpyxl.load_workbook(path)["Next year"] and np.allclose(
        load(path).scenarios["Base"].firm.max_income[:, 0], before.max_income[:, 1]
    )


def test_the_button_asks_first(excel, growing, make_workbook):
    book = excel.open(
        make_workbook(with_column(growing, "Costs", "Cost growth", 0.02, 0.02))
    )
    excel.click(book, "Solve")
    excel.answer = "No"
    assert (
        excel.click(book, "Next year")[0].startswith("Adopt “Base”")
        and "2028" not in book["Settings"].text
    )
    excel.answer = "Yes"
    excel.click(book, "Next year")
    assert (
        book.ActiveSheet.Name == "Next year"
        and "First year 2028" in book["Settings"].text
    )
    assert (
        excel.click(book, "Solve") == [] and STILL in book["Plan against actual"].text
    )
