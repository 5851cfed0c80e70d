"""Sparse tables: the maximum of any range of headcounts, or a floor under one, in constant time.

table[level, way, n] stands for the 2 ** level headcounts from n on. Two such spans cover any range.
"""

from __future__ import annotations

import numpy as np

from ....model.arrays import Floats
from .jit import helper
from .layout import NEVER

_LEVEL = np.log2(np.maximum(np.arange(2**17), 1)).astype(np.int8)  # by length


@helper
def blank_table(ways: int, size: int) -> Floats:
    return np.full((_LEVEL[size] + 1, ways, size), NEVER)


@helper
def gather(table: Floats) -> None:
    """Fill the upper levels from level 0, ready for `range_max`."""
    for level in range(1, table.shape[0]):
        half = 1 << (level - 1)
        for way in range(table.shape[1]):
            for n in range(table.shape[2] - 2 * half + 1):
                table[level, way, n] = max(table[level - 1, way, n], table[level - 1, way, n + half])


@helper
def range_max(table: Floats, way: int, low: int, high: int) -> float:
    if low > high:
        return NEVER
    level = int(_LEVEL[high - low + 1])
    return float(max(table[level, way, low], table[level, way, high + 1 - (1 << level)]))


@helper
def raise_range(table: Floats, way: int, low: int, high: int, value: float) -> None:
    if low <= high:
        level = int(_LEVEL[high - low + 1])
        for n in (low, high + 1 - (1 << level)):
            table[level, way, n] = max(table[level, way, n], value)


@helper
def scatter(table: Floats) -> None:
    """Hand what `raise_range` put in the upper levels down to level 0."""
    for level in range(table.shape[0] - 1, 0, -1):
        half = 1 << (level - 1)
        for way in range(table.shape[1]):
            for start in (0, half):
                for n in range(table.shape[2] - 2 * half + 1):
                    table[level - 1, way, n + start] = max(table[level - 1, way, n + start], table[level, way, n])
