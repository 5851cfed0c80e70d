"""A search is the state that each stage of a route takes further."""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import attrgetter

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
    """A search holds all that is known about one firm under one set of offsets."""

    best: Incumbent
    solver: Solver
    workers: Executor
    log: list[StageRun] = field(default_factory=list)
    relaxation: Relaxation | None = None
    guide: Plan | None = None  # a plan to look near, in FTE or under other offsets
    earlier: ColumnGeneration | None = None  # that of a search under other offsets
    _proof: Proof | None = field(default=None, init=False)

    def for_other_offsets(self, best: Incumbent) -> Search:
        """Return a new search that goes on from this one's plan and multipliers."""
        return replace(
            self,
            best=best,
            guide=self.best.plan or self.guide,
            earlier=self._generation_if_started or self.earlier,
        )

    @cached_property
    def generation(self) -> ColumnGeneration:
        """Return the column generation, which starts when it is first asked for.

        It starts from an earlier search's multipliers, or else from the relaxation's.
        """
        generation = ColumnGeneration(self.best.firm, self.solver, self.workers)
        if self.earlier:
            generation.carry_on_from(self.earlier)
        elif self.relaxation:
            relaxation = self.relaxation
            generation.start_at(relaxation.limit_prices, relaxation.pool_prices)

        guide = self.guide or self.best.plan
        if guide:
            generation.follow(guide)
        return generation

    @property
    def _generation_if_started(self) -> ColumnGeneration | None:
        """Look where `cached_property` keeps the generation, so as not to start it."""
        return vars(self).get("generation")

    @property
    def has_columns(self) -> bool:
        """Tell whether every practice has a plan of its own."""
        generation = self._generation_if_started
        return generation is not None and generation.is_stocked

    @cached_property
    def pick(self) -> Pick:
        """Return the best pick so far. Unlike the incumbent, it may break limits."""
        return self.pick_at_the_centre()

    def pick_at_the_centre(self) -> Pick:
        """Pick each practice's best known plan at the current multipliers."""
        return Pick.at_prices(self.generation, self.generation.centre)

    @property
    def estimate(self) -> float:
        """Return the lowest bound that a proof at these multipliers could give."""
        return self.generation.estimate(self.generation.centre)

    @property
    def open_gap(self) -> float:
        """Return the gap, in money, that even the best such proof would leave."""
        return self.estimate - self.best.objective

    def is_worth_improving(self, clock: Clock) -> bool:
        """Tell whether there is time, and the pick is too far below the estimate."""
        if clock.expired:
            return False
        shortfall = self.estimate - self.pick.score
        return shortfall > tuning.GAP_FOR_PICKING * self.best.tolerance

    def effort(self, depth: int) -> Effort:
        """Return how hard to search each practice at this depth.

        Practices needn't be much more exact than the gap that the firm is left with.
        """
        allowed = tuning.GAP_FOR_PRACTICES * self.best.tolerance
        if depth and self.best.plan:
            allowed = max(allowed, tuning.OPEN_GAP_FOR_PRACTICES * self.open_gap)
        return Effort(allowed / len(self.generation.subproblems), depth)

    def proof(self, clock: Clock) -> Proof:
        """Return a proof at the current multipliers: the last one, while they stay."""
        multipliers = self.generation.centre
        if self._proof is None or self._proof.multipliers is not multipliers:
            self._proof = Proof(
                self.generation, multipliers, clock, report=self.best.tighten_bound
            )
        self._proof.clock = clock
        return self._proof

    def consider(self, pick: Pick, clock: Clock) -> None:
        """Improve a pick, keep it if it is the best, and offer the best as a plan."""
        self.pick = max(self.pick, pick.descend(clock), key=attrgetter("score"))
        if self.pick.keeps_limits:
            self.best.offer(self.pick.moves)

    def take_up_the_incumbent(self, clock: Clock) -> None:
        """Give the practices a best plan that came from outside the decomposition."""
        if self.best.plan and self.has_columns:
            columns = self.generation.stock(self.best.plan)
            self.consider(Pick(self.generation, columns), clock)
