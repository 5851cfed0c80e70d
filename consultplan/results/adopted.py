"""The plan that the partners agreed, with what it assumed for its first year."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from .. import schema
from ..inputs.loading import Scenario
from ..model.arrays import Floats
from ..model.firm import Firm
from ..model.flows import implied_by
from ..model.plan import Plan
from .solved_scenario import SolvedScenario, now
from .stored_results import Json, result_from_json, result_to_json

_ARRAYS = ("opening", "at_risk", "turnover", "other_exits")


@dataclass(frozen=True)
class Adopted:
    """An adopted plan is kept for good. Its arrays are [practice, grade]."""

    result: SolvedScenario
    adopted_at: str
    spreads: tuple[float, ...]  # of demand, firm-wide and by practice
    opening: Floats  # the staff that it started from
    at_risk: Floats  # the same, less the known leavers
    turnover: Floats  # in the first year, as the rates implied it
    other_exits: Floats  # the same for retirements and poor performance
    has_new_staff: bool = False  # an import has renewed Staff, even to the same counts
    amounts: dict[str, str] = field(default_factory=dict)  # as typed, by their labels
    base_year: int = 0  # whose money those amounts are

    @classmethod
    def of(cls, scenario: Scenario, result: SolvedScenario) -> Adopted:
        """Adopt a scenario's result, as of now."""
        plan = result.solution.plan
        assert plan is not None
        # If the inputs have changed since, the rates behind the plan are gone. Its own
        # leavers then stand for those that they implied.
        has_its_rates = result.fingerprint == scenario.fingerprint
        leavers = implied_by(scenario.firm, plan) if has_its_rates else plan

        moves = result.moves()
        first_year = moves[moves["year"] == result.years[0]]
        shape = (len(result.practices), len(result.grades))
        opening = first_year["opening"].to_numpy(float).reshape(shape)
        return cls(
            result=result,
            adopted_at=now(),
            spreads=(
                scenario.settings.number(schema.FIRM_INCOME_SPREAD),
                scenario.settings.number(schema.PRACTICE_INCOME_SPREAD),
            ),
            opening=opening,
            at_risk=opening - plan.known_leavers[:, :, 0],
            turnover=leavers.turnover[:, :, 0],
            other_exits=(leavers.retired + leavers.poor_performance)[:, :, 0],
        )

    @property
    def identity(self) -> tuple[object, ...]:
        """Return what two copies of one adoption have in common."""
        return self.year, self.adopted_at, self.result.name, self.result.fingerprint

    @property
    def year(self) -> int:
        """Return the year that it was adopted for, which is its first."""
        return self.result.years[0]

    @property
    def plan(self) -> Plan:
        """Return the plan, without its look-ahead years."""
        assert self.result.shown_plan is not None
        return self.result.shown_plan

    def has_the_staff_of(self, firm: Firm) -> bool:
        """Tell whether the firm's Staff is still what this plan started from."""
        if self.has_new_staff:
            return False
        if firm.practices != self.result.practices or firm.grades != self.result.grades:
            return False
        return np.allclose(firm.opening, self.opening)

    def to_json(self) -> Json:
        """Return what a workbook stores of it."""
        stored = dict(vars(self))
        stored["result"] = result_to_json(self.result)
        for name in _ARRAYS:
            stored[name] = stored[name].tolist()
        return stored

    @classmethod
    def from_json(cls, stored: Json) -> Adopted:
        """Read an adopted plan of any released format."""
        return cls(
            result=result_from_json(stored["result"]),
            adopted_at=stored["adopted_at"],
            spreads=tuple(stored["spreads"]),
            opening=np.array(stored["opening"], float),
            at_risk=np.array(stored["at_risk"], float),
            turnover=np.array(stored["turnover"], float),
            other_exits=np.array(stored["other_exits"], float),
            has_new_staff=stored.get("has_new_staff", False),
            amounts=stored.get("amounts", {}),
            base_year=stored.get("base_year", 0),
        )
