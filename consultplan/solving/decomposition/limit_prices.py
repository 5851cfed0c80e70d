"""A limit's price is about how much it would bring to ease it by one unit."""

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

_SEARCHES_FOR_A_MILP = 8  # a search in FTE counts as so many
_TOLERANCE = 1e-3  # salaries, for each search
_SLIVER = 1e-6  # of a person


def limit_prices(
    generation: ColumnGeneration, plan: Plan, clock: Clock
) -> dict[int, float]:
    """Return the price of each limit of the years shown, by its position.

    That is its multiplier, plus what a practice would gain where the limit caps one of
    its places. Such caps are kept inside the practice, so the master never sees them:
    a limit of zero has no multiplier. A limit is left out if it needs more searches or
    more time than is left.
    """
    firm = generation.firm
    coupling = generation.coupling
    searches_left = tuning.SEARCHES_FOR_PRICES
    if not firm.whole_people:
        searches_left //= _SEARCHES_FOR_A_MILP
    prices = {}
    for index, limit in enumerate(firm.limits):
        if limit.year >= firm.shown_years:
            continue
        held = _held_inside(generation, plan, limit)
        searches_left -= len(held)
        if held and (searches_left < 0 or clock.expired):
            continue
        unit = coupling.limit_units[index]
        eased = _with_limit_eased(firm, index, unit)
        gains = generation.each(partial(_gain, generation, eased, clock), held)
        multiplier = generation.centre[coupling.limits][index]
        prices[index] = (multiplier + max(gains, default=0)) / unit
    return prices


def _with_limit_eased(firm: Firm, index: int, step: float) -> Firm:
    limits = list(firm.limits)
    limit = limits[index]
    amount = limit.amount - step if limit.is_minimum else limit.amount + step
    limits[index] = replace(limit, amount=max(amount, 0))
    return replace(firm, limits=tuple(limits))


def _held_inside(
    generation: ColumnGeneration, plan: Plan, limit: Limit
) -> list[Subproblem]:
    """List the largest practices in which the limit alone holds a place where it is."""
    if limit.move == MOVED_IN:
        return []
    firm = generation.firm
    moves = plan.moves[:, limit.move]
    if limit.is_minimum:
        least = firm.least_allowed[limit.move]
        is_held = (moves <= least + _SLIVER) & (least > 0)
    elif limit.is_cap:
        is_held = moves >= firm.most_allowed[limit.move] - _SLIVER
    else:
        return []
    is_counted = firm.limit_weights(limit) > 0
    practices = np.flatnonzero((is_held[:, :, limit.year] & is_counted).any(axis=1))
    held = [generation.subproblems[p] for p in practices]
    held.sort(key=lambda subproblem: -subproblem.firm.opening.sum())
    return held[: tuning.PRACTICES_PRICED]


def _gain(
    generation: ColumnGeneration, eased: Firm, clock: Clock, subproblem: Subproblem
) -> float:
    """Return what a practice gains from one more person in the best of its places."""
    freer = Subproblem(
        index=subproblem.index,
        firm=eased.only(subproblem.index),
        coupling=generation.coupling,
        solver=generation.solver,
        headcount=subproblem.window,
    )
    floor = subproblem.best_value(generation.centre)
    terms = subproblem.terms(generation.centre)
    effort = Effort(_TOLERANCE * generation.firm.money_unit, depth=1)
    tight = subproblem.firm.most_allowed[:, 0]
    wide = freer.caps(freer.window)
    if freer.keeps_to_a_corridor(wide):
        # One person more changes the best plan little.
        best_moves = subproblem.best_moves(generation.centre)
        terms, wide = freer.corridor(best_moves, terms, wide)
        effort = effort._replace(depth=0)

    plans = freer.find(terms, wide, floor=floor, effort=effort, clock=clock)
    beyond = np.argwhere((plans.moves[:1] > tight + _SLIVER).any(axis=0))
    eases_a_minimum = (freer.firm.least_allowed < subproblem.firm.least_allowed).any()
    if not len(beyond) and not eases_a_minimum:
        return 0.0
    if len(beyond) <= 1:
        return float(plans.values.max(initial=floor) - floor)

    # The best plan uses the one person at several places, so try each of them alone.
    best = floor
    for move, grade, year in beyond:
        caps = np.minimum(tight, wide)
        caps[move, grade, year] = wide[move, grade, year]
        plans = freer.find(terms, caps, floor=best, effort=effort, clock=clock)
        best = max([best, *plans.values])
    return best - floor
