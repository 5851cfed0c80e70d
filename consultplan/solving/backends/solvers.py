"""This module chooses a solver. Every solver call goes through `Solver.solve`."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import pulp

from ...errors import InputError
from ..clock import Clock
from . import cbc, highs
from .reply import INFEASIBLE, UNKNOWN, ReplyStatus, SolverReply, SolverRequest


@dataclass(frozen=True)
class Solver:
    """A solver takes PuLP's LPs and MILPs, and has a name to show to the user."""

    name: str
    run: Callable[[Any, SolverRequest, Clock], SolverReply]
    notice: str = ""  # why this isn't the solver that was asked for

    def solve(self, problem: Any, request: SolverRequest, clock: Clock) -> SolverReply:
        """Solve a PuLP problem, unless time is up already."""
        if clock.expired:
            return UNKNOWN
        return self.run(problem, request, clock)


def _cbc_for_integers(
    problem: Any, request: SolverRequest, clock: Clock
) -> SolverReply:
    """Send a MILP to CBC and an LP to HiGHS, which needs no process started."""
    if problem.isMIP():
        return cbc.solve(problem, request, clock)
    return highs.solve(problem, request, clock)


CBC = Solver("CBC", cbc.solve)
HIGHS = Solver("HiGHS", highs.solve)
CBC_FOR_INTEGERS = Solver("CBC", _cbc_for_integers)


def choose_solver(name: str) -> Solver:
    """Return the solver that the user named, or HiGHS in place of a CBC that fails.

    Raise an InputError if no such solver is installed.
    """
    wanted = name.strip().upper()
    if wanted in ("CBC", "PULP_CBC_CMD"):
        if fault := fault_of(CBC):
            notice = f"CBC can't start here ({fault}), so HiGHS was used."
            return replace(HIGHS, notice=notice)
        return CBC
    if wanted == "HIGHS":
        return HIGHS

    installed = _installed()
    for candidate in sorted(installed, key=len):
        if wanted in (candidate.upper(), _family(candidate)):
            return Solver(candidate, partial(_through_pulp, candidate))

    others = {_family(candidate) for candidate in installed} - {"PULP_CBC", "HIGHS"}
    names = ", ".join(sorted({"CBC", "HiGHS"} | others))
    raise InputError(f"The solver '{name}' isn't installed. Choose one of: {names}.")


@cache
def fault_of(solver: Solver) -> str:
    """Return why the solver fails on a tiny problem, or an empty text if it works."""
    problem = pulp.LpProblem("probe", pulp.LpMaximize)
    people = problem.add_variable("people", lowBound=0, upBound=10, cat=pulp.LpInteger)
    problem.setObjective(1 * people)
    problem.addConstraint(2 * people <= 7)
    try:
        reply = solver.solve(problem, SolverRequest(), Clock.lasting(30))
    except OSError as error:
        return error.strerror or str(error)
    if reply.has_solution and round(people.value()) == 3:
        return ""
    return "it gave no answer to a test problem"


def _installed() -> list[str]:
    """Return PuLP's names for the solvers that it finds on this machine."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return list(pulp.listSolvers(onlyAvailable=True))


def _family(pulp_name: str) -> str:
    """Return a solver's name without its interface: GUROBI for GUROBI_CMD."""
    return re.sub(r"_(CMD|PY|DLL)$", "", pulp_name.upper())


def _through_pulp(
    name: str, problem: Any, request: SolverRequest, clock: Clock
) -> SolverReply:
    """Solve with one of PuLP's own adapters.

    PuLP passes on no bound, so one is known only for a solve that ran to its end.
    """
    options = {"msg": False, "timeLimit": max(int(clock.left), 1)}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            solver = pulp.getSolver(name, gapRel=0, **options)
        except TypeError:  # Some solvers take no gap, and theirs is zero.
            solver = pulp.getSolver(name, **options)
        problem.solve(solver)

    if problem.sol_status == pulp.LpSolutionOptimal and not clock.expired:
        return SolverReply(ReplyStatus.SOLVED, problem.objective.value())
    if problem.sol_status in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible):
        return SolverReply(ReplyStatus.STOPPED)
    if problem.status == pulp.LpStatusInfeasible and not clock.expired:
        return INFEASIBLE
    return UNKNOWN
