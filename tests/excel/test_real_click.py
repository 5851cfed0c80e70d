"""The buttons in a real spreadsheet program. It is LibreOffice, so this says nothing of xlwings, COM or Excel."""

import json
import os
import subprocess
import sys
import sysconfig
from pathlib import Path

import openpyxl
import pytest

from consultplan.excel.memory_sheet import read_memory
from consultplan.inputs.files.xlsx import SavedSheets
from consultplan.inputs.loading import load

from ..support.tabs import ROOT, text_of

# Debian's UNO is for Debian's Python, which borrows this one's packages. CI has both.
HAS_UNO = (
    Path(f"/usr/bin/python3.{sys.version_info.minor}").exists()
    and Path("/usr/lib/python3/dist-packages/uno.py").exists()
)


@pytest.mark.slow
@pytest.mark.skipif(not HAS_UNO and "CI" not in os.environ, reason="no python3-uno")
def test_a_years_round_of_clicks(tabs, make_workbook, tmp_path):
    path, roster = make_workbook(tabs), tmp_path / "people.csv"
    roster.write_text(
        "Grade,Business line,Headcount\nJunior,Audit,21\nSenior,Audit,10\nJunior,Tax,12\nSenior,Tax,5\n"
    )
    captions = (
        "Check inputs",
        "Import staff",
        "Import staff",
        "Solve",
        "Next year",
        "Solve all scenarios",
    )
    own = os.environ | {"PYTHONPATH": f"{ROOT}:{sysconfig.get_path('purelib')}"}
    words = [
        "/usr/bin/python3",
        ROOT / "tests" / "support" / "real_click.py",
        path,
        roster,
        *captions,
    ]
    clicks = json.loads(
        subprocess.check_output(words, env=own, timeout=600).splitlines()[-1]
    )
    assert [one["shown"] for one in clicks] == [
        "Checks",
        "Import",
        "Import",
        "Base",
        "Next year",
        "Base",
    ]
    assert (
        "Imported 48 staff" in clicks[2]["message"] and clicks[-1]["unformatted"] == []
    )
    assert [one["changed"][:3] for one in clicks[3:]] == ["No", "Yes", "No"]
    clicked = tmp_path / "clicked.xlsx"
    assert load(clicked).settings.years[
        0
    ] == 2028 and "Next year's actions: 2028" in text_of(clicked, "Base")
    assert [one.year for one in read_memory(SavedSheets(clicked)).adopted] == [2027]
    saved = openpyxl.load_workbook(clicked)
    assert (
        len(saved["Base"]._images) == 5
        and saved["Base"]["A1"].font.bold
        and not saved["Grades"]["A5"].font.bold
    )
