"""The plan that the partners agreed, with what it assumed for its first year."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..inputs.loading import Scenario
from ..model.arrays import Floats
from ..model.firm import Firm
from ..model.flows import implied_by
from ..model.plan import Plan, staff_at_risk
from .result import SolvedScenario, now

_ARRAYS = ("opening", "at_risk", "turnover", "other_exits")


@dataclass(frozen=True)
class Adopted:
    """Arrays are [practice, grade]. The last two are the leavers that the rates imply."""

    result: SolvedScenario
    adopted_at: str
    spreads: tuple[float, ...]  # of demand, firm-wide and by practice
    opening: Floats
    at_risk: Floats
    turnover: Floats
    other_exits: Floats
    has_new_staff: bool = False  # an import has renewed Staff since, even if to the same counts

    @classmethod
    def of(cls, scenario: Scenario, result: SolvedScenario) -> Adopted:
        assert result.solution.plan is not None
        firm, plan = scenario.firm, result.solution.plan
        rates = implied_by(firm, plan)
        spreads = tuple(map(scenario.settings.number, ("Firm income spread", "Practice income spread")))
        arrays = staff_at_risk(firm, plan), rates.turnover, rates.retired + rates.poor_performance
        at_risk, turnover, other_exits = (one[:, :, 0] for one in arrays)
        return cls(result, now(), spreads, firm.opening, at_risk, turnover, other_exits)

    @property
    def year(self) -> int:
        return self.result.years[0]

    @property
    def plan(self) -> Plan:
        assert self.result.shown_plan is not None
        return self.result.shown_plan

    def has_the_staff_of(self, firm: Firm) -> bool:
        """Whether Staff is still what this plan started from."""
        is_alike = (firm.practices, firm.grades) == (self.result.practices, self.result.grades)
        return is_alike and not self.has_new_staff and np.array_equal(firm.opening, self.opening)

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {name: getattr(self, name).tolist() for name in _ARRAYS} | {"result": self.result.to_json()}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Adopted:
        arrays = {name: np.array(stored[name], float) for name in _ARRAYS}
        result, spreads = SolvedScenario.from_json(stored["result"]), tuple(stored["spreads"])
        return cls(result, stored["adopted_at"], spreads, has_new_staff=stored["has_new_staff"], **arrays)
