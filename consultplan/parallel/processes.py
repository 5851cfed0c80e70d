"""Python runs on one core at a time, so each further core needs a side process.

`multiprocessing` would run the caller's script again in each. Its pools, and loky's,
can neither report on a running task nor ask it to stop with what it has.

A run and its side process take turns to speak, so neither needs a thread to listen.
The run sends orders, and the side process answers with a report. Its side of that is
in serving.py.
"""

from __future__ import annotations

import logging
import pickle
import subprocess
import sys
import threading
import weakref
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, NamedTuple, TypeVar

from .seat import Progress, Seat, core_count

Outcome = TypeVar("Outcome")

_MOST = 7  # There are no more side processes, as each takes 200 MB or more.
# A side process takes over this process's path, so that it finds the same code, and no
# stray module in the current folder.
_PROGRAM = (
    "import sys; sys.path[:] = sys.argv[2:]; "
    f"from {__package__}.serving import serve; serve(sys.argv[1])"
)
_log = logging.getLogger(__name__)


class Orders(NamedTuple):
    """Orders are sent with a task, and in answer to each report until the last."""

    cancelled: bool
    width: int  # The task may run so many steps at once.


class Report(NamedTuple):
    """A report says how a task is doing. Only the last one holds its outcome."""

    records: list[logging.LogRecord]
    progress: Progress | None
    is_last: bool
    outcome: Any


def send(pipe: IO[bytes], message: object) -> None:
    """Send a message to the process at the other end of the pipe."""
    pipe.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
    pipe.flush()


def receive(pipe: IO[bytes]) -> Any:
    """Wait for the next message from the other end of the pipe, and return it."""
    return pickle.load(pipe)


class SideProcessError(Exception):
    """A side process died, or its task failed."""


class SideProcess:
    """A side process is another Python that does tasks for this one, one at a time.

    It starts at once, and loads `module` ahead of its first task.
    """

    def __init__(self, module: str) -> None:
        self._process: Any = subprocess.Popen(
            [sys.executable, "-c", _PROGRAM, module, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            # These two put it out of reach of Ctrl-C, on each platform. The run hears
            # that, and asks for the best so far.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        # Tasks take turns, as an earlier batch may still be waiting for it to start.
        self._turn = threading.Lock()

    @property
    def is_alive(self) -> bool:
        """Return whether the process is still running."""
        return self._process.poll() is None

    def run(
        self, work: Callable[[Any, Seat], Outcome], item: object, seat: Seat
    ) -> Outcome:
        """Do `work(item, seat)` in the side process, as it would be done here.

        If anything fails, the process is stopped and SideProcessError is raised.
        """
        with self._turn:
            try:
                send(self._process.stdin, (work, item, _orders(seat)))
                report = self._next_report(seat)
                while not report.is_last:
                    send(self._process.stdin, _orders(seat))
                    report = self._next_report(seat)
            except Exception as error:
                self.stop()
                raise SideProcessError(repr(error)) from error
        outcome: Outcome = report.outcome
        return outcome

    def stop(self) -> None:
        """Kill the process, and close its pipes."""
        self._process.kill()
        self._process.wait()
        for pipe in (self._process.stdin, self._process.stdout):
            with suppress(OSError):
                pipe.close()

    def _next_report(self, seat: Seat) -> Report:
        """Wait for a report, and pass on its progress and its log records."""
        report: Report = receive(self._process.stdout)
        progress = report.progress
        seat.progress = lambda: progress
        for record in report.records:
            logger = logging.getLogger(record.name)
            if logger.isEnabledFor(record.levelno):
                logger.handle(record)
        return report


def _orders(seat: Seat) -> Orders:
    return Orders(seat.cancelled.is_set(), seat.workers.width)


class Crew:
    """A crew is a run's side processes.

    They start when they are first worth it, and stay for the run's later steps.
    """

    def __init__(self) -> None:
        self._processes: list[SideProcess] = []
        weakref.finalize(self, _stop_all, self._processes)

    def close(self) -> None:
        """Stop all the side processes."""
        _stop_all(self._processes)

    def for_tasks(
        self, count: int, module: str, worth_starting: bool
    ) -> list[SideProcess]:
        """Return the side processes that can help this one with so many tasks.

        New ones start only if the work is `worth_starting` them. They load `module`
        in the meantime.
        """
        # This process takes one of the tasks, and one of the cores.
        wanted = max(min(count - 1, core_count() - 1, _MOST), 0)
        if worth_starting and _is_plain_python():
            try:
                while len(self._processes) < wanted:
                    self._processes.append(SideProcess(module))
            except OSError as error:
                _log.warning("A side process can't start: %s", error)
        alive = [process for process in self._processes if process.is_alive]
        return alive[:wanted]


def _is_plain_python() -> bool:
    """Return whether `sys.executable` would start Python.

    Where another program holds the interpreter, it would start that program.
    """
    return Path(sys.executable or "").name.lower().startswith("python")


def _stop_all(processes: list[SideProcess]) -> None:
    while processes:
        processes.pop().stop()
