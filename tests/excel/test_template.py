"""A new workbook, whether the example or a blank one, is ready to be filled in."""

import openpyxl
import pytest

from consultplan import schema
from consultplan.excel.start import EXAMPLE_BANNER
from consultplan.inputs.files.sources import EXAMPLE
from consultplan.inputs.loading import load

from ..support.sheets import FIRST_ROW, parts_of, row_under, value_beside
from ..support.tabs import TEMPLATE, cells, text_of


def fingerprints(source):
    """Return the fingerprint of each scenario of a workbook or folder, by name."""
    scenarios = load(source).scenarios
    return {name: scenario.fingerprint for name, scenario in scenarios.items()}


def test_the_committed_template_is_what_the_code_builds(run, tmp_path):
    committed = parts_of(TEMPLATE)

    run("new", tmp_path / "new.xlsm")

    built = parts_of(tmp_path / "new.xlsm")
    names = built.keys() | committed.keys()
    stale = [name for name in names if built.get(name) != committed.get(name)]
    assert not stale, (
        "Delete workbook_template.xlsm and run: consultplan new workbook_template.xlsm"
    )


def test_it_is_a_macro_workbook():
    content_types = parts_of(TEMPLATE)["[Content_Types].xml"]

    assert b"macroEnabled" in content_types


def test_it_holds_the_example_and_marks_it_as_one():
    in_template = fingerprints(TEMPLATE)
    in_example = fingerprints(EXAMPLE)

    assert in_template == in_example
    assert EXAMPLE_BANNER in text_of(TEMPLATE, "Start")


def test_it_works_on_onedrive_and_holds_no_interpreter():
    settings = openpyxl.load_workbook(TEMPLATE)["xlwings.conf"]

    assert list(settings.values) == [("ADD_WORKBOOK_TO_PYTHONPATH", "false")]


@pytest.mark.parametrize("tab", schema.TABS, ids=lambda tab: tab.name)
def test_each_tab_is_a_table_with_help_and_validation(tab):
    names = [column.name for column in tab.columns]

    sheet = openpyxl.load_workbook(TEMPLATE)[tab.name]

    (table,) = sheet.tables.values()
    header, *_ = sheet[table.ref]
    assert table.column_names[: len(names)] == names
    for column, heading in zip(tab.columns, header, strict=False):
        help_above = heading.offset(row=-1).value
        assert column.unit in help_above
    assert sheet.freeze_panes == "A5"
    assert sheet.data_validations.count > 0


def test_a_blank_workbook_says_what_it_lacks(run, tmp_path):
    blank = tmp_path / "blank.xlsx"

    made = run("new", blank, "--blank")
    checked = run("check", blank)

    assert made.status == 0
    assert checked.status == 2
    assert "Settings!B8: First year isn't set" in checked.out
    assert "no grades" in checked.out
    assert EXAMPLE_BANNER not in text_of(blank, "Start")
    assert "xl/vbaProject.bin" not in parts_of(blank)


def test_a_blank_workbook_starts_with_a_real_firms_settings(run, tmp_path):
    blank = tmp_path / "blank.xlsx"

    run("new", blank, "--blank")

    settings = cells(blank, "Settings")
    assert value_beside("Work sold", settings) == "Whole teams"
    assert value_beside("Remainders", settings) == "Carried"
    assert value_beside("Look ahead", settings) == 1
    assert value_beside("Promotion policy", settings) == "Flexible"
    assert value_beside("Target gap", settings) == 0.001
    assert value_beside("Format version", settings) == 4
    rates = row_under("Max short", FIRST_ROW, cells(blank, "Rates"))
    typed_rates = {heading: value for heading, value in rates.items() if value}
    assert typed_rates == {"Max short": 0.25}


def test_new_never_overwrites(run, tmp_path):
    mine = tmp_path / "mine.xlsm"
    mine.write_text("months of work")

    refused = run("new", mine)

    assert refused.status == 2
    assert mine.read_text() == "months of work"
