"""A seat is what a task is given, in whichever process it runs.

It holds the task's share of the cores, a signal to stop, and a way to report progress.
"""

from __future__ import annotations

import os
import threading
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

Outcome = TypeVar("Outcome")


def core_count() -> int:
    """Return the number of cores that this process may use."""
    if usable_cores := getattr(os, "sched_getaffinity", None):
        return len(usable_cores(0))
    return os.cpu_count() or 1


class Workers(ThreadPoolExecutor):
    """A task's workers run at most `width` of its steps at once.

    The width may grow while they run, as other tasks end.
    """

    def __init__(self) -> None:
        self.width = 1
        self._cores = core_count()
        self._busy: set[Future[Any]] = set()
        super().__init__(self._cores)

    def submit(
        self, step: Callable[..., Outcome], /, *arguments: Any, **options: Any
    ) -> Future[Outcome]:
        """Start a step once there is room for it. At a width of 1, do it right here."""
        if self.width == 1:
            # Handing a step to a thread can take as long as the step.
            future: Future[Outcome] = Future()
            future.set_result(step(*arguments, **options))
            return future
        if self.width >= self._cores:
            return super().submit(step, *arguments, **options)
        while len(self._busy) >= self.width:
            self._busy = wait(self._busy, return_when=FIRST_COMPLETED).not_done
        future = super().submit(step, *arguments, **options)
        self._busy.add(future)
        return future


class Progress(NamedTuple):
    """Progress says what a task is doing, and what share of it is done."""

    text: str
    done: float


def no_progress() -> Progress | None:
    """Report nothing, as a seat does while it has no long task."""
    return None


@dataclass(eq=False)
class Seat:
    """A seat gives a task its workers, and links it to the run that waits for it."""

    cancelled: threading.Event = field(default_factory=threading.Event)
    workers: Workers = field(default_factory=Workers)
    # A long task puts its own function here, and another thread calls it.
    progress: Callable[[], Progress | None] = no_progress
