"""All that joins the practices, as rows: each edge of the pyramid's bands, the pools' balances, and each limit."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ...model.accounts import band_excess
from ...model.arrays import Floats, divide
from ...model.firm import Firm
from ...model.limits import Limit, LimitKind
from ...model.moves import HEADCOUNT, HIRED, MOVE_COUNT, MOVED_IN
from ..practice.seam import Subsidy, Terms
from ..transfers import Transfers

_ROOM = 1e-6  # people by which a limit may be missed through rounding


class Coupling:
    """A row's excess is the practices' use of it less its allowance, in people. A multiplier prices one row."""

    def __init__(self, firm: Firm) -> None:
        self.firm = firm
        _, grades, years = firm.shape
        self.bands = slice(0, 2 * grades * years)  # [above | below, grade, year]
        self.transfers = Transfers(firm)
        self.pools = slice(
            self.bands.stop, self.bands.stop + 2 * self.transfers.pool_count
        )  # too many in, then out
        self.limits = slice(self.pools.stop, None)
        weights = np.array(
            [firm.limit_weights(limit) for limit in firm.limits]
        ).reshape(-1, *firm.shape[:2])
        self.limit_units = np.array(
            [weight[weight > 0].mean() if weight.any() else 1.0 for weight in weights]
        )
        self._weights = weights / self.limit_units[:, None, None]
        # A limit has a term for each year that it spans.
        of_moves = [
            (row, one) for row, one in enumerate(firm.limits) if one.move != MOVED_IN
        ]
        terms = [(row, one.move, *term) for row, one in of_moves for term in one.terms]
        self._rows, moves, in_years = (
            np.array([term[:3] for term in terms], int).reshape(-1, 3).T
        )
        self._weights = (
            self._weights[self._rows]
            * np.array([term[3] for term in terms])[:, None, None]
        )
        self._places: Any = (
            moves,
            slice(None),
            in_years,
        )  # picks [term, grade] out of [move, grade, year]
        # Hires beyond those that meet a minimum alone don't count towards it. That changes no plan's standing, but a
        # mixture can no longer meet the minimum with a sliver of a plan that hires thousands.
        self._intakes = np.array(
            [firm.limits[row].kind == LimitKind.MIN_HIRES for row in self._rows], bool
        )
        self._intakes &= (
            not firm.has_transfers
        )  # which may take any number off the hires again
        self._ceilings = firm.intake_ceilings
        self.is_cap = np.array([limit.is_cap for limit in firm.limits], bool)
        caps = np.array([firm.allowance(limit) for limit in firm.limits])
        counts = np.array(
            [firm.whole_people and limit.counts_people for limit in firm.limits], bool
        )
        caps = np.where(counts, np.floor(caps + 1e-9), caps) / self.limit_units
        self.allowance = np.concatenate([np.zeros(self.pools.stop), caps])
        self.penalty = np.tile(np.repeat(firm.pyramid_penalty, years), 2)

    @property
    def size(self) -> int:
        return len(self.allowance)

    def use(self, practice: int, moves: Floats) -> Floats:
        """[plan, row], for plans of one practice, before any of their moves are paired as transfers."""
        bands = np.stack(band_excess(self.firm, moves[:, HEADCOUNT]), axis=1).reshape(
            len(moves), self.bands.stop
        )
        limits = np.zeros((len(self.firm.limits), len(moves)))
        np.add.at(
            limits,
            self._rows,
            np.einsum(
                "klg,lg->lk", self._counted(practice, moves), self._weights[:, practice]
            ),
        )
        return np.concatenate(
            [bands, np.zeros((len(moves), 2 * self.transfers.pool_count)), limits.T],
            axis=1,
        )

    def use_of_transfers(self, people: Floats) -> Floats:
        pools, limits = np.split(
            self.transfers.use(people), [self.transfers.pool_count]
        )
        return np.concatenate([np.zeros(self.bands.stop), pools, -pools, limits])

    def set_pool_prices(self, multipliers: Floats, prices: Floats) -> None:
        multipliers[self.pools] = np.maximum([prices, -prices], 0).ravel()

    def discounts(
        self, practice: int, multipliers: Floats, profit_weight: float = 1.0
    ) -> Floats:
        """[move, grade, year]: a practice takes each hire and each dismissal at the lower of its two prices."""
        too_many_in, too_many_out = multipliers[self.pools].reshape(2, -1)
        prices = np.concatenate([too_many_in - too_many_out, multipliers[self.limits]])
        return self.transfers.discounts(practice, prices, profit_weight)

    def _counted(self, practice: int, moves: Floats) -> Floats:
        """[..., term, grade]: the moves that count towards each of the limits' terms."""
        counted = np.moveaxis(moves, -1, -2)[..., self._places[0], self._places[2], :]
        ceilings = np.where(
            self._intakes[:, None], self._ceilings[practice].T[self._places[2]], np.inf
        )
        return np.asarray(np.minimum(counted, ceilings))

    def terms(
        self,
        practice: int,
        multipliers: Floats,
        profit_weight: float = 1.0,
        may_transfer: bool = True,
    ) -> Terms:
        """What the multipliers charge a practice for each move."""
        firm = self.firm
        above, below = multipliers[self.bands].reshape(2, *firm.shape[1:])
        prices = np.zeros((MOVE_COUNT, *firm.shape[1:]))
        prices[HEADCOUNT] = (
            above
            - below
            - (above * firm.max_share - below * firm.min_share).sum(axis=0)
        )
        charged = (
            multipliers[self.limits][self._rows, None] * self._weights[:, practice]
        )
        np.add.at(prices, self._places, charged * ~self._intakes[:, None])
        paid = np.zeros(prices.shape)
        np.add.at(paid, self._places, -charged * self._intakes[:, None])
        subsidy = Subsidy(paid[HIRED], self._ceilings[practice]) if paid.any() else None
        if may_transfer and firm.has_transfers:
            prices -= self.discounts(practice, multipliers, profit_weight)
        return Terms(prices, profit_weight, subsidy=subsidy)

    def moves_within(
        self, practice: int, moves: Floats, excess: Floats
    ) -> tuple[Floats, Floats]:
        """The least and most of each of a practice's moves, [move, grade, year], if the others keep their plans.

        Under a cap one place may take all that the others leave. Under any other limit its places share the room
        that is left, or the shortfall.
        """
        weights, is_cap = self._weights[:, practice], self.is_cap[self._rows, None]
        places = np.bincount(
            self._rows, np.count_nonzero(weights, axis=1), len(self.is_cap)
        )
        own = weights * self._counted(practice, moves)
        shared = (
            divide(-excess[self.limits], places.astype(float))[self._rows, None] + own
        )
        room = (
            np.where(
                is_cap,
                np.maximum(self.room_for(practice, moves, excess), 0)[self._rows, None],
                shared,
            )
            + _ROOM
        )
        least, most = np.zeros(moves.shape), np.full(moves.shape, np.inf)
        np.maximum.at(least, self._places, divide(-room, -weights))
        np.minimum.at(most, self._places, divide(room, weights, np.inf))
        if self.firm.whole_people:
            least, most = np.ceil(least), np.floor(most)
        return least, np.maximum(most, least)

    def room_for(self, practice: int, moves: Floats, excess: Floats) -> Floats:
        """What the practice uses of each limit, and what the others leave."""
        return np.asarray(
            (self.use(practice, moves[None])[0] - np.minimum(excess, 0))[self.limits]
        )

    def caps_within(self, practice: int, room: Floats) -> tuple[Limit, ...]:
        """The caps on the practice as a firm of its own, if it may use only this much of each."""
        limits = zip(
            self.firm.limits,
            (np.maximum(room, 0) * self.limit_units).tolist(),
            strict=True,
        )
        own = (
            (one, amount)
            for one, amount in limits
            if one.is_cap and practice in one.practices
        )
        known = self.firm.joining[practice]  # which the practice will take off again
        return tuple(
            replace(
                one,
                practices=(0,),
                amount=amount
                + (one.move == HIRED) * known[list(one.grades), one.year].sum(),
            )
            for one, amount in own
            if one.move != MOVED_IN
        )

    def refund(self, multipliers: Floats) -> float:
        """Added to the practices' best values at these multipliers, this bounds every plan."""
        bands = divide(multipliers[self.bands] ** 2, 4 * self.penalty)
        return float(bands.sum() + multipliers @ self.allowance)

    def pyramid_cost(self, excess: Floats) -> Floats:
        return np.asarray(np.maximum(excess[..., self.bands], 0) ** 2 @ self.penalty)

    def overrun(self, excess: Floats) -> Floats:
        """People beyond the limits and the pools' balances, in all."""
        return np.asarray(
            np.maximum(excess[..., self.pools.start :] - _ROOM, 0).sum(axis=-1)
        )

    def aim(self, multipliers: Floats) -> Floats:
        """The excess in each band's row at which the penalty's slope equals the multiplier."""
        return divide(multipliers[self.bands], 2 * self.penalty)
