"""The plan that the partners agreed, with what it assumed for its first year."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .. import schema
from ..inputs.loading import Scenario
from ..model.arrays import Floats
from ..model.firm import Firm
from ..model.flows import implied_by
from ..model.plan import Plan
from .solved_scenario import SolvedScenario, now
from .stored_results import result_from_json, result_to_json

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
    has_new_staff: bool = (
        False  # an import has renewed Staff since, even if to the same counts
    )
    amounts: dict[str, str] = field(
        default_factory=dict
    )  # as they were typed, by what each is
    base_year: int = 0  # whose money those are

    @classmethod
    def of(cls, scenario: Scenario, result: SolvedScenario) -> Adopted:
        """If the inputs have changed since it was solved, its own leavers stand for those that its rates implied."""
        assert result.solution.plan is not None
        plan = result.solution.plan
        rates = (
            implied_by(scenario.firm, plan)
            if result.fingerprint == scenario.fingerprint
            else plan
        )
        spreads = tuple(
            map(
                scenario.settings.number,
                (schema.FIRM_INCOME_SPREAD, schema.PRACTICE_INCOME_SPREAD),
            )
        )
        opening = (
            result.moves()
            .query("year == year.min()")["opening"]
            .to_numpy(float)
            .reshape(plan.headcount.shape[:2])
        )
        exits = (
            rates.turnover[:, :, 0],
            (rates.retired + rates.poor_performance)[:, :, 0],
        )
        return cls(
            result,
            now(),
            spreads,
            opening,
            opening - plan.known_leavers[:, :, 0],
            *exits,
        )

    @property
    def identity(self) -> tuple[object, ...]:
        return self.year, self.adopted_at, self.result.name, self.result.fingerprint

    @property
    def year(self) -> int:
        return self.result.years[0]

    @property
    def plan(self) -> Plan:
        assert self.result.shown_plan is not None
        return self.result.shown_plan

    def has_the_staff_of(self, firm: Firm) -> bool:
        """Whether Staff is still what this plan started from."""
        is_alike = (firm.practices, firm.grades) == (
            self.result.practices,
            self.result.grades,
        )
        return (
            is_alike
            and not self.has_new_staff
            and np.allclose(firm.opening, self.opening)
        )

    def to_json(self) -> dict[str, Any]:
        return (
            vars(self)
            | {name: getattr(self, name).tolist() for name in _ARRAYS}
            | {"result": result_to_json(self.result)}
        )

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Adopted:
        arrays: dict[str, Any] = {
            name: np.array(stored[name], float) for name in _ARRAYS
        }
        result, spreads = (
            result_from_json(stored["result"]),
            tuple(stored["spreads"]),
        )
        later = {
            name: stored[name]
            for name in ("has_new_staff", "amounts", "base_year")
            if name in stored
        }
        return cls(result, stored["adopted_at"], spreads, **arrays, **later)
