"""One practice's pricing subproblem: its plans so far, the headcounts it looks at, and its bounds."""

from __future__ import annotations

import math

import numpy as np

from ...model.caps import likely_caps, proven_caps
from ...model.firm import Firm, Floats
from ...model.moves import HEADCOUNT, no_moves
from ..backends.solvers import Solver
from ..clock import Clock
from ..practice.milp import MilpSearch
from ..practice.paths import path_search_for
from ..practice.paths.layout import work_within
from ..practice.relaxation import tightened_caps
from ..practice.seam import Effort, PracticePlans, PracticeSearch, Terms
from .columns import Columns
from .coupling import Coupling

_LARGEST_TABLES = 30_000_000  # entries of 8 bytes, on each core at once; beyond this the MILP takes over
_WIDE_TABLES = 5_000_000  # worth a pass over all practices to make smaller
_SMALL_TABLES = 1_500_000  # searched in less time than it takes to tighten the caps
_BETTER = 1e-9  # of a salary


class Subproblem:
    def __init__(self, index: int, firm: Firm, coupling: Coupling, solver: Solver, headcount: Floats) -> None:
        self.index, self.firm, self.coupling = index, firm, coupling
        self.columns = Columns(no_moves(0, *firm.shape[1:]), np.empty(0), np.empty((0, coupling.size)))
        self.window = likely_caps(firm, headcount[None])[0]  # where good plans have been; proves nothing
        self.proven = firm.most_allowed[HEADCOUNT, 0]  # holds for each plan of the firm that beats the best
        self.in_use: list[int] = []  # plans that the master has mixed, the latest last
        self._paths = path_search_for(firm)
        self._milp = MilpSearch(firm, solver)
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
                Columns(moves[new], profit[new], self.coupling.use(self.index, moves[new]))
            )
            self.window = np.maximum(self.window, likely_caps(self.firm, moves[:1, HEADCOUNT])[0])
        return places

    def best_value(self, multipliers: Floats, profit_weight: float = 1.0) -> float:
        return float(self.columns.values(multipliers, profit_weight).max(initial=-math.inf))

    def terms(self, multipliers: Floats, profit_weight: float = 1.0) -> Terms:
        return Terms(self.coupling.prices(self.index, multipliers), profit_weight)

    def caps(self, headcount: Floats) -> Floats:
        caps = self.firm.most_allowed[:, 0].copy()
        caps[HEADCOUNT] = np.minimum(headcount, self.proven)
        return caps

    def search(self, terms: Terms, caps: Floats, floor: float, effort: Effort, clock: Clock, keep: int = 2) -> float:
        """Adds the best plans found to the columns, and returns a bound on those within the caps."""
        found = self.find(terms, caps, floor, effort, clock)
        if len(found.values) and terms.profit_weight:
            moves = found.moves[:keep]
            self.add(moves, (found.values[:keep] + terms.charges(moves)) / terms.profit_weight)
        return found.bound

    def find(self, terms: Terms, caps: Floats, floor: float, effort: Effort, clock: Clock) -> PracticePlans:
        if clock.expired:
            return PracticePlans(math.inf, self.columns.moves[:0], np.empty(0))
        search: PracticeSearch = self._milp
        if self._paths and self._work(caps[HEADCOUNT]) <= _LARGEST_TABLES:
            search = self._paths
        return search.best_plans(terms, caps, floor + _BETTER * self.firm.money_unit, effort, clock)

    def explore(self, multipliers: Floats, profit_weight: float, margin: float, effort: Effort, clock: Clock) -> None:
        """Look for better plans near those known."""
        terms, floor = self.terms(multipliers, profit_weight), self.best_value(multipliers, profit_weight)
        self.search(
            terms, self.caps(np.minimum(self.window + margin, self._by_arithmetic(terms, floor))), floor, effort, clock
        )

    def provable_caps(self, terms: Terms, floor: float, clock: Clock) -> Floats:
        """Caps that every plan worth more than `floor` on these terms keeps."""
        most = self._by_arithmetic(terms, floor)
        if math.isfinite(floor) and self.is_too_wide(most, _SMALL_TABLES):
            most = tightened_caps(self.firm, terms, self.caps(most), floor, self.window, clock)
        return self.caps(most)

    def is_quick_to_prove(self) -> bool:
        """Whether, with no prices, arithmetic alone gives caps that the path search takes in a moment."""
        free = np.zeros(self.coupling.size)
        most = self._by_arithmetic(self.terms(free), self.best_value(free))
        return self._paths is not None and self._work(most) <= _SMALL_TABLES

    def is_too_wide(self, most: Floats, tables: float = _WIDE_TABLES) -> bool:
        """Whether searching within these caps would take far longer than searching the window."""
        if self._paths:
            return self._work(most) > max(tables, 4 * self._work(self.window))
        return bool((most > 20 * self.window.max()).any())

    def _by_arithmetic(self, terms: Terms, floor: float) -> Floats:
        if terms.profit_weight:
            head_cost = self.firm.labour_cost + terms.prices[HEADCOUNT] / terms.profit_weight
            most = proven_caps(self.firm, floor / terms.profit_weight, head_cost)
        else:
            most = proven_caps(self.firm, -math.inf)
        return np.asarray(np.minimum(most[0], self.proven))

    def _work(self, most: Floats) -> float:
        return work_within(self.firm, most)
