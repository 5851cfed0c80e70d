"""This module advises a firm that has no plan.

It says what conflicts, and gives the smallest change found that restores a plan.
"""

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

_PRACTICES_NAMED = 3
_LIMITS_NAMED = 6
# A limit is eased to what a plan uses, with each of these factors to spare in turn.
_ROOM_TO_TRY = (1, 1.002, 1.01, 1.05)
_ANY_CHANGE = 1e6  # as a share of last year's hires
_SLIVER = 1e-6  # of a person


@dataclass(frozen=True)
class Adviser:
    """An adviser explains why a firm has no plan, and what would give it one.

    Each piece of its advice has been tried: a plan was found with it.
    """

    firm: Firm
    solver: Solver
    workers: Executor
    clock: Clock
    min_income_cells: Sequence[Sequence[Address]]  # by practice and year, if known

    def explain(self, proved: bool) -> str:
        """Return the advice, or an empty text if there is none.

        Only if the firm is `proved` to have no plan does it say that something can't be
        done.
        """
        firm = self.firm
        generation = ColumnGeneration(
            firm, self.solver, self.workers, limits_may_overrun=True
        )
        stock_practices(generation, firm.money_unit, self.clock, give_up=False)
        without_a_plan = [
            subproblem.index
            for subproblem in generation.subproblems
            if not len(subproblem.columns)
        ]
        if without_a_plan:
            return self._beyond_reach(without_a_plan) if proved else ""

        pick, multipliers = least_overrun(generation, self.clock)
        plan = play(firm, pick.moves)
        if firm.has_transfers:
            plan = generation.coupling.transfers.added_to(plan)
        broken = broken_limits(firm, plan, firm.limits)
        if not broken:
            return ""

        prices = multipliers[generation.coupling.limits]
        tight = [
            limit
            for limit, price in zip(firm.limits, prices, strict=True)
            if price and binds(firm, plan, limit)
        ]
        return self._conflict(plan, broken, tight, proved=proved)

    def _beyond_reach(self, practices: list[int]) -> str:
        """Advise on practices that have no plan even without the limits."""
        firm = self.firm
        if firm.leaving[practices].any():
            without_leavers = replace(firm, leaving=np.zeros_like(firm.leaving))
            if self._has_plan(without_leavers):
                names = [str(firm.practices[p]) for p in practices]
                return (
                    f"{_listed(names, _PRACTICES_NAMED)} can't have all the people who "
                    "are known to leave. Check Leaving on the Known moves tab."
                )

        cut = self._smallest_cut(practices)
        lower = f"Lower it by {cut}% in every year, or lower" if cut else "Lower"
        return (
            f"{self._with_their_cells(practices, year=0)} can't reach the Min income "
            "even with no limits, because new people bill nothing in their first year. "
            f"{lower} the Hiring learning loss on the Grades tab."
        )

    def _conflict(
        self, plan: Plan, broken: list[Limit], tight: list[Limit], proved: bool
    ) -> str:
        """Advise on the limits that the nearest plan breaks, or that hold it back."""
        firm = self.firm
        eased = self._eased_limits(plan, broken)
        blamed = _practices_to_blame(firm, plan, broken)
        if len(blamed) <= _PRACTICES_NAMED:
            cut = self._smallest_cut(blamed) if blamed else 0
        else:
            cut = self._smallest_cut(list(range(len(firm.practices))))

        year = min(limit.year for limit in broken)
        cannot = "can't" if proved else "wasn't found to"
        if blamed and cut != 0:
            who = self._with_their_cells(blamed, year)
            whose = "its" if len(blamed) == 1 else "their"
            problem = f"{who} {cannot} reach {whose} Min income in {firm.years[year]}"
        else:
            problem = f"the firm {cannot} stay within the limits in {firm.years[year]}"
            if blamed:
                problem += ", and lowering Min income didn't help"

        allowances = _without_repeats([_allowance(firm, limit) for limit in eased])
        remedy = f"Allow {_listed(allowances)}"
        if cut:
            remedy += f", or lower {_minimums_of(blamed)} by {cut}% in each year"

        advice = f"With {_names_of([*broken, *tight])}, {problem}. {remedy}."
        if cut and firm.max_short.any():
            advice += " Short hours don't count towards a Min income."
        return advice

    def _with_their_cells(self, practices: list[int], year: int) -> str:
        """Name these practices, each with the cell that sets its Min income."""
        names = []
        for p in practices:
            cell = self.min_income_cells[p][year] if self.min_income_cells else "Demand"
            names.append(f"{self.firm.practices[p]} ({cell})")
        return _listed(names, _PRACTICES_NAMED)

    def _eased_limits(self, plan: Plan, broken: list[Limit]) -> list[Limit]:
        """Ease the limits to what this plan uses.

        They get a little more, if the search needs that to find a plan again.
        """
        firm = self.firm
        kept = [limit for limit in firm.limits if limit not in broken]

        def eased_with(room: float) -> list[Limit]:
            return [_eased(firm, plan, limit, room=room) for limit in broken]

        for room in _ROOM_TO_TRY:
            eased = eased_with(room)
            if self._has_plan(replace(firm, limits=(*kept, *eased))):
                return eased
        return eased_with(_ROOM_TO_TRY[0])

    def _smallest_cut(self, practices: list[int]) -> int | None:
        """Find the percentage by which these practices' Min income must be lowered.

        Return zero if no cut helps, and None if time ran out first.
        """

        def helps(percent: int) -> bool:
            min_income = self.firm.min_income.copy()
            min_income[practices] *= 1 - percent / 100
            return self._has_plan(replace(self.firm, min_income=min_income))

        too_little = 0
        enough = 100
        if not helps(enough):
            return None if self.clock.expired else 0
        while enough - too_little > 1 and not self.clock.expired:
            middle = (too_little + enough) // 2
            if helps(middle):
                enough = middle
            else:
                too_little = middle
        return enough

    def _has_plan(self, firm: Firm) -> bool:
        """Tell whether a quick search finds this firm a plan that keeps its limits."""
        if self.clock.expired:
            return False
        generation = ColumnGeneration(firm, self.solver, self.workers)
        stock_practices(generation, firm.money_unit, self.clock)
        if not generation.is_stocked:
            return False
        pick, _ = least_overrun(generation, self.clock, give_up=True)
        return pick.keeps_limits


def known_conflict(firm: Firm) -> str:
    """Return advice if the known joiners alone break a cap, or else an empty text.

    That takes no search to see.
    """
    broken = []
    allowances = []
    for limit in firm.limits:
        if not limit.is_cap or limit.move not in (HIRED, HEADCOUNT):
            continue
        joining = firm.joining[:, :, limit.year]
        used = float((firm.limit_weights(limit) * joining).sum())
        if used > limit.amount * (1 + 1e-9) + _SLIVER:
            broken.append(limit)
            eased = replace(limit, amount=math.ceil(used - _SLIVER))
            allowances.append(_allowance(firm, eased))
    if not broken:
        return ""
    return (
        f"Those Joining on the Known moves tab count towards {_names_of(broken)}, "
        f"and alone exceed it. Allow {_listed(allowances)}."
    )


def _practices_to_blame(firm: Firm, plan: Plan, broken: list[Limit]) -> list[int]:
    """Return the practices with a Min income that use the broken limits, most first."""
    use = np.zeros(len(firm.practices))
    for limit in broken:
        if not limit.is_minimum:
            use += limit_use(firm, plan, limit) / max(limit.amount, 1)
    most_first = np.argsort(-use, kind="stable").tolist()
    return [p for p in most_first if use[p] > 0 and firm.min_income[p].any()]


def _eased(firm: Firm, plan: Plan, limit: Limit, room: float) -> Limit:
    """Return the limit eased to what the plan uses, with the factor `room` to spare."""
    used = float(limit_use(firm, plan, limit).sum())
    if limit.kind == LimitKind.MAX_HIRING_CHANGE:
        before = float(limit_use(firm, plan, limit, year=limit.year - 1).sum())
        return _eased_change(limit, before=before, hires=used, room=room)
    if limit.is_minimum:
        return replace(limit, amount=math.floor(used / room + _SLIVER))
    return replace(limit, amount=math.ceil(used * room - _SLIVER))


def _eased_change(limit: Limit, before: float, hires: float, room: float = 1) -> Limit:
    """Return the change, in whole percent, that allows `hires` after `before`."""
    if before <= _SLIVER:
        # After a year with no hires, no share is enough.
        return replace(limit, amount=_ANY_CHANGE)
    percent = math.ceil(100 * room * (abs(hires - before) - 1) / before)
    return replace(limit, amount=percent / 100)


def _allowance(firm: Firm, limit: Limit) -> str:
    """Put what a limit allows into words, such as "12 hires for Junior in 2027"."""
    year = firm.years[limit.year]
    if limit.stands_for:
        change, settled_hires = limit.stands_for
        limit = _eased_change(change, before=settled_hires, hires=limit.amount)

    is_a_change = limit.kind == LimitKind.MAX_HIRING_CHANGE
    if is_a_change and limit.amount > schema.MAX_HIRING_CHANGE.high:
        words = "any hiring change"
    else:
        words = limit.kind.phrase(_amount(limit))
    if limit.scope != Limit.scope:  # The default is the whole firm.
        words += f" for {limit.scope}"
    return f"{words} in {year}"


def _names_of(limits: list[Limit]) -> str:
    """Name the limits as they were typed, each with its cell."""
    names = []
    for limit in limits:
        typed = limit.stands_for[0] if limit.stands_for else limit
        names.append(f"{typed.kind} = {_amount(typed)} ({typed.source})")
    return _listed(_without_repeats(names), _LIMITS_NAMED)


def _amount(limit: Limit) -> str:
    if limit.kind == LimitKind.MAX_HIRING_CHANGE:
        return f"{limit.amount:.0%}"
    return f"{limit.amount:,.15g}"


def _minimums_of(blamed: list[int]) -> str:
    """Return the words for the minimums that a cut is for."""
    if len(blamed) == 1:
        return "the minimum"
    if len(blamed) <= _PRACTICES_NAMED:
        return "those minimums"
    return "every Min income"


def _without_repeats(texts: list[str]) -> list[str]:
    return list(dict.fromkeys(texts))


def _listed(names: list[str], most: int | None = None) -> str:
    """Join names as "a, b and c", or as "a, b and 5 more" if there are too many."""
    if most is not None and len(names) > most:
        names = [*names[:most], f"{len(names) - most} more"]
    *others, last = names
    if not others:
        return last
    return f"{', '.join(others)} and {last}"
