"""This module runs HiGHS, so that it can be interrupted and gives its bound."""

from __future__ import annotations

import math
import threading
from typing import Any

import highspy
import pulp
from highspy import HighsModelStatus

from ...system.own_process import leave_behind
from ..clock import Clock
from .reply import (
    INFEASIBLE,
    INTEGER_TOLERANCE,
    UNKNOWN,
    ReplyStatus,
    SolverReply,
    SolverRequest,
)

_TICK = 0.05  # seconds between two looks at the clock
_GRACE = 0.7  # seconds for HiGHS to stop once time is up
_SHORTEST_RUN = 0.01  # seconds
# An LP with so few variables is over in a moment, and a call to Python at each step
# would slow it.
_QUICK_LP = 3000


def quiet() -> Any:
    """Return an empty HiGHS that prints nothing and uses one thread."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    # Otherwise each of our threads would keep a pool of half the cores.
    highs.setOptionValue("threads", 1)
    return highs


def loaded(problem: Any) -> Any:
    """Load a PuLP problem into a new HiGHS. Its variables and rows get an `index`.

    HiGHS minimises the problem's negative, less the constant. PuLP's own adapter makes
    a call for each row and column, which takes longer than solving most of these.
    """
    columns = problem.variables()
    rows = problem.constraints()
    for index, column in enumerate(columns):
        column.index = index
    for index, row in enumerate(rows):
        row.index = index

    sign = -1 if problem.sense == pulp.LpMaximize else 1
    lp = highspy.HighsLp()
    lp.num_col_ = len(columns)
    lp.num_row_ = len(rows)
    lp.col_cost_ = [sign * problem.objective.get(column, 0.0) for column in columns]
    lp.col_lower_, lp.col_upper_ = _bounds(columns)
    lp.row_lower_, lp.row_upper_ = _bounds(rows)
    _fill_matrix(lp.a_matrix_, rows)
    if problem.isMIP():
        lp.integrality_ = [
            highspy.HighsVarType(column.cat == pulp.LpInteger) for column in columns
        ]

    highs = quiet()
    highs.passModel(lp)
    return highs


def _bounds(items: Any) -> tuple[list[float], list[float]]:
    """Return the lower and the upper bounds of PuLP's variables or rows."""
    lower = [item.getLb() for item in items]
    upper = [item.getUb() for item in items]
    return (
        [-math.inf if bound is None else bound for bound in lower],
        [math.inf if bound is None else bound for bound in upper],
    )


def _fill_matrix(matrix: Any, rows: Any) -> None:
    starts = [0]
    indices = []
    factors = []
    for row in rows:
        for column, factor in row.items():
            if factor:
                indices.append(column.index)
                factors.append(factor)
        starts.append(len(indices))
    matrix.format_ = highspy.MatrixFormat.kRowwise
    matrix.start_ = starts
    matrix.index_ = indices
    matrix.value_ = factors


def run(highs: Any) -> None:
    """Solve what HiGHS holds, with whatever pool of threads this thread has.

    A thread's pool is fixed at its first solve. If that was a calling program's own,
    HiGHS refuses to start on one thread, and so we take the pool as it is.
    """
    has_failed = highs.run() == highspy.HighsStatus.kError
    if has_failed and highs.getModelStatus() == HighsModelStatus.kNotset:
        highs.setOptionValue("threads", 0)
        highs.run()


def run_lp(highs: Any, clock: Clock) -> None:
    """Solve an LP again after a change, within the time that is left."""
    # HiGHS's time limit counts all of its runs.
    time_limit = highs.getRunTime() + max(clock.left, _SHORTEST_RUN)
    highs.setOptionValue("time_limit", time_limit)
    run(highs)


def solve(problem: Any, request: SolverRequest, clock: Clock) -> SolverReply:
    """Solve a PuLP problem, and leave any solution in its variables and rows."""
    highs = loaded(problem)
    is_mip = problem.isMIP()
    _pass_request(highs, request, clock)
    if is_mip and math.isfinite(request.at_least):
        cutoff = problem.objective.constant - request.at_least
        highs.setOptionValue("objective_bound", cutoff)
    _interrupt_when_expired(highs, clock)

    if not is_mip:
        run(highs)
    elif not _ran_in_time(highs, clock):
        return UNKNOWN

    reply = _read_reply(highs, problem, is_mip)
    if reply.has_solution:
        _read_solution(highs, problem)
    return reply


def _pass_request(highs: Any, request: SolverRequest, clock: Clock) -> None:
    highs.setOptionValue("time_limit", max(clock.left, _SHORTEST_RUN))
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("mip_abs_gap", request.gap)
    highs.setOptionValue("mip_feasibility_tolerance", INTEGER_TOLERANCE)
    if request.nodes is not None:
        highs.setOptionValue("mip_max_nodes", request.nodes)


def _interrupt_when_expired(highs: Any, clock: Clock) -> None:
    callbacks = [highs.cbMipInterrupt]
    if highs.getNumCol() > _QUICK_LP:
        callbacks += [highs.cbSimplexInterrupt, highs.cbIpmInterrupt]
    for callback in callbacks:
        callback.subscribe(lambda event: event.interrupt(clock.expired))


def _ran_in_time(highs: Any, clock: Clock) -> bool:
    """Solve a MILP in a thread of its own, and tell whether that ended in time.

    Some steps of a MILP never look at the clock. A thread that overruns is left behind,
    to end at its next look.
    """
    runner = threading.Thread(target=run, args=[highs], daemon=True)
    runner.start()
    while runner.is_alive() and not clock.expired:
        runner.join(_TICK)
    runner.join(_GRACE)
    if runner.is_alive():
        leave_behind(runner)
    return not runner.is_alive()


def _read_reply(highs: Any, problem: Any, is_mip: bool) -> SolverReply:
    status = highs.getModelStatus()
    if status in (
        HighsModelStatus.kInfeasible,
        HighsModelStatus.kUnboundedOrInfeasible,
    ):
        return INFEASIBLE

    info = highs.getInfo()
    lowest = info.mip_dual_bound if is_mip else info.objective_function_value
    bound = -lowest + problem.objective.constant
    if status == HighsModelStatus.kOptimal:
        return SolverReply(ReplyStatus.SOLVED, bound)
    if is_mip and info.primal_solution_status == highspy.kSolutionStatusFeasible:
        return SolverReply(ReplyStatus.STOPPED, bound)
    if is_mip and info.mip_node_count > 0 and math.isfinite(bound):
        return SolverReply(ReplyStatus.UNKNOWN, bound)
    return UNKNOWN


def _read_solution(highs: Any, problem: Any) -> None:
    """Give the problem's variables their values, and its rows any duals."""
    solution = highs.getSolution()
    for variable, value in zip(problem.variables(), solution.col_value, strict=True):
        variable.varValue = value
    for constraint, dual in zip(problem.constraints(), solution.row_dual, strict=False):
        constraint.pi = dual
