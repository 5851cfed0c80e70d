"""The rules for people, in plain arithmetic: who leaves, who moves up, and the plan that decisions lead to."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .arrays import Floats
from .firm import Firm
from .moves import DISMISSED, HIRED, MOVE_COUNT, PROMOTED_IN
from .plan import Plan, from_above, from_below, staff_at_risk
from .work import Sales, sold_alone, team_fraction

People = dict[str, Floats]  # by the plan's columns
_SLIVER = 1e-7  # of a person, which a solver's tolerance may leave


class Rated(NamedTuple):
    """The four counts that follow from rates."""

    poor_performance: Floats
    retired: Floats
    turnover: Floats
    eligible: Floats

    @property
    def exits(self) -> Floats:
        return self.poor_performance + self.retired + self.turnover


class Known(NamedTuple):
    known_joiners: Floats
    known_leavers: Floats


class Start(NamedTuple):
    """A year before its hires and dismissals."""

    staff: Floats  # last year's, without the known leavers
    known: Known
    counts: Rated


def implied(
    firm: Firm, year: int | slice, staff: Floats | float, passed_over: Floats | float
) -> Rated:
    """What the rates give before any rounding, for last year's staff and those of them who are passed over."""
    at = np.s_[:, :, year]
    return Rated(
        firm.poor_performance[at] * staff,
        firm.retirement[at] * staff,
        firm.turnover[at] * (staff - passed_over)
        + firm.passed_over_turnover[at] * passed_over,
        firm.promotion_eligibility[at] * staff,
    )


def rounded(firm: Firm, year: int | slice, staff: Floats, passed_over: Floats) -> Rated:
    """The same as the plan counts it."""
    rates = implied(firm, year, staff, passed_over)
    counts = (
        np.floor(rate + offset)
        for rate, offset in zip(rates, firm.offsets[:, :, :, year], strict=True)
    )
    return Rated._make(counts) if firm.whole_people else rates


def eligible_of(firm: Firm, year: int | slice, staff: Floats) -> Floats:
    """The last of the counts alone, for callers in a hurry."""
    eligible = firm.promotion_eligibility[:, :, year] * staff
    return (
        np.asarray(np.floor(eligible + firm.offsets[-1, :, :, year]))
        if firm.whole_people
        else eligible
    )


def implied_by(firm: Firm, plan: Plan) -> Rated:
    return implied(
        firm, slice(None), staff_at_risk(firm, plan), plan.eligible - plan.promoted_out
    )


def productive_heads(
    firm: Firm, headcount: Floats, promoted_in: Floats, hired: Floats
) -> Floats:
    """Full-time equivalents after learning losses. Everyone who is new to the practice counts as `hired`."""
    stayers = headcount - promoted_in - hired
    promoted_share, hired_share = (
        1 - firm.promotion_learning_loss[:, None],
        1 - firm.hiring_learning_loss[:, None],
    )
    return np.asarray(
        np.maximum(stayers, 0) + promoted_in * promoted_share + hired * hired_share
    )


def hours_sold(firm: Firm, capacity: Floats, demand: Floats | float) -> Floats:
    """What pays best. `demand` scales the maximum income, though never below the minimum, which is a commitment."""
    if firm.whole_teams:
        sales = Sales(
            firm.least_fraction, np.maximum(demand, firm.least_fraction), firm.min_hours
        )
        return firm.max_hours * team_fraction(
            firm.cover, firm.price, firm.max_hours, sales, capacity
        )
    sales = Sales(
        firm.min_hours,
        np.maximum(firm.max_hours * demand, firm.min_hours),
        firm.min_hours,
    )
    return sold_alone(firm.cover, firm.price, sales, capacity)


def with_work(firm: Firm, people: People, demand: Floats | float = 1.0) -> Plan:
    """The plan in which these people sell what pays best. `demand` scales the maximum income.

    Arrays may have more axes in front, such as one for many futures.
    """
    new = people["hired"] + people["transferred_in"] + people["known_joiners"]
    capacity = (
        productive_heads(firm, people["headcount"], people["promoted_in"], new)
        * firm.hours_per_head
    )
    sold = hours_sold(firm, capacity, demand)
    overtime, subcontracted, short = firm.cover.split(capacity, sold)
    return Plan(
        **people,
        hours_sold=sold,
        capacity_hours=capacity,
        income=sold * firm.price - short * firm.short_loss,
        overtime_hours=overtime,
        subcontracted_hours=subcontracted,
        short_hours=short,
    )


def promotions(
    firm: Firm, year: int, eligible: Floats, wanted: Floats, hired: Floats
) -> Floats:
    """Into a grade with these hires: the wanted, or all the eligible below it where the policy leaves no choice."""
    no_choice = (
        firm.automatic_promotion | ((hired > 0) & (not firm.flexible_promotion))
    ) & (year >= firm.typed_years)
    return np.where(no_choice | (wanted > eligible - _SLIVER), eligible, wanted)


def one_year(
    firm: Firm,
    year: int,
    start: Start,
    promoted_in: Floats,
    hired: Floats,
    dismissed: Floats,
) -> People:
    """The step from last year's staff to this year's, for plans and for futures. Arrays end in [practice, grade].

    A hire or a dismissal that the either-or rules forbid doesn't happen.
    """
    (staff, known, counts), rules_bind = start, year >= firm.typed_years
    remaining = staff - from_above(promoted_in, -1) - counts.exits
    if rules_bind and not firm.flexible_promotion:
        hired = hired * (promoted_in > from_below(counts.eligible, -1) - _SLIVER)
    dismissed = np.where(
        dismissed > remaining - _SLIVER, np.maximum(remaining, 0), dismissed
    )
    if rules_bind:
        dismissed = dismissed * (
            (hired if firm.flexible_promotion else hired + promoted_in) < _SLIVER
        )
    moves = {"hired": hired, "promoted_in": promoted_in, "dismissed": dismissed}
    headcount = remaining - dismissed + promoted_in + hired + known.known_joiners
    return {"headcount": headcount, **moves, **counts._asdict(), **known._asdict()}


def with_transfers(people: People, moved_in: Floats, moved_out: Floats) -> People:
    """So many of the hires and dismissals are transfers instead."""
    moved_in, moved_out = (
        np.minimum(moved_in, people["hired"]),
        np.minimum(moved_out, people["dismissed"]),
    )
    return people | {
        "hired": people["hired"] - moved_in,
        "dismissed": people["dismissed"] - moved_out,
        "transferred_in": moved_in,
        "transferred_out": moved_out,
    }


def over_the_years(years: Sequence[People]) -> People:
    return {name: np.stack([one[name] for one in years], axis=-1) for name in years[0]}


def play(firm: Firm, moves: Floats) -> Plan:
    """Carry out moves or decisions, so that balances are exact whatever a solver's tolerances were."""
    moves = (
        np.rint(moves) + 0.0
        if firm.whole_people
        else np.where(moves < _SLIVER, 0.0, moves)
    )
    staff, years = firm.opening, []
    for year in range(len(firm.years)):
        hired, dismissed, wanted = (
            moves[:, move, :, year] for move in (HIRED, DISMISSED, PROMOTED_IN)
        )
        known = Known(
            firm.joining[:, :, year], np.minimum(firm.leaving[:, :, year], staff)
        )
        staff = staff - known.known_leavers
        eligible = eligible_of(firm, year, staff)
        promoted_in = promotions(firm, year, from_below(eligible), wanted, hired)
        counts = rounded(firm, year, staff, eligible - from_above(promoted_in))
        years.append(
            one_year(
                firm, year, Start(staff, known, counts), promoted_in, hired, dismissed
            )
        )
        staff = years[-1]["headcount"]
    moved = (
        moves[:, MOVE_COUNT:].swapaxes(0, 1)
        if moves.shape[1] > MOVE_COUNT
        else np.zeros((2, *firm.shape))
    )
    return with_work(firm, with_transfers(over_the_years(years), *moved))
