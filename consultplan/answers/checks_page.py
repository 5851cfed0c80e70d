"""The page of problems in the input."""

from __future__ import annotations

from collections.abc import Sequence

from ..errors import Problem, Severity
from ..inputs.loading import Inputs
from ..report.blocks import Block, Entry, Page, Table, Text, Tone
from ..report.formats import TEXT
from .today_table import todays_firm
from .wording import tally

CHECKS = "Checks"
_MOST_ROWS = 2000


def checks_page(
    problems: Sequence[Problem],
    sheets: Sequence[str],
    byline: str,
    inputs: Inputs | None,
) -> Page:
    has_errors = any(problem.severity == Severity.ERROR for problem in problems)
    advice = (
        "Errors must be mended. Click a cell's name to go there."
        if has_errors
        else "The input can be solved."
    )
    blocks: list[Block] = [
        Text(f"{tally(problems)}. {advice}", Tone.ALERT if has_errors else Tone.STRONG)
    ]
    rows: list[list[Entry]] = [
        [
            one.severity.value,
            one.where if one.where.sheet in sheets else str(one.where),
            one.message,
        ]
        for one in problems[:_MOST_ROWS]
    ]
    if rows:
        blocks.append(
            Table(
                "",
                ["Kind", "Cell", "What was found, and what to do"],
                rows,
                [TEXT] * 3,
                wraps=True,
            )
        )
    return Page(CHECKS, byline, [*blocks, *(todays_firm(inputs) if inputs else ())])
