"""A job is what is asked of the search, and a solution is what it gives back."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any, NamedTuple, Protocol

from ..errors import Address
from ..model.arrays import Floats
from ..model.firm import Firm
from ..model.flows import play
from ..model.plan import Plan
from ..model.verifier import broken_rules
from .backends.solvers import CBC, Solver
from .clock import Clock
from .messages import Message, MessageKind


class Status(StrEnum):
    """A status says how a solve ended. The values are those of the JSON."""

    OPTIMAL = "optimal"  # within the target gap
    FEASIBLE = "feasible"  # a valid plan, whose gap wasn't closed
    INFEASIBLE = "infeasible"  # proved to have no plan
    NO_PLAN = "no_plan"  # time ran out first
    INVALID = "invalid"  # the scenario's input has errors


class Method(StrEnum):
    """A method is a way to search. The values are those of `--method`."""

    AUTO = "auto"  # practice by practice
    SINGLE = "single"  # the whole model in one solver call


class Tell(Protocol):
    """A function of this type reports progress."""

    def __call__(self, text: str, done: float | None = None, /) -> None:
        """Say what is being done, and what share of that step is done if known."""


def silently(text: str, done: float | None = None) -> None:
    """Report nothing, as the `Tell` of a run that nobody watches."""


def _always(plan: Plan) -> bool:
    return True


@dataclass(frozen=True)
class Job:
    """A job is one firm to plan for, and says how hard to try."""

    name: str
    firm: Firm
    solver: Solver = CBC
    time_limit: float = 60  # seconds
    target_gap: float = 1e-4
    method: Method = Method.AUTO
    # Advice names these cells, which are by practice and year.
    min_income_cells: Sequence[Sequence[Address]] = ()
    parent: Parent | None = None
    # The search starts from this earlier plan for the very same firm.
    stored: Solution | None = None
    # This is asked of a draft, where the search makes one.
    is_worth_proving: Callable[[Plan], bool] = _always


class StageRun(NamedTuple):
    """A stage's run records what it took, and the objective and the bound after it."""

    stage: str
    seconds: float
    objective: float
    bound: float


# These fields of a Solution are arrays. Each is given with its axis of practices.
ARRAYS = {"offsets": 1, "levels": 0, "forecast_moves": 0, "forecast_offsets": 1}


@dataclass(frozen=True)
class Solution:
    """A solution says how a job ended, and holds any plan that passed the verifier.

    Without a plan there are no figures. The objective and the bound are before
    overheads. Workbooks store the fields by their names.
    """

    status: Status
    plan: Plan | None = None
    objective: float | None = None
    bound: float | None = None
    gap: float | None = None
    seconds: float = 0.0
    messages: tuple[Message, ...] = ()
    # This is the worth of one more unit of each limit, by the limit's index.
    limit_prices: dict[int, float] = field(default_factory=dict)
    # The user stopped the search before it had closed the gap.
    interrupted: bool = False
    # These offsets were chosen for carried remainders.
    offsets: Floats | None = None
    # The look-ahead years were planned without their Min income and limits.
    free_ahead: bool = False
    # These are the staffing levels, or None if all are 100%.
    levels: Floats | None = None
    # Under staffing for chance, the plan was set against this plan for the forecast.
    forecast_moves: Floats | None = None
    forecast_offsets: Floats | None = None
    route: str = ""
    stages: tuple[StageRun, ...] = ()

    @property
    def texts(self) -> list[str]:
        """Return the messages as people read them."""
        return [message.text for message in self.messages]

    def says(self, kind: MessageKind) -> bool:
        """Tell whether it has a message of this kind."""
        return any(message.kind is kind for message in self.messages)

    def with_practices(self, order: list[int]) -> Solution:
        """Return a copy whose plan and arrays have their practices in this order."""
        plan = self.plan.with_practices(order) if self.plan else None
        arrays: dict[str, Any] = {
            name: array.take(order, axis=ARRAYS[name])
            for name, array in self._arrays().items()
        }
        return replace(self, plan=plan, **arrays)

    def since(self, year: int) -> Solution:
        """Return a copy whose plan and arrays start at the year with this index."""
        plan = self.plan.since(year) if self.plan else None
        arrays: dict[str, Any] = {
            name: array[..., year:] for name, array in self._arrays().items()
        }
        return replace(self, plan=plan, **arrays)

    def _arrays(self) -> dict[str, Floats]:
        """Return those of the arrays that this solution has, by name."""
        arrays = {name: getattr(self, name) for name in ARRAYS}
        return {name: array for name, array in arrays.items() if array is not None}

    def as_planned(self, firm: Firm) -> Firm:
        """Return the firm with the plan's own rounding and look-ahead years."""
        if self.free_ahead:
            firm = firm.free_ahead
        if self.offsets is not None:
            firm = replace(firm, offsets=self.offsets)
        return firm

    def as_staffed(self, firm: Firm) -> Firm:
        """Return the firm that the objective, the bound and the gap are for.

        That is the firm as planned, with its demand scaled by any staffing levels.
        """
        planned = self.as_planned(firm)
        if self.levels is None:
            return planned
        return planned.staffed_to(self.levels)

    def forecast_plan(self, firm: Firm) -> Plan | None:
        """Return the plan for the forecast that this one was set against, if any."""
        if self.forecast_moves is None:
            return None
        forecast = replace(self, offsets=self.forecast_offsets)
        return play(forecast.as_planned(firm), self.forecast_moves)

    def is_valid_for(self, firm: Firm) -> bool:
        """Tell whether the plan passes the verifier, and is worth its objective."""
        if self.plan is None:
            return False
        if self.levels is None:
            return not broken_rules(self.as_planned(firm), self.plan, self.objective)

        # The plan meets the whole forecast, but its objective is that at the levels.
        if broken_rules(self.as_planned(firm), self.plan):
            return False
        staffed = self.as_staffed(firm)
        plan_at_levels = play(staffed, self.plan.decisions)
        return not broken_rules(staffed, plan_at_levels, self.objective)


class Parent(NamedTuple):
    """A parent is the solved scenario that a job starts from."""

    years: tuple[int, ...]
    solution: Solution
    # Its firm is the job's own, but staffed for the forecast.
    is_the_plain_plan: bool = False
    # Its firm is the job's own, but without the numbers of an own plan.
    lacks_only_own_numbers: bool = False


# A function of this type solves a job before the clock expires.
SolveJob = Callable[[Job, Clock], Solution]

NOT_STARTED = Solution(
    Status.NO_PLAN,
    messages=(
        Message(MessageKind.STOPPED, "Stopped before this scenario was started."),
    ),
    interrupted=True,
)
