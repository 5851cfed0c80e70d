"""From the master's blend to one real plan for each practice."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ...model.firm import HEADCOUNT, Floats
from ...model.plan import band_excess, play, profit
from ...model.verifier import broken_rules
from ..backends.reply import Request
from ..clock import Clock
from ..practice.seam import PULL_OFFSETS, Effort, Pull, Terms
from .column_generation import Blend, Market
from .columns import Pool
from .master import best_pick
from .subproblem import Planner

_OVERRUN_PRICE = 1e4  # salaries for one person over a limit: more than any profit is worth


class Pick:
    """A plan for each practice, improved one practice at a time. During a dive some are still blends."""

    def __init__(self, market: Market, plans: Iterable[Pool]) -> None:
        self.market, self.coupling, self.plans = market, market.coupling, list(plans)
        self.excess = np.sum([plan.use[0] for plan in self.plans], axis=0) - self.coupling.allowance

    @classmethod
    def at(cls, market: Market, multipliers: Floats, profit_weight: float = 1.0) -> Pick:
        pools = (planner.pool for planner in market.planners)
        return cls(market, (pool.only([int(pool.values(multipliers, profit_weight).argmax())]) for pool in pools))

    @property
    def moves(self) -> Floats:
        return np.concatenate([plan.moves for plan in self.plans])

    @property
    def keeps_limits(self) -> bool:
        return not self.coupling.overrun(self.excess)

    @property
    def score(self) -> float:
        """The objective, where the limits are kept."""
        return float(sum(plan.profit[0] for plan in self.plans) - self._cost(self.excess))

    def _cost(self, excess: Floats) -> Floats:
        overrun = self.coupling.overrun(excess)
        price = _OVERRUN_PRICE * self.market.firm.money_unit
        return self.coupling.pyramid_cost(excess) + price * (overrun + (overrun > 0))

    def choose(self, planner: Planner, forced: bool = False) -> bool:
        """Take the practice's best known plan, given the others'. Returns whether that changed anything."""
        current, pool = self.plans[planner.index], planner.pool
        others = self.excess - current.use[0]
        scores = pool.profit - self._cost(others + pool.use)
        best, now = int(scores.argmax()), current.profit[0] - self._cost(self.excess)
        if not forced and scores[best] <= now + 1e-9 * (abs(now) + self.market.firm.money_unit):
            return False
        self.plans[planner.index], self.excess = pool.only([best]), others + pool.use[best]
        return True

    def descend(self, clock: Clock) -> Pick:
        while sum(self.choose(planner) for planner in self.market.planners) and not clock.expired:
            pass
        return self

    def respond(
        self, planner: Planner, effort: Effort, clock: Clock, stiffness: float = 1, forced: bool = False
    ) -> bool:
        """Search the practice afresh against the true penalty, within the room that the limits leave it."""
        current, coupling = self.plans[planner.index], self.coupling
        multipliers = self.market.centre * min(stiffness, 1)
        multipliers[coupling.bands] = 0
        pull = self._pull(current.moves[0, HEADCOUNT], stiffness) if coupling.penalty.any() else None
        room = (current.use[0] - np.minimum(self.excess, 0))[coupling.limits]
        terms = Terms(coupling.prices(planner.index, multipliers), 1, pull, coupling.limits_within(planner.index, room))
        caps = np.minimum(planner.caps(planner.window + 20), coupling.most_within(planner.index, room))
        known = planner.pool if forced else current
        within = (known.moves[:, :3] <= caps + 1e-9).all(axis=(1, 2, 3))
        within &= (known.use[:, coupling.limits] <= room + 1e-9).all(axis=1)
        floor = (known.profit - terms.charges(known.moves))[within].max(initial=-np.inf)
        planner.search(terms, caps, floor, effort, clock, keep=8)
        return self.choose(planner, forced)

    def _pull(self, headcount: Floats, stiffness: float) -> Pull:
        """The penalty as each of these headcounts moves alone. Less stiffness flattens its curve."""
        firm = self.market.firm
        grades, years = headcount.shape
        one_more = np.broadcast_to(np.eye(grades)[:, :, None], (grades, grades, years))
        slopes = np.concatenate(band_excess(firm, one_more), axis=1)[..., None]  # [moved grade, row, year, 1]
        excess = self.excess[self.coupling.bands].reshape(2 * grades, years, 1)
        squares = np.maximum(excess + stiffness * slopes * PULL_OFFSETS, 0) ** 2 - np.maximum(excess, 0) ** 2
        return Pull(headcount, np.einsum("grtk,r->gtk", squares, np.tile(firm.pyramid_penalty, 2)) / stiffness)


def dive(market: Market, blend: Blend, effort: Effort, clock: Clock) -> Pick:
    """Replace each blended practice in turn by its best answer to the rest, the largest first."""
    pick = Pick(market, map(blend.of, range(len(market.planners))))
    blended = [planner for planner in market.planners if np.count_nonzero(blend.weights[planner.index]) > 1]
    for planner in sorted(blended, key=lambda planner: -planner.firm.opening.sum()):
        if not _adopt_blend(planner, pick.plans[planner.index]):
            pick.respond(planner, effort, clock, forced=True)
    return pick.descend(clock)


def _adopt_blend(planner: Planner, blend: Pool) -> bool:
    """In FTE a blend of plans is often a plan too."""
    if planner.firm.whole_people:
        return False
    plan = play(planner.firm, blend.moves)
    if not np.allclose(plan.moves, blend.moves, rtol=0, atol=1e-6) or broken_rules(planner.firm, plan):
        return False
    planner.add(plan.moves, profit(planner.firm, plan).sum(axis=(1, 2)))
    return True


def repicked(pick: Pick, nodes: int, tolerance: float, clock: Clock) -> Pick:
    """Let the solver choose among the plans that could be part of a better pick."""
    market = pick.market
    slack = market.estimate(market.centre) - pick.score
    each = max(1200 // len(market.planners), 3)
    offers = []
    for planner, current in zip(market.planners, pick.plans, strict=True):
        values = planner.pool.values(market.centre)
        best = np.argsort(-values, kind="stable")[:each]
        likely = {*best[values[best] >= values.max() - slack].tolist(), *planner.in_use[-3:]}
        offers.append(current.plus(planner.pool.only(sorted(likely))))
    unit = market.firm.money_unit
    weights = best_pick(
        market.coupling, offers, market.solver, Request(tolerance / unit, nodes), clock, _OVERRUN_PRICE * unit
    )
    if weights is None:
        return pick
    other = Pick(market, (offer.only([int(w.argmax())]) for offer, w in zip(offers, weights, strict=True)))
    return max(pick, other.descend(clock), key=lambda one: one.score)
