"""One practice in whole people: sweeps for the bound, a beam for plans, and branching to close the gap."""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import count
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from ....model.arrays import Floats, divide
from ....model.firm import Firm
from ....model.moves import no_moves
from ....model.work import Curve
from ... import tuning
from ...clock import Clock
from ..practice_lp import marginal_costs
from ..seam import Effort, PracticePlans, Terms
from .alarm import TimeIsUpError, alarm
from .beam import beam_search
from .jit import announcing_compilation, first_call
from .layout import CELL, NEVER, POSSIBLE, Paths, lay_out, weighted_cells
from .sweep import sweep_back, sweep_forward
from .teams import Discord, Teams

Outcome = TypeVar("Outcome")
_PLANS_KEPT = 24  # as many as any caller takes


def load_kernel(announce_compiling: Callable[[], None]) -> None:
    """Before any clock starts. Only the types of the arguments matter."""
    values: Any = np.zeros((5, 2, 2, 2))
    room = np.zeros((1, 0, 1, 1)), np.zeros((1, 0))
    paths = Paths._make(
        [
            np.zeros((1, 1), CELL),
            True,
            *values,
            np.zeros(2),
            np.zeros(1),
            *room,
            np.zeros(1, bool),
        ]
    )
    with announcing_compilation(announce_compiling):
        for kernel, *more in (
            (sweep_back, NEVER, False),
            (sweep_forward, NEVER),
            (beam_search, 1, -NEVER, False),
        ):
            first_call(kernel, paths, *more)


class PathSearch:
    def __init__(self, firm: Firm) -> None:
        self.firm = firm
        self._by_weight: dict[float, tuple[NDArray[np.void], Teams | None]] = {}

    def best_plans(
        self, terms: Terms, caps: Floats, floor: float, effort: Effort, clock: Clock
    ) -> PracticePlans:
        weight = terms.profit_weight
        if weight not in self._by_weight:
            teams = (
                Teams(self.firm, weight) if self.firm.whole_teams and weight else None
            )
            self._by_weight[weight] = weighted_cells(self.firm, weight), teams
        cells, teams = self._by_weight[weight]
        exploration, bound = (
            _Exploration(max(float(floor), NEVER), effort.tolerance, clock, teams),
            math.inf,
        )
        if teams and teams.trusts_lp:
            exploration.lp_costs = partial(
                marginal_costs, self.firm, terms, caps, clock
            )
        with alarm(clock) as stop, suppress(TimeIsUpError):
            paths = lay_out(self.firm, cells, terms, caps, stop)
            root = exploration.explore(
                paths,
                (tuning.TEAM_ROUNDS if teams else tuning.PATH_ROUNDS)[
                    min(effort.depth, len(tuning.PATH_ROUNDS) - 1)
                ],
            )
            bound = root.bound
            if teams:  # the next search starts from this split
                for name in ("worth", *Curve._fields, "pieces"):
                    cells[name] = paths.cells[name]
            bound = exploration.branch(
                root,
                (tuning.TEAM_BRANCHES if teams else tuning.PATH_BRANCHES)[effort.depth],
            )
        moves = np.concatenate([no_moves(0, *cells.shape), *exploration.moves])[
            :_PLANS_KEPT
        ]
        values = np.concatenate([np.empty(0), *exploration.values])[:_PLANS_KEPT]
        return PracticePlans(bound if bound > POSSIBLE else -np.inf, moves, values)


class _Round(NamedTuple):
    sweeps: int
    width: int  # of the beam
    splits: int = 0  # tries at a better split of a team's income


class _Branch(NamedTuple):
    bound: float
    paths: Paths
    discord: Discord | None  # in its best relaxed plan


@dataclass
class _Exploration:
    floor: float  # the best value known so far
    tolerance: float
    clock: Clock
    teams: Teams | None
    lp_costs: Callable[[], Floats | None] | None = None  # until it has been tried
    moves: list[Floats] = field(default_factory=list)
    values: list[Floats] = field(default_factory=list)

    def settles(self, bound: float) -> bool:
        return bound <= self.floor + self.tolerance or self.clock.expired

    def explore(self, paths: Paths, rounds: tuple[tuple[int, ...], ...]) -> _Branch:
        """Its bound is never below the floor."""
        bound, discord, lowest = _run(sweep_back, paths, NEVER, False), None, math.inf
        for sweeps, width, splits in (_Round(*one) for one in rounds):
            bound = self._sweep(paths, bound, sweeps)
            if splits and not self.settles(min(bound, lowest)):
                bound, discord = self._split_income(paths, bound, splits)
            if bound > self.floor:
                bound = min(bound, self._find_plans(paths, width))
            lowest = min(lowest, bound) if self.teams else bound
            if self.settles(lowest):
                break
        return _Branch(max(lowest, self.floor), paths, discord)

    def _sweep(self, paths: Paths, bound: float, sweeps: int) -> float:
        for _ in range(sweeps):
            if self.settles(bound):
                break
            _run(sweep_forward, paths, self.floor)
            bound = _run(sweep_back, paths, self.floor, True)
        return bound

    def _find_plans(self, paths: Paths, width: int) -> float:
        """Returns the most that any plan left out is worth."""
        moves, values, left_out = _run(
            beam_search, paths, width, self.floor, self.teams is not None
        )
        if len(values):
            moves, values = moves[:_PLANS_KEPT], values[:_PLANS_KEPT]
            if self.teams:
                values = values + self.teams.left_out(paths, moves)
                order = np.argsort(-values, kind="stable")
                moves, values = moves[order], values[order]
            self.floor = values[0]
            self.moves.insert(0, moves)
            self.values.insert(0, values)
        return left_out

    def _split_income(
        self, paths: Paths, bound: float, tries: int
    ) -> tuple[float, Discord | None]:
        """Leaves the paths at the split that gave the lowest bound."""
        assert self.teams is not None
        best: tuple[float, Floats, Discord | None] = (
            math.inf,
            paths.cells["worth"].copy(),
            None,
        )
        boldness = 1.0
        for left in range(tries, -1, -1):
            moves, values, _ = _run(
                beam_search, paths, tuning.RELAXED_WIDTH, self.floor, False
            )
            discord = self.teams.discord(paths, moves[:1]) if len(values) else None
            if bound < best[0]:
                best = bound, paths.cells["worth"].copy(), discord
            else:
                boldness *= tuning.CAUTION
            if (
                discord is None
                or not left
                or discord.loss.sum() <= self.tolerance / 2
                or self.settles(bound)
            ):
                break
            drop = min(values[0] - self.floor, discord.loss.sum())
            costs = (
                self.lp_costs()
                if self.lp_costs
                and drop > tuning.WORTH_AN_LP * self.teams.firm.money_unit
                else None
            )
            if costs is None:
                self.teams.step_towards_accord(paths, discord, boldness * drop)
            else:
                self.teams.set_worth(paths, self.teams.split_at(costs))
            bound = self._sweep(paths, _run(sweep_back, paths, NEVER, False), 1)
            if costs is not None:
                self.lp_costs, self.teams.trusts_lp = None, bound < best[0]
        if best[0] < bound:
            self.teams.set_worth(paths, best[1])
            bound = self._sweep(paths, _run(sweep_back, paths, NEVER, False), 1)
        return bound, best[2]

    def branch(self, root: _Branch, most_branches: int) -> float:
        """Split the part with the highest bound where its grades disagree most, again and again."""
        order = count()
        parts = [(-root.bound, next(order), root)]
        for _ in range(most_branches):
            if self.settles(-parts[0][0]) or not (
                halves := self._halves(parts[0][2], -parts[0][0] - self.floor)
            ):
                break
            negated, _, (_, _, discord) = heapq.heappop(parts)
            rounds = (
                tuning.IN_A_WIDE_BRANCH
                if discord and discord.is_wide
                else tuning.IN_A_TEAM_BRANCH
                if self.teams
                else tuning.IN_A_BRANCH
            )
            try:
                explored = [self.explore(half, rounds) for half in halves]
            except TimeIsUpError:
                return max(-negated, self.floor)
            for half in explored:
                heapq.heappush(parts, (max(-half.bound, negated), next(order), half))
        return max(-parts[0][0], self.floor)

    def _halves(self, part: _Branch, gap: float) -> tuple[Paths, ...]:
        dispute, loss = (
            _dispute(part.paths, gap),
            part.discord.loss.sum() if part.discord else 0,
        )
        if (
            self.teams
            and part.discord
            and loss > (tuning.MOSTLY_TEAMS * gap if dispute else 1e-3 * gap)
        ):
            return self.teams.halves(part.paths, part.discord)
        if dispute is None:
            return ()
        grade, year, split = dispute
        fewer, more = part.paths.branch(), part.paths.branch()
        more.through[grade, year, :split] = fewer.through[grade, year, split:] = NEVER
        return more, fewer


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
    weights = np.exp(np.maximum(through / (tuning.NEAR_BEST * gap), -50)) * is_open
    weights = divide(weights, weights.sum(axis=2, keepdims=True))
    position = np.log1p(links // 2 + 0.4 * (links % 2))
    mean = weights @ position
    spread = (weights * (position - mean[:, :, None]) ** 2).sum(axis=2)
    if not spread.size or spread.max() < 1e-12:
        return None
    grade, year = map(int, np.unravel_index(spread.argmax(), spread.shape))
    return (
        grade + 1,
        year,
        int(np.searchsorted(position, mean[grade, year], side="right")),
    )
