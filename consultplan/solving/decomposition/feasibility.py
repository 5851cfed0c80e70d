"""Finds any plan that keeps the limits, or proves that there is none. Profit only breaks ties here."""

from __future__ import annotations

import copy
import math

import numpy as np

from ...model.firm import Floats
from ..clock import Clock
from ..practice.seam import Effort
from .column_generation import Market
from .coupling import Coupling
from .picking import Pick, dive, repicked
from .proof import Proof
from .subproblem import Planner

_TIE_BREAK = 1e-4
_ROUNDS = 40


def stock_practices(market: Market, tolerance: float, clock: Clock) -> list[Planner]:
    """Get each practice a plan of its own. Returns those that are proved to have none."""

    def is_impossible(planner: Planner) -> bool:
        terms, effort = planner.terms(market.centre), Effort(tolerance, 2)
        planner.explore(market.centre, 1, 0, effort, clock)
        caps = planner.provable_caps(terms, -math.inf, clock)
        return not len(planner.pool) and planner.search(terms, caps, -math.inf, effort, clock) == -math.inf

    empty = [planner for planner in market.planners if not len(planner.pool)]
    return [one for one, impossible in zip(empty, market.each(is_impossible, empty), strict=True) if impossible]


def least_overrun(market: Market, clock: Clock, give_up: bool = False) -> tuple[Pick, Floats]:
    """The pick found closest to keeping the limits, and multipliers that say which of them are in its way.

    With `give_up` it stops as soon as keeping them looks impossible.
    """
    unit, coupling = market.firm.money_unit, _limits_alone(market.coupling)
    effort, zero = Effort(1e-3 * unit, 1), np.zeros(coupling.size)
    pick, strongest = Pick.at(market, zero).descend(clock), zero
    for _ in range(_ROUNDS):
        multipliers = None if pick.keeps_limits else market.next_multipliers(zero, unit, clock, _TIE_BREAK, coupling)
        if multipliers is None:
            break
        before = market.estimate(multipliers, _TIE_BREAK)
        market.explore(multipliers, effort, clock, _TIE_BREAK)
        strongest = min(strongest, multipliers, key=lambda one: market.estimate(one, 0))
        if give_up and market.estimate(strongest, 0) < -0.01 * unit:
            return pick, strongest
        pick = max(
            pick.descend(clock), Pick.at(market, multipliers, _TIE_BREAK).descend(clock), key=lambda one: one.score
        )
        if market.estimate(multipliers, _TIE_BREAK) - before < 0.01 * unit:
            break
    if not pick.keeps_limits and market.blend:
        pick = max(pick, dive(market, market.blend, effort, clock), key=lambda one: one.score)
    if not pick.keeps_limits:
        pick = repicked(pick, 200, unit, clock)
    return pick, strongest


def proves_impossible(market: Market, multipliers: Floats, clock: Clock) -> bool:
    """With profit left out every plan is worth zero, so a bound below zero says that there is no plan."""
    margin = 1e-4 * market.firm.money_unit
    effort = Effort(margin / len(market.planners), 2)
    return market.estimate(multipliers, 0) < -margin and Proof(market, multipliers, clock, 0).bound(effort) < -margin


def _limits_alone(coupling: Coupling) -> Coupling:
    alone = copy.copy(coupling)
    alone.penalty = np.zeros_like(coupling.penalty)
    return alone
