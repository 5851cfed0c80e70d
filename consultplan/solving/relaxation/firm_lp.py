"""The firm's LP in HiGHS, which solves it again in a millisecond after a few bounds have changed."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import highspy
import numpy as np
import pulp
from numpy.typing import NDArray

from ...model.arrays import Floats
from ...model.firm import Firm
from ...model.flows import Rated
from ...model.formulation import Model, Term, define_pyramid, limit_name
from ...model.moves import HEADCOUNT, MOVE_COUNT
from ..backends import highs
from ..clock import Clock

Columns = NDArray[np.int32]
PASSED_OVER = MOVE_COUNT  # in the grade below. It follows the moves in `FirmLp.columns`


class _Slipping(Model):
    """Each count that follows a rate may slip from it, so that rounding can be put in year by year."""

    def __init__(self, firm: Firm) -> None:
        self.slips: dict[str, Term] = {}
        super().__init__(
            firm, firm.most_allowed[HEADCOUNT], firm.money_unit, relaxed=True
        )
        for place in self.places.values():
            if isinstance(place.promoted_out, pulp.LpVariable):
                place.promoted_out.upBound = (
                    None  # rounding may make one more eligible than the rate does
                )

    def whole(self, name: str, people: Term, offset: float) -> Term:
        people = pulp.lpSum([people])
        if not people.constant and not any(people.values()):
            return 0
        self.slips[name] = self.problem.add_variable(f"slip_{name}")
        return people + self.slips[name]

    def as_variable(self, name: str, people: Term) -> Term:
        if isinstance(people, pulp.LpVariable):
            return people
        variable = self.problem.add_variable(name, 0)
        self.require(name, variable == people)
        return variable


class FirmLp:
    """Without the either-or rules, until some of its columns are shut."""

    def __init__(self, firm: Firm) -> None:
        self.firm = firm = replace(firm, whole_people=False)
        model = self._model = _Slipping(firm)
        define_pyramid(model)
        moves = {at: self._moves_of(*at) for at in model.places}
        self._highs = highs.loaded(model.problem)
        self._highs.setOptionValue("presolve", "off")
        self.columns = np.zeros(
            (MOVE_COUNT + 1, *firm.shape), np.int32
        )  # [move, practice, grade, year]
        self.slips = np.full(
            (len(Rated._fields), *firm.shape), -1, np.int32
        )  # [count, ...]; −1 where there is none
        for at, place in model.places.items():
            self.columns[:, *at] = [one.index for one in moves[at]]
            for count, name in enumerate(Rated._fields):
                self.slips[count, *at] = getattr(
                    model.slips.get(f"{name}_{place.name}"), "index", -1
                )
        lp = self._highs.getLp()
        self._lowest, self._highest = np.array(lp.col_lower_), np.array(lp.col_upper_)
        self._is_shut, self._pins = (
            np.zeros(lp.num_col_, bool),
            np.full(lp.num_col_, np.nan),
        )
        self.pin(self.slips, 0)

    def _moves_of(self, practice: int, grade: int, year: int) -> list[Term]:
        model = self._model
        place, below = (
            model.places[practice, grade, year],
            model.places.get((practice, grade - 1, year)),
        )
        terms = (*place.moves, below.passed_over if below else 0)
        return [
            model.as_variable(f"move_{move}_{place.name}", one)
            for move, one in enumerate(terms)
        ]

    def solve(self, clock: Clock, to_beat: float = -math.inf) -> float:
        """Its worth in money. Minus infinity if it has no solution, none that beats `to_beat`, or no time."""
        if clock.expired:
            return -math.inf
        constant, unit = self._model.problem.objective.constant, self.firm.money_unit
        self._highs.setOptionValue("objective_bound", constant - to_beat / unit)
        highs.run_lp(self._highs, clock)
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return -math.inf
        worth = float(constant - self._highs.getObjectiveValue()) * unit
        return worth if worth > to_beat else -math.inf

    def values(self) -> Floats:
        """Of `columns`."""
        return np.array(self._highs.getSolution().col_value)[self.columns]

    def pulls(self) -> Floats:
        """Of `columns`: what one more would bring, in salaries."""
        return -np.array(self._highs.getSolution().col_dual)[self.columns]

    def limit_prices(self) -> Floats:
        """By limit: the worth of one more person's room, or of one more unit of money's."""
        firm, duals = self.firm, self._highs.getSolution().row_dual
        rows: list[Any] = [
            self._model.problem.get_constraint_by_name(limit_name(firm, index))
            for index in range(len(firm.limits))
        ]
        largest = [firm.limit_weights(limit).max() or 1 for limit in firm.limits]
        return np.array(
            [
                abs(duals[row.index]) * firm.money_unit / size
                for row, size in zip(rows, largest, strict=True)
            ]
        )

    def pool_prices(self) -> Floats:
        """By pool, grade and year: the worth of one more person to move."""
        duals = self._highs.getSolution().row_dual or np.zeros(self._highs.getNumRow())
        rows: list[Any] = [
            self._model.problem.get_constraint_by_name(name)
            for name in self._model.pool_rows
        ]
        return np.array([-duals[row.index] * self.firm.money_unit for row in rows])

    def shut(self, columns: Columns, is_shut: bool) -> None:
        self._is_shut[columns] = is_shut
        self._set_bounds(columns)

    def pin(self, columns: Columns, values: Floats | float) -> None:
        """Hold them at these values. Not a number lets them go."""
        self._pins[columns[columns >= 0]] = np.broadcast_to(values, columns.shape)[
            columns >= 0
        ]
        self._set_bounds(columns[columns >= 0])

    def _set_bounds(self, columns: Columns) -> None:
        lowest = np.fmax(self._lowest[columns], self._pins[columns])
        highest = np.where(
            self._is_shut[columns],
            0,
            np.fmin(self._highest[columns], self._pins[columns]),
        )
        self._highs.changeColsBounds(len(columns), columns, lowest, highest)
