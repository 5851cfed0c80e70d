"""Runs the CBC that comes with PuLP.

PuLP's own runner can't be interrupted, breaks on a space in the temp folder's path, and reads back only
eight digits and no bound.
"""

from __future__ import annotations

import logging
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
    Request,
    SolverReply,
)

_GRACE = 1.5  # seconds for CBC to hand over its best solution once told to stop
# Windows sends Ctrl-C to a whole console. CBC has a hidden one to itself, which this helper joins.
_CTRL_C = (
    "import ctypes, sys; k = ctypes.windll.kernel32; k.FreeConsole(); "
    "k.AttachConsole(int(sys.argv[1])) and k.SetConsoleCtrlHandler(None, True) and k.GenerateConsoleCtrlEvent(0, 0)"
)
_HIDDEN = getattr(subprocess, "CREATE_NO_WINDOW", 0)
_log = logging.getLogger(__name__)


def executable() -> str:
    return str(pulp.apis.coin_api.pulp_cbc_path)


def solve(problem: Any, request: Request, clock: Clock) -> SolverReply:
    reply = _solve_once(problem, request, clock)
    if (
        request.looks_easy
        and reply.status in (ReplyStatus.STOPPED, ReplyStatus.UNKNOWN)
        and not clock.expired
    ):
        return _solve_once(problem, replace(request, looks_easy=False), clock)
    return reply


def _solve_once(problem: Any, request: Request, clock: Clock) -> SolverReply:
    with scratch_folder() as folder:
        variables = problem.writeMPS(
            str(folder / "model.mps"), mpsSense=pulp.LpMinimize, rename=True
        )[0]
        is_mip = any(variable.cat == pulp.LpInteger for variable in variables)
        log, finished = _run(_arguments(request, clock, is_mip), folder, clock)
        if not finished:
            _log.info("CBC gave no answer:\n%s", log[-2000:])
            return UNKNOWN
        verdict = (folder / "verdict.txt").read_text().partition("\n")[0]
        if "nfeasible" in verdict:
            # CBC also says this when time runs out in its preprocessing.
            return INFEASIBLE if clock.left > 0.05 else UNKNOWN
        solved = verdict.startswith("Optimal")
        if not solved and not (
            is_mip and verdict.startswith("Stopped") and "no integer" not in verdict
        ):
            return SolverReply(
                ReplyStatus.UNKNOWN, _bound_in(log) + problem.objective.constant
            )
        _read_solution(problem, variables, (folder / "solution.bin").read_bytes())
    value = float(problem.objective.value())
    if solved:
        # CBC discards whatever is within the allowed gap, and doesn't always say that it did.
        return SolverReply(ReplyStatus.SOLVED, value + request.gap * is_mip)
    return SolverReply(
        ReplyStatus.STOPPED,
        max(_bound_in(log) + problem.objective.constant, value + request.gap),
    )


def _arguments(request: Request, clock: Clock, is_mip: bool) -> list[str]:
    options: dict[str, object] = {"timeMode": "elapsed", "sec": max(clock.left, 0.01)}
    if is_mip:
        options.update(
            allowableGap=request.gap,
            ratioGap=0,
            increment=1e-9,
            integerTolerance=INTEGER_TOLERANCE,
        )
        options.update({} if request.nodes is None else {"maxNodes": request.nodes})
        options.update({"heuristics": "off"} if request.looks_easy else {})
    flags = [
        text for name, value in options.items() for text in (f"-{name}", str(value))
    ]
    outputs = ["-solution", "verdict.txt", "-saveSolution", "solution.bin"]
    return [
        executable(),
        "model.mps",
        *flags,
        "-solve" if is_mip else "-initialSolve",
        *outputs,
    ]


def _run(arguments: list[str], folder: Path, clock: Clock) -> tuple[str, bool]:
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
    return log.decode(errors="replace"), process.returncode == 0 and (
        folder / "solution.bin"
    ).exists()


def _wait(process: subprocess.Popen[bytes], clock: Clock) -> bytes:
    told_to_stop = None
    while told_to_stop is None or time.monotonic() < told_to_stop + _GRACE:
        try:
            return process.communicate(timeout=0.05)[0]
        except subprocess.TimeoutExpired:
            if told_to_stop is None and clock.expired:
                _interrupt(process)
                told_to_stop = time.monotonic()
    process.kill()
    return process.communicate()[0]


def _interrupt(process: subprocess.Popen[bytes]) -> None:
    """CBC then writes the best solution that it has."""
    if sys.platform != "win32":
        process.send_signal(signal.SIGINT)
        return
    with suppress(OSError, subprocess.TimeoutExpired):
        helper = [sys.executable, "-I", "-S", "-c", _CTRL_C, str(process.pid)]
        subprocess.run(
            helper,
            capture_output=True,
            timeout=_GRACE,
            creationflags=_HIDDEN,
            check=False,
        )


def _read_solution(problem: Any, variables: list[Any], data: bytes) -> None:
    rows, columns = struct.unpack_from("ii", data)
    numbers = np.frombuffer(
        data, offset=16
    ).tolist()  # row values, row duals, column values, reduced costs
    for constraint, dual in zip(
        problem.constraints(), numbers[rows : 2 * rows], strict=True
    ):
        constraint.pi = dual
    for variable, value in zip(
        variables, numbers[2 * rows : 2 * rows + columns], strict=True
    ):
        variable.varValue = value


def _bound_in(log: str) -> float:
    """CBC minimises the negative, and prints its bound to three decimals."""
    found = re.search(r"^Lower bound:\s+(-?[\d.]+)\s*$", log, re.MULTILINE)
    return -float(found[1]) + 0.001 if found and abs(float(found[1])) < 1e30 else np.inf
