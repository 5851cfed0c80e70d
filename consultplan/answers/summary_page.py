"""The report's first page: the one plan to adopt, what to do next year, and what could go wrong."""

from __future__ import annotations

from collections.abc import Sequence

from ..inputs.loading import Inputs
from ..report.blocks import Block, Charts, Page, Text, Tone
from ..results.solved_scenario import SolvedScenario
from ..schema import BASE
from .compare import verdicts
from .compare.comparison import compare
from .scenario.scenario_page import answer
from .wording import status_sentence


def plan_to_adopt(inputs: Inputs, results: Sequence[SolvedScenario]) -> str:
    return verdicts.plan_to_adopt(compare(results, inputs.scenarios))


def summary_page(
    inputs: Inputs, results: Sequence[SolvedScenario], its_page: Page, byline: str
) -> Page:
    """`its_page` is that of the plan to adopt."""
    by_name = {one.name: one for one in results}
    chosen = by_name[its_page.title]
    if not chosen.has_plan:
        blocks: list[Block] = [
            Text(status_sentence(chosen.solution), Tone.ALERT),
            *map(Text, chosen.solution.texts),
        ]
        return Page("There is no plan to adopt", byline, blocks)
    frame = compare(results, inputs.scenarios).sort_values(
        "worth", ascending=False, kind="stable"
    )
    blocks = [
        *(
            one
            for one in verdicts.verdicts(inputs, by_name, frame)
            if one.tone == Tone.STRONG
        ),
        *answer(inputs, chosen, None if chosen.name == BASE else by_name.get(BASE)),
        *(block for block in its_page.blocks if isinstance(block, Charts)),
    ]
    return Page(f"The plan to adopt: {chosen.name}", byline, blocks, fits_one_page=True)
