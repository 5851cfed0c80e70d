"""Solves the scenarios and studies of one input."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import closing
from dataclasses import replace
from functools import cached_property, partial
from itertools import chain
from operator import call

import pandas as pd

from .. import schema
from ..answers.drawing import get_ready_to_draw
from ..answers.studies import if_wrong, risk
from ..answers.studies import variants as studies
from ..answers.studies.variants import IF_WRONG, PYRAMID_PRICE, RISK, SENSITIVITY
from ..errors import InputError, Problem, Severity
from ..inputs.files.grid import Grid
from ..inputs.loading import Scenario, read_inputs
from ..inputs.scenarios import Change
from ..model.fingerprint import fingerprint
from ..model.firm import Firm
from ..model.plan import Plan
from ..model.staffing_levels import typed_levels
from ..parallel import Crew, outcomes
from ..results import likely_range
from ..results.solved_scenario import SolvedScenario
from ..results.totals import StaffingGain
from ..solving import (
    NOT_STARTED,
    Job,
    Message,
    MessageKind,
    Parent,
    Solution,
    Status,
    Tell,
    choose_solver,
    model_file,
    silently,
    solve_all,
)
from ..version import VERSION
from .edits import Typed, typed_in
from .memory import Memory, Study
from .options import Options
from .waves import waves
from .year_checks import forecast_of, has_lost_growth, with_doubts

_STUDIES = {PYRAMID_PRICE: studies.pyramid_price, SENSITIVITY: studies.sensitivity}
_HINT_GAP, _HINT_SECONDS = 0.005, 20


class NoPlanError(Exception):
    """What was asked for needs a plan, and the scenario has none."""


class Planning:
    def __init__(
        self,
        grids: Sequence[Grid],
        memory: Memory | None = None,
        options: Options | None = None,
        tell: Tell = silently,
        will_draw: bool = False,
    ) -> None:
        self.grids, self.inputs = grids, read_inputs(grids)
        self.memory, self.options, self.tell = (
            memory or Memory(),
            options or Options(),
            tell,
        )
        self.crew, self._will_draw = Crew(), will_draw
        self._solved: list[str] = []
        self.studied: list[str] = []  # the titles, in this run
        self.risk: risk.Risk | None = None
        self.memory.catch_up_with(self.inputs)
        self.inputs = with_doubts(self.inputs, self.memory)
        if not (
            self.memory.forecast and has_lost_growth(self.inputs, self.memory.forecast)
        ):
            self.memory.forecast = forecast_of(self.inputs)

    def solve(self, names: Iterable[str] | None = None) -> list[SolvedScenario]:
        """Base and every scenario, unless some are named. An optimal plan for the same inputs and options is kept."""
        chosen = self.inputs.chosen(names)
        found: dict[str, SolvedScenario] = {}
        left = waves(chosen, lambda one: self.memory.current(one) is not None)
        while left:
            wave, *left = left
            later = [one.firm for one in chain(*left) if not one.errors]
            found |= self._solve_wave(
                wave, later, any(one.solution.interrupted for one in found.values())
            )
        self._add_likely_ranges()
        return [
            self.memory.results[one.name]
            if one.name in self._solved
            else found[one.name]
            for one in chosen
        ]

    def _solve_wave(
        self, wave: list[Scenario], later: list[Firm], is_stopped: bool
    ) -> dict[str, SolvedScenario]:
        results = {
            one.name: result for one in wave if (result := self._still_optimal(one))
        }
        due = [one for one in wave if one.name not in results]
        found = (
            [SolvedScenario.of(one, NOT_STARTED) for one in due]
            if is_stopped
            else self._solve(due, later)
        )
        for scenario, result in zip(due, found, strict=True):
            after = self.memory.parent_stamp(scenario)
            results[scenario.name] = replace(
                result, searched_with=self._search_of(scenario), after=after
            )
        for scenario, result in ((one, results[one.name]) for one in wave):
            # Stopping a run mustn't cost a plan that an earlier one found.
            if (
                result.has_plan
                or not result.solution.interrupted
                or self.memory.current(scenario) is None
            ):
                self.memory.keep(result, scenario, self._typed)
                self._solved.append(scenario.name)
        return results

    @cached_property
    def _typed(self) -> Typed:
        return typed_in(self.inputs)

    @property
    def solved(self) -> list[SolvedScenario]:
        """In this run, those kept included."""
        return [self.memory.results[name] for name in dict.fromkeys(self._solved)]

    def _still_optimal(self, scenario: Scenario) -> SolvedScenario | None:
        result = self.memory.current(scenario)
        # A search for staffing levels is kept short on purpose, and would only be cut short again.
        is_optimal = result and (
            result.solution.status == Status.OPTIMAL
            or result.solution.says(MessageKind.KEPT_SHORT)
        )
        return (
            result
            if result
            and is_optimal
            and result.searched_with == self._search_of(scenario)
            else None
        )

    def _search_of(self, scenario: Scenario) -> str:
        typed = (
            scenario.settings.values[name]
            for name in (schema.TIME_LIMIT, schema.TARGET_GAP, schema.SOLVER)
        )
        given = self.options.time_limit, self.options.gap, self.options.solver
        chosen = [
            own if option is None else option
            for option, own in zip(given, typed, strict=True)
        ]
        if parent := self._parent_of(
            scenario
        ):  # a better plan of its parent's may be a better one here
            chosen.append(repr(parent.solution.objective))
        return " ".join(
            f"{one:g}" if isinstance(one, int | float) else one
            for one in (self.options.method, *chosen)
        )

    def _parent_of(self, scenario: Scenario) -> Parent | None:
        parent = scenario.starts_from
        result = self.memory.current(parent) if parent else None
        if parent is None or result is None:
            return None
        return Parent(
            parent.firm.years,
            result.solution,
            scenario.only_restaffs,
            scenario.only_has_own_numbers,
        )

    def _add_likely_ranges(self) -> None:
        lacking = {}
        for name, result in self.memory.results.items():
            scenario = self.inputs.scenarios[name]
            if (
                result.range_for != _range_for(scenario)
                and self.memory.current(scenario)
                and result.shown_plan
            ):
                lacking[name] = partial(
                    likely_range.outlook, *_to_play(scenario, result)
                )
        ranges = outcomes(
            self.crew, call, list(lacking.values()), likely_range.__name__
        )
        for done, (name, found) in enumerate(zip(lacking, ranges, strict=True), 1):
            self.memory.results[name] = self.memory.results[name].with_outlook(
                found, _range_for(self.inputs.scenarios[name])
            )
            self.tell("Finding the likely range", done / len(lacking))

    def join(self, stored: Memory) -> None:
        """Put this run's results on top of what the workbook holds by now."""
        stored.catch_up_with(self.inputs)
        own = self.memory
        stored.results |= {
            name: one
            for name, one in own.results.items()
            if name in self._solved or _is_same(one, stored)
        }
        stored.studies |= {title: own.studies[title] for title in self.studied}
        stored.forecast, stored.typed = own.forecast, stored.typed | own.typed
        self.memory = stored

    def moved_to(self, grids: Sequence[Grid]) -> Planning:
        """This run, for the same input as laid out in a new workbook, so that messages name that one's cells."""
        moved = Planning(grids, self.memory, self.options, self.tell)
        moved._solved, moved.studied, moved.risk = self._solved, self.studied, self.risk
        moved.crew = self.crew
        return moved

    def results(self) -> list[SolvedScenario]:
        """This run's and earlier ones, in the scenarios' order."""
        return self.memory.in_order(self.inputs)

    def study(self, title: str, name: str | None = None) -> None:
        """The pyramid's price, the sensitivity or the risk of a scenario, or what it costs to be wrong."""
        scenario, rows = (
            self._study_scenario(schema.BASE if title == IF_WRONG else name),
            [],
        )
        if title == IF_WRONG:
            futures = if_wrong.futures_in(self.inputs)
            self.solve(
                [one.name for one in futures if not self.memory.current(one)]
                or [schema.BASE]
            )
            rows = if_wrong.study(self.inputs, self.memory.results, self._solve)
        elif title == RISK:
            self.risk = self._assess(scenario)
        else:
            if scenario.firm.has_use_for_a_parent and not self.memory.current(scenario):
                self.solve([scenario.name])  # its variants start from its plan
            frame = _STUDIES[title](self.inputs, scenario, self._solve)
            if pd.isna(frame["profit"].iloc[0]):
                raise NoPlanError(
                    f"{scenario.name} has no plan to study. {' '.join(frame['messages'].iloc[0])}"
                )
            rows = frame.to_dict("records")
        self.memory.studies[title] = Study(
            scenario.name,
            self.memory.fingerprint_for(title, scenario, self.inputs),
            rows,
        )
        self.studied.append(title)
        self._add_likely_ranges()

    def risk_fingerprint(self, scenario: Scenario) -> str:
        """All that a Risk page rests on. Its futures aren't stored, so it can't simply be drawn again."""
        result, names = (
            self.memory.current(scenario),
            (self.inputs.currency, self.inputs.settings.text(schema.FIRM)),
        )
        objective = result and result.solution.objective
        return repr(
            (VERSION, scenario.fingerprint, objective, _chances(scenario), *names)
        )

    def complete(self) -> None:
        """Solve what a report lacks, and assess the risk."""
        solved, scenarios = (
            {result.name for result in self.solved},
            self.inputs.scenarios,
        )
        if lacking := [
            name
            for name, one in scenarios.items()
            if name not in solved and not self.memory.current(one)
        ]:
            self.solve(lacking)
        self._add_likely_ranges()
        assessed = self.memory.current_study(RISK, self.inputs)
        name = (
            assessed.scenario
            if assessed
            else self.inputs.settings.text(schema.STUDY_SCENARIO)
        )
        scenario = self.inputs.find(name) or scenarios[schema.BASE]
        if self.risk is None and self.memory.results[scenario.name].has_plan:
            self.study(RISK, scenario.name)

    def model_file(self, name: str, suffix: str) -> bytes:
        """The model that a solve would end on. Where offsets, levels or other years are in doubt, that takes one."""
        firm = self.inputs.scenario(name).firm
        if not (
            firm.carries_remainders
            or firm.held_years
            or firm.spreads
            or firm.free_ahead is not firm
        ):
            return model_file(firm.staffed_to(typed_levels(firm)), suffix)
        with closing(self.crew):
            solution = self.solve([name])[0].solution
        parent = self._parent_of(self.inputs.scenario(name))
        followed = solution.plan if firm.own_plan else parent and parent.solution.plan
        if firm.held_years == len(firm.years):
            raise InputError(
                f"All the years of {name} are typed, so it has no model to export."
            )
        if firm.held_years and followed is None:
            raise InputError(" ".join(solution.texts))
        return model_file(solution.as_staffed(firm), suffix, followed)

    def _study_scenario(self, name: str | None) -> Scenario:
        typed = self.inputs.settings.text(schema.STUDY_SCENARIO)
        if name is None and self.inputs.find(typed) is None:
            where = self.inputs.settings.cells[schema.STUDY_SCENARIO]
            raise InputError(
                [
                    Problem(
                        Severity.ERROR,
                        where,
                        f"There is no scenario '{typed}'. Name one, or clear the cell.",
                    )
                ]
            )
        scenario = self.inputs.scenario(name or typed)
        if scenario.errors:
            raise InputError(scenario.errors)
        return scenario

    def _assess(self, scenario: Scenario) -> risk.Risk:
        result = self.memory.current(scenario) or self.solve([scenario.name])[0]
        if not result.has_plan:
            raise NoPlanError(
                f"{scenario.name} has no plan to assess. {' '.join(result.solution.texts)}"
            )
        self.tell(f"{scenario.name}: playing {_chances(scenario).futures:,} futures")
        found = risk.assess(*_to_play(scenario, result))
        return (
            found
            if found.outlook.staffing_gain
            else replace(found, for_chance=self._staffed_for_chance(scenario))
        )

    def _staffed_for_chance(self, scenario: Scenario) -> StaffingGain | None:
        """What that would bring. It is only a hint, so its search is short, and a scenario that tries it says more."""
        if any(
            one.parent is scenario and one.draft and one.firm.spreads
            for one in self.inputs.scenarios.values()
        ):
            return None
        variant = self.inputs.variant(
            scenario,
            f"{scenario.name}, staffed for chance",
            [Change(schema.STAFF_FOR, schema.StaffFor.CHANCE.value)],
        )
        job = self._job(variant)
        job = replace(
            job,
            target_gap=max(job.target_gap, _HINT_GAP),
            time_limit=min(job.time_limit, _HINT_SECONDS),
        )
        result = SolvedScenario.of(variant, solve_all([job], self.tell, self.crew)[0])
        return (
            likely_range.outlook(*_to_play(variant, result)).staffing_gain
            if result.has_plan
            else None
        )

    def _solve(
        self, scenarios: Sequence[Scenario], later: Sequence[Firm] = ()
    ) -> list[SolvedScenario]:
        jobs: dict[str, Job] = {}
        solutions: dict[str, Solution] = {}
        for scenario in scenarios:
            try:
                jobs[scenario.name] = self._job(scenario)
            except InputError as error:
                if scenario.name == schema.BASE:
                    raise
                solutions[scenario.name] = Solution(
                    Status.INVALID,
                    messages=tuple(
                        Message(MessageKind.NO_PLAN, f"{one.where}: {one.text}")
                        for one in error.problems
                    ),
                )
        if jobs and self._will_draw:
            get_ready_to_draw(self.crew)
        solutions.update(
            zip(
                jobs,
                solve_all(list(jobs.values()), self.tell, self.crew, later),
                strict=True,
            )
        )
        return [
            SolvedScenario.of(scenario, solutions[scenario.name])
            for scenario in scenarios
        ]

    def _job(self, scenario: Scenario) -> Job:
        firm, settings, options = scenario.firm, scenario.settings, self.options
        try:
            solver = choose_solver(options.solver or settings.text(schema.SOLVER))
        except InputError as error:
            raise InputError(
                [Problem(Severity.ERROR, settings.cells[schema.SOLVER], str(error))]
            ) from None
        return Job(
            scenario.name,
            firm,
            solver,
            options.time_limit or settings.number(schema.TIME_LIMIT),
            settings.number(schema.TARGET_GAP) if options.gap is None else options.gap,
            options.method,
            [
                [
                    scenario.cell(schema.MIN_INCOME, p, year)
                    for year in range(len(firm.years))
                ]
                for p in range(len(firm.practices))
            ],
            self._parent_of(scenario),
            stored.solution if (stored := self.memory.current(scenario)) else None,
        )


def _to_play(
    scenario: Scenario, result: SolvedScenario
) -> tuple[Firm, Plan, likely_range.Chances, Plan | None]:
    plain = result.solution.forecast_plan(scenario.firm)
    assert result.shown_plan is not None
    return (
        scenario.as_lived.shown,
        result.shown_plan,
        _chances(scenario),
        plain and plain.shown(scenario.firm),
    )


def _range_for(scenario: Scenario) -> str:
    """What the likely range depends on, besides the plan. It has its own number of futures."""
    limits = (
        fingerprint(scenario.as_lived)
        if scenario.draft and scenario.firm.held_years
        else ""
    )
    return f"{VERSION} {replace(_chances(scenario), futures=0)}{limits}"


def _is_same(result: SolvedScenario, memory: Memory) -> bool:
    other = memory.results.get(result.name, result)
    return (other.fingerprint, other.solved_at) == (
        result.fingerprint,
        result.solved_at,
    )


def _chances(scenario: Scenario) -> likely_range.Chances:
    futures, seed, firm_spread, practice_spread = map(
        scenario.settings.number,
        (
            schema.FUTURES,
            schema.RANDOM_SEED,
            schema.FIRM_INCOME_SPREAD,
            schema.PRACTICE_INCOME_SPREAD,
        ),
    )
    return likely_range.Chances(int(futures), int(seed), firm_spread, practice_spread)
