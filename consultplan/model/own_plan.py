"""The years of an own plan: its parent's moves, changed to the typed numbers where that costs least."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from . import accounts
from .arrays import Floats
from .firm import Firm
from .flows import (
    Known,
    People,
    Start,
    eligible_of,
    one_year,
    rounded,
    with_transfers,
    with_work,
)
from .limits import Limit
from .moves import DISMISSED, HIRED, MOVED_IN, MOVED_OUT, PROMOTED_IN
from .plan import Plan, from_above, from_below

_STEPS = 60  # in which a change is shared out. In whole people, a smaller change has a step for each person
_SLIVER = 1e-9


def own_decisions(firm: Firm, parent: Plan) -> Floats:
    """The parent's decisions, with those of the typed years changed."""
    decisions, staff = parent.decisions, firm.opening
    for year in range(firm.typed_years):
        moves = decisions[..., year].swapaxes(0, 1).copy()  # [move, practice, grade]
        moves[HIRED], moves[DISMISSED] = (
            parent.hired[..., year],
            parent.dismissed[..., year],
        )
        played = _Year(firm, year, np.maximum(staff - firm.leaving[:, :, year], 0))
        is_set = np.zeros(moves.shape, bool)
        moves = played.possible(moves)
        for typed in (one for one in firm.own_plan if one.year == year):
            places = (firm.limit_weights(typed) > 0) & ~is_set[typed.move]
            moves = played.shared_out(moves, typed, np.flatnonzero(places.any(axis=1)))
            is_set[typed.move] |= places
        moves = played.with_paired_transfers(moves)
        staff = played.people(moves)["headcount"]
        moves[[HIRED, DISMISSED]] += moves[[MOVED_IN, MOVED_OUT]]
        decisions[..., year] = moves.swapaxes(0, 1)
    return decisions


@dataclass(frozen=True)
class _Year:
    """Moves are [move, ..., practice, grade]. Here hires and dismissals leave the transfers out."""

    firm: Firm
    year: int
    staff: Floats

    def people(self, moves: Floats) -> People:
        firm, year, like = self.firm, self.year, np.zeros(moves.shape[1:])
        passed_over = eligible_of(firm, year, self.staff) - from_above(
            moves[PROMOTED_IN], -1
        )
        known = Known(firm.joining[:, :, year] + like, firm.leaving[:, :, year] + like)
        start = Start(
            self.staff, known, rounded(firm, year, self.staff + like, passed_over)
        )
        arriving, departing = (
            moves[HIRED] + moves[MOVED_IN],
            moves[DISMISSED] + moves[MOVED_OUT],
        )
        people = one_year(firm, year, start, moves[PROMOTED_IN], arriving, departing)
        return with_transfers(
            people,
            moves[MOVED_IN],
            np.maximum(people["dismissed"] - moves[DISMISSED], 0),
        )

    def possible(self, moves: Floats) -> Floats:
        """No more are promoted than are eligible, nor dismissed than are there."""
        moves = np.maximum(moves, 0)
        moves[PROMOTED_IN] = np.minimum(
            moves[PROMOTED_IN],
            from_below(eligible_of(self.firm, self.year, self.staff)),
        )
        moves[DISMISSED] = self.people(moves)["dismissed"]
        return moves

    def shared_out(
        self, moves: Floats, typed: Limit, practices: NDArray[np.intp]
    ) -> Floats:
        """Step by step towards the typed sum, each time in the practice where that costs least."""
        at = typed.move, practices, typed.grades[0]
        while (
            abs(
                lacking := typed.amount
                - moves[typed.move, list(typed.practices), at[2]].sum()
            )
            > _SLIVER
        ):
            step = (
                np.sign(lacking) * max(abs(lacking) // _STEPS, 1)
                if self.firm.whole_people
                else lacking / _STEPS
            )
            tried = np.repeat(
                moves[:, None], min(round(lacking / step), 2 * _STEPS) + 1, axis=1
            )
            tried[typed.move][:, practices, at[2]] += (
                step * np.arange(tried.shape[1])[:, None]
            )
            tried = self.possible(tried)
            people = tried[typed.move][:, practices, at[2]]
            taken = _cheapest_steps(people, self._profits(tried)[:, practices])
            if not taken.any():
                break
            moves[at] = people[taken, np.arange(len(practices))]
            moves = self.possible(moves)
        return moves

    def _profits(self, moves: Floats) -> Floats:
        """[..., practice]"""
        year = self.firm.during(slice(self.year, self.year + 1))
        plan = with_work(
            year, {name: one[..., None] for name, one in self.people(moves).items()}
        )
        return np.asarray(accounts.profit(year, plan).sum(axis=(-2, -1)))

    def with_paired_transfers(self, moves: Floats) -> Floats:
        """The parent's, as far as there are people for them."""
        moves[MOVED_OUT] = self.people(moves)["transferred_out"]
        for members in self.firm.pools:
            there = moves[MOVED_OUT, members].sum(axis=0)
            moves[MOVED_IN, members] = np.diff(
                np.minimum(moves[MOVED_IN, members].cumsum(axis=0), there),
                axis=0,
                prepend=0,
            )
        return moves


def _cheapest_steps(people: Floats, profits: Floats) -> NDArray[np.intp]:
    """Both are [steps taken, practice]. Returns how many each practice takes."""
    sizes, practices = np.abs(np.diff(people, axis=0)), np.arange(people.shape[1])
    gains = np.where(
        sizes > _SLIVER, np.diff(profits, axis=0) / np.maximum(sizes, _SLIVER), -np.inf
    ).round(3)
    taken = np.zeros(len(practices), np.intp)
    for _ in sizes:
        if gains[taken, practices].max(initial=-np.inf) > -np.inf:
            taken[gains[taken, practices].argmax()] += 1
    return taken
