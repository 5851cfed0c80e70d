"""The model's rules for one grade in one year, in whole people: who leaves, and what the work earns.

What a loop needs of a cell is first copied into a tuple, which the compiler can keep in registers.
Rounding errors choose among plans of equal worth. So to add these sums up in another order, here or elsewhere in the
kernel, changes the plans of saved workbooks.
"""

from __future__ import annotations

from typing import NamedTuple

from ....model.arrays import Floats
from .jit import helper, inlined
from .layout import NEVER, Cell

_SLIVER = 1e-8  # of a fraction sold


class Exits(NamedTuple):
    """What follows from last year's headcount, before promotions are decided."""

    staff: int  # less the known leavers, so it may be negative
    eligible: int
    left: int  # after retirements and poor performance
    cost: float  # with the known joiners', which no decision changes either
    turnover: float
    passed_over_turnover: float
    turnover_offset: float
    is_flexible: bool


@inlined
def exits_of(cell: Cell, headcount: int) -> Exits:
    staff = headcount - cell.leaving
    retired = int(cell.retirement * staff + cell.retired_offset)
    poor = int(cell.poor_performance * staff + cell.poor_performance_offset)
    return Exits(
        staff,
        int(cell.promotion_eligibility * staff + cell.eligible_offset) if staff >= 0 else -1,
        staff - retired - poor,
        cell.retirement_cost * retired + cell.dismissal_cost * poor + cell.joiners_cost,
        cell.turnover,
        cell.passed_over_turnover,
        cell.turnover_offset,
        cell.is_flexible > 0,
    )


@inlined
def link_of(exits: Exits, promoted: int) -> int:
    return 2 * promoted + (1 if promoted == exits.eligible or exits.is_flexible else 0)


@inlined
def stayers_of(exits: Exits, promoted: int) -> int:
    """Who is left before any dismissals are decided. The known joiners aren't among them."""
    passed_over = exits.eligible - promoted
    leaving = exits.turnover * (exits.staff - passed_over) + exits.passed_over_turnover * passed_over
    return exits.left - promoted - int(leaving + exits.turnover_offset)


@inlined
def productive_heads(cell: Cell, stayers: int, promoted: int, headcount: int) -> float:
    hired = max(headcount - stayers - promoted, cell.joining)
    return float(headcount - cell.promotion_learning_loss * promoted - cell.hiring_learning_loss * hired)


@inlined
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
        cell = cells[grade]
        if cell.max_heads * cell.least_need > 0:
            most = min(most, productive[grade] / (cell.max_heads * cell.least_need))
        if cell.min_heads * cell.most_subcontracted * cell.most_short > 0:  # as in `Cover.sold_to_deliver`
            lacking = cell.min_heads - (1 + cell.most_overtime) * productive[grade]
            least = max(least, lacking / (cell.most_subcontracted * cell.max_heads))
    if least > most + _SLIVER:
        return NEVER
    best = max(
        _earnings_at(cells, productive, grades, least), _earnings_at(cells, productive, grades, max(most, least))
    )
    for grade in range(grades):
        cell = cells[grade]
        for share in (1.0, cell.need_at_first, cell.need_at_second if cell.most_short > 0 else 0.0):
            need = share * cell.max_heads
            if least * need < productive[grade] < most * need:
                best = max(best, _earnings_at(cells, productive, grades, productive[grade] / need))
    return best


@inlined
def _earnings_at(cells: Cell, productive: Floats, grades: int, fraction: float) -> float:
    earned = 0.0
    for grade in range(grades):
        cell, own = cells[grade], productive[grade]
        sold = fraction * cell.max_heads
        cover = max(cell.first_rate * (sold - own), cell.second_rate * sold - cell.second_saving * own)
        earned += cell.worth * sold - max(max(cover, 0.0), cell.third_rate * sold - cell.third_saving * own)
    return earned
