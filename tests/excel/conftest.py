import shutil
from collections import defaultdict

import pytest

from consultplan.cli import main
from consultplan.excel.live import refusals

from ..conftest import parameters_of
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
    return shutil.copy(new_workbook if request.param == "new" else RELEASED / "format-1.xlsm", tmp_path / "plan.xlsm")


@pytest.fixture
def book(excel, path):
    return excel.open(path)


def pytest_collection_modifyitems(config, items):
    """The usual run takes each case on one platform and in one workbook. Which ones varies by test and by case."""
    cases = defaultdict(list)
    for item in items:
        if not config.getoption("thorough") and "excel" in (given := parameters_of(item)):
            others = repr({name: value for name, value in given.items() if name not in ("excel", "path")})
            cases[item.path, item.originalname, others].append(item)
    dropped = {one for turn, same in enumerate(cases.values()) for one in same if one is not same[turn % len(same)]}
    items[:] = [item for item in items if item not in dropped]
