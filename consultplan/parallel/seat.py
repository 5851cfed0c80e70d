"""What a task is given, in whichever process it runs."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from .cores import Workers


class Progress(NamedTuple):
    text: str
    done: float  # a share


@dataclass(eq=False)
class Seat:
    cancelled: threading.Event = field(default_factory=threading.Event)
    workers: Workers = field(default_factory=Workers)
    progress: Callable[[], Progress | None] = lambda: (
        None
    )  # a long task puts its own here; another thread calls it
