"""A staffing level scales the work that a grade is staffed for, as demand varies.

Levels come from each practice's newsvendor problem, on a small sample of futures.
"""

from __future__ import annotations

from statistics import NormalDist

import numpy as np

from .arrays import Floats, divide
from .firm import Firm
from .flows import hours_sold

_SAMPLES = 24
# The search for a level takes steps of these sizes, and so many of each.
_STEPS = (0.08, 0.04, 0.02, 0.01)
_MOVES_AT_EACH = 2
_LEAST_CAPACITY = 0.05  # It never tries less than this share of the most hours.
_LOWEST_LEVEL = 0.6
_HIGHEST_LEVEL = 1.4
# In a firm of so many people, grades of so few stay at 100%. The others are tried as
# proposed, and this much leaner.
_SMALL_FIRM = 100
_FEW = 5
_LEANER = 0.05


def typed_levels(firm: Firm) -> Floats:
    """Return the staffing levels that are typed, and 1 where none is."""
    return np.where(firm.staffing_level > 0, firm.staffing_level, 1.0)


def levels_for_chance(firm: Firm) -> list[Floats]:
    """Return sets of staffing levels to try. Each keeps the levels that are typed.

    A place has one level for all years. It is the middle year's, as they differ little.
    """
    middle = firm.shown_years // 2
    year = firm.during(slice(middle, middle + 1))
    with_chance = _Newsvendor(year, by_chance=True).best_capacity()
    without_chance = _Newsvendor(year, by_chance=False).best_capacity()
    ratio = divide(with_chance, without_chance, otherwise=1)

    proposals = [ratio]
    if firm.whole_people and firm.opening.sum() <= _SMALL_FIRM:
        # One person fewer may take a third of a grade.
        is_few = year.max_heads < _FEW
        proposals = [np.where(is_few, 1, ratio), np.where(is_few, 1, ratio - _LEANER)]

    to_try = []
    for proposal in proposals:
        levels = proposal.clip(_LOWEST_LEVEL, _HIGHEST_LEVEL).round(2)
        to_try.append(np.where(firm.staffing_level > 0, firm.staffing_level, levels))
    return to_try


class _Newsvendor:
    """In this problem, capacity is chosen first, for a firm of one year.

    Then come demand and the year's leavers, and cover as it pays. `demand` scales the
    maximum income and `luck` the capacity. Both are [sample, practice, grade, 1].
    """

    def __init__(self, year: Firm, by_chance: bool) -> None:
        self.year = year
        leaving = np.minimum(year.turnover + year.retirement + year.poor_performance, 1)
        learning_loss = year.hiring_learning_loss[:, None]
        yearly_cost = year.labour_cost + leaving * year.hiring_cost
        yearly_hours = year.hours_per_head * (1 - leaving * learning_loss)
        self.hour_cost = divide(yearly_cost, yearly_hours)
        if by_chance:
            points = _normal_points()
            self.demand = _sample_of_demand(year, points)
            self.luck = _sample_of_luck(year, points, leaving)
        else:
            self.demand = np.ones((1, 1, 1, 1))
            self.luck = np.ones((1, 1, 1, 1))

    def best_capacity(self) -> Floats:
        """Return the capacity that pays best, as a share of each grade's most hours."""
        year = self.year
        least = year.least_fraction * year.cover.need_at_second
        least = np.maximum(least, _LEAST_CAPACITY)
        # A whole team gains only if its grades also move together.
        all_grades = np.ones((len(year.grades), 1))
        single_grades = np.eye(len(year.grades))[:, :, None]

        shares = np.ones(year.shape)
        worth = self._worth(shares)
        for step in np.repeat(_STEPS, _MOVES_AT_EACH):
            for direction in (all_grades, *single_grades):
                change = step * direction
                up_and_down = np.maximum([shares + change, shares - change], least)
                worth_up, worth_down = self._worth(up_and_down[:, None])
                better = np.where(worth_up >= worth_down, *up_and_down)
                better_worth = np.maximum(worth_up, worth_down)
                shares = np.where(better_worth > worth, better, shares)
                worth = np.maximum(worth, better_worth)
        return shares

    def _worth(self, shares: Floats) -> Floats:
        """Return the mean profit over the sample, by [..., practice, 1, 1]."""
        year = self.year
        planned = shares * year.max_hours
        capacity = planned * self.luck
        sold = hours_sold(year, capacity, self.demand)
        after_cover = year.price * sold - year.cover.cost(capacity, sold)
        earned = after_cover - self.hour_cost * planned
        return np.asarray(earned.sum(axis=-2, keepdims=True).mean(axis=-4))


def _normal_points() -> Floats:
    """Return evenly likely points of a normal distribution, with a deviation of 1."""
    chances = [(sample + 0.5) / _SAMPLES for sample in range(_SAMPLES)]
    points = np.array([NormalDist().inv_cdf(chance) for chance in chances])
    return np.asarray(points / points.std())


def _sample_of_demand(year: Firm, points: Floats) -> Floats:
    """Return lognormal factors on each practice's demand, with a mean of 1."""
    firm_spread, practice_spread = year.spreads
    # A practice's own factor is divided by the mean of all, of which it is a part.
    weights = divide(year.max_income, year.max_income.sum(axis=0))[:, None]
    part_left = 1 - 2 * weights + (weights**2).sum()
    variance = np.log1p(firm_spread**2) + np.log1p(practice_spread**2) * part_left
    logarithms = np.sqrt(variance) * points[:, None, None, None] - variance / 2
    return np.asarray(np.exp(logarithms))


def _sample_of_luck(year: Firm, points: Floats, leaving: Floats) -> Floats:
    """Return factors on each grade's capacity, where the share `leaving` is a chance.

    Each leaver's successor has to learn, so a small grade's hours vary too.
    """
    random = np.random.default_rng(0)
    by_grade = np.stack([random.permutation(points) for _ in year.grades], axis=1)
    draws = by_grade[:, None, :, None]
    deviation = np.sqrt(leaving * (1 - leaving) / np.maximum(year.max_heads, 1))
    return np.asarray(1 + draws * year.hiring_learning_loss[:, None] * deviation)
