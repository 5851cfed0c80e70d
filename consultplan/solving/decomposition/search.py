"""The default method: practice by practice under a master problem. docs/search.md explains it."""

from __future__ import annotations

import math
from concurrent.futures import Executor
from dataclasses import dataclass

from ...model.caps import ceiling
from ...model.firm import Firm
from ...model.plan import Plan
from .. import tuning
from ..backends.solvers import CBC, CBC_FOR_INTEGERS, HIGHS, Solver
from ..clock import Clock
from ..incumbent import Incumbent
from ..outline import Outline, relaxed_bound
from ..whole_model import close_gap
from .column_generation import ColumnGeneration
from .feasibility import stock_practices
from .limit_prices import limit_prices
from .picking import Pick
from .sizes import (
    has_few_people,
    has_large_practices,
    has_only_caps,
    is_small,
    keeps_to_prices,
    plans_by_its_outline,
    starts_from_outline,
    suits_the_whole_model,
)
from .steps import Steps


@dataclass
class ByPractice:
    """Searches one firm. With carried remainders it is given that firm again with other offsets, and goes on."""

    solver: Solver
    workers: Executor
    prices_first: bool = False  # with no outline, until that falls short
    can_wait: bool = False  # for prices to do so with plain limits, which is slower
    _generation: ColumnGeneration | None = None
    _outline: Outline | None = None

    def foresee(self, firm: Firm, clock: Clock) -> Plan | None:
        """A good plan in FTE, where this firm starts from one."""
        if self._outline is None and starts_from_outline(firm) and not (self.prices_first or clock.expired):
            self._outline = Outline(firm, clock)
            self._improve_outline(firm, clock.share(tuning.TIME_FOR_STANCES))
        return self._outline.plan if self._outline else None

    def draft(self, best: Incumbent, guide: Plan | None, clock: Clock) -> None:
        """A good plan, quickly and with no bound. `guide` is one under other offsets."""
        if self.prices_first and self._drafted_by_prices(best, guide, clock):
            return
        if self._is_roughing_out(best.firm):
            self._offer_outline(best, clock)
            if best.plan:
                return
        guide = guide or self.foresee(best.firm, clock)
        generation = self._stocked(best, guide, clock)
        if generation.is_stocked:
            Steps(best, generation, clock, self._outline).draft(guide, trusts_prices=bool(guide and best.firm.limits))

    def _drafted_by_prices(self, best: Incumbent, guide: Plan | None, whole_clock: Clock) -> bool:
        has_an_outline = starts_from_outline(best.firm)
        clock = whole_clock.share(tuning.TIME_FOR_DRAFTS) if has_an_outline else whole_clock
        generation = self._stocked(best, guide, clock)
        if generation.is_stocked:
            (steps := Steps(best, generation, clock, None)).draft(guide)
        falls_short = not generation.is_stocked or (steps.misses_its_target if self.can_wait else steps.is_far_off)
        if has_an_outline and falls_short:
            self.prices_first, self._generation = False, None
            self.foresee(best.firm, whole_clock)
        return self.prices_first

    def solve(self, best: Incumbent, clock: Clock) -> None:
        firm, is_new = best.firm, self._outline is None
        if self.prices_first and not keeps_to_prices(firm):
            if self.can_wait and has_only_caps(firm) and self._settled_by_prices(best, clock):
                return
            self.prices_first = False
        guide = self.foresee(firm, clock)
        is_better = self._improve_outline(firm, clock.share(tuning.SIDE_STEP))
        if self._outline and _rounds_well(firm):
            if is_new or is_better or best.plan is None:
                self._offer_outline(best, clock)
            best.tighten_bound(math.inf if best.settled else relaxed_bound(firm, clock))
            guide = best.plan or guide
        if best.impossible:
            return
        generation = self._stocked(best, guide, clock)
        has_prices = generation.is_stocked and Steps(best, generation, clock, self._outline).run()
        may_close = is_small(firm) or (math.prod(firm.shape) <= tuning.SMALL_FIRM and not firm.whole_teams)
        if suits_the_whole_model(firm):
            close_gap(best, _for_the_whole_model(self.solver), clock)
        elif not best.settled and (may_close or best.plan is None):
            nodes = tuning.NODES_TO_CLOSE if has_few_people(firm) else tuning.NODES_TO_TRY
            close_gap(best, generation.solver, clock, nodes if best.plan else None)
        if best.plan and has_prices:
            best.limit_prices = limit_prices(generation, best.plan, clock)

    def _settled_by_prices(self, best: Incumbent, clock: Clock) -> bool:
        generation = self._stocked(best, None, clock)
        if generation.is_stocked:
            Steps(best, generation, clock.share(tuning.SIDE_STEP), None).run_lightly()
        if best.plan and best.settled:
            best.limit_prices = limit_prices(generation, best.plan, clock)
            return True
        self._generation = None  # the outline's prices are a better start
        return False

    def _is_roughing_out(self, firm: Firm) -> bool:
        """The rounded outline will do until the offsets have settled."""
        return self._generation is None and self._outline is not None and _rounds_well(firm)

    def _improve_outline(self, firm: Firm, clock: Clock) -> bool:
        enough = tuning.PASS_WORTH_ANOTHER * ceiling(firm)
        return bool(self._outline and plans_by_its_outline(firm) and self._outline.improve(enough, clock))

    def _offer_outline(self, best: Incumbent, clock: Clock) -> None:
        if self._outline:
            self._outline.offer_to(best, clock)

    def _stocked(self, best: Incumbent, guide: Plan | None, clock: Clock) -> ColumnGeneration:
        generation, firm = self._generation, best.firm
        if generation is None or generation.firm is not firm:
            generation = ColumnGeneration(firm, _with_fewer_launches(self.solver, firm), self.workers)
            if self._generation:
                generation.carry_on_from(self._generation)
            elif self._outline:
                coupling = generation.coupling
                generation.centre[coupling.limits] = self._outline.limit_prices * coupling.limit_units
                coupling.set_pool_prices(generation.centre, self._outline.pool_prices)
                if firm.has_transfers:
                    generation.reach = tuning.REACH_FOR_TRANSFERS * firm.money_unit
            self._generation = generation
        if firm.limits:
            generation.set_plain_limits(self.prices_first and self.can_wait)
        if guide:
            generation.follow(guide)
        if best.plan and self._outline:
            generation.stock(best.plan)
        if generation.is_stocked and best.plan is None and not firm.carries_remainders:
            best.offer(Pick.at(generation, generation.centre).moves)
        if stock_practices(generation, best.tolerance / len(generation.subproblems), clock):
            best.tighten_bound(-math.inf)
        return generation


def _with_fewer_launches(solver: Solver, firm: Firm) -> Solver:
    """Starting CBC takes longer than most of these models do, and it proves small firms more slowly than HiGHS."""
    if solver == CBC and is_small(firm) and firm.whole_people:
        return HIGHS
    return CBC_FOR_INTEGERS if solver == CBC and (firm.carries_remainders or firm.whole_teams) else solver


def _for_the_whole_model(solver: Solver) -> Solver:
    return HIGHS if solver == CBC else solver


def _rounds_well(firm: Firm) -> bool:
    """In large practices rounding the outline costs little, and in FTE nothing."""
    return plans_by_its_outline(firm) and (has_large_practices(firm) or not firm.whole_people)
