"""The plans found so far for one practice."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...model.firm import Floats


@dataclass(frozen=True)
class Pool:
    moves: Floats  # [plan, move, grade, year]
    profit: Floats  # [plan]
    use: Floats  # [plan, coupling row]

    def __len__(self) -> int:
        return len(self.profit)

    def values(self, multipliers: Floats, profit_weight: float = 1.0) -> Floats:
        return profit_weight * self.profit - self.use @ multipliers

    def only(self, plans: Sequence[int]) -> Pool:
        index = list(plans)
        return Pool(self.moves[index], self.profit[index], self.use[index])

    def plus(self, other: Pool) -> Pool:
        return Pool(
            np.concatenate([self.moves, other.moves]),
            np.concatenate([self.profit, other.profit]),
            np.concatenate([self.use, other.use]),
        )
