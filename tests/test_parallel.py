"""Side processes make a run quicker and change nothing else, however they fare."""

import logging
import os
import subprocess
import sys
import threading
import time
from contextlib import closing

import psutil
import pytest

import consultplan
from consultplan.inputs.files.sources import EXAMPLES
from consultplan.parallel import Batch, Crew, processes
from consultplan.parallel.seat import Workers

from .support import tasks
from .support.tabs import ROOT


@pytest.fixture
def crew(two_cores):
    """Yield a crew that may start one side process."""
    with closing(Crew()) as crew:
        yield crew


def side_processes(crew, count):
    """Return the crew's side processes for so many tasks, starting them if need be."""
    return crew.for_tasks(count, tasks.__name__, worth_starting=True)


def batch_of(crew, work, items, prepare=tasks.nothing):
    """Return a batch that the crew helps with."""
    helping = side_processes(crew, len(items))
    return Batch(work, items, processes=helping, prepare=prepare)


def outcomes(crew, work, items, prepare=tasks.nothing):
    """Run a batch to its end, and return its outcomes."""
    with batch_of(crew, work, items, prepare=prepare) as running:
        return [future.result(timeout=60) for future in running.futures]


def add_one(number, seat):
    """Return the next number, as a task that takes no time."""
    return number + 1


def test_a_side_process_shares_the_work_logs_here_and_stays_for_the_next_batch(
    crew, tmp_path_factory, caplog
):
    caplog.set_level(logging.INFO)

    first = set(outcomes(crew, tasks.chatter, [tmp_path_factory.mktemp("met")] * 3))
    second = set(outcomes(crew, tasks.chatter, [tmp_path_factory.mktemp("met")] * 3))

    (side,) = first - {os.getpid()}
    assert first == {side, os.getpid()}
    assert second == first
    assert f"from {side}" in caplog.messages

    crew.close()

    tasks.wait_for(lambda: not psutil.pid_exists(side))


def test_progress_comes_back_and_a_stop_gives_the_best_so_far(crew, tmp_path):
    running = batch_of(crew, tasks.until_cancelled, [tmp_path] * 2)

    def both_have_reported():
        return len({progress.text for progress in running.progress()}) == 2

    with running:
        tasks.wait_for(both_have_reported)
    results = [future.result(timeout=0) for future in running.futures]

    assert results == ["best so far"] * 2


def test_the_task_of_a_process_that_dies_is_done_here(crew, tmp_path):
    here = os.getpid()

    done_by = outcomes(crew, tasks.die_away_from_home, [(tmp_path, here)] * 3)
    survivors = side_processes(crew, 3)

    assert done_by == [here] * 3
    assert survivors == []


def test_an_error_in_a_side_process_is_raised_here(crew, tmp_path):
    with batch_of(crew, tasks.fail, [tmp_path] * 2) as running:
        errors = [future.exception(timeout=60) for future in running.futures]

    assert [type(error) for error in errors] == [ZeroDivisionError] * 2


def test_nothing_waits_for_a_process_that_is_slow_to_start(crew):
    results = outcomes(crew, add_one, [1, 2, 3], prepare=tasks.never_ready)

    assert results == [2, 3, 4]


@pytest.mark.parametrize("executable", ["no such folder/python", "EXCEL.EXE", None])
def test_where_no_process_can_start_the_work_is_done_here(
    crew, monkeypatch, executable
):
    monkeypatch.setattr(processes.sys, "executable", executable)

    started = side_processes(crew, 2)
    results = outcomes(crew, add_one, [1, 2])

    assert started == []
    assert results == [2, 3]


def test_the_last_task_gets_every_core(crew, tmp_path):
    items = [(tmp_path, os.getpid())] * 2

    widths_before_and_after = outcomes(crew, tasks.widen_away_from_home, items)

    assert (1, 2) in widths_before_and_after


@pytest.mark.parametrize("width", [1, 2, 3])
def test_workers_keep_to_their_width(monkeypatch, width):
    monkeypatch.setattr("consultplan.parallel.seat.core_count", lambda: 3)
    together = threading.Barrier(width, timeout=60)
    at_work = set()
    seen_at_work = []

    def step(number):
        at_work.add(number)
        together.wait()
        time.sleep(0.01)
        seen_at_work.append(len(at_work))
        at_work.remove(number)
        return number

    with Workers() as workers:
        workers.width = width
        futures = [workers.submit(step, number) for number in range(12)]
        results = [future.result() for future in futures]

    assert results == list(range(12))
    assert max(seen_at_work) == width


SCRIPT = """
import sys
sys.path.insert(0, sys.argv[1])
from consultplan.parallel import Batch, Crew, processes
from tests.support import tasks
processes.core_count = lambda: 2
open("runs", "a").write("once")
crew = Crew()
helping = crew.for_tasks(2, "os", worth_starting=True)
with Batch(tasks.until_cancelled, ["met"] * 2, helping, tasks.nothing) as batch:
    batch.futures[0].result()
"""


def test_a_script_runs_once_and_killing_it_ends_its_side_process(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    stray_module = tmp_path / "pickle.py"
    stray_module.write_text("raise SystemExit('a stray module in the current folder')")
    met = tmp_path / "met"  # Each process leaves a file here, named by its id.
    met.mkdir()
    command = [sys.executable, "-P", "script.py", ROOT]

    with subprocess.Popen(command, cwd=tmp_path) as script:
        tasks.wait_for(lambda: len(list(met.iterdir())) == 2)
        both = [psutil.Process(int(file.name)) for file in met.iterdir()]
        script.kill()

    tasks.wait_for(lambda: not any(map(tasks.is_running, both)))
    assert (tmp_path / "runs").read_text() == "once"


@pytest.mark.slow
def test_a_notebook_is_left_with_no_side_process(two_cores, monkeypatch):
    started = []

    class NotedProcess(processes.SideProcess):
        """This side process notes that it has started."""

        def __init__(self, module):
            super().__init__(module)
            started.append(self)

    monkeypatch.setattr(processes, "SideProcess", NotedProcess)

    consultplan.solve(EXAMPLES / "office", ["Base", "Boom"])

    assert not started  # Two scenarios are too little work to be worth one.

    results = consultplan.solve(EXAMPLES / "office", ["Base", "Boom", "Downturn"])

    assert set(results.summary["status"]) == {"optimal"}
    assert [process.is_alive for process in started] == [False]
