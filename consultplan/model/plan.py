"""A plan holds the people and hours that a firm's decisions lead to."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace

import numpy as np

from .arrays import Floats
from .firm import Firm
from .moves import DISMISSED, HIRED


@dataclass(frozen=True, eq=False)
class Plan:
    """A plan has columns of people, hours and income, each [practice, grade, year]."""

    headcount: Floats
    hired: Floats
    promoted_in: Floats
    dismissed: Floats
    poor_performance: Floats
    retired: Floats
    turnover: Floats
    hours_sold: Floats
    capacity_hours: Floats
    eligible: Floats  # They are eligible for promotion out of the grade.
    income: Floats
    overtime_hours: Floats
    subcontracted_hours: Floats
    # None of these four is counted in `hired`, `dismissed` or `turnover`.
    transferred_in: Floats
    transferred_out: Floats
    known_joiners: Floats
    known_leavers: Floats
    # These are part of `hours_sold`, and `income` is net of their loss.
    short_hours: Floats

    @property
    def moves(self) -> Floats:
        """Return the plan in the compact form that searches pass around.

        The axes are [practice, move, grade, year].
        """
        arriving = self.hired + self.transferred_in
        departing = self.dismissed + self.transferred_out
        return np.stack([self.headcount, arriving, departing, self.promoted_in], axis=1)

    @property
    def decisions(self) -> Floats:
        """Return the moves, and after them how many of them are transfers.

        That is all that it takes to play the plan again.
        """
        moved_in = self.transferred_in[:, None]
        moved_out = self.transferred_out[:, None]
        return np.concatenate([self.moves, moved_in, moved_out], axis=1)

    @property
    def without_transfers(self) -> Plan:
        """Return the plan as practices see it: a transfer is a dismissal and a hire."""
        moves = self.moves
        hired = moves[:, HIRED]
        return replace(
            self,
            hired=hired,
            dismissed=moves[:, DISMISSED],
            transferred_in=0 * hired,
            transferred_out=0 * hired,
        )

    @property
    def exits(self) -> Floats:
        """Return those who leave at a rate, without a decision of the plan."""
        return self.turnover + self.retired + self.poor_performance

    @property
    def promoted_out(self) -> Floats:
        """Return those who are promoted out of each grade."""
        return from_above(self.promoted_in)

    @property
    def is_complete(self) -> bool:
        """Return whether the plan has every column.

        A plan that an earlier version stored may lack some, which are then NaN.
        """
        return not any(np.isnan(getattr(self, name)).any() for name in PLAN_COLUMNS)

    def shown(self, firm: Firm) -> Plan:
        """Return the plan without the firm's look-ahead years."""
        return self.first(firm.shown_years)

    def first(self, years: int) -> Plan:
        """Return the first so many years of the plan."""
        return Plan(*(getattr(self, name)[..., :years] for name in PLAN_COLUMNS))

    def since(self, year: int) -> Plan:
        """Return the plan from this year on. The first year is 0."""
        return Plan(*(getattr(self, name)[..., year:] for name in PLAN_COLUMNS))

    def followed_by(self, later: Plan) -> Plan:
        """Return one plan with this one's years, and then those of the later one."""
        columns = {
            name: np.concatenate([getattr(self, name), getattr(later, name)], axis=-1)
            for name in PLAN_COLUMNS
        }
        return Plan(**columns)

    def with_practices(self, order: list[int]) -> Plan:
        """Return the same plan, with its practices in this order."""
        return Plan(*(getattr(self, name)[order] for name in PLAN_COLUMNS))


PLAN_COLUMNS = tuple(field.name for field in fields(Plan))
# These columns are all zeros, and aren't stored, unless the firm uses their rule.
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
    """Return for each grade the value of the grade above, and zero for the top one."""
    above = np.zeros(by_grade.shape, by_grade.dtype)
    above.swapaxes(0, axis)[:-1] = by_grade.swapaxes(0, axis)[1:]
    return above


def from_below(by_grade: Floats, axis: int = 1) -> Floats:
    """Return for each grade the value of the grade below, and zero for the lowest."""
    below = np.zeros(by_grade.shape, by_grade.dtype)
    below.swapaxes(0, axis)[1:] = by_grade.swapaxes(0, axis)[:-1]
    return below


def opening_headcount(firm: Firm, plan: Plan) -> Floats:
    """Return the headcount with which each year starts."""
    return np.concatenate([firm.opening[:, :, None], plan.headcount[:, :, :-1]], axis=2)


def staff_at_risk(firm: Firm, plan: Plan) -> Floats:
    """Return those whom the rates act on: last year's staff less the known leavers."""
    return opening_headcount(firm, plan) - plan.known_leavers
