"""Clicks, through xlwings' real Windows and Mac back ends, on a new workbook and on the released one."""

import re
from dataclasses import replace
from pathlib import Path

import pytest

from consultplan.excel import publish
from consultplan.excel.saved import SavedBook
from consultplan.inputs.files.sources import is_tab
from consultplan.planning import run as planning
from consultplan.results import solved_scenario as result
from consultplan.solving import plain_job, runner

from ..support.excel.checks import (
    assert_restored,
    assert_same_as_saved,
    cell_of,
    setting,
)
from ..support.excel.model import MANUAL, CellError, Formula, Picture
from ..support.tabs import with_scenarios

NAMES = {
    "Junior": "=1+1",
    "Senior": "+Senior",
    "Audit": "1-2",
    "Tax": "007",
    "Retail": "'Zürich $x$",
}
SCENARIOS = [
    "A/B: why? *",
    "a/b: WHY? *",
    "A name far too long for any sheet",
    "plan",
    "History",
]


@pytest.fixture
def same_times(monkeypatch):
    for module in (result, publish):
        monkeypatch.setattr(module, "now", lambda: "today")
    solve = runner._solve
    monkeypatch.setattr(
        runner, "_solve", lambda *given: replace(solve(*given), seconds=1.0, stages=())
    )


def edit_both(book, path, edits):
    saved = SavedBook(path)
    for (sheet, row, column), value in edits.items():
        book[sheet].cells[row, column] = value
        saved.put(sheet, row - 1, column - 1, value)
    saved.save(path)


@pytest.mark.parametrize(
    "charts",
    ["blank", pytest.param("drawn", marks=[pytest.mark.draws, pytest.mark.slow])],
)
def test_three_clicks_each_give_what_the_saved_file_gets(
    excel, book, path, run, same_times, charts
):
    for years, caption, chosen in (
        (2.0, "Solve all scenarios", []),
        (1.0, "Solve", ["Base"]),
        (3.0, "Solve", ["Base"]),
    ):
        edit_both(book, path, {("Settings", *setting(book, "Years")): years})
        assert excel.click(book, caption) == []
        run("solve", path, *(word for name in chosen for word in ("--scenario", name)))
        assert_same_as_saved(book, path)
    assert_restored(excel.app)


def test_names_stay_text_and_make_valid_sheet_names(excel, book, path, run, same_times):
    edits = {
        (sheet.Name, *place): NAMES[value]
        for sheet in book.Worksheets
        for place, value in sheet.cells.items()
        if value in NAMES and is_tab(sheet.Name)
    }
    edits["Settings", *setting(book, "Scenario sheets")] = "; ".join(SCENARIOS[1:])
    for row, name in enumerate(SCENARIOS, 2):
        for header, value in (
            ("Scenario", name),
            ("Parameter", "Hiring cost"),
            ("Value", float(row)),
        ):
            edits["Scenarios", *cell_of(book["Scenarios"], header, row)] = value
    edit_both(book, path, edits)
    assert excel.click(book, "Solve all scenarios") == []
    run("solve", path)
    assert_same_as_saved(book, path)
    plan = book["Plan"].cells
    assert {plan[row, column] for row in range(2, 10) for column in (2, 3, 4)} == set(
        NAMES.values()
    )
    assert not any(isinstance(value, Formula) for value in plan.values())


def test_a_click_reads_unsaved_edits_and_says_nothing(excel, book, capfd):
    book["Staff"].cells[5, 4] = 25.0
    assert (
        excel.click(book, "Solve"),
        book.ActiveSheet.Name,
        capfd.readouterr().err,
    ) == ([], "Base", "")
    assert "All grades 52.0" in book["Base"].text
    assert (
        "consultplan 1." in book["Start"].text
        and "=IFERROR(IF(SUM(" in book["Start"].text
    )
    assert book["consultplan data"].text.count("SUMPRODUCT") >= 10


def test_solving_again_keeps_the_sheets_the_table_and_the_users_pictures(excel, book):
    excel.click(book, "Solve")
    base, (table,), charts = (
        book["Base"],
        book["Plan"].ListObjects,
        book["Base"].pictures.Count,
    )
    theirs = [
        Picture(base, name, b"logo")
        for name in ("Logo", "consultplan chart notes", "Picture 1")
    ]
    for place, picture in zip((0, 2, 99), theirs, strict=True):
        base.pictures.items.insert(place, picture)
    table.is_filtered, book["Settings"].cells[setting(book, "Years")] = True, 1.0
    assert excel.click(book, "Solve") == excel.click(book, "Solve") == []
    assert (
        book["Base"] is base
        and base.pictures.items[:3] == theirs
        and base.pictures.Count == charts + 3
    )
    assert book["Plan"].ListObjects.items == [table] and table.ShowAutoFilter
    assert table.Range.rows[-1] == max(book["Plan"].cells)[0]


def test_a_new_workbook_takes_few_calls(excel, tabs, make_workbook):
    book = excel.open(make_workbook(tabs))
    excel.click(book, "Solve")
    assert excel.trips.total() < 400
    assert (
        book["Base"].Tab.Color
        and book["Base"].window.DisplayGridlines is False
        and book["Plan"].window.FreezePanes
    )


def test_progress_shows_in_the_status_bar(excel, book, monkeypatch):
    solve = plain_job._search

    def slowly(running, clock):
        best = solve(running, clock)
        clock.cancelled.wait(0.6)
        return best

    monkeypatch.setattr(plain_job, "_search", slowly)
    book["Staff"].cells[5, 4] = 21.0
    excel.click(book, "Solve")
    pattern = r"consultplan: Base: best profit [\d,]+, gap 0.\d+%"
    assert any(re.fullmatch(pattern, str(one)) for one in excel.app.statuses)


def test_problems_go_to_checks_with_links_and_earlier_results_stay(excel, book):
    excel.click(book, "Solve")
    before, rates = dict(book["Base"].cells), book["Rates"]
    turnover, absence = cell_of(rates, "Turnover"), cell_of(rates, "Absence")
    rates.cells[turnover], rates.cells[absence] = 17.0, CellError("#REF!")
    assert excel.click(book, "Solve") == [
        "2 errors. The Checks sheet links to each cell."
    ]
    cell = rates.Cells(*turnover).Address.replace("$", "")
    assert f"""=HYPERLINK("#'Rates'!{cell}","Rates!{cell}")""" in book.ActiveSheet.text
    assert "shows an error" in book["Checks"].text and book["Base"].cells == before
    rates.cells[turnover], rates.cells[absence] = 0.17, 0.0
    assert (
        excel.click(book, "Check inputs") == ["0 errors. Ready to solve."]
        and cell not in book["Checks"].text
    )


def test_a_failure_goes_to_the_log_and_excel_is_restored(
    excel, book, monkeypatch, capfd
):
    monkeypatch.setattr(publish, "page_sheet", lambda *_: 1 / 0)
    book["Staff"].cells[5, 4] = 21.0
    (message,) = excel.click(book, "Solve")
    assert "ZeroDivisionError" in Path(message.split(" are in ")[1]).read_text(
        encoding="utf-8"
    )
    assert "Error" not in message and capfd.readouterr().err == ""
    assert_restored(excel.app)


def test_a_second_click_is_refused(excel, book, monkeypatch):
    solve = planning.solve_all
    monkeypatch.setattr(
        planning,
        "solve_all",
        lambda *given: excel.click(book, "Check inputs") and solve(*given),
    )
    book["Staff"].cells[5, 4] = 21.0
    assert ["still working" in one for one in excel.click(book, "Solve")] == [True]
    assert book.ActiveSheet.Name == "Base"


def test_the_button_for_being_wrong(excel, tabs, make_workbook):
    book = excel.open(
        make_workbook(with_scenarios(tabs, ("Slump", "Growth", "Set", -0.2)))
    )
    assert (excel.click(book, "If we're wrong"), book.ActiveSheet.Name) == (
        [],
        "If we're wrong",
    )


def test_manual_calculation_is_brought_up_to_date_and_kept(excel, book):
    excel.app.Calculation = MANUAL
    excel.click(book, "Check inputs")
    assert (excel.app.calculations, excel.app.Calculation) == (1, MANUAL)


@pytest.mark.parametrize(
    ("caption", "sheet"),
    [
        ("Price the pyramid", "Pyramid price"),
        ("What matters most", "Sensitivity"),
        ("Risk", "Risk"),
    ],
)
def test_the_study_buttons(excel, book, caption, sheet):
    book["Grades"].cells.update({(5, 5): 40.0, (6, 5): 40.0})
    del (
        book["Limits"].cells[cell_of(book["Limits"], "Max hires")],
        book["Limits"].cells[5, 1],
    )
    assert (excel.click(book, caption), book.ActiveSheet.Name) == ([], sheet) and book[
        sheet
    ].pictures.Count
