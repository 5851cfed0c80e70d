"""This module chooses the offsets for carried remainders.

The offsets depend on the plan and the plan on them, so the two are found in turn.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from ..model.arrays import Floats
from ..model.firm import Firm
from ..model.guesses import first_guess
from ..model.remainders import mended_offsets, offsets_for
from . import routes, tuning
from .clock import Clock
from .incumbent import Incumbent
from .job import Job
from .messages import Message, MessageKind
from .other_offsets import no_offsets_have_a_plan, offsets_with_a_plan
from .search import Search

ONLY_THESE_OFFSETS = Message(
    MessageKind.NO_PLAN,
    "The proof is for people leaving in the years and teams that this run chose. Other "
    "timings were tried, and none gave a plan whose exits follow the rates.",
)
OFF_THE_RATES = Message(
    MessageKind.OFF_THE_RATES,
    "Some exits are further from their rates than carried remainders allow. More time, "
    "or Rounding set to FTE, would mend that.",
)


@dataclass
class Rounds:
    """The rounds of a job each have a set of offsets, and a search under those."""

    job: Job
    route: routes.Route
    search: Search  # that of the latest round
    watch: Callable[[Incumbent], None]  # This is shown each round's incumbent.

    def solve(self, clock: Clock) -> Incumbent:
        """Find offsets and a plan whose exits follow the rates, as far as time allows.

        A stored plan keeps its offsets. Otherwise they start as the parent's, or are
        chosen for the firm.
        """
        firm = self.search.best.firm
        if self._begin_with_the_stored_plan(firm):
            return self._with_fixed_offsets(clock)
        if not self._begin_with_the_parents_plan(firm):
            self._begin(self._with_first_offsets(firm, clock))

        first_clock = clock.share_unless(
            tuning.TIME_FOR_FIRST_OFFSETS,
            goes_well=self._has_a_plan,
            seconds=tuning.SECONDS_FOR_A_PLAN,
        )
        best = self._in_rounds(first_clock)
        has_failed = best.plan is None or best.is_off_the_rates
        if has_failed and not clock.cancelled.is_set():
            best = self._with_other_offsets(best, clock)
        if best.is_off_the_rates:
            best.messages.append(OFF_THE_RATES)
        return best

    def _has_a_plan(self) -> bool:
        return bool(self.search.best.plan or self.search.earlier)

    def _begin(self, firm: Firm, moves: Floats | None = None) -> Incumbent:
        """Begin a round under this firm's offsets, with any moves as its first plan."""
        best = Incumbent(firm, self.job.target_gap)
        self.search = self.search.for_other_offsets(best)
        if moves is not None:
            best.offer(moves)
        self.watch(best)
        return best

    def _begin_with_the_stored_plan(self, firm: Firm) -> bool:
        """Tell whether there is a stored plan that is valid and follows the rates."""
        stored = self.job.stored
        if stored is None or stored.plan is None or stored.offsets is None:
            return False
        best = self._begin(replace(firm, offsets=stored.offsets), stored.plan.moves)
        return best.plan is not None and not best.is_off_the_rates

    def _begin_with_the_parents_plan(self, firm: Firm) -> bool:
        """Tell whether a parent has a plan and offsets for the same years."""
        parent = self.job.parent
        if parent is None or parent.years != firm.years:
            return False
        solution = parent.solution
        if solution.plan is None or solution.offsets is None:
            return False
        self._begin(replace(firm, offsets=solution.offsets), solution.plan.moves)
        return True

    def _with_first_offsets(self, firm: Firm, clock: Clock) -> Firm:
        """Choose offsets for the relaxation's plan, or else for a rough draft.

        The parent's stay in the years that the two share.
        """
        parent = self.job.parent
        guide = self.search.guide or first_guess(replace(firm, whole_people=False))
        if self.search.guide is None and parent is None:
            rough = self._begin(replace(firm, offsets=offsets_for(firm, guide)))
            self._draft(tuning.FIRST_DRAFT_GAP, clock)
            if clock.expired and rough.plan:
                return rough.firm
            guide = rough.plan or guide

        offsets = offsets_for(firm, guide)
        if parent and parent.solution.offsets is not None:
            for year in set(firm.years) & set(parent.years):
                parents_offsets = parent.solution.offsets[..., parent.years.index(year)]
                offsets[..., firm.years.index(year)] = parents_offsets
        return replace(firm, offsets=offsets)

    def _in_rounds(self, clock: Clock) -> Incumbent:
        """Draft a plan, and finish it if its exits follow the rates.

        Whenever they stray, mend the offsets and go on. Nothing is returned that is
        worth less than a valid plan that the rounds began with.
        """
        start = self.search.best.on_the_rates()
        candidates = []  # Each has a plan whose exits follow the rates.
        if start.plan:
            candidates.append(start)
        patience = clock.share_unless(
            tuning.TIME_FOR_ROUNDS,
            goes_well=lambda: not candidates,
            seconds=tuning.SECONDS_FOR_A_PLAN,
        )

        for _ in range(tuning.LEAVER_ROUNDS):
            best = self.search.best
            self._draft(tuning.DRAFT_GAP, clock)
            is_worth_finishing = best.plan is None or best.objective >= start.objective
            if is_worth_finishing and not best.is_off_the_rates:
                self._finish(clock.unless(lambda: self.search.best.is_off_the_rates))

            candidate = best.on_the_rates()
            if candidate.plan:
                candidates.append(candidate)
                # If this round was cut short, an earlier one may have the closer bound.
                was_cut_short = best.is_off_the_rates or clock.expired
                is_finished = candidate.is_closed or not was_cut_short
                if is_finished and candidate.objective >= start.objective:
                    return candidate

            if best.plan is None or not best.is_off_the_rates or patience.expired:
                break
            offsets = mended_offsets(best.firm, best.plan)
            self._begin(replace(best.firm, offsets=offsets))
        return self._best_of(candidates, start.objective, clock) or best

    def _best_of(
        self, candidates: list[Incumbent], least_worth: float, clock: Clock
    ) -> Incumbent | None:
        """Finish the candidate with the smallest gap, where no round ended the search.

        It must be worth at least what the parent's plan is. Of equals, the latest wins.
        """
        good_enough = [
            candidate for candidate in candidates if candidate.objective >= least_worth
        ]
        if not good_enough:
            return None
        chosen = min(reversed(good_enough), key=lambda candidate: candidate.gap)
        if chosen.plan is None or clock.expired:
            return chosen
        best = self._begin(chosen.firm, chosen.plan.moves)
        best.tighten_bound(chosen.bound)
        return self._with_fixed_offsets(clock)

    def _with_fixed_offsets(self, clock: Clock) -> Incumbent:
        """Run the rest of the route under this round's offsets."""
        routes.run(self.search, self.route.draft, clock)
        self._finish(clock)
        return self.search.best.on_the_rates()

    def _with_other_offsets(self, failed: Incumbent, clock: Clock) -> Incumbent:
        """Let every count round either way, as no plan has followed the rates."""
        if no_offsets_have_a_plan(failed.firm, clock.share(tuning.SIDE_STEP)):
            impossible = Incumbent(failed.firm, failed.target_gap)
            impossible.tighten_bound(-math.inf)
            return impossible

        way_out = offsets_with_a_plan(failed.firm, clock.share(tuning.TIME_FOR_ROUNDS))
        if way_out:
            self._begin(way_out.firm, way_out.moves)
            return self._in_rounds(clock)

        if failed is self.search.best:
            self._finish(clock)
        if failed.impossible:
            failed.messages.append(ONLY_THESE_OFFSETS)
        return failed

    def _draft(self, gap: float, clock: Clock) -> None:
        """Draft to this gap, so that the leavers don't depend on the one asked for."""
        self.search.best.target_gap = gap
        routes.run(self.search, self.route.draft, clock)
        self.search.best.target_gap = self.job.target_gap

    def _finish(self, clock: Clock) -> None:
        """Run the route's last stages, unless the job has no use for the draft."""
        draft = self.search.best.plan
        if draft is None or self.job.is_worth_proving(draft):
            routes.run(self.search, self.route.finish, clock)
