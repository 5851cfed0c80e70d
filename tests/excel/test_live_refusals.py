"""A click copes with a busy, protected or changing Excel, and with awkward names."""

import shutil
from collections import Counter

import pytest

from consultplan.excel.connection import _startup_folder
from consultplan.excel.live import refusals
from consultplan.planning import run as planning

from ..support.excel import mac
from ..support.excel.checks import assert_restored, on_mac, on_windows, snapshot
from ..support.sheets import AUDIT_JUNIORS, edit


def change_an_input(book):
    """Add a junior, so that even a solved workbook has to be solved and drawn again."""
    edit(book, "Staff", AUDIT_JUNIORS, {"Headcount": 21})


@pytest.fixture
def during_the_solve(monkeypatch, book):
    """Return a function that has something done when the next search starts."""

    def arrange(action):
        solve_all = planning.solve_all

        def act_and_solve(*arguments):
            action()
            return solve_all(*arguments)

        change_an_input(book)
        monkeypatch.setattr(planning, "solve_all", act_and_solve)

    return arrange


class OftenBusy:
    """This says which calls to a workbook Excel refuses, so as to try every kind.

    It refuses the first and third call of each kind. It also refuses the first call
    after each sheet is made, and after each of the first few pictures.
    """

    def __init__(self, book):
        self.book = book
        self.tries = Counter()
        self.states = set()

    def __call__(self, call):
        self.tries[call] += 1
        sheet_count = self.book.Worksheets.Count
        picture_count = sum(sheet.pictures.made for sheet in self.book.Worksheets)
        state = (sheet_count, picture_count)
        has_a_new_sheet = all(sheets != sheet_count for sheets, _ in self.states)
        is_an_early_change = state not in self.states and len(self.states) < 4
        self.states.add(state)
        return self.tries[call] in (1, 3) or has_a_new_sheet or is_an_early_change


def layout_of(book):
    """Return each sheet's name, filled places, formats and pictures' names."""
    layout = []
    for sheet in book.Worksheets:
        pictures = [picture.Name for picture in sheet.pictures]
        layout.append((sheet.Name, set(sheet.cells), sheet.looks, pictures))
    return layout


@pytest.mark.parametrize("name", ["Zoë's a=b & Sørensen.xlsm", "計画 2027.xlsm"])
def test_an_awkward_name_among_others_like_it(excel, path, name):
    similar_names = ("Zoë's a", "Zoé's a=b & Sørensen.xlsm", "予算 2027.xlsm")
    others = [excel.open(path, similar) for similar in similar_names]
    before = snapshot(others[0])
    book = excel.open(path, name)
    change_an_input(book)

    said = excel.click(book, "Solve")

    assert said == []
    assert book.ActiveSheet.Name == "Base"
    # No format was set by a call of its own, so the workbook's macro was found.
    assert "number_format set" not in excel.trips
    assert "NumberFormat =" not in excel.trips
    for other in others:
        assert snapshot(other) == before


@on_mac
def test_a_name_that_the_shell_changes_never_reaches_another_workbook(
    excel, path, monkeypatch
):
    monkeypatch.setattr(excel, "arguments", lambda name: ["--wb=plan .xlsm"])
    other = excel.open(path, "plan .xlsm")
    before = snapshot(other)
    book = excel.open(path, "plan $US.xlsm")

    (message,) = excel.click(book, "Solve")

    assert "under a name" in message
    assert snapshot(other) == before


@on_mac
def test_closing_an_earlier_workbook_during_the_solve(
    excel, book, path, during_the_solve
):
    earlier = excel.open(path, "earlier.xlsm")
    later = excel.open(path, "later.xlsm")
    excel.app.Workbooks.items[:] = [earlier, book, later]
    before = snapshot(later)
    during_the_solve(earlier.close)

    said = excel.click(book, "Solve")

    assert said == []
    assert book.ActiveSheet.Name == "Base"
    assert snapshot(later) == before


@on_mac
@pytest.mark.parametrize("opens_a_namesake", [False, True], ids=["gone", "namesake"])
def test_closing_the_workbook_during_the_solve(
    excel, book, path, during_the_solve, opens_a_namesake
):
    def close():
        book.close()
        if opens_a_namesake:
            excel.open(path)

    before = snapshot(book)
    during_the_solve(close)

    said = excel.click(book, "Solve")

    assert said == [refusals.GONE]
    for other in excel.app.Workbooks:
        assert snapshot(other) == before
    assert_restored(excel.app)


@pytest.mark.parametrize("sheet", ["Start", "Base", "Plan", "consultplan data"])
def test_a_protected_sheet_is_named_before_solving(
    excel, book, during_the_solve, sheet
):
    excel.click(book, "Solve")
    during_the_solve(lambda: pytest.fail("it solved"))
    book[sheet].ProtectContents = True

    said = excel.click(book, "Solve")

    assert f"write there: {sheet}. Select it" in said[0]


def test_protected_inputs_are_fine_but_a_protected_structure_is_not(excel, book):
    book["Staff"].ProtectContents = True
    book["consultplan lists"].ProtectContents = True

    book.ProtectStructure = True
    said = excel.click(book, "Solve")

    assert "Protect Workbook" in said[0]

    book.ProtectStructure = False
    said = excel.click(book, "Solve")

    assert said == []


@on_mac
def test_a_sheet_protected_during_the_solve_is_named(excel, book, during_the_solve):
    def protect_start():
        book["Start"].ProtectContents = True

    during_the_solve(protect_start)

    said = excel.click(book, "Solve")

    assert "write there: Start" in said[0]


def test_a_busy_excel_is_waited_out_at_every_kind_of_call(
    excel, book, path, monkeypatch
):
    monkeypatch.setattr(refusals, "_SILENT_WAIT", 0)
    calm = excel.open(path, "calm.xlsm")
    change_an_input(calm)
    change_an_input(book)
    excel.click(calm, "Solve")
    excel.is_busy = OftenBusy(book)

    said = excel.click(book, "Solve")

    assert said == []
    assert excel.notices == [refusals.WAITING]
    assert layout_of(book) == layout_of(calm)
    assert_restored(excel.app)


def test_an_excel_that_stays_busy(excel, book, monkeypatch):
    monkeypatch.setattr(refusals, "_LONGEST_WAIT", 0)
    excel.is_busy = lambda _: True

    said = excel.click(book, "Solve")

    assert "stayed busy" in said[0]


@on_mac
def test_a_declined_automation_prompt(excel, book):
    excel.is_busy = lambda _: True
    excel.refusal = mac.NOT_ALLOWED

    said = excel.click(book, "Solve")

    assert "Privacy & Security" in said[0]


@on_windows
def test_a_click_leaves_no_hook_that_ends_other_excels(excel, book):
    assert len(excel.exit_hooks) == 1

    excel.click(book, "Check inputs")

    assert excel.exit_hooks == []


@on_windows
def test_setup_asks_a_running_excel_for_its_folder_and_starts_none(
    excel, monkeypatch, tmp_path
):
    monkeypatch.setenv("APPDATA", str(tmp_path))

    while_running = _startup_folder(is_mac=False)
    excel.user32.GetTopWindow.return_value = 0
    while_closed = _startup_folder(is_mac=False)

    assert str(while_running) == excel.app.StartupPath
    assert while_closed == tmp_path / "Microsoft" / "Excel" / "XLSTART"
    excel.com_client.DispatchEx.assert_not_called()


@on_mac
def test_a_mac_that_denies_excels_folder_to_a_click(excel, book, monkeypatch):
    def denied(_, target):
        raise PermissionError(1, "Operation not permitted", target)

    monkeypatch.setattr(shutil, "copy2", denied)
    change_an_input(book)

    said = excel.click(book, "Solve")

    assert "Privacy & Security" in said[0]
