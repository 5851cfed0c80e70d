"""A plan: the people and hours that a firm's decisions lead to."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace

import numpy as np

from .arrays import Floats
from .firm import Firm


@dataclass(frozen=True, eq=False)
class Plan:
    """People, hours and income, indexed [practice, grade, year]."""

    headcount: Floats
    hired: Floats
    promoted_in: Floats
    dismissed: Floats
    poor_performance: Floats
    retired: Floats
    turnover: Floats
    hours_sold: Floats
    capacity_hours: Floats
    eligible: Floats  # for promotion out of the grade
    income: Floats
    overtime_hours: Floats
    subcontracted_hours: Floats
    # None of these is counted in `hired`, `dismissed` or `turnover`.
    transferred_in: Floats
    transferred_out: Floats
    known_joiners: Floats
    known_leavers: Floats
    short_hours: Floats  # part of `hours_sold`, and `income` is net of their loss

    @property
    def moves(self) -> Floats:
        """[practice, move, grade, year]: the compact form in which searches pass plans around."""
        arriving, departing = (
            self.hired + self.transferred_in,
            self.dismissed + self.transferred_out,
        )
        return np.stack([self.headcount, arriving, departing, self.promoted_in], axis=1)

    @property
    def decisions(self) -> Floats:
        """The moves, and which of them are transfers: all that it takes to play the plan again."""
        return np.concatenate(
            [self.moves, self.transferred_in[:, None], self.transferred_out[:, None]],
            axis=1,
        )

    @property
    def without_transfers(self) -> Plan:
        """As the practices see it: each transfer is a dismissal and a hire."""
        _, hired, dismissed, _ = self.moves.swapaxes(0, 1)
        return replace(
            self,
            hired=hired,
            dismissed=dismissed,
            transferred_in=0 * hired,
            transferred_out=0 * hired,
        )

    @property
    def exits(self) -> Floats:
        """Those who leave without a decision of the plan."""
        return self.turnover + self.retired + self.poor_performance

    @property
    def promoted_out(self) -> Floats:
        return from_above(self.promoted_in)

    @property
    def is_complete(self) -> bool:
        """A plan that an earlier version stored may lack columns."""
        return not any(np.isnan(getattr(self, name)).any() for name in PLAN_COLUMNS)

    def shown(self, firm: Firm) -> Plan:
        """Without the look-ahead years."""
        return self.first(firm.shown_years)

    def first(self, years: int) -> Plan:
        return Plan(*(getattr(self, name)[..., :years] for name in PLAN_COLUMNS))

    def followed_by(self, later: Plan) -> Plan:
        return Plan(
            *(
                np.concatenate([getattr(one, name) for one in (self, later)], -1)
                for name in PLAN_COLUMNS
            )
        )

    def since(self, year: int) -> Plan:
        return Plan(*(getattr(self, name)[..., year:] for name in PLAN_COLUMNS))

    def with_practices(self, order: list[int]) -> Plan:
        return Plan(*(getattr(self, name)[order] for name in PLAN_COLUMNS))


PLAN_COLUMNS = tuple(field.name for field in fields(Plan))
OPTIONAL_COLUMNS = (
    "transferred_in",
    "transferred_out",
    "known_joiners",
    "known_leavers",
    "short_hours",
)
PEOPLE_COLUMNS = tuple(
    name for name in PLAN_COLUMNS if "hours" not in name and name != "income"
)


def from_above(by_grade: Floats, axis: int = 1) -> Floats:
    """Each grade's neighbour above; zero for the top grade."""
    above = np.zeros(by_grade.shape, by_grade.dtype)
    above.swapaxes(0, axis)[:-1] = by_grade.swapaxes(0, axis)[1:]
    return above


def from_below(by_grade: Floats, axis: int = 1) -> Floats:
    below = np.zeros(by_grade.shape, by_grade.dtype)
    below.swapaxes(0, axis)[1:] = by_grade.swapaxes(0, axis)[:-1]
    return below


def opening_headcount(firm: Firm, plan: Plan) -> Floats:
    return np.concatenate([firm.opening[:, :, None], plan.headcount[:, :, :-1]], axis=2)


def staff_at_risk(firm: Firm, plan: Plan) -> Floats:
    """Those whom the rates act on: last year's headcount less the known leavers."""
    return opening_headcount(firm, plan) - plan.known_leavers
