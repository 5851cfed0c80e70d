"""These tests run the VBA as it is extracted from the built template."""

from functools import partial

import pytest
import pyvbaanalysis
from pyopenvba.apps.excel import ExcelApplication

from consultplan import macro
from consultplan.excel.vba import MODULE, vba_source

from ..support.excel import Mac, Windows
from ..support.excel.checks import on_mac, on_windows
from ..support.excel.model import RefusedError
from ..support.excel.vba import source_in
from ..support.tabs import TEMPLATE


@pytest.fixture
def other_excel():
    """Return the template and its macro, in a model of Excel that we did not write."""
    excel = ExcelApplication.open(TEMPLATE, with_vba=False)
    excel.add_module(source_in(TEMPLATE), name=MODULE)
    return excel


def test_it_is_our_source_and_passes_static_analysis():
    source = source_in(TEMPLATE)
    findings = pyvbaanalysis.analyze_office_file(TEMPLATE)

    assert source.strip() == vba_source().strip()
    assert findings[MODULE] == []


def test_each_button_calls_one_entry_point(excel, monkeypatch):
    book = excel.open(TEMPLATE)
    excel.app.chosen_file = "people.csv"
    called = []
    for name in macro.__all__:
        monkeypatch.setattr(macro, name, partial(called.append, name))

    for caption in book.macro.buttons:
        excel.click(book, caption)

    assert sorted(called) == sorted(macro.__all__)
    assert called[0] == "solve_base"


def test_a_missing_addin_says_what_to_run_and_the_next_click_tries_again(excel, book):
    def missing(*_):
        raise RefusedError("Cannot run the macro")

    excel.app.run_python = missing

    said_first = excel.click(book, "Solve")
    said_second = excel.click(book, "Solve")

    assert "consultplan setup" in said_first[0]
    assert "consultplan setup" in said_second[0]


@on_windows
def test_a_click_during_a_click_is_refused(excel, book):
    excel.app.run_python = lambda *_: book.run("SolveBase")

    said = excel.click(book, "Solve")

    assert said[0].startswith("consultplan is still working")


@on_mac
@pytest.mark.parametrize("letter", ["$", "`", "|", "\\", '"'])
def test_a_name_that_a_macs_shell_would_act_on(excel, letter):
    book = excel.open(TEMPLATE, f"a{letter}b.xlsm")

    said = excel.click(book, "Solve")

    assert f"with {letter} in its name" in said[0]


@pytest.mark.parametrize(
    ("excel", "folder"),
    [(Mac, "a|b"), (Mac, "`id`"), (Windows, "%TEMP%")],
    indirect=["excel"],
)
def test_a_folder_that_the_shell_would_act_on(excel, folder):
    book = excel.open(TEMPLATE)
    book.FullName = f"/Plans/{folder}/{book.Name}"

    said = excel.click(book, "Solve")

    assert "or its folder's" in said[0]
    assert not excel.trips


@on_windows
def test_a_name_that_windows_shell_would_act_on(excel, monkeypatch):
    monkeypatch.setattr(macro, "solve_base", lambda: None)

    harmless = excel.open(TEMPLATE, "up 5% in $.xlsm")
    said = excel.click(harmless, "Solve")

    assert said == []

    with_a_variable = excel.open(TEMPLATE, "%TEMP%.xlsm")
    said = excel.click(with_a_variable, "Solve")

    assert "with % in its name" in said[0]


def test_its_helpers_find_where_a_sheet_ends(other_excel):
    last_row = other_excel.run("LastRow", "Grades")
    last_column = other_excel.run("LastColumn", "Grades")

    assert last_row == 10
    assert last_column == 5


def test_its_helper_formats_each_area_and_counts_them(other_excel):
    areas = "A5:B6~0.0%~255~65280~1~9.5~-4108~1~|C1:C1~~~~~~~~20"

    def look_of(cell, name):
        return other_excel.evaluate(f'Worksheets("Grades").Range("{cell}").{name}')

    formatted = other_excel.run("FormatSheet", "Grades", areas)

    assert formatted == 2
    assert look_of("B6", "NumberFormat") == "0.0%"
    assert look_of("B6", "Font.Color") == 255
    assert look_of("B6", "Interior.Color") == 65280
    assert look_of("B6", "Font.Bold") is True
    assert look_of("B6", "Font.Size") == 9.5
    assert look_of("B6", "HorizontalAlignment") == -4108
    assert look_of("C1", "ColumnWidth") == 20


def test_its_helpers_say_what_they_could_not_format(other_excel):
    whole_and_cut_short = "A1~0~~~~~~~|A2~0"
    missing_sheet = "None"

    formatted = other_excel.run("FormatSheet", "Grades", whole_and_cut_short)
    was_set = other_excel.run("SetNumberFormat", missing_sheet, "A1", "0")

    assert formatted == 1
    assert not was_set
