"""The Checks page lists the problems in the input."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..errors import Problem, Severity
from ..inputs.loading import Inputs
from ..report.blocks import Block, Entry, Page, Table, Text, Tone
from ..report.formats import TEXT
from .today import in_a_sentence, todays_grades
from .wording import tally

CHECKS = "Checks"
_MOST_ROWS = 2000


def checks_page(
    problems: Sequence[Problem],
    sheets: Sequence[str],
    byline: str,
    inputs: Inputs | None,
) -> Page:
    """Return the page of problems, and of today's firm if the inputs could be read.

    A problem's cell is a link if it lies on one of `sheets`.
    """
    blocks: list[Block] = [_verdict(problems)]
    if problems:
        blocks.append(_problems_table(problems, sheets))
    if inputs:
        blocks += todays_firm(inputs)
    return Page(CHECKS, byline, blocks)


def todays_firm(inputs: Inputs) -> Iterator[Block]:
    """Yield what today's firm earns, and the table of its grades."""
    yield Text(in_a_sentence(inputs.today, inputs.currency))
    yield todays_grades(inputs.today, inputs.currency)


def _verdict(problems: Sequence[Problem]) -> Text:
    if any(problem.severity == Severity.ERROR for problem in problems):
        advice = "Errors must be mended. Click a cell's name to go there."
        return Text(f"{tally(problems)}. {advice}", Tone.ALERT)
    return Text(f"{tally(problems)}. The input can be solved.", Tone.STRONG)


def _problems_table(problems: Sequence[Problem], sheets: Sequence[str]) -> Table:
    rows: list[list[Entry]] = []
    for problem in problems[:_MOST_ROWS]:
        can_link = problem.where.sheet in sheets
        cell = problem.where if can_link else str(problem.where)
        rows.append([problem.severity.value, cell, problem.message])
    return Table(
        title="",
        header=["Kind", "Cell", "What was found, and what to do"],
        rows=rows,
        formats=[TEXT, TEXT, TEXT],
        wraps=True,
    )
