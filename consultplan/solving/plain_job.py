"""This module searches one plain job, and says how the search ended.

A plain job has no held years or staffing levels left to apply.
"""

from __future__ import annotations

import logging
import math
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace

from ..money import in_figures
from ..parallel import Progress, Seat
from . import routes, tuning
from .advice import Adviser, known_conflict
from .clock import Clock, Stall
from .decomposition.limit_prices import limit_prices
from .incumbent import Incumbent
from .job import Job, Method, Solution, StageRun, Status
from .leavers import Rounds
from .messages import Message, MessageKind
from .practice import paths
from .search import Search

FREE_AHEAD = Message(
    MessageKind.NOTE,
    "No plan was found that keeps Min income and the limits in the look-ahead years "
    "too, so those hidden years were planned without them. The years shown keep them "
    "all.",
)
STALLED = Message(
    MessageKind.STALLED,
    "The search stopped because it had stalled: it could neither improve the plan nor "
    "narrow the gap.",
)
_PROVED = Message(MessageKind.NO_PLAN, "No plan is possible: this has been proved.")
_NONE_IN_TIME = Message(
    MessageKind.NO_PLAN,
    "No plan was found in time, but one may exist. Raise the Time limit, or ease the "
    "limits.",
)

_LEAST_SECONDS_FOR_ADVICE = 1
_AS_GOOD_AS_NO_TIME = 0.05  # seconds
_TIME_FOR_THE_LEAVERS = 0.5  # of the time that is left, under the method "single"

_log = logging.getLogger(__name__)


@dataclass(eq=False)
class _Running:
    """A running job goes through one incumbent after another, and shows the latest."""

    job: Job
    workers: Executor
    best: Incumbent
    whole_clock: Clock  # for the job's whole time limit
    has_had_a_plan: bool = False
    log: list[StageRun] = field(default_factory=list)

    def watch(self, best: Incumbent) -> None:
        """Follow this incumbent from here on."""
        self.has_had_a_plan = self.has_a_plan()
        self.best = best

    def has_a_plan(self) -> bool:
        """Tell whether this incumbent or an earlier one has had a plan."""
        return self.has_had_a_plan or self.best.plan is not None

    def progress(self) -> Progress:
        best = self.best
        if best.plan:
            state = f"best profit {in_figures(best.profit)}, gap {best.gap:.2%}"
        else:
            state = "no plan yet"
        time_used = 1 - self.whole_clock.left / self.job.time_limit
        return Progress(f"{self.job.name}: {state}", time_used)


def needs_kernel(job: Job) -> bool:
    """Tell whether the job will use the compiled path search."""
    uses_a_route = job.method == Method.AUTO or job.firm.carries_remainders
    return job.firm.whole_people and uses_a_route


def solve_as_it_stands(
    job: Job, clock: Clock, *, seat: Seat, whole_clock: Clock
) -> Solution:
    """Search the job's firm until `clock` expires, and explain the outcome.

    Progress goes to the seat, as a share of `whole_clock`.
    """
    running = _Running(
        job=job,
        workers=seat.workers,
        best=Incumbent(job.firm, job.target_gap),
        whole_clock=whole_clock,
    )
    seat.progress = running.progress
    if conflict := known_conflict(job.firm):
        messages = _PROVED, Message(MessageKind.NO_PLAN, conflict)
        return Solution(Status.INFEASIBLE, messages=messages)

    best, free_ahead = _search_ahead(running, clock)

    notes = _notes_on_the_machine(job)
    if free_ahead and best.plan:
        notes.append(FREE_AHEAD)
    best.messages = notes + best.messages
    if reason := _why_stopped(best, job, clock):
        best.messages.append(reason)
    if best.plan is None and not seat.cancelled.is_set():
        _add_advice(best, running, clock)
    _log.info("%s: objective %s, bound %s", job.name, best.objective, best.bound)

    if job.method == Method.SINGLE:
        route_name = Method.SINGLE.value
    else:
        route_name = routes.route_for(best.firm).name
    return replace(
        _solution_of(best),
        interrupted=seat.cancelled.is_set() and not best.is_closed,
        free_ahead=free_ahead,
        route=route_name,
        stages=tuple(running.log),
    )


def _search_ahead(running: _Running, clock: Clock) -> tuple[Incumbent, bool]:
    """Search, and tell whether the look-ahead years had to be freed of their demands.

    They are freed if no plan is found, as hidden years never make a firm impossible.
    """
    job = running.job
    if job.firm.free_ahead is job.firm:
        return _search(running, clock), False

    first_clock = clock.share_unless(
        tuning.TIME_FOR_THE_YEARS_AHEAD,
        goes_well=running.has_a_plan,
        seconds=tuning.SECONDS_FOR_A_PLAN,
    )
    best = _search(running, first_clock)
    if best.plan or clock.cancelled.is_set():
        return best, False

    running.watch(Incumbent(job.firm.free_ahead, job.target_gap))
    return _search(running, clock), True


def _search(running: _Running, clock: Clock) -> Incumbent:
    """Search the watched firm by the job's method, and price its limits."""
    job = running.job
    route = routes.route_for(running.best.firm)
    solver = routes.solver_on(route, job.solver)
    search = Search(running.best, solver, running.workers, log=running.log)
    if job.stored and job.stored.plan and not job.firm.carries_remainders:
        search.best.offer(job.stored.plan.moves)
    if job.method == Method.SINGLE:
        return _in_one_model(running, route, search, clock=clock)

    _log.info("%s takes the route '%s'.", job.name, route.name)
    best, last_search = _on_route(running, route, search, clock=clock)
    has_its_offsets = best.firm is last_search.best.firm
    if best.plan and best.firm.limits and has_its_offsets and last_search.has_columns:
        best.limit_prices = limit_prices(last_search.generation, best.plan, clock)
    return best


def _on_route(
    running: _Running, route: routes.Route, search: Search, clock: Clock
) -> tuple[Incumbent, Search]:
    """Run a route until it ends or stalls. Return the best, and the last search made.

    Under carried remainders, each set of offsets has a search of its own.
    """
    job = running.job
    clock = clock.unless(Stall(lambda: running.best.gap, job.time_limit))
    routes.run(search, route.start, clock)
    if not job.firm.carries_remainders:
        routes.run(search, route.draft + route.finish, clock)
        return search.best, search

    rounds = Rounds(job, route, search, watch=running.watch)
    best = rounds.solve(clock)
    return best, rounds.search


def _in_one_model(
    running: _Running, route: routes.Route, search: Search, clock: Clock
) -> Incumbent:
    """Search by the method "single".

    Carried remainders are first chosen as the default method does, so that both count
    the same exits.
    """
    best = search.best
    if best.firm.carries_remainders:
        route_clock = clock.share_unless(
            _TIME_FOR_THE_LEAVERS, goes_well=lambda: not running.has_a_plan()
        )
        by_route, _ = _on_route(running, route, search, clock=route_clock)
        if by_route.plan is None or by_route.is_off_the_rates:
            return by_route
        best = Incumbent(by_route.firm, by_route.target_gap)
        running.watch(best)
        best.offer(by_route.plan.moves)

    single = Search(best, running.job.solver, running.workers, log=running.log)
    routes.run(single, [routes.SINGLE], clock)
    return best.on_the_rates()


def _notes_on_the_machine(job: Job) -> list[Message]:
    """Say which of the usual tools this machine lacks."""
    notes = []
    if job.solver.notice:
        notes.append(Message(MessageKind.NOTE, job.solver.notice))
    if needs_kernel(job) and not paths.has_numba():
        notes.append(Message(MessageKind.NOTE, paths.WITHOUT_NUMBA))
    return notes


def _why_stopped(best: Incumbent, job: Job, clock: Clock) -> Message | None:
    """Say why the search ended, unless it has a plan within the target gap."""
    if best.impossible:
        return _PROVED
    if best.is_closed:
        return None
    if clock.cancelled.is_set():
        text = "Stopped at your request."
        if best.plan:
            text += " This is the best plan so far."
        return Message(MessageKind.STOPPED, text)
    if best.plan is None:
        return _NONE_IN_TIME
    if best.cut_short or clock.left < _AS_GOOD_AS_NO_TIME:
        text = (
            f"The time limit of {job.time_limit:g} seconds cut the search short. "
            "More time may narrow the gap."
        )
        return Message(MessageKind.CUT_SHORT, text)
    return STALLED


def _add_advice(best: Incumbent, running: _Running, clock: Clock) -> None:
    """Say what would give the firm a plan, if that can be found.

    Advice may use the grace that every time limit has: an unexplained failure helps
    nobody.
    """
    seconds = max(clock.left, _LEAST_SECONDS_FOR_ADVICE)
    adviser = Adviser(
        firm=best.firm,
        solver=running.job.solver,
        workers=running.workers,
        clock=Clock.lasting(seconds, clock.cancelled),
        min_income_cells=running.job.min_income_cells,
    )
    if advice := adviser.explain(proved=best.impossible):
        best.messages.append(Message(MessageKind.NO_PLAN, advice))


def _solution_of(best: Incumbent) -> Solution:
    without_a_plan = Solution(
        status=_status_of(best),
        bound=best.bound if math.isfinite(best.bound) else None,
        messages=tuple(best.messages),
        offsets=best.firm.offsets if best.firm.carries_remainders else None,
    )
    if best.plan is None:
        return without_a_plan
    return replace(
        without_a_plan,
        plan=best.plan,
        objective=best.objective,
        gap=best.gap,
        limit_prices=best.limit_prices,
    )


def _status_of(best: Incumbent) -> Status:
    if best.impossible:
        return Status.INFEASIBLE
    if best.plan is None:
        return Status.NO_PLAN
    if best.is_closed and not best.is_off_the_rates:
        return Status.OPTIMAL
    return Status.FEASIBLE
