"""Headcounts that a good plan stays within. Hiring has no cap of its own, and solvers need one."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from .arrays import Floats, divide
from .firm import Firm
from .flows import eligible_of
from .moves import DISMISSED, HEADCOUNT, HIRED, MOVE_COUNT, PROMOTED_IN
from .plan import from_below


def surely_receives(firm: Firm) -> NDArray[np.bool_]:
    """Where automatic promotion brings someone in whatever is decided, so that nobody can be dismissed."""
    fewest = (
        np.concatenate(
            [firm.opening[:, :, None], firm.fewest_needed[:, :, :-1]], axis=2
        )
        - firm.leaving
    )
    return np.asarray(
        firm.automatic_promotion
        & (from_below(eligible_of(firm, slice(None), fewest)) > 1e-3)
    )


def likely_caps(firm: Firm, headcount: Floats) -> Floats:
    """Room around a known plan and around demand. A guess: it finds plans and proves nothing."""
    busy = firm.max_heads / np.maximum(1 - firm.hiring_learning_loss[:, None], 0.5)
    return reachable(
        firm, np.ceil(1.2 * np.maximum(headcount, busy) + 4 + _forced_in(firm))
    )


def _forced_in(firm: Firm) -> Floats:
    """Each place's even share of the minimums on it. Those hired or promoted stay on in later years."""
    staying, present = firm.joining.copy(), np.zeros(firm.shape)
    for limit in (one for one in firm.limits if one.is_minimum):
        weights = firm.limit_weights(limit)
        (present if limit.move == HEADCOUNT else staying)[:, :, limit.year] += (
            weights * limit.amount / weights.sum()
        )
    return np.asarray(staying.cumsum(axis=2) + np.maximum(present - firm.max_heads, 0))


def ceiling(firm: Firm) -> float:
    """More than any plan is worth: every hour sold by people who cost only their labour."""
    return float(_best_margin(firm, firm.labour_cost).sum())


def proven_caps(firm: Firm, worth: float, prices: Floats | None = None) -> Floats:
    """Caps that every plan worth at least `worth` keeps, after paying `prices` [move, grade, year].

    Such a plan wastes at most the ceiling less `worth`, and each person beyond demand wastes their cost. That holds
    under minimums too: the people whom they force in lower `worth`.
    """
    prices = np.zeros(MOVE_COUNT) if prices is None else prices
    # A minimum's price pays for arrivals. At most the whole headcount has just arrived.
    hire_cost = np.minimum(
        firm.hiring_cost, np.where(firm.may_transfer[HIRED], firm.transfer_cost, np.inf)
    )
    hire_cost, promotion_cost = (
        hire_cost + np.minimum(prices[HIRED], 0),
        firm.promotion_cost + prices[PROMOTED_IN],
    )
    head_cost = (
        firm.labour_cost
        + prices[HEADCOUNT]
        + np.minimum(np.minimum(hire_cost, promotion_cost), 0)
    )
    # Another practice may pay for a departure. At most all of last year's headcount departs.
    earned = np.maximum(-firm.dismissal_cost - prices[DISMISSED], 0)
    head_cost[:, :, :-1] -= earned[:, :, 1:]
    worth -= float((earned[:, :, 0] * firm.opening).sum())
    if head_cost.min() < 0 or not np.isfinite(worth):
        return reachable(firm, firm.most_allowed[HEADCOUNT])
    margin = _best_margin(firm, head_cost)
    waste = np.array(max(margin.sum() - worth, 0))
    affordable = divide(waste + firm.curve.intercepts[-1] - margin, head_cost, np.inf)
    return reachable(firm, affordable + 1e-6, divide(waste, hire_cost, np.inf) + 1e-6)


def reachable(firm: Firm, caps: Floats, most_hired: Floats | float = np.inf) -> Floats:
    """Tighten caps to what the limits allow and last year's staff can grow into."""
    caps = np.minimum(caps, firm.most_allowed[HEADCOUNT])
    hired = np.minimum(most_hired, firm.most_allowed[HIRED]) + firm.joining
    staff = firm.opening
    for year in range(len(firm.years)):
        promoted = from_below(eligible_of(firm, year, staff))
        staff = caps[:, :, year] = firm.whole(
            np.minimum(caps[:, :, year], staff + promoted + hired[:, :, year])
        )
    return np.asarray(caps)


def _best_margin(firm: Firm, head_cost: Floats) -> Floats:
    """The curve is concave, so the best headcount is at one of its corners."""
    heads, earned = firm.corners
    return np.asarray((earned - heads * head_cost).max(axis=0))
