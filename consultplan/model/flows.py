"""The rules for people, in plain arithmetic: who leaves, who moves up, and the plan that decisions lead to."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .arrays import Floats
from .firm import Firm
from .moves import DISMISSED, HIRED, PROMOTED_IN
from .plan import PEOPLE_COLUMNS, Plan, from_above, from_below, opening_headcount
from .work import sold_alone, team_fraction


class Rated(NamedTuple):
    """The four counts that follow from rates."""

    poor_performance: Floats
    retired: Floats
    turnover: Floats
    eligible: Floats

    @property
    def exits(self) -> Floats:
        return self.poor_performance + self.retired + self.turnover


def implied(firm: Firm, year: int | slice, staff: Floats | float, passed_over: Floats | float) -> Rated:
    """What the rates give before any rounding, for last year's staff and those of them who are passed over."""
    at = np.s_[:, :, year]
    return Rated(
        firm.poor_performance[at] * staff,
        firm.retirement[at] * staff,
        firm.turnover[at] * (staff - passed_over) + firm.passed_over_turnover[at] * passed_over,
        firm.promotion_eligibility[at] * staff,
    )


def counted(firm: Firm, year: int | slice, staff: Floats, passed_over: Floats) -> Rated:
    """The same as the plan counts it."""
    rates = implied(firm, year, staff, passed_over)
    return Rated._make(np.floor(rates + firm.offsets[:, :, :, year])) if firm.whole_people else rates


def eligible_of(firm: Firm, year: int | slice, staff: Floats) -> Floats:
    """The last of the counts alone, for callers in a hurry."""
    eligible = firm.promotion_eligibility[:, :, year] * staff
    return np.asarray(np.floor(eligible + firm.offsets[-1, :, :, year])) if firm.whole_people else eligible


def implied_by(firm: Firm, plan: Plan) -> Rated:
    return implied(firm, slice(None), opening_headcount(firm, plan), plan.eligible - plan.promoted_out)


def productive_heads(firm: Firm, headcount: Floats, promoted_in: Floats, hired: Floats) -> Floats:
    """Full-time equivalents after learning losses."""
    stayers = headcount - promoted_in - hired
    promoted_share, hired_share = 1 - firm.promotion_learning_loss[:, None], 1 - firm.hiring_learning_loss[:, None]
    return np.asarray(np.maximum(stayers, 0) + promoted_in * promoted_share + hired * hired_share)


def with_work(firm: Firm, people: dict[str, Floats], demand: Floats | float = 1.0) -> Plan:
    """The plan in which these people sell what pays best. `demand` scales the maximum income.

    Arrays may have more axes in front, such as one for many futures.
    """
    capacity = productive_heads(firm, people["headcount"], people["promoted_in"], people["hired"]) * firm.hours_per_head
    if firm.whole_teams:
        span = firm.least_fraction, np.asarray(demand)
        sold = firm.max_hours * team_fraction(firm.cover, firm.price, firm.max_hours, span, capacity)
    else:
        sold = sold_alone(firm.cover, firm.price, firm.min_hours, firm.max_hours * demand, capacity)
    overtime, subcontracted = firm.cover.split(capacity, sold)
    return Plan(
        **people,
        hours_sold=sold,
        capacity_hours=capacity,
        income=sold * firm.price,
        overtime_hours=overtime,
        subcontracted_hours=subcontracted,
    )


def play(firm: Firm, moves: Floats) -> Plan:
    """Carry out the decisions in `moves`, so that balances are exact whatever a solver's tolerances were."""
    moves = np.rint(moves) + 0.0 if firm.whole_people else np.where(moves < 1e-7, 0.0, moves)
    staff, years = firm.opening, []
    for year in range(len(firm.years)):
        hired, dismissed = moves[:, HIRED, :, year], moves[:, DISMISSED, :, year]
        eligible = eligible_of(firm, year, staff)
        wanted = from_above(moves[:, PROMOTED_IN, :, year])
        everyone = firm.automatic_promotion | (from_above(hired) > 0) | (wanted > eligible - 1e-7)
        promoted_out = np.where(everyone, eligible, wanted)
        promoted_in = from_below(promoted_out)
        poor, retired, turnover, _ = counted(firm, year, staff, eligible - promoted_out)
        remaining = staff - promoted_out - poor - retired - turnover
        dismissed = np.where(dismissed > remaining - 1e-7, np.maximum(remaining, 0), dismissed)
        staff = remaining - dismissed + promoted_in + hired
        years.append((staff, hired, promoted_in, dismissed, poor, retired, turnover, eligible))
    return with_work(firm, dict(zip(PEOPLE_COLUMNS, np.stack(years, axis=-1), strict=True)))
