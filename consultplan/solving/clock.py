"""When to stop: at the time limit, or when the user says so."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from . import tuning


@dataclass(frozen=True)
class Clock:
    deadline: float
    cancelled: threading.Event = field(default_factory=threading.Event)
    gives_up: Callable[[], bool] = bool  # a reason to stop before the deadline

    @classmethod
    def lasting(cls, seconds: float, cancelled: threading.Event | None = None) -> Clock:
        return cls(time.monotonic() + seconds, cancelled or threading.Event())

    @property
    def left(self) -> float:
        return (
            0.0
            if self.cancelled.is_set() or self.gives_up()
            else max(self.deadline - time.monotonic(), 0.0)
        )

    @property
    def expired(self) -> bool:
        return not self.left

    @property
    def is_out_of_time(self) -> bool:
        return time.monotonic() >= self.deadline

    def share(self, fraction: float, most_seconds: float = math.inf) -> Clock:
        """A clock for one step, which may use this much of the time that is left."""
        return replace(
            self, deadline=time.monotonic() + min(fraction * self.left, most_seconds)
        )

    def share_unless(
        self, fraction: float, goes_well: Callable[[], bool], seconds: float = 0
    ) -> Clock:
        """A clock for one step, which may use more than its share, or than so many seconds, only while it goes well."""
        own = replace(
            self, deadline=time.monotonic() + max(fraction * self.left, seconds)
        )
        return self.unless(lambda: own.expired and not goes_well())

    def unless(self, is_pointless: Callable[[], bool]) -> Clock:
        return replace(self, gives_up=lambda: self.gives_up() or is_pointless())


@dataclass
class Stall:
    """A reason to give up: a gap that is small already has long stopped shrinking."""

    gap: Callable[[], float]
    time_limit: float
    _started: float = field(default_factory=time.monotonic)
    _headway: tuple[float, float] = (
        math.inf,
        0,
    )  # the gap, and the seconds that it took to get there
    _has_stalled: bool = False

    def __call__(self) -> bool:
        gap, seconds, (before, since) = (
            self.gap(),
            time.monotonic() - self._started,
            self._headway,
        )
        if (
            gap > tuning.STALLS_UNDER
            or not (1 - tuning.HEADWAY) * before < gap < (1 + tuning.HEADWAY) * before
        ):
            self._headway = gap, seconds
        elif seconds - since > max(
            tuning.STALL_SECONDS, tuning.STALL_SHARE * self.time_limit, since
        ):
            self._has_stalled = True
        return self._has_stalled
