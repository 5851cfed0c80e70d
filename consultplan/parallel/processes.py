"""Side processes: Python runs on one core at a time, so each further core needs a process.

`multiprocessing` would run the caller's script again in each. Its pools, and loky's, can neither report on a running
task nor ask it to stop with what it has.
"""

from __future__ import annotations

import logging
import subprocess
import sys
import threading
import weakref
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from .cores import core_count
from .messages import Orders, Report, receive, send
from .seat import Progress, Seat

Outcome = TypeVar("Outcome")
_MOST = 7  # each takes 200 MB or more
# With this process's path, so that it finds the same code, and no stray module in the current folder.
_PROGRAM = f"import sys; sys.path[:] = sys.argv[2:]; from {__package__}.serving import serve; serve(sys.argv[1])"
_log = logging.getLogger(__name__)


class SideProcessError(Exception):
    """It died, or its task failed."""


class SideProcess:
    def __init__(self, module: str) -> None:
        self._process: Any = subprocess.Popen(
            [sys.executable, "-c", _PROGRAM, module, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            # Out of reach of Ctrl-C, on each platform: the run hears it, and asks for the best so far.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self._turn = (
            threading.Lock()
        )  # an earlier batch may still be waiting for it to start

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def run(
        self, work: Callable[[Any, Seat], Outcome], item: object, seat: Seat
    ) -> Outcome:
        """As `work(item, seat)` would here."""
        with self._turn:
            try:
                send(self._process.stdin, (work, item, _orders(seat)))
                while not (report := self._next_report(seat)).is_last:
                    send(self._process.stdin, _orders(seat))
            except Exception as error:
                self.stop()
                raise SideProcessError(repr(error)) from error
        outcome: Outcome = report.outcome
        return outcome

    def _next_report(self, seat: Seat) -> Report:
        report: Report = receive(self._process.stdout)
        seat.progress = partial(_as_reported, report.progress)
        for record in report.records:
            if (logger := logging.getLogger(record.name)).isEnabledFor(record.levelno):
                logger.handle(record)
        return report

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        for pipe in (self._process.stdin, self._process.stdout):
            with suppress(OSError):
                pipe.close()


def _orders(seat: Seat) -> Orders:
    return Orders(seat.cancelled.is_set(), seat.workers.width)


def _as_reported(progress: Progress | None) -> Progress | None:
    return progress


class Crew:
    """A run's side processes. They start when first worth it, and stay for its later steps."""

    def __init__(self) -> None:
        self._processes: list[SideProcess] = []
        weakref.finalize(self, _stop, self._processes)

    def close(self) -> None:
        _stop(self._processes)

    def for_tasks(
        self, count: int, module: str, worth_starting: bool
    ) -> list[SideProcess]:
        """Those that can help this process with so many tasks. New ones load `module` in the meantime."""
        wanted = max(min(count, core_count(), _MOST + 1) - 1, 0)
        try:
            while (
                worth_starting and _is_plain_python() and len(self._processes) < wanted
            ):
                self._processes.append(SideProcess(module))
        except OSError as error:
            _log.warning("A side process can't start: %s", error)
        return [one for one in self._processes if one.is_alive][:wanted]


def _is_plain_python() -> bool:
    """Where another program holds the interpreter, `sys.executable` would start that program."""
    return Path(sys.executable or "").name.lower().startswith("python")


def _stop(processes: list[SideProcess]) -> None:
    while processes:
        processes.pop().stop()
