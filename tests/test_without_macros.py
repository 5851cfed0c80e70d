"""The Start menu's way to the buttons, with its boxes answered by the test."""

import subprocess
from pathlib import Path
from types import SimpleNamespace

import pypdf
import pytest

from consultplan.actions.buttons import BUTTONS
from consultplan.cli import without_macros
from consultplan.inputs.loading import load
from consultplan.system import dialogs

from .support.excel.vba import buttons_in
from .support.tabs import ROOT, text_of

pytestmark = pytest.mark.usefixtures("blank_charts")


@pytest.fixture
def user(monkeypatch, run):
    """Gives these answers in turn, and returns what the boxes said."""

    def user(arguments, *answers):
        said, left = [], list(answers)

        def answer(text, options=()):
            said.append(text)
            given = left.pop(0) if left else None
            return given() if callable(given) else given

        monkeypatch.setattr(
            without_macros,
            "dialogs_here",
            lambda: SimpleNamespace(choose=answer, file=answer),
        )
        run("buttons", *arguments)
        return said

    return user


def test_it_offers_the_workbooks_own_buttons():
    assert list(BUTTONS) == list(buttons_in(ROOT / "workbook_template.xlsm"))


def test_it_asks_for_the_workbook_waits_until_that_is_closed_and_opens_the_result(
    user, tabs, make_workbook, opened
):
    path = make_workbook(tabs)
    (marker := path.with_name(f"~${path.name}")).touch()
    said = user([], path, "Solve", "Go on", lambda: marker.unlink() or "Go on")
    assert [("is open" in one) for one in said] == [False, False, True, True]
    assert opened == [path] and "Next year's actions" in text_of(path, "Base")


@pytest.mark.parametrize("answers", [[None], ["Import staff", None], ["Next year"]])
def test_closing_a_box_or_a_refusal_changes_nothing(
    user, tabs, make_workbook, opened, answers
):
    before = (path := make_workbook(tabs)).read_bytes()
    user([path], *answers)
    assert path.read_bytes() == before and opened == []


def test_an_import_and_next_year_ask_first(user, tabs, make_workbook, tmp_path):
    path, roster = make_workbook(tabs), tmp_path / "people.csv"
    roster.write_text(
        "Grade,Business line,Headcount\nJunior,Audit,21\nSenior,Audit,10\nJunior,Tax,12\nSenior,Tax,5\n"
    )
    assert "Nothing is imported yet" in user([path], "Import staff", roster)[-1]
    assert "Replace the 47 people" in user([path], "Import staff", roster, "Yes")[2]
    user([path], "Solve")
    user([path], "Next year", "Yes")
    assert (load(path).today.opening.sum(), load(path).settings.years[0]) == (48, 2028)


def test_bad_input_is_a_box_and_the_checks_sheet(user, tabs, make_workbook, tmp_path):
    (junk := tmp_path / "junk.xlsm").write_text("junk")
    assert "isn't an Excel workbook" in user([junk], "Solve")[-1]
    assert "Ready to solve" in user([path := make_workbook(tabs)], "Check inputs")[-1]
    assert "Today's firm" in text_of(path, "Checks")


def test_the_report_goes_beside_the_workbook_and_over_no_earlier_one(
    user, tabs, make_workbook, opened
):
    path = make_workbook(tabs)
    for _ in range(2):
        user([path], "Report")
    assert len(set(opened)) == 2 and {one.parent for one in opened} == {path.parent}
    assert "The plan to adopt" in pypdf.PdfReader(opened[0]).pages[0].extract_text()


def test_a_macs_boxes_take_their_words_as_arguments(monkeypatch):
    calls, answers = [], iter(["Solve\n", "false\n", "/Plans/a b.xlsm\n"])
    monkeypatch.setattr(
        subprocess,
        "run",
        lambda words, **_: calls.append(words) or SimpleNamespace(stdout=next(answers)),
    )
    mac, name = dialogs._Mac(), '-e "quit".xlsm'
    assert [mac.choose(name, ["Solve"]) for _ in range(2)] == [
        "Solve",
        None,
    ] and mac.file("?") == Path("/Plans/a b.xlsm")
    assert calls[0][-3:] == ["--", name, "Solve"] and "quit" not in " ".join(
        calls[0][:-2]
    )
