"""Feasibility finds any plan that keeps the limits, or proves that there is none.

Profit only breaks ties here.
"""

from __future__ import annotations

import copy
import math
from functools import partial

import numpy as np

from ...model.arrays import Floats
from .. import tuning
from ..clock import Clock
from ..practice.seam import Effort
from .column_generation import ColumnGeneration
from .coupling import Coupling
from .picking import Pick, best_pick, dive, repicked
from .proof import Proof
from .subproblem import Subproblem

_DEPTH_OF_A_PROOF = 2
_TOLERANCE = 1e-3  # salaries, for each practice's search
_CLEARLY_BELOW_ZERO = 1e-4  # salaries
_SHORTFALL = 1e-6  # people
_NODES = 200  # for a last try by the integer master


def stock_practices(
    generation: ColumnGeneration, tolerance: float, clock: Clock, give_up: bool = True
) -> bool:
    """Get each practice a plan of its own, and tell whether one is proved to have none.

    With `give_up`, it stops at the first practice that has none.
    """
    effort = Effort(tolerance, _DEPTH_OF_A_PROOF)
    impossible: list[Subproblem] = []

    def stock(subproblem: Subproblem) -> None:
        if impossible and give_up:
            return
        subproblem.explore(
            generation.centre, profit_weight=1, margin=0, effort=effort, clock=clock
        )
        if len(subproblem.columns):
            return
        terms = subproblem.terms(generation.centre)
        caps = subproblem.provable_caps(terms, -math.inf, clock)
        bound = subproblem.search(
            terms, caps, floor=-math.inf, effort=effort, clock=clock
        )
        if bound == -math.inf:
            impossible.append(subproblem)

    without_a_plan = [
        subproblem
        for subproblem in generation.subproblems
        if not len(subproblem.columns)
    ]
    generation.each(stock, without_a_plan)
    return bool(impossible)


def least_overrun(
    generation: ColumnGeneration, clock: Clock, give_up: bool = False
) -> tuple[Pick, Floats]:
    """Return the pick that comes closest to keeping the limits, and multipliers.

    The multipliers say which limits are in its way. With `give_up`, it stops as soon
    as keeping them looks impossible.
    """
    unit = generation.firm.money_unit
    coupling = _limits_alone(generation.coupling)
    effort = Effort(_TOLERANCE * unit, depth=1)
    clearly = tuning.CLEARLY_OVER * unit
    weight = tuning.TIE_BREAK
    without_profit = partial(generation.estimate, profit_weight=0)
    zero = np.zeros(coupling.size)

    strongest = zero
    pick = Pick.at_prices(generation, zero).descend(clock)
    _make_up_shortfalls(pick, effort._replace(depth=0), clock)
    for _ in range(tuning.FEASIBILITY_ROUNDS):
        if pick.keeps_limits:
            break
        multipliers = generation.next_multipliers(
            zero, unit, clock, profit_weight=weight, coupling=coupling
        )
        if multipliers is None:
            break
        before = generation.estimate(multipliers, weight)
        generation.explore(multipliers, effort, clock, profit_weight=weight)
        strongest = min(strongest, multipliers, key=without_profit)
        if give_up and without_profit(strongest) < -clearly:
            return pick, strongest
        pick.descend(clock)
        pick = best_pick(
            pick, Pick.at_prices(generation, multipliers, weight).descend(clock)
        )
        if generation.estimate(multipliers, weight) - before < clearly:
            break
    return _after_last_tries(pick, effort, clock), strongest


def proves_impossible(
    generation: ColumnGeneration, multipliers: Floats, clock: Clock
) -> bool:
    """Tell whether these multipliers prove that no plan keeps the limits.

    With profit left out every plan is worth zero, so a bound below zero proves it.
    """
    margin = _CLEARLY_BELOW_ZERO * generation.firm.money_unit
    if not generation.estimate(multipliers, profit_weight=0) < -margin:
        return False
    effort = Effort(margin / len(generation.subproblems), _DEPTH_OF_A_PROOF)
    proof = Proof(generation, multipliers, clock, profit_weight=0)
    return proof.bound(effort) < -margin


def _after_last_tries(pick: Pick, effort: Effort, clock: Clock) -> Pick:
    """Try a dive, responses and the integer master, while the pick breaks limits."""
    generation = pick.generation
    if not pick.keeps_limits and generation.mixture:
        dived = dive(generation, generation.mixture, effort=effort, clock=clock)
        pick = best_pick(pick, dived)
    _make_up_shortfalls(pick, effort, clock)
    if pick.keeps_limits:
        return pick
    unit = generation.firm.money_unit
    return repicked(pick, nodes=_NODES, tolerance=unit, clock=clock)


def _make_up_shortfalls(pick: Pick, effort: Effort, clock: Clock) -> None:
    """Let each practice respond, twice over, while a limit that is no cap is broken.

    One practice can usually meet a minimum by itself. A price on the minimum alone
    would have them all hire without end.
    """
    coupling = pick.coupling
    for _ in range(2):
        for subproblem in pick.generation.subproblems:
            is_broken = pick.excess[coupling.limits] > _SHORTFALL
            if is_broken[~coupling.is_cap].any():
                pick.respond(subproblem, effort, clock)


def _limits_alone(coupling: Coupling) -> Coupling:
    """Return the coupling without the pyramid's penalty."""
    alone = copy.copy(coupling)
    alone.penalty = np.zeros_like(coupling.penalty)
    return alone
