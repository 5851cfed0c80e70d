import io
import zipfile

import openpyxl
import pytest

from consultplan import schema
from consultplan.excel.start import EXAMPLE_BANNER
from consultplan.inputs.files.sources import EXAMPLE
from consultplan.inputs.loading import load

from ..support.tabs import ROOT, text_of

TEMPLATE = ROOT / "workbook_template.xlsm"


def parts(path):
    with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_the_committed_template_is_what_the_code_builds(run, tmp_path):
    run("new", tmp_path / "new.xlsm")
    built, committed = parts(tmp_path / "new.xlsm"), parts(TEMPLATE)
    stale = [
        name
        for name in built.keys() | committed.keys()
        if built.get(name) != committed.get(name)
    ]
    assert not stale, (
        "Delete workbook_template.xlsm and run: consultplan new workbook_template.xlsm"
    )


def test_it_is_a_macro_workbook_with_the_example_marked_as_one():
    assert b"macroEnabled" in parts(TEMPLATE)["[Content_Types].xml"]
    assert EXAMPLE_BANNER in text_of(TEMPLATE, "Start")
    expected = {
        name: scenario.fingerprint for name, scenario in load(EXAMPLE).scenarios.items()
    }
    assert {
        name: scenario.fingerprint
        for name, scenario in load(TEMPLATE).scenarios.items()
    } == expected


def test_it_works_on_onedrive_and_holds_no_interpreter():
    assert list(openpyxl.load_workbook(TEMPLATE)["xlwings.conf"].values) == [
        ("ADD_WORKBOOK_TO_PYTHONPATH", "false")
    ]


@pytest.mark.parametrize("tab", schema.TABS, ids=lambda tab: tab.name)
def test_each_tab_is_a_table_with_help_and_validation(tab):
    sheet = openpyxl.load_workbook(TEMPLATE)[tab.name]
    (table,) = sheet.tables.values()
    assert table.column_names[: len(tab.columns)] == [
        column.name for column in tab.columns
    ]
    assert all(
        column.unit in cell.value
        for column, cell in zip(tab.columns, sheet[3], strict=False)
    )
    assert sheet.freeze_panes == "A5" and sheet.data_validations.count


def test_a_blank_workbook_says_what_it_lacks(run, tmp_path):
    assert run("new", blank := tmp_path / "blank.xlsx", "--blank").status == 0
    checked = run("check", blank)
    assert (
        checked.status == 2
        and "Settings!B8: First year isn't set" in checked.out
        and "no grades" in checked.out
    )
    assert EXAMPLE_BANNER not in text_of(
        blank, "Start"
    ) and "xl/vbaProject.bin" not in parts(blank)


def test_a_blank_workbook_starts_with_a_real_firms_settings(run, tmp_path):
    run("new", blank := tmp_path / "blank.xlsx", "--blank")
    settings = {
        name: value
        for name, value, _ in openpyxl.load_workbook(blank)["Settings"].values
    }
    wanted = {
        "Work sold": "Whole teams",
        "Remainders": "Carried",
        "Look ahead": 1,
        "Promotion policy": "Flexible",
    }
    wanted["Target gap"] = 0.001
    assert settings.items() >= {**wanted, "Format version": 4}.items()
    rates = list(openpyxl.load_workbook(blank)["Rates"].values)
    assert {name: value for name, value in zip(*rates[3:5], strict=True) if value} == {
        "Max short": 0.25
    }


def test_new_never_overwrites(run, tmp_path):
    (mine := tmp_path / "mine.xlsm").write_text("months of work")
    assert run("new", mine).status == 2 and mine.read_text() == "months of work"
