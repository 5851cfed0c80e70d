"""These rules join several places: transfers, limits and the pyramid."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import product

import numpy as np
import pulp

from ..arrays import Floats
from ..firm import Firm
from ..limits import Limit, LimitKind
from ..moves import DISMISSED, HIRED
from .terms import ModelDraft, Place, Term

# The ladder of tangents starts at so many people outside the band. Each rung is so many
# times the one before, and it goes up to so many people at least.
_FIRST_RUNG = 0.1
_RUNG_RATIO = 1.25
_LOWEST_TOP = 10
# More tangents touch at these multiples of a discrepancy that has been seen.
_CLOSE_AROUND = (0.95, 0.98, 1, 1.02, 1.05)
_LEAST_TOUCH_POINT = 1e-4


def define_transfers(model: ModelDraft) -> None:
    """Let some of the hires and dismissals be transfers.

    In each pool, grade and year, as many arrive as depart.
    """
    firm = model.firm
    _, grades, years = firm.shape
    for members, g, t in product(firm.pools, range(grades), range(years)):
        places = [model.places[p, g, t] for p in members]
        for place in places:
            _define_transfers_of(model, place)
        if firm.may_transfer[HIRED, members, g, t].any():
            name = f"pool_of_{places[0].name}"
            surplus = pulp.lpSum(place.moved_in - place.moved_out for place in places)
            model.require(name, surplus == 0)
            model.pool_rows.append(name)


def _define_transfers_of(model: ModelDraft, place: Place) -> None:
    if model.firm.may_transfer[HIRED][place.index]:
        place.moved_in = model.people(f"of_whom_transferred_in_{place.name}")
        model.require(f"transfers_in_{place.name}", place.moved_in <= place.hired)
    if model.firm.may_transfer[DISMISSED][place.index]:
        place.moved_out = model.people(f"of_whom_transferred_out_{place.name}")
        model.require(f"transfers_out_{place.name}", place.moved_out <= place.dismissed)


def limit_name(firm: Firm, index: int) -> str:
    """Return the name of the row for one of the firm's limits."""
    limit = firm.limits[index]
    return f"{limit.kind.replace(' ', '_')}_{firm.years[limit.year]}_{index}"


def define_limits(model: ModelDraft) -> None:
    """Add a row for each limit, scaled so that its largest weight is 1."""
    firm = model.firm
    for index, limit in enumerate(firm.limits):
        weights = firm.limit_weights(limit)
        largest = float(weights.max()) or 1
        parts = []
        for (t, factor), p, g in product(limit.terms, limit.practices, limit.grades):
            weight = factor * float(weights[p, g]) / largest
            parts.append(weight * model.places[p, g, t].counted(limit.move))
        used = pulp.lpSum(parts)
        # A row needs a variable, and nobody may be free to transfer.
        used += 0 * model.places[0, 0, 0].headcount

        name = limit_name(firm, index)
        model.require(name, used <= firm.allowance(limit) / largest)
        if limit.kind == LimitKind.MIN_HIRES and not model.relaxed:
            _tighten_intake(model, limit, name)


def _tighten_intake(model: ModelDraft, limit: Limit, name: str) -> None:
    """Count hires towards a minimum only as far as their switches are open.

    This says nothing new of a plan. But with it, a switch that is a sliver open lets
    only a sliver of the intake count.
    """
    amount = max(-model.firm.allowance(limit), 0)
    counted = []
    for p, g in product(limit.practices, limit.grades):
        place = model.places[p, g, limit.year]
        switches = _switches_for_hiring(place)
        if not switches or place.hired.upBound <= amount:
            counted.append(place.hired)
            continue
        part = model.amount(f"{name}_of_{place.name}")
        counted.append(part)
        bounds = [place.hired, *(amount * switch for switch in switches)]
        for index, most in enumerate(bounds):
            model.require(f"{name}_of_{place.name}_{index}", part <= most)
    model.require(f"{name}_where_open", pulp.lpSum(counted) >= amount)


def _switches_for_hiring(place: Place) -> list[Term]:
    """Return the terms that must all be 1 for the place to hire."""
    switches = []
    if place.may_hire is not None:
        switches.append(place.may_hire)
    if place.dismisses is not None:
        switches.append(1 - place.dismisses)
    return switches


def define_pyramid(model: ModelDraft, seen: Sequence[Floats] = ()) -> None:
    """Charge the pyramid's penalty, through tangents to its square.

    There is a ladder of tangents, and more close around each discrepancy in `seen`.
    A discrepancy is the people outside the band, by [grade, year].
    """
    firm = model.firm
    practices, grades, years = firm.shape
    ladder = _ladder(firm)
    penalties = []
    for t in range(years):
        by_grade = [
            pulp.lpSum(model.places[p, g, t].headcount for p in range(practices))
            for g in range(grades)
        ]
        everyone = pulp.lpSum(by_grade)
        for g in range(grades):
            if not firm.pyramid_penalty[g]:
                continue
            above = by_grade[g] - float(firm.max_share[g, t]) * everyone
            below = float(firm.min_share[g, t]) * everyone - by_grade[g]
            square = model.squared(
                f"outside_band_{model.grade_names[g]}_{firm.years[t]}",
                excesses=(above, below),
                touch_points=_touch_points(ladder, [outside[g, t] for outside in seen]),
            )
            penalties.append(float(firm.pyramid_penalty[g]) * square)
    model.charge(pulp.lpSum(penalties))


def _ladder(firm: Firm) -> Floats:
    """Return touch points that rise by a fixed ratio, up to the size of the firm."""
    staff_today = float(firm.opening.sum())
    staff_for_most_work = float(firm.max_heads.sum(axis=(0, 1)).max())
    top = max(staff_today, staff_for_most_work, _LOWEST_TOP)
    rungs = math.ceil(math.log(top / _FIRST_RUNG, _RUNG_RATIO))
    return _FIRST_RUNG * _RUNG_RATIO ** np.arange(rungs)


def _touch_points(ladder: Floats, discrepancies: list[float]) -> list[float]:
    points = list(ladder)
    for discrepancy in discrepancies:
        points.extend(discrepancy * multiple for multiple in _CLOSE_AROUND)
    distinct = {
        round(float(point), 6) for point in points if point > _LEAST_TOUCH_POINT
    }
    return sorted(distinct)
