"""Picking leads from the master's mixture to one real plan for each practice."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ...model.accounts import profit
from ...model.arrays import Floats
from ...model.flows import play
from ...model.moves import DISMISSED, HEADCOUNT, HIRED
from ...model.verifier import broken_rules
from .. import tuning
from ..backends.reply import SolverRequest
from ..clock import Clock
from ..practice.seam import Effort, Terms
from ..transfers import OVERRUN_PRICE, Settlement
from .column_generation import ColumnGeneration
from .known_plans import Columns
from .master import Mixture, solve_integer_master
from .subproblem import Subproblem

_CLEAR_GAIN = 1e-4  # salaries: a settlement is only so exact
_ROUNDING = 1e-9  # of a score, or of a person
_RESPONSES_KEPT = 8  # plans from one search of a practice
# The integer master is offered at least so many of a practice's best plans, if they
# could be part of a better pick, and so many of those mixed lately.
_FEWEST_OFFERED = 3
_MIXED_OFFERED = 3


class Pick:
    """A pick is a plan for each practice, and is improved one practice at a time.

    During a dive, some of the plans are still mixtures.
    """

    def __init__(self, generation: ColumnGeneration, plans: Iterable[Columns]) -> None:
        self.generation = generation
        self.firm = generation.firm
        self.coupling = generation.coupling
        self.plans = list(plans)  # one column for each practice
        use = np.sum([plan.use[0] for plan in self.plans], axis=0)
        # This is each row's excess before any moves are paired as transfers.
        self._unpaired = use - self.coupling.allowance
        self._settlement: Settlement | None = None

    @classmethod
    def at_prices(
        cls,
        generation: ColumnGeneration,
        multipliers: Floats,
        profit_weight: float = 1.0,
    ) -> Pick:
        """Pick each practice's best known plan at these multipliers."""
        plans = []
        for subproblem in generation.subproblems:
            best = int(subproblem.values(multipliers, profit_weight).argmax())
            plans.append(subproblem.columns.only([best]))
        return cls(generation, plans)

    @property
    def settlement(self) -> Settlement:
        """Return the best transfers among these plans, in a firm that has transfers."""
        if self._settlement is None:
            room = -self._unpaired[self.coupling.limits]
            self._settlement = self.coupling.transfers.settle(self.moves, room)
        return self._settlement

    @property
    def excess(self) -> Floats:
        """Return the excess in each coupling row, after any transfers."""
        if not self.firm.has_transfers:
            return np.asarray(self._unpaired)
        by_transfers = self.coupling.use_of_transfers(self.settlement.people)
        return np.asarray(self._unpaired + by_transfers)

    @property
    def moves(self) -> Floats:
        """Return the moves of the whole firm, as [practice, move, grade, year]."""
        return np.concatenate([plan.moves for plan in self.plans])

    @property
    def keeps_limits(self) -> bool:
        """Tell whether the plans together keep every limit."""
        return not self.coupling.overrun(self.excess)

    @property
    def score(self) -> float:
        """Return the objective, less a prohibitive price for breaking limits."""
        earned = sum(plan.profit[0] for plan in self.plans)
        if self.firm.has_transfers:
            earned += self.settlement.saving
        return float(earned - self._cost(self.excess))

    def _cost(self, excess: Floats) -> Floats:
        """Return the pyramid's penalty, plus the price of any overrun."""
        overrun = self.coupling.overrun(excess)
        # Even the smallest overrun costs as much as a whole person over a limit.
        charged = np.where(overrun > 0, overrun + 1, 0)
        price = OVERRUN_PRICE * self.firm.money_unit
        return self.coupling.pyramid_cost(excess) + price * charged

    # --- Choosing among known plans

    def take(self, practice: int, plan: Columns) -> None:
        """Put this plan in place of the practice's present one."""
        self._unpaired = self._unpaired - self.plans[practice].use[0] + plan.use[0]
        self.plans[practice] = plan
        self._settlement = None

    def descend(self, clock: Clock) -> Pick:
        """Let each practice choose in turn until none changes, and return this pick."""
        while True:
            changes = [
                self.choose(practice) for practice in self.generation.subproblems
            ]
            if not any(changes) or clock.expired:
                return self

    def choose(self, subproblem: Subproblem, *, forced: bool = False) -> bool:
        """Take the practice's best known plan, given the others' plans.

        If `forced`, take it even if it is no better than the present one, which may be
        a mixture. Return whether a plan was taken.
        """
        if self.firm.has_transfers:
            return self._choose_with_transfers(subproblem, forced=forced)
        current = self.plans[subproblem.index]
        columns = subproblem.columns
        others = self.excess - current.use[0]
        scores = columns.profit - self._cost(others + columns.use)
        best = int(scores.argmax())
        present_score = current.profit[0] - self._cost(self.excess)
        noise = _ROUNDING * (abs(present_score) + self.firm.money_unit)
        if not forced and scores[best] <= present_score + noise:
            return False
        self.take(subproblem.index, columns.only([best]))
        return True

    def _choose_with_transfers(self, subproblem: Subproblem, *, forced: bool) -> bool:
        """Choose as `choose` does, where each plan would need its own settlement.

        Those made so far cap what the rest can score, so only the hopeful are tried.
        """
        clear_gain = _CLEAR_GAIN * self.firm.money_unit
        best_score = -np.inf if forced else self.score
        hopes = self._hopes(subproblem)
        chosen = None
        for _ in range(tuning.SETTLEMENTS_TRIED):
            plan = int(hopes.argmax())
            if hopes[plan] <= best_score + clear_gain:
                break
            trial = Pick(self.generation, self.plans)
            trial.take(subproblem.index, subproblem.columns.only([plan]))
            hopes = np.minimum(hopes, trial._hopes(subproblem))
            hopes[plan] = -np.inf
            if trial.score > best_score + clear_gain:
                best_score = trial.score
                chosen = trial
        if chosen is None:
            return False
        self.plans = chosen.plans
        self._unpaired = chosen._unpaired
        self._settlement = chosen._settlement
        return True

    def _hopes(self, subproblem: Subproblem) -> Floats:
        """Return the most that the score could be with each of the practice's plans.

        The transfers' saving is concave in the moves, so its slopes here cap it.
        """
        coupling = self.coupling
        columns = subproblem.columns
        current = self.plans[subproblem.index]
        excess = self.excess
        slopes = self._as_moves(subproblem.index, self.settlement.slopes)
        more_saving = np.tensordot(columns.moves - current.moves, slopes, 3)
        more_use = columns.use - current.use
        penalties = coupling.pyramid_cost(excess + more_use)

        gains = columns.profit - current.profit + more_saving
        gains -= more_use[:, coupling.limits] @ self.settlement.limit_prices
        gains -= penalties - coupling.pyramid_cost(excess)
        hopes = self.score + gains
        if not self.keeps_limits:
            # A plan that keeps them also saves the one person that any overrun costs.
            hopes += OVERRUN_PRICE * self.firm.money_unit
        return np.asarray(hopes)

    def _as_moves(self, practice: int, by_opening: Floats) -> Floats:
        """Lay out the values of a practice's own openings as [move, grade, year]."""
        transfers = self.coupling.transfers
        return transfers.as_moves(practice, by_opening[transfers.openings_of(practice)])

    # --- Searching for a plan that suits the others

    def respond(
        self,
        subproblem: Subproblem,
        effort: Effort,
        clock: Clock,
        stiffness: float = 1,
        forced: bool = False,
    ) -> bool:
        """Search a practice afresh, and then let it choose.

        It searches against the true penalty, within the room that the limits leave it.
        Less `stiffness` than 1 flattens the penalty. The rest is as for `choose`.
        """
        index = subproblem.index
        current = self.plans[index]
        moves = current.moves[0]
        room = self.coupling.room_for(index, moves, self.excess)
        least, most = self.coupling.moves_within(index, moves, self.excess)
        least = np.max([least, subproblem.least, self._promised(index)], axis=0)
        terms = replace(
            self._terms_of_a_response(index, stiffness),
            room=self.coupling.caps_within(index, room),
            floors=least,
        )
        # Those whom the floors force in stay on in later years.
        forced_in = (least - moves).max(axis=0).clip(0).cumsum(axis=1)
        window = np.maximum(subproblem.window, moves[HEADCOUNT] + forced_in)
        caps = subproblem.caps(np.ceil(window) + tuning.RESPONSE_MARGIN)
        caps = np.minimum(caps, most)

        # A new plan has to beat the best that is at hand and fits.
        known = subproblem.columns if forced else current
        in_range = (known.moves <= caps + _ROUNDING) & (
            known.moves >= least - _ROUNDING
        )
        has_room = known.use[:, self.coupling.limits] <= room + _ROUNDING
        keeps_caps = has_room[:, self.coupling.is_cap].all(axis=1)
        fits = in_range.all(axis=(1, 2, 3)) & keeps_caps
        values = known.profit - terms.charges(known.moves)
        subproblem.search_near(
            moves,
            terms,
            caps,
            floor=values[fits].max(initial=-np.inf),
            effort=effort,
            clock=clock,
            keep=_RESPONSES_KEPT,
        )
        return self.choose(subproblem, forced=forced)

    def _terms_of_a_response(self, practice: int, stiffness: float) -> Terms:
        """Return the centre's prices, with the true penalty in place of the bands'."""
        coupling = self.coupling
        multipliers = self.generation.centre * min(stiffness, 1)
        multipliers[coupling.bands] = 0
        # It keeps a minimum by itself, and if paid too would hire beyond all need.
        multipliers[coupling.limits][~coupling.is_cap] = 0
        # It counts on no more transfers than it has, as the others keep their plans.
        terms = coupling.terms(practice, multipliers, may_transfer=False)
        if not coupling.penalty.any():
            return terms
        headcount = self.plans[practice].moves[0, HEADCOUNT]
        charge = coupling.pyramid_charge(headcount, self.excess, stiffness)
        return replace(terms, charge=charge)

    def _promised(self, practice: int) -> Floats:
        """Return a practice's side of the transfers, on which the others count."""
        if not self.firm.has_transfers:
            return np.zeros(self.plans[practice].moves.shape[1:])
        promised = self._as_moves(practice, self.settlement.people)
        # A mixture may both take and send people at one place, which no plan can.
        promised[[HIRED, DISMISSED]] -= promised[[HIRED, DISMISSED]].min(axis=0)
        return np.rint(promised) if self.firm.whole_people else promised


def best_pick(first: Pick, second: Pick) -> Pick:
    """Return the pick with the higher score, or the first if they tie."""
    return max(first, second, key=lambda pick: pick.score)


def dive(
    generation: ColumnGeneration, mixture: Mixture, effort: Effort, clock: Clock
) -> Pick:
    """Replace each mixed practice by its best response to the rest, largest first."""
    practices = range(len(generation.subproblems))
    pick = Pick(generation, [mixture.mean_of(p) for p in practices])
    mixed = [
        subproblem
        for subproblem in generation.subproblems
        if np.count_nonzero(mixture.weights[subproblem.index]) > 1
    ]
    mixed.sort(key=lambda subproblem: -subproblem.firm.opening.sum())
    for subproblem in mixed:
        if not _adopt_mixture(subproblem, pick.plans[subproblem.index]):
            pick.respond(subproblem, effort, clock, forced=True)
    return pick.descend(clock)


def _adopt_mixture(subproblem: Subproblem, mixture: Columns) -> bool:
    """Add a mixture to the columns if it is a plan too, as it often is in FTE."""
    firm = subproblem.firm
    if firm.whole_people:
        return False
    plan = play(firm, mixture.moves)
    plays_as_mixed = np.allclose(plan.moves, mixture.moves, rtol=0, atol=1e-6)
    if not plays_as_mixed or broken_rules(firm, plan):
        return False
    subproblem.add(plan.moves, profit(firm, plan).sum(axis=(1, 2)))
    return True


def repicked(pick: Pick, nodes: int, tolerance: float, clock: Clock) -> Pick:
    """Let the solver choose among the plans that could be part of a better pick.

    Return the better of its pick and this one.
    """
    generation = pick.generation
    offers = _offers_to_pick_from(pick)
    unit = generation.firm.money_unit
    chosen = solve_integer_master(
        generation.coupling,
        offers,
        solver=generation.solver,
        request=SolverRequest(gap=tolerance / unit, nodes=nodes),
        clock=clock,
        overrun_price=OVERRUN_PRICE * unit,
    )
    if chosen is None:
        return pick
    plans = [offer.only([plan]) for offer, plan in zip(offers, chosen, strict=True)]
    return best_pick(pick, Pick(generation, plans).descend(clock))


def _offers_to_pick_from(pick: Pick) -> list[Columns]:
    """Return each practice's present plan, followed by its likeliest others."""
    generation = pick.generation
    # A plan that falls further than this below its practice's best can't help.
    slack = generation.estimate(generation.centre) - pick.score
    even_share = tuning.COLUMNS_TO_PICK_FROM // len(generation.subproblems)
    most_offered = max(even_share, _FEWEST_OFFERED)
    offers = []
    for subproblem, current in zip(generation.subproblems, pick.plans, strict=True):
        values = subproblem.values(generation.centre)
        best = np.argsort(-values, kind="stable")[:most_offered]
        hopeful = best[values[best] >= values.max() - slack].tolist()
        likely = {*hopeful, *subproblem.in_use[-_MIXED_OFFERED:]}
        offers.append(current.plus(subproblem.columns.only(sorted(likely))))
    return offers
