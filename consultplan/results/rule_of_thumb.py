"""What simply filling each year's gaps would earn, to set a plan against."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..model import accounts
from ..model.arrays import Floats, divide
from ..model.firm import Firm
from ..model.flows import eligible_of, play, rounded
from ..model.moves import HIRED, PROMOTED_IN, no_moves
from ..model.plan import Plan, from_above


def rule_of_thumb(firm: Firm) -> Plan:
    """Return the plan that fills each year's gaps, for a firm with the plan's offsets.

    Intakes are all rounded up, or all to the nearest, whichever earns more.
    """
    firm = replace(firm, own_plan=())
    if not firm.whole_people:
        return play(firm, _filling_gaps(firm, np.asarray))
    generous = play(firm, _filling_gaps(firm, _rounded_up))
    lean = play(firm, _filling_gaps(firm, _to_the_nearest))
    return max(generous, lean, key=lambda plan: accounts.profit(firm, plan).sum())


def _rounded_up(people: Floats) -> Floats:
    return np.ceil(people - 1e-9)


def _to_the_nearest(people: Floats) -> Floats:
    return np.floor(people + 0.5)


def _filling_gaps(firm: Firm, whole: Callable[[Floats], Floats]) -> Floats:
    """Return the moves with which each place takes in enough for its most hours.

    It goes from the top grade down, and takes the eligible before it hires.
    """
    moves = no_moves(*firm.shape)
    worth_of_a_promotion = 1 - firm.promotion_learning_loss
    worth_of_a_hire = 1 - firm.hiring_learning_loss
    staff = firm.opening
    for t in range(len(firm.years)):
        staff = np.maximum(staff - firm.leaving[:, :, t], 0)
        eligible = eligible_of(firm, t, staff)
        # These two are views, so filling them in fills in the moves.
        promoted = moves[:, PROMOTED_IN, :, t]
        hired = moves[:, HIRED, :, t]
        for g in reversed(range(len(firm.grades))):
            passed_over = eligible - from_above(promoted)
            exits = rounded(firm, t, staff, passed_over).exits
            stayers = staff - from_above(promoted) - exits
            known_joiners = firm.joining[:, g, t] * worth_of_a_hire[g]
            gap = firm.max_heads[:, g, t] - stayers[:, g] - known_joiners

            ready = eligible[:, g - 1] if g > 0 else np.zeros(len(firm.practices))
            if firm.automatic_promotion:
                promoted[:, g] = ready
            else:
                wanted = whole(gap.clip(0) / max(worth_of_a_promotion[g], 1e-9))
                promoted[:, g] = np.minimum(wanted, ready)

            gap_left = (gap - promoted[:, g] * worth_of_a_promotion[g]).clip(0)
            needed = whole(divide(gap_left, worth_of_a_hire[g]))
            hired[:, g] = np.where(promoted[:, g] >= ready, needed, 0)
        staff = stayers + promoted + hired + firm.joining[:, :, t]
    return moves
