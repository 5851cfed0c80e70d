"""The VBA, as extracted from the built file."""

import pytest
import pyvbaanalysis
from pyopenvba.apps.excel import ExcelApplication

from consultplan import macro
from consultplan.excel.vba import MODULE, vba_source

from ..support.excel import Mac, Windows
from ..support.excel.checks import on_mac, on_windows
from ..support.excel.model import RefusedError
from ..support.excel.vba import source_in
from ..support.tabs import ROOT

TEMPLATE = ROOT / "workbook_template.xlsm"


def test_it_is_our_source_and_passes_static_analysis():
    assert source_in(TEMPLATE).strip() == vba_source().strip()
    assert pyvbaanalysis.analyze_office_file(TEMPLATE)[MODULE] == []


def test_each_button_calls_one_entry_point(excel, monkeypatch):
    book, called, excel.app.chosen_file = excel.open(TEMPLATE), [], "people.csv"
    for name in macro.__all__:
        monkeypatch.setattr(macro, name, lambda name=name: called.append(name))
    for caption in book.macro.buttons:
        excel.click(book, caption)
    assert sorted(called) == sorted(macro.__all__) and called[0] == "solve_base"


def test_a_missing_addin_says_what_to_run_and_the_next_click_tries_again(excel, book):
    def missing(*_):
        raise RefusedError("Cannot run the macro")

    excel.app.run_python = missing
    assert all("consultplan setup" in excel.click(book, "Solve")[0] for _ in range(2))


@on_windows
def test_a_click_during_a_click_is_refused(excel, book):
    excel.app.run_python = lambda *_: book.run("SolveBase")
    assert excel.click(book, "Solve")[0].startswith("consultplan is still working")


@on_mac
@pytest.mark.parametrize("letter", '$`|\\"')
def test_a_name_that_a_macs_shell_would_act_on(excel, letter):
    assert (
        f"with {letter} in its name"
        in excel.click(excel.open(TEMPLATE, f"a{letter}b.xlsm"), "Solve")[0]
    )


@pytest.mark.parametrize(
    ("excel", "folder"),
    [(Mac, "a|b"), (Mac, "`id`"), (Windows, "%TEMP%")],
    indirect=["excel"],
)
def test_a_folder_that_the_shell_would_act_on(excel, folder):
    book = excel.open(TEMPLATE)
    book.FullName = f"/Plans/{folder}/{book.Name}"
    assert "or its folder's" in excel.click(book, "Solve")[0] and not excel.trips


@on_windows
def test_a_name_that_windows_shell_would_act_on(excel, monkeypatch):
    monkeypatch.setattr(macro, "solve_base", lambda: None)
    assert excel.click(excel.open(TEMPLATE, "up 5% in $.xlsm"), "Solve") == []
    assert (
        "with % in its name"
        in excel.click(excel.open(TEMPLATE, "%TEMP%.xlsm"), "Solve")[0]
    )


def test_the_helpers_on_an_excel_model_that_we_did_not_write():
    excel = ExcelApplication.open(TEMPLATE, with_vba=False)
    excel.add_module(source_in(TEMPLATE), name=MODULE)
    assert (excel.run("LastRow", "Grades"), excel.run("LastColumn", "Grades")) == (
        10,
        5,
    )
    assert (
        excel.run(
            "FormatSheet",
            "Grades",
            "A5:B6~0.0%~255~65280~1~9.5~-4108~1~|C1:C1~~~~~~~~20",
        )
        == 2
    )
    found = (
        "NumberFormat",
        "Font.Color",
        "Interior.Color",
        "Font.Bold",
        "Font.Size",
        "HorizontalAlignment",
    )
    values = [
        excel.evaluate(f'Worksheets("Grades").Range("B6").{name}') for name in found
    ]
    assert values == ["0.0%", 255, 65280, True, 9.5, -4108]
    assert excel.evaluate('Worksheets("Grades").Range("C1").ColumnWidth') == 20
    assert excel.run("FormatSheet", "Grades", "A1~0~~~~~~~|A2~0") == 1
    assert not excel.run("SetNumberFormat", "None", "A1", "0")
