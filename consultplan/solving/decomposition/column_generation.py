"""Column generation: all practices answer the same prices, and the master moves the prices."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import replace
from typing import TypeVar

import numpy as np

from ...model.accounts import profit
from ...model.arrays import Floats
from ...model.firm import Firm
from ...model.guesses import first_guess
from ...model.plan import Plan
from ...model.verifier import broken_rules
from .. import tuning
from ..backends.solvers import Solver
from ..clock import Clock
from ..practice.seam import Effort
from .coupling import Coupling
from .known_plans import Columns
from .master import Mixture, solve_relaxed_master
from .subproblem import Subproblem

Outcome = TypeVar("Outcome")


class ColumnGeneration:
    """The practices, and the multipliers that have given the lowest bound: the centre."""

    def __init__(
        self,
        firm: Firm,
        solver: Solver,
        workers: Executor,
        limits_may_overrun: bool = False,
    ) -> None:
        self.firm, self.solver, self.workers, self.coupling = (
            firm,
            solver,
            workers,
            Coupling(firm),
        )
        self.centre, self.reach = (
            np.zeros(self.coupling.size),
            tuning.FIRST_REACH * firm.money_unit,
        )
        self.mixture: Mixture | None = None
        first, inner = (
            first_guess(firm),
            replace(firm, limits=()) if limits_may_overrun else firm,
        )
        moves, profits = first.moves, profit(firm, first).sum(axis=(1, 2))
        self.subproblems = [
            Subproblem(p, inner.only(p), self.coupling, solver, first.headcount[p])
            for p in range(len(moves))
        ]
        suits_all = not broken_rules(
            inner, first
        )  # far quicker than asking for each practice
        for p, subproblem in enumerate(self.subproblems):
            if suits_all or not broken_rules(
                subproblem.firm, first.with_practices([p])
            ):
                subproblem.add(moves[p : p + 1], profits[p : p + 1])

    def carry_on_from(self, earlier: ColumnGeneration) -> None:
        """Take over its multipliers, and its practices whose offsets are the same as here."""
        self.centre, self.reach = earlier.centre, min(earlier.reach, self.reach)
        for index, old in enumerate(earlier.subproblems):
            if np.array_equal(old.firm.offsets, self.subproblems[index].firm.offsets):
                old.proven = self.subproblems[
                    index
                ].proven  # what was proved rested on the other practices too
                self.subproblems[index] = old

    def start_at(self, limit_prices: Floats, pool_prices: Floats) -> None:
        self.centre[self.coupling.limits] = limit_prices * self.coupling.limit_units
        self.coupling.set_pool_prices(self.centre, pool_prices)
        if self.firm.has_transfers:
            self.reach = tuning.REACH_FOR_TRANSFERS * self.firm.money_unit

    @property
    def is_stocked(self) -> bool:
        """Whether every practice has a plan of its own."""
        return all(len(subproblem.columns) for subproblem in self.subproblems)

    @property
    def plans_known(self) -> int:
        return sum(len(subproblem.columns) for subproblem in self.subproblems)

    def follow(self, guide: Plan) -> None:
        """Centre each practice's first corridor on this plan, which may be in FTE or under other offsets."""
        for subproblem, moves in zip(self.subproblems, guide.moves, strict=True):
            subproblem.guide = moves
            subproblem.widen_window(moves)

    def stock(self, plan: Plan) -> list[Columns]:
        """Give each practice its part of a plan of the whole firm, and return those parts."""
        moves, profits = (
            plan.moves[:, None],
            profit(self.firm, plan.without_transfers).sum(axis=(1, 2))[:, None],
        )
        places = [
            one.add(moves[p], profits[p]) for p, one in enumerate(self.subproblems)
        ]
        return [
            one.columns.only(place)
            for one, place in zip(self.subproblems, places, strict=True)
        ]

    def each(
        self,
        work: Callable[[Subproblem], Outcome],
        subproblems: Iterable[Subproblem] | None = None,
        urgency: Mapping[Subproblem, float] | None = None,
    ) -> list[Outcome]:
        """On all cores, the most urgent first. By default those are the largest, so that none is left for last."""
        chosen = list(self.subproblems if subproblems is None else subproblems)
        jobs = {
            one: self.workers.submit(work, one)
            for one in sorted(
                chosen, key=lambda one: -(urgency[one] if urgency else one.window.sum())
            )
        }
        return [jobs[one].result() for one in chosen]

    def estimate(self, multipliers: Floats, profit_weight: float = 1.0) -> float:
        """What the bound at these multipliers would be if no better plans were left to find."""
        best = math.fsum(
            subproblem.best_value(multipliers, profit_weight)
            for subproblem in self.subproblems
        )
        return best + self.coupling.refund(multipliers)

    def explore(
        self,
        multipliers: Floats,
        effort: Effort,
        clock: Clock,
        profit_weight: float = 1.0,
    ) -> None:
        margin = tuning.DEEP_MARGIN if effort.depth else 0
        self.each(
            lambda subproblem: subproblem.explore(
                multipliers, profit_weight, margin, effort, clock
            )
        )

    def find_runners_up(self, slack: float, clock: Clock) -> None:
        """Plans nearly as good as the best at the centre: spare parts for making a pick fit."""

        def find(subproblem: Subproblem) -> None:
            floor = subproblem.best_value(self.centre) - slack
            best = subproblem.columns.moves[subproblem.values(self.centre).argmax()]
            terms, caps = (
                subproblem.terms(self.centre),
                subproblem.caps(subproblem.window),
            )
            subproblem.search_near(best, terms, caps, floor, Effort(0), clock, keep=24)

        if self.firm.whole_people:
            self.each(find)

    def next_multipliers(
        self,
        centre: Floats,
        reach: float,
        clock: Clock,
        profit_weight: float = 1.0,
        coupling: Coupling | None = None,
    ) -> Floats | None:
        offered = [
            _shortlist(subproblem, centre, profit_weight)
            for subproblem in self.subproblems
        ]
        offers = [
            subproblem.columns.only(plans)
            for subproblem, plans in zip(self.subproblems, offered, strict=True)
        ]
        mixture = solve_relaxed_master(
            coupling or self.coupling,
            offers,
            centre,
            reach,
            self.solver,
            clock,
            profit_weight,
        )
        if mixture is None:
            return None
        for subproblem, plans, weights in zip(
            self.subproblems, offered, mixture.weights, strict=True
        ):
            mixed = [plans[k] for k in np.flatnonzero(weights)]
            subproblem.in_use = [
                plan for plan in subproblem.in_use if plan not in mixed
            ] + mixed
        self.mixture = mixture
        return mixture.multipliers

    def move_multipliers(
        self,
        effort: Effort,
        close_enough: Callable[[float], float],
        rounds: int,
        clock: Clock,
    ) -> None:
        """Move the centre until the mixture is worth nearly the estimate there; then no prices do much better."""
        for _ in range(rounds):
            trial = self.next_multipliers(self.centre, self.reach, clock)
            at_centre = self.estimate(self.centre)
            if trial is None or at_centre - self._mixture_value() <= close_enough(
                at_centre
            ):
                return
            hoped = at_centre - self.estimate(trial)
            self.explore(trial, effort, clock)
            if clock.expired:
                return
            gained = self.estimate(self.centre) - self.estimate(trial)
            if gained > tuning.SERIOUS_STEP * hoped:
                self.centre = trial
            self.reach *= (
                tuning.WIDEN
                if gained > tuning.GOOD_STEP * hoped
                else tuning.NARROW
                if gained < 0
                else 1
            )
            self.reach = min(self.reach, max(self.centre.max(), self.firm.money_unit))

    def _mixture_value(self) -> float:
        assert self.mixture is not None
        earned, use = self.mixture.totals(self.coupling)
        excess = use - self.coupling.allowance
        return (
            -math.inf
            if self.coupling.overrun(excess) > 1e-4
            else earned - float(self.coupling.pyramid_cost(excess))
        )


def _shortlist(
    subproblem: Subproblem, centre: Floats, profit_weight: float
) -> list[int]:
    best = np.argsort(-subproblem.values(centre, profit_weight), kind="stable")[
        : tuning.BEST_COLUMNS
    ].tolist()
    newest = range(
        max(len(subproblem.columns) - tuning.NEWEST_COLUMNS, 0), len(subproblem.columns)
    )
    return list(
        dict.fromkeys([*best, *subproblem.in_use[-tuning.MIXED_COLUMNS :], *newest])
    )
