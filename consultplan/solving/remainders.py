"""Solving with carried remainders: rounds of choosing offsets for a plan, and finding the plan for those offsets."""

from __future__ import annotations

import logging
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..model.firm import Firm
from ..model.guesses import rule_of_thumb
from ..model.plan import Plan
from ..model.remainders import mended_offsets, off_the_rates, offsets_for
from . import tuning
from .clock import Clock
from .incumbent import Incumbent

Search = Callable[[Incumbent, Clock], None]
Draft = Callable[[Incumbent, Plan | None, Clock], None]  # given the last round's plan

OFF_THE_RATES = (
    "Some exits are further from their rates than carried remainders usually allow. More time, or Rounding set to FTE, "
    "would mend that."
)


def solve_carrying_remainders(
    first: Incumbent, draft: Draft, prove: Search, watch: Callable[[Incumbent], None], clock: Clock
) -> Incumbent:
    """The plan with the smallest gap among those whose exits follow the rates. `watch` sees each round's."""
    rounds = _Rounds(first, watch)
    kept: list[Incumbent] = []
    for _ in range(tuning.PROOFS):
        best = rounds.draft_until_true(draft, clock.share(tuning.TIME_FOR_DRAFTS))
        drafted = best.plan
        prove(best, clock)
        if best.plan is None:
            return min(kept, key=_rank, default=best)
        rounds.guide = best.plan
        kept.append(_true_to_rates(best, drafted))
        went_back = kept[-1] is not best
        if clock.expired or best.cut_short or (kept[-1].settled if went_back else not _rank(best)[0]):
            break
    chosen = min(kept, key=_rank)
    chosen.messages.extend([OFF_THE_RATES] if _rank(chosen)[0] else [])
    return chosen


def _rank(best: Incumbent) -> tuple[float, float]:
    assert best.plan is not None
    return off_the_rates(best.firm, best.plan)[0], best.gap


def _true_to_rates(best: Incumbent, drafted: Plan | None) -> Incumbent:
    """Where the proof's plan strays, go back to the draft: in those practices alone, if that keeps every rule."""
    assert best.plan is not None
    people, at_fault = off_the_rates(best.firm, best.plan)
    if not people or drafted is None or off_the_rates(best.firm, drafted)[0]:
        return best
    for moves in (np.where(at_fault[:, None, None, None], drafted.moves, best.plan.moves), drafted.moves):
        other = best.without_plan()
        other.offer(moves)
        if other.plan and not off_the_rates(other.firm, other.plan)[0]:
            return other
    return best


class _Rounds:
    def __init__(self, first: Incumbent, watch: Callable[[Incumbent], None]) -> None:
        self.first, self.watch, self.firm = first, watch, first.firm
        self.guide, self.count = rule_of_thumb(replace(first.firm, whole_people=False)), 0

    def draft_until_true(self, draft: Draft, clock: Clock) -> Incumbent:
        drafts: list[Incumbent] = []
        for _ in range(tuning.DRAFTS):
            gap = max(self.first.target_gap, tuning.DRAFT_GAP if self.count else tuning.FIRST_DRAFT_GAP)
            best = Incumbent(self._next_firm(), gap, messages=list(self.first.messages))
            self.watch(best)
            draft(best, self.guide if self.count > 1 else None, clock)
            if best.plan is None:
                break
            self.guide = best.plan
            drafts.append(best)
            logging.getLogger(__name__).info("Round %d: %s, strays %s", self.count, best.objective, _rank(best)[0])
            if (self.count >= tuning.FRESH_ROUNDS and not _rank(best)[0]) or clock.expired:
                break
        chosen = min(reversed(drafts), key=lambda one: _rank(one)[0], default=best)
        self.firm, chosen.target_gap = chosen.firm, self.first.target_gap
        self.watch(chosen)
        return chosen

    def _next_firm(self) -> Firm:
        offsets = (offsets_for if self.count < tuning.FRESH_ROUNDS else mended_offsets)(self.firm, self.guide)
        self.count += 1
        self.firm = replace(self.firm, offsets=offsets)
        return self.firm
