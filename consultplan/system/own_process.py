"""Settings for processes that are ours alone. A program that imports us keeps its own."""

from __future__ import annotations

import atexit
import gc
import logging
import os
import threading
from functools import cache


@cache
def tune_process() -> None:
    """Best called before NumPy loads."""
    # By default a fifth of a short run goes on walking the libraries' objects, as they load and again at exit.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    # Our matrices are small, and OpenBLAS's idle threads spin on cores that the search could use.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


_left_behind: list[threading.Thread] = []


def left_behind(thread: threading.Thread) -> None:
    """Note a thread that is stuck in compiled code."""
    _left_behind.append(thread)


def exit_past_stuck_threads(status: int) -> None:
    """Python's own exit would pull their libraries from under them, which can crash. Call it once all is saved."""
    if any(thread.is_alive() for thread in _left_behind):
        logging.shutdown()
        os._exit(status)
