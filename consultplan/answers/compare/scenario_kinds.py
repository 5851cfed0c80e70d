"""A scenario's kind of change decides what it is set against, and if it can win."""

from __future__ import annotations

from collections.abc import Mapping
from enum import Enum, auto
from typing import NamedTuple

from ... import schema
from ...inputs.loading import Scenario
from ...inputs.structure import Slice

# These change how a scenario is searched or shown, and not what it is.
BESIDE_THE_POINT = {
    schema.SOLVER,
    schema.TIME_LIMIT,
    schema.TARGET_GAP,
    schema.FUTURES,
    schema.RANDOM_SEED,
    schema.FIRM,
    schema.CURRENCY,
    schema.WORKING_HOURS,
    schema.PARTNERS_SHARE_THE_PROFIT,
    schema.PROFIT_TARGET,
}
_OF_METHOD = {
    schema.ROUNDING,
    schema.REMAINDERS,
    schema.WORK_SOLD,
    schema.LOOK_AHEAD,
    schema.YEARS,
    *BESIDE_THE_POINT,
}
# The firm chooses these. A change to any parameter that isn't listed is an event.
_CHOSEN = {
    *schema.LIMITS.values,
    *schema.PYRAMID.values,
    schema.PYRAMID_PENALTY,
    schema.PROMOTION_POLICY,
    schema.STAFF_FOR,
    schema.STAFFING_LEVEL,
    schema.MAX_OVERTIME,
    schema.MAX_SUBCONTRACTED,
    schema.TRANSFERS,
    schema.MAX_SHORT,
    schema.OWN_NUMBERS,
}


class ScenarioKind(Enum):
    """This is how a scenario differs from its reference. Compare keeps this order."""

    CHOICE = auto()  # what the firm could choose
    EVENT = auto()  # what could happen to it
    BOTH = auto()
    METHOD = auto()  # the same firm, counted or searched another way


class _Substance(NamedTuple):
    """This is what a change does, wherever it was typed."""

    parameter: schema.Column
    value: schema.Value
    multiplies: bool
    part: Slice
    onwards: bool


def reference_of(
    scenario: Scenario, scenarios: Mapping[str, Scenario]
) -> tuple[Scenario | None, ScenarioKind]:
    """Return the scenario to set this one against, and the kind of change from that.

    The reference is the parent, so Base has none. But a scenario that adds a choice to
    the very events of a sibling is set against that sibling, to show the choice alone.
    """
    changes = _changes_of_substance(scenario)
    events = {change for change in changes if change.parameter not in _CHOSEN}
    if not changes:
        return scenario.parent, ScenarioKind.METHOD
    if events == changes:
        return scenario.parent, ScenarioKind.EVENT
    if all(event.parameter == schema.KNOWN_FROM for event in events):
        return scenario.parent, ScenarioKind.CHOICE

    for other in scenarios.values():
        if other.parent is scenario.parent and _changes_of_substance(other) == events:
            return other, ScenarioKind.CHOICE
    return scenario.parent, ScenarioKind.BOTH


def _changes_of_substance(scenario: Scenario) -> set[_Substance]:
    """Return a scenario's own changes, without those that are only of method."""
    changes = set()
    for change in scenario.own_changes:
        if change.parameter not in _OF_METHOD:
            substance = _Substance(
                parameter=change.parameter,
                value=change.value,
                multiplies=change.multiplies,
                part=change.part,
                onwards=change.onwards,
            )
            changes.add(substance)
    return changes
