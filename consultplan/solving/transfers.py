"""Searches treat a transfer as a dismissal here and a hire there. This pairs them up: a small transport problem."""

from __future__ import annotations

import threading
from typing import NamedTuple

import highspy
import numpy as np

from ..model.accounts import limit_room
from ..model.arrays import Floats
from ..model.firm import Firm
from ..model.flows import play
from ..model.moves import HIRED, MOVE_COUNT, MOVED_IN, MOVED_OUT
from ..model.plan import Plan
from .backends import highs

OVERRUN_PRICE = (
    1e4  # salaries for one person over a limit: more than any profit is worth
)
_RELUCTANCE = 1e-6  # salaries: nobody moves for nothing


class Settlement(NamedTuple):
    people: Floats  # by opening
    saving: float
    use: Floats  # of each limit
    slopes: Floats  # by opening: the most that one more hire or dismissal there could bring, in money
    limit_prices: Floats


class Transfers:
    """An opening is a place whose hires, or whose dismissals, could be transfers. They are in order of practice.

    Its rows are each pool's balance in each grade and year, and then the firm's limits.
    """

    def __init__(self, firm: Firm) -> None:
        self.firm = firm
        self.at = practice, move, grade, year = np.nonzero(
            firm.may_transfer.swapaxes(0, 1)
        )  # picks them out of moves
        place, self._arrives = (practice, grade, year), move == HIRED
        self.saving = np.where(
            self._arrives,
            (firm.hiring_cost - firm.transfer_cost)[place],
            firm.dismissal_cost[place],
        )
        pools, pool_of = np.unique(
            np.stack([firm.pool[practice], grade, year], axis=1),
            axis=0,
            return_inverse=True,
        )
        self.pool_count, self._pool_of = len(pools), pool_of.ravel()
        everyone = np.arange(len(move))
        entries = [(self._pool_of, everyone, np.where(self._arrives, 1.0, -1.0))]
        for index, weights in enumerate(
            map(self._weights_in, range(len(firm.limits))), self.pool_count
        ):
            counted = np.flatnonzero(weights)
            entries.append((np.full(len(counted), index), counted, weights[counted]))
        rows, openings, values = (
            np.concatenate(part) for part in zip(*entries, strict=True)
        )
        order = np.argsort(openings, kind="stable")
        self.entries = self.rows, self.openings, self.values = (
            rows[order],
            openings[order],
            values[order],
        )
        self._starts = np.searchsorted(practice, np.arange(len(firm.practices) + 1))
        self._entry_starts = np.searchsorted(self.openings, np.arange(len(move) + 1))
        self._lp: highspy.Highs | None = None
        self._lock = threading.Lock()

    def _weights_in(self, index: int) -> Floats:
        """A transfer takes a person out of a limit on hires or dismissals, and puts one into a limit on transfers."""
        limit, (practice, move, grade, year) = self.firm.limits[index], self.at
        sign = (
            self._arrives * 1.0
            if limit.move == MOVED_IN
            else (move == limit.move) * -1.0
        )
        factors = sum(factor * (year == when) for when, factor in limit.terms)
        return np.asarray(
            sign * factors * self.firm.limit_weights(limit)[practice, grade]
        )

    def of(self, practice: int) -> slice:
        return slice(self._starts[practice], self._starts[practice + 1])

    def as_moves(self, practice: int, by_opening: Floats) -> Floats:
        """[move, grade, year], from a value for each of the practice's own openings."""
        moves = np.zeros((MOVE_COUNT, *self.firm.shape[1:]))
        moves[tuple(axis[self.of(practice)] for axis in self.at[1:])] = by_opening
        return moves

    def use(self, people: Floats) -> Floats:
        """Of each row."""
        rows = self.pool_count + len(self.firm.limits)
        return np.bincount(self.rows, self.values * people[self.openings], rows).astype(
            float
        )

    def discounts(
        self, practice: int, row_prices: Floats, profit_weight: float
    ) -> Floats:
        """[move, grade, year]: how much cheaper a hire or a dismissal is as a transfer, where it is cheaper."""
        own = self.of(practice)
        entries = slice(self._entry_starts[own.start], self._entry_starts[own.stop])
        charges = self.values[entries] * row_prices[self.rows[entries]]
        charged = np.bincount(
            self.openings[entries] - own.start, charges, own.stop - own.start
        )
        return self.as_moves(
            practice, np.maximum(profit_weight * self.saving[own] - charged, 0)
        )

    def settle(self, moves: Floats, room: Floats, whole: bool = False) -> Settlement:
        """The transfers that save most. `room` is what each limit would have left with none, which may be negative."""
        most, unit = np.maximum(moves[self.at], 0), self.firm.money_unit
        with self._lock:
            lp = self._lp = self._lp or self._new_lp()
            people = self._solved(lp, most, room)
            solution = lp.getSolution()
        if whole and np.abs(people - people.round()).max() > 1e-6:
            people = self._solved(self._new_lp(whole=True), most, room)
        people = people.round() + 0.0 if whole else people
        slopes = np.maximum(-np.array(solution.col_dual[: len(most)]), 0) * unit
        prices = np.abs(solution.row_dual[self.pool_count :]) * unit
        return Settlement(
            people,
            float(self.saving @ people),
            self.use(people)[self.pool_count :],
            slopes,
            prices,
        )

    def added_to(self, plan: Plan) -> Plan:
        """A plan that has no transfers yet, with the best among its hires and dismissals."""
        moves, room = (
            plan.moves,
            np.array(
                [limit_room(self.firm, plan, limit) for limit in self.firm.limits]
            ),
        )
        people, (practice, _, grade, year) = (
            self.settle(moves, room, self.firm.whole_people).people,
            self.at,
        )
        decisions = plan.decisions
        decisions[
            practice, np.where(self._arrives, MOVED_IN, MOVED_OUT), grade, year
        ] = people
        return play(self.firm, decisions)

    def _solved(self, lp: highspy.Highs, most: Floats, room: Floats) -> Floats:
        lp.changeColsBounds(
            len(most), np.arange(len(most), dtype=np.int32), np.zeros(len(most)), most
        )
        for index, amount in enumerate(room.tolist(), self.pool_count):
            lp.changeRowBounds(index, -np.inf, amount)
        highs.run(lp)
        return np.asarray(np.clip(lp.getSolution().col_value[: len(most)], 0, most))

    def _new_lp(self, whole: bool = False) -> highspy.Highs:
        """Limits may be overrun at a price, so it always has a solution."""
        lp, count, limits = highs.quiet(), len(self.saving), len(self.firm.limits)
        lp.setOptionValue("presolve", "on" if whole else "off")
        lp.setOptionValue("mip_rel_gap", 0)
        none, zeros = np.zeros(0, np.int32), np.zeros(self.pool_count + limits)
        lp.addRows(len(zeros), zeros, zeros, 0, none, none, np.zeros(0))
        costs, bounds = (
            _RELUCTANCE - self.saving / self.firm.money_unit,
            np.zeros(count),
        )
        starts, rows = (
            self._entry_starts[:-1].astype(np.int32),
            self.rows.astype(np.int32),
        )
        lp.addCols(count, costs, bounds, bounds, len(rows), starts, rows, self.values)
        for row in range(self.pool_count, len(zeros)):
            lp.addCol(
                OVERRUN_PRICE, 0, np.inf, 1, np.array([row], np.int32), np.array([-1.0])
            )
        if whole:
            lp.changeColsIntegrality(
                count, np.arange(count, dtype=np.int32), np.ones(count, np.uint8)
            )
        return lp
