"""A job whose first years aren't searched: they follow its parent's plan, or an own plan. The rest is a job itself."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..model.arrays import Floats
from ..model.breaches import breaches, cuts
from ..model.flows import play
from ..model.held_years import years_after
from ..model.own_plan import own_decisions
from ..model.plan import Plan
from ..model.remainders import mended_offsets, off_the_rates
from ..money import in_words
from . import tuning
from .clock import Clock
from .job import Job, Parent, Solution, Status
from .messages import Message, MessageKind
from .staffed_search import Search, for_the_forecast, solve_staffed

NO_PARENT = Message(
    MessageKind.NO_PLAN, "The scenario whose plan this one starts from has none."
)
_NOBODY_TO_LEAVE = Message(
    MessageKind.NO_PLAN,
    "These numbers leave fewer people than are known to leave. Check Leaving on the Known moves tab.",
)


def solve_after_held_years(job: Job, search: Search, clock: Clock) -> Solution:
    firm, parent = job.firm, job.parent
    if not firm.held_years:
        return solve_staffed(job, search, clock)
    if parent is None or (followed := parent.solution.plan) is None:
        return Solution(Status.NO_PLAN, messages=(NO_PARENT,))
    offsets, decisions = _held_decisions(job, parent.solution, followed)
    early = replace(
        firm.during(slice(firm.held_years)), offsets=offsets[..., : firm.held_years]
    )
    held = play(early, decisions[..., : firm.held_years])
    if (early.leaving > held.known_leavers + 1e-6).any():
        return Solution(Status.INFEASIBLE, messages=(_NOBODY_TO_LEAVE,))
    if parent.lacks_only_own_numbers and np.allclose(
        held.decisions, followed.first(firm.held_years).decisions, 0, 1e-7
    ):
        return replace(parent.solution, limit_prices={}, stages=())
    found = _later_years(job, parent, held, offsets, search, clock)
    if found.plan is None:
        return replace(found, bound=None)
    found = for_the_forecast(job, found, found.plan.decisions, followed)
    remarks = (
        *cuts(early, held, followed.first(firm.held_years)),
        *breaches(early, held),
        *_missed_minimums(job, held),
    )
    breached = [Message(MessageKind.BREACH, text) for text in remarks]
    return replace(found, messages=(*found.messages, *breached))


def _held_decisions(
    job: Job, parent: Solution, followed: Plan
) -> tuple[Floats, Floats]:
    """With the offsets. Those are the parent's, but for any that other headcounts would take off the rates."""
    firm = job.firm
    offsets = (
        parent.offsets
        if firm.carries_remainders and parent.offsets is not None
        else firm.offsets
    )
    if not firm.own_plan:
        return offsets, followed.decisions
    firm = replace(firm, offsets=offsets)
    for _ in range(tuning.LEAVER_ROUNDS):
        plan = play(firm, decisions := own_decisions(firm, followed))
        if not firm.carries_remainders or not off_the_rates(firm, plan):
            return firm.offsets, decisions
        firm = replace(firm, offsets=mended_offsets(firm, plan))
    return firm.offsets, own_decisions(firm, followed)


def _later_years(
    job: Job, parent: Parent, held: Plan, offsets: Floats, search: Search, clock: Clock
) -> Solution:
    """Its arrays are for all years, and its objective and bound for the later ones."""
    firm, first = job.firm, job.firm.held_years
    if first == len(firm.years):
        return Solution(
            Status.OPTIMAL,
            held,
            0,
            0,
            0,
            offsets=offsets if firm.carries_remainders else None,
        )
    start = replace(
        parent.solution, offsets=offsets if firm.carries_remainders else None
    ).since(first)
    rest = replace(
        job,
        firm=years_after(firm, held),
        parent=Parent(parent.years[first:], start),
        stored=job.stored and job.stored.since(first),
        min_income_cells=[cells[first:] for cells in job.min_income_cells],
    )
    found = solve_staffed(rest, search, clock)

    def joined(before: Floats, after: Floats | None) -> Floats | None:
        return (
            None
            if after is None
            else np.concatenate([before[..., :first], after], axis=-1)
        )

    return replace(
        found,
        plan=found.plan and held.followed_by(found.plan),
        offsets=joined(offsets, found.offsets),
        levels=joined(np.ones(firm.shape), found.levels),
        forecast_moves=joined(held.decisions, found.forecast_moves),
        forecast_offsets=joined(offsets, found.forecast_offsets),
    )


def _missed_minimums(job: Job, held: Plan) -> Iterator[str]:
    firm = job.firm.during(slice(job.firm.held_years))
    lacking = (
        (firm.min_hours - held.hours_sold + held.short_hours).clip(0) * firm.price
    ).sum(axis=1)
    is_missed = lacking > 1e-6 * firm.min_income
    for p in np.flatnonzero(is_missed.any(axis=1)).tolist():
        cell = (
            f" ({job.min_income_cells[p][int(is_missed[p].argmax())]})"
            if job.min_income_cells
            else ""
        )
        amounts = ", ".join(
            f"{in_words(lacking[p, t])} in {firm.years[t]}"
            for t in np.flatnonzero(is_missed[p])
        )
        yield f"{firm.practices[p]} misses its Min income{cell} by {amounts}: its people weren't chosen for that."
