import io
import os
import pickle
from types import SimpleNamespace
from unittest import mock

import pytest
from filelock import FileLock
from PIL import Image
from PIL.PngImagePlugin import PngInfo

from consultplan.cli import main
from consultplan.inputs.files.sources import EXAMPLES, read_grids
from consultplan.inputs.loading import load
from consultplan.parallel import batch, processes
from consultplan.planning.run import Planning
from consultplan.report.charts.chart import SIGNATURE, Chart
from consultplan.system import documents

from .support.tabs import small_firm, write_folder


@pytest.fixture(autouse=True, scope="session")
def own_log_folder(tmp_path_factory):
    os.environ["CONSULTPLAN_HOME"] = str(tmp_path_factory.mktemp("home"))


@pytest.fixture(autouse=True, scope="session")
def no_side_processes():
    """The tests already use every core."""
    with mock.patch.object(processes, "_MOST", 0):
        yield


@pytest.fixture(autouse=True)
def opened(monkeypatch):
    """The files that would have been opened on the screen."""
    files = []
    monkeypatch.setattr(documents, "_open", files.append)
    return files


@pytest.fixture
def run(capfd):
    """The command line, in this process."""

    def run(*arguments):
        capfd.readouterr()
        status = main([str(one) for one in arguments])
        shown = capfd.readouterr()
        return SimpleNamespace(
            status=status, out=shown.out, err=shown.err, text=shown.out + shown.err
        )

    return run


@pytest.fixture
def two_cores(monkeypatch):
    monkeypatch.setattr(processes, "_MOST", 1)
    for module in (batch, processes):
        monkeypatch.setattr(module, "core_count", lambda: 2)


@pytest.fixture
def tabs():
    return small_firm()


_MADE = {}  # many tests start from the same workbook


@pytest.fixture
def make_workbook(tmp_path, run):
    def make(tabs, name="plan.xlsm"):
        path, folder = tmp_path / name, write_folder(tabs, tmp_path / f"{name} tabs")
        if (key := (repr(tabs), name)) not in _MADE:
            made = run("new", path, "--from", folder)
            assert made.status == 0, made.text
            _MADE[key] = path.read_bytes()
        path.write_bytes(_MADE[key])
        return path

    return make


@pytest.fixture(scope="session")
def office():
    return load(EXAMPLES / "office")


def _solved_once(tmp_path_factory, example, names=None):
    """By whichever of the run's processes asks first."""
    own = tmp_path_factory.getbasetemp()
    kept = (
        own.parent if "PYTEST_XDIST_WORKER" in os.environ else own
    ) / f"{example}.pickle"
    with FileLock(kept.with_suffix(".lock")):
        if not kept.exists():
            planning = Planning(read_grids(EXAMPLES / example))
            planning.solve(names)
            kept.write_bytes(pickle.dumps(planning))
    return pickle.loads(kept.read_bytes())


@pytest.fixture(scope="session")
def solved_office(tmp_path_factory):
    return _solved_once(tmp_path_factory, "office")


@pytest.fixture(scope="session")
def solved_example(tmp_path_factory):
    return _solved_once(
        tmp_path_factory,
        "office-teams",
        ["Base", "Boom", "Downturn", "No layoffs", "Automatic promotion"],
    )


@pytest.fixture
def blank_charts(monkeypatch):
    """For tests that don't look at the charts: drawing takes most of a run's time."""
    picture, signature = io.BytesIO(), PngInfo()
    signature.add_text("Software", SIGNATURE)
    Image.new("RGB", (1, 1)).save(picture, "png", pnginfo=signature)
    monkeypatch.setattr(Chart, "png", picture.getvalue())


def pytest_collection_modifyitems(items):
    """Files that solve nothing come first, so that one process can run them while another compiles the kernel."""
    solves = {
        path: "solv" in path.read_text(encoding="utf-8").lower()
        for path in {item.path for item in items}
    }
    items.sort(key=lambda item: solves[item.path])
