"""An upheaval is what no partner would sign without a second look."""

from __future__ import annotations

from collections.abc import Iterator

from ...model.accounts import binds
from ...model.firm import Firm
from ...model.limits import Limit, LimitKind
from ...model.moves import HEADCOUNT, HIRED
from ...model.plan import Plan, opening_headcount

# A year's change is an upheaval if it reaches both a share of the firm and a number of
# people, as in a tiny firm any move is a large share.
_DISMISSED_SHARE = 0.1
_DISMISSED_PEOPLE = 3
_GROWTH_SHARE = 0.3
_SHRINKING_SHARE = 0.25
_RESIZING_PEOPLE = 6
_SWING_SHARE = 0.1
_SWING_PEOPLE = 9
_SWING_TIMES = 3  # the other year's hires

# Demand fits the staff if it lies between these shares of what they can bill.
_LOW_DEMAND = 0.85
_HIGH_DEMAND = 1.15

_NOBODY = 0.05  # people; fewer would be shown as 0.0


def upheavals(firm: Firm, plan: Plan) -> Iterator[str]:
    """Yield the words for each upheaval of a plan, with its cause or a remedy."""
    yield from _change_in_size(firm, plan)
    yield from _emptied_grades(firm, plan)
    yield from _swing_in_hiring(firm, plan)


def _change_in_size(firm: Firm, plan: Plan) -> Iterator[str]:
    """Tell of the first such year only, as the later ones usually follow from it."""
    opening = opening_headcount(firm, plan).sum(axis=(0, 1))
    closing = plan.headcount.sum(axis=(0, 1))
    dismissed = plan.dismissed.sum(axis=(0, 1))
    for t, (before, after) in enumerate(zip(opening, closing, strict=True)):
        resizes = f"takes the firm from {before:,.0f} to {after:,.0f} people"
        grows = False
        if dismissed[t] >= max(_DISMISSED_SHARE * before, _DISMISSED_PEOPLE):
            what = f"dismisses {dismissed[t]:,.0f} of {before:,.0f} people"
            remedy = "Max dismissals on Limits would cap it."
        elif after - before >= max(_GROWTH_SHARE * before, _RESIZING_PEOPLE):
            what = resizes
            remedy = "Max hires on Limits would cap it."
            grows = True
        elif before - after >= max(_SHRINKING_SHARE * before, _RESIZING_PEOPLE):
            what = resizes
            remedy = "Min headcount on Limits would hold it."
        else:
            continue

        if limit := _limit_behind(firm, plan, t, grows=grows):
            why = (
                f"The cause is {limit.kind} = {limit.amount:,.15g} "
                f"for {limit.scope} ({limit.source})."
            )
        else:
            why = f"{_likely_cause(firm, plan, t)} {remedy}"
        yield f"This plan {what} in {firm.years[t]}. {why}"
        return


def _limit_behind(firm: Firm, plan: Plan, t: int, grows: bool) -> Limit | None:
    """Return the limit that the year's staff, left as they are, would break by most.

    Only a minimum makes the firm grow, and only a cap makes it shrink. Return None if
    no limit forces enough people to explain an upheaval.
    """
    staff = opening_headcount(firm, plan)[:, :, t]
    enough_people = _DISMISSED_SHARE * staff.sum() / 2
    people_forced = {}
    for limit in firm.limits:
        if limit.year not in (t, t + 1) or limit.is_minimum != grows:
            continue
        if limit.kind == LimitKind.MAX_HIRING_CHANGE:
            continue

        weights = firm.limit_weights(limit)
        if limit.move == HEADCOUNT:
            used = (weights * staff).sum()
        elif limit.move == HIRED and not grows and binds(firm, plan, limit):
            # The cap on hires keeps the leavers from being replaced.
            used = (weights * plan.exits[:, :, t]).sum()
        else:
            used = 0
        is_broken = used < limit.amount if grows else used >= limit.amount
        people = abs(used - limit.amount) / max(weights.max(), 1)
        if is_broken and people > enough_people:
            people_forced[limit] = people
    return max(people_forced, key=lambda limit: people_forced[limit], default=None)


def _likely_cause(firm: Firm, plan: Plan, t: int) -> str:
    """Say which input most likely lies behind a change that no limit forces."""
    staff = opening_headcount(firm, plan)[:, :, t]
    billable = (staff * firm.income_per_head[:, :, t]).sum()
    demand = firm.max_income[:, t].sum()
    if billable and not _LOW_DEMAND < demand / billable < _HIGH_DEMAND:
        return (
            f"That year's Max income is {demand / billable:.0%} of what the staff can "
            "bill: check Demand."
        )
    makes_a_loss = (firm.labour_cost > firm.income_per_head)[:, :, t]
    if (staff * makes_a_loss).sum() > _DISMISSED_SHARE * staff.sum():
        return "Some grades cost more than they bill: check Costs and the prices."
    return (
        "The staff aren't in the grades or practices where the work is: "
        "check Team mix, Demand and Pyramid."
    )


def _emptied_grades(firm: Firm, plan: Plan) -> Iterator[str]:
    """Tell of the grades that have people today, and none in some year."""
    staff_today = firm.opening.sum(axis=0)
    is_empty = plan.headcount.sum(axis=0) < _NOBODY
    emptied = []
    for g, grade in enumerate(firm.grades):
        if staff_today[g] >= 1 and is_empty[g].any():
            first_year = firm.years[int(is_empty[g].argmax())]
            emptied.append(f"{grade} (in {first_year})")
    if not emptied:
        return

    if firm.whole_teams:
        remedy = "Give it a share in Team mix"
    else:
        remedy = "Set Work sold to Whole teams"
    yield (
        f"This plan leaves nobody as {', '.join(emptied)}. "
        f"{remedy}, or type a Min headcount on Limits."
    )


def _swing_in_hiring(firm: Firm, plan: Plan) -> Iterator[str]:
    """Tell of the first year whose hires are far from those of the year before."""
    hires = plan.hired.sum(axis=(0, 1))
    staff = plan.headcount.sum(axis=(0, 1))
    for t in range(1, len(hires)):
        low, high = sorted(hires[t - 1 : t + 1])
        is_large = high - low >= max(_SWING_SHARE * staff[t], _SWING_PEOPLE)
        if is_large and high > _SWING_TIMES * low:
            yield (
                f"Hiring swings from {hires[t - 1]:,.0f} in {firm.years[t - 1]} "
                f"to {hires[t]:,.0f} in {firm.years[t]}. "
                "Max hiring change on Limits would steady it."
            )
            return
