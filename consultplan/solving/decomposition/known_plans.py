"""The plans found so far for one practice are its columns in the master problem."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...model.arrays import Floats


@dataclass(frozen=True)
class Columns:
    """Columns are plans of one practice, with what the master must know of each."""

    moves: Floats  # [plan, move, grade, year]
    profit: Floats  # [plan]
    use: Floats  # [plan, coupling row]

    def __len__(self) -> int:
        return len(self.profit)

    def only(self, plans: Sequence[int]) -> Columns:
        """Return the plans at these positions, in this order."""
        index = list(plans)
        return Columns(self.moves[index], self.profit[index], self.use[index])

    def plus(self, other: Columns) -> Columns:
        """Return these plans followed by the other's."""
        return Columns(
            np.concatenate([self.moves, other.moves]),
            np.concatenate([self.profit, other.profit]),
            np.concatenate([self.use, other.use]),
        )
