"""This module runs the CBC that comes with PuLP.

PuLP's own runner can't be interrupted, breaks on a space in the temp folder's path, and
reads back only eight digits and no bound.
"""

from __future__ import annotations

import logging
import math
import re
import signal
import struct
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pulp

from ...system.folders import scratch_folder
from ..clock import Clock
from .reply import (
    INFEASIBLE,
    INTEGER_TOLERANCE,
    UNKNOWN,
    ReplyStatus,
    SolverReply,
    SolverRequest,
)

_MODEL_FILE = "model.mps"
_VERDICT_FILE = "verdict.txt"
_SOLUTION_FILE = "solution.bin"

_TICK = 0.05  # seconds between two looks at the clock
_GRACE = 1.5  # seconds for CBC to hand over its best solution once told to stop
_CBC_INFINITY = 1e30

# Windows sends Ctrl-C to a whole console. CBC has a hidden one to itself, which this
# script joins.
_CTRL_C = (
    "import ctypes, sys; k = ctypes.windll.kernel32; k.FreeConsole(); "
    "k.AttachConsole(int(sys.argv[1])) and k.SetConsoleCtrlHandler(None, True) "
    "and k.GenerateConsoleCtrlEvent(0, 0)"
)
_HIDDEN = getattr(subprocess, "CREATE_NO_WINDOW", 0)

_log = logging.getLogger(__name__)


def executable() -> str:
    """Return the path of the CBC program."""
    return str(pulp.apis.coin_api.pulp_cbc_path)


def solve(problem: Any, request: SolverRequest, clock: Clock) -> SolverReply:
    """Solve a PuLP problem, and leave any solution in its variables and rows.

    A problem that only looked easy is solved again with CBC's heuristics.
    """
    reply = _solve_once(problem, request, clock)
    is_unfinished = reply.status in (ReplyStatus.STOPPED, ReplyStatus.UNKNOWN)
    if request.looks_easy and is_unfinished and not clock.expired:
        return _solve_once(problem, replace(request, looks_easy=False), clock)
    return reply


def _solve_once(problem: Any, request: SolverRequest, clock: Clock) -> SolverReply:
    with scratch_folder() as folder:
        variables, *_ = problem.writeMPS(
            str(folder / _MODEL_FILE), mpsSense=pulp.LpMinimize, rename=True
        )
        is_mip = any(variable.cat == pulp.LpInteger for variable in variables)
        log, has_answered = _run(_arguments(request, clock, is_mip), folder, clock)
        if not has_answered:
            _log.info("CBC gave no answer:\n%s", log[-2000:])
            return UNKNOWN

        status = _read_status(folder / _VERDICT_FILE, is_mip)
        if status is ReplyStatus.INFEASIBLE:
            # CBC also says this when time runs out in its preprocessing.
            return INFEASIBLE if clock.left > _TICK else UNKNOWN
        if status is ReplyStatus.UNKNOWN:
            return SolverReply(status, _read_bound(problem, log))
        _read_solution(problem, variables, folder / _SOLUTION_FILE)

    bound = float(problem.objective.value())
    if is_mip:
        # CBC discards whatever is within the allowed gap, and doesn't always say so.
        bound += request.gap
    if status is ReplyStatus.STOPPED:
        bound = max(_read_bound(problem, log), bound)
    return SolverReply(status, bound)


def _arguments(request: SolverRequest, clock: Clock, is_mip: bool) -> list[str]:
    """Return CBC's command line."""
    options: dict[str, object] = {"timeMode": "elapsed", "sec": max(clock.left, 0.01)}
    if is_mip:
        options["allowableGap"] = request.gap
        options["ratioGap"] = 0
        options["increment"] = 1e-9
        options["integerTolerance"] = INTEGER_TOLERANCE
        if request.nodes is not None:
            options["maxNodes"] = request.nodes
        if request.looks_easy:
            options["heuristics"] = "off"

    arguments = [executable(), _MODEL_FILE]
    for name, value in options.items():
        arguments += [f"-{name}", str(value)]
    arguments.append("-solve" if is_mip else "-initialSolve")
    arguments += ["-solution", _VERDICT_FILE, "-saveSolution", _SOLUTION_FILE]
    return arguments


def _run(arguments: list[str], folder: Path, clock: Clock) -> tuple[str, bool]:
    """Run CBC in the folder. Return its log, and whether it wrote an answer."""
    with subprocess.Popen(
        arguments,
        cwd=folder,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        creationflags=_HIDDEN,
    ) as process:
        try:
            log = _wait(process, clock)
        finally:
            process.kill()
    has_answered = process.returncode == 0 and (folder / _SOLUTION_FILE).exists()
    return log.decode(errors="replace"), has_answered


def _wait(process: subprocess.Popen[bytes], clock: Clock) -> bytes:
    """Return CBC's output. When time is up, interrupt it, and kill it if it stays."""
    told_to_stop = None
    while told_to_stop is None or time.monotonic() < told_to_stop + _GRACE:
        try:
            return process.communicate(timeout=_TICK)[0]
        except subprocess.TimeoutExpired:
            if told_to_stop is None and clock.expired:
                _interrupt(process)
                told_to_stop = time.monotonic()
    process.kill()
    return process.communicate()[0]


def _interrupt(process: subprocess.Popen[bytes]) -> None:
    """Send Ctrl-C, at which CBC writes the best solution that it has."""
    if sys.platform != "win32":
        process.send_signal(signal.SIGINT)
        return
    with suppress(OSError, subprocess.TimeoutExpired):
        subprocess.run(
            [sys.executable, "-I", "-S", "-c", _CTRL_C, str(process.pid)],
            capture_output=True,
            timeout=_GRACE,
            creationflags=_HIDDEN,
            check=False,
        )


def _read_status(path: Path, is_mip: bool) -> ReplyStatus:
    verdict = path.read_text().partition("\n")[0]
    if "nfeasible" in verdict:  # with or without a capital
        return ReplyStatus.INFEASIBLE
    if verdict.startswith("Optimal"):
        return ReplyStatus.SOLVED
    if is_mip and verdict.startswith("Stopped") and "no integer" not in verdict:
        return ReplyStatus.STOPPED
    return ReplyStatus.UNKNOWN


def _read_solution(problem: Any, variables: list[Any], path: Path) -> None:
    """Give the problem's variables their values, and its rows their duals.

    The file has a header of 16 bytes that starts with the numbers of rows and columns.
    Then come the row values, the row duals, the column values and the reduced costs.
    """
    data = path.read_bytes()
    rows, columns = struct.unpack_from("ii", data)
    numbers = np.frombuffer(data, offset=16).tolist()
    duals = numbers[rows : 2 * rows]
    values = numbers[2 * rows : 2 * rows + columns]
    for constraint, dual in zip(problem.constraints(), duals, strict=True):
        constraint.pi = dual
    for variable, value in zip(variables, values, strict=True):
        variable.varValue = value


def _read_bound(problem: Any, log: str) -> float:
    """Return the bound in CBC's log, or infinity if it has none.

    CBC minimises the negative less the constant, and prints three decimals.
    """
    match = re.search(r"^Lower bound:\s+(-?[\d.]+)\s*$", log, re.MULTILINE)
    if not match or abs(float(match[1])) >= _CBC_INFINITY:
        return math.inf
    return float(-float(match[1]) + 0.001 + problem.objective.constant)
