"""How far each of four levers would have to move, alone, to reach the Profit target."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from ... import schema
from ...inputs.loading import Inputs, Scenario
from ...inputs.scenarios import Change
from ...planning.run import Planning
from ...results.solved_scenario import SolvedScenario, if_known

# Each lever, and the direction in which it raises profit.
LEVERS = {
    schema.FEES: 1,
    schema.WORK: 1,
    schema.PROJECT_HOURS: 1,
    schema.LABOUR_COST: -1,
}
STEP = 0.001  # of the lever's value
WITHIN_REASON = 500  # steps
_MOST_SOLVES = 7  # for each lever


@dataclass
class LeverSearch:
    """This looks for the least move of one lever that reaches the target.

    Moves are counted in steps. A profit of None means that the move has no plan.
    """

    lever: schema.Column
    target: float
    profits: dict[int, float | None]
    results: dict[int, SolvedScenario] = field(default_factory=dict)

    @property
    def enough(self) -> int | None:
        """Return the least move that a solve has shown to reach the target."""
        planned = self._with_a_plan()
        reaching = [move for move, profit in planned.items() if profit >= self.target]
        return min(reaching, default=None)

    @property
    def move_to_show(self) -> int:
        """Return the least move that is enough, or else the furthest with a plan."""
        if self.enough:
            return self.enough
        planned = [move for move, result in self.results.items() if result.has_plan]
        return max(planned or self.results)

    def swing(self, move: int) -> float:
        """Return a move as a share of the lever's value, with its sign."""
        return LEVERS[self.lever] * move * STEP

    def next_move(self) -> int | None:
        """Return the move to try next, or None when the search is over."""
        if WITHIN_REASON not in self.profits:
            return WITHIN_REASON
        too_far = [
            move
            for move, profit in self.profits.items()
            if profit is None or profit >= self.target
        ]
        high = min(too_far, default=0)
        low = max((move for move in self.profits if move < high), default=0)
        if high - low <= 1:
            return None
        guess = self._on_the_line()
        if guess is None or not low <= guess <= high:
            return (low + high) // 2
        return min(max(guess, low + 1), high - 1)

    def _on_the_line(self) -> int | None:
        """Return where the line through the last two profits meets the target."""
        last_two = list(self._with_a_plan().items())[-2:]
        earlier_move, earlier_profit = last_two[0]
        last_move, last_profit = last_two[-1]
        if last_profit == earlier_profit:
            return None
        lacking = self.target - last_profit
        further = lacking * (last_move - earlier_move) / (last_profit - earlier_profit)
        return math.ceil(last_move + further)

    def _with_a_plan(self) -> dict[int, float]:
        return {
            move: profit for move, profit in self.profits.items() if profit is not None
        }


def search_levers(
    planning: Planning, scenario: Scenario, profit: float, target: float
) -> list[LeverSearch]:
    """Search the levers side by side, so that their solves share the cores."""
    searches = [LeverSearch(lever, target, {0: profit}) for lever in LEVERS]
    for _ in range(_MOST_SOLVES):
        tries = []
        for search in searches:
            if move := search.next_move():
                tries.append((search, move))
        if not tries:
            break
        variants = [
            _variant(planning.inputs, scenario, search, move) for search, move in tries
        ]
        results = planning.search(variants)
        for (search, move), result in zip(tries, results, strict=True):
            search.profits[move] = if_known(result.totals.profit)
            search.results[move] = result
    return searches


def _variant(
    inputs: Inputs, scenario: Scenario, search: LeverSearch, move: int
) -> Scenario:
    swing = search.swing(move)
    change = Change(search.lever, 1 + swing, multiplies=True)
    return inputs.variant(scenario, f"{search.lever.name} {swing:+.1%}", [change])
