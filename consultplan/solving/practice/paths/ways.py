"""The ways from a year's stayers and promotions to a new headcount, and their values.

A place's ways are numbered. The ways to dismiss come first, then those to hire, and
then a second set for hires beyond a subsidy's ceiling. Each set has a way for each
piece of the earnings curve.

A grade that never dismisses beside learners needs only one way to keep or dismiss,
along the whole curve. For other grades, to keep is to hire nobody.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ....model.arrays import Floats
from .jit import helper, inlined
from .places import PlaceRecord
from .ranges import unsigned
from .rules import earnings

_TOLERANCE = 1e-9
_OUT_OF_REACH = 1e9  # people


class Way(NamedTuple):
    """A way hires, or else dismisses, until the productive heads are on one piece.

    The earnings curve is straight there. So the way's value is a part that depends on
    the stayers (`value_on`), plus a curve over the new headcount (`curves_of`).
    """

    is_whole_curve: bool
    arrived: int  # those promoted in, and the known joiners
    learning: float  # the heads that they lose to it
    fewest_added: float  # negative for dismissals
    most_added: float
    start: float  # the stayers with whom the piece would start if nobody were added
    end: float
    productive: float  # the part of an added head that is
    added_for_a_head: float  # more than one, where a hire has to learn
    price: float  # of an added head
    lowest: int  # the new headcount
    highest: int
    promotion_cost: float
    slope: float  # of the piece
    intercept: float


@inlined
def _has_whole_curve(place: PlaceRecord) -> bool:
    """Tell whether the grade never dismisses in a year in which it has learners."""
    return not (place.is_flexible or place.joining)


@inlined
def _ways_down(place: PlaceRecord) -> int:
    """Count the ways to dismiss."""
    if _has_whole_curve(place):
        return 1
    return int(place.pieces if place.most_dismissed > 0 else 0)


@inlined
def way_count(place: PlaceRecord) -> int:
    """Count all the ways of a place."""
    sets_to_hire = 2 if place.subsidy else 1
    return int(_ways_down(place) + place.pieces * sets_to_hire)


@inlined
def ways_open(place: PlaceRecord, link: int) -> tuple[int, int]:
    """Return the start and the stop of the ways that a link from below allows.

    Nobody is dismissed beside a promotion, unless promotion is flexible.
    """
    if _has_whole_curve(place):
        may_hire = link % 2
        return 0, (way_count(place) if may_hire else 1)
    may_dismiss = link < 2 or place.is_flexible
    return (0 if may_dismiss else _ways_down(place)), way_count(place)


@inlined
def _is_beyond_subsidy(place: PlaceRecord, index: int) -> bool:
    return bool(index >= _ways_down(place) + place.pieces)


@inlined
def _piece_of(place: PlaceRecord, index: int) -> int:
    """Return the piece of the earnings curve on which a way ends."""
    if index < _ways_down(place):
        return index
    piece = index - _ways_down(place)
    if _is_beyond_subsidy(place, index):
        piece -= place.pieces
    return piece


@inlined
def _added_head(place: PlaceRecord, index: int) -> tuple[float, float]:
    """Return how productive one more head is on a way, and what it costs."""
    if index < _ways_down(place):
        return 1.0, -place.dismissal_price
    subsidy = 0 if _is_beyond_subsidy(place, index) else place.subsidy
    return 1 - place.hiring_learning_loss, place.hire_price - subsidy


@inlined
def _added_between(place: PlaceRecord, link: int, index: int) -> tuple[int, int]:
    """Return the fewest and the most heads that a way adds. (0, -1) closes the way."""
    if index < _ways_down(place):
        if place.fewest_hired:
            return 0, -1
        may_dismiss = link < 2 or place.is_flexible
        most = place.most_dismissed if may_dismiss else 0
        fewest = max(place.fewest_dismissed, 0 if _has_whole_curve(place) else 1)
        return -most, -fewest
    if place.fewest_dismissed:
        return 0, -1
    fewest = max(place.fewest_hired, 1 if _has_whole_curve(place) else 0)
    may_hire = link % 2  # Nobody is hired over someone eligible.
    most = place.most_hired if may_hire else 0
    if _is_beyond_subsidy(place, index):
        return max(fewest, place.most_subsidised + 1), most
    if place.subsidy:
        most = min(most, place.most_subsidised)
    return fewest, most


@helper
def curves_of(place: PlaceRecord, charge: Floats) -> Floats:
    """Return the part of a year's value that depends on the new headcount alone.

    The result is [way, headcount above the fewest].
    """
    fewest = place.fewest
    head_price = place.head_price
    curves = np.empty((way_count(place), max(place.most - fewest + 1, 0)))
    for index in range(len(curves)):
        productive, price = _added_head(place, index)
        gain_for_a_head = place.slopes[_piece_of(place, index)] * productive - price
        is_whole_curve = index == 0 and _has_whole_curve(place)
        for above in range(curves.shape[1]):
            headcount = fewest + above
            if is_whole_curve:
                earned = earnings(place, headcount)
                gain = earned - price * headcount
            else:
                gain = gain_for_a_head * headcount
            cost = head_price * headcount + charge[unsigned(headcount)]
            curves[index, above] = gain - cost
    return curves


@inlined
def way_of(place: PlaceRecord, link: int, index: int) -> Way:
    """Return the way with this number, after this link from the grade below."""
    promoted = link // 2
    piece = _piece_of(place, index)
    is_whole_curve = index == 0 and _has_whole_curve(place)
    arrived = promoted + place.joining
    learning = (
        place.promotion_learning_loss * promoted
        + place.hiring_learning_loss * place.joining
    )
    productive, price = _added_head(place, index)
    fewest, most = _added_between(place, link, index)
    if is_whole_curve or piece + 1 == place.pieces:
        end = _OUT_OF_REACH
    else:
        end = place.starts[piece + 1] + learning - arrived - _TOLERANCE
    intercept = place.intercepts[piece]
    if _is_beyond_subsidy(place, index):
        intercept += place.subsidy * place.most_subsidised
    return Way(
        is_whole_curve=is_whole_curve,
        arrived=arrived,
        learning=learning,
        fewest_added=float(fewest),
        most_added=float(most),
        start=place.starts[piece] + learning - arrived - _TOLERANCE,
        end=end,
        productive=productive,
        added_for_a_head=1 / max(productive, 1 / _OUT_OF_REACH**2),
        price=price,
        lowest=max(place.fewest, arrived),
        highest=place.most,
        promotion_cost=place.promotion_price * promoted,
        slope=place.slopes[piece],
        intercept=intercept,
    )


@inlined
def stayers_for(way: Way, fewest: int, most: int) -> tuple[int, int]:
    """Narrow a range of stayers, and return it as a start and a stop.

    From the stayers that it leaves out, the way leads nowhere.
    """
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
    """Return the lowest and the highest new headcount, which cross if there is none."""
    to_start = min(np.ceil((way.start - stayers) * way.added_for_a_head), _OUT_OF_REACH)
    to_end = max(np.ceil((way.end - stayers) * way.added_for_a_head), -_OUT_OF_REACH)
    present = stayers + way.arrived
    low = max(present + int(max(way.fewest_added, to_start)), way.lowest)
    high = min(present + int(min(way.most_added, to_end - 1)), way.highest)
    return low, high


@inlined
def value_on(place: PlaceRecord, way: Way, stayers: int) -> float:
    """Return the part of a way's value that doesn't depend on the new headcount."""
    present = float(stayers + way.arrived)
    at_work = present - way.learning
    if way.is_whole_curve:
        # The curve counts everybody as productive, so learning is taken off here.
        learning_effect = earnings(place, at_work) - earnings(place, present)
        return learning_effect - way.promotion_cost + way.price * present
    earned = way.slope * (at_work - way.productive * present) + way.intercept
    return way.price * present - way.promotion_cost + earned
