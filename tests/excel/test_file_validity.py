"""Files that Excel and other readers accept."""

import zipfile

import openpyxl
import pytest
from openxml_audit import OpenXmlValidator

from ..support.tabs import RELEASED, ROOT


def faults(path):
    return [str(error) for error in OpenXmlValidator().validate(path).errors]


def assert_read_whole(path):
    """openpyxl's read-only mode trusts each sheet's dimension."""
    whole, streamed = (
        openpyxl.load_workbook(path, read_only=flag) for flag in (False, True)
    )
    for sheet in whole:
        cells = [
            [one for row in book[sheet.title].values for one in row if one is not None]
            for book in (whole, streamed)
        ]
        assert cells[0] == cells[1], sheet.title
    streamed.close()


def test_the_template():
    assert faults(ROOT / "workbook_template.xlsm") == []


@pytest.mark.usefixtures("blank_charts")
def test_a_solved_workbook(path, run):
    assert [run(command, path).status for command in ("solve", "risk", "solve")] == [
        0,
        0,
        0,
    ]
    assert faults(path) == []
    assert_read_whole(path)


def test_an_imported_workbook(run, tmp_path):
    rows = "".join(
        f"{grade},Line {number % 7},50000\n"
        for number in range(40)
        for grade in ("Junior", "Senior")
    )
    (roster := tmp_path / "roster.csv").write_text(
        f"Grade,Business line,Salary\n{rows}"
    )
    assert (
        run(
            "import", roster, path := tmp_path / "new.xlsm", "--grades", "Junior,Senior"
        ).status
        == 0
    )
    assert faults(path) == []
    assert_read_whole(path)


def test_the_validator_finds_a_fault(tmp_path):
    with (
        zipfile.ZipFile(RELEASED / "format-1.xlsm") as good,
        zipfile.ZipFile(tmp_path / "bad.xlsm", "w") as bad,
    ):
        for name in good.namelist():
            bad.writestr(
                name, good.read(name).replace(b"<sheetData>", b"<sheetData><cols/>")
            )
    assert faults(tmp_path / "bad.xlsm")
