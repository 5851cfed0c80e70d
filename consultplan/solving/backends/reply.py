"""What is asked of a solver, and what it answers."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Request:
    """Problems are maximised. Gaps are absolute, in the problem's own unit."""

    gap: float = 1e-7
    nodes: int | None = (
        None  # a limit on work that, unlike time, gives the same answer on every machine
    )
    at_least: float = -math.inf  # some solution is known to be worth this, so a solver may skip all that are worse
    looks_easy: bool = False  # then a solver may first try without its heuristics


@dataclass(frozen=True)
class SolverReply:
    """With `solved` or `stopped`, the problem's variables hold a solution, and an LP's rows their duals."""

    status: Literal["solved", "stopped", "infeasible", "unknown"]
    bound: float = math.inf

    @property
    def has_solution(self) -> bool:
        return self.status in ("solved", "stopped")


UNKNOWN = SolverReply("unknown")
INFEASIBLE = SolverReply("infeasible", -math.inf)
INTEGER_TOLERANCE = 1e-8
