"""Next year's actions, with their arithmetic, and the reason for any that look odd."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...model import accounts
from ...model.arrays import Floats, divide
from ...model.firm import Firm
from ...model.moves import DISMISSED, MOVED_IN
from ...model.plan import Plan
from ...money import in_words
from ...report.blocks import Block, Entry, Table, Text, Tone
from ...report.formats import TENTHS, TEXT, WHOLE, people_format
from ...results.bottlenecks import closed_by
from ...results.named_figures import BUDGETS
from .first_year import transfers
from .plan_tables import is_shown

_MANY = (
    200  # people. In a smaller firm, the part of a person that the work needs matters
)
_ODD_SHARE, _ODD_PEOPLE = 0.1, 1  # of a grade, left open or spare
_MOST_ROUTES = 2


def next_years_actions(firm: Firm, plan: Plan) -> Table:
    """The gap is what the work needs, less those who stay. What the actions leave of it is open, or spare."""
    is_whole = firm.whole_people and firm.opening.sum() >= _MANY
    stay, needed = (
        _stayers(firm, plan).sum(axis=0),
        _needed(firm, plan).sum(axis=0).round(0 if is_whole else 1),
    )
    moves = {
        "Promote in": plan.promoted_in,
        "Hire": plan.hired,
        "Signed": plan.known_joiners,
        "Dismiss": plan.dismissed,
    }
    after, people, part = (
        plan.headcount[:, :, 0].sum(axis=0),
        people_format(firm.whole_people),
        WHOLE if is_whole else TENTHS,
    )
    columns = {
        "Staff today": (firm.opening.sum(axis=0), people),
        "Work needs": (needed, part),
        "Stay": (stay, people),
        "Gap": (needed - stay, part),
        **{
            name: (one[:, :, 0].sum(axis=0), people)
            for name, one in moves.items()
            if is_shown(one[:, :, 0].ravel()) or name == "Hire"
        },
        "Left open": (needed - after, part),
        "Staff after": (after, people),
    }
    numbers = np.array([values for values, _ in columns.values()]).T.round(9) + 0.0
    rows: list[list[Entry]] = [
        [grade, *row] for grade, row in zip(firm.grades, numbers.tolist(), strict=True)
    ]
    rows.append(["All grades", *numbers.sum(axis=0).tolist()])
    formats = [TEXT, *(shown for _, shown in columns.values())]
    return Table(
        f"Next year's actions: {firm.years[0]}",
        ["Grade", *columns],
        rows,
        formats,
        totals=[len(rows) - 1],
    )


def _stayers(firm: Firm, plan: Plan) -> Floats:
    return np.asarray(
        firm.opening - (plan.exits + plan.known_leavers + plan.promoted_out)[:, :, 0]
    )


def _needed(firm: Firm, plan: Plan) -> Floats:
    """With the time that the plan's newcomers lose to learning."""
    learning = plan.headcount - divide(plan.capacity_hours, firm.hours_per_head)
    return np.asarray((firm.max_heads + learning * (firm.hours_per_head > 0))[:, :, 0])


def beside_the_actions(firm: Firm, plan: Plan, currency: str) -> Iterator[Block]:
    yield from map(
        Text, [*_moves(firm, plan), *(() if firm.held_years else _oddities(firm, plan))]
    )
    costs = {
        name: one[:, :, 0].sum() for name, one in accounts.costs(firm, plan).items()
    }
    notes = (
        {"dismissal_cost": ", poor performance included"}
        if plan.poor_performance[:, :, 0].any()
        else {}
    )
    budgets = [
        f"{label}: {in_words(costs[name], currency)}{notes.get(name, '')}."
        for name, label in BUDGETS.items()
        if costs[name]
    ]
    meaning = (
        "“Work needs” counts newcomers' learning time, and “Stay” is after exits and promotions out. What is left open "
        "is covered or lost; a negative number is spare."
    )
    yield Text(" ".join([*budgets, meaning]), Tone.QUIET)


def _moves(firm: Firm, plan: Plan) -> Iterator[str]:
    routes = (
        transfers(firm, plan)
        .groupby(["from", "to"])["people"]
        .sum()
        .sort_values(ascending=False)
        .reset_index()
    )
    told = [
        f"{people:,.3g} from {source} to {target}"
        for source, target, people in routes.to_numpy()[:_MOST_ROUTES]
    ]
    others = routes["people"].iloc[_MOST_ROUTES:].sum()
    if told:
        yield f"Transfers: {', '.join(told)}{f', and {others:,.3g} more' if others else ''}."


def _oddities(firm: Firm, plan: Plan) -> Iterator[str]:
    first = plan.first(1)
    dismissed, taken_in = (
        first.dismissed[..., 0],
        (first.hired + first.promoted_in)[..., 0],
    )
    needed = _needed(firm, plan).sum(axis=0)
    left_open, crossing = (
        needed - first.headcount[..., 0].sum(axis=0),
        dict[str, list[str]](),
    )
    for g, grade in enumerate(firm.grades):
        source = int(dismissed[:, g].argmax())
        target = int(
            (taken_in[:, g] * (np.arange(len(firm.practices)) != source)).argmax()
        )
        if source != target and min(dismissed[source, g], taken_in[target, g]) >= 0.5:
            what = f"{firm.practices[source]} dismisses while {firm.practices[target]} takes people in"
            crossing.setdefault(
                f"{what}, as {_why_no_move(firm, plan, source, target, g)}", []
            ).append(grade)
        elif dismissed[source, g] >= 0.5 and taken_in[source, g] >= 0.5:
            yield f"{grade}: some are dismissed while others are promoted in, as that costs less than dismissing below."
        if abs(left_open[g]) >= max(_ODD_SHARE * needed[g], _ODD_PEOPLE):
            state, why = (
                ("are left open", _why_open)
                if left_open[g] > 0
                else ("are spare", _why_spare)
            )
            yield f"{grade}: {abs(left_open[g]):,.1f} {state}, as {why(firm, plan, g)}."
    yield from (f"{' and '.join(grades)}: {text}." for text, grades in crossing.items())


def _why_no_move(firm: Firm, plan: Plan, source: int, target: int, g: int) -> str:
    if not firm.pool.any():
        return "Transfers on Settings is None"
    if firm.pool[source] != firm.pool[target]:
        return "Transfers on Settings allows no move between the two"
    if not firm.takes_transfers[target, g, 0]:
        return "no Transfer cost is typed for that grade, so nobody can move"
    return (
        "Max transfers allows no more moves"
        if _binding(firm, plan, g, MOVED_IN)
        else "a move would gain little or nothing"
    )


def _binding(firm: Firm, plan: Plan, g: int, *moves: int, minimum: bool = False) -> str:
    kinds = (
        one.kind.value
        for one in firm.limits
        if (one.year, one.is_minimum) == (0, minimum)
        and g in one.grades
        and (not moves or one.move in moves)
        and accounts.binds(firm, plan, one)
    )
    return next(kinds, "")


def _why_open(firm: Firm, plan: Plan, g: int) -> str:
    if kind := next(filter(None, closed_by(firm, plan)[:, g, 0]), ""):
        return f"{kind} lets no more in"
    if firm.spreads or (firm.staffing_level[:, g, 0] % 1).any():
        return "its staffing level is under the forecast"
    unserved = (firm.max_hours - plan.hours_sold + plan.short_hours)[:, g, 0].sum()
    if unserved < (plan.overtime_hours + plan.subcontracted_hours)[:, g, 0].sum():
        return "overtime and subcontractors cost less than more staff"
    is_held_back = firm.whole_teams and any(closed_by(firm, plan)[:, :, 0].ravel())
    return (
        "a limit on another grade holds the teams back"
        if is_held_back
        else "that work wouldn't pay for more staff"
    )


def _why_spare(firm: Firm, plan: Plan, g: int) -> str:
    if kind := _binding(firm, plan, g, minimum=True) or _binding(
        firm, plan, g, DISMISSED
    ):
        return f"{kind} demands it"
    if firm.automatic_promotion and plan.promoted_in[:, g, 0].any():
        return "Automatic promotion promotes all the eligible"
    if not (plan.hired + plan.promoted_in)[:, g, 0].sum() >= 1:
        return "dismissing them would cost more than it saves"
    if firm.pyramid_penalty.any():
        return "the pyramid or later years need them"
    return (
        "later years need them"
        if len(firm.practices) == 1
        else "later years need them, or they are in other practices than the work"
    )
