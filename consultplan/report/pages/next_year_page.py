"""The page of what to update once a plan has been adopted."""

from __future__ import annotations

from collections.abc import Sequence

from ... import schema
from ...analysis.adopted import Adopted
from ...errors import Problem
from ...inputs.loading import Inputs
from ..blocks import Block, Entry, Page, Table, Text
from ..formats import TEXT, WHOLE, YEAR, in_currency, money_format

NEXT_YEAR = "Next year"
_MOST_PROBLEMS = 30


def next_year_page(inputs: Inputs, adopted: Sequence[Adopted], problems: Sequence[Problem]) -> Page:
    """`inputs` are those of before the step, and `problems` those that it brings."""
    over, base_year = inputs.settings.years[0], inputs.settings.base_year
    name = next(one.result.name for one in adopted if one.year == over)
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
    if not inputs.tables[schema.TEAM_MIX.name].rows:
        steps.append(["Team mix", "It is empty, so the mix of work will follow the new Staff."])
    if any(
        one.part.year or one.parameter == schema.KNOWN_FROM.name for s in inputs.scenarios.values() for one in s.changes
    ):
        steps.append(["Scenarios", "Some name a year. Move it on, if the change is still to come."])
    steps += [[str(one.where), one.message] for one in problems[:_MOST_PROBLEMS]]
    plans: list[list[Entry]] = [
        [
            one.result.name,
            one.year,
            *(one.result.figures[figure][0] for figure in ("Profit", "Headcount")),
            one.adopted_at,
        ]
        for one in adopted
    ]
    header = ["Scenario", "Year", in_currency("Profit", inputs.currency), "Staff at its end", "Adopted"]
    blocks: list[Block] = [
        Text(
            f"“{name}” is the adopted plan for {over}, and First year is now {over + 1}. Update these, then solve.",
            "strong",
        ),
        Table("To update", ["Where", "What"], steps, [TEXT, TEXT]),
        Table("Adopted plans", header, plans, [TEXT, YEAR, money_format(row[2] for row in plans), WHOLE, TEXT]),
    ]
    return Page(NEXT_YEAR, inputs.settings.text("Firm") or "consultplan", blocks)
