"""The whole model in one solver call: the reference method, and the finish for small firms."""

from __future__ import annotations

from ..model.accounts import outside_band
from ..model.arrays import Floats
from ..model.caps import likely_caps, proven_caps
from ..model.flows import play
from ..model.formulation import Model, define_pyramid
from ..model.guesses import first_guess
from .backends.reply import UNKNOWN, Request, SolverReply
from .backends.solvers import Solver
from .clock import Clock
from .incumbent import Incumbent
from .messages import Message, MessageKind

_MOST_PASSES = 30
_SECONDS_TO_BUILD_A_PLACE = 0.001  # in PuLP and as a file, which can't be interrupted


def solve_single(best: Incumbent, solver: Solver, clock: Clock) -> None:
    """First within likely headcounts, because a plan in hand is what proves caps for the real solve."""
    solve_near_demand(best, solver, clock.share(0.25))
    found_one, before = best.plan is not None, best.objective
    best.offer(first_guess(best.firm).moves)
    by_rule = best.objective
    close_gap(best, solver, clock)
    if best.plan and best.objective == by_rule > before and not best.is_closed:
        outcome = "no better plan" if found_one else "no plan"
        text = f"{solver.name} found {outcome} in time, so this one simply hires up to demand."
        best.messages.append(Message(MessageKind.NOTE, text))


def solve_near_demand(
    best: Incumbent, solver: Solver, clock: Clock, nodes: int | None = None
) -> None:
    """Within likely headcounts: this finds a plan, and proves nothing."""
    _solve_within(
        best,
        likely_caps(best.firm, first_guess(best.firm).headcount),
        [],
        solver,
        clock,
        nodes,
    )


def close_gap(
    best: Incumbent, solver: Solver, clock: Clock, nodes: int | None = None
) -> None:
    """Tangents understate the penalty, so add more where each solution lands until they agree."""
    firm = best.firm
    seen = [outside_band(firm, best.plan.headcount.sum(axis=0))] if best.plan else []
    for _ in range(_MOST_PASSES):
        if best.is_closed:
            return
        had_plan, known = best.plan is not None, list(seen)
        answer = _solve_within(
            best, proven_caps(firm, best.objective), seen, solver, clock, nodes
        )
        # The best plan is in the model, so a bound below it can only be the solver's mistake.
        if (
            not had_plan
            or answer.bound * firm.money_unit >= best.objective - best.tolerance
        ):
            best.tighten_bound(answer.bound * firm.money_unit)
        if not answer.is_solved or any(
            abs(seen[-1] - other).max() < 1e-7 for other in known
        ):
            return


def _solve_within(
    best: Incumbent,
    caps: Floats,
    seen: list[Floats],
    solver: Solver,
    clock: Clock,
    nodes: int | None,
) -> SolverReply:
    firm = best.firm
    if clock.left < _SECONDS_TO_BUILD_A_PLACE * caps.size - 1 or clock.expired:
        best.cut_short = True
        return UNKNOWN
    model = Model(firm, caps, firm.money_unit)
    define_pyramid(model, seen)
    gap = (
        best.tolerance / 2 / firm.money_unit
        if best.plan or caps.size > 100
        else Request.gap
    )
    at_least = (best.objective - best.tolerance / 2) / firm.money_unit - 1e-3
    answer = solver.solve(model.problem, Request(gap, nodes, at_least), clock)
    if answer.has_solution:
        moves = model.solved_moves()
        best.offer(moves)
        seen.append(outside_band(firm, play(firm, moves).headcount.sum(axis=0)))
    return answer
