"""Branch and price closes the gap that multipliers leave under a shared limit.

With few practices, no price makes them share a limit as the master's mixture does.
"""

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
from ...model.moves import DISMISSED, HEADCOUNT, HIRED
from .. import tuning
from ..clock import Clock
from ..incumbent import Incumbent
from ..practice.seam import Effort
from .column_generation import ColumnGeneration
from .feasibility import stock_practices
from .master import Mixture
from .picking import Pick, dive
from .proof import Proof
from .subproblem import Subproblem

# When a split is chosen, even a move that has no price counts as this much of its pay.
_SHARE_OF_PAY = 0.02
_LEAST_STAKE = 1e-9  # in money
_SOMEBODY = 1e-6  # people


class _Split(NamedTuple):
    """One move of one practice is at most so many people, or else more."""

    practice: int
    move: int
    grade: int
    year: int
    people: float


class _OpenBranch(NamedTuple):
    """A branch in the queue, where the highest bound and then the oldest is first."""

    negated_bound: float
    number: int
    generation: ColumnGeneration


@dataclass
class Branching:
    """Branching tightens the incumbent's bound, and hands each pick to `consider`."""

    best: Incumbent
    consider: Callable[[Pick], None]
    clock: Clock

    def run(self, root: ColumnGeneration) -> None:
        """Split the branch with the highest bound, again and again."""
        proof = Proof(root, root.centre, self.clock)
        first_bound = proof.bound(self._effort(root, depth=1))
        self.best.tighten_bound(first_bound)
        proof.narrow(first_bound, self.best.objective)

        numbers = count()
        queue = [_OpenBranch(-self._bound(root, self.best.bound), next(numbers), root)]
        gaps: list[float] = []
        for _ in range(tuning.MOST_BRANCHES):
            bound = -queue[0].negated_bound
            generation = queue[0].generation
            self.best.tighten_bound(bound)
            gaps.append(self.best.gap)
            if self.best.is_closed or self.clock.expired or _is_stuck(gaps):
                return
            if generation.mixture is None:
                return
            self._pick_from(generation, generation.mixture, root)
            split = _most_mixed(generation, generation.mixture)
            if split is None:
                return
            heapq.heappop(queue)
            for half in _halves(generation, split):
                negated_bound = -self._bound(half, bound)
                heapq.heappush(queue, _OpenBranch(negated_bound, next(numbers), half))

    def _effort(self, generation: ColumnGeneration, depth: int) -> Effort:
        return Effort(self._exactness / len(generation.subproblems), depth)

    @property
    def _exactness(self) -> float:
        """Return how much money the bound of a branch may leave open."""
        open_gap = self.best.bound - self.best.objective
        return max(
            tuning.EXACT_IN_A_BRANCH * open_gap,
            tuning.GAP_FOR_PRACTICES * self.best.tolerance,
        )

    def _bound(self, generation: ColumnGeneration, bound: float) -> float:
        """Lower a bound on the plans of this branch that beat the best."""
        quick = self._effort(generation, depth=0)
        deep = self._effort(generation, depth=tuning.BRANCHING_DEPTH)
        is_impossible = stock_practices(generation, deep.tolerance, self.clock)
        if is_impossible:
            return -math.inf
        if not generation.is_stocked:
            return bound
        for _ in range(tuning.PROOFS_IN_A_BRANCH):
            generation.move_multipliers(
                quick,
                close_enough=lambda _: self._exactness,
                rounds=tuning.ROUNDS_IN_A_BRANCH,
                clock=self.clock,
            )
            centre = generation.centre
            estimate = generation.estimate(centre)
            proof = Proof(generation, centre, self.clock, tightens_caps=False)
            bound = min(bound, proof.bound(deep))
            found_more = generation.estimate(centre) > estimate + self._exactness
            if not found_more or bound <= self.best.objective + self.best.tolerance:
                break
        return bound

    def _pick_from(
        self, generation: ColumnGeneration, mixture: Mixture, root: ColumnGeneration
    ) -> None:
        """Dive from a branch's mixture, and hand the plans found to the root."""
        effort = self._effort(generation, depth=0)
        pick = dive(generation, mixture, effort=effort, clock=self.clock)
        for subproblem, plan in zip(root.subproblems, pick.plans, strict=True):
            subproblem.add(plan.moves, plan.profit)
        self.consider(Pick(root, pick.plans))


def _is_stuck(gaps: list[float]) -> bool:
    """Tell whether many branches in a row have closed little of the gap."""
    if len(gaps) <= tuning.PATIENCE:
        return False
    return gaps[-1] > (1 - tuning.HEADWAY) * gaps[-1 - tuning.PATIENCE]


def _halves(generation: ColumnGeneration, split: _Split) -> list[ColumnGeneration]:
    """Return the branch with more people than the split, and then the other."""
    subproblem = generation.subproblems[split.practice]
    floors = subproblem.least.copy()
    floors[split.move, split.grade, split.year] = split.people + 1
    caps = subproblem.most.copy()
    caps[split.move, split.grade, split.year] = split.people
    return [
        _with_practice(generation, subproblem.within(floors, subproblem.most)),
        _with_practice(generation, subproblem.within(subproblem.least, caps)),
    ]


def _with_practice(
    generation: ColumnGeneration, subproblem: Subproblem
) -> ColumnGeneration:
    """Return a branch that has this subproblem, and shares all the others."""
    branch = copy.copy(generation)
    branch.subproblems = list(generation.subproblems)
    branch.subproblems[subproblem.index] = subproblem
    branch.reach = max(branch.reach, tuning.FIRST_REACH * branch.firm.money_unit / 2)
    return branch


def _most_mixed(generation: ColumnGeneration, mixture: Mixture) -> _Split | None:
    """Find the hires or promotions on which a practice's mixed plans differ most.

    What is at stake in a difference is counted in money, at the limits' prices.
    """
    highest = _LEAST_STAKE
    split = None
    for p, subproblem in enumerate(generation.subproblems):
        is_mixed = mixture.weights[p] > 0
        weights = mixture.weights[p][is_mixed]
        moves = mixture.offers[p].moves[is_mixed]
        mean = np.tensordot(weights, moves, 1)
        spread = np.tensordot(weights, np.abs(moves - mean), 1)
        pay = subproblem.firm.labour_cost[0]
        stakes = spread * (_prices(generation, p) + _SHARE_OF_PAY * pay)
        stakes[[HEADCOUNT, DISMISSED]] = 0
        # A mixture that both hires and dismisses is furthest from any plan, and one
        # split parts the two.
        is_torn = (mean[HIRED] > _SOMEBODY) & (mean[DISMISSED] > _SOMEBODY)
        stakes[HIRED] *= np.where(is_torn, tuning.TORN_COUNTS, 1)
        if stakes.max() > highest:
            highest = stakes.max()
            move, g, t = map(int, np.unravel_index(stakes.argmax(), stakes.shape))
            people = math.floor(mean[move, g, t])
            if move == HIRED and is_torn[g, t]:
                people = 0
            split = _Split(practice=p, move=move, grade=g, year=t, people=people)
    return split


def _prices(generation: ColumnGeneration, practice: int) -> Floats:
    """Return the size of what the centre charges or pays for each move."""
    terms = generation.coupling.terms(practice, generation.centre)
    prices = np.abs(terms.prices)
    if terms.subsidy:
        prices[HIRED] += terms.subsidy.rate
    return np.asarray(prices)
