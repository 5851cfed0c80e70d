"""The page of what to update once a plan has been adopted."""

from __future__ import annotations

from collections.abc import Sequence

from .. import schema
from ..errors import Problem
from ..inputs.loading import Inputs
from ..report.blocks import Block, Entry, Page, Table, Text, Tone
from ..report.formats import TEXT

NEXT_YEAR = "Next year"
_MOST_PROBLEMS = 30


def next_year_page(
    inputs: Inputs, name: str, remark: str, problems: Sequence[Problem]
) -> Page:
    """`inputs` are those of before the step, and `problems` those that it brings."""
    over, base_year = inputs.settings.years[0], inputs.settings.base_year
    steps: list[list[Entry]] = [
        ["Staff", f"Import or type the staff at the end of {over}."],
        ["Actuals", f"Type {over}'s income. An import fills in the people."],
        [
            "Demand, Rates, Costs",
            f"The amounts are still {base_year}'s, and grow from there. If you type {over}'s own, do it for incomes, "
            f"prices, costs and overheads alike, and set Base year to {over}.",
        ],
        ["Known moves", "Add those who have signed or given notice since."],
    ]
    if not inputs.tables[schema.TEAM_MIX].rows:
        steps.append(
            ["Team mix", "It is empty, so the mix of work will follow the new Staff."]
        )
    if any(
        one.part.year or one.parameter == schema.KNOWN_FROM
        for s in inputs.scenarios.values()
        for one in s.changes
    ):
        steps.append(
            [
                "Scenarios",
                "Some name a year. Move it on, if the change is still to come.",
            ]
        )
    if inputs.tables[schema.OWN_PLAN].rows:
        steps.append(
            [
                "Own plan",
                f"Its rows for {over} no longer count. Type your numbers for {over + 1}.",
            ]
        )
    steps += [[str(one.where), one.message] for one in problems[:_MOST_PROBLEMS]]
    blocks: list[Block] = [
        Text(
            f"“{name}” is the adopted plan for {over}, and First year is now {over + 1}. Update these, then solve.",
            Tone.STRONG,
        ),
        Text(
            f"{remark}It is kept on the Adopted plans sheet. Undo next year goes back."
        ),
        Table("To update", ["Where", "What"], steps, [TEXT, TEXT], wraps=True),
    ]
    return Page(NEXT_YEAR, f"From {over} to {over + 1}", blocks)
