"""These are the rules for work, in plain arithmetic.

They say how much is sold, and who covers the hours that the staff can't.

Arrays end in [grade, year]. Work may be counted in hours or in heads, with prices and
costs to match.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .arrays import Floats, divide

PIECES = 6  # A Curve has so many straight pieces.
_SLIVER = 1e-7  # A fraction sold may be off by this much.
_NOISE = 1e-9  # Less than this share of what is sold is only an error of rounding.
_GRADE_AXIS = -2


class Shortfall(NamedTuple):
    """The work sold beyond the staff's capacity is met in these three ways."""

    overtime: Floats
    subcontracted: Floats
    short: Floats


class Cover(NamedTuple):
    """Cover is what meets a shortage: overtime, subcontractors and running short.

    The cheapest is used first, so a shortage costs three rising rates. Running short
    is always the last. Its rate is the income that it loses.
    """

    # The most overtime is a share of capacity. The others are shares of what is sold.
    most_overtime: Floats
    most_subcontracted: Floats
    most_short: Floats
    overtime_first: Floats  # This is 1 where overtime is the cheapest, and else 0.
    # One more unit sold costs so much, at each of the three rates.
    first_rate: Floats
    second_rate: Floats
    third_rate: Floats
    # One more unit of capacity saves so much, at the second rate and at the third.
    second_saving: Floats
    third_saving: Floats
    # A unit sold needs so much capacity: with the cheapest cover used in full, with
    # overtime and subcontractors both, and with running short too.
    need_at_first: Floats
    need_at_second: Floats
    least_need: Floats

    @classmethod
    def of(cls, shares: Shortfall, rates: Shortfall) -> Cover:
        """Work out the cover from the most of each kind, and the cost of a unit."""
        loss = rates.short
        # Only a kind of cover that can't be used is dearer than running short.
        overtime, subcontractor = np.minimum(
            [rates.overtime, rates.subcontracted], loss
        )
        overtime_first = overtime <= subcontractor
        in_house = 1 - shares.subcontracted
        with_overtime = 1 + shares.overtime
        subcontracted_part = shares.subcontracted * subcontractor
        return cls(
            most_overtime=shares.overtime,
            most_subcontracted=shares.subcontracted,
            most_short=np.minimum(shares.short, in_house),
            overtime_first=overtime_first.astype(np.float64),
            first_rate=np.minimum(overtime, subcontractor),
            second_rate=np.where(
                overtime_first, subcontractor, subcontracted_part + in_house * overtime
            ),
            third_rate=subcontracted_part + in_house * loss,
            second_saving=np.where(
                overtime_first,
                subcontractor + shares.overtime * (subcontractor - overtime),
                overtime,
            ),
            third_saving=loss + shares.overtime * (loss - overtime),
            need_at_first=np.where(overtime_first, 1 / with_overtime, in_house),
            need_at_second=in_house / with_overtime,
            least_need=np.maximum(in_house - shares.short, 0) / with_overtime,
        )

    def times(self, factor: Floats | float) -> Cover:
        """Return the same cover with its money multiplied by `factor`."""
        return self._replace(
            first_rate=self.first_rate * factor,
            second_rate=self.second_rate * factor,
            third_rate=self.third_rate * factor,
            second_saving=self.second_saving * factor,
            third_saving=self.third_saving * factor,
        )

    def split(self, capacity: Floats, sold: Floats) -> Shortfall:
        """Return how the work sold beyond the capacity is met, the cheapest first."""
        all_overtime = self.most_overtime * capacity
        all_subcontracted = self.most_subcontracted * sold
        lacking = sold - capacity
        noise = _NOISE * sold

        undone = lacking - all_overtime - all_subcontracted
        short = np.where((self.most_short > 0) & (undone > noise), undone, 0)

        covered = np.maximum(lacking - short, 0)
        overtime_first = self.overtime_first > 0
        all_cheaper = np.where(overtime_first, all_overtime, all_subcontracted)
        cheaper = np.minimum(covered, all_cheaper)
        rest = covered - cheaper
        dearer = np.where(rest > noise, rest, 0)
        return Shortfall(
            overtime=np.where(overtime_first, cheaper, dearer),
            subcontracted=np.where(overtime_first, dearer, cheaper),
            short=short,
        )

    def cost(self, capacity: Floats, sold: Floats) -> Floats:
        """Return what it costs to cover the work sold beyond the capacity."""
        # The rates rise, so the cost is the highest of three straight lines.
        at_first = np.maximum(self.first_rate * (sold - capacity), 0)
        at_second = self.second_rate * sold - self.second_saving * capacity
        at_third = self.third_rate * sold - self.third_saving * capacity
        return np.maximum(np.maximum(at_first, at_second), at_third)

    def sold_to_deliver(self, least: Floats, capacity: Floats) -> Floats:
        """Return the sales whose subcontractors complete the `least` work.

        Short hours don't count towards that work. The result is zero for a grade that
        can't run short or can't subcontract.
        """
        lacking = least - (1 + self.most_overtime) * capacity
        return divide(lacking, self.most_subcontracted * (self.most_short > 0))

    def capacity_to_deliver(self, least: Floats, sold: Floats) -> Floats:
        """Return the capacity that completes the `least` work, at these sales."""
        return (least - self.most_subcontracted * sold) / (1 + self.most_overtime)


class Sales(NamedTuple):
    """A grade may sell from the `least` to the `most`."""

    least: Floats
    most: Floats
    delivered: Floats  # At least this much must really be done.


def sold_alone(cover: Cover, price: Floats, sales: Sales, capacity: Floats) -> Floats:
    """Return the sales that pay each grade best, if it sells on its own.

    They are under its least only where nothing can cover that much.
    """
    # A grade uses in full each kind of cover that costs less than its price.
    need = np.where(price > cover.first_rate, cover.need_at_first, 1)
    need = np.where(price > cover.second_rate, cover.need_at_second, need)
    need = np.where(price > cover.third_rate, cover.least_need, need)
    worth_selling = divide(capacity * (price >= 0), need, np.inf)

    least = np.maximum(sales.least, cover.sold_to_deliver(sales.delivered, capacity))
    wanted = np.minimum(np.maximum(worth_selling, least), sales.most)
    possible = divide(capacity, cover.least_need, np.inf)
    return np.minimum(wanted, possible)


def within_reach(cover: Cover, full: Floats, capacity: Floats) -> Floats:
    """Return the fraction of its `full` work that each grade could sell."""
    return divide(capacity, cover.least_need * full, np.inf)


def team_span(
    cover: Cover, full: Floats, sales: Sales, capacity: Floats
) -> tuple[Floats, Floats]:
    """Return the least and the most fraction of its `full` work that a team may sell.

    Both are [..., 1, year]. The least and the most of `sales` are fractions too, but
    its `delivered` is an amount of work.
    """
    needed = divide(cover.sold_to_deliver(sales.delivered, capacity), full)
    least = needed.max(axis=_GRADE_AXIS, keepdims=True)
    most = within_reach(cover, full, capacity).min(axis=_GRADE_AXIS, keepdims=True)
    return np.maximum(least, sales.least), np.minimum(most, sales.most)


def is_empty(least: Floats, most: Floats) -> NDArray[np.bool_]:
    """Return where no fraction lies from the least to the most."""
    return least > most + _SLIVER


def team_fraction(
    cover: Cover, price: Floats, full: Floats, sales: Sales, capacity: Floats
) -> Floats:
    """Return the fraction of their `full` work that pays the grades best together.

    It is [..., 1, year], and is under its least only if that is out of reach. `sales`
    is as for `team_span`.
    """
    best = _fraction_worth_selling(cover, price=price, full=full, capacity=capacity)
    least, most = team_span(cover, full=full, sales=sales, capacity=capacity)
    least = np.where(is_empty(least, most), sales.least, least)
    return np.asarray(np.minimum(np.maximum(best, least), most))


def _fraction_worth_selling(
    cover: Cover, price: Floats, full: Floats, capacity: Floats
) -> Floats:
    """Return the fraction beyond which a team's cover costs more than it earns.

    Selling more gets dearer at each step where a grade starts on a rate. The team
    stops at the step that eats the income, or never.
    """
    needs: list[Floats | int] = [1, cover.need_at_first]
    rises = [cover.first_rate, cover.second_rate - cover.first_rate]
    if cover.most_short.any():
        needs.append(cover.need_at_second)
        rises.append(cover.third_rate - cover.second_rate)
    steps = np.concatenate(
        [divide(capacity, full * need, np.inf) for need in needs], axis=_GRADE_AXIS
    )
    costs = np.concatenate([rise * full for rise in rises], axis=_GRADE_AXIS)

    order = steps.argsort(axis=_GRADE_AXIS)
    costs = np.take_along_axis(np.broadcast_to(costs, steps.shape), order, _GRADE_AXIS)
    steps = np.take_along_axis(steps, order, _GRADE_AXIS)
    income = (price * full).sum(axis=_GRADE_AXIS, keepdims=True)
    too_dear = costs.cumsum(axis=_GRADE_AXIS) >= income
    stops = np.where(too_dear, steps, np.inf)
    return np.asarray(stops.min(axis=_GRADE_AXIS, keepdims=True))


def least_capacity(cover: Cover, sales: Sales) -> Floats:
    """Return the capacity below which no sales are allowed.

    More sales need more people, but allow more subcontractors.
    """
    running_short = divide(sales.delivered, 1 - cover.most_short, np.inf)
    sold = np.clip(running_short, sales.least, sales.most)
    to_deliver = cover.capacity_to_deliver(sales.delivered, sold)
    return np.maximum(cover.least_need * sold, to_deliver)


class Curve(NamedTuple):
    """A curve gives what a grade earns on its own, less cover, by its capacity.

    It is concave, and made of straight pieces, which are on the first axis. A piece
    may have no length. Less capacity than the first start can't sell the least.
    """

    starts: Floats
    slopes: Floats
    intercepts: Floats

    @classmethod
    def of(cls, cover: Cover, price: Floats, sales: Sales) -> Curve:
        """Work out the curve of a grade that has this cover, price and sales."""
        # As capacity grows, a grade goes through four stretches. It covers its work at
        # the third rate, the second, the first, and then not at all.
        zeros = np.zeros(price.shape)
        ones = np.ones(price.shape)
        rates = (cover.third_rate, cover.second_rate, cover.first_rate, zeros)
        savings = (cover.third_saving, cover.second_saving, cover.first_rate, zeros)
        needs = (cover.least_need, cover.need_at_second, cover.need_at_first, ones)
        by_stretch = np.array([rates, savings, needs])

        # Sales rise from the least to the most in the first stretch that pays, which
        # therefore has two pieces.
        rates_of_cover = by_stretch[0, :-1]
        rising = (price <= rates_of_cover).sum(axis=0)
        piece = np.arange(PIECES - 1).reshape(-1, *[1] * price.ndim)
        has_risen = piece > rising
        stretch = piece - has_risen
        rate, saving, need = np.take_along_axis(by_stretch, stretch[None], axis=1)
        sold = np.where(has_risen & (price >= 0), sales.most, sales.least)
        slopes = saving + divide(price - rate, need) * (piece == rising)
        intercepts = (price - rate) * sold * (piece != rising)

        # Before those comes a piece on which it sells more than pays, only to be
        # allowed enough subcontractors.
        first_start = least_capacity(cover, sales)
        at_least_sales = cover.capacity_to_deliver(sales.delivered, sales.least)
        first_end = np.maximum(first_start, at_least_sales * (rising > 0))
        loss = divide(np.maximum(cover.third_rate - price, 0), cover.most_subcontracted)
        first_slope = cover.third_saving + loss * (1 + cover.most_overtime)
        first_intercept = -loss * sales.delivered
        return cls(
            starts=np.concatenate([[first_start], np.maximum(sold * need, first_end)]),
            slopes=np.concatenate([[first_slope], slopes]),
            intercepts=np.concatenate([[first_intercept], intercepts]),
        )

    def at(self, capacity: Floats) -> Floats:
        """Return what the grade earns with this capacity."""
        earned = self.intercepts[0] + self.slopes[0] * capacity
        for start, slope, intercept in zip(*self, strict=True):
            on_this_piece = intercept + slope * capacity
            earned = np.where(capacity >= start - 1e-9, on_this_piece, earned)
        return np.asarray(earned)
