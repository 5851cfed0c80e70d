"""Solves firms side by side, reports progress, and turns Ctrl-C into the best plans so far."""

from __future__ import annotations

import logging
import math
import threading
import time
from collections.abc import Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from typing import NamedTuple

from .advice import Adviser
from .clock import Clock, core_count
from .decomposition.search import solve_by_practice
from .incumbent import Incumbent
from .job import Job, Solution, Status, Tell
from .practice import paths
from .whole_model import solve_single


class _Running(NamedTuple):
    name: str
    best: Incumbent


def solve_all(jobs: Sequence[Job], tell: Tell = lambda _: None) -> list[Solution]:
    """`tell` is only ever called from the caller's thread, as Excel requires."""
    has_numba = not any(job.firm.whole_people and job.method == "auto" for job in jobs) or paths.prepare_kernel(tell)
    cancelled = threading.Event()
    running: list[_Running] = []
    with ThreadPoolExecutor(core_count()) as workers, ThreadPoolExecutor(core_count()) as leaders:
        futures = [leaders.submit(_solve, job, workers, cancelled, running, has_numba) for job in jobs]
        try:
            _watch(futures, running, cancelled, tell)
        finally:
            cancelled.set()
    return [future.result() for future in futures]


def _watch(futures: list[Future[Solution]], running: list[_Running], cancelled: threading.Event, tell: Tell) -> None:
    pending = set(futures)
    while pending:
        try:
            pending = wait(pending, timeout=0.25).not_done
            if pending:
                count = f"{len(futures) - len(pending)} of {len(futures)} done. " if len(futures) > 1 else ""
                tell("Stopping." if cancelled.is_set() else count + "; ".join(map(_progress, running[:2])))
        except KeyboardInterrupt:
            cancelled.set()


def _progress(running: _Running) -> str:
    name, best = running
    return f"{name}: best profit {best.profit:,.0f}, gap {best.gap:.2%}" if best.plan else f"{name}: no plan yet"


def _solve(
    job: Job, workers: Executor, cancelled: threading.Event, running: list[_Running], has_numba: bool
) -> Solution:
    if cancelled.is_set():
        return Solution("no_plan", messages=("Stopped before this scenario was started.",), interrupted=True)
    started, clock = time.monotonic(), Clock.lasting(job.time_limit, cancelled)
    best = Incumbent(job.firm, job.target_gap)
    best.messages.extend(filter(None, [job.solver.notice]))
    running.append(entry := _Running(job.name, best))
    try:
        if job.method == "single":
            solve_single(best, job.solver, clock)
        else:
            best.messages.extend([paths.WITHOUT_NUMBA] if job.firm.whole_people and not has_numba else [])
            solve_by_practice(best, job.solver, workers, clock)
        best.messages.extend(filter(None, [_why_stopped(best, job, clock)]))
        if best.plan is None and not cancelled.is_set():
            # Advice may use the grace that every time limit has: an unexplained failure helps nobody.
            grace = Clock.lasting(max(clock.left, 1), cancelled)
            advice = Adviser(job.firm, job.solver, workers, grace, job.min_income_cell).explain(best.impossible)
            best.messages.extend(filter(None, [advice]))
    finally:
        running.remove(entry)
    logging.getLogger(__name__).info("%s: objective %s, bound %s", job.name, best.objective, best.bound)
    return _solution(best, time.monotonic() - started, cancelled.is_set() and not best.settled)


def _why_stopped(best: Incumbent, job: Job, clock: Clock) -> str:
    if best.impossible:
        return "No plan is possible: this has been proved."
    if best.settled:
        return ""
    if clock.cancelled.is_set():
        return "Stopped at your request." + (" This is the best plan so far." if best.plan else "")
    if best.plan is None:
        return "No plan was found in time, but one may exist. Raise the Time limit, or ease the limits."
    if best.cut_short or clock.left < 0.05:
        return f"The time limit of {job.time_limit:g} seconds cut the search short. More time may narrow the gap."
    return "The search stopped because it could neither improve the plan nor narrow the gap."


def _solution(best: Incumbent, seconds: float, interrupted: bool) -> Solution:
    bound, messages = best.bound if math.isfinite(best.bound) else None, tuple(best.messages)
    if best.plan is None:
        status: Status = "infeasible" if best.impossible else "no_plan"
        return Solution(status, bound=bound, seconds=seconds, messages=messages, interrupted=interrupted)
    status = "optimal" if best.settled else "feasible"
    return Solution(
        status, best.plan, best.objective, bound, best.gap, seconds, messages, best.limit_prices, interrupted
    )
