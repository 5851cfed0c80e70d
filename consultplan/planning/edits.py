"""Which typed values have changed since a scenario was last solved, and what that did to its plan."""

from __future__ import annotations

from collections.abc import Iterator

from .. import schema
from ..inputs.loading import Inputs, Scenario
from ..inputs.tables import Row
from ..inputs.values import shown
from ..money import in_words
from ..results.solved_scenario import SolvedScenario
from ..schema import Tab

Typed = dict[
    str, list[str]
]  # what a value is, in words -> the value as shown, and its cell

_MOST_VALUES, _MOST_TOLD = 20_000, 3
_LABELS = {schema.SETTINGS: schema.SETTING, schema.OVERHEADS: schema.ITEM}
_NO_INPUT = (schema.SCENARIOS, schema.ACTUALS)


def typed_in(inputs: Inputs) -> Typed:
    """By meaning, so that moving a row changes nothing. Empty for a firm that is too large to keep twice."""
    typed: Typed = {}
    for table in (
        table for table in inputs.tables.values() if table.tab not in _NO_INPUT
    ):
        for what, value, cell in (
            one for row in table.rows for one in _values_of(table.tab, row)
        ):
            typed[what] = [
                f"{typed[what][0]} and {value}" if what in typed else value,
                cell,
            ]
    return typed if len(typed) <= _MOST_VALUES else {}


def _values_of(tab: Tab, row: Row) -> Iterator[tuple[str, str, str]]:
    label = _LABELS.get(tab)
    keys = [
        row.text(label) if label else "",
        *(row.text(one).removesuffix(".0") for one in tab.keys),
    ]
    for column in (one for one in tab.values if one in row.values and one is not label):
        value, cell = row.values[column], str(row.cell(column))
        if tab is not schema.SETTINGS:
            place = ", ".join(filter(None, keys))
            own = f"{tab.name}: " if tab is schema.OWN_PLAN else ""
            yield (
                own + column.name + (f" for {place}" if place else ""),
                shown(value, column),
                cell,
            )
        elif keys[0] in schema.PARAMETER_BY_NAME:
            yield keys[0], shown(value, schema.PARAMETER_BY_NAME[keys[0]]), cell


def since_the_last_solve(
    before: SolvedScenario,
    now: SolvedScenario,
    was: Typed,
    is_now: Typed,
    one: Scenario,
) -> str:
    edits = [
        f"{what} ({(is_now.get(what) or was[what])[1]}) from {old} to {new}"
        for what in ({**is_now, **was} if was and is_now else ())
        if (old := was.get(what, ["blank"])[0])
        != (new := is_now.get(what, ["blank"])[0])
        and (one.firm.own_plan or not what.startswith(schema.OWN_PLAN.name))
    ]
    edits += [f"its rows on Scenarios from “{before.changes}” to “{now.changes}”"] * (
        before.changes != now.changes
    )
    if not edits:
        return ""
    more = f"; and {len(edits) - _MOST_TOLD:,} more" if len(edits) > _MOST_TOLD else ""
    return f"Changed since the last solve: {'; '.join(edits[:_MOST_TOLD])}{more}. {_effect(before, now)}"


def _effect(before: SolvedScenario, now: SolvedScenario) -> str:
    if not now.has_plan:
        return "Before that, there was a plan."
    profits, hires = (
        [one.totals.named(name) for one in (before, now)]
        for name in ("profit", "hired")
    )
    other_years = "" if before.years == now.years else ", for other years"
    return (
        f"Profit went from {in_words(profits[0])} to {in_words(profits[1])}, and hires from {hires[0]:,.0f} to "
        f"{hires[1]:,.0f}{other_years}."
    )
