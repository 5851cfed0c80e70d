"""One search of a practice: rounds of sweeps and beams, and then branch and bound."""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple, TypeVar

import numpy as np

from ....model.arrays import Floats, divide
from ... import tuning
from ...clock import Clock
from .alarm import TimeIsUpError
from .beam import beam_search
from .layout import NEVER, POSSIBLE, Paths
from .sweep import sweep_back, sweep_forward
from .teams import Discord, Teams

Outcome = TypeVar("Outcome")

PLANS_KEPT = 24  # as many as any caller takes
# Discord that explains less than this share of the gap is never worth a branch.
_LEAST_DISCORD = 1e-3
# On the scale of a dispute, being allowed to hire counts as this much of a promotion.
_MAY_HIRE_COUNTS = 0.4
_LEAST_EXPONENT = -50
_LEAST_SPREAD = 1e-12


class _Round(NamedTuple):
    """A round, of which `tuning.py` lists several for each depth."""

    sweeps: int
    width: int  # of the beam
    splits: int = 0  # tries at a better split of a team's income


class _Branch(NamedTuple):
    bound: float
    paths: Paths
    discord: Discord | None  # in its best relaxed plan


class _OpenBranch(NamedTuple):
    """A branch in the queue, where the highest bound and then the oldest is first."""

    negated_bound: float
    number: int
    branch: _Branch


class _IncomeSplit(NamedTuple):
    bound: float
    worth: Floats
    discord: Discord | None


class _Dispute(NamedTuple):
    """The links into a place are parted into those below `link`, and the rest."""

    grade: int
    year: int
    link: int


@dataclass
class Exploration:
    """An exploration gathers ever better plans, and lowers the bound towards them.

    Its methods raise TimeIsUpError if the kernel is stopped halfway.
    """

    floor: float  # the best value known so far
    tolerance: float
    clock: Clock
    teams: Teams | None
    # It gives the LP's marginal costs, and is None once those have been tried.
    lp_costs: Callable[[], Floats | None] | None = None
    # These hold the plans of each beam that found any, the best beam first.
    moves: list[Floats] = field(default_factory=list)
    values: list[Floats] = field(default_factory=list)

    def explore(self, paths: Paths, rounds: Sequence[tuple[int, ...]]) -> _Branch:
        """Search the paths without branching. The bound is never below the floor."""
        bound = _sweep_afresh(paths)
        discord = None
        lowest = math.inf
        for numbers in rounds:
            sweeps, width, splits = _Round(*numbers)
            bound = self._sweep(paths, bound, sweeps)
            if splits and not self._settles(min(bound, lowest)):
                bound, discord = self._split_income(paths, bound, splits)
            if bound > self.floor:
                bound = min(bound, self._find_plans(paths, width))
            lowest = min(lowest, bound) if self.teams else bound
            if self._settles(lowest):
                break
        return _Branch(max(lowest, self.floor), paths, discord)

    def branch(self, root: _Branch, most_branches: int) -> float:
        """Keep splitting the branch with the highest bound, and return that bound."""
        numbers = count()
        queue = [_OpenBranch(-root.bound, next(numbers), root)]
        for _ in range(most_branches):
            bound = -queue[0].negated_bound
            parent = queue[0].branch
            if self._settles(bound):
                break
            halves = self._halves(parent, gap=bound - self.floor)
            if not halves:
                break
            heapq.heappop(queue)
            rounds = self._rounds_below(parent)
            try:
                explored = [self.explore(half, rounds) for half in halves]
            except TimeIsUpError:
                return max(bound, self.floor)
            for half in explored:
                negated_bound = -min(half.bound, bound)
                heapq.heappush(queue, _OpenBranch(negated_bound, next(numbers), half))
        return max(-queue[0].negated_bound, self.floor)

    def _settles(self, bound: float) -> bool:
        """Tell whether the search ends at this bound."""
        return bound <= self.floor + self.tolerance or self.clock.expired

    def _sweep(self, paths: Paths, bound: float, sweeps: int) -> float:
        """Sweep forth and back up to so many times, and return the new bound."""
        for _ in range(sweeps):
            if self._settles(bound):
                break
            _run(sweep_forward, paths, floor=self.floor)
            bound = _run(sweep_back, paths, floor=self.floor, settled=True)
        return bound

    def _find_plans(self, paths: Paths, width: int) -> float:
        """Keep a beam's plans, and return the most that any plan left out is worth."""
        as_teams = self.teams is not None
        moves, values, left_out = _run(
            beam_search, paths, width=width, floor=self.floor, as_teams=as_teams
        )
        if len(values):
            moves = moves[:PLANS_KEPT]
            values = values[:PLANS_KEPT]
            if self.teams:
                values = values + self.teams.left_out(paths, moves)
                order = np.argsort(-values, kind="stable")
                moves = moves[order]
                values = values[order]
            self.floor = values[0]
            self.moves.insert(0, moves)
            self.values.insert(0, values)
        return left_out

    def _split_income(
        self, paths: Paths, bound: float, tries: int
    ) -> tuple[float, Discord | None]:
        """Try other splits of the teams' income, and leave the paths at the best.

        Return the bound and the discord there.
        """
        teams = self.teams
        assert teams is not None
        best = _IncomeSplit(math.inf, paths.places["worth"].copy(), discord=None)
        boldness = 1.0
        for tries_left in range(tries, -1, -1):
            moves, values = self._relaxed_plans(paths)
            discord = teams.discord(paths, moves[:1]) if len(values) else None
            if bound < best.bound:
                best = _IncomeSplit(bound, paths.places["worth"].copy(), discord)
            else:
                boldness *= tuning.CAUTION
            if discord is None or not tries_left:
                break
            loss = discord.loss.sum()
            if loss <= self.tolerance / 2 or self._settles(bound):
                break

            drop = min(values[0] - self.floor, loss)
            is_far_off = drop > tuning.WORTH_AN_LP * teams.firm.money_unit
            costs = self.lp_costs() if self.lp_costs and is_far_off else None
            if costs is None:
                teams.step_towards_accord(paths, discord, boldness * drop)
                bound = self._bound_at_new_split(paths)
            else:
                teams.set_worth(paths, teams.split_at(costs))
                bound = self._bound_at_new_split(paths)
                self.lp_costs = None
                teams.trusts_lp = bound < best.bound
        if best.bound < bound:
            teams.set_worth(paths, best.worth)
            bound = self._bound_at_new_split(paths)
        return bound, best.discord

    def _relaxed_plans(self, paths: Paths) -> tuple[Floats, Floats]:
        """Return the moves and values of good plans in which each grade sells alone."""
        width = tuning.RELAXED_WIDTH
        moves, values, _ = _run(
            beam_search, paths, width=width, floor=self.floor, as_teams=False
        )
        return moves, values

    def _bound_at_new_split(self, paths: Paths) -> float:
        return self._sweep(paths, _sweep_afresh(paths), sweeps=1)

    def _rounds_below(self, parent: _Branch) -> Sequence[tuple[int, ...]]:
        """Return the rounds with which each half of this branch is explored."""
        if parent.discord and parent.discord.is_wide:
            return tuning.IN_A_WIDE_BRANCH
        return tuning.IN_A_TEAM_BRANCH if self.teams else tuning.IN_A_BRANCH

    def _halves(self, parent: _Branch, gap: float) -> tuple[Paths, ...]:
        """Split a branch where its grades disagree most. If they agree, return ()."""
        dispute = _dispute(parent.paths, gap)
        if self.teams and parent.discord:
            share = tuning.MOSTLY_TEAMS if dispute else _LEAST_DISCORD
            if parent.discord.loss.sum() > share * gap:
                return self.teams.halves(parent.paths, parent.discord)
        if dispute is None:
            return ()
        grade, year, link = dispute
        fewer = parent.paths.branch()
        more = parent.paths.branch()
        fewer.through[grade, year, link:] = NEVER
        more.through[grade, year, :link] = NEVER
        return more, fewer


def _run(kernel: Callable[..., Outcome], paths: Paths, **keywords: object) -> Outcome:
    """Call a kernel, and raise TimeIsUpError if the alarm may have stopped it."""
    outcome = kernel(paths, **keywords)
    if paths.stop[0]:
        raise TimeIsUpError
    return outcome


def _sweep_afresh(paths: Paths) -> float:
    """Sweep back without trusting the values in `before`, and return the bound."""
    return _run(sweep_back, paths, floor=NEVER, settled=False)


def _dispute(paths: Paths, gap: float) -> _Dispute | None:
    """Find the place whose near-best links lie furthest apart, and part those links.

    Distance is on a log scale. None against some promotions matters most, as only with
    none may the upper grade dismiss.
    """
    through = paths.through[1:-1]  # the links between two grades
    links = np.arange(through.shape[2])
    is_open = (through > POSSIBLE) & (links < paths.places["links"][1:, :, None])
    exponents = np.maximum(through / (tuning.NEAR_BEST * gap), _LEAST_EXPONENT)
    weights = np.exp(exponents) * is_open
    weights = divide(weights, weights.sum(axis=2, keepdims=True))
    position = np.log1p(links // 2 + _MAY_HIRE_COUNTS * (links % 2))
    mean = weights @ position
    spread = (weights * (position - mean[:, :, None]) ** 2).sum(axis=2)
    if not spread.size or spread.max() < _LEAST_SPREAD:
        return None
    lower, year = np.unravel_index(spread.argmax(), spread.shape)
    link = np.searchsorted(position, mean[lower, year], side="right")
    return _Dispute(grade=int(lower) + 1, year=int(year), link=int(link))
