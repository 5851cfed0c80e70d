"""A beam search builds real plans, with the paths' values as its estimate.

It decides one place at a time, up the grades and then on to the next year. A *step*
adds a place's new headcount, and its link to the grade above, to a partial plan: the
step's *parent*.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ....model.arrays import Floats
from ....model.moves import DISMISSED, HEADCOUNT, HIRED, MOVE_COUNT, PROMOTED_IN
from .heap import Heap, Ints, heap_of, packed, replace_least, sort_best_first, unpacked
from .jit import helper, inlined, kernel
from .layout import NEVER, POSSIBLE, Paths
from .ranges import range_max, unsigned
from .rules import (
    cohort_of,
    earnings,
    link_of,
    productive_heads,
    stayers_of,
    team_earnings,
)
from .sweep import arrivals_of, open_promotions, promotions, values_ahead
from .ways import curves_of, headcounts_on, value_on, way_of, ways_open

# A state is each grade's latest headcount, and then the link into the next grade to
# decide.
_LINK = -1
_NOBODY_PROMOTED = 1  # the link into the lowest grade

# The trail has these fields for each step that is taken, so that a plan can be traced
# back. Those present are the stayers and the known joiners.
_PARENT = 0
_HEADCOUNT = 1
_PRESENT = 2
_PROMOTED_IN = 3
_TRAIL_FIELDS = 4

# A way's best is summed in another order than each of its steps, so the two may differ
# by this much money.
_ROUNDING = 1e-3

_HASH_FACTOR = 1_000_003
_HASH_PARTS_OF_A_HEAD = 997
_EMPTY_SLOT = -1


class Beam(NamedTuple):
    """A beam holds the partial plans that are still in the running, best first."""

    states: Ints  # [plan, each grade and then the link]
    estimates: Floats  # [plan]: the most that it can come to be worth
    heads: Floats  # [plan, grade]: this year's productive heads so far, for whole teams
    earned: Floats  # [plan]: what those earn together
    used: Floats  # [plan, cap]: of this year's room, so far


@kernel
def beam_search(
    paths: Paths, width: int, floor: float, as_teams: bool
) -> tuple[Floats, Floats, float]:
    """Find plans that are worth more than `floor`, straight after a backward sweep.

    Return their moves, best first, their values, and the most that any plan left out
    is worth. The paths let each grade sell alone, and `as_teams` corrects for that.
    """
    grades, years = paths.places.shape
    states = np.full((1, grades + 1), _NOBODY_PROMOTED)
    for grade in range(grades):
        states[0, grade] = paths.places[grade, 0].most_before
    beam = Beam(
        states=states,
        estimates=np.full(1, paths.best.sum()),
        heads=np.zeros((1, grades)),
        earned=np.zeros(1),
        used=np.zeros((1, paths.room.shape[1])),
    )
    left_out = NEVER
    trail = np.empty((years, grades, width, _TRAIL_FIELDS), np.int64)
    cut = max(floor, POSSIBLE)
    for year in range(years):
        for grade in range(grades):
            heap = heap_of(width, cut)
            _offer_steps(paths, grade, year, beam, heap, as_teams)
            least_kept = heap.estimates[0]
            if least_kept > cut:  # The heap is full, so it may have dropped steps.
                left_out = max(left_out, least_kept)
            taken = trail[year, grade]
            beam = _take_steps(paths, grade, year, heap, cut, beam, taken, as_teams)
    return _trace_back(trail, len(beam.states)), beam.estimates, left_out


@helper
def _offer_steps(
    paths: Paths, grade: int, year: int, beam: Beam, heap: Heap, as_teams: bool
) -> None:
    """Fill the heap with the best steps that the partial plans can take at a place.

    Each loop fixes one more decision, and skips it if its best estimate can't make the
    cut. The loops share one function, as a call counts references to every array.
    """
    place = paths.places[grade, year]
    team = paths.places[:, year]
    after = paths.after[grade, year + 1]
    curves = curves_of(place, paths.charge[grade, year])
    tables = values_ahead(paths, grade, year, curves)
    payment = paths.payment[grade + 1, year]
    through = paths.through[grade + 1, year]
    still_open = open_promotions(through)
    fewest = place.fewest
    uses = paths.uses[year]
    room = paths.room[year]
    cut = heap.estimates[0]

    parent = 0
    parents = len(beam.states)
    while parent < parents and beam.estimates[parent] > cut and not paths.stop[0]:
        staff = beam.states[parent, grade]
        link_in = beam.states[parent, _LINK]
        promoted_in = link_in // 2
        heads = beam.heads[parent]
        used = beam.used[parent]
        cohort = cohort_of(place, staff)
        arrivals = arrivals_of(paths, grade, year, link_in)
        # The parent's estimate assumed this grade's best path from here. Take it out.
        the_rest = beam.estimates[parent] - paths.after[grade, year, staff]
        the_rest -= paths.payment[grade, year, link_in]

        for promoted in range(*promotions(cohort, still_open, paths.automatic)):
            link = link_of(cohort, promoted)
            stayers = stayers_of(cohort, promoted)
            value = the_rest - cohort.cost + payment[unsigned(link)]
            is_closed = stayers < 0 or through[unsigned(link)] < POSSIBLE
            if is_closed or value + arrivals[stayers] <= cut:
                continue
            present = stayers + place.joining

            for index in range(*ways_open(place, link_in)):
                way = way_of(place, link_in, index)
                low, high = headcounts_on(way, stayers)
                if low > high:
                    continue
                so_far = value + value_on(place, way, stayers)
                best = so_far + range_max(tables[index], low - fewest, high - fewest)
                is_hopeless = best < cut - _ROUNDING
                stop = low if is_hopeless else high + 1

                for headcount in range(low, stop):
                    estimate = so_far + curves[index, unsigned(headcount - fewest)]
                    estimate += after[unsigned(headcount)]
                    if estimate <= cut or not _has_room(
                        uses, room, used, grade, headcount, present, promoted_in
                    ):
                        continue
                    if as_teams:
                        heads[grade] = productive_heads(
                            place, stayers, promoted_in, headcount
                        )
                        alone = beam.earned[parent] + earnings(place, heads[grade])
                        estimate += team_earnings(team, heads, grade + 1) - alone
                    if estimate > cut:
                        step = packed(parent, headcount, link)
                        cut = replace_least(heap, estimate, step)
        parent += 1


@inlined
def _use(
    uses: Floats, cap: int, grade: int, headcount: int, present: int, promoted: int
) -> float:
    """Return how much of a cap a step uses. The stayers and joiners are `present`."""
    added = headcount - present - promoted
    for_hires = uses[cap, HIRED, grade] * max(added, 0)
    for_dismissals = uses[cap, DISMISSED, grade] * max(-added, 0)
    for_heads = uses[cap, HEADCOUNT, grade] * headcount
    for_promotions = uses[cap, PROMOTED_IN, grade] * promoted
    return float(for_hires + for_dismissals + for_heads + for_promotions)


@inlined
def _has_room(
    uses: Floats,
    room: Floats,
    used: Floats,
    grade: int,
    headcount: int,
    present: int,
    promoted: int,
) -> bool:
    """Tell whether a step fits in what the lower grades have left of every cap."""
    fits = True
    for cap in range(len(used)):
        use = _use(uses, cap, grade, headcount, present, promoted)
        fits &= used[cap] + use <= room[cap]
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
    """Return the beam after the heap's steps, and note each in the place's trail.

    Of two steps to one state only the better can matter, so the other is dropped.
    """
    sort_best_first(heap)
    place = paths.places[grade, year]
    team = paths.places[:, year]
    uses = paths.uses[year]
    size = len(heap.steps)
    grades = beam.heads.shape[1]
    caps = beam.used.shape[1]
    # After the top grade a new year starts, with no team and with all of its room.
    year_goes_on = grade < grades - 1
    team_goes_on = as_teams and year_goes_on

    states = np.empty((size, grades + 1), np.int64)
    estimates = np.empty(size)
    heads = np.zeros((size, grades))
    earned = np.zeros(size)
    used = np.zeros((size, caps))
    slots = np.full(2 * size + 1, _EMPTY_SLOT)
    count = 0
    for rank in range(size):
        if heap.estimates[rank] <= cut:
            break
        parent, headcount, link = unpacked(heap.steps[rank])
        stayers = stayers_of(cohort_of(place, beam.states[parent, grade]), link // 2)
        present = stayers + place.joining
        promoted_in = beam.states[parent, _LINK] // 2

        # Write the new state in the next free row, which a duplicate leaves free.
        for other in range(grades):
            states[count, other] = beam.states[parent, other]
            is_in_team = team_goes_on and other < grade
            heads[count, other] = beam.heads[parent, other] if is_in_team else 0
        states[count, grade] = headcount
        states[count, _LINK] = link
        if team_goes_on:
            # People beyond all the work make no difference to the team.
            productive = productive_heads(place, stayers, promoted_in, headcount)
            heads[count, grade] = min(productive, place.max_heads)
        if not _is_new(states, heads, count, slots):
            continue

        estimates[count] = heap.estimates[rank]
        if year_goes_on:
            for cap in range(caps):
                use = _use(uses, cap, grade, headcount, present, promoted_in)
                used[count, cap] = beam.used[parent, cap] + use
        if team_goes_on:
            earned[count] = team_earnings(team, heads[count], grade + 1)
        trail[count, _PARENT] = parent
        trail[count, _HEADCOUNT] = headcount
        trail[count, _PRESENT] = present
        trail[count, _PROMOTED_IN] = promoted_in
        count += 1
    return Beam(
        states[:count], estimates[:count], heads[:count], earned[:count], used[:count]
    )


@inlined
def _is_new(states: Ints, heads: Floats, index: int, slots: Ints) -> bool:
    """Look a row's state up in the hash table `slots`, and add it if it is new."""
    grades = heads.shape[1]
    key = 0
    for grade in range(grades):
        rough_heads = int(_HASH_PARTS_OF_A_HEAD * heads[index, grade])
        key = key * _HASH_FACTOR + states[index, grade] + rough_heads
    slot = (key * _HASH_FACTOR + states[index, _LINK]) % len(slots)
    while slots[slot] >= 0:
        other = slots[slot]
        differences = int(states[other, _LINK] != states[index, _LINK])
        for grade in range(grades):
            differences += (
                states[other, grade] != states[index, grade]
                or heads[other, grade] != heads[index, grade]
            )
        if not differences:
            return False
        slot = (slot + 1) % len(slots)
    slots[slot] = index
    return True


@helper
def _trace_back(trail: Ints, count: int) -> Floats:
    """Return the moves of the last beam's plans, as [plan, move, grade, year]."""
    years, grades = trail.shape[:2]
    moves = np.empty((count, MOVE_COUNT, grades, years))
    for plan in range(count):
        index = plan
        for year in range(years - 1, -1, -1):
            for grade in range(grades - 1, -1, -1):
                step = trail[year, grade, index]
                added = step[_HEADCOUNT] - step[_PRESENT] - step[_PROMOTED_IN]
                moves[plan, HEADCOUNT, grade, year] = step[_HEADCOUNT]
                moves[plan, HIRED, grade, year] = max(added, 0)
                moves[plan, DISMISSED, grade, year] = max(-added, 0)
                moves[plan, PROMOTED_IN, grade, year] = step[_PROMOTED_IN]
                index = step[_PARENT]
    return moves
