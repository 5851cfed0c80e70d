"""The years that an export's evidence covers."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from ..people import Person

USUAL_HISTORY = 3  # years, at most
DAYS_A_YEAR = 365.25
_SHORTEST_LULL, _LONGEST_LULL, _LULL_IN_GAPS = 31, 183, 3  # days, days, and mean gaps between dates
_MANY_DATES, _CLEARLY_PART = 8, 0.75  # of a year: with so many dates within this, the rest wasn't exported


def dates_in(rows: Sequence[Person], as_of: date) -> list[date]:
    return sorted({day for one in rows for day in (one.dated, one.left_on, one.joined_on) if day and day <= as_of})


def last_day(days: Sequence[date], as_of: date) -> date:
    """The export's own last date ends its history, unless the firm is so small that such a lull is usual."""
    if not days:
        return as_of
    recent = sum((days[-1] - day).days <= USUAL_HISTORY * DAYS_A_YEAR for day in days)
    usual = min(max(_LULL_IN_GAPS * USUAL_HISTORY * DAYS_A_YEAR / recent, _SHORTEST_LULL), _LONGEST_LULL)
    return as_of if (as_of - days[-1]).days <= usual else days[-1]


@dataclass(frozen=True)
class History:
    """So many years, up to a day."""

    end: date
    years: float

    @classmethod
    def covering(cls, events: Collection[date], end: date, years: float | None) -> History:
        """The whole years in which such events were recorded. Records start a little before the first of them."""
        days = [day for day in events if day <= end]
        if years or not days:
            return cls(end, years or 1)
        covered = (end - min(days)).days / DAYS_A_YEAR * (len(days) + 1) / len(days)
        if covered < _CLEARLY_PART and len(set(days)) >= _MANY_DATES:
            return cls(end, max(round(covered, 2), 0.1))
        return cls(end, min(max(math.floor(covered + 0.1), 1), USUAL_HISTORY))

    @property
    def starts(self) -> list[float]:
        """How long before the end each of its periods of about a year began."""
        periods = math.ceil(self.years)
        return [self.years / periods * number for number in range(1, periods + 1)]

    @property
    def days(self) -> list[date]:
        """Those that part the periods, from the first to the last."""
        return [self.end - timedelta(DAYS_A_YEAR * back) for back in (*reversed(self.starts), 0)]

    def years_ago(self, day: date) -> float:
        return (self.end - day).days / DAYS_A_YEAR

    def exposure(self, one: Person) -> tuple[float, bool]:
        """The years for which the person could have left, and whether they did. As in the model, a year counts
        for those who were there at its start."""
        left = self.years_ago(one.left_on) if one.has_left and one.left_on else 0.0
        if left > self.years + 0.01:
            return 0.0, False
        if one.joined_on is None or (one.has_left and one.left_on is None):
            # Without dates, each leaver is taken to have been replaced by someone who is here now.
            return (min(self.years, 1), True) if one.has_left else (self.years, False)
        present = [start for start in self.starts if left - 0.01 <= start <= self.years_ago(one.joined_on) + 0.01]
        return self.starts[0] * len(present), one.has_left and bool(present)
