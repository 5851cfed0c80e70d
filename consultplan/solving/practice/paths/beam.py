"""Beam search for real plans, one grade of one year at a time, guided by the paths' values."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ....model.arrays import Floats
from ....model.moves import DISMISSED, HEADCOUNT, HIRED, MOVE_COUNT, PROMOTED_IN
from .heap import Heap, Ints, heap_of, packed, replace_least, sort_best_first, unpacked
from .jit import helper, inlined, kernel
from .layout import NEVER, POSSIBLE, Paths
from .ranges import at, range_max
from .rules import (
    earnings,
    exits_of,
    link_of,
    productive_heads,
    stayers_of,
    team_earnings,
)
from .sweep import arrivals_of, open_promotions, promotions, values_ahead
from .ways import curves_of, headcounts_on, value_on, way_of, ways_open

# A state is each grade's latest headcount and then the link into the next grade to decide.
_LINK = -1
_NOBODY_PROMOTED = 1
_ROUNDING = (
    1e-3  # of money: a way's best is summed in another order than each of its steps
)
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
def beam_search(
    paths: Paths, width: int, floor: float, as_teams: bool
) -> tuple[Floats, Floats, float]:
    """Plans worth more than `floor`, best first; their values; and the most that any plan left out is worth.

    Call it straight after a backward sweep. The paths let each grade sell alone; `as_teams` corrects for that.
    """
    grades, years = paths.cells.shape
    states = np.full((1, grades + 1), _NOBODY_PROMOTED)
    for grade in range(grades):
        states[0, grade] = paths.cells[grade, 0].most_before
    used = np.zeros((1, paths.room.shape[1]))
    beam, left_out = (
        Beam(
            states,
            np.full(1, paths.best.sum()),
            np.zeros((1, grades)),
            np.zeros(1),
            used,
        ),
        NEVER,
    )
    trail, cut = (
        np.empty((years, grades, width, len(_TRAIL)), np.int64),
        max(floor, POSSIBLE),
    )
    for year in range(years):
        for grade in range(grades):
            heap = heap_of(width, cut)
            _offer_steps(paths, grade, year, beam, heap, as_teams)
            if heap.estimates[0] > cut:
                left_out = max(left_out, heap.estimates[0])
            beam = _take_steps(
                paths, grade, year, heap, cut, beam, trail[year, grade], as_teams
            )
    return _trace_back(trail, len(beam.states)), beam.estimates, left_out


@helper
def _offer_steps(
    paths: Paths, grade: int, year: int, beam: Beam, heap: Heap, as_teams: bool
) -> None:
    cell, team, after = (
        paths.cells[grade, year],
        paths.cells[:, year],
        paths.after[grade, year + 1],
    )
    curves = curves_of(cell, paths.charge[grade, year])
    tables = values_ahead(paths, grade, year, curves)
    payment, through = paths.payment[grade + 1, year], paths.through[grade + 1, year]
    is_open, cut, fewest = open_promotions(through), heap.estimates[0], cell.fewest
    uses, room = paths.uses[year], paths.room[year]
    for parent in range(len(beam.states)):
        if beam.estimates[parent] <= cut or paths.stop[0]:
            break
        staff, link_in, heads = (
            beam.states[parent, grade],
            beam.states[parent, _LINK],
            beam.heads[parent],
        )
        exits, arrivals, used = (
            exits_of(cell, staff),
            arrivals_of(paths, grade, year, link_in),
            beam.used[parent],
        )
        start = (
            beam.estimates[parent]
            - paths.after[grade, year, staff]
            - paths.payment[grade, year, link_in]
        )
        for promoted in range(*promotions(exits, is_open, paths.automatic)):
            link, stayers = link_of(exits, promoted), stayers_of(exits, promoted)
            value = start - exits.cost + payment[at(link)]
            if (
                stayers < 0
                or through[at(link)] < POSSIBLE
                or value + arrivals[stayers] <= cut
            ):
                continue
            for index in range(*ways_open(cell, link_in)):
                way = way_of(cell, link_in, index)
                low, high = headcounts_on(way, stayers)
                so_far = value + value_on(cell, way, stayers) if low <= high else NEVER
                best = (
                    so_far + range_max(tables[index], low - fewest, high - fewest)
                    if low <= high
                    else NEVER
                )
                for headcount in range(
                    low, high + 1 if best >= cut - _ROUNDING else low
                ):
                    estimate = (
                        so_far
                        + curves[index, at(headcount - fewest)]
                        + after[at(headcount)]
                    )
                    if estimate <= cut or not _has_room(
                        uses,
                        room,
                        used,
                        grade,
                        headcount,
                        stayers + cell.joining,
                        link_in // 2,
                    ):
                        continue
                    if as_teams:
                        heads[grade] = productive_heads(
                            cell, stayers, link_in // 2, headcount
                        )
                        alone = beam.earned[parent] + earnings(cell, heads[grade])
                        estimate += team_earnings(team, heads, grade + 1) - alone
                    if estimate > cut:
                        cut = replace_least(
                            heap, estimate, packed(parent, headcount, link)
                        )


@inlined
def _use(
    uses: Floats, cap: int, grade: int, headcount: int, stayers: int, promoted: int
) -> float:
    added = headcount - stayers - promoted
    moves = uses[cap, HIRED, grade] * max(added, 0) + uses[cap, DISMISSED, grade] * max(
        -added, 0
    )
    return float(
        moves
        + uses[cap, HEADCOUNT, grade] * headcount
        + uses[cap, PROMOTED_IN, grade] * promoted
    )


@inlined
def _has_room(
    uses: Floats,
    room: Floats,
    used: Floats,
    grade: int,
    headcount: int,
    stayers: int,
    promoted: int,
) -> bool:
    fits = True
    for cap in range(len(used)):
        fits &= (
            used[cap] + _use(uses, cap, grade, headcount, stayers, promoted)
            <= room[cap]
        )
    return fits


@helper
def _take_steps(
    paths: Paths,
    grade: int,
    year: int,
    heap: Heap,
    cut: float,
    beam: Beam,
    trail: Ints,
    as_teams: bool,
) -> Beam:
    """Of two steps to one state only the better can matter."""
    sort_best_first(heap)
    cell, team, uses = paths.cells[grade, year], paths.cells[:, year], paths.uses[year]
    size, grades = len(heap.steps), beam.heads.shape[1]
    states, heads = np.empty((size, grades + 1), np.int64), np.zeros((size, grades))
    estimates, earned, used = (
        np.empty(size),
        np.zeros(size),
        np.zeros((size, beam.used.shape[1])),
    )
    slots, count, team_goes_on = (
        np.full(2 * size + 1, -1),
        0,
        as_teams and grade < grades - 1,
    )
    for rank in range(size):
        estimate, (parent, headcount, link) = (
            heap.estimates[rank],
            unpacked(heap.steps[rank]),
        )
        if estimate <= cut:
            break
        stayers = stayers_of(exits_of(cell, beam.states[parent, grade]), link // 2)
        promoted = beam.states[parent, _LINK] // 2
        for part in range(grades):
            states[count, part] = beam.states[parent, part]
            heads[count, part] = (
                beam.heads[parent, part] if team_goes_on and part < grade else 0
            )
        states[count, grade], states[count, _LINK] = headcount, link
        if team_goes_on:  # people beyond all the work make no difference to the team
            heads[count, grade] = min(
                productive_heads(cell, stayers, promoted, headcount), cell.max_heads
            )
        if _is_new(states, heads, count, slots):
            estimates[count] = estimate
            for cap in range(used.shape[1] if grade < grades - 1 else 0):
                own = _use(
                    uses, cap, grade, headcount, stayers + cell.joining, promoted
                )
                used[count, cap] = beam.used[parent, cap] + own
            if team_goes_on:
                earned[count] = team_earnings(team, heads[count], grade + 1)
            trail[count, _PARENT], trail[count, _HEADCOUNT] = parent, headcount
            trail[count, _STAYERS], trail[count, _PROMOTED_IN] = (
                stayers + cell.joining,
                promoted,
            )
            count += 1
    return Beam(
        states[:count], estimates[:count], heads[:count], earned[:count], used[:count]
    )


@inlined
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
            differences += (
                states[other, part] != states[index, part]
                or heads[other, part] != heads[index, part]
            )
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
