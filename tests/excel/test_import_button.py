"""Import staff, through xlwings' real back ends."""

import openpyxl
import pytest

from consultplan.excel.start import EXAMPLE_BANNER

from ..roster.test_quick_start import form
from ..support.excel import model, ranges
from ..support.excel.checks import assert_restored, on_mac
from ..support.tabs import ROOT


@pytest.fixture
def roster(excel, tmp_path):
    rows = [
        "Grade,Department,Salary",
        *["Junior,Tax,50000"] * 8,
        *["Snr,Tax,90000"] * 3,
    ]
    (tmp_path / "people.csv").write_text("\n".join(rows))
    excel.app.chosen_file = str(tmp_path / "people.csv")


def choose(book, label, value):
    (row,) = (
        row
        for (row, column), text in book["Import"].cells.items()
        if column == 2 and text == label
    )
    book["Import"].cells[row, 4] = value


def click(excel, book):
    return excel.click(book, "Import staff")[-1:] or [""]


@pytest.mark.usefixtures("roster")
def test_from_the_example_to_a_plan_of_ones_own(excel):
    book = excel.open(ROOT / "workbook_template.xlsm")
    before = dict(book["Staff"].cells)
    assert "has 11 staff" in click(excel, book)[0] and book["Staff"].cells == before
    assert book.ActiveSheet.Name == "Import" and any(
        one.startswith("=$B$") for one in book["Import"].lists.values()
    )
    for label, value in {
        "Level 1": "Junior",
        "Level 2": "Senior",
        "Snr": "Senior",
    }.items():
        choose(book, label, value)
    excel.app.chosen_file = False  # it isn't asked for again
    assert click(excel, book) == ["Imported 11 staff. Solve gives a first plan."]
    assert book["Staff"].text.endswith("General Tax Junior 8.0 General Tax Senior 3.0")
    assert (
        book["Staff"].ListObjects(1).Range.Address == "$A$4:$D$6"
        and EXAMPLE_BANNER not in book["Start"].text
    )
    assert (
        excel.click(book, "Solve") == []
        and "rests on starting values" in book["Base"].text
    )
    assert_restored(excel.app)


@pytest.mark.usefixtures("roster")
def test_it_asks_before_replacing_a_users_staff(excel, tabs, make_workbook):
    book = excel.open(make_workbook(tabs))
    before = dict(book["Staff"].cells)
    click(excel, book)
    choose(book, "Snr", "Senior")
    excel.answer = "No"
    assert (
        click(excel, book)[0].startswith("Replace the 47 people")
        and book["Staff"].cells == before
    )
    excel.answer = "Yes"
    assert (
        click(excel, book)[0].startswith("Imported 11 staff")
        and "Audit" not in book["Staff"].text
    )


def test_cancelling_the_file_dialog_does_nothing(excel):
    book = excel.open(ROOT / "workbook_template.xlsm")
    assert excel.click(book, "Import staff") == [] and not book.Worksheets.named(
        "Import"
    )


@pytest.fixture
def proposed(excel, roster, tabs, make_workbook):
    book = excel.open(make_workbook(tabs))
    click(excel, book)
    choose(book, "Snr", "Senior")
    return book


@pytest.mark.parametrize("hides", ["table", "sheet", "stuck"])
def test_a_filtered_tab_gets_every_row(excel, proposed, hides, monkeypatch):
    staff = proposed["Staff"]
    if hides == "table":
        staff.ListObjects(1).is_filtered = True
    else:
        staff.filtered_out = {6, 8}
    if hides == "stuck":
        monkeypatch.setattr(model.Worksheet, "ShowAllData", lambda _: None)
    assert click(excel, proposed)[0].startswith("Imported 11 staff")
    assert staff.text.endswith("Headcount Retail Tax Junior 8.0 Retail Tax Senior 3.0")
    assert hides == "stuck" or not staff.hidden_rows


def test_a_write_that_excel_drops_is_not_called_a_success(excel, proposed, monkeypatch):
    stored = ranges.stored
    monkeypatch.setattr(
        ranges, "stored", lambda value: None if value == 8 else stored(value)
    )
    said = click(excel, proposed)[0]
    assert (
        "didn't take what was written to Staff!D5" in said and "under AutoSave" in said
    )


@on_mac
def test_a_slow_answer_is_asked_for_once_and_heard(excel, proposed):
    excel.seconds_away = 600
    question, outcome = excel.click(proposed, "Import staff")[1:]
    assert question.startswith("Replace the 47") and outcome.startswith(
        "Imported 11 staff"
    )


def test_the_command_shows_the_rows_that_a_filter_hid(
    roster, tabs, make_workbook, run, tmp_path
):
    book = openpyxl.load_workbook(path := make_workbook(tabs), keep_vba=True)
    book["Staff"].tables["StaffTable"].autoFilter.add_filter_column(2, ["Junior"])
    book["Staff"].row_dimensions[6].hidden = True
    book.save(path)
    (tmp_path / "people.csv").write_text("Grade\nJunior\nSenior")
    assert run("import", tmp_path / "people.csv", path).status == 0
    assert not openpyxl.load_workbook(path)["Staff"].row_dimensions[6].hidden


def test_quick_start_leads_to_its_sheet_and_then_fills_the_tabs_and_solves(
    excel, run, tmp_path
):
    run("new", tmp_path / "blank.xlsm", "--blank")
    book = excel.open(tmp_path / "blank.xlsm")
    assert (
        "Fill in" in excel.click(book, "Quick start")[0]
        and book.ActiveSheet.Name == "Quick start"
    )
    typed = {
        (row + 1, at + 1): one if isinstance(one, str) else float(one)
        for (row, at), one in form().items()
    }
    book["Quick start"].cells.update(typed)
    (said,) = excel.click(book, "Quick start")
    assert (
        "65% utilisation" in said
        and book.ActiveSheet.Name == "Base"
        and "All grades 25.0" in book["Base"].text
    )
