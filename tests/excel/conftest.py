import shutil

import pytest

from consultplan.cli import main
from consultplan.excel.live import refusals

from ..support.excel import PLATFORMS
from ..support.tabs import RELEASED


@pytest.fixture(params=PLATFORMS, ids=lambda platform: platform.__name__)
def excel(request, tmp_path, monkeypatch):
    if request.node.get_closest_marker("draws") is None:
        request.getfixturevalue("blank_charts")
    monkeypatch.setattr(refusals, "_PAUSE", 0)
    with request.param(tmp_path) as platform:
        yield platform


@pytest.fixture(scope="session")
def new_workbook(tmp_path_factory):
    made = tmp_path_factory.mktemp("new") / "plan.xlsm"
    assert main(["new", str(made), "--from", str(RELEASED / "format-1")]) == 0
    return made


@pytest.fixture(params=["new", "format-1"])
def path(request, tmp_path, new_workbook):
    """One firm: in a new workbook, and in the released one, which is solved and has the old macro."""
    return shutil.copy(
        new_workbook if request.param == "new" else RELEASED / "format-1.xlsm",
        tmp_path / "plan.xlsm",
    )


@pytest.fixture
def book(excel, path):
    return excel.open(path)


@pytest.fixture
def growing(tabs):
    tabs["Settings"][2][1] = 3
    tabs["Demand"][3][2] = None
    tabs["Team mix"] = [["Grade", "Share"], ["Junior", 0.7], ["Senior", 0.3]]
    return tabs


@pytest.fixture
def rolled(growing, make_workbook, run):
    path = make_workbook(growing)
    assert run("solve", path).status == run("next-year", path).status == 0
    return path
