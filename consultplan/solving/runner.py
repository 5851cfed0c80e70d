"""Solves firms side by side, reports progress, and turns Ctrl-C into the best plans so far."""

from __future__ import annotations

import logging
import math
import time
from collections.abc import Sequence
from concurrent.futures import Executor, wait
from dataclasses import dataclass, field, replace
from functools import partial

from ..model.firm import Firm
from ..money import in_figures
from ..parallel import Batch, Crew, Progress, Seat
from . import routes, tuning
from .advice import Adviser, known_conflict
from .canonical import in_canonical_order
from .clock import Clock, Stall
from .decomposition.limit_prices import limit_prices
from .incumbent import Incumbent
from .job import NOT_STARTED, Job, Method, Solution, StageRun, Status, Tell, silently
from .later_years import solve_after_held_years
from .leavers import Rounds
from .messages import Message, MessageKind
from .order import is_worth_processes, slowest_first
from .practice import paths
from .search import Search

FREE_AHEAD = Message(
    MessageKind.NOTE,
    "No plan was found that keeps Min income and the limits in the look-ahead years too, so those hidden years were "
    "planned without them. The years shown keep them all.",
)
_PROVED = Message(MessageKind.NO_PLAN, "No plan is possible: this has been proved.")
STALLED = Message(
    MessageKind.STALLED,
    "The search stopped because it had stalled: it could neither improve the plan nor narrow the gap.",
)


@dataclass(eq=False)
class _Running:
    job: Job
    best: Incumbent
    clock: Clock
    has_had_a_plan: bool = False
    log: list[StageRun] = field(default_factory=list)

    def watch(self, best: Incumbent) -> None:
        self.has_had_a_plan, self.best = self.has_a_plan(), best

    def has_a_plan(self) -> bool:
        return self.has_had_a_plan or self.best.plan is not None

    def progress(self) -> Progress:
        best = self.best
        state = (
            f"best profit {in_figures(best.profit)}, gap {best.gap:.2%}"
            if best.plan
            else "no plan yet"
        )
        return Progress(
            f"{self.job.name}: {state}", 1 - self.clock.left / self.job.time_limit
        )


def solve_all(
    jobs: Sequence[Job],
    tell: Tell = silently,
    crew: Crew | None = None,
    later: Sequence[Firm] = (),
) -> list[Solution]:
    """`tell` is only ever called from the caller's thread, as Excel requires.

    Side processes get ready meanwhile for the firms that will be solved `later`.
    """
    firms = [*(job.firm for job in jobs), *later] if jobs else []
    processes = (
        crew.for_tasks(len(firms), __name__, is_worth_processes(firms)) if crew else []
    )
    prepare = partial(_prepare, any(map(_needs_kernel, jobs)))
    prepare(tell)  # here first, so that the kernel is compiled only once
    order = slowest_first(jobs)
    with Batch(_solve, [jobs[index] for index in order], processes, prepare) as batch:
        _watch(batch, tell)
    return [batch.futures[order.index(index)].result() for index in range(len(jobs))]


def _prepare(needs_kernel: bool, tell: Tell = silently) -> None:
    if needs_kernel:
        paths.prepare_kernel(tell)


def _watch(batch: Batch[Job, Solution], tell: Tell) -> None:
    pending, total = set(batch.futures), len(batch.futures)
    while pending:
        try:
            pending = wait(pending, timeout=0.25).not_done
            if pending:
                running, done = batch.progress(), total - len(pending)
                count = f"{done} of {total} done. " if total > 1 else ""
                text = (
                    "Stopping."
                    if batch.cancelled.is_set()
                    else count + "; ".join(one.text for one in running[:2])
                )
                tell(text, min((done + sum(one.done for one in running)) / total, 1))
        except KeyboardInterrupt:
            batch.cancelled.set()


def _solve(job: Job, seat: Seat) -> Solution:
    cancelled = seat.cancelled
    if cancelled.is_set():
        return NOT_STARTED
    started, clock = time.monotonic(), Clock.lasting(job.time_limit, cancelled)
    search = partial(_solve_as_it_stands, seat, clock)
    solution = in_canonical_order(
        job, lambda ordered: solve_after_held_years(ordered, search, clock)
    )
    return replace(solution, seconds=time.monotonic() - started)


def _solve_as_it_stands(
    seat: Seat, whole_clock: Clock, job: Job, clock: Clock
) -> Solution:
    cancelled, running = (
        seat.cancelled,
        _Running(job, Incumbent(job.firm, job.target_gap), whole_clock),
    )
    seat.progress = running.progress
    if conflict := known_conflict(job.firm):
        return Solution(
            Status.INFEASIBLE,
            messages=(_PROVED, Message(MessageKind.NO_PLAN, conflict)),
        )
    best, free_ahead = _search_ahead(running, seat.workers, clock)
    without_numba = (
        paths.WITHOUT_NUMBA if _needs_kernel(job) and not paths.has_numba() else ""
    )
    notices = (
        job.solver.notice,
        without_numba,
    )
    notes = [Message(MessageKind.NOTE, text) for text in notices if text]
    if free_ahead and best.plan:
        notes.append(FREE_AHEAD)
    best.messages = [*notes, *best.messages]
    if reason := _why_stopped(best, job, clock):
        best.messages.append(reason)
    if best.plan is None and not cancelled.is_set():
        # Advice may use the grace that every time limit has: an unexplained failure helps nobody.
        grace = Clock.lasting(max(clock.left, 1), cancelled)
        advice = Adviser(
            best.firm, job.solver, seat.workers, grace, job.min_income_cells
        ).explain(best.impossible)
        if advice:
            best.messages.append(Message(MessageKind.NO_PLAN, advice))
    logging.getLogger(__name__).info(
        "%s: objective %s, bound %s", job.name, best.objective, best.bound
    )
    solution = _solution(best, cancelled.is_set() and not best.is_closed)
    route = (
        Method.SINGLE.value
        if job.method == Method.SINGLE
        else routes.route_for(best.firm).name
    )
    return replace(
        solution, free_ahead=free_ahead, route=route, stages=tuple(running.log)
    )


def _needs_kernel(job: Job) -> bool:
    return job.firm.whole_people and (
        job.method == Method.AUTO or job.firm.carries_remainders
    )


def _search_ahead(
    running: _Running, workers: Executor, clock: Clock
) -> tuple[Incumbent, bool]:
    """The hidden years never make a firm impossible. Also returns whether they were freed of their demands."""
    job = running.job
    if job.firm.free_ahead is job.firm:
        return _search(running, workers, clock), False
    best = _search(
        running,
        workers,
        clock.share_unless(
            tuning.TIME_FOR_THE_YEARS_AHEAD,
            running.has_a_plan,
            tuning.SECONDS_FOR_A_PLAN,
        ),
    )
    if best.plan or clock.cancelled.is_set():
        return best, False
    running.watch(Incumbent(job.firm.free_ahead, job.target_gap))
    return _search(running, workers, clock), True


def _search(running: _Running, workers: Executor, whole_clock: Clock) -> Incumbent:
    job, route = running.job, routes.route_for(running.best.firm)
    search = Search(
        running.best, routes.solver_on(route, job.solver), workers, running.log
    )
    if job.stored and job.stored.plan and not job.firm.carries_remainders:
        search.best.offer(job.stored.plan.moves)
    if job.method == Method.SINGLE:
        return _in_one_model(running, route, search, whole_clock)
    logging.getLogger(__name__).info("%s takes the route '%s'.", job.name, route.name)
    best, search = _on_route(running, route, search, whole_clock)
    if (
        best.plan
        and best.firm is search.best.firm
        and best.firm.limits
        and search.has_columns
    ):
        best.limit_prices = limit_prices(search.generation, best.plan, whole_clock)
    return best


def _on_route(
    running: _Running, route: routes.Route, search: Search, clock: Clock
) -> tuple[Incumbent, Search]:
    job = running.job
    clock = clock.unless(Stall(lambda: running.best.gap, job.time_limit))
    routes.run(search, route.start, clock)
    if not job.firm.carries_remainders:
        routes.run(search, (*route.draft, *route.finish), clock)
        return search.best, search
    rounds = Rounds(job, route, search, running.watch)
    return rounds.solve(clock), rounds.search


def _in_one_model(
    running: _Running, route: routes.Route, search: Search, clock: Clock
) -> Incumbent:
    """Carried remainders are first chosen as the default method does, so that both count the same exits."""
    best = search.best
    if best.firm.carries_remainders:
        first, _ = _on_route(
            running,
            route,
            search,
            clock.share_unless(0.5, lambda: not running.has_a_plan()),
        )
        if first.plan is None or first.is_off_the_rates:
            return first
        running.watch(best := Incumbent(first.firm, first.target_gap))
        best.offer(first.plan.moves)
    routes.run(
        Search(best, running.job.solver, search.workers, running.log),
        [routes.SINGLE],
        clock,
    )
    return best.on_the_rates()


def _why_stopped(best: Incumbent, job: Job, clock: Clock) -> Message | None:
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
        return Message(
            MessageKind.NO_PLAN,
            "No plan was found in time, but one may exist. Raise the Time limit, or ease the limits.",
        )
    if best.cut_short or clock.left < 0.05:
        return Message(
            MessageKind.CUT_SHORT,
            f"The time limit of {job.time_limit:g} seconds cut the search short. More time may narrow the gap.",
        )
    return STALLED


def _solution(best: Incumbent, interrupted: bool) -> Solution:
    bound, messages = (
        best.bound if math.isfinite(best.bound) else None,
        tuple(best.messages),
    )
    offsets = best.firm.offsets if best.firm.carries_remainders else None
    if best.plan is None:
        status: Status = Status.INFEASIBLE if best.impossible else Status.NO_PLAN
        return Solution(
            status, None, None, bound, None, 0, messages, {}, interrupted, offsets
        )
    status = (
        Status.OPTIMAL
        if best.is_closed and not best.is_off_the_rates
        else Status.FEASIBLE
    )
    figures = best.objective, bound, best.gap, 0
    return Solution(
        status, best.plan, *figures, messages, best.limit_prices, interrupted, offsets
    )
