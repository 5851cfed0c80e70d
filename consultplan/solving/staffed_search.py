"""This module solves a job at staffing levels, whether typed or chosen for chance.

The plan is chosen for a scaled demand, and then meets the whole forecast.
"""

from __future__ import annotations

import math
import time
from dataclasses import replace

import numpy as np

from ..model.accounts import objective
from ..model.arrays import Floats
from ..model.firm import Firm
from ..model.flows import play
from ..model.futures import likely_profits
from ..model.plan import Plan
from ..model.staffing_levels import levels_for_chance, typed_levels
from ..model.verifier import broken_rules
from . import tuning
from .clock import Clock
from .job import Job, Parent, Solution, SolveJob, Status
from .messages import Message, MessageKind

ROUGH = Message(
    MessageKind.KEPT_SHORT,
    "The search at the chosen levels was kept short. To narrow its gap, type them as "
    "Staffing level on Rates.",
)
# No Random seed gives these futures, so those that report the gain are fresh.
_CHOOSING_SEED = (0, 2**32)


def solve_staffed(job: Job, solve: SolveJob, clock: Clock) -> Solution:
    """Solve a job at its staffing levels, if it has any.

    A plan with staffing levels comes with the plan for the forecast, around which its
    futures are placed.
    """
    staffing = _Staffing(solve)
    typed = typed_levels(job.firm)
    has_typed_levels = (typed != 1).any()
    if not has_typed_levels and not job.firm.spreads:
        return solve(job, clock)

    stored = job.stored
    if stored and stored.levels is not None and stored.forecast_moves is not None:
        # A stored plan's levels stay, as its leavers do.
        return replace(
            staffing.at_levels(job, stored.levels, clock),
            forecast_moves=stored.forecast_moves,
            forecast_offsets=stored.forecast_offsets,
        )

    if job.parent and job.parent.is_the_plain_plan and job.parent.solution.plan:
        forecast = job.parent.solution
    else:
        forecast = solve(_rough(job), clock.share(tuning.TIME_FOR_THE_FORECAST))

    if not job.firm.spreads:
        solution = staffing.at_levels(job, typed, clock)
    elif has_typed_levels:
        short_clock = clock.share(tuning.TIME_FOR_THE_FORECAST)
        plain = staffing.at_levels(_rough(job), typed, short_clock)
        solution = staffing.for_chance(job, plain, clock)
    else:
        solution = staffing.for_chance(job, forecast, clock)
        if solution.levels is None:
            forecast = solution

    if solution.plan is None or forecast.plan is None:
        return solution
    return replace(
        solution,
        forecast_moves=forecast.plan.decisions,
        forecast_offsets=forecast.offsets,
    )


def for_the_forecast(
    job: Job, solution: Solution, moves: Floats, followed: Plan | None = None
) -> Solution:
    """Return the solution with the plan in which these moves meet the whole forecast.

    Any held years, which have `followed` another plan, add their worth to its figures.
    """
    assert solution.objective is not None
    assert solution.bound is not None
    firm = solution.as_planned(job.firm)
    staffed_firm = solution.as_staffed(job.firm)
    plan = play(firm, moves)
    plan_at_levels = play(staffed_firm, moves)
    worth = objective(staffed_firm, plan_at_levels)

    broken = [
        *broken_rules(firm, plan, parent=followed),
        *broken_rules(staffed_firm, plan_at_levels, worth),
    ]
    if broken:
        raise RuntimeError(f"A plan failed the verifier: {broken[:3]}")

    room = solution.bound - solution.objective
    gap = room / max(abs(worth), 1)
    is_optimal = gap <= job.target_gap and not solution.says(MessageKind.OFF_THE_RATES)
    added = worth - solution.objective
    stages = tuple(
        stage._replace(objective=stage.objective + added, bound=stage.bound + added)
        for stage in solution.stages
    )
    return replace(
        solution,
        status=Status.OPTIMAL if is_optimal else Status.FEASIBLE,
        plan=plan,
        objective=worth,
        bound=worth + room,
        gap=gap,
        stages=stages,
    )


class _Staffing:
    """These are the solves that one job takes at different staffing levels.

    The plain plan is the one at the typed levels, which chosen levels have to beat.
    """

    def __init__(self, solve: SolveJob) -> None:
        self._solve = solve
        self._started = time.monotonic()

    def at_levels(self, job: Job, levels: Floats, clock: Clock) -> Solution:
        """Plan for the demand at these levels, and let that plan meet the forecast."""
        staffed_firm = job.firm.staffed_to(levels)
        solution = self._solve(replace(job, firm=staffed_firm), clock)
        if staffed_firm is job.firm or solution.plan is None:
            return solution
        moves = solution.plan.decisions
        return for_the_forecast(job, replace(solution, levels=levels), moves)

    def for_chance(self, job: Job, plain: Solution, clock: Clock) -> Solution:
        """Return a plan at chosen levels, if it clearly beats the plain one.

        Otherwise finish the plain one, which may be only a draft.
        """
        typed = typed_levels(job.firm)
        if plain.status == Status.NO_PLAN:
            return self.at_levels(job, typed, clock)
        if plain.plan is None:
            return plain

        seconds = time.monotonic() - self._started
        if job.parent:
            seconds = max(seconds, job.parent.solution.seconds)
        job = replace(job, parent=Parent(job.firm.years, plain))
        if better := self._better_than(plain.plan, job, clock, plain_seconds=seconds):
            return better

        is_closed = plain.gap is not None and plain.gap <= job.target_gap
        if is_closed and not clock.expired:
            return replace(plain, status=Status.OPTIMAL)
        finished = self.at_levels(job, typed, clock)
        return finished if finished.plan else replace(plain, status=Status.FEASIBLE)

    def _better_than(
        self, plain: Plan, job: Job, clock: Clock, plain_seconds: float
    ) -> Solution | None:
        """Return the plan at the best levels, if it gains in the futures."""
        plain_profits = _profits(job.firm, plain)

        def gains(plan: Plan) -> bool:
            gain = (_profits(job.firm, plan) - plain_profits).sum(axis=1)
            noise = tuning.STANDARD_ERRORS * gain.std() / math.sqrt(len(gain))
            return bool(gain.mean() > noise)

        levels = self._best_levels(job, plain_profits, clock.share(tuning.SIDE_STEP))
        most_seconds = max(
            tuning.LONGER_FOR_LEVELS * plain_seconds, tuning.SECONDS_FOR_A_PLAN
        )
        solution = self.at_levels(
            replace(job, is_worth_proving=gains, stored=None),
            levels,
            clock.share(tuning.TIME_FOR_THE_LEVELS, most_seconds),
        )
        if solution.plan is None or not gains(solution.plan):
            return None
        if solution.status == Status.FEASIBLE and not solution.interrupted:
            return _as_kept_short(solution)
        return solution

    def _best_levels(self, job: Job, plain_profits: Floats, clock: Clock) -> Floats:
        """Choose for each practice the proposed levels under which it does best."""
        proposals = levels_for_chance(job.firm)
        if len(proposals) == 1:
            return proposals[0]
        plans = [self.at_levels(_rough(job), each, clock).plan for each in proposals]

        candidates = [typed_levels(job.firm)]
        mean_profits = [plain_profits.mean(axis=0)]
        for levels, plan in zip(proposals, plans, strict=True):
            if plan:
                candidates.append(levels)
                mean_profits.append(_profits(job.firm, plan).mean(axis=0))
        choices = np.argmax(mean_profits, axis=0)
        return np.array([candidates[choice][p] for p, choice in enumerate(choices)])


def _as_kept_short(solution: Solution) -> Solution:
    """Say that the search was kept short, in place of any other reason for its gap."""
    others = [message for message in solution.messages if not message.explains_the_gap]
    return replace(solution, messages=(*others, ROUGH))


def _rough(job: Job) -> Job:
    """Return the job for a draft, which needs no close proof."""
    return replace(job, target_gap=max(job.target_gap, tuning.DRAFT_GAP), stored=None)


def _profits(firm: Firm, plan: Plan) -> Floats:
    """Return a plan's profit by [future, practice], for choosing levels."""
    affordable = tuning.PLACES_TO_CHOOSE_BY / math.prod(firm.shape)
    futures = int(np.clip(affordable, tuning.FEWEST_FUTURES, tuning.MOST_FUTURES))
    return likely_profits(
        firm.shown, plan.shown(firm), futures, spreads=firm.spreads, seed=_CHOOSING_SEED
    )
