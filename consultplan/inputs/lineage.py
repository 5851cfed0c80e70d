"""Which scenario each one is based on."""

from __future__ import annotations

from collections.abc import Sequence

from ..errors import Problem, Severity
from ..schema import BASE
from .names import did_you_mean, key
from .scenarios import Definition


def parents_first(definitions: Sequence[Definition]) -> list[tuple[Definition, str]]:
    """Each with its parent's name. One whose parent is unknown, in doubt or itself gets an error, and Base."""
    names = [BASE, *(one.name for one in definitions)]
    parents = {one.name: _parent_of(one, names) for one in definitions}
    for one in [
        one for one in definitions if one.name in _ancestors(one.name, parents)
    ]:
        circle = " is based on ".join([one.name, *_ancestors(one.name, parents)])
        one.problems.append(
            Problem(
                Severity.ERROR,
                one.based_on[0].cell,
                f"{circle}. Base one of them on another.",
            )
        )
    parents |= {
        one.name: BASE
        for one in definitions
        if one.name in _ancestors(one.name, parents)
    }
    ordered = sorted(definitions, key=lambda one: len(_ancestors(one.name, parents)))
    return [(one, parents[one.name]) for one in ordered]


def _parent_of(definition: Definition, names: list[str]) -> str:
    if not definition.based_on:
        return BASE
    first, *others = definition.based_on
    typed = str(first.value)
    for other in (one for one in others if key(str(one.value)) != key(typed)):
        text = f"{first.cell} bases this scenario on another. Keep one."
        definition.problems.append(Problem(Severity.ERROR, other.cell, text))
    found = (
        [typed]
        if typed in names
        else [name for name in names if key(name) == key(typed)]
    )
    if len(found) != 1:
        text = f"There is no scenario '{typed}' to base this one on.{did_you_mean(typed, names)}"
        definition.problems.append(Problem(Severity.ERROR, first.cell, text))
    return found[0] if len(found) == 1 else BASE


def _ancestors(name: str, parents: dict[str, str]) -> list[str]:
    """Nearest first, up to Base or once round a circle."""
    found: dict[str, None] = {}
    while name in parents and (name := parents[name]) not in found:
        found[name] = None
    return list(found)
