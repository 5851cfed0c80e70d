"""Nothing is lost when real processes are interrupted, raced and shut out."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil
import pytest

from consultplan.excel.saved import SavedBook
from consultplan.inputs.files.sources import EXAMPLES

from .support.editing import set_setting
from .support.sheets import column_under, put
from .support.tabs import cells, text_of, with_scenarios

on_posix = pytest.mark.skipif(
    os.name != "posix", reason="needs POSIX's permissions and descriptors"
)

# This runs the command line. When it first comes to one step of saving, it says so and
# waits for a line.
PAUSING = """
import sys
from consultplan.cli import main
from consultplan.excel.saved import SavedBook

step = SavedBook.{step}

def pause(book, *arguments):
    SavedBook.{step} = step
    print("paused", flush=True)
    input()
    return step(book, *arguments)

SavedBook.{step} = pause
sys.exit(main(sys.argv[1:]))
"""

# This runs the command line, but not as root, who may write anywhere. It imports the
# commands first, as the user "nobody" may not be allowed to read them.
UNPRIVILEGED = """
import os
import sys
from consultplan.cli import main, solve_commands

NOBODY = 65534
if os.getuid() == 0:
    os.setuid(NOBODY)
sys.exit(main())
"""


@pytest.fixture
def workbook(tabs, make_workbook):
    """Return a workbook with the scenario Dear, which draws no scenario's sheet."""
    set_setting(tabs, "Scenario sheets", "None")
    with_scenarios(tabs, ("Dear", "Labour cost", "Multiply", 1.1))
    return make_workbook(tabs)


def paused_solve(workbook, before):
    """Start a solve, and return its process once it waits before a step of saving."""
    python = [sys.executable, "-c", PAUSING.format(step=before)]
    process = subprocess.Popen(
        [*python, "solve", workbook, "--scenario", "Base"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )
    has_paused = "paused\n" in process.stdout  # This reads up to that line.
    assert has_paused
    return process


def drafts_beside(workbook):
    """Return the half-saved files in a workbook's folder."""
    return list(workbook.parent.glob(".consultplan-*"))


def wait_for_a_model(process, home):
    """Wait until a solve has written a good part of its model, or has ended."""
    while process.poll() is None:
        if any(model.stat().st_size > 100_000 for model in home.glob("*/model.mps")):
            return
        time.sleep(0.05)


@pytest.mark.usefixtures("blank_charts")
def test_a_save_and_another_solve_during_a_solve_are_both_kept(workbook, run):
    below_our_text = (31, 2)

    with paused_solve(workbook, before="edited") as first:
        second = run("solve", workbook, "--scenario", "Dear")
        put(workbook, "Start", {below_our_text: "my remark"})
        printed, _ = first.communicate("\n")

    planned = column_under("Scenario", cells(workbook, "Plan"))
    assert second.status == 0
    assert f"Wrote {workbook}" in printed
    assert "my remark" in text_of(workbook, "Start")
    assert set(planned) == {"Base", "Dear"}


def test_the_next_run_removes_the_draft_of_a_killed_one(workbook, run):
    before = workbook.read_bytes()

    with paused_solve(workbook, before="_check") as process:
        process.kill()

    assert drafts_beside(workbook) != []
    assert workbook.read_bytes() == before

    run("solve", workbook, "--scenario", "Base")

    assert drafts_beside(workbook) == []


@on_posix
@pytest.mark.parametrize(
    "ending", [">&- 2>&-", "2>&1 | true"], ids=["closed", "a broken pipe"]
)
@pytest.mark.slow
def test_nobody_reading_the_output_costs_no_results(workbook, ending):
    solve = f'"{sys.executable}" -u -m consultplan solve "{workbook}" --scenario Base'

    subprocess.run(f"{solve} {ending}", shell=True, check=True)

    assert "Adopt Base" in text_of(workbook, "Compare")


@on_posix
def test_an_unwritable_folder_is_found_before_solving(workbook):
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as home:
        path = Path(folder, "firm.xlsm")
        path.write_bytes(workbook.read_bytes())
        Path(home).chmod(0o777)
        Path(folder).chmod(0o555)

        refused = subprocess.run(
            [sys.executable, "-c", UNPRIVILEGED, "solve", path],
            env=os.environ | {"CONSULTPLAN_HOME": home},
            capture_output=True,
            text=True,
            check=False,
        )

    assert refused.returncode == 2
    assert refused.stdout == ""
    assert refused.stderr.startswith("firm.xlsm can't be written in")


@pytest.mark.slow
def test_a_killed_run_leaves_no_model_in_temp_and_the_next_clears_up_after_it(
    tmp_path, run, monkeypatch
):
    temp = tmp_path / "temp"
    temp.mkdir()
    home = tmp_path / "home"
    monkeypatch.setenv("TMPDIR", str(temp))
    monkeypatch.setenv("CONSULTPLAN_HOME", str(home))
    solve = [sys.executable, "-m", "consultplan", "solve", EXAMPLES / "office"]
    options = ["--scenario", "FTE", "--method", "single", "--time-limit", "600"]

    with psutil.Popen([*solve, *options]) as process:
        wait_for_a_model(process, home)
        run("check", EXAMPLES / "boutique")
        models_while_running = list(home.glob("*/model.mps"))
        for running in (process, *process.children(recursive=True)):
            running.kill()

    assert models_while_running != [], "a running solve keeps its files"
    assert list(temp.iterdir()) == []

    run("check", EXAMPLES / "boutique")

    assert list(home.glob("*scratch*")) == []


@pytest.mark.skipif(
    not Path("/dev/full").exists(), reason="needs a device that is always full"
)
def test_a_full_disk_under_the_log_costs_nothing(workbook, run, tmp_path, monkeypatch):
    monkeypatch.setenv("CONSULTPLAN_HOME", str(tmp_path))
    (tmp_path / "consultplan.log").symlink_to("/dev/full")

    solved = run("solve", workbook, "--no-write")

    assert solved.status == 0
    assert "Traceback" not in solved.text

    monkeypatch.setattr(SavedBook, "check_kind", lambda _: 1 / 0)
    failed = run("solve", workbook)

    assert failed.status == 1
    assert "Traceback" not in failed.text
    assert "disk may be full" in failed.err
