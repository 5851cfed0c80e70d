"""Staffing levels for a demand that varies: each practice's newsvendor problem, on a small sample of futures."""

from __future__ import annotations

from statistics import NormalDist

import numpy as np

from .arrays import Floats, divide
from .firm import Firm
from .flows import hours_sold

_SAMPLES = 24
_STEPS = (0.08, 0.04, 0.02, 0.01)  # of a level
_MOVES_AT_EACH = 2
_LOWEST, _HIGHEST = 0.6, 1.4
# In a firm of so many people, grades of so few stay at 100%. The others are tried as proposed, and this much leaner.
_SMALL_FIRM, _FEW, _LEANER = 100, 5, 0.05


def typed_levels(firm: Firm) -> Floats:
    return np.where(firm.staffing_level > 0, firm.staffing_level, 1.0)


def levels_for_chance(firm: Firm) -> list[Floats]:
    """Levels to try, where none is typed. One for all years, from the middle one, as they differ little."""
    middle = firm.shown_years // 2
    year = firm.during(slice(middle, middle + 1))
    ratio = divide(
        _Newsvendor(year, True).best_capacity(),
        _Newsvendor(year, False).best_capacity(),
        1,
    )
    tries = [ratio]
    if (
        firm.whole_people and firm.opening.sum() <= _SMALL_FIRM
    ):  # one person fewer may take a third of a grade
        is_few = year.max_heads < _FEW
        tries = [np.where(is_few, 1, ratio), np.where(is_few, 1, ratio - _LEANER)]
    return [
        np.where(
            firm.staffing_level > 0,
            firm.staffing_level,
            one.clip(_LOWEST, _HIGHEST).round(2),
        )
        for one in tries
    ]


class _Newsvendor:
    """Capacity is chosen first. Then come demand and the year's leavers, and cover as it pays."""

    def __init__(self, year: Firm, by_chance: bool) -> None:
        self.year = year
        leaving = np.minimum(year.turnover + year.retirement + year.poor_performance, 1)
        loss = year.hiring_learning_loss[:, None]
        yearly = year.labour_cost + leaving * year.hiring_cost
        self.hour_cost = divide(yearly, year.hours_per_head * (1 - leaving * loss))
        self.demand, self.luck = np.ones((1, 1, 1, 1)), np.ones((1, 1, 1, 1))
        if by_chance:
            points = np.array(
                [NormalDist().inv_cdf((k + 0.5) / _SAMPLES) for k in range(_SAMPLES)]
            )
            points /= points.std()
            # A practice's own factor is divided by the mean of all, of which it is a part.
            weights, (firm_wide, own) = (
                divide(year.max_income, year.max_income.sum(axis=0))[:, None],
                year.spreads,
            )
            variance = np.log1p(firm_wide**2) + np.log1p(own**2) * (
                1 - 2 * weights + (weights**2).sum()
            )
            self.demand = np.exp(
                np.sqrt(variance) * points[:, None, None, None] - variance / 2
            )
            # Each leaver's successor has to learn, so a small grade's hours vary too.
            random = np.random.default_rng(0)
            draws = np.stack([random.permutation(points) for _ in year.grades], axis=1)[
                :, None, :, None
            ]
            self.luck = 1 + draws * loss * np.sqrt(
                leaving * (1 - leaving) / np.maximum(year.max_heads, 1)
            )

    def best_capacity(self) -> Floats:
        """As a share of each grade's most hours. A whole team gains only if its grades also move together."""
        grades = len(self.year.grades)
        shares = np.ones(self.year.shape)
        worth = self._worth(shares)
        directions = [np.ones((grades, 1)), *np.eye(grades)[:, :, None]]
        for step in np.repeat(_STEPS, _MOVES_AT_EACH):
            for direction in directions:
                tried = np.maximum(
                    [shares + step * direction, shares - step * direction], self._least
                )
                found = self._worth(tried[:, None])
                better = np.where(found[0] >= found[1], tried[0], tried[1])
                shares = np.where(found.max(axis=0) > worth, better, shares)
                worth = np.maximum(worth, found.max(axis=0))
        return shares

    @property
    def _least(self) -> Floats:
        return np.maximum(
            self.year.least_fraction * self.year.cover.need_at_second, 0.05
        )

    def _worth(self, shares: Floats) -> Floats:
        """[..., practice, 1, 1]: the mean over the sample."""
        year, planned = self.year, shares * self.year.max_hours
        capacity = planned * self.luck
        sold = hours_sold(year, capacity, self.demand)
        earned = (
            year.price * sold
            - year.cover.cost(capacity, sold)
            - self.hour_cost * planned
        )
        return np.asarray(earned.sum(axis=-2, keepdims=True).mean(axis=-4))
