"""This module solves a job whose first years are held, and so aren't searched.

Those years follow the parent's plan, or an own plan. The rest is a job itself.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..model.arrays import Floats
from ..model.breaches import breaches, cuts
from ..model.firm import Firm
from ..model.flows import play
from ..model.held_years import years_after
from ..model.own_plan import own_decisions
from ..model.plan import Plan
from ..model.remainders import mended_offsets, off_the_rates
from ..money import in_words
from . import tuning
from .clock import Clock
from .job import Job, Parent, Solution, SolveJob, Status
from .messages import Message, MessageKind
from .staffed_search import for_the_forecast, solve_staffed

NO_PARENT = Message(
    MessageKind.NO_PLAN, "The scenario whose plan this one starts from has none."
)
_NOBODY_TO_LEAVE = Message(
    MessageKind.NO_PLAN,
    "These numbers leave fewer people than are known to leave. Check Leaving on the "
    "Known moves tab.",
)


class _Held(NamedTuple):
    """The held years are a firm of their own, with a plan that wasn't searched for."""

    firm: Firm
    plan: Plan
    offsets: Floats  # for all years, the later ones too


def solve_after_held_years(job: Job, solve: SolveJob, clock: Clock) -> Solution:
    """Play the job's held years, if it has any, and solve the years after them."""
    held_years = job.firm.held_years
    if not held_years:
        return solve_staffed(job, solve, clock)
    parent = job.parent
    if parent is None or parent.solution.plan is None:
        return Solution(Status.NO_PLAN, messages=(NO_PARENT,))

    followed = parent.solution.plan
    held = _play_held_years(job.firm, followed, parent.solution.offsets)
    if (held.firm.leaving > held.plan.known_leavers + 1e-6).any():
        return Solution(Status.INFEASIBLE, messages=(_NOBODY_TO_LEAVE,))

    parents_years = followed.first(held_years)
    if parent.lacks_only_own_numbers and _decide_alike(held.plan, parents_years):
        return replace(parent.solution, limit_prices={}, stages=())

    solution = _solve_later_years(job, parent, held, solve=solve, clock=clock)
    if solution.plan is None:
        return replace(solution, bound=None)
    moves = solution.plan.decisions
    solution = for_the_forecast(job, solution, moves, followed=followed)

    remarks = [
        *cuts(held.firm, held.plan, parents_years),
        *breaches(held.firm, held.plan),
        *_missed_minimums(job, held.plan),
    ]
    messages = tuple(Message(MessageKind.BREACH, text) for text in remarks)
    return replace(solution, messages=solution.messages + messages)


def _play_held_years(
    firm: Firm, followed: Plan, parents_offsets: Floats | None
) -> _Held:
    """Play the parent's decisions, or an own plan's, under the parent's offsets."""
    offsets = firm.offsets
    if firm.carries_remainders and parents_offsets is not None:
        offsets = parents_offsets
    if firm.own_plan:
        offsets, decisions = _follow_own_plan(replace(firm, offsets=offsets), followed)
    else:
        decisions = followed.decisions

    years = slice(firm.held_years)
    held_firm = replace(firm.during(years), offsets=offsets[..., years])
    return _Held(held_firm, play(held_firm, decisions[..., years]), offsets)


def _follow_own_plan(firm: Firm, followed: Plan) -> tuple[Floats, Floats]:
    """Return the offsets and the decisions of an own plan.

    The offsets stay, but for any that its other headcounts would take off the rates.
    """
    for _ in range(tuning.LEAVER_ROUNDS):
        decisions = own_decisions(firm, followed)
        plan = play(firm, decisions)
        if not firm.carries_remainders or not off_the_rates(firm, plan):
            return firm.offsets, decisions
        firm = replace(firm, offsets=mended_offsets(firm, plan))
    return firm.offsets, own_decisions(firm, followed)


def _decide_alike(plan: Plan, other: Plan) -> bool:
    return np.allclose(plan.decisions, other.decisions, rtol=0, atol=1e-7)


def _solve_later_years(
    job: Job, parent: Parent, held: _Held, *, solve: SolveJob, clock: Clock
) -> Solution:
    """Solve the years after the held ones as a job of their own.

    The solution's arrays are for all years, and its objective and bound for the later
    ones.
    """
    firm = job.firm
    first = firm.held_years
    offsets = held.offsets if firm.carries_remainders else None
    if first == len(firm.years):
        return Solution(
            Status.OPTIMAL, plan=held.plan, objective=0, bound=0, gap=0, offsets=offsets
        )

    parents_solution = replace(parent.solution, offsets=offsets).since(first)
    later_job = replace(
        job,
        firm=years_after(firm, held.plan),
        parent=Parent(parent.years[first:], parents_solution),
        stored=job.stored.since(first) if job.stored else None,
        min_income_cells=[cells[first:] for cells in job.min_income_cells],
    )
    later = solve_staffed(later_job, solve, clock)

    def joined(before: Floats, after: Floats | None) -> Floats | None:
        if after is None:
            return None
        return np.concatenate([before[..., :first], after], axis=-1)

    return replace(
        later,
        plan=held.plan.followed_by(later.plan) if later.plan else None,
        offsets=joined(held.offsets, later.offsets),
        levels=joined(np.ones(firm.shape), later.levels),
        forecast_moves=joined(held.plan.decisions, later.forecast_moves),
        forecast_offsets=joined(held.offsets, later.forecast_offsets),
    )


def _missed_minimums(job: Job, held_plan: Plan) -> list[str]:
    """Return a sentence for each practice that misses its Min income in a held year."""
    firm = job.firm.during(slice(job.firm.held_years))
    hours_lacking = firm.min_hours - held_plan.hours_sold + held_plan.short_hours
    income_lacking = (hours_lacking.clip(0) * firm.price).sum(axis=1)
    is_missed = income_lacking > 1e-6 * firm.min_income

    sentences = []
    for p, practice in enumerate(firm.practices):
        years = np.flatnonzero(is_missed[p]).tolist()
        if not years:
            continue
        minimum = "Min income"
        if job.min_income_cells:
            minimum += f" ({job.min_income_cells[p][years[0]]})"
        amounts = ", ".join(
            f"{in_words(income_lacking[p, t])} in {firm.years[t]}" for t in years
        )
        sentences.append(
            f"{practice} misses its {minimum} by {amounts}: "
            "its people weren't chosen for that."
        )
    return sentences
