"""This module hands the whole model to the solver.

That is the reference method, and the finish for small firms.
"""

from __future__ import annotations

from dataclasses import replace

from ..model.accounts import outside_band
from ..model.arrays import Floats
from ..model.caps import likely_caps, proven_caps
from ..model.firm import Firm
from ..model.flows import play
from ..model.formulation import Model, define_pyramid
from ..model.guesses import first_guess
from ..model.plan import Plan
from .backends.reply import UNKNOWN, SolverReply, SolverRequest
from .backends.solvers import Solver
from .clock import Clock
from .incumbent import Incumbent
from .messages import Message, MessageKind

_MOST_PASSES = 30
_TIME_FOR_A_FIRST_PLAN = 0.25  # of the time that is left
_SECONDS_TO_BUILD_A_PLACE = 0.001  # in PuLP and as a file, which can't be interrupted
_SECONDS_OF_GRACE = 1  # by which building may overrun
_PLACES_SOLVED_EXACTLY = 100  # while there is no plan to measure the gap by
_SAME_POINT = 1e-7  # people


def solve_single(best: Incumbent, solver: Solver, clock: Clock) -> None:
    """Find a plan and a bound by the whole model alone.

    This first solves within likely headcounts, because a plan in hand is what proves
    caps for the real solve.
    """
    solve_near_demand(best, solver, clock.share(_TIME_FOR_A_FIRST_PLAN))
    solver_found_a_plan = best.plan is not None
    worth_by_solver = best.objective
    best.offer(first_guess(best.firm).moves)
    worth_with_guess = best.objective
    close_gap(best, solver, clock)

    guess_is_best = best.objective == worth_with_guess > worth_by_solver
    if best.plan and guess_is_best and not best.is_closed:
        outcome = "no better plan" if solver_found_a_plan else "no plan"
        text = (
            f"{solver.name} found {outcome} in time, "
            "so this one simply hires up to demand."
        )
        best.messages.append(Message(MessageKind.NOTE, text))


def solve_near_demand(
    best: Incumbent, solver: Solver, clock: Clock, nodes: int | None = None
) -> None:
    """Solve within likely headcounts. This finds a plan, and proves nothing."""
    caps = likely_caps(best.firm, first_guess(best.firm).headcount)
    _solve_within(best, solver, clock, caps=caps, touch_points=[], nodes=nodes)


def close_gap(
    best: Incumbent, solver: Solver, clock: Clock, nodes: int | None = None
) -> None:
    """Solve within proven caps, for a better plan and a bound.

    Tangents understate the pyramid's penalty. So each pass adds more of them where the
    last solution landed, until the two agree.
    """
    firm = best.firm
    touch_points = []
    if best.plan:
        touch_points.append(_touch_point(firm, best.plan))

    for _ in range(_MOST_PASSES):
        if best.is_closed:
            return
        had_plan = best.plan is not None
        caps = proven_caps(firm, best.objective)
        reply = _solve_within(
            best, solver, clock, caps=caps, touch_points=touch_points, nodes=nodes
        )

        # The best plan is in the model, so a bound below it is the solver's mistake.
        bound = reply.bound * firm.money_unit
        if not had_plan or bound >= best.objective - best.tolerance:
            best.tighten_bound(bound)

        if not reply.is_solved:
            return
        *earlier, latest = touch_points
        if any(abs(latest - point).max() < _SAME_POINT for point in earlier):
            return


def _solve_within(
    best: Incumbent,
    solver: Solver,
    clock: Clock,
    *,
    caps: Floats,
    touch_points: list[Floats],
    nodes: int | None,
) -> SolverReply:
    """Solve the model once. Offer any solution, and add its point to `touch_points`."""
    firm = best.firm
    seconds_to_build = _SECONDS_TO_BUILD_A_PLACE * caps.size
    if clock.left < seconds_to_build - _SECONDS_OF_GRACE or clock.expired:
        best.cut_short = True
        return UNKNOWN

    model = Model(firm, caps, firm.money_unit)
    define_pyramid(model, touch_points)
    at_least = (best.objective - best.tolerance / 2) / firm.money_unit - 1e-3
    request = SolverRequest(nodes=nodes, at_least=at_least)
    if best.plan or caps.size > _PLACES_SOLVED_EXACTLY:
        request = replace(request, gap=best.tolerance / 2 / firm.money_unit)

    reply = solver.solve(model.problem, request, clock)
    if reply.has_solution:
        moves = model.solved_moves()
        best.offer(moves)
        touch_points.append(_touch_point(firm, play(firm, moves)))
    return reply


def _touch_point(firm: Firm, plan: Plan) -> Floats:
    """Return where tangents must touch the penalty to be exact for this plan."""
    return outside_band(firm, plan.headcount.sum(axis=0))
