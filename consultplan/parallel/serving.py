"""This is the program of a side process.

It ends when its run does, however that ends, as the pipes then close.
"""

from __future__ import annotations

import importlib
import logging
import os
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from logging.handlers import QueueHandler
from queue import SimpleQueue
from typing import IO, Any

from ..system.own_process import tune_process
from .processes import Orders, Report, receive, send
from .seat import Seat

_SECONDS_BETWEEN_REPORTS = 0.1
_STDIN = 0
_STDOUT = 1


def serve(module: str) -> None:
    """Load `module`, and then do each task that the run sends."""
    tune_process()
    server = _Server(inbox=_taken_over(_STDIN, "rb"), outbox=_taken_over(_STDOUT, "wb"))
    importlib.import_module(module)
    while True:
        work, item, orders = receive(server.inbox)
        server.run(work, item, orders)


def _taken_over(stream: int, mode: str) -> IO[bytes]:
    """Return a standard stream's pipe, out of reach of any library that prints."""
    pipe = os.fdopen(os.dup(stream), mode)
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, stream)
    os.close(nowhere)
    return pipe


class _Server:
    """The server does tasks, and reports their progress and logging to the run."""

    def __init__(self, inbox: IO[bytes], outbox: IO[bytes]) -> None:
        self.inbox = inbox
        self.outbox = outbox
        self.records: SimpleQueue[logging.LogRecord] = SimpleQueue()
        logging.getLogger().addHandler(QueueHandler(self.records))
        logging.getLogger("consultplan").setLevel(logging.INFO)
        logging.captureWarnings(capture=True)

    def run(
        self, work: Callable[[Any, Seat], object], item: object, orders: Orders
    ) -> None:
        """Do one task in a thread, and keep in touch with the run until it ends.

        A task that fails ends the process. The run then does the task itself, and
        meets the error there.
        """
        seat = Seat()
        _obey(orders, seat)
        with seat.workers, ThreadPoolExecutor(1) as thread:
            task = thread.submit(work, item, seat)
            try:
                while wait([task], _SECONDS_BETWEEN_REPORTS).not_done:
                    self._report(seat)
                    _obey(receive(self.inbox), seat)
            finally:
                # If the run has gone, this sees to it that no solver is left behind.
                seat.cancelled.set()
        self._report(seat, ended=task)

    def _report(self, seat: Seat, ended: Future[object] | None = None) -> None:
        report = Report(
            records=[self.records.get() for _ in range(self.records.qsize())],
            progress=seat.progress(),
            is_last=ended is not None,
            outcome=None if ended is None else ended.result(),
        )
        send(self.outbox, report)


def _obey(orders: Orders, seat: Seat) -> None:
    seat.workers.width = orders.width
    if orders.cancelled:
        seat.cancelled.set()
