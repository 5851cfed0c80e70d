"""A solved scenario, with the figures that stay meaningful after its inputs have changed."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field, replace
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd

from ..inputs.loading import Scenario
from ..inputs.scenarios import in_words
from ..model.accounts import outside_band
from ..model.firm import Practice
from ..model.plan import PLAN_COLUMNS, Plan
from ..solving import Solution
from .figures import by_year, totals

PLAN_KEYS = ("grade", "industry", "business_line", "year")


@dataclass(frozen=True)
class SolvedScenario:
    name: str
    solution: Solution
    changes: str  # from Base, in words
    fingerprint: str  # of the firm that was solved
    solved_at: str
    grades: tuple[str, ...] = ()
    practices: tuple[Practice, ...] = ()
    years: tuple[int, ...] = ()
    whole_people: bool = True
    totals: dict[str, float] = field(default_factory=dict)  # empty without a plan
    headcount: tuple[float, ...] = ()  # today's, then each year's
    stale: bool = False

    @classmethod
    def of(cls, scenario: Scenario, solution: Solution) -> SolvedScenario:
        changes = in_words(scenario.changes)
        result = cls(scenario.name, solution, changes, scenario.fingerprint, now())
        if solution.plan is None:
            return result
        firm, yearly = scenario.firm, by_year(scenario.firm, solution.plan)
        outside = outside_band(firm, solution.plan.headcount.sum(axis=0))
        return replace(
            result,
            grades=firm.grades,
            practices=firm.practices,
            years=firm.years,
            whole_people=firm.whole_people,
            totals={**totals(yearly), "outside_band": float(outside.sum(axis=0).mean())},
            headcount=(float(firm.opening.sum()), *yearly["headcount"].tolist()),
        )

    @property
    def has_plan(self) -> bool:
        return self.solution.plan is not None

    @property
    def uncertainty(self) -> float:
        """How much better than this plan the best one could be."""
        return (self.solution.bound or 0) - (self.solution.objective or 0)

    def summary(self) -> dict[str, Any]:
        """The keys and their order are those of `--json`."""
        solution = self.solution
        return {
            "name": self.name,
            "status": solution.status,
            "objective": solution.objective,
            "profit": self.totals.get("profit"),
            "penalty": self.totals.get("penalty"),
            "bound": solution.bound,
            "gap": solution.gap,
            "seconds": round(solution.seconds, 3),
            "messages": list(solution.messages),
        }

    def plan_rows(self) -> pd.DataFrame:
        """One row for each practice, grade and year."""
        plan = self.solution.plan
        if plan is None:
            return pd.DataFrame(columns=[*PLAN_KEYS, *PLAN_COLUMNS])
        places = [
            (grade, *practice, year) for practice in self.practices for grade in self.grades for year in self.years
        ]
        rows = pd.DataFrame(places, columns=list(PLAN_KEYS))
        for name in PLAN_COLUMNS:
            values = getattr(plan, name).ravel()
            rows[name] = values.astype(int) if self.whole_people and "hours" not in name else values
        return rows

    def to_json(self) -> dict[str, Any]:
        plan = self.solution.plan
        stored = asdict(replace(self, solution=replace(self.solution, plan=None)))
        stored["solution"]["plan"] = plan and [getattr(plan, name).tolist() for name in PLAN_COLUMNS]
        return stored

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> SolvedScenario:
        solution = stored["solution"]
        converted = {
            "plan": solution["plan"] and Plan(*map(np.array, solution["plan"])),
            "messages": tuple(solution["messages"]),
            "limit_prices": {int(index): price for index, price in solution["limit_prices"].items()},
        }
        sequences = {name: tuple(stored[name]) for name in ("grades", "years", "headcount")}
        practices = tuple(Practice(*names) for names in stored["practices"])
        return cls(**{**stored, **sequences, "practices": practices, "solution": Solution(**{**solution, **converted})})


def now() -> str:
    return f"{datetime.now():%d %b %Y, %H:%M}"
