"""The VBA, as extracted from the built file."""

import re
import zipfile

import pytest
import pyvbaanalysis
from oletools.olevba import VBA_Parser
from pyopenvba.apps.excel import ExcelApplication

from consultplan import macro
from consultplan.excel.vba import MODULE, vba_source

from ..support.fake_excel import Book
from ..support.tabs import ROOT

TEMPLATE = ROOT / "workbook_template.xlsm"
ADDIN_CALL = '"xlwings.xlam!RunPython"'
STAND_INS = """
Public Heard As String
Public Sub RunPython(ByVal code As String)
    Heard = Heard & code
End Sub
Public Sub ClickAgain(ByVal code As String)
    SolveBase
End Sub
Public Sub ShowBox(ByVal text As String, ByVal kind As Long, ByVal title As String)
    Heard = Heard & "BOX " & text
End Sub
Public Function WhatWasHeard() As String
    WhatWasHeard = Heard
End Function
"""


def extracted(path=TEMPLATE):
    (source,) = (code for *_, name, code in VBA_Parser(str(path)).extract_macros() if name == f"{MODULE}.bas")
    return re.sub(r"(?m)^Attribute .*\n", "", source.replace("\r\n", "\n"))


def buttons(path=TEMPLATE):
    return re.findall(r"<x:FmlaMacro>\[0\]!(\w+)<", zipfile.ZipFile(path).read("xl/drawings/vmlDrawing1.vml").decode())


def excel_with(addin_call, path=TEMPLATE):
    excel = ExcelApplication.open(path, with_vba=False)
    excel.add_module(extracted(path).replace(ADDIN_CALL, addin_call).replace("MsgBox", "ShowBox"), name=MODULE)
    excel.add_module(STAND_INS, name="StandIns")
    return excel


def python_behind(button, path=TEMPLATE):
    excel = excel_with('"RunPython"', path)
    excel.run(button)
    return excel.run("WhatWasHeard")


def test_it_is_our_source_and_passes_static_analysis():
    assert extracted().strip() == vba_source().strip()
    assert pyvbaanalysis.analyze_office_file(TEMPLATE)[MODULE] == []


def test_each_button_calls_one_entry_point(monkeypatch):
    called = []
    for name in macro.__all__:
        monkeypatch.setattr(macro, name, lambda name=name: called.append(name))
    for button in buttons():
        exec(python_behind(button), {})
    assert sorted(called) == sorted(macro.__all__) and called[0] == "solve_base"


def test_a_missing_addin_says_what_to_run_and_the_next_click_tries_again():
    excel = excel_with('"NotInstalled"')
    excel.run("SolveBase")
    excel.run("SolveBase")
    assert excel.run("WhatWasHeard").count("consultplan setup") == 2


def test_a_click_during_a_click_is_refused():
    excel = excel_with('"ClickAgain"')
    excel.run("SolveBase")
    assert excel.run("WhatWasHeard").startswith("BOX consultplan is still working")


def test_the_helpers_that_python_calls():
    excel = excel_with(ADDIN_CALL)
    assert (excel.run("LastRow", "Grades"), excel.run("LastColumn", "Grades")) == (10, 5)
    assert excel.run("SetNumberFormat", "Grades", "A5:B6", "0.0%") and not excel.run(
        "SetNumberFormat", "None", "A1", "0"
    )
    assert excel.evaluate('Worksheets("Grades").Range("B6").NumberFormat') == "0.0%"


def test_dressing_a_sheet():
    excel = ExcelApplication.open(TEMPLATE, with_vba=False)
    excel.add_module(re.sub(r".*\.Tab\.Color.*\n", "", extracted()))  # the interpreter has no sheet tabs
    excel.run("DressSheet", "Grades", 255, True)
    assert (excel.evaluate("ActiveSheet.Name"), excel.evaluate("ActiveWindow.SplitRow")) == ("Grades", 1)


@pytest.mark.parametrize("released", sorted((ROOT / "tests" / "released").glob("*.xlsm")), ids=lambda path: path.name)
def test_a_released_workbooks_solve_button_still_works(released):
    book = Book(released).calls_python()
    exec(python_behind(buttons(released)[0], released), {})
    assert (book.app.alerts, book.active) == ([], "Base")
