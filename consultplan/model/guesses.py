"""Plans made without a search, to start one from. They may break limits."""

from __future__ import annotations

import numpy as np

from .arrays import Floats, divide
from .firm import Firm
from .flows import play
from .moves import HIRED, PROMOTED_IN, no_moves
from .plan import Plan


def first_guess(firm: Firm) -> Plan:
    """Promote all the eligible, dismiss nobody and hire up to demand: a first plan that ignores limits."""
    moves = no_moves(*firm.shape)
    moves[:, PROMOTED_IN] = np.inf
    for year in range(len(firm.years)):
        needed, wanted = _hires_for_income(firm, play(firm, moves), year)
        moves[:, HIRED, :, year] = np.maximum(needed, wanted)
    return play(firm, moves)


def _hires_for_income(firm: Firm, plan: Plan, year: int) -> tuple[Floats, Floats]:
    """How many more it takes to reach the minimum, and how many more the maximum has work for."""
    have = divide(plan.capacity_hours, firm.hours_per_head)[:, :, year]
    needed, wanted = (
        divide(np.maximum(heads[:, :, year] - have, 0), 1 - firm.hiring_learning_loss)
        for heads in (firm.least_heads, firm.max_heads)
    )
    needed = np.maximum(
        needed,
        firm.leaving[:, :, year + 1 : year + 2].sum(axis=2)
        - plan.headcount[:, :, year],
    )
    return (
        (np.ceil(needed - 1e-9), np.floor(wanted))
        if firm.whole_people
        else (needed, wanted)
    )
