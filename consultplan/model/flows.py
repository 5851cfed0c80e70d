"""The rules for people, in plain arithmetic: who leaves, who moves up, and what the decisions lead to."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .firm import Firm, Floats
from .moves import DISMISSED, HIRED, PROMOTED_IN
from .plan import Plan, from_above, from_below, opening_headcount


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


def counted(firm: Firm, year: int | slice, staff: Floats, passed_over: Floats | float = 0) -> Rated:
    """The same as the plan counts it."""
    return Rated._make(map(firm.whole, implied(firm, year, staff, passed_over)))


def implied_by(firm: Firm, plan: Plan) -> Rated:
    staff = opening_headcount(firm, plan)
    return implied(firm, slice(None), staff, counted(firm, slice(None), staff).eligible - plan.promoted_out)


def productive_heads(firm: Firm, stayers: Floats, promoted_in: Floats, hired: Floats) -> Floats:
    """Full-time equivalents after learning losses; the last axis is the grade."""
    return stayers + promoted_in * (1 - firm.promotion_learning_loss) + hired * (1 - firm.hiring_learning_loss)


def hours_sold(firm: Firm, year: int, capacity: Floats, demand: Floats | float = 1.0) -> Floats:
    """`demand` scales the maximum income."""
    return np.minimum(capacity, firm.max_hours[:, :, year] * demand)


def play(firm: Firm, moves: Floats) -> Plan:
    """Carry out the decisions in `moves`, so that balances are exact whatever a solver's tolerances were."""
    moves = np.rint(moves) + 0.0 if firm.whole_people else np.where(moves < 1e-7, 0.0, moves)
    staff, years = firm.opening, []
    for year in range(len(firm.years)):
        hired, dismissed = moves[:, HIRED, :, year], moves[:, DISMISSED, :, year]
        eligible = counted(firm, year, staff).eligible
        wanted = from_above(moves[:, PROMOTED_IN, :, year])
        everyone = firm.automatic_promotion | (from_above(hired) > 0) | (wanted > eligible - 1e-7)
        promoted_out = np.where(everyone, eligible, wanted)
        promoted_in = from_below(promoted_out)
        poor, retired, turnover, _ = counted(firm, year, staff, eligible - promoted_out)
        remaining = staff - promoted_out - poor - retired - turnover
        dismissed = np.where(dismissed > remaining - 1e-7, np.maximum(remaining, 0), dismissed)
        stayers = remaining - dismissed
        staff = stayers + promoted_in + hired
        capacity = productive_heads(firm, stayers, promoted_in, hired) * firm.hours_per_head[:, :, year]
        sold = hours_sold(firm, year, capacity)
        years.append((staff, hired, promoted_in, dismissed, poor, retired, turnover, sold, capacity))
    return Plan(*(np.stack(column, axis=2) for column in zip(*years, strict=True)))
