"""The master problem mixes the practices' known plans, or picks one for each.

It does so under the pyramid and the limits. An *offer* is the plans of one practice
that the master may use.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pulp

from ...model.arrays import Floats
from ...model.moves import HEADCOUNT
from ..backends.reply import UNKNOWN, SolverReply, SolverRequest
from ..backends.solvers import Solver
from ..clock import Clock
from .coupling import Coupling
from .known_plans import Columns

# The pyramid's square is exact at these distances from its expected size, as shares of
# how far it may move. Chords join them.
_STEPS = np.array([0, 1 / 256, 1 / 64, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 1])
_FAR_STEP = 4.0
# When plans are picked, a band's excess may move by about so many people.
_PICKING_SPAN = 64.0
_LEAST_WEIGHT = 1e-9  # a plan with less isn't in the mixture


class Mixture(NamedTuple):
    """A mixture is the relaxed master's solution.

    It is a weighted mean of plans for each practice, which needn't be a plan itself.
    """

    offers: Sequence[Columns]  # by practice
    weights: list[Floats]  # by practice, of each plan in its offer
    multipliers: Floats  # the duals of the coupling rows
    transferred: Floats  # by opening

    def mean_of(self, practice: int) -> Columns:
        """Return a practice's weighted mean as one column."""
        offer = self.offers[practice]
        weights = self.weights[practice]
        return Columns(
            moves=np.tensordot(weights, offer.moves, 1)[None],
            profit=np.tensordot(weights, offer.profit, 1)[None],
            use=np.tensordot(weights, offer.use, 1)[None],
        )

    def totals(self, coupling: Coupling) -> tuple[float, Floats]:
        """Return the whole firm's profit, and its use of each row."""
        pairs = list(zip(self.weights, self.offers, strict=True))
        profit = sum(weights @ offer.profit for weights, offer in pairs)
        saving = coupling.transfers.saving @ self.transferred
        use = np.sum([weights @ offer.use for weights, offer in pairs], axis=0)
        return float(profit + saving), use + coupling.use_of_transfers(self.transferred)


def solve_relaxed_master(
    coupling: Coupling,
    offers: Sequence[Columns],
    *,
    centre: Floats,
    reach: float,
    solver: Solver,
    clock: Clock,
    profit_weight: float = 1.0,
) -> Mixture | None:
    """Return the best mixture of the offers, or None if the LP isn't solved.

    Its multipliers stay within `reach` of `centre`. Without that they would swing from
    round to round.
    """
    master = _Master(coupling, offers, pulp.LpContinuous, profit_weight=profit_weight)
    span = coupling.aim(np.full(coupling.size, reach))
    master.charge_pyramid(expected=coupling.aim(centre), span=span)
    master.let_rows_trade(lowest=np.maximum(centre - reach, 0), highest=centre + reach)
    if not master.solve(solver, SolverRequest(), clock).is_solved:
        return None
    return Mixture(
        offers=offers,
        weights=master.weights(),
        multipliers=master.multipliers(),
        transferred=master.transferred(),
    )


def solve_integer_master(
    coupling: Coupling,
    offers: Sequence[Columns],
    *,
    solver: Solver,
    request: SolverRequest,
    clock: Clock,
    overrun_price: float,
) -> list[int] | None:
    """Return the position of one plan in each offer, or None if no pick is found.

    The penalty is most exact near that of the offers' first plans.
    """
    master = _Master(coupling, offers, pulp.LpInteger, profit_weight=1.0)
    outside = np.maximum(master.first_excess[coupling.bands], 0)
    master.charge_pyramid(expected=outside, span=np.full(len(outside), _PICKING_SPAN))
    master.let_limits_overrun(overrun_price)
    if not master.solve(solver, request, clock).has_solution:
        return None
    return [int(weights.argmax()) for weights in master.weights()]


class _Master:
    """The master's model, with money in salaries.

    Each plan is stated as its difference from its offer's first, which keeps the
    problem sparse. So the first has no variable, and gets the share that is left.
    """

    def __init__(
        self,
        coupling: Coupling,
        offers: Sequence[Columns],
        kind: str,
        *,
        profit_weight: float,
    ) -> None:
        self.coupling = coupling
        self.unit = coupling.firm.money_unit
        self.problem = pulp.LpProblem("master", pulp.LpMaximize)
        self.shares = [
            self._define_shares(p, offer, kind) for p, offer in enumerate(offers)
        ]
        self._all_shares = [share for shares in self.shares for share in shares]
        gains = _differences([offer.profit for offer in offers])
        self.objective = self._weighted(gains * profit_weight / self.unit)

        # Each row's excess is that of the first plans, plus an expression.
        self.first_excess = sum(offer.use[0] for offer in offers) - coupling.allowance
        self.excess: dict[int, Any] = {}  # by row
        self.constraints: dict[int, Any] = {}  # by row
        self._moved: dict[int, Any] = {}  # by opening
        if coupling.penalty.any():
            self._define_bands(offers)
        self._define_limits(offers)
        if coupling.firm.has_transfers:
            self._define_transfers(offers, profit_weight)
            self._count_transfers()

    def _define_shares(self, practice: int, offer: Columns, kind: str) -> list[Any]:
        """Add a variable for each plan but the first. Together they are at most 1."""
        shares = [
            self.problem.add_variable(f"plan_{practice}_{plan}", 0, 1, kind)
            for plan in range(1, len(offer))
        ]
        if len(shares) > 1:
            total = pulp.LpAffineExpression(dict.fromkeys(shares, 1))
            self.problem.addConstraint(total <= 1)
        return shares

    def _define_bands(self, offers: Sequence[Columns]) -> None:
        firm = self.coupling.firm
        _, grades, years = firm.shape
        headcounts = _differences([offer.moves[:, HEADCOUNT] for offer in offers])
        penalised = np.flatnonzero(firm.pyramid_penalty).tolist()
        for t in range(years):
            added = [self.problem.add_variable(f"added_{g}_{t}") for g in range(grades)]
            for g, people in enumerate(added):
                mixed = self._weighted(headcounts[:, g, t])
                self.problem.addConstraint(mixed == people)
            everyone = pulp.lpSum(added)
            for g in penalised:
                above = g * years + t
                below = above + grades * years
                self.excess[above] = added[g] - float(firm.max_share[g, t]) * everyone
                self.excess[below] = float(firm.min_share[g, t]) * everyone - added[g]

    def _define_limits(self, offers: Sequence[Columns]) -> None:
        limits = self.coupling.limits
        uses = _differences([offer.use[:, limits] for offer in offers])
        for row, use in enumerate(uses.T, limits.start):
            self.excess[row] = self._weighted(use)

    def _define_transfers(
        self, offers: Sequence[Columns], profit_weight: float
    ) -> None:
        """Add a variable for each opening at which some plan hires or dismisses."""
        transfers = self.coupling.transfers
        _, moves, grades, years = transfers.openings
        for practice, offer in enumerate(offers):
            openings = transfers.openings_of(practice)
            people = offer.moves[:, moves[openings], grades[openings], years[openings]]
            shares = self.shares[practice]
            for opening, by_plan in enumerate(people.T, openings.start):
                if by_plan.any():
                    moved = self._at_most(f"moved_{opening}", shares, by_plan)
                    saving = profit_weight * float(transfers.saving[opening])
                    self.objective.addterm(moved, saving / self.unit)
                    self._moved[opening] = moved

    def _count_transfers(self) -> None:
        """Count the people moved in the rows of the pools and of the limits."""
        transfers = self.coupling.transfers
        pools = self.coupling.pools
        for row in range(pools.start, pools.stop):
            self.excess[row] = pulp.LpAffineExpression()
        # The transfers number their own rows: one for each pool, and then the limits.
        rows, openings, values = transfers.entries
        entries = zip(rows.tolist(), openings.tolist(), values.tolist(), strict=True)
        for row, opening, value in entries:
            if opening not in self._moved:
                continue
            moved = self._moved[opening]
            if row < transfers.balance_count:
                too_many_in = pools.start + row
                too_many_out = too_many_in + transfers.balance_count
                self.excess[too_many_in].addterm(moved, value)
                self.excess[too_many_out].addterm(moved, -value)
            else:
                limit = row - transfers.balance_count
                self.excess[self.coupling.limits.start + limit].addterm(moved, value)

    def _at_most(self, name: str, shares: list[Any], by_plan: Floats) -> Any:
        """Add a variable that stays within the mixture of these numbers of people."""
        variable = self.problem.add_variable(name, 0, float(by_plan.max()))
        pairs = zip(shares, (by_plan[0] - by_plan[1:]).tolist(), strict=True)
        fewer = [(share, people) for share, people in pairs if people]
        if fewer:
            total = pulp.LpAffineExpression([(variable, 1), *fewer])
            self.problem.addConstraint(total <= float(by_plan[0]))
        return variable

    def _weighted(self, amounts: Floats) -> Any:
        """Return the sum of each plan's amount times its share."""
        return pulp.LpAffineExpression(
            [(self._all_shares[k], float(amounts[k])) for k in np.flatnonzero(amounts)]
        )

    def _buy_off(
        self, row: int, name: str, price: float, most: float | None = None
    ) -> None:
        """Let a row's excess be bought off, at a price for each person."""
        people = self.problem.add_variable(f"{name}_{row}", 0, most)
        self.excess[row].addterm(people, -1)
        self.objective.addterm(people, -price / self.unit)

    def _sell(self, row: int, price: float) -> None:
        """Let a row's room be sold, at a price for each person."""
        people = self.problem.add_variable(f"sold_{row}", 0)
        self.excess[row].addterm(people, 1)
        self.objective.addterm(people, price / self.unit)

    def charge_pyramid(self, expected: Floats, span: Floats) -> None:
        """Charge each band's excess by chords of its square, finest where expected."""
        bands = [row for row in self.excess if row < self.coupling.bands.stop]
        for row in bands:
            steps = _STEPS if expected[row] else _STEPS[::2]
            distances = np.concatenate([-steps, steps, [1.0, _FAR_STEP]])
            around = expected[row] + span[row] * distances
            points = np.unique(np.maximum([0, *around], 0)).tolist()
            penalty = float(self.coupling.penalty[row])
            for index, (low, high) in enumerate(pairwise(points)):
                # The last chord goes on without end.
                most = high - low if high < points[-1] else None
                self._buy_off(row, f"chord_{index}", penalty * (low + high), most=most)

    def let_rows_trade(self, lowest: Floats, highest: Floats) -> None:
        """Keep each row's multiplier between two prices, by trading at both."""
        for row in self.excess:
            self._buy_off(row, "bought", float(highest[row]))
            if lowest[row]:
                self._sell(row, float(lowest[row]))

    def let_limits_overrun(self, price: float) -> None:
        """Let each limit be broken, at a price for each person."""
        for row in range(self.coupling.limits.start, self.coupling.size):
            self._buy_off(row, "overrun", price)

    def solve(
        self, solver: Solver, request: SolverRequest, clock: Clock
    ) -> SolverReply:
        """Require that no row has an excess, and solve, if there are any rows."""
        if not self.excess:
            return UNKNOWN
        self.problem.setObjective(self.objective)
        for row, excess in self.excess.items():
            if len(excess):
                self.constraints[row] = excess <= -float(self.first_excess[row])
                self.problem.addConstraint(self.constraints[row])
        return solver.solve(self.problem, request, clock)

    def weights(self) -> list[Floats]:
        """Return the solution's weight on each plan of each offer."""
        return [_weights_of(shares) for shares in self.shares]

    def multipliers(self) -> Floats:
        """Return the solution's dual for each row, in money."""
        multipliers = np.zeros(self.coupling.size)
        for row, constraint in self.constraints.items():
            multipliers[row] = abs(constraint.pi or 0) * self.unit
        return multipliers

    def transferred(self) -> Floats:
        """Return the people whom the solution moves at each opening."""
        people = np.zeros(len(self.coupling.transfers.saving))
        for opening, moved in self._moved.items():
            people[opening] = moved.value() or 0
        return people


def _differences(by_practice: Sequence[Floats]) -> Floats:
    """Return how each plan differs from its offer's first, for all offers in turn."""
    return np.concatenate([plans[1:] - plans[0] for plans in by_practice])


def _weights_of(shares: list[Any]) -> Floats:
    """Return the weights of one offer's plans, the first included. They sum to 1."""
    others = np.clip([share.value() or 0 for share in shares], 0, 1)
    weights = np.concatenate([[max(1 - others.sum(), 0)], others])
    is_mixed = weights > _LEAST_WEIGHT
    return np.asarray(np.where(is_mixed, weights, 0) / weights[is_mixed].sum())
