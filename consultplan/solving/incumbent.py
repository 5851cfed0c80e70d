"""The best plan and the best bound so far. Nothing becomes the best plan without passing the verifier."""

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


@dataclass(eq=False)
class Incumbent:
    firm: Firm
    target_gap: float
    plan: Plan | None = None
    objective: float = -math.inf
    limit_prices: dict[int, float] = field(
        default_factory=dict
    )  # by limit: the worth of one more unit
    messages: list[Message] = field(default_factory=list)
    cut_short: bool = False  # by the time limit, so that more time may do better
    is_off_the_rates: bool = (
        False  # its exits are further from their rates than carried remainders allow
    )
    _on_the_rates: tuple[float, Plan | None] = (
        -math.inf,
        None,
    )  # the best whose exits aren't
    _bound: float = field(init=False)

    def __post_init__(self) -> None:
        self._bound = ceiling(self.firm)

    @property
    def bound(self) -> float:
        return (
            self.objective
            if self._bound - self.objective <= self._noise
            else self._bound
        )

    @property
    def gap(self) -> float:
        return (
            (self.bound - self.objective) / max(abs(self.objective), 1)
            if self.plan
            else math.inf
        )

    @property
    def tolerance(self) -> float:
        """The target gap, in money."""
        return max(
            self.target_gap * max(abs(self.objective if self.plan else self._bound), 1),
            self._noise,
        )

    @property
    def impossible(self) -> bool:
        return self.plan is None and self._bound == -math.inf

    @property
    def is_closed(self) -> bool:
        return self.impossible or self.gap <= self.target_gap

    @property
    def _noise(self) -> float:
        return _SAME_MONEY * self.firm.money_unit

    @cached_property
    def _transfers(self) -> Transfers:
        return Transfers(self.firm)

    def offer(self, moves: Floats) -> None:
        plan = play(self.firm, moves)
        if self.firm.has_transfers:
            plan = self._transfers.added_to(plan)
        worth = objective(self.firm, plan)
        noise = _LAST_BITS * self.firm.money_unit
        if worth <= self._on_the_rates[0] + noise:
            return
        if broken := broken_rules(self.firm, plan, worth):
            logging.getLogger(__name__).info("A plan was turned down: %s", broken[:3])
            return
        is_off = self.firm.carries_remainders and off_the_rates(self.firm, plan) > 0
        if not is_off:
            self._on_the_rates = worth, plan
        if worth > self.objective + noise:
            self.objective, self.plan, self.is_off_the_rates = worth, plan, is_off

    @property
    def profit(self) -> float:
        shown = (
            profit(self.firm, self.plan)[:, :, : self.firm.shown_years].sum()
            if self.plan
            else -math.inf
        )
        return float(shown - self.firm.overheads.sum())

    def on_the_rates(self) -> Incumbent:
        """A copy with the best plan whose exits follow the rates, and the same bound."""
        worth, plan = self._on_the_rates
        other = replace(
            self,
            plan=plan,
            objective=worth,
            is_off_the_rates=False,
            messages=list(self.messages),
        )
        other._bound = max(self._bound, self.objective)
        return other

    def tighten_bound(self, bound: float) -> None:
        """`bound` must hold for every plan better than the best so far; minus infinity says there is none."""
        self._bound = min(self._bound, bound)
