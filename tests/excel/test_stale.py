"""Each sheet of ours is kept, drawn again or marked, by what it depends on."""

import openpyxl
import pytest

from consultplan.results.freshness import OutOfDate

from ..support.excel.checks import setting, snapshot
from ..support.tabs import cells, text_of, with_scenarios
from .test_saved import edit, edit_setting


@pytest.fixture
def workbook(tabs, make_workbook, blank_charts):
    tabs["Settings"].append(["Futures", 100])
    return make_workbook(with_scenarios(tabs, ("Dear", "Labour cost", "Multiply", 1.1)))


def test_a_click_puts_back_whatever_was_typed_over_or_deleted(excel, workbook):
    excel.click(book := excel.open(workbook), "Solve all scenarios")
    before = snapshot(book)
    book["Figures"].cells[2, 4] += 1
    book["Dear"].cells[book["Dear"].find("All grades")] = "Mine"
    book["Base"].pictures.items.pop()
    book["Plan"].cells = {
        place: one for place, one in book["Plan"].cells.items() if place[0] < 5
    }
    excel.click(book, "Solve")
    assert all(
        snapshot(book)[name] == before[name]
        for name in ("Figures", "Dear", "Base", "Plan")
    )


def test_so_does_the_command(workbook, run):
    run("solve", workbook)
    before = [cells(workbook, name) for name in ("Figures", "Plan")]
    book = openpyxl.load_workbook(workbook, keep_vba=True)
    book["Figures"]["D2"] = 5
    book["Plan"].delete_rows(3, 2)
    book["Dear"]._images.clear()
    book.save(workbook)
    run("solve", workbook, "--scenario", "Base")
    assert [cells(workbook, name) for name in ("Figures", "Plan")] == before
    assert openpyxl.load_workbook(workbook)["Dear"]._images


@pytest.mark.parametrize(
    ("name", "value"),
    [("Currency", "GBP"), ("Firm income spread", 0.3), ("Random seed", 7.0)],
)
@pytest.mark.slow
def test_a_setting_redraws_the_unsolved_scenarios_and_marks_risk(
    excel, workbook, name, value
):
    book = excel.open(workbook)
    for caption in ("Solve all scenarios", "Risk", "Solve"):
        excel.click(book, caption)
    before, place = book["Dear"].text, setting(book, name)
    assert "Out of date" not in book["Risk"].text
    typed, book["Settings"].cells[place] = book["Settings"].cells[place], value
    excel.click(book, "Solve")
    assert (
        book["Dear"].text != before
        and "Out of date" not in book["Dear"].text
        and OutOfDate.FUTURES_CHANGED in book["Risk"].text
    )
    book["Settings"].cells[place] = typed
    excel.click(book, "Solve")
    assert book["Dear"].text == before and "Out of date" not in book["Risk"].text


def test_a_stored_study_is_redrawn_in_a_new_currency_and_marked_for_new_inputs(
    workbook, run, tmp_path
):
    run("sensitivity", workbook)
    edit_setting(workbook, "Currency", "GBP")
    run("solve", workbook)
    assert "GBP" in text_of(workbook, "Sensitivity") and "EUR" not in text_of(
        workbook, "Sensitivity"
    )
    edit(workbook, "Staff", "D5", 25)
    run("solve", workbook)
    assert OutOfDate.INPUTS_CHANGED in text_of(workbook, "Sensitivity")


def test_risk_that_was_typed_over_is_marked(workbook, run):
    run("risk", workbook)
    edit(workbook, "Risk", "B12", 5)
    run("solve", workbook)
    assert OutOfDate.TYPED_OVER in text_of(workbook, "Risk")
