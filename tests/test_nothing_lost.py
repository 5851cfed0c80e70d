"""Real processes, which are interrupted, raced and shut out."""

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

from .support.tabs import cells, text_of, with_scenarios

on_posix = pytest.mark.skipif(
    os.name != "posix", reason="needs POSIX's permissions and descriptors"
)
# Says when it is about to take a step of saving, and waits for a line.
PAUSING = """
import sys
from consultplan.cli import main
from consultplan.excel.saved import SavedBook
def pause(book, *more, step=SavedBook.{0}):
    SavedBook.{0} = step
    print("paused", flush=True)
    input()
    return step(book, *more)
SavedBook.{0} = pause
sys.exit(main(sys.argv[1:]))
"""


@pytest.fixture
def workbook(tabs, make_workbook):
    tabs["Settings"].append(["Scenario sheets", "None"])
    return make_workbook(with_scenarios(tabs, ("Dear", "Labour cost", "Multiply", 1.1)))


def paused_solve(workbook, before):
    words = [
        sys.executable,
        "-c",
        PAUSING.format(before),
        "solve",
        workbook,
        "--scenario",
        "Base",
    ]
    process = subprocess.Popen(
        words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    )
    assert "paused\n" in process.stdout
    return process


@pytest.mark.usefixtures("blank_charts")
def test_a_save_and_another_solve_during_a_solve_are_both_kept(workbook, run):
    with paused_solve(workbook, "edited") as first:
        assert run("solve", workbook, "--scenario", "Dear").status == 0
        book = SavedBook(workbook)
        book.put("Start", 30, 1, "my remark")
        book.save(workbook)
        assert f"Wrote {workbook}" in first.communicate("\n")[0]
    assert "my remark" in text_of(workbook, "Start")
    assert {"Base", "Dear"} <= set(cells(workbook, "Plan").values())


def test_the_next_run_removes_the_draft_of_a_killed_one(workbook, run):
    before = workbook.read_bytes()
    with paused_solve(workbook, "_check") as process:
        process.kill()
    assert (
        list(workbook.parent.glob(".consultplan-*")) and workbook.read_bytes() == before
    )
    run("solve", workbook, "--scenario", "Base")
    assert not list(workbook.parent.glob(".consultplan-*"))


@on_posix
@pytest.mark.parametrize("ending", [">&- 2>&-", "2>&1 | true"])
@pytest.mark.slow
def test_nobody_reading_the_output_costs_no_results(workbook, ending):
    subprocess.run(
        f'"{sys.executable}" -u -m consultplan solve "{workbook}" --scenario Base {ending}',
        shell=True,
        check=True,
    )
    assert "Adopt Base" in text_of(workbook, "Compare")


@on_posix
def test_an_unwritable_folder_is_found_before_solving(workbook):
    code = "import os, sys; from consultplan.cli import main, solve_commands; os.getuid() or os.setuid(65534); sys.exit(main())"
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as home:
        (path := Path(folder, "firm.xlsm")).write_bytes(workbook.read_bytes())
        Path(home).chmod(0o777)
        Path(folder).chmod(0o555)
        words, environment = (
            [sys.executable, "-c", code, "solve", path],
            {**os.environ, "CONSULTPLAN_HOME": home},
        )
        done = subprocess.run(
            words, capture_output=True, text=True, env=environment, check=False
        )
    assert (done.returncode, done.stdout) == (2, "") and done.stderr.startswith(
        "firm.xlsm can't be written in"
    )


@pytest.mark.slow
def test_a_killed_run_leaves_no_model_in_temp_and_the_next_clears_up_after_it(
    tmp_path, run, monkeypatch
):
    temp, home = tmp_path / "temp", tmp_path / "home"
    temp.mkdir()
    for name, folder in (("TMPDIR", temp), ("CONSULTPLAN_HOME", home)):
        monkeypatch.setenv(name, str(folder))
    options = ["--scenario", "FTE", "--method", "single", "--time-limit", "600"]
    with psutil.Popen(
        [sys.executable, "-m", "consultplan", "solve", EXAMPLES / "office", *options]
    ) as process:
        while process.poll() is None and not any(
            one.stat().st_size > 1e5 for one in home.glob("*/model.mps")
        ):
            time.sleep(0.05)
        run("check", EXAMPLES / "boutique")
        assert list(home.glob("*/model.mps")), "a running solve keeps its files"
        for one in (process, *process.children(recursive=True)):
            one.kill()
    assert not list(temp.iterdir())
    run("check", EXAMPLES / "boutique")
    assert not list(home.glob("*scratch*"))


@pytest.mark.skipif(
    not Path("/dev/full").exists(), reason="needs a device that is always full"
)
def test_a_full_disk_under_the_log_costs_nothing(workbook, run, tmp_path, monkeypatch):
    monkeypatch.setenv("CONSULTPLAN_HOME", str(tmp_path))
    (tmp_path / "consultplan.log").symlink_to("/dev/full")
    solved = run("solve", workbook, "--no-write")
    assert solved.status == 0 and "Traceback" not in solved.text
    monkeypatch.setattr(SavedBook, "check_kind", lambda _: 1 / 0)
    failed = run("solve", workbook)
    assert (
        failed.status == 1
        and "Traceback" not in failed.text
        and "disk may be full" in failed.err
    )
