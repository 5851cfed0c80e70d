"""These are the rules for people, in plain arithmetic.

They say who leaves and who moves up, and so which plan a firm's decisions lead to.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .arrays import Floats
from .firm import Firm
from .moves import DISMISSED, HIRED, MOVE_COUNT, MOVED_IN, MOVED_OUT, PROMOTED_IN
from .plan import Plan, from_above, from_below, staff_at_risk
from .work import Sales, sold_alone, team_fraction

# People are the columns of a plan that count people, by name.
People = dict[str, Floats]

ALL_YEARS = slice(None)
_SLIVER = 1e-7  # A solver's tolerance may leave this much of a person.


class RatedCounts(NamedTuple):
    """These four counts of people follow from rates."""

    poor_performance: Floats
    retired: Floats
    turnover: Floats
    eligible: Floats

    @property
    def exits(self) -> Floats:
        """Return all who leave the firm at a rate."""
        return self.poor_performance + self.retired + self.turnover


class KnownMoves(NamedTuple):
    """These people are known to join or to leave, whatever is decided."""

    known_joiners: Floats
    known_leavers: Floats


class YearStart(NamedTuple):
    """This is how a year stands before its hires and dismissals."""

    staff: Floats  # This is last year's headcount, without the known leavers.
    known: KnownMoves
    counts: RatedCounts


def implied(
    firm: Firm, year: int | slice, staff: Floats | float, passed_over: Floats | float
) -> RatedCounts:
    """Return the counts that the rates give, before any rounding.

    They are for last year's `staff`, of whom so many are `passed_over`.
    """
    usual_turnover = firm.turnover[:, :, year] * (staff - passed_over)
    passed_over_turnover = firm.passed_over_turnover[:, :, year] * passed_over
    return RatedCounts(
        poor_performance=firm.poor_performance[:, :, year] * staff,
        retired=firm.retirement[:, :, year] * staff,
        turnover=usual_turnover + passed_over_turnover,
        eligible=firm.promotion_eligibility[:, :, year] * staff,
    )


def rounded(
    firm: Firm, year: int | slice, staff: Floats, passed_over: Floats
) -> RatedCounts:
    """Return the counts that the rates give, rounded as a plan has them."""
    counts = implied(firm, year, staff=staff, passed_over=passed_over)
    if not firm.whole_people:
        return counts
    offsets = firm.offsets[:, :, :, year]
    return RatedCounts._make(
        np.floor(count + offset) for count, offset in zip(counts, offsets, strict=True)
    )


def eligible_of(firm: Firm, year: int | slice, staff: Floats) -> Floats:
    """Return the eligible as `rounded` does, without the time for the other counts."""
    eligible = firm.promotion_eligibility[:, :, year] * staff
    if not firm.whole_people:
        return eligible
    return np.asarray(np.floor(eligible + firm.offsets[-1, :, :, year]))


def implied_by(firm: Firm, plan: Plan) -> RatedCounts:
    """Return the counts that the rates give for a plan's staff, before any rounding."""
    staff = staff_at_risk(firm, plan)
    passed_over = plan.eligible - plan.promoted_out
    return implied(firm, ALL_YEARS, staff=staff, passed_over=passed_over)


def productive_heads(
    firm: Firm, headcount: Floats, promoted_in: Floats, hired: Floats
) -> Floats:
    """Return the full-time equivalents that are left after learning losses.

    Everyone who is new to the practice counts as `hired`.
    """
    stayers = np.maximum(headcount - promoted_in - hired, 0)
    promoted_share = 1 - firm.promotion_learning_loss[:, None]
    hired_share = 1 - firm.hiring_learning_loss[:, None]
    return np.asarray(stayers + promoted_in * promoted_share + hired * hired_share)


def hours_sold(firm: Firm, capacity: Floats, demand: Floats | float) -> Floats:
    """Return the hours that it pays best to sell, with this capacity in hours.

    `demand` scales the maximum income, though never below the minimum, which is a
    commitment.
    """
    if firm.whole_teams:
        sales = Sales(
            least=firm.least_fraction,
            most=np.maximum(demand, firm.least_fraction),
            delivered=firm.min_hours,
        )
        fraction = team_fraction(
            firm.cover, firm.price, full=firm.max_hours, sales=sales, capacity=capacity
        )
        return firm.max_hours * fraction
    sales = Sales(
        least=firm.min_hours,
        most=np.maximum(firm.max_hours * demand, firm.min_hours),
        delivered=firm.min_hours,
    )
    return sold_alone(firm.cover, firm.price, sales=sales, capacity=capacity)


def with_work(firm: Firm, people: People, demand: Floats | float = 1.0) -> Plan:
    """Return the plan in which these people sell what pays best.

    `demand` scales the maximum income. Arrays may have more axes in front, such as one
    for many futures.
    """
    new = people["hired"] + people["transferred_in"] + people["known_joiners"]
    heads = productive_heads(
        firm, people["headcount"], promoted_in=people["promoted_in"], hired=new
    )
    capacity = heads * firm.hours_per_head
    sold = hours_sold(firm, capacity, demand)
    shortfall = firm.cover.split(capacity, sold)
    return Plan(
        **people,
        hours_sold=sold,
        capacity_hours=capacity,
        income=sold * firm.price - shortfall.short * firm.short_loss,
        overtime_hours=shortfall.overtime,
        subcontracted_hours=shortfall.subcontracted,
        short_hours=shortfall.short,
    )


def promotions(
    firm: Firm, year: int, eligible: Floats, wanted: Floats, hired: Floats
) -> Floats:
    """Return the promotions into a grade that has these hires.

    They are the `wanted`, or all the `eligible` of the grade below where the policy
    leaves no choice.
    """
    hires_come_last = (hired > 0) & (not firm.flexible_promotion)
    policy_binds = year >= firm.typed_years
    has_no_choice = (firm.automatic_promotion | hires_come_last) & policy_binds
    wants_all = wanted > eligible - _SLIVER
    return np.where(has_no_choice | wants_all, eligible, wanted)


def one_year(
    firm: Firm,
    year: int,
    start: YearStart,
    promoted_in: Floats,
    hired: Floats,
    dismissed: Floats,
) -> People:
    """Take the step from last year's staff to this year's, for a plan or for futures.

    Arrays end in [practice, grade]. A hire or a dismissal that the either-or rules
    forbid doesn't happen.
    """
    remaining = start.staff - from_above(promoted_in, axis=-1) - start.counts.exits
    dismisses_all = dismissed > remaining - _SLIVER
    dismissed = np.where(dismisses_all, np.maximum(remaining, 0), dismissed)

    if year >= firm.typed_years:
        if firm.flexible_promotion:
            taken_in = hired
        else:
            eligible_below = from_below(start.counts.eligible, axis=-1)
            passes_nobody_over = promoted_in > eligible_below - _SLIVER
            hired = hired * passes_nobody_over
            taken_in = hired + promoted_in
        dismissed = dismissed * (taken_in < _SLIVER)

    joiners = start.known.known_joiners
    return {
        "headcount": remaining - dismissed + promoted_in + hired + joiners,
        "hired": hired,
        "promoted_in": promoted_in,
        "dismissed": dismissed,
        **start.counts._asdict(),
        **start.known._asdict(),
    }


def with_transfers(people: People, moved_in: Floats, moved_out: Floats) -> People:
    """Return the people with so many of the hires and dismissals made transfers."""
    moved_in = np.minimum(moved_in, people["hired"])
    moved_out = np.minimum(moved_out, people["dismissed"])
    return people | {
        "hired": people["hired"] - moved_in,
        "dismissed": people["dismissed"] - moved_out,
        "transferred_in": moved_in,
        "transferred_out": moved_out,
    }


def over_the_years(years: Sequence[People]) -> People:
    """Join the people of single years, along a new last axis."""
    return {
        name: np.stack([people[name] for people in years], axis=-1) for name in years[0]
    }


def play(firm: Firm, moves: Floats) -> Plan:
    """Carry out moves or decisions, and return the plan that they lead to.

    Its balances are exact, whatever a solver's tolerances were.
    """
    moves = _without_slivers(firm, moves)
    staff = firm.opening
    years = []
    for year in range(len(firm.years)):
        people = _played_year(firm, year, last_year=staff, moves=moves[..., year])
        years.append(people)
        staff = people["headcount"]

    if moves.shape[1] > MOVE_COUNT:
        moved_in = moves[:, MOVED_IN]
        moved_out = moves[:, MOVED_OUT]
    else:
        moved_in = moved_out = np.zeros(firm.shape)
    return with_work(firm, with_transfers(over_the_years(years), moved_in, moved_out))


def _without_slivers(firm: Firm, moves: Floats) -> Floats:
    if firm.whole_people:
        return np.rint(moves) + 0.0  # Adding zero turns −0 into 0.
    return np.where(moves < _SLIVER, 0.0, moves)


def _played_year(firm: Firm, year: int, last_year: Floats, moves: Floats) -> People:
    """Carry out one year's moves, [practice, move, grade], on last year's headcount."""
    known = KnownMoves(
        known_joiners=firm.joining[:, :, year],
        known_leavers=np.minimum(firm.leaving[:, :, year], last_year),
    )
    staff = last_year - known.known_leavers
    eligible = eligible_of(firm, year, staff)
    promoted_in = promotions(
        firm,
        year,
        eligible=from_below(eligible),
        wanted=moves[:, PROMOTED_IN],
        hired=moves[:, HIRED],
    )
    passed_over = eligible - from_above(promoted_in)
    counts = rounded(firm, year, staff=staff, passed_over=passed_over)
    return one_year(
        firm,
        year,
        start=YearStart(staff, known, counts),
        promoted_in=promoted_in,
        hired=moves[:, HIRED],
        dismissed=moves[:, DISMISSED],
    )
