"""Whole teams are searched by Lagrangian relaxation.

Each grade sells alone, for its own part of the team's income. Any split of the income
gives a bound. Moving it towards the grades that would sell less lowers that bound, and
where they still disagree the year's fraction is branched on.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ....model.arrays import Floats, divide
from ....model.firm import Firm
from ....model.flows import productive_heads
from ....model.moves import HEADCOUNT, HIRED, PROMOTED_IN
from ....model.work import Sales, is_empty, sold_alone, team_fraction, team_span
from ... import tuning
from .layout import Paths
from .places import sales_of, set_curves, weighted_cover

# So much of a fraction is far above the kernel's tolerance, and worth next to nothing.
_JUST_ABOVE = 1e-6
# Grades whose fractions are this near their mean agree.
_IN_ACCORD = 1e-7


class Discord(NamedTuple):
    """Discord is how the grades of one plan disagree on the fraction of work to sell.

    It is wide where the margin is so thin that the grades fly to either end. Otherwise
    they differ over one last person.
    """

    alone: Floats  # [grade, year]: the fraction that each would sell
    together: Floats  # [year]: the best fraction for all
    loss: Floats  # [year]: what selling alone overstates
    is_wide: bool


class Teams:
    """This splits a practice's income among its grades, and branches on fractions."""

    def __init__(self, firm: Firm, profit_weight: float) -> None:
        self.firm = firm
        self.full = firm.max_heads[0]  # all the work there is, in heads
        self.cover = weighted_cover(firm, profit_weight)
        self.income = profit_weight * firm.income_per_head[0]
        self.trusts_lp = True  # until its split once fails to lower the bound
        wide_in_people = tuning.WIDE_PEOPLE / max(self.full.mean(), 1)
        self._wide = max(tuning.WIDE_SHARE, wide_in_people)

    def discord(self, paths: Paths, moves: Floats) -> Discord:
        """Return the discord in the first of these plans, at the paths' split."""
        places = paths.places
        heads = self._heads(moves)[0]
        sold = sold_alone(self.cover, places["worth"], sales_of(places), heads)
        by_grade = places["worth"] * sold - self.cover.cost(heads, sold)
        earned, together = self._best(heads, *_allowed_fractions(paths))
        fractions = np.where(self.full > 0, divide(sold, self.full), together)
        return Discord(
            alone=fractions,
            together=together[0],
            loss=by_grade.sum(axis=0) - earned,
            is_wide=bool(np.ptp(fractions, axis=0).max() > self._wide),
        )

    def step_towards_accord(self, paths: Paths, discord: Discord, drop: float) -> None:
        """Move the split by a subgradient step of Polyak's length.

        That is the step that would lower this plan's relaxed value by `drop`.
        """
        weights = np.sqrt(self.full * self.firm.labour_cost[0] + 1e-9 * self.full)
        mean = divide((weights * discord.alone).sum(axis=0), weights.sum(axis=0))
        away = discord.alone - mean
        disagrees = np.abs(away).max(axis=0) > _IN_ACCORD
        spread = np.where(disagrees, (weights * away**2).sum(axis=0), 0)
        loss = np.maximum(discord.loss, 0)
        length = divide(drop * loss / loss.sum(), spread)
        step = divide(length * weights * away, self.full)
        self.set_worth(paths, paths.places["worth"] - step)

    def split_at(self, costs: Floats) -> Floats:
        """Return the worth of a head's work if each grade gets its marginal cost.

        The grades share what is left of the income in proportion to their pay.
        """
        pay = self.firm.solo_income[0]
        left = ((self.income - costs) * self.full).sum(axis=0)
        return np.asarray(costs + pay * divide(left, (pay * self.full).sum(axis=0)))

    def set_worth(self, paths: Paths, worth: Floats) -> None:
        """Give the paths a new split: the worth of a head's work, by [grade, year]."""
        paths.places["worth"] = worth
        set_curves(paths.places, self.cover)

    def halves(self, paths: Paths, discord: Discord) -> tuple[Paths, Paths]:
        """Return branches below and above a fraction, in the year with most discord."""
        by_year = np.ptp(discord.alone, axis=0) if discord.is_wide else discord.loss
        year = int(by_year.argmax())
        lowest = discord.alone[:, year].min()
        highest = discord.alone[:, year].max()
        split = discord.together[year] + _JUST_ABOVE
        if discord.is_wide or not lowest < split < highest:
            split = (lowest + highest) / 2
        below = paths.branch()
        above = paths.branch()
        below.places["most_fraction"][:, year] = split
        above.places["least_fraction"][:, year] = split
        set_curves(below.places, self.cover)
        set_curves(above.places, self.cover)
        return below, above

    def left_out(self, paths: Paths, moves: Floats) -> Floats:
        """Return what each plan gains from fractions outside those of a branch."""
        least, most = _allowed_fractions(paths)
        least_of_all = self.firm.least_fraction[0]
        if (least == least_of_all).all() and (most == 1).all():
            return np.zeros(len(moves))
        heads = self._heads(moves)
        anywhere, _ = self._best(heads, least_of_all, np.ones(1))
        in_the_branch, _ = self._best(heads, least, most)
        return np.asarray((anywhere - in_the_branch).sum(axis=-1))

    def _best(
        self, heads: Floats, least: Floats, most: Floats
    ) -> tuple[Floats, Floats]:
        """Return each year's best earnings, and the fraction that gives them.

        Where no fraction is allowed, the income counts as lost.
        """
        sales = Sales(least, most, self.firm.min_heads[0])
        fraction = team_fraction(self.cover, self.income, self.full, sales, heads)
        sold = fraction * self.full
        is_allowed = ~is_empty(*team_span(self.cover, self.full, sales, heads))
        by_grade = self.income * sold * is_allowed - self.cover.cost(heads, sold)
        return by_grade.sum(axis=-2), fraction

    def _heads(self, moves: Floats) -> Floats:
        """Return the productive heads, as [plan, grade, year]."""
        new = moves[:, HIRED] + self.firm.joining
        return productive_heads(
            self.firm, moves[:, HEADCOUNT], moves[:, PROMOTED_IN], new
        )


def _allowed_fractions(paths: Paths) -> tuple[Floats, Floats]:
    """Return the least and the most fraction, as [1, year]. All grades share them."""
    return paths.places["least_fraction"][:1], paths.places["most_fraction"][:1]
