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

Rounding = Callable[[Floats], Floats]
_ROUNDINGS: tuple[Rounding, ...] = (
    lambda people: np.ceil(people - 1e-9),
    lambda people: np.floor(people + 0.5),
)


def rule_of_thumb(firm: Firm) -> Plan:
    """`firm` has the plan's offsets. Intakes are all rounded up, or all to the nearest, whichever earns more."""
    firm = replace(firm, own_plan=())
    plans = [
        play(firm, _filling_gaps(firm, one))
        for one in (_ROUNDINGS if firm.whole_people else [np.asarray])
    ]
    return max(plans, key=lambda plan: accounts.profit(firm, plan).sum())


def _filling_gaps(firm: Firm, whole: Rounding) -> Floats:
    """From the top grade down, each place takes in enough for its most hours: first the eligible, and then hires."""
    moves, staff = no_moves(*firm.shape), firm.opening
    promoted_share, hired_share = (
        1 - firm.promotion_learning_loss,
        1 - firm.hiring_learning_loss,
    )
    for t in range(len(firm.years)):
        staff = np.maximum(staff - firm.leaving[:, :, t], 0)
        eligible, promoted, hired = (
            eligible_of(firm, t, staff),
            moves[:, PROMOTED_IN, :, t],
            moves[:, HIRED, :, t],
        )
        for g in range(len(firm.grades) - 1, -1, -1):
            stayers = (
                staff
                - from_above(promoted)
                - rounded(firm, t, staff, eligible - from_above(promoted)).exits
            )
            gap = (
                firm.max_heads[:, g, t]
                - stayers[:, g]
                - firm.joining[:, g, t] * hired_share[g]
            )
            ready = eligible[:, g - 1] * (g > 0)
            wanted = whole(gap.clip(0) / max(promoted_share[g], 1e-9))
            promoted[:, g] = (
                ready if firm.automatic_promotion else np.minimum(wanted, ready)
            )
            left = (gap - promoted[:, g] * promoted_share[g]).clip(0)
            hired[:, g] = whole(divide(left, hired_share[g])) * (
                promoted[:, g] >= ready
            )
        staff = stayers + promoted + hired + firm.joining[:, :, t]
    return moves
