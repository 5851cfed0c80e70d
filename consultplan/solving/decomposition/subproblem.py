"""One practice's pricing subproblem: its plans so far, the headcounts it looks at, and its bounds."""

from __future__ import annotations

import copy
import math
from dataclasses import replace

import numpy as np

from ...model.arrays import Floats
from ...model.caps import likely_caps, proven_caps
from ...model.firm import Firm
from ...model.moves import HEADCOUNT, HIRED, MOVE_COUNT, PROMOTED_IN, no_moves
from .. import tuning
from ..backends.solvers import HIGHS, Solver
from ..clock import Clock
from ..practice.milp import MilpSearch
from ..practice.paths import path_search_for
from ..practice.paths.layout import work_within
from ..practice.practice_lp import tightened_caps
from ..practice.seam import Effort, PracticePlans, PracticeSearch, Terms
from .coupling import Coupling
from .known_plans import Columns

_BETTER = 1e-9  # of a salary


class Subproblem:
    def __init__(
        self,
        index: int,
        firm: Firm,
        coupling: Coupling,
        solver: Solver,
        headcount: Floats,
    ) -> None:
        self.index, self.firm, self.coupling = index, firm, coupling
        self.columns = Columns(
            no_moves(0, *firm.shape[1:]), np.empty(0), np.empty((0, coupling.size))
        )
        self.window = likely_caps(firm, headcount[None])[
            0
        ]  # where good plans have been; proves nothing
        self.proven = firm.most_allowed[
            HEADCOUNT, 0
        ]  # holds for each plan of the firm that beats the best
        self.least, self.most = (
            np.zeros((MOVE_COUNT, *firm.shape[1:])),
            firm.most_allowed[:, 0],
        )  # in this branch
        self.in_use: list[int] = []  # plans that the master has mixed, the latest last
        self._paths = path_search_for(firm)
        self._milp = MilpSearch(firm, solver)
        # Whole teams make searches dearer, and carried remainders repeat them. Other firms can afford the whole window.
        self._has_corridors = self._paths is not None and (
            firm.whole_teams or firm.carries_remainders
        )
        self.has_searched = False  # until then its best plan is only a guess, and no centre for a corridor
        self.guide: Floats | None = (
            None  # moves to centre the first corridor on, in place of the plan in FTE
        )
        self._known: dict[bytes, int] = {}

    def add(self, moves: Floats, profit: Floats) -> list[int]:
        """Returns the plans' places among the columns."""
        places, new = [], []
        for plan, key in enumerate(one.round(7).tobytes() for one in moves + 0.0):
            if key not in self._known:
                self._known[key] = len(self._known)
                new.append(plan)
            places.append(self._known[key])
        if new:
            self.columns = self.columns.plus(
                Columns(
                    moves[new], profit[new], self.coupling.use(self.index, moves[new])
                )
            )
            self.widen_window(moves[0])
        return places

    def within(self, least: Floats, most: Floats) -> Subproblem:
        """The practice in a branch: only its plans whose moves, [move, grade, year], stay between these."""
        branch = copy.copy(self)
        branch.least, branch.most = (
            np.maximum(self.least, least),
            np.minimum(self.most, most),
        )
        branch.in_use, branch._known, branch.columns = [], {}, self.columns.only([])
        fits = (
            (self.columns.moves >= branch.least) & (self.columns.moves <= branch.most)
        ).all(axis=(1, 2, 3))
        branch.add(self.columns.moves[fits], self.columns.profit[fits])
        return branch

    def widen_window(self, moves: Floats) -> None:
        self.window = np.maximum(
            self.window, likely_caps(self.firm, moves[None, HEADCOUNT])[0]
        )

    def values(self, multipliers: Floats, profit_weight: float = 1.0) -> Floats:
        """Of the known plans."""
        values = profit_weight * self.columns.profit - self.columns.use @ multipliers
        if self.coupling.firm.has_transfers:
            discounts = self.coupling.discounts(self.index, multipliers, profit_weight)
            values += np.tensordot(self.columns.moves, discounts, 3)
        return values

    def best_value(self, multipliers: Floats, profit_weight: float = 1.0) -> float:
        return float(self.values(multipliers, profit_weight).max(initial=-math.inf))

    def terms(self, multipliers: Floats, profit_weight: float = 1.0) -> Terms:
        return replace(
            self.coupling.terms(self.index, multipliers, profit_weight),
            floors=self.least,
        )

    def caps(self, headcount: Floats) -> Floats:
        caps = self.most.copy()
        caps[HEADCOUNT] = np.minimum(headcount, self.proven)
        return caps

    def search(
        self,
        terms: Terms,
        caps: Floats,
        floor: float,
        effort: Effort,
        clock: Clock,
        keep: int = 2,
    ) -> float:
        """Adds the best plans found to the columns, and returns a bound on those within the caps."""
        found = self.find(terms, caps, floor, effort, clock)
        if len(found.values) and terms.profit_weight:
            moves = found.moves[:keep]
            self.add(
                moves,
                (found.values[:keep] + terms.charges(moves)) / terms.profit_weight,
            )
        return found.bound

    def find(
        self, terms: Terms, caps: Floats, floor: float, effort: Effort, clock: Clock
    ) -> PracticePlans:
        if clock.expired:
            return PracticePlans(math.inf, self.columns.moves[:0], np.empty(0))
        search: PracticeSearch = self._milp
        if self._paths and self._work(caps[HEADCOUNT]) <= tuning.LARGEST_TABLES:
            search = self._paths
        return search.best_plans(
            terms, caps, floor + _BETTER * self.firm.money_unit, effort, clock
        )

    def explore(
        self,
        multipliers: Floats,
        profit_weight: float,
        margin: float,
        effort: Effort,
        clock: Clock,
    ) -> None:
        """Look for better plans near those known."""
        terms, floor = (
            self.terms(multipliers, profit_weight),
            self.best_value(multipliers, profit_weight),
        )
        caps = self.caps(
            np.minimum(self.window + margin, self._by_arithmetic(terms, floor))
        )
        needs_a_guide, self.has_searched = (
            self._has_corridors and not self.has_searched,
            True,
        )
        is_quick = (
            needs_a_guide
            and self.guide is None
            and self._work(caps[HEADCOUNT]) <= tuning.SMALL_TABLES
        )
        if is_quick or not self.keeps_to_a_corridor(caps):
            self.search(terms, caps, floor, effort, clock)
            return
        for guide in self._guides(terms, caps, effort, clock) if needs_a_guide else ():
            self.search_near(
                guide, terms, caps, floor, effort, clock, in_a_corridor=True
            )
        for _ in range(
            tuning.CORRIDOR_MOVES * (1 + effort.depth) if len(self.columns) else 0
        ):
            values = self.values(multipliers, profit_weight)
            self.search_near(
                self.columns.moves[values.argmax()],
                terms,
                caps,
                values.max(),
                effort,
                clock,
                in_a_corridor=True,
            )
            if (
                self.best_value(multipliers, profit_weight)
                <= values.max() + effort.tolerance
            ):
                break

    def _guides(
        self, terms: Terms, caps: Floats, effort: Effort, clock: Clock
    ) -> Floats:
        """Moves to centre the first corridor on."""
        if self.guide is not None:
            return self.guide[None]
        in_fte = MilpSearch(replace(self.firm, whole_people=False), HIGHS)
        return in_fte.best_plans(terms, caps, -math.inf, effort, clock).moves

    def search_near(
        self,
        moves: Floats,
        terms: Terms,
        caps: Floats,
        floor: float,
        effort: Effort,
        clock: Clock,
        keep: int = 2,
        in_a_corridor: bool = False,
    ) -> None:
        """In a large practice, only within a corridor of headcounts around these moves."""
        if in_a_corridor or self.keeps_to_a_corridor(caps):
            terms, caps = self.corridor(moves, terms, caps)
            effort = effort._replace(depth=min(effort.depth, 1))
        self.search(terms, caps, floor, effort, clock, keep)

    def corridor(
        self, moves: Floats, terms: Terms, caps: Floats
    ) -> tuple[Terms, Floats]:
        """Floors and caps around these moves, wider where those given force a change."""
        floors, caps = terms.floors_of(self.firm).copy(), caps.copy()
        forced = np.maximum(floors - moves, 0).max(axis=0) + np.maximum(
            moves - caps, 0
        )[1:].max(axis=0)
        share = (
            tuning.CORRIDOR_SHARE_WITH_TRANSFERS
            if self.coupling.firm.has_transfers
            else tuning.CORRIDOR_SHARE
        )
        people = (
            tuning.CORRIDOR_PEOPLE
            + share * moves[HEADCOUNT]
            + forced.cumsum(axis=1).max(axis=0)
        )
        # Flexible promotion leaves any number of promotions open, and those far from the plan's cost most steps.
        for move in (
            (HEADCOUNT, PROMOTED_IN) if self.firm.flexible_promotion else (HEADCOUNT,)
        ):
            width = (
                people if move == HEADCOUNT else tuning.CORRIDOR_FOR_PROMOTIONS * people
            )
            caps[move] = np.minimum(caps[move], np.ceil(moves[move] + width))
            floors[move] = np.maximum(
                floors[move], np.floor(np.minimum(moves[move], caps[move]) - width)
            )
        return replace(terms, floors=floors), caps

    def keeps_to_a_corridor(self, caps: Floats) -> bool:
        return (
            self._has_corridors and self._work(caps[HEADCOUNT]) > tuning.CORRIDOR_WORK
        )

    def provable_caps(
        self, terms: Terms, floor: float, clock: Clock, tightens: bool = True
    ) -> Floats:
        """Caps that every plan worth more than `floor` on these terms keeps."""
        most = self._by_arithmetic(terms, floor)
        if (
            tightens
            and math.isfinite(floor)
            and self.is_too_wide(most, tuning.SMALL_TABLES)
        ):
            most = tightened_caps(
                self.firm,
                terms,
                self.caps(most),
                floor=floor,
                enough=self.window,
                clock=clock,
            )
        return self.caps(most)

    def is_too_wide(self, most: Floats, tables: float = tuning.WIDE_TABLES) -> bool:
        """Whether searching within these caps would take far longer than searching the window."""
        if self._paths:
            return self._work(most) > max(tables, 4 * self._work(self.window))
        return bool((most > 20 * self.window.max()).any())

    def _by_arithmetic(self, terms: Terms, floor: float) -> Floats:
        weight = terms.profit_weight
        if not weight:
            return np.asarray(
                np.minimum(proven_caps(self.firm, -math.inf)[0], self.proven)
            )
        if terms.subsidy is None:
            return np.asarray(
                np.minimum(
                    proven_caps(self.firm, floor / weight, terms.prices / weight)[0],
                    self.proven,
                )
            )
        # A subsidy pays no more than its rate for every hire, and no more than its rate for its ceiling.
        (rate, ceiling), lower = terms.subsidy, terms.prices.copy()
        lower[HIRED] -= rate
        by_rate = self._by_arithmetic(Terms(lower, weight), floor)
        return np.minimum(
            by_rate,
            self._by_arithmetic(
                Terms(terms.prices, weight), floor - (rate * ceiling).sum()
            ),
        )

    def _work(self, most: Floats) -> float:
        return work_within(self.firm, most)
