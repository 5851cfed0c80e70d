"""Bounds that can be defended.

Searching looks only at likely headcounts, so what it finds bounds nothing. A proof searches again within caps
that every better plan is shown to keep.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import partial

from ...model.firm import HEADCOUNT, Floats
from ..clock import Clock
from ..practice.seam import Effort
from .column_generation import Market
from .subproblem import Planner

_STEPPING_STONES = (0.3, 0.6)  # shares of the multipliers


@dataclass
class Proof:
    """The bound that one set of multipliers gives."""

    market: Market
    multipliers: Floats
    clock: Clock
    profit_weight: float = 1.0
    _caps: dict[int, Floats] = field(default_factory=dict)
    _bounds: dict[int, float] = field(default_factory=dict)

    def bound(self, effort: Effort) -> float:
        """No plan that beats the best known is worth more. Quick bounds come first, in case time runs out."""
        for depth in sorted({min(1, effort.depth), effort.depth}):
            self.market.each(partial(self._improve, effort._replace(depth=depth)))
        return math.fsum(self._bounds.values()) + self.market.coupling.refund(self.multipliers)

    def make_affordable(self, best: float, tolerance: float) -> float:
        """Narrow the caps that are too wide to search, and return the bound found on the way.

        At these multipliers an idle hire may cost a practice next to nothing, so that nothing caps its headcount.
        At lower ones it still does. There, no practice of a plan that beats `best` can fall short of its own
        bound by more than the firm's bound exceeds `best`, and that gives caps which hold at any multipliers.
        """
        market, lowest = self.market, math.inf
        for share in _STEPPING_STONES:
            caps = market.each(self._caps_of)
            wide = [one for one in market.planners if one.is_too_wide(caps[one.index][HEADCOUNT])]
            if not wide or self.clock.expired or not math.isfinite(best):
                break
            stone = Proof(market, share * self.multipliers, self.clock)
            market.explore(stone.multipliers, Effort(tolerance), self.clock)
            bound = stone.bound(Effort(tolerance, 1))
            lowest = min(lowest, bound)
            if math.isfinite(bound):
                market.each(partial(stone._narrow, max(bound - best, 0)), wide)
                for planner in wide:
                    del self._caps[planner.index]
        return lowest

    def _narrow(self, slack: float, planner: Planner) -> None:
        floor = self._bounds[planner.index] - slack
        planner.proven = planner.provable_caps(planner.terms(self.multipliers), floor, self.clock)[HEADCOUNT]

    def _caps_of(self, planner: Planner) -> Floats:
        if planner.index not in self._caps:
            terms = planner.terms(self.multipliers, self.profit_weight)
            floor = planner.best_value(self.multipliers, self.profit_weight)
            self._caps[planner.index] = planner.provable_caps(terms, floor, self.clock)
        return self._caps[planner.index]

    def _improve(self, effort: Effort, planner: Planner) -> None:
        bound = self._bounds.setdefault(planner.index, math.inf)
        floor = planner.best_value(self.multipliers, self.profit_weight)
        if bound - floor > effort.tolerance * 1.001 and not self.clock.expired:
            terms = planner.terms(self.multipliers, self.profit_weight)
            found = planner.search(terms, self._caps_of(planner), floor, effort, self.clock)
            self._bounds[planner.index] = min(bound, found)
