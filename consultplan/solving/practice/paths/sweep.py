"""Sweeps through the years, which bring neighbouring grades to agree and so lower the bound.

Whatever can't be part of a plan worth more than `floor` is ruled out on the way, for good.
"""

from __future__ import annotations

import numpy as np

from ....model.arrays import Floats
from .jit import helper, kernel
from .layout import NEVER, POSSIBLE, Paths
from .ranges import blank_table, gather, raise_range, range_max, scatter
from .rules import curves, exit_cost, link_of, promotion_choices, stayers_of, way_on, ways_of, ways_open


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
            _step_back(paths, grade, year, _least_useful(paths, grade, floor) if settled else POSSIBLE)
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


@helper
def arrivals_of(paths: Paths, grade: int, year: int, link: int) -> Floats:
    """By stayers: the best value of this year's arrivals and of all later years."""
    cell = paths.cells[grade, year]
    row = link // 2 if paths.automatic or cell.is_flexible else link  # those use only the odd links
    start = cell.table_start + row * (cell.most_before + 1)
    return paths.arrivals[start : start + cell.most_before + 1]


@helper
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
            loss_below, loss_above = below[link] - below[best_link], above[link] - above[best_link]
            payment[link] += (loss_above - loss_below) / 2
            through[link] = loss_below + loss_above


@helper
def _reach(paths: Paths, grade: int, year: int) -> Floats:
    """By stayers: the best value of the earlier years and of this year's departures."""
    cell, before = paths.cells[grade, year], paths.before[grade, year]
    payment, through = paths.payment[grade + 1, year], paths.through[grade + 1, year]
    reach = np.full(cell.most_before + 1, NEVER)
    for staff in range(cell.most_before + 1):
        if before[staff] < POSSIBLE or paths.stop[0]:
            continue
        value = before[staff] - exit_cost(cell, staff)
        fewest, eligible = promotion_choices(cell, staff, paths.automatic)
        for promoted in range(fewest, eligible + 1):
            link, stayers = link_of(cell, promoted, eligible), stayers_of(cell, staff, promoted, eligible)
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
            arrivals, payment = arrivals_of(paths, grade, year, link), paths.payment[grade, year, link]
            for stayers in range(cell.fewest_stayers, cell.most_stayers + 1):
                onward[stayers] = max(onward[stayers], arrivals[stayers] - payment)
    return onward


@helper
def _departures(paths: Paths, grade: int, year: int) -> tuple[Floats, Floats]:
    """The best value from each headcount on, and of the whole path with each link to the grade above."""
    cell, before = paths.cells[grade, year], paths.before[grade, year]
    payment, through = paths.payment[grade + 1, year], paths.through[grade + 1, year]
    onward = _onward(paths, grade, year)
    by_staff, by_link = np.full(cell.most_before + 1, NEVER), np.full(len(payment), NEVER)
    for staff in range(cell.most_before + 1):
        if before[staff] < POSSIBLE or paths.stop[0]:
            continue
        cost = exit_cost(cell, staff)
        fewest, eligible = promotion_choices(cell, staff, paths.automatic)
        for promoted in range(fewest, eligible + 1):
            link, stayers = link_of(cell, promoted, eligible), stayers_of(cell, staff, promoted, eligible)
            if through[link] > POSSIBLE and stayers >= 0:
                value = payment[link] - cost + onward[stayers]
                by_staff[staff] = max(by_staff[staff], value)
                by_link[link] = max(by_link[link], before[staff] + value)
    return by_staff, by_link


@helper
def _by_link_from_below(paths: Paths, grade: int, year: int) -> Floats:
    """The best value of the whole path with each link from the grade below."""
    cell, reach = paths.cells[grade, year], _reach(paths, grade, year)
    by_link = np.full(cell.links, NEVER)
    for link in range(cell.links):
        if paths.through[grade, year, link] > POSSIBLE and not paths.stop[0]:
            arrivals, best = arrivals_of(paths, grade, year, link), NEVER
            for stayers in range(cell.fewest_stayers, cell.most_stayers + 1):
                best = max(best, reach[stayers] + arrivals[stayers])
            by_link[link] = best - paths.payment[grade, year, link]
    return by_link


@helper
def _fill_arrivals(paths: Paths, grade: int, year: int) -> None:
    cell, reach = paths.cells[grade, year], _reach(paths, grade, year)
    cell.fewest_stayers, cell.most_stayers = len(reach), -1
    for stayers in range(len(reach)):
        if reach[stayers] > POSSIBLE:
            cell.fewest_stayers, cell.most_stayers = min(cell.fewest_stayers, stayers), stayers
    curve, table = curves(cell, paths.charge[grade, year]), blank_table(ways_of(cell), cell.most + 1)
    for way in range(ways_of(cell)):
        for headcount in range(cell.most + 1):
            table[0, way, headcount] = curve[way, headcount] + paths.after[grade, year + 1, headcount]
    gather(table)
    for link in range(cell.links):
        if paths.through[grade, year, link] < POSSIBLE or paths.stop[0]:
            continue
        arrivals = arrivals_of(paths, grade, year, link)
        for stayers in range(cell.fewest_stayers, cell.most_stayers + 1):
            arrivals[stayers] = NEVER
            if reach[stayers] > POSSIBLE:
                for way in range(ways_open(cell, link)):
                    low, high, constant = way_on(cell, stayers, link, way)
                    arrivals[stayers] = max(arrivals[stayers], constant + range_max(table, way, low, high))


@helper
def _step_back(paths: Paths, grade: int, year: int, least_useful: float) -> None:
    by_staff = _departures(paths, grade, year)[0]
    for staff in range(len(by_staff)):
        _keep_or_rule_out(paths, grade, year, staff, paths.before[grade, year, staff], by_staff[staff], least_useful)


@helper
def _step_forward(paths: Paths, grade: int, year: int, least_useful: float) -> None:
    cell, reach = paths.cells[grade, year], _reach(paths, grade, year)
    table = blank_table(ways_of(cell), cell.most + 1)
    for link in range(cell.links):
        if paths.through[grade, year, link] < POSSIBLE or paths.stop[0]:
            continue
        arrivals = arrivals_of(paths, grade, year, link)
        for stayers in range(cell.fewest_stayers, cell.most_stayers + 1):
            value = reach[stayers] - paths.payment[grade, year, link]
            if value + arrivals[stayers] >= least_useful:
                for way in range(ways_open(cell, link)):
                    low, high, constant = way_on(cell, stayers, link, way)
                    raise_range(table, way, low, high, value + constant)
    scatter(table)
    curve, most = curves(cell, paths.charge[grade, year]), cell.fewest
    for headcount in range(cell.most + 1):
        before = NEVER
        for way in range(ways_of(cell)):
            before = max(before, table[0, way, headcount] + curve[way, headcount])
        after = paths.after[grade, year + 1, headcount]
        if _keep_or_rule_out(paths, grade, year + 1, headcount, before, after, least_useful):
            most = headcount
    cell.most = min(cell.most, most)


@helper
def _keep_or_rule_out(
    paths: Paths, grade: int, year: int, headcount: int, before: float, after: float, least_useful: float
) -> bool:
    useful = before + after >= least_useful
    paths.before[grade, year, headcount] = before if useful else NEVER
    paths.after[grade, year, headcount] = after if useful else NEVER
    return useful
