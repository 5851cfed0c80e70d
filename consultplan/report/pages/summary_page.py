"""The report's first page: what should we do, and what could go wrong."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ...analysis import figures
from ...analysis.comparison import compare
from ...analysis.result import SolvedScenario
from ...analysis.risk import TOPPED_UP, Risk
from ...inputs.loading import Inputs
from ...schema import BASE
from ..blocks import Block, Charts, Page, Text
from ..charts.plan_charts import plan_charts
from ..wording import status_sentence
from . import verdicts
from .headline import cautions, doubts, headline
from .plan_tables import PlanTables
from .remarks import remarks
from .risk_page import for_chance
from .scenario_page import key_figures

_TITLE = "What to do, and what could go wrong"
_OFTEN = 0.1  # of the futures


def summary_page(
    inputs: Inputs, results: Sequence[SolvedScenario], risk: Risk | None, safest: str, byline: str
) -> Page:
    """`risk` is Base's. `safest` is the verdict of If we're wrong, where that is current."""
    base, currency = next(one for one in results if one.name == BASE), inputs.currency
    if base.shown_plan is None:
        return Page(_TITLE, byline, [Text(status_sentence(base.solution), "alert"), *map(Text, base.solution.messages)])
    firm, plan = inputs.scenarios[BASE].firm.shown, base.shown_plan
    yearly, frame = figures.by_year(firm, plan), compare(results, inputs.scenarios)
    blocks: list[Block] = [
        *doubts(inputs, BASE),
        headline(base, currency),
        key_figures(base, currency),
        *PlanTables(firm, plan, yearly, base.totals, currency).next_year(),
        *cautions(firm, plan),
        *remarks(firm, plan, inputs.today),
        Charts(plan_charts(firm, plan, yearly)[:2]),
    ]
    hint = for_chance(risk, currency) if risk else ()
    choices = [*map(Text, verdicts.choices(frame, currency)), *hint]
    dangers = [*_dangers(risk), *verdicts.events(frame, currency), *filter(None, [safest])]
    for title, texts in (
        ("What else the firm could choose", choices),
        ("What could go wrong", list(map(Text, dangers))),
    ):
        blocks += [Text(title, "heading"), *texts] if texts else []
    return Page(_TITLE, byline, blocks, fits_one_page=True)


def _dangers(risk: Risk | None) -> Iterator[str]:
    if risk and (missed := risk.misses_minimum[TOPPED_UP]) >= _OFTEN:
        yield f"In {missed:.0%} of the futures the firm misses its Min income in some year."
