"""Finds any plan that keeps the limits, or proves that there is none. Profit only breaks ties here."""

from __future__ import annotations

import copy
import math

import numpy as np

from ...model.arrays import Floats
from .. import tuning
from ..clock import Clock
from ..practice.seam import Effort
from .column_generation import ColumnGeneration
from .coupling import Coupling
from .picking import Pick, dive, repicked
from .proof import Proof
from .subproblem import Subproblem


def stock_practices(
    generation: ColumnGeneration, tolerance: float, clock: Clock, give_up: bool = True
) -> bool:
    """Get each practice a plan of its own. Returns whether one is proved to have none, at which it may `give_up`."""
    impossible: list[Subproblem] = []

    def stock(subproblem: Subproblem) -> None:
        if impossible and give_up:
            return
        terms, effort = subproblem.terms(generation.centre), Effort(tolerance, 2)
        subproblem.explore(generation.centre, 1, 0, effort, clock)
        if not len(subproblem.columns):
            caps = subproblem.provable_caps(terms, -math.inf, clock)
            if subproblem.search(terms, caps, -math.inf, effort, clock) == -math.inf:
                impossible.append(subproblem)

    generation.each(
        stock,
        [
            subproblem
            for subproblem in generation.subproblems
            if not len(subproblem.columns)
        ],
    )
    return bool(impossible)


def least_overrun(
    generation: ColumnGeneration, clock: Clock, give_up: bool = False
) -> tuple[Pick, Floats]:
    """The pick found closest to keeping the limits, and multipliers that say which of them are in its way.

    With `give_up` it stops as soon as keeping them looks impossible.
    """
    unit, coupling = generation.firm.money_unit, _limits_alone(generation.coupling)
    effort, zero = Effort(1e-3 * unit, 1), np.zeros(coupling.size)
    pick, strongest = Pick.at(generation, zero).descend(clock), zero
    _make_up_shortfalls(pick, effort._replace(depth=0), clock)
    for _ in range(tuning.FEASIBILITY_ROUNDS):
        multipliers = (
            None
            if pick.keeps_limits
            else generation.next_multipliers(
                zero, unit, clock, tuning.TIE_BREAK, coupling
            )
        )
        if multipliers is None:
            break
        before = generation.estimate(multipliers, tuning.TIE_BREAK)
        generation.explore(multipliers, effort, clock, tuning.TIE_BREAK)
        strongest = min(
            strongest, multipliers, key=lambda one: generation.estimate(one, 0)
        )
        if give_up and generation.estimate(strongest, 0) < -tuning.CLEARLY_OVER * unit:
            return pick, strongest
        pick = max(
            pick.descend(clock),
            Pick.at(generation, multipliers, tuning.TIE_BREAK).descend(clock),
            key=lambda one: one.score,
        )
        if (
            generation.estimate(multipliers, tuning.TIE_BREAK) - before
            < tuning.CLEARLY_OVER * unit
        ):
            break
    if not pick.keeps_limits and generation.mixture:
        pick = max(
            pick,
            dive(generation, generation.mixture, effort, clock),
            key=lambda one: one.score,
        )
    _make_up_shortfalls(pick, effort, clock)
    if not pick.keeps_limits:
        pick = repicked(pick, 200, unit, clock)
    return pick, strongest


def _make_up_shortfalls(pick: Pick, effort: Effort, clock: Clock) -> None:
    """One practice can usually meet a minimum by itself. A price on it alone would have them all hire without end."""
    for subproblem in 2 * pick.generation.subproblems:
        if (pick.excess[pick.coupling.limits] > 1e-6)[~pick.coupling.is_cap].any():
            pick.respond(subproblem, effort, clock)


def proves_impossible(
    generation: ColumnGeneration, multipliers: Floats, clock: Clock
) -> bool:
    """With profit left out every plan is worth zero, so a bound below zero says that there is no plan."""
    margin = 1e-4 * generation.firm.money_unit
    effort = Effort(margin / len(generation.subproblems), 2)
    return (
        generation.estimate(multipliers, 0) < -margin
        and Proof(generation, multipliers, clock, 0).bound(effort) < -margin
    )


def _limits_alone(coupling: Coupling) -> Coupling:
    alone = copy.copy(coupling)
    alone.penalty = np.zeros_like(coupling.penalty)
    return alone
