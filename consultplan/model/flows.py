"""The rules for people, in plain arithmetic: who leaves, who moves up, and what the decisions lead to."""

from __future__ import annotations

import numpy as np

from .firm import Firm, Floats
from .moves import DISMISSED, HIRED, PROMOTED_IN
from .plan import Plan, from_above, from_below


def exits(firm: Firm, year: int, staff: Floats, passed_over: Floats) -> tuple[Floats, Floats, Floats]:
    """Poor performers, retirements and turnover, by [practice, grade]."""
    leaving = firm.turnover[:, :, year] * (staff - passed_over) + firm.passed_over_turnover[:, :, year] * passed_over
    return (
        firm.whole(firm.poor_performance[:, :, year] * staff),
        firm.whole(firm.retirement[:, :, year] * staff),
        firm.whole(leaving),
    )


def productive_heads(firm: Firm, stayers: Floats, promoted_in: Floats, hired: Floats) -> Floats:
    """Full-time equivalents after learning losses; the last axis is the grade."""
    return stayers + promoted_in * (1 - firm.promotion_learning_loss) + hired * (1 - firm.hiring_learning_loss)


def play(firm: Firm, moves: Floats) -> Plan:
    """Carry out the decisions in `moves`, so that balances are exact whatever a solver's tolerances were."""
    moves = np.rint(moves) + 0.0 if firm.whole_people else np.where(moves < 1e-7, 0.0, moves)
    staff, years = firm.opening, []
    for year in range(len(firm.years)):
        hired, dismissed = moves[:, HIRED, :, year], moves[:, DISMISSED, :, year]
        eligible = firm.whole(firm.promotion_eligibility[:, :, year] * staff)
        wanted = from_above(moves[:, PROMOTED_IN, :, year])
        everyone = firm.automatic_promotion | (from_above(hired) > 0) | (wanted > eligible - 1e-7)
        promoted_out = np.where(everyone, eligible, wanted)
        promoted_in = from_below(promoted_out)
        poor, retired, turnover = exits(firm, year, staff, eligible - promoted_out)
        remaining = staff - promoted_out - poor - retired - turnover
        dismissed = np.where(dismissed > remaining - 1e-7, np.maximum(remaining, 0), dismissed)
        stayers = remaining - dismissed
        staff = stayers + promoted_in + hired
        capacity = productive_heads(firm, stayers, promoted_in, hired) * firm.hours_per_head[:, :, year]
        sold = np.minimum(capacity, firm.max_hours[:, :, year])
        years.append((staff, hired, promoted_in, dismissed, poor, retired, turnover, sold, capacity))
    return Plan(*(np.stack(column, axis=2) for column in zip(*years, strict=True)))
