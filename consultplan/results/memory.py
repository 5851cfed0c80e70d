"""What a workbook remembers from one run to the next: plans, studies and sheets."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from ..inputs.loading import Inputs, Scenario
from ..schema import BASE
from .adopted import Adopted
from .edits import (
    Typed,
    TypedCell,
    changed_values,
    digest_of_typed,
    since_the_last_solve,
)
from .named_figures import YEARLY
from .solved_scenario import SolvedScenario
from .stored_results import Json, migrated, result_from_json, result_to_json

StudyRows = list[dict[Any, Any]]


class Written(NamedTuple):
    """This records a sheet of ours as it was last written."""

    sheet: str
    scenario: str  # empty for a sheet that is about all of them
    fingerprint: str  # of all that the page was worked out from
    warning: str = ""  # what it has been marked with, if it is out of date
    digest: str = ""  # of what was drawn there
    contents: str = ""  # a digest of its cells, to tell whether anyone has changed them


class StoredStudy(NamedTuple):
    """This records the last run of a study."""

    scenario: str
    fingerprint: str  # of all the input that it rests on
    rows: StudyRows  # empty for a study whose findings aren't stored


class Forecast(NamedTuple):
    """This is enough of Base's demand to tell if First year has been moved under it."""

    first_year: int
    income: float  # the most that can be won in that year


@dataclass
class Memory:
    """The memory holds what earlier runs found. `Freshness` says what still holds."""

    results: dict[str, SolvedScenario] = field(default_factory=dict)  # by scenario
    studies: dict[str, StoredStudy] = field(default_factory=dict)  # by title
    written: dict[str, Written] = field(default_factory=dict)  # by the page's title
    adopted: list[Adopted] = field(default_factory=list)  # one a year, the latest last
    forecast: Forecast | None = None
    # The inputs that the results were solved from, by their digests.
    typed: dict[str, Typed] = field(default_factory=dict)
    # The years whose adopted plans can't be read. This isn't stored.
    lost: list[str] = field(default_factory=list)

    def keep(self, result: SolvedScenario, scenario: Scenario, typed: Typed) -> None:
        """Store a result, with what has changed since the one that it replaces."""
        since_last = self._since_last(result, scenario, typed)
        digest = digest_of_typed(typed)
        self.typed[digest] = typed
        self.results[result.name] = replace(result, typed=digest, since_last=since_last)

    def _since_last(
        self, result: SolvedScenario, scenario: Scenario, typed: Typed
    ) -> str:
        before = self.results.get(result.name)
        if before is None:
            return ""
        has_other_inputs = before.fingerprint != result.fingerprint
        if has_other_inputs and before.has_plan and scenario.draft:
            edits = changed_values(self.typed.get(before.typed, {}), typed, scenario)
            return since_the_last_solve(before, result, edits)
        is_the_same_solve = before.solved_at == result.solved_at
        return before.since_last if is_the_same_solve else ""

    def adopt(self, plan: Adopted) -> None:
        """Make this the adopted plan for its year, in place of any other."""
        others = [other for other in self.adopted if other.year != plan.year]
        self.adopted = sorted([*others, plan], key=lambda adopted: adopted.year)

    def adopted_before(self, inputs: Inputs) -> list[Adopted]:
        """Return the plans that were adopted for years before First year."""
        first_year = inputs.settings.years[0]
        return [plan for plan in self.adopted if plan.year < first_year]

    def catch_up_with(self, inputs: Inputs) -> None:
        """Forget deleted scenarios, and migrate the results of earlier versions."""
        self.results = {
            name: migrated(result, inputs.scenarios[name])
            for name, result in self.results.items()
            if name in inputs.scenarios
        }

    def to_json(self) -> Json:
        """Return what a workbook stores of it."""
        results = self.results.values()
        in_use = [result.typed for result in results if result.typed in self.typed]
        return {
            "results": [result_to_json(result) for result in results],
            "typed": {digest: self.typed[digest] for digest in in_use},
            "studies": self.studies,
            "written": self.written,
            "adopted": [plan.to_json() for plan in self.adopted],
            "forecast": self.forecast,
        }

    @classmethod
    def from_json(cls, stored: Json) -> Memory:
        """Read the memory of any released format."""
        memory = cls()
        for result in stored["results"]:
            memory.results[result["name"]] = result_from_json(result)
        for title, study in stored["studies"].items():
            memory.studies[title] = StoredStudy(*study)
        for title, written in stored["written"].items():
            memory.written[title] = Written(*written)
        for plan in stored.get("adopted", ()):
            memory.adopted.append(Adopted.from_json(plan))
        for digest, typed in stored.get("typed", {}).items():
            memory.typed[digest] = {label: TypedCell(*typed[label]) for label in typed}
        if stored.get("forecast"):
            memory.forecast = Forecast(*stored["forecast"])
        elif BASE in memory.results:
            memory.forecast = _forecast_behind(memory.results[BASE])
        return memory


def _forecast_behind(result: SolvedScenario) -> Forecast | None:
    """Work the forecast out of a result, for a format that didn't store it."""
    unserved = result.figures.get(YEARLY["unserved_income"])
    if unserved is None:
        return None
    served = result.figures[YEARLY["income"]]
    return Forecast(result.years[0], (served[0] or 0) + (unserved[0] or 0))
