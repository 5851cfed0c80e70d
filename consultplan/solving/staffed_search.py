"""Staffing levels: the plan is chosen for a scaled demand, and then meets the whole forecast."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..model.accounts import objective
from ..model.arrays import Floats
from ..model.flows import play
from ..model.futures import likely_profits
from ..model.plan import Plan
from ..model.staffing_levels import levels_for_chance, typed_levels
from ..model.verifier import broken_rules
from . import tuning
from .clock import Clock
from .job import Job, Parent, Solution, Status
from .messages import Message, MessageKind

Search = Callable[[Job, Clock], Solution]
ROUGH = Message(
    MessageKind.KEPT_SHORT,
    "The search at the chosen levels was kept short. To narrow its gap, type them as Staffing level on Rates.",
)
_CHOOSING_SEED = (
    0,
    2**32,
)  # no Random seed gives these futures, so those that report the gain are fresh


def for_the_forecast(
    job: Job, found: Solution, moves: Floats, followed: Plan | None = None
) -> Solution:
    """With the plan in which these moves meet the whole forecast. Any held years add their worth."""
    assert found.objective is not None and found.bound is not None
    firm, staffed = found.as_planned(job.firm), found.as_staffed(job.firm)
    plan, chosen = play(firm, moves), play(staffed, moves)
    worth = objective(staffed, chosen)
    if broken := broken_rules(firm, plan, parent=followed) + broken_rules(
        staffed, chosen, worth
    ):
        raise RuntimeError(f"A plan failed the verifier: {broken[:3]}")
    room = found.bound - found.objective
    gap = room / max(abs(worth), 1)
    status: Status = (
        Status.OPTIMAL
        if gap <= job.target_gap and not found.says(MessageKind.OFF_THE_RATES)
        else Status.FEASIBLE
    )
    held = worth - found.objective
    stages = tuple(
        one._replace(objective=one.objective + held, bound=one.bound + held)
        for one in found.stages
    )
    return replace(
        found,
        plan=plan,
        objective=worth,
        bound=worth + room,
        gap=gap,
        status=status,
        stages=stages,
    )


def _at_levels(job: Job, levels: Floats, search: Search, clock: Clock) -> Solution:
    staffed = job.firm.staffed_to(levels)
    found = search(replace(job, firm=staffed), clock)
    if staffed is job.firm or found.plan is None:
        return found
    return for_the_forecast(job, replace(found, levels=levels), found.plan.decisions)


def solve_staffed(job: Job, search: Search, clock: Clock) -> Solution:
    """A plan with staffing levels comes with the plan for the forecast, around which its futures are placed."""
    firm, typed, started = job.firm, typed_levels(job.firm), time.monotonic()
    if (typed == 1).all() and not firm.spreads:
        return search(job, clock)
    if (
        job.stored
        and job.stored.levels is not None
        and job.stored.forecast_moves is not None
    ):
        found = _at_levels(
            job, job.stored.levels, search, clock
        )  # its levels stay, as its leavers do
        return replace(
            found,
            forecast_moves=job.stored.forecast_moves,
            forecast_offsets=job.stored.forecast_offsets,
        )
    if job.parent and job.parent.is_the_plain_plan and job.parent.solution.plan:
        forecast = job.parent.solution
    else:
        forecast = search(_rough(job), clock.share(tuning.TIME_FOR_THE_FORECAST))
    if not firm.spreads:
        found = _at_levels(job, typed, search, clock)
    elif (typed == 1).all():
        found = _for_chance(job, forecast, search, clock, started)
        forecast = found if found.levels is None else forecast
    else:
        to_beat = _at_levels(
            _rough(job), typed, search, clock.share(tuning.TIME_FOR_THE_FORECAST)
        )
        found = _for_chance(job, to_beat, search, clock, started)
    if found.plan is None or forecast.plan is None:
        return found
    return replace(
        found, forecast_moves=forecast.plan.decisions, forecast_offsets=forecast.offsets
    )


def _for_chance(
    job: Job, forecast: Solution, search: Search, clock: Clock, started: float
) -> Solution:
    """The plan at the levels that are proposed must clearly beat the one at the typed levels in the futures."""
    firm, plain = job.firm, typed_levels(job.firm)
    if forecast.plan is None:
        return (
            _at_levels(job, plain, search, clock)
            if forecast.status == Status.NO_PLAN
            else forecast
        )
    took = max(
        time.monotonic() - started, job.parent.solution.seconds if job.parent else 0
    )
    job = replace(job, parent=Parent(firm.years, forecast))
    if chosen := _better_than(forecast.plan, job, search, clock, took):
        return chosen
    if (
        forecast.gap is not None
        and forecast.gap <= job.target_gap
        and not clock.expired
    ):
        return replace(forecast, status=Status.OPTIMAL)
    chosen = _at_levels(job, plain, search, clock)
    return chosen if chosen.plan else replace(forecast, status=Status.FEASIBLE)


def _better_than(
    plain: Plan, job: Job, search: Search, clock: Clock, took: float
) -> Solution | None:
    """The plan at the best levels, if it gains. The plain one `took` so many seconds."""
    to_beat = _profits(job, plain)

    def gains(plan: Plan) -> bool:
        more = (_profits(job, plan) - to_beat).sum(axis=1)
        return bool(
            more.mean() > tuning.STANDARD_ERRORS * more.std() / math.sqrt(len(more))
        )

    levels = _best_levels(job, to_beat, search, clock.share(tuning.SIDE_STEP))
    seconds = max(tuning.LONGER_FOR_LEVELS * took, tuning.SECONDS_FOR_A_PLAN)
    found = _at_levels(
        replace(job, is_worth_proving=gains, stored=None),
        levels,
        search,
        clock.share(tuning.TIME_FOR_THE_LEVELS, seconds),
    )
    if found.status == Status.FEASIBLE and not found.interrupted:
        found = replace(
            found,
            messages=(
                *(one for one in found.messages if not one.explains_the_gap),
                ROUGH,
            ),
        )
    return found if found.plan and gains(found.plan) else None


def _best_levels(
    job: Job, plain_profits: Floats, search: Search, clock: Clock
) -> Floats:
    """Where there are several to try, each practice takes those under which it did best."""
    tries = levels_for_chance(job.firm)
    if len(tries) == 1:
        return tries[0]
    found = [
        (levels, _at_levels(_rough(job), levels, search, clock).plan)
        for levels in tries
    ]
    judged = [
        (typed_levels(job.firm), plain_profits),
        *((one, _profits(job, plan)) for one, plan in found if plan),
    ]
    best = np.argmax([profits.mean(axis=0) for _, profits in judged], axis=0)
    return np.array(
        [judged[choice][0][practice] for practice, choice in enumerate(best)]
    )


def _rough(job: Job) -> Job:
    return replace(job, target_gap=max(job.target_gap, tuning.DRAFT_GAP), stored=None)


def _profits(job: Job, plan: Plan) -> Floats:
    firm = job.firm
    futures = int(
        np.clip(
            tuning.PLACES_TO_CHOOSE_BY / math.prod(firm.shape),
            *tuning.FUTURES_TO_CHOOSE_BY,
        )
    )
    return likely_profits(
        firm.shown, plan.shown(firm), futures, firm.spreads, _CHOOSING_SEED
    )
