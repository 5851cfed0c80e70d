"""The order to solve scenarios in, as some start from their parent's plan."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import groupby

from ..inputs.loading import Scenario


def waves(chosen: Iterable[Scenario], is_solved: Callable[[Scenario], bool]) -> list[list[Scenario]]:
    """The chosen and the unsolved ones that they start from. Each wave needs only earlier ones."""
    wanted = {one.name: one for one in chosen}
    for line in [_line_of(one) for one in wanted.values()]:
        # Once one is solved again, so are those that start from it.
        first = next((at for at, one in enumerate(line) if one.name in wanted or not is_solved(one)), len(line))
        wanted |= {one.name: one for one in line[first:]}
    ordered = sorted(wanted.values(), key=lambda one: len(_line_of(one)))
    return [list(wave) for _, wave in groupby(ordered, lambda one: len(_line_of(one)))]


def _line_of(scenario: Scenario) -> list[Scenario]:
    """Those that it starts from, oldest first."""
    parent = scenario.starts_from
    return [*_line_of(parent), parent] if parent else []
