"""Sweeps through the years bring neighbouring grades to agree, which lowers the bound.

Whatever can't be part of a plan worth more than `floor` is ruled out on the way, for
good. `Paths` explains the arrays, and what stayers, arrivals and links are.
"""

from __future__ import annotations

import numpy as np

from ....model.arrays import Floats
from .jit import helper, inlined, kernel
from .layout import NEVER, POSSIBLE, Paths
from .places import PlaceRecord
from .ranges import gather, levels_for, raise_range, range_max, scatter, unsigned
from .rules import Cohort, cohort_of, link_of, stayers_of
from .ways import (
    curves_of,
    headcounts_on,
    stayers_for,
    value_on,
    way_count,
    way_of,
    ways_open,
)


@kernel
def sweep_back(paths: Paths, floor: float, settled: bool) -> float:
    """Renew `after`, from the last year to the first, and return the bound.

    Until a forward sweep has `settled` it, `before` only says which headcounts are
    open. So the payments then stay as they are, and the floor rules nothing out.
    """
    grades, years = paths.places.shape
    for year in range(years - 1, -1, -1):
        for grade in range(grades):
            _fill_arrivals(paths, grade, year)
        if settled:
            _balance_year(paths, year, floor)
        for grade in range(grades):
            least_useful = _least_useful(paths, grade, floor) if settled else POSSIBLE
            _step_back(paths, grade, year, least_useful)
    for grade in range(grades):
        opening = paths.places[grade, 0].most_before
        paths.best[grade] = paths.after[grade, 0, opening]
    return float(paths.best.sum())


@kernel
def sweep_forward(paths: Paths, floor: float) -> None:
    """Renew `before`, from the first year to the last."""
    grades, years = paths.places.shape
    for year in range(years):
        _balance_year(paths, year, floor)
        for grade in range(grades):
            _step_forward(paths, grade, year, _least_useful(paths, grade, floor))


@inlined
def arrivals_of(paths: Paths, grade: int, year: int, link: int) -> Floats:
    """Return the best value of this year's arrivals and all later years, by stayers.

    The result is a view of `paths.arrivals`.
    """
    place = paths.places[grade, year]
    # Automatic and flexible promotion use only the odd links.
    row = link // 2 if paths.automatic or place.is_flexible else link
    start = place.table_start + row * (place.most_before + 1)
    return paths.arrivals[start : start + place.most_before + 1]


@helper
def open_promotions(through: Floats) -> tuple[int, int]:
    """Return the fewest and the most promotions among the links that are still open."""
    first = 0
    last = len(through) - 1
    while first <= last and through[first] < POSSIBLE:
        first += 1
    while last >= first and through[last] < POSSIBLE:
        last -= 1
    return first // 2, last // 2


@inlined
def promotions(
    cohort: Cohort, still_open: tuple[int, int], automatic: bool
) -> tuple[int, int]:
    """Return the start and the stop of the numbers that may be promoted out."""
    fewest = max(still_open[0], cohort.eligible if automatic else 0)
    most = min(still_open[1], cohort.eligible)
    return fewest, most + 1


@inlined
def _least_useful(paths: Paths, grade: int, floor: float) -> float:
    """Return what a path needs to reach the floor, with other grades at their best."""
    others = paths.best.sum() - paths.best[grade]
    return float(max(floor - others, POSSIBLE))


# --- Bringing neighbouring grades to agree


@helper
def _balance_year(paths: Paths, year: int, floor: float) -> None:
    """Let each pair of neighbours agree, going up the ladder and then down again."""
    grades = len(paths.best)
    for grade in range(1, grades):
        _agree(paths, grade, year, floor)
    for grade in range(grades - 2, 0, -1):
        _agree(paths, grade, year, floor)


@helper
def _agree(paths: Paths, upper: int, year: int, floor: float) -> None:
    """Set the payments so that a grade and the one below lose the same by each link.

    This is min-marginal averaging. It closes the links that can't reach the floor.
    """
    lower = upper - 1
    _, below = _departures(paths, lower, year)
    above = _by_link_from_below(paths, upper, year)
    others = paths.best.sum() - paths.best[lower] - paths.best[upper]
    payment = paths.payment[upper, year]
    through = paths.through[upper, year]

    best_link = 0
    for link in range(len(above)):
        if below[link] + above[link] > below[best_link] + above[best_link]:
            best_link = link
    paths.best[lower] = below[best_link]
    paths.best[upper] = above[best_link]

    for link in range(len(above)):
        if below[link] + above[link] + others < max(floor, POSSIBLE):
            through[link] = NEVER
        else:
            loss_below = below[link] - below[best_link]
            loss_above = above[link] - above[best_link]
            payment[link] += (loss_above - loss_below) / 2
            through[link] = loss_below + loss_above


@helper
def _reach(paths: Paths, grade: int, year: int) -> Floats:
    """Return the best value of earlier years and this year's departures, by stayers."""
    place = paths.places[grade, year]
    before = paths.before[grade, year]
    payment = paths.payment[grade + 1, year]
    through = paths.through[grade + 1, year]
    reach = np.full(place.most_before + 1, NEVER)
    still_open = open_promotions(through)
    for staff in range(place.most_before + 1):
        if before[staff] < POSSIBLE or paths.stop[0]:
            continue
        cohort = cohort_of(place, staff)
        value = before[staff] - cohort.cost
        for promoted in range(*promotions(cohort, still_open, paths.automatic)):
            link = unsigned(link_of(cohort, promoted))
            stayers = stayers_of(cohort, promoted)
            if through[link] > POSSIBLE and stayers >= 0:
                reach[stayers] = max(reach[stayers], value + payment[link])
    return reach


@helper
def _onward(paths: Paths, grade: int, year: int) -> Floats:
    """Return the best value from the stayers on, with any link from below."""
    place = paths.places[grade, year]
    onward = np.full(place.most_before + 1, NEVER)
    start = unsigned(place.fewest_stayers)
    stop = unsigned(place.most_stayers + 1)
    for link in range(place.links):
        if paths.through[grade, year, link] > POSSIBLE and not paths.stop[0]:
            arrivals = arrivals_of(paths, grade, year, link)
            payment = paths.payment[grade, year, link]
            for stayers in range(start, stop):
                onward[stayers] = max(onward[stayers], arrivals[stayers] - payment)
    return onward


@helper
def _departures(paths: Paths, grade: int, year: int) -> tuple[Floats, Floats]:
    """Try each number of promotions out of each of last year's headcounts.

    Return the best value from each headcount on, and the best value of the whole path
    with each link to the grade above.
    """
    place = paths.places[grade, year]
    before = paths.before[grade, year]
    payment = paths.payment[grade + 1, year]
    through = paths.through[grade + 1, year]
    onward = _onward(paths, grade, year)
    still_open = open_promotions(through)
    by_staff = np.full(place.most_before + 1, NEVER)
    by_link = np.full(len(payment), NEVER)
    for staff in range(place.most_before + 1):
        if before[staff] < POSSIBLE or paths.stop[0]:
            continue
        cohort = cohort_of(place, staff)
        so_far = before[staff]
        best = NEVER
        for promoted in range(*promotions(cohort, still_open, paths.automatic)):
            link = unsigned(link_of(cohort, promoted))
            stayers = stayers_of(cohort, promoted)
            if through[link] > POSSIBLE and stayers >= 0:
                value = payment[link] - cohort.cost + onward[stayers]
                best = max(best, value)
                by_link[link] = max(by_link[link], so_far + value)
        by_staff[staff] = best
    return by_staff, by_link


@helper
def _by_link_from_below(paths: Paths, grade: int, year: int) -> Floats:
    """Return the best value of the whole path with each link from the grade below."""
    place = paths.places[grade, year]
    reach = _reach(paths, grade, year)
    by_link = np.full(place.links, NEVER)
    start = unsigned(place.fewest_stayers)
    stop = unsigned(place.most_stayers + 1)
    for link in range(place.links):
        if paths.through[grade, year, link] > POSSIBLE and not paths.stop[0]:
            arrivals = arrivals_of(paths, grade, year, link)
            best = NEVER
            for stayers in range(start, stop):
                best = max(best, reach[stayers] + arrivals[stayers])
            by_link[link] = best - paths.payment[grade, year, link]
    return by_link


# --- One year backwards


@inlined
def _table_shape(place: PlaceRecord) -> tuple[int, int, int]:
    """Return the shape of the tables: [way, level, headcount above the fewest]."""
    size = max(place.most - place.fewest + 1, 0)
    return way_count(place), levels_for(size), size


@helper
def values_ahead(paths: Paths, grade: int, year: int, curves: Floats) -> Floats:
    """Return a sparse table over the new headcount for each way.

    It holds the way's curve plus the best value of all later years.
    """
    place = paths.places[grade, year]
    after = paths.after[grade, year + 1]
    tables = np.empty(_table_shape(place))
    fewest = place.fewest
    for index in range(len(tables)):
        for above in range(tables.shape[2]):
            headcount = unsigned(fewest + above)
            tables[index, 0, above] = curves[index, above] + after[headcount]
        gather(tables[index])
    return tables


@helper
def _fill_arrivals(paths: Paths, grade: int, year: int) -> None:
    """Renew a place's table of arrivals, for the stayers that can be reached."""
    place = paths.places[grade, year]
    reach = _reach(paths, grade, year)
    first = len(reach)
    last = -1
    for stayers in range(len(reach)):
        if reach[stayers] > POSSIBLE:
            first = min(first, stayers)
            last = stayers
    place.fewest_stayers = first
    place.most_stayers = last

    fewest = place.fewest
    curves = curves_of(place, paths.charge[grade, year])
    tables = values_ahead(paths, grade, year, curves)
    for link in range(place.links):
        if paths.through[grade, year, link] < POSSIBLE or paths.stop[0]:
            continue
        arrivals = arrivals_of(paths, grade, year, link)
        for reached in range(unsigned(first), unsigned(last + 1)):
            arrivals[reached] = NEVER
        for index in range(*ways_open(place, link)):
            way = way_of(place, link, index)
            table = tables[index]
            for stayers in range(*stayers_for(way, first, last)):
                low, high = headcounts_on(way, stayers)
                if low <= high:
                    value = value_on(place, way, stayers)
                    value += range_max(table, low - fewest, high - fewest)
                    entry = unsigned(stayers)
                    arrivals[entry] = max(arrivals[entry], value)


@helper
def _step_back(paths: Paths, grade: int, year: int, least_useful: float) -> None:
    """Renew `after` at the start of a year, and rule out the useless headcounts."""
    by_staff, _ = _departures(paths, grade, year)
    before = paths.before[grade, year]
    after = paths.after[grade, year]
    for staff in range(len(by_staff)):
        if before[staff] + by_staff[staff] >= least_useful:
            after[staff] = by_staff[staff]
        else:
            before[staff] = NEVER
            after[staff] = NEVER


# --- One year forwards


@helper
def _values_so_far(paths: Paths, grade: int, year: int, least_useful: float) -> Floats:
    """Return a table for each way: [way, level, headcount above the fewest].

    Level 0 holds the best value of getting to that headcount, without the way's curve.
    """
    place = paths.places[grade, year]
    reach = _reach(paths, grade, year)
    tables = np.full(_table_shape(place), NEVER)
    fewest = place.fewest
    for link in range(place.links):
        if paths.through[grade, year, link] < POSSIBLE or paths.stop[0]:
            continue
        arrivals = arrivals_of(paths, grade, year, link)
        payment = paths.payment[grade, year, link]
        first, last = _useful_stayers(place, reach, payment, arrivals, least_useful)
        if first > last:
            continue
        for index in range(*ways_open(place, link)):
            way = way_of(place, link, index)
            table = tables[index]
            for stayers in range(*stayers_for(way, first, last)):
                low, high = headcounts_on(way, stayers)
                value = reach[unsigned(stayers)] - payment
                if low <= high and value + arrivals[unsigned(stayers)] >= least_useful:
                    value += value_on(place, way, stayers)
                    raise_range(table, low - fewest, high - fewest, value)
    for index in range(len(tables)):
        scatter(tables[index])
    return tables


@inlined
def _useful_stayers(
    place: PlaceRecord, reach: Floats, payment: float, arrivals: Floats, least: float
) -> tuple[int, int]:
    """Return the fewest and the most stayers on a path that is worth `least`."""
    first = place.fewest_stayers
    last = place.most_stayers
    while first <= last:
        if reach[unsigned(first)] - payment + arrivals[unsigned(first)] >= least:
            break
        first += 1
    while last > first:
        if reach[unsigned(last)] - payment + arrivals[unsigned(last)] >= least:
            break
        last -= 1
    return first, last


@helper
def _step_forward(paths: Paths, grade: int, year: int, least_useful: float) -> None:
    """Renew `before` at the end of a year, and rule out the useless headcounts."""
    place = paths.places[grade, year]
    tables = _values_so_far(paths, grade, year, least_useful)
    before = paths.before[grade, year + 1]
    after = paths.after[grade, year + 1]
    curves = curves_of(place, paths.charge[grade, year])
    fewest = place.fewest
    for headcount in range(place.most + 1):
        before[headcount] = NEVER
    for index in range(len(tables)):
        for above in range(tables.shape[2]):
            entry = unsigned(fewest + above)
            value = tables[index, 0, above] + curves[index, above]
            before[entry] = max(before[entry], value)

    first = place.most + 1
    last = -1
    for headcount in range(place.most + 1):
        if before[headcount] + after[headcount] >= least_useful:
            first = min(first, headcount)
            last = headcount
        else:
            before[headcount] = NEVER
            after[headcount] = NEVER
    place.fewest = first
    place.most = last
