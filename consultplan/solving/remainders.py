"""Solving with carried remainders: rounds of choosing offsets for a plan, and finding the plan for those offsets."""

from __future__ import annotations

import logging
import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from ..model.arrays import Floats
from ..model.firm import Firm
from ..model.guesses import rule_of_thumb
from ..model.plan import Plan
from ..model.remainders import mended_offsets, off_the_rates, offsets_for
from . import tuning
from .clock import Clock
from .decomposition.search import ByPractice
from .incumbent import Incumbent
from .job import Parent
from .other_offsets import no_offsets_have_a_plan, offsets_with_a_plan

Search = Callable[[Incumbent, Clock], None]
ONLY_THESE_OFFSETS = (
    "The proof is for people leaving in the years and teams that this run chose. Other timings were tried, and none "
    "gave a plan."
)
OFF_THE_RATES = (
    "Some exits are further from their rates than carried remainders usually allow. More time, or Rounding set to FTE, "
    "would mend that."
)


@dataclass
class Rounds:
    first: Incumbent  # for the firm as typed, and its target gap
    by_practice: ByPractice
    prove: Search
    watch: Callable[[Incumbent], None]  # sees each round's incumbent
    _firm: Firm = field(init=False)  # with the latest offsets
    _latest: Incumbent = field(init=False)
    _guide: Plan | None = None  # the latest plan
    _is_due: bool = True  # the latest offsets haven't been drafted for
    _is_a_guess: bool = False  # they were chosen for a rule of thumb, so all are chosen again for a real plan
    _sure: Incumbent | None = None  # a plan that follows the rates, and that the result must be worth

    def solve(self, parent: Parent | None, clock: Clock) -> Incumbent:
        """The plan with the smallest gap among those whose exits follow the rates."""
        self._latest = self.first
        self._start(parent, clock)
        best = self._search(
            clock.share_unless(tuning.TIME_FOR_FIRST_OFFSETS, self._has_a_plan, tuning.SECONDS_FOR_A_PLAN)
        )
        if best.plan is None and not clock.cancelled.is_set():
            best = self._with_other_offsets(best, clock)
        if best.plan and self._rank(best)[0]:
            best.messages.append(OFF_THE_RATES)
        return best

    def _has_a_plan(self) -> bool:
        return bool(self._guide or self._sure or self._latest.plan)

    def _start(self, parent: Parent | None, clock: Clock) -> None:
        firm = self.first.firm
        foreseen = self.by_practice.foresee(firm, clock)
        if parent and parent.years == firm.years and parent.solution.plan and parent.solution.offsets is not None:
            self._start_from(replace(firm, offsets=parent.solution.offsets), parent.solution.plan.moves)
            return
        offsets = offsets_for(firm, foreseen or rule_of_thumb(replace(firm, whole_people=False)))
        self._is_a_guess = not (foreseen or parent)
        self._firm = replace(firm, offsets=_with_the_parents(offsets, firm.years, parent))

    def _start_from(self, firm: Firm, moves: Floats) -> None:
        self._firm, self._is_due, self._is_a_guess = firm, True, False
        sure = Incumbent(firm, self.first.target_gap)
        sure.offer(moves)
        self._sure = sure if sure.plan and not off_the_rates(firm, sure.plan)[0] else None

    def _with_other_offsets(self, failed: Incumbent, clock: Clock) -> Incumbent:
        if failed.impossible and no_offsets_have_a_plan(failed.firm, clock.share(tuning.SIDE_STEP)):
            return failed
        found = offsets_with_a_plan(failed.firm, clock.share(tuning.TIME_FOR_DRAFTS))
        if found is None:
            self.prove(failed, clock)
            failed.messages.extend([ONLY_THESE_OFFSETS] if failed.impossible else [])
            return failed
        self._start_from(*found)
        return self._search(clock)

    def _search(self, clock: Clock) -> Incumbent:
        kept: list[Incumbent] = []
        for left in range(tuning.PROOFS, 0, -1):
            best = self._draft_until_true(clock)
            drafted = best.plan
            # A plan that is off the rates is no use, so the search stops at one, while there is time to mend it.
            may_mend = left > 1 and drafted is not None and not self._rank(best)[0]
            self.prove(best, clock.unless(_Drift(best)) if may_mend else clock)
            if best.plan is None:
                return min(kept, key=self._rank, default=best)
            self._guide, self._is_due = best.plan, False
            kept.append(_true_to_rates(best, drafted))
            went_back = kept[-1] is not best
            if clock.expired or (kept[-1].settled if went_back else not self._rank(best)[0]):
                break
        return min(kept, key=self._rank)

    def _rank(self, best: Incumbent) -> tuple[float, bool, float]:
        assert best.plan is not None
        falls_short = best.objective < (self._sure.objective if self._sure else -math.inf)
        return off_the_rates(best.firm, best.plan)[0], falls_short, best.gap

    def _draft_until_true(self, whole_clock: Clock) -> Incumbent:
        drafts = [replace(self._sure, messages=[])] if self._sure else []
        are_true = [True] if self._sure else []
        clock = whole_clock.share_unless(tuning.TIME_FOR_DRAFTS, lambda: not any(are_true), tuning.SECONDS_FOR_A_PLAN)
        for _ in range(tuning.DRAFTS):
            best = self._latest = self._next_incumbent()
            self.watch(best)
            self.by_practice.draft(best, None if self._is_due else self._guide, clock)
            if best.plan is None:
                break
            self._guide, self._is_due = best.plan, False
            drafts.append(best)
            are_true.append(not self._rank(best)[0])
            logging.getLogger(__name__).info("Draft: %s, ranked %s", best.objective, self._rank(best))
            if clock.expired or (are_true[-1] and not self._is_a_guess):
                break
        chosen = min(reversed(drafts), key=lambda one: self._rank(one)[:2], default=best)
        self._firm, chosen.target_gap = chosen.firm, self.first.target_gap
        self.watch(chosen)
        return chosen

    def _next_incumbent(self) -> Incumbent:
        if self._guide and not self._is_due:
            choose = offsets_for if self._is_a_guess else mended_offsets
            self._firm = replace(self._firm, offsets=choose(self._firm, self._guide))
            self._is_a_guess = False
        gap = tuning.FIRST_DRAFT_GAP if self._is_a_guess else tuning.DRAFT_GAP
        best = Incumbent(self._firm, max(self.first.target_gap, gap))
        if self._sure and self._sure.plan and self._sure.firm is self._firm:
            best.offer(self._sure.plan.moves)
        return best


@dataclass
class _Drift:
    """Whether an incumbent's plan is off the rates. Clocks ask often, so each plan is looked at once."""

    best: Incumbent
    _seen: tuple[Plan | None, bool] = None, False

    def __call__(self) -> bool:
        if (plan := self.best.plan) is not self._seen[0]:
            self._seen = plan, plan is not None and off_the_rates(self.best.firm, plan)[0] > 0
        return self._seen[1]


def _with_the_parents(offsets: Floats, years: tuple[int, ...], parent: Parent | None) -> Floats:
    """In the years that the two share."""
    if parent and parent.solution.offsets is not None:
        for year in set(years) & set(parent.years):
            offsets[..., years.index(year)] = parent.solution.offsets[..., parent.years.index(year)]
    return offsets


def _true_to_rates(best: Incumbent, drafted: Plan | None) -> Incumbent:
    """Where the proof's plan is off the rates, go back to the draft: in those practices alone, if that is a plan."""
    assert best.plan is not None
    people, at_fault = off_the_rates(best.firm, best.plan)
    if not people or drafted is None or off_the_rates(best.firm, drafted)[0]:
        return best
    other = best.without_plan()
    other.offer(drafted.moves)
    mixed = best.without_plan()
    mixed.offer(np.where(at_fault[:, None, None, None], drafted.moves, best.plan.moves))
    is_better = mixed.plan and mixed.objective >= other.objective and not off_the_rates(mixed.firm, mixed.plan)[0]
    return mixed if is_better else other
