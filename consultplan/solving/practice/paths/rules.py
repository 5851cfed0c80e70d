"""The model's rules for one place in whole people: who leaves, and what work earns.

What a loop needs of a place is first copied into a tuple, which the compiler can keep
in registers.
"""

from __future__ import annotations

from typing import NamedTuple

from ....model.arrays import Floats
from .jit import helper, inlined
from .layout import NEVER
from .places import PlaceRecord, PlaceRecords

_SLIVER = 1e-8  # of a fraction sold


class Cohort(NamedTuple):
    """A cohort is a grade's staff from last year, before promotions are decided."""

    staff: int  # less the known leavers, so it may be negative
    eligible: int  # -1 if the staff are negative, which allows no number of promotions
    remaining: int  # after retirements and poor performance
    cost: float  # of those exits and of the known joiners, which no decision changes
    turnover: float
    passed_over_turnover: float
    turnover_offset: float
    is_flexible: bool


@inlined
def cohort_of(place: PlaceRecord, headcount: int) -> Cohort:
    """Work out what follows from last year's headcount alone."""
    staff = headcount - place.leaving
    retired = int(place.retirement * staff + place.retired_offset)
    poor = int(place.poor_performance * staff + place.poor_performance_offset)
    eligible = int(place.promotion_eligibility * staff + place.eligible_offset)
    exits_cost = place.retirement_cost * retired + place.dismissal_cost * poor
    return Cohort(
        staff=staff,
        eligible=eligible if staff >= 0 else -1,
        remaining=staff - retired - poor,
        cost=exits_cost + place.joiners_cost,
        turnover=place.turnover,
        passed_over_turnover=place.passed_over_turnover,
        turnover_offset=place.turnover_offset,
        is_flexible=place.is_flexible > 0,
    )


@inlined
def link_of(cohort: Cohort, promoted: int) -> int:
    """Return the link to the grade above if so many are promoted out."""
    may_hire = promoted == cohort.eligible or cohort.is_flexible
    return 2 * promoted + (1 if may_hire else 0)


@inlined
def stayers_of(cohort: Cohort, promoted: int) -> int:
    """Count who is left before any dismissals. The known joiners aren't among them."""
    passed_over = cohort.eligible - promoted
    leaving = (
        cohort.turnover * (cohort.staff - passed_over)
        + cohort.passed_over_turnover * passed_over
    )
    return cohort.remaining - promoted - int(leaving + cohort.turnover_offset)


@inlined
def productive_heads(
    place: PlaceRecord, stayers: int, promoted: int, headcount: int
) -> float:
    """Return the new headcount, less what the hired and promoted lose to learning."""
    hired = max(headcount - stayers - promoted, place.joining)
    return float(
        headcount
        - place.promotion_learning_loss * promoted
        - place.hiring_learning_loss * hired
    )


@inlined
def earnings(place: PlaceRecord, productive: float) -> float:
    """Return what a grade earns with so many productive heads, if it sells alone.

    The curve is concave, so it is the lowest of its pieces' lines.
    """
    earned = place.intercepts[0] + place.slopes[0] * productive
    for piece in range(1, place.pieces):
        earned = min(earned, place.intercepts[piece] + place.slopes[piece] * productive)
    return float(earned)


@helper
def team_earnings(team: PlaceRecords, productive: Floats, grades: int) -> float:
    """Return what the lowest `grades` earn if all sell one fraction of their work.

    `team` holds one year's places. The result is NEVER if no fraction is allowed.
    """
    least = team[0].least_fraction
    most = team[0].most_fraction
    for grade in range(grades):
        place = team[grade]
        needed_for_all = place.max_heads * place.least_need
        if needed_for_all > 0:
            most = min(most, productive[grade] / needed_for_all)
        # This is the rule of `Cover.sold_to_deliver`.
        if place.min_heads * place.most_subcontracted * place.most_short > 0:
            lacking = place.min_heads - (1 + place.most_overtime) * productive[grade]
            least = max(least, lacking / (place.most_subcontracted * place.max_heads))
    if least > most + _SLIVER:
        return NEVER

    # Earnings are concave in the fraction, and mostly rise to the end. So go down from
    # there, one kind of cover at a time, for as long as selling less earns more.
    fraction = max(most, least)
    while fraction > least:
        slope = 0.0
        next_bend = least
        for grade in range(grades):
            rate, start = _cover_below(team[grade], productive[grade], fraction)
            slope += (team[grade].worth - rate) * team[grade].max_heads
            next_bend = max(next_bend, start)
        if slope >= 0:
            break
        fraction = next_bend
    return _earnings_at(team, productive, grades, fraction)


@inlined
def _cover_below(
    place: PlaceRecord, productive: float, fraction: float
) -> tuple[float, float]:
    """Return the rate of cover just below this fraction, and where that rate starts."""
    sold = (fraction - _SLIVER) * place.max_heads
    if sold <= productive:
        return 0.0, 0.0
    if sold * place.need_at_first <= productive:
        return place.first_rate, productive / place.max_heads
    if sold * place.need_at_second <= productive:
        return place.second_rate, productive / (place.max_heads * place.need_at_first)
    return place.third_rate, productive / (place.max_heads * place.need_at_second)


@inlined
def _earnings_at(
    team: PlaceRecords, productive: Floats, grades: int, fraction: float
) -> float:
    """Return the income from this fraction, less cover as `Cover.cost` has it."""
    earned = 0.0
    for grade in range(grades):
        place = team[grade]
        capacity = productive[grade]
        sold = fraction * place.max_heads
        at_first = place.first_rate * (sold - capacity)
        at_second = place.second_rate * sold - place.second_saving * capacity
        at_third = place.third_rate * sold - place.third_saving * capacity
        cover = max(at_first, at_second)
        earned += place.worth * sold - max(max(cover, 0.0), at_third)
    return earned
