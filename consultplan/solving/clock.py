"""When to stop: at the time limit, or when the user says so."""

from __future__ import annotations

import threading
import time
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Clock:
    deadline: float
    cancelled: threading.Event = field(default_factory=threading.Event)

    @classmethod
    def lasting(cls, seconds: float, cancelled: threading.Event | None = None) -> Clock:
        return cls(time.monotonic() + seconds, cancelled or threading.Event())

    @property
    def left(self) -> float:
        return 0.0 if self.cancelled.is_set() else max(self.deadline - time.monotonic(), 0.0)

    @property
    def expired(self) -> bool:
        return not self.left

    def share(self, fraction: float) -> Clock:
        """A clock for one step, which may use this much of the time that is left."""
        return Clock.lasting(fraction * self.left, self.cancelled)
