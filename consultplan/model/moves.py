"""Moves: the compact form in which searches pass plans around, and on which limits and prices act."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

# Plain integers, as the kernel compiles them in.
MOVES = HEADCOUNT, HIRED, DISMISSED, PROMOTED_IN = 0, 1, 2, 3
MOVE_COUNT = len(MOVES)


def no_moves(plans: int, grades: int, years: int) -> NDArray[np.float64]:
    """[plan or practice, move, grade, year]"""
    return np.zeros((plans, MOVE_COUNT, grades, years))
