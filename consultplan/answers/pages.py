"""The pages of one run, and which of them make up the report."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import Any

from .. import schema
from ..planning.run import Planning
from ..report.blocks import Page, without_repeats
from ..results.freshness import OutOfDate
from ..results.solved_scenario import SolvedScenario
from ..version import VERSION
from .actuals.actuals_page import actuals_page
from .assumptions_page import assumptions_page
from .compare.compare_page import compare_page
from .compare.comparison import compare, recommended_plan
from .drawing import draw_charts
from .scenario.scenario_page import scenario_page
from .studies import RISK, STUDIES
from .studies.study import Study, Subject
from .summary_page import summary_page


def complete_for_the_report(planning: Planning) -> None:
    """Solve what the report lacks, and assess the risk if there is a plan for that."""
    planning.solve_what_is_lacking()
    inputs = planning.inputs
    assessed = planning.freshness.current_study(RISK)
    name = (
        assessed.scenario if assessed else inputs.settings.text(schema.STUDY_SCENARIO)
    )
    scenario = inputs.find(name) or inputs.scenarios[schema.BASE]
    has_plan = planning.memory.results[scenario.name].has_plan
    if has_plan and RISK.title not in planning.findings:
        RISK.run(planning, scenario.name)


def _with_warning(page: Page, warning: OutOfDate | None) -> Page:
    return replace(page, warning=warning.value) if warning else page


class Pages:
    """Each page is made once, so that the sheets and the PDF share its drawn charts.

    Make this only when the solving is over.
    """

    def __init__(self, planning: Planning) -> None:
        self.planning = planning
        self._scenarios: dict[str, Page] = {}
        self._studies: dict[str, Page] = {}

    @cached_property
    def results(self) -> dict[str, SolvedScenario]:
        """Return each result by its scenario's name, marked if it is stale."""
        return {result.name: result for result in self.planning.results()}

    @property
    def byline(self) -> str:
        """Return the line under each title, which names the firm and the version."""
        inputs = self.planning.inputs
        firm = inputs.settings.text(schema.FIRM)
        if inputs.is_example:
            firm += " (synthetic example data)"
        made_by = f"consultplan {VERSION}"
        return f"{firm} · {made_by}" if firm else made_by

    @cached_property
    def compare(self) -> Page:
        """Return the page that sets the scenarios side by side."""
        results = list(self.results.values())
        return compare_page(self.planning.inputs, results, self.byline)

    @cached_property
    def against_actual(self) -> Page | None:
        """Return the page of plan against actual, once an adopted year is over."""
        inputs = self.planning.inputs
        adopted = self.planning.memory.adopted_before(inputs)
        if not adopted:
            return None
        new_plan = self._with_a_current_plan(adopted[-1].result.name)
        if new_plan is None:
            new_plan = self._with_a_current_plan(schema.BASE)
        page = actuals_page(inputs, adopted, new_plan, self.byline)
        return _with_warning(page, self.planning.freshness.tabs_warning)

    def _with_a_current_plan(self, name: str) -> SolvedScenario | None:
        result = self.results.get(name)
        return result if result and result.has_plan and not result.stale else None

    def scenario(self, name: str) -> Page:
        """Return the page of a scenario that has been solved."""
        if name not in self._scenarios:
            inputs = self.planning.inputs
            scenario = inputs.scenarios[name]
            parent = self.results.get(scenario.parent.name) if scenario.parent else None
            page = scenario_page(inputs, self.results[name], parent, self.byline)
            self._scenarios[name] = self._marked(page, name, study=None)
        return self._scenarios[name]

    @cached_property
    def current_studies(self) -> list[Study[Any]]:
        """Return the studies that were run now, or are stored and still hold."""
        return [
            study for study in STUDIES if study.findings_in(self.planning) is not None
        ]

    def study(self, study: Study[Any]) -> Page:
        """Return the page of one of the current studies."""
        if study.title not in self._studies:
            planning = self.planning
            name = planning.memory.studies[study.title].scenario
            subject = Subject(name, planning.inputs.currency, self.byline)
            page = study.page(study.findings_in(planning), subject)
            self._studies[study.title] = self._marked(page, name, study)
        return self._studies[study.title]

    def _marked(self, page: Page, name: str, study: Study[Any] | None) -> Page:
        scenario = self.planning.inputs.scenarios[name]
        warning = self.planning.freshness.page_warning(scenario, study)
        return _with_warning(page, warning)

    def report(self, in_full: bool) -> list[Page]:
        """Return the plan to adopt, the comparison, the risks and the assumptions.

        In full, every other scenario and study follows.
        """
        inputs = self.planning.inputs
        results = list(self.results.values())
        recommended = recommended_plan(compare(results, inputs.scenarios))
        its_page = self.scenario(recommended)
        summary = summary_page(inputs, results, its_page, self.byline)
        # The advice rests on every scenario, so it is out of date if any of them is.
        pages = [replace(summary, warning=self.compare.warning), its_page]
        if len(inputs.scenarios) > 1:
            pages.append(self.compare)
        studies = self.current_studies
        pages += [self.study(study) for study in studies if study.is_in_short_report]
        if self.against_actual:
            pages.append(self.against_actual)
        pages.append(assumptions_page(inputs, self.byline))
        pages = list(without_repeats(pages))
        if in_full:
            others = [name for name in inputs.scenarios if name != recommended]
            pages += [self.scenario(name) for name in others]
            further = [study for study in studies if not study.is_in_short_report]
            pages += [self.study(study) for study in further]
        return pages

    def draw(self, pages: Iterable[Page]) -> None:
        """Draw the charts of these pages, on every core."""
        draw_charts(pages, self.planning.crew, self.planning.tell)

    def pdf(self, in_full: bool) -> bytes:
        """Return the report as a PDF file."""
        from ..report.pdf import pdf_of  # ReportLab takes a while to load

        pages = self.report(in_full)
        self.draw(pages)
        self.planning.tell("Writing the report")
        return pdf_of(pages, f"Workforce plan · {self.byline}", in_full)
