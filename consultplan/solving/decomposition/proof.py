"""A proof gives a bound that can be defended.

Searching looks only at likely headcounts, so what it finds bounds nothing. A proof
searches again, within caps that every better plan is shown to keep.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial

from ...model.arrays import Floats
from ...model.moves import HEADCOUNT
from .. import tuning
from ..clock import Clock
from ..practice.seam import Effort
from .column_generation import ColumnGeneration
from .subproblem import Subproblem

_NEARLY = 1.001  # times a tolerance still counts as within it


def _ignore(_bound: float) -> None:
    pass


@dataclass
class Proof:
    """A proof works out the bound that one set of multipliers gives.

    It remembers each practice's bound, so a later call goes on from an earlier one.
    """

    generation: ColumnGeneration
    multipliers: Floats
    clock: Clock
    profit_weight: float = 1.0
    tightens_caps: bool = True  # not worth it once `narrow` has run
    report: Callable[[float], None] = _ignore  # hears the bound after each practice
    # These are by practice. A depth is the deepest to which it has been searched.
    _caps: dict[int, Floats] = field(default_factory=dict)
    _bounds: dict[int, float] = field(default_factory=dict)
    _depths: dict[int, int] = field(default_factory=dict)

    def bound(self, effort: Effort, spare: float = 0) -> float:
        """Return the most that any plan that beats the best known can be worth.

        Quick bounds come first, in case time runs out. The practices that those leave
        open may share the gap `spare` among them.
        """
        quick = Effort(max(effort.tolerance, 0), depth=min(1, effort.depth))
        self.generation.each(partial(self._improve, quick))
        if effort.depth > quick.depth:
            gaps = self._gaps()
            tolerance = max(effort.tolerance, _share_of(spare, gaps.values()))
            deep = Effort(tolerance, effort.depth)
            # In case time runs out, those that leave most open go first.
            self.generation.each(partial(self._improve, deep), urgency=gaps)
        return self._in_all()

    def make_affordable(self, best: float, tolerance: float) -> float:
        """Narrow the caps that are too wide to search, and return a bound on the way.

        At these multipliers an idle hire may cost a practice next to nothing, so that
        nothing caps its headcount. At lower ones it still does. There, no practice of
        a plan that beats `best` can fall short of its own bound by more than the
        firm's bound exceeds `best`. That gives caps which hold at any multipliers.
        """
        generation = self.generation
        lowest = math.inf
        for share in tuning.STEPPING_STONES:
            wide = self.too_wide()
            if not wide or self.clock.expired or not math.isfinite(best):
                break
            stone = Proof(generation, share * self.multipliers, self.clock)
            generation.explore(stone.multipliers, Effort(tolerance), self.clock)
            bound = stone.bound(Effort(tolerance, depth=1))
            lowest = min(lowest, bound)
            if math.isfinite(bound):
                generation.each(partial(stone._narrow, max(bound - best, 0)), wide)
                for subproblem in wide:
                    del self._caps[subproblem.index]
        return lowest

    def too_wide(self) -> list[Subproblem]:
        """List the practices with wide caps that lower multipliers could narrow."""
        if not self.multipliers.any():
            return []
        all_caps = self.generation.each(self._caps_of)
        pairs = zip(self.generation.subproblems, all_caps, strict=True)
        return [
            subproblem
            for subproblem, caps in pairs
            if subproblem.is_too_wide(caps[HEADCOUNT])
        ]

    def narrow(self, bound: float, best: float) -> None:
        """Find each practice's caps once for all later proofs, at any multipliers.

        `bound` is this proof's, and `best` is the value of the best plan known.
        """
        if math.isfinite(bound - best):
            self.generation.each(partial(self._narrow, max(bound - best, 0)))

    def _in_all(self) -> float:
        """Return the firm's bound, which is infinite until each practice has one."""
        bounds = [
            self._bounds.get(subproblem.index, math.inf)
            for subproblem in self.generation.subproblems
        ]
        if math.inf in bounds:
            return math.inf
        return math.fsum(bounds) + self.generation.coupling.refund(self.multipliers)

    def _best_value(self, subproblem: Subproblem) -> float:
        return subproblem.best_value(self.multipliers, self.profit_weight)

    def _gaps(self) -> dict[Subproblem, float]:
        """Return how far each practice's bound is above its best known plan."""
        return {
            subproblem: self._bounds[subproblem.index] - self._best_value(subproblem)
            for subproblem in self.generation.subproblems
        }

    def _narrow(self, slack: float, subproblem: Subproblem) -> None:
        """Prove the headcounts of a practice's plans within `slack` of its bound."""
        floor = self._bounds[subproblem.index] - slack
        terms = subproblem.terms(self.multipliers)
        caps = subproblem.provable_caps(terms, floor, self.clock)
        subproblem.proven = caps[HEADCOUNT]

    def _caps_of(self, subproblem: Subproblem) -> Floats:
        """Return caps that every plan that beats the practice's best one keeps."""
        if subproblem.index not in self._caps:
            terms = subproblem.terms(self.multipliers, self.profit_weight)
            floor = self._best_value(subproblem)
            self._caps[subproblem.index] = subproblem.provable_caps(
                terms, floor, self.clock, tightens=self.tightens_caps
            )
        return self._caps[subproblem.index]

    def _improve(self, effort: Effort, subproblem: Subproblem) -> None:
        """Search a practice for a lower bound, unless that has nothing to add."""
        index = subproblem.index
        bound = self._bounds.setdefault(index, math.inf)
        floor = self._best_value(subproblem)
        is_deeper = effort.depth > self._depths.get(index, -1)
        is_open = bound - floor > effort.tolerance * _NEARLY
        if not is_deeper or not is_open or self.clock.expired:
            return
        terms = subproblem.terms(self.multipliers, self.profit_weight)
        caps = self._caps_of(subproblem)
        new_bound = subproblem.search(
            terms, caps, floor=floor, effort=effort, clock=self.clock
        )
        self._bounds[index] = min(bound, new_bound)
        self.report(self._in_all())
        if not self.clock.expired:
            self._depths[index] = effort.depth


def _share_of(spare: float, open_gaps: Iterable[float]) -> float:
    """Return the most gap that each may keep, if the smaller gaps leave the rest."""
    gaps = sorted(open_gaps)
    for served, gap in enumerate(gaps):
        even_share = spare / (len(gaps) - served)
        if gap > even_share:
            return even_share
        spare -= gap
    return gaps[-1]
