"""These tasks are for side processes, which must be able to import them.

"Home" is the test's own process, given by its ID.
"""

import logging
import os
import time
from pathlib import Path

import psutil

from consultplan.parallel import Progress

_PATIENCE_SECONDS = 30


def nothing():
    """Get a process ready at once."""


def never_ready():
    """Keep a process from getting ready for as long as any test lasts."""
    time.sleep(600)


def wait_for(condition):
    """Wait until calling `condition` gives true, and fail if that takes too long."""
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def is_running(process):
    """Return whether a process is alive. One that only awaits its parent is not."""
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def meet(folder):
    """Wait for a second process, so that the side process is sure to get a task."""
    Path(folder, str(os.getpid())).touch()
    wait_for(lambda: len(list(Path(folder).iterdir())) >= 2)


def chatter(folder, seat):
    """Print and log something, and return the ID of the process that did."""
    meet(folder)
    print("noise on the pipe", flush=True)
    logging.getLogger("consultplan.task").info("from %d", os.getpid())
    return os.getpid()


def until_cancelled(folder, seat):
    """Report to be half done, under the process's ID, until told to stop."""
    seat.progress = lambda: Progress(str(os.getpid()), 0.5)
    meet(folder)
    was_cancelled = seat.cancelled.wait(60)
    return "best so far" if was_cancelled else "never told"


def die_away_from_home(item, seat):
    """End a side process abruptly. At home, return the process's ID."""
    folder, home = item
    meet(folder)
    if os.getpid() != home:
        os._exit(1)
    return home


def fail(folder, seat):
    """Raise an error in each process."""
    meet(folder)
    raise ZeroDivisionError("in the task")


def widen_away_from_home(item, seat):
    """Return the workers' width before and after. A side process waits for more."""
    folder, home = item
    at_first = seat.workers.width
    meet(folder)
    if os.getpid() != home:
        wait_for(lambda: seat.workers.width > at_first)
    return at_first, seat.workers.width


def draw(chart, seat):
    """Draw a chart, and return its picture."""
    return chart.png
