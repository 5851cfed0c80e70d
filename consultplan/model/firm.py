"""One scenario's firm as arrays, indexed [practice, grade, year] unless a comment says otherwise."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

# Rounding down adds this first, so that 0.1 × 30 is three people whatever the last bit says.
ROUNDING_NUDGE = 0.00005
# No grade of one practice may grow beyond this. It keeps every bound finite, even where people cost nothing.
MOST_IN_A_GRADE = 100_000

# The first axis of a plan's moves. Prices and limits apply to the first three.
HEADCOUNT, HIRED, DISMISSED, PROMOTED_IN = range(4)
LIMITED_MOVE = {
    "Max headcount": HEADCOUNT,
    "Max labour cost": HEADCOUNT,
    "Max hires": HIRED,
    "Max dismissals": DISMISSED,
}


class Practice(NamedTuple):
    industry: str
    business_line: str

    def __str__(self) -> str:
        return f"{self.industry} / {self.business_line}"


@dataclass(frozen=True)
class Limit:
    """A cap on a sum over some practices and grades, in one year. Members are positions, not names."""

    kind: str
    practices: tuple[int, ...]
    grades: tuple[int, ...]
    year: int
    cap: float
    scope: str = "the whole firm"
    source: str = ""


@dataclass(frozen=True, eq=False)
class Firm:
    grades: tuple[str, ...]
    practices: tuple[Practice, ...]
    years: tuple[int, ...]
    automatic_promotion: bool
    whole_people: bool
    limits: tuple[Limit, ...]

    promotion_learning_loss: Floats  # [grade]
    hiring_learning_loss: Floats  # [grade]
    pyramid_penalty: Floats  # [grade]
    min_share: Floats  # [grade, year]
    max_share: Floats  # [grade, year]

    opening: Floats  # [practice, grade]
    team_share: Floats  # [practice, grade]
    min_income: Floats  # [practice, year], growth included
    max_income: Floats  # [practice, year], growth included
    price_per_hour: Floats  # [practice, year]

    project_hours: Floats
    absence: Floats
    promotion_eligibility: Floats  # zero in the top grade
    turnover: Floats
    passed_over_turnover: Floats
    retirement: Floats
    poor_performance: Floats
    labour_cost: Floats
    hiring_cost: Floats
    promotion_cost: Floats
    dismissal_cost: Floats
    retirement_cost: Floats

    @property
    def shape(self) -> tuple[int, int, int]:
        return len(self.practices), len(self.grades), len(self.years)

    @cached_property
    def hours_per_head(self) -> Floats:
        return self.project_hours * (1 - self.absence)

    @cached_property
    def income_per_head(self) -> Floats:
        return self.hours_per_head * self.price_per_hour[:, None, :]

    @cached_property
    def min_hours(self) -> Floats:
        return self._hours_for(self.min_income)

    @cached_property
    def max_hours(self) -> Floats:
        return self._hours_for(self.max_income)

    @cached_property
    def min_heads(self) -> Floats:
        """The minimum income as fully productive people."""
        return divide(self.min_hours, self.hours_per_head)

    @cached_property
    def max_heads(self) -> Floats:
        return divide(self.max_hours, self.hours_per_head)

    @cached_property
    def money_unit(self) -> float:
        """About what a person costs: solvers are most accurate with money counted in these."""
        return float(self.labour_cost.mean() or self.income_per_head.mean() or self.hiring_cost.mean() or 1)

    @cached_property
    def most_allowed(self) -> Floats:
        """[move, practice, grade, year]: what the limits allow one place if it had them to itself."""
        most = np.full((3, *self.shape), float(MOST_IN_A_GRADE))
        for limit in self.limits:
            weights = self.limit_weights(limit)
            place = most[LIMITED_MOVE[limit.kind], :, :, limit.year]
            counted = weights > 0
            place[counted] = np.minimum(place[counted], limit.cap / weights[counted])
        return np.floor(most + 1e-9) if self.whole_people else most

    def limit_weights(self, limit: Limit) -> Floats:
        """[practice, grade]: how much of the limit one person uses."""
        weights = np.zeros(self.shape[:2])
        weights[np.ix_(limit.practices, limit.grades)] = 1
        if limit.kind == "Max labour cost":
            weights *= self.labour_cost[:, :, limit.year]
        return weights

    def whole(self, people: Floats) -> Floats:
        return np.floor(people + ROUNDING_NUDGE) if self.whole_people else people

    def only(self, practice: int) -> Firm:
        """One practice as a firm of its own, with no pyramid and each of its limits to itself."""
        own: dict[str, Any] = {name: getattr(self, name)[practice : practice + 1] for name in _BY_PRACTICE}
        return replace(
            self,
            pyramid_penalty=np.zeros(len(self.grades)),
            limits=tuple(replace(one, practices=(0,)) for one in self.limits if practice in one.practices),
            **own,
        )

    def fingerprint(self) -> str:
        """Equal for firms that have the same plans, wherever their rows were typed."""
        limits = sorted((one.kind, one.practices, one.grades, one.year, float(one.cap)) for one in self.limits)
        digest = hashlib.sha256(repr(limits).encode())
        for field in fields(self):
            value = getattr(self, field.name)
            if isinstance(value, np.ndarray):
                # Single precision forgives the digits that saving in another program drops.
                digest.update((value + 0.0).astype("<f4").tobytes())
            elif field.name != "limits":
                digest.update(repr(value).encode())
        return digest.hexdigest()[:20]

    def _hours_for(self, income: Floats) -> Floats:
        return divide(income, self.price_per_hour)[:, None, :] * self.team_share[:, :, None]


_FIELDS = [field.name for field in fields(Firm)]
_BY_PRACTICE = ["practices", *_FIELDS[_FIELDS.index("opening") :]]


def divide(top: Floats, bottom: Floats, otherwise: float = 0.0) -> Floats:
    """top ÷ bottom wherever bottom is positive."""
    result = np.full(np.broadcast(top, bottom).shape, otherwise, float)
    np.divide(top, bottom, out=result, where=bottom > 0)
    return result
