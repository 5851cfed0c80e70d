"""The either-or rules are a disjunction for each grade, practice and year. This chooses a good side of each."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from ...model.arrays import Floats
from ...model.moves import DISMISSED, HIRED, PROMOTED_IN
from .. import tuning
from ..clock import Clock
from .firm_lp import PASSED_OVER, FirmLp

Place = tuple[int, int, int]
# Each side is the columns that it shuts: hiring, only promoting, and dismissing.
_STRICT = ([DISMISSED, PASSED_OVER], [HIRED, DISMISSED], [HIRED, PROMOTED_IN])
_FLEXIBLE = ([DISMISSED], [HIRED])
_SLIVER = 1e-6  # of a person, or of a salary


class Disjunctions:
    """A place gets a side only once the LP breaks a rule there."""

    def __init__(self, lp: FirmLp) -> None:
        self.lp, self.taken = lp, dict[Place, int]()
        self._options = _FLEXIBLE if lp.firm.flexible_promotion else _STRICT
        self.are_many = (
            math.prod(lp.firm.shape) > tuning.FEW_PLACES
        )  # too many to try one place at a time

    def dive(self, clock: Clock, to_beat: float = -math.inf) -> float:
        """Give the place that breaks the rules most its best side, until none does. Returns the LP's worth."""
        while (worth := self.lp.solve(clock, to_beat)) > -math.inf:
            values = self.lp.values()
            in_the_way = np.array([values[shut].sum(axis=0) for shut in self._options])
            broken = in_the_way.min(axis=0)
            if broken.max() < _SLIVER:
                break
            weighted = np.where(
                broken < _SLIVER, -1, broken * (self.lp.firm.labour_cost + 1)
            )
            if self.are_many and self._take_the_nearest(
                weighted, in_the_way.argmin(axis=0), clock, to_beat
            ):
                continue
            practice, grade, year = map(
                int, np.unravel_index(weighted.argmax(), broken.shape)
            )
            place = practice, grade, year
            self._take_the_best(
                place, values[DISMISSED][place] > _SLIVER, clock, to_beat
            )
        return worth

    def _take_the_nearest(
        self, broken: Floats, nearest: NDArray[np.intp], clock: Clock, to_beat: float
    ) -> bool:
        """At the worst place of each practice at once, unless that leaves no solution."""
        before = dict(self.taken)
        for practice in np.flatnonzero(broken.max(axis=(1, 2)) > 0).tolist():
            grade, year = map(
                int, np.unravel_index(broken[practice].argmax(), broken.shape[1:])
            )
            self._take((practice, grade, year), int(nearest[practice, grade, year]))
        if self.lp.solve(clock, to_beat) > -math.inf:
            return True
        self.go_back_to(before)
        return False

    def _take_the_best(
        self, place: Place, dismisses: bool, clock: Clock, to_beat: float
    ) -> None:
        chosen = 0
        for side in range(len(self._options) if dismisses else 2):
            self._take(place, side)
            if (worth := self.lp.solve(clock, to_beat)) > to_beat:
                chosen, to_beat = side, worth
        self._take(place, chosen)

    def improve(self, worth: float, clock: Clock) -> float:
        """Try each place's other sides once."""
        if self.lp.solve(clock) == -math.inf:
            return worth
        pulls = self.lp.pulls()
        for place in list(self.taken):
            own = self.taken[place]
            if pulls[self._options[own], *place].max() < _SLIVER:
                continue  # its side holds nothing back
            for side in (
                one
                for one in range(len(self._options))
                if one != own and not clock.expired
            ):
                before = dict(self.taken)
                self._take(place, side)
                to_beat = worth + tuning.WORTH_ANOTHER_SIDE * self.lp.firm.money_unit
                if (found := self.dive(clock, to_beat)) > to_beat:
                    worth, pulls = found, self.lp.pulls()
                    break
                self.go_back_to(before)
        return worth

    def go_back_to(self, taken: dict[Place, int]) -> None:
        for place in [
            one
            for one in {**self.taken, **taken}
            if self.taken.get(one) != taken.get(one)
        ]:
            self._take(place, taken.get(place))

    def _take(self, place: Place, side: int | None) -> None:
        columns = self.lp.columns[:, *place]
        if (before := self.taken.get(place)) is not None:
            self.lp.shut(columns[self._options[before]], False)
        if side is None:
            del self.taken[place]
        else:
            self.taken[place] = side
            self.lp.shut(columns[self._options[side]], True)
