"""When there is no plan: what conflicts, and the smallest change found that restores one."""

from __future__ import annotations

import math
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace

import numpy as np

from .. import schema
from ..errors import Address
from ..model.accounts import binds, limit_use
from ..model.breaches import broken_limits
from ..model.firm import Firm
from ..model.flows import play
from ..model.limits import Limit, LimitKind
from ..model.moves import HEADCOUNT, HIRED
from ..model.plan import Plan
from .backends.solvers import Solver
from .clock import Clock
from .decomposition.column_generation import ColumnGeneration
from .decomposition.feasibility import least_overrun, stock_practices

_NAMED = 3
_ANY_CHANGE = 1e6


@dataclass(frozen=True)
class Adviser:
    """Each piece of advice has been tried: a plan was found with it."""

    firm: Firm
    solver: Solver
    workers: Executor
    clock: Clock
    min_income_cells: Sequence[Sequence[Address]]

    def explain(self, proved: bool) -> str:
        firm = self.firm
        generation = ColumnGeneration(
            firm, self.solver, self.workers, limits_may_overrun=True
        )
        stock_practices(generation, firm.money_unit, self.clock, give_up=False)
        if empty := [
            subproblem.index
            for subproblem in generation.subproblems
            if not len(subproblem.columns)
        ]:
            return self._beyond_reach(empty) if proved else ""
        pick, multipliers = least_overrun(generation, self.clock)
        plan = play(firm, pick.moves)
        plan = (
            generation.coupling.transfers.added_to(plan) if firm.has_transfers else plan
        )
        over = broken_limits(firm, plan, firm.limits)
        priced = [
            one
            for one, price in zip(
                firm.limits, multipliers[generation.coupling.limits], strict=True
            )
            if price
        ]
        return (
            self._conflict(
                plan, over, [one for one in priced if binds(firm, plan, one)], proved
            )
            if over
            else ""
        )

    def _conflict(
        self, plan: Plan, over: list[Limit], tight: list[Limit], proved: bool
    ) -> str:
        firm, year = self.firm, min(limit.year for limit in over)
        use = np.sum(
            [
                limit_use(firm, plan, limit)
                / max(limit.amount, 1)
                * (not limit.is_minimum)
                for limit in over
            ],
            axis=0,
        )
        blamed = [
            int(p)
            for p in np.argsort(-use, kind="stable")
            if use[p] > 0 and firm.min_income[p].any()
        ]
        raised = self._raised_limits(plan, over)
        cut = (
            0
            if not blamed
            else self._smallest_cut(
                blamed if len(blamed) <= _NAMED else list(range(len(firm.practices)))
            )
        )
        limits = _listed(
            list(dict.fromkeys(_named(limit) for limit in (*over, *tight))), 6
        )
        cannot = "can't" if proved else "wasn't found to"
        if blamed and cut != 0:
            whose = "its" if len(blamed) == 1 else "their"
            problem = f"{self._practices(blamed, year)} {cannot} reach {whose} Min income in {firm.years[year]}"
        else:
            tried = ", and lowering Min income didn't help" if blamed else ""
            problem = (
                f"the firm {cannot} stay within the limits in {firm.years[year]}{tried}"
            )
        allow = _listed(
            list(dict.fromkeys(_allowance(firm, limit) for limit in raised)),
            len(raised),
        )
        which = (
            "the minimum"
            if len(blamed) == 1
            else "those minimums"
            if len(blamed) <= _NAMED
            else "every Min income"
        )
        lower = f", or lower {which} by {cut}% in each year" if cut else ""
        short = (
            " Short hours don't count towards a Min income."
            if cut and firm.max_short.any()
            else ""
        )
        return f"With {limits}, {problem}. Allow {allow}{lower}.{short}"

    def _beyond_reach(self, practices: list[int]) -> str:
        firm = self.firm
        if firm.leaving[practices].any() and self._has_plan(
            replace(firm, leaving=0 * firm.leaving)
        ):
            names = _listed([str(firm.practices[p]) for p in practices], _NAMED)
            return f"{names} can't have all the people who are known to leave. Check Leaving on the Known moves tab."
        cut = self._smallest_cut(practices)
        advice = f"Lower it by {cut}% in every year, or lower" if cut else "Lower"
        return (
            f"{self._practices(practices, 0)} can't reach the Min income even with no limits, because new people "
            f"bill nothing in their first year. {advice} the Hiring learning loss on the Grades tab."
        )

    def _practices(self, practices: list[int], year: int) -> str:
        cells = self.min_income_cells
        return _listed(
            [
                f"{self.firm.practices[p]} ({cells[p][year] if cells else 'Demand'})"
                for p in practices
            ],
            _NAMED,
        )

    def _raised_limits(self, plan: Plan, over: list[Limit]) -> list[Limit]:
        """To what this plan uses, or a little more if the search needs that to find a plan again."""
        kept = tuple(limit for limit in self.firm.limits if limit not in over)
        options = [
            [_eased(self.firm, plan, limit, room) for limit in over]
            for room in (1, 1.002, 1.01, 1.05)
        ]
        found = (
            one
            for one in options
            if self._has_plan(replace(self.firm, limits=(*kept, *one)))
        )
        return next(found, options[0])

    def _smallest_cut(self, practices: list[int]) -> int | None:
        """In percent of these practices' Min income. Zero if no cut helps; None if time ran out first."""

        def helps(percent: int) -> bool:
            min_income = self.firm.min_income.copy()
            min_income[practices] *= 1 - percent / 100
            return self._has_plan(replace(self.firm, min_income=min_income))

        too_little, enough = 0, 100
        if not practices or not helps(enough):
            return None if self.clock.expired else 0
        while enough - too_little > 1 and not self.clock.expired:
            middle = (too_little + enough) // 2
            too_little, enough = (
                (too_little, middle) if helps(middle) else (middle, enough)
            )
        return enough

    def _has_plan(self, firm: Firm) -> bool:
        if self.clock.expired:
            return False
        generation = ColumnGeneration(firm, self.solver, self.workers)
        stock_practices(generation, firm.money_unit, self.clock)
        return (
            generation.is_stocked
            and least_overrun(generation, self.clock, give_up=True)[0].keeps_limits
        )


def known_conflict(firm: Firm) -> str:
    """Where the known joiners alone break a cap, which takes no search to see."""
    broken = []
    for limit in firm.limits:
        used = float((firm.limit_weights(limit) * firm.joining[:, :, limit.year]).sum())
        if (
            limit.is_cap
            and limit.move in (HIRED, HEADCOUNT)
            and used > limit.amount * (1 + 1e-9) + 1e-6
        ):
            broken.append((limit, replace(limit, amount=math.ceil(used - 1e-6))))
    if not broken:
        return ""
    names = _listed(list(dict.fromkeys(_named(limit) for limit, _ in broken)), 6)
    allow = _listed([_allowance(firm, eased) for _, eased in broken], len(broken))
    return f"Those Joining on the Known moves tab count towards {names}, and alone exceed it. Allow {allow}."


def _eased(firm: Firm, plan: Plan, limit: Limit, room: float) -> Limit:
    used = float(limit_use(firm, plan, limit).sum())
    if limit.kind != LimitKind.MAX_HIRING_CHANGE:
        return replace(
            limit,
            amount=math.floor(used / room + 1e-6)
            if limit.is_minimum
            else math.ceil(used * room - 1e-6),
        )
    return _for_a_change(
        limit, float(limit_use(firm, plan, limit, limit.year - 1).sum()), used, room
    )


def _for_a_change(limit: Limit, before: float, hires: float, room: float = 1) -> Limit:
    # After a year with no hires, no share is enough.
    share = (
        math.ceil(100 * room * (abs(hires - before) - 1) / before) / 100
        if before > 1e-6
        else _ANY_CHANGE
    )
    return replace(limit, amount=share)


def _amount(limit: Limit) -> str:
    return (
        f"{limit.amount:.0%}"
        if limit.kind == LimitKind.MAX_HIRING_CHANGE
        else f"{limit.amount:,.15g}"
    )


def _named(limit: Limit) -> str:
    limit = limit.stands_for[0] if limit.stands_for else limit
    return f"{limit.kind} = {_amount(limit)} ({limit.source})"


def _allowance(firm: Firm, limit: Limit) -> str:
    year = firm.years[limit.year]
    limit = (
        _for_a_change(*limit.stands_for, limit.amount) if limit.stands_for else limit
    )
    scope = "" if limit.scope == Limit.scope else f" for {limit.scope}"
    is_unbounded = (
        limit.kind == LimitKind.MAX_HIRING_CHANGE
        and limit.amount > schema.MAX_HIRING_CHANGE.high
    )
    amount = "any hiring change" if is_unbounded else limit.kind.phrase(_amount(limit))
    return f"{amount}{scope} in {year}"


def _listed(names: list[str], most: int) -> str:
    shown = names[:most] + ([f"{len(names) - most} more"] if len(names) > most else [])
    return " and ".join(filter(None, [", ".join(shown[:-1]), shown[-1]]))
