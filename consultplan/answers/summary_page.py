"""The report's first page names one plan to adopt, with its actions and its risks."""

from __future__ import annotations

from collections.abc import Sequence

from ..inputs.loading import Inputs
from ..report.blocks import Block, Charts, Page, Text, Tone
from ..results.solved_scenario import SolvedScenario
from ..schema import BASE
from .compare.comparison import compare
from .compare.verdicts import verdicts
from .scenario.scenario_page import answer
from .wording import status_sentence


def summary_page(
    inputs: Inputs, results: Sequence[SolvedScenario], its_page: Page, byline: str
) -> Page:
    """Return the report's first page. `its_page` is the recommended plan's own page."""
    by_name = {result.name: result for result in results}
    chosen = by_name[its_page.title]
    blocks: list[Block]
    if not chosen.has_plan:
        blocks = [Text(status_sentence(chosen.solution), Tone.ALERT)]
        blocks += [Text(text) for text in chosen.solution.texts]
        return Page("There is no plan to adopt", byline, blocks)

    all_verdicts = verdicts(inputs, compare(results, inputs.scenarios))
    parent = None if chosen.name == BASE else by_name.get(BASE)
    blocks = [verdict for verdict in all_verdicts if verdict.tone == Tone.STRONG]
    blocks += answer(inputs, chosen, parent)
    blocks += [block for block in its_page.blocks if isinstance(block, Charts)]
    title = f"The plan to adopt: {chosen.name}"
    return Page(title, byline, blocks, fits_one_page=True)
