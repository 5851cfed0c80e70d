"""This module rounds the LP's plan to whole people.

It goes a year at a time, so that the later years make up for each year's rounding.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import product

import numpy as np

from ...model.arrays import Floats
from ...model.firm import Firm
from ...model.flows import RatedCounts, eligible_of, implied, rounded
from ...model.moves import DISMISSED, HEADCOUNT, HIRED, PROMOTED_IN
from ...model.plan import from_above
from .. import tuning
from ..clock import Clock
from .disjunctions import Disjunctions
from .firm_lp import ColumnIndices, FirmLp

_TURNOVER = RatedCounts._fields.index("turnover")
_AS_GOOD_AS_WHOLE = 1e-7  # of a person


def in_whole_people(
    disjunctions: Disjunctions, firm: Firm, clock: Clock
) -> Floats | None:
    """Return moves under the firm's own offsets, or None if rounding hits a dead end.

    The LP is left as it was.
    """
    lp = disjunctions.lp
    taken = dict(disjunctions.taken)
    try:
        return _Rounding(disjunctions, firm, clock).moves()
    finally:
        lp.unpin(lp.columns)
        lp.pin(lp.slips, 0)
        disjunctions.go_back_to(taken)


@dataclass
class _Rounding:
    """A rounding pins one column of the LP after another at whole numbers."""

    disjunctions: Disjunctions
    firm: Firm
    clock: Clock

    @property
    def lp(self) -> FirmLp:
        return self.disjunctions.lp

    def moves(self) -> Floats | None:
        """Round each year's promotions, and then its hires and dismissals."""
        staff = self.firm.opening
        for year in range(len(self.firm.years)):
            staff = staff - self.firm.leaving[:, :, year]
            self._pin_slips(year, staff, passed_over=None)
            if not self._round(year, [PROMOTED_IN]):
                return None

            promoted_in = np.rint(self.lp.values()[PROMOTED_IN, :, :, year])
            passed_over = eligible_of(self.firm, year, staff) - from_above(promoted_in)
            self._pin_slips(year, staff, passed_over)
            if not self._round(year, [HIRED, DISMISSED]):
                return None

            staff = np.rint(self.lp.values()[HEADCOUNT, :, :, year])
        return self.lp.moves()

    def _pin_slips(self, year: int, staff: Floats, passed_over: Floats | None) -> None:
        """Make the year's counts exact.

        Turnover that depends on the passed-over stays at its rate until they are known.
        """
        firm = self.firm
        assumed = np.zeros(staff.shape) if passed_over is None else passed_over
        counts = rounded(firm, year, staff, passed_over=assumed)
        rates = implied(firm, year, staff, passed_over=assumed)
        slips = np.array(counts) - rates
        if passed_over is None:
            is_independent = firm.passed_over_turnover == firm.turnover
            slips[_TURNOVER] *= is_independent[:, :, year]
        self.lp.pin(self.lp.slips[..., year], slips)

    def _round(self, year: int, moves: list[int]) -> bool:
        """Round these moves of a year, and tell whether the LP still has a solution."""
        if not self._solve(year):
            return False
        if self._round_at_once(year, moves):
            return True
        if not self._solve(year):
            return False

        # A senior's rounding matters most, so the top grade comes first.
        practice_count, grade_count, _ = self.firm.shape
        grades = reversed(range(grade_count))
        for grade, practice, move in product(grades, range(practice_count), moves):
            if not self._round_alone((move, practice, grade, year)):
                return False
        return True

    def _round_at_once(self, year: int, moves: list[int]) -> bool:
        """Round the small places towards more people, and then all the rest together.

        One person short in a small place may hold a whole team back.
        """
        these_moves = np.s_[moves, :, :, year]
        columns = self.lp.columns[these_moves]
        values = self.lp.values()

        staff = values[HEADCOUNT, :, :, year]
        small_share = tuning.SMALL_SHARE * staff.sum(axis=1, keepdims=True)
        is_small = staff < np.minimum(tuning.SMALL_PLACE, small_share)
        signs = np.array([-1 if move == DISMISSED else 1 for move in moves])
        upwards = signs[:, None, None]
        people = values[these_moves]
        generous = upwards * np.ceil(upwards * people - tuning.NEARLY_WHOLE)
        self._try_pinning(columns[:, is_small], generous[:, is_small])
        if not self._solve(year):
            return False

        whole = _rounded_keeping_sums(self.lp.values()[these_moves])
        return self._try_pinning(columns, whole) > -math.inf

    def _round_alone(self, position: tuple[int, ...]) -> bool:
        """Round one move down or up, whichever leaves the LP worth more."""
        value = self.lp.values()[position]
        column = np.atleast_1d(self.lp.columns[position])
        if abs(value - round(value)) < _AS_GOOD_AS_WHOLE:
            self.lp.pin(column, round(value))  # The solution stands.
            return True

        neighbours = math.floor(value), math.ceil(value)
        nearer, further = sorted(neighbours, key=lambda whole: abs(whole - value))
        taken = dict(self.disjunctions.taken)
        worth_of_further = self._try_pinning(column, further)
        self.disjunctions.go_back_to(taken)
        if self._try_pinning(column, nearer, worth_of_further) > -math.inf:
            return True
        return self._try_pinning(column, further) > -math.inf

    def _try_pinning(
        self, columns: ColumnIndices, values: Floats | float, to_beat: float = -math.inf
    ) -> float:
        """Pin these columns, and return the LP's worth.

        If no solution then beats `to_beat`, let them go and return minus infinity.
        """
        taken = dict(self.disjunctions.taken)
        self.lp.pin(columns, values)
        worth = self.disjunctions.dive(self.clock, to_beat)
        if worth == -math.inf:
            self.lp.unpin(columns)
            self.disjunctions.go_back_to(taken)
        return worth

    def _solve(self, year: int) -> bool:
        """Look for a solution, if need be with new sides from this year on."""
        if self.disjunctions.dive(self.clock) > -math.inf:
            return True
        earlier_sides = {
            (p, g, t): side
            for (p, g, t), side in self.disjunctions.taken.items()
            if t < year
        }
        self.disjunctions.go_back_to(earlier_sides)
        return self.disjunctions.dive(self.clock) > -math.inf


def _rounded_keeping_sums(people: Floats) -> Floats:
    """Round an array of [move, practice, grade].

    Rounding the running total keeps a grade's or the firm's sum where that is whole.
    """
    by_grade = people.swapaxes(1, 2)
    in_a_row = by_grade.reshape(len(people), -1).round(6)
    running_total = np.floor(in_a_row.cumsum(axis=1) + 0.5)
    whole = np.diff(running_total, axis=1, prepend=0)
    return np.asarray(whole.reshape(by_grade.shape).swapaxes(1, 2))
