"""About how much easing each binding limit by one unit would bring."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from ...model.firm import Firm
from ...model.limits import Limit
from ...model.moves import MOVED_IN
from ...model.plan import Plan
from .. import tuning
from ..clock import Clock
from ..practice.seam import Effort
from .column_generation import ColumnGeneration
from .subproblem import Subproblem


def limit_prices(
    generation: ColumnGeneration, plan: Plan, clock: Clock
) -> dict[int, float]:
    """The limit's multiplier, and what a practice would gain on top where the limit caps one of its places.

    Such caps are kept inside the practice, so the master never sees them: a limit of zero has no multiplier.
    """
    firm, coupling = generation.firm, generation.coupling
    searches_left, prices = (
        tuning.SEARCHES_FOR_PRICES // (1 if firm.whole_people else 8),
        {},
    )
    for index, limit in enumerate(firm.limits):
        if limit.year >= firm.shown_years:
            continue
        capped = _held_inside(generation, plan, limit)
        searches_left -= len(capped)
        if capped and (searches_left < 0 or clock.expired):
            continue
        unit = coupling.limit_units[index]
        wider = replace(
            limit, amount=max(limit.amount + (-unit if limit.is_minimum else unit), 0)
        )
        eased = replace(
            firm, limits=(*firm.limits[:index], wider, *firm.limits[index + 1 :])
        )
        gains = generation.each(partial(_gain, generation, eased, clock), capped)
        prices[index] = (
            generation.centre[coupling.limits][index] + max(gains, default=0)
        ) / unit
    return prices


def _held_inside(
    generation: ColumnGeneration, plan: Plan, limit: Limit
) -> list[Subproblem]:
    """The largest practices in which the limit, by itself, holds one place where it is."""
    if limit.move == MOVED_IN:
        return []
    firm, moves = generation.firm, plan.moves[:, limit.move]
    if limit.is_minimum:
        is_held = (moves <= firm.least_allowed[limit.move] + 1e-6) & (
            firm.least_allowed[limit.move] > 0
        )
    else:
        is_held = (moves >= firm.most_allowed[limit.move] - 1e-6) & limit.is_cap
    practices = np.flatnonzero(
        (is_held[:, :, limit.year] & (firm.limit_weights(limit) > 0)).any(axis=1)
    )
    held = [generation.subproblems[p] for p in practices]
    return sorted(held, key=lambda subproblem: -subproblem.firm.opening.sum())[
        : tuning.PRACTICES_PRICED
    ]


def _gain(
    generation: ColumnGeneration, eased: Firm, clock: Clock, subproblem: Subproblem
) -> float:
    """What the practice gains from one more person in the best of the places that the limit caps."""
    floor, effort = (
        subproblem.best_value(generation.centre),
        Effort(1e-3 * generation.firm.money_unit, 1),
    )
    other = Subproblem(
        subproblem.index,
        eased.only(subproblem.index),
        generation.coupling,
        generation.solver,
        subproblem.window,
    )
    terms, tight = (
        subproblem.terms(generation.centre),
        subproblem.firm.most_allowed[:, 0],
    )
    wide = other.caps(other.window)
    if other.keeps_to_a_corridor(wide):  # one person more changes the best plan little
        best = subproblem.columns.moves[subproblem.values(generation.centre).argmax()]
        (terms, wide), effort = (
            other.corridor(best, terms, wide),
            effort._replace(depth=0),
        )
    found = other.find(terms, wide, floor, effort, clock)
    eases_a_minimum = (other.firm.least_allowed < subproblem.firm.least_allowed).any()
    beyond = np.argwhere((found.moves[:1] > tight + 1e-6).any(axis=0))
    if len(beyond) <= 1:
        return (
            float(found.values.max(initial=floor) - floor)
            if len(beyond) or eases_a_minimum
            else 0.0
        )
    values = [floor]
    for place in map(tuple, beyond):
        caps = np.minimum(tight, wide)
        caps[place] = wide[place]
        values.extend(other.find(terms, caps, max(values), effort, clock).values)
    return max(values) - floor
