"""This module pairs dismissals with hires, as transfers.

Searches treat a transfer as a dismissal here and a hire there. Pairing them up is a
small transport problem.
"""

from __future__ import annotations

import threading
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from ..model.accounts import limit_room
from ..model.arrays import Floats
from ..model.firm import Firm
from ..model.flows import play
from ..model.limits import Limit
from ..model.moves import HIRED, MOVE_COUNT, MOVED_IN, MOVED_OUT
from ..model.plan import Plan
from .backends import highs

# One person over a limit costs so many salaries, which is more than any profit.
OVERRUN_PRICE = 1e4
# A transfer must save so many salaries, so that nobody moves for nothing.
_RELUCTANCE = 1e-6


class Settlement(NamedTuple):
    """A settlement holds the best transfers among some hires and dismissals."""

    people: Floats  # by opening
    saving: float  # in money
    use: Floats  # of each limit
    # This is the most that one more hire or dismissal could bring, in money by opening.
    slopes: Floats
    limit_prices: Floats


class _Openings(NamedTuple):
    """Each array has an index for each opening. Together they pick out of moves."""

    practice: NDArray[np.intp]
    move: NDArray[np.intp]
    grade: NDArray[np.intp]
    year: NDArray[np.intp]


class _Entries(NamedTuple):
    """These are the nonzero entries of the problem's matrix, in order of opening."""

    rows: NDArray[np.intp]
    openings: NDArray[np.intp]
    values: Floats


class Transfers:
    """The transfers of a firm are a transport problem with a column for each opening.

    An opening is a place whose hires, or whose dismissals, could be transfers. The
    openings are in order of practice. The rows are each pool's balance in each grade
    and year, of which there are `balance_count`, and then the firm's limits.
    """

    def __init__(self, firm: Firm) -> None:
        self.firm = firm
        self.openings = _Openings(*np.nonzero(firm.may_transfer.swapaxes(0, 1)))
        practice, move, grade, year = self.openings
        self._arrives = move == HIRED

        # This is the money that one transfer saves at each opening.
        place = practice, grade, year
        self.saving = np.where(
            self._arrives,
            (firm.hiring_cost - firm.transfer_cost)[place],
            firm.dismissal_cost[place],
        )

        pool_keys = np.stack([firm.pool[practice], grade, year], axis=1)
        pools, pool_rows = np.unique(pool_keys, axis=0, return_inverse=True)
        self.balance_count = len(pools)
        self._row_count = self.balance_count + len(firm.limits)
        self.entries = self._matrix(pool_rows.ravel())

        # Each practice's openings start here, and each opening's entries.
        self._starts = np.searchsorted(practice, np.arange(len(firm.practices) + 1))
        self._entry_starts = np.searchsorted(
            self.entries.openings, np.arange(len(move) + 1)
        )
        self._lp: highspy.Highs | None = None
        self._lock = threading.Lock()

    def _matrix(self, pool_rows: NDArray[np.intp]) -> _Entries:
        """Build the matrix, given the row of each opening's pool."""
        rows = [pool_rows]
        openings = [np.arange(len(pool_rows))]
        values = [np.where(self._arrives, 1.0, -1.0)]
        for row, limit in enumerate(self.firm.limits, start=self.balance_count):
            weights = self._weights_in(limit)
            counted = np.flatnonzero(weights)
            rows.append(np.full(len(counted), row))
            openings.append(counted)
            values.append(weights[counted])

        order = np.argsort(np.concatenate(openings), kind="stable")
        return _Entries(
            rows=np.concatenate(rows)[order],
            openings=np.concatenate(openings)[order],
            values=np.concatenate(values)[order],
        )

    def _weights_in(self, limit: Limit) -> Floats:
        """Return what one transfer at each opening adds to a limit's sum.

        It takes a person out of a limit on hires or dismissals, and puts one into a
        limit on transfers.
        """
        practice, move, grade, year = self.openings
        if limit.move == MOVED_IN:
            sign = np.where(self._arrives, 1.0, 0.0)
        else:
            sign = np.where(move == limit.move, -1.0, 0.0)
        factors = sum(factor * (year == when) for when, factor in limit.terms)
        weights = self.firm.limit_weights(limit)[practice, grade]
        return np.asarray(sign * factors * weights)

    def openings_of(self, practice: int) -> slice:
        """Return the slice of the openings that belong to this practice."""
        return slice(self._starts[practice], self._starts[practice + 1])

    def as_moves(self, practice: int, by_opening: Floats) -> Floats:
        """Spread a value for each of a practice's openings over [move, grade, year]."""
        span = self.openings_of(practice)
        moves = np.zeros((MOVE_COUNT, *self.firm.shape[1:]))
        moves[
            self.openings.move[span],
            self.openings.grade[span],
            self.openings.year[span],
        ] = by_opening
        return moves

    def use(self, people: Floats) -> Floats:
        """Return what so many people at each opening add to each row."""
        rows, openings, values = self.entries
        use = np.bincount(rows, values * people[openings], minlength=self._row_count)
        return use.astype(float)

    def discounts(
        self, practice: int, row_prices: Floats, profit_weight: float
    ) -> Floats:
        """Return how much cheaper a practice's hire or dismissal is as a transfer.

        The array is [move, grade, year], and zero where a transfer isn't cheaper.
        """
        rows, openings, values = self.entries
        span = self.openings_of(practice)
        entries = slice(self._entry_starts[span.start], self._entry_starts[span.stop])
        charges = np.bincount(
            openings[entries] - span.start,
            weights=values[entries] * row_prices[rows[entries]],
            minlength=span.stop - span.start,
        )
        gains = profit_weight * self.saving[span] - charges
        return self.as_moves(practice, np.maximum(gains, 0))

    def settle(self, moves: Floats, room: Floats, whole: bool = False) -> Settlement:
        """Find the transfers among these moves that save most, `whole` if asked.

        `room` is what each limit would have left with none, which may be negative.
        """
        most = np.maximum(moves[self.openings], 0)
        with self._lock:
            if self._lp is None:
                self._lp = self._new_lp(whole=False)
            people = self._solve(self._lp, most, room)
            solution = self._lp.getSolution()

        if whole:
            if np.abs(people - people.round()).max() > 1e-6:
                people = self._solve(self._new_lp(whole=True), most, room)
            people = people.round() + 0.0  # Adding zero drops the sign of −0.

        unit = self.firm.money_unit
        reduced_costs = np.array(solution.col_dual[: len(most)])
        return Settlement(
            people=people,
            saving=float(self.saving @ people),
            use=self.use(people)[self.balance_count :],
            slopes=np.maximum(-reduced_costs, 0) * unit,
            limit_prices=np.abs(solution.row_dual[self.balance_count :]) * unit,
        )

    def added_to(self, plan: Plan) -> Plan:
        """Give a plan without transfers the best among its hires and dismissals."""
        firm = self.firm
        room = np.array([limit_room(firm, plan, limit) for limit in firm.limits])
        settlement = self.settle(plan.moves, room, whole=firm.whole_people)

        practice, _, grade, year = self.openings
        direction = np.where(self._arrives, MOVED_IN, MOVED_OUT)
        decisions = plan.decisions
        decisions[practice, direction, grade, year] = settlement.people
        return play(firm, decisions)

    def _solve(self, lp: highspy.Highs, most: Floats, room: Floats) -> Floats:
        """Return the people to transfer at each opening, up to `most`."""
        count = len(most)
        columns = np.arange(count, dtype=np.int32)
        lp.changeColsBounds(count, columns, np.zeros(count), most)
        for row, amount in enumerate(room.tolist(), start=self.balance_count):
            lp.changeRowBounds(row, -np.inf, amount)
        highs.run(lp)
        return np.asarray(np.clip(lp.getSolution().col_value[:count], 0, most))

    def _new_lp(self, whole: bool) -> highspy.Highs:
        """Build the problem in HiGHS, with all bounds at zero until it is solved.

        Limits may be overrun at a price, so it always has a solution.
        """
        lp = highs.quiet()
        lp.setOptionValue("presolve", "on" if whole else "off")
        lp.setOptionValue("mip_rel_gap", 0)

        # The rows start empty, and the columns bring the entries.
        zeros = np.zeros(self._row_count)
        no_indices = np.zeros(0, np.int32)
        no_values = np.zeros(0)
        lp.addRows(self._row_count, zeros, zeros, 0, no_indices, no_indices, no_values)

        count = len(self.saving)
        costs = _RELUCTANCE - self.saving / self.firm.money_unit
        zeros = np.zeros(count)
        starts = self._entry_starts[:-1].astype(np.int32)
        rows = self.entries.rows.astype(np.int32)
        values = self.entries.values
        lp.addCols(count, costs, zeros, zeros, len(rows), starts, rows, values)

        for row in range(self.balance_count, self._row_count):
            only_row = np.array([row], np.int32)
            lp.addCol(OVERRUN_PRICE, 0, np.inf, 1, only_row, np.array([-1.0]))

        if whole:
            columns = np.arange(count, dtype=np.int32)
            lp.changeColsIntegrality(count, columns, np.ones(count, np.uint8))
        return lp
