"""These fixtures give the tests a mock of Excel, and workbooks to open in it."""

import shutil

import pytest

from consultplan.cli import main
from consultplan.excel.live import refusals

from ..support.editing import set_setting, set_values
from ..support.excel import PLATFORMS
from ..support.tabs import RELEASED, with_scenarios


@pytest.fixture(params=PLATFORMS, ids=lambda platform: platform.__name__)
def excel(request, tmp_path, monkeypatch):
    """Run each platform's Excel. Charts are blank unless the test is marked `draws`."""
    if request.node.get_closest_marker("draws") is None:
        request.getfixturevalue("blank_charts")
    monkeypatch.setattr(refusals, "_PAUSE", 0)
    with request.param(tmp_path) as platform:
        yield platform


@pytest.fixture(scope="session")
def new_workbook(tmp_path_factory):
    """Return a new workbook of format 1's firm, which no test may write to."""
    made = tmp_path_factory.mktemp("new") / "plan.xlsm"
    status = main(["new", str(made), "--from", str(RELEASED / "format-1")])
    assert status == 0
    return made


@pytest.fixture(params=["new", "format-1"])
def path(request, tmp_path, new_workbook):
    """Return one firm in a new workbook, and then in the released one.

    The released one is already solved, and has the old macro.
    """
    original = new_workbook if request.param == "new" else RELEASED / "format-1.xlsm"
    return shutil.copy(original, tmp_path / "plan.xlsm")


@pytest.fixture
def book(excel, path):
    """Return the workbook at `path`, open in Excel."""
    return excel.open(path)


@pytest.fixture
def workbook(tabs, make_workbook):
    """Return a saved workbook of the small firm, with the scenarios Dear and Sticky."""
    with_scenarios(
        tabs,
        ("Dear", "Labour cost", "Multiply", 1.1),
        ("Sticky", "Turnover", "Set", 0.05),
    )
    return make_workbook(tabs)


@pytest.fixture
def growing(tabs):
    """Return the small firm with a team mix, and three years that each grow by 10%."""
    set_setting(tabs, "Years", 3)
    set_values(tabs, "Demand", 2028, {"Year": None})
    tabs["Team mix"] = [["Grade", "Share"], ["Junior", 0.7], ["Senior", 0.3]]
    return tabs


@pytest.fixture
def roll_forward(run):
    """Return a function that solves a saved workbook and moves it on a year."""

    def roll_forward(path):
        solved = run("solve", path)
        assert solved.status == 0, solved.text
        moved = run("next-year", path)
        assert moved.status == 0, moved.text

    return roll_forward


@pytest.fixture
def rolled(growing, make_workbook, roll_forward):
    """Return a workbook of the growing firm that has adopted its plan for 2027."""
    path = make_workbook(growing)
    roll_forward(path)
    return path
