"""Clicks on an Excel that is busy, protected or changing, and on workbooks with awkward names."""

import shutil
from itertools import count

import pytest

from consultplan.excel.connection import _startup_folder
from consultplan.excel.live import refusals
from consultplan.planning import run as planning

from ..support.excel import mac
from ..support.excel.checks import assert_restored, on_mac, on_windows, snapshot


@pytest.fixture
def during_the_solve(monkeypatch, book):
    def arrange(action):
        solve = planning.solve_all
        book["Staff"].cells[5, 4] = 21.0
        monkeypatch.setattr(
            planning, "solve_all", lambda *given: (action(), solve(*given))[1]
        )

    return arrange


@pytest.mark.parametrize("name", ["Zoë's a=b & Sørensen.xlsm", "計画 2027.xlsm"])
def test_an_awkward_name_among_others_like_it(excel, path, name):
    others = [
        excel.open(path, other)
        for other in ("Zoë's a", "Zoé's a=b & Sørensen.xlsm", "予算 2027.xlsm")
    ]
    before, book = snapshot(others[0]), excel.open(path, name)
    book["Staff"].cells[5, 4] = 21.0
    assert excel.click(book, "Solve") == [] and book.ActiveSheet.Name == "Base"
    assert (
        "number_format set" not in excel.trips and "NumberFormat =" not in excel.trips
    )  # so its macro was found
    assert all(snapshot(other) == before for other in others)


@on_mac
def test_a_name_that_the_shell_changes_never_reaches_another_workbook(
    excel, path, monkeypatch
):
    monkeypatch.setattr(excel, "arguments", lambda name: ["--wb=plan .xlsm"])
    other = excel.open(path, "plan .xlsm")
    before = snapshot(other)
    (message,) = excel.click(excel.open(path, "plan $US.xlsm"), "Solve")
    assert "under a name" in message and snapshot(other) == before


@on_mac
def test_closing_an_earlier_workbook_during_the_solve(
    excel, book, path, during_the_solve
):
    earlier, later = excel.open(path, "earlier.xlsm"), excel.open(path, "later.xlsm")
    excel.app.Workbooks.items[:] = [earlier, book, later]
    before = snapshot(later)
    during_the_solve(earlier.close)
    assert (
        excel.click(book, "Solve") == []
        and book.ActiveSheet.Name == "Base"
        and snapshot(later) == before
    )


@on_mac
@pytest.mark.parametrize("opens_a_namesake", [False, True])
def test_closing_the_workbook_during_the_solve(
    excel, book, path, during_the_solve, opens_a_namesake
):
    before = snapshot(book)
    during_the_solve(lambda: (book.close(), opens_a_namesake and excel.open(path)))
    assert excel.click(book, "Solve") == [refusals.GONE]
    assert all(snapshot(other) == before for other in excel.app.Workbooks)
    assert_restored(excel.app)


@pytest.mark.parametrize("sheet", ["Start", "Base", "Plan", "consultplan data"])
def test_a_protected_sheet_is_named_before_solving(
    excel, book, during_the_solve, sheet
):
    excel.click(book, "Solve")
    during_the_solve(lambda: pytest.fail("it solved"))
    book[sheet].ProtectContents = True
    assert f"write there: {sheet}. Select it" in excel.click(book, "Solve")[0]


def test_protected_inputs_are_fine_but_a_protected_structure_is_not(excel, book):
    book["Staff"].ProtectContents = book["consultplan lists"].ProtectContents = (
        book.ProtectStructure
    ) = True
    assert "Protect Workbook" in excel.click(book, "Solve")[0]
    book.ProtectStructure = False
    assert excel.click(book, "Solve") == []


@on_mac
def test_a_sheet_protected_during_the_solve_is_named(excel, book, during_the_solve):
    during_the_solve(lambda: setattr(book["Start"], "ProtectContents", True))
    assert "write there: Start" in excel.click(book, "Solve")[0]


def test_a_busy_excel_is_waited_out_at_every_kind_of_call(
    excel, book, path, monkeypatch
):
    monkeypatch.setattr(refusals, "_SILENT_WAIT", 0)
    calm = excel.open(path, "calm.xlsm")
    for one in (calm, book):
        one["Staff"].cells[5, 4] = 21.0
    excel.click(calm, "Solve")
    # The first calls of each kind are refused, and so is the first one after each sheet or picture is made.
    tries, made = {}, set()

    def is_busy(call):
        now = (
            book.Worksheets.Count,
            sum(sheet.pictures.made for sheet in book.Worksheets),
        )
        is_new = now not in made and (
            len(made) < 4 or now[0] not in {sheets for sheets, _ in made}
        )
        made.add(now)
        return next(tries.setdefault(call, count())) in (0, 2) or is_new

    excel.is_busy = is_busy
    assert excel.click(book, "Solve") == [] and excel.notices == [refusals.WAITING]
    shapes = [
        [
            (s.Name, set(s.cells), s.looks, [p.Name for p in s.pictures])
            for s in b.Worksheets
        ]
        for b in (calm, book)
    ]
    assert shapes[0] == shapes[1]
    assert_restored(excel.app)


def test_an_excel_that_stays_busy(excel, book, monkeypatch):
    monkeypatch.setattr(refusals, "_LONGEST_WAIT", 0)
    excel.is_busy = lambda _: True
    assert "stayed busy" in excel.click(book, "Solve")[0]


@on_mac
def test_a_declined_automation_prompt(excel, book):
    excel.is_busy, excel.refusal = lambda _: True, mac.NOT_ALLOWED
    assert "Privacy & Security" in excel.click(book, "Solve")[0]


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
    assert str(_startup_folder(False)) == excel.app.StartupPath
    excel.user32.GetTopWindow.return_value = 0
    assert _startup_folder(False) == tmp_path / "Microsoft" / "Excel" / "XLSTART"
    excel.com_client.DispatchEx.assert_not_called()


@on_mac
def test_a_mac_that_denies_excels_folder_to_a_click(excel, book, monkeypatch):
    def denied(_, target):
        raise PermissionError(1, "Operation not permitted", target)

    monkeypatch.setattr(shutil, "copy2", denied)
    book["Staff"].cells[5, 4] = 21.0
    assert "Privacy & Security" in excel.click(book, "Solve")[0]
