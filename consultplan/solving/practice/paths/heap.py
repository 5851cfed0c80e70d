"""A heap of fixed size keeps the best steps that are offered to a beam.

With `heapq`, compiled, a beam spends most of its time on copying tuples.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....model.arrays import Floats
from .jit import helper, inlined
from .ranges import unsigned

Ints = NDArray[np.int64]
_FIELD = 2**20  # above any headcount or link that the tables can hold


class Heap(NamedTuple):
    """A heap has its least estimate on top.

    It is always full: at first every entry holds the value to beat.
    """

    estimates: Floats
    steps: Ints  # packed


@inlined
def packed(parent: int, headcount: int, link: int) -> int:
    """Return a step as one number: the partial plan it extends, and what it adds."""
    return (parent * _FIELD + headcount) * _FIELD + link


@inlined
def unpacked(step: int) -> tuple[int, int, int]:
    """Return the parent, the headcount and the link of a packed step."""
    parent = step // _FIELD**2
    headcount = step // _FIELD % _FIELD
    link = step % _FIELD
    return parent, headcount, link


@helper
def heap_of(width: int, cut: float) -> Heap:
    """Return a heap for so many steps, each of which has to beat `cut`."""
    return Heap(np.full(width, cut), np.zeros(width, np.int64))


@inlined
def replace_least(heap: Heap, estimate: float, step: int) -> float:
    """Put a step in place of the worst, and return what the next one has to beat."""
    _sink(heap.estimates, heap.steps, len(heap.steps), estimate, step)
    return float(heap.estimates[0])


@helper
def sort_best_first(heap: Heap) -> None:
    """Sort the steps in place, after which they are no longer a heap."""
    estimates, steps = heap
    for size in range(len(steps) - 1, 0, -1):
        estimate = estimates[size]
        step = steps[size]
        estimates[size] = estimates[0]
        steps[size] = steps[0]
        _sink(estimates, steps, size, estimate, step)


@inlined
def _sink(
    estimates: Floats, steps: Ints, size: int, estimate: float, step: int
) -> None:
    """Put a step on top of the first `size` entries, and move it down into order."""
    node = 0
    child = 1
    while child < size:
        # Adding the comparison picks the lesser child without a jump.
        sibling = min(child + 1, size - 1)
        child += estimates[unsigned(sibling)] < estimates[unsigned(child)]
        if estimates[unsigned(child)] >= estimate:
            break
        estimates[unsigned(node)] = estimates[unsigned(child)]
        steps[unsigned(node)] = steps[unsigned(child)]
        node = child
        child = 2 * child + 1
    estimates[unsigned(node)] = estimate
    steps[unsigned(node)] = step
