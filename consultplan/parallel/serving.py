"""The program of a side process. It ends when its run does, however that ends, as the pipes then close."""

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
from .messages import Orders, Report, receive, send
from .seat import Seat

_TICK = 0.1  # seconds between reports


def serve(module: str) -> None:
    """`module` is loaded ahead of the first task."""
    tune_process()
    server = _Server(_taken_over(0, "rb"), _taken_over(1, "wb"))
    importlib.import_module(module)
    while True:
        server.run(*receive(server.inbox))


def _taken_over(stream: int, mode: str) -> IO[bytes]:
    """Out of reach of a library that prints."""
    pipe, nowhere = os.fdopen(os.dup(stream), mode), os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, stream)
    os.close(nowhere)
    return pipe


class _Server:
    def __init__(self, inbox: IO[bytes], outbox: IO[bytes]) -> None:
        self.inbox, self.outbox = inbox, outbox
        self.records: SimpleQueue[logging.LogRecord] = SimpleQueue()
        logging.getLogger().addHandler(QueueHandler(self.records))
        logging.getLogger("consultplan").setLevel(logging.INFO)
        logging.captureWarnings(True)

    def run(
        self, work: Callable[[Any, Seat], object], item: object, orders: Orders
    ) -> None:
        """A task that fails ends the process. The run then does it itself, and meets the error there."""
        seat = Seat()
        _obey(orders, seat)
        with seat.workers, ThreadPoolExecutor(1) as thread:
            task = thread.submit(work, item, seat)
            try:
                while wait([task], _TICK).not_done:
                    self._report(seat, None)
                    _obey(receive(self.inbox), seat)
            finally:
                seat.cancelled.set()  # if the run has gone, so that no solver is left behind
        self._report(seat, task)

    def _report(self, seat: Seat, ended: Future[object] | None) -> None:
        records = [self.records.get() for _ in range(self.records.qsize())]
        send(
            self.outbox,
            Report(
                records, seat.progress(), ended is not None, ended and ended.result()
            ),
        )


def _obey(orders: Orders, seat: Seat) -> None:
    seat.workers.width = orders.width
    if orders.cancelled:
        seat.cancelled.set()
