"""The pages of a run. Each is made once, so that the sheets and the PDF share their drawn charts."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from .. import schema
from ..answers.actuals.actuals_page import actuals_page
from ..answers.assumptions_page import assumptions_page
from ..answers.compare.compare_page import compare_page
from ..answers.drawing import draw_charts
from ..answers.scenario.scenario_page import scenario_page
from ..answers.studies.risk_page import risk_page
from ..answers.studies.sensitivity import pyramid_page, sensitivity_page
from ..answers.studies.variants import IF_WRONG, PYRAMID_PRICE, RISK, SENSITIVITY
from ..answers.studies.wrong_page import wrong_page
from ..answers.summary_page import plan_to_adopt, summary_page
from ..report.blocks import Page, without_repeats
from ..results.solved_scenario import SolvedScenario
from ..schema import BASE
from ..version import VERSION
from .run import Planning

_STUDY_PAGES = {
    PYRAMID_PRICE: pyramid_page,
    SENSITIVITY: sensitivity_page,
    IF_WRONG: wrong_page,
}


@dataclass
class Pages:
    """Make it once the solving is over."""

    planning: Planning
    _scenarios: dict[str, Page] = field(default_factory=dict)
    _studies: dict[str, Page] = field(default_factory=dict)

    @property
    def byline(self) -> str:
        inputs = self.planning.inputs
        firm = inputs.settings.text(schema.FIRM) + (
            " (synthetic example data)" if inputs.is_example else ""
        )
        return " · ".join(filter(None, [firm, f"consultplan {VERSION}"]))

    @cached_property
    def compare(self) -> Page:
        return compare_page(self.planning.inputs, self.planning.results(), self.byline)

    @cached_property
    def against_actual(self) -> Page | None:
        """Once an adopted plan's first year is over."""
        inputs, adopted = (
            self.planning.inputs,
            self.planning.memory.adopted_before(self.planning.inputs),
        )
        if not adopted:
            return None
        found = (self._results.get(name) for name in (adopted[-1].result.name, BASE))
        new = next(
            (one for one in found if one and one.has_plan and not one.stale), None
        )
        return actuals_page(inputs, adopted, new, self.byline)

    @cached_property
    def _results(self) -> dict[str, SolvedScenario]:
        return {one.name: one for one in self.planning.results()}

    def scenario(self, name: str) -> Page:
        if name not in self._scenarios:
            inputs, parent = (
                self.planning.inputs,
                self.planning.inputs.scenarios[name].parent,
            )
            self._scenarios[name] = scenario_page(
                inputs,
                self._results[name],
                self._results.get(parent.name) if parent else None,
                self.byline,
            )
        return self._scenarios[name]

    def study(self, title: str) -> Page:
        if title not in self._studies:
            study, risk = self.planning.memory.studies[title], self.planning.risk
            heading = study.scenario, self.planning.inputs.currency, self.byline
            if title == RISK and risk:
                self._studies[title] = risk_page(risk, *heading)
            else:
                self._studies[title] = _STUDY_PAGES[title](
                    pd.DataFrame(study.rows), *heading
                )
        return self._studies[title]

    @property
    def current_studies(self) -> list[str]:
        """Those that can be shown: the stored ones that are for today's inputs, and a risk assessed in this run."""
        planning = self.planning
        stored = [
            title
            for title in _STUDY_PAGES
            if planning.memory.current_study(title, planning.inputs)
        ]
        return [*stored, RISK] if planning.risk else stored

    def draw(self, pages: Iterable[Page]) -> None:
        draw_charts(pages, self.planning.crew, self.planning.tell)

    def pdf(self, in_full: bool) -> bytes:
        from ..report.pdf import pdf_of  # ReportLab takes a while to load

        self.draw(chosen := self.report(in_full))
        self.planning.tell("Writing the report")
        return pdf_of(chosen, f"Workforce plan · {self.byline}", in_full)

    def report(self, in_full: bool) -> list[Page]:
        """The plan to adopt, the comparison, the risk and the assumptions. In full, also each scenario and study."""
        inputs, results = self.planning.inputs, self.planning.results()
        chosen = self.scenario(plan_to_adopt(inputs, results))
        pages = [summary_page(inputs, results, chosen, self.byline), chosen]
        pages += [self.compare] if len(inputs.scenarios) > 1 else []
        pages += [
            self.study(title)
            for title in (RISK, IF_WRONG)
            if title in self.current_studies
        ]
        pages += [
            *filter(None, [self.against_actual]),
            assumptions_page(inputs, self.byline),
        ]
        pages = list(without_repeats(pages))
        if in_full:
            pages += [
                self.scenario(name) for name in inputs.scenarios if name != chosen.title
            ]
            pages += [
                self.study(title)
                for title in (PYRAMID_PRICE, SENSITIVITY)
                if title in self.current_studies
            ]
        return pages
