"""The order to start jobs in, and where. It affects only how long all of them take."""

from __future__ import annotations

import math
from collections.abc import Sequence

from ..model.accounts import outside_band
from ..model.firm import Firm
from ..model.guesses import first_guess
from .job import Job

_OFF_SHAPE = 0.05  # so large a share of the staff outside the pyramid slows a search about as much as limits do
_MANY_PLACES, _MANY_PEOPLE = 2000, 8000  # over all jobs


def slowest_first(jobs: Sequence[Job]) -> list[int]:
    """So that no core idles while one long job ends. The first job, usually Base, stays first: a run may be stopped."""
    return sorted(
        range(len(jobs)),
        key=lambda index: -_likely_effort(jobs[index].firm) if index else -math.inf,
    )


def is_worth_processes(firms: Sequence[Firm]) -> bool:
    """Less work than this is mostly done before a side process has started."""
    places, people = (
        sum(math.prod(firm.shape) for firm in firms),
        sum(firm.opening.sum() for firm in firms),
    )
    return bool(places >= _MANY_PLACES or people >= _MANY_PEOPLE)


def _likely_effort(firm: Firm) -> float:
    by_grade = first_guess(firm).headcount.sum(axis=0)
    outside = outside_band(firm, by_grade)[firm.pyramid_penalty > 0].sum() / max(
        by_grade.sum(), 1
    )
    rules = firm.limits, firm.automatic_promotion, firm.spreads, not firm.whole_people
    hurdles = sum(map(bool, rules)) + outside / _OFF_SHAPE
    return float(math.prod(firm.shape) * (1 + hurdles))
