"""The one place that says what is out of date.

Each thing that is stored carries a stamp of what it was made from. It is current for as
long as the inputs give the same stamp. Workbooks store the stamps, so a change to the
form of one puts all that users have stored out of date.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Protocol

from .. import schema
from ..inputs.loading import Inputs, Scenario
from ..model.fingerprint import digest_of_arrays, fingerprint
from ..solving import MessageKind, Status
from ..version import VERSION
from .likely_range import chances_of
from .memory import Memory, StoredStudy, Written
from .solved_scenario import SolvedScenario


class OutOfDate(StrEnum):
    """These are the reasons not to trust a sheet, as the sheet gives them."""

    INPUTS_CHANGED = (
        "Out of date: the inputs of this scenario have changed since it was solved. "
        "Solve it again."
    )
    FUTURES_CHANGED = (
        "Out of date: the plan, the settings or the version behind this sheet have "
        "changed. Click Risk again."
    )
    TYPED_OVER = (
        "Out of date: this sheet has been changed since it was written. "
        "Click its button again."
    )
    CORRECTED = (
        "Out of date: with no Team mix, an earlier version took shares of heads for "
        "shares of hours. Solve again."
    )
    DELETED = (
        "Out of date: this scenario is no longer on the Scenarios tab. "
        "You can delete this sheet."
    )


class Stamped(Protocol):
    """This is what has to be known of a study to tell whether it is out of date."""

    @property
    def title(self) -> str:
        """Return the name under which it is stored."""

    @property
    def is_stored(self) -> bool:
        """Tell whether its findings are stored, so that it can be drawn again."""

    def stamp(self, inputs: Inputs, scenario: Scenario) -> str:
        """Return the stamp of all the input that it rests on."""


@dataclass(frozen=True)
class Freshness:
    """This holds a workbook's memory against its inputs."""

    memory: Memory
    inputs: Inputs

    def is_stale(self, scenario: Scenario) -> bool:
        """Tell whether a stored result's inputs, or its parent's plan, have changed."""
        result = self.memory.results[scenario.name]
        if result.fingerprint != scenario.fingerprint:
            return True
        if result.after and result.after != self.parent_stamp(scenario):
            return True
        parent = scenario.starts_from
        if parent and scenario.firm.held_years and parent.name in self.memory.results:
            return self.is_stale(parent)
        return False

    def parent_stamp(self, scenario: Scenario) -> str:
        """Return a digest of what a scenario takes over from its parent's plan."""
        parent = scenario.starts_from
        if parent is None or parent.name not in self.memory.results:
            return ""
        solution = self.memory.results[parent.name].solution
        if solution.plan is None:
            return ""
        taken_over = [solution.plan.first(scenario.firm.held_years).decisions]
        if solution.offsets is not None:
            taken_over.append(solution.offsets)
        return digest_of_arrays(*taken_over)

    def current(self, scenario: Scenario) -> SolvedScenario | None:
        """Return the stored plan, if it isn't stale and passes the verifier again."""
        result = self.memory.results.get(scenario.name)
        if result is None or not result.has_plan or self.is_stale(scenario):
            return None
        return result if result.solution.is_valid_for(scenario.firm) else None

    def settled(self, scenario: Scenario, search_stamp: str) -> SolvedScenario | None:
        """Return the current plan, if this search again could add nothing to it."""
        result = self.current(scenario)
        if result is None or result.searched_with != search_stamp:
            return None
        is_optimal = result.solution.status is Status.OPTIMAL
        # A search that was kept short on purpose would only be cut short again.
        if is_optimal or result.solution.says(MessageKind.KEPT_SHORT):
            return result
        return None

    def lacks_its_range(self, scenario: Scenario) -> bool:
        """Tell whether a current plan has no likely range, or one for other chances."""
        result = self.memory.results.get(scenario.name)
        if result is None or result.range_for == range_stamp(scenario):
            return False
        return self.current(scenario) is not None

    def marked_results(self) -> list[SolvedScenario]:
        """Return the results in the scenarios' order, each marked if it is stale."""
        marked = []
        for name, scenario in self.inputs.scenarios.items():
            if result := self.memory.results.get(name):
                stale = self.is_stale(scenario)
                corrected = _was_misread(scenario, result.fingerprint)
                marked.append(replace(result, stale=stale, corrected=corrected))
        return marked

    def current_study(self, study: Stamped) -> StoredStudy | None:
        """Return the last run of a study, if it was on these inputs."""
        stored = self.memory.studies.get(study.title)
        if stored is None or stored.scenario not in self.inputs.scenarios:
            return None
        stamp = study.stamp(self.inputs, self.inputs.scenarios[stored.scenario])
        return stored if stored.fingerprint == stamp else None

    def sheet_stamp(self, scenario: Scenario, study: Stamped | None) -> str:
        """Return the stamp for a scenario's own sheet, or for a study of it."""
        if study is None:
            return scenario.fingerprint
        if study.is_stored:
            return study.stamp(self.inputs, scenario)
        # Such a sheet can't simply be drawn again, so all that it shows counts.
        result = self.current(scenario)
        shown = (
            VERSION,
            scenario.fingerprint,
            result.solution.objective if result else None,
            chances_of(scenario),
            self.inputs.currency,
            self.inputs.settings.text(schema.FIRM),
        )
        return repr(shown)

    @property
    def tabs_warning(self) -> OutOfDate | None:
        """Return why a page of the tabs' own values is out of date, if it is."""
        return None

    def page_warning(
        self, scenario: Scenario, study: Stamped | None
    ) -> OutOfDate | None:
        """Return why a page that is drawn now is already out of date, if it is."""
        stamp = self.sheet_stamp(scenario, study)
        as_drawn = Written(sheet="", scenario=scenario.name, fingerprint=stamp)
        return self.sheet_warning(as_drawn, study)

    def sheet_warning(
        self, written: Written, study: Stamped | None
    ) -> OutOfDate | None:
        """Return why the sheet of a scenario or a study is out of date, if it is."""
        scenario = self.inputs.scenarios.get(written.scenario)
        if scenario is None:
            return OutOfDate.DELETED
        if written.fingerprint == self.sheet_stamp(scenario, study):
            if study is not None:
                return None
            # The scenario's own inputs are the same, but its parent's plan may not be.
            if scenario.name in self.memory.results and not self.is_stale(scenario):
                return None
            return OutOfDate.INPUTS_CHANGED
        if _was_misread(scenario, written.fingerprint):
            return OutOfDate.CORRECTED
        if study is not None and not study.is_stored:
            return OutOfDate.FUTURES_CHANGED
        return OutOfDate.INPUTS_CHANGED


@dataclass(frozen=True)
class FreshnessAfterEdits(Freshness):
    """This is for a run whose workbook was edited while it solved.

    Its pages are drawn from the `inputs` that it solved, and judged by the `newest`.
    """

    newest: Inputs | None  # None if they have an error, and then nothing holds

    @property
    def tabs_warning(self) -> OutOfDate | None:
        """Return that the inputs have changed, as any of the tabs may have."""
        return OutOfDate.INPUTS_CHANGED

    def marked_results(self) -> list[SolvedScenario]:
        """Return the results, each marked if it is stale for either inputs."""
        still_hold = set()
        if self.newest:
            by_the_newest = Freshness(self.memory, self.newest).marked_results()
            still_hold = {result.name for result in by_the_newest if not result.stale}
        return [
            result if result.name in still_hold else replace(result, stale=True)
            for result in super().marked_results()
        ]

    def sheet_warning(
        self, written: Written, study: Stamped | None
    ) -> OutOfDate | None:
        """Return why a sheet is out of date for the newest inputs, if it is."""
        if self.newest is None:
            return OutOfDate.INPUTS_CHANGED
        return Freshness(self.memory, self.newest).sheet_warning(written, study)


def scenario_stamp(scenario: Scenario) -> str:
    """Return the stamp of a scenario's inputs, with those of any plan it follows."""
    lineage = [scenario]
    if _follows_a_plan(scenario):
        lineage += scenario.ancestors
    return " ".join(member.fingerprint for member in lineage)


def range_stamp(scenario: Scenario) -> str:
    """Return the stamp of what a likely range depends on, besides the plan."""
    chances = replace(chances_of(scenario), futures=0)  # it has its own number of them
    parents_limits = fingerprint(scenario.as_lived) if _follows_a_plan(scenario) else ""
    return f"{VERSION} {chances}{parents_limits}"


def _follows_a_plan(scenario: Scenario) -> bool:
    return scenario.draft is not None and scenario.firm.held_years > 0


def _was_misread(scenario: Scenario, stamp: str) -> bool:
    """Tell whether a stamp is for these same inputs, as read before version 1.2."""
    return stamp != scenario.fingerprint and stamp == scenario.fingerprint_by_heads
