"""The model's rules for one grade in one year, in whole people: first who leaves, then who arrives, then the work."""

from __future__ import annotations

import math

import numpy as np

from ....model.arrays import Floats
from .jit import helper
from .layout import Cell

# A way to a new headcount is to keep or dismiss, or to hire up to somewhere on one piece of the earnings curve.
# Hires beyond a subsidy's ceiling go by a second set of those ways.
# A grade with known joiners, or with flexible promotions into it, may also dismiss down to somewhere on one piece.
# `staff` is last year's headcount, known leavers included. Stayers are without the known joiners.
# Within each way, value is a constant plus a curve over the headcount.
KEEP_OR_DISMISS = 0
_TOLERANCE = 1e-9
_OUT_OF_REACH = 10**9

Way = tuple[int, int, float]  # the lowest and highest headcount, and the constant


@helper
def promotion_choices(cell: Cell, staff: int, automatic: bool) -> tuple[int, int]:
    """The fewest that may be promoted, and the eligible."""
    eligible = int(cell.promotion_eligibility * max(staff - cell.leaving, 0) + cell.eligible_offset)
    return (eligible if automatic else 0), eligible


@helper
def link_of(cell: Cell, promoted: int, eligible: int) -> int:
    return 2 * promoted + (1 if promoted == eligible or cell.is_flexible else 0)


@helper
def _retired_and_poor(cell: Cell, staff: int) -> tuple[int, int]:
    retired = int(cell.retirement * staff + cell.retired_offset)
    return retired, int(cell.poor_performance * staff + cell.poor_performance_offset)


@helper
def exit_cost(cell: Cell, staff: int) -> float:
    """With the known joiners' cost, which no decision changes either."""
    retired, poor = _retired_and_poor(cell, staff - cell.leaving)
    return float(cell.retirement_cost * retired + cell.dismissal_cost * poor + cell.joiners_cost)


@helper
def stayers_of(cell: Cell, staff: int, promoted: int, eligible: int) -> int:
    """Who is left before any dismissals are decided."""
    staff, passed_over = staff - cell.leaving, eligible - promoted
    if staff < 0:
        return -1
    leaving = cell.turnover * (staff - passed_over) + cell.passed_over_turnover * passed_over
    retired, poor = _retired_and_poor(cell, staff)
    return int(staff - promoted - int(leaving + cell.turnover_offset) - retired - poor)


@helper
def curves(cell: Cell, charge: Floats) -> Floats:
    """[way, headcount]: the part of a year's value that depends on the new headcount alone."""
    values = np.empty((ways_of(cell), cell.most + 1))
    for headcount in range(cell.most + 1):
        cost = cell.head_price * headcount + charge[headcount]
        values[KEEP_OR_DISMISS, headcount] = earnings(cell, headcount) + cell.dismissal_price * headcount - cost
        for way in range(1, len(values)):
            slope = cell.slopes[(way - 1) % cell.pieces]
            if way <= _hiring_ways(cell):
                each = slope * (1 - cell.hiring_learning_loss) - _hire_price(cell, way)
            else:
                each = slope + cell.dismissal_price
            values[way, headcount] = each * headcount - cost
    return values


@helper
def _hiring_ways(cell: Cell) -> int:
    return int(cell.pieces * (2 if cell.subsidy else 1))


@helper
def _hire_price(cell: Cell, way: int) -> float:
    return float(cell.hire_price - (cell.subsidy if way <= cell.pieces else 0))


@helper
def ways_of(cell: Cell) -> int:
    may_dismiss_too = cell.most_dismissed > 0 and (cell.joining > 0 or (cell.is_flexible and cell.links > 2))
    return int(1 + _hiring_ways(cell) + (cell.pieces if may_dismiss_too else 0))


@helper
def ways_open(cell: Cell, link: int) -> int:
    """Nobody is hired over someone eligible, unless promotion is flexible."""
    if cell.joining:
        return ways_of(cell)
    if link % 2 == 0:
        return 1
    return ways_of(cell) if link > 1 else 1 + _hiring_ways(cell)


@helper
def way_on(cell: Cell, stayers: int, link: int, way: int) -> Way:
    promoted = link // 2
    present = stayers + promoted + cell.joining
    productive = present - _learning(cell, promoted)
    promotion_cost = cell.promotion_price * promoted
    if way == KEEP_OR_DISMISS:
        # Only a grade that takes nobody in may dismiss.
        lowest = present if promoted or cell.joining else present - cell.most_dismissed
        is_enough = productive >= cell.starts[0] - _TOLERANCE and cell.fewest_hired == 0
        learning = earnings(cell, present) - earnings(cell, productive)
        constant = -learning - promotion_cost - cell.dismissal_price * present
        return (
            max(lowest, cell.fewest),
            (min(present - cell.fewest_dismissed, cell.most) if is_enough else -1),
            constant,
        )

    piece, each_hire = (way - 1) % cell.pieces, 1 - cell.hiring_learning_loss
    if way > _hiring_ways(cell):
        return _dismissing_beside_learners(cell, stayers, promoted, piece)
    if link % 2 == 0 or cell.fewest_dismissed:
        return 0, -1, 0.0
    to_start = _hires_to_add(cell.starts[piece] - productive - _TOLERANCE * (piece == 0), each_hire)
    fewest_hired, most_hired = max(1, cell.fewest_hired, to_start), cell.most_hired
    if piece + 1 < cell.pieces:
        most_hired = min(most_hired, _hires_to_add(cell.starts[piece + 1] - productive, each_hire) - 1)
    earned = cell.slopes[piece] * (productive - each_hire * present) + cell.intercepts[piece]
    if way > cell.pieces:
        fewest_hired = max(fewest_hired, cell.most_subsidised + 1)
        earned += cell.subsidy * cell.most_subsidised
    elif cell.subsidy:
        most_hired = min(most_hired, cell.most_subsidised)
    constant = _hire_price(cell, way) * present - promotion_cost + earned
    return present + fewest_hired, min(present + most_hired, cell.most), constant


@helper
def _learning(cell: Cell, promoted: int) -> float:
    return float(cell.promotion_learning_loss * promoted + cell.hiring_learning_loss * cell.joining)


@helper
def _dismissing_beside_learners(cell: Cell, stayers: int, promoted: int, piece: int) -> Way:
    present, learning = stayers + promoted + cell.joining, _learning(cell, promoted)
    lowest = max(present - min(stayers, cell.most_dismissed), math.ceil(cell.starts[piece] + learning - _TOLERANCE))
    may_dismiss = cell.fewest_hired == 0 and (cell.is_flexible or promoted == 0)
    highest = min(present - max(cell.fewest_dismissed, 1), cell.most) if may_dismiss else -1
    if piece + 1 < cell.pieces:
        highest = min(highest, math.ceil(cell.starts[piece + 1] + learning - _TOLERANCE) - 1)
    earned = cell.intercepts[piece] - cell.slopes[piece] * learning
    return lowest, highest, earned - cell.promotion_price * promoted - cell.dismissal_price * present


@helper
def productive_heads(cell: Cell, stayers: int, promoted: int, headcount: int) -> float:
    hired = max(headcount - stayers - promoted, cell.joining)
    return float(headcount - cell.promotion_learning_loss * promoted - cell.hiring_learning_loss * hired)


@helper
def earnings(cell: Cell, productive: float) -> float:
    """Of the grade selling alone. The curve is concave, so it is the lowest of its pieces' lines."""
    earned = cell.intercepts[0] + cell.slopes[0] * productive
    for piece in range(1, cell.pieces):
        earned = min(earned, cell.intercepts[piece] + cell.slopes[piece] * productive)
    return float(earned)


@helper
def team_earnings(cells: Cell, productive: Floats, grades: int) -> float:
    """Of the lowest `grades` of one year's cells, all selling one fraction. The best is where a cover starts."""
    least, most = cells[0].least_fraction, cells[0].most_fraction
    for grade in range(grades):
        if cells[grade].max_heads * cells[grade].least_need > 0:
            most = min(most, productive[grade] / (cells[grade].max_heads * cells[grade].least_need))
    best = max(
        _earnings_at(cells, productive, grades, least), _earnings_at(cells, productive, grades, max(most, least))
    )
    for grade in range(grades):
        for need in (cells[grade].max_heads, cells[grade].max_heads * cells[grade].need_at_first):
            if least * need < productive[grade] < most * need:
                best = max(best, _earnings_at(cells, productive, grades, productive[grade] / need))
    return best


@helper
def _earnings_at(cells: Cell, productive: Floats, grades: int, fraction: float) -> float:
    earned = 0.0
    for grade in range(grades):
        cell, own = cells[grade], productive[grade]
        sold = fraction * cell.max_heads
        cover = max(cell.first_rate * (sold - own), cell.second_rate * sold - cell.second_saving * own)
        earned += cell.worth * sold - max(cover, 0.0)
    return earned


@helper
def _hires_to_add(heads: float, each_hire: float) -> int:
    if heads <= 0:
        return 0
    return math.ceil(heads / each_hire) if heads < each_hire * _OUT_OF_REACH else _OUT_OF_REACH
