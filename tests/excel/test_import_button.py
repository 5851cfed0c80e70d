"""These tests click Import staff and Quick start, through xlwings' real back ends."""

import openpyxl
import pytest

from consultplan.excel.start import EXAMPLE_BANNER

from ..support.excel import ranges
from ..support.excel.checks import assert_restored, on_mac
from ..support.sheets import edit, edited_by_openpyxl, fill_in_quick_start, place_of
from ..support.tabs import TEMPLATE, cells

# This is the row of the Import sheet that asks how to read the grade label Snr.
GRADE_SNR = ("Grade", "Snr")


@pytest.fixture
def roster(excel, tmp_path):
    """Have the user choose an export of 11 people, three of them in the grade Snr."""
    lines = ["Grade,Department,Salary"]
    lines += ["Junior,Tax,50000"] * 8
    lines += ["Snr,Tax,90000"] * 3
    export = tmp_path / "people.csv"
    export.write_text("\n".join(lines))
    excel.app.chosen_file = str(export)


@pytest.fixture
def proposed(excel, roster, tabs, make_workbook):
    """Return the small firm's open workbook, with an import ready to be made."""
    book = excel.open(make_workbook(tabs))
    excel.click(book, "Import staff")
    edit(book, "Import", GRADE_SNR, {"Read as": "Senior"})
    return book


def import_staff(excel, book):
    """Click Import staff, and return the last message that the user sees."""
    return excel.click(book, "Import staff")[-1]


@pytest.mark.usefixtures("roster")
def test_from_the_example_to_a_plan_of_ones_own(excel):
    book = excel.open(TEMPLATE)
    before = dict(book["Staff"].cells)

    message = import_staff(excel, book)

    drop_downs = book["Import"].lists.values()
    assert "has 11 staff" in message
    assert book["Staff"].cells == before
    assert book.ActiveSheet.Name == "Import"
    assert any(source.startswith("=$B$") for source in drop_downs)

    edit(book, "Import", "Level 1", {"Read as": "Junior"})
    edit(book, "Import", "Level 2", {"Read as": "Senior"})
    edit(book, "Import", GRADE_SNR, {"Read as": "Senior"})
    excel.app.chosen_file = False  # The file isn't asked for again.
    message = import_staff(excel, book)

    assert message == "Imported 11 staff. Solve gives a first plan."
    assert book["Staff"].text.endswith("General Tax Junior 8.0 General Tax Senior 3.0")
    assert book["Staff"].ListObjects(1).Range.Address == "$A$4:$D$6"
    assert EXAMPLE_BANNER not in book["Start"].text

    said = excel.click(book, "Solve")

    assert said == []
    assert "rests on starting values" in book["Base"].text
    assert_restored(excel.app)


@pytest.mark.usefixtures("roster")
def test_it_asks_before_replacing_a_users_staff(excel, tabs, make_workbook):
    book = excel.open(make_workbook(tabs))
    before = dict(book["Staff"].cells)
    excel.click(book, "Import staff")
    edit(book, "Import", GRADE_SNR, {"Read as": "Senior"})

    excel.answer = "No"
    message = import_staff(excel, book)

    assert message.startswith("Replace the 47 people")
    assert book["Staff"].cells == before

    excel.answer = "Yes"
    message = import_staff(excel, book)

    assert message.startswith("Imported 11 staff")
    assert "Audit" not in book["Staff"].text


def test_cancelling_the_file_dialog_does_nothing(excel):
    book = excel.open(TEMPLATE)

    said = excel.click(book, "Import staff")

    assert said == []
    assert not book.Worksheets.named("Import")


@pytest.mark.parametrize("hidden_by", ["table", "sheet", "stuck"])
def test_a_filtered_tab_gets_every_row(excel, proposed, hidden_by, monkeypatch):
    staff = proposed["Staff"]
    if hidden_by == "table":
        staff.ListObjects(1).is_filtered = True
    else:
        seniors = [place for place, text in staff.cells.items() if text == "Senior"]
        staff.filtered_out = {row for row, _ in seniors}
    if hidden_by == "stuck":
        monkeypatch.setattr(type(staff), "ShowAllData", lambda _: None)

    message = import_staff(excel, proposed)

    assert message.startswith("Imported 11 staff")
    assert staff.text.endswith("Headcount Retail Tax Junior 8.0 Retail Tax Senior 3.0")
    if hidden_by != "stuck":
        assert not staff.hidden_rows


def test_a_write_that_excel_drops_is_not_called_a_success(excel, proposed, monkeypatch):
    stored = ranges.stored

    def drop_the_eight_juniors(value):
        return None if value == 8 else stored(value)

    monkeypatch.setattr(ranges, "stored", drop_the_eight_juniors)

    message = import_staff(excel, proposed)

    assert "didn't take what was written to Staff!D5" in message
    assert "under AutoSave" in message


@on_mac
def test_a_slow_answer_is_asked_for_once_and_heard(excel, proposed):
    excel.seconds_away = 600

    _, question, outcome = excel.click(proposed, "Import staff")

    assert question.startswith("Replace the 47")
    assert outcome.startswith("Imported 11 staff")


def test_the_command_shows_the_rows_that_a_filter_hid(
    roster, tabs, make_workbook, run, tmp_path
):
    path = make_workbook(tabs)
    senior_row, grade_column = place_of("Senior", cells(path, "Staff"))
    with edited_by_openpyxl(path) as book:
        table = book["Staff"].tables["StaffTable"]
        table.autoFilter.add_filter_column(grade_column - 1, ["Junior"])
        book["Staff"].row_dimensions[senior_row].hidden = True
    export = tmp_path / "people.csv"
    export.write_text("Grade\nJunior\nSenior")

    imported = run("import", export, path)

    staff = openpyxl.load_workbook(path)["Staff"]
    assert imported.status == 0
    assert not staff.row_dimensions[senior_row].hidden


def test_quick_start_leads_to_its_sheet_and_then_fills_the_tabs_and_solves(
    excel, run, tmp_path
):
    run("new", tmp_path / "blank.xlsm", "--blank")
    book = excel.open(tmp_path / "blank.xlsm")
    grades = {
        "Grade": ["Junior", "Senior", "Owner"],
        "People": [14, 9, 2],
        "Salary": [40_000, 70_000, 140_000],
        "Rate": [700, 1100, 1900],
    }
    fees_of_a_full_day = 14 * 700 + 9 * 1100 + 2 * 1900
    fields = {
        "Last year's income": 0.65 * 220 * fees_of_a_full_day,
        "Last year's profit": 500_000,
        "Growth a year": 0,
        "Rates are by the": "day",
        "Currency": "GBP",
    }

    said = excel.click(book, "Quick start")

    assert "Fill in" in said[0]
    assert book.ActiveSheet.Name == "Quick start"

    fill_in_quick_start(book, fields, grades)
    (message,) = excel.click(book, "Quick start")

    assert "65% utilisation" in message
    assert book.ActiveSheet.Name == "Base"
    assert "All grades 25.0" in book["Base"].text
