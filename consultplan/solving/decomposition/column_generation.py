"""In column generation all practices answer the same prices, which the master moves."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from dataclasses import replace
from typing import TypeVar

import numpy as np

from ...model.accounts import profit
from ...model.arrays import Floats
from ...model.firm import Firm
from ...model.guesses import first_guess
from ...model.plan import Plan
from ...model.verifier import broken_rules
from .. import tuning
from ..backends.solvers import Solver
from ..clock import Clock
from ..practice.seam import Effort
from .coupling import Coupling
from .known_plans import Columns
from .master import Mixture, solve_relaxed_master
from .subproblem import Subproblem

Outcome = TypeVar("Outcome")

_RUNNERS_UP = 24  # for each practice
_MIXTURE_MAY_OVERRUN = 1e-4  # people, through the solver's tolerances


class ColumnGeneration:
    """Column generation holds each practice's subproblem, and the best multipliers.

    Those that have given the lowest bound are the `centre`, and the next may differ
    from them by the `reach`. If `limits_may_overrun`, no limit binds a practice's own
    plans, and only the master sees the limits.
    """

    def __init__(
        self,
        firm: Firm,
        solver: Solver,
        workers: Executor,
        limits_may_overrun: bool = False,
    ) -> None:
        self.firm = firm
        self.solver = solver
        self.workers = workers
        self.coupling = Coupling(firm)
        self.centre = np.zeros(self.coupling.size)
        self.reach = tuning.FIRST_REACH * firm.money_unit
        self.mixture: Mixture | None = None  # the master's latest

        guess = first_guess(firm)
        inner = replace(firm, limits=()) if limits_may_overrun else firm
        self.subproblems = [
            Subproblem(
                index=p,
                firm=inner.only(p),
                coupling=self.coupling,
                solver=solver,
                headcount=headcount,
            )
            for p, headcount in enumerate(guess.headcount)
        ]
        self._stock_valid_parts(guess, inner)

    def _stock_valid_parts(self, guess: Plan, inner: Firm) -> None:
        """Give each practice its part of the guess, if that part keeps its rules."""
        moves = guess.moves
        profits = profit(self.firm, guess).sum(axis=(1, 2))
        # One check of the whole firm is far quicker than one for each practice.
        suits_all = not broken_rules(inner, guess)
        for p, practice in enumerate(self.subproblems):
            if suits_all or not broken_rules(practice.firm, guess.with_practices([p])):
                practice.add(moves[p : p + 1], profits[p : p + 1])

    def carry_on_from(self, earlier: ColumnGeneration) -> None:
        """Take over earlier multipliers, and the practices with the same offsets."""
        self.centre = earlier.centre
        self.reach = min(earlier.reach, self.reach)
        for index, old in enumerate(earlier.subproblems):
            new = self.subproblems[index]
            if np.array_equal(old.firm.offsets, new.firm.offsets):
                # What was proved rested on the other practices too.
                old.proven = new.proven
                self.subproblems[index] = old

    def start_at(self, limit_prices: Floats, pool_prices: Floats) -> None:
        """Take the first multipliers from the duals of the whole firm's LP."""
        self.centre[self.coupling.limits] = limit_prices * self.coupling.limit_units
        self.coupling.set_pool_prices(self.centre, pool_prices)
        if self.firm.has_transfers:
            self.reach = tuning.REACH_FOR_TRANSFERS * self.firm.money_unit

    @property
    def is_stocked(self) -> bool:
        """Tell whether every practice has a plan of its own."""
        return all(len(subproblem.columns) for subproblem in self.subproblems)

    @property
    def plans_known(self) -> int:
        """Count the plans of all the practices."""
        return sum(len(subproblem.columns) for subproblem in self.subproblems)

    def follow(self, guide: Plan) -> None:
        """Centre each practice's first corridor on this plan.

        It may be in FTE, or under other offsets.
        """
        for subproblem, moves in zip(self.subproblems, guide.moves, strict=True):
            subproblem.guide = moves
            subproblem.widen_window(moves)

    def stock(self, plan: Plan) -> list[Columns]:
        """Give each practice its part of a plan of the firm, and return those parts."""
        moves = plan.moves
        profits = profit(self.firm, plan.without_transfers).sum(axis=(1, 2))
        parts = []
        for p, subproblem in enumerate(self.subproblems):
            positions = subproblem.add(moves[p : p + 1], profits[p : p + 1])
            parts.append(subproblem.columns.only(positions))
        return parts

    def each(
        self,
        work: Callable[[Subproblem], Outcome],
        subproblems: Iterable[Subproblem] | None = None,
        urgency: Mapping[Subproblem, float] | None = None,
    ) -> list[Outcome]:
        """Work on each practice on all cores, and return the outcomes in order.

        The most urgent start first. By default those are the largest, so that no large
        one is left for last.
        """
        chosen = list(self.subproblems if subproblems is None else subproblems)
        if not urgency:
            urgency = {subproblem: subproblem.window.sum() for subproblem in chosen}
        jobs = {
            subproblem: self.workers.submit(work, subproblem)
            for subproblem in sorted(chosen, key=lambda practice: -urgency[practice])
        }
        return [jobs[subproblem].result() for subproblem in chosen]

    def estimate(self, multipliers: Floats, profit_weight: float = 1.0) -> float:
        """Return what the bound would be if no better plans were left to find."""
        best = math.fsum(
            subproblem.best_value(multipliers, profit_weight)
            for subproblem in self.subproblems
        )
        return best + self.coupling.refund(multipliers)

    def explore(
        self,
        multipliers: Floats,
        effort: Effort,
        clock: Clock,
        profit_weight: float = 1.0,
    ) -> None:
        """Let every practice look for better plans at these multipliers."""
        margin = tuning.DEEP_MARGIN if effort.depth else 0

        def explore_practice(subproblem: Subproblem) -> None:
            subproblem.explore(
                multipliers, profit_weight, margin=margin, effort=effort, clock=clock
            )

        self.each(explore_practice)

    def find_runners_up(self, slack: float, clock: Clock) -> None:
        """Find plans within `slack` of the best at the centre.

        They are spare parts for making a pick fit.
        """

        def find(subproblem: Subproblem) -> None:
            subproblem.search_near(
                subproblem.best_moves(self.centre),
                subproblem.terms(self.centre),
                subproblem.caps(subproblem.window),
                floor=subproblem.best_value(self.centre) - slack,
                effort=Effort(tolerance=0),
                clock=clock,
                keep=_RUNNERS_UP,
            )

        if self.firm.whole_people:
            self.each(find)

    def next_multipliers(
        self,
        centre: Floats,
        reach: float,
        clock: Clock,
        *,
        profit_weight: float = 1.0,
        coupling: Coupling | None = None,
    ) -> Floats | None:
        """Solve the master, keep its mixture, and return its multipliers.

        Return None if it isn't solved. A `coupling` stands in for the firm's own.
        """
        shortlists = [
            _shortlist(subproblem, centre, profit_weight)
            for subproblem in self.subproblems
        ]
        offers = [
            subproblem.columns.only(plans)
            for subproblem, plans in zip(self.subproblems, shortlists, strict=True)
        ]
        mixture = solve_relaxed_master(
            coupling or self.coupling,
            offers,
            centre=centre,
            reach=reach,
            solver=self.solver,
            clock=clock,
            profit_weight=profit_weight,
        )
        if mixture is None:
            return None
        for p, subproblem in enumerate(self.subproblems):
            mixed = [shortlists[p][k] for k in np.flatnonzero(mixture.weights[p])]
            earlier = [plan for plan in subproblem.in_use if plan not in mixed]
            subproblem.in_use = earlier + mixed
        self.mixture = mixture
        return mixture.multipliers

    def move_multipliers(
        self,
        effort: Effort,
        close_enough: Callable[[float], float],
        rounds: int,
        clock: Clock,
    ) -> None:
        """Move the centre until the mixture is worth nearly the estimate there.

        No prices can then do much better. Given the estimate, `close_enough` says how
        near that is.
        """
        for _ in range(rounds):
            trial = self.next_multipliers(self.centre, self.reach, clock)
            if trial is None:
                return
            at_centre = self.estimate(self.centre)
            if at_centre - self._mixture_value() <= close_enough(at_centre):
                return
            hoped = at_centre - self.estimate(trial)
            self.explore(trial, effort, clock)
            if clock.expired:
                return
            gained = self.estimate(self.centre) - self.estimate(trial)
            if gained > tuning.SERIOUS_STEP * hoped:
                self.centre = trial
            if gained > tuning.GOOD_STEP * hoped:
                self.reach *= tuning.WIDEN
            elif gained < 0:
                self.reach *= tuning.NARROW
            self.reach = min(self.reach, max(self.centre.max(), self.firm.money_unit))

    def _mixture_value(self) -> float:
        """Return the mixture's objective, or minus infinity if it breaks a limit."""
        assert self.mixture is not None
        earned, use = self.mixture.totals(self.coupling)
        excess = use - self.coupling.allowance
        if self.coupling.overrun(excess) > _MIXTURE_MAY_OVERRUN:
            return -math.inf
        return earned - float(self.coupling.pyramid_cost(excess))


def _shortlist(
    subproblem: Subproblem, centre: Floats, profit_weight: float
) -> list[int]:
    """Return the positions of the plans to offer the master, the best first."""
    ranked = np.argsort(-subproblem.values(centre, profit_weight), kind="stable")
    best = ranked[: tuning.BEST_COLUMNS].tolist()
    mixed_lately = subproblem.in_use[-tuning.MIXED_COLUMNS :]
    known = len(subproblem.columns)
    newest = range(max(known - tuning.NEWEST_COLUMNS, 0), known)
    return list(dict.fromkeys([*best, *mixed_lately, *newest]))
