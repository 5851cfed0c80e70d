"""Caps are headcounts that a good plan stays within, by [practice, grade, year].

Hiring has no cap of its own, and solvers need one.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from .arrays import Floats, divide
from .firm import Firm
from .flows import ALL_YEARS, eligible_of
from .moves import DISMISSED, HEADCOUNT, HIRED, MOVE_COUNT, PROMOTED_IN
from .plan import from_below

# A likely cap is so many times what a place seems to need, and so many people more.
_ROOM_FACTOR = 1.2
_ROOM_IN_PEOPLE = 4
_SLIVER = 1e-6  # A proven cap is raised by this, in case of errors of rounding.


def surely_receives(firm: Firm) -> NDArray[np.bool_]:
    """Return where automatic promotion brings someone in, whatever is decided.

    Nobody can be dismissed there.
    """
    fewest_last_year = np.concatenate(
        [firm.opening[:, :, None], firm.fewest_needed[:, :, :-1]], axis=2
    )
    fewest_eligible = eligible_of(firm, ALL_YEARS, fewest_last_year - firm.leaving)
    return np.asarray(firm.automatic_promotion & (from_below(fewest_eligible) > 1e-3))


def likely_caps(firm: Firm, headcount: Floats) -> Floats:
    """Return caps with room around a known plan's headcount, and around demand.

    They are a guess, which finds plans and proves nothing.
    """
    productive_share = np.maximum(1 - firm.hiring_learning_loss[:, None], 0.5)
    for_all_the_work = firm.max_heads / productive_share
    needed = np.maximum(headcount, for_all_the_work)
    caps = np.ceil(_ROOM_FACTOR * needed + _ROOM_IN_PEOPLE + _forced_in(firm))
    return reachable(firm, caps)


def _forced_in(firm: Firm) -> Floats:
    """Return the people whom minimums force on each place, if they are shared evenly.

    Those who are hired or promoted stay on in later years.
    """
    arriving = firm.joining.copy()
    present = np.zeros(firm.shape)
    for limit in firm.limits:
        if not limit.is_minimum:
            continue
        weights = firm.limit_weights(limit)
        even_share = weights * limit.amount / weights.sum()
        if limit.move == HEADCOUNT:
            present[:, :, limit.year] += even_share
        else:
            arriving[:, :, limit.year] += even_share
    beyond_demand = np.maximum(present - firm.max_heads, 0)
    return np.asarray(arriving.cumsum(axis=2) + beyond_demand)


def ceiling(firm: Firm) -> float:
    """Return a worth that no plan exceeds.

    It has every hour sold by people who cost only their labour.
    """
    return float(_best_margin(firm, firm.labour_cost).sum())


def proven_caps(firm: Firm, worth: float, prices: Floats | None = None) -> Floats:
    """Return caps that every plan keeps if it is worth at least `worth`.

    The worth is after paying `prices`, which are [move, grade, year].

    Such a plan wastes at most the ceiling less `worth`, and each person beyond demand
    wastes their cost. That holds under minimums too, as the people whom they force in
    lower `worth`.
    """
    if prices is None:
        prices = np.zeros(MOVE_COUNT)
    transfer_cost = np.where(firm.may_transfer[HIRED], firm.transfer_cost, np.inf)
    hire_cost = np.minimum(firm.hiring_cost, transfer_cost)

    # A minimum's price pays for arrivals. At most the whole headcount has just arrived.
    hire_cost = hire_cost + np.minimum(prices[HIRED], 0)
    promotion_cost = firm.promotion_cost + prices[PROMOTED_IN]
    arrival_cost = np.minimum(hire_cost, promotion_cost)
    head_cost = firm.labour_cost + prices[HEADCOUNT] + np.minimum(arrival_cost, 0)

    # Another practice may pay for a departure. At most all of last year's headcount
    # departs.
    departure_gain = np.maximum(-firm.dismissal_cost - prices[DISMISSED], 0)
    head_cost[:, :, :-1] -= departure_gain[:, :, 1:]
    worth -= float((departure_gain[:, :, 0] * firm.opening).sum())

    if head_cost.min() < 0 or not np.isfinite(worth):
        return reachable(firm, firm.most_allowed[HEADCOUNT])
    margin = _best_margin(firm, head_cost)
    waste = np.array(max(margin.sum() - worth, 0))
    most_earned = firm.curve.intercepts[-1]
    most_heads = divide(waste + most_earned - margin, head_cost, np.inf)
    most_hired = divide(waste, hire_cost, np.inf)
    return reachable(firm, most_heads + _SLIVER, most_hired + _SLIVER)


def reachable(firm: Firm, caps: Floats, most_hired: Floats | float = np.inf) -> Floats:
    """Tighten caps to what the limits allow and last year's staff can grow into."""
    caps = np.minimum(caps, firm.most_allowed[HEADCOUNT])
    hired = np.minimum(most_hired, firm.most_allowed[HIRED]) + firm.joining
    staff = firm.opening
    for year in range(len(firm.years)):
        promoted = from_below(eligible_of(firm, year, staff))
        grown = staff + promoted + hired[:, :, year]
        staff = firm.whole(np.minimum(caps[:, :, year], grown))
        caps[:, :, year] = staff
    return np.asarray(caps)


def _best_margin(firm: Firm, head_cost: Floats) -> Floats:
    """Return the most that each place can earn, less this cost for each person.

    The curve is concave, so the best headcount is at one of its corners.
    """
    heads, earned = firm.corners
    return np.asarray((earned - heads * head_cost).max(axis=0))
