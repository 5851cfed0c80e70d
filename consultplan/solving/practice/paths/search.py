"""One practice in whole people: sweeps for the bound, a beam for plans, and branching to close the gap."""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from typing import Any, TypeVar

import numpy as np

from ....model.firm import Firm, Floats, divide
from ....model.moves import no_moves
from ...clock import Clock
from ..seam import Effort, PracticePlans, Terms
from .alarm import TimeIsUpError, alarm
from .beam import beam_search
from .jit import announcing_compilation
from .layout import CELL, NEVER, POSSIBLE, Paths, blank_cells, lay_out
from .sweep import sweep_back, sweep_forward

Outcome = TypeVar("Outcome")
# By depth: rounds of (sweeps, beam width), and the number of branches. Narrow beams come first, as each plan that
# they find lets the next sweeps rule more out.
_ROUNDS = (((2, 32), (3, 64)), ((2, 32), (4, 64), (8, 256)), ((2, 32), (4, 64), (8, 256), (16, 2048)))
_BRANCHES = (0, 0, 20, 60)
_IN_A_BRANCH = ((4, 128),)
_PLANS_KEPT = 24  # as many as any caller takes
_NEAR_BEST = 0.02  # of the gap: links this close to the best count as disputed


def load_kernel(announce_compiling: Callable[[], None]) -> None:
    """Before any clock starts."""
    values: Any = np.zeros((5, 2, 2, 2))
    paths = Paths._make(
        [np.zeros((1, 1), CELL), True, *values, np.zeros(2), np.zeros(1), np.zeros(1, bool)]
    )  # only the types matter
    with announcing_compilation(announce_compiling):
        sweep_back(paths, NEVER, False)
        sweep_forward(paths, NEVER)
        beam_search(paths, 1, -NEVER)


class PathSearch:
    def __init__(self, firm: Firm) -> None:
        self.firm, self.blank = firm, blank_cells(firm)

    def best_plans(self, terms: Terms, caps: Floats, floor: float, effort: Effort, clock: Clock) -> PracticePlans:
        exploration = _Exploration(max(float(floor), NEVER), effort.tolerance, clock)
        bound = math.inf
        with alarm(clock) as stop, suppress(TimeIsUpError):
            paths = lay_out(self.firm, self.blank, terms, caps, stop)
            bound = exploration.explore(paths, _ROUNDS[min(effort.depth, len(_ROUNDS) - 1)])
            bound = exploration.branch(paths, bound, _BRANCHES[effort.depth])
        moves = np.concatenate([no_moves(0, *self.blank.shape), *exploration.moves])[:_PLANS_KEPT]
        values = np.concatenate([np.empty(0), *exploration.values])[:_PLANS_KEPT]
        return PracticePlans(bound if bound > POSSIBLE else -np.inf, moves, values)


@dataclass
class _Exploration:
    floor: float  # the best value known so far
    tolerance: float
    clock: Clock
    moves: list[Floats] = field(default_factory=list)
    values: list[Floats] = field(default_factory=list)

    def settles(self, bound: float) -> bool:
        return bound <= self.floor + self.tolerance or self.clock.expired

    def explore(self, paths: Paths, rounds: tuple[tuple[int, int], ...]) -> float:
        """Returns a bound, never below the floor."""
        bound = _run(sweep_back, paths, NEVER, False)
        for sweeps, width in rounds:
            for _ in range(sweeps):
                if self.settles(bound):
                    break
                _run(sweep_forward, paths, self.floor)
                bound = _run(sweep_back, paths, self.floor, True)
            if bound > self.floor:
                moves, values, left_out = _run(beam_search, paths, width, self.floor)
                if len(values):
                    self.floor = values[0]
                    self.moves.insert(0, moves[:_PLANS_KEPT])
                    self.values.insert(0, values[:_PLANS_KEPT])
                bound = min(bound, left_out)
            if self.settles(bound):
                break
        return max(bound, self.floor)

    def branch(self, root: Paths, bound: float, most_branches: int) -> float:
        """Split the part with the highest bound on a disputed promotion, again and again."""
        order = count()
        parts = [(-bound, next(order), root)]
        for _ in range(most_branches):
            if self.settles(-parts[0][0]) or not (dispute := _dispute(parts[0][2], -parts[0][0] - self.floor)):
                break
            negated, _, paths = heapq.heappop(parts)
            grade, year, split = dispute
            for closed in (slice(split), slice(split, None)):
                half = paths.branch()
                half.through[grade, year, closed] = NEVER
                heapq.heappush(parts, (max(-self.explore(half, _IN_A_BRANCH), negated), next(order), half))
        return max(-parts[0][0], self.floor)


def _run(kernel: Callable[..., Outcome], paths: Paths, *arguments: object) -> Outcome:
    outcome = kernel(paths, *arguments)
    if paths.stop[0]:
        raise TimeIsUpError
    return outcome


def _dispute(paths: Paths, gap: float) -> tuple[int, int, int] | None:
    """The grade and year whose near-best links lie furthest apart, and a link that parts them.

    Distance is on a log scale: none against some matters most, as only then may the upper grade dismiss.
    """
    through = paths.through[1:-1]
    links = np.arange(through.shape[2])
    is_open = (through > POSSIBLE) & (links < paths.cells["links"][1:, :, None])
    weights = np.exp(np.maximum(through / (_NEAR_BEST * gap), -50)) * is_open
    weights = divide(weights, weights.sum(axis=2, keepdims=True))
    position = np.log1p(links // 2 + 0.4 * (links % 2))
    mean = weights @ position
    spread = (weights * (position - mean[:, :, None]) ** 2).sum(axis=2)
    if not spread.size or spread.max() < 1e-12:
        return None
    grade, year = map(int, np.unravel_index(spread.argmax(), spread.shape))
    return grade + 1, year, int(np.searchsorted(position, mean[grade, year], side="right"))
