"""The record that holds all that the kernel knows of a place: one grade in one year.

This module fills in what no price or cap changes. `layout.py` adds the rest for each
search. Work is counted in heads here, and not in hours.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....model.firm import Firm
from ....model.flows import RatedCounts
from ....model.work import PIECES, Cover, Curve, Sales

# These are copied from the firm's arrays of the same names.
_FROM_THE_FIRM = (
    "max_heads",
    "promotion_eligibility",
    "turnover",
    "passed_over_turnover",
    "retirement",
    "poor_performance",
)
_KNOWN_MOVES = ("joining", "leaving")
_LEARNING_LOSSES = ("promotion_learning_loss", "hiring_learning_loss")
_OFFSETS = tuple(f"{name}_offset" for name in RatedCounts._fields)

_FLOAT_FIELDS = (
    *_FROM_THE_FIRM,
    *_OFFSETS,
    *_LEARNING_LOSSES,
    # A cost falls on exits that nobody decides. A price falls on a move that the
    # search decides, and includes what the multipliers charge for it.
    "dismissal_cost",
    "retirement_cost",
    "head_price",
    "hire_price",
    "dismissal_price",
    "promotion_price",
    "worth",  # of a head's work to this grade
    "least_fraction",  # of `max_heads`, that the grade may sell
    "most_fraction",
    "min_heads",
    *Cover._fields,
    "subsidy",  # for each hire, up to `most_subsidised` of them
    "joiners_cost",  # of hiring the known joiners
)
_INTEGER_FIELDS = (
    "fewest",  # the headcount, whose range narrows as the search rules some out
    "most",
    "most_before",  # last year's headcount
    "fewest_hired",
    "most_hired",
    "most_dismissed",
    "links",  # how many there are from the grade below
    "table_start",  # where the place's table begins in `Paths.arrivals`
    "is_flexible",
    "most_subsidised",
    "fewest_dismissed",
    *_KNOWN_MOVES,
    "fewest_stayers",  # their range narrows with that of last year's headcount
    "most_stayers",
    "pieces",  # of the earnings curve, without those that have no length
)
PLACE_RECORD = np.dtype(
    [(name, np.float64) for name in _FLOAT_FIELDS]
    + [(name, np.float64, (PIECES,)) for name in Curve._fields]
    + [(name, np.int64) for name in _INTEGER_FIELDS]
)
# Compiled code reads the fields of a record as attributes, which no type describes.
PlaceRecord = Any
PlaceRecords = NDArray[np.void]


def weighted_places(firm: Firm, profit_weight: float) -> PlaceRecords:
    """Return a practice's records, [grade, year], with the money that no price changes.

    All money is multiplied by `profit_weight`.
    """
    places = _places_without_money(firm)
    places["dismissal_cost"] = profit_weight * firm.dismissal_cost[0]
    places["retirement_cost"] = profit_weight * firm.retirement_cost[0]
    places["joiners_cost"] = profit_weight * (firm.hiring_cost * firm.joining)[0]
    places["worth"] = profit_weight * firm.solo_income[0]
    cover = weighted_cover(firm, profit_weight)
    for name, values in cover._asdict().items():
        places[name] = values
    set_curves(places, cover)
    return places


def _places_without_money(firm: Firm) -> PlaceRecords:
    places = np.zeros(firm.shape[1:], PLACE_RECORD)
    for name in (*_FROM_THE_FIRM, *_KNOWN_MOVES):
        places[name] = getattr(firm, name)[0]
    for name, offsets in zip(_OFFSETS, firm.offsets[:, 0], strict=True):
        places[name] = offsets
    for name in _LEARNING_LOSSES:
        places[name] = getattr(firm, name)[:, None]
    places["is_flexible"] = firm.flexible_promotion
    places["fewest"] = firm.fewest_needed[0]
    places["min_heads"] = firm.min_heads[0]
    if firm.whole_teams:
        places["least_fraction"] = firm.least_fraction[0]
    places["most_fraction"] = 1
    return places


def weighted_cover(firm: Firm, profit_weight: float) -> Cover:
    """Return a practice's cover by [grade, year], with weighted rates for a head."""
    by_head = firm.cover.times(profit_weight * firm.hours_per_head)
    return Cover._make(by_practice[0] for by_practice in by_head)


def sales_of(places: PlaceRecords) -> Sales:
    """Return how many heads' work each place may sell."""
    min_heads = places["min_heads"]
    max_heads = places["max_heads"]
    return Sales(
        least=np.maximum(min_heads, places["least_fraction"] * max_heads),
        most=places["most_fraction"] * max_heads,
        delivered=min_heads,
    )


def set_curves(places: PlaceRecords, cover: Cover) -> None:
    """Renew each place's earnings curve, after a change to its sales or their worth."""
    curve = Curve.of(cover, places["worth"], sales_of(places))
    # Pieces with no length go to the end, where they aren't counted.
    is_empty = np.diff(curve.starts, axis=0, append=np.inf) <= 0
    order = is_empty.argsort(axis=0, kind="stable")
    in_order = np.take_along_axis(np.array(curve), order[None], axis=1)
    for name, values in zip(Curve._fields, in_order, strict=True):
        places[name] = values.transpose(1, 2, 0)
    places["pieces"] = PIECES - is_empty.sum(axis=0)
    places["fewest"] = np.maximum(places["fewest"], np.ceil(curve.starts[0] - 1e-9))
