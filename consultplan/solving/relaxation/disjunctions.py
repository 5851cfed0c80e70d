"""This module chooses a good side of the either-or rules at each place.

Those rules are a disjunction for each grade, practice and year.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from ...model.arrays import Floats
from ...model.moves import DISMISSED, HIRED, PROMOTED_IN
from .. import tuning
from ..clock import Clock
from .firm_lp import PASSED_OVER, FirmLp

_Position = tuple[int, int, int]  # the practice, grade and year of a place

# Each side is given by the columns that it shuts.
_STRICT_SIDES = (
    [DISMISSED, PASSED_OVER],  # hiring
    [HIRED, DISMISSED],  # only promoting
    [HIRED, PROMOTED_IN],  # dismissing
)
_FLEXIBLE_SIDES = (
    [DISMISSED],  # hiring
    [HIRED],  # dismissing
)
# Where the LP dismisses nobody, only so many of the sides are tried.
_SIDES_WITHOUT_DISMISSALS = 2

_SLIVER = 1e-6  # of a person, or of a salary


class Disjunctions:
    """The disjunctions keep track of which side each place has taken in the firm's LP.

    A place gets a side only once the LP breaks a rule there.
    """

    def __init__(self, lp: FirmLp) -> None:
        self.lp = lp
        self.taken: dict[_Position, int] = {}  # the index of each place's side
        self._sides = _FLEXIBLE_SIDES if lp.firm.flexible_promotion else _STRICT_SIDES
        # There may be too many to try one place at a time.
        self.are_many = math.prod(lp.firm.shape) > tuning.FEW_PLACES

    def dive(self, clock: Clock, to_beat: float = -math.inf) -> float:
        """Give the place that breaks the rules most its best side, until none does.

        Return the LP's worth then, as `FirmLp.solve` does.
        """
        while True:
            worth = self.lp.solve(clock, to_beat)
            if worth == -math.inf:
                return worth

            # These are the people in the way of a side: [side, practice, grade, year].
            values = self.lp.values()
            in_the_way = np.array([values[shut].sum(axis=0) for shut in self._sides])
            breach = in_the_way.min(axis=0)
            if breach.max() < _SLIVER:
                return worth

            cost = breach * (self.lp.firm.labour_cost + 1)
            severity = np.where(breach < _SLIVER, -1, cost)
            if self.are_many:
                nearest = in_the_way.argmin(axis=0)
                if self._take_the_nearest(severity, nearest, clock, to_beat=to_beat):
                    continue

            practice, grade, year = _position_of_largest(severity)
            place = practice, grade, year
            dismisses = values[DISMISSED][place] > _SLIVER
            self._take_the_best(place, dismisses, clock, to_beat=to_beat)

    def improve(self, worth: float, clock: Clock) -> float:
        """Try each place's other sides once, and return the LP's new worth."""
        if self.lp.solve(clock) == -math.inf:
            return worth
        pulls = self.lp.pulls()
        for place in list(self.taken):
            own_side = self.taken[place]
            if pulls[self._sides[own_side], *place].max() < _SLIVER:
                continue  # Its side holds nothing back.
            for side in range(len(self._sides)):
                if side == own_side or clock.expired:
                    continue
                before = dict(self.taken)
                self._take(place, side)
                to_beat = worth + tuning.WORTH_ANOTHER_SIDE * self.lp.firm.money_unit
                new_worth = self.dive(clock, to_beat)
                if new_worth > to_beat:
                    worth = new_worth
                    pulls = self.lp.pulls()
                    break
                self.go_back_to(before)
        return worth

    def go_back_to(self, taken: dict[_Position, int]) -> None:
        """Give these places these sides, and all other places none."""
        for place in self.taken | taken:
            side = taken.get(place)
            if self.taken.get(place) != side:
                self._take(place, side)

    def _take_the_nearest(
        self, severity: Floats, nearest: NDArray[np.intp], clock: Clock, to_beat: float
    ) -> bool:
        """Give the worst place of every practice its nearest side, all at once.

        If that leaves no solution, undo it and return False.
        """
        before = dict(self.taken)
        for practice in np.flatnonzero(severity.max(axis=(1, 2)) > 0).tolist():
            grade, year = _position_of_largest(severity[practice])
            place = practice, grade, year
            self._take(place, int(nearest[place]))
        if self.lp.solve(clock, to_beat) > -math.inf:
            return True
        self.go_back_to(before)
        return False

    def _take_the_best(
        self, place: _Position, dismisses: bool, clock: Clock, to_beat: float
    ) -> None:
        """Give a place the side that leaves the LP worth most."""
        sides_to_try = len(self._sides) if dismisses else _SIDES_WITHOUT_DISMISSALS
        best_side = 0
        for side in range(sides_to_try):
            self._take(place, side)
            worth = self.lp.solve(clock, to_beat)
            if worth > to_beat:
                best_side = side
                to_beat = worth
        self._take(place, best_side)

    def _take(self, place: _Position, side: int | None) -> None:
        """Give a place this side in place of any other. None leaves it without one."""
        columns = self.lp.columns[:, *place]
        old_side = self.taken.get(place)
        if old_side is not None:
            self.lp.reopen(columns[self._sides[old_side]])
        if side is None:
            del self.taken[place]
        else:
            self.taken[place] = side
            self.lp.shut(columns[self._sides[side]])


def _position_of_largest(array: Floats) -> list[int]:
    return [int(index) for index in np.unravel_index(array.argmax(), array.shape)]
