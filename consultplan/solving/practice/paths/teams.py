"""Whole teams by Lagrangian relaxation: each grade sells alone, for its own part of the team's income.

Any split of the income gives a bound. Moving it towards the grades that would sell less lowers that bound, and where
they still disagree the year's fraction is branched on.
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
from .layout import Paths, sales_of, set_curves, weighted_cover

_JUST_ABOVE = (
    1e-6  # of a fraction: far above the kernel's tolerance, and worth next to nothing
)


class Discord(NamedTuple):
    """How one plan's grades disagree."""

    alone: Floats  # [grade, year]: the fraction that each would sell
    together: Floats  # [year]: the best fraction for all
    loss: Floats  # [year]: what selling alone overstates
    is_wide: bool  # the margin is so thin that grades fly to either end. Otherwise they differ over one last person


class Teams:
    def __init__(self, firm: Firm, profit_weight: float) -> None:
        self.firm, self.full = firm, firm.max_heads[0]
        self.cover = weighted_cover(firm, profit_weight)
        self._wide = max(
            tuning.WIDE_SHARE, tuning.WIDE_PEOPLE / max(self.full.mean(), 1)
        )
        self.trusts_lp = True  # until its split once fails to lower the bound
        self.income = profit_weight * firm.income_per_head[0]

    def discord(self, paths: Paths, moves: Floats) -> Discord:
        cells, heads = paths.cells, self._heads(moves)[0]
        least, most = cells["least_fraction"], cells["most_fraction"]
        sold = sold_alone(self.cover, cells["worth"], sales_of(cells), heads)
        alone = (cells["worth"] * sold - self.cover.cost(heads, sold)).sum(axis=0)
        earned, together = self._best(heads, least[:1], most[:1])
        fractions = np.where(self.full > 0, divide(sold, self.full), together)
        return Discord(
            fractions,
            together[0],
            alone - earned,
            bool(np.ptp(fractions, axis=0).max() > self._wide),
        )

    def step_towards_accord(self, paths: Paths, discord: Discord, drop: float) -> None:
        """A subgradient step of Polyak's length, which would lower this plan's relaxed value by `drop`."""
        weights = np.sqrt(self.full * self.firm.labour_cost[0] + 1e-9 * self.full)
        away = discord.alone - divide(
            (weights * discord.alone).sum(axis=0), weights.sum(axis=0)
        )
        loss = np.maximum(discord.loss, 0)
        length = divide(
            drop * loss / loss.sum(),
            (weights * away**2).sum(axis=0) * (np.abs(away).max(axis=0) > 1e-7),
        )
        self.set_worth(
            paths, paths.cells["worth"] - divide(length * weights * away, self.full)
        )

    def split_at(self, costs: Floats) -> Floats:
        """Each grade gets its marginal cost, and they share what is left of the income in proportion to their pay."""
        pay = self.firm.solo_income[0]
        left = ((self.income - costs) * self.full).sum(axis=0)
        return np.asarray(costs + pay * divide(left, (pay * self.full).sum(axis=0)))

    def set_worth(self, paths: Paths, worth: Floats) -> None:
        paths.cells["worth"] = worth
        set_curves(paths.cells, self.cover)

    def halves(self, paths: Paths, discord: Discord) -> tuple[Paths, Paths]:
        """Below and above a fraction, in the year with most discord."""
        year = int(
            (
                np.ptp(discord.alone, axis=0) if discord.is_wide else discord.loss
            ).argmax()
        )
        lowest, highest = discord.alone[:, year].min(), discord.alone[:, year].max()
        split = discord.together[year] + _JUST_ABOVE
        split = (
            split
            if lowest < split < highest and not discord.is_wide
            else (lowest + highest) / 2
        )
        below, above = paths.branch(), paths.branch()
        below.cells["most_fraction"][:, year] = above.cells["least_fraction"][
            :, year
        ] = split
        for half in (below, above):
            set_curves(half.cells, self.cover)
        return below, above

    def left_out(self, paths: Paths, moves: Floats) -> Floats:
        """What each plan gains from fractions outside those of a branch."""
        least, most, own = (
            paths.cells["least_fraction"][:1],
            paths.cells["most_fraction"][:1],
            self.firm.least_fraction[0],
        )
        if (least == own).all() and (most == 1).all():
            return np.zeros(len(moves))
        heads = self._heads(moves)
        return np.asarray(
            (
                self._best(heads, own, np.ones(1))[0]
                - self._best(heads, least, most)[0]
            ).sum(axis=-1)
        )

    def _best(
        self, heads: Floats, least: Floats, most: Floats
    ) -> tuple[Floats, Floats]:
        """Each year's earnings, and the fraction that gives them. Where none is allowed, the income counts as lost."""
        sales = Sales(least, most, self.firm.min_heads[0])
        fraction = team_fraction(self.cover, self.income, self.full, sales, heads)
        sold, is_allowed = (
            fraction * self.full,
            ~is_empty(*team_span(self.cover, self.full, sales, heads)),
        )
        return (self.income * sold * is_allowed - self.cover.cost(heads, sold)).sum(
            axis=-2
        ), fraction

    def _heads(self, moves: Floats) -> Floats:
        new = moves[:, HIRED] + self.firm.joining
        return productive_heads(
            self.firm, moves[:, HEADCOUNT], moves[:, PROMOTED_IN], new
        )
