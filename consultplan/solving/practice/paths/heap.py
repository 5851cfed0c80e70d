"""The best so many steps of a beam. `heapq`, compiled, spends most of a beam's time on copying its tuples."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....model.arrays import Floats
from .jit import helper, inlined
from .ranges import at

Ints = NDArray[np.int64]
Step = tuple[int, int, int, int]  # parent, new headcount, link upwards, stayers


class Heap(NamedTuple):
    """Always full, at first of the value to beat. The least estimate is on top."""

    estimates: Floats
    rows: Ints  # of `steps`
    steps: Ints


@helper
def heap_of(width: int, cut: float) -> Heap:
    return Heap(np.full(width, cut), np.arange(width), np.empty((width, 4), np.int64))


@inlined
def replace_least(heap: Heap, estimate: float, step: Step) -> float:
    """Returns what the next step has to beat."""
    row = heap.rows[0]
    heap.steps[row, 0], heap.steps[row, 1], heap.steps[row, 2], heap.steps[row, 3] = step
    _sink(heap.estimates, heap.rows, len(heap.rows), estimate, row)
    return float(heap.estimates[0])


@helper
def sort_best_first(heap: Heap) -> None:
    estimates, rows = heap.estimates, heap.rows
    for size in range(len(rows) - 1, 0, -1):
        estimate, row = estimates[size], rows[size]
        estimates[size], rows[size] = estimates[0], rows[0]
        _sink(estimates, rows, size, estimate, row)


@inlined
def _sink(estimates: Floats, rows: Ints, size: int, estimate: float, row: int) -> None:
    """From the top to where it belongs."""
    place, child = 0, 1
    while child < size:
        child += estimates[at(min(child + 1, size - 1))] < estimates[at(child)]
        if estimates[at(child)] >= estimate:
            break
        estimates[at(place)], rows[at(place)] = estimates[at(child)], rows[at(child)]
        place, child = child, 2 * child + 1
    estimates[at(place)], rows[at(place)] = estimate, row
