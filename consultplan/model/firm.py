"""One scenario's firm as arrays. What is worked out from them is [practice, grade, year] unless it says otherwise."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .moves import DISMISSED, HEADCOUNT, HIRED, MOVE_COUNT

Floats = NDArray[np.float64]

# Rounding down adds this first, so that 0.1 × 30 is three people whatever the last bit says.
ROUNDING_NUDGE = 0.00005
# No grade of one practice may grow beyond this. It keeps every bound finite, even where people cost nothing.
MOST_IN_A_GRADE = 100_000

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


def _by(axes: str) -> Any:
    """An array whose axes are these: p for practice, g for grade and t for year."""
    return field(metadata={"axes": axes})


@dataclass(frozen=True, eq=False)
class Firm:
    grades: tuple[str, ...]
    practices: tuple[Practice, ...]
    years: tuple[int, ...]
    automatic_promotion: bool
    whole_people: bool
    limits: tuple[Limit, ...]

    promotion_learning_loss: Floats = _by("g")
    hiring_learning_loss: Floats = _by("g")
    pyramid_penalty: Floats = _by("g")
    min_share: Floats = _by("gt")
    max_share: Floats = _by("gt")

    opening: Floats = _by("pg")
    team_share: Floats = _by("pg")
    min_income: Floats = _by("pt")  # growth included
    max_income: Floats = _by("pt")
    price_per_hour: Floats = _by("pt")

    project_hours: Floats = _by("pgt")
    absence: Floats = _by("pgt")
    promotion_eligibility: Floats = _by("pgt")  # zero in the top grade
    turnover: Floats = _by("pgt")
    passed_over_turnover: Floats = _by("pgt")
    retirement: Floats = _by("pgt")
    poor_performance: Floats = _by("pgt")
    labour_cost: Floats = _by("pgt")
    hiring_cost: Floats = _by("pgt")
    promotion_cost: Floats = _by("pgt")
    dismissal_cost: Floats = _by("pgt")
    retirement_cost: Floats = _by("pgt")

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
        most = np.full((MOVE_COUNT, *self.shape), float(MOST_IN_A_GRADE))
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
        return replace(
            self,
            practices=self.practices[practice : practice + 1],
            pyramid_penalty=np.zeros(len(self.grades)),
            limits=tuple(replace(one, practices=(0,)) for one in self.limits if practice in one.practices),
            **self._sliced("p", slice(practice, practice + 1)),
        )

    def during(self, years: slice) -> Firm:
        """These years' rates and prices, for working out figures. It keeps today's staff, and has no limits."""
        return replace(self, years=self.years[years], limits=(), **self._sliced("t", years))

    def _sliced(self, axis: str, part: slice) -> dict[str, Any]:
        axes = {one.name: one.metadata.get("axes", "") for one in fields(self)}
        return {
            name: getattr(self, name)[tuple(part if one == axis else slice(None) for one in own)]
            for name, own in axes.items()
            if axis in own
        }

    def fingerprint(self) -> str:
        """Equal for firms that have the same plans, wherever their rows were typed."""
        limits = sorted((one.kind, one.practices, one.grades, one.year, float(one.cap)) for one in self.limits)
        digest = hashlib.sha256(repr(limits).encode())
        for name in (one.name for one in fields(self)):
            value = getattr(self, name)
            if isinstance(value, np.ndarray):
                # Single precision forgives the digits that saving in another program drops.
                digest.update((value + 0.0).astype("<f4").tobytes())
            elif name != "limits":
                digest.update(repr(value).encode())
        return digest.hexdigest()[:20]

    def _hours_for(self, income: Floats) -> Floats:
        return divide(income, self.price_per_hour)[:, None, :] * self.team_share[:, :, None]


def divide(top: Floats, bottom: Floats, otherwise: float = 0.0) -> Floats:
    """top ÷ bottom wherever bottom is positive."""
    result = np.full(np.broadcast(top, bottom).shape, otherwise, float)
    np.divide(top, bottom, out=result, where=bottom > 0)
    return result
