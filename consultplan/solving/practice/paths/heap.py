"""The best so many steps of a beam. `heapq`, compiled, spends most of a beam's time on copying its tuples."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....model.arrays import Floats
from .jit import helper, inlined
from .ranges import at

Ints = NDArray[np.int64]
_FIELD = 2**20  # above any headcount or link that the tables can hold


class Heap(NamedTuple):
    """Always full, at first of the value to beat. The least estimate is on top."""

    estimates: Floats
    steps: Ints


@inlined
def packed(parent: int, headcount: int, link: int) -> int:
    """A step as one number."""
    return (parent * _FIELD + headcount) * _FIELD + link


@inlined
def unpacked(step: int) -> tuple[int, int, int]:
    return step // _FIELD**2, step // _FIELD % _FIELD, step % _FIELD


@helper
def heap_of(width: int, cut: float) -> Heap:
    return Heap(np.full(width, cut), np.zeros(width, np.int64))


@inlined
def replace_least(heap: Heap, estimate: float, step: int) -> float:
    """Returns what the next step has to beat."""
    _sink(heap.estimates, heap.steps, len(heap.steps), estimate, step)
    return float(heap.estimates[0])


@helper
def sort_best_first(heap: Heap) -> None:
    estimates, steps = heap
    for size in range(len(steps) - 1, 0, -1):
        estimate, step = estimates[size], steps[size]
        estimates[size], steps[size] = estimates[0], steps[0]
        _sink(estimates, steps, size, estimate, step)


@inlined
def _sink(
    estimates: Floats, steps: Ints, size: int, estimate: float, step: int
) -> None:
    """From the top to where it belongs."""
    place, child = 0, 1
    while child < size:
        child += estimates[at(min(child + 1, size - 1))] < estimates[at(child)]
        if estimates[at(child)] >= estimate:
            break
        estimates[at(place)], steps[at(place)] = estimates[at(child)], steps[at(child)]
        place, child = child, 2 * child + 1
    estimates[at(place)], steps[at(place)] = estimate, step
