"""What the search is asked to do for each scenario, and in what order."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby

from .. import schema
from ..errors import InputError, Problem, Severity
from ..inputs.loading import Scenario
from ..results.freshness import Freshness
from ..solving import Job, Method, Parent, Solver, choose_solver


@dataclass(frozen=True)
class Options:
    """These say how hard to search. One that is given wins over any setting."""

    time_limit: float | None = None
    gap: float | None = None
    solver: str | None = None
    method: str = Method.AUTO

    def __post_init__(self) -> None:
        if self.time_limit is not None and not 0 < self.time_limit <= 1e6:
            raise InputError(
                f"The time limit is {self.time_limit:g}. "
                "Give seconds, above 0 and up to a million."
            )
        if self.gap is not None and not 0 <= self.gap <= 1:
            raise InputError(
                f"The gap is {self.gap:g}. Give a fraction from 0 to 1: 0.001 is 0.1%."
            )
        if self.method not in list(Method):
            raise InputError(f"The method is '{self.method}'. Choose auto or single.")
        if self.solver is not None:
            choose_solver(self.solver)

    def time_limit_for(self, scenario: Scenario) -> float:
        """Return the most seconds to spend on a scenario."""
        return self.time_limit or scenario.settings.number(schema.TIME_LIMIT)

    def gap_for(self, scenario: Scenario) -> float:
        """Return the gap at which to stop."""
        if self.gap is None:
            return scenario.settings.number(schema.TARGET_GAP)
        return self.gap

    def solver_for(self, scenario: Scenario) -> str:
        """Return the name of the solver to use."""
        return self.solver or scenario.settings.text(schema.SOLVER)


def job_for(scenario: Scenario, options: Options, freshness: Freshness) -> Job:
    """Return the search for a scenario. Raise InputError if the scenario is invalid."""
    firm = scenario.firm
    years = range(len(firm.years))
    min_income_cells = [
        [scenario.cell(schema.MIN_INCOME, p, t) for t in years]
        for p in range(len(firm.practices))
    ]
    stored = freshness.current(scenario)
    return Job(
        name=scenario.name,
        firm=firm,
        solver=_solver(scenario, options),
        time_limit=options.time_limit_for(scenario),
        target_gap=options.gap_for(scenario),
        method=Method(options.method),
        min_income_cells=min_income_cells,
        parent=parent_of(scenario, freshness),
        stored=stored.solution if stored else None,
    )


def _solver(scenario: Scenario, options: Options) -> Solver:
    try:
        return choose_solver(options.solver_for(scenario))
    except InputError as error:
        cell = scenario.settings.cells[schema.SOLVER]
        raise InputError([Problem(Severity.ERROR, cell, str(error))]) from None


def parent_of(scenario: Scenario, freshness: Freshness) -> Parent | None:
    """Return the solved parent that a scenario starts from, if it needs and has one."""
    parent = scenario.starts_from
    if parent is None:
        return None
    result = freshness.current(parent)
    if result is None:
        return None
    return Parent(
        years=parent.firm.years,
        solution=result.solution,
        is_the_plain_plan=scenario.only_restaffs,
        lacks_only_own_numbers=scenario.only_has_own_numbers,
    )


def search_stamp(scenario: Scenario, options: Options, freshness: Freshness) -> str:
    """Return the stamp of how a scenario would be searched now."""
    parts = [
        str(options.method),
        f"{options.time_limit_for(scenario):g}",
        f"{options.gap_for(scenario):g}",
        options.solver_for(scenario),
    ]
    # A better plan of its parent's may be a better one here.
    if parent := parent_of(scenario, freshness):
        parts.append(repr(parent.solution.objective))
    return " ".join(parts)


def waves(chosen: Iterable[Scenario], freshness: Freshness) -> list[list[Scenario]]:
    """Order the chosen scenarios, and the unsolved ones that they start from.

    Each wave needs only the plans of earlier waves.
    """
    wanted = {scenario.name: scenario for scenario in chosen}
    for scenario in list(wanted.values()):
        # Once an ancestor is solved again, so are all that start from it.
        is_due = False
        for ancestor in _started_from(scenario):
            if not is_due:
                is_due = ancestor.name in wanted or not freshness.current(ancestor)
            if is_due:
                wanted[ancestor.name] = ancestor

    parents = [scenario.starts_from for scenario in wanted.values()]
    awaited = {parent.name for parent in parents if parent}

    def turn(scenario: Scenario) -> float:
        # Those that nothing waits for go last and together, so that no core idles.
        return len(_started_from(scenario)) if scenario.name in awaited else math.inf

    in_turn = sorted(wanted.values(), key=turn)
    return [list(wave) for _, wave in groupby(in_turn, turn)]


def _started_from(scenario: Scenario) -> list[Scenario]:
    """Return the ancestors whose plans a scenario needs, the oldest first."""
    parent = scenario.starts_from
    if parent is None:
        return []
    return [*_started_from(parent), parent]
