"""Runs HiGHS on a PuLP problem, so that it can be interrupted and gives its bound."""

from __future__ import annotations

import math
import threading
from itertools import accumulate, chain
from typing import Any

import highspy
import pulp

from ...system.own_process import left_behind
from ..clock import Clock
from .reply import (
    INFEASIBLE,
    INTEGER_TOLERANCE,
    UNKNOWN,
    ReplyStatus,
    Request,
    SolverReply,
)

Status = highspy.HighsModelStatus
_TICK, _GRACE = 0.05, 0.7  # seconds
_QUICK_LP = 3000  # variables. Such an LP is over in a moment, and a call to Python at each step would slow it


def loaded(problem: Any) -> Any:
    """The problem in HiGHS, which minimises its negative, less the constant. Variables get their `index`."""
    # PuLP's own adapter makes a call for each row and column, which takes longer than solving most of these.
    highs, columns, rows = quiet(), problem.variables(), problem.constraints()
    for index, one in chain(enumerate(columns), enumerate(rows)):
        one.index = index
    terms = [
        [(one.index, factor) for one, factor in row.items() if factor] for row in rows
    ]
    lp, sign = highspy.HighsLp(), -1 if problem.sense == pulp.LpMaximize else 1
    lp.num_col_, lp.num_row_ = len(columns), len(rows)
    lp.col_cost_ = [sign * problem.objective.get(one, 0.0) for one in columns]
    lp.col_lower_, lp.col_upper_ = _bounds(columns)
    lp.row_lower_, lp.row_upper_ = _bounds(rows)
    matrix = lp.a_matrix_
    matrix.format_, matrix.start_ = (
        highspy.MatrixFormat.kRowwise,
        [0, *accumulate(map(len, terms))],
    )
    matrix.index_, matrix.value_ = (
        [term[part] for row in terms for term in row] for part in (0, 1)
    )
    if problem.isMIP():
        lp.integrality_ = [
            highspy.HighsVarType(one.cat == pulp.LpInteger) for one in columns
        ]
    highs.passModel(lp)
    return highs


def _bounds(items: Any) -> tuple[list[float], list[float]]:
    lowest, highest = [one.getLb() for one in items], [one.getUb() for one in items]
    return [-math.inf if one is None else one for one in lowest], [
        math.inf if one is None else one for one in highest
    ]


def quiet() -> Any:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue(
        "threads", 1
    )  # or each of our threads would keep a pool of half the cores
    return highs


def run(highs: Any) -> None:
    """A thread's pool is fixed at its first solve. If that was a calling program's own, we take it as it is."""
    if (
        highs.run() == highspy.HighsStatus.kError
        and highs.getModelStatus() == Status.kNotset
    ):
        highs.setOptionValue("threads", 0)
        highs.run()


def run_lp(highs: Any, clock: Clock) -> None:
    """Again, after a change. Its time limit counts all of its runs."""
    highs.setOptionValue("time_limit", highs.getRunTime() + max(clock.left, 0.01))
    run(highs)


def _ran_in_time(highs: Any, clock: Clock) -> bool:
    """Some steps of a MILP never look at the clock. One that overruns is left behind, to end at its next look."""
    runner = threading.Thread(target=run, args=[highs], daemon=True)
    runner.start()
    while runner.is_alive() and not clock.expired:
        runner.join(_TICK)
    runner.join(_GRACE)
    if runner.is_alive():
        left_behind(runner)
    return not runner.is_alive()


def solve(problem: Any, request: Request, clock: Clock) -> SolverReply:
    highs, is_mip = loaded(problem), problem.isMIP()
    options = {
        "time_limit": max(clock.left, 0.01),
        "mip_rel_gap": 0.0,
        "mip_abs_gap": request.gap,
        "mip_feasibility_tolerance": INTEGER_TOLERANCE,
        **({} if request.nodes is None else {"mip_max_nodes": request.nodes}),
    }
    if is_mip and math.isfinite(request.at_least):
        options["objective_bound"] = problem.objective.constant - request.at_least
    for name, value in options.items():
        highs.setOptionValue(name, value)
    within_lps = (
        (highs.cbSimplexInterrupt, highs.cbIpmInterrupt)
        if highs.getNumCol() > _QUICK_LP
        else ()
    )
    for interrupt in (highs.cbMipInterrupt, *within_lps):
        interrupt.subscribe(lambda event: event.interrupt(clock.expired))
    if not is_mip:
        run(highs)
    elif not _ran_in_time(highs, clock):
        return UNKNOWN
    status, info = highs.getModelStatus(), highs.getInfo()
    if status in (Status.kInfeasible, Status.kUnboundedOrInfeasible):
        return INFEASIBLE
    bound = (
        -(info.mip_dual_bound if is_mip else info.objective_function_value)
        + problem.objective.constant
    )
    if status != Status.kOptimal and not (
        is_mip and info.primal_solution_status == highspy.kSolutionStatusFeasible
    ):
        return (
            SolverReply(ReplyStatus.UNKNOWN, bound)
            if is_mip and info.mip_node_count > 0 and math.isfinite(bound)
            else UNKNOWN
        )
    solution = highs.getSolution()
    for variable, value in zip(problem.variables(), solution.col_value, strict=True):
        variable.varValue = value
    for constraint, dual in zip(problem.constraints(), solution.row_dual, strict=False):
        constraint.pi = dual
    return SolverReply(
        ReplyStatus.SOLVED if status == Status.kOptimal else ReplyStatus.STOPPED, bound
    )
