"""The default method: practice by practice under a master problem. docs/search.md explains it."""

from __future__ import annotations

import math
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from itertools import takewhile

from ...model.accounts import binds
from ...model.firm import Firm
from ...model.guesses import following, rule_of_thumb
from ...model.plan import Plan
from .. import tuning
from ..backends.solvers import CBC, CBC_FOR_INTEGERS, HIGHS, Solver
from ..clock import Clock
from ..incumbent import Incumbent
from ..practice.seam import Effort
from ..whole_model import close_gap, solve_near_demand
from .column_generation import ColumnGeneration
from .feasibility import least_overrun, proves_impossible, stock_practices
from .limit_prices import limit_prices
from .picking import Pick, dive, repicked, resumed, squeezed, traded
from .proof import Proof
from .strategies import strategy_for


@dataclass
class ByPractice:
    """Searches one firm. With carried remainders it is given that firm again with other offsets, and goes on."""

    solver: Solver
    workers: Executor
    _generation: ColumnGeneration | None = None

    def draft(self, best: Incumbent, guide: Plan | None, clock: Clock) -> None:
        """A good plan, quickly and with no bound. `guide` is one under other offsets."""
        generation = self._stocked(best, clock)
        if generation.is_stocked:
            _Search(best, generation, clock).draft(guide)

    def solve(self, best: Incumbent, clock: Clock) -> None:
        generation, firm = self._stocked(best, clock), best.firm
        has_prices = generation.is_stocked and _Search(best, generation, clock).run()
        may_close = _is_small(firm) or (math.prod(firm.shape) <= tuning.SMALL_FIRM and not firm.whole_teams)
        if not best.settled and (may_close or best.plan is None):
            nodes = tuning.NODES_TO_CLOSE if _has_few_people(firm) else tuning.NODES_TO_TRY
            close_gap(best, generation.solver, clock, nodes if best.plan else None)
        if best.plan and has_prices:
            best.limit_prices = limit_prices(generation, best.plan, clock)

    def _stocked(self, best: Incumbent, clock: Clock) -> ColumnGeneration:
        generation, firm = self._generation, best.firm
        if generation is None or generation.firm is not firm:
            generation = ColumnGeneration(firm, _with_fewer_launches(self.solver, firm), self.workers)
            if self._generation:
                generation.carry_on_from(self._generation)
            self._generation = generation
        if generation.is_stocked and best.plan is None and not firm.carries_remainders:
            best.offer(Pick.at(generation, generation.centre).moves)
        if stock_practices(generation, best.tolerance / len(generation.subproblems), clock):
            best.tighten_bound(-math.inf)
        return generation


def _with_fewer_launches(solver: Solver, firm: Firm) -> Solver:
    """Starting CBC takes longer than most of these models do, and it proves small firms more slowly than HiGHS."""
    if solver == CBC and _is_small(firm) and firm.whole_people:
        return HIGHS
    return CBC_FOR_INTEGERS if solver == CBC and (firm.carries_remainders or firm.whole_teams) else solver


def _is_small(firm: Firm) -> bool:
    return math.prod(firm.shape) <= tuning.SMALL_FIRM and (_has_few_people(firm) or not firm.whole_people)


def _has_few_people(firm: Firm) -> bool:
    return bool(firm.opening.sum() <= tuning.FEW_PEOPLE)


class _Search:
    def __init__(self, best: Incumbent, generation: ColumnGeneration, clock: Clock) -> None:
        self.best, self.generation, self.clock = best, generation, clock
        self.pick = Pick.at(generation, generation.centre)
        self.strategy = strategy_for(best.firm)
        self._proof: Proof | None = None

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

    def draft(self, guide: Plan | None) -> None:
        generation, effort = self.generation, self.effort(0)
        fresh = [one for one in generation.subproblems if not one.has_searched]
        if guide:
            for subproblem in fresh:
                subproblem.guide = guide.moves[subproblem.index]
        generation.each(lambda one: one.explore(generation.centre, 1, 0, effort, self.clock), fresh)
        self._consider(Pick.at(generation, generation.centre))
        if guide and self._worth_improving(self.clock):
            self._consider(resumed(generation, guide, fresh, effort, self.clock))
        if self._worth_improving(self.clock) and (generation.coupling.is_cap.all() or self._keep_limits()):
            self._move_prices(0, self.clock)
            self._improve_plan(0, self.clock)

    def run(self) -> bool:
        """Returns whether the multipliers say what the limits are worth."""
        if self.best.plan and self.best.firm.carries_remainders:
            self._consider(Pick(self.generation, self.generation.adopt(self.best.plan)))
        self._start_from_whole_model()
        if self.best.settled:
            return self._price_binding_limits()
        self._start_without_prices()
        for depth in tuning.DEPTHS[1:] if self.best.firm.whole_teams else ():
            if not self.best.settled and not self._worth_improving(self.clock):  # then only the proof is lacking
                self._prove(depth, self.clock.share(tuning.TIME_SHARES[-1]))
        if _is_small(self.best.firm) and not self.best.settled:
            self._try_whole_model()
            if self.best.settled:
                return self._price_binding_limits()
        if not self.best.settled and self._keep_limits():
            for _ in range(self.strategy.passes):
                self._close_gap_with_prices()
                if self.best.settled or not self.best.cut_short:
                    break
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
        if generation.firm.whole_people and not all(one.has_searched for one in generation.subproblems):
            generation.explore(generation.centre, effort, self.clock)
            self._consider(Pick.at(generation, generation.centre))
        if _is_small(generation.firm) and not all(one.is_quick_to_prove() for one in generation.subproblems):
            return  # the whole model comes next, and is quicker than a MILP for each practice
        self.best.tighten_bound(self._proof_at_centre(self.clock).bound(effort._replace(depth=1)))
        self._consider(Pick.at(generation, generation.centre))

    def _keep_limits(self) -> bool:
        if not self.pick.keeps_limits:
            pick, multipliers = least_overrun(self.generation, self.clock, give_up=True)
            self._consider(pick)
            if not pick.keeps_limits and proves_impossible(self.generation, multipliers, self.clock):
                self.best.tighten_bound(-math.inf)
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
            dived = dive(self.generation, self.generation.mixture, effort, clock)
            self._consider(squeezed(dived, self.strategy.squeezes, effort, clock))
        for stiffness in tuning.STIFFNESSES[: 2 + 2 * depth]:
            if self._worth_improving(clock):
                for subproblem in takewhile(lambda _: not clock.expired, self.generation.subproblems):
                    self.pick.respond(subproblem, effort, clock, stiffness)
                self._consider(self.pick)
        if self._worth_improving(clock) and not self.generation.coupling.is_cap.all():
            self._consider(traded(self.pick, self.effort(0), clock, tuning.TRADES * (1 + depth)))
        elif self._worth_improving(clock):
            self.generation.find_runners_up(self.open_gap, clock)
            self._consider(repicked(self.pick, tuning.NODES_TO_SUGGEST * (1 + depth), 0.1 * self.best.tolerance, clock))

    def _worth_improving(self, clock: Clock) -> bool:
        return (
            not clock.expired
            and self.generation.estimate(self.generation.centre) - self.pick.score
            > tuning.GAP_FOR_PICKING * self.best.tolerance
        )

    def _prove(self, depth: int, clock: Clock) -> None:
        proof, effort = self._proof_at_centre(clock), self.effort(depth)
        self.best.tighten_bound(proof.make_affordable(self.best.objective, 10 * effort.tolerance))
        is_sparing = self.strategy.spares_proofs
        spare = tuning.GAP_FOR_A_LAST_PROOF * self.best.tolerance - self.open_gap if is_sparing else 0
        self.best.tighten_bound(proof.bound(effort, spare))
        if is_sparing:  # it searched beyond the corridors, and may have found better plans
            self._consider(self.pick)

    def _proof_at_centre(self, clock: Clock) -> Proof:
        if not (self.strategy.spares_proofs and self._proof and self._proof.multipliers is self.generation.centre):
            self._proof = Proof(self.generation, self.generation.centre, clock)
        self._proof.clock = clock
        return self._proof

    def _consider(self, pick: Pick) -> None:
        self.pick = max(self.pick, pick.descend(self.clock), key=lambda one: one.score)
        if self.pick.keeps_limits:
            self.best.offer(self.pick.moves)
