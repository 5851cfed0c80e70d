"""The alarm stops the kernel when time is up.

Compiled code can't read the clock, so a thread raises a flag for it.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from numpy.typing import NDArray

from ...clock import Clock

Flag = NDArray[np.bool_]  # of one element
_TICK_SECONDS = 0.05
_lock = threading.Lock()
_watched: dict[int, tuple[Clock, Flag]] = {}
_is_watching = False


class TimeIsUpError(Exception):
    """The kernel was stopped halfway, so what it returned means nothing."""


@contextmanager
def alarm(clock: Clock) -> Iterator[Flag]:
    """Yield a flag that is raised once the clock has expired.

    One thread serves every search, as most take less time than starting a thread.
    """
    global _is_watching
    flag = np.zeros(1, bool)
    with _lock:
        _watched[id(flag)] = clock, flag
        if not _is_watching:
            _is_watching = True
            threading.Thread(target=_watch, daemon=True).start()
    try:
        yield flag
    finally:
        with _lock:
            del _watched[id(flag)]


def _watch() -> None:
    """Keep each flag in step with its clock, until none is left to watch."""
    global _is_watching
    while True:
        time.sleep(_TICK_SECONDS)
        with _lock:
            for clock, flag in _watched.values():
                flag[0] = clock.expired
            if not _watched:
                _is_watching = False
                return
