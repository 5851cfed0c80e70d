"""What is asked of the search, and what it gives back."""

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
from .messages import Message, MessageKind


class Status(StrEnum):
    """How a solve ended. The values are those of the JSON."""

    OPTIMAL = "optimal"  # within the target gap
    FEASIBLE = "feasible"  # a valid plan, whose gap wasn't closed
    INFEASIBLE = "infeasible"  # proved to have no plan
    NO_PLAN = "no_plan"  # time ran out first
    INVALID = "invalid"  # the scenario's input has errors


class Method(StrEnum):
    """How to search. The values are those of `--method`."""

    AUTO = "auto"  # practice by practice
    SINGLE = "single"  # the whole model in one solver call


# Those of a Solution, each with its axis of practices.
ARRAYS = {"offsets": 1, "levels": 0, "forecast_moves": 0, "forecast_offsets": 1}


class Tell(Protocol):
    """Reports progress: what is being done, and what share of that step is done if that is known."""

    def __call__(self, text: str, done: float | None = None, /) -> None: ...


def silently(text: str, done: float | None = None) -> None:
    """The `Tell` of a run that nobody watches."""


@dataclass(frozen=True)
class Job:
    name: str
    firm: Firm
    solver: Solver = CBC
    time_limit: float = 60
    target_gap: float = 1e-4
    method: Method = Method.AUTO
    min_income_cells: Sequence[
        Sequence[Address]
    ] = ()  # by practice and year, for advice to name
    parent: Parent | None = None
    stored: Solution | None = (
        None  # an earlier plan for this very firm, which the search starts from
    )
    is_worth_proving: Callable[[Plan], bool] = (
        bool  # asked of a draft, where the search makes one
    )


class StageRun(NamedTuple):
    """What a stage took, and the objective and the bound after it."""

    stage: str
    seconds: float
    objective: float
    bound: float


@dataclass(frozen=True)
class Solution:
    """A plan here has passed the verifier. Without one there are no figures. Those here are before overheads."""

    status: Status
    plan: Plan | None = None
    objective: float | None = None
    bound: float | None = None
    gap: float | None = None
    seconds: float = 0.0
    messages: tuple[Message, ...] = ()
    limit_prices: dict[int, float] = field(default_factory=dict)
    interrupted: bool = False
    offsets: Floats | None = None  # those chosen for carried remainders
    free_ahead: bool = (
        False  # the look-ahead years were planned without their Min income and limits
    )

    levels: Floats | None = None  # of staffing, unless all are 100%
    # Under staffing for chance, the plan for the forecast that it was set against.
    forecast_moves: Floats | None = None
    forecast_offsets: Floats | None = None
    route: str = ""
    stages: tuple[StageRun, ...] = ()

    @property
    def texts(self) -> list[str]:
        """The messages as people read them."""
        return [message.text for message in self.messages]

    def says(self, kind: MessageKind) -> bool:
        """Tell whether it has a message of this kind."""
        return any(message.kind is kind for message in self.messages)

    def with_practices(self, order: list[int]) -> Solution:
        return self._with_arrays(
            self.plan and self.plan.with_practices(order),
            lambda one, axis: one.take(order, axis),
        )

    def since(self, year: int) -> Solution:
        return self._with_arrays(
            self.plan and self.plan.since(year), lambda one, _: one[..., year:]
        )

    def _with_arrays(
        self, plan: Plan | None, changed: Callable[[Floats, int], Floats]
    ) -> Solution:
        known = {
            name: (one, axis)
            for name, axis in ARRAYS.items()
            if (one := getattr(self, name)) is not None
        }
        arrays: dict[str, Any] = {name: changed(*one) for name, one in known.items()}
        return replace(self, plan=plan, **arrays)

    def as_staffed(self, firm: Firm) -> Firm:
        """The firm that the objective, the bound and the gap are for."""
        return (
            self.as_planned(firm)
            if self.levels is None
            else self.as_planned(firm).staffed_to(self.levels)
        )

    def forecast_plan(self, firm: Firm) -> Plan | None:
        if self.forecast_moves is None:
            return None
        return play(
            replace(self, offsets=self.forecast_offsets).as_planned(firm),
            self.forecast_moves,
        )

    def is_valid_for(self, firm: Firm) -> bool:
        """Whether the plan passes the verifier, and is worth its objective."""
        if self.plan is None or (
            self.levels is not None and broken_rules(self.as_planned(firm), self.plan)
        ):
            return False
        staffed = self.as_staffed(firm)
        chosen = (
            self.plan if self.levels is None else play(staffed, self.plan.decisions)
        )
        return not broken_rules(staffed, chosen, self.objective)

    def as_planned(self, firm: Firm) -> Firm:
        """The firm with the rounding and the look-ahead years that the plan was made under."""
        firm = firm.free_ahead if self.free_ahead else firm
        return firm if self.offsets is None else replace(firm, offsets=self.offsets)


class Parent(NamedTuple):
    """The solved scenario that a job starts from."""

    years: tuple[int, ...]
    solution: Solution
    is_the_plain_plan: bool = (
        False  # its firm is the job's own, but staffed for the forecast
    )
    lacks_only_own_numbers: bool = False


NOT_STARTED = Solution(
    Status.NO_PLAN,
    messages=(
        Message(MessageKind.STOPPED, "Stopped before this scenario was started."),
    ),
    interrupted=True,
)
