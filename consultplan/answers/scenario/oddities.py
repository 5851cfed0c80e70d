"""Each of next year's actions that looks odd is given its reason."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ...model import accounts
from ...model.arrays import Floats
from ...model.firm import Firm
from ...model.limits import Limit
from ...model.moves import DISMISSED, MOVED_IN
from ...model.plan import Plan
from ...results.bottlenecks import closed_by

# What is left open or spare in a grade looks odd if it reaches both of these.
_ODD_SHARE = 0.1
_ODD_PEOPLE = 1

_SOMEBODY = 0.5  # people


def oddities(firm: Firm, plan: Plan, needed: Floats) -> Iterator[str]:
    """Yield a sentence for each oddity of the first year.

    `needed` holds the people that the work needs, by grade.
    """
    dismissed = plan.dismissed[:, :, 0]
    taken_in = (plan.hired + plan.promoted_in)[:, :, 0]
    left_open = needed - plan.headcount[:, :, 0].sum(axis=0)
    # Grades in which the same two practices cross, for the same reason, share a line.
    grades_by_crossing = defaultdict(list)

    for g, grade in enumerate(firm.grades):
        source = int(dismissed[:, g].argmax())
        is_elsewhere = np.arange(len(firm.practices)) != source
        target = int((taken_in[:, g] * is_elsewhere).argmax())
        dismisses = dismissed[source, g] >= _SOMEBODY
        if dismisses and source != target and taken_in[target, g] >= _SOMEBODY:
            reason = _why_no_transfer(firm, plan, source=source, target=target, g=g)
            crossing = (
                f"{firm.practices[source]} dismisses while {firm.practices[target]} "
                f"takes people in, as {reason}"
            )
            grades_by_crossing[crossing].append(grade)
        elif dismisses and taken_in[source, g] >= _SOMEBODY:
            yield (
                f"{grade}: some are dismissed while others are promoted in, as that "
                "costs less than dismissing below."
            )

        people = abs(left_open[g])
        if people >= max(_ODD_SHARE * needed[g], _ODD_PEOPLE):
            if left_open[g] > 0:
                state = f"are left open, as {_why_open(firm, plan, g)}"
            else:
                state = f"are spare, as {_why_spare(firm, plan, g)}"
            yield f"{grade}: {people:,.1f} {state}."

    for crossing, grades in grades_by_crossing.items():
        yield f"{' and '.join(grades)}: {crossing}."


def _why_no_transfer(firm: Firm, plan: Plan, source: int, target: int, g: int) -> str:
    """Say why nobody of a grade moves from one practice to another."""
    if not firm.pool.any():
        return "Transfers on Settings is None"
    if firm.pool[source] != firm.pool[target]:
        return "Transfers on Settings allows no move between the two"
    if not firm.takes_transfers[target, g, 0]:
        return "no Transfer cost is typed for that grade, so nobody can move"
    for limit in _binding_limits(firm, plan, g):
        if limit.move == MOVED_IN and not limit.is_minimum:
            return "Max transfers allows no more moves"
    return "a move would gain little or nothing"


def _why_open(firm: Firm, plan: Plan, g: int) -> str:
    """Say why a grade has fewer people than its work needs."""
    closing_limits = closed_by(firm, plan)[:, :, 0]
    for kind in closing_limits[:, g]:
        if kind:
            return f"{kind} lets no more in"
    if firm.spreads or (firm.staffing_level[:, g, 0] % 1).any():
        return "its staffing level is under the forecast"

    unserved_hours = firm.max_hours - plan.hours_sold + plan.short_hours
    cover_hours = plan.overtime_hours + plan.subcontracted_hours
    if unserved_hours[:, g, 0].sum() < cover_hours[:, g, 0].sum():
        return "overtime and subcontractors cost less than more staff"
    if firm.whole_teams and any(closing_limits.ravel()):
        return "a limit on another grade holds the teams back"
    return "that work wouldn't pay for more staff"


def _why_spare(firm: Firm, plan: Plan, g: int) -> str:
    """Say why a grade has more people than its work needs."""
    binding = _binding_limits(firm, plan, g)
    minimums = [limit for limit in binding if limit.is_minimum]
    on_dismissals = [limit for limit in binding if limit.move == DISMISSED]
    if causes := minimums or on_dismissals:
        return f"{causes[0].kind} demands it"
    if firm.automatic_promotion and plan.promoted_in[:, g, 0].any():
        return "Automatic promotion promotes all the eligible"

    takes_people_in = (plan.hired + plan.promoted_in)[:, g, 0].sum() >= 1
    if not takes_people_in:
        return "dismissing them would cost more than it saves"
    if firm.pyramid_penalty.any():
        return "the pyramid or later years need them"
    if len(firm.practices) == 1:
        return "later years need them"
    return "later years need them, or they are in other practices than the work"


def _binding_limits(firm: Firm, plan: Plan, g: int) -> list[Limit]:
    """Return the limits that bind a grade in the first year."""
    return [
        limit
        for limit in firm.limits
        if limit.year == 0 and g in limit.grades and accounts.binds(firm, plan, limit)
    ]
