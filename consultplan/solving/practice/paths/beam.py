"""Beam search for real plans, one grade of one year at a time, guided by the paths' values."""

from __future__ import annotations

import heapq

import numpy as np
from numpy.typing import NDArray

from ....model.firm import Floats
from ....model.moves import DISMISSED, HEADCOUNT, HIRED, MOVE_COUNT, PROMOTED_IN
from .jit import helper, kernel
from .layout import NEVER, POSSIBLE, Paths
from .rules import curves, exit_cost, link_of, promotion_choices, stayers_of, ways
from .sweep import arrivals_of

Ints = NDArray[np.int64]
Step = tuple[float, int, int, int, int]  # estimate, parent, new headcount, link upwards, stayers

# A state is each grade's latest headcount and then the link into the next grade to decide.
_LINK = -1
_NOBODY_PROMOTED = 1
_TRAIL = _PARENT, _HEADCOUNT, _STAYERS, _PROMOTED_IN = 0, 1, 2, 3


@kernel
def beam_search(paths: Paths, width: int, floor: float) -> tuple[Floats, Floats, float]:
    """Plans worth more than `floor`, best first; their values; and the most that any plan left out is worth.

    Call it straight after a backward sweep.
    """
    grades, years = paths.cells.shape
    states = np.full((1, grades + 1), _NOBODY_PROMOTED)
    for grade in range(grades):
        states[0, grade] = paths.cells[grade, 0].most_before
    estimates, left_out = np.full(1, paths.best.sum()), NEVER
    trail = np.empty((years, grades, width, len(_TRAIL)), np.int64)
    for year in range(years):
        for grade in range(grades):
            steps = _best_steps(paths, grade, year, states, estimates, width, floor)
            if len(steps) == width:
                left_out = max(left_out, steps[0][0])
            states, estimates = _take_steps(steps, states, grade, trail[year, grade])
    return _trace_back(trail, len(states)), estimates, left_out


@helper
def _best_steps(
    paths: Paths, grade: int, year: int, states: Ints, estimates: Floats, width: int, floor: float
) -> list[Step]:
    """A heap of the most promising steps, the least of them first."""
    cell, after = paths.cells[grade, year], paths.after[grade, year + 1]
    curve, cut = curves(cell, paths.charge[grade, year]), max(floor, POSSIBLE)
    heap = [(NEVER, 0, 0, 0, 0) for _ in range(0)]
    for parent in range(len(states)):
        if estimates[parent] <= cut or paths.stop[0]:
            break
        staff, link_in = states[parent, grade], states[parent, _LINK]
        start = estimates[parent] - paths.after[grade, year, staff] - paths.payment[grade, year, link_in]
        arrivals = arrivals_of(paths, grade, year, link_in)
        fewest, eligible = promotion_choices(cell, staff, paths.automatic)
        for promoted in range(fewest, eligible + 1):
            link, stayers = link_of(promoted, eligible), stayers_of(cell, staff, promoted, eligible)
            if stayers < 0 or paths.through[grade + 1, year, link] < POSSIBLE:
                continue
            value = start - exit_cost(cell, staff) + paths.payment[grade + 1, year, link]
            if value + arrivals[stayers] <= cut:
                continue
            for way, (low, high, constant) in enumerate(ways(cell, stayers, link_in)):
                for headcount in range(low, high + 1):
                    estimate = value + constant + curve[way, headcount] + after[headcount]
                    if estimate > cut:
                        cut = _offer(heap, (estimate, parent, headcount, link, stayers), width, cut)
    return heap


@helper
def _offer(heap: list[Step], step: Step, width: int, cut: float) -> float:
    """Returns what the next step has to beat."""
    if len(heap) < width:
        heapq.heappush(heap, step)
    else:
        heapq.heapreplace(heap, step)
    return heap[0][0] if len(heap) == width else cut


@helper
def _take_steps(heap: list[Step], states: Ints, grade: int, trail: Ints) -> tuple[Ints, Floats]:
    """The new states, best first. Of two steps to one state only the better can matter."""
    steps = [heapq.heappop(heap) for _ in range(len(heap))]
    taken, estimates = np.empty((len(steps), states.shape[1]), np.int64), np.empty(len(steps))
    slots, count = np.full(2 * len(steps) + 1, -1), 0
    while steps:
        estimate, parent, headcount, link, stayers = steps.pop()
        for part in range(states.shape[1]):
            taken[count, part] = states[parent, part]
        taken[count, grade], taken[count, _LINK] = headcount, link
        if _is_new(taken, count, slots):
            estimates[count] = estimate
            trail[count, _PARENT], trail[count, _HEADCOUNT] = parent, headcount
            trail[count, _STAYERS], trail[count, _PROMOTED_IN] = stayers, states[parent, _LINK] // 2
            count += 1
    return taken[:count], estimates[:count]


@helper
def _is_new(states: Ints, index: int, slots: Ints) -> bool:
    """Look a state up in a hash table, and add it."""
    slot = 0
    for part in states[index]:
        slot = slot * 1_000_003 + part
    slot %= len(slots)
    while slots[slot] >= 0:
        differences = 0
        for part in range(states.shape[1]):
            differences += states[slots[slot], part] != states[index, part]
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
