"""The incumbent is the best plan and the best bound so far.

Nothing becomes the best plan without passing the verifier.
"""

from __future__ import annotations

import logging
import math
from dataclasses import dataclass, field, replace
from functools import cached_property

from ..model.accounts import objective, profit
from ..model.arrays import Floats
from ..model.caps import ceiling
from ..model.firm import Firm
from ..model.flows import play
from ..model.plan import Plan
from ..model.remainders import off_the_rates
from ..model.verifier import broken_rules
from .messages import Message
from .transfers import Transfers

_SAME_MONEY = 1e-6  # of a salary: as close as the solvers can tell two values apart
_LAST_BITS = 1e-9  # of a salary: a plan that is no better than this doesn't replace one

_log = logging.getLogger(__name__)


@dataclass(eq=False)
class Incumbent:
    """An incumbent keeps the best valid plan that it is offered, and the lowest bound.

    Its objective and its bound are in money, before overheads.
    """

    firm: Firm
    target_gap: float
    plan: Plan | None = None
    objective: float = -math.inf
    # This is the worth of one more unit of each limit, by the limit's index.
    limit_prices: dict[int, float] = field(default_factory=dict)
    messages: list[Message] = field(default_factory=list)
    # The time limit ended a stage, so that more time may do better.
    cut_short: bool = False
    # The plan's exits are further from their rates than carried remainders allow.
    is_off_the_rates: bool = False
    # This is the best plan whose exits aren't, and its worth.
    _plan_on_the_rates: Plan | None = None
    _objective_on_the_rates: float = -math.inf
    _bound: float = field(init=False)

    def __post_init__(self) -> None:
        self._bound = ceiling(self.firm)

    @property
    def bound(self) -> float:
        """Return what no plan can be worth more than."""
        if self._bound - self.objective <= self._noise:
            return self.objective
        return self._bound

    @property
    def gap(self) -> float:
        """Return (bound − objective) ÷ objective, or infinity without a plan."""
        if self.plan is None:
            return math.inf
        return (self.bound - self.objective) / max(abs(self.objective), 1)

    @property
    def tolerance(self) -> float:
        """Return the target gap in money."""
        worth = self.objective if self.plan else self._bound
        return max(self.target_gap * max(abs(worth), 1), self._noise)

    @property
    def impossible(self) -> bool:
        """Tell whether the firm is proved to have no plan."""
        return self.plan is None and self._bound == -math.inf

    @property
    def is_closed(self) -> bool:
        """Tell whether the target gap is reached, or no plan is possible."""
        return self.impossible or self.gap <= self.target_gap

    @property
    def profit(self) -> float:
        """Return the plan's profit in the years shown, after overheads."""
        if self.plan is None:
            return -math.inf
        shown = profit(self.firm, self.plan)[:, :, : self.firm.shown_years]
        return float(shown.sum() - self.firm.overheads.sum())

    @property
    def _noise(self) -> float:
        return _SAME_MONEY * self.firm.money_unit

    @cached_property
    def _transfers(self) -> Transfers:
        return Transfers(self.firm)

    def offer(self, moves: Floats) -> None:
        """Play these moves with their best transfers, and keep a better, valid plan."""
        plan = play(self.firm, moves)
        if self.firm.has_transfers:
            plan = self._transfers.added_to(plan)
        worth = objective(self.firm, plan)
        least_gain = _LAST_BITS * self.firm.money_unit
        if worth <= self._objective_on_the_rates + least_gain:
            return
        if broken := broken_rules(self.firm, plan, worth):
            _log.info("A plan was turned down: %s", broken[:3])
            return

        is_off = self.firm.carries_remainders and off_the_rates(self.firm, plan) > 0
        if not is_off:
            self._objective_on_the_rates = worth
            self._plan_on_the_rates = plan
        if worth > self.objective + least_gain:
            self.objective = worth
            self.plan = plan
            self.is_off_the_rates = is_off

    def tighten_bound(self, bound: float) -> None:
        """Lower the bound to this one, which must hold for every plan beating the best.

        Minus infinity says that there is no such plan.
        """
        self._bound = min(self._bound, bound)

    def on_the_rates(self) -> Incumbent:
        """Return a copy that has the best plan whose exits follow the rates.

        Its bound is the same.
        """
        copy = replace(
            self,
            plan=self._plan_on_the_rates,
            objective=self._objective_on_the_rates,
            is_off_the_rates=False,
            messages=list(self.messages),
        )
        copy._bound = max(self._bound, self.objective)
        return copy
