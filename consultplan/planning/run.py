"""One run on one input, which solves scenarios and keeps their results."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from operator import call
from typing import Any

from .. import schema
from ..errors import InputError
from ..inputs.files.grid import Grid
from ..inputs.files.sources import is_tab
from ..inputs.loading import Inputs, Scenario, read_inputs
from ..model.firm import Firm
from ..parallel import Crew, outcomes
from ..results import likely_range
from ..results.edits import Typed, typed_in
from ..results.freshness import Freshness, FreshnessAfterEdits, range_stamp
from ..results.likely_range import Playable
from ..results.memory import Memory
from ..results.solved_scenario import SolvedScenario
from ..solving import (
    NOT_STARTED,
    Job,
    Message,
    MessageKind,
    Solution,
    Status,
    Tell,
    silently,
    solve_all,
)
from .jobs import Options, job_for, search_stamp, waves
from .year_checks import forecast_to_keep, with_doubts


class NoPlanError(Exception):
    """What was asked for needs a plan, and the scenario has none."""


class Planning:
    """A run reads one input, and adds what it solves to the workbook's memory.

    Attributes:
        grids: The input as it was typed.
        inputs: The input as it was read, with all its problems.
        memory: What earlier runs found, and what this one has added.
        options: How hard to search.
        tell: Reports progress.
        crew: The side processes, which start when they are first worth it.
        findings: What each study of this run found, by its title.
        was_edited: Whether the workbook's tabs have changed since they were read.
    """

    def __init__(
        self,
        grids: Sequence[Grid],
        memory: Memory | None = None,
        options: Options | None = None,
        tell: Tell = silently,
        before_a_search: Callable[[Crew], None] | None = None,
    ) -> None:
        """Read the input, or raise InputError with every problem if Base is invalid.

        `before_a_search` may give the side processes something to load meanwhile.
        """
        inputs = read_inputs(grids)
        self.grids = grids
        self.memory = memory or Memory()
        self.memory.catch_up_with(inputs)
        self.inputs = with_doubts(inputs, self.memory)
        self.memory.forecast = forecast_to_keep(inputs, self.memory)
        self.options = options or Options()
        self.tell = tell
        self.crew = Crew()
        self.findings: dict[str, Any] = {}
        self.was_edited = False
        self._newest: Inputs | None = None
        self._before_a_search = before_a_search
        self._solved: list[str] = []

    @property
    def freshness(self) -> Freshness:
        """Return what says which of the stored results still hold."""
        if self.was_edited:
            return FreshnessAfterEdits(self.memory, self.inputs, self._newest)
        return Freshness(self.memory, self.inputs)

    @property
    def solved(self) -> list[SolvedScenario]:
        """Return the results of this run, those that were only kept included."""
        return [self.memory.results[name] for name in self._solved]

    def results(self) -> list[SolvedScenario]:
        """Return this run's results and earlier ones, each marked if it is stale."""
        return self.freshness.marked_results()

    def solve(self, names: Iterable[str] | None = None) -> list[SolvedScenario]:
        """Solve Base and every scenario, unless some are named.

        An optimal plan for the same inputs and options is kept, and not searched again.
        """
        chosen = self.inputs.chosen(names)
        results: dict[str, SolvedScenario] = {}
        waiting = waves(chosen, self.freshness)
        while waiting:
            wave = waiting.pop(0)
            is_stopped = any(result.solution.interrupted for result in results.values())
            results |= self._solve_wave(wave, _valid_firms(waiting), is_stopped)
        self.add_likely_ranges()
        results |= {result.name: result for result in self.solved}
        return [results[scenario.name] for scenario in chosen]

    def solve_what_is_lacking(self) -> None:
        """Solve each scenario that has no current plan, unless this run has tried."""
        lacking = [
            name
            for name, scenario in self.inputs.scenarios.items()
            if name not in self._solved and not self.freshness.current(scenario)
        ]
        if lacking:
            self.solve(lacking)
        self.add_likely_ranges()

    def _solve_wave(
        self, wave: list[Scenario], later: list[Firm], is_stopped: bool
    ) -> dict[str, SolvedScenario]:
        freshness = self.freshness
        results = {}
        stamps = {}
        for scenario in wave:
            stamps[scenario.name] = search_stamp(scenario, self.options, freshness)
            if settled := freshness.settled(scenario, stamps[scenario.name]):
                results[scenario.name] = settled

        due = [scenario for scenario in wave if scenario.name not in results]
        if is_stopped:
            searched = [SolvedScenario.of(scenario, NOT_STARTED) for scenario in due]
        else:
            searched = self.search(due, later)
        for scenario, result in zip(due, searched, strict=True):
            results[scenario.name] = replace(
                result,
                searched_with=stamps[scenario.name],
                after=freshness.parent_stamp(scenario),
            )

        for scenario in wave:
            self._keep(scenario, results[scenario.name])
        return results

    def _keep(self, scenario: Scenario, result: SolvedScenario) -> None:
        was_stopped_too_soon = result.solution.interrupted and not result.has_plan
        if was_stopped_too_soon and self.freshness.current(scenario):
            return  # stopping a run mustn't cost a plan that an earlier one found
        self.memory.keep(result, scenario, self._typed)
        if scenario.name not in self._solved:
            self._solved.append(scenario.name)

    @cached_property
    def _typed(self) -> Typed:
        return typed_in(self.inputs)

    def search(
        self, scenarios: Sequence[Scenario], later: Sequence[Firm] = ()
    ) -> list[SolvedScenario]:
        """Search these scenarios side by side, and keep nothing.

        Side processes get ready meanwhile for the firms that will be solved `later`.
        """
        jobs: dict[str, Job] = {}
        solutions: dict[str, Solution] = {}
        for scenario in scenarios:
            try:
                jobs[scenario.name] = job_for(scenario, self.options, self.freshness)
            except InputError as error:
                if scenario.name == schema.BASE:
                    raise
                solutions[scenario.name] = _invalid(error)
        if jobs and self._before_a_search:
            self._before_a_search(self.crew)
        found = solve_all(list(jobs.values()), self.tell, self.crew, later)
        solutions.update(zip(jobs, found, strict=True))
        return [
            SolvedScenario.of(scenario, solutions[scenario.name])
            for scenario in scenarios
        ]

    def add_likely_ranges(self) -> None:
        """Play the futures of each current plan that lacks its likely range."""
        scenarios = self.inputs.scenarios.values()
        lacking = list(filter(self.freshness.lacks_its_range, scenarios))
        results = self.memory.results
        tasks = []
        for scenario in lacking:
            playable = Playable.of(scenario, results[scenario.name].solution)
            tasks.append(partial(likely_range.outlook, *playable))

        outlooks = outcomes(self.crew, call, tasks, likely_range.__name__)
        for done, (scenario, outlook) in enumerate(zip(lacking, outlooks, strict=True)):
            result = results[scenario.name]
            results[scenario.name] = result.with_outlook(outlook, range_stamp(scenario))
            self.tell("Finding the likely range", (done + 1) / len(lacking))

    def join(self, stored: Memory) -> None:
        """Put this run's results on top of the memory that the workbook has by now."""
        stored.catch_up_with(self.inputs)
        for name, result in self.memory.results.items():
            theirs = stored.results.get(name)
            if name in self._solved or theirs is None or _is_same_solve(result, theirs):
                stored.results[name] = result
        for title in self.findings:
            stored.studies[title] = self.memory.studies[title]
        stored.forecast = self.memory.forecast
        stored.typed |= self.memory.typed
        self.memory = stored

    def notice_edits(self, grids: Sequence[Grid]) -> None:
        """Hold the results against the sheets that the workbook has by now."""
        self.was_edited = _typed_cells(grids) != _typed_cells(self.grids)
        self._newest = None
        if self.was_edited:
            with suppress(InputError):
                self._newest = read_inputs(grids)

    def moved_to(self, grids: Sequence[Grid]) -> Planning:
        """Return this run for its input as laid out in a new workbook.

        Its messages then name the cells of that workbook.
        """
        moved = Planning(grids, self.memory, self.options, self.tell)
        moved.crew = self.crew
        moved.findings = self.findings
        moved._solved = self._solved
        return moved


def _typed_cells(grids: Sequence[Grid]) -> dict[str, object]:
    return {grid.name: grid.rows for grid in grids if is_tab(grid.name)}


def _valid_firms(waves_of_scenarios: list[list[Scenario]]) -> list[Firm]:
    firms = []
    for wave in waves_of_scenarios:
        firms += [scenario.firm for scenario in wave if not scenario.errors]
    return firms


def _invalid(error: InputError) -> Solution:
    texts = [f"{problem.where}: {problem.text}" for problem in error.problems]
    messages = tuple(Message(MessageKind.NO_PLAN, text) for text in texts)
    return Solution(Status.INVALID, messages=messages)


def _is_same_solve(first: SolvedScenario, second: SolvedScenario) -> bool:
    has_the_same_inputs = first.fingerprint == second.fingerprint
    return has_the_same_inputs and first.solved_at == second.solved_at
