"""The model's rules for one grade in one year, in whole people: first who leaves, then who arrives, then the work.

What a loop needs of a cell is first copied into a tuple, which the compiler can keep in registers.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ....model.arrays import Floats
from .jit import helper, inlined
from .layout import Cell

_TOLERANCE = 1e-9
_OUT_OF_REACH = 1e9  # people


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


class Way(NamedTuple):
    """Hiring, or else dismissing, so many that the productive heads end on one piece of the earnings curve.

    Its value is a line over the stayers plus a curve over the new headcount. There is a set of ways to hire, a second
    for hires beyond a subsidy's ceiling, and a set to dismiss. To do neither is to hire nobody.
    """

    arrived: int  # promoted in, and known joiners
    fewest_added: float  # negative for dismissals
    most_added: float
    start: float  # the stayers with whom the piece would start if nobody were added
    end: float
    added_for_a_head: float  # more than one, where a hire has to learn
    lowest: int  # headcount
    highest: int
    constant: float
    each_stayer: float


@inlined
def _hiring_ways(cell: Cell) -> int:
    return int(cell.pieces * (2 if cell.subsidy else 1))


@inlined
def _hire_price(cell: Cell, way: int) -> float:
    return float(cell.hire_price - (cell.subsidy if way < cell.pieces else 0))


@inlined
def ways_of(cell: Cell) -> int:
    return int(_hiring_ways(cell) + (cell.pieces if cell.most_dismissed > 0 else 0))


@inlined
def ways_open(cell: Cell, link: int) -> int:
    """Nobody is dismissed beside a promotion, unless promotion is flexible."""
    return ways_of(cell) if link < 2 or cell.is_flexible else _hiring_ways(cell)


@inlined
def _added_head(cell: Cell, way: int) -> tuple[float, float]:
    """How productive one more head is on this way, and what it costs."""
    if way < _hiring_ways(cell):
        return 1 - cell.hiring_learning_loss, _hire_price(cell, way)
    return 1.0, -cell.dismissal_price


@inlined
def each_head(cell: Cell, way: int) -> float:
    """The slope of the way's curve over the new headcount, before any charge."""
    productive, price = _added_head(cell, way)
    return float(cell.slopes[way % cell.pieces] * productive - price - cell.head_price)


@inlined
def _added_between(cell: Cell, link: int, way: int) -> tuple[int, int]:
    if way >= _hiring_ways(cell):
        return (0, -1) if cell.fewest_hired else (-cell.most_dismissed, -max(cell.fewest_dismissed, 1))
    if cell.fewest_dismissed:
        return 0, -1
    most = cell.most_hired if link % 2 else 0  # nobody is hired over someone eligible
    if way >= cell.pieces:
        return max(cell.fewest_hired, cell.most_subsidised + 1), most
    return cell.fewest_hired, (min(most, cell.most_subsidised) if cell.subsidy else most)


@helper
def way_of(cell: Cell, link: int, way: int) -> Way:
    promoted, piece = link // 2, way % cell.pieces
    arrived = promoted + cell.joining
    at_work = arrived - cell.promotion_learning_loss * promoted - cell.hiring_learning_loss * cell.joining
    productive, price = _added_head(cell, way)
    fewest, most = _added_between(cell, link, way)
    each_present = price - cell.slopes[piece] * productive
    earned = cell.intercepts[piece] + cell.slopes[piece] * at_work
    if cell.pieces <= way < _hiring_ways(cell):
        earned += cell.subsidy * cell.most_subsidised
    return Way(
        arrived,
        float(fewest),
        float(most),
        cell.starts[piece] - at_work - _TOLERANCE,
        cell.starts[piece + 1] - at_work - _TOLERANCE if piece + 1 < cell.pieces else _OUT_OF_REACH,
        1 / max(productive, 1 / _OUT_OF_REACH**2),
        max(cell.fewest, arrived),
        cell.most,
        earned + each_present * arrived - cell.promotion_price * promoted,
        each_present + cell.slopes[piece],
    )


@inlined
def stayers_for(way: Way, fewest: int, most: int) -> tuple[int, int]:
    """Of these numbers of stayers, a range beyond which the way leads nowhere."""
    first = max(way.lowest - way.arrived - way.most_added, way.start - way.most_added / way.added_for_a_head - 1)
    last = min(way.highest - way.arrived - way.fewest_added, way.end - way.fewest_added / way.added_for_a_head + 1)
    if way.fewest_added > way.most_added:
        return 0, 0
    return int(max(first, fewest)), int(min(last, most) + 1)


@inlined
def way_on(way: Way, stayers: int) -> tuple[int, int, float]:
    """The lowest and the highest new headcount, and the part of the value that doesn't depend on it."""
    to_start = min(np.ceil((way.start - stayers) * way.added_for_a_head), _OUT_OF_REACH)
    to_end = max(np.ceil((way.end - stayers) * way.added_for_a_head), -_OUT_OF_REACH)
    present = stayers + way.arrived
    return (
        max(present + int(max(way.fewest_added, to_start)), way.lowest),
        min(present + int(min(way.most_added, to_end - 1)), way.highest),
        way.constant + way.each_stayer * stayers,
    )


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


@inlined
def _earnings_at(cells: Cell, productive: Floats, grades: int, fraction: float) -> float:
    earned = 0.0
    for grade in range(grades):
        cell, own = cells[grade], productive[grade]
        sold = fraction * cell.max_heads
        cover = max(cell.first_rate * (sold - own), cell.second_rate * sold - cell.second_saving * own)
        earned += cell.worth * sold - max(cover, 0.0)
    return earned
