"""Each solver can be chosen, stopped and replaced, and the model can be exported."""

import json
import os
import signal
import subprocess
import sys
import threading
import time
from dataclasses import replace
from unittest import mock

import highspy
import numpy as np
import psutil
import pulp
import pytest

import consultplan
from consultplan.inputs.files.sources import EXAMPLES
from consultplan.model.guesses import first_guess
from consultplan.parallel import core_count
from consultplan.solving import HIGHS, Job, solve_all
from consultplan.solving.backends import cbc, solvers
from consultplan.solving.backends.reply import ReplyStatus, SolverRequest
from consultplan.solving.clock import Clock
from consultplan.solving.incumbent import Incumbent
from consultplan.system import own_process

from ..support.solving import optimum_of_file
from ..support.tabs import as_a_real_firm, base_firm, write_folder


@pytest.fixture
def folder(tabs, tmp_path):
    """This is the small firm as a folder of CSV files."""
    return write_folder(tabs, tmp_path / "firm")


def summary(folder, **options):
    """Solve a folder, and return the summary of Base."""
    return consultplan.solve(folder, **options).summary.loc["Base"]


def test_highs_takes_over_where_cbc_cannot_start(folder, monkeypatch):
    expected = summary(folder)["objective"]
    monkeypatch.setattr(cbc, "executable", lambda: str(folder / "no cbc here"))
    monkeypatch.setattr(solvers, "fault_of", solvers.fault_of.__wrapped__)  # no cache

    result = summary(folder)

    assert result["objective"] == pytest.approx(expected, rel=1e-4)
    assert "so HiGHS was used" in result["messages"][0]


def test_a_working_folder_with_a_space_and_an_accent(folder, tmp_path, monkeypatch):
    home = tmp_path / "café at home"
    home.mkdir()
    monkeypatch.setenv("CONSULTPLAN_HOME", str(home))

    result = summary(folder, method="single")

    assert result["status"] == "optimal"
    assert result["messages"] == []
    assert list(home.iterdir()) == []


@pytest.mark.parametrize("method", ["auto", "single"])
def test_any_solver_that_pulp_finds(folder, monkeypatch, method):
    """CBC on the PATH stands in for CPLEX or Gurobi, as it too goes through PuLP."""
    monkeypatch.setattr(pulp.COIN_CMD, "defaultPath", lambda _: cbc.executable())
    expected = summary(folder)["objective"]

    result = summary(folder, solver="coin", method=method)

    assert result["status"] == "optimal"
    assert result["objective"] == pytest.approx(expected, rel=1e-4)


def test_a_solver_that_is_not_installed(folder, run):
    refused = run("solve", folder, "--solver", "Abacus")

    assert refused.status == 2
    assert "CBC, HiGHS" in refused.err


def test_an_invalid_plan_never_becomes_the_best(tabs):
    best = Incumbent(base_firm(tabs), target_gap=1e-4)
    no_moves = np.zeros_like(first_guess(best.firm).moves)

    best.offer(no_moves)

    assert best.plan is None


@pytest.mark.parametrize(("suffix", "sign"), [(".mps", -1), (".lp", 1)])
@pytest.mark.parametrize("edit", [dict, as_a_real_firm], ids=["plain", "real firm"])
def test_an_exported_model_has_readable_names_and_the_same_optimum(
    tabs, edit, run, tmp_path, suffix, sign
):
    folder = write_folder(edit(tabs), tmp_path / "firm")
    file = tmp_path / f"model{suffix}"
    expected = summary(folder)["objective"]

    export = run("export", folder, file)
    optimum = sign * optimum_of_file(file)

    assert export.status == 0
    assert "hired_RetailAudit_Junior_2027" in file.read_text()
    assert optimum == pytest.approx(expected, rel=3e-4)


@pytest.mark.parametrize("solver", ["CBC", "HiGHS"])
def test_a_time_limit_gives_a_valid_plan_and_an_honest_bound(solver):
    solved = consultplan.solve(
        EXAMPLES / "office", "Base", time_limit=1.5, method="single", solver=solver
    )

    result = solved.summary.loc["Base"]
    assert result["status"] == "feasible"
    assert result["objective"] <= 248_368_370 <= result["bound"]
    gap = (result["bound"] - result["objective"]) / result["objective"]
    assert result["gap"] == pytest.approx(gap)


def start_three_long_solves(json_path):
    """Start the command line in a session of its own, on more than it can finish."""
    command = [sys.executable, "-m", "consultplan", "solve", EXAMPLES / "office"]
    for name in ("Base", "Boom", "Downturn"):
        command += ["--scenario", name]
    command += ["--method", "single", "--time-limit", "600", "--json", json_path]
    return psutil.Popen(
        command,
        stderr=subprocess.PIPE,
        start_new_session=True,
        # A background job would ignore Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


def is_a_cbc_at_work(process):
    """Tell whether this is a CBC that has run for a while."""
    try:
        return "cbc" in process.name() and process.cpu_times().user > 0.3
    except psutil.Error:
        return False


def children_once_at_work(process, cbc_count):
    """Wait until so many CBCs are at work, and return all the process's children."""
    children = []
    while process.poll() is None:
        children = process.children(recursive=True)
        if sum(is_a_cbc_at_work(child) for child in children) >= cbc_count:
            break
        time.sleep(0.05)
    return children


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize(
    ("stop", "send"),
    [(signal.SIGINT, "killpg"), (signal.SIGTERM, "kill")],
    ids=["Ctrl-C", "terminated"],
)
def test_ctrl_c_gives_the_best_plans_so_far_and_leaves_no_process(tmp_path, stop, send):
    cores = min(core_count(), 3)
    process = start_three_long_solves(tmp_path / "out.json")
    children = children_once_at_work(process, cbc_count=cores)

    getattr(os, send)(process.pid, stop)
    _, stderr = process.communicate(timeout=60)

    assert b"Traceback" not in stderr
    assert process.returncode == (0 if cores == 3 else 3)
    results = json.loads((tmp_path / "out.json").read_text())["scenarios"]
    planned = [result for result in results if result["status"] == "feasible"]
    assert len(planned) == cores
    assert planned[0]["name"] == "Base"
    for result in planned:
        assert "Stopped at your request" in " ".join(result["messages"])
    # Each core had a CBC, and each but the first had a side process.
    assert len(children) == 2 * cores - 1
    assert not any(child.is_running() for child in children)


def market_split():
    """Return a problem that has many solutions, and whose best takes hours to prove."""
    weights = np.random.default_rng(1).integers(0, 100, (6, 50))
    problem = pulp.LpProblem("split", pulp.LpMaximize)
    chosen = [problem.add_variable(f"x{k}", 0, 1, pulp.LpInteger) for k in range(50)]
    for row in weights.tolist():
        problem.addConstraint(pulp.lpDot(row, chosen) <= sum(row) // 2)
    problem.setObjective(pulp.lpDot(weights.sum(axis=0).tolist(), chosen))
    return problem


def command_lines(launches):
    """Return the arguments of each CBC that a mock of `cbc._run` has launched."""
    return [call.args[0] for call in launches.call_args_list]


def test_an_interrupted_cbc_hands_over_its_best_solution():
    problem = market_split()
    clock = Clock.lasting(600)
    seconds = 4 if sys.platform == "win32" else 1
    threading.Timer(seconds, clock.cancelled.set).start()

    reply = cbc.solve(problem, SolverRequest(), clock)

    assert reply.status is ReplyStatus.STOPPED
    assert problem.valid(1e-6)


def test_a_real_firms_prices_launch_no_cbc(solved_example):
    firm = solved_example.inputs.scenarios["More analysts"].firm

    with mock.patch.object(cbc, "_run", wraps=cbc._run) as launches:
        (solution,) = solve_all([Job("More", firm, target_gap=1e-3)])

    assert solution.status == "optimal"
    assert not any("-initialSolve" in line for line in command_lines(launches))


def test_a_problem_that_only_looked_easy_gets_cbcs_heuristics_after_all():
    request = SolverRequest(nodes=5)
    clock = Clock.lasting(600)
    usual_problem = market_split()
    usual_reply = cbc.solve(usual_problem, request, clock)
    problem = market_split()

    with mock.patch.object(cbc, "_run", wraps=cbc._run) as launches:
        reply = cbc.solve(problem, replace(request, looks_easy=True), clock)

    first_try, second_try = command_lines(launches)
    assert "-heuristics" in first_try  # which turns them off
    assert "-heuristics" not in second_try
    assert reply == usual_reply
    assert problem.objective.value() == usual_problem.objective.value()
    assert problem.objective.value() > 0


def test_a_highs_that_never_looks_at_the_clock_is_left_behind(monkeypatch):
    released = threading.Event()
    monkeypatch.setattr(highspy.Highs, "run", lambda _: released.wait(60))

    reply = HIGHS.solve(market_split(), SolverRequest(), Clock.lasting(0.05))

    assert reply.status is ReplyStatus.UNKNOWN
    assert any(thread.is_alive() for thread in own_process._left_behind)
    released.set()
