"""These fixtures serve all the tests, and keep them off the user's files and screen."""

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

# Many tests start from the same workbook, so each is built once and its bytes are kept.
_BUILT_WORKBOOKS = {}


@pytest.fixture(autouse=True, scope="session")
def own_log_folder(tmp_path_factory):
    """Send the log and the scratch files to a folder of the tests' own."""
    os.environ["CONSULTPLAN_HOME"] = str(tmp_path_factory.mktemp("home"))


@pytest.fixture(autouse=True, scope="session")
def no_side_processes():
    """Start no side processes, as the tests already use every core."""
    with mock.patch.object(processes, "_MOST", 0):
        yield


@pytest.fixture(autouse=True)
def opened(monkeypatch):
    """Return the list of the files that would have been opened on the screen."""
    files = []
    monkeypatch.setattr(documents, "_open", files.append)
    return files


@pytest.fixture
def run(capfd):
    """Return a function that runs the command line in this process.

    It returns the exit `status`, and what was printed as `out`, `err` and, for the two
    together, `text`.
    """

    def run(*arguments):
        capfd.readouterr()
        status = main([str(argument) for argument in arguments])
        out, err = capfd.readouterr()
        return SimpleNamespace(status=status, out=out, err=err, text=out + err)

    return run


@pytest.fixture
def two_cores(monkeypatch):
    """Allow one side process, as on a machine with two cores."""
    monkeypatch.setattr(processes, "_MOST", 1)
    for module in (batch, processes):
        monkeypatch.setattr(module, "core_count", lambda: 2)


@pytest.fixture
def tabs():
    """Return the small firm's tabs, which the test is free to edit."""
    return small_firm()


@pytest.fixture
def make_workbook(tmp_path, run):
    """Return a function that makes a new workbook of some tabs and returns its path."""

    def make(tabs, name="plan.xlsm"):
        path = tmp_path / name
        folder = write_folder(tabs, tmp_path / f"{name} tabs")
        key = (repr(tabs), name)
        if key not in _BUILT_WORKBOOKS:
            made = run("new", path, "--from", folder)
            assert made.status == 0, made.text
            _BUILT_WORKBOOKS[key] = path.read_bytes()
        path.write_bytes(_BUILT_WORKBOOKS[key])
        return path

    return make


@pytest.fixture(scope="session")
def office():
    """Return the inputs of the office example."""
    return load(EXAMPLES / "office")


def _solved_once(tmp_path_factory, example, names=None):
    """Return an example's planning run, solved by whichever process asks first."""
    shared_folder = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        shared_folder = shared_folder.parent
    kept = shared_folder / f"{example}.pickle"
    with FileLock(kept.with_suffix(".lock")):
        if not kept.exists():
            planning = Planning(read_grids(EXAMPLES / example))
            planning.solve(names)
            kept.write_bytes(pickle.dumps(planning))
    return pickle.loads(kept.read_bytes())


@pytest.fixture(scope="session")
def solved_office(tmp_path_factory):
    """Return the planning run of the office example, with every scenario solved."""
    return _solved_once(tmp_path_factory, "office")


@pytest.fixture(scope="session")
def solved_example(tmp_path_factory):
    """Return the planning run of office-teams, with five of its scenarios solved."""
    names = ["Base", "Boom", "Downturn", "No layoffs", "Automatic promotion"]
    return _solved_once(tmp_path_factory, "office-teams", names)


@pytest.fixture
def blank_charts(monkeypatch):
    """Make every chart a single pixel, as drawing takes most of a run's time."""
    signature = PngInfo()
    signature.add_text("Software", SIGNATURE)
    picture = io.BytesIO()
    Image.new("RGB", (1, 1)).save(picture, "png", pnginfo=signature)
    monkeypatch.setattr(Chart, "png", picture.getvalue())


def pytest_collection_modifyitems(items):
    """Put the files that solve nothing first.

    One process can then run them while another compiles the kernel.
    """
    paths = {item.path for item in items}
    solves = {
        path: "solv" in path.read_text(encoding="utf-8").lower() for path in paths
    }
    items.sort(key=lambda item: solves[item.path])
