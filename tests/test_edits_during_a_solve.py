"""Inputs that change while they are being solved put the results out of date."""

from pathlib import Path
from types import SimpleNamespace

import pytest
from pypdf import PdfReader

from consultplan.cli import without_macros
from consultplan.planning import run as planning
from consultplan.results.freshness import OutOfDate

from .support.excel import Mac
from .support.sheets import (
    AUDIT_JUNIORS,
    column_under,
    edit,
    edit_setting,
    place_beside,
    put,
    row_under,
    type_in,
    value_beside,
)
from .support.tabs import cells, text_of, with_scenarios

pytestmark = pytest.mark.usefixtures("blank_charts")

EACH_WAY_TO_SOLVE = pytest.mark.parametrize(
    "command",
    [["solve"], ["buttons", "--click", "Solve all scenarios"]],
    ids=["command", "without macros"],
)
TOLD = "The inputs were changed during the solve"


@pytest.fixture
def workbook(tabs, make_workbook):
    """Return a workbook with Base and the scenario Dear."""
    tabs["Settings"].append(["Futures", 100])
    return make_workbook(with_scenarios(tabs, ("Dear", "Labour cost", "Multiply", 1.1)))


@pytest.fixture
def meanwhile(monkeypatch):
    """Return a function that has something done once, while the next search runs."""

    def arrange(action):
        solve_all = planning.solve_all

        def interrupted(*arguments):
            monkeypatch.setattr(planning, "solve_all", solve_all)
            action()
            return solve_all(*arguments)

        monkeypatch.setattr(planning, "solve_all", interrupted)

    return arrange


def field_on_start(path, label):
    """Return what Start says beside a label."""
    return value_beside(label, cells(path, "Start"))


def first_page_of(pdf):
    """Return the text on a report's first page."""
    return PdfReader(pdf).pages[0].extract_text()


def state_on_plan(path):
    """Return what the Plan sheet's Inputs column says of each scenario."""
    plan = cells(path, "Plan")
    names = column_under("Scenario", plan)
    return dict(zip(names, column_under("Inputs", plan), strict=True))


@EACH_WAY_TO_SOLVE
def test_a_saved_edit_is_kept_and_marks_the_results(workbook, run, meanwhile, command):
    meanwhile(lambda: edit(workbook, "Staff", AUDIT_JUNIORS, {"Headcount": 25}))

    solved = run(*command, workbook)

    staff = cells(workbook, "Staff")
    assert solved.status == 0
    assert TOLD in solved.text
    assert row_under("Headcount", AUDIT_JUNIORS, staff)["Headcount"] == 25
    assert field_on_start(workbook, "Inputs changed since") == "Yes: solve again"
    assert "2 scenarios out of date" in field_on_start(workbook, "Outcome")
    assert OutOfDate.INPUTS_CHANGED in text_of(workbook, "Base")
    assert "the inputs of 2 scenarios changed" in text_of(workbook, "Compare")
    assert set(state_on_plan(workbook).values()) == {"Changed since"}


def test_only_the_scenarios_that_the_edit_touches_are_marked(workbook, run, meanwhile):
    meanwhile(lambda: edit(workbook, "Scenarios", "Dear", {"Value": 1.2}))

    run("solve", workbook)

    assert state_on_plan(workbook) == {"Base": "Current", "Dear": "Changed since"}
    assert "Out of date" not in text_of(workbook, "Base")
    assert OutOfDate.INPUTS_CHANGED in text_of(workbook, "Dear")


def test_a_scenario_that_is_renamed_meanwhile_is_marked_as_gone(
    workbook, run, meanwhile
):
    meanwhile(lambda: edit(workbook, "Scenarios", "Dear", {"Scenario": "New"}))

    run("solve", workbook)

    assert OutOfDate.DELETED in text_of(workbook, "Dear")
    assert state_on_plan(workbook) == {"Base": "Current", "Dear": "Changed since"}


def test_an_edit_that_cannot_be_read_marks_everything(workbook, run, meanwhile):
    meanwhile(lambda: edit(workbook, "Staff", AUDIT_JUNIORS, {"Headcount": "many"}))

    solved = run("solve", workbook)

    assert solved.status == 0
    assert OutOfDate.INPUTS_CHANGED in text_of(workbook, "Base")
    assert set(state_on_plan(workbook).values()) == {"Changed since"}


@EACH_WAY_TO_SOLVE
def test_a_save_that_changes_no_input_marks_nothing(workbook, run, meanwhile, command):
    margin = place_beside("Three steps", cells(workbook, "Start"))
    meanwhile(lambda: put(workbook, "Start", {margin: "Mine"}))

    solved = run(*command, workbook)

    assert TOLD not in solved.text
    assert field_on_start(workbook, "Three steps") == "Mine"
    assert field_on_start(workbook, "Inputs changed since") == "No"
    assert set(state_on_plan(workbook).values()) == {"Current"}


def test_the_next_solve_takes_the_marks_off(workbook, run, meanwhile):
    meanwhile(lambda: edit(workbook, "Staff", AUDIT_JUNIORS, {"Headcount": 25}))
    run("solve", workbook)

    run("solve", workbook)

    assert field_on_start(workbook, "Inputs changed since") == "No"
    assert "Out of date" not in text_of(workbook, "Base")
    assert "Out of date" not in text_of(workbook, "Compare")
    assert "from 20 to 25" in text_of(workbook, "Base")


@pytest.mark.parametrize(
    ("command", "sheet", "warning"),
    [
        ("sensitivity", "Sensitivity", OutOfDate.INPUTS_CHANGED),
        ("risk", "Risk", OutOfDate.FUTURES_CHANGED),
    ],
    ids=["stored", "not stored"],
)
def test_a_study_is_marked_until_the_edit_is_taken_back(
    workbook, run, meanwhile, command, sheet, warning
):
    meanwhile(lambda: edit(workbook, "Staff", AUDIT_JUNIORS, {"Headcount": 25}))

    studied = run(command, workbook)
    when_written = text_of(workbook, sheet)
    edit(workbook, "Staff", AUDIT_JUNIORS, {"Headcount": 20})
    run("solve", workbook)

    assert TOLD in studied.text
    assert warning in when_written
    assert "Out of date" not in text_of(workbook, sheet)


def test_the_report_says_so_on_its_first_page(workbook, run, meanwhile, opened):
    meanwhile(lambda: edit(workbook, "Staff", AUDIT_JUNIORS, {"Headcount": 25}))

    run("buttons", workbook, "--click", "Report")

    (report,) = opened
    assert "Out of date" in first_page_of(report)


def test_a_copy_that_is_asked_for_is_marked_too(workbook, run, meanwhile, tmp_path):
    meanwhile(lambda: edit(workbook, "Staff", AUDIT_JUNIORS, {"Headcount": 25}))
    copy = tmp_path / "copy.xlsm"

    run("solve", workbook, "--out", copy)

    assert OutOfDate.INPUTS_CHANGED in text_of(copy, "Base")


def test_typing_in_open_excel_on_a_mac_marks_the_results(workbook, meanwhile, tmp_path):
    with Mac(tmp_path) as excel:
        book = excel.open(workbook)
        meanwhile(lambda: edit(book, "Staff", AUDIT_JUNIORS, {"Headcount": 25}))

        (message,) = excel.click(book, "Solve")

    assert TOLD in message
    assert OutOfDate.INPUTS_CHANGED in book["Base"].text


def test_the_report_command_says_so_too(workbook, run, meanwhile, tmp_path):
    meanwhile(lambda: edit(workbook, "Staff", AUDIT_JUNIORS, {"Headcount": 25}))

    reported = run("report", workbook, tmp_path / "plan.pdf")

    assert TOLD in reported.err
    assert "Out of date" in first_page_of(tmp_path / "plan.pdf")


def test_the_first_page_is_marked_for_a_scenario_that_it_leaves_out(
    workbook, run, meanwhile, tmp_path
):
    meanwhile(lambda: edit(workbook, "Scenarios", "Dear", {"Value": 1.2}))

    run("report", workbook, tmp_path / "plan.pdf")

    assert "Out of date" in first_page_of(tmp_path / "plan.pdf")


def test_plan_against_actual_is_marked_for_new_actuals(workbook, run, meanwhile):
    run("solve", workbook)
    run("next-year", workbook)
    meanwhile(lambda: type_in(workbook, "Actuals", {"Year": 2027, "Hires": 9}))

    run("solve", workbook)
    when_written = text_of(workbook, "Plan against actual")
    run("solve", workbook)

    assert "Out of date" in when_written
    assert "Out of date" not in text_of(workbook, "Plan against actual")


@EACH_WAY_TO_SOLVE
@pytest.mark.parametrize(
    "mishap",
    [Path.unlink, lambda path: path.write_text("junk")],
    ids=["deleted", "damaged"],
)
def test_the_results_outlive_the_workbook(workbook, run, meanwhile, command, mishap):
    meanwhile(lambda: mishap(workbook))

    solved = run(*command, workbook)

    assert solved.status == 0
    assert "The plan earns" in text_of(workbook.with_stem("plan (results)"), "Base")


def test_a_report_written_meanwhile_is_kept(workbook, run, meanwhile, opened):
    meanwhile(lambda: run("buttons", workbook, "--click", "Report"))

    run("buttons", workbook, "--click", "Report")

    assert len(set(opened)) == 2


def test_an_import_goes_beside_a_workbook_that_was_saved_meanwhile(
    workbook, run, monkeypatch, tmp_path
):
    roster = tmp_path / "people.csv"
    roster.write_text("Grade,Headcount\nJunior,30\nSenior,15\n")

    def pick_the_roster(text):
        edit_setting(workbook, "Currency", "GBP")
        return roster

    dialogs = SimpleNamespace(file=pick_the_roster)
    monkeypatch.setattr(without_macros, "dialogs_here", lambda: dialogs)

    run("buttons", workbook, "--click", "Import staff")

    copy = workbook.with_stem("plan (results)")
    assert value_beside("Currency", cells(workbook, "Settings")) == "GBP"
    assert "Nothing is imported yet" in text_of(copy, "Import")
