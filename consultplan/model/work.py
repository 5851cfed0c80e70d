"""The rules for work, in plain arithmetic: how much is sold, and who covers the hours that the staff can't.

Arrays end in [grade, year]. Work may be counted in hours or in heads, with prices and costs to match.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .arrays import Floats, divide

PIECES = 6  # of a Curve
_SLIVER = 1e-7  # of a fraction sold


class Cover(NamedTuple):
    """Overtime, subcontractors and running short. The cheapest is used first, so a shortage costs three rising rates.

    Running short is always the last. Its rate is the income that it loses.
    """

    most_overtime: Floats  # share of capacity
    most_subcontracted: Floats  # share of what is sold
    most_short: Floats  # the same
    overtime_first: Floats
    first_rate: Floats
    second_rate: Floats
    third_rate: Floats
    second_saving: Floats  # of one more unit of capacity, at the second rate
    third_saving: Floats
    need_at_first: (
        Floats  # the capacity that a unit sold needs, with the cheapest used in full
    )
    need_at_second: Floats  # the same with overtime and subcontractors both
    least_need: Floats  # and with running short too

    @classmethod
    def of(cls, shares: Sequence[Floats], rates: Sequence[Floats]) -> Cover:
        """Each is for overtime, subcontractors and running short, in that order."""
        (most_overtime, most_subcontracted, most_short), loss = shares, rates[-1]
        overtime, subcontractor = np.minimum(
            rates[:2], loss
        )  # only one that can't be used is dearer
        first, own = overtime <= subcontractor, 1 - most_subcontracted
        return cls(
            most_overtime,
            most_subcontracted,
            np.minimum(most_short, own),
            first.astype(np.float64),
            np.minimum(overtime, subcontractor),
            np.where(
                first,
                subcontractor,
                most_subcontracted * subcontractor + own * overtime,
            ),
            most_subcontracted * subcontractor + own * loss,
            np.where(
                first,
                subcontractor + most_overtime * (subcontractor - overtime),
                overtime,
            ),
            loss + most_overtime * (loss - overtime),
            np.where(first, 1 / (1 + most_overtime), own),
            own / (1 + most_overtime),
            np.maximum(own - most_short, 0) / (1 + most_overtime),
        )

    def times(self, factor: Floats | float) -> Cover:
        """With its money scaled."""
        money = (
            "first_rate",
            "second_rate",
            "third_rate",
            "second_saving",
            "third_saving",
        )
        return self._replace(**{name: getattr(self, name) * factor for name in money})

    def split(self, capacity: Floats, sold: Floats) -> tuple[Floats, Floats, Floats]:
        """Overtime, subcontracted, and short."""
        overtime, bought, lacking = (
            self.most_overtime * capacity,
            self.most_subcontracted * sold,
            sold - capacity,
        )
        undone = lacking - overtime - bought
        short = np.where((self.most_short > 0) & (undone > 1e-9 * sold), undone, 0)
        covered, first = np.maximum(lacking - short, 0), self.overtime_first > 0
        cheaper = np.minimum(covered, np.where(first, overtime, bought))
        dearer = np.where(covered - cheaper > 1e-9 * sold, covered - cheaper, 0)
        return np.where(first, cheaper, dearer), np.where(first, dearer, cheaper), short

    def cost(self, capacity: Floats, sold: Floats) -> Floats:
        at_first = np.maximum(self.first_rate * (sold - capacity), 0)
        at_second = self.second_rate * sold - self.second_saving * capacity
        return np.maximum(
            np.maximum(at_first, at_second),
            self.third_rate * sold - self.third_saving * capacity,
        )

    def sold_to_deliver(self, least: Floats, capacity: Floats) -> Floats:
        """The sales whose subcontractors complete the `least` hours, towards which short hours don't count."""
        lacking = least - (1 + self.most_overtime) * capacity
        return divide(lacking, self.most_subcontracted * (self.most_short > 0))

    def capacity_to_deliver(self, least: Floats, sold: Floats) -> Floats:
        """The same the other way round."""
        return (least - self.most_subcontracted * sold) / (1 + self.most_overtime)


class Sales(NamedTuple):
    """What a grade may sell."""

    least: Floats
    most: Floats
    delivered: Floats  # the least that must really be done


def sold_alone(cover: Cover, price: Floats, sales: Sales, capacity: Floats) -> Floats:
    """Each grade sells what pays it best. Under its least only where nothing can cover that much."""
    need = np.where(price > cover.first_rate, cover.need_at_first, 1)
    need = np.where(price > cover.second_rate, cover.need_at_second, need)
    need = np.where(price > cover.third_rate, cover.least_need, need)
    least = np.maximum(sales.least, cover.sold_to_deliver(sales.delivered, capacity))
    wanted = np.maximum(divide(capacity * (price >= 0), need, np.inf), least)
    return np.minimum(
        np.minimum(wanted, sales.most), divide(capacity, cover.least_need, np.inf)
    )


def within_reach(cover: Cover, full: Floats, capacity: Floats) -> Floats:
    """The fraction of its `full` work that each grade could sell."""
    return divide(capacity, cover.least_need * full, np.inf)


def team_span(
    cover: Cover, full: Floats, sales: Sales, capacity: Floats
) -> tuple[Floats, Floats]:
    """[..., 1, year]: the least and the most fraction of their `full` work. `sales` has fractions, but `delivered`."""
    least = divide(cover.sold_to_deliver(sales.delivered, capacity), full).max(
        axis=-2, keepdims=True
    )
    most = within_reach(cover, full, capacity).min(axis=-2, keepdims=True)
    return np.maximum(least, sales.least), np.minimum(most, sales.most)


def is_empty(least: Floats, most: Floats) -> NDArray[np.bool_]:
    return least > most + _SLIVER


def team_fraction(
    cover: Cover, price: Floats, full: Floats, sales: Sales, capacity: Floats
) -> Floats:
    """[..., 1, year]: the fraction that pays the grades best together. Under its least only if that is out of reach."""
    income = (price * full).sum(axis=-2, keepdims=True)
    # Selling more gets dearer wherever a grade starts on a rate. It stops at the step that eats the income.
    needs = 1, cover.need_at_first, cover.need_at_second
    rises = (
        cover.first_rate,
        cover.second_rate - cover.first_rate,
        cover.third_rate - cover.second_rate,
    )
    kinds = 3 if cover.most_short.any() else 2
    steps = np.concatenate(
        [divide(capacity, full * need, np.inf) for need in needs[:kinds]], axis=-2
    )
    costs, order = (
        np.concatenate([one * full for one in rises[:kinds]], axis=-2),
        steps.argsort(axis=-2),
    )
    too_dear = (
        np.take_along_axis(np.broadcast_to(costs, steps.shape), order, -2).cumsum(
            axis=-2
        )
        >= income
    )
    best = np.where(too_dear, np.take_along_axis(steps, order, -2), np.inf).min(
        axis=-2, keepdims=True
    )
    least, most = team_span(cover, full, sales, capacity)
    return np.asarray(
        np.minimum(
            np.maximum(best, np.where(is_empty(least, most), sales.least, least)), most
        )
    )


def least_capacity(cover: Cover, sales: Sales) -> Floats:
    """With less, no sales are allowed. More sales need more people, but allow more subcontractors."""
    sold = np.clip(
        divide(sales.delivered, 1 - cover.most_short, np.inf), sales.least, sales.most
    )
    return np.maximum(
        cover.least_need * sold, cover.capacity_to_deliver(sales.delivered, sold)
    )


class Curve(NamedTuple):
    """What a grade earns on its own, less cover, by its capacity: concave, in straight pieces on the first axis.

    Less capacity than the first start can't sell the least. A piece may have no length.
    """

    starts: Floats
    slopes: Floats
    intercepts: Floats

    @classmethod
    def of(cls, cover: Cover, price: Floats, sales: Sales) -> Curve:
        # As capacity grows, a grade covers its work at the third rate, the second, the first, and then not at all.
        zero, one = np.zeros(price.shape), np.ones(price.shape)
        by_stretch = np.array(
            [
                (cover.third_rate, cover.second_rate, cover.first_rate, zero),
                (cover.third_saving, cover.second_saving, cover.first_rate, zero),
                (cover.least_need, cover.need_at_second, cover.need_at_first, one),
            ]
        )
        # Sales rise from the least to the most in the first stretch that pays, which therefore has two pieces.
        rising = (price <= by_stretch[0, :-1]).sum(axis=0)
        piece = np.arange(PIECES - 1).reshape(-1, *[1] * price.ndim)
        rate, saving, need = np.take_along_axis(
            by_stretch, (piece - (piece > rising))[None], 1
        )
        sold = np.where((piece > rising) & (price >= 0), sales.most, sales.least)
        # Before those comes a piece on which it sells more than pays, only to be allowed enough subcontractors.
        first = least_capacity(cover, sales)
        second = np.maximum(
            first,
            cover.capacity_to_deliver(sales.delivered, sales.least) * (rising > 0),
        )
        loss = divide(np.maximum(cover.third_rate - price, 0), cover.most_subcontracted)
        return cls(
            np.concatenate([[first], np.maximum(sold * need, second)]),
            np.concatenate(
                [
                    [cover.third_saving + loss * (1 + cover.most_overtime)],
                    saving + divide(price - rate, need) * (piece == rising),
                ]
            ),
            np.concatenate(
                [[-loss * sales.delivered], (price - rate) * sold * (piece != rising)]
            ),
        )

    def at(self, capacity: Floats) -> Floats:
        earned = self.intercepts[0] + self.slopes[0] * capacity
        for start, slope, intercept in zip(*self, strict=True):
            earned = np.where(
                capacity >= start - 1e-9, intercept + slope * capacity, earned
            )
        return np.asarray(earned)
