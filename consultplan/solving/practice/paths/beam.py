"""Beam search for real plans, one grade of one year at a time, guided by the paths' values."""

from __future__ import annotations

import heapq
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....model.arrays import Floats
from ....model.moves import DISMISSED, HEADCOUNT, HIRED, MOVE_COUNT, PROMOTED_IN
from .jit import helper, kernel
from .layout import NEVER, POSSIBLE, Paths
from .rules import (
    curves,
    earnings,
    exit_cost,
    link_of,
    productive_heads,
    promotion_choices,
    stayers_of,
    team_earnings,
    way_on,
    ways_open,
)
from .sweep import arrivals_of

Ints = NDArray[np.int64]
Step = tuple[float, int, int, int, int]  # estimate, parent, new headcount, link upwards, stayers

# A state is each grade's latest headcount and then the link into the next grade to decide.
_LINK = -1
_NOBODY_PROMOTED = 1
_TRAIL = _PARENT, _HEADCOUNT, _STAYERS, _PROMOTED_IN = 0, 1, 2, 3


class Beam(NamedTuple):
    """The partial plans that are still in the running, best first."""

    states: Ints
    estimates: Floats
    # For whole teams: this year's productive heads so far, and what they earn together.
    heads: Floats
    earned: Floats
    used: Floats  # [state, cap]: of this year's room, so far


@kernel
def beam_search(paths: Paths, width: int, floor: float, as_teams: bool) -> tuple[Floats, Floats, float]:
    """Plans worth more than `floor`, best first; their values; and the most that any plan left out is worth.

    Call it straight after a backward sweep. The paths let each grade sell alone; `as_teams` corrects for that.
    """
    grades, years = paths.cells.shape
    states = np.full((1, grades + 1), _NOBODY_PROMOTED)
    for grade in range(grades):
        states[0, grade] = paths.cells[grade, 0].most_before
    used = np.zeros((1, paths.room.shape[1]))
    beam, left_out = Beam(states, np.full(1, paths.best.sum()), np.zeros((1, grades)), np.zeros(1), used), NEVER
    trail = np.empty((years, grades, width, len(_TRAIL)), np.int64)
    for year in range(years):
        for grade in range(grades):
            steps = _best_steps(paths, grade, year, beam, width, floor, as_teams)
            if len(steps) == width:
                left_out = max(left_out, steps[0][0])
            beam = _take_steps(paths, grade, year, steps, beam, trail[year, grade], as_teams)
    return _trace_back(trail, len(beam.states)), beam.estimates, left_out


@helper
def _best_steps(
    paths: Paths, grade: int, year: int, beam: Beam, width: int, floor: float, as_teams: bool
) -> list[Step]:
    """A heap of the most promising steps, the least of them first."""
    cell, after, team = paths.cells[grade, year], paths.after[grade, year + 1], paths.cells[:, year]
    curve, cut = curves(cell, paths.charge[grade, year]), max(floor, POSSIBLE)
    has_caps = paths.room.shape[1] > 0
    heap = [(NEVER, 0, 0, 0, 0) for _ in range(0)]
    for parent in range(len(beam.states)):
        if beam.estimates[parent] <= cut or paths.stop[0]:
            break
        staff, link_in, heads = beam.states[parent, grade], beam.states[parent, _LINK], beam.heads[parent]
        start = beam.estimates[parent] - paths.after[grade, year, staff] - paths.payment[grade, year, link_in]
        arrivals = arrivals_of(paths, grade, year, link_in)
        fewest, eligible = promotion_choices(cell, staff, paths.automatic)
        for promoted in range(fewest, eligible + 1):
            link, stayers = link_of(cell, promoted, eligible), stayers_of(cell, staff, promoted, eligible)
            if stayers < 0 or paths.through[grade + 1, year, link] < POSSIBLE:
                continue
            value = start - exit_cost(cell, staff) + paths.payment[grade + 1, year, link]
            for way in range(ways_open(cell, link_in) if value + arrivals[stayers] > cut else 0):
                low, high, constant = way_on(cell, stayers, link_in, way)
                for headcount in range(low, high + 1):
                    estimate = value + constant + curve[way, headcount] + after[headcount]
                    if (
                        has_caps
                        and estimate > cut
                        and not _has_room(
                            paths, grade, year, beam.used[parent], headcount, stayers + cell.joining, link_in // 2
                        )
                    ):
                        continue
                    if as_teams and estimate > cut:
                        heads[grade] = productive_heads(cell, stayers, link_in // 2, headcount)
                        alone = beam.earned[parent] + earnings(cell, heads[grade])
                        estimate += team_earnings(team, heads, grade + 1) - alone
                    if estimate > cut:
                        cut = _offer(heap, (estimate, parent, headcount, link, stayers), width, cut)
    return heap


@helper
def _use(uses: Floats, grade: int, headcount: int, stayers: int, promoted: int) -> float:
    added = headcount - stayers - promoted
    moves = uses[HIRED, grade] * max(added, 0) + uses[DISMISSED, grade] * max(-added, 0)
    return float(moves + uses[HEADCOUNT, grade] * headcount + uses[PROMOTED_IN, grade] * promoted)


@helper
def _has_room(paths: Paths, grade: int, year: int, used: Floats, headcount: int, stayers: int, promoted: int) -> bool:
    for cap in range(len(used)):
        if used[cap] + _use(paths.uses[year, cap], grade, headcount, stayers, promoted) > paths.room[year, cap]:
            return False
    return True


@helper
def _offer(heap: list[Step], step: Step, width: int, cut: float) -> float:
    """Returns what the next step has to beat."""
    if len(heap) < width:
        heapq.heappush(heap, step)
    else:
        heapq.heapreplace(heap, step)
    return heap[0][0] if len(heap) == width else cut


@helper
def _take_steps(paths: Paths, grade: int, year: int, heap: list[Step], beam: Beam, trail: Ints, as_teams: bool) -> Beam:
    """Of two steps to one state only the better can matter."""
    steps, cell = [heapq.heappop(heap) for _ in range(len(heap))], paths.cells[grade, year]
    size, grades = len(steps), beam.heads.shape[1]
    # Not filled through a Beam's fields: beside a list comprehension, Numba takes such writes for dead code.
    states, heads = np.empty((size, grades + 1), np.int64), np.zeros((size, grades))
    estimates, earned, used = np.empty(size), np.zeros(size), np.zeros((size, beam.used.shape[1]))
    slots, count, team_goes_on = np.full(2 * size + 1, -1), 0, as_teams and grade < grades - 1
    while steps:
        estimate, parent, headcount, link, stayers = steps.pop()
        promoted = beam.states[parent, _LINK] // 2
        for part in range(grades):
            states[count, part] = beam.states[parent, part]
            heads[count, part] = beam.heads[parent, part] if team_goes_on and part < grade else 0
        states[count, grade], states[count, _LINK] = headcount, link
        if team_goes_on:  # people beyond all the work make no difference to the team
            heads[count, grade] = min(productive_heads(cell, stayers, promoted, headcount), cell.max_heads)
        if _is_new(states, heads, count, slots):
            estimates[count] = estimate
            for cap in range(used.shape[1] if grade < grades - 1 else 0):
                own = _use(paths.uses[year, cap], grade, headcount, stayers + cell.joining, promoted)
                used[count, cap] = beam.used[parent, cap] + own
            if team_goes_on:
                earned[count] = team_earnings(paths.cells[:, year], heads[count], grade + 1)
            trail[count, _PARENT], trail[count, _HEADCOUNT] = parent, headcount
            trail[count, _STAYERS], trail[count, _PROMOTED_IN] = stayers + cell.joining, promoted
            count += 1
    return Beam(states[:count], estimates[:count], heads[:count], earned[:count], used[:count])


@helper
def _is_new(states: Ints, heads: Floats, index: int, slots: Ints) -> bool:
    """Look a state up in a hash table, and add it."""
    slot = 0
    for part in range(heads.shape[1]):
        slot = slot * 1_000_003 + states[index, part] + int(997 * heads[index, part])
    slot = (slot * 1_000_003 + states[index, _LINK]) % len(slots)
    while slots[slot] >= 0:
        other = slots[slot]
        differences = int(states[other, _LINK] != states[index, _LINK])
        for part in range(heads.shape[1]):
            differences += states[other, part] != states[index, part] or heads[other, part] != heads[index, part]
        if not differences:
            return False
        slot = (slot + 1) % len(slots)
    slots[slot] = index
    return True


@helper
def _trace_back(trail: Ints, count: int) -> Floats:
    years, grades = trail.shape[:2]
    moves = np.empty((count, MOVE_COUNT, grades, years))
    for plan in range(count):
        index = plan
        for year in range(years - 1, -1, -1):
            for grade in range(grades - 1, -1, -1):
                step = trail[year, grade, index]
                added = step[_HEADCOUNT] - step[_STAYERS] - step[_PROMOTED_IN]
                moves[plan, HEADCOUNT, grade, year] = step[_HEADCOUNT]
                moves[plan, HIRED, grade, year] = max(added, 0)
                moves[plan, DISMISSED, grade, year] = max(-added, 0)
                moves[plan, PROMOTED_IN, grade, year] = step[_PROMOTED_IN]
                index = step[_PARENT]
    return moves
