"""A review asks if chance explains how a year differed from its adopted plan."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import schema
from ...inputs.names import key
from ...inputs.tables import Row
from ...model.arrays import Floats
from ...model.firm import Firm, Practice
from ...results.adopted import Adopted

# These are the columns of Actuals that a plan has figures for.
REVIEWED_COLUMNS = tuple(
    column for column in schema.ACTUALS.values if column is not schema.ACTUAL_PROFIT
)

# Exits are beyond chance if they are both this far off and this unlikely.
_DEVIATIONS = 2
_UNLIKELY = 0.05


class FirmPart(NamedTuple):
    """This names a part of the firm. A name that is None means the sum of them all."""

    industry: str | None = None
    line: str | None = None
    grade: str | None = None

    def contains(self, other: FirmPart) -> bool:
        """Tell whether another part lies wholly within this one."""
        for name, others_name in zip(self, other, strict=True):
            if name is None:
                continue
            if others_name is None or key(others_name) != key(name):
                return False
        return True


WHOLE_FIRM = FirmPart()


class ExitCount(NamedTuple):
    """This sets a grade's exits against its rates. Known leavers are left out."""

    grade: str
    left: float
    expected: float
    staff: float
    other_rate: float  # of retirement and poor performance

    @property
    def is_beyond_chance(self) -> bool:
        """Tell whether too many or too few have left for chance to explain it.

        They must be two standard deviations off, and also unlikely by the binomial's
        own tail, which matters for a few people.
        """
        people = round(self.staff)
        rate = min(max(self.expected / self.staff, 1e-9), 1 - 1e-9)
        if self.left > self.expected:
            tail = range(math.ceil(self.left), people + 1)
        else:
            tail = range(math.floor(self.left) + 1)
        chance = sum(_binomial_chance(leavers, people, rate) for leavers in tail)

        deviation = math.sqrt(people * rate * (1 - rate))
        is_far_off = abs(self.left - self.expected) > _DEVIATIONS * deviation
        return is_far_off and chance < _UNLIKELY


class IncomeError(NamedTuple):
    """This is how far the income was from the plan's, in shares of the plan's."""

    firm: float
    usual: float  # the standard deviation of that, under the two spreads
    # This is the standard deviation of the practices' errors, if two or more are known.
    between_practices: float | None
    practices: int  # how many are known


@dataclass(frozen=True)
class Review:
    """A review holds one year of an adopted plan, and that year's rows of Actuals."""

    adopted: Adopted
    year: int
    rows: list[Row]

    def planned(self, column: schema.Column, part: FirmPart) -> float:
        """Return the plan's figure for a column of Actuals, in a part of the firm."""
        plan = self.adopted.plan
        figures = {
            schema.ACTUAL_INCOME: plan.income,
            schema.ACTUAL_HIRES: plan.hired + plan.known_joiners,
            schema.ACTUAL_PROMOTIONS: plan.promoted_in,
            schema.ACTUAL_EXITS: plan.exits + plan.known_leavers,
            schema.ACTUAL_DISMISSALS: plan.dismissed,
        }
        return self._sum(self._in_the_year(figures[column]), part)

    def planned_staff(self, part: FirmPart) -> float:
        """Return the plan's headcount in a part of the firm."""
        return self._sum(self._in_the_year(self.adopted.plan.headcount), part)

    def actual(self, column: schema.Column, part: FirmPart) -> float | None:
        """Return what happened in a part of the firm, or None if the rows don't say.

        It is the sum of the coarsest rows that lie within the part and cover all of it.
        """
        # Rows have the same grain if they fill in the same keys.
        by_grain = defaultdict(list)
        for row in self.rows:
            is_typed = not math.isnan(float(row.values.get(column, math.nan)))
            if is_typed and part.contains(_part_of(row)):
                grain = tuple(name is not None for name in _part_of(row))
                by_grain[grain].append(row)

        staffed = self._places(part) & (self.adopted.opening > 0)
        for grain in sorted(by_grain, key=sum):
            rows = by_grain[grain]
            covered = np.any([self._places(_part_of(row)) for row in rows], axis=0)
            if covered[staffed].all():
                return math.fsum(row.number(column) for row in rows)
        return None

    def exits(self) -> Iterator[ExitCount]:
        """Yield each grade's exits, or the whole firm's if that is all that is known.

        An adopted plan keeps only its first year's rates, so later years yield none.
        """
        adopted = self.adopted
        if self.year != adopted.year:
            return
        known_grades = {
            grade: part
            for grade, part in parts_by_grade(adopted.result.grades).items()
            if self.actual(schema.ACTUAL_EXITS, part) is not None
        }
        parts = known_grades or {"the firm": WHOLE_FIRM}
        for name, part in parts.items():
            all_exits = self.actual(schema.ACTUAL_EXITS, part)
            staff = self._sum(adopted.at_risk, part)
            if all_exits is None or staff < 1:
                continue
            known_leavers = self._sum(adopted.plan.known_leavers[:, :, 0], part)
            other_exits = self._sum(adopted.other_exits, part)
            yield ExitCount(
                grade=name,
                left=max(all_exits - known_leavers, 0),
                expected=self._sum(adopted.turnover, part) + other_exits,
                staff=staff,
                other_rate=other_exits / staff,
            )

    def income_error(self) -> IncomeError | None:
        """Return how far off the income was, or None if none is known.

        Without the whole firm's income, it is that of the practices that have one.
        """
        income = schema.ACTUAL_INCOME
        practices = parts_by_practice(self.adopted.result.practices).values()
        planned = [self.planned(income, practice) for practice in practices]
        actual = [self.actual(income, practice) for practice in practices]
        known_incomes = []
        ratios = []
        for plan, outcome in zip(planned, actual, strict=True):
            if plan > 0 and outcome is not None:
                known_incomes.append(outcome)
                ratios.append(outcome / plan)

        whole_plan = np.array(planned)
        compared_plan = whole_plan
        earned = self.actual(income, WHOLE_FIRM)
        if earned is None:
            compared_plan = whole_plan * [outcome is not None for outcome in actual]
            earned = sum(known_incomes)
        if not compared_plan.sum():
            return None
        return IncomeError(
            firm=earned / compared_plan.sum() - 1,
            usual=self._usual_error(compared_plan, whole_plan),
            between_practices=_standard_deviation(ratios),
            practices=len(ratios),
        )

    def _usual_error(self, compared: Floats, whole: Floats) -> float:
        """Return the standard deviation of the compared income, as a share of it.

        Both arguments are planned incomes by practice. The practices' own factors only
        move work between them, so they cancel where the whole firm is compared.
        """
        firm_spread, practice_spread = self.adopted.spreads
        imbalance = np.linalg.norm(compared / compared.sum() - whole / whole.sum())
        return math.hypot(firm_spread, practice_spread * float(imbalance))

    def _places(self, part: FirmPart) -> NDArray[np.bool_]:
        """Return which of the plan's places lie in a part, by [practice, grade]."""
        result = self.adopted.result
        practices = [
            part.contains(FirmPart(*practice, part.grade))
            for practice in result.practices
        ]
        grades = [part.contains(part._replace(grade=grade)) for grade in result.grades]
        return np.outer(practices, grades)

    def _in_the_year(self, by_year: Floats) -> Floats:
        return by_year[:, :, self.year - self.adopted.year]

    def _sum(self, by_place: Floats, part: FirmPart) -> float:
        return float(by_place[self._places(part)].sum())


def parts_by_grade(grades: tuple[str, ...]) -> dict[str, FirmPart]:
    """Return each grade as a part of the firm, under its name."""
    return {grade: FirmPart(grade=grade) for grade in grades}


def parts_by_practice(practices: tuple[Practice, ...]) -> dict[str, FirmPart]:
    """Return each practice as a part of the firm, under its name."""
    return {str(practice): FirmPart(*practice) for practice in practices}


def staff_today(firm: Firm, part: FirmPart) -> float:
    """Return how many people a part of the firm has on the Staff tab."""
    people = []
    for p, practice in enumerate(firm.practices):
        for g, grade in enumerate(firm.grades):
            if part.contains(FirmPart(*practice, grade)):
                people.append(firm.opening[p, g])
    return math.fsum(people)


def _part_of(row: Row) -> FirmPart:
    return FirmPart(
        industry=row.text(schema.INDUSTRY) or None,
        line=row.text(schema.LINE) or None,
        grade=row.text(schema.GRADE) or None,
    )


def _binomial_chance(leavers: int, people: int, rate: float) -> float:
    """Return the chance that exactly so many leave. Logarithms keep it in range."""
    stayers = people - leavers
    log_ways = (
        math.lgamma(people + 1) - math.lgamma(leavers + 1) - math.lgamma(stayers + 1)
    )
    return math.exp(log_ways + leavers * math.log(rate) + stayers * math.log1p(-rate))


def _standard_deviation(sample: list[float]) -> float | None:
    return float(np.std(sample, ddof=1)) if len(sample) > 1 else None
