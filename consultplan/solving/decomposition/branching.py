"""Branch and price. With few practices, no price makes them share a limit as the master's mixture does."""

from __future__ import annotations

import copy
import heapq
import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

import numpy as np

from ...model.arrays import Floats
from ...model.moves import DISMISSED, HIRED, PROMOTED_IN
from .. import tuning
from ..clock import Clock
from ..incumbent import Incumbent
from ..practice.seam import Effort
from .column_generation import ColumnGeneration
from .feasibility import stock_practices
from .master import Mixture
from .picking import Pick, dive
from .proof import Proof


class Split(NamedTuple):
    """One move of one practice is at most so many people, or else more."""

    practice: int
    place: tuple[int, ...]  # move, grade and year
    people: float


@dataclass
class Branching:
    best: Incumbent
    consider: Callable[[Pick], None]
    clock: Clock

    def run(self, root: ColumnGeneration) -> None:
        """Split the branch with the highest bound, again and again."""
        order, gaps, proof = (
            count(),
            list[float](),
            Proof(root, root.centre, self.clock),
        )
        self.best.tighten_bound(first := proof.bound(self._effort(root, 1)))
        proof.narrow(first, self.best.objective)
        branches = [(-self._bound(root, self.best.bound), next(order), root)]
        for _ in range(tuning.MOST_BRANCHES):
            negated, _, generation = branches[0]
            self.best.tighten_bound(-negated)
            gaps.append(self.best.gap)
            is_stuck = (
                len(gaps) > tuning.PATIENCE
                and gaps[-1] > (1 - tuning.HEADWAY) * gaps[-1 - tuning.PATIENCE]
            )
            if (
                self.best.is_closed
                or self.clock.expired
                or is_stuck
                or generation.mixture is None
            ):
                return
            self._pick_from(generation, generation.mixture, root)
            if (split := _most_mixed(generation, generation.mixture)) is None:
                return
            heapq.heappop(branches)
            for half in _halves(generation, split):
                heapq.heappush(
                    branches, (-self._bound(half, -negated), next(order), half)
                )

    def _effort(self, generation: ColumnGeneration, depth: int) -> Effort:
        return Effort(self._exactness / len(generation.subproblems), depth)

    @property
    def _exactness(self) -> float:
        open_gap = self.best.bound - self.best.objective
        return max(
            tuning.EXACT_IN_A_BRANCH * open_gap,
            tuning.GAP_FOR_PRACTICES * self.best.tolerance,
        )

    def _bound(self, generation: ColumnGeneration, bound: float) -> float:
        """For the plans of this branch that beat the best."""
        quick, deep = (
            self._effort(generation, depth) for depth in (0, tuning.BRANCHING_DEPTH)
        )
        if stock_practices(generation, deep.tolerance, self.clock):
            return -math.inf
        for _ in range(tuning.PROOFS_IN_A_BRANCH if generation.is_stocked else 0):
            generation.move_multipliers(
                quick, lambda _: self._exactness, tuning.ROUNDS_IN_A_BRANCH, self.clock
            )
            estimate = generation.estimate(generation.centre)
            bound = min(
                bound,
                Proof(
                    generation, generation.centre, self.clock, tightens_caps=False
                ).bound(deep),
            )
            found_more = (
                generation.estimate(generation.centre) > estimate + self._exactness
            )
            if not found_more or bound <= self.best.objective + self.best.tolerance:
                break
        return bound

    def _pick_from(
        self, generation: ColumnGeneration, mixture: Mixture, root: ColumnGeneration
    ) -> None:
        pick = dive(generation, mixture, self._effort(generation, 0), self.clock)
        for subproblem, plan in zip(root.subproblems, pick.plans, strict=True):
            subproblem.add(plan.moves, plan.profit)
        self.consider(Pick(root, pick.plans))


def _halves(generation: ColumnGeneration, split: Split) -> list[ColumnGeneration]:
    subproblem, halves = generation.subproblems[split.practice], []
    floors, caps = subproblem.least.copy(), subproblem.most.copy()
    floors[split.place], caps[split.place] = split.people + 1, split.people
    for least, most in ((floors, subproblem.most), (subproblem.least, caps)):
        halves.append(half := copy.copy(generation))
        half.subproblems = [
            one.within(least, most) if one is subproblem else one
            for one in generation.subproblems
        ]
        half.reach = max(half.reach, tuning.FIRST_REACH * half.firm.money_unit / 2)
    return halves


def _most_mixed(generation: ColumnGeneration, mixture: Mixture) -> Split | None:
    """The hires or promotions on which a practice's mixed plans differ most, in money at the limits' prices."""
    best, found = 1e-9, None
    for subproblem, offer, weights in zip(
        generation.subproblems, mixture.offers, mixture.weights, strict=True
    ):
        moves, weights = offer.moves[weights > 0], weights[weights > 0]
        mean = np.tensordot(weights, moves, 1)
        spread = np.tensordot(weights, np.abs(moves - mean), 1)
        claims = spread * (
            _prices(generation, subproblem.index)
            + 0.02 * subproblem.firm.labour_cost[0]
        )
        # A mixture that both hires and dismisses is furthest from any plan, and one split parts the two.
        is_torn = (mean[HIRED] > 1e-6) & (mean[DISMISSED] > 1e-6)
        claims[HIRED] *= np.where(is_torn, tuning.TORN_COUNTS, 1)
        claims[
            [move for move in range(len(claims)) if move not in (HIRED, PROMOTED_IN)]
        ] = 0
        if claims.max() > best:
            best, place = (
                claims.max(),
                tuple(map(int, np.unravel_index(claims.argmax(), claims.shape))),
            )
            people = (
                0
                if place[0] == HIRED and is_torn[place[1:]]
                else math.floor(mean[place])
            )
            found = Split(subproblem.index, place, people)
    return found


def _prices(generation: ColumnGeneration, practice: int) -> Floats:
    terms = generation.coupling.terms(practice, generation.centre)
    prices = np.abs(terms.prices)
    prices[HIRED] += terms.subsidy.rate if terms.subsidy else 0
    return np.asarray(prices)
