"""About how much one more unit of each binding limit would bring."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from ...model.firm import LIMITED_MOVE, Firm
from ...model.plan import Plan
from ..clock import Clock
from ..practice.seam import Effort
from .column_generation import ColumnGeneration
from .subproblem import Subproblem

# A price is only an estimate, so its work is capped: for each limit, and for all.
_PRACTICES_TRIED, _MOST_SEARCHES = 40, 400


def limit_prices(generation: ColumnGeneration, plan: Plan, clock: Clock) -> dict[int, float]:
    """The limit's multiplier, and what a practice would gain on top where the limit caps one of its places.

    Such caps are kept inside the practice, so the master never sees them: a limit of zero has no multiplier.
    """
    firm, coupling = generation.firm, generation.coupling
    searches_left, prices = _MOST_SEARCHES // (1 if firm.whole_people else 8), {}
    for index, limit in enumerate(firm.limits):
        move = LIMITED_MOVE[limit.kind]
        at_cap = (plan.moves[:, move] >= firm.most_allowed[move] - 1e-6)[:, :, limit.year] & (
            firm.limit_weights(limit) > 0
        )
        capped = [generation.subproblems[p] for p in np.flatnonzero(at_cap.any(axis=1))]
        capped = sorted(capped, key=lambda subproblem: -subproblem.firm.opening.sum())[:_PRACTICES_TRIED]
        searches_left -= len(capped)
        if capped and (searches_left < 0 or clock.expired):
            continue
        wider = replace(limit, cap=limit.cap + coupling.limit_units[index])
        eased = replace(firm, limits=(*firm.limits[:index], wider, *firm.limits[index + 1 :]))
        gains = generation.each(partial(_gain, generation, eased, clock), capped)
        prices[index] = (generation.centre[coupling.limits][index] + max(gains, default=0)) / coupling.limit_units[
            index
        ]
    return prices


def _gain(generation: ColumnGeneration, eased: Firm, clock: Clock, subproblem: Subproblem) -> float:
    """What the practice gains from one more person in the best of the places that the limit caps."""
    floor, effort = subproblem.best_value(generation.centre), Effort(1e-3 * generation.firm.money_unit, 1)
    other = Subproblem(
        subproblem.index, eased.only(subproblem.index), generation.coupling, generation.solver, subproblem.window
    )
    tight, wide = subproblem.firm.most_allowed[:, 0], other.caps(other.window)
    found = other.find(subproblem.terms(generation.centre), wide, floor, effort, clock)
    beyond = np.argwhere((found.moves[:1] > tight + 1e-6).any(axis=0))
    if len(beyond) <= 1:
        return float(found.values[0] - floor) if len(beyond) else 0.0
    values = [floor]
    for place in map(tuple, beyond):
        caps = np.minimum(tight, wide)
        caps[place] = wide[place]
        values.extend(other.find(subproblem.terms(generation.centre), caps, floor, effort, clock).values)
    return max(values) - floor
