"""How far each of four levers would have to move, alone, for the plan to reach the Profit target."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from ... import schema
from ...inputs.loading import Inputs, Scenario
from ...inputs.scenarios import Change
from ...results.solved_scenario import SolvedScenario, if_known

LEVERS = {
    schema.FEES: 1,
    schema.WORK: 1,
    schema.PROJECT_HOURS: 1,
    schema.LABOUR_COST: -1,
}  # and the way that raises profit
STEP = 0.001
WITHIN_REASON = 500  # steps
_MOST_SOLVES = 7  # for each lever


@dataclass
class Search:
    """The profit at each move tried, in steps. None is a move at which there is no plan."""

    lever: schema.Column
    target: float
    profits: dict[int, float | None]
    results: dict[int, SolvedScenario] = field(default_factory=dict)

    @property
    def enough(self) -> int | None:
        """The least move that a solve has shown to reach the target."""
        return min(
            (
                at
                for at, one in self.profits.items()
                if one is not None and one >= self.target
            ),
            default=None,
        )

    def swing(self, steps: int) -> float:
        return LEVERS[self.lever] * steps * STEP

    def next_move(self) -> int | None:
        """The line through the last two profits says where to look. Failing that, halfway."""
        if WITHIN_REASON not in self.profits:
            return WITHIN_REASON
        too_far = [
            at for at, one in self.profits.items() if one is None or one >= self.target
        ]
        high = min(too_far, default=0)
        low = max((at for at in self.profits if at < high), default=0)
        if high - low <= 1:
            return None
        known = [(at, one) for at, one in self.profits.items() if one is not None][-2:]
        (first, before), (last, after) = known[0], known[-1]
        guess = (
            math.ceil(last + (self.target - after) * (last - first) / (after - before))
            if after != before
            else -1
        )
        return (
            min(max(guess, low + 1), high - 1)
            if low <= guess <= high
            else (low + high) // 2
        )


def searches(
    inputs: Inputs,
    result: SolvedScenario,
    scenario: Scenario,
    target: float,
    solve: Callable[[Sequence[Scenario]], list[SolvedScenario]],
) -> list[Search]:
    """The levers are searched side by side, so that their solves share the cores."""
    found = [Search(lever, target, {0: result.totals.profit}) for lever in LEVERS]
    for _ in range(_MOST_SOLVES):
        moves = [(one, steps) for one in found if (steps := one.next_move())]
        variants = [
            inputs.variant(
                scenario,
                f"{one.lever} {one.swing(steps):+.1%}",
                [Change(one.lever, 1 + one.swing(steps), True)],
            )
            for one, steps in moves
        ]
        for (one, steps), solved in zip(
            moves, solve(variants) if variants else [], strict=True
        ):
            one.profits[steps], one.results[steps] = (
                if_known(solved.totals.profit),
                solved,
            )
    return found
