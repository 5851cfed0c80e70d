"""The pages of a run. Each is made once, so that the sheets and the PDF share their drawn charts."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from ..analysis.studies import PYRAMID_PRICE, RISK, SENSITIVITY
from ..report.blocks import Page
from ..report.compare_page import compare_page
from ..report.drawing import draw_charts
from ..report.risk_page import risk_page
from ..report.scenario_page import scenario_page
from ..report.study_pages import pyramid_page, sensitivity_page
from ..version import VERSION
from .run import Planning

_STUDY_PAGES = {PYRAMID_PRICE: pyramid_page, SENSITIVITY: sensitivity_page}


@dataclass
class Pages:
    """Make it once the solving is over."""

    planning: Planning
    _scenarios: dict[str, Page] = field(default_factory=dict)
    _studies: dict[str, Page] = field(default_factory=dict)

    @property
    def byline(self) -> str:
        inputs = self.planning.inputs
        firm = inputs.settings.text("Firm") + (" (synthetic example data)" if inputs.is_example else "")
        return " · ".join(filter(None, [firm, f"consultplan {VERSION}"]))

    @cached_property
    def compare(self) -> Page:
        return compare_page(self.planning.inputs, self.planning.results(), self.byline)

    def scenario(self, name: str) -> Page:
        if name not in self._scenarios:
            self._scenarios[name] = scenario_page(self.planning.inputs, self.planning.memory.results[name], self.byline)
        return self._scenarios[name]

    def study(self, title: str) -> Page:
        if title not in self._studies:
            study, risk = self.planning.memory.studies[title], self.planning.risk
            heading = study.scenario, self.planning.inputs.currency, self.byline
            if title == RISK and risk:
                self._studies[title] = risk_page(risk, *heading)
            else:
                self._studies[title] = _STUDY_PAGES[title](pd.DataFrame(study.rows), *heading)
        return self._studies[title]

    @property
    def current_studies(self) -> list[str]:
        """Those that can be shown: the stored ones that are for today's inputs, and a risk assessed in this run."""
        planning = self.planning
        stored = [title for title in _STUDY_PAGES if planning.memory.current_study(title, planning.inputs)]
        return [*stored, RISK] if planning.risk else stored

    def draw(self, pages: Iterable[Page]) -> None:
        draw_charts(pages, self.planning.crew, self.planning.tell)

    def report(self) -> list[Page]:
        """The comparison, each scenario, the studies that are still current, and the risk."""
        studies = map(self.study, self.current_studies)
        return [self.compare, *map(self.scenario, self.planning.inputs.scenarios), *studies]
