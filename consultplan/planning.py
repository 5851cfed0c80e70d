"""One run on one input. The buttons, the command line and notebooks all come through here."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from . import schema
from .analysis import risk, studies
from .analysis.result import SolvedScenario
from .errors import InputError, Problem
from .excel.memory import Memory, Study
from .inputs.grid import Grid
from .inputs.loading import Scenario, read_inputs
from .model.verifier import broken_rules
from .report.blocks import Page
from .report.compare_page import compare_page
from .report.risk_page import RISK, risk_page
from .report.scenario_page import scenario_page
from .report.study_pages import PYRAMID_PRICE, SENSITIVITY, pyramid_page, sensitivity_page
from .solving import Job, Method, Solution, Tell, choose_solver, solve_all
from .version import VERSION

_STUDIES = {PYRAMID_PRICE: (studies.pyramid_price, pyramid_page), SENSITIVITY: (studies.sensitivity, sensitivity_page)}


@dataclass(frozen=True)
class Options:
    """What is given here wins over the Settings tab and over scenarios."""

    time_limit: float | None = None
    gap: float | None = None
    solver: str | None = None
    method: Method = "auto"

    def __post_init__(self) -> None:
        if self.time_limit is not None and not 0 < self.time_limit <= 1e6:
            raise InputError(f"The time limit is {self.time_limit:g}. Give seconds, above 0 and up to a million.")
        if self.gap is not None and not 0 <= self.gap <= 1:
            raise InputError(f"The gap is {self.gap:g}. Give a fraction from 0 to 1: 0.001 is 0.1%.")
        if self.method not in ("auto", "single"):
            raise InputError(f"The method is '{self.method}'. Choose auto or single.")
        if self.solver is not None:
            choose_solver(self.solver)


class NoPlanError(Exception):
    """What was asked for needs a plan, and the scenario has none."""


class Planning:
    def __init__(
        self,
        grids: Sequence[Grid],
        memory: Memory | None = None,
        options: Options | None = None,
        tell: Tell = lambda _: None,
    ) -> None:
        self.grids, self.inputs = grids, read_inputs(grids)
        self.memory, self.options, self.tell = memory or Memory(), options or Options(), tell
        self.solved: list[SolvedScenario] = []  # in this run
        self.study_pages: dict[str, Page] = {}  # made in this run
        # By scenario, with None for Compare. Kept so that the sheets and the PDF share their drawn charts.
        self._pages: dict[str | None, Page] = {}
        self.memory.results = {name: one for name, one in self.memory.results.items() if name in self.inputs.scenarios}

    @property
    def is_example(self) -> bool:
        return self.inputs.settings.text("Firm") == schema.EXAMPLE_FIRM

    @property
    def currency(self) -> str:
        return self.inputs.settings.text("Currency")

    @property
    def byline(self) -> str:
        firm = self.inputs.settings.text("Firm") + (" (synthetic example data)" if self.is_example else "")
        return " · ".join(filter(None, [firm, f"consultplan {VERSION}"]))

    def solve(self, names: Iterable[str] | None = None) -> list[SolvedScenario]:
        """Base and every scenario, unless some are named."""
        results = self._solve(self.inputs.chosen(names))
        self._pages.clear()
        for result in results:
            # Stopping a run mustn't cost a plan that an earlier one found.
            if result.has_plan or not result.solution.interrupted or self.current(result.name) is None:
                self.memory.results[result.name] = result
                self.solved.append(result)
        return results

    def moved_to(self, grids: Sequence[Grid]) -> Planning:
        """This run, for the same input as laid out in a new workbook, so that messages name that one's cells."""
        moved = Planning(grids, self.memory, self.options, self.tell)
        moved.solved, moved.study_pages = self.solved, self.study_pages
        return moved

    def results(self) -> list[SolvedScenario]:
        """This run's and earlier ones, in the scenarios' order."""
        known = self.memory.results
        return [
            replace(known[name], stale=known[name].fingerprint != scenario.fingerprint)
            for name, scenario in self.inputs.scenarios.items()
            if name in known
        ]

    def current(self, name: str) -> SolvedScenario | None:
        """The stored plan, if it is for today's inputs and passes the verifier again."""
        result, scenario = self.memory.results.get(name), self.inputs.scenarios[name]
        if result is None or result.solution.plan is None or result.fingerprint != scenario.fingerprint:
            return None
        return None if broken_rules(scenario.firm, result.solution.plan, result.solution.objective) else result

    def study(self, title: str, name: str | None = None) -> Page:
        """The pyramid's price, the sensitivity or the risk of a scenario."""
        scenario = self._study_scenario(name)
        if title == RISK:
            page, rows = self._risk_page(scenario), []
        else:
            run, page_of = _STUDIES[title]
            frame = run(self.inputs, scenario, self._solve)
            if pd.isna(frame["profit"].iloc[0]):
                raise NoPlanError(f"{scenario.name} has no plan to study. {' '.join(frame['messages'].iloc[0])}")
            page, rows = page_of(frame, scenario.name, self.currency, self.byline), frame.to_dict("records")
        self.memory.studies[title] = Study(scenario.name, scenario.fingerprint, rows)
        self.study_pages[title] = page
        return page

    def compare_page(self) -> Page:
        if None not in self._pages:
            self._pages[None] = compare_page(self.inputs, self.results(), self.byline)
        return self._pages[None]

    def scenario_page(self, name: str) -> Page:
        if name not in self._pages:
            self._pages[name] = scenario_page(self.inputs.scenarios[name], self.memory.results[name], self.byline)
        return self._pages[name]

    def report_pages(self) -> list[Page]:
        """The comparison, each scenario, the studies that are still current, and the risk. Solves what it lacks."""
        solved = {result.name for result in self.solved}
        if lacking := [name for name in self.inputs.scenarios if name not in solved and not self.current(name)]:
            self.solve(lacking)
        pages = [self.compare_page(), *map(self.scenario_page, self.inputs.scenarios)]
        for title, (_, page_of) in _STUDIES.items():
            if study := self._current_study(title):
                pages.append(page_of(pd.DataFrame(study.rows), study.scenario, self.currency, self.byline))
        assessed = self._current_study(RISK)
        name = assessed.scenario if assessed else self.inputs.settings.text("Study scenario")
        scenario = self.inputs.find(name) or self.inputs.scenarios[schema.BASE]
        if self.memory.results[scenario.name].has_plan:
            pages.append(self.study_pages.get(RISK) or self._risk_page(scenario))
        return pages

    def _current_study(self, title: str) -> Study | None:
        study = self.memory.studies.get(title)
        scenario = study and self.inputs.scenarios.get(study.scenario)
        return study if study and scenario and scenario.fingerprint == study.fingerprint else None

    def _study_scenario(self, name: str | None) -> Scenario:
        typed = self.inputs.settings.text("Study scenario")
        if name is None and self.inputs.find(typed) is None:
            where = self.inputs.settings.cells["Study scenario"]
            raise InputError([Problem("Error", where, f"There is no scenario '{typed}'. Name one, or clear the cell.")])
        scenario = self.inputs.scenario(name or typed)
        if scenario.errors:
            raise InputError(scenario.errors)
        return scenario

    def _risk_page(self, scenario: Scenario) -> Page:
        solution = (self.current(scenario.name) or self.solve([scenario.name])[0]).solution
        if solution.plan is None:
            raise NoPlanError(f"{scenario.name} has no plan to assess. {' '.join(solution.messages)}")
        futures, seed, firm_spread, practice_spread = map(
            scenario.settings.number, ("Futures", "Random seed", "Firm income spread", "Practice income spread")
        )
        self.tell(f"{scenario.name}: playing {futures:,.0f} futures")
        chances = risk.Chances(int(futures), int(seed), firm_spread, practice_spread)
        return risk_page(risk.assess(scenario.firm, solution.plan, chances), scenario.name, self.currency, self.byline)

    def _solve(self, scenarios: Sequence[Scenario]) -> list[SolvedScenario]:
        jobs: dict[str, Job] = {}
        solutions: dict[str, Solution] = {}
        for scenario in scenarios:
            try:
                jobs[scenario.name] = self._job(scenario)
            except InputError as error:
                if scenario.name == schema.BASE:
                    raise
                solutions[scenario.name] = Solution(
                    "invalid", messages=tuple(f"{one.where}: {one.text}" for one in error.problems)
                )
        solutions.update(zip(jobs, solve_all(list(jobs.values()), self.tell), strict=True))
        return [SolvedScenario.of(scenario, solutions[scenario.name]) for scenario in scenarios]

    def _job(self, scenario: Scenario) -> Job:
        firm, settings, options = scenario.firm, scenario.settings, self.options
        try:
            solver = choose_solver(options.solver or settings.text("Solver"))
        except InputError as error:
            raise InputError([Problem("Error", settings.cells["Solver"], str(error))]) from None
        return Job(
            scenario.name,
            firm,
            solver,
            options.time_limit or settings.number("Time limit"),
            settings.number("Target gap") if options.gap is None else options.gap,
            options.method,
            lambda practice, year: str(scenario.cell("Min income", practice, year)),
        )
