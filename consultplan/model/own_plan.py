"""An own plan has its parent's moves, changed to the typed numbers.

A number that is typed for several practices is shared out where that costs least.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from . import accounts
from .arrays import Floats
from .firm import Firm
from .flows import (
    KnownMoves,
    People,
    YearStart,
    eligible_of,
    one_year,
    rounded,
    with_transfers,
    with_work,
)
from .limits import Limit
from .moves import DISMISSED, HIRED, MOVED_IN, MOVED_OUT, PROMOTED_IN
from .plan import Plan, from_above, from_below

# A change is shared out in so many steps. In whole people, a smaller change has a step
# for each person.
_STEPS = 60
_SLIVER = 1e-9  # Less than this much of a person is nobody.


def own_decisions(firm: Firm, parent: Plan) -> Floats:
    """Return the parent's decisions, with those of the typed years changed."""
    decisions = parent.decisions
    headcount = firm.opening
    for year in range(firm.typed_years):
        staff = np.maximum(headcount - firm.leaving[:, :, year], 0)
        typed_year = _TypedYear(firm, year, staff)

        moves = decisions[..., year].swapaxes(0, 1).copy()
        moves[HIRED] = parent.hired[..., year]
        moves[DISMISSED] = parent.dismissed[..., year]
        moves = typed_year.with_typed_numbers(moves)
        moves = typed_year.with_paired_transfers(moves)
        headcount = typed_year.people(moves)["headcount"]

        # In decisions, hires and dismissals count the transfers too.
        moves[HIRED] += moves[MOVED_IN]
        moves[DISMISSED] += moves[MOVED_OUT]
        decisions[..., year] = moves.swapaxes(0, 1)
    return decisions


@dataclass(frozen=True)
class _TypedYear:
    """One year of an own plan starts with this staff, once known leavers have gone.

    Here moves are [move, ..., practice, grade], and hires and dismissals leave the
    transfers out.
    """

    firm: Firm
    year: int
    staff: Floats

    def with_typed_numbers(self, moves: Floats) -> Floats:
        """Change the moves to each of the year's numbers, the narrowest first.

        A place that a narrower number has set is left alone by the wider ones.
        """
        moves = self._possible(moves)
        is_set = np.zeros(moves.shape, bool)
        for typed in self.firm.own_plan:
            if typed.year != self.year:
                continue
            is_free = (self.firm.limit_weights(typed) > 0) & ~is_set[typed.move]
            practices = np.flatnonzero(is_free.any(axis=1))
            moves = self._shared_out(moves, typed, practices)
            is_set[typed.move] |= is_free
        return moves

    def with_paired_transfers(self, moves: Floats) -> Floats:
        """Keep the parent's transfers, as far as there are people for them."""
        moves[MOVED_OUT] = self.people(moves)["transferred_out"]
        for members in self.firm.pools:
            departing = moves[MOVED_OUT, members].sum(axis=0)
            # The practices take their arrivals in turn, until nobody is left.
            taken = np.minimum(moves[MOVED_IN, members].cumsum(axis=0), departing)
            moves[MOVED_IN, members] = np.diff(taken, axis=0, prepend=0)
        return moves

    def people(self, moves: Floats) -> People:
        """Return the people that the moves lead to."""
        firm = self.firm
        year = self.year
        # Adding these zeros gives an array any axes that the moves have in front.
        zeros = np.zeros(moves.shape[1:])
        known = KnownMoves(
            known_joiners=firm.joining[:, :, year] + zeros,
            known_leavers=firm.leaving[:, :, year] + zeros,
        )
        promoted_out = from_above(moves[PROMOTED_IN], axis=-1)
        passed_over = eligible_of(firm, year, self.staff) - promoted_out
        counts = rounded(firm, year, staff=self.staff + zeros, passed_over=passed_over)
        people = one_year(
            firm,
            year,
            start=YearStart(self.staff, known, counts),
            promoted_in=moves[PROMOTED_IN],
            hired=moves[HIRED] + moves[MOVED_IN],
            dismissed=moves[DISMISSED] + moves[MOVED_OUT],
        )
        # If too few are there for both, dismissals go before transfers.
        moved_out = np.maximum(people["dismissed"] - moves[DISMISSED], 0)
        return with_transfers(people, moves[MOVED_IN], moved_out)

    def _possible(self, moves: Floats) -> Floats:
        """Cut the promotions to the eligible, and the dismissals to those there."""
        moves = np.maximum(moves, 0)
        eligible_below = from_below(eligible_of(self.firm, self.year, self.staff))
        moves[PROMOTED_IN] = np.minimum(moves[PROMOTED_IN], eligible_below)
        moves[DISMISSED] = self.people(moves)["dismissed"]
        return moves

    def _shared_out(
        self, moves: Floats, typed: Limit, practices: NDArray[np.intp]
    ) -> Floats:
        """Change these practices' moves, step by step, towards the typed sum.

        Each step is taken in the practice where it costs least.
        """
        grade = typed.grades[0]
        while True:
            so_far = moves[typed.move, list(typed.practices), grade].sum()
            lacking = typed.amount - so_far
            if abs(lacking) <= _SLIVER:
                return moves

            # In trial n, each of the practices takes n steps.
            changes = self._changes_towards(lacking)
            trials = np.repeat(moves[:, None], len(changes), axis=1)
            trials[typed.move][:, practices, grade] += changes[:, None]
            trials = self._possible(trials)

            people = trials[typed.move][:, practices, grade]
            taken = _cheapest_steps(people, self._profits(trials)[:, practices])
            if not taken.any():
                return moves
            chosen = people[taken, np.arange(len(practices))]
            moves[typed.move, practices, grade] = chosen
            moves = self._possible(moves)

    def _changes_towards(self, lacking: float) -> Floats:
        """Return the change after no step, one step and so on, up to about all."""
        if self.firm.whole_people:
            step = np.sign(lacking) * max(abs(lacking) // _STEPS, 1)
        else:
            step = lacking / _STEPS
        steps = min(round(lacking / step), 2 * _STEPS)
        return np.asarray(step * np.arange(steps + 1))

    def _profits(self, moves: Floats) -> Floats:
        """Return the year's profit under these moves, by [..., practice]."""
        this_year = self.firm.during(slice(self.year, self.year + 1))
        people = self.people(moves)
        with_year_axis = {name: column[..., None] for name, column in people.items()}
        plan = with_work(this_year, with_year_axis)
        return np.asarray(accounts.profit(this_year, plan).sum(axis=(-2, -1)))


def _cheapest_steps(people: Floats, profits: Floats) -> NDArray[np.intp]:
    """Return how many steps each practice takes, if each goes where it gains most.

    Both arguments are [steps taken, practice].
    """
    sizes = np.abs(np.diff(people, axis=0))
    gains_a_person = np.diff(profits, axis=0) / np.maximum(sizes, _SLIVER)
    # A step that moves nobody can't be taken.
    gains = np.where(sizes > _SLIVER, gains_a_person, -np.inf).round(3)

    practices = np.arange(people.shape[1])
    taken = np.zeros(len(practices), np.intp)
    for _ in range(len(sizes)):
        next_gains = gains[taken, practices]
        if next_gains.max(initial=-np.inf) > -np.inf:
            taken[next_gains.argmax()] += 1
    return taken
