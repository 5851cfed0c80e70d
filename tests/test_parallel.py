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
from consultplan.parallel import Batch, Crew, cores, processes

from .support import tasks
from .support.tabs import ROOT


@pytest.fixture
def crew(two_cores):
    with closing(Crew()) as crew:
        yield crew


def outcomes(crew, work, items, prepare=tasks.nothing):
    with Batch(
        work, items, crew.for_tasks(len(items), tasks.__name__, True), prepare
    ) as running:
        return [future.result(60) for future in running.futures]


def test_a_side_process_shares_the_work_logs_here_and_stays_for_the_next_batch(
    crew, tmp_path_factory, caplog
):
    caplog.set_level(logging.INFO)
    first, second = (
        set(outcomes(crew, tasks.chatter, [tmp_path_factory.mktemp("met")] * 3))
        for _ in range(2)
    )
    (side,) = first - {os.getpid()}
    assert first == second == {side, os.getpid()} and f"from {side}" in caplog.messages
    crew.close()
    tasks.wait_for(lambda: not psutil.pid_exists(side))


def test_progress_comes_back_and_a_stop_gives_the_best_so_far(crew, tmp_path):
    helping = crew.for_tasks(2, tasks.__name__, True)
    with Batch(
        tasks.until_cancelled, [tmp_path] * 2, helping, tasks.nothing
    ) as running:
        tasks.wait_for(lambda: len({one.text for one in running.progress()}) == 2)
    assert [future.result(0) for future in running.futures] == ["best so far"] * 2


def test_the_task_of_a_process_that_dies_is_done_here(crew, tmp_path):
    assert (
        outcomes(crew, tasks.die_away_from_home, [(tmp_path, os.getpid())] * 3)
        == [os.getpid()] * 3
    )
    assert crew.for_tasks(3, tasks.__name__, True) == []


def test_an_error_in_a_side_process_is_raised_here(crew, tmp_path):
    with Batch(
        tasks.fail,
        [tmp_path] * 2,
        crew.for_tasks(2, tasks.__name__, True),
        tasks.nothing,
    ) as running:
        assert [type(future.exception(60)) for future in running.futures] == [
            ZeroDivisionError
        ] * 2


def test_nothing_waits_for_a_process_that_is_slow_to_start(crew):
    assert outcomes(
        crew, lambda item, seat: item + 1, [1, 2, 3], tasks.never_ready
    ) == [2, 3, 4]


@pytest.mark.parametrize("executable", ["no such folder/python", "EXCEL.EXE", None])
def test_where_no_process_can_start_the_work_is_done_here(
    crew, monkeypatch, executable
):
    monkeypatch.setattr(processes.sys, "executable", executable)
    assert crew.for_tasks(2, tasks.__name__, True) == []
    assert outcomes(crew, lambda item, seat: item + 1, [1, 2]) == [2, 3]


def test_the_last_task_gets_every_core(crew, tmp_path):
    assert (1, 2) in outcomes(
        crew, tasks.widen_away_from_home, [(tmp_path, os.getpid())] * 2
    )


@pytest.mark.parametrize("width", [1, 2, 3])
def test_workers_keep_to_their_width(monkeypatch, width):
    monkeypatch.setattr(cores, "core_count", lambda: 3)
    together, at_work, most = threading.Barrier(width, timeout=60), set(), []

    def step(number):
        at_work.add(number)
        together.wait()
        time.sleep(0.01)
        most.append(len(at_work))
        at_work.remove(number)
        return number

    with cores.Workers() as workers:
        workers.width = width
        assert [
            one.result()
            for one in [workers.submit(step, number) for number in range(12)]
        ] == list(range(12))
    assert max(most) == width


SCRIPT = """
import sys
sys.path.insert(0, sys.argv[1])
from consultplan.parallel import Batch, Crew, processes
from tests.support import tasks
processes.core_count = lambda: 2
open("runs", "a").write("once")
crew = Crew()
with Batch(tasks.until_cancelled, ["met"] * 2, crew.for_tasks(2, "os", True), tasks.nothing) as batch:
    batch.futures[0].result()
"""


def test_a_script_runs_once_and_killing_it_ends_its_side_process(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    (tmp_path / "pickle.py").write_text(
        "raise SystemExit('a stray module in the current folder')"
    )
    (met := tmp_path / "met").mkdir()
    with subprocess.Popen(
        [sys.executable, "-P", "script.py", ROOT], cwd=tmp_path
    ) as script:
        tasks.wait_for(lambda: len(list(met.iterdir())) == 2)
        both = [psutil.Process(int(one.name)) for one in met.iterdir()]
        script.kill()
    tasks.wait_for(lambda: not any(map(tasks.is_running, both)))
    assert (tmp_path / "runs").read_text() == "once"


@pytest.mark.slow
def test_a_notebook_is_left_with_no_side_process(two_cores, monkeypatch):
    started, start = [], processes.SideProcess
    monkeypatch.setattr(
        processes,
        "SideProcess",
        lambda module: started.append(start(module)) or started[-1],
    )
    consultplan.solve(EXAMPLES / "office", ["Base", "Boom"])
    assert not started  # too little work to be worth one
    assert set(
        consultplan.solve(EXAMPLES / "office", ["Base", "Boom", "Downturn"]).summary[
            "status"
        ]
    ) == {"optimal"}
    assert [one.is_alive for one in started] == [False]
