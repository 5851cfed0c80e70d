"""The relaxation is the whole firm as one LP in FTE.

It gives a good first plan within a second, and prices to start the decomposition from.
"""

from __future__ import annotations

import math

import numpy as np

from ...model.arrays import Floats
from ...model.firm import Firm
from ...model.flows import play
from ...model.formulation import Model, define_pyramid
from ...model.moves import HEADCOUNT
from ...model.plan import Plan
from .. import tuning
from ..backends import highs
from ..backends.reply import SolverRequest
from ..clock import Clock
from .disjunctions import Disjunctions
from .firm_lp import FirmLp
from .rounding import in_whole_people


class Relaxation:
    """A relaxation holds the firm's LP, its prices, and the best plan in FTE so far.

    It knows nothing of offsets, so one serves every round of carried remainders. The
    prices are those without the either-or rules, and zero if the LP wasn't solved.
    """

    def __init__(self, firm: Firm, clock: Clock) -> None:
        self._lp = FirmLp(firm)
        self._disjunctions = Disjunctions(self._lp)
        self._passes_left = tuning.DISJUNCTION_PASSES
        if self._disjunctions.are_many:
            self._passes_left = 0

        if self._lp.solve(clock) > -math.inf:
            self.limit_prices = self._lp.limit_prices()
            self.pool_prices = self._lp.pool_prices()
        else:
            self.limit_prices = np.zeros(len(firm.limits))
            self.pool_prices = np.zeros(self._lp.pool_row_count)

        self.plan: Plan | None = None
        self._worth = self._disjunctions.dive(clock)
        self._keep_plan(clock)

    def improve(self, enough: float, clock: Clock) -> None:
        """Pass over the disjunctions until a pass gains less money than `enough`."""
        first_worth = self._worth
        while self.plan and self._passes_left and not clock.expired:
            worth_before = self._worth
            self._worth = self._disjunctions.improve(worth_before, clock)
            if clock.expired:
                break
            if self._worth - worth_before > enough:
                self._passes_left -= 1
            else:
                self._passes_left = 0
        if self._worth > first_worth:
            self._keep_plan(Clock.lasting(1))

    def moves_for(self, firm: Firm, clock: Clock) -> Floats | None:
        """Return the plan's moves as this firm counts people, if there are any.

        For whole people they are rounded under the firm's own offsets.
        """
        if self.plan is None:
            return None
        if firm.whole_people:
            return in_whole_people(self._disjunctions, firm, clock)
        return self.plan.moves

    def _keep_plan(self, clock: Clock) -> None:
        # Solved again, the LP may land on an equal plan that breaks a rule where there
        # is no side yet. So this dives once more.
        if self._worth > -math.inf and self._disjunctions.dive(clock) > -math.inf:
            self.plan = play(self._lp.firm, self._lp.moves())


def relaxed_bound(firm: Firm, clock: Clock) -> float:
    """Return a bound on every plan's worth in money, from an LP.

    That LP drops the either-or rules, and lets each count lie anywhere that rounding
    could put it.
    """
    if clock.expired:
        return math.inf
    model = Model(firm, firm.most_allowed[HEADCOUNT], firm.money_unit, relaxed=True)
    define_pyramid(model)
    reply = highs.solve(model.problem, SolverRequest(), clock)
    return float(reply.bound * firm.money_unit)
