"""Year after year on one workbook: no typed value changes unasked, and no adopted plan is lost."""

import json
import shutil

import openpyxl
import pytest

from consultplan import schema
from consultplan.actions import next_year
from consultplan.excel.adopted_sheet import kept_in
from consultplan.excel.live import live_book as live
from consultplan.excel.memory_sheet import read_memory
from consultplan.excel.saved import SavedBook
from consultplan.inputs.loading import load
from consultplan.system.files import backup_of

from ..support.excel.model import RefusedError
from ..support.rosters import answer
from ..support.tabs import RELEASED, cells, text_of, with_column
from .test_next_year import setting, type_in

pytestmark = pytest.mark.usefixtures("blank_charts")
SHEET, HIDDEN, TYPED = (
    "Adopted plans",
    "consultplan data",
    ("Rates", "Costs", "Demand", "Grades", "Team mix"),
)


@pytest.fixture
def firm(growing):
    return with_column(growing, "Costs", "Cost growth", 0.04, 0.04)


def roster(folder, year):
    """Pay has risen by 4% a year, and is the typed cost ÷ 1.25. One junior left, and no senior."""
    people = [
        (line, grade, "")
        for line, juniors in (("Audit", 21), ("Tax", 13))
        for grade in ["Junior"] * juniors + ["Senior"] * 6
    ]
    pay = {"Junior": 36_000, "Senior": 76_000}
    rows = [
        f"{grade},{line},{year}-12-01,{left},{pay[grade] * 1.04 ** (year - 2026):.0f}"
        for line, grade, left in people[:1]
    ]
    rows += [
        f"{grade},{line},2020-01-15,{left},{pay[grade] * 1.04 ** (year - 2026):.0f}"
        for line, grade, left in [*people, ("Tax", "Junior", f"{year}-06-30")]
    ]
    (path := folder / f"people {year}.csv").write_text(
        "\n".join(["Grade,Practice,Start date,Leaving date,Salary", *rows])
    )
    return path


def years_in(path):
    return [one.year for one in read_memory(SavedBook(path)).adopted]


def test_three_years_through_the_commands(firm, make_workbook, run, tmp_path):
    path = make_workbook(firm)
    typed, listed = {tab: cells(path, tab) for tab in TYPED}, {}
    for year in (2027, 2028, 2029):
        assert run("solve", path).status == run("next-year", path).status == 0
        said = run("import", roster(tmp_path, year), path, "--as-of", f"{year}-12-31")
        assert said.status == 0 and "that you typed, and yours stay" in said.out
        assert listed.items() < (listed := cells(path, SHEET)).items()
    assert (
        run("solve", path).status == 0
        and {tab: cells(path, tab) for tab in TYPED} == typed
    )
    assert years_in(path) == [2027, 2028, 2029] and "Earlier years" in text_of(
        path, "Plan against actual"
    )


def test_three_years_through_the_buttons(excel, firm, make_workbook, tmp_path):
    book, excel.answer = excel.open(make_workbook(firm)), "Yes"
    typed = {tab: dict(book[tab].cells) for tab in TYPED}
    for year in (2027, 2028, 2029):
        assert excel.click(book, "Solve") == []
        excel.click(book, "Next year")
        excel.app.chosen_file = str(roster(tmp_path, year))
        excel.click(book, "Import staff")
        book["Import"].cells[book["Import"].find("Count staff on")[0], 4] = (
            f"{year}-12-31"
        )
        assert "yours stay" in excel.click(book, "Import staff")[-1]
    assert (
        excel.click(book, "Solve") == []
        and {tab: book[tab].cells for tab in TYPED} == typed
    )
    assert {
        value for (_, column), value in book[SHEET].cells.items() if column == 1
    } >= {
        "For 2027",
        "For 2028",
        "For 2029",
    }
    assert "2029 against the plan" in book["Plan against actual"].text


def test_an_agreed_value_is_weighed_and_in_base_years_money(
    firm, make_workbook, run, tmp_path
):
    assert (
        run("solve", path := make_workbook(firm)).status
        == run("next-year", path).status
        == 0
    )
    words = "import", roster(tmp_path, 2027), path, "--as-of", "2027-12-31"
    assert "drawn towards your 15.0%" in run(*words).out
    answer(path, {"Turnover, Senior": "Replace", "Labour cost, Senior": "Replace"})
    run(*words)
    today, factor = (
        load(path).scenarios["Base"].firm,
        round((35 * 45 + 12 * 90) / (35 * 36 + 12 * 76), 2),
    )
    assert today.turnover[0, :, 0].tolist() == pytest.approx([0.15, 0.15 * 18 / 30])
    assert today.labour_cost[0, :, 0] == pytest.approx(
        [45_000 * 1.04**2, 76_000 * factor * 1.04**2], rel=1e-4
    )


def test_typed_known_moves_and_actuals_stay_too(rolled, run, tmp_path):
    place = {
        "Industry": "Retail",
        "Business line": "Tax",
        "Grade": "Junior",
        "Year": 2027.0,
    }
    type_in(rolled, "Actuals", place | {"Exits": 4})
    for flags, exits in (([], 4), (["--replace-typed"], 1)):
        assert (
            "Exits, Junior, Retail / Tax"
            in run(
                "import",
                roster(tmp_path, 2027),
                rolled,
                "--as-of",
                "2027-12-31",
                *flags,
            ).out
        )
        assert (
            sum(
                row.values.get(schema.ACTUAL_EXITS, 0)
                for row in load(rolled).tables[schema.ACTUALS].rows
            )
            == exits
        )


def damage(path, sheet, how):
    book = openpyxl.load_workbook(path, keep_vba=True)
    if how == "deleted":
        del book[sheet]
    else:
        cell = book[sheet]["A2" if sheet == HIDDEN else "L4"]
        cell.value = cell.value[:200] + "A" * 8 + cell.value[208:]
    book.save(path)


@pytest.mark.parametrize("how", ["deleted", "typed over"])
@pytest.mark.parametrize("sheet", [SHEET, HIDDEN])
def test_either_sheet_makes_up_for_the_other(rolled, run, sheet, how):
    damage(rolled, sheet, how)
    assert run("solve", rolled).status == 0 and [
        one.year for one in kept_in(SavedBook(rolled)).plans
    ] == [2027]


@pytest.mark.parametrize("sheet", [SHEET, HIDDEN])
def test_and_so_it_does_at_a_click(excel, rolled, sheet):
    damage(rolled, sheet, "deleted")
    assert excel.click(book := excel.open(rolled), "Solve") == []
    assert (
        "plan 1, part 1" in book[SHEET].text
        and "2027 against the plan" in book["Plan against actual"].text
    )


@pytest.mark.parametrize("how", ["deleted", "typed over"])
def test_damage_to_both_is_reported_and_the_good_backup_stays(rolled, run, how):
    run("solve", rolled)
    for sheet in (SHEET, HIDDEN):
        damage(rolled, sheet, how)
    assert all(
        "is damaged or has been deleted" in run("solve", rolled).err for _ in range(3)
    )
    (good,) = set(rolled.parent.glob("*.backup*")) - {backup_of(rolled)}
    assert years_in(good) == [2027]


def test_a_write_that_fails_after_the_hidden_sheet_is_cleared_loses_no_plan(
    excel, rolled, monkeypatch
):
    book, fill = excel.open(rolled), live.fill

    def failing(target, *rest):
        if target.name == HIDDEN:
            raise RefusedError("Out of memory")
        fill(target, *rest)

    with monkeypatch.context() as patch:
        patch.setattr(live, "fill", failing)
        assert excel.click(book, "Solve") and not book[HIDDEN].cells
    assert (
        excel.click(book, "Solve") == []
        and "2027 against the plan" in book["Plan against actual"].text
    )


def test_a_co_authors_next_year_during_a_solve_keeps_its_plan(
    excel, firm, make_workbook, run
):
    run("solve", path := make_workbook(firm))
    book, excel.answer = excel.open(path), "Yes"
    as_the_solve_read_it = dict(book[HIDDEN].cells)
    excel.click(book, "Next year")
    book[HIDDEN].cells.clear()
    book[HIDDEN].cells.update(as_the_solve_read_it)
    assert (
        excel.click(book, "Solve") == []
        and "2027 against the plan" in book["Plan against actual"].text
    )


def test_first_year_stays_if_the_plan_cannot_be_read_back(
    excel, firm, make_workbook, run, monkeypatch
):
    run("solve", path := make_workbook(firm))
    monkeypatch.setattr(next_year, "add_plans", lambda *_: None)
    book, excel.answer = excel.open(path), "Yes"
    assert (
        "First year stays" in excel.click(book, "Next year")[-1]
        and "First year 2027" in book["Settings"].text
    )
    assert (
        "First year stays" in run("next-year", path).err
        and load(path).settings.years[0] == 2027
    )


def test_format_3s_adopted_plans_move_to_their_sheet(run, tmp_path):
    path = shutil.copy(RELEASED / "format-3.xlsm", tmp_path / "plan.xlsm")
    (before,) = read_memory(SavedBook(path)).adopted
    assert run("solve", path, "--scenario", "Base").status == 0
    (after,) = kept_in(SavedBook(path)).plans
    assert json.dumps(after.to_json()) == json.dumps(
        before.to_json()
    ) and "against the plan" in text_of(path, "Plan against actual")


def test_updating_staff_first_still_adopts_the_agreed_plan(firm, make_workbook, run):
    run("solve", path := make_workbook(firm))
    agreed = read_memory(SavedBook(path)).results["Base"]
    type_in(
        path,
        "Staff",
        {
            "Industry": "Retail",
            "Business line": "Tax",
            "Grade": "Junior",
            "Headcount": 19,
        },
    )
    assert "The inputs have changed since" in run("next-year", path).out
    (adopted,) = read_memory(SavedBook(path)).adopted
    assert adopted.result.totals == agreed.totals and adopted.opening.tolist() == [
        [20, 10],
        [12, 5],
    ]


def test_next_year_can_be_undone_and_done_again(excel, rolled, run):
    run("solve", rolled)
    book, excel.answer = excel.open(rolled), "Yes"
    excel.click(book, "Undo next year")
    assert (
        "First year 2027" in book["Settings"].text
        and "no Next year to undo" in excel.click(book, "Undo next year")[0]
    )
    assert (
        run("next-year", rolled, "--undo").status == 0
        and load(rolled).settings.years[0] == 2027
    )
    assert (
        run("next-year", rolled).status == 0
        and len(kept_in(SavedBook(rolled)).plans) == 2
        and years_in(rolled) == [2027]
    )


def test_incomes_that_are_retyped_while_base_year_stays(rolled, run):
    type_in(
        rolled,
        "Demand",
        {"Industry": "Retail", "Business line": "Audit", "Max income": 4_950_000},
    )
    assert "Max income has been retyped" in run("check", rolled).out
    setting(rolled, "Base year", 2027)
    assert "retyped" not in run("check", rolled).out


def test_values_by_year_that_run_out_are_named(firm, make_workbook, run):
    firm["Overheads"] = [
        ["Year", "Amount"],
        *([year, 500_000] for year in (2027, 2028, 2029)),
    ]
    firm["Team mix"] = [["Grade", "Share", "Year"], *firm["Team mix"][1:]]
    firm["Team mix"] += [
        [*row, year]
        for row in (["Junior", 0.6], ["Senior", 0.4])
        for year in (2028, 2029)
    ]
    assert "stops at" not in run("solve", path := make_workbook(firm)).err
    for said in (run("next-year", path).out, run("check", path).out):
        assert all(
            f"{name} is typed year by year, and stops at 2029" in said
            for name in ("Amount", "Share")
        )


def test_a_renamed_practice_is_named(rolled, run):
    book = SavedBook(rolled)
    for tab in ("Staff", "Demand"):
        book.put_all(
            tab,
            {
                (r - 1, c - 1): "Levies"
                for (r, c), cell in cells(rolled, tab).items()
                if cell == "Tax"
            },
        )
    book.save(rolled)
    run("solve", rolled)
    assert (
        "has Retail / Tax, and Staff hasn't. If it is now Retail / Levies"
        in text_of(rolled, "Plan against actual")
    )
