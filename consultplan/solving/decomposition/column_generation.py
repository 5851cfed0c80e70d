"""Column generation: all practices answer the same prices, and the master moves the prices."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np

from ...model.firm import Firm, Floats
from ...model.plan import Plan, profit, rule_of_thumb
from ...model.verifier import broken_rules
from ..backends.solvers import Solver
from ..clock import Clock
from ..practice.seam import Effort
from .columns import Pool
from .coupling import Coupling
from .master import best_mix
from .subproblem import Planner

Outcome = TypeVar("Outcome")
# Offered to the master from each pool: the best at the centre, those mixed lately, and the newest.
_BEST, _MIXED, _NEWEST = 12, 20, 6


class Blend(NamedTuple):
    """The master's mix of plans, which needn't be a plan itself."""

    offers: list[Pool]
    weights: list[Floats]

    def of(self, practice: int) -> Pool:
        offer, weights = self.offers[practice], self.weights[practice]
        return Pool(*(np.tensordot(weights, part, 1)[None] for part in (offer.moves, offer.profit, offer.use)))

    def totals(self) -> tuple[float, Floats]:
        """Profit, and use of each row."""
        pairs = list(zip(self.weights, self.offers, strict=True))
        return float(sum(w @ one.profit for w, one in pairs)), np.sum([w @ one.use for w, one in pairs], axis=0)


class Market:
    """The practices, and the multipliers that have given the lowest bound: the centre."""

    def __init__(self, firm: Firm, solver: Solver, workers: Executor, limits_may_overrun: bool = False) -> None:
        self.firm, self.solver, self.workers, self.coupling = firm, solver, workers, Coupling(firm)
        self.centre, self.reach = np.zeros(self.coupling.size), 0.2 * firm.money_unit
        self.blend: Blend | None = None
        first, inner = rule_of_thumb(firm), replace(firm, limits=()) if limits_may_overrun else firm
        moves, profits = first.moves, profit(firm, first).sum(axis=(1, 2))
        self.planners = [
            Planner(p, inner.only(p), self.coupling, solver, first.headcount[p]) for p in range(len(moves))
        ]
        for p, planner in enumerate(self.planners):
            if not broken_rules(planner.firm, first.only(p)):
                planner.add(moves[p : p + 1], profits[p : p + 1])

    @property
    def is_stocked(self) -> bool:
        """Whether every practice has a plan of its own."""
        return all(len(planner.pool) for planner in self.planners)

    def adopt(self, plan: Plan) -> list[Pool]:
        """Take in a plan of the whole firm. Returns each practice's part of it."""
        moves, profits = plan.moves[:, None], profit(self.firm, plan).sum(axis=(1, 2))[:, None]
        places = [planner.add(moves[p], profits[p]) for p, planner in enumerate(self.planners)]
        return [planner.pool.only(place) for planner, place in zip(self.planners, places, strict=True)]

    def each(self, work: Callable[[Planner], Outcome], planners: Iterable[Planner] | None = None) -> list[Outcome]:
        """On all cores, the largest practices first so that none is left for last."""
        chosen = list(self.planners if planners is None else planners)
        jobs = {one: self.workers.submit(work, one) for one in sorted(chosen, key=lambda one: -one.window.sum())}
        return [jobs[one].result() for one in chosen]

    def estimate(self, multipliers: Floats, profit_weight: float = 1.0) -> float:
        """What the bound at these multipliers would be if no better plans were left to find."""
        best = math.fsum(planner.best_value(multipliers, profit_weight) for planner in self.planners)
        return best + self.coupling.refund(multipliers)

    def explore(self, multipliers: Floats, effort: Effort, clock: Clock, profit_weight: float = 1.0) -> None:
        # Deeper searches also look further out: an idle hire may pay only by the dozen.
        margin = 100 if effort.depth else 0
        self.each(lambda planner: planner.explore(multipliers, profit_weight, margin, effort, clock))

    def find_runners_up(self, slack: float, clock: Clock) -> None:
        """Plans nearly as good as the best at the centre: spare parts for making a pick fit."""

        def find(planner: Planner) -> None:
            floor = planner.best_value(self.centre) - slack
            planner.search(planner.terms(self.centre), planner.caps(planner.window), floor, Effort(0), clock, keep=24)

        if self.firm.whole_people:
            self.each(find)

    def next_multipliers(
        self, centre: Floats, reach: float, clock: Clock, profit_weight: float = 1.0, coupling: Coupling | None = None
    ) -> Floats | None:
        offered = [_shortlist(planner, centre, profit_weight) for planner in self.planners]
        offers = [planner.pool.only(plans) for planner, plans in zip(self.planners, offered, strict=True)]
        mix = best_mix(coupling or self.coupling, offers, centre, reach, self.solver, clock, profit_weight)
        if mix is None:
            return None
        for planner, plans, weights in zip(self.planners, offered, mix.weights, strict=True):
            mixed = [plans[k] for k in np.flatnonzero(weights)]
            planner.in_use = [plan for plan in planner.in_use if plan not in mixed] + mixed
        self.blend = Blend(offers, mix.weights)
        return mix.multipliers

    def settle_prices(self, effort: Effort, close_enough: Callable[[float], float], rounds: int, clock: Clock) -> None:
        """Move the centre until the blend is worth nearly the estimate there; then no prices do much better."""
        for _ in range(rounds):
            trial = self.next_multipliers(self.centre, self.reach, clock)
            at_centre = self.estimate(self.centre)
            if trial is None or at_centre - self._blend_value() <= close_enough(at_centre):
                return
            hoped = at_centre - self.estimate(trial)
            self.explore(trial, effort, clock)
            if clock.expired:
                return
            gained = self.estimate(self.centre) - self.estimate(trial)
            if gained > 0.05 * hoped:
                self.centre = trial
            self.reach *= 2 if gained > 0.5 * hoped else 0.6 if gained < 0 else 1
            self.reach = min(self.reach, max(self.centre.max(), self.firm.money_unit))

    def _blend_value(self) -> float:
        assert self.blend is not None
        earned, use = self.blend.totals()
        excess = use - self.coupling.allowance
        return -math.inf if self.coupling.overrun(excess) > 1e-4 else earned - float(self.coupling.pyramid_cost(excess))


def _shortlist(planner: Planner, centre: Floats, profit_weight: float) -> list[int]:
    best = np.argsort(-planner.pool.values(centre, profit_weight), kind="stable")[:_BEST].tolist()
    newest = range(max(len(planner.pool) - _NEWEST, 0), len(planner.pool))
    return list(dict.fromkeys([*best, *planner.in_use[-_MIXED:], *newest]))
