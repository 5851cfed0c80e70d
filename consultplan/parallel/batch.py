"""A batch shares out a list of tasks between this process and its side processes."""

from __future__ import annotations

import logging
import math
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, wait
from functools import partial
from importlib import import_module
from typing import Generic, Self, TypeVar

from .processes import Crew, SideProcess, SideProcessError
from .seat import Progress, Seat, core_count, no_progress

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
_log = logging.getLogger(__name__)


class Batch(Generic[Item, Outcome]):
    """A batch does `work` on each item, in lanes. `futures` holds the outcomes.

    Each lane takes the next task when it is free. The caller's own thread only watches.

    A side process takes no task until it has started and run `prepare`, so nothing
    ever waits for one. Without side processes, each core gets a thread. Leaving the
    `with` stops the tasks, and waits for those that have begun.
    """

    def __init__(
        self,
        work: Callable[[Item, Seat], Outcome],
        items: Sequence[Item],
        processes: Sequence[SideProcess],
        prepare: Callable[[], object],
    ) -> None:
        self.cancelled = threading.Event()
        self.futures: list[Future[Outcome]] = [Future() for _ in items]
        self._work = work
        self._prepare = prepare
        self._lock = threading.Lock()
        # Tasks are taken from the end of this list.
        self._waiting = list(zip(items, self.futures, strict=True))
        self._waiting.reverse()
        # A lane that has no side process does its tasks in this one.
        lanes: list[SideProcess | None]
        if processes:
            lanes = [None, *processes]
        else:
            threads = min(core_count(), len(items))
            lanes = [None] * threads
        self._lanes = {Seat(self.cancelled): process for process in lanes}

    def __enter__(self) -> Self:
        self._share_out_cores()
        for seat, process in self._lanes.items():
            lane = threading.Thread(
                target=self._run_lane, args=(seat, process), daemon=True
            )
            lane.start()
        return self

    def __exit__(self, *_: object) -> None:
        with self._lock:
            untaken = {future for _, future in self._waiting}
            self._waiting.clear()
        self.cancelled.set()
        wait(set(self.futures) - untaken)

    def progress(self) -> list[Progress]:
        """Return the progress of each running task that reports any."""
        reports = [seat.progress() for seat in self._lanes]
        return [progress for progress in reports if progress]

    def _run_lane(self, seat: Seat, process: SideProcess | None) -> None:
        """Do tasks one after another, until none is waiting."""
        if process and not self._is_ready(process):
            process = None
        with seat.workers:
            while task := self._take():
                item, future = task
                try:
                    future.set_result(self._outcome(item, seat, process))
                except BaseException as error:
                    future.set_exception(error)
                seat.progress = no_progress
                self._share_out_cores()

    def _is_ready(self, process: SideProcess) -> bool:
        """Wait for a side process to start and prepare, and return whether it has."""
        try:
            process.run(_call, self._prepare, Seat())
        except SideProcessError as error:
            # A run that is over has stopped the process itself, which is no failure.
            if not self.cancelled.is_set():
                _log.warning("A side process didn't start: %s", error)
            return False
        return True

    def _take(self) -> tuple[Item, Future[Outcome]] | None:
        with self._lock:
            return self._waiting.pop() if self._waiting else None

    def _outcome(self, item: Item, seat: Seat, process: SideProcess | None) -> Outcome:
        """Do a task in the side process, or here if there is none or it fails."""
        try:
            if process and process.is_alive:
                return process.run(self._work, item, seat)
        except SideProcessError as error:
            _log.warning("A side process failed, so its task is done here: %s", error)
        return self._work(item, seat)

    def _share_out_cores(self) -> None:
        """Give the last tasks the cores of the lanes that have nothing left to do."""
        with self._lock:
            unfinished = sum(not future.done() for future in self.futures)
            lanes_at_work = min(len(self._lanes), unfinished)
            width = math.ceil(core_count() / max(lanes_at_work, 1))
            for seat in self._lanes:
                seat.workers.width = width


def outcomes(
    crew: Crew,
    function: Callable[[Item], Outcome],
    items: Sequence[Item],
    needs: str,
    worth_starting: bool = False,
) -> Iterator[Outcome]:
    """Yield `function` of each item in order, as `map` does, with the crew's help.

    This is for short tasks. A side process first loads the module that they need.
    """
    processes = crew.for_tasks(len(items), needs, worth_starting)
    if not processes:
        yield from map(function, items)
        return
    batch = Batch(
        work=partial(_apply, function),
        items=items,
        processes=processes,
        prepare=partial(import_module, needs),
    )
    with batch:
        for future in batch.futures:
            yield future.result()


# These two turn plain functions into tasks. Unlike lambdas, they can be pickled.
def _apply(function: Callable[[Item], Outcome], item: Item, seat: Seat) -> Outcome:
    return function(item)


def _call(function: Callable[[], object], seat: Seat) -> None:
    function()
