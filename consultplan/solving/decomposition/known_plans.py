"""The plans found so far for one practice: its columns in the master problem."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...model.arrays import Floats


@dataclass(frozen=True)
class Columns:
    moves: Floats  # [plan, move, grade, year]
    profit: Floats  # [plan]
    use: Floats  # [plan, coupling row]

    def __len__(self) -> int:
        return len(self.profit)

    def only(self, plans: Sequence[int]) -> Columns:
        index = list(plans)
        return Columns(self.moves[index], self.profit[index], self.use[index])

    def plus(self, other: Columns) -> Columns:
        return Columns(
            np.concatenate([self.moves, other.moves]),
            np.concatenate([self.profit, other.profit]),
            np.concatenate([self.use, other.use]),
        )
