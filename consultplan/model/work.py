"""The rules for work, in plain arithmetic: how much is sold, and who covers the hours that the staff can't.

Arrays end in [grade, year]. Work may be counted in hours or in heads, with prices and costs to match.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .arrays import Floats, divide

PIECES = 4  # of a Curve


class Cover(NamedTuple):
    """Overtime and subcontractors. The cheaper is used first, so a shortage costs one rate and then a higher one."""

    most_overtime: Floats  # share of capacity
    most_subcontracted: Floats  # share of what is sold
    overtime_first: Floats
    first_rate: Floats
    second_rate: Floats
    second_saving: Floats  # of one more unit of capacity, at the second rate
    need_at_first: Floats  # the capacity that a unit sold needs, with the cheaper one used in full
    least_need: Floats  # the same with both

    @classmethod
    def of(cls, most_overtime: Floats, most_subcontracted: Floats, overtime: Floats, subcontractor: Floats) -> Cover:
        first, own = overtime <= subcontractor, 1 - most_subcontracted
        return cls(
            most_overtime,
            most_subcontracted,
            first.astype(np.float64),
            np.minimum(overtime, subcontractor),
            np.where(first, subcontractor, most_subcontracted * subcontractor + own * overtime),
            np.where(first, subcontractor + most_overtime * (subcontractor - overtime), overtime),
            np.where(first, 1 / (1 + most_overtime), own),
            own / (1 + most_overtime),
        )

    def times(self, factor: Floats | float) -> Cover:
        """With its money scaled."""
        money = ("first_rate", "second_rate", "second_saving")
        return self._replace(**{name: getattr(self, name) * factor for name in money})

    def split(self, capacity: Floats, sold: Floats) -> tuple[Floats, Floats]:
        """Overtime, and subcontracted."""
        short = np.maximum(sold - capacity, 0)
        first = self.overtime_first > 0
        cheaper = np.minimum(short, np.where(first, self.most_overtime * capacity, self.most_subcontracted * sold))
        dearer = np.where(short - cheaper > 1e-9 * sold, short - cheaper, 0)
        return np.where(first, cheaper, dearer), np.where(first, dearer, cheaper)

    def cost(self, capacity: Floats, sold: Floats) -> Floats:
        at_first, at_second = (
            self.first_rate * (sold - capacity),
            self.second_rate * sold - self.second_saving * capacity,
        )
        return np.maximum(np.maximum(at_first, at_second), 0)

    def rates_below(self, price: Floats) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        """Whether it pays to cover work at the first rate, and at the second."""
        can_cover = self.least_need < 1
        return can_cover & (price > self.first_rate), can_cover & (price > self.second_rate)


def sold_alone(cover: Cover, price: Floats, least: Floats, most: Floats, capacity: Floats) -> Floats:
    """Each grade sells what pays it best. Under `least` only where nothing can cover that much."""
    first_pays, second_pays = cover.rates_below(price)
    need = np.where(second_pays, cover.least_need, np.where(first_pays, cover.need_at_first, 1))
    wanted = np.maximum(divide(capacity, need, np.inf) * (price >= 0), least)
    return np.minimum(np.minimum(wanted, most), divide(capacity, cover.least_need, np.inf))


def within_reach(cover: Cover, full: Floats, capacity: Floats) -> Floats:
    """The fraction of its `full` work that each grade could deliver."""
    return divide(capacity, cover.least_need * full, np.inf)


def team_fraction(cover: Cover, price: Floats, full: Floats, span: tuple[Floats, Floats], capacity: Floats) -> Floats:
    """[..., 1, year]: the fraction of their `full` work, within `span`, that pays the grades best together."""
    income = (price * full).sum(axis=-2, keepdims=True)
    # Selling more gets dearer wherever a grade starts on a rate. It stops at the step that eats the income.
    steps = np.concatenate([divide(capacity, full * need, np.inf) for need in (1, cover.need_at_first)], axis=-2)
    rises = np.concatenate([cover.first_rate * full, (cover.second_rate - cover.first_rate) * full], axis=-2)
    order = steps.argsort(axis=-2)
    too_dear = np.take_along_axis(np.broadcast_to(rises, steps.shape), order, -2).cumsum(axis=-2) >= income
    best = np.where(too_dear, np.take_along_axis(steps, order, -2), np.inf).min(axis=-2, keepdims=True)
    reach = within_reach(cover, full, capacity).min(axis=-2, keepdims=True)
    return np.asarray(np.minimum(np.minimum(np.maximum(best, span[0]), span[1]), reach))


class Curve(NamedTuple):
    """What a grade earns on its own, less cover, by its capacity: concave, in straight pieces on the first axis.

    Less capacity than the first start can't sell the least. A piece may have no length.
    """

    starts: Floats
    slopes: Floats
    intercepts: Floats

    @classmethod
    def of(cls, cover: Cover, price: Floats, least: Floats, most: Floats) -> Curve:
        most = np.where(price < 0, least, most)
        first_pays, second_pays = cover.rates_below(price)
        # As capacity grows, a grade covers its work at the second rate, then at the first, and then not at all.
        zero, one = np.zeros(price.shape), np.ones(price.shape)
        by_stretch = (
            (cover.second_rate, cover.first_rate, zero),
            (cover.second_saving, cover.first_rate, zero),
            (cover.least_need, cover.need_at_first, one),
        )
        # Sales rise from the least to the most in the first stretch that pays, which therefore has two pieces.
        rising = np.where(second_pays, 0, np.where(first_pays, 1, 2))
        piece = np.arange(PIECES).reshape(-1, *[1] * price.ndim)
        stretch = np.where(piece > rising, piece - 1, piece)
        rate, saving, need = (np.take_along_axis(np.stack(values), stretch, 0) for values in by_stretch)
        sold = np.where(piece > rising, most, least)
        return cls(
            sold * need,
            saving + divide(price - rate, need) * (piece == rising),
            (price - rate) * sold * (piece != rising),
        )

    def at(self, capacity: Floats) -> Floats:
        earned = self.intercepts[0] + self.slopes[0] * capacity
        for start, slope, intercept in zip(*self, strict=True):
            earned = np.where(capacity >= start - 1e-9, intercept + slope * capacity, earned)
        return np.asarray(earned)
