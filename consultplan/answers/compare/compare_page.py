"""The Compare page shows what the firm could choose, and what could happen to it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ...inputs.loading import Inputs
from ...report.blocks import Block, Charts, Page, Text, Tone
from ...results.freshness import OutOfDate
from ...results.solved_scenario import SolvedScenario
from ...solving import Status
from ..scenario.cautions import doubts
from ..wording import counted
from .compare_charts import compare_charts
from .compare_table import compare_table, table_notes
from .comparison import Comparison, compare
from .verdicts import verdicts

_MOST_UNSOLVED = 5  # to name


def compare_page(
    inputs: Inputs, results: Sequence[SolvedScenario], byline: str
) -> Page:
    """Return the page that sets each of the results against its parent's."""
    comparison = compare(results, inputs.scenarios)
    blocks: list[Block] = [
        *verdicts(inputs, comparison),
        *doubts(inputs),
        *_not_solved_yet(inputs, results),
        compare_table(comparison, inputs.currency),
    ]
    for result in results:
        if not result.has_plan:
            reasons = " ".join(result.solution.texts)
            blocks.append(Text(f"{result.name}: {reasons}", Tone.ALERT))

    if comparison.planned:
        blocks.append(Text(table_notes(comparison), Tone.QUIET))
        if len(comparison.planned) > 1:
            charts = compare_charts(comparison, list(inputs.scenarios), inputs.currency)
            blocks.append(Charts(charts))
        blocks.append(Text(_searches(comparison), Tone.QUIET, sheet_only=True))
    return Page("Compare", byline, blocks, warning=_warning(results))


def _not_solved_yet(
    inputs: Inputs, results: Sequence[SolvedScenario]
) -> Iterator[Text]:
    solved = {result.name for result in results}
    unsolved = [name for name in inputs.scenarios if name not in solved]
    if not unsolved:
        return
    names = ", ".join(unsolved[:_MOST_UNSOLVED])
    if len(unsolved) > _MOST_UNSOLVED:
        names += ", …"
    count = counted(len(unsolved), "scenario")
    yield Text(f"{count} not solved yet: {names}.", Tone.QUIET)


def _searches(comparison: Comparison) -> str:
    """Say how near to the best the plans are proven to be, and how long they took."""
    results = [standing.result for standing in comparison.by_worth().planned]
    widest_gap = max(result.solution.gap or 0 for result in results)
    seconds = sum(result.solution.seconds for result in results)
    unproven = [
        result.name for result in results if result.solution.status != Status.OPTIMAL
    ]

    text = f"On its own terms, no plan can be beaten by more than {widest_gap:.2%}."
    if unproven:
        text += f" Short of the Target gap: {', '.join(unproven)}."
    return f"{text} They took {seconds:.1f} seconds."


def _warning(results: Sequence[SolvedScenario]) -> str:
    """Say why the page is out of date, or return no text if it isn't."""
    if any(result.corrected for result in results):
        return OutOfDate.CORRECTED.value
    if stale := sum(result.stale for result in results):
        return (
            f"Out of date: the inputs of {counted(stale, 'scenario')} changed after "
            "solving. Solve all scenarios."
        )
    return ""
