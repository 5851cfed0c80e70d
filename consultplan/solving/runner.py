"""This module solves jobs side by side, and reports their progress.

It turns Ctrl-C into the best plans so far.
"""

from __future__ import annotations

import time
from collections.abc import Sequence
from concurrent.futures import wait
from dataclasses import replace
from functools import partial

from ..model.firm import Firm
from ..parallel import Batch, Crew, Seat
from .canonical import in_canonical_order
from .clock import Clock
from .job import NOT_STARTED, Job, Solution, Tell, silently
from .later_years import solve_after_held_years
from .order import is_worth_processes, slowest_first
from .plain_job import needs_kernel, solve_as_it_stands
from .practice import paths

_SECONDS_BETWEEN_REPORTS = 0.25
_JOBS_NAMED = 2  # in a report of progress


def solve_all(
    jobs: Sequence[Job],
    tell: Tell = silently,
    crew: Crew | None = None,
    later: Sequence[Firm] = (),
) -> list[Solution]:
    """Solve the jobs, and return their solutions in the same order.

    `tell` is only ever called from the caller's thread, as Excel requires. The crew's
    side processes get ready meanwhile for the firms that will be solved `later`.
    """
    firms = [job.firm for job in jobs]
    if firms:
        firms.extend(later)
    processes = []
    if crew:
        processes = crew.for_tasks(len(firms), __name__, is_worth_processes(firms))

    prepare = partial(_prepare, any(needs_kernel(job) for job in jobs))
    prepare(tell)  # This process goes first, so that the kernel is compiled only once.

    order = slowest_first(jobs)
    ordered_jobs = [jobs[index] for index in order]
    with Batch(_solve, ordered_jobs, processes, prepare) as batch:
        _watch(batch, tell)
    futures = dict(zip(order, batch.futures, strict=True))
    return [futures[index].result() for index in range(len(jobs))]


def _prepare(with_kernel: bool, tell: Tell = silently) -> None:
    """Get a process ready to solve."""
    if with_kernel:
        paths.prepare_kernel(tell)


def _watch(batch: Batch[Job, Solution], tell: Tell) -> None:
    """Report progress until all jobs are done. Ctrl-C tells them to stop."""
    pending = set(batch.futures)
    while pending:
        try:
            pending = wait(pending, timeout=_SECONDS_BETWEEN_REPORTS).not_done
            if pending:
                _report(batch, len(pending), tell)
        except KeyboardInterrupt:
            batch.cancelled.set()


def _report(batch: Batch[Job, Solution], pending: int, tell: Tell) -> None:
    total = len(batch.futures)
    done = total - pending
    running = batch.progress()
    if batch.cancelled.is_set():
        text = "Stopping."
    else:
        text = "; ".join(progress.text for progress in running[:_JOBS_NAMED])
        if total > 1:
            text = f"{done} of {total} done. {text}"
    partly_done = sum(progress.done for progress in running)
    tell(text, min((done + partly_done) / total, 1))


def _solve(job: Job, seat: Seat) -> Solution:
    """Solve one job within its time limit.

    Its practices are put in order, its held years are played, and its staffing levels
    are applied. What is left goes to the search as it stands.
    """
    if seat.cancelled.is_set():
        return NOT_STARTED
    started = time.monotonic()
    clock = Clock.lasting(job.time_limit, seat.cancelled)
    solve_plain_job = partial(solve_as_it_stands, seat=seat, whole_clock=clock)
    solve_ordered = partial(solve_after_held_years, solve=solve_plain_job, clock=clock)
    solution = in_canonical_order(job, solve_ordered)
    return replace(solution, seconds=time.monotonic() - started)
