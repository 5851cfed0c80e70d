"""The master problem: mixes the practices' known plans under the pyramid and the limits, or picks one each."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pulp

from ...model.arrays import Floats
from ...model.moves import HEADCOUNT
from ..backends.reply import UNKNOWN, Request, SolverReply
from ..backends.solvers import Solver
from ..clock import Clock
from .coupling import Coupling
from .known_plans import Columns

# Where the square is exact, around its expected size and in shares of how far it may move. Chords join them.
_STEPS = np.array([0, 1 / 256, 1 / 64, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 1])


class Mixture(NamedTuple):
    """The relaxed master's solution: a weighted mean of plans for each practice, which needn't be a plan itself."""

    offers: Sequence[Columns]
    weights: list[Floats]
    multipliers: Floats  # the duals of the coupling rows
    transferred: Floats  # by opening

    def of(self, practice: int) -> Columns:
        offer, weights = self.offers[practice], self.weights[practice]
        return Columns(
            *(
                np.tensordot(weights, part, 1)[None]
                for part in (offer.moves, offer.profit, offer.use)
            )
        )

    def totals(self, coupling: Coupling) -> tuple[float, Floats]:
        """Profit, and use of each row."""
        pairs = list(zip(self.weights, self.offers, strict=True))
        profit = (
            sum(w @ one.profit for w, one in pairs)
            + coupling.transfers.saving @ self.transferred
        )
        use = np.sum([w @ one.use for w, one in pairs], axis=0)
        return float(profit), use + coupling.use_of_transfers(self.transferred)


def solve_relaxed_master(
    coupling: Coupling,
    offers: Sequence[Columns],
    centre: Floats,
    reach: float,
    solver: Solver,
    clock: Clock,
    profit_weight: float = 1.0,
) -> Mixture | None:
    """Multipliers stay within `reach` of `centre`: without that they swing from round to round."""
    master = _Master(coupling, offers, pulp.LpContinuous, profit_weight)
    master.charge_pyramid(
        coupling.aim(centre), coupling.aim(np.full(coupling.size, reach))
    )
    master.let_rows_trade(np.maximum(centre - reach, 0), centre + reach)
    if not master.solve(solver, Request(), clock).is_solved:
        return None
    multipliers = np.zeros(coupling.size)
    for row, constraint in master.constraints.items():
        multipliers[row] = abs(constraint.pi or 0) * master.unit
    return Mixture(offers, master.weights(), multipliers, master.transferred())


def solve_integer_master(
    coupling: Coupling,
    offers: Sequence[Columns],
    solver: Solver,
    request: Request,
    clock: Clock,
    overrun_price: float,
) -> list[Floats] | None:
    """One plan for each practice. The penalty is most exact near the first plans'."""
    master = _Master(coupling, offers, pulp.LpInteger, 1.0)
    outside = np.maximum(master.first_excess[coupling.bands], 0)
    master.charge_pyramid(outside, np.full(len(outside), 64.0))
    master.let_limits_overrun(overrun_price)
    return (
        master.weights() if master.solve(solver, request, clock).has_solution else None
    )


class _Master:
    """Each plan is stated as its difference from the practice's first, which keeps the problem sparse."""

    def __init__(
        self,
        coupling: Coupling,
        offers: Sequence[Columns],
        kind: str,
        profit_weight: float,
    ) -> None:
        self.coupling, self.unit = coupling, coupling.firm.money_unit
        self.problem = pulp.LpProblem("master", pulp.LpMaximize)
        self.shares = [
            [
                self.problem.add_variable(f"plan_{p}_{k}", 0, 1, kind)
                for k in range(1, len(offer))
            ]
            for p, offer in enumerate(offers)
        ]
        for shares in (shares for shares in self.shares if len(shares) > 1):
            self.problem.addConstraint(
                pulp.LpAffineExpression(dict.fromkeys(shares, 1)) <= 1
            )
        self._all_shares = [share for shares in self.shares for share in shares]
        self.first_excess = sum(offer.use[0] for offer in offers) - coupling.allowance
        self.objective = self._weighted(
            _differences([one.profit for one in offers]) * profit_weight / self.unit
        )
        self.excess: dict[int, Any] = {}
        self.constraints: dict[int, Any] = {}
        self._define_bands(
            _differences([offer.moves[:, HEADCOUNT] for offer in offers])
        )
        for index, use in enumerate(
            _differences([offer.use[:, coupling.limits] for offer in offers]).T
        ):
            self.excess[coupling.limits.start + index] = self._weighted(use)
        self._moved: dict[int, Any] = {}  # by opening
        if coupling.firm.has_transfers:
            self._define_transfers(offers, profit_weight)

    def _define_transfers(
        self, offers: Sequence[Columns], profit_weight: float
    ) -> None:
        coupling, transfers = self.coupling, self.coupling.transfers
        for practice, offer in enumerate(offers):
            own = transfers.of(practice)
            _, move, grade, year = (axis[own] for axis in transfers.at)
            for opening, people in enumerate(
                offer.moves[:, move, grade, year].T, own.start
            ):
                if people.any():
                    moved = self._moved[opening] = self._at_most(
                        f"moved_{opening}", self.shares[practice], people
                    )
                    self.objective.addterm(
                        moved,
                        profit_weight * float(transfers.saving[opening]) / self.unit,
                    )
        self.excess |= {
            row: pulp.LpAffineExpression()
            for row in range(coupling.pools.start, coupling.pools.stop)
        }
        for row, opening, value in zip(
            *(one.tolist() for one in transfers.entries), strict=True
        ):
            if opening in self._moved:
                self.excess[coupling.pools.start + transfers.pool_count + row].addterm(
                    self._moved[opening],
                    -value if row < transfers.pool_count else value,
                )
                if row < transfers.pool_count:
                    self.excess[coupling.pools.start + row].addterm(
                        self._moved[opening], value
                    )

    def _at_most(self, name: str, shares: list[Any], by_plan: Floats) -> Any:
        """A variable that stays within the mixture's people."""
        variable = self.problem.add_variable(name, 0, float(by_plan.max()))
        fewer = [
            (share, one)
            for share, one in zip(
                shares, (by_plan[0] - by_plan[1:]).tolist(), strict=True
            )
            if one
        ]
        if fewer:
            self.problem.addConstraint(
                pulp.LpAffineExpression([(variable, 1), *fewer]) <= float(by_plan[0])
            )
        return variable

    def transferred(self) -> Floats:
        people = np.zeros(len(self.coupling.transfers.saving))
        people[list(self._moved)] = [one.value() or 0 for one in self._moved.values()]
        return people

    def _weighted(self, amounts: Floats) -> Any:
        return pulp.LpAffineExpression(
            [(self._all_shares[k], float(amounts[k])) for k in np.flatnonzero(amounts)]
        )

    def _define_bands(self, headcounts: Floats) -> None:
        firm = self.coupling.firm
        _, grades, years = firm.shape
        for year in range(years if self.coupling.penalty.any() else 0):
            added = [
                self.problem.add_variable(f"added_{grade}_{year}")
                for grade in range(grades)
            ]
            for grade, people in enumerate(added):
                self.problem.addConstraint(
                    self._weighted(headcounts[:, grade, year]) == people
                )
            everyone = pulp.lpSum(added)
            for grade in map(int, np.flatnonzero(firm.pyramid_penalty)):
                row = grade * years + year
                self.excess[row] = (
                    added[grade] - float(firm.max_share[grade, year]) * everyone
                )
                self.excess[row + grades * years] = (
                    float(firm.min_share[grade, year]) * everyone - added[grade]
                )

    def _relieve(
        self,
        row: int,
        name: str,
        price: float,
        most: float | None = None,
        sign: int = 1,
    ) -> None:
        """Let the row's excess be bought off, or with a negative sign sold, at a price for each person."""
        people = self.problem.add_variable(f"{name}_{row}", 0, most)
        self.excess[row].addterm(people, -sign)
        self.objective.addterm(people, -sign * price / self.unit)

    def charge_pyramid(self, expected: Floats, span: Floats) -> None:
        for row in (row for row in self.excess if row < self.coupling.bands.stop):
            steps = _STEPS if expected[row] else _STEPS[::2]
            points = expected[row] + span[row] * np.concatenate(
                [-steps, steps, [1.0, 4.0]]
            )
            points = np.unique(np.maximum([0, *points], 0)).tolist()
            for index, (low, high) in enumerate(pairwise(points)):
                most = high - low if high < points[-1] else None
                self._relieve(
                    row,
                    f"chord_{index}",
                    float(self.coupling.penalty[row]) * (low + high),
                    most,
                )

    def let_rows_trade(self, lowest: Floats, highest: Floats) -> None:
        for row in self.excess:
            self._relieve(row, "bought", float(highest[row]))
            if lowest[row]:
                self._relieve(row, "sold", float(lowest[row]), sign=-1)

    def let_limits_overrun(self, price: float) -> None:
        for row in range(self.coupling.limits.start, self.coupling.size):
            self._relieve(row, "overrun", price)

    def solve(self, solver: Solver, request: Request, clock: Clock) -> SolverReply:
        self.problem.setObjective(self.objective)
        for row, excess in ((row, one) for row, one in self.excess.items() if len(one)):
            self.constraints[row] = excess <= -float(self.first_excess[row])
            self.problem.addConstraint(self.constraints[row])
        return solver.solve(self.problem, request, clock) if self.excess else UNKNOWN

    def weights(self) -> list[Floats]:
        chosen = [
            np.clip([share.value() or 0 for share in shares], 0, 1)
            for shares in self.shares
        ]
        weights = [
            np.concatenate([[max(1 - others.sum(), 0)], others]) for others in chosen
        ]
        return [np.where(one > 1e-9, one, 0) / one[one > 1e-9].sum() for one in weights]


def _differences(by_practice: Sequence[Floats]) -> Floats:
    return np.concatenate([plans[1:] - plans[0] for plans in by_practice])
