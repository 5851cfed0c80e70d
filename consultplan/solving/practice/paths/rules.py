"""The model's rules for one grade in one year, in whole people: first who leaves, then who arrives."""

from __future__ import annotations

import math

import numpy as np

from ....model.firm import ROUNDING_NUDGE, Floats
from .jit import helper
from .layout import WAYS, Cell

# The three ways to a new headcount. Within each, value is a constant plus a curve over the headcount.
KEEP_OR_DISMISS, HIRE_FOR_WORK, HIRE_BEYOND_WORK = range(WAYS)
_TOLERANCE = 1e-9
_OUT_OF_REACH = 10**9

Way = tuple[int, int, float]  # the lowest and highest headcount, and the constant


@helper
def whole(people: float) -> int:
    return int(people + ROUNDING_NUDGE)


@helper
def promotion_choices(cell: Cell, staff: int, automatic: bool) -> tuple[int, int]:
    """The fewest that may be promoted, and the eligible."""
    eligible = whole(cell.promotion_eligibility * staff)
    return (eligible if automatic else 0), eligible


@helper
def link_of(promoted: int, eligible: int) -> int:
    return 2 * promoted + (promoted == eligible)


@helper
def exit_cost(cell: Cell, staff: int) -> float:
    retired, poor = whole(cell.retirement * staff), whole(cell.poor_performance * staff)
    return float(cell.retirement_cost * retired + cell.dismissal_cost * poor)


@helper
def stayers_of(cell: Cell, staff: int, promoted: int, eligible: int) -> int:
    """Who is left before any dismissals are decided."""
    passed_over = eligible - promoted
    turnover = whole(cell.turnover * (staff - passed_over) + cell.passed_over_turnover * passed_over)
    return staff - promoted - turnover - whole(cell.retirement * staff) - whole(cell.poor_performance * staff)


@helper
def curves(cell: Cell, charge: Floats) -> Floats:
    """[way, headcount]: the part of a year's value that depends on the new headcount alone."""
    hire_income = cell.income_per_head * (1 - cell.hiring_learning_loss)
    values = np.empty((WAYS, cell.most + 1))
    for headcount in range(cell.most + 1):
        cost = cell.head_price * headcount + charge[headcount]
        values[KEEP_OR_DISMISS, headcount] = _income(cell, headcount) + cell.dismissal_price * headcount - cost
        values[HIRE_FOR_WORK, headcount] = (hire_income - cell.hire_price) * headcount - cost
        values[HIRE_BEYOND_WORK, headcount] = -cell.hire_price * headcount - cost
    return values


@helper
def ways(cell: Cell, stayers: int, link: int) -> tuple[Way, Way, Way]:
    promoted, may_hire = link // 2, link % 2
    present = stayers + promoted
    productive = present - cell.promotion_learning_loss * promoted
    promotion_cost = cell.promotion_cost * promoted

    # Only a grade that takes nobody in may dismiss.
    lowest = present if promoted else present - cell.most_dismissed
    highest = min(present, cell.most) if productive >= cell.min_heads - _TOLERANCE else -1
    learning = _income(cell, present) - _income(cell, productive)
    keep = max(lowest, cell.fewest), highest, -learning - promotion_cost - cell.dismissal_price * present

    each_hire = 1 - cell.hiring_learning_loss
    first = present + max(1, _hires_to_add(cell.min_heads - productive - _TOLERANCE, each_hire))
    last = min(present + cell.most_hired, cell.most) if may_hire else -1
    saturated = present + _hires_to_add(cell.max_heads - productive, each_hire)
    constant = cell.hire_price * present - promotion_cost
    return (
        keep,
        (first, min(last, saturated - 1), constant + cell.income_per_head * (productive - each_hire * present)),
        (max(first, saturated), last, constant + cell.income_per_head * cell.max_heads),
    )


@helper
def _income(cell: Cell, productive: float) -> float:
    return float(cell.income_per_head * min(productive, cell.max_heads))


@helper
def _hires_to_add(heads: float, each_hire: float) -> int:
    if heads <= 0:
        return 0
    return math.ceil(heads / each_hire) if heads < each_hire * _OUT_OF_REACH else _OUT_OF_REACH
