"""The ways from a year's stayers and promotions to a new headcount, and what each is worth."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ....model.arrays import Floats
from .jit import helper, inlined
from .layout import Cell
from .ranges import at
from .rules import earnings

_TOLERANCE = 1e-9
_OUT_OF_REACH = 1e9  # people


class Way(NamedTuple):
    """Hiring, or else dismissing, so many that the productive heads end on one piece of the earnings curve.

    Its value is a part that depends on the stayers plus a curve over the new headcount. The ways to dismiss come
    first, then those to hire, then a second set for hires beyond a subsidy's ceiling. A grade that never dismisses
    beside learners needs only one way to keep or dismiss, along the whole curve. For others, to keep is to hire nobody.
    """

    is_whole_curve: bool
    arrived: int  # promoted in, and known joiners
    learning: float  # the heads that they lose to it
    fewest_added: float  # negative for dismissals
    most_added: float
    start: float  # the stayers with whom the piece would start if nobody were added
    end: float
    productive: float  # of a head that is added
    added_for_a_head: float  # more than one, where a hire has to learn
    price: float  # of a head that is added
    lowest: int  # headcount
    highest: int
    promotion_cost: float
    slope: float
    intercept: float


@inlined
def _has_whole_curve(cell: Cell) -> bool:
    return not (cell.is_flexible or cell.joining)


@inlined
def _ways_down(cell: Cell) -> int:
    return (
        1
        if _has_whole_curve(cell)
        else int(cell.pieces if cell.most_dismissed > 0 else 0)
    )


@inlined
def ways_of(cell: Cell) -> int:
    return int(_ways_down(cell) + cell.pieces * (2 if cell.subsidy else 1))


@inlined
def ways_open(cell: Cell, link: int) -> tuple[int, int]:
    """A range. Nobody is dismissed beside a promotion, unless promotion is flexible."""
    if _has_whole_curve(cell):
        return 0, (ways_of(cell) if link % 2 else 1)
    return (0 if link < 2 or cell.is_flexible else _ways_down(cell)), ways_of(cell)


@inlined
def _piece_of(cell: Cell, way: int) -> int:
    if way < _ways_down(cell):
        return way
    return (
        way
        - _ways_down(cell)
        - int(cell.pieces if _is_beyond_subsidy(cell, way) else 0)
    )


@inlined
def _is_beyond_subsidy(cell: Cell, way: int) -> bool:
    return bool(way >= _ways_down(cell) + cell.pieces)


@inlined
def _added_head(cell: Cell, way: int) -> tuple[float, float]:
    """How productive one more head is on this way, and what it costs."""
    if way < _ways_down(cell):
        return 1.0, -cell.dismissal_price
    return 1 - cell.hiring_learning_loss, cell.hire_price - (
        0 if _is_beyond_subsidy(cell, way) else cell.subsidy
    )


@helper
def curves_of(cell: Cell, charge: Floats) -> Floats:
    """[way, headcount above the fewest]: the part of a year's value that depends on the new headcount alone."""
    fewest, head_price = cell.fewest, cell.head_price
    curves = np.empty((ways_of(cell), max(cell.most - fewest + 1, 0)))
    for way in range(len(curves)):
        productive, price = _added_head(cell, way)
        each, is_whole_curve = (
            cell.slopes[_piece_of(cell, way)] * productive - price,
            way == 0 and _has_whole_curve(cell),
        )
        for above in range(curves.shape[1]):
            headcount = fewest + above
            gain = (
                earnings(cell, headcount) - price * headcount
                if is_whole_curve
                else each * headcount
            )
            curves[way, above] = gain - (head_price * headcount + charge[at(headcount)])
    return curves


@inlined
def _added_between(cell: Cell, link: int, way: int) -> tuple[int, int]:
    if way < _ways_down(cell):
        most = cell.most_dismissed if link < 2 or cell.is_flexible else 0
        fewest = max(cell.fewest_dismissed, 0 if _has_whole_curve(cell) else 1)
        return (0, -1) if cell.fewest_hired else (-most, -fewest)
    if cell.fewest_dismissed:
        return 0, -1
    fewest = max(cell.fewest_hired, 1 if _has_whole_curve(cell) else 0)
    most = cell.most_hired if link % 2 else 0  # nobody is hired over someone eligible
    if _is_beyond_subsidy(cell, way):
        return max(fewest, cell.most_subsidised + 1), most
    return fewest, (min(most, cell.most_subsidised) if cell.subsidy else most)


@inlined
def way_of(cell: Cell, link: int, way: int) -> Way:
    promoted, piece, is_whole_curve = (
        link // 2,
        _piece_of(cell, way),
        way == 0 and _has_whole_curve(cell),
    )
    arrived = promoted + cell.joining
    learning = (
        cell.promotion_learning_loss * promoted
        + cell.hiring_learning_loss * cell.joining
    )
    productive, price = _added_head(cell, way)
    fewest, most = _added_between(cell, link, way)
    is_last = is_whole_curve or piece + 1 == cell.pieces
    return Way(
        is_whole_curve,
        arrived,
        learning,
        float(fewest),
        float(most),
        cell.starts[piece] + learning - arrived - _TOLERANCE,
        _OUT_OF_REACH
        if is_last
        else cell.starts[piece + 1] + learning - arrived - _TOLERANCE,
        productive,
        1 / max(productive, 1 / _OUT_OF_REACH**2),
        price,
        max(cell.fewest, arrived),
        cell.most,
        cell.promotion_price * promoted,
        cell.slopes[piece],
        cell.intercepts[piece]
        + (cell.subsidy * cell.most_subsidised if _is_beyond_subsidy(cell, way) else 0),
    )


@inlined
def stayers_for(way: Way, fewest: int, most: int) -> tuple[int, int]:
    """Of these numbers of stayers, a range beyond which the way leads nowhere."""
    first = max(
        way.lowest - way.arrived - way.most_added,
        way.start - way.most_added / way.added_for_a_head - 1,
    )
    last = min(
        way.highest - way.arrived - way.fewest_added,
        way.end - way.fewest_added / way.added_for_a_head + 1,
    )
    if way.fewest_added > way.most_added:
        return 0, 0
    return int(max(first, fewest)), int(min(last, most) + 1)


@inlined
def headcounts_on(way: Way, stayers: int) -> tuple[int, int]:
    """The lowest and the highest new headcount."""
    to_start = min(np.ceil((way.start - stayers) * way.added_for_a_head), _OUT_OF_REACH)
    to_end = max(np.ceil((way.end - stayers) * way.added_for_a_head), -_OUT_OF_REACH)
    present = stayers + way.arrived
    return (
        max(present + int(max(way.fewest_added, to_start)), way.lowest),
        min(present + int(min(way.most_added, to_end - 1)), way.highest),
    )


@inlined
def value_on(cell: Cell, way: Way, stayers: int) -> float:
    """The part of the way's value that doesn't depend on the new headcount."""
    present = float(stayers + way.arrived)
    at_work = present - way.learning
    if way.is_whole_curve:
        return (
            earnings(cell, at_work)
            - earnings(cell, present)
            - way.promotion_cost
            + way.price * present
        )
    earned = way.slope * (at_work - way.productive * present) + way.intercept
    return way.price * present - way.promotion_cost + earned
