"""Import staff, through xlwings' real back ends."""

import pytest

from consultplan.excel.start import EXAMPLE_BANNER

from ..support.excel.checks import assert_restored
from ..support.tabs import ROOT


@pytest.fixture
def roster(excel, tmp_path):
    rows = ["Grade,Department,Salary", *["Junior,Tax,50000"] * 8, *["Snr,Tax,90000"] * 3]
    (tmp_path / "people.csv").write_text("\n".join(rows))
    excel.app.chosen_file = str(tmp_path / "people.csv")


def choose(book, label, value):
    (row,) = (row for (row, column), text in book["Import"].cells.items() if column == 2 and text == label)
    book["Import"].cells[row, 4] = value


def click(excel, book):
    return excel.click(book, "Import staff")[-1:] or [""]


@pytest.mark.usefixtures("roster")
def test_from_the_example_to_a_plan_of_ones_own(excel):
    book = excel.open(ROOT / "workbook_template.xlsm")
    before = dict(book["Staff"].cells)
    assert "order of the grades" in click(excel, book)[0] and book["Staff"].cells == before
    assert book.ActiveSheet.Name == "Import" and any(one.startswith("=$B$") for one in book["Import"].lists.values())
    for label, value in {"Level 1": "Junior", "Level 2": "Senior", "Snr": "Senior"}.items():
        choose(book, label, value)
    excel.app.chosen_file = False  # it isn't asked for again
    assert click(excel, book) == ["Imported 11 staff. Solve gives a first plan."]
    assert book["Staff"].text.endswith("General Tax Junior 8.0 General Tax Senior 3.0")
    assert book["Staff"].ListObjects(1).Range.Address == "$A$4:$D$6" and EXAMPLE_BANNER not in book["Start"].text
    assert excel.click(book, "Solve") == [] and "rests on starting values" in book["Base"].text
    assert_restored(excel.app)


@pytest.mark.usefixtures("roster")
def test_it_asks_before_replacing_a_users_staff(excel, tabs, make_workbook):
    book = excel.open(make_workbook(tabs))
    before = dict(book["Staff"].cells)
    click(excel, book)
    choose(book, "Snr", "Senior")
    excel.answer = "No"
    assert click(excel, book)[0].startswith("Replace the 47 people") and book["Staff"].cells == before
    excel.answer = "Yes"
    assert click(excel, book)[0].startswith("Imported 11 staff") and "Audit" not in book["Staff"].text


def test_cancelling_the_file_dialog_does_nothing(excel):
    book = excel.open(ROOT / "workbook_template.xlsm")
    assert excel.click(book, "Import staff") == [] and not book.Worksheets.named("Import")
