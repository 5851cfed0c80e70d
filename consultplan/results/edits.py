"""Which typed values have changed since a scenario was solved, and what that did."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Iterator
from typing import NamedTuple

from .. import schema
from ..inputs.loading import Inputs, Scenario
from ..inputs.tables import Row
from ..inputs.values import shown
from ..money import in_words
from ..schema import Column, Tab
from ..version import VERSION
from .solved_scenario import SolvedScenario


class TypedCell(NamedTuple):
    """This is a value as it is shown, and the cell that it was typed in."""

    value: str
    cell: str


# This copy of an input says what each value is by a label, such as "Turnover for
# Analyst, 2028". Workbooks store the labels, so their form never changes.
Typed = dict[str, TypedCell]

_MOST_VALUES = 20_000
_MOST_TOLD = 3
_NOT_COPIED = (schema.SCENARIOS, schema.ACTUALS)
_OF_THE_OWN_PLAN = f"{schema.OWN_PLAN.name}: "
_ENDS_IN_A_YEAR = re.compile(r"\b\d{4}$")
_BLANK = "blank"


def typed_in(inputs: Inputs) -> Typed:
    """Copy the typed values by their meaning, so that moving a row changes nothing.

    The copy is empty for a firm that is too large to keep twice.
    """
    typed: Typed = {}
    for tab, table in inputs.tables.items():
        if tab in _NOT_COPIED:
            continue
        for row in table.rows:
            for label, entry in _labelled_values(tab, row):
                if label in typed:
                    both = f"{typed[label].value} and {entry.value}"
                    entry = entry._replace(value=both)
                typed[label] = entry
    if len(typed) > _MOST_VALUES:
        return {}
    return typed


def _labelled_values(tab: Tab, row: Row) -> Iterator[tuple[str, TypedCell]]:
    if tab is schema.SETTINGS:
        setting = schema.PARAMETER_BY_NAME.get(row.text(schema.SETTING))
        if setting and schema.SETTING_VALUE in row.values:
            yield setting.name, _typed_cell(row, schema.SETTING_VALUE, shown_as=setting)
        return

    keys = [row.text(schema.ITEM)]
    keys += [row.text(key).removesuffix(".0") for key in tab.keys]
    place = ", ".join(key for key in keys if key)
    for column in tab.values:
        if column is schema.ITEM or column not in row.values:
            continue
        label = f"{column.name} for {place}" if place else column.name
        if tab is schema.OWN_PLAN:
            label = _OF_THE_OWN_PLAN + label
        yield label, _typed_cell(row, column, shown_as=column)


def _typed_cell(row: Row, column: Column, shown_as: Column) -> TypedCell:
    return TypedCell(shown(row.values[column], shown_as), str(row.cell(column)))


def digest_of_typed(typed: Typed) -> str:
    """Return a short key for a copy, so that results from one input share theirs."""
    plain = {label: list(entry) for label, entry in typed.items()}
    return hashlib.sha256(repr((VERSION, plain)).encode()).hexdigest()[:16]


def is_for_each_year(label: str, column: Column) -> bool:
    """Tell whether a label is that of a value in this column, typed with no year."""
    return label.startswith(column.name) and not _ENDS_IN_A_YEAR.search(label)


def changed_values(then: Typed, now: Typed, scenario: Scenario) -> list[str]:
    """Describe each value that differs between two copies and acts on the scenario."""
    if not then or not now:
        return []
    edits = []
    for label in now | then:
        if label.startswith(_OF_THE_OWN_PLAN) and not scenario.firm.own_plan:
            continue
        old = then[label].value if label in then else _BLANK
        new = now[label].value if label in now else _BLANK
        if old != new:
            cell = now[label].cell if label in now else then[label].cell
            edits.append(f"{label} ({cell}) from {old} to {new}")
    return edits


def since_the_last_solve(
    before: SolvedScenario, after: SolvedScenario, edits: list[str]
) -> str:
    """Say what was changed between two solves, and what that did to the plan."""
    if before.changes != after.changes:
        rows = f"its rows on Scenarios from “{before.changes}” to “{after.changes}”"
        edits = [*edits, rows]
    if not edits:
        return ""
    told = "; ".join(edits[:_MOST_TOLD])
    if len(edits) > _MOST_TOLD:
        told += f"; and {len(edits) - _MOST_TOLD:,} more"
    return f"Changed since the last solve: {told}. {_effect(before, after)}"


def _effect(before: SolvedScenario, after: SolvedScenario) -> str:
    if not after.has_plan:
        return "Before that, there was a plan."
    old = before.totals
    new = after.totals
    other_years = "" if before.years == after.years else ", for other years"
    return (
        f"Profit went from {in_words(old.profit)} to {in_words(new.profit)}, "
        f"and hires from {old.hired:,.0f} to {new.hired:,.0f}{other_years}."
    )
