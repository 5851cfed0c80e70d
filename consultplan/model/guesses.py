"""A guess is a plan made without a search, to start one from. It may break limits."""

from __future__ import annotations

import numpy as np

from .arrays import Floats, divide
from .firm import Firm
from .flows import play
from .moves import HIRED, PROMOTED_IN, no_moves
from .plan import Plan


def first_guess(firm: Firm) -> Plan:
    """Return a first plan, which ignores limits.

    It promotes all the eligible, dismisses nobody and hires up to demand.
    """
    moves = no_moves(*firm.shape)
    moves[:, PROMOTED_IN] = np.inf
    for year in range(len(firm.years)):
        moves[:, HIRED, :, year] = _hires_for_demand(firm, play(firm, moves), year)
    return play(firm, moves)


def _hires_for_demand(firm: Firm, plan: Plan, year: int) -> Floats:
    """Return the hires that the maximum income has work for, by [practice, grade].

    They are at least enough for the minimum income, and for next year's known leavers.
    """
    present = divide(plan.capacity_hours, firm.hours_per_head)[:, :, year]

    def hires_to_reach(heads: Floats) -> Floats:
        lacking = np.maximum(heads[:, :, year] - present, 0)
        return divide(lacking, 1 - firm.hiring_learning_loss)

    # In the last year this slice is empty, and its sum is zero.
    leaving_next_year = firm.leaving[:, :, year + 1 : year + 2].sum(axis=2)
    for_known_leavers = leaving_next_year - plan.headcount[:, :, year]
    needed = np.maximum(hires_to_reach(firm.least_heads), for_known_leavers)
    wanted = hires_to_reach(firm.max_heads)
    if firm.whole_people:
        needed = np.ceil(needed - 1e-9)
        wanted = np.floor(wanted)
    return np.asarray(np.maximum(needed, wanted))
