"""Shares out a list of tasks between this process and its side processes."""

from __future__ import annotations

import logging
import math
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, wait
from functools import partial
from importlib import import_module
from typing import Generic, Self, TypeVar

from .cores import core_count
from .processes import Crew, SideProcess, SideProcessError
from .seat import Progress, Seat

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
_log = logging.getLogger(__name__)


class Batch(Generic[Item, Outcome]):
    """Each lane takes the next task when it is free. The caller's own thread only watches.

    A side process takes none until it has started and run `prepare`, so nothing ever waits for one. Without side
    processes, each core gets a thread. Leaving the `with` stops the tasks, and waits for those that have begun.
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
        self._work, self._prepare = work, prepare
        self._waiting, self._lock = (
            list(zip(items, self.futures, strict=True))[::-1],
            threading.Lock(),
        )
        lanes: list[SideProcess | None] = (
            [None, *processes] if processes else [None] * min(core_count(), len(items))
        )
        self._lanes = {Seat(self.cancelled): process for process in lanes}

    def __enter__(self) -> Self:
        self._share_out_cores()
        for lane in self._lanes.items():
            threading.Thread(target=self._run_lane, args=lane, daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        with self._lock:
            untaken = {future for _, future in self._waiting}
            self._waiting.clear()
        self.cancelled.set()
        wait(set(self.futures) - untaken)

    def progress(self) -> list[Progress]:
        """Of the running tasks."""
        return [progress for seat in self._lanes if (progress := seat.progress())]

    def _run_lane(self, seat: Seat, process: SideProcess | None) -> None:
        if process and not self._is_ready(process):
            process = None
        with seat.workers:
            while task := self._take():
                item, future = task
                try:
                    future.set_result(self._outcome(item, seat, process))
                except BaseException as error:
                    future.set_exception(error)
                seat.progress = lambda: None
                self._share_out_cores()

    def _is_ready(self, process: SideProcess) -> bool:
        try:
            process.run(_call, self._prepare, Seat())
        except SideProcessError as error:
            if not self.cancelled.is_set():  # or the run is over, and has stopped it
                _log.warning("A side process didn't start: %s", error)
            return False
        return True

    def _take(self) -> tuple[Item, Future[Outcome]] | None:
        with self._lock:
            return self._waiting.pop() if self._waiting else None

    def _outcome(self, item: Item, seat: Seat, process: SideProcess | None) -> Outcome:
        try:
            if process and process.is_alive:
                return process.run(self._work, item, seat)
        except SideProcessError as error:
            _log.warning("A side process failed, so its task is done here: %s", error)
        return self._work(item, seat)

    def _share_out_cores(self) -> None:
        """The last tasks get the cores of the lanes that have nothing left to do."""
        with self._lock:
            at_work = min(
                len(self._lanes), sum(not future.done() for future in self.futures)
            )
            for seat in self._lanes:
                seat.workers.width = math.ceil(core_count() / max(at_work, 1))


def outcomes(
    crew: Crew,
    function: Callable[[Item], Outcome],
    items: Sequence[Item],
    needs: str,
    worth_starting: bool = False,
) -> Iterator[Outcome]:
    """Like `map`, for short tasks. A side process first loads the module that they need."""
    processes = crew.for_tasks(len(items), needs, worth_starting)
    if not processes:
        yield from map(function, items)
        return
    with Batch(
        partial(_apply, function), items, processes, partial(import_module, needs)
    ) as batch:
        yield from (future.result() for future in batch.futures)


def _apply(function: Callable[[Item], Outcome], item: Item, seat: Seat) -> Outcome:
    return function(item)


def _call(function: Callable[[], object], seat: Seat) -> None:
    function()
