"""An adopted plan beside what happened, and whether chance explains the difference."""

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
from ...model.firm import Firm
from ...results.adopted import Adopted

COLUMNS = tuple(
    column.name
    for column in schema.ACTUALS.values
    if column is not schema.ACTUAL_PROFIT
)
Part = tuple[
    str | None, str | None, str | None
]  # an industry, a line and a grade. None is their sum
WHOLE_FIRM: Part = None, None, None
_UNLIKELY, _DEVIATIONS = 0.05, 2


class Exits(NamedTuple):
    """Of one grade, by the rates: known leavers aside."""

    grade: str
    left: float
    expected: float
    staff: float
    other_rate: float  # of retirement and poor performance

    @property
    def is_beyond_chance(self) -> bool:
        """Two standard deviations off, and unlikely by the binomial's own tail, which matters for a few people."""
        people, rate = (
            round(self.staff),
            min(max(self.expected / self.staff, 1e-9), 1 - 1e-9),
        )
        tail = (
            range(math.ceil(self.left), people + 1)
            if self.left > self.expected
            else range(math.floor(self.left) + 1)
        )
        ways = (
            math.lgamma(people + 1) - math.lgamma(k + 1) - math.lgamma(people - k + 1)
            for k in tail
        )
        chance = sum(
            math.exp(n + k * math.log(rate) + (people - k) * math.log1p(-rate))
            for n, k in zip(ways, tail, strict=True)
        )
        return (
            abs(self.left - self.expected)
            > _DEVIATIONS * math.sqrt(people * rate * (1 - rate))
            and chance < _UNLIKELY
        )


class IncomeError(NamedTuple):
    """As shares of the plan's income."""

    firm: float
    usual: float  # its standard deviation under the two spreads
    between_practices: (
        float | None
    )  # the standard deviation of theirs, if two or more are known
    practices: int


@dataclass(frozen=True)
class Review:
    adopted: Adopted
    year: int
    rows: list[Row]  # of Actuals, for that year

    def parts(self, by_grade: bool) -> dict[str, Part]:
        result = self.adopted.result
        if by_grade:
            return {grade: (None, None, grade) for grade in result.grades}
        return {str(practice): (*practice, None) for practice in result.practices}

    def planned(self, column: str, part: Part) -> float:
        plan = self.adopted.plan
        by_place = {
            "Staff": plan.headcount,
            "Income": plan.income,
            "Hires": plan.hired + plan.known_joiners,
            "Promotions": plan.promoted_in,
            "Exits": plan.exits + plan.known_leavers,
            "Dismissals": plan.dismissed,
        }[column]
        return self._sum(by_place[:, :, self.year - self.adopted.year], part)

    def actual(self, column: str, part: Part) -> float | None:
        """From the coarsest rows that lie within the part and cover all of it. None if no rows do."""
        typed_in = schema.ACTUALS.column_named(column)
        by_keys: dict[tuple[bool, ...], list[tuple[Part, float]]] = defaultdict(list)
        for row in (
            row
            for row in self.rows
            if not math.isnan(float(row.values.get(typed_in, math.nan)))
        ):
            industry, line, grade = (
                row.text(one) or None
                for one in (schema.INDUSTRY, schema.LINE, schema.GRADE)
            )
            if _is_within(own := (industry, line, grade), part):
                by_keys[tuple(name is not None for name in own)].append(
                    (own, row.number(typed_in))
                )
        staffed = self._places(part) & (self.adopted.opening > 0)
        for rows in (by_keys[keys] for keys in sorted(by_keys, key=sum)):
            covered = np.any([self._places(own) for own, _ in rows], axis=0)
            if covered[staffed].all():
                return math.fsum(value for _, value in rows)
        return None

    def exits(self) -> Iterator[Exits]:
        """By grade, or for the whole firm if that is all that is known."""
        adopted, grades = self.adopted, self.parts(by_grade=True)
        known = {
            name: part
            for name, part in grades.items()
            if self.actual("Exits", part) is not None
        }
        for name, part in (
            (known or {"the firm": WHOLE_FIRM}).items()
            if self.year == adopted.year
            else ()
        ):
            left, staff = self.actual("Exits", part), self._sum(adopted.at_risk, part)
            if left is not None and staff >= 1:
                left = max(
                    left - self._sum(adopted.plan.known_leavers[:, :, 0], part), 0
                )
                other = self._sum(adopted.other_exits, part)
                yield Exits(
                    name,
                    left,
                    self._sum(adopted.turnover, part) + other,
                    staff,
                    other / staff,
                )

    def income_error(self) -> IncomeError | None:
        pairs = [
            (self.planned("Income", part), self.actual("Income", part))
            for part in self.parts(False).values()
        ]
        known = [
            (planned, actual)
            for planned, actual in pairs
            if planned > 0 and actual is not None
        ]
        whole, everyone = (
            self.actual("Income", WHOLE_FIRM),
            np.array([one for one, _ in pairs]),
        )
        planned = everyone * [
            whole is not None or actual is not None for _, actual in pairs
        ]
        if not planned.sum():
            return None
        earned = sum(actual for _, actual in known) if whole is None else whole
        # The practices' own factors only move work between them, so they cancel in the whole firm.
        firm_wide, own = self.adopted.spreads
        usual = math.hypot(
            firm_wide,
            own
            * float(
                np.linalg.norm(planned / planned.sum() - everyone / everyone.sum())
            ),
        )
        between = (
            float(np.std([actual / plan for plan, actual in known], ddof=1))
            if len(known) > 1
            else None
        )
        return IncomeError(earned / planned.sum() - 1, usual, between, len(known))

    def _places(self, part: Part) -> NDArray[np.bool_]:
        result = self.adopted.result
        practices = [
            _is_within((*practice, part[2]), part) for practice in result.practices
        ]
        grades = [
            part[2] is None or key(grade) == key(part[2]) for grade in result.grades
        ]
        return np.outer(practices, grades)

    def _sum(self, by_place: Floats, part: Part) -> float:
        return float(by_place[self._places(part)].sum())


def staff_today(firm: Firm, part: Part) -> float:
    places = (
        (p, g)
        for p, practice in enumerate(firm.practices)
        for g, grade in enumerate(firm.grades)
        if _is_within((*practice, grade), part)
    )
    return math.fsum(firm.opening[place] for place in places)


def _is_within(own: Part, part: Part) -> bool:
    return all(
        name is None or (mine is not None and key(mine) == key(name))
        for mine, name in zip(own, part, strict=True)
    )
