"""These tests take the Start menu's way to the buttons, and answer its boxes."""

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
from .support.tabs import TEMPLATE, text_of

pytestmark = pytest.mark.usefixtures("blank_charts")

ROSTER = """\
Grade,Business line,Headcount
Junior,Audit,21
Senior,Audit,10
Junior,Tax,12
Senior,Tax,5
"""


@pytest.fixture
def user(monkeypatch, run):
    """Return a function that runs `buttons`, answers its boxes and returns their texts.

    It gives the answers in turn, and closes any box after the last. An answer that is a
    function is called when its turn comes.
    """

    def user(arguments, *answers):
        said = []
        remaining = iter(answers)

        def answer(text, options=()):
            said.append(text)
            given = next(remaining, None)
            return given() if callable(given) else given

        boxes = SimpleNamespace(choose=answer, file=answer)
        monkeypatch.setattr(without_macros, "dialogs_here", lambda: boxes)
        run("buttons", *arguments)
        return said

    return user


@pytest.fixture
def path(tabs, make_workbook):
    """Return a new workbook of the small firm."""
    return make_workbook(tabs)


def test_it_offers_the_workbooks_own_buttons():
    in_the_workbook = buttons_in(TEMPLATE)

    assert list(BUTTONS) == list(in_the_workbook)


def test_it_asks_for_the_workbook_waits_until_that_is_closed_and_opens_the_result(
    user, path, opened
):
    excels_lock = path.with_name(f"~${path.name}")
    excels_lock.touch()

    def close_and_go_on():
        excels_lock.unlink()
        return "Go on"

    said = user([], path, "Solve", "Go on", close_and_go_on)

    assert ["is open" in text for text in said] == [False, False, True, True]
    assert opened == [path]
    assert "Next year's actions" in text_of(path, "Base")


@pytest.mark.parametrize(
    "answers",
    [[None], ["Import staff", None], ["Next year"]],
    ids=["no button", "no file", "nothing solved"],
)
def test_closing_a_box_or_a_refusal_changes_nothing(user, path, opened, answers):
    before = path.read_bytes()

    user([path], *answers)

    assert path.read_bytes() == before
    assert opened == []


def test_an_import_and_next_year_ask_first(user, path, tmp_path):
    roster = tmp_path / "people.csv"
    roster.write_text(ROSTER)

    proposing = user([path], "Import staff", roster)
    importing = user([path], "Import staff", roster, "Yes")
    user([path], "Solve")
    user([path], "Next year", "Yes")

    inputs = load(path)
    assert "Nothing is imported yet" in proposing[-1]
    assert "Replace the 47 people" in importing[2]
    assert inputs.today.opening.sum() == 48
    assert inputs.settings.years[0] == 2028


def test_bad_input_is_a_box(user, tmp_path):
    junk = tmp_path / "junk.xlsm"
    junk.write_text("junk")

    said = user([junk], "Solve")

    assert "isn't an Excel workbook" in said[-1]


def test_a_check_is_a_box_and_the_checks_sheet(user, path):
    said = user([path], "Check inputs")

    assert "Ready to solve" in said[-1]
    assert "Today's firm" in text_of(path, "Checks")


def test_the_report_goes_beside_the_workbook_and_over_no_earlier_one(
    user, path, opened
):
    user([path], "Report")
    user([path], "Report")

    first, second = opened
    first_page = pypdf.PdfReader(first).pages[0].extract_text()
    assert first != second
    assert first.parent == path.parent
    assert second.parent == path.parent
    assert "The plan to adopt" in first_page


def test_a_macs_boxes_take_their_words_as_arguments(monkeypatch):
    commands = []
    outputs = iter(["Solve\n", "false\n", "/Plans/a b.xlsm\n"])

    def run_osascript(command, **_):
        commands.append(command)
        return SimpleNamespace(stdout=next(outputs))

    monkeypatch.setattr(subprocess, "run", run_osascript)
    boxes = dialogs._Mac()
    like_a_script = '-e "quit".xlsm'

    chosen = boxes.choose(like_a_script, ["Solve"])
    cancelled = boxes.choose(like_a_script, ["Solve"])
    file = boxes.file("?")

    assert chosen == "Solve"
    assert cancelled is None
    assert file == Path("/Plans/a b.xlsm")
    first_command = commands[0]
    assert first_command[-3:] == ["--", like_a_script, "Solve"]
    assert "quit" not in " ".join(first_command[:-2])
