"""The whole firm as one LP in FTE: a good first plan within a second, and prices to start the decomposition from."""

from __future__ import annotations

import math

import numpy as np

from ...model.arrays import Floats
from ...model.firm import Firm
from ...model.flows import play
from ...model.formulation import Model, define_pyramid
from ...model.moves import HEADCOUNT, MOVE_COUNT
from ...model.plan import Plan
from .. import tuning
from ..backends import highs
from ..backends.reply import Request
from ..clock import Clock
from .disjunctions import Disjunctions
from .firm_lp import FirmLp
from .rounding import in_whole_people


class Relaxation:
    """It knows nothing of offsets, so one serves every round of carried remainders."""

    def __init__(self, firm: Firm, clock: Clock) -> None:
        self._lp = FirmLp(firm)
        self._disjunctions = Disjunctions(self._lp)
        self._passes_left = (
            0 if self._disjunctions.are_many else tuning.DISJUNCTION_PASSES
        )
        self.plan: Plan | None = None  # in FTE
        has_solution = self._lp.solve(clock) > -math.inf
        self.limit_prices = (
            self._lp.limit_prices() if has_solution else np.zeros(len(firm.limits))
        )
        self.pool_prices = self._lp.pool_prices() * has_solution
        self._worth = self._disjunctions.dive(clock)
        self._keep_plan(clock)

    def improve(self, enough: float, clock: Clock) -> None:
        """Until a pass over the disjunctions gains less than `enough`."""
        first = self._worth
        while self.plan and self._passes_left and not clock.expired:
            before = self._worth
            self._worth = self._disjunctions.improve(before, clock)
            if not clock.expired:
                self._passes_left = (
                    self._passes_left - 1 if self._worth - before > enough else 0
                )
        if self._worth > first:
            self._keep_plan(Clock.lasting(1))

    def moves_for(self, firm: Firm, clock: Clock) -> Floats | None:
        """As that firm counts people."""
        if self.plan is None:
            return None
        return (
            in_whole_people(self._disjunctions, firm, clock)
            if firm.whole_people
            else self.plan.moves
        )

    def _keep_plan(self, clock: Clock) -> None:
        # Solved again, the LP may land on an equal plan that breaks a rule where there is no side yet.
        if self._worth > -math.inf and self._disjunctions.dive(clock) > -math.inf:
            self.plan = play(
                self._lp.firm, self._lp.values()[:MOVE_COUNT].swapaxes(0, 1)
            )


def relaxed_bound(firm: Firm, clock: Clock) -> float:
    """From the LP that drops the either-or rules, and lets each count lie anywhere that rounding could put it."""
    if clock.expired:
        return math.inf
    model = Model(firm, firm.most_allowed[HEADCOUNT], firm.money_unit, relaxed=True)
    define_pyramid(model)
    return float(highs.solve(model.problem, Request(), clock).bound * firm.money_unit)
