"""From the master's mixture to one real plan for each practice."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ...model.accounts import band_excess, profit
from ...model.firm import Floats
from ...model.flows import play
from ...model.moves import HEADCOUNT
from ...model.verifier import broken_rules
from ..backends.reply import Request
from ..clock import Clock
from ..practice.seam import CHARGE_OFFSETS, Effort, HeadcountCharge, Terms
from . import tuning
from .column_generation import ColumnGeneration
from .columns import Columns
from .master import Mixture, solve_integer_master
from .subproblem import Subproblem

_OVERRUN_PRICE = 1e4  # salaries for one person over a limit: more than any profit is worth


class Pick:
    """A plan for each practice, improved one practice at a time. During a dive some are still mixtures."""

    def __init__(self, generation: ColumnGeneration, plans: Iterable[Columns]) -> None:
        self.generation, self.coupling, self.plans = generation, generation.coupling, list(plans)
        self.excess = np.sum([plan.use[0] for plan in self.plans], axis=0) - self.coupling.allowance

    @classmethod
    def at(cls, generation: ColumnGeneration, multipliers: Floats, profit_weight: float = 1.0) -> Pick:
        known = (subproblem.columns for subproblem in generation.subproblems)
        return cls(
            generation, (columns.only([int(columns.values(multipliers, profit_weight).argmax())]) for columns in known)
        )

    @property
    def moves(self) -> Floats:
        return np.concatenate([plan.moves for plan in self.plans])

    @property
    def keeps_limits(self) -> bool:
        return not self.coupling.overrun(self.excess)

    @property
    def score(self) -> float:
        """The objective, where the limits are kept."""
        return float(sum(plan.profit[0] for plan in self.plans) - self._cost(self.excess))

    def _cost(self, excess: Floats) -> Floats:
        overrun = self.coupling.overrun(excess)
        price = _OVERRUN_PRICE * self.generation.firm.money_unit
        return self.coupling.pyramid_cost(excess) + price * (overrun + (overrun > 0))

    def choose(self, subproblem: Subproblem, forced: bool = False) -> bool:
        """Take the practice's best known plan, given the others'. Returns whether that changed anything."""
        current, columns = self.plans[subproblem.index], subproblem.columns
        others = self.excess - current.use[0]
        scores = columns.profit - self._cost(others + columns.use)
        best, now = int(scores.argmax()), current.profit[0] - self._cost(self.excess)
        if not forced and scores[best] <= now + 1e-9 * (abs(now) + self.generation.firm.money_unit):
            return False
        self.plans[subproblem.index], self.excess = columns.only([best]), others + columns.use[best]
        return True

    def descend(self, clock: Clock) -> Pick:
        while sum(self.choose(subproblem) for subproblem in self.generation.subproblems) and not clock.expired:
            pass
        return self

    def respond(
        self, subproblem: Subproblem, effort: Effort, clock: Clock, stiffness: float = 1, forced: bool = False
    ) -> bool:
        """Search the practice afresh against the true penalty, within the room that the limits leave it."""
        current, coupling = self.plans[subproblem.index], self.coupling
        multipliers = self.generation.centre * min(stiffness, 1)
        multipliers[coupling.bands] = 0
        charge = self._pyramid_charge(current.moves[0, HEADCOUNT], stiffness) if coupling.penalty.any() else None
        room = (current.use[0] - np.minimum(self.excess, 0))[coupling.limits]
        terms = Terms(
            coupling.prices(subproblem.index, multipliers), 1, charge, coupling.limits_within(subproblem.index, room)
        )
        caps = np.minimum(
            subproblem.caps(subproblem.window + tuning.RESPONSE_MARGIN), coupling.most_within(subproblem.index, room)
        )
        known = subproblem.columns if forced else current
        within = (known.moves <= caps + 1e-9).all(axis=(1, 2, 3))
        within &= (known.use[:, coupling.limits] <= room + 1e-9).all(axis=1)
        floor = (known.profit - terms.charges(known.moves))[within].max(initial=-np.inf)
        subproblem.search(terms, caps, floor, effort, clock, keep=8)
        return self.choose(subproblem, forced)

    def _pyramid_charge(self, headcount: Floats, stiffness: float) -> HeadcountCharge:
        """The penalty as each of these headcounts moves alone. Less stiffness flattens its curve."""
        firm = self.generation.firm
        grades, years = headcount.shape
        one_more = np.broadcast_to(np.eye(grades)[:, :, None], (grades, grades, years))
        slopes = np.concatenate(band_excess(firm, one_more), axis=1)[..., None]  # [moved grade, row, year, 1]
        excess = self.excess[self.coupling.bands].reshape(2 * grades, years, 1)
        squares = np.maximum(excess + stiffness * slopes * CHARGE_OFFSETS, 0) ** 2 - np.maximum(excess, 0) ** 2
        return HeadcountCharge(
            headcount, np.einsum("grtk,r->gtk", squares, np.tile(firm.pyramid_penalty, 2)) / stiffness
        )


def dive(generation: ColumnGeneration, mixture: Mixture, effort: Effort, clock: Clock) -> Pick:
    """Replace each mixed practice in turn by its best response to the rest, the largest first."""
    pick = Pick(generation, map(mixture.of, range(len(generation.subproblems))))
    mixed = [
        subproblem for subproblem in generation.subproblems if np.count_nonzero(mixture.weights[subproblem.index]) > 1
    ]
    for subproblem in sorted(mixed, key=lambda subproblem: -subproblem.firm.opening.sum()):
        if not _adopt_mixture(subproblem, pick.plans[subproblem.index]):
            pick.respond(subproblem, effort, clock, forced=True)
    return pick.descend(clock)


def _adopt_mixture(subproblem: Subproblem, mixture: Columns) -> bool:
    """In FTE a mixture of plans is often a plan too."""
    if subproblem.firm.whole_people:
        return False
    plan = play(subproblem.firm, mixture.moves)
    if not np.allclose(plan.moves, mixture.moves, rtol=0, atol=1e-6) or broken_rules(subproblem.firm, plan):
        return False
    subproblem.add(plan.moves, profit(subproblem.firm, plan).sum(axis=(1, 2)))
    return True


def repicked(pick: Pick, nodes: int, tolerance: float, clock: Clock) -> Pick:
    """Let the solver choose among the plans that could be part of a better pick."""
    generation = pick.generation
    slack = generation.estimate(generation.centre) - pick.score
    each = max(tuning.COLUMNS_TO_PICK_FROM // len(generation.subproblems), 3)
    offers = []
    for subproblem, current in zip(generation.subproblems, pick.plans, strict=True):
        values = subproblem.columns.values(generation.centre)
        best = np.argsort(-values, kind="stable")[:each]
        likely = {*best[values[best] >= values.max() - slack].tolist(), *subproblem.in_use[-3:]}
        offers.append(current.plus(subproblem.columns.only(sorted(likely))))
    unit = generation.firm.money_unit
    weights = solve_integer_master(
        generation.coupling, offers, generation.solver, Request(tolerance / unit, nodes), clock, _OVERRUN_PRICE * unit
    )
    if weights is None:
        return pick
    other = Pick(generation, (offer.only([int(w.argmax())]) for offer, w in zip(offers, weights, strict=True)))
    return max(pick, other.descend(clock), key=lambda one: one.score)
