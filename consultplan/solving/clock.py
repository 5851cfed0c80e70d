"""A clock tells a search when to stop: at the time limit, or when the user says so."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from . import tuning


def _never() -> bool:
    return False


@dataclass(frozen=True)
class Clock:
    """A clock expires at its deadline, when it is cancelled, or when it gives up."""

    deadline: float  # as `time.monotonic` counts
    cancelled: threading.Event = field(default_factory=threading.Event)
    gives_up: Callable[[], bool] = _never  # a reason to stop before the deadline

    @classmethod
    def lasting(cls, seconds: float, cancelled: threading.Event | None = None) -> Clock:
        """Return a clock whose deadline is so many seconds away."""
        return cls(time.monotonic() + seconds, cancelled or threading.Event())

    @property
    def left(self) -> float:
        """Return the seconds that are left, or zero once the clock has expired."""
        if self.cancelled.is_set() or self.gives_up():
            return 0.0
        return max(self.deadline - time.monotonic(), 0.0)

    @property
    def expired(self) -> bool:
        """Tell whether work should stop, for whatever reason."""
        return not self.left

    @property
    def is_out_of_time(self) -> bool:
        """Tell whether the deadline itself has passed."""
        return time.monotonic() >= self.deadline

    def share(self, fraction: float, most_seconds: float = math.inf) -> Clock:
        """Return a clock for a step that may use this much of the time that is left."""
        seconds = min(fraction * self.left, most_seconds)
        return replace(self, deadline=time.monotonic() + seconds)

    def share_unless(
        self, fraction: float, goes_well: Callable[[], bool], seconds: float = 0
    ) -> Clock:
        """Return a clock for a step that may overrun its share only while it goes well.

        The share is this fraction of the time that is left, or so many seconds if more.
        """
        allowed = max(fraction * self.left, seconds)
        share = replace(self, deadline=time.monotonic() + allowed)
        return self.unless(lambda: share.expired and not goes_well())

    def unless(self, is_pointless: Callable[[], bool]) -> Clock:
        """Return this clock with one more reason to give up."""
        return replace(self, gives_up=lambda: self.gives_up() or is_pointless())


@dataclass
class Stall:
    """A stall is a reason to give up: a small gap has long stopped shrinking."""

    gap: Callable[[], float]
    time_limit: float
    started: float = field(default_factory=time.monotonic)
    # This is the gap at the last headway, and the seconds that it took to get there.
    # Several threads ask, so the two change together.
    _headway: tuple[float, float] = (math.inf, 0)
    _has_stalled: bool = False

    def __call__(self) -> bool:
        """Tell whether the search has stalled. Once it has, it stays so."""
        gap = self.gap()
        seconds = time.monotonic() - self.started
        earlier_gap, earlier_seconds = self._headway

        lowest = (1 - tuning.HEADWAY) * earlier_gap
        highest = (1 + tuning.HEADWAY) * earlier_gap
        if gap > tuning.STALLS_UNDER or not lowest < gap < highest:
            self._headway = gap, seconds
            return self._has_stalled

        patience = max(
            tuning.STALL_SECONDS, tuning.STALL_SHARE * self.time_limit, earlier_seconds
        )
        if seconds - earlier_seconds > patience:
            self._has_stalled = True
        return self._has_stalled
