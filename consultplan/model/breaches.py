"""Years that weren't searched can differ from what was asked. These sentences say how.

An own plan may have to be cut, and it may break limits and rules.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .accounts import limit_room, limit_use
from .firm import Firm
from .limits import Limit, LimitKind
from .moves import DISMISSED, HIRED, PROMOTED_IN
from .plan import Plan, from_below

_SLIVER = 1e-5  # Less than this much of a person is nobody.
_WORTH_TELLING = 0.05  # A smaller cut to the parent's people isn't mentioned.


class _Cuttable(NamedTuple):
    """This move is cut where there aren't enough people, and has these words."""

    move: int
    column: str
    done: str
    preposition: str
    available: str  # The people whom it needs are this.


_CUTTABLE = (
    _Cuttable(
        move=PROMOTED_IN,
        column="promoted_in",
        done="promoted",
        preposition="to",
        available="eligible",
    ),
    _Cuttable(
        move=DISMISSED,
        column="dismissed",
        done="dismissed",
        preposition="as",
        available="there",
    ),
)


def broken_limits(firm: Firm, plan: Plan, limits: Iterable[Limit]) -> list[Limit]:
    """Return those of the limits that the plan breaks."""
    return [
        limit
        for limit in limits
        if limit_room(firm, plan, limit) < -_SLIVER - 1e-8 * limit.amount
    ]


def cuts(firm: Firm, plan: Plan, parent: Plan) -> Iterator[str]:
    """Yield a sentence on each cut to the typed numbers of an own plan.

    Where no number is typed, cuts to the parent's are told too.
    """
    for cuttable in _CUTTABLE:
        yield from _cuts_of(cuttable, firm=firm, plan=plan, parent=parent)


def _cuts_of(
    cuttable: _Cuttable, firm: Firm, plan: Plan, parent: Plan
) -> Iterator[str]:
    moved = getattr(plan, cuttable.column)
    lost = (getattr(parent, cuttable.column) - moved).clip(0)
    reason = f"as no more are {cuttable.available}"

    for typed in firm.own_plan:
        if typed.move != cuttable.move:
            continue
        places = list(typed.practices), typed.grades[0], typed.year
        lost[places] = 0
        people = moved[places].sum()
        if people < typed.amount - _SLIVER:
            yield (
                f"Only {people:,.4g} of the {typed.amount:,.4g} are {cuttable.done} "
                f"{cuttable.preposition} {typed.scope} in {firm.years[typed.year]} "
                f"({typed.source}), {reason}."
            )

    by_grade = lost.sum(axis=0)[:, : firm.typed_years]
    fewer = ", ".join(
        f"{by_grade[g, t]:,.3g} {firm.grades[g]} in {firm.years[t]}"
        for g, t in np.argwhere(by_grade > _WORTH_TELLING)
    )
    if fewer:
        yield f"Fewer are {cuttable.done} than in its parent, {reason}: {fewer}."


def breaches(firm: Firm, plan: Plan) -> Iterator[str]:
    """Yield a sentence on each limit and each rule that the typed years break."""
    yield from _breaches_of_limits(firm, plan)
    for breach, happens in _breaches_of_rules(firm, plan).items():
        by_grade = happens[:, :, : firm.typed_years].any(axis=0)
        places = ", ".join(
            f"{firm.grades[g]} in {firm.years[t]}" for g, t in np.argwhere(by_grade)
        )
        if places:
            yield f"This {breach}: {places}."


def _breaches_of_limits(firm: Firm, plan: Plan) -> Iterator[str]:
    """Yield one sentence for each typed limit, with all the years that break it."""
    decimals = 0 if firm.whole_people else 1
    uses_by_limit: dict[str, list[str]] = {}
    for limit in broken_limits(firm, plan, firm.waived_limits):
        style = ".0%" if limit.kind == LimitKind.MAX_HIRING_CHANGE else ",.15g"
        amount = format(limit.amount, style)
        named = f"{limit.kind} = {amount} for {limit.scope} ({limit.source})"
        used = limit_use(firm, plan, limit).sum()
        use = f"{used:,.{decimals}f} in {firm.years[limit.year]}"
        uses_by_limit.setdefault(named, []).append(use)
    for named, uses in uses_by_limit.items():
        yield f"This breaks {named}, with {', '.join(uses)}."


def _breaches_of_rules(firm: Firm, plan: Plan) -> dict[str, NDArray[np.bool_]]:
    """Return the words for each way to break a rule, with where the plan does so."""
    moves = plan.moves
    hires = moves[:, HIRED] > _SLIVER
    dismisses = moves[:, DISMISSED] > _SLIVER
    promotes = plan.promoted_in > _SLIVER
    passes_over = from_below(plan.eligible) - plan.promoted_in > _SLIVER
    is_strict = not firm.flexible_promotion

    takes_in = hires | (promotes & is_strict)
    must_promote_all = firm.automatic_promotion | (hires & is_strict)
    return {
        "takes people in and dismisses in one grade of one practice": (
            takes_in & dismisses
        ),
        "passes over some of the eligible, against the Promotion policy": (
            passes_over & must_promote_all
        ),
    }
