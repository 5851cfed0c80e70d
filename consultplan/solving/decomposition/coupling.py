"""All that joins the practices is stated as rows.

There is a row for each edge of the pyramid's bands, for each side of a pool's balance,
and for each limit, in that order.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...model.accounts import band_excess
from ...model.arrays import Floats, divide
from ...model.firm import Firm
from ...model.limits import Limit, LimitKind
from ...model.moves import HEADCOUNT, HIRED, MOVE_COUNT, MOVED_IN
from ..practice.seam import CHARGE_OFFSETS, HeadcountCharge, Subsidy, Terms
from ..transfers import Transfers

_ROOM = 1e-6  # people by which a limit may be missed through rounding


class _LimitTerm(NamedTuple):
    """A limit has a term for each year that it spans."""

    limit: int  # its position among the firm's
    move: int
    year: int
    factor: float


class Coupling:
    """The coupling says what each plan uses of the rows, and what multipliers charge.

    A row's excess is the practices' use of it less its allowance, in people. A
    multiplier prices one row. The slices `bands`, `pools` and `limits` pick each kind
    of row out of an array of them all.
    """

    def __init__(self, firm: Firm) -> None:
        self.firm = firm
        self.transfers = Transfers(firm)
        _, grades, years = firm.shape
        band_rows = 2 * grades * years  # [above or below, grade, year]
        pool_rows = 2 * self.transfers.balance_count  # too many in, then too many out
        self.bands = slice(0, band_rows)
        self.pools = slice(band_rows, band_rows + pool_rows)
        self.limits = slice(band_rows + pool_rows, None)
        self.penalty = np.tile(np.repeat(firm.pyramid_penalty, years), 2)

        weights = np.array([firm.limit_weights(limit) for limit in firm.limits])
        weights = weights.reshape(-1, *firm.shape[:2])
        # Dividing by these puts every limit in people, even one on money.
        self.limit_units = np.array([_mean_weight(by_place) for by_place in weights])
        self.is_cap = np.array([limit.is_cap for limit in firm.limits], bool)
        allowances = _allowances(firm) / self.limit_units
        self.allowance = np.concatenate([np.zeros(self.pools.stop), allowances])

        terms = _limit_terms(firm)
        self._term_limits = np.array([term.limit for term in terms], int)
        self._term_moves = np.array([term.move for term in terms], int)
        self._term_years = np.array([term.year for term in terms], int)
        # This index picks [term, grade] out of [move, grade, year].
        self._term_places: Any = (self._term_moves, slice(None), self._term_years)
        factors = np.array([term.factor for term in terms])
        in_people = weights / self.limit_units[:, None, None]
        # These are [term, practice, grade].
        self._term_weights = in_people[self._term_limits] * factors[:, None, None]
        self._has_ceiling = np.array(
            [_has_ceiling(firm, firm.limits[term.limit]) for term in terms], bool
        )
        self._ceilings = firm.intake_ceilings

    @property
    def size(self) -> int:
        """Return the number of rows."""
        return len(self.allowance)

    # --- What plans use

    def use(self, practice: int, moves: Floats) -> Floats:
        """Return what each of a practice's plans uses, as [plan, row].

        None of their moves is yet paired as a transfer.
        """
        plans = len(moves)
        bands = np.stack(band_excess(self.firm, moves[:, HEADCOUNT]), axis=1)
        bands = bands.reshape(plans, self.bands.stop)
        pools = np.zeros((plans, 2 * self.transfers.balance_count))
        counted = self._counted(practice, moves)
        by_term = np.einsum("klg,lg->lk", counted, self._term_weights[:, practice])
        limits = np.zeros((len(self.firm.limits), plans))
        np.add.at(limits, self._term_limits, by_term)
        return np.concatenate([bands, pools, limits.T], axis=1)

    def use_of_transfers(self, people: Floats) -> Floats:
        """Return what transfers add to each row, given the people at each opening."""
        use = self.transfers.use(people)
        pools, limits = np.split(use, [self.transfers.balance_count])
        return np.concatenate([np.zeros(self.bands.stop), pools, -pools, limits])

    def pyramid_cost(self, excess: Floats) -> Floats:
        """Return the pyramid's penalty, for an excess whose last axis is the rows."""
        return np.asarray(np.maximum(excess[..., self.bands], 0) ** 2 @ self.penalty)

    def overrun(self, excess: Floats) -> Floats:
        """Return the people beyond the limits and the pools' balances, in all."""
        beyond = excess[..., self.pools.start :] - _ROOM
        return np.asarray(np.maximum(beyond, 0).sum(axis=-1))

    def _counted(self, practice: int, moves: Floats) -> Floats:
        """Return the moves that count towards each term, as [..., term, grade]."""
        by_year = np.moveaxis(moves, -1, -2)
        counted = by_year[..., self._term_moves, self._term_years, :]
        ceilings = self._ceilings[practice].T[self._term_years]
        most = np.where(self._has_ceiling[:, None], ceilings, np.inf)
        return np.asarray(np.minimum(counted, most))

    # --- What multipliers charge

    def terms(
        self,
        practice: int,
        multipliers: Floats,
        profit_weight: float = 1.0,
        *,
        may_transfer: bool = True,
    ) -> Terms:
        """Return what the multipliers charge a practice for each move."""
        firm = self.firm
        prices = np.zeros((MOVE_COUNT, *firm.shape[1:]))
        above, below = multipliers[self.bands].reshape(2, *firm.shape[1:])
        # One more head in any grade also raises both edges of every grade's band.
        through_edges = (above * firm.max_share - below * firm.min_share).sum(axis=0)
        prices[HEADCOUNT] = above - below - through_edges

        by_term = multipliers[self.limits][self._term_limits, None]
        charged = by_term * self._term_weights[:, practice]
        # A term with a ceiling pays a subsidy, where the others charge a price.
        has_ceiling = self._has_ceiling[:, None]
        np.add.at(prices, self._term_places, np.where(has_ceiling, 0, charged))
        paid = np.zeros(prices.shape)
        np.add.at(paid, self._term_places, np.where(has_ceiling, -charged, 0))
        subsidy = Subsidy(paid[HIRED], self._ceilings[practice]) if paid.any() else None

        if may_transfer and firm.has_transfers:
            prices -= self.discounts(practice, multipliers, profit_weight)
        return Terms(prices, profit_weight, subsidy=subsidy)

    def discounts(
        self, practice: int, multipliers: Floats, profit_weight: float = 1.0
    ) -> Floats:
        """Return how much cheaper each move is as a transfer, by [move, grade, year].

        A practice takes each hire and each dismissal at the lower of its two prices.
        """
        too_many_in, too_many_out = multipliers[self.pools].reshape(2, -1)
        prices = np.concatenate([too_many_in - too_many_out, multipliers[self.limits]])
        return self.transfers.discounts(practice, prices, profit_weight)

    def set_pool_prices(self, multipliers: Floats, prices: Floats) -> None:
        """Put each pool's price, which may have either sign, on one of its two rows."""
        multipliers[self.pools] = np.maximum([prices, -prices], 0).ravel()

    def refund(self, multipliers: Floats) -> float:
        """Return what to add to the practices' best values to bound every plan."""
        bands = divide(multipliers[self.bands] ** 2, 4 * self.penalty)
        return float(bands.sum() + multipliers @ self.allowance)

    def aim(self, multipliers: Floats) -> Floats:
        """Return each band's excess at which the penalty's slope is the multiplier."""
        return divide(multipliers[self.bands], 2 * self.penalty)

    # --- What is left for one practice while the others keep their plans

    def pyramid_charge(
        self, headcount: Floats, excess: Floats, stiffness: float
    ) -> HeadcountCharge:
        """Return the change in the penalty as each of these headcounts moves alone.

        Less stiffness than 1 flattens its curve.
        """
        grades, years = headcount.shape
        one_more = np.broadcast_to(np.eye(grades)[:, :, None], (grades, grades, years))
        # These are [moved grade, edge, year, 1].
        slopes = np.concatenate(band_excess(self.firm, one_more), axis=1)[..., None]
        today = excess[self.bands].reshape(2 * grades, years, 1)
        moved = today + stiffness * slopes * CHARGE_OFFSETS
        squares = np.maximum(moved, 0) ** 2 - np.maximum(today, 0) ** 2
        penalties = np.tile(self.firm.pyramid_penalty, 2)
        charges = np.einsum("grtk,r->gtk", squares, penalties) / stiffness
        return HeadcountCharge(headcount, charges)

    def room_for(self, practice: int, moves: Floats, excess: Floats) -> Floats:
        """Return what a practice uses of each limit, plus what the others leave."""
        use = self.use(practice, moves[None])[0]
        return np.asarray((use - np.minimum(excess, 0))[self.limits])

    def moves_within(
        self, practice: int, moves: Floats, excess: Floats
    ) -> tuple[Floats, Floats]:
        """Return the least and the most of a practice's moves, by [move, grade, year].

        Under a cap, one place may take all that the other practices leave. Under any
        other limit, its places share the room that is left, or the shortfall.
        """
        limits = self._term_limits
        weights = self._term_weights[:, practice]
        grades_counted = np.count_nonzero(weights, axis=1)
        places = np.bincount(limits, grades_counted, minlength=len(self.is_cap))
        left_for_each = divide(-excess[self.limits], places.astype(float))
        shared = left_for_each[limits, None] + weights * self._counted(practice, moves)
        whole = np.maximum(self.room_for(practice, moves, excess), 0)[limits, None]
        room = np.where(self.is_cap[limits, None], whole, shared) + _ROOM

        # A negative weight makes a floor of its room, and a positive one a cap.
        least = np.zeros(moves.shape)
        np.maximum.at(least, self._term_places, divide(-room, -weights))
        most = np.full(moves.shape, np.inf)
        np.minimum.at(most, self._term_places, divide(room, weights, np.inf))
        if self.firm.whole_people:
            least = np.ceil(least)
            most = np.floor(most)
        return least, np.maximum(most, least)

    def caps_within(self, practice: int, room: Floats) -> tuple[Limit, ...]:
        """Return the caps on a practice as a firm of its own, with this much room."""
        amounts = (np.maximum(room, 0) * self.limit_units).tolist()
        joining = self.firm.joining[practice]
        caps = []
        for limit, amount in zip(self.firm.limits, amounts, strict=True):
            if limit.is_cap and practice in limit.practices and limit.move != MOVED_IN:
                if limit.move == HIRED:
                    # The practice will take the known joiners off again.
                    amount += joining[list(limit.grades), limit.year].sum()
                caps.append(replace(limit, practices=(0,), amount=amount))
        return tuple(caps)


def _mean_weight(weights: Floats) -> float:
    """Return how much of a limit a typical person whom it counts uses."""
    return float(weights[weights > 0].mean()) if weights.any() else 1.0


def _allowances(firm: Firm) -> Floats:
    """Return each limit's allowance, rounded down where it counts whole people."""
    allowances = np.array([firm.allowance(limit) for limit in firm.limits])
    is_whole = np.array(
        [firm.whole_people and limit.counts_people for limit in firm.limits], bool
    )
    return np.where(is_whole, np.floor(allowances + 1e-9), allowances)


def _limit_terms(firm: Firm) -> list[_LimitTerm]:
    """List the terms of all limits but those on transfers, which no practice sees."""
    terms = []
    for index, limit in enumerate(firm.limits):
        if limit.move != MOVED_IN:
            for year, factor in limit.terms:
                terms.append(_LimitTerm(index, limit.move, year, factor))
    return terms


def _has_ceiling(firm: Firm, limit: Limit) -> bool:
    """Tell whether a place's hires count only up to those that meet the limit alone.

    That changes no plan's standing. But it keeps a mixture from meeting a minimum with
    a sliver of a plan that hires thousands. It can't be done with transfers, which may
    take any number off the hires again.
    """
    return limit.kind == LimitKind.MIN_HIRES and not firm.has_transfers
