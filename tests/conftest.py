import io
import os
from collections import Counter
from types import SimpleNamespace

import pytest
from PIL import Image
from PIL.PngImagePlugin import PngInfo

from consultplan.cli import main
from consultplan.inputs.files.sources import EXAMPLES, read_grids
from consultplan.inputs.loading import load
from consultplan.parallel import batch, processes
from consultplan.planning import Planning
from consultplan.report.charts.chart import SIGNATURE, Chart

from .support.tabs import small_firm, write_folder


@pytest.fixture(autouse=True, scope="session")
def own_log_folder(tmp_path_factory):
    os.environ["CONSULTPLAN_HOME"] = str(tmp_path_factory.mktemp("home"))


@pytest.fixture
def run(capfd):
    """The command line, in this process."""

    def run(*arguments):
        capfd.readouterr()
        status = main([str(one) for one in arguments])
        shown = capfd.readouterr()
        return SimpleNamespace(status=status, out=shown.out, err=shown.err, text=shown.out + shown.err)

    return run


@pytest.fixture
def two_cores(monkeypatch):
    for module in (batch, processes):
        monkeypatch.setattr(module, "core_count", lambda: 2)


@pytest.fixture
def tabs():
    return small_firm()


@pytest.fixture
def make_workbook(tmp_path, run):
    def make(tabs, name="plan.xlsm"):
        made = run("new", tmp_path / name, "--from", write_folder(tabs, tmp_path / f"{name} tabs"))
        assert made.status == 0, made.text
        return tmp_path / name

    return make


@pytest.fixture(scope="session")
def office():
    return load(EXAMPLES / "office")


@pytest.fixture(scope="session")
def solved_office():
    planning = Planning(read_grids(EXAMPLES / "office"))
    planning.solve()
    return planning


@pytest.fixture(scope="session")
def solved_example():
    planning = Planning(read_grids(EXAMPLES / "office-teams"))
    planning.solve(["Base", "Boom", "Downturn", "No layoffs", "Automatic promotion"])
    return planning


@pytest.fixture
def blank_charts(monkeypatch):
    """For tests that don't look at the charts: drawing takes most of a run's time."""
    picture, signature = io.BytesIO(), PngInfo()
    signature.add_text("Software", SIGNATURE)
    Image.new("RGB", (1, 1)).save(picture, "png", pnginfo=signature)
    monkeypatch.setattr(Chart, "png", picture.getvalue())


def pytest_addoption(parser):
    parser.addoption("--thorough", action="store_true", help="every seed, and every platform with every workbook")


def pytest_collection_modifyitems(config, items):
    """Of a test's many seeded firms, the usual run takes two in five."""
    seeds = Counter(item.originalname for item in items if "seed" in _parameters(item))

    def is_kept(item):
        return config.getoption("thorough") or seeds[item.originalname] < 8 or _parameters(item)["seed"] % 5 in (0, 3)

    items[:] = filter(is_kept, items)


def _parameters(item):
    return getattr(getattr(item, "callspec", None), "params", {})
