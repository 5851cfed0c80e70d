"""Sweeps through the years, which bring neighbouring grades to agree and so lower the bound.

Whatever can't be part of a plan worth more than `floor` is ruled out on the way, for good.
"""

from __future__ import annotations

import numpy as np

from ....model.arrays import Floats
from .jit import helper, inlined, kernel
from .layout import NEVER, POSSIBLE, Cell, Paths
from .ranges import at, gather, levels_for, raise_range, range_max, scatter
from .rules import Exits, exits_of, link_of, stayers_of
from .ways import (
    curves_of,
    headcounts_on,
    stayers_for,
    value_on,
    way_of,
    ways_of,
    ways_open,
)


@kernel
def sweep_back(paths: Paths, floor: float, settled: bool) -> float:
    """Renew `after`, and return the bound. Until a forward sweep has `settled` it, `before` is only a mask."""
    grades, years = paths.cells.shape
    for year in range(years - 1, -1, -1):
        for grade in range(grades):
            _fill_arrivals(paths, grade, year)
        if settled:
            _balance_year(paths, year, floor)
        for grade in range(grades):
            _step_back(
                paths,
                grade,
                year,
                _least_useful(paths, grade, floor) if settled else POSSIBLE,
            )
    for grade in range(grades):
        paths.best[grade] = paths.after[grade, 0, paths.cells[grade, 0].most_before]
    return float(paths.best.sum())


@kernel
def sweep_forward(paths: Paths, floor: float) -> None:
    """Renew `before`."""
    grades, years = paths.cells.shape
    for year in range(years):
        _balance_year(paths, year, floor)
        for grade in range(grades):
            _step_forward(paths, grade, year, _least_useful(paths, grade, floor))


@inlined
def arrivals_of(paths: Paths, grade: int, year: int, link: int) -> Floats:
    """By stayers: the best value of this year's arrivals and of all later years."""
    cell = paths.cells[grade, year]
    row = (
        link // 2 if paths.automatic or cell.is_flexible else link
    )  # those use only the odd links
    start = cell.table_start + row * (cell.most_before + 1)
    return paths.arrivals[start : start + cell.most_before + 1]


@inlined
def _least_useful(paths: Paths, grade: int, floor: float) -> float:
    """A path worth less than this can't reach the floor, even with every other grade at its best."""
    return float(max(floor - (paths.best.sum() - paths.best[grade]), POSSIBLE))


@helper
def _balance_year(paths: Paths, year: int, floor: float) -> None:
    grades = len(paths.best)
    for grade in range(1, grades):
        _agree(paths, grade, year, floor)
    for grade in range(grades - 2, 0, -1):
        _agree(paths, grade, year, floor)


@helper
def _agree(paths: Paths, upper: int, year: int, floor: float) -> None:
    """Set the payments so that both grades lose the same by each link: min-marginal averaging."""
    lower = upper - 1
    below = _departures(paths, lower, year)[1]
    above = _by_link_from_below(paths, upper, year)
    others = paths.best.sum() - paths.best[lower] - paths.best[upper]
    payment, through = paths.payment[upper, year], paths.through[upper, year]
    best_link = 0
    for link in range(len(above)):
        if below[link] + above[link] > below[best_link] + above[best_link]:
            best_link = link
    paths.best[lower], paths.best[upper] = below[best_link], above[best_link]
    for link in range(len(above)):
        if below[link] + above[link] + others < max(floor, POSSIBLE):
            through[link] = NEVER
        else:
            loss_below, loss_above = (
                below[link] - below[best_link],
                above[link] - above[best_link],
            )
            payment[link] += (loss_above - loss_below) / 2
            through[link] = loss_below + loss_above


@helper
def open_promotions(through: Floats) -> tuple[int, int]:
    """The fewest and the most among the links that are still open."""
    first, last = 0, len(through) - 1
    while first <= last and through[first] < POSSIBLE:
        first += 1
    while last >= first and through[last] < POSSIBLE:
        last -= 1
    return first // 2, last // 2


@inlined
def promotions(
    exits: Exits, is_open: tuple[int, int], automatic: bool
) -> tuple[int, int]:
    """The range of those that may be promoted out."""
    return max(is_open[0], exits.eligible if automatic else 0), min(
        is_open[1], exits.eligible
    ) + 1


@helper
def _reach(paths: Paths, grade: int, year: int) -> Floats:
    """By stayers: the best value of the earlier years and of this year's departures."""
    cell, before = paths.cells[grade, year], paths.before[grade, year]
    payment, through = paths.payment[grade + 1, year], paths.through[grade + 1, year]
    reach, is_open = np.full(cell.most_before + 1, NEVER), open_promotions(through)
    for staff in range(cell.most_before + 1):
        if before[staff] < POSSIBLE or paths.stop[0]:
            continue
        exits = exits_of(cell, staff)
        value = before[staff] - exits.cost
        for promoted in range(*promotions(exits, is_open, paths.automatic)):
            link, stayers = at(link_of(exits, promoted)), stayers_of(exits, promoted)
            if through[link] > POSSIBLE and stayers >= 0:
                reach[stayers] = max(reach[stayers], value + payment[link])
    return reach


@helper
def _onward(paths: Paths, grade: int, year: int) -> Floats:
    """By stayers: the best value from there on, with any link from below."""
    cell = paths.cells[grade, year]
    onward = np.full(cell.most_before + 1, NEVER)
    for link in range(cell.links):
        if paths.through[grade, year, link] > POSSIBLE and not paths.stop[0]:
            arrivals, payment = (
                arrivals_of(paths, grade, year, link),
                paths.payment[grade, year, link],
            )
            for stayers in range(at(cell.fewest_stayers), at(cell.most_stayers + 1)):
                onward[stayers] = max(onward[stayers], arrivals[stayers] - payment)
    return onward


@helper
def _departures(paths: Paths, grade: int, year: int) -> tuple[Floats, Floats]:
    """The best value from each headcount on, and of the whole path with each link to the grade above."""
    cell, before = paths.cells[grade, year], paths.before[grade, year]
    payment, through = paths.payment[grade + 1, year], paths.through[grade + 1, year]
    onward, is_open = _onward(paths, grade, year), open_promotions(through)
    by_staff, by_link = (
        np.full(cell.most_before + 1, NEVER),
        np.full(len(payment), NEVER),
    )
    for staff in range(cell.most_before + 1):
        if before[staff] < POSSIBLE or paths.stop[0]:
            continue
        exits, so_far, best = exits_of(cell, staff), before[staff], NEVER
        for promoted in range(*promotions(exits, is_open, paths.automatic)):
            link, stayers = at(link_of(exits, promoted)), stayers_of(exits, promoted)
            if through[link] > POSSIBLE and stayers >= 0:
                value = payment[link] - exits.cost + onward[stayers]
                best, by_link[link] = (
                    max(best, value),
                    max(by_link[link], so_far + value),
                )
        by_staff[staff] = best
    return by_staff, by_link


@helper
def _by_link_from_below(paths: Paths, grade: int, year: int) -> Floats:
    """The best value of the whole path with each link from the grade below."""
    cell, reach = paths.cells[grade, year], _reach(paths, grade, year)
    by_link = np.full(cell.links, NEVER)
    for link in range(cell.links):
        if paths.through[grade, year, link] > POSSIBLE and not paths.stop[0]:
            arrivals, best = arrivals_of(paths, grade, year, link), NEVER
            for stayers in range(at(cell.fewest_stayers), at(cell.most_stayers + 1)):
                best = max(best, reach[stayers] + arrivals[stayers])
            by_link[link] = best - paths.payment[grade, year, link]
    return by_link


@inlined
def _table_shape(cell: Cell) -> tuple[int, int, int]:
    """[way, level, headcount above the fewest]"""
    size = max(cell.most - cell.fewest + 1, 0)
    return ways_of(cell), levels_for(size), size


@helper
def values_ahead(paths: Paths, grade: int, year: int, curves: Floats) -> Floats:
    """A sparse table for each way: its curve over the new headcount, with the best value of all later years."""
    cell, after = paths.cells[grade, year], paths.after[grade, year + 1]
    tables, fewest = np.empty(_table_shape(cell)), cell.fewest
    for way in range(len(tables)):
        for above in range(tables.shape[2]):
            tables[way, 0, above] = curves[way, above] + after[at(fewest + above)]
        gather(tables[way])
    return tables


@helper
def _fill_arrivals(paths: Paths, grade: int, year: int) -> None:
    cell, reach = paths.cells[grade, year], _reach(paths, grade, year)
    first, last, fewest = len(reach), -1, cell.fewest
    for stayers in range(len(reach)):
        if reach[stayers] > POSSIBLE:
            first, last = min(first, stayers), stayers
    cell.fewest_stayers, cell.most_stayers = first, last
    tables = values_ahead(
        paths, grade, year, curves_of(cell, paths.charge[grade, year])
    )
    for link in range(cell.links):
        if paths.through[grade, year, link] < POSSIBLE or paths.stop[0]:
            continue
        arrivals = arrivals_of(paths, grade, year, link)
        for stayers in range(at(first), at(last + 1)):
            arrivals[stayers] = NEVER
        for index in range(*ways_open(cell, link)):
            way, table = way_of(cell, link, index), tables[index]
            for staying in range(*stayers_for(way, first, last)):
                low, high = headcounts_on(way, staying)
                if low <= high:
                    value = value_on(cell, way, staying) + range_max(
                        table, low - fewest, high - fewest
                    )
                    arrivals[at(staying)] = max(arrivals[at(staying)], value)


@helper
def _step_back(paths: Paths, grade: int, year: int, least_useful: float) -> None:
    by_staff, before, after = (
        _departures(paths, grade, year)[0],
        paths.before[grade, year],
        paths.after[grade, year],
    )
    for staff in range(len(by_staff)):
        is_useful = before[staff] + by_staff[staff] >= least_useful
        before[staff], after[staff] = (
            (before[staff], by_staff[staff]) if is_useful else (NEVER, NEVER)
        )


@helper
def _values_so_far(paths: Paths, grade: int, year: int, least_useful: float) -> Floats:
    """[way, level, headcount above the fewest]. Level 0 holds the best value of getting there, without the curve."""
    cell, reach = paths.cells[grade, year], _reach(paths, grade, year)
    tables, fewest = np.full(_table_shape(cell), NEVER), cell.fewest
    for link in range(cell.links):
        if paths.through[grade, year, link] < POSSIBLE or paths.stop[0]:
            continue
        arrivals, payment = (
            arrivals_of(paths, grade, year, link),
            paths.payment[grade, year, link],
        )
        first, last = cell.fewest_stayers, cell.most_stayers
        while (
            first <= last
            and reach[at(first)] - payment + arrivals[at(first)] < least_useful
        ):
            first += 1
        while (
            last > first
            and reach[at(last)] - payment + arrivals[at(last)] < least_useful
        ):
            last -= 1
        if first > last:
            continue
        for index in range(*ways_open(cell, link)):
            way, table = way_of(cell, link, index), tables[index]
            for stayers in range(*stayers_for(way, first, last)):
                (low, high), value = (
                    headcounts_on(way, stayers),
                    reach[at(stayers)] - payment,
                )
                if low <= high and value + arrivals[at(stayers)] >= least_useful:
                    raise_range(
                        table,
                        low - fewest,
                        high - fewest,
                        value + value_on(cell, way, stayers),
                    )
    for index in range(len(tables)):
        scatter(tables[index])
    return tables


@helper
def _step_forward(paths: Paths, grade: int, year: int, least_useful: float) -> None:
    cell, tables = (
        paths.cells[grade, year],
        _values_so_far(paths, grade, year, least_useful),
    )
    before, after = paths.before[grade, year + 1], paths.after[grade, year + 1]
    curves, fewest = curves_of(cell, paths.charge[grade, year]), cell.fewest
    for headcount in range(cell.most + 1):
        before[headcount] = NEVER
    for way in range(len(tables)):
        for above in range(tables.shape[2]):
            before[at(fewest + above)] = max(
                before[at(fewest + above)], tables[way, 0, above] + curves[way, above]
            )
    fewest, most = cell.most + 1, -1
    for headcount in range(cell.most + 1):
        if before[headcount] + after[headcount] >= least_useful:
            fewest, most = min(fewest, headcount), headcount
        else:
            before[headcount] = after[headcount] = NEVER
    cell.fewest, cell.most = fewest, most
