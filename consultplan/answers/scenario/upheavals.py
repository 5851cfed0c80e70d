"""What no partner would sign without a second look, with its likely cause."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...model.accounts import binds
from ...model.firm import Firm
from ...model.limits import LimitKind
from ...model.moves import HEADCOUNT, HIRED
from ...model.plan import Plan, opening_headcount

_MOST_DISMISSED, _MOST_GROWTH, _MOST_SHRINKING = (
    0.1,
    0.3,
    0.25,
)  # of the firm, in a year
_WILD_SWING, _SWING_TIMES = 0.1, 3  # of the firm, and of the other year's hires
_FEW = 3  # people: in a tiny firm any move is a large part


def upheavals(firm: Firm, plan: Plan) -> Iterator[str]:
    yield from _changes_in_size(firm, plan)
    yield from _emptied_grades(firm, plan)
    yield from _swings(firm, plan)


def _changes_in_size(firm: Firm, plan: Plan) -> Iterator[str]:
    """Only the first such year: the later ones usually follow from it."""
    totals = (
        one.sum(axis=(0, 1))
        for one in (opening_headcount(firm, plan), plan.headcount, plan.dismissed)
    )
    for t, (before, after, dismissed) in enumerate(zip(*totals, strict=True)):
        if dismissed >= max(_MOST_DISMISSED * before, _FEW):
            what = f"dismisses {dismissed:,.0f} of {before:,.0f} people"
            limit, grows = "Max dismissals on Limits would cap it.", False
        elif after - before >= max(
            _MOST_GROWTH * before, 2 * _FEW
        ) or before - after >= max(_MOST_SHRINKING * before, 2 * _FEW):
            what = f"takes the firm from {before:,.0f} to {after:,.0f} people"
            limit = (
                "Max hires on Limits would cap it."
                if after > before
                else "Min headcount on Limits would hold it."
            )
            grows = after > before
        else:
            continue
        yield f"This plan {what} in {firm.years[t]}. " + (
            _limit_behind(firm, plan, t, grows) or f"{_cause(firm, plan, t)} {limit}"
        )
        return


def _limit_behind(firm: Firm, plan: Plan, t: int, grows: bool) -> str:
    """The limit that today's staff, left as they are, would break by most."""
    staff, forced = opening_headcount(firm, plan)[:, :, t], {}
    for limit in (
        one
        for one in firm.limits
        if one.year in (t, t + 1)
        and one.kind != LimitKind.MAX_HIRING_CHANGE
        and one.is_minimum == grows
    ):
        weights = firm.limit_weights(limit)
        used = (weights * staff).sum() if limit.move == HEADCOUNT else 0
        if (
            limit.move == HIRED and not grows and binds(firm, plan, limit)
        ):  # the leavers aren't replaced
            used = (weights * plan.exits[:, :, t]).sum()
        people = abs(used - limit.amount) / max(weights.max(), 1)
        if (
            used < limit.amount
        ) == grows and people > _MOST_DISMISSED * staff.sum() / 2:
            forced[limit] = people
    if not forced:
        return ""
    limit = max(forced, key=forced.__getitem__)
    return f"The cause is {limit.kind} = {limit.amount:,.15g} for {limit.scope} ({limit.source})."


def _cause(firm: Firm, plan: Plan, t: int) -> str:
    staff = opening_headcount(firm, plan)[:, :, t]
    billable, demand = (
        (staff * firm.income_per_head[:, :, t]).sum(),
        firm.max_income[:, t].sum(),
    )
    if billable and not 0.85 < demand / billable < 1.15:
        return f"That year's Max income is {demand / billable:.0%} of what the staff can bill: check Demand."
    if (
        staff * (firm.labour_cost > firm.income_per_head)[:, :, t]
    ).sum() > _MOST_DISMISSED * staff.sum():
        return "Some grades cost more than they bill: check Costs and the prices."
    return "The staff aren't in the grades or practices where the work is: check Team mix, Demand and Pyramid."


def _emptied_grades(firm: Firm, plan: Plan) -> Iterator[str]:
    staff = plan.headcount.sum(axis=0)
    emptied = np.flatnonzero(
        (firm.opening.sum(axis=0) >= 1) & (staff.min(axis=1) < 0.05)
    )
    if emptied.size:
        which = ", ".join(
            f"{firm.grades[g]} (in {firm.years[int((staff[g] < 0.05).argmax())]})"
            for g in emptied
        )
        remedy = (
            "Give it a share in Team mix"
            if firm.whole_teams
            else "Set Work sold to Whole teams"
        )
        yield f"This plan leaves nobody as {which}. {remedy}, or type a Min headcount on Limits."


def _swings(firm: Firm, plan: Plan) -> Iterator[str]:
    hires, staff = plan.hired.sum(axis=(0, 1)), plan.headcount.sum(axis=(0, 1))
    for t in range(1, len(hires)):
        low, high = sorted(hires[t - 1 : t + 1])
        if (
            high - low >= max(_WILD_SWING * staff[t], 3 * _FEW)
            and high > _SWING_TIMES * low
        ):
            yield (
                f"Hiring swings from {hires[t - 1]:,.0f} in {firm.years[t - 1]} to {hires[t]:,.0f} in {firm.years[t]}. "
                "Max hiring change on Limits would steady it."
            )
            return
