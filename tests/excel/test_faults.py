"""Faults of the Excel route that only other people's computers and files show."""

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
from ..support.tabs import ROOT, text_of


def test_every_sheet_has_its_own_module():
    names = {
        sheet.sheet_properties.codeName
        for sheet in openpyxl.load_workbook(ROOT / "workbook_template.xlsm")
    }
    with ExcelFile(ROOT / "workbook_template.xlsm") as book:
        assert len(names) > 15 and names < set(book.vba_modules())


@on_windows
def test_a_workbook_that_cannot_come_to_the_front_still_gets_its_results(
    excel, new_workbook, monkeypatch
):
    book, run_python = excel.open(new_workbook), excel.app.run_python

    def refuse(_):
        raise model.RefusedError("Could not activate App!")

    excel.app.run_python = lambda *given: (
        monkeypatch.setattr(model.Workbook, "Activate", refuse) or run_python(*given)
    )
    assert (
        excel.click(book, "Solve") == [] and "Next year's actions" in book["Base"].text
    )


def test_the_report_of_a_workbook_on_onedrive_goes_to_documents(
    excel, new_workbook, monkeypatch, tmp_path, opened
):
    monkeypatch.setattr(documents, "documents", lambda: tmp_path)
    assert excel.click(excel.open(new_workbook), "Report") == []
    assert opened == [tmp_path / f"plan report {date.today()}.pdf"] and opened[
        0
    ].read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("part", "says"),
    [("DRMEncryptedTransform", "sensitivity label"), ("Strong", "password")],
)
def test_an_encrypted_file_gets_the_advice_that_fits(tmp_path, part, says):
    (path := tmp_path / "a.xlsx").write_bytes(
        b"\xd0\xcf\x11\xe0" + part.encode("utf-16-le")
    )
    with pytest.raises(InputError, match=says):
        SavedSheets(path)


@pytest.mark.parametrize("name", ["people.csv", "people.xlsx"])
def test_a_file_that_is_held_open_is_to_be_closed(run, tmp_path, monkeypatch, name):
    (held := tmp_path / name).touch()
    open_it = Path.open

    def opening(path, *given, **named):
        if path == held:
            raise PermissionError(13, "Permission denied", str(path))
        return open_it(path, *given, **named)

    monkeypatch.setattr(Path, "open", opening)
    refused = run("import", held, tmp_path / "a.xlsm")
    assert refused.status == 2 and "Close it in any program" in refused.err


@pytest.mark.parametrize(
    ("typed", "meant"), [("_xD83D__xDE00_", "\U0001f600"), ("_xD83D_", "\ufffd")]
)
def test_an_emoji_in_halves(run, tmp_path, typed, meant):
    book = openpyxl.Workbook()
    for row in (["Grade", "Practice", "Headcount"], ["L1", "Tax HALVES", 4]):
        book.active.append(row)
    book.save(plain := tmp_path / "plain.xlsx")
    with (
        zipfile.ZipFile(plain) as source,
        zipfile.ZipFile(tmp_path / "people.xlsx", "w") as target,
    ):
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b"HALVES", typed.encode()))
    assert run("import", tmp_path / "people.xlsx", tmp_path / "a.xlsm").status == 0
    assert f"Tax {meant}" in text_of(tmp_path / "a.xlsm", "Staff")


@pytest.mark.parametrize("number_format", [31, 57])
def test_an_asian_date_and_a_value_that_has_not_arrived(tmp_path, number_format):
    book = openpyxl.Workbook()
    book.active.append([46023, "#GETTING_DATA"])
    book.active["A1"]._style = StyleArray([0, 0, 0, number_format, 0, 0, 0, 0, 0])
    book.save(tmp_path / "a.xlsx")
    day, pending = SavedSheets(tmp_path / "a.xlsx").grid("Sheet").rows[0].values()
    assert day.date() == date(2026, 1, 1) and isinstance(pending, Unreadable)


KERNEL = """
from consultplan.solving.practice.paths.jit import first_call, kernel
@kernel
def double(x):
    return 2 * x
first_call(double, 1)
print(double(2), sum(double.stats.cache_hits.values()))
"""


@pytest.mark.parametrize(("files", "damage"), [("*.nbi", b""), ("*.nbc", b"\x80junk")])
def test_a_damaged_cache_is_made_again_without_a_word(tmp_path, files, damage):
    (script := tmp_path / "script.py").write_text(KERNEL)

    def output():
        own = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        return subprocess.check_output(
            [sys.executable, script], env=own, stderr=subprocess.STDOUT, text=True
        ).split()

    output()
    (file,) = (tmp_path / "cache").rglob(files)
    file.write_bytes(damage)
    assert (output(), output()) == (["4", "0"], ["4", "1"])


POOLS = """
import highspy
from consultplan.solving.backends import highs
def solved(one, run):
    one.setOptionValue("output_flag", False), one.addVar(0, 1), run(one)
    return one.getModelStatus() == highs.Status.kOptimal
theirs = highspy.Highs()
theirs.setOptionValue("threads", 3)
print(highs.quiet().getOptionValue("threads")[1], solved(theirs, highspy.Highs.run), solved(highs.quiet(), highs.run))
"""


def test_highs_takes_one_thread_unless_the_calling_program_has_chosen():
    assert subprocess.check_output(
        [sys.executable, "-c", POOLS], text=True
    ).split() == ["1", "True", "True"]
