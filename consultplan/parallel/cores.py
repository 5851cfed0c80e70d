"""The cores of this computer, and one task's share of them."""

from __future__ import annotations

import os
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import Any, TypeVar

Outcome = TypeVar("Outcome")


def core_count() -> int:
    usable = getattr(os, "sched_getaffinity", None)
    return len(usable(0)) if usable else os.cpu_count() or 1


class Workers(ThreadPoolExecutor):
    """Runs at most `width` steps at once. That may grow while they run, as other tasks end."""

    def __init__(self) -> None:
        self.width, self._cores = 1, core_count()
        super().__init__(self._cores)
        self._busy: set[Future[Any]] = set()

    def submit(
        self, step: Callable[..., Outcome], /, *arguments: Any, **options: Any
    ) -> Future[Outcome]:
        if self.width == 1:  # handing a step to a thread can take as long as the step
            future: Future[Outcome] = Future()
            future.set_result(step(*arguments, **options))
            return future
        if self.width >= self._cores:
            return super().submit(step, *arguments, **options)
        while len(self._busy) >= self.width:
            self._busy = wait(self._busy, return_when=FIRST_COMPLETED).not_done
        self._busy.add(future := super().submit(step, *arguments, **options))
        return future
