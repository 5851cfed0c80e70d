"""The default method: practice by practice under a master problem. docs/search.md explains it."""

from __future__ import annotations

import math
from concurrent.futures import Executor
from dataclasses import replace
from itertools import takewhile

from ...model.accounts import binds
from ...model.guesses import following, rule_of_thumb
from ..backends.solvers import Solver
from ..clock import Clock
from ..incumbent import Incumbent
from ..practice.seam import Effort
from ..whole_model import close_gap
from .column_generation import ColumnGeneration
from .feasibility import least_overrun, proves_impossible, stock_practices
from .limit_prices import limit_prices
from .picking import Pick, dive, repicked
from .proof import Proof

_DEPTHS = (0, 2, 3)
_ROUNDS = 60  # of prices, at each depth
_NODES = 300  # for the master to pick plans
_TIME_SHARES = (0.45, 0.6, 0.95)  # of the time limit: when moving prices, improving and proving must each end
_FEW_PLACES, _LARGE_PRACTICE = 400, 1000  # grades × practices × years, and people
_SMALL_FIRM = 100  # places: few enough for the whole model to close any gap that prices leave


def solve_by_practice(best: Incumbent, solver: Solver, workers: Executor, clock: Clock) -> None:
    generation, has_prices = ColumnGeneration(best.firm, solver, workers), False
    if generation.is_stocked:
        best.offer(Pick.at(generation, generation.centre).moves)
    if stock_practices(generation, best.tolerance / len(generation.subproblems), clock):
        best.lower_bound_to(-math.inf)
    elif generation.is_stocked:
        has_prices = _Search(best, generation, clock).run()
    is_small = best.firm.labour_cost.size <= _SMALL_FIRM
    if not best.settled and (is_small or best.plan is None):
        nodes = 50_000 if best.firm.opening.sum() <= 200 else 2_000  # with many people it seldom closes
        close_gap(best, solver, clock, nodes if best.plan else None)
    if best.plan and has_prices:
        best.limit_prices = limit_prices(generation, best.plan, clock)


class _Search:
    def __init__(self, best: Incumbent, generation: ColumnGeneration, clock: Clock) -> None:
        self.best, self.generation, self.clock = best, generation, clock
        self.pick = Pick.at(generation, generation.centre)

    @property
    def open_gap(self) -> float:
        """The gap that a proof would leave, at best."""
        return self.generation.estimate(self.generation.centre) - self.best.objective

    def effort(self, depth: int) -> Effort:
        """Practices needn't be much more exact than the gap that the firm is left with."""
        allowed = max(0.3 * self.best.tolerance, 0.02 * self.open_gap if depth and self.best.plan else 0)
        return Effort(allowed / len(self.generation.subproblems), depth)

    def run(self) -> bool:
        """Returns whether the multipliers say what the limits are worth."""
        self._start_from_whole_model()
        if self.best.settled:
            return self._price_binding_limits()
        self._start_without_prices()
        if not self.best.settled and self._keep_limits():
            self._close_gap_with_prices()
        return True

    def _price_binding_limits(self) -> bool:
        """The whole model gives a plan but no prices."""
        firm, plan, clock = self.best.firm, self.best.plan, self.clock.share(0.25)
        if plan and any(binds(firm, plan, limit) for limit in firm.limits):
            self.generation.explore(self.generation.centre, self.effort(0), clock)
            self._move_prices(0, clock)
        return not clock.expired

    def _close_gap_with_prices(self) -> None:
        pricing, improving, proving = map(self.clock.share, _TIME_SHARES)
        for depth in _DEPTHS:
            self._move_prices(depth, pricing)
            self._improve_plan(depth, improving)
            is_last = depth == _DEPTHS[-1] or pricing.expired
            self.best.cut_short |= pricing.expired
            if is_last or self.open_gap <= 0.7 * self.best.tolerance:
                self._prove(max(depth, 2), proving)
            if is_last or self.best.settled:
                break
        self.best.cut_short |= proving.expired
        if not self.best.settled:
            self._improve_plan(_DEPTHS[-1], self.clock)

    def _start_from_whole_model(self) -> None:
        """With a few very large practices, prices have little to mix, and rounding changes little."""
        best, generation = self.best, self.generation
        if best.firm.labour_cost.size > _FEW_PLACES or best.firm.opening.sum() < _LARGE_PRACTICE * len(
            generation.subproblems
        ):
            return
        in_fte = Incumbent(replace(best.firm, whole_people=False), 1e-3)
        in_fte.offer(rule_of_thumb(in_fte.firm).moves)
        close_gap(in_fte, generation.solver, self.clock.share(0.2), _NODES)
        if in_fte.plan:
            best.offer(following(best.firm, in_fte.plan).moves)
        close_gap(best, generation.solver, self.clock.share(0.25), _NODES)
        if best.plan:
            self._consider(Pick(generation, generation.adopt(best.plan)))

    def _start_without_prices(self) -> None:
        """Often the pyramid and the limits don't bind, and this is all it takes."""
        generation, effort = self.generation, self.effort(0)
        if generation.firm.whole_people:
            generation.explore(generation.centre, effort, self.clock)
            self._consider(Pick.at(generation, generation.centre))
        self.best.lower_bound_to(Proof(generation, generation.centre, self.clock).bound(effort._replace(depth=1)))
        self._consider(Pick.at(generation, generation.centre))

    def _keep_limits(self) -> bool:
        if not self.pick.keeps_limits:
            pick, multipliers = least_overrun(self.generation, self.clock, give_up=True)
            self._consider(pick)
            if not pick.keeps_limits and proves_impossible(self.generation, multipliers, self.clock):
                self.best.lower_bound_to(-math.inf)
        return not self.best.impossible

    def _move_prices(self, depth: int, clock: Clock) -> None:
        def close_enough(estimate: float) -> float:
            left = estimate - self.best.objective if self.best.plan and depth else 0
            return max(0.2 * self.best.tolerance, 0.03 * left)

        if depth:
            self.generation.explore(self.generation.centre, self.effort(depth), clock)
        self.generation.settle_prices(self.effort(depth), close_enough, _ROUNDS, clock)

    def _improve_plan(self, depth: int, clock: Clock) -> None:
        effort = self.effort(min(depth, 2))
        self._consider(self.pick)
        if self.generation.mixture and self._worth_improving(clock):
            self._consider(dive(self.generation, self.generation.mixture, effort, clock))
        for stiffness in (1, 0.3, 1, 0.1, 0.5, 1)[: 2 + 2 * depth]:
            if self._worth_improving(clock):
                for subproblem in takewhile(lambda _: not clock.expired, self.generation.subproblems):
                    self.pick.respond(subproblem, effort, clock, stiffness)
                self._consider(self.pick)
        if self._worth_improving(clock):
            self.generation.find_runners_up(self.open_gap, clock)
            self._consider(repicked(self.pick, _NODES * (1 + depth), 0.1 * self.best.tolerance, clock))

    def _worth_improving(self, clock: Clock) -> bool:
        return (
            not clock.expired
            and self.generation.estimate(self.generation.centre) - self.pick.score > 0.5 * self.best.tolerance
        )

    def _prove(self, depth: int, clock: Clock) -> None:
        proof, effort = Proof(self.generation, self.generation.centre, clock), self.effort(depth)
        self.best.lower_bound_to(proof.make_affordable(self.best.objective, 10 * effort.tolerance))
        self.best.lower_bound_to(proof.bound(effort))

    def _consider(self, pick: Pick) -> None:
        self.pick = max(self.pick, pick.descend(self.clock), key=lambda one: one.score)
        if self.pick.keeps_limits:
            self.best.offer(self.pick.moves)
