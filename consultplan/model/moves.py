"""Moves are the compact form in which searches pass plans around.

Limits and prices act on moves too. This module numbers them, along an array's move
axis. The numbers are plain integers, as the kernel compiles them in.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

# A practice can't tell a transfer from a hire or a dismissal, so here those two count
# transfers too. Known moves are no decision, and aren't here.
HEADCOUNT = 0
HIRED = 1
DISMISSED = 2
PROMOTED_IN = 3
MOVES = (HEADCOUNT, HIRED, DISMISSED, PROMOTED_IN)
MOVE_COUNT = len(MOVES)

# A plan's decisions are its moves, and then how many of those hires and dismissals are
# transfers.
MOVED_IN = MOVE_COUNT
MOVED_OUT = MOVE_COUNT + 1


def no_moves(plans: int, grades: int, years: int) -> NDArray[np.float64]:
    """Return zeros by [plan or practice, move, grade, year]."""
    return np.zeros((plans, MOVE_COUNT, grades, years))
