"""This test clicks the buttons in a real spreadsheet program.

That is LibreOffice, so it says nothing of xlwings, COM or Excel.
"""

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

from ..support.sheets import FIRST_ROW, place_under
from ..support.tabs import ROOT, cells, text_of

# Debian's UNO is for Debian's Python, which borrows this one's packages. CI has both.
HAS_UNO = (
    Path(f"/usr/bin/python3.{sys.version_info.minor}").exists()
    and Path("/usr/lib/python3/dist-packages/uno.py").exists()
)
ROSTER = """\
Grade,Business line,Headcount
Junior,Audit,21
Senior,Audit,10
Junior,Tax,12
Senior,Tax,5
"""


def click_in_libreoffice(path, roster, captions):
    """Click these buttons in turn, and return what was seen after each click.

    The workbook is then saved as clicked.xlsx, beside the original.
    """
    script = ROOT / "tests" / "support" / "real_click.py"
    packages = f"{ROOT}:{sysconfig.get_path('purelib')}"
    printed = subprocess.check_output(
        ["/usr/bin/python3", script, path, roster, *captions],
        env=os.environ | {"PYTHONPATH": packages},
        timeout=600,
    )
    return json.loads(printed.splitlines()[-1])


@pytest.mark.slow
@pytest.mark.skipif(not HAS_UNO and "CI" not in os.environ, reason="no python3-uno")
def test_a_years_round_of_clicks(tabs, make_workbook, tmp_path):
    path = make_workbook(tabs)
    roster = tmp_path / "people.csv"
    roster.write_text(ROSTER)
    captions = [
        "Check inputs",
        "Import staff",
        "Import staff",
        "Solve",
        "Next year",
        "Solve all scenarios",
    ]

    clicks = click_in_libreoffice(path, roster, captions)

    shown = [click["shown"] for click in clicks]
    _, _, imported, solved, moved_on, solved_again = clicks
    assert shown == ["Checks", "Import", "Import", "Base", "Next year", "Base"]
    assert "Imported 48 staff" in imported["message"]
    assert solved["changed"] == "No"
    assert moved_on["changed"].startswith("Yes")
    assert solved_again["changed"] == "No"
    assert solved_again["unformatted"] == []

    clicked = tmp_path / "clicked.xlsx"
    adopted = read_memory(SavedSheets(clicked)).adopted
    assert load(clicked).settings.years[0] == 2028
    assert "Next year's actions: 2028" in text_of(clicked, "Base")
    assert [plan.year for plan in adopted] == [2027]

    saved = openpyxl.load_workbook(clicked)
    title = saved["Base"]["A1"]
    first_level = place_under("Level", FIRST_ROW, cells(clicked, "Grades"))
    assert len(saved["Base"]._images) == 5
    assert title.font.bold
    assert not saved["Grades"].cell(*first_level).font.bold
