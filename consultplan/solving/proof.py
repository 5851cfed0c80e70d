"""Bounds that can be defended.

Searching looks only at likely headcounts, so what it finds bounds nothing. A proof searches again within caps
that every better plan is shown to keep.
"""

from __future__ import annotations

import math

from ..model.firm import HEADCOUNT, Floats
from .clock import Clock
from .planner import Planner
from .pricing import Market
from .terms import Effort

_STEPPING_STONES = (0.3, 0.6)  # shares of the multipliers


def prove(market: Market, multipliers: Floats, effort: Effort, clock: Clock, profit_weight: float = 1.0) -> float:
    """No plan of the firm that beats the best known is worth more than this."""
    return math.fsum(_practice_bounds(market, multipliers, effort, clock, profit_weight)) + market.coupling.refund(multipliers)


def narrow_caps(market: Market, best: float, tolerance: float, clock: Clock) -> float:
    """Make a proof at the centre affordable, and return the bound found on the way.

    At the centre an idle hire may cost a practice next to nothing, so that nothing caps its headcount. At lower
    multipliers it still does. There, no practice of a plan that beats `best` can fall short of its own bound
    by more than the firm's bound exceeds `best`, and that gives caps which hold at any multipliers.
    """
    lowest = math.inf
    for share in _STEPPING_STONES:
        large = [planner for planner in market.planners if planner.needs_tighter_caps(market.centre)]
        if not large or clock.expired:
            break
        multipliers = share * market.centre
        market.explore(multipliers, Effort(tolerance), clock)
        bounds = _practice_bounds(market, multipliers, Effort(tolerance, 1), clock)
        bound = math.fsum(bounds) + market.coupling.refund(multipliers)
        lowest = min(lowest, bound)
        if math.isfinite(bound - best):
            _cap(market, large, multipliers, [own - max(bound - best, 0) for own in bounds], clock)
    return lowest


def _cap(market: Market, planners: list[Planner], multipliers: Floats, floors: list[float], clock: Clock) -> None:
    def cap(planner: Planner) -> None:
        planner.proven = planner.provable_caps(planner.terms(multipliers), floors[planner.index], clock)[HEADCOUNT]

    market.each(cap, planners)


def _practice_bounds(
    market: Market, multipliers: Floats, effort: Effort, clock: Clock, profit_weight: float = 1.0
) -> list[float]:
    """Every practice gets a quick bound before any gets a slow one, in case time runs out."""
    bounds = [math.inf] * len(market.planners)
    caps: dict[int, Floats] = {}

    def improve(planner: Planner, depth: int) -> None:
        terms, floor = planner.terms(multipliers, profit_weight), planner.best_value(multipliers, profit_weight)
        if bounds[planner.index] - floor > effort.tolerance * 1.001 and not clock.expired:
            if planner.index not in caps:
                caps[planner.index] = planner.provable_caps(terms, floor, clock)
            bound = planner.search(terms, caps[planner.index], floor, effort._replace(depth=depth), clock)
            bounds[planner.index] = min(bounds[planner.index], bound)

    for depth in sorted({min(1, effort.depth), effort.depth}):
        market.each(lambda planner, depth=depth: improve(planner, depth))  # type: ignore[misc]
    return bounds
