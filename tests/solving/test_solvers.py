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
from consultplan.solving import HIGHS
from consultplan.solving.backends import cbc, solvers
from consultplan.solving.backends.reply import ReplyStatus, Request
from consultplan.solving.clock import Clock
from consultplan.solving.incumbent import Incumbent
from consultplan.solving.job import Job
from consultplan.solving.runner import solve_all
from consultplan.system import own_process

from ..support.tabs import as_a_real_firm, base_firm, write_folder


@pytest.fixture
def folder(tabs, tmp_path):
    return write_folder(tabs, tmp_path / "firm")


def summary(folder, **options):
    return consultplan.solve(folder, **options).summary.loc["Base"]


def test_highs_takes_over_where_cbc_cannot_start(folder, monkeypatch):
    expected = summary(folder)["objective"]
    monkeypatch.setattr(cbc, "executable", lambda: str(folder / "no cbc here"))
    monkeypatch.setattr(solvers, "fault_of", solvers.fault_of.__wrapped__)
    result = summary(folder)
    assert result["objective"] == pytest.approx(expected, rel=1e-4)
    assert "so HiGHS was used" in result["messages"][0]


def test_a_working_folder_with_a_space_and_an_accent(folder, tmp_path, monkeypatch):
    (temp := tmp_path / "Zoë van Dijk").mkdir()
    monkeypatch.setenv("CONSULTPLAN_HOME", str(temp))
    result = summary(folder, method="single")
    assert (result["status"], result["messages"], list(temp.iterdir())) == (
        "optimal",
        [],
        [],
    )


@pytest.mark.parametrize("method", ["auto", "single"])
def test_any_solver_that_pulp_finds(folder, monkeypatch, method):
    """CBC on the PATH stands in for CPLEX or Gurobi: it takes the same route through PuLP."""
    monkeypatch.setattr(pulp.COIN_CMD, "defaultPath", lambda _: cbc.executable())
    result = summary(folder, solver="coin", method=method)
    assert (result["status"], result["objective"]) == (
        "optimal",
        pytest.approx(summary(folder)["objective"], rel=1e-4),
    )


def test_a_solver_that_is_not_installed(folder, run):
    refused = run("solve", folder, "--solver", "Abacus")
    assert refused.status == 2 and "CBC, HiGHS" in refused.err


def test_an_invalid_plan_never_becomes_the_best(tabs):
    best = Incumbent(base_firm(tabs), 1e-4)
    best.offer(0 * first_guess(best.firm).moves)
    assert best.plan is None


@pytest.mark.parametrize("suffix", [".mps", ".lp"])
@pytest.mark.parametrize("edit", [dict, as_a_real_firm])
def test_an_exported_model_has_readable_names_and_the_same_optimum(
    tabs, edit, run, tmp_path, suffix
):
    folder = write_folder(edit(tabs), tmp_path / "firm")
    assert run("export", folder, file := tmp_path / f"model{suffix}").status == 0
    assert "hired_RetailAudit_Junior_2027" in file.read_text()
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(file))
    highs.run()
    worth = highs.getObjectiveValue() * (1 if suffix == ".lp" else -1)
    assert worth == pytest.approx(summary(folder)["objective"], rel=3e-4)


@pytest.mark.parametrize("solver", ["CBC", "HiGHS"])
def test_a_time_limit_gives_a_valid_plan_and_an_honest_bound(solver):
    result = consultplan.solve(
        EXAMPLES / "office", "Base", time_limit=1.5, method="single", solver=solver
    ).summary.iloc[0]
    assert (
        result["status"] == "feasible"
        and result["objective"] <= 248_368_370 <= result["bound"]
    )
    assert result["gap"] == pytest.approx(
        (result["bound"] - result["objective"]) / result["objective"]
    )


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize(
    ("stop", "send"), [(signal.SIGINT, "killpg"), (signal.SIGTERM, "kill")]
)
def test_ctrl_c_gives_the_best_plans_so_far_and_leaves_no_process(tmp_path, stop, send):
    scenarios = [
        word for name in ("Base", "Boom", "Downturn") for word in ("--scenario", name)
    ]
    options = [
        *scenarios,
        "--method",
        "single",
        "--time-limit",
        "600",
        "--json",
        tmp_path / "out.json",
    ]
    cores = min(core_count(), 3)
    process = psutil.Popen(
        [sys.executable, "-m", "consultplan", "solve", EXAMPLES / "office", *options],
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(
            signal.SIGINT, signal.SIG_DFL
        ),  # a background job would ignore it
    )
    while (
        process.poll() is None
        and sum(map(_has_worked, started := process.children(recursive=True))) < cores
    ):
        time.sleep(0.05)
    getattr(os, send)(process.pid, stop)
    assert b"Traceback" not in process.communicate(timeout=60)[1]
    results = json.loads((tmp_path / "out.json").read_text())["scenarios"]
    planned = [one for one in results if one["status"] == "feasible"]
    assert len(planned) == cores and planned[0]["name"] == "Base"
    assert process.returncode == (0 if cores == 3 else 3)
    assert all(
        "Stopped at your request" in " ".join(one["messages"]) for one in planned
    )
    assert len(started) == 2 * cores - 1 and not any(
        one.is_running() for one in started
    )


def _has_worked(process):
    try:
        return "cbc" in process.name() and process.cpu_times().user > 0.3
    except psutil.Error:
        return False


def market_split():
    """Any choice is a solution, and proving the best takes hours."""
    weights, problem = (
        np.random.default_rng(1).integers(0, 100, (6, 50)),
        pulp.LpProblem("split", pulp.LpMaximize),
    )
    chosen = [problem.add_variable(f"x{k}", 0, 1, pulp.LpInteger) for k in range(50)]
    for row in weights.tolist():
        problem.addConstraint(pulp.lpDot(row, chosen) <= sum(row) // 2)
    problem.setObjective(pulp.lpDot(weights.sum(axis=0).tolist(), chosen))
    return problem


def test_an_interrupted_cbc_hands_over_its_best_solution():
    problem, clock = market_split(), Clock.lasting(600)
    threading.Timer(4 if sys.platform == "win32" else 1, clock.cancelled.set).start()
    assert cbc.solve(
        problem, Request(), clock
    ).status == ReplyStatus.STOPPED and problem.valid(1e-6)


def test_a_real_firms_prices_launch_no_cbc(solved_example):
    with mock.patch.object(cbc, "_run", wraps=cbc._run) as launches:
        (solution,) = solve_all(
            [
                Job(
                    "More",
                    solved_example.inputs.scenarios["More analysts"].firm,
                    target_gap=1e-3,
                )
            ]
        )
    assert solution.status == "optimal" and not any(
        "-initialSolve" in call.args[0] for call in launches.call_args_list
    )


def test_a_problem_that_only_looked_easy_gets_cbcs_heuristics_after_all():
    request, clock = Request(nodes=5), Clock.lasting(600)
    usual = cbc.solve(first := market_split(), request, clock)
    with mock.patch.object(cbc, "_run", wraps=cbc._run) as launches:
        assert (
            cbc.solve(
                second := market_split(), replace(request, looks_easy=True), clock
            )
            == usual
        )
    assert ["-heuristics" in call.args[0] for call in launches.call_args_list] == [
        True,
        False,
    ]
    assert second.objective.value() == first.objective.value() > 0


def test_a_highs_that_never_looks_at_the_clock_is_left_behind(monkeypatch):
    released = threading.Event()
    monkeypatch.setattr(highspy.Highs, "run", lambda _: released.wait(60))
    assert (
        HIGHS.solve(market_split(), Request(), Clock.lasting(0.05)).status
        == ReplyStatus.UNKNOWN
    )
    assert any(one.is_alive() for one in own_process._left_behind)
    released.set()
