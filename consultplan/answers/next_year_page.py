"""The Next year page says what to update once a plan has been adopted."""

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
    """Return the page that follows the adoption of the scenario with this name.

    `inputs` are those from before the step to the next year, and `problems` are those
    that the step brings. `remark` is empty, or a sentence with a space after it.
    """
    year = inputs.settings.years[0]
    rows: list[list[Entry]] = [
        [where, what] for where, what in _updates(inputs).items()
    ]
    for problem in problems[:_MOST_PROBLEMS]:
        rows.append([str(problem.where), problem.message])

    blocks: list[Block] = [
        Text(
            f"“{name}” is the adopted plan for {year}, and First year is now "
            f"{year + 1}. Update these, then solve.",
            Tone.STRONG,
        ),
        Text(
            f"{remark}It is kept on the Adopted plans sheet. Undo next year goes back."
        ),
        Table(
            title="To update",
            header=["Where", "What"],
            rows=rows,
            formats=[TEXT, TEXT],
            wraps=True,
        ),
    ]
    return Page(NEXT_YEAR, f"From {year} to {year + 1}", blocks)


def _updates(inputs: Inputs) -> dict[str, str]:
    """Return what to do, under the names of the tabs to do it on."""
    year = inputs.settings.years[0]
    updates = {
        schema.STAFF.name: f"Import or type the staff at the end of {year}.",
        schema.ACTUALS.name: f"Type {year}'s income. An import fills in the people.",
        f"{schema.DEMAND}, {schema.RATES}, {schema.COSTS}": (
            f"The amounts are still {inputs.settings.base_year}'s, and grow from "
            f"there. If you type {year}'s own, do it for incomes, prices, costs and "
            f"overheads alike, and set Base year to {year}."
        ),
        schema.KNOWN_MOVES.name: "Add those who have signed or given notice since.",
    }
    if not inputs.tables[schema.TEAM_MIX].rows:
        updates[schema.TEAM_MIX.name] = (
            "It is empty, so the mix of work will follow the new Staff."
        )
    if _any_scenario_names_a_year(inputs):
        updates[schema.SCENARIOS.name] = (
            "Some name a year. Move it on, if the change is still to come."
        )
    if inputs.tables[schema.OWN_PLAN].rows:
        updates[schema.OWN_PLAN.name] = (
            f"Its rows for {year} no longer count. Type your numbers for {year + 1}."
        )
    return updates


def _any_scenario_names_a_year(inputs: Inputs) -> bool:
    for scenario in inputs.scenarios.values():
        for change in scenario.changes:
            if change.part.year or change.parameter == schema.KNOWN_FROM:
                return True
    return False
