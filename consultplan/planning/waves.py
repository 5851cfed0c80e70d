"""The order to solve scenarios in, as some start from their parent's plan."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from itertools import groupby

from ..inputs.loading import Scenario


def waves(
    chosen: Iterable[Scenario], is_solved: Callable[[Scenario], bool]
) -> list[list[Scenario]]:
    """The chosen and the unsolved ones that they start from. Each wave needs only earlier ones."""
    wanted = {one.name: one for one in chosen}
    for line in [_line_of(one) for one in wanted.values()]:
        # Once one is solved again, so are those that start from it.
        first = next(
            (
                at
                for at, one in enumerate(line)
                if one.name in wanted or not is_solved(one)
            ),
            len(line),
        )
        wanted |= {one.name: one for one in line[first:]}
    parents = {parent.name for one in wanted.values() if (parent := one.starts_from)}

    def turn(scenario: Scenario) -> float:
        """Those that nothing waits for go last and together, so that no core idles."""
        return len(_line_of(scenario)) if scenario.name in parents else math.inf

    return [list(wave) for _, wave in groupby(sorted(wanted.values(), key=turn), turn)]


def _line_of(scenario: Scenario) -> list[Scenario]:
    """Those that it starts from, oldest first."""
    parent = scenario.starts_from
    return [*_line_of(parent), parent] if parent else []
