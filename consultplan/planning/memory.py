"""What is remembered from one run to the next: plans, studies, and the sheets that show them."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from .. import schema
from ..answers.studies import if_wrong
from ..answers.studies.variants import IF_WRONG, SENSITIVITY
from ..inputs.loading import Inputs, Scenario
from ..model.fingerprint import digest_of_arrays
from ..report.blocks import digest_of
from ..results.adopted import Adopted
from ..results.solved_scenario import SolvedScenario
from ..results.stored_results import migrated, result_from_json, result_to_json
from ..schema import BASE
from .edits import Typed, since_the_last_solve

# Added to a study's fingerprint when its method is corrected, so that what was stored before goes out of date.
_REVISED = {IF_WRONG: ["ties"], SENSITIVITY: ["fees"]}


class Written(NamedTuple):
    sheet: str
    scenario: str  # empty for a sheet that is about all of them
    fingerprint: str  # of all that the page was worked out from
    warning: str = ""
    digest: str = ""  # of what was drawn there
    contents: str = ""  # a digest of its cells and its number of charts, to tell whether anyone has changed them


class Study(NamedTuple):
    scenario: str
    fingerprint: str
    rows: list[dict[Any, Any]]


class Forecast(NamedTuple):
    """Enough of Base's to tell whether First year has been moved under it."""

    first_year: int
    income: float  # the most that can be won in that year


@dataclass
class Memory:
    results: dict[str, SolvedScenario] = field(default_factory=dict)
    studies: dict[str, Study] = field(default_factory=dict)  # by title
    written: dict[str, Written] = field(default_factory=dict)  # by page

    adopted: list[Adopted] = field(
        default_factory=list
    )  # one for each year, the latest last
    forecast: Forecast | None = None
    typed: dict[str, Typed] = field(
        default_factory=dict
    )  # the inputs that the results were solved from, by digest
    lost: list[str] = field(
        default_factory=list
    )  # the years whose adopted plans can't be read

    def keep(self, result: SolvedScenario, scenario: Scenario, typed: Typed) -> None:
        """With what has changed since the result that it replaces."""
        before, digest = self.results.get(result.name), digest_of(typed)
        since_last = (
            before.since_last if before and before.solved_at == result.solved_at else ""
        )
        if (
            before
            and before.has_plan
            and scenario.draft
            and before.fingerprint != result.fingerprint
        ):
            since_last = since_the_last_solve(
                before, result, self.typed.get(before.typed, {}), typed, scenario
            )
        self.typed[digest] = typed
        self.results[result.name] = replace(result, typed=digest, since_last=since_last)

    def adopt(self, plan: Adopted) -> None:
        self.adopted = sorted(
            [*(one for one in self.adopted if one.year != plan.year), plan],
            key=lambda one: one.year,
        )

    def adopted_before(self, inputs: Inputs) -> list[Adopted]:
        return [one for one in self.adopted if one.year < inputs.settings.years[0]]

    def catch_up_with(self, inputs: Inputs) -> None:
        """Forget deleted scenarios, and give plans from an earlier version the figures that it lacked."""
        self.results = {
            name: migrated(result, inputs.scenarios[name])
            for name, result in self.results.items()
            if name in inputs.scenarios
        }

    def in_order(self, inputs: Inputs) -> list[SolvedScenario]:
        """Each marked if its inputs have changed since."""
        return [
            self._marked(self.results[name], one)
            for name, one in inputs.scenarios.items()
            if name in self.results
        ]

    def _marked(self, result: SolvedScenario, scenario: Scenario) -> SolvedScenario:
        corrected = (
            scenario.fingerprint != result.fingerprint == scenario.fingerprint_by_heads
        )
        return replace(result, stale=self.is_stale(scenario), corrected=corrected)

    def is_stale(self, scenario: Scenario) -> bool:
        """Whether its inputs, or what it took over from its parent, have changed since it was solved."""
        result = self.results[scenario.name]
        parent_has_changed = bool(result.after) and result.after != self.parent_stamp(
            scenario
        )
        if (
            scenario.draft
            and scenario.firm.held_years
            and (parent := scenario.starts_from)
        ):
            parent_has_changed |= parent.name in self.results and self.is_stale(parent)
        return result.fingerprint != scenario.fingerprint or parent_has_changed

    def parent_stamp(self, scenario: Scenario) -> str:
        """A digest of what the scenario takes over from its parent's stored plan."""
        result = scenario.starts_from and self.results.get(scenario.starts_from.name)
        if not result or result.solution.plan is None:
            return ""
        held = result.solution.plan.first(scenario.firm.held_years).decisions
        return digest_of_arrays(
            held,
            *([] if result.solution.offsets is None else [result.solution.offsets]),
        )

    def current(self, scenario: Scenario) -> SolvedScenario | None:
        """The stored plan, if it is for today's inputs and passes the verifier again."""
        result = self.results.get(scenario.name)
        if result is None or result.solution.plan is None or self.is_stale(scenario):
            return None
        return result if result.solution.is_valid_for(scenario.firm) else None

    def current_study(self, title: str, inputs: Inputs) -> Study | None:
        study = self.studies.get(title)
        scenario = study and inputs.scenarios.get(study.scenario)
        return (
            study
            if study
            and scenario
            and self.fingerprint_for(title, scenario, inputs) == study.fingerprint
            else None
        )

    def fingerprint_for(self, title: str, scenario: Scenario, inputs: Inputs) -> str:
        """Of all the input that a study rests on."""
        if title == IF_WRONG:
            parts = [
                f"{one.name} {one.fingerprint}" for one in if_wrong.candidates(inputs)
            ]
        else:
            followed = (
                scenario.ancestors
                if scenario.draft and scenario.firm.held_years
                else []
            )
            parts = [one.fingerprint for one in (scenario, *followed)]
        if title == SENSITIVITY and not math.isnan(
            target := scenario.settings.number(schema.PROFIT_TARGET)
        ):
            parts.append(repr(target))
        return " ".join([*parts, *_REVISED.get(title, ())])

    def to_json(self) -> dict[str, Any]:
        results = [result_to_json(one) for one in self.results.values()]
        rounds = {
            "adopted": [one.to_json() for one in self.adopted],
            "forecast": self.forecast,
        }
        typed = {
            one.typed: self.typed[one.typed]
            for one in self.results.values()
            if one.typed in self.typed
        }
        return {
            "results": results,
            "typed": typed,
            "studies": self.studies,
            "written": self.written,
            **rounds,
        }

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Memory:
        results = {one["name"]: result_from_json(one) for one in stored["results"]}
        return cls(
            results,
            {title: Study(*one) for title, one in stored["studies"].items()},
            {page: Written(*one) for page, one in stored["written"].items()},
            [Adopted.from_json(one) for one in stored.get("adopted", ())],
            Forecast(*stored["forecast"])
            if stored.get("forecast")
            else _forecast_in(results.get(BASE)),
            stored.get("typed", {}),
        )


def _forecast_in(result: SolvedScenario | None) -> Forecast | None:
    """For a workbook from before the forecast was kept."""
    if result is None or "Unserved income" not in result.figures:
        return None
    return Forecast(
        result.years[0],
        sum(result.figures[name][0] or 0 for name in ("Income", "Unserved income")),
    )
