"""Moves: the compact form in which searches pass plans around, and on which limits and prices act."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

# Plain integers, as the kernel compiles them in. A practice can't tell a transfer from a hire or a dismissal, so here
# those two count transfers too. Known moves are no decision, and aren't here.
MOVES = HEADCOUNT, HIRED, DISMISSED, PROMOTED_IN = 0, 1, 2, 3
MOVE_COUNT = len(MOVES)
# A plan's decisions are its moves, and then how many of those hires and dismissals are transfers.
MOVED_IN, MOVED_OUT = MOVE_COUNT, MOVE_COUNT + 1


def no_moves(plans: int, grades: int, years: int) -> NDArray[np.float64]:
    """[plan or practice, move, grade, year]"""
    return np.zeros((plans, MOVE_COUNT, grades, years))
