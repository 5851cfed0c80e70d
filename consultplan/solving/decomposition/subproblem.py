"""A subproblem finds one practice's best plans at the prices that the master sets."""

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

_BETTER = 1e-9  # of a salary, by which a plan must beat the floor
_DIGITS_OF_A_PLAN = 7  # plans that agree to so many decimals are the same
_PLANS_ADDED = 2  # from one search, unless more are asked for
# Caps are too wide if they take so many times the window's work in the path search, or
# allow so many times its people in a MILP.
_TIMES_THE_WORK = 4
_TIMES_THE_PEOPLE = 20


class Subproblem:
    """A subproblem holds a practice's plans so far, and the headcounts it looks at.

    `firm` is the practice as a firm of its own, and `index` its position in the whole
    firm. Caps are [move, grade, year], and headcounts are [grade, year].
    """

    def __init__(
        self,
        index: int,
        firm: Firm,
        coupling: Coupling,
        solver: Solver,
        headcount: Floats,
    ) -> None:
        self.index = index
        self.firm = firm
        self.coupling = coupling
        self.columns = Columns(
            moves=no_moves(0, *firm.shape[1:]),
            profit=np.empty(0),
            use=np.empty((0, coupling.size)),
        )
        # These are the plans that the master has mixed, the latest last.
        self.in_use: list[int] = []
        # Good plans have kept within these headcounts, which proves nothing.
        self.window = likely_caps(firm, headcount[None])[0]
        # Each plan of the firm that beats the best is proved to keep within these.
        self.proven = firm.most_allowed[HEADCOUNT, 0]
        # In this branch, each move stays between these.
        self.least = np.zeros((MOVE_COUNT, *firm.shape[1:]))
        self.most = firm.most_allowed[:, 0]
        # Until it has, its best plan is only a guess, and no centre for a corridor.
        self.has_searched = False
        # The first corridor is centred on these moves, or else on the plan in FTE.
        self.guide: Floats | None = None

        self._paths = path_search_for(firm)
        self._milp = MilpSearch(firm, solver)
        # Whole teams make searches dearer, and carried remainders repeat them. Other
        # firms can afford the whole window.
        is_dear = firm.whole_teams or firm.carries_remainders
        self._has_corridors = self._paths is not None and is_dear
        self._positions: dict[bytes, int] = {}  # among the columns, by their moves

    # --- The known plans

    def add(self, moves: Floats, profit: Floats) -> list[int]:
        """Add the plans that are new, and return all their positions as columns."""
        positions = []
        new = []
        # Adding zero turns -0.0 into 0.0, whose bytes differ.
        for plan, its_moves in enumerate(moves + 0.0):
            key = its_moves.round(_DIGITS_OF_A_PLAN).tobytes()
            if key not in self._positions:
                self._positions[key] = len(self._positions)
                new.append(plan)
            positions.append(self._positions[key])
        if new:
            use = self.coupling.use(self.index, moves[new])
            self.columns = self.columns.plus(Columns(moves[new], profit[new], use))
            self.widen_window(moves[0])
        return positions

    def within(self, least: Floats, most: Floats) -> Subproblem:
        """Return the practice in a branch, where its moves stay between these."""
        branch = copy.copy(self)
        branch.least = np.maximum(self.least, least)
        branch.most = np.minimum(self.most, most)
        branch.in_use = []
        branch._positions = {}
        branch.columns = self.columns.only([])
        moves = self.columns.moves
        fits = ((moves >= branch.least) & (moves <= branch.most)).all(axis=(1, 2, 3))
        branch.add(moves[fits], self.columns.profit[fits])
        return branch

    def widen_window(self, moves: Floats) -> None:
        """Make the window take in the headcounts around one plan's."""
        around = likely_caps(self.firm, moves[None, HEADCOUNT])[0]
        self.window = np.maximum(self.window, around)

    def values(self, multipliers: Floats, profit_weight: float = 1.0) -> Floats:
        """Return what each known plan is worth at these multipliers."""
        values = profit_weight * self.columns.profit - self.columns.use @ multipliers
        if self.coupling.firm.has_transfers:
            discounts = self.coupling.discounts(self.index, multipliers, profit_weight)
            values += np.tensordot(self.columns.moves, discounts, 3)
        return values

    def best_value(self, multipliers: Floats, profit_weight: float = 1.0) -> float:
        """Return what the best known plan is worth, or minus infinity with none."""
        return float(self.values(multipliers, profit_weight).max(initial=-math.inf))

    def best_moves(self, multipliers: Floats) -> Floats:
        """Return the moves of the best known plan at these multipliers."""
        return np.asarray(self.columns.moves[self.values(multipliers).argmax()])

    # --- Searching

    def terms(self, multipliers: Floats, profit_weight: float = 1.0) -> Terms:
        """Return the practice's terms at these multipliers, in this branch."""
        terms = self.coupling.terms(self.index, multipliers, profit_weight)
        return replace(terms, floors=self.least)

    def caps(self, headcount: Floats) -> Floats:
        """Return this branch's caps, with no more than these or the proven heads."""
        caps = self.most.copy()
        caps[HEADCOUNT] = np.minimum(headcount, self.proven)
        return caps

    def find(
        self, terms: Terms, caps: Floats, *, floor: float, effort: Effort, clock: Clock
    ) -> PracticePlans:
        """Find plans worth more than `floor`, without adding them to the columns."""
        if clock.expired:
            return PracticePlans(math.inf, self.columns.moves[:0], np.empty(0))
        search: PracticeSearch = self._milp
        if self._paths and self._work(caps[HEADCOUNT]) <= tuning.LARGEST_TABLES:
            search = self._paths
        to_beat = floor + _BETTER * self.firm.money_unit
        return search.best_plans(terms, caps, floor=to_beat, effort=effort, clock=clock)

    def search(
        self,
        terms: Terms,
        caps: Floats,
        *,
        floor: float,
        effort: Effort,
        clock: Clock,
        keep: int = _PLANS_ADDED,
    ) -> float:
        """Add the best plans found to the columns, and bound those within the caps."""
        plans = self.find(terms, caps, floor=floor, effort=effort, clock=clock)
        if len(plans.values) and terms.profit_weight:
            moves = plans.moves[:keep]
            weighted_profit = plans.values[:keep] + terms.charges(moves)
            self.add(moves, weighted_profit / terms.profit_weight)
        return plans.bound

    def search_near(
        self,
        moves: Floats,
        terms: Terms,
        caps: Floats,
        *,
        floor: float,
        effort: Effort,
        clock: Clock,
        keep: int,
    ) -> None:
        """Search, but in a large practice only within a corridor around these moves."""
        if self.keeps_to_a_corridor(caps):
            terms, caps = self.corridor(moves, terms, caps)
            effort = _without_branching(effort)
        self.search(terms, caps, floor=floor, effort=effort, clock=clock, keep=keep)

    def explore(
        self,
        multipliers: Floats,
        profit_weight: float,
        margin: float,
        effort: Effort,
        clock: Clock,
    ) -> None:
        """Look for better plans, up to `margin` people beyond the window."""
        terms = self.terms(multipliers, profit_weight)
        floor = self.best_value(multipliers, profit_weight)
        worth_a_look = self._by_arithmetic(terms, floor)
        caps = self.caps(np.minimum(self.window + margin, worth_a_look))
        needs_a_guide = self._has_corridors and not self.has_searched
        self.has_searched = True
        is_quicker_than_a_guide = (
            needs_a_guide
            and self.guide is None
            and self._work(caps[HEADCOUNT]) <= tuning.SMALL_TABLES
        )
        if is_quicker_than_a_guide or not self.keeps_to_a_corridor(caps):
            self.search(terms, caps, floor=floor, effort=effort, clock=clock)
            return

        def search_around(centre: Floats, to_beat: float) -> None:
            corridor = self.corridor(centre, terms, caps)
            quick = _without_branching(effort)
            self.search(*corridor, floor=to_beat, effort=quick, clock=clock)

        if needs_a_guide:
            for guide in self._guides(terms, caps, effort=effort, clock=clock):
                search_around(guide, floor)
        if not len(self.columns):
            return
        # The corridor follows the best plan for as long as that gets better.
        for _ in range(tuning.CORRIDOR_MOVES * (1 + effort.depth)):
            values = self.values(multipliers, profit_weight)
            best = values.max()
            search_around(self.columns.moves[values.argmax()], best)
            if self.best_value(multipliers, profit_weight) <= best + effort.tolerance:
                break

    # --- Corridors

    def keeps_to_a_corridor(self, caps: Floats) -> bool:
        """Tell whether these caps are too wide to look for plans in all of them."""
        if not self._has_corridors:
            return False
        return self._work(caps[HEADCOUNT]) > tuning.CORRIDOR_WORK

    def corridor(
        self, moves: Floats, terms: Terms, caps: Floats
    ) -> tuple[Terms, Floats]:
        """Return terms and caps that keep a search near these moves.

        The corridor is wider where the floors and caps given force a change.
        """
        floors = terms.floors_of(self.firm).copy()
        caps = caps.copy()
        forced_up = np.maximum(floors - moves, 0).max(axis=0)
        # Only the caps on decisions count here, and not that on the headcount.
        forced_down = np.maximum(moves - caps, 0)[HIRED:].max(axis=0)
        forced_so_far = (forced_up + forced_down).cumsum(axis=1).max(axis=0)
        share = tuning.CORRIDOR_SHARE
        if self.coupling.firm.has_transfers:
            share = tuning.CORRIDOR_SHARE_WITH_TRANSFERS
        people = tuning.CORRIDOR_PEOPLE + share * moves[HEADCOUNT] + forced_so_far

        widths = {HEADCOUNT: people}
        if self.firm.flexible_promotion:
            # Any number of promotions is open, and those far from the plan's cost most
            # steps.
            widths[PROMOTED_IN] = tuning.CORRIDOR_FOR_PROMOTIONS * people
        for move, width in widths.items():
            caps[move] = np.minimum(caps[move], np.ceil(moves[move] + width))
            centre = np.minimum(moves[move], caps[move])
            floors[move] = np.maximum(floors[move], np.floor(centre - width))
        return replace(terms, floors=floors), caps

    def _guides(
        self, terms: Terms, caps: Floats, *, effort: Effort, clock: Clock
    ) -> Floats:
        """Return the moves of one plan to centre the first corridor on, or of none."""
        if self.guide is not None:
            return self.guide[None]
        in_fte = MilpSearch(replace(self.firm, whole_people=False), HIGHS)
        plans = in_fte.best_plans(
            terms, caps, floor=-math.inf, effort=effort, clock=clock
        )
        return plans.moves

    # --- Caps for proofs

    def provable_caps(
        self, terms: Terms, floor: float, clock: Clock, *, tightens: bool = True
    ) -> Floats:
        """Return caps that every plan worth more than `floor` on these terms keeps.

        If it `tightens`, wide caps are narrowed by the practice's LP.
        """
        most = self._by_arithmetic(terms, floor)
        can_tighten = tightens and math.isfinite(floor)
        if can_tighten and self.is_too_wide(most, tuning.SMALL_TABLES):
            caps = self.caps(most)
            most = tightened_caps(
                self.firm, terms, caps, floor=floor, enough=self.window, clock=clock
            )
        return self.caps(most)

    def is_too_wide(self, most: Floats, tables: float = tuning.WIDE_TABLES) -> bool:
        """Tell whether these headcounts take far longer to search than the window."""
        if self._paths:
            affordable = max(tables, _TIMES_THE_WORK * self._work(self.window))
            return self._work(most) > affordable
        return bool((most > _TIMES_THE_PEOPLE * self.window.max()).any())

    def _by_arithmetic(self, terms: Terms, floor: float) -> Floats:
        """Return the most heads that a plan worth `floor` can afford to leave idle."""
        weight = terms.profit_weight
        if not weight:
            most = proven_caps(self.firm, -math.inf)[0]
            return np.asarray(np.minimum(most, self.proven))
        if terms.subsidy is None:
            most = proven_caps(self.firm, floor / weight, terms.prices / weight)[0]
            return np.asarray(np.minimum(most, self.proven))
        # A subsidy pays no more than its rate for every hire, and no more than its
        # rate for its ceiling.
        rate, ceiling = terms.subsidy
        lower_prices = terms.prices.copy()
        lower_prices[HIRED] -= rate
        by_rate = self._by_arithmetic(Terms(lower_prices, weight), floor)
        lower_floor = floor - (rate * ceiling).sum()
        by_ceiling = self._by_arithmetic(Terms(terms.prices, weight), lower_floor)
        return np.minimum(by_rate, by_ceiling)

    def _work(self, most: Floats) -> float:
        return work_within(self.firm, most)


def _without_branching(effort: Effort) -> Effort:
    """Return the effort for a corridor, where a bound would prove nothing."""
    return effort._replace(depth=min(effort.depth, 1))
