"""The state of one search under one set of offsets, which each stage of its route takes further."""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import cached_property

from ..model.plan import Plan
from . import tuning
from .backends.solvers import Solver
from .clock import Clock
from .decomposition.column_generation import ColumnGeneration
from .decomposition.picking import Pick
from .decomposition.proof import Proof
from .incumbent import Incumbent
from .job import StageRun
from .practice.seam import Effort
from .relaxation import Relaxation


@dataclass(eq=False)
class Search:
    best: Incumbent
    solver: Solver
    workers: Executor
    log: list[StageRun] = field(default_factory=list)
    relaxation: Relaxation | None = None
    guide: Plan | None = None  # in FTE, or under other offsets
    earlier: ColumnGeneration | None = None  # under other offsets
    _proof: Proof | None = field(default=None, init=False)

    def for_other_offsets(self, best: Incumbent) -> Search:
        """It goes on from this one's plan and multipliers."""
        return replace(
            self,
            best=best,
            guide=self.best.plan or self.guide,
            earlier=self._columns or self.earlier,
        )

    @cached_property
    def generation(self) -> ColumnGeneration:
        generation = ColumnGeneration(self.best.firm, self.solver, self.workers)
        if self.earlier:
            generation.carry_on_from(self.earlier)
        elif self.relaxation:
            generation.start_at(
                self.relaxation.limit_prices, self.relaxation.pool_prices
            )
        if guide := self.guide or self.best.plan:
            generation.follow(guide)
        return generation

    @property
    def _columns(self) -> ColumnGeneration | None:
        return vars(self).get("generation")

    @property
    def has_columns(self) -> bool:
        """Whether every practice has a plan of its own."""
        return self._columns is not None and self._columns.is_stocked

    @cached_property
    def pick(self) -> Pick:
        """The best so far. Unlike the incumbent, it may break limits."""
        return Pick.at(self.generation, self.generation.centre)

    @property
    def estimate(self) -> float:
        """The lowest bound that a proof could give at today's multipliers."""
        return self.generation.estimate(self.generation.centre)

    @property
    def open_gap(self) -> float:
        """What such a proof would leave."""
        return self.estimate - self.best.objective

    def is_worth_improving(self, clock: Clock) -> bool:
        return (
            not clock.expired
            and self.estimate - self.pick.score
            > tuning.GAP_FOR_PICKING * self.best.tolerance
        )

    def effort(self, depth: int) -> Effort:
        """Practices needn't be much more exact than the gap that the firm is left with."""
        allowed = max(
            tuning.GAP_FOR_PRACTICES * self.best.tolerance,
            tuning.OPEN_GAP_FOR_PRACTICES * self.open_gap
            if depth and self.best.plan
            else 0,
        )
        return Effort(allowed / len(self.generation.subproblems), depth)

    def proof(self, clock: Clock) -> Proof:
        """It goes on from the last one, while the multipliers stay."""
        if self._proof is None or self._proof.multipliers is not self.generation.centre:
            self._proof = Proof(
                self.generation,
                self.generation.centre,
                clock,
                report=self.best.tighten_bound,
            )
        self._proof.clock = clock
        return self._proof

    def consider(self, pick: Pick, clock: Clock) -> None:
        self.pick = max(self.pick, pick.descend(clock), key=lambda one: one.score)
        if self.pick.keeps_limits:
            self.best.offer(self.pick.moves)

    def take_up_the_incumbent(self, clock: Clock) -> None:
        """After a plan has come from outside the decomposition."""
        if self.best.plan and self.has_columns:
            self.consider(
                Pick(self.generation, self.generation.stock(self.best.plan)), clock
            )
