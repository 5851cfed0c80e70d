"""The steps of one search under one set of offsets: prices, plans, proofs and branches."""

from __future__ import annotations

import math
from itertools import takewhile

from ...model.accounts import binds
from ...model.plan import Plan
from .. import tuning
from ..clock import Clock
from ..incumbent import Incumbent
from ..outline import Outline
from ..practice.seam import Effort
from ..whole_model import close_gap, solve_near_demand
from .branching import Branching
from .column_generation import ColumnGeneration
from .feasibility import least_overrun, proves_impossible
from .picking import Pick, dive, repicked, resumed, squeezed, traded
from .proof import Proof
from .sizes import has_large_practices, is_small, is_tiny, suits_the_whole_model
from .strategies import strategy_for


class Steps:
    def __init__(self, best: Incumbent, generation: ColumnGeneration, clock: Clock, outline: Outline | None) -> None:
        self.best, self.generation, self.clock, self.outline = best, generation, clock, outline
        self.pick = Pick.at(generation, generation.centre)
        self.strategy = strategy_for(best.firm)
        self._proof: Proof | None = None

    @property
    def open_gap(self) -> float:
        """The gap that a proof would leave, at best."""
        return self.generation.estimate(self.generation.centre) - self.best.objective

    @property
    def _may_branch(self) -> bool:
        firm = self.best.firm
        has_few = len(firm.practices) <= tuning.FEW_PRACTICES and bool(firm.limits) and not is_tiny(firm)
        return bool(self.outline and firm.whole_people and has_few and self.best.plan)

    @property
    def _has_unsearched_practices(self) -> bool:
        return self.best.firm.whole_people and not all(one.has_searched for one in self.generation.subproblems)

    @property
    def _needs_a_proof_first(self) -> bool:
        """The plan is close to what the prices promise, and yet the bound says next to nothing."""
        return not self.is_far_off and self._proof is not None and self.best.gap > tuning.USELESS_GAP

    def effort(self, depth: int) -> Effort:
        """Practices needn't be much more exact than the gap that the firm is left with."""
        allowed = max(
            tuning.GAP_FOR_PRACTICES * self.best.tolerance,
            tuning.OPEN_GAP_FOR_PRACTICES * self.open_gap if depth and self.best.plan else 0,
        )
        return Effort(allowed / len(self.generation.subproblems), depth)

    def draft(self, guide: Plan | None, trusts_prices: bool = False) -> None:
        """The outline's prices are left as they are, and with `trusts_prices` an earlier draft's if they do well."""
        generation, effort = self.generation, self.effort(0)
        fresh = [one for one in generation.subproblems if not one.has_searched]
        generation.each(lambda one: one.explore(generation.centre, 1, 0, effort, self.clock), fresh)
        self._consider(Pick.at(generation, generation.centre))
        self._take_up_the_best()
        if guide and self._worth_improving(self.clock):
            self._consider(resumed(generation, guide, fresh, effort, self.clock))
        if self.outline and self.is_far_off and not has_large_practices(generation.firm):  # those began with it
            self.outline.offer_to(self.best, self.clock)
            self._take_up_the_best()
        if self.best.plan and (self.outline or (trusts_prices and not self.is_far_off)):
            self._respond(effort, self.clock)
        elif self._worth_improving(self.clock) and (generation.coupling.is_cap.all() or self._keep_limits()):
            self._move_prices(0, self.clock.share(tuning.TIME_SHARES[1]))  # prices are no use without a plan from them
            self._improve_plan(0, self.clock)

    @property
    def is_far_off(self) -> bool:
        return self.best.plan is None or self.open_gap > tuning.FAR_OFF * abs(self.best.objective)

    @property
    def misses_its_target(self) -> bool:
        """A first draft may be far off and yet as close as it was asked to be."""
        return self.is_far_off and (self.best.plan is None or self.open_gap > self.best.tolerance)

    def run(self) -> bool:
        """Returns whether the multipliers say what the limits are worth."""
        if self.best.settled:
            return self._price_binding_limits()
        if self.outline and self._has_unsearched_practices:
            self.draft(None)
        self._take_up_the_best()
        gap_before = self.best.gap
        self._ask_for_no_transfers()
        self._start_without_prices()
        if suits_the_whole_model(self.best.firm) and self.best.plan:
            # The whole model comes next. Prices get a turn first only where they have shown that they can help.
            if self.best.gap > tuning.PRICES_HELP * gap_before:
                return True
            self.clock = self.clock.share(tuning.TIME_SHARES[0])
        self._pair_up_transfers()
        self._prove_if_only_that_is_lacking()
        if self._may_branch and not self.best.settled:
            self._branch()
        elif is_small(self.best.firm) and not self.best.settled:
            self._try_whole_model()
            if self.best.settled:
                return self._price_binding_limits()
        if not self.best.settled and self._keep_limits():
            self._close_gap_in_passes()
        return True

    def run_lightly(self) -> None:
        """One pass at the least depth, with a proof only where that would settle it."""
        self._take_up_the_best()
        self._start_without_prices()
        self._prove_if_only_that_is_lacking()
        if not self.best.settled and self._keep_limits():
            self._move_prices(0, self.clock)
            self._improve_plan(0, self.clock)
            if self._would_settle:
                self._prove(tuning.BRANCHING_DEPTH, self.clock)

    @property
    def _would_settle(self) -> bool:
        return self.open_gap <= (1 - tuning.GAP_FOR_PRACTICES) * self.best.tolerance

    def _ask_for_no_transfers(self) -> None:
        """Where the rules leave nobody to move, the LP's prices for moving them only loosen the bound."""
        plan, generation = self.best.plan, self.generation
        if self.best.firm.has_transfers and plan and not plan.transferred_in.any():
            centre = generation.centre.copy()
            generation.coupling.set_pool_prices(centre, generation.coupling.transfers.prices_that_nobody_pays())
            generation.centre = min(generation.centre, centre, key=generation.estimate)

    def _pair_up_transfers(self) -> None:
        """The LP's prices are nearly right. What lacks is plans whose departures and arrivals match.

        Each round of prices may find such plans, long before the prices settle.
        """
        generation, clock = self.generation, self.clock.share(tuning.TIME_SHARES[0])
        firm = generation.firm
        for _ in range(tuning.PAIRINGS if firm.has_transfers and firm.whole_people else 0):
            if self.best.settled or self.best.plan is None or clock.expired:
                return
            known = generation.plans_known
            if self._is_worth_pairing:
                generation.settle_prices(self.effort(0), lambda _: 0, 1, clock)
                self._dive(self.effort(0), clock)
                self._respond(self.effort(0), clock)
            for depth in (1, tuning.BRANCHING_DEPTH):  # the first may show that the corridors missed much
                if not self.best.settled and not self._is_worth_pairing:
                    self._prove(depth, clock)
            if generation.plans_known == known:
                return

    @property
    def _is_worth_pairing(self) -> bool:
        return not self.best.settled and self.open_gap > tuning.GAP_FOR_PICKING * self.best.tolerance

    def _prove_if_only_that_is_lacking(self) -> None:
        for depth in tuning.DEPTHS[1:] if self.best.firm.whole_teams else ():
            if not self.best.settled and not self._worth_improving(self.clock):
                self._prove(depth, self.clock.share(tuning.TIME_SHARES[-1]))

    def _branch(self) -> None:
        self._move_prices(0, self.clock.share(tuning.TIME_SHARES[0]))
        self._improve_plan(0, self.clock.share(tuning.SIDE_STEP))
        if self.best.firm.has_transfers and not self.best.settled and self.open_gap < self.best.tolerance:
            self._prove(tuning.BRANCHING_DEPTH, self.clock.share(tuning.SIDE_STEP))
        if self.best.settled:
            return
        Branching(self.best, self._consider, self.clock).run(self.generation)

    def _close_gap_in_passes(self) -> None:
        for _ in range(self.strategy.passes):
            self._close_gap_with_prices()
            if self.best.settled or not self.best.cut_short:
                break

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
            self._share_out_minimums(depth, improving)
            is_last = depth == tuning.DEPTHS[-1] or pricing.expired
            self.best.cut_short |= pricing.expired
            if is_last or self._would_settle or (depth > 0 and self.best.gap > tuning.USELESS_GAP):
                self._prove(max(depth, tuning.BRANCHING_DEPTH), proving)
            if is_last or self.best.settled:
                break
        self.best.cut_short |= proving.expired
        if not self.best.settled:
            self._improve_plan(tuning.DEPTHS[-1], self.clock)

    def _take_up_the_best(self) -> None:
        if self.best.plan and (self.outline or self.best.firm.carries_remainders):
            self._consider(Pick(self.generation, self.generation.adopt(self.best.plan)))

    def _try_whole_model(self) -> None:
        """A small firm often needs only a few nodes, and then prices would take longer."""
        nodes = tuning.NODES_TO_CLOSE if is_tiny(self.best.firm) else tuning.NODES_TO_SUGGEST
        arguments = self.best, self.generation.solver, self.clock.share(tuning.SIDE_STEP), nodes
        if not self.best.firm.labour_cost.all():  # or the solver may as well hire 100,000 people who cost nothing
            solve_near_demand(*arguments)
        close_gap(*arguments)
        if self.best.plan:
            self._consider(Pick(self.generation, self.generation.adopt(self.best.plan)))

    def _start_without_prices(self) -> None:
        """Often the pyramid and the limits don't bind, and this is all it takes."""
        generation, effort = self.generation, self.effort(0)
        if self._has_unsearched_practices:
            generation.explore(generation.centre, effort, self.clock)
            self._consider(Pick.at(generation, generation.centre))
        if is_small(generation.firm) and not all(one.is_quick_to_prove() for one in generation.subproblems):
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
        self._dive(effort, clock)
        for stiffness in tuning.STIFFNESSES[: 2 + 2 * depth]:
            self._respond(effort, clock, stiffness)
        if self._worth_improving(clock) and not self.generation.coupling.is_cap.all():
            self._consider(traded(self.pick, self.effort(0), clock, tuning.TRADES * (1 + depth)))
        elif self._worth_improving(clock) and not self._needs_a_proof_first:
            self._repick(depth, clock)

    def _share_out_minimums(self, depth: int, clock: Clock) -> None:
        """A few of many practices take a minimum's spare hires, by the dozen. Trades in pairs seldom find which."""
        has_many = len(self.generation.subproblems) > tuning.FEW_PRACTICES
        if has_many and not self.generation.coupling.is_cap.all() and self._worth_improving(clock):
            self._repick(depth, clock)

    def _repick(self, depth: int, clock: Clock) -> None:
        self.generation.find_runners_up(self.open_gap, clock)
        self._consider(repicked(self.pick, tuning.NODES_TO_SUGGEST * (1 + depth), 0.1 * self.best.tolerance, clock))

    def _dive(self, effort: Effort, clock: Clock) -> None:
        if self.generation.mixture and self._worth_improving(clock):
            dived = dive(self.generation, self.generation.mixture, effort, clock)
            self._consider(squeezed(dived, self.strategy.squeezes, effort, clock))

    def _respond(self, effort: Effort, clock: Clock, stiffness: float = 1) -> None:
        if self._worth_improving(clock):
            for subproblem in takewhile(lambda _: not clock.expired, self.generation.subproblems):
                self.pick.respond(subproblem, effort, clock, stiffness)
            self._consider(self.pick)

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
