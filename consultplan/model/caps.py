"""Headcounts that a good plan stays within. Hiring has no cap of its own, and solvers need one."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from .firm import Firm, Floats, divide
from .flows import counted
from .moves import HEADCOUNT, HIRED
from .plan import from_below


def fewest_needed(firm: Firm) -> Floats:
    """The headcount below which the minimum income can't be met."""
    return np.ceil(firm.min_heads - 1e-9) + 0.0 if firm.whole_people else firm.min_heads


def surely_receives(firm: Firm) -> NDArray[np.bool_]:
    """Where automatic promotion brings someone in whatever is decided, so that nobody can be dismissed."""
    fewest = np.concatenate([firm.opening[:, :, None], fewest_needed(firm)[:, :, :-1]], axis=2)
    return np.asarray(firm.automatic_promotion & (from_below(counted(firm, slice(None), fewest).eligible) > 1e-3))


def likely_caps(firm: Firm, headcount: Floats) -> Floats:
    """Room around a known plan and around demand. A guess: it finds plans and proves nothing."""
    busy = firm.max_heads / np.maximum(1 - firm.hiring_learning_loss[:, None], 0.5)
    return reachable(firm, np.ceil(1.2 * np.maximum(headcount, busy) + 4))


def ceiling(firm: Firm) -> float:
    """More than any plan is worth: every hour sold by people who cost only their labour."""
    return float(_best_margin(firm, firm.labour_cost).sum())


def proven_caps(firm: Firm, worth: float, head_cost: Floats | None = None) -> Floats:
    """Caps that every plan worth at least `worth` keeps.

    Such a plan wastes at most the ceiling less `worth`, and each person beyond demand wastes their cost.
    """
    head_cost = firm.labour_cost if head_cost is None else head_cost
    if head_cost.min() < 0 or not np.isfinite(worth):
        return reachable(firm, firm.most_allowed[HEADCOUNT])
    margin = _best_margin(firm, head_cost)
    waste = np.array(max(margin.sum() - worth, 0))
    affordable = divide(waste + firm.max_heads * firm.income_per_head - margin, head_cost, np.inf)
    return reachable(firm, affordable + 1e-6, divide(waste, firm.hiring_cost, np.inf) + 1e-6)


def reachable(firm: Firm, caps: Floats, most_hired: Floats | float = np.inf) -> Floats:
    """Tighten caps to what the limits allow and last year's staff can grow into."""
    caps = np.minimum(caps, firm.most_allowed[HEADCOUNT])
    hired = np.minimum(most_hired, firm.most_allowed[HIRED])
    staff = firm.opening
    for year in range(len(firm.years)):
        promoted = from_below(counted(firm, year, staff).eligible)
        staff = caps[:, :, year] = firm.whole(np.minimum(caps[:, :, year], staff + promoted + hired[:, :, year]))
    return np.asarray(caps)


def _best_margin(firm: Firm, head_cost: Floats) -> Floats:
    margin = firm.income_per_head - head_cost
    if not firm.whole_people:
        return np.maximum(margin * firm.min_heads, margin * firm.max_heads)
    fewest = fewest_needed(firm)
    options = fewest, np.maximum(np.floor(firm.max_heads), fewest), np.ceil(firm.max_heads)
    margins = [np.minimum(heads, firm.max_heads) * firm.income_per_head - heads * head_cost for heads in options]
    return np.asarray(np.max(margins, axis=0))
