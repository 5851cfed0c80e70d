"""The model's rules for one grade in one year, in whole people: who leaves, and what the work earns.

What a loop needs of a cell is first copied into a tuple, which the compiler can keep in registers.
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
        int(cell.promotion_eligibility * staff + cell.eligible_offset)
        if staff >= 0
        else -1,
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
    leaving = (
        exits.turnover * (exits.staff - passed_over)
        + exits.passed_over_turnover * passed_over
    )
    return exits.left - promoted - int(leaving + exits.turnover_offset)


@inlined
def productive_heads(cell: Cell, stayers: int, promoted: int, headcount: int) -> float:
    hired = max(headcount - stayers - promoted, cell.joining)
    return float(
        headcount
        - cell.promotion_learning_loss * promoted
        - cell.hiring_learning_loss * hired
    )


@inlined
def earnings(cell: Cell, productive: float) -> float:
    """Of the grade selling alone. The curve is concave, so it is the lowest of its pieces' lines."""
    earned = cell.intercepts[0] + cell.slopes[0] * productive
    for piece in range(1, cell.pieces):
        earned = min(earned, cell.intercepts[piece] + cell.slopes[piece] * productive)
    return float(earned)


@helper
def team_earnings(cells: Cell, productive: Floats, grades: int) -> float:
    """Of the lowest `grades` of one year's cells, all selling one fraction."""
    least, most = cells[0].least_fraction, cells[0].most_fraction
    for grade in range(grades):
        cell = cells[grade]
        if cell.max_heads * cell.least_need > 0:
            most = min(most, productive[grade] / (cell.max_heads * cell.least_need))
        if (
            cell.min_heads * cell.most_subcontracted * cell.most_short > 0
        ):  # as in `Cover.sold_to_deliver`
            lacking = cell.min_heads - (1 + cell.most_overtime) * productive[grade]
            least = max(least, lacking / (cell.most_subcontracted * cell.max_heads))
    if least > most + _SLIVER:
        return NEVER
    # Earnings are concave, and mostly rise to the end. So go down from there, a cover at a time, while they fall.
    fraction = max(most, least)
    while fraction > least:
        slope, lower = 0.0, least
        for grade in range(grades):
            rate, start = _cover_below(cells[grade], productive[grade], fraction)
            slope, lower = (
                slope + (cells[grade].worth - rate) * cells[grade].max_heads,
                max(lower, start),
            )
        if slope >= 0:
            break
        fraction = lower
    return _earnings_at(cells, productive, grades, fraction)


@inlined
def _cover_below(cell: Cell, productive: float, fraction: float) -> tuple[float, float]:
    """The rate that the grade pays just below this fraction, and the fraction at which that rate starts."""
    sold = (fraction - _SLIVER) * cell.max_heads
    if sold <= productive:
        return 0.0, 0.0
    if sold * cell.need_at_first <= productive:
        return cell.first_rate, productive / cell.max_heads
    if sold * cell.need_at_second <= productive:
        return cell.second_rate, productive / (cell.max_heads * cell.need_at_first)
    return cell.third_rate, productive / (cell.max_heads * cell.need_at_second)


@inlined
def _earnings_at(
    cells: Cell, productive: Floats, grades: int, fraction: float
) -> float:
    earned = 0.0
    for grade in range(grades):
        cell, own = cells[grade], productive[grade]
        sold = fraction * cell.max_heads
        cover = max(
            cell.first_rate * (sold - own),
            cell.second_rate * sold - cell.second_saving * own,
        )
        earned += cell.worth * sold - max(
            max(cover, 0.0), cell.third_rate * sold - cell.third_saving * own
        )
    return earned
