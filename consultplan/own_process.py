"""Tunes the garbage collector in processes that are ours alone. A program that imports us keeps its own tuning."""

from __future__ import annotations

import atexit
import gc
from functools import cache


@cache
def tune_process() -> None:
    """By default a fifth of a short run goes on walking the libraries' objects, as they load and again at exit."""
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
