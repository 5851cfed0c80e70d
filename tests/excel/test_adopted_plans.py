"""No adopted plan is lost, as each is kept on a visible sheet and on a hidden one."""

import json
import shutil

import pytest

from consultplan.actions import next_year
from consultplan.excel.adopted_sheet import kept_in
from consultplan.excel.live import live_book
from consultplan.excel.memory_sheet import read_memory
from consultplan.excel.saved import SavedBook
from consultplan.inputs.loading import load
from consultplan.system.files import backup_of

from ..support.excel.model import RefusedError
from ..support.sheets import FIRST_ROW, edited_by_openpyxl, place_under, type_in
from ..support.tabs import RELEASED, cells, text_of, with_column

pytestmark = pytest.mark.usefixtures("blank_charts")

VISIBLE = "Adopted plans"
HIDDEN = "consultplan data"
EACH_SHEET = pytest.mark.parametrize("sheet", [VISIBLE, HIDDEN])
EACH_DAMAGE = pytest.mark.parametrize("how", ["deleted", "typed over"])


@pytest.fixture
def solved(growing, make_workbook, run):
    """Return a solved workbook of the growing firm, which has adopted nothing yet."""
    with_column(growing, "Costs", "Cost growth", 0.04, 0.04)
    path = make_workbook(growing)
    run("solve", path)
    return path


def adopted_years(path):
    """Return the years for which a saved workbook has an adopted plan."""
    return [plan.year for plan in read_memory(SavedBook(path)).adopted]


def damage(path, sheet, how):
    """Delete a sheet, or type over eight letters of the first code that it stores."""
    with edited_by_openpyxl(path) as book:
        if how == "deleted":
            del book[sheet]
            return
        if sheet == HIDDEN:
            cell = book[sheet]["A2"]  # This sheet has no headings.
        else:
            place = place_under("In full", FIRST_ROW, cells(path, sheet))
            cell = book[sheet].cell(*place)
        cell.value = cell.value[:200] + "A" * 8 + cell.value[208:]


@EACH_DAMAGE
@EACH_SHEET
def test_either_sheet_makes_up_for_the_other(rolled, run, sheet, how):
    damage(rolled, sheet, how)

    solved = run("solve", rolled)

    kept = kept_in(SavedBook(rolled)).plans
    assert solved.status == 0
    assert [plan.year for plan in kept] == [2027]


@EACH_SHEET
def test_either_sheet_makes_up_for_the_other_at_a_click(excel, rolled, sheet):
    damage(rolled, sheet, "deleted")
    book = excel.open(rolled)

    said = excel.click(book, "Solve")

    assert said == []
    assert "plan 1, part 1" in book[VISIBLE].text
    assert "2027 against the plan" in book["Plan against actual"].text


@EACH_DAMAGE
def test_damage_to_both_is_reported_and_the_good_backup_stays(rolled, run, how):
    run("solve", rolled)
    damage(rolled, VISIBLE, how)
    damage(rolled, HIDDEN, how)

    solves = [run("solve", rolled) for _ in range(3)]

    for solve in solves:
        assert "is damaged or has been deleted" in solve.err
    backups = set(rolled.parent.glob("*.backup*"))
    (set_aside,) = backups - {backup_of(rolled)}
    assert adopted_years(set_aside) == [2027]


def test_a_write_that_fails_after_the_hidden_sheet_is_cleared_loses_no_plan(
    excel, rolled, monkeypatch
):
    book = excel.open(rolled)
    fill = live_book.fill

    def fill_all_but_the_hidden_sheet(target, *rest):
        if target.name == HIDDEN:
            raise RefusedError("Out of memory")
        fill(target, *rest)

    with monkeypatch.context() as patch:
        patch.setattr(live_book, "fill", fill_all_but_the_hidden_sheet)
        said = excel.click(book, "Solve")

    assert said != []
    assert book[HIDDEN].cells == {}

    said = excel.click(book, "Solve")

    assert said == []
    assert "2027 against the plan" in book["Plan against actual"].text


def test_a_co_authors_next_year_during_a_solve_keeps_its_plan(excel, solved):
    book = excel.open(solved)
    as_the_solve_read_it = dict(book[HIDDEN].cells)
    excel.answer = "Yes"
    excel.click(book, "Next year")
    book[HIDDEN].cells = as_the_solve_read_it

    said = excel.click(book, "Solve")

    assert said == []
    assert "2027 against the plan" in book["Plan against actual"].text


def test_first_year_stays_if_the_plan_cannot_be_read_back(
    excel, solved, run, monkeypatch
):
    monkeypatch.setattr(next_year, "add_plans", lambda *_: None)
    book = excel.open(solved)
    excel.answer = "Yes"

    said = excel.click(book, "Next year")
    refused = run("next-year", solved)

    assert "First year stays" in said[-1]
    assert "First year 2027" in book["Settings"].text
    assert "First year stays" in refused.err
    assert load(solved).settings.years[0] == 2027


def test_format_3s_adopted_plans_move_to_their_sheet(run, tmp_path):
    path = shutil.copy(RELEASED / "format-3.xlsm", tmp_path / "plan.xlsm")
    (before,) = read_memory(SavedBook(path)).adopted

    solved = run("solve", path, "--scenario", "Base")

    assert solved.status == 0
    (after,) = kept_in(SavedBook(path)).plans
    assert json.dumps(after.to_json()) == json.dumps(before.to_json())
    assert "against the plan" in text_of(path, "Plan against actual")


def test_earlier_years_plans_are_kept_even_in_a_new_workbook(
    rolled, roll_forward, run, tmp_path
):
    roll_forward(rolled)
    copy = tmp_path / "copy.xlsm"

    run("new", copy, "--from", rolled)
    run("solve", copy)

    assert adopted_years(copy) == [2027, 2028]
    assert "Earlier years" in text_of(copy, "Plan against actual")
    assert load(copy).settings.base_year == 2026


def test_updating_staff_first_still_adopts_the_agreed_plan(solved, run):
    agreed = read_memory(SavedBook(solved)).results["Base"]
    tax_juniors = {"Industry": "Retail", "Business line": "Tax", "Grade": "Junior"}
    type_in(solved, "Staff", tax_juniors | {"Headcount": 19})

    moved = run("next-year", solved)

    (adopted,) = read_memory(SavedBook(solved)).adopted
    assert "The inputs have changed since" in moved.out
    assert adopted.result.totals == agreed.totals
    assert adopted.opening.tolist() == [[20, 10], [12, 5]]


def test_next_year_can_be_undone_and_done_again(excel, rolled, run):
    run("solve", rolled)
    book = excel.open(rolled)
    excel.answer = "Yes"

    excel.click(book, "Undo next year")

    assert "First year 2027" in book["Settings"].text

    said = excel.click(book, "Undo next year")

    assert "no Next year to undo" in said[0]

    undone = run("next-year", rolled, "--undo")

    assert undone.status == 0
    assert load(rolled).settings.years[0] == 2027

    done_again = run("next-year", rolled)

    assert done_again.status == 0
    assert len(kept_in(SavedBook(rolled)).plans) == 2
    assert adopted_years(rolled) == [2027]
