"""These faults of the Excel route show only on other people's computers and files."""

import os
import subprocess
import sys
import zipfile
from datetime import date
from pathlib import Path

import openpyxl
import pytest
from openpyxl.styles.cell_style import StyleArray
from pyopenvba import ExcelFile

from consultplan.errors import InputError
from consultplan.inputs.files.grid import Unreadable
from consultplan.inputs.files.xlsx import SavedSheets
from consultplan.system import documents

from ..support.excel import model
from ..support.excel.checks import on_windows
from ..support.sheets import parts_of
from ..support.tabs import TEMPLATE, text_of

# An encrypted workbook is a compound file, which starts with these bytes.
COMPOUND_FILE = b"\xd0\xcf\x11\xe0"

# This script prints a kernel's answer, and then how often it came from the cache.
CALL_A_KERNEL = """
from consultplan.solving.practice.paths.jit import first_call, kernel

@kernel
def double(x):
    return 2 * x

first_call(double, 1)
print(double(2), sum(double.stats.cache_hits.values()))
"""

# This script prints how many threads our HiGHS asks for. Then it prints whether a
# caller's HiGHS with three threads solves, and whether ours still does after that.
SHARE_HIGHS = """
import highspy
from consultplan.solving.backends import highs

def solves(solver, run):
    solver.setOptionValue("output_flag", False)
    solver.addVar(0, 1)
    run(solver)
    return solver.getModelStatus() == highspy.HighsModelStatus.kOptimal

theirs = highspy.Highs()
theirs.setOptionValue("threads", 3)
_, threads = highs.quiet().getOptionValue("threads")
print(threads)
print(solves(theirs, highspy.Highs.run))
print(solves(highs.quiet(), highs.run))
"""


def test_every_sheet_has_its_own_module():
    sheets = openpyxl.load_workbook(TEMPLATE)
    code_names = {sheet.sheet_properties.codeName for sheet in sheets}

    with ExcelFile(TEMPLATE) as book:
        modules = set(book.vba_modules())

    assert len(code_names) > 15
    assert code_names < modules


@on_windows
def test_a_workbook_that_cannot_come_to_the_front_still_gets_its_results(
    excel, new_workbook, monkeypatch
):
    book = excel.open(new_workbook)
    run_python = excel.app.run_python

    def refuse(_):
        raise model.RefusedError("Could not activate App!")

    def run_python_in_the_background(*arguments):
        monkeypatch.setattr(model.Workbook, "Activate", refuse)
        return run_python(*arguments)

    excel.app.run_python = run_python_in_the_background

    said = excel.click(book, "Solve")

    assert said == []
    assert "Next year's actions" in book["Base"].text


def test_the_report_of_a_workbook_on_onedrive_goes_to_documents(
    excel, new_workbook, monkeypatch, tmp_path, opened
):
    monkeypatch.setattr(documents, "documents", lambda: tmp_path)
    book = excel.open(new_workbook)

    said = excel.click(book, "Report")

    report = tmp_path / f"plan report {date.today()}.pdf"
    assert said == []
    assert opened == [report]
    assert report.read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("part", "says"),
    [("DRMEncryptedTransform", "sensitivity label"), ("Strong", "password")],
)
def test_an_encrypted_file_gets_the_advice_that_fits(tmp_path, part, says):
    path = tmp_path / "a.xlsx"
    path.write_bytes(COMPOUND_FILE + part.encode("utf-16-le"))

    with pytest.raises(InputError, match=says):
        SavedSheets(path)


@pytest.mark.parametrize("name", ["people.csv", "people.xlsx"])
def test_a_file_that_is_held_open_is_to_be_closed(run, tmp_path, monkeypatch, name):
    held = tmp_path / name
    held.touch()
    open_path = Path.open

    def open_unless_held(path, *arguments, **keywords):
        if path == held:
            raise PermissionError(13, "Permission denied", str(path))
        return open_path(path, *arguments, **keywords)

    monkeypatch.setattr(Path, "open", open_unless_held)

    refused = run("import", held, tmp_path / "a.xlsm")

    assert refused.status == 2
    assert "Close it in any program" in refused.err


@pytest.mark.parametrize(
    ("stored", "meant"),
    [("_xD83D__xDE00_", "\U0001f600"), ("_xD83D_", "\ufffd")],
    ids=["both halves", "one half"],
)
def test_an_emoji_that_is_stored_in_halves_is_read(run, tmp_path, stored, meant):
    book = openpyxl.Workbook()
    book.active.append(["Grade", "Practice", "Headcount"])
    book.active.append(["L1", "Tax HALVES", 4])
    book.save(tmp_path / "plain.xlsx")
    export = tmp_path / "people.xlsx"
    with zipfile.ZipFile(export, "w") as archive:
        for name, part in parts_of(tmp_path / "plain.xlsx").items():
            archive.writestr(name, part.replace(b"HALVES", stored.encode()))
    workbook = tmp_path / "a.xlsm"

    imported = run("import", export, workbook)

    assert imported.status == 0
    assert f"Tax {meant}" in text_of(workbook, "Staff")


@pytest.mark.parametrize("number_format", [31, 57])
def test_an_asian_date_and_a_value_that_has_not_arrived(tmp_path, number_format):
    style = StyleArray()
    style.numFmtId = number_format
    book = openpyxl.Workbook()
    book.active["A1"] = 46023
    book.active["A1"]._style = style
    book.active["B1"] = "#GETTING_DATA"
    path = tmp_path / "a.xlsx"
    book.save(path)

    day, pending = SavedSheets(path).grid("Sheet").rows[0].values()

    assert day.date() == date(2026, 1, 1)
    assert isinstance(pending, Unreadable)


@pytest.mark.parametrize(
    ("files", "damage"),
    [("*.nbi", b""), ("*.nbc", b"\x80junk")],
    ids=["an empty index", "junk for code"],
)
def test_a_damaged_cache_is_made_again_without_a_word(tmp_path, files, damage):
    script = tmp_path / "script.py"
    script.write_text(CALL_A_KERNEL)
    cache = tmp_path / "cache"

    def run_script():
        return subprocess.check_output(
            [sys.executable, script],
            env=os.environ | {"NUMBA_CACHE_DIR": str(cache)},
            stderr=subprocess.STDOUT,
            text=True,
        )

    run_script()
    (file,) = cache.rglob(files)
    file.write_bytes(damage)

    compiled_again = run_script()
    cached_again = run_script()

    assert compiled_again.split() == ["4", "0"]
    assert cached_again.split() == ["4", "1"]


def test_highs_takes_one_thread_unless_the_calling_program_has_chosen():
    printed = subprocess.check_output([sys.executable, "-c", SHARE_HIGHS], text=True)

    threads, theirs_solves, ours_solves = printed.split()
    assert threads == "1"
    assert theirs_solves == "True"
    assert ours_solves == "True"
