"""A solver is sent a request, and gives a reply."""

from __future__ import annotations

import math
from dataclasses import dataclass
from enum import Enum, auto

INTEGER_TOLERANCE = 1e-8


@dataclass(frozen=True)
class SolverRequest:
    """A request says how well a problem is to be solved. Problems are maximised."""

    # The gap is absolute, in the problem's own unit.
    gap: float = 1e-7
    # Nodes limit the work. Unlike time, they give the same answer on every machine.
    nodes: int | None = None
    # Some solution is known to be worth this, so a solver may skip all that are worse.
    at_least: float = -math.inf
    # If the problem looks easy, a solver may first try without its heuristics.
    looks_easy: bool = False


class ReplyStatus(Enum):
    """A reply's status says how far the solver got."""

    SOLVED = auto()  # to the gap that was asked for
    STOPPED = auto()  # early, with a solution
    INFEASIBLE = auto()
    UNKNOWN = auto()  # with neither a solution nor a proof that there is none


@dataclass(frozen=True)
class SolverReply:
    """A reply says how a solve ended, and what no solution can be worth more than."""

    status: ReplyStatus
    bound: float = math.inf

    @property
    def is_solved(self) -> bool:
        """Tell whether the solver reached the gap that was asked for."""
        return self.status is ReplyStatus.SOLVED

    @property
    def has_solution(self) -> bool:
        """Tell whether the variables hold a solution, and an LP's rows their duals."""
        return self.status in (ReplyStatus.SOLVED, ReplyStatus.STOPPED)


UNKNOWN = SolverReply(ReplyStatus.UNKNOWN)
INFEASIBLE = SolverReply(ReplyStatus.INFEASIBLE, -math.inf)
