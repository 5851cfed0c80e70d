"""Carried remainders. The offsets depend on the plan and the plan on them, so the two are found in turn."""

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
from .job import Job, Parent
from .messages import Message, MessageKind
from .other_offsets import no_offsets_have_a_plan, offsets_with_a_plan
from .search import Search

ONLY_THESE_OFFSETS = Message(
    MessageKind.NO_PLAN,
    "The proof is for people leaving in the years and teams that this run chose. Other timings were tried, and none "
    "gave a plan whose exits follow the rates.",
)
OFF_THE_RATES = Message(
    MessageKind.OFF_THE_RATES,
    "Some exits are further from their rates than carried remainders allow. More time, or Rounding set to FTE, "
    "would mend that.",
)


@dataclass
class Rounds:
    job: Job
    route: routes.Route
    search: Search  # the latest
    watch: Callable[[Incumbent], None]  # sees each round's incumbent

    def solve(self, clock: Clock) -> Incumbent:
        """A stored plan keeps its offsets. Otherwise they start as the parent's, or are chosen for the firm."""
        firm, stored, parent = self.search.best.firm, self.job.stored, self.job.parent
        if stored and stored.plan and stored.offsets is not None:
            self._begin(replace(firm, offsets=stored.offsets), stored.plan.moves)
            if self.search.best.plan and not self.search.best.is_off_the_rates:
                return self._with_fixed_offsets(clock)
        if (
            parent
            and parent.years == firm.years
            and parent.solution.plan
            and parent.solution.offsets is not None
        ):
            self._begin(
                replace(firm, offsets=parent.solution.offsets),
                parent.solution.plan.moves,
            )
        else:
            self._begin(self._with_first_offsets(firm, clock))
        first_clock = clock.share_unless(
            tuning.TIME_FOR_FIRST_OFFSETS, self._has_a_plan, tuning.SECONDS_FOR_A_PLAN
        )
        best = self._in_rounds(first_clock)
        if (
            best.plan is None or best.is_off_the_rates
        ) and not clock.cancelled.is_set():
            best = self._with_other_offsets(best, clock)
        best.messages.extend([OFF_THE_RATES] if best.is_off_the_rates else [])
        return best

    def _has_a_plan(self) -> bool:
        return bool(self.search.best.plan or self.search.earlier)

    def _begin(self, firm: Firm, moves: Floats | None = None) -> Incumbent:
        self.search = self.search.for_other_offsets(
            best := Incumbent(firm, self.job.target_gap)
        )
        if moves is not None:
            best.offer(moves)
        self.watch(best)
        return best

    def _draft(self, gap: float, clock: Clock) -> None:
        """To a gap of its own, so that the leavers don't depend on the one that was asked for."""
        self.search.best.target_gap = gap
        routes.run(self.search, self.route.draft, clock)
        self.search.best.target_gap = self.job.target_gap

    def _with_first_offsets(self, firm: Firm, clock: Clock) -> Firm:
        """For the relaxation's plan, or else for a rough draft. The parent's stay in the years that the two share."""
        guide = self.search.guide or first_guess(replace(firm, whole_people=False))
        if not (self.search.guide or self.job.parent):
            rough = self._begin(replace(firm, offsets=offsets_for(firm, guide)))
            self._draft(tuning.FIRST_DRAFT_GAP, clock)
            guide = rough.plan or guide
            if clock.expired and rough.plan:
                return rough.firm
        return replace(
            firm,
            offsets=_with_the_parents(
                offsets_for(firm, guide), firm.years, self.job.parent
            ),
        )

    def _in_rounds(self, clock: Clock) -> Incumbent:
        """Draft, and finish if the exits follow the rates. Whenever they stray, mend the offsets and go on."""
        start = self.search.best.on_the_rates()
        found = [start] if start.plan else []
        patience = clock.share_unless(
            tuning.TIME_FOR_ROUNDS, lambda: not found, tuning.SECONDS_FOR_A_PLAN
        )
        for _ in range(tuning.LEAVER_ROUNDS):
            best = self.search.best
            self._draft(tuning.DRAFT_GAP, clock)
            is_worth_it = best.plan is None or best.objective >= start.objective
            if is_worth_it and not best.is_off_the_rates:
                self._finish(clock.unless(lambda: self.search.best.is_off_the_rates))
            found += [own] if (own := best.on_the_rates()).plan else []
            # If this round was cut short, an earlier one may have the closer bound.
            is_finished = own.is_closed or not (best.is_off_the_rates or clock.expired)
            if own.plan and own.objective >= start.objective and is_finished:
                return own
            if best.plan is None or not best.is_off_the_rates or patience.expired:
                break
            self._begin(
                replace(best.firm, offsets=mended_offsets(best.firm, best.plan))
            )
        return self._best_of(found, start.objective, clock) or best

    def _best_of(
        self, found: list[Incumbent], least: float, clock: Clock
    ) -> Incumbent | None:
        """Where the rounds didn't end by themselves. It is worth at least what the parent's plan is."""
        chosen = min(
            (one for one in reversed(found) if one.objective >= least),
            key=lambda one: one.gap,
            default=None,
        )
        if chosen is None or chosen.plan is None or clock.expired:
            return chosen
        self._begin(chosen.firm, chosen.plan.moves).tighten_bound(chosen.bound)
        return self._with_fixed_offsets(clock)

    def _with_fixed_offsets(self, clock: Clock) -> Incumbent:
        routes.run(self.search, self.route.draft, clock)
        self._finish(clock)
        return self.search.best.on_the_rates()

    def _finish(self, clock: Clock) -> None:
        if self.search.best.plan is None or self.job.is_worth_proving(
            self.search.best.plan
        ):
            routes.run(self.search, self.route.finish, clock)

    def _with_other_offsets(self, failed: Incumbent, clock: Clock) -> Incumbent:
        """Where no plan was found whose exits follow the rates."""
        if no_offsets_have_a_plan(failed.firm, clock.share(tuning.SIDE_STEP)):
            (none := Incumbent(failed.firm, failed.target_gap)).tighten_bound(-math.inf)
            return none
        if found := offsets_with_a_plan(
            failed.firm, clock.share(tuning.TIME_FOR_ROUNDS)
        ):
            self._begin(*found)
            return self._in_rounds(clock)
        if failed is self.search.best:
            self._finish(clock)
        failed.messages.extend([ONLY_THESE_OFFSETS] if failed.impossible else [])
        return failed


def _with_the_parents(
    offsets: Floats, years: tuple[int, ...], parent: Parent | None
) -> Floats:
    if parent and parent.solution.offsets is not None:
        for year in set(years) & set(parent.years):
            offsets[..., years.index(year)] = parent.solution.offsets[
                ..., parent.years.index(year)
            ]
    return offsets
