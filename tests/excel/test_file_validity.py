"""The files that we write are ones that Excel and other readers accept."""

import zipfile
from contextlib import closing

import openpyxl
import pytest
from openxml_audit import OpenXmlValidator

from ..support.sheets import parts_of
from ..support.tabs import RELEASED, TEMPLATE


def faults_in(path):
    """Return the ways in which a file breaks the Open XML standard."""
    return [str(error) for error in OpenXmlValidator().validate(path).errors]


def values_on(sheet):
    """Return the values of an openpyxl sheet's filled cells, row by row."""
    values = []
    for row in sheet.values:
        values += [value for value in row if value is not None]
    return values


def assert_read_whole(path):
    """Assert that a reader that trusts each sheet's stated size misses no cell."""
    whole = openpyxl.load_workbook(path)
    with closing(openpyxl.load_workbook(path, read_only=True)) as trusting:
        for name in whole.sheetnames:
            assert values_on(trusting[name]) == values_on(whole[name]), name


def test_the_template():
    faults = faults_in(TEMPLATE)

    assert faults == []


@pytest.mark.usefixtures("blank_charts")
def test_a_solved_workbook(path, run):
    statuses = [run(command, path).status for command in ("solve", "risk", "solve")]
    faults = faults_in(path)

    assert statuses == [0, 0, 0]
    assert faults == []
    assert_read_whole(path)


def test_an_imported_workbook(run, tmp_path):
    text = "Grade,Business line,Salary\n"
    for number in range(40):
        for grade in ("Junior", "Senior"):
            text += f"{grade},Line {number % 7},50000\n"
    roster = tmp_path / "roster.csv"
    roster.write_text(text)
    path = tmp_path / "new.xlsm"

    imported = run("import", roster, path, "--grades", "Junior,Senior")
    faults = faults_in(path)

    assert imported.status == 0
    assert faults == []
    assert_read_whole(path)


def test_the_validator_finds_a_fault(tmp_path):
    path = tmp_path / "bad.xlsm"
    with zipfile.ZipFile(path, "w") as bad:
        for name, part in parts_of(RELEASED / "format-1.xlsm").items():
            bad.writestr(name, part.replace(b"<sheetData>", b"<sheetData><cols/>"))

    faults = faults_in(path)

    assert faults != []
