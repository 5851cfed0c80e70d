"""These tests click the buttons, through xlwings' real Windows and Mac back ends.

Most run both on a new workbook and on the released one.
"""

import re
from dataclasses import replace
from pathlib import Path

import pytest

from consultplan.excel import publish
from consultplan.inputs.files.sources import is_tab
from consultplan.planning import run as planning
from consultplan.results import solved_scenario
from consultplan.solving import plain_job, runner

from ..support.excel.checks import assert_restored, assert_same_as_saved
from ..support.excel.model import MANUAL, CellError, Formula, Picture
from ..support.sheets import (
    AUDIT_JUNIORS,
    FIRST_ROW,
    column_under,
    edit,
    edit_setting,
    place_of,
    place_under,
    put,
)
from ..support.tabs import with_scenarios

# Excel would take these for formulas, a date, a number and a mark for text.
AWKWARD_NAMES = {
    "Junior": "=1+1",
    "Senior": "+Senior",
    "Audit": "1-2",
    "Tax": "007",
    "Retail": "'Zürich $x$",
}
# None of these can be the name of a new sheet as it stands.
AWKWARD_SCENARIOS = [
    "A/B: why? *",
    "a/b: WHY? *",
    "A name far too long for any sheet",
    "plan",
    "History",
]


@pytest.fixture
def same_times(monkeypatch):
    """Make every solve give the same date and duration, so that two can be compared."""
    for module in (solved_scenario, publish):
        monkeypatch.setattr(module, "now", lambda: "today")
    solve = runner._solve

    def solve_in_a_second(*arguments):
        return replace(solve(*arguments), seconds=1.0, stages=())

    monkeypatch.setattr(runner, "_solve", solve_in_a_second)


def give_awkward_names(book, path):
    """Rename the grades and practices, in the open workbook and in its file alike."""
    for sheet in book.Worksheets:
        renamed = {
            place: AWKWARD_NAMES[value]
            for place, value in sheet.cells.items()
            if value in AWKWARD_NAMES
        }
        if renamed and is_tab(sheet.Name):
            put(book, sheet.Name, renamed)
            put(path, sheet.Name, renamed)


def add_awkward_scenarios(book, path):
    """Add scenarios under the first, in the open workbook and in its file alike."""
    filled = book["Scenarios"].cells
    first_row, name_column = place_under("Scenario", FIRST_ROW, filled)
    _, parameter_column = place_of("Parameter", filled)
    _, value_column = place_of("Value", filled)
    typed = {}
    for number, name in enumerate(AWKWARD_SCENARIOS, 1):
        typed[first_row + number, name_column] = name
        typed[first_row + number, parameter_column] = "Hiring cost"
        typed[first_row + number, value_column] = number + 1.0
    for workbook in (book, path):
        put(workbook, "Scenarios", typed)
        edit_setting(workbook, "Scenario sheets", "; ".join(AWKWARD_SCENARIOS[1:]))


@pytest.mark.parametrize(
    "charts",
    ["blank", pytest.param("drawn", marks=[pytest.mark.draws, pytest.mark.slow])],
)
def test_three_clicks_each_give_what_the_saved_file_gets(
    excel, book, path, run, same_times, charts
):
    rounds = [
        (2.0, "Solve all scenarios", []),
        (1.0, "Solve", ["--scenario", "Base"]),
        (3.0, "Solve", ["--scenario", "Base"]),
    ]
    for years, caption, options in rounds:
        edit_setting(book, "Years", years)
        edit_setting(path, "Years", years)

        said = excel.click(book, caption)
        run("solve", path, *options)

        assert said == []
        assert_same_as_saved(book, path)
    assert_restored(excel.app)


def test_names_stay_text_and_make_valid_sheet_names(excel, book, path, run, same_times):
    give_awkward_names(book, path)
    add_awkward_scenarios(book, path)

    said = excel.click(book, "Solve all scenarios")
    run("solve", path)

    assert said == []
    assert_same_as_saved(book, path)
    plan = book["Plan"].cells
    names = set()
    for heading in ("Grade", "Industry", "Business line"):
        names.update(column_under(heading, plan))
    assert names == set(AWKWARD_NAMES.values())
    assert not any(isinstance(value, Formula) for value in plan.values())


def test_a_click_reads_unsaved_edits_and_says_nothing(excel, book, capfd):
    edit(book, "Staff", AUDIT_JUNIORS, {"Headcount": 25})

    said = excel.click(book, "Solve")

    assert said == []
    assert capfd.readouterr().err == ""
    assert book.ActiveSheet.Name == "Base"
    assert "All grades 52.0" in book["Base"].text
    assert "consultplan 1." in book["Start"].text
    assert "=IFERROR(IF(SUM(" in book["Start"].text
    assert book["consultplan data"].text.count("SUMPRODUCT") >= 10


def test_solving_again_keeps_the_sheets_the_table_and_the_users_pictures(excel, book):
    excel.click(book, "Solve")
    base = book["Base"]
    chart_count = base.pictures.Count
    names = ("Logo", "consultplan chart notes", "Picture 1")
    theirs = [Picture(base, name, b"logo") for name in names]
    before_among_and_after_ours = (0, 2, 99)
    for index, picture in zip(before_among_and_after_ours, theirs, strict=True):
        base.pictures.items.insert(index, picture)
    (table,) = book["Plan"].ListObjects
    table.is_filtered = True
    edit_setting(book, "Years", 1)

    said_first = excel.click(book, "Solve")
    said_second = excel.click(book, "Solve")

    assert said_first == []
    assert said_second == []
    assert book["Base"] is base
    assert base.pictures.items[:3] == theirs
    assert base.pictures.Count == chart_count + 3
    last_filled_row, _ = max(book["Plan"].cells)
    assert book["Plan"].ListObjects.items == [table]
    assert table.ShowAutoFilter
    assert table.Range.rows[-1] == last_filled_row


def test_a_new_workbook_takes_few_calls(excel, tabs, make_workbook):
    book = excel.open(make_workbook(tabs))

    excel.click(book, "Solve")

    assert excel.trips.total() < 400
    assert book["Base"].Tab.Color
    assert book["Base"].window.DisplayGridlines is False
    assert book["Plan"].window.FreezePanes


def test_progress_shows_in_the_status_bar(excel, book, monkeypatch):
    search = plain_job._search

    def search_and_linger(running, clock):
        best = search(running, clock)
        clock.cancelled.wait(0.6)
        return best

    monkeypatch.setattr(plain_job, "_search", search_and_linger)
    edit(book, "Staff", AUDIT_JUNIORS, {"Headcount": 21})

    excel.click(book, "Solve")

    progress = r"consultplan: Base: best profit [\d,]+, gap 0.\d+%"
    assert any(re.fullmatch(progress, str(status)) for status in excel.app.statuses)


def test_problems_go_to_checks_with_links_and_earlier_results_stay(excel, book):
    excel.click(book, "Solve")
    before = dict(book["Base"].cells)

    edit(book, "Rates", FIRST_ROW, {"Turnover": 17, "Absence": CellError("#REF!")})
    said = excel.click(book, "Solve")

    assert said == ["2 errors. The Checks sheet links to each cell."]
    assert """=HYPERLINK("#'Rates'!H5","Rates!H5")""" in book.ActiveSheet.text
    assert "shows an error" in book["Checks"].text
    assert book["Base"].cells == before

    edit(book, "Rates", FIRST_ROW, {"Turnover": 0.17, "Absence": 0})
    said = excel.click(book, "Check inputs")

    assert said == ["0 errors. Ready to solve."]
    assert "H5" not in book["Checks"].text


def test_a_failure_goes_to_the_log_and_excel_is_restored(
    excel, book, monkeypatch, capfd
):
    monkeypatch.setattr(publish, "page_sheet", lambda *_: 1 / 0)
    edit(book, "Staff", AUDIT_JUNIORS, {"Headcount": 21})

    (message,) = excel.click(book, "Solve")

    _, log = message.split(" are in ")
    assert "ZeroDivisionError" in Path(log).read_text(encoding="utf-8")
    assert "Error" not in message
    assert capfd.readouterr().err == ""
    assert_restored(excel.app)


def test_a_second_click_is_refused(excel, book, monkeypatch):
    solve_all = planning.solve_all

    def click_and_solve(*arguments):
        excel.click(book, "Check inputs")
        return solve_all(*arguments)

    monkeypatch.setattr(planning, "solve_all", click_and_solve)
    edit(book, "Staff", AUDIT_JUNIORS, {"Headcount": 21})

    (message,) = excel.click(book, "Solve")

    assert "still working" in message
    assert book.ActiveSheet.Name == "Base"


def test_the_button_for_being_wrong(excel, tabs, make_workbook):
    with_scenarios(tabs, ("Slump", "Growth", "Set", -0.2))
    book = excel.open(make_workbook(tabs))

    said = excel.click(book, "If we're wrong")

    assert said == []
    assert book.ActiveSheet.Name == "If we're wrong"


def test_manual_calculation_is_brought_up_to_date_and_kept(excel, book):
    excel.app.Calculation = MANUAL

    excel.click(book, "Check inputs")

    assert excel.app.calculations == 1
    assert excel.app.Calculation == MANUAL


@pytest.mark.parametrize(
    ("caption", "sheet"),
    [
        ("Price the pyramid", "Pyramid price"),
        ("What matters most", "Sensitivity"),
        ("Risk", "Risk"),
    ],
)
def test_the_study_buttons(excel, book, caption, sheet):
    for grade in ("Junior", "Senior"):
        edit(book, "Grades", grade, {"Pyramid penalty": 40})
    edit(book, "Limits", "Senior", {"Grade": None, "Max hires": None})

    said = excel.click(book, caption)

    assert said == []
    assert book.ActiveSheet.Name == sheet
    assert book[sheet].pictures.Count > 0
