"""Sparse tables: the maximum of any range of headcounts, or a floor under one, in constant time.

table[level, n] stands for the 2 ** level entries from n on. Two such spans cover any range.
"""

from __future__ import annotations

import numpy as np

from ....model.arrays import Floats
from .jit import helper, inlined

_LEVEL = np.log2(np.maximum(np.arange(2**17), 1)).astype(np.uint8)  # by length


@inlined
def at(index: int) -> np.uint64:
    """An index that can't count from the end, which spares a test at each use."""
    return np.uint64(index)


@inlined
def levels_for(size: int) -> int:
    return int(_LEVEL[size]) + 1


@helper
def gather(table: Floats) -> None:
    """Fill the upper levels from level 0, ready for `range_max`."""
    for level in range(1, len(table)):
        half = 1 << (level - 1)
        for n in range(table.shape[1] - 2 * half + 1):
            table[at(level), n] = max(
                table[at(level - 1), n], table[at(level - 1), at(n + half)]
            )


@inlined
def range_max(table: Floats, low: int, high: int) -> float:
    level = _LEVEL[at(high - low + 1)]
    return float(max(table[level, at(low)], table[level, at(high + 1 - (1 << level))]))


@inlined
def raise_range(table: Floats, low: int, high: int, value: float) -> None:
    level = _LEVEL[at(high - low + 1)]
    first, second = at(low), at(high + 1 - (1 << level))
    table[level, first] = max(table[level, first], value)
    table[level, second] = max(table[level, second], value)


@helper
def scatter(table: Floats) -> None:
    """Hand what `raise_range` put in the upper levels down to level 0."""
    for level in range(len(table) - 1, 0, -1):
        half = 1 << (level - 1)
        for start in (0, half):
            for n in range(table.shape[1] - 2 * half + 1):
                table[at(level - 1), at(n + start)] = max(
                    table[at(level - 1), at(n + start)], table[at(level), n]
                )
