"""Each sheet of ours is kept, drawn again or marked, by what it depends on."""

import openpyxl
import pytest

from consultplan.results.freshness import OutOfDate

from ..support.editing import set_setting
from ..support.excel.checks import snapshot
from ..support.sheets import (
    AUDIT_JUNIORS,
    FIRST_ROW,
    edit,
    edit_setting,
    edited_by_openpyxl,
    place_of,
    place_under,
    put,
    value_beside,
)
from ..support.tabs import cells, text_of, with_scenarios


@pytest.fixture
def workbook(tabs, make_workbook, blank_charts):
    """Return a saved workbook with the scenario Dear, and few futures to simulate."""
    set_setting(tabs, "Futures", 100)
    with_scenarios(tabs, ("Dear", "Labour cost", "Multiply", 1.1))
    return make_workbook(tabs)


def test_a_click_puts_back_whatever_was_typed_over_or_deleted(excel, workbook):
    book = excel.open(workbook)
    excel.click(book, "Solve all scenarios")
    before = snapshot(book)
    figures = book["Figures"].cells
    figures[place_under("Value", FIRST_ROW, figures)] += 1
    put(book, "Dear", {place_of("All grades", book["Dear"].cells): "Mine"})
    book["Base"].pictures.items.pop()
    last_row_left = 4
    for row, column in list(book["Plan"].cells):
        if row > last_row_left:
            del book["Plan"].cells[row, column]

    excel.click(book, "Solve")

    after = snapshot(book)
    for name in ("Figures", "Dear", "Base", "Plan"):
        assert after[name] == before[name], name


def test_the_command_puts_back_whatever_was_typed_over_or_deleted(workbook, run):
    run("solve", workbook)
    figures = cells(workbook, "Figures")
    plan = cells(workbook, "Plan")
    with edited_by_openpyxl(workbook) as book:
        book["Figures"].cell(*place_under("Value", FIRST_ROW, figures)).value = 5
        book["Plan"].delete_rows(3, amount=2)
        book["Dear"]._images.clear()

    run("solve", workbook, "--scenario", "Base")

    assert cells(workbook, "Figures") == figures
    assert cells(workbook, "Plan") == plan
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
    original = value_beside(name, book["Settings"].cells)

    for caption in ("Solve all scenarios", "Risk", "Solve"):
        excel.click(book, caption)

    before = book["Dear"].text
    assert "Out of date" not in book["Risk"].text

    edit_setting(book, name, value)
    excel.click(book, "Solve")

    assert book["Dear"].text != before
    assert "Out of date" not in book["Dear"].text
    assert OutOfDate.FUTURES_CHANGED in book["Risk"].text

    edit_setting(book, name, original)
    excel.click(book, "Solve")

    assert book["Dear"].text == before
    assert "Out of date" not in book["Risk"].text


def test_a_stored_study_is_redrawn_in_a_new_currency_and_marked_for_new_inputs(
    workbook, run
):
    run("sensitivity", workbook)

    edit_setting(workbook, "Currency", "GBP")
    run("solve", workbook)

    study = text_of(workbook, "Sensitivity")
    assert "GBP" in study
    assert "EUR" not in study

    edit(workbook, "Staff", AUDIT_JUNIORS, {"Headcount": 25})
    run("solve", workbook)

    assert OutOfDate.INPUTS_CHANGED in text_of(workbook, "Sensitivity")


def test_risk_that_was_typed_over_is_marked(workbook, run):
    run("risk", workbook)
    # No label leads here: it is a blank cell in the space that is left for the chart.
    behind_the_chart = (12, 2)
    put(workbook, "Risk", {behind_the_chart: 5})

    run("solve", workbook)

    assert OutOfDate.TYPED_OVER in text_of(workbook, "Risk")
