"""Tasks for side processes, which must be able to import them."""

import logging
import os
import time
from pathlib import Path

import psutil

from consultplan.parallel import Progress


def nothing():
    pass


def never_ready():
    time.sleep(600)


def wait_for(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def is_running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def meet(folder):
    """Returns once two processes are here, so that the side process is sure to get a task."""
    Path(folder, str(os.getpid())).touch()
    wait_for(lambda: len(list(Path(folder).iterdir())) >= 2)


def chatter(folder, seat):
    meet(folder)
    print("noise on the pipe", flush=True)
    logging.getLogger("consultplan.task").info("from %d", os.getpid())
    return os.getpid()


def until_cancelled(folder, seat):
    seat.progress = lambda: Progress(str(os.getpid()), 0.5)
    meet(folder)
    return "best so far" if seat.cancelled.wait(60) else "never told"


def die_away_from_home(item, seat):
    folder, home = item
    meet(folder)
    return home if os.getpid() == home else os._exit(1)


def fail(folder, seat):
    meet(folder)
    raise ZeroDivisionError("in the task")


def widen_away_from_home(item, seat):
    folder, home = item
    at_first = seat.workers.width
    meet(folder)
    if os.getpid() != home:
        wait_for(lambda: seat.workers.width > at_first)
    return at_first, seat.workers.width


def draw(chart, seat):
    return chart.png
