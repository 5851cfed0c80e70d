"""This module decides the order to start jobs in, and where.

That affects only how long all of them take.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from ..model.accounts import outside_band
from ..model.firm import Firm
from ..model.guesses import first_guess
from .job import Job

# So large a share of the staff outside the pyramid slows a search about as much as
# limits do.
_OFF_SHAPE = 0.05
# Less work than this, over all jobs, is mostly done before a side process has started.
_MANY_PLACES = 2000
_MANY_PEOPLE = 8000


def slowest_first(jobs: Sequence[Job]) -> list[int]:
    """Return the jobs' indices in an order that leaves no core idle behind a long job.

    The first job, usually Base, stays first, as a run may be stopped.
    """
    if not jobs:
        return []
    others = range(1, len(jobs))
    return [0, *sorted(others, key=lambda index: -_likely_effort(jobs[index].firm))]


def is_worth_processes(firms: Sequence[Firm]) -> bool:
    """Tell whether solving these firms is enough work to start side processes for."""
    places = sum(math.prod(firm.shape) for firm in firms)
    people = sum(firm.opening.sum() for firm in firms)
    return bool(places >= _MANY_PLACES or people >= _MANY_PEOPLE)


def _likely_effort(firm: Firm) -> float:
    """Return the number of places, counted once more for each hurdle in the search."""
    by_grade = first_guess(firm).headcount.sum(axis=0)
    people_outside = outside_band(firm, by_grade)[firm.pyramid_penalty > 0].sum()
    share_outside = people_outside / max(by_grade.sum(), 1)
    slow_rules = [
        bool(firm.limits),
        bool(firm.automatic_promotion),
        bool(firm.spreads),
        not firm.whole_people,
    ]
    hurdles = slow_rules.count(True) + share_outside / _OFF_SHAPE
    return float(math.prod(firm.shape) * (1 + hurdles))
