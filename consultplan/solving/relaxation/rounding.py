"""From the LP to whole people, a year at a time, so that the later years make up for each year's rounding."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import product

import numpy as np

from ...model.arrays import Floats
from ...model.firm import Firm
from ...model.flows import eligible_of, implied, rounded
from ...model.moves import DISMISSED, HEADCOUNT, HIRED, MOVE_COUNT, PROMOTED_IN
from ...model.plan import from_above
from .. import tuning
from ..clock import Clock
from .disjunctions import Disjunctions
from .firm_lp import Columns, FirmLp


def in_whole_people(
    disjunctions: Disjunctions, firm: Firm, clock: Clock
) -> Floats | None:
    """Moves under the firm's own offsets, or None where rounding leads to a dead end. The LP is left as it was."""
    lp, taken = disjunctions.lp, dict(disjunctions.taken)
    try:
        return _Rounding(disjunctions, lp, firm, clock).moves()
    finally:
        lp.pin(lp.columns, np.nan)
        lp.pin(lp.slips, 0)
        disjunctions.go_back_to(taken)


@dataclass
class _Rounding:
    disjunctions: Disjunctions
    lp: FirmLp
    firm: Firm
    clock: Clock

    def moves(self) -> Floats | None:
        staff = self.firm.opening
        for year in range(len(self.firm.years)):
            staff = staff - self.firm.leaving[:, :, year]
            self._slip(year, staff, None)
            if not self._round(year, [PROMOTED_IN]):
                return None
            promoted_out = from_above(
                np.rint(self.lp.values()[PROMOTED_IN, :, :, year])
            )
            self._slip(year, staff, eligible_of(self.firm, year, staff) - promoted_out)
            if not self._round(year, [HIRED, DISMISSED]):
                return None
            staff = np.rint(self.lp.values()[HEADCOUNT, :, :, year])
        return np.asarray(self.lp.values()[:MOVE_COUNT].swapaxes(0, 1))

    def _slip(self, year: int, staff: Floats, passed_over: Floats | None) -> None:
        """Make the year's counts exact. Until the passed-over are known, turnover stays at its rate."""
        known = np.zeros(staff.shape) if passed_over is None else passed_over
        slips = np.array(rounded(self.firm, year, staff, known)) - implied(
            self.firm, year, staff, known
        )
        if passed_over is None:
            slips[2] *= (self.firm.passed_over_turnover == self.firm.turnover)[
                :, :, year
            ]
        self.lp.pin(self.lp.slips[..., year], slips)

    def _round(self, year: int, moves: list[int]) -> bool:
        if not self._is_solved(year):
            return False
        if self._round_at_once(year, moves):
            return True
        practices, grades, _ = self.firm.shape
        places = product(
            range(grades - 1, -1, -1), range(practices), moves
        )  # a senior's rounding matters most
        return self._is_solved(year) and all(
            self._round_alone((m, p, g, year)) for g, p, m in places
        )

    def _round_at_once(self, year: int, moves: list[int]) -> bool:
        """Small places first, towards more people: one short there may hold a whole team back."""
        at, values = np.s_[moves, :, :, year], self.lp.values()
        staff = values[HEADCOUNT, :, :, year]
        is_small = staff < np.minimum(
            tuning.SMALL_PLACE, tuning.SMALL_SHARE * staff.sum(axis=1, keepdims=True)
        )
        upwards = np.array([-1 if move == DISMISSED else 1 for move in moves])[
            :, None, None
        ]
        generous = upwards * np.ceil(upwards * values[at] - tuning.NEARLY_WHOLE)
        self._worth(self.lp.columns[at][:, is_small], generous[:, is_small])
        return (
            self._is_solved(year)
            and self._worth(self.lp.columns[at], _keeping_sums(self.lp.values()[at]))
            > -math.inf
        )

    def _round_alone(self, at: tuple[int, ...]) -> bool:
        """Down or up, whichever leaves the LP worth more."""
        value, column = self.lp.values()[at], np.atleast_1d(self.lp.columns[at])
        if abs(value - round(value)) < 1e-7:  # the solution stands
            self.lp.pin(column, round(value))
            return True
        nearer, further = sorted(
            (math.floor(value), math.ceil(value)), key=lambda one: abs(one - value)
        )
        taken = dict(self.disjunctions.taken)
        to_beat = self._worth(column, further)
        self.disjunctions.go_back_to(taken)
        return (
            self._worth(column, nearer, to_beat) > -math.inf
            or self._worth(column, further) > -math.inf
        )

    def _worth(
        self, columns: Columns, values: Floats | float, to_beat: float = -math.inf
    ) -> float:
        """Pin them, unless that leaves no solution that beats `to_beat`."""
        taken = dict(self.disjunctions.taken)
        self.lp.pin(columns, values)
        if (worth := self.disjunctions.dive(self.clock, to_beat)) == -math.inf:
            self.lp.pin(columns, np.nan)
            self.disjunctions.go_back_to(taken)
        return worth

    def _is_solved(self, year: int) -> bool:
        """If need be with new sides from this year on."""
        if self.disjunctions.dive(self.clock) > -math.inf:
            return True
        self.disjunctions.go_back_to(
            {
                place: one
                for place, one in self.disjunctions.taken.items()
                if place[-1] < year
            }
        )
        return self.disjunctions.dive(self.clock) > -math.inf


def _keeping_sums(people: Floats) -> Floats:
    """[move, practice, grade]. Rounding the running total keeps a grade's or the firm's sum where that is whole."""
    by_grade = people.swapaxes(1, 2).reshape(len(people), -1).round(6)
    whole = np.diff(np.floor(by_grade.cumsum(axis=1) + 0.5), axis=1, prepend=0)
    return np.asarray(whole.reshape(people.swapaxes(1, 2).shape).swapaxes(1, 2))
