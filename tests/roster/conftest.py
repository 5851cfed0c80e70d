"""These fixtures import a roster through the command line."""

import csv
from inspect import cleandoc

import pytest


@pytest.fixture
def workbook(tmp_path):
    """Return the path of the workbook to import into, which doesn't exist yet."""
    return tmp_path / "firm.xlsm"


@pytest.fixture
def without_macros(tmp_path):
    """Return the path of another workbook to import into, which has no macros."""
    return tmp_path / "firm.xlsx"


@pytest.fixture
def import_roster(tmp_path, workbook, run):
    """Return a function that saves a roster as CSV, and runs `import` on it.

    The roster is a list of rows, or the file's text, which may be indented.
    """

    def import_roster(roster, *options, into=workbook):
        if isinstance(roster, str):
            roster = csv.reader(cleandoc(roster).splitlines())
        path = tmp_path / "roster.csv"
        with path.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(roster)
        return run("import", path, into, *options)

    return import_roster
