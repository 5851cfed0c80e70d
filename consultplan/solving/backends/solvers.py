"""Chooses a solver. Every solver call goes through `Solver.solve`."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import pulp

from ...errors import InputError
from ..clock import Clock
from . import cbc, highs
from .reply import INFEASIBLE, UNKNOWN, ReplyStatus, Request, SolverReply


@dataclass(frozen=True)
class Solver:
    name: str
    run: Callable[[Any, Request, Clock], SolverReply]
    notice: str = ""  # why this isn't the one that was asked for

    def solve(self, problem: Any, request: Request, clock: Clock) -> SolverReply:
        return UNKNOWN if clock.expired else self.run(problem, request, clock)


CBC, HIGHS = Solver("CBC", cbc.solve), Solver("HiGHS", highs.solve)
CBC_FOR_INTEGERS = Solver(
    "CBC",
    lambda problem, *rest: (cbc if problem.isMIP() else highs).solve(problem, *rest),
)


def choose_solver(name: str) -> Solver:
    wanted = name.strip().upper()
    if wanted in ("CBC", "PULP_CBC_CMD"):
        fault = fault_of(CBC)
        return (
            Solver(
                HIGHS.name,
                HIGHS.run,
                f"CBC can't start here ({fault}), so HiGHS was used.",
            )
            if fault
            else CBC
        )
    if wanted == "HIGHS":
        return HIGHS
    installed = _installed()
    for candidate in sorted(installed, key=len):
        if wanted in (candidate.upper(), _family(candidate)):
            return Solver(candidate, partial(_through_pulp, candidate))
    names = ", ".join(
        sorted(
            {"CBC", "HiGHS"}
            | {_family(one) for one in installed} - {"PULP_CBC", "HIGHS"}
        )
    )
    raise InputError(f"The solver '{name}' isn't installed. Choose one of: {names}.")


@cache
def fault_of(solver: Solver) -> str:
    """Why the solver fails on a tiny problem; empty if it works."""
    problem = pulp.LpProblem("probe", pulp.LpMaximize)
    people = problem.add_variable("people", 0, 10, pulp.LpInteger)
    problem.setObjective(1 * people)
    problem.addConstraint(2 * people <= 7)
    try:
        answer = solver.solve(problem, Request(), Clock.lasting(30))
    except OSError as error:
        return error.strerror or str(error)
    return (
        ""
        if answer.has_solution and round(people.value()) == 3
        else "it gave no answer to a test problem"
    )


def _installed() -> list[str]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return list(pulp.listSolvers(onlyAvailable=True))


def _family(pulp_name: str) -> str:
    return re.sub(r"_(CMD|PY|DLL)$", "", pulp_name.upper())


def _through_pulp(
    name: str, problem: Any, request: Request, clock: Clock
) -> SolverReply:
    """PuLP passes on no bound, so the only one known is that of a solve that ran to its end."""
    options = {"msg": False, "timeLimit": max(int(clock.left), 1)}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            solver = pulp.getSolver(name, gapRel=0, **options)
        except TypeError:  # some take no gap; theirs is zero
            solver = pulp.getSolver(name, **options)
        problem.solve(solver)
    if problem.sol_status == pulp.LpSolutionOptimal and not clock.expired:
        return SolverReply(ReplyStatus.SOLVED, problem.objective.value())
    if problem.sol_status in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible):
        return SolverReply(ReplyStatus.STOPPED)
    return (
        INFEASIBLE
        if problem.status == pulp.LpStatusInfeasible and not clock.expired
        else UNKNOWN
    )
