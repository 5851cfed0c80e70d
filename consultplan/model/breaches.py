"""Where years that weren't searched differ from what was asked: cuts to an own plan, and the rules that it breaks."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from .accounts import limit_room, limit_use
from .firm import Firm
from .limits import Limit, LimitKind
from .moves import DISMISSED, HIRED, PROMOTED_IN
from .plan import Plan, from_below

_SLIVER = 1e-5
_CUTS = {
    PROMOTED_IN: ("promoted_in", "promoted to", "eligible"),
    DISMISSED: ("dismissed", "dismissed as", "there"),
}


def broken_limits(firm: Firm, plan: Plan, limits: Iterable[Limit]) -> list[Limit]:
    return [
        one
        for one in limits
        if limit_room(firm, plan, one) < -_SLIVER - 1e-8 * one.amount
    ]


def cuts(firm: Firm, plan: Plan, parent: Plan) -> Iterator[str]:
    """Of the typed numbers, and of the parent's where none is typed."""
    for move, (column, done, why) in _CUTS.items():
        own, lost = (
            getattr(plan, column),
            (getattr(parent, column) - getattr(plan, column)).clip(0),
        )
        for typed in (one for one in firm.own_plan if one.move == move):
            lost[list(typed.practices), typed.grades[0], typed.year] = 0
            if (
                people := own[list(typed.practices), typed.grades[0], typed.year].sum()
            ) < typed.amount - _SLIVER:
                yield (
                    f"Only {people:,.4g} of the {typed.amount:,.4g} are {done} {typed.scope} in "
                    f"{firm.years[typed.year]} ({typed.source}), as no more are {why}."
                )
        by_grade = lost.sum(axis=0)[:, : firm.typed_years]
        fewer = [
            f"{by_grade[g, t]:,.3g} {firm.grades[g]} in {firm.years[t]}"
            for g, t in np.argwhere(by_grade > 0.05)
        ]
        if fewer:
            yield f"Fewer are {done.split()[0]} than in its parent, as no more are {why}: {', '.join(fewer)}."


def breaches(firm: Firm, plan: Plan) -> Iterator[str]:
    """Of the limits and the rules, in the typed years."""
    by_row: dict[tuple[str, str, str], list[str]] = {}
    for one in broken_limits(firm, plan, firm.waived_limits):
        amount = (
            f"{one.amount:.0%}"
            if one.kind == LimitKind.MAX_HIRING_CHANGE
            else f"{one.amount:,.15g}"
        )
        used = f"{limit_use(firm, plan, one).sum():,.{0 if firm.whole_people else 1}f} in {firm.years[one.year]}"
        by_row.setdefault((f"{one.kind} = {amount}", one.scope, one.source), []).append(
            used
        )
    for (limit, scope, source), uses in by_row.items():
        yield f"This breaks {limit} for {scope} ({source}), with {', '.join(uses)}."
    for rule, is_broken in _rules(firm, plan).items():
        places = np.argwhere(is_broken[:, :, : firm.typed_years].any(axis=0))
        if len(places):
            yield f"This {rule}: {', '.join(f'{firm.grades[g]} in {firm.years[t]}' for g, t in places)}."


def _rules(firm: Firm, plan: Plan) -> dict[str, NDArray[np.bool_]]:
    hires, dismisses = (plan.moves[:, move] > _SLIVER for move in (HIRED, DISMISSED))
    passes_over, is_strict = (
        from_below(plan.eligible) - plan.promoted_in > _SLIVER,
        not firm.flexible_promotion,
    )
    takes_in = hires | ((plan.promoted_in > _SLIVER) & is_strict)
    return {
        "takes people in and dismisses in one grade of one practice": takes_in
        & dismisses,
        "passes over some of the eligible, against the Promotion policy": passes_over
        & (firm.automatic_promotion | (hires & is_strict)),
    }
