"""Settings for processes that are ours alone. A program that imports us keeps its own."""

from __future__ import annotations

import atexit
import gc
import os
from functools import cache


@cache
def tune_process() -> None:
    """Best called before NumPy loads."""
    # By default a fifth of a short run goes on walking the libraries' objects, as they load and again at exit.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    # Our matrices are small, and OpenBLAS's idle threads spin on cores that the search could use.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
