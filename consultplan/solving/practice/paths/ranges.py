"""Sparse tables give the maximum of a range of headcounts in constant time.

Used the other way round, they put a floor under a range as quickly. The entry
table[level, n] stands for the 2 ** level entries from n on. Two such spans, which may
overlap, cover any range. A range includes both its ends.
"""

from __future__ import annotations

import numpy as np

from ....model.arrays import Floats
from .jit import helper, inlined

# For each length of a range, this is the level of the longest span that fits in it.
_LEVEL = np.log2(np.maximum(np.arange(2**17), 1)).astype(np.uint8)


@inlined
def unsigned(index: int) -> np.uint64:
    """Return an index that can't count from the end, to spare a test at each use."""
    return np.uint64(index)


@inlined
def levels_for(size: int) -> int:
    """Return how many levels a table of so many entries has."""
    return int(_LEVEL[size]) + 1


@helper
def gather(table: Floats) -> None:
    """Fill the upper levels from level 0, ready for `range_max`."""
    for level in range(1, len(table)):
        upper = unsigned(level)
        lower = unsigned(level - 1)
        half = 1 << (level - 1)
        for n in range(table.shape[1] - 2 * half + 1):
            table[upper, n] = max(table[lower, n], table[lower, unsigned(n + half)])


@inlined
def range_max(table: Floats, low: int, high: int) -> float:
    """Return the highest entry from `low` to `high`."""
    level = _LEVEL[unsigned(high - low + 1)]
    first = unsigned(low)
    second = unsigned(high + 1 - (1 << level))
    return float(max(table[level, first], table[level, second]))


@inlined
def raise_range(table: Floats, low: int, high: int, value: float) -> None:
    """Raise the entries from `low` to `high` to at least `value`, after `scatter`."""
    level = _LEVEL[unsigned(high - low + 1)]
    first = unsigned(low)
    second = unsigned(high + 1 - (1 << level))
    table[level, first] = max(table[level, first], value)
    table[level, second] = max(table[level, second], value)


@helper
def scatter(table: Floats) -> None:
    """Hand what `raise_range` put in the upper levels down to level 0."""
    for level in range(len(table) - 1, 0, -1):
        upper = unsigned(level)
        lower = unsigned(level - 1)
        half = 1 << (level - 1)
        for start in (0, half):
            for n in range(table.shape[1] - 2 * half + 1):
                part = unsigned(n + start)
                table[lower, part] = max(table[lower, part], table[upper, n])
