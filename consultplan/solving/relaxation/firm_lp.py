"""This module keeps the firm's LP in HiGHS.

HiGHS solves it again in a millisecond after a few bounds have changed.
"""

from __future__ import annotations

import math
from dataclasses import replace

import highspy
import numpy as np
import pulp
from numpy.typing import NDArray

from ...model.arrays import Floats
from ...model.firm import Firm
from ...model.flows import RatedCounts
from ...model.formulation import Model, Term, define_pyramid, limit_name
from ...model.moves import HEADCOUNT, MOVE_COUNT
from ..backends import highs
from ..clock import Clock

ColumnIndices = NDArray[np.int32]

# In `FirmLp.columns`, the moves are followed by those passed over in the grade below.
PASSED_OVER = MOVE_COUNT
_NO_COLUMN = -1


class _SlippingModel(Model):
    """In this model, each count that follows a rate may slip from it.

    That lets rounding be put in year by year.
    """

    def __init__(self, firm: Firm) -> None:
        self.slips: dict[str, Term] = {}
        caps = firm.most_allowed[HEADCOUNT]
        super().__init__(firm, caps, firm.money_unit, relaxed=True)
        for place in self.places.values():
            if isinstance(place.promoted_out, pulp.LpVariable):
                # Rounding may make one more person eligible than the rate does.
                place.promoted_out.upBound = None

    def whole(self, name: str, people: Term, offset: float) -> Term:
        """Return what the rate gives plus a slip, unless it can only give nobody."""
        people = pulp.lpSum([people])
        if not people.constant and not any(people.values()):
            return 0
        self.slips[name] = self.problem.add_variable(f"slip_{name}")
        return people + self.slips[name]

    def move_variables(self, practice: int, grade: int, year: int) -> list[Term]:
        """Return a variable for each move of a place, and for the passed-over below."""
        place = self.places[practice, grade, year]
        below = self.places.get((practice, grade - 1, year))
        passed_over = below.passed_over if below else 0
        return [
            self._as_variable(f"move_{move}_{place.name}", people)
            for move, people in enumerate((*place.moves, passed_over))
        ]

    def _as_variable(self, name: str, people: Term) -> Term:
        if isinstance(people, pulp.LpVariable):
            return people
        variable = self.problem.add_variable(name, 0)
        self.require(name, variable == people)
        return variable


class FirmLp:
    """The firm's LP is in FTE, and has no either-or rules until columns are shut.

    `columns` holds the LP's column for each [move, practice, grade, year]. `slips`
    holds the column by which a count slips from its rate, for each [count, practice,
    grade, year], or −1 where there is none. The slips start pinned at zero.
    """

    def __init__(self, firm: Firm) -> None:
        self.firm = replace(firm, whole_people=False)
        model = _SlippingModel(self.firm)
        define_pyramid(model)
        variables = {at: model.move_variables(*at) for at in model.places}
        self._model = model
        self._highs = highs.loaded(model.problem)
        self._highs.setOptionValue("presolve", "off")

        self.columns = np.zeros((MOVE_COUNT + 1, *firm.shape), np.int32)
        self.slips = np.full(
            (len(RatedCounts._fields), *firm.shape), _NO_COLUMN, np.int32
        )
        for at, place in model.places.items():
            self.columns[:, *at] = [variable.index for variable in variables[at]]
            for count, name in enumerate(RatedCounts._fields):
                slip = model.slips.get(f"{name}_{place.name}")
                self.slips[count, *at] = getattr(slip, "index", _NO_COLUMN)

        lp = self._highs.getLp()
        self._lowest = np.array(lp.col_lower_)
        self._highest = np.array(lp.col_upper_)
        self._is_shut = np.zeros(lp.num_col_, bool)
        self._pins = np.full(lp.num_col_, np.nan)  # not a number where there is no pin
        self.pin(self.slips, 0)

    def solve(self, clock: Clock, to_beat: float = -math.inf) -> float:
        """Solve the LP, and return its worth in money.

        That is minus infinity if there is no solution, none that beats `to_beat`, or
        no time.
        """
        if clock.expired:
            return -math.inf
        constant = self._model.problem.objective.constant
        unit = self.firm.money_unit
        self._highs.setOptionValue("objective_bound", constant - to_beat / unit)
        highs.run_lp(self._highs, clock)
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return -math.inf
        worth = float(constant - self._highs.getObjectiveValue()) * unit
        return worth if worth > to_beat else -math.inf

    def values(self) -> Floats:
        """Return the people in each of `columns`, in the last solution."""
        return np.array(self._highs.getSolution().col_value)[self.columns]

    def moves(self) -> Floats:
        """Return the last solution's moves, as [practice, move, grade, year]."""
        return self.values()[:MOVE_COUNT].swapaxes(0, 1)

    def pulls(self) -> Floats:
        """Return what one more person in each of `columns` would bring, in salaries."""
        return -np.array(self._highs.getSolution().col_dual)[self.columns]

    def limit_prices(self) -> Floats:
        """Return each limit's worth for one more person, or one more unit of money."""
        firm = self.firm
        duals = self._highs.getSolution().row_dual
        prices = []
        for index, limit in enumerate(firm.limits):
            dual = duals[self._row(limit_name(firm, index))]
            # The model has divided each limit's row by its largest weight.
            largest_weight = firm.limit_weights(limit).max() or 1
            prices.append(abs(dual) * firm.money_unit / largest_weight)
        return np.array(prices)

    @property
    def pool_row_count(self) -> int:
        """Count the rows that balance transfers, one for a pool, grade and year."""
        return len(self._model.pool_rows)

    def pool_prices(self) -> Floats:
        """Return the worth of one more person to move, by pool, grade and year."""
        duals = self._highs.getSolution().row_dual
        rows = [self._row(name) for name in self._model.pool_rows]
        return np.array([-duals[row] * self.firm.money_unit for row in rows])

    def shut(self, columns: ColumnIndices) -> None:
        """Allow nobody in these columns."""
        self._is_shut[columns] = True
        self._set_bounds(columns)

    def reopen(self, columns: ColumnIndices) -> None:
        """Undo the shutting of these columns. Their pins stay."""
        self._is_shut[columns] = False
        self._set_bounds(columns)

    def pin(self, columns: ColumnIndices, values: Floats | float) -> None:
        """Hold these columns at these values."""
        exists = columns != _NO_COLUMN
        self._pins[columns[exists]] = np.broadcast_to(values, columns.shape)[exists]
        self._set_bounds(columns[exists])

    def unpin(self, columns: ColumnIndices) -> None:
        """Let go of these columns. Those that are shut stay so."""
        self.pin(columns, np.nan)

    def _row(self, name: str) -> int:
        return int(self._model.problem.get_constraint_by_name(name).index)

    def _set_bounds(self, columns: ColumnIndices) -> None:
        pins = self._pins[columns]
        lowest = np.fmax(self._lowest[columns], pins)
        highest = np.fmin(self._highest[columns], pins)
        highest[self._is_shut[columns]] = 0
        self._highs.changeColsBounds(len(columns), columns, lowest, highest)
