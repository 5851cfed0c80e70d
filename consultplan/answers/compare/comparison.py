"""A comparison sets each scenario against its reference, and ranks the choices."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from ...inputs.loading import Scenario
from ...model.verifier import broken_rules
from ...results.solved_scenario import SolvedScenario
from ...schema import BASE
from .difference import Difference
from .scenario_kinds import ScenarioKind, reference_of


@dataclass(frozen=True)
class Standing:
    """This is how one scenario stands to its reference, which is usually its parent."""

    result: SolvedScenario
    kind: ScenarioKind
    reference: str | None  # None for Base
    difference: Difference | None  # None unless both have a plan

    @property
    def name(self) -> str:
        """Return the scenario's name."""
        return self.result.name

    @property
    def gain(self) -> float:
        """Return the gain over the reference, or NaN unless both have a plan."""
        return self.difference.gain if self.difference else math.nan

    @property
    def breaks_limits(self) -> bool:
        """Tell whether this is an own plan that breaks any of the firm's limits."""
        return self.result.totals.broken_limits > 0


@dataclass(frozen=True)
class Comparison:
    """This holds a standing for each solved scenario, with a plan or without one.

    Wherever standings are ranked, those that are equal keep the order they have here.
    """

    standings: tuple[Standing, ...]

    @property
    def planned(self) -> list[Standing]:
        """Return the standings of the scenarios that have a plan."""
        return [standing for standing in self.standings if standing.result.has_plan]

    def by_worth(self) -> Comparison:
        """Return the comparison with the plan that is worth most first."""
        ranked = _ranked(self.standings, lambda standing: standing.result.totals.worth)
        return Comparison(ranked)

    def by_gain(self) -> Comparison:
        """Return the comparison with the largest gain over a reference first."""
        return Comparison(_ranked(self.standings, lambda standing: standing.gain))

    def choices(self) -> dict[str, list[Difference]]:
        """Return the choices that are open to the firm, under their reference's name.

        The best choice comes first, and so does the reference that has it. A choice
        that breaks the firm's own limits isn't open to it.
        """
        ranked = self.by_gain().standings
        return _fair_choices(
            standing for standing in ranked if not standing.breaks_limits
        )


def compare(
    results: Sequence[SolvedScenario], scenarios: Mapping[str, Scenario]
) -> Comparison:
    """Set each result against that of its reference. The order is that of `results`."""
    planned = {result.name: result for result in results if result.has_plan}
    standings = [_standing(result, planned, scenarios) for result in results]

    reordered: set[str] = set()
    for rivals in _fair_choices(standings).values():
        reordered |= _reordered_by_worth(rivals)
    for place, standing in enumerate(standings):
        if standing.difference and standing.name in reordered:
            difference = replace(standing.difference, is_reordered=True)
            standings[place] = replace(standing, difference=difference)
    return Comparison(tuple(standings))


def recommended_plan(comparison: Comparison) -> str:
    """Return the name of the choice that clearly gains most over Base, or else Base."""
    for choice in comparison.choices().get(BASE, []):
        if choice.gain > 0 and not choice.is_tie:
            return choice.result.name
    return BASE


def _standing(
    result: SolvedScenario,
    planned: Mapping[str, SolvedScenario],
    scenarios: Mapping[str, Scenario],
) -> Standing:
    reference, kind = reference_of(scenarios[result.name], scenarios)
    difference = None
    if result.has_plan and reference and reference.name in planned:
        restricts = kind == ScenarioKind.CHOICE and _only_restricts(result, reference)
        other = planned[reference.name]
        difference = Difference(result, other, is_restriction=restricts)
    return Standing(
        result=result,
        kind=kind,
        reference=reference.name if reference else None,
        difference=difference,
    )


def _only_restricts(result: SolvedScenario, reference: Scenario) -> bool:
    """Tell whether a plan is just as valid in its reference, and worth the same there.

    Look-ahead years that escaped their limits escape them there too.
    """
    plan = result.solution.plan
    if plan is None or result.stale or reference.draft is None:
        return False
    if plan.headcount.shape != reference.firm.shape:
        return False
    if reference.firm.spreads or reference.firm.staffing_level.any():
        return False
    firm = result.solution.as_planned(reference.firm)
    before_overheads = result.totals.worth + firm.overheads.sum()
    return not broken_rules(firm, plan, before_overheads)


def _fair_choices(standings: Iterable[Standing]) -> dict[str, list[Difference]]:
    """Return the choices that can be fairly judged, under their reference's name."""
    choices = defaultdict(list)
    for standing in standings:
        difference = standing.difference
        if standing.kind == ScenarioKind.CHOICE and difference and difference.is_fair:
            choices[difference.other.name].append(difference)
    return dict(choices)


def _reordered_by_worth(rivals: Sequence[Difference]) -> set[str]:
    """Return the names of the choices whose place by worth isn't their place by profit.

    All the rivals have the same reference, which has a place among them.
    """
    # These change places with the reference.
    names = {rival.result.name for rival in rivals if rival.profit * rival.worth < 0}

    for first, second in combinations(rivals, 2):
        lead_in_profit = first.profit - second.profit
        lead_in_worth = first.worth - second.worth
        if lead_in_profit * lead_in_worth < 0:
            # A lead that the two searches' gaps could explain is only noise.
            noise = first.result.uncertainty + second.result.uncertainty
            if abs(lead_in_worth) > noise:
                names |= {first.result.name, second.result.name}
    return names


def _ranked(
    standings: Iterable[Standing], figure: Callable[[Standing], float]
) -> tuple[Standing, ...]:
    """Sort by a figure, with the largest first and those that aren't numbers last."""

    def rank(standing: Standing) -> float:
        value = figure(standing)
        return math.inf if math.isnan(value) else -value

    return tuple(sorted(standings, key=rank))
