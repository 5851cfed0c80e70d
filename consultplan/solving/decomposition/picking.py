"""From the master's mixture to one real plan for each practice."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ...model.accounts import band_excess, profit
from ...model.arrays import Floats
from ...model.flows import play
from ...model.moves import DISMISSED, HEADCOUNT, HIRED
from ...model.verifier import broken_rules
from .. import tuning
from ..backends.reply import Request
from ..clock import Clock
from ..practice.seam import CHARGE_OFFSETS, Effort, HeadcountCharge
from ..transfers import OVERRUN_PRICE, Settlement
from .column_generation import ColumnGeneration
from .known_plans import Columns
from .master import Mixture, solve_integer_master
from .subproblem import Subproblem

_CLEAR_GAIN = 1e-4  # salaries: a settlement is only so exact


class Pick:
    """A plan for each practice, improved one practice at a time. During a dive some are still mixtures."""

    def __init__(self, generation: ColumnGeneration, plans: Iterable[Columns]) -> None:
        self.generation, self.coupling, self.plans = (
            generation,
            generation.coupling,
            list(plans),
        )
        self._unpaired = (
            np.sum([plan.use[0] for plan in self.plans], axis=0)
            - self.coupling.allowance
        )
        self._settlement: Settlement | None = None

    @classmethod
    def at(
        cls,
        generation: ColumnGeneration,
        multipliers: Floats,
        profit_weight: float = 1.0,
    ) -> Pick:
        best = (
            one.columns.only([int(one.values(multipliers, profit_weight).argmax())])
            for one in generation.subproblems
        )
        return cls(generation, best)

    @property
    def settlement(self) -> Settlement:
        """The best transfers among these plans. Only for a firm that has transfers."""
        if self._settlement is None:
            room = -self._unpaired[self.coupling.limits]
            self._settlement = self.coupling.transfers.settle(self.moves, room)
        return self._settlement

    @property
    def excess(self) -> Floats:
        if not self.generation.firm.has_transfers:
            return np.asarray(self._unpaired)
        return np.asarray(
            self._unpaired + self.coupling.use_of_transfers(self.settlement.people)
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
        saving = self.settlement.saving if self.generation.firm.has_transfers else 0
        return float(
            sum(plan.profit[0] for plan in self.plans)
            + saving
            - self._cost(self.excess)
        )

    def _cost(self, excess: Floats) -> Floats:
        overrun = self.coupling.overrun(excess)
        price = OVERRUN_PRICE * self.generation.firm.money_unit
        return self.coupling.pyramid_cost(excess) + price * (overrun + (overrun > 0))

    def choose(self, subproblem: Subproblem, forced: bool = False) -> bool:
        """Take the practice's best known plan, given the others'. Returns whether that changed anything."""
        if self.generation.firm.has_transfers:
            return self._choose_with_transfers(subproblem, forced)
        current, columns = self.plans[subproblem.index], subproblem.columns
        others = self.excess - current.use[0]
        scores = columns.profit - self._cost(others + columns.use)
        best, now = int(scores.argmax()), current.profit[0] - self._cost(self.excess)
        if not forced and scores[best] <= now + 1e-9 * (
            abs(now) + self.generation.firm.money_unit
        ):
            return False
        self.take(subproblem.index, columns.only([best]))
        return True

    def _choose_with_transfers(self, subproblem: Subproblem, forced: bool) -> bool:
        """Each plan would need its own settlement. Those made so far cap the rest, so only the hopeful are tried."""
        best, hopes, chosen = (
            -np.inf if forced else self.score,
            self._hopes(subproblem),
            None,
        )
        for _ in range(tuning.SETTLEMENTS_TRIED):
            plan = int(hopes.argmax())
            if hopes[plan] <= best + _CLEAR_GAIN * self.generation.firm.money_unit:
                break
            trial = Pick(self.generation, self.plans)
            trial.take(subproblem.index, subproblem.columns.only([plan]))
            hopes = np.minimum(hopes, trial._hopes(subproblem))
            hopes[plan] = -np.inf
            if trial.score > best + _CLEAR_GAIN * self.generation.firm.money_unit:
                best, chosen = trial.score, trial
        if chosen:
            self.plans, self._unpaired, self._settlement = (
                chosen.plans,
                chosen._unpaired,
                chosen._settlement,
            )
        return chosen is not None

    def _hopes(self, subproblem: Subproblem) -> Floats:
        """The most that the score could be with each of the practice's plans, as the saving is concave in them."""
        index, coupling, settlement, columns = (
            subproblem.index,
            self.coupling,
            self.settlement,
            subproblem.columns,
        )
        current, excess = self.plans[index], self.excess
        slopes = self._slopes(index)
        more_use = columns.use - current.use
        gains = (
            columns.profit
            - current.profit
            + np.tensordot(columns.moves - current.moves, slopes, 3)
        )
        gains -= more_use[:, coupling.limits] @ settlement.limit_prices
        gains -= coupling.pyramid_cost(excess + more_use) - coupling.pyramid_cost(
            excess
        )
        return np.asarray(
            self.score
            + gains
            + OVERRUN_PRICE * coupling.firm.money_unit * (not self.keeps_limits)
        )

    def _slopes(self, practice: int) -> Floats:
        transfers = self.coupling.transfers
        return transfers.as_moves(
            practice, self.settlement.slopes[transfers.of(practice)]
        )

    def take(self, practice: int, plan: Columns) -> None:
        self._unpaired = self._unpaired - self.plans[practice].use[0] + plan.use[0]
        self.plans[practice], self._settlement = plan, None

    def _promised(self, practice: int) -> Floats:
        """[move, grade, year]: the practice's side of the transfers, on which the other practices count."""
        if not self.generation.firm.has_transfers:
            return np.zeros(self.plans[practice].moves.shape[1:])
        transfers = self.coupling.transfers
        promised = transfers.as_moves(
            practice, self.settlement.people[transfers.of(practice)]
        )
        promised[[HIRED, DISMISSED]] -= promised[[HIRED, DISMISSED]].min(
            axis=0
        )  # a mixture may have both
        return np.rint(promised) if self.generation.firm.whole_people else promised

    def descend(self, clock: Clock) -> Pick:
        while (
            sum(self.choose(subproblem) for subproblem in self.generation.subproblems)
            and not clock.expired
        ):
            pass
        return self

    def respond(
        self,
        subproblem: Subproblem,
        effort: Effort,
        clock: Clock,
        stiffness: float = 1,
        forced: bool = False,
    ) -> bool:
        """Search the practice afresh against the true penalty, within the room that the limits leave it."""
        current, coupling = self.plans[subproblem.index], self.coupling
        multipliers = self.generation.centre * min(stiffness, 1)
        multipliers[coupling.bands] = 0
        # It keeps a minimum by itself, and if paid too would hire beyond all need.
        multipliers[coupling.limits] *= coupling.is_cap
        charge = (
            self._pyramid_charge(current.moves[0, HEADCOUNT], stiffness)
            if coupling.penalty.any()
            else None
        )
        index, moves = subproblem.index, current.moves[0]
        room = coupling.room_for(index, moves, self.excess)
        least, most = coupling.moves_within(index, moves, self.excess)
        least = np.max([least, subproblem.least, self._promised(index)], axis=0)
        # It counts on no more transfers than it has, as the others keep their plans.
        terms = coupling.terms(index, multipliers, may_transfer=False)
        terms = replace(
            terms, charge=charge, room=coupling.caps_within(index, room), floors=least
        )
        window = np.maximum(
            subproblem.window,
            moves[HEADCOUNT] + (least - moves).max(axis=0).clip(0).cumsum(axis=1),
        )
        caps = np.minimum(
            subproblem.caps(np.ceil(window) + tuning.RESPONSE_MARGIN), most
        )
        known = subproblem.columns if forced else current
        within = ((known.moves <= caps + 1e-9) & (known.moves >= least - 1e-9)).all(
            axis=(1, 2, 3)
        )
        within &= (known.use[:, coupling.limits] <= room + 1e-9)[
            :, coupling.is_cap
        ].all(axis=1)
        floor = (known.profit - terms.charges(known.moves))[within].max(initial=-np.inf)
        subproblem.search_near(moves, terms, caps, floor, effort, clock, keep=8)
        return self.choose(subproblem, forced)

    def _pyramid_charge(self, headcount: Floats, stiffness: float) -> HeadcountCharge:
        """The penalty as each of these headcounts moves alone. Less stiffness flattens its curve."""
        firm = self.generation.firm
        grades, years = headcount.shape
        one_more = np.broadcast_to(np.eye(grades)[:, :, None], (grades, grades, years))
        slopes = np.concatenate(band_excess(firm, one_more), axis=1)[
            ..., None
        ]  # [moved grade, row, year, 1]
        excess = self.excess[self.coupling.bands].reshape(2 * grades, years, 1)
        squares = (
            np.maximum(excess + stiffness * slopes * CHARGE_OFFSETS, 0) ** 2
            - np.maximum(excess, 0) ** 2
        )
        return HeadcountCharge(
            headcount,
            np.einsum("grtk,r->gtk", squares, np.tile(firm.pyramid_penalty, 2))
            / stiffness,
        )


def dive(
    generation: ColumnGeneration, mixture: Mixture, effort: Effort, clock: Clock
) -> Pick:
    """Replace each mixed practice in turn by its best response to the rest, the largest first."""
    pick = Pick(generation, map(mixture.of, range(len(generation.subproblems))))
    mixed = [
        subproblem
        for subproblem in generation.subproblems
        if np.count_nonzero(mixture.weights[subproblem.index]) > 1
    ]
    for subproblem in sorted(
        mixed, key=lambda subproblem: -subproblem.firm.opening.sum()
    ):
        if not _adopt_mixture(subproblem, pick.plans[subproblem.index]):
            pick.respond(subproblem, effort, clock, forced=True)
    return pick.descend(clock)


def _adopt_mixture(subproblem: Subproblem, mixture: Columns) -> bool:
    """In FTE a mixture of plans is often a plan too."""
    if subproblem.firm.whole_people:
        return False
    plan = play(subproblem.firm, mixture.moves)
    if not np.allclose(plan.moves, mixture.moves, rtol=0, atol=1e-6) or broken_rules(
        subproblem.firm, plan
    ):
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
        values = subproblem.values(generation.centre)
        best = np.argsort(-values, kind="stable")[:each]
        likely = {
            *best[values[best] >= values.max() - slack].tolist(),
            *subproblem.in_use[-3:],
        }
        offers.append(current.plus(subproblem.columns.only(sorted(likely))))
    unit = generation.firm.money_unit
    weights = solve_integer_master(
        generation.coupling,
        offers,
        generation.solver,
        Request(tolerance / unit, nodes),
        clock,
        OVERRUN_PRICE * unit,
    )
    if weights is None:
        return pick
    other = Pick(
        generation,
        (
            offer.only([int(w.argmax())])
            for offer, w in zip(offers, weights, strict=True)
        ),
    )
    return max(pick, other.descend(clock), key=lambda one: one.score)
