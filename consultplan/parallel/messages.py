"""What a run and its side process say to each other. They take turns, so neither needs a thread to listen."""

from __future__ import annotations

import pickle
from logging import LogRecord
from typing import IO, Any, NamedTuple

from .seat import Progress


class Orders(NamedTuple):
    """Sent with a task, and in answer to each report until the last."""

    cancelled: bool
    width: int


class Report(NamedTuple):
    records: list[LogRecord]
    progress: Progress | None
    is_last: bool
    outcome: Any


def send(pipe: IO[bytes], message: object) -> None:
    pipe.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
    pipe.flush()


def receive(pipe: IO[bytes]) -> Any:
    return pickle.load(pipe)
