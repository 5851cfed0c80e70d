"""This module finds which scenario each one is based on."""

from __future__ import annotations

from collections.abc import Sequence

from ..errors import Address, Problem, Severity
from ..schema import BASE
from .names import did_you_mean, key
from .scenarios_tab import Definition


def parents_first(definitions: Sequence[Definition]) -> list[tuple[Definition, str]]:
    """Return each definition with its parent's name, every parent before its children.

    One whose parent is unknown, in doubt or itself gets an error, and Base as parent.
    """
    names = [BASE, *(definition.name for definition in definitions)]
    parents = {
        definition.name: _parent_of(definition, names) for definition in definitions
    }
    for name in _report_circles(definitions, parents):
        parents[name] = BASE

    def depth(definition: Definition) -> int:
        return len(_ancestors(definition.name, parents))

    ordered = sorted(definitions, key=depth)
    return [(definition, parents[definition.name]) for definition in ordered]


def _parent_of(definition: Definition, names: list[str]) -> str:
    if not definition.based_on:
        return BASE
    first, *others = definition.based_on
    typed = str(first.value)
    for other in others:
        if key(str(other.value)) != key(typed):
            text = f"{first.cell} bases this scenario on another. Keep one."
            _add_error(definition, other.cell, text)
    if typed in names:
        return typed
    alike = [name for name in names if key(name) == key(typed)]
    if len(alike) == 1:
        return alike[0]
    guess = did_you_mean(typed, names)
    text = f"There is no scenario '{typed}' to base this one on.{guess}"
    _add_error(definition, first.cell, text)
    return BASE


def _report_circles(
    definitions: Sequence[Definition], parents: dict[str, str]
) -> list[str]:
    """Give an error to each scenario that is its own ancestor, and return the names."""
    names = []
    for definition in definitions:
        ancestors = _ancestors(definition.name, parents)
        if definition.name in ancestors:
            circle = " is based on ".join([definition.name, *ancestors])
            text = f"{circle}. Base one of them on another."
            _add_error(definition, definition.based_on[0].cell, text)
            names.append(definition.name)
    return names


def _ancestors(name: str, parents: dict[str, str]) -> list[str]:
    """Return a scenario's ancestors, nearest first: to Base, or once round a circle."""
    # A dict keeps its order, and is quick to search.
    ancestors: dict[str, None] = {}
    while name in parents and parents[name] not in ancestors:
        name = parents[name]
        ancestors[name] = None
    return list(ancestors)


def _add_error(definition: Definition, cell: Address, text: str) -> None:
    definition.problems.append(Problem(Severity.ERROR, cell, text))
