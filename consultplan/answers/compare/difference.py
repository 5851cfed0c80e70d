"""A difference says how one plan stands to another, and whether that can be trusted."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ...results.figures import COSTS
from ...results.solved_scenario import SolvedScenario

_HALF_A_CENT = 0.005


@dataclass(frozen=True)
class Difference:
    """This sets one plan against another. Amounts are this plan's less the other's.

    An amount is not a number if either result lacks the figure, as one that an earlier
    version stored may.

    Attributes:
        result: The scenario that is judged. It has a plan.
        other: The scenario that it is set against. It has a plan too.
        is_restriction: Whether the other could just as well have had this plan, so
            that any gain is luck.
        is_reordered: Whether the look-ahead years or the penalty change this plan's
            place among the other's choices.
    """

    result: SolvedScenario
    other: SolvedScenario
    is_restriction: bool = False
    is_reordered: bool = False

    @property
    def gain(self) -> float:
        """Return the amount to show and to rank by.

        It is the difference in profit, or in worth where that changes the order. A
        restriction never gains.
        """
        gain = self.worth if self.is_reordered else self.profit
        if self.is_restriction and gain > 0:
            return 0.0
        return gain

    @property
    def profit(self) -> float:
        """Return the difference in profit over the years shown."""
        return self.result.totals.profit - self.other.totals.profit

    @property
    def worth(self) -> float:
        """Return the difference with the look-ahead years and the penalty counted."""
        totals = self.result.totals
        others = self.other.totals
        worth = totals.worth - others.worth
        if self.result.solution.free_ahead != self.other.solution.free_ahead:
            # Only one keeps its limits later, so only the years shown can be compared.
            worth -= totals.beyond - others.beyond
        return worth

    @property
    def later(self) -> float:
        """Return what the look-ahead years and the penalty add to the difference."""
        return self.worth - self.profit

    @property
    def on_average(self) -> float:
        """Return the difference in mean profit, with the yearly ups and downs."""
        mean = self.result.totals.likely_mean
        others_mean = self.other.totals.likely_mean
        if mean is None or others_mean is None:
            return math.nan
        return mean - others_mean

    @property
    def effects(self) -> dict[str, float]:
        """Return what income and each kind of cost add to the difference in profit."""
        totals = self.result.totals
        others = self.other.totals
        effects = {"income": totals.income - others.income}
        for cost in COSTS:
            effects[cost] = others.named(cost) - totals.named(cost)
        return effects

    @property
    def is_like_for_like(self) -> bool:
        """Tell whether the two have the same years, and count people and work alike."""
        return (
            self.result.years == self.other.years
            and self.result.whole_people == self.other.whole_people
            and self.result.basis == self.other.basis
        )

    @property
    def is_fair(self) -> bool:
        """Tell whether the two are like for like, and neither is out of date."""
        return self.is_like_for_like and not self.result.stale and not self.other.stale

    @property
    def is_within_gap(self) -> bool:
        """Tell whether the two searches' gaps alone could explain the difference."""
        return _distance(self.result, self.other) <= _gaps(self.result, self.other)

    @property
    def is_tie(self) -> bool:
        """Tell whether the difference could be luck, in the search or the leavers."""
        is_lucky_restriction = self.is_restriction and self.worth >= 0
        return is_lucky_restriction or is_a_tie(self.result, self.other)

    @property
    def has_staffing_levels(self) -> bool:
        """Tell whether either plan is staffed for other than the forecast."""
        solutions = (self.result.solution, self.other.solution)
        return any(solution.levels is not None for solution in solutions)

    @property
    def escapes_limits(self) -> bool:
        """Tell whether this plan alone drops its limits in the look-ahead years."""
        return self.result.solution.free_ahead and not self.other.solution.free_ahead


def is_a_tie(result: SolvedScenario, other: SolvedScenario) -> bool:
    """Tell whether two plans differ by no more than their gaps could explain.

    If their leavers aren't the same, who happens to leave may explain some of it too.
    """
    offsets = np.asarray(result.solution.offsets)
    others_offsets = np.asarray(other.solution.offsets)
    chance = 0.0
    if not np.array_equal(offsets, others_offsets):
        chance = math.hypot(result.totals.chance, other.totals.chance)
    return _distance(result, other) <= _gaps(result, other) + chance


def _distance(result: SolvedScenario, other: SolvedScenario) -> float:
    """Return how far apart two plans are, in profit or in worth, whichever is more."""
    in_profit = abs(result.totals.profit - other.totals.profit)
    in_worth = abs(result.totals.worth - other.totals.worth)
    return max(in_profit, in_worth)


def _gaps(result: SolvedScenario, other: SolvedScenario) -> float:
    return result.uncertainty + other.uncertainty + _HALF_A_CENT
