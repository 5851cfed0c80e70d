"""Bounds that can be defended.

Searching looks only at likely headcounts, so what it finds bounds nothing. A proof searches again within caps
that every better plan is shown to keep.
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


@dataclass
class Proof:
    """The bound that one set of multipliers gives."""

    generation: ColumnGeneration
    multipliers: Floats
    clock: Clock
    profit_weight: float = 1.0
    tightens_caps: bool = True  # not worth it once `narrow` has run
    report: Callable[[float], None] = lambda _: (
        None
    )  # hears the bound after each practice
    _caps: dict[int, Floats] = field(default_factory=dict)
    _bounds: dict[int, float] = field(default_factory=dict)
    _depths: dict[int, int] = field(
        default_factory=dict
    )  # to which each has been searched

    def bound(self, effort: Effort, spare: float = 0) -> float:
        """No plan that beats the best known is worth more. Quick bounds come first, in case time runs out.

        The practices that those leave open may share the gap `spare` among them.
        """
        for depth in sorted({min(1, effort.depth), effort.depth}):
            tolerance = max(
                effort.tolerance,
                _share_of(spare, self._gaps().values()) if depth > 1 else 0,
            )
            # In case time runs out, those that leave most open go first.
            gaps = self._gaps() if depth > 1 else None
            self.generation.each(
                partial(self._improve, Effort(tolerance, depth)), urgency=gaps
            )
        return self._in_all()

    def _in_all(self) -> float:
        bounds = [
            self._bounds.get(one.index, math.inf) for one in self.generation.subproblems
        ]
        return (
            math.inf
            if math.inf in bounds
            else math.fsum(bounds) + self.generation.coupling.refund(self.multipliers)
        )

    def make_affordable(self, best: float, tolerance: float) -> float:
        """Narrow the caps that are too wide to search, and return the bound found on the way.

        At these multipliers an idle hire may cost a practice next to nothing, so that nothing caps its headcount.
        At lower ones it still does. There, no practice of a plan that beats `best` can fall short of its own
        bound by more than the firm's bound exceeds `best`, and that gives caps which hold at any multipliers.
        """
        generation, lowest = self.generation, math.inf
        for share in tuning.STEPPING_STONES:
            wide = self.too_wide()
            if not wide or self.clock.expired or not math.isfinite(best):
                break
            stone = Proof(generation, share * self.multipliers, self.clock)
            generation.explore(stone.multipliers, Effort(tolerance), self.clock)
            bound = stone.bound(Effort(tolerance, 1))
            lowest = min(lowest, bound)
            if math.isfinite(bound):
                generation.each(partial(stone._narrow, max(bound - best, 0)), wide)
                for subproblem in wide:
                    del self._caps[subproblem.index]
        return lowest

    def too_wide(self) -> list[Subproblem]:
        """The practices whose caps would take long to search, and that lower multipliers could narrow."""
        caps = self.generation.each(self._caps_of) if self.multipliers.any() else []
        return [
            one
            for one, own in zip(self.generation.subproblems, caps, strict=False)
            if one.is_too_wide(own[HEADCOUNT])
        ]

    def narrow(self, bound: float, best: float) -> None:
        """Given this proof's `bound`, find each practice's caps once for all later proofs, at any multipliers."""
        if math.isfinite(bound - best):
            self.generation.each(partial(self._narrow, max(bound - best, 0)))

    def _gaps(self) -> dict[Subproblem, float]:
        return {
            one: self._bounds[one.index]
            - one.best_value(self.multipliers, self.profit_weight)
            for one in self.generation.subproblems
        }

    def _narrow(self, slack: float, subproblem: Subproblem) -> None:
        floor = self._bounds[subproblem.index] - slack
        subproblem.proven = subproblem.provable_caps(
            subproblem.terms(self.multipliers), floor, self.clock
        )[HEADCOUNT]

    def _caps_of(self, subproblem: Subproblem) -> Floats:
        if subproblem.index not in self._caps:
            terms = subproblem.terms(self.multipliers, self.profit_weight)
            floor = subproblem.best_value(self.multipliers, self.profit_weight)
            self._caps[subproblem.index] = subproblem.provable_caps(
                terms, floor, self.clock, self.tightens_caps
            )
        return self._caps[subproblem.index]

    def _improve(self, effort: Effort, subproblem: Subproblem) -> None:
        bound = self._bounds.setdefault(subproblem.index, math.inf)
        floor = subproblem.best_value(self.multipliers, self.profit_weight)
        is_new = effort.depth > self._depths.get(subproblem.index, -1)
        if (
            is_new
            and bound - floor > effort.tolerance * _NEARLY
            and not self.clock.expired
        ):
            terms = subproblem.terms(self.multipliers, self.profit_weight)
            found = subproblem.search(
                terms, self._caps_of(subproblem), floor, effort, self.clock
            )
            self._bounds[subproblem.index] = min(bound, found)
            self.report(self._in_all())
            if not self.clock.expired:
                self._depths[subproblem.index] = effort.depth


def _share_of(spare: float, open_gaps: Iterable[float]) -> float:
    """The most that each may keep, if those that need less leave the rest to the others."""
    gaps = sorted(open_gaps)
    for closed, gap in enumerate(gaps):
        if gap > spare / (len(gaps) - closed):
            return spare / (len(gaps) - closed)
        spare -= gap
    return gaps[-1]
