"""These settings are for processes that are ours alone.

A program that imports us keeps its own.
"""

from __future__ import annotations

import atexit
import gc
import logging
import os
import threading
from functools import cache

_OBJECTS_BETWEEN_COLLECTIONS = 50_000
_left_behind: list[threading.Thread] = []


@cache
def tune_process() -> None:
    """Make this process quicker. It works best if it is called before NumPy loads."""
    # By default the garbage collector spends a fifth of a short run on walking the
    # libraries' objects, as they load and again at exit.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
    # Our matrices are small, and OpenBLAS's idle threads spin on cores that the search
    # could use.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def leave_behind(thread: threading.Thread) -> None:
    """Note a thread that is stuck in compiled code."""
    _left_behind.append(thread)


def exit_past_stuck_threads(status: int) -> None:
    """End the process at once if a thread is still stuck. Call it once all is saved.

    Python's own exit would pull the libraries from under such a thread, which can
    crash.
    """
    if any(thread.is_alive() for thread in _left_behind):
        logging.shutdown()
        os._exit(status)
