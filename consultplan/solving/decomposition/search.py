"""The default method: practice by practice under a master problem. docs/search.md explains it."""

from __future__ import annotations

import math
from concurrent.futures import Executor
from dataclasses import replace
from itertools import takewhile

from ...model.accounts import binds
from ...model.firm import Firm
from ...model.guesses import following, rule_of_thumb
from ..backends.solvers import CBC, HIGHS, Solver
from ..clock import Clock
from ..incumbent import Incumbent
from ..practice.seam import Effort
from ..whole_model import close_gap, solve_near_demand
from . import tuning
from .column_generation import ColumnGeneration
from .feasibility import least_overrun, proves_impossible, stock_practices
from .limit_prices import limit_prices
from .picking import Pick, dive, repicked
from .proof import Proof


def solve_by_practice(best: Incumbent, solver: Solver, workers: Executor, clock: Clock) -> None:
    if _is_small(best.firm) and best.firm.whole_people and solver is CBC:
        solver = HIGHS  # starting CBC would take longer than most of these models, and it proves them more slowly
    generation, has_prices = ColumnGeneration(best.firm, solver, workers), False
    if generation.is_stocked:
        best.offer(Pick.at(generation, generation.centre).moves)
    if stock_practices(generation, best.tolerance / len(generation.subproblems), clock):
        best.lower_bound_to(-math.inf)
    elif generation.is_stocked:
        has_prices = _Search(best, generation, clock).run()
    if not best.settled and (_is_small(best.firm) or best.plan is None):
        nodes = tuning.NODES_TO_CLOSE if best.firm.opening.sum() <= tuning.FEW_PEOPLE else tuning.NODES_TO_TRY
        close_gap(best, solver, clock, nodes if best.plan else None)
    if best.plan and has_prices:
        best.limit_prices = limit_prices(generation, best.plan, clock)


def _is_small(firm: Firm) -> bool:
    return math.prod(firm.shape) <= tuning.SMALL_FIRM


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
        allowed = max(
            tuning.GAP_FOR_PRACTICES * self.best.tolerance,
            tuning.OPEN_GAP_FOR_PRACTICES * self.open_gap if depth and self.best.plan else 0,
        )
        return Effort(allowed / len(self.generation.subproblems), depth)

    def run(self) -> bool:
        """Returns whether the multipliers say what the limits are worth."""
        self._start_from_whole_model()
        if self.best.settled:
            return self._price_binding_limits()
        self._start_without_prices()
        if _is_small(self.best.firm) and not self.best.settled:
            self._try_whole_model()
            if self.best.settled:
                return self._price_binding_limits()
        if not self.best.settled and self._keep_limits():
            self._close_gap_with_prices()
        return True

    def _price_binding_limits(self) -> bool:
        """The whole model gives a plan but no prices."""
        firm, plan, clock = self.best.firm, self.best.plan, self.clock.share(tuning.SIDE_STEP)
        if plan and any(binds(firm, plan, limit) for limit in firm.limits):
            self.generation.explore(self.generation.centre, self.effort(0), clock)
            self._move_prices(0, clock)
        return not clock.expired

    def _close_gap_with_prices(self) -> None:
        pricing, improving, proving = map(self.clock.share, tuning.TIME_SHARES)
        for depth in tuning.DEPTHS:
            self._move_prices(depth, pricing)
            self._improve_plan(depth, improving)
            is_last = depth == tuning.DEPTHS[-1] or pricing.expired
            self.best.cut_short |= pricing.expired
            if is_last or self.open_gap <= (1 - tuning.GAP_FOR_PRACTICES) * self.best.tolerance:
                self._prove(max(depth, tuning.BRANCHING_DEPTH), proving)
            if is_last or self.best.settled:
                break
        self.best.cut_short |= proving.expired
        if not self.best.settled:
            self._improve_plan(tuning.DEPTHS[-1], self.clock)

    def _start_from_whole_model(self) -> None:
        """With a few very large practices, prices have little to mix, and rounding changes little."""
        best, generation = self.best, self.generation
        if best.firm.labour_cost.size > tuning.FEW_PLACES or best.firm.opening.sum() < tuning.LARGE_PRACTICE * len(
            generation.subproblems
        ):
            return
        in_fte = Incumbent(replace(best.firm, whole_people=False), tuning.GUIDE_GAP)
        in_fte.offer(rule_of_thumb(in_fte.firm).moves)
        close_gap(in_fte, generation.solver, self.clock.share(tuning.SIDE_STEP), tuning.NODES_TO_SUGGEST)
        if in_fte.plan:
            best.offer(following(best.firm, in_fte.plan).moves)
        self._try_whole_model()

    def _try_whole_model(self) -> None:
        """A small firm often needs only a few nodes, and then prices would take longer."""
        arguments = self.best, self.generation.solver, self.clock.share(tuning.SIDE_STEP), tuning.NODES_TO_SUGGEST
        if not self.best.firm.labour_cost.all():  # or the solver may as well hire 100,000 people who cost nothing
            solve_near_demand(*arguments)
        close_gap(*arguments)
        if self.best.plan:
            self._consider(Pick(self.generation, self.generation.adopt(self.best.plan)))

    def _start_without_prices(self) -> None:
        """Often the pyramid and the limits don't bind, and this is all it takes."""
        generation, effort = self.generation, self.effort(0)
        if generation.firm.whole_people:
            generation.explore(generation.centre, effort, self.clock)
            self._consider(Pick.at(generation, generation.centre))
        if _is_small(generation.firm) and not all(one.is_quick_to_prove() for one in generation.subproblems):
            return  # the whole model comes next, and is quicker than a MILP for each practice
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
            return max(tuning.GAP_FOR_MULTIPLIERS * self.best.tolerance, tuning.OPEN_GAP_FOR_MULTIPLIERS * left)

        if depth:
            self.generation.explore(self.generation.centre, self.effort(depth), clock)
        self.generation.settle_prices(self.effort(depth), close_enough, tuning.ROUNDS, clock)

    def _improve_plan(self, depth: int, clock: Clock) -> None:
        effort = self.effort(min(depth, tuning.BRANCHING_DEPTH))
        self._consider(self.pick)
        if self.generation.mixture and self._worth_improving(clock):
            self._consider(dive(self.generation, self.generation.mixture, effort, clock))
        for stiffness in tuning.STIFFNESSES[: 2 + 2 * depth]:
            if self._worth_improving(clock):
                for subproblem in takewhile(lambda _: not clock.expired, self.generation.subproblems):
                    self.pick.respond(subproblem, effort, clock, stiffness)
                self._consider(self.pick)
        if self._worth_improving(clock):
            self.generation.find_runners_up(self.open_gap, clock)
            self._consider(repicked(self.pick, tuning.NODES_TO_SUGGEST * (1 + depth), 0.1 * self.best.tolerance, clock))

    def _worth_improving(self, clock: Clock) -> bool:
        return (
            not clock.expired
            and self.generation.estimate(self.generation.centre) - self.pick.score
            > tuning.GAP_FOR_PICKING * self.best.tolerance
        )

    def _prove(self, depth: int, clock: Clock) -> None:
        proof, effort = Proof(self.generation, self.generation.centre, clock), self.effort(depth)
        self.best.lower_bound_to(proof.make_affordable(self.best.objective, 10 * effort.tolerance))
        self.best.lower_bound_to(proof.bound(effort))

    def _consider(self, pick: Pick) -> None:
        self.pick = max(self.pick, pick.descend(self.clock), key=lambda one: one.score)
        if self.pick.keeps_limits:
            self.best.offer(self.pick.moves)
